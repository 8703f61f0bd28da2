"""What a station would gain from another order of work: more done side by side, or less time between tasks."""

from collections.abc import Iterator

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import NOISE
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.workers import Worker
from mmal_desktop.solver.asking.hopes import Hope
from mmal_desktop.solver.asking.knowledge import Beliefs
from mmal_desktop.timing.rounds import gaps_around
from mmal_desktop.timing.schedule import crews_of

_SURE_SHARE = 0.5
"""Of the time that two tasks can share, what is taken to shorten the station's work, since others still wait."""


def hopes_of_crews(plan: Plan, beliefs: Beliefs, waiting_costs: Floats, most: int) -> Iterator[Hope]:
    """A task that is free of those just before it, or just after it, can be done beside them.

    `waiting_costs` has what each station loses because its workers wait, and `most` is how many a task may pass.
    """
    instance, places = plan.instance, np.array(plan.assignment)[beliefs.tasks]
    work = instance.task_work[beliefs.tasks]
    for crew in crews_of(instance, plan.workers):
        place = crew.workers[0].station
        own = np.flatnonzero(places == place)
        for task in own.tolist() if len(crew.workers) > 1 and waiting_costs[place] > 0 else ():
            for is_before in (True, False):
                bound, may_ask = (
                    table[:, task] if is_before else table[task] for table in (beliefs.bound, beliefs.is_open)
                )
                nearest = (own[bound[own]][::-1] if is_before else own[bound[own]])[:most]
                others = nearest[np.logical_and.accumulate(may_ask[nearest])]
                for count, shared in enumerate(np.minimum(np.cumsum(work[others]), work[task]).tolist(), 1):
                    pairs = others[:count], np.full(count, task)
                    gain = waiting_costs[place] * -np.expm1(-_SURE_SHARE * shared / waiting_costs[place])
                    yield Hope(float(gain), *(pairs if is_before else pairs[::-1]))


def hopes_of_orders(plan: Plan, beliefs: Beliefs, costs: Floats, most: int) -> Iterator[Hope]:
    """A task that is free of its neighbours in a worker's list can save a walk, or be done while a machine runs.

    `costs` has what each station loses, and `most` is how many a task may pass.
    """
    numbers, waits = {task: at for at, task in enumerate(beliefs.tasks.tolist())}, plan.repeating.waits
    waited = np.bincount(waits[:, 2].astype(int), waits[:, 4] - waits[:, 3], len(plan.instance.tasks)).astype(float)
    for worker in plan.workers if plan.instance.has_further_times else ():
        if (cost := costs[worker.station]) <= 0 or not numbers.keys() >= set(worker.tasks):
            continue
        for pairs, saved in _savings(plan, worker, waited, most):
            earlier, later = np.array([(numbers[one], numbers[other]) for one, other in pairs]).T
            if (bound := beliefs.bound[earlier, later]).any():
                yield Hope(float(cost * -np.expm1(-_SURE_SHARE * saved / cost)), earlier[bound], later[bound])


def _savings(plan: Plan, worker: Worker, waited: Floats, most: int) -> Iterator[tuple[list[Arc], float]]:
    """For each other step of each task that saves time in a cycle: the pairs that it turns round, and that time."""
    instance, tasks = plan.instance, worker.tasks
    between = sum(gaps_around(instance.gaps, tasks))
    for step, task in enumerate(tasks):
        rest = tasks[:step] + tasks[step + 1 :]
        for to in range(max(0, step - most), min(len(tasks), step + most + 1)):
            order = (*rest[:to], task, *rest[to:])
            saved = (between - sum(gaps_around(instance.gaps, order))) * instance.cycle.units
            saved += min(instance.task_work[task], waited[tasks[to]]) if to < step else 0.0
            if saved > NOISE * instance.launch_interval:
                yield [(other, task) for other in tasks[to:step]] + [(task, other) for other in rest[step:to]], saved
