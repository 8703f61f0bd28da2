"""What a plant measures about a plan, beside the three objectives."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mmal_desktop.analysis.steadiness import largest_lead_or_lag, longest_run
from mmal_desktop.analysis.trace import NOISE, Trace, repeating_trace, station_times, trace
from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.words import TERMS, counted, duration, listed, number


@dataclass(frozen=True, eq=False)
class Figures:
    """Totals are per cycle, loads are per unit, and stations are places along the line from 0."""

    plan: Plan
    times: Floats
    """Stations × models: the work on one unit."""
    once: Trace
    """One cycle from a standing start, which is what the objectives score."""
    repeating: Trace

    @cached_property
    def mean_loads(self) -> Floats:
        cycle = self.plan.line.cycle
        return np.asarray(self.times @ np.array(cycle.counts) / cycle.units)

    @property
    def worst_models(self) -> list[int]:
        """Each station's heaviest model, of those in the cycle."""
        launched = np.array(self.plan.line.cycle.counts) > 0
        return list(np.where(launched, self.times, -1.0).argmax(axis=1).tolist())

    @property
    def worst_loads(self) -> Floats:
        return self.times[np.arange(len(self.times)), self.worst_models]

    @property
    def efficiency(self) -> float:
        return float(self.mean_loads.mean()) / self.plan.line.launch_interval

    @property
    def bottleneck(self) -> int:
        return int(self.mean_loads.argmax())

    @property
    def worst_station(self) -> int:
        """The one with the most utility work, or without any the bottleneck."""
        utility = self.once.utility_work
        return int(utility.argmax()) if utility.any() else self.bottleneck

    @property
    def idle(self) -> float:
        return float(self.once.idle.sum() + self.once.idle_after.sum())

    @property
    def overflow(self) -> float:
        return float(self.once.overflow.sum())

    @property
    def end_of_cycle(self) -> float:
        return float(self.once.end_of_cycle.sum())

    @property
    def repeating_overflow(self) -> float:
        return float(self.repeating.overflow.sum())

    @property
    def relief_minutes_per_shift(self) -> float | None:
        line = self.plan.line
        if line.calendar is None:
            return None
        # Relief as a share of running time needs no time unit.
        share = self.repeating_overflow / (line.launch_interval * line.cycle.units)
        return share * line.calendar.running_seconds_per_shift / 60

    @property
    def empty_stations(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(len(self.times))) - set(self.plan.assignment)))

    @property
    def overloaded_stations(self) -> tuple[int, ...]:
        """Those with more work than the takt allows, which no launch order can mend."""
        return tuple(np.flatnonzero(self.mean_loads > self.plan.line.launch_interval * (1 + NOISE)).tolist())

    def cycles_until_overflow(self, station: int) -> int | None:
        """The cycle, from 1, in which a worker who starts at 0 first overflows. None if that never happens."""
        if self.once.overflow[station].any():
            return 1
        if not self.repeating.overflow[station].any():
            return None
        line = self.plan.line
        drift = (self.mean_loads[station] - line.launch_interval) * line.cycle.units
        if station not in self.overloaded_stations:
            return 2
        # From the second cycle on, an overloaded worker never waits until the first overflow, so each cycle
        # repeats the second, further along by the drift.
        furthest = trace(line, self.plan, 2).end[station, line.cycle.units :].max()
        room = line.station_spans[station] + NOISE * line.launch_interval - furthest
        return 2 + max(0, math.floor(room / drift) + 1)


def plan_figures(plan: Plan) -> Figures:
    # Every view of a plan asks for these. Plans for different lines can be equal, so the line is part of the key.
    return _figures(plan, id(plan.line))


@lru_cache(maxsize=2)
def _figures(plan: Plan, _line_identity: int) -> Figures:
    line = plan.line
    return Figures(plan, station_times(line, plan.assignment), trace(line, plan), repeating_trace(line, plan))


def station_tasks(plan: Plan) -> list[list[int]]:
    """Each station's task indexes in an order that keeps the precedences, and otherwise the table's."""
    order: Iterable[int] = range(len(plan.assignment))
    arcs = [(before, after) for before, after in plan.line.arcs if plan.assignment[before] == plan.assignment[after]]
    if any(before > after for before, after in arcs):
        import networkx  # Slow to import, and most tables are in working order already.

        graph: networkx.DiGraph[int] = networkx.DiGraph(arcs)
        graph.add_nodes_from(order)
        order = networkx.lexicographical_topological_sort(graph)
    stations: list[list[int]] = [[] for _ in plan.line.stations]
    for task in order:
        stations[plan.assignment[task]].append(task)
    return stations


def is_single_model(line: Line) -> bool:
    return max(line.cycle.counts) == line.cycle.units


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
    """The three objectives, then the plant's measures."""
    line, figures = plan.line, plan_figures(plan)

    def term(key: str, value: float, text: str | None = None) -> Row:
        return Row(key, TERMS[key].title, value, text or f"{duration(value, line)} per cycle", TERMS[key].meaning)

    def own(key: str, title: str, value: float, text: str) -> Row:
        return Row(key, title, value, text, _MEANINGS[key])

    load = figures.mean_loads[figures.bottleneck]
    bottleneck = f"{line.station_label(figures.bottleneck)}, {duration(load, line)} per unit"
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
        term("efficiency", figures.efficiency, f"{figures.efficiency:.1%}"),
        own("bottleneck", "Bottleneck", figures.bottleneck + 1, bottleneck),
        own("idle", "Idle time", figures.idle, f"{duration(figures.idle, line)} per cycle"),
    ]
    if not is_single_model(line):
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
    saved = today.utility_work - plan.utility_work
    if abs(saved) <= 1e-9 * plan.line.launch_interval:
        return f"Against today: the same utility work, with {moves}."
    share = f" ({_percentage(abs(saved) / today.utility_work)})" if today.utility_work else ""
    change = f"{duration(abs(saved), plan.line)}{share} {'less' if saved > 0 else 'more'}"
    return f"Against today: {change} utility work per cycle, with {moves}."


def _percentage(share: float) -> str:
    """Only all of it reads as 100%, and nothing as 0%."""
    return f"{share:,.0%}" if 0.01 <= share <= 0.99 or share >= 1 else "under 1%" if share < 0.01 else "over 99%"


def station_numbers(stations: tuple[int, ...], most: int = 6) -> str:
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
