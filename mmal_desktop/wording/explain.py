"""A sentence or two on where a plan's relief, or its utility work, comes from."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from mmal_desktop.analysis.blame import a_unit, unit_cause, unit_time
from mmal_desktop.analysis.figures import Figures, plan_figures
from mmal_desktop.common.noise import NOISE
from mmal_desktop.common.words import number, rounded
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_duration
from mmal_desktop.problem.rules import task_name
from mmal_desktop.timing.timetable import Slot, timetable
from mmal_desktop.timing.trace import Trace
from mmal_desktop.wording.figures import station_numbers
from mmal_desktop.wording.further_times import awaited_words, hurry_advice, hurry_cause
from mmal_desktop.wording.goals import relief_a_shift

_HARDLY_EVER = 1e-4
"""A share of the units that means a call every month or so."""
_NOTABLE_WAIT = 0.005
"""A share of the takt that shows in a whole percentage."""
_ALIKE = 0.01
"""A unit of the sample may be named for fresh orders that take up to this share longer."""


def explain(plan: Plan) -> str:
    return _explained(plan, id(plan))


@lru_cache(maxsize=2)
def _explained(plan: Plan, _identity: int) -> str:
    """Kept, so that the window can have it worked out ahead. An equal plan may be for another line."""
    figures = plan_figures(plan)
    if plan.hurried_tasks:
        return hurry_advice(plan, plan.hurried_tasks[0])
    if (by_worker := figures.utility_parts.get("utility_work")) is None:
        worker = figures.weakest_worker
        return (
            f"{plan.workers[worker].label} is the weakest{_though_not_fullest(figures)}. {explain_worker(plan, worker)}"
        )
    if not by_worker.any() and figures.relief.any():
        worker, where = figures.weakest_worker, "in the sample" if plan.line.is_sampled else "at standard times"
        running = _relief_and_cause(figures, worker)
        return f"There is no utility work {where}. {plan.workers[worker].label} is the weakest. {running}"
    if not by_worker.any():
        return "There is no utility work: every worker finishes every unit inside the station, cycle after cycle."
    worst = int(by_worker.argmax())
    share = by_worker[worst] / by_worker.sum()
    part = "all" if np.count_nonzero(by_worker) == 1 else f"{min(max(share, 0.01), 0.99):.0%}"
    first = f"{plan.workers[worst].label} causes {part} of the utility work, {_cause(figures, worst)}."
    if overloaded := figures.stations_of(figures.overloaded):
        return f"{first} When cycles repeat, {station_numbers(plan.line, overloaded)} cannot keep up without relief."
    if relieved := figures.stations_of(figures.repeating_overflows > 0):
        return f"{first} When cycles repeat, relief is needed at {station_numbers(plan.line, relieved)}."
    if figures.relief.any():
        cause = "with other units than the sample's" if plan.line.is_sampled else "as times vary"
        return f"{first} When cycles repeat, workers catch up, but relief is needed {cause}."
    return f"{first} When cycles repeat, workers catch up and nothing overflows."


def _though_not_fullest(figures: Figures) -> str:
    """Where relief is too rare to be given a cause, and the eye would pick the highest bar."""
    plan, worker, fullest = figures.plan, figures.weakest_worker, figures.bottleneck
    if worker == fullest or not figures.relief[worker] or plan.running.calls[worker] >= _HARDLY_EVER:
        return ""
    model = int(figures.loads[worker].argmax())
    if figures.loads[worker, model] <= figures.loads[fullest].max():
        return ""
    unit = a_unit(plan.instance, model, plan.workers[worker].tasks)
    return (
        f", though {plan.workers[fullest].name} is fuller, because {unit} takes {_time_taken(figures, worker, model)}"
    )


def explain_worker(plan: Plan, worker: int) -> str:
    """How one worker fares, in words that follow the worker's label."""
    line, figures = plan.line, plan_figures(plan)
    if not plan.workers[worker].tasks:
        return "It has no tasks."
    if hurried := [task for task in plan.hurried_tasks if task in plan.workers[worker].tasks]:
        return hurry_advice(plan, hurried[0])
    utility = figures.once.utility_work[worker]
    if not figures.utility_parts or (not utility and figures.relief[worker]):
        return _relief_and_cause(figures, worker)
    if not utility:
        return "Its worker keeps up with every unit."
    return f"Utility work is {floor_duration(utility, line)} per cycle, {_cause(figures, worker)}. " + (
        when_cycles_repeat(figures, worker)
    )


def _relief_and_cause(figures: Figures, worker: int) -> str:
    cause = f", {_running_cause(figures, worker)}" if figures.plan.running.calls[worker] >= _HARDLY_EVER else ""
    return f"{on_the_running_line(figures, worker)}{cause}."


def on_the_running_line(figures: Figures, worker: int) -> str:
    plan = figures.plan
    if hurried := [task for task in plan.hurried_tasks if task in plan.workers[worker].tasks]:
        return f"T{hurry_cause(plan, hurried[0])[1:]}"
    if not figures.relief[worker]:
        return f"No relief is needed, with {duration(rounded(figures.spare[worker]), plan.line)} to spare"
    calls, amount = plan.running.calls[worker], relief_a_shift(figures.relief[worker], plan.line)
    if calls < _HARDLY_EVER:
        return "Relief is hardly ever called"
    units = f"{100 * calls:.0f} of 100 units" if calls >= 0.02 else f"1 unit in {number(rounded(1 / calls))}"
    return f"Relief is called on {units}, for {amount} a shift"


def _running_cause(figures: Figures, worker: int) -> str:
    """Too much work in all, a heavy unit or pair of units, or too little room for the times' variation."""
    line, moves = figures.plan.line, figures.plan.repeating
    load, takt, relief = figures.mean_loads[worker], figures.takts[worker], figures.relief[worker]
    if load - takt >= relief / 2:
        return _too_much_work(figures, worker)
    if moves.overflow[worker].mean() >= relief / 2:
        return _main_overflow_cause(figures, moves, worker)
    if unattended := _unattended_cause(figures, worker):
        return unattended
    if heavy := _heavy_units(figures, worker):
        return f"mostly on {heavy} of the station's {floor_duration(moves.spans[worker], line)}"
    busy = f"{(load + figures.mean_waits[worker]) / takt:.0%} of {_takts(figures, worker)}"
    if figures.mean_waits[worker] >= _NOTABLE_WAIT * takt:
        busy += f", with the waits for {awaited_words(figures.plan, worker, 'others')},"
    return f"because at {busy} there is little time to catch up after a slow unit"


def _unattended_cause(figures: Figures, worker: int) -> str:
    """A machine or a cure that is closer to its limit than the worker is."""
    plan, own, takt = figures.plan, figures.plan.workers[worker], figures.takts[worker]
    if not plan.instance.has_unattended_times:
        return ""
    if (busy := figures.machine_loads[worker]) > figures.mean_loads[worker] + figures.mean_waits[worker]:
        machine = f"the machine of task {task_name(plan.line, figures.machines[worker])}"
        return f"because {machine} is taken up for {busy / takt:.0%} of {_takts(figures, worker)}"

    def finish(slot: Slot) -> float:
        return slot.end + slot.cure + (0.0 if plan.line.tasks[slot.task].swaps_units else slot.machine)

    crew = figures.crew(own.station)
    slots = [slot for slot in timetable(crew, figures.worst_models[worker]) if crew.workers[slot.worker] == own]
    if not slots or finish(last := max(slots, key=finish)) <= max(takt, slots[-1].end):
        return ""
    what = f"the {'cure' if last.cure else 'machine'} of task {task_name(plan.line, last.task)}"
    return f"because {what} ends close to the station's end"


def _takts(figures: Figures, worker: int) -> str:
    return "the takt" if figures.copies[worker] == 1 else f"a copy's {figures.copies[worker]} takts"


def when_cycles_repeat(figures: Figures, worker: int) -> str:
    line = figures.plan.line
    first = figures.cycles_until_overflow(worker)
    if first is None:
        return "Keeps up when cycles repeat."
    verdict = "Cannot keep up" if figures.overloaded[worker] else "Needs relief"
    each = "unit" if figures.plan.instance.cycle.units == 1 else "cycle"
    amount = floor_duration(figures.repeating_overflows[worker], line)
    if figures.plan.timing.first_overflow(figures.plan.sequence, worker) is None:
        return f"{verdict}: overflow settles at {amount} per {each}."
    return f"{verdict}: overflow starts in {each} {first:,} and settles at {amount} per {each}."


def _cause(figures: Figures, worker: int) -> str:
    """The largest of three causes: too much work in all, a heavy unit or pair of units, and the cycle's end."""
    line, once = figures.plan.line, figures.once
    takt, load = figures.takts[worker], figures.mean_loads[worker]
    if (load - takt) * figures.plan.instance.cycle.units >= once.utility_work[worker] / 2:
        return _too_much_work(figures, worker)
    if once.end_of_cycle[worker] > once.overflow[worker].sum():
        return f"because the cycle ends with its worker {floor_duration(once.end_of_cycle[worker], line)} behind"
    return _main_overflow_cause(figures, once, worker)


def _too_much_work(figures: Figures, worker: int) -> str:
    line = figures.plan.line
    unit = "each unit" if figures.plan.instance.is_single_model else "an average unit"
    excess = floor_duration(figures.mean_loads[worker] - figures.takts[worker], line)
    return f"because {unit} takes {excess} longer than {_takts(figures, worker)}"


def _main_overflow_cause(figures: Figures, moves: Trace, worker: int) -> str:
    causes: defaultdict[str, float] = defaultdict(float)
    for unit in np.flatnonzero(moves.overflow[worker]).tolist():
        causes[_overflow_cause(figures, moves, worker, unit)] += moves.overflow[worker, unit]
    return max(causes, key=causes.__getitem__)


def _last_heavy(figures: Figures, worker: int, unit: int) -> int | None:
    """The model of the last unit before this one that took longer than the takt, and so left the worker behind."""
    sequence = figures.plan.sequence
    earlier = (sequence[(unit - back * figures.copies[worker]) % len(sequence)] for back in range(1, len(sequence) + 1))
    return next((model for model in earlier if figures.loads[worker, model] > figures.takts[worker]), None)


def _time_taken(figures: Figures, worker: int, model: int) -> str:
    """It says so where it is less than the load, which has the way back for the next unit too."""
    plan, within = figures.plan, figures.within(worker, model)
    takes = floor_duration(unit_time(plan.instance, model, plan.workers[worker].tasks) + within, plan.line)
    has_way_back = figures.between[worker, model].sum() - within > NOISE * figures.takts[worker]
    return f"{takes} from first task to last" if has_way_back else takes


def _overflow_cause(figures: Figures, moves: Trace, worker: int, unit: int) -> str:
    line, times, tasks = figures.plan.line, figures.loads[worker], figures.plan.workers[worker].tasks
    instance = figures.plan.instance
    sequence, span = figures.plan.sequence, moves.spans[worker]
    model, name = sequence[unit], a_unit(instance, sequence[unit], tasks)
    if moves.cut_off[worker, unit] > moves.overflow[worker, unit] / 2:
        return "because the station's end cuts a machine or a cure short"
    wait, late, within = moves.waiting[worker, unit], moves.start[worker, unit], figures.within(worker, model)
    excess, awaited = (
        figures.times[worker, model] + within - span,
        awaited_words(figures.plan, worker, "another's task"),
    )
    waits = f"its worker waits {duration(rounded(wait, 3), line)} for {awaited}"
    is_wait_most = wait >= max(excess, late, NOISE * span)
    if is_wait_most and excess <= NOISE * span:
        return f"because on {name} {waits}"
    if is_wait_most or excess >= late:
        one = name if line.is_sampled else f"one {name} unit"
        takes = _time_taken(figures, worker, model)
        also = f", and {waits} as well" if is_wait_most else ""
        return f"because {one} takes {takes} but is within reach for only {floor_duration(span, line)}{also}"
    previous = sequence[(unit - figures.copies[worker]) % len(sequence)]
    if times[previous] <= figures.takts[worker]:
        heavy = _last_heavy(figures, worker, unit)
        after = "" if heavy is None else f" after {a_unit(instance, heavy, tasks)}"
        return f"when {name} arrives before the worker has caught up{after}"
    if name != (before := a_unit(instance, previous, tasks)):
        return f"when {name} follows {before}"
    units = f"units {unit_cause(instance, model, tasks)}" if line.is_sampled else f"{name} units"
    return f"when two {units} follow each other"


def _heavy_units(figures: Figures, worker: int) -> str | None:
    """Those that have most of the worker's relief, and their time. None if they are only the most common."""
    plan, instance, tasks = figures.plan, figures.plan.instance, figures.plan.workers[worker].tasks
    relief = np.bincount(plan.sequence, plan.running.overflow[worker], len(instance.models))
    waits, longest, between = figures.waits(worker), figures.times[worker], figures.between[worker].sum(axis=1)
    busy, kinds = longest + between + waits, np.arange(len(relief))
    if instance.fresh_units:
        fresh = instance.fresh_units.work(tasks, longest)
        longest = fresh.means + fresh.rises
        # Whole units that differ only in other workers' options are one kind.
        kinds = np.unique([unit_cause(instance, model, tasks) for model in kinds.tolist()], return_inverse=True)[1]
    by_kind = np.bincount(kinds, relief)
    model = int(np.where(kinds == by_kind.argmax(), relief, -1).argmax())
    time, is_heavy = unit_time(instance, model, tasks), busy[model] > (busy @ instance.shares) * (1 + NOISE)
    if is_heavy and by_kind.max() > relief.sum() / 2 and longest[model] <= time * (1 + _ALIKE):
        takes = _time_taken(figures, worker, model)
        if waits[model] >= _NOTABLE_WAIT * figures.takts[worker]:
            takes += f", and {duration(rounded(waits[model]), instance)} of waiting,"
        return f"{a_unit(instance, model, tasks)}, which takes {takes}"
    # No one kind is to blame, or the sample has none like the fresh orders that are.
    longest = longest + between
    heavy = longest > max(figures.takts[worker], figures.mean_loads[worker]) * (1 + NOISE)
    if instance.fresh_units and relief[heavy].sum() > relief.sum() / 2:
        usual = float(np.average(longest[heavy], weights=relief[heavy]))
        return f"the heaviest units, which take about {duration(rounded(usual), instance)}"
    return None
