"""`schedule` for many runs of a crew side by side, with times that vary. Times are in takts of the crew.

Only the moment at which a block starts is sampled: its overflow from there is the normal distribution's own, which
takes far fewer units to the same accuracy.
"""

import itertools
import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints, Singles
from mmal_desktop.kernels.jit import fill, inline, kernel
from mmal_desktop.kernels.packs import LANES, Pack, if_above, lanewise, larger, load, pack, smaller, store, total
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.kernels.vectors import Vector
from mmal_desktop.timing.schedule import Crew, Returns

RUNS = 4 * LANES
_POOL = 2**15
"""Chances and normal values are read from a shuffled pool of even steps, from a random place on. It fits the cache."""
_CHANCES = (np.random.default_rng(0).permutation(_POOL) + 0.5) / _POOL
_NOISE = np.array([_CHANCES, list(map(NormalDist().inv_cdf, _CHANCES.tolist()))], dtype=np.float32)
_NOISE = np.hstack([_NOISE, _NOISE[:, :RUNS]])
_OUT_OF_REACH = 5.0
"""Standard deviations. A block that ends so far before the station's end has no overflow worth working out."""
_ROUNDING = 4e-6
"""As a share of the station's length: single precision may put work that just fits so far past its end."""
_TAIL_FIT = 1.0, 0.0498673470, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.0000053830
"""Twice the normal's tail is this polynomial to the power -16, within 3e-7 (Abramowitz and Stegun, 26.2.19)."""


class Blocks(NamedTuple):
    """A crew's blocks. Models that need the same tasks are of one kind, and share them."""

    kinds: Ints
    """For each model."""
    first: Ints
    """For each kind, its first block, and after the last kind their number."""
    workers: Ints
    """Blocks × those whose overflow it is, or -1."""
    is_work: Flags
    is_cut: Flags
    fixed: Floats
    """A machine's or a cure's time. Work has that of its tasks."""
    use_start: Ints
    uses: Ints
    gaps: Floats
    """The workers and machines that each block takes up, and the time that each needs before it."""
    task_start: Ints
    tasks: Ints
    after_start: Ints
    after: Ints
    """Counted from the kind's first block."""
    times: Floats
    """Models × the crew's tasks."""
    variances: Floats
    factors: Floats
    """Models × workers × a light fresh unit's work and a heavy one's, over the sample's, and the heavy's chance."""
    returns: Returns
    span: float
    noise: Singles


class Tally(NamedTuple):
    """For a run of launches. The sums are over all runs."""

    overflow: Floats
    """Launches × workers."""
    calls: Floats
    by_run: Singles
    """The overflow of all launches and workers."""
    reach: Singles
    """Workers × runs: where the work on the last launch would end if the station did not."""
    ends: Singles
    """Scratch, for blocks × runs."""
    factors: Singles


def blocks_of(crew: Crew) -> Blocks:
    instance, tasks = crew.instance, crew.tasks
    times, variances = instance.times[tasks].T.copy(), instance.variances[tasks].T.copy()
    patterns = [row.tobytes() for row in times > 0]
    examples = {pattern: model for model, pattern in enumerate(patterns)}
    kinds, own = {pattern: kind for kind, pattern in enumerate(examples)}, {task: at for at, task in enumerate(tasks)}
    by_kind = [crew.blocks(model) for model in examples.values()]
    blocks, returns = list(itertools.chain(*by_kind)), crew.return_table
    worked = [block.tasks if block.kind == "work" else () for block in blocks]
    return Blocks(
        np.array([kinds[pattern] for pattern in patterns], dtype=np.int64),
        _starts(by_kind),
        np.array([(*block.workers, -1)[:2] for block in blocks], dtype=np.int64).reshape(-1, 2),
        np.array([block.kind == "work" for block in blocks], dtype=bool),
        np.array([block.kind != "swap" for block in blocks], dtype=bool),
        np.array([0.0 if block.kind == "work" else block.time / crew.takt for block in blocks]),
        _starts([block.uses for block in blocks]),
        np.array([use.who for block in blocks for use in block.uses], dtype=np.int64),
        np.array([sum(use.gap) / crew.takt for block in blocks for use in block.uses]),
        _starts(worked),
        np.array([own[task] for run in worked for task in run], dtype=np.int64),
        _starts([block.after for block in blocks]),
        np.array([other for block in blocks for other in block.after], dtype=np.int64),
        times / crew.takt,
        variances / crew.takt**2,
        _fresh_factors(crew),
        returns._replace(times=returns.times / crew.takt),
        crew.span / crew.takt,
        _NOISE,
    )


def _starts(lists: Sequence[Sequence[object]]) -> Ints:
    return np.array([0, *itertools.accumulate(map(len, lists))], dtype=np.int64)


def _fresh_factors(crew: Crew) -> Floats:
    factors = np.ones((len(crew.instance.models), len(crew.workers), 3))
    if fresh := crew.instance.fresh_units:
        for index, worker in enumerate(crew.workers):
            planned = crew.instance.at_standard_pace.times[list(worker.tasks)].sum(axis=0)
            work = fresh.work(worker.tasks, planned)
            planned[planned == 0] = 1.0
            factors[:, index] = np.array([work.light / planned, (work.means + work.rises) / planned, work.heavy]).T
    return factors


def new_tally(blocks: Blocks, launches: int) -> Tally:
    workers = blocks.factors.shape[1]
    by_runs = (
        np.zeros((rows, RUNS), dtype=np.float32) for rows in (1, workers, int(np.diff(blocks.first).max()) + 1, workers)
    )
    return Tally(np.zeros((launches, workers)), np.zeros((launches, workers)), *by_runs)


def _beyond_formula(past: Vector, deviation: Vector) -> tuple[Vector, Vector]:
    """For a normal value whose mean is `past` some level: its mean excess over that, and the chance of any."""
    level = (abs(past) / deviation).at_most(_OUT_OF_REACH)
    value, slope = past.lanes.of(_TAIL_FIT[-1]), past.lanes.of(0)
    for factor in reversed(_TAIL_FIT[:-1]):
        value, slope = value * level + factor, slope * level + value
    inverse = tail = past.lanes.of(1) / value
    for _ in range(4):
        tail = tail * tail
    tail = level.lanes.of(_OUT_OF_REACH).if_above(level, tail * 0.5, 0)
    excess = (tail * (slope * inverse * 16 - level) * deviation).at_least(0)
    return excess + past.at_least(0), past.if_above(0, past.lanes.of(1) - tail, tail)


_beyond = lanewise(_beyond_formula, 2)


@inline
def _overflow(usual: Pack, deviation: float, span: float) -> tuple[Pack, Pack]:
    past = usual - span
    if not total(larger(past + _OUT_OF_REACH * deviation, 0.0)):
        return pack(0.0), pack(0.0)
    if deviation > 0:
        return _beyond(past, deviation)  # type: ignore[no-any-return]
    return if_above(past, _ROUNDING * span, past, 0.0), if_above(past, _ROUNDING * span, 1.0, 0.0)


@inline
def _draw_units(blocks: Blocks, model: int, tally: Tally, rng: Stream) -> None:
    for worker in range(len(tally.factors)):
        own, drawn = blocks.factors[model, worker], below(rng, _POOL)
        for run in range(0, RUNS, LANES):
            store(tally.factors[worker], run, if_above(load(blocks.noise[0], drawn + run), own[2], own[0], own[1]))


@inline
def _run_block(blocks: Blocks, model: int, block: int, free: Singles, tally: Tally, rng: Stream) -> tuple[float, float]:
    """Returns its overflow and its calls, for one worker."""
    mean, variance, span, first = 0.0, 0.0, blocks.span, blocks.first[blocks.kinds[model]]
    for at in range(blocks.task_start[block], blocks.task_start[block + 1]):
        mean += blocks.times[model, blocks.tasks[at]]
        variance += blocks.variances[model, blocks.tasks[at]]
    deviation, drawn, overflow, calls = math.sqrt(variance), below(rng, _POOL), pack(0.0), pack(0.0)
    worker, partner = blocks.workers[block, 0], blocks.workers[block, 1]
    for run in range(0, RUNS, LANES):
        start = pack(0.0)
        for at in range(blocks.use_start[block], blocks.use_start[block + 1]):
            start = larger(start, load(free[blocks.uses[at]], run) + blocks.gaps[at])
        for at in range(blocks.after_start[block], blocks.after_start[block + 1]):
            start = larger(start, load(tally.ends[blocks.after[at]], run))
        usual = start + blocks.fixed[block] + mean * load(tally.factors[worker], run)
        end = usual + deviation * load(blocks.noise[1], drawn + run)
        if blocks.is_work[block]:
            store(tally.reach[worker], run, end)
            store(tally.reach[max(worker, partner)], run, end)
        if blocks.is_cut[block]:
            over, chance = _overflow(usual, deviation, span)
            store(tally.by_run, run, load(tally.by_run, run) + (over if partner < 0 else over + over))
            end, overflow, calls = smaller(end, span), overflow + over, calls + chance
        store(tally.ends[block - first], run, end)
        for at in range(blocks.use_start[block], blocks.use_start[block + 1]):
            store(free[blocks.uses[at]], run, end)
    return total(overflow), total(calls)


@kernel
def run_launches(blocks: Blocks, models: Ints, last: int, free: Singles, tally: Tally, rng: Stream) -> None:
    """Moves `free`, as workers and machines × runs, on by these launches, and fills in the tally.

    `last` is the model that follows them.
    """
    workers, returns = len(tally.reach), blocks.returns
    fill(tally.by_run[0], 0.0)
    for launch in range(len(models)):
        model, following = models[launch], models[launch + 1] if launch + 1 < len(models) else last
        _draw_units(blocks, model, tally, rng)
        for worker in range(workers):
            tally.overflow[launch, worker] = tally.calls[launch, worker] = 0.0
            for run in range(0, RUNS, LANES):
                store(tally.reach[worker], run, load(free[worker], run))
        for block in range(blocks.first[blocks.kinds[model]], blocks.first[blocks.kinds[model] + 1]):
            overflow, calls = _run_block(blocks, model, block, free, tally, rng)
            for worker in blocks.workers[block]:
                if worker >= 0:
                    tally.overflow[launch, worker] += overflow
                    tally.calls[launch, worker] = max(tally.calls[launch, worker], calls)
        for who in range(len(free)):
            back = returns.times[returns.ends[model, who] + returns.starts[following, who]] if who < workers else 0.0
            for run in range(0, RUNS, LANES):
                store(free[who], run, larger(load(free[who], run) + (back - 1.0), 0.0))
