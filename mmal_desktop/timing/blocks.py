"""Cuts the work of one station on one unit into blocks, each of which is timed as a whole."""

import math
import operator
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker, all_doers
from mmal_desktop.timing.memory import Shelf
from mmal_desktop.timing.rounds import Gap, gaps_before

Kind = Literal["work", "machine", "swap", "cure"]
"""What workers do; a machine's run, or that of one which swaps units; or a cure."""


class Use(NamedTuple):
    """A block takes up a worker or a machine."""

    who: int
    """An index into the crew's workers, and after them into its machines."""
    gap: Gap = Gap()
    """What a worker needs after the block before."""


class Block(NamedTuple):
    """Tasks that are done in one go, so that only the first waits and only the last is waited for.

    A machine's run and a cure have the task that they follow.
    """

    kind: Kind
    workers: tuple[int, ...]
    """Indexes into the crew: those who do it, and whose overflow it is. A machine's or a cure's is one worker's."""
    uses: tuple[Use, ...]
    tasks: tuple[int, ...]
    times: tuple[float, ...]
    """Each task's. `time` is their sum."""
    time: float
    variance: float
    after: tuple[int, ...]
    """The blocks that it waits for, beside those of its own workers."""


def cures_left(instance: Instance, workers: Sequence[Worker]) -> dict[int, float]:
    """For each task that cures, the time that must pass in its own station.

    Each whole station before the nearest of the successors that wait for it counts as a takt.
    """
    if not instance.cure_times.any():
        return {}
    places, left = {task: worker.station for worker in workers for task in worker.tasks}, {}
    for task, later in instance.awaiting.items():
        if task in places and (onward := [places[other] - places[task] for other in later if other in places]):
            left[task] = float(instance.cure_times[task]) - max(0, min(onward) - 1) * instance.launch_interval
    return {task: time for task, time in left.items() if time > 0}


_End = tuple[int, bool]
"""A task, and whether its machine's and its cure's end is meant, or that of the workers' part."""
_CUTS = Shelf[dict[frozenset[int], list[Block]]](2_000)
"""By the crew, and the tasks that a unit needs."""


class _Links(NamedTuple):
    """A task's ends, as bits."""

    own: int
    before: int
    """Those of its predecessors that it waits for."""
    foreign: int
    """All but those of its own workers' parts, which it follows anyway."""


class Cutter:
    """For one station's workers. `machines` has the tasks that have one, in the order of their `Use`."""

    def __init__(self, instance: Instance, workers: Sequence[Worker], cures: Mapping[int, float]) -> None:
        self._instance, self._workers = instance, workers
        self.doers = all_doers(workers)
        self.cures = {task: time for task, time in cures.items() if task in self.doers}
        self.machines = [task for task in self.doers if task in instance.awaiting and instance.machine_times[task]]
        self._lingering = {*self.cures, *(task for task in self.machines if not instance.tasks[task].swaps_units)}
        self._alone = {*self.cures, *self.machines, *(task for task, own in self.doers.items() if len(own) > 1)}
        """The tasks that are a block of their own."""
        crew = *(worker.tasks for worker in workers), *self.cures.items()
        self._cuts = _CUTS.find(instance.at_standard_pace.work_key, crew, dict)
        self._by_work: dict[bytes, list[Block]] = {}
        """Many of a sample's units are alike at one station."""

    @cached_property
    def before(self) -> dict[int, list[int]]:
        return {task: [one for one in self._instance.predecessors[task] if one in self.doers] for task in self.doers}

    @cached_property
    def _by_model(self) -> Floats:
        """Models × the times and the variances × the crew's tasks."""
        return np.stack([own[list(self.doers)].T for own in (self._instance.times, self._instance.variances)], axis=1)

    def blocks(self, order: Sequence[int], model: int) -> list[Block]:
        """Each after all that it waits for, as the tasks are in `order`."""
        if (work := self._by_model[model].tobytes()) not in self._by_work:
            self._by_work[work] = self._timed(order, model)
        return self._by_work[work]

    def _timed(self, order: Sequence[int], model: int) -> list[Block]:
        tasks = self.doers
        times, variances = (dict(zip(tasks, own, strict=True)) for own in self._by_model[model].tolist())
        if (needed := frozenset(filter(times.__getitem__, tasks))) not in self._cuts:
            self._cuts[needed] = self._cut(order, needed)

        def timed(block: Block) -> Block:
            kind, workers, uses, run, _, _, _, after = block
            if len(run) == 1:  # Most are.
                return Block(kind, workers, uses, run, (time := times[run[0]],), time, variances[run[0]], after)
            own, variance = tuple([times[task] for task in run]), math.fsum([variances[task] for task in run])
            return Block(kind, workers, uses, run, own, math.fsum(own), variance, after)

        return [timed(block) if block.kind == "work" else block for block in self._cuts[needed]]

    def _cut(self, order: Sequence[int], needed: frozenset[int]) -> list[Block]:
        """With no times for the work, so that they serve every model that needs these tasks."""
        waits, gaps = self._waits(order, needed), self._gaps(needed)
        blocks, block_of = list[Block](), dict[_End, int]()
        for run in self._runs(waits, gaps):
            first = run[0]
            uses = tuple(Use(worker, gaps.get((worker, first), Gap())) for worker in self.doers[first])
            machine = (Use(len(self._workers) + self.machines.index(first)),) if first in self.machines else ()
            after = tuple(sorted(block_of[end] for end in waits[first]))
            block_of[run[-1], False] = block_of[first, True] = len(blocks)
            blocks.append(Block("work", self.doers[first], uses + machine, run, (), 0.0, 0.0, after))
            for kind, time in self._unattended(first):
                uses, after = () if kind == "cure" else machine, (block_of[first, True],)
                if kind != "swap":
                    block_of[first, True] = len(blocks)
                blocks.append(Block(kind, self.doers[first][:1], uses, run, (time,), time, 0.0, after))
        return blocks

    def _unattended(self, task: int) -> list[tuple[Kind, float]]:
        found: list[tuple[Kind, float]] = []
        if task in self.machines:
            kind: Kind = "swap" if self._instance.tasks[task].swaps_units else "machine"
            found.append((kind, float(self._instance.machine_times[task])))
        return [*found, ("cure", self.cures[task])] if task in self.cures else found

    @cached_property
    def _ends(self) -> list[_End]:
        """Each stands for a bit of a number, since sets of them are slow where today's order links every pair."""
        return [(task, is_whole) for task in self.doers for is_whole in (False, True)]

    @cached_property
    def _links(self) -> dict[int, _Links]:
        bits = {end: 1 << at for at, end in enumerate(self._ends)}
        overlapped, every = self._instance.overlapped, sum(bits.values())
        by_worker = [sum(bits[task, False] for task in worker.tasks) for worker in self._workers]
        return {
            task: _Links(
                bits[task, False] | bits[task, True],
                sum({bits[one, one in self._lingering and (one, task) not in overlapped] for one in self.before[task]}),
                every & ~reduce(operator.or_, (by_worker[worker] for worker in own)),
            )
            for task, own in self.doers.items()
        }

    def _waits(self, order: Sequence[int], needed: frozenset[int]) -> dict[int, list[_End]]:
        """For each task that the unit needs. One that it does not need passes on what it would wait for."""
        links, passed_on, waits = self._links, dict[int, int](), dict[int, list[_End]]()
        present = sum(links[task].own for task in needed)
        for task in order:
            earlier = links[task].before & present
            for before in passed_on.keys() & self.before[task]:
                earlier |= passed_on[before]
            if task not in needed:
                passed_on[task] = earlier
                continue
            waits[task], earlier = [], earlier & links[task].foreign
            while earlier:
                waits[task].append(self._ends[at := earlier.bit_length() - 1])
                earlier ^= 1 << at
        return waits

    def _gaps(self, needed: frozenset[int]) -> dict[tuple[int, int], Gap]:
        """By the worker and the task, where there is any."""
        found: dict[tuple[int, int], Gap] = {}
        for index, worker in enumerate(self._workers if self._instance.gaps else ()):
            own = [task for task in worker.tasks if task in needed]
            gaps = zip(own, gaps_before(self._instance.gaps, own), strict=True)
            found |= {(index, task): gap for task, gap in gaps if any(gap)}
        return found

    def _runs(self, waits: dict[int, list[_End]], gaps: dict[tuple[int, int], Gap]) -> list[tuple[int, ...]]:
        closing = self._alone | {task for ends in waits.values() for task, _ in ends}
        runs, latest = list[list[int]](), dict[int, list[int]]()
        for task, ends in waits.items():
            run = latest.get(worker := self.doers[task][0])
            if ends or not run or run[-1] in closing or task in self._alone or (worker, task) in gaps:
                runs.append(run := [])
                latest |= dict.fromkeys(self.doers[task], run)
            run.append(task)
        return list(map(tuple, runs))
