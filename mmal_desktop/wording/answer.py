"""The sentence that every result opens with, and what it rests on."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mmal_desktop.analysis.figures import FREQUENT_CALLS, plan_figures
from mmal_desktop.analysis.labour import Payback, labour, payback
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.analysis.unattended import curing_stations
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, listed, money, number, plural, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import freed_pairs
from mmal_desktop.line.output import demanded_share, demanded_units, output_text, takt_origin, whole_units, working_week
from mmal_desktop.plans.breaks import breaks_todays_order, plan_breaks
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, lengths_in_takts
from mmal_desktop.problem.goals import GOALS
from mmal_desktop.problem.scarcity import limit_words, tool_words, tools_needed
from mmal_desktop.wording.figures import gain_text, headcount_change, moves_text, station_numbers
from mmal_desktop.wording.further_times import between_text, curing_text, further_times_text, hurry_cause
from mmal_desktop.wording.goals import relief_a_shift
from mmal_desktop.wording.layouts import layout_text
from mmal_desktop.wording.options import sample_text

WHAT_RELIEF_IS = "Relief is a helper finishing work that overruns a station."
MORE_WORKERS = "More workers may hold this takt."
ONLY_JUST = f"It only just holds if a station needs relief on more than {FREQUENT_CALLS:.0%} of the units."


@dataclass(frozen=True)
class Answer:
    verdict: Literal["holds", "only just", "fails"]
    sentence: str
    """Whether the line works, with how many people, and what is new against today or else where it is weakest."""


def what_holding_is(line: Line) -> str:
    allowance = GOALS[line.goal].allowance(line.allowance)
    relief = f"relief is at most {number(100 * allowance)}% of the work" if allowance else "no relief is needed"
    unattended = " No machine or cure may be cut short." if line.has_unattended_times else ""
    return f"A plan holds the takt if no worker's mean work is above it, and {relief}.{unattended}"


def answer(plan: Plan) -> Answer:
    line, count = plan.line, plan.headcount
    workers, takt = counted(count, "worker"), f"the takt of {duration(line.launch_interval, line)}"
    if breaks_todays_order(plan):
        return Answer("fails", f"This plan for {workers} breaks today's order, so it may not be possible.")
    today = as_staffed(line)
    if is_todays(plan):
        workers, today = f"Today's {workers}", None
    staff = f", {headcount_change(plan, today)} than today," if today and today.headcount != count else ""
    if plan.hurried_tasks:
        causes = listed((hurry_cause(plan, task) for task in plan.hurried_tasks), most=2)
        return Answer("fails", f"{workers}{staff} cannot hold {takt}: {causes}.")
    if plan.team and not plan.holds:  # They slow the line, so relief at this takt would say nothing.
        moves = f", even with {moves_text(plan)}" if plan.moved_tasks else ""
        return Answer("fails", f"{workers}{staff} cannot hold {takt}{moves}, so the line must run slower.")
    if not plan.holds:
        return Answer("fails", f"{workers}{staff} cannot hold {takt} alone{_shortfall(plan, today)}.")
    is_close = calls_relief_often(plan)
    holding = f"{workers} {'only just ' if is_close else ''}{'holds' if count == 1 else 'hold'} {takt}"
    if today is None:
        rest = f"{',' if is_close else ''} with {_relief_or_room(plan)}"
    elif not staff:
        rest = f" with {moves_text(plan)}{_if_steady(plan)}: {_relief_against(plan, today)}"
    else:
        need = f"; the line needs {_relief_and_where(plan)}" if is_close else ""
        rest = f"{staff} with {moves_text(plan)}{_if_steady(plan)}{need}"
    return Answer("only just" if is_close else "holds", f"{holding}{rest}.")


def calls_relief_often(plan: Plan) -> bool:
    return bool(plan_figures(plan).relief.any() and plan.running.calls.max() > FREQUENT_CALLS)


def _if_steady(plan: Plan, comma: str = ",") -> str:
    return "" if plan.instance.times_vary else f"{comma} if task times never vary"


def _relief_or_room(plan: Plan) -> str:
    figures = plan_figures(plan)
    if figures.relief.any():
        return _relief_and_where(plan)
    where, room = plan.workers[figures.weakest_worker].name, rounded(figures.spare[figures.weakest_worker])
    return f"no relief{_if_steady(plan, '')}; {where} has the least room, {duration(room, plan.line)}"


def _relief_trend(plan: Plan, today: Plan) -> Literal["falls", "stays", "rises"]:
    """As far as the printed amounts show it."""
    if relief_a_shift(plan.relief, plan.line) == relief_a_shift(today.relief, plan.line):
        return "stays"
    return "falls" if plan.relief < today.relief else "rises"


def _relief_against(plan: Plan, today: Plan) -> str:
    before, after = (relief_a_shift(each.relief, plan.line) for each in (today, plan))
    trend = _relief_trend(plan, today)
    return (
        f"relief stays at {after} a shift" if trend == "stays" else f"relief {trend} from {before} to {after} a shift"
    )


def _shortfall(plan: Plan, today: Plan | None) -> str:
    """Why it does not hold. A rebalance that still helps says first by how much."""
    figures = plan_figures(plan)
    over = station_numbers(plan.line, figures.stations_of(figures.overloaded)) if figures.overloaded.any() else ""
    if today and today.headcount == plan.headcount and _relief_trend(plan, today) == "falls":
        rest = over and f"; the mean work is over the takt at {over}"
        return f", but with {moves_text(plan)} {_relief_against(plan, today)}{rest}"
    causes = [f"the mean work is over it at {over}"] if over else []
    if figures.relief.any():
        causes.append(f"the line needs {_relief_and_where(plan)}")
    moves = f", with {moves_text(plan)}" if plan.moved_tasks else ""
    return f"{moves}: {', and '.join(causes)}"


def _relief_and_where(plan: Plan) -> str:
    figures, amount = plan_figures(plan), relief_a_shift(plan.relief, plan.line)
    is_trace = not amount[0].isdigit()
    relief = "hardly any relief" if is_trace else f"about {amount} of relief a shift"
    if plan.headcount == 1:
        return relief
    share, where = figures.relief.max() / figures.relief.sum(), plan.workers[figures.weakest_worker].name
    if share <= 0.5 or is_trace:
        return f"{relief}; {where} is the weakest"
    return f"{relief}, {'all' if share > 0.995 else 'most'} of it at {where}"


def is_todays(plan: Plan) -> bool:
    today = None if plan.moved_tasks else as_staffed(plan.line)
    return today is not None and today == plan and today.headcount == plan.headcount


def consequences(plan: Plan, front: Front | None = None) -> list[str]:
    """What it gains over today's line, and what it costs."""
    found = []
    if today := as_staffed(plan.line):
        found.append(gain_text(plan, today))
    if between := between_text(plan, None if is_todays(plan) else today):
        found.append(between)
    found += filter(None, [layout_text(plan.line)])
    if cost := labour(plan):
        each = "" if cost.per_unit is None else f"{money(cost.per_unit)} a unit and "
        found.append(f"Labour costs {each}{money(cost.per_year)} a year{units_built(plan.line)}.")
    if paid := payback(plan, front):
        found.append(payback_text(paid))
    return found


def payback_text(paid: Payback) -> str:
    return f"The moves cost {money(paid.outlay)} and {_return_on(paid)}."


def units_built(line: Line) -> str:
    """What the costs rest on."""
    if line.units_per_shift is None:
        return ""
    demanded, share = demanded_units(line), demanded_share(line)
    if demanded is None or share is None:
        return f", for the {output_text(line.units_per_shift)} units a shift that the takt builds"
    demand = f"the demand of {number(demanded)} a {line.period}"
    if share > 1 + FIGURE_NOISE:
        return f", for the {number(demanded / share)} units that the takt builds of {demand}"
    if share < 1 - FIGURE_NOISE:
        return f", for {demand}, which fills {number(rounded(100 * share, 3))}% of the paid shifts"
    return f", for {demand}"


def _return_on(paid: Payback) -> str:
    yearly = f"{money(abs(paid.yearly_saving))} a year"
    if paid.yearly_saving <= 0:
        return f"add {yearly}, so they never pay back"
    if paid.months < 1:
        return f"themselves save {yearly}, so they pay back in under a month"
    months = number(rounded(paid.months))
    return f"themselves save {yearly}, so they pay back in {months} month{'s' if months != '1' else ''}"


def caveats(plan: Plan) -> list[str]:
    """What stands against running the plan as it is."""
    found = [f"This plan breaks a rule. {fault.message}" for fault in plan_breaks(plan)[:1]]
    found += _short_of_demand(plan.line) + _held_back_by_limits(plan) + _beyond_the_sample(plan)
    empty, curing = plan_figures(plan).empty_stations, curing_stations(plan)
    found += curing_text(plan)
    if needless := [place for place in empty if place not in curing]:
        advice = "" if plan_figures(plan).overloaded.any() or plan.hurried_tasks else ": fewer stations would do"
        found.append(f"No tasks at {station_numbers(plan.line, needless)}{advice}.")
    if idle := [worker.tag for worker in plan.workers if not worker.tasks and worker.station not in empty]:
        found.append(f"No tasks for {plural('worker', len(idle))} {listed(idle)}: fewer workers would do.")
    if (left := plan.headcount - sum(worker.copies for worker in plan.workers)) > 0:
        found.append(f"No place for {left} of the {plan.headcount} workers: fewer would do.")
    return found


def lacks_workers(plan: Plan, front: Front | None) -> bool:
    """Not if the search has found a plan that holds, nor for the people who are here."""
    return not (plan.holds or plan.team or (front and front.pick("recommended").holds))


def _short_of_demand(line: Line) -> list[str]:
    """With shifts that are only assumed, the plant may well have the time."""
    demanded, share = demanded_units(line), demanded_share(line)
    if demanded is None or share is None or round(demanded / share) >= round(demanded):
        return []
    units = f"{whole_units(demanded / share):,} of the {number(demanded)} units demanded a {line.period}"
    if line.calendar:
        return [f"The takt builds only {units}."]
    if not line.takt.is_given:  # One assumption against another says nothing about the plant.
        return []
    running = f"{number(line.shifts.running_seconds_per_shift / 60)} running minutes a shift"
    assumed = ", ".join(filter(None, (running, working_week(line))))
    return [f"No shifts were given. With those assumed ({assumed}), the takt would build {units}."]


def assumed_takt_text(plan: Plan) -> str:
    """For a line whose takt comes from an efficiency."""
    return f"No takt was given, so it is set for {plan.instance.efficiency:.0%} efficiency."


def launch_order_gain(plan: Plan, today: Plan, front: Front | None) -> str:
    """What of the gain over today is owed to the launch order and not to the moves. Blank if nothing is."""
    line, found = plan.line, []
    unmoved = (own for own in (front.by_moves if front else ()) if not own.moved_tasks)
    best = min(unmoved, key=lambda own: own.relief, default=None)
    if best and plan.moved_tasks and best.headcount == today.headcount and _relief_trend(best, today) == "falls":
        found.append(f"With a new launch order alone and no task moved, {_relief_against(best, today)}.")
    if line.is_sampled and not plan.instance.todays_launches:
        found.append("Today is figured in an unplanned order. To get this plan's figures, orders must be sequenced.")
    return " ".join(found)


def _beyond_the_sample(plan: Plan) -> list[str]:
    """Stations that are too short for their heaviest unit, which the charts do not show as the sample lacks it."""
    if not plan.line.is_sampled:
        return []
    figures = plan_figures(plan)
    is_sure = np.array([own.heaviest.is_exact for own in figures.extremes])
    is_too_long = figures.load_range[1] - figures.heaviest_between.sum(axis=1) > figures.once.spans * (1 + FIGURE_NOISE)
    stations = figures.stations_of(is_sure & is_too_long & (figures.repeating_overflows == 0))
    if not stations:
        return []
    return [f"The heaviest unit that can be ordered would need relief at {station_numbers(plan.line, stations)}."]


def _held_back_by_limits(plan: Plan) -> list[str]:
    """Limits that are used up, and so may be why one worker is overloaded on a line with time to spare."""
    line, figures = plan.line, plan_figures(plan)
    if not line.has_limits or plan.instance.is_overloaded or not figures.overloaded.any():
        return []
    busiest = plan.workers[figures.bottleneck]
    if len(busiest.tasks) == 1:
        return []
    # A single task could take its tool along to another station.
    tools = (tool for tool in line.extras.scarce_tools if len(set(tool.tasks) & set(busiest.tasks)) > 1)
    tight = [tool_words(t) for t in tools if tools_needed(line, (plan.assignment[task] for task in t.tasks)) >= t.most]
    for limit in line.extras.limits:
        step = min((amount for amount in limit.amounts[list(busiest.tasks)].tolist() if amount), default=0.0)
        others = (worker for worker in plan.workers if abs(worker.station - busiest.station) <= 1 and worker != busiest)
        if any(not limit.is_kept_by(limit.amounts[list(w.tasks)].sum() + step) for w in others):
            tight.append(limit_words(limit))
    if not tight:
        return []
    return [f"{busiest.label} has more work than the takt allows. Raising {listed(tight, 'or')} may help."]


def basis(line: Line) -> str:
    built = f" and builds {output_text(line.units_per_shift)} units" if line.units_per_shift else ""
    built = "" if line.people.persons else built  # What they build is told apart.
    shift = f"A shift runs {number(line.shifts.running_seconds_per_shift / 60)} minutes{built}."
    shift = f"{takt_origin(line)} {shift}".lstrip()
    sample = f" The figures are for {sample_text(line)}." if line.is_sampled else ""
    order = f" {order_text(line)}" if line.order_arcs else ""
    further = f" {further_times_text(line)}".rstrip()
    return f"{conveyor_text(line)} {variation_text(line)}{further} {shift}{sample}{order}"


def order_text(line: Line) -> str:
    """For a line with partial precedences."""
    count = len(freed_pairs(line))
    but = f", but for {counted(count, 'pair')} of tasks that may change places" if count else ""
    return f"Not all links are known, so plans keep today's order of work{but}."


def conveyor_text(line: Line) -> str:
    if line.stops:
        return "The line stops at each station, so workers cannot follow a unit."
    return f"The line moves on, and workers may follow a unit for {lengths_in_takts(line)}."


def variation_text(line: Line) -> str:
    own = sum(task.deviation is not None for task in line.tasks)
    if own == len(line.tasks):
        return "Each task time varies by its own standard deviation."
    common = f"Task times vary by {number(100 * line.variation)}%" if line.variation else "Task times never vary"
    return f"{common}, except for {own:,} with a standard deviation given." if own else f"{common}."
