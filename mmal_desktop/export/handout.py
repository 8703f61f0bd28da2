"""What every export says about a plan: what it assumes, and where it stands among the others."""

from functools import cached_property

import numpy as np

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.measures import main_measures, value_of
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, money, number
from mmal_desktop.line.demand import are_shares
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import demanded_units, output_text
from mmal_desktop.line.unit_words import mix
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.scarcity import scarcity_words
from mmal_desktop.staffing.team_answer import team_answer
from mmal_desktop.wording.answer import (
    answer,
    caveats,
    consequences,
    conveyor_text,
    is_todays,
    order_text,
    variation_text,
)
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.further_times import further_times_text
from mmal_desktop.wording.goals import goal_amount
from mmal_desktop.wording.options import SEQUENCE_ORDERS, sample_text
from mmal_desktop.wording.people import sole_texts
from mmal_desktop.wording.picks import pick_titles, picks_of

_MOST_LENGTHS = 16


class Handout:
    """Plans are numbered as in the window: the front's own, then those worth having only for their few moves."""

    def __init__(self, plan: Plan, front: Front | None) -> None:
        self.plan, self.line = plan, plan.line
        self.title = self.line.name or "Assembly line"
        self.answer, self.today = answer(plan), as_staffed(self.line)
        self.choices = Choices(front, self.today) if front and Choices(front).is_comparable(plan) else None
        self.front = front if self.choices else None
        self.row = self.choices.row_of(plan) if self.choices else None
        self.measures = main_measures((self.front or plan).goal, (self.front or plan).instance)
        self.units = (self.front or plan).instance.cycle.units

    def values(self, plan: Plan) -> list[float]:
        """The `measures` of any plan that is listed with the others."""
        return [value_of(plan, measure, self.units) for measure in self.measures]

    def figures(self, plan: Plan) -> list[str]:
        return [measure.figure(value) for measure, value in zip(self.measures, self.values(plan), strict=True)]

    @cached_property
    def picks(self) -> dict[int, list[Pick]]:
        """What each of the front's notable plans is best at, by its row."""
        picks: dict[int, list[Pick]] = {}
        if self.front:
            for pick, plan in picks_of(self.front).items():
                picks.setdefault(self.front.with_few_moves.find(plan) or 0, []).append(pick)
        return picks

    def note(self, row: int) -> str:
        """'recommended, most even', or nothing."""
        if self.front and row >= len(self.front) and row not in self.picks:
            return "few moves"
        return ", ".join(pick_titles((self.front or self.plan).goal)[pick].lower() for pick in self.picks.get(row, ()))

    @property
    def standing(self) -> str:
        """'Plan 3 (recommended)'."""
        if self.choices is None or self.row is None:
            return "Today's line" if is_todays(self.plan) else "Chosen plan"
        if len(self.choices) == 1:
            return "Best plan found"
        first = self.note(self.row).partition(",")[0]
        note = f" ({first})" if first else ""
        return f"Plan {self.row + 1:,}{note}"

    @cached_property
    def for_the_team(self) -> list[str]:
        return [*team_answer(self.plan), *sole_texts(self.line)]

    @property
    def findings(self) -> list[str]:
        """What a reader should know after the answer."""
        found, moves, goal = consequences(self.plan, self.front), len(self.plan.moved_tasks), self.plan.goal
        for other in self.front.by_moves if self.front else ():
            value = other.value(goal, len(self.plan.sequence))
            if (fewer := len(other.moved_tasks)) < moves and value <= self.plan.goal_value:
                enough = f"moving {counted(fewer, 'task')} is enough: {' '.join(goal_amount(goal, value, self.line))}"
                found.append(f"If only {goal.noun} matters, {enough}.")
                break
        return [*self.for_the_team, *caveats(self.plan), *found, explain(self.plan)]


def sizes(line: Line) -> str:
    options = counted(len(line.all_options), "option") if line.all_options else ""
    tasks, models = counted(len(line.tasks), "task"), counted(len(line.models), "model")
    parts = tasks, models, options, counted(len(line.stations), "station"), crew_words(line).workers
    return ", ".join(filter(None, parts))


def pace(line: Line) -> str:
    """The takt and station lengths, on one line."""
    return f"Takt {duration(line.launch_interval, line)}; station length {lengths(line)}"


def lengths(line: Line) -> str:
    """As the time for which a unit is within the worker's reach, which is what the figures depend on."""
    spans = line.station_spans
    if np.ptp(spans) == 0:
        return length(line, 0)
    if len(spans) <= _MOST_LENGTHS:
        return f"{', '.join(map(number, spans[:-1]))} and {duration(spans[-1], line)}"
    return f"{number(spans.min())} to {duration(spans.max(), line)}"


def length(line: Line, place: int, copies: int = 1) -> str:
    span = line.station_spans[place] * copies
    takts = number(span / line.launch_interval)
    in_metres = line.conveyor.measure == "distance" and line.conveyor.spacing
    metres = f", {number(span * line.belt_speed)} m" if in_metres else ""
    return f"{duration(span, line)} ({takts} {'takt' if takts == '1' else 'takts'}{metres})"


def assumptions(instance: Instance) -> list[tuple[str, str, str]]:
    """A title, a value and a meaning for each thing that the figures rest on."""
    line = instance.line
    source = {
        "typed": "",
        "calendar": ", from demand and the shift calendar",
        "efficiency": f", for {number(100 * line.takt.efficiency)}% line efficiency",
    }[line.takt.source]
    cycle = f"{counted(instance.cycle.units, 'unit')}: {mix(instance.models, instance.cycle.counts)}"
    if line.is_sampled:
        cycle = f"The figures are for {sample_text(line)}. {SEQUENCE_ORDERS.removesuffix('.')}"
    if instance.cycle.error:
        cycle += f"; within {number(100 * instance.cycle.error)} percentage points of demand"
    values = {
        "takt": duration(line.launch_interval, line) + source,
        "station_length": f"{lengths(line)}. {conveyor_text(line).removesuffix('.')}",
    }
    values |= {"variation": variation_text(line).removesuffix("."), "cycle": cycle}
    rows = [(TERMS[key].title, value, TERMS[key].meaning) for key, value in values.items()]
    if crews := crew_words(line).description:
        rows.append(("Crews", crews, "A task starts when its worker is free and its predecessors have ended."))
    if further := further_times_text(line):
        meaning = "Time between tasks is work. A machine or a cure leaves the worker free, and cannot be hurried."
        rows.append(("Further times", further.removesuffix("."), meaning))
    if line.order_arcs:
        rows.append(("Order of work", order_text(line).removesuffix("."), "So every plan of a search can be built."))
    if line.has_limits:
        limits = "; ".join(words.removeprefix("the limit of ") for words in scarcity_words(line))
        rows.append(("Limits", f"At most {limits}", "No plan of a search goes past them."))
    if line.demand and sum(line.demand) != 1 and not are_shares(line.demand):
        meaning = f"Units a {line.period}." if demanded_units(line) else "It gives only the mix."
        rows.append(("Demand", mix(line.models, line.demand), meaning))
    shifts = line.shifts
    days = f"{counted(shifts.shifts_per_day, 'shift')} a day on {number(shifts.days_per_week)} days a week"
    built = f" and {output_text(line.units_per_shift)} units" if line.units_per_shift else ""
    running = f"{number(shifts.running_seconds_per_shift / 60)} running minutes{built} each" + (
        "" if line.calendar else " (assumed)"
    )
    rows.append(("Shifts", f"{days}, {running}", "Running time leaves out breaks and stoppages."))
    if prices := costs_text(line):
        rows.append(("Costs", prices, "Workers are paid for the whole shift."))
    return rows


def costs_text(line: Line) -> str:
    """Nothing without a wage."""
    costs = line.costs
    if costs.wage is None:
        return ""
    moves = "" if costs.per_move is None else f"; {money(costs.per_move)} a move"
    return f"{money(costs.wage)} an hour, and {number(costs.relief_factor)} times that for relief{moves}"
