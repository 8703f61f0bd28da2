"""A sentence or two on where a plan's utility work comes from."""

from collections import defaultdict

import numpy as np

from mmal_desktop.analysis.figures import Figures, plan_figures
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.words import duration
from mmal_desktop.wording.figures import station_numbers


def explain(plan: Plan) -> str:
    figures = plan_figures(plan)
    by_worker = figures.once.utility_work
    if not by_worker.any():
        return "There is no utility work: every worker finishes every unit inside the station, cycle after cycle."
    worst = int(by_worker.argmax())
    share = by_worker[worst] / by_worker.sum()
    part = "all" if np.count_nonzero(by_worker) == 1 else f"{min(max(share, 0.01), 0.99):.0%}"
    first = f"{plan.workers[worst].label} causes {part} of the utility work, {_cause(figures, worst)}."
    if overloaded := figures.stations_of(figures.overloaded):
        return f"{first} When cycles repeat, {station_numbers(overloaded)} cannot keep up without relief."
    if relieved := figures.stations_of(figures.relief > 0):
        return f"{first} When cycles repeat, relief is needed at {station_numbers(relieved)}."
    return f"{first} When cycles repeat, workers catch up and nothing overflows."


def explain_worker(plan: Plan, worker: int) -> str:
    """How one worker fares, in words that follow the worker's label."""
    line, figures = plan.line, plan_figures(plan)
    if not plan.workers[worker].tasks:
        return "It has no tasks."
    utility = figures.once.utility_work[worker]
    if not utility:
        return "Its worker keeps up with every unit."
    return f"Utility work is {duration(utility, line)} per cycle, {_cause(figures, worker)}. " + (
        when_cycles_repeat(figures, worker)
    )


def when_cycles_repeat(figures: Figures, worker: int) -> str:
    line = figures.plan.line
    first = figures.cycles_until_overflow(worker)
    if first is None:
        return "Keeps up when cycles repeat."
    verdict = "Cannot keep up" if figures.overloaded[worker] else "Needs relief"
    each = "unit" if line.cycle.units == 1 else "cycle"
    amount = duration(figures.relief[worker], line)
    return f"{verdict}: overflow starts in {each} {first:,} and settles at {amount} per {each}."


def _cause(figures: Figures, worker: int) -> str:
    """The largest of three causes: too much work in all, a heavy unit or pair of units, and the cycle's end."""
    line, once = figures.plan.line, figures.once
    takt, load = line.launch_interval, figures.mean_loads[worker]
    if (load - takt) * line.cycle.units >= once.utility_work[worker] / 2:
        unit = "each unit" if line.is_single_model else "an average unit"
        return f"because {unit} takes {duration(load - takt, line)} longer than the takt"
    if once.end_of_cycle[worker] > once.overflow[worker].sum():
        return f"because the cycle ends with its worker {duration(once.end_of_cycle[worker], line)} behind"
    causes: defaultdict[str, float] = defaultdict(float)
    for unit_index in np.flatnonzero(once.overflow[worker]):
        causes[_overflow_cause(figures, worker, int(unit_index))] += once.overflow[worker, unit_index]
    return max(causes, key=causes.__getitem__)


def _overflow_cause(figures: Figures, worker: int, unit: int) -> str:
    line, times = figures.plan.line, figures.times[worker]
    model, previous = figures.plan.sequence[unit], figures.plan.sequence[unit - 1]
    name, span = line.models[model], figures.once.spans[worker]
    if times[model] - span >= figures.once.start[worker, unit]:
        return (
            f"because one {name} unit takes {duration(times[model], line)} "
            f"but is within reach for only {duration(span, line)}"
        )
    if times[previous] <= line.launch_interval:
        return f"when {name} arrives before the worker has caught up"
    if model == previous:
        return f"when two {name} units follow each other"
    return f"when {name} follows {line.models[previous]}"
