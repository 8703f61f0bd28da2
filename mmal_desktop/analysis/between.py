"""How much of the workers' time passes between tasks, by model and beside today's."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Variant
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker
from mmal_desktop.timing.rounds import Gap, gaps_around, rounds_of


def between_by_model(instance: Instance, workers: Sequence[Worker], launches: Sequence[int] | Ints) -> Floats:
    """Workers × models × a `Gap`: the mean over these launches. The way back depends on the unit that follows."""
    sums, models = np.zeros((len(workers), len(instance.models), len(Gap()))), np.array(launches, dtype=np.int64)
    if instance.gaps is None:
        return sums
    for own, worker in zip(sums, workers, strict=True):
        np.add.at(own, models, rounds_of(instance, worker.tasks).between(models, np.roll(models, -worker.copies)))
    return np.asarray(sums / np.maximum(1, np.bincount(models, minlength=len(instance.models)))[:, None])


def between_on(line: Line, tasks: Sequence[int], unit: Variant) -> Gap:
    """For one worker's tasks on a whole unit of a line with options."""
    if line.gaps is None:
        return Gap()
    times = line.model_times[:, unit.model] * line.offer.shares([unit])[:, 0]
    return gaps_around(line.gaps, [task for task in tasks if times[task]])


def todays_between(plan: Plan) -> list[Gap | None] | None:
    """For each of the plan's workers, that of whoever has the same place today. None without a current line."""
    if (today := as_staffed(plan.line)) is None:
        return None

    def post(own: Plan, worker: Worker) -> tuple[int, str]:
        return own.line.stations[worker.station].key, own.line.crewing.seats[worker.seat]

    gaps = {post(today, worker): Gap(*own) for worker, own in zip(today.workers, today.between.tolist(), strict=True)}
    return [gaps.get(post(plan, worker)) for worker in plan.workers]
