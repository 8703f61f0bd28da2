"""`schedule` for a crew on a whole list of orders, unit by unit. Times are in takts of the crew."""

import math
from typing import NamedTuple

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.jit import fill, inline, kernel
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.timing.kernels.runs import RUNS, Blocks


class Pass(NamedTuple):
    """What the units leave behind. The first four are sums over the runs."""

    relief: Floats
    """Workers × units: the work that does not fit in the station."""
    cut_off: Floats
    """The same for machines and cures, which no one can hurry."""
    calls: Floats
    """Workers × units: the runs in which relief is called."""
    called: Floats
    """The relief in those."""
    load: Ints
    """Units × runs: the relief workers who are called, one for each of the line's takts of work that is begun."""
    frees: Floats
    """Units × workers and machines: when each is free for the unit, in the first run."""
    free: Floats
    """Copies × workers and machines × runs: the same for each copy's next unit."""
    ends: Floats
    over: Floats
    """Scratch: blocks × runs, and workers × runs."""


@inline
def _run_block(blocks: Blocks, model: int, block: int, free: Floats, own: Pass, unit: int, drawn: int) -> None:
    """`drawn` is where its noise starts, or -1 for standard times."""
    time, variance, span, first = blocks.fixed[block], 0.0, blocks.span, blocks.first[blocks.kinds[model]]
    for at in range(blocks.task_start[block], blocks.task_start[block + 1]):
        time += blocks.times[model, blocks.tasks[at]]
        if drawn >= 0:
            variance += blocks.variances[model, blocks.tasks[at]]
    deviation = math.sqrt(variance)
    for run in range(own.ends.shape[1]):
        end = 0.0
        for at in range(blocks.use_start[block], blocks.use_start[block + 1]):
            end = max(end, free[blocks.uses[at], run] + blocks.gaps[at])
        for at in range(blocks.after_start[block], blocks.after_start[block + 1]):
            end = max(end, own.ends[blocks.after[at], run])
        end += time + deviation * blocks.noise[1, drawn + 1 + run]
        if end > span and blocks.is_cut[block]:
            for worker in blocks.workers[block]:
                if worker >= 0 and blocks.is_work[block]:
                    own.over[worker, run] += end - span
                elif worker >= 0:
                    own.cut_off[worker, unit] += end - span
            end = span
        own.ends[block - first, run] = end
        for at in range(blocks.use_start[block], blocks.use_start[block + 1]):
            free[blocks.uses[at], run] = end


@kernel
def pass_through(blocks: Blocks, models: Ints, own: Pass, shortest: float, varies: bool, rng: Stream) -> None:
    """With at most RUNS runs. Relief of less than `shortest` is no call."""
    copies, workers, returns, pool = len(own.free), len(own.over), blocks.returns, blocks.noise.shape[1] - RUNS
    for unit in range(len(models)):
        model, free = models[unit], own.free[unit % copies]
        following = models[unit + copies] if unit + copies < len(models) else model
        for who in range(len(free)):
            own.frees[unit, who] = free[who, 0]
        for worker in range(workers):
            fill(own.over[worker], 0.0)
        for block in range(blocks.first[blocks.kinds[model]], blocks.first[blocks.kinds[model] + 1]):
            _run_block(blocks, model, block, free, own, unit, below(rng, pool) if varies else -1)
        for who in range(len(free)):
            back = returns.times[returns.ends[model, who] + returns.starts[following, who]] if who < workers else 0.0
            for run in range(free.shape[1]):
                free[who, run] = max(0.0, free[who, run] + back - 1.0)
                over = own.over[who, run] if who < workers else 0.0
                if over > NOISE:
                    own.relief[who, unit] += over
                    if over >= shortest - NOISE:
                        own.calls[who, unit] += 1
                        own.called[who, unit] += over
                        own.load[unit, run] += math.ceil(over * copies - NOISE)
