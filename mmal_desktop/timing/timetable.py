"""When each task of a station is done on one unit, and who waits for whom."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from mmal_desktop.common.noise import NOISE
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.timing.schedule import Crew


class Slot(NamedTuple):
    """One worker's part in a task. A task for two has one for each."""

    worker: int
    """An index into the crew."""
    task: int
    start: float
    end: float
    wait: float = 0.0
    awaited: int | None = None
    """The task that ends the wait: another worker's, one with a machine or a cure, or for a partner its own."""
    gap: Gap = Gap()
    """It comes before the wait."""
    machine: float = 0.0
    cure: float = 0.0
    """These follow the end, and leave the worker free. The cure is the part that must pass in this station."""


def timetable(crew: Crew, model: int) -> list[Slot]:
    """For workers who are all free when the unit arrives. What the station's end cuts off is lined up behind it.

    The way back to the next unit's first task is `crew.returns`.
    """
    blocks, starts = crew.blocks(model), crew.work(model, crew.rest).starts
    slots, at = [], list(crew.rest)
    for block, start in zip(blocks, starts, strict=True):
        if block.kind != "work":
            continue
        ends = [(starts[other] + blocks[other].time, blocks[other].tasks[-1]) for other in block.after]
        ready, last = max(ends, key=lambda end: end[0], default=(0.0, 0))
        for worker, (_, gap) in zip(block.workers, block.uses, strict=False):
            wait, awaited, at[worker] = 0.0, None, at[worker] + sum(gap)
            if start - at[worker] > NOISE * max(crew.takt, start):
                wait, awaited, at[worker] = start - at[worker], last if ready >= start else block.tasks[0], start
            for task, time in zip(block.tasks, block.times, strict=True):
                unattended = float(crew.instance.machine_times[task]), crew.cures.get(task, 0.0)
                slots.append(Slot(worker, task, at[worker], at[worker] + time, wait, awaited, gap, *unattended))
                wait, awaited, gap, at[worker] = 0.0, None, Gap(), at[worker] + time
    return slots


def machine_margin(crew: Crew, slots: Iterable[Slot]) -> float:
    """The least time from the end of a machine's run to the station's end. It is infinite if none holds the unit."""
    holding = (slot for slot in slots if slot.machine and not crew.instance.tasks[slot.task].swaps_units)
    margin = min((crew.span - slot.end - slot.machine for slot in holding), default=math.inf)
    return margin if abs(margin) > NOISE * crew.takt else 0.0


def awaited_tasks(crew: Crew) -> dict[int, list[int]]:
    """For each task, the tasks to look out for first on some model, whether or not they hold it up.

    They are other workers', or have a machine or a cure. A task is left out if the worker has seen it, or a later one
    of the same colleague, finished already.
    """
    found = defaultdict[int, set[int]](set)
    for model in crew.instance.launched_models:
        blocks, seen = crew.blocks(model), dict[tuple[tuple[int, ...], object], int]()
        for block in (block for block in blocks if block.kind == "work"):
            for other in reversed(block.after):
                colleague = blocks[other].workers if blocks[other].kind == "work" else other
                if other > seen.get(pair := (block.workers, colleague), -1):
                    seen[pair] = other
                    found[block.tasks[0]].add(blocks[other].tasks[-1])
    return {task: sorted(others) for task, others in found.items()}
