"""What every export says about a plan: what it assumes, and where it stands among the others."""

from functools import cached_property

import numpy as np

from mmal_desktop.analysis.choosing import Choices
from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Front, Pick, Plan
from mmal_desktop.model.words import TERMS, counted, duration, mix, number
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.figures import gain_text
from mmal_desktop.wording.picks import pick_titles, picks_of

_MOST_LENGTHS = 16


class Handout:
    """Plans are numbered as in the window: the front's own, then those worth having only for their few moves."""

    def __init__(self, plan: Plan, front: Front | None) -> None:
        self.plan, self.line = plan, plan.line
        self.title = self.line.name or "Assembly line"
        self.today = todays_plan(self.line)
        choices = Choices(front, self.today) if front else None
        self.choices = choices if choices and choices.is_comparable(plan) else None
        self.front = front if self.choices else None
        self.row = self.choices.row_of(plan) if self.choices else None

    @cached_property
    def picks(self) -> dict[int, list[Pick]]:
        """What each of the front's notable plans is best at, by its row."""
        picks: dict[int, list[Pick]] = {}
        if self.front:
            for pick, plan in picks_of(self.front).items():
                picks.setdefault(self.front.find(plan) or 0, []).append(pick)
        return picks

    def note(self, row: int) -> str:
        """'recommended, most even', or nothing."""
        if self.front and row >= len(self.front):
            return "few moves"
        return ", ".join(pick_titles(self.plan.goal)[pick].lower() for pick in self.picks.get(row, ()))

    @property
    def standing(self) -> str:
        """'Plan 3 (recommended)'."""
        if self.choices is None or self.row is None:
            return "Today's line" if self.plan == self.today else "Chosen plan"
        if len(self.choices) == 1:
            return "Best plan found"
        first = self.note(self.row).partition(",")[0]
        note = f" ({first})" if first else ""
        return f"Plan {self.row + 1:,}{note}"

    @property
    def findings(self) -> list[str]:
        """What a reader should know first."""
        gain = [gain_text(self.plan, self.today)] if self.today else []
        moves, goal = len(self.plan.moved_tasks), self.plan.goal
        for other in self.front.by_moves if self.front else ():
            if (fewer := len(other.moved_tasks)) < moves and other.goal_value <= self.plan.goal_value:
                value = goal.text(other.goal_value, self.line)
                gain.append(f"If only {goal.noun} matters, moving {counted(fewer, 'task')} is enough: {value}.")
                break
        return [*gain, explain(self.plan)]


def sizes(line: Line) -> str:
    counts = (len(line.tasks), "task"), (len(line.models), "model"), (len(line.stations), "station")
    return ", ".join(counted(*count) for count in counts)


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


def length(line: Line, place: int) -> str:
    span = line.station_spans[place]
    takts = number(span / line.launch_interval)
    in_metres = line.conveyor.measure == "distance" and line.conveyor.spacing
    metres = f", {number(span * line.belt_speed)} m" if in_metres else ""
    return f"{duration(span, line)} ({takts} {'takt' if takts == '1' else 'takts'}{metres})"


def assumptions(line: Line) -> list[tuple[str, str, str]]:
    """A title, a value and a meaning for each thing that the figures rest on."""
    source = {
        "typed": "",
        "calendar": ", from demand and the shift calendar",
        "efficiency": f", for {number(100 * line.takt.efficiency)}% line efficiency",
    }[line.takt.source]
    cycle = f"{counted(line.cycle.units, 'unit')}: {mix(line, line.cycle.counts)}"
    if line.cycle.error:
        cycle += f"; within {number(100 * line.cycle.error)} percentage points of demand"
    values = {"takt": duration(line.launch_interval, line) + source, "station_length": lengths(line), "cycle": cycle}
    rows = [(TERMS[key].title, value, TERMS[key].meaning) for key, value in values.items()]
    if line.demand and sum(line.demand) != 1:
        rows.append(
            ("Demand", mix(line, line.demand), f"Units a {line.period}." if line.calendar else "Units ordered.")
        )
    if calendar := line.calendar:
        shifts = f"{counted(calendar.shifts_per_day, 'shift')} a day on {number(calendar.days_per_week)} days a week"
        running = f"{number(calendar.running_seconds_per_shift / 60)} running minutes each"
        rows.append(("Shifts", f"{shifts}, {running}", "Running time leaves out breaks and stoppages."))
    return rows
