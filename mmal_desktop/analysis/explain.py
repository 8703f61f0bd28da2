"""A sentence or two on where a plan's utility work comes from."""

from collections import defaultdict

import numpy as np

from mmal_desktop.analysis.figures import Figures, is_single_model, plan_figures, station_numbers
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.words import duration


def explain(plan: Plan) -> str:
    figures = plan_figures(plan)
    by_station = figures.once.utility_work
    if not by_station.any():
        return "There is no utility work: every worker finishes every unit inside the station, cycle after cycle."
    worst = int(by_station.argmax())
    share = by_station[worst] / by_station.sum()
    part = "all" if np.count_nonzero(by_station) == 1 else f"{min(max(share, 0.01), 0.99):.0%}"
    first = f"{plan.line.station_label(worst)} causes {part} of the utility work, {_cause(figures, worst)}."
    if overloaded := figures.overloaded_stations:
        return f"{first} When cycles repeat, {station_numbers(overloaded)} cannot keep up without relief."
    if relieved := tuple(np.flatnonzero(figures.repeating.overflow.any(axis=1)).tolist()):
        return f"{first} When cycles repeat, relief is needed at {station_numbers(relieved)}."
    return f"{first} When cycles repeat, workers catch up and nothing overflows."


def explain_station(plan: Plan, station: int) -> str:
    """What happens at one station, without its name."""
    line, figures = plan.line, plan_figures(plan)
    if station in figures.empty_stations:
        return "It has no tasks."
    utility = figures.once.utility_work[station]
    if not utility:
        return "Its worker keeps up with every unit."
    return f"Utility work is {duration(utility, line)} per cycle, {_cause(figures, station)}. " + (
        when_cycles_repeat(figures, station)
    )


def when_cycles_repeat(figures: Figures, station: int) -> str:
    line = figures.plan.line
    first = figures.cycles_until_overflow(station)
    if first is None:
        return "Keeps up when cycles repeat."
    verdict = "Cannot keep up" if station in figures.overloaded_stations else "Needs relief"
    each = "unit" if line.cycle.units == 1 else "cycle"
    amount = duration(figures.repeating.overflow[station].sum(), line)
    return f"{verdict}: overflow starts in {each} {first:,} and settles at {amount} per {each}."


def _cause(figures: Figures, station: int) -> str:
    """The largest of three causes: too much work in all, a heavy unit or pair of units, and the cycle's end."""
    line, once = figures.plan.line, figures.once
    takt, load = line.launch_interval, figures.mean_loads[station]
    if (load - takt) * line.cycle.units >= once.utility_work[station] / 2:
        unit = "each unit" if is_single_model(line) else "an average unit"
        return f"because {unit} takes {duration(load - takt, line)} longer than the takt"
    if once.end_of_cycle[station] > once.overflow[station].sum():
        return f"because the cycle ends with its worker {duration(once.end_of_cycle[station], line)} behind"
    causes: defaultdict[str, float] = defaultdict(float)
    for unit_index in np.flatnonzero(once.overflow[station]):
        causes[_overflow_cause(figures, station, int(unit_index))] += once.overflow[station, unit_index]
    return max(causes, key=causes.__getitem__)


def _overflow_cause(figures: Figures, station: int, unit: int) -> str:
    line, times = figures.plan.line, figures.times[station]
    model, previous = figures.plan.sequence[unit], figures.plan.sequence[unit - 1]
    name, span = line.models[model], line.station_spans[station]
    if times[model] - span >= figures.once.start[station, unit]:
        return (
            f"because one {name} unit takes {duration(times[model], line)} "
            f"but is within reach for only {duration(span, line)}"
        )
    if times[previous] <= line.launch_interval:
        return f"when {name} arrives before the worker has caught up"
    if model == previous:
        return f"when two {name} units follow each other"
    return f"when {name} follows {line.models[previous]}"
