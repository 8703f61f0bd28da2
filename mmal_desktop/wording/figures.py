"""A plan's figures as rows of text, and its gain over today's line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.steadiness import largest_lead_or_lag, longest_run
from mmal_desktop.model.noise import FIGURE_NOISE
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.words import TERMS, counted, duration, listed, number


@dataclass(frozen=True)
class Row:
    """One figure of a plan, for any summary."""

    key: str
    title: str
    value: float
    text: str
    """The value with its unit."""
    meaning: str


def figure_rows(plan: Plan) -> list[Row]:
    """The paper's objectives, then the plant's measures."""
    line, figures = plan.line, plan_figures(plan)

    def term(key: str, value: float, text: str | None = None) -> Row:
        return Row(key, TERMS[key].title, value, text or f"{duration(value, line)} per cycle", TERMS[key].meaning)

    def own(key: str, title: str, value: float, text: str) -> Row:
        return Row(key, title, value, text, _MEANINGS[key])

    load, busiest = figures.mean_loads[figures.bottleneck], plan.workers[figures.bottleneck]
    bottleneck = f"{busiest.label}, {duration(load, line)} per unit"
    rows = [
        term("workload_deviation", plan.workload_deviation),
        term("utility_work", plan.utility_work),
        term("part_usage", plan.part_usage, number(plan.part_usage)),
        term("overflow", figures.overflow),
        term("end_of_cycle", figures.end_of_cycle),
        term("repeating_overflow", figures.repeating_overflow),
    ]
    if (relief := figures.relief_minutes_per_shift) is not None:
        rows.append(own("relief", "Relief work", relief, f"{number(relief)} min per shift"))
    rows += [
        term("efficiency", line.efficiency, f"{line.efficiency:.1%}"),
        own("bottleneck", "Bottleneck", busiest.station + 1, bottleneck),
        own("idle", "Idle time", figures.idle, f"{duration(figures.idle, line)} per cycle"),
    ]
    if not line.is_single_model:
        sequences = np.array([plan.sequence])
        gap, run = float(largest_lead_or_lag(line.cycle.counts, sequences)[0]), int(longest_run(sequences)[0])
        rows.append(term("lead_or_lag", gap, f"{gap:.2f} units"))
        rows.append(term("longest_run", run, counted(run, "unit")))
    if empty := figures.empty_stations:
        rows.append(own("empty_stations", "Empty stations", len(empty), station_numbers(empty).capitalize()))
    return rows


def gain_text(plan: Plan, today: Plan) -> str:
    """What a plan gains or loses against today's line, and what it takes to get there."""
    if plan == today and not plan.moved_tasks:
        return "This is today's line."
    moves = f"{counted(len(plan.moved_tasks), 'task')} moved" if plan.moved_tasks else "no task moved"
    goal, saved = plan.goal, today.goal_value - plan.goal_value
    if abs(saved) <= FIGURE_NOISE * plan.line.launch_interval:
        return f"Against today: the same {goal.noun}, with {moves}."
    share = f" ({_percentage(abs(saved) / today.goal_value)})" if today.goal_value else ""
    change = f"{duration(abs(saved), plan.line)}{share} {'less' if saved > 0 else 'more'}"
    return f"Against today: {change} {goal.noun} {goal.per}, with {moves}."


def _percentage(share: float) -> str:
    """Only all of it reads as 100%, and nothing as 0%."""
    return f"{share:,.0%}" if 0.01 <= share <= 0.99 or share >= 1 else "under 1%" if share < 0.01 else "over 99%"


def station_numbers(stations: Sequence[int], most: int = 6) -> str:
    """'station 3', 'stations 3 and 7', or how many there are with the first few."""
    names = [str(station + 1) for station in stations]
    if len(names) == 1:
        return f"station {names[0]}"
    if len(names) > most:
        return f"{len(names)} stations ({', '.join(names[: most - 1])}, …)"
    return f"stations {listed(names, most=most)}"


_MEANINGS = {
    "relief": "Minutes of a relief worker's time in each shift, from the overflow when cycles repeat.",
    "bottleneck": "The station with the most work on an average unit. It sets the fastest pace that the line can keep.",
    "idle": "The time that all workers together wait for the next unit to reach them.",
    "empty_stations": "Stations without a task. The line could run without their workers.",
}
