"""The sentence that every result opens with, and what it rests on."""

from dataclasses import dataclass

import numpy as np

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.labour import labour, payback
from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.rules import rule_breaks
from mmal_desktop.model.words import counted, duration, money, number, rounded, station_name
from mmal_desktop.wording.figures import gain_text, relief_a_shift, station_numbers

ALLOWANCE = 0.01
"""A line holds its takt if its relief is at most this share of its work, which a team leader can cover."""


@dataclass(frozen=True)
class Answer:
    holds: bool
    sentence: str
    """Whether the line works, with how many people, and where it is weakest."""


def answer(plan: Plan) -> Answer:
    line, figures, count = plan.line, plan_figures(plan), len(plan.workers)
    weakest, s = figures.weakest_worker, "s" * (count == 1)
    where = station_name(line, plan.workers[weakest].station)
    workers, takt = counted(count, "worker"), f"the takt of {duration(line.launch_interval, line)}"
    if not plan.relief:
        fixed = "" if line.times_vary else " if task times never vary"
        room = duration(rounded(plan.repeating.room[weakest]), line)
        return Answer(True, f"{workers} hold{s} {takt} with no relief{fixed}; {where} has the least room, {room}.")
    share = figures.relief[weakest] / figures.relief.sum()
    amount = relief_a_shift(plan.relief, line)
    relief = f"{'about ' * amount[0].isdigit()}{amount} of relief a shift"
    if count > 1:
        relief += (
            f", {'all' if share > 0.995 else 'most'} of it at {where}" if share > 0.5 else f"; {where} is the weakest"
        )
    if plan.relief <= ALLOWANCE * line.work_per_unit:
        return Answer(True, f"{workers} hold{s} {takt} with {relief}.")
    return Answer(False, f"{workers} cannot hold {takt} alone: the line needs {relief}.")


def consequences(plan: Plan) -> list[str]:
    """What it gains over today's line, and what it costs."""
    line, found = plan.line, []
    if today := todays_plan(line):
        found.append(gain_text(plan, today))
    if cost := labour(plan):
        each = "" if cost.per_unit is None else f"{money(cost.per_unit)} a unit and "
        found.append(f"Labour costs {each}{money(cost.per_year)} a year.")
    if paid := payback(plan):
        when = "never pay back" if paid.months == np.inf else f"pay back in {number(rounded(paid.months))} months"
        found.append(f"The moves cost {money(paid.outlay)} and {when}.")
    return found


def caveats(plan: Plan) -> list[str]:
    """What stands against running the plan as it is."""
    found = [f"This plan breaks a rule. {fault.message}" for fault in rule_breaks(plan.line, plan.assignment)[:1]]
    if empty := plan_figures(plan).empty_stations:
        found.append(f"No tasks at {station_numbers(empty)}: fewer stations would do.")
    return found


def basis(line: Line) -> str:
    shift = f"A shift has {number(line.shifts.running_seconds_per_shift / 60)} running minutes."
    return f"{conveyor_text(line)} {variation_text(line)} {shift}"


def conveyor_text(line: Line) -> str:
    if line.stops:
        return "The line stops at each station, so workers cannot follow a unit."
    spans = line.station_spans.min(), line.station_spans.max()
    takts = " to ".join(dict.fromkeys(number(span / line.launch_interval) for span in spans))
    return f"The line moves on, and workers may follow a unit for {takts} takts."


def variation_text(line: Line) -> str:
    own = sum(task.deviation is not None for task in line.tasks)
    if own == len(line.tasks):
        return "Each task time varies by its own standard deviation."
    common = f"Task times vary by {number(100 * line.variation)}%" if line.variation else "Task times never vary"
    return f"{common}, except for {own:,} with a standard deviation given." if own else f"{common}."
