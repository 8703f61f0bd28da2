"""What it means to hold a takt. Every verdict, count and recommendation asks here."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE, NOISE
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker
from mmal_desktop.timing.blocks import Block
from mmal_desktop.timing.drift import settled_starts
from mmal_desktop.timing.relief import loads_in_batches, running
from mmal_desktop.timing.schedule import Crew, crews_of


def holds(instance: Instance, room: Floats | float, relief: Floats | float) -> Flags:
    """No worker's mean work is above the takt, and relief is within the allowance.

    For one plan or for many: `room` is the least that a worker has to spare, and `relief` is per unit.
    A plan with `hurried_tasks` does not hold either.
    """
    return np.asarray((room >= 0) & (relief <= allowed_relief(instance) + FIGURE_NOISE * instance.launch_interval))


def hurried_tasks(instance: Instance, workers: Sequence[Worker], sequence: Sequence[int]) -> Iterator[int]:
    """Those whose machine or cure lacks time at standard times. No relief worker can help, so the plan does not hold.

    Either the station's end cuts that time off, or the machine needs longer for a unit than the takt.
    """
    if not instance.has_unattended_times:
        return
    cycles = machine_cycles(instance)
    for crew in crews_of(instance, workers):
        found = {task for task in crew.machines if cycles[task] > crew.takt * (1 + NOISE)}
        if crew.machines or crew.cures:
            for model, unit in zip(sequence, crew.repeating(sequence), strict=True):
                found.update(
                    block.tasks[0]
                    for block, start in zip(crew.blocks(model), unit.starts, strict=True)
                    if block.kind in ("machine", "cure") and start + block.time > crew.span + NOISE * crew.takt
                )
        yield from sorted(found)


def machine_cycles(instance: Instance) -> Floats:
    """For each task, how long it takes up its machine on an average unit: the worker's part, and then the run."""
    if not instance.machine_times.any():
        return instance.mean_times
    return np.asarray(instance.mean_times + instance.machine_times * instance.need_shares)


def allowed_relief(instance: Instance) -> float:
    """Per unit."""
    return instance.allowance * instance.work_per_unit


def may_overflow(instance: Instance) -> bool:
    """Whether a plan can hold although something overflows at standard times, so that overflow proves nothing.

    That is so where relief is allowed, and where it is for fresh orders and not for the sample's units.
    """
    return instance.allowance > 0 or instance.fresh_units is not None


def room_to_spare(instance: Instance, mean_loads: Floats, copies: Ints) -> Floats:
    """The takt less each worker's mean work. At a station with copies, a worker has so many takts."""
    takts = copies * instance.launch_interval
    return np.where(np.abs(takts - mean_loads) > NOISE * takts, takts - mean_loads, 0.0)


def least_possible_relief(instance: Instance, assignments: Ints, sequences: Ints) -> Floats:
    """For plans without crews as rows: the relief of the worker who comes closest to the station's end.

    It is quick, and where no relief is allowed it rules out nearly all plans that need some.
    """
    takt, count, found = instance.launch_interval, len(instance.stations), []
    for loads in loads_in_batches(instance, assignments, sequences):
        work = np.take_along_axis(loads.means, loads.sequences, axis=1)
        past = (settled_starts(work, loads.spans, takt)[:, :-1] + work).max(axis=1) - loads.spans
        closest = past.reshape(-1, count).argmax(axis=1) + np.arange(0, len(past), count)
        found.append(running(loads.take(closest), takt).relief)
    return np.concatenate(found)


def is_relief_certain(instance: Instance, workers: Sequence[Worker], sequence: Sequence[int]) -> bool:
    """For a plan with crews: whether something overflows even at standard times and on the lightest units.

    That takes no simulation, and where no relief is allowed it rules out most plans that need some.
    """
    for station in crews_of(instance, workers):
        crew = _LightCrew(instance, station.workers, station.cures) if instance.fresh_units else station
        units = crew.repeating(sequence)
        if sum(sum(unit.overflow) for unit in units) > FIGURE_NOISE * crew.takt * len(sequence) * len(crew.workers):
            return True
    return False


class _LightCrew(Crew):
    """With options, each worker has on each launch the lighter of the two fresh units that it stands for."""

    @cached_property
    def _factors(self) -> Floats:
        """Workers × models."""
        times = self.instance.at_standard_pace.times
        planned = np.array([times[list(worker.tasks)].sum(axis=0) for worker in self.workers])
        fresh = self.instance.fresh_units
        assert fresh is not None
        light = [fresh.work(worker.tasks, own).light for worker, own in zip(self.workers, planned, strict=True)]
        return np.asarray(light / np.where(planned > 0, planned, 1.0))

    def blocks(self, model: int) -> list[Block]:
        return [
            own._replace(time=own.time * self._factors[own.workers[0], model]) if own.kind == "work" else own
            for own in super().blocks(model)
        ]
