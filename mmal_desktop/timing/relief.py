"""Relief on the running line: the mean overflow per unit in the long run, when task times vary.

A worker's start position is a Markov chain: each unit adds a normal time less the takt, and the station's two ends cut
it off. Its distribution is carried along a grid, so nothing is sampled and a plan always gets the same figure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.problem.fresh_units import Work
from mmal_desktop.problem.instance import Instance
from mmal_desktop.timing.drift import settled_starts
from mmal_desktop.timing.trace import beyond_noise

SPREAD = 0.05, 0.95
"""The quantiles between which the end of a unit's work is said to spread: nine units in ten."""
SIMULATION_ACCURACY = 0.05
"""As a share of the relief, where that takes a simulation."""

_BISECTIONS = 12
"""They find a quantile to well within a pixel."""
_GRID_SIZES = np.array([8, 16, 24, 32, 48, 64, 128])
_POINTS_A_DEVIATION = 2.0
"""A station takes the smallest grid that is this fine. Stations of one size are worked out together."""
_GRID_AT_STANDARD_TIMES = 48
"""Where only the units vary, there is no deviation to go by. Finer grids take seconds and gain about 1%."""
_LONG_CYCLE = 100
"""A cycle of more units does without the two finest grids, which would take seconds for each plan."""
_SETTLED = 1e-5
"""The distribution has settled when a cycle shifts less of it than this."""
_PATIENCE = 100
"""One that has not settled after about so many units is solved for, which costs a grid's size times as much a unit."""
_UNITS_A_LOOK = 10
"""After each so many, a cycle is compared with the one before."""
_MOST_CELLS, _MOST_CELLS_A_UNIT = 300_000, 5_000
"""Bounds each array of a batch of stations, so that it stays in the processor's cache. On a longer cycle the steps from
unit to unit cost more than the cache gains, so its batches grow with it, up to ten times."""


class Loads(NamedTuple):
    """A row for each worker, of one plan or of many."""

    means: Floats
    """× models: the work on one unit."""
    rises: Floats
    heavy: Floats
    """These three are as in `Work`."""
    variances: Floats
    sequences: Ints
    """× units."""
    spans: Floats

    def take(self, rows: Ints) -> "Loads":
        return Loads(*(array[rows] for array in self))  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Running:
    """A plan in the long run, with a row for each worker."""

    overflow: Floats
    """× the cycle's units: the mean overflow."""
    calls: Floats
    """The share of units on which a relief worker is called."""

    @property
    def relief(self) -> Floats:
        """Per unit."""
        return np.asarray(self.overflow.mean(axis=1))


def loads_of(
    instance: Instance, assignments: Ints, sequences: Ints, spans: Floats, *, as_planned: bool = False
) -> Loads:
    """For plans as rows, which give each task to one of the workers with these spans: one plan after the other.

    With options they are for fresh units, unless those that are planned are asked for.
    """
    count = len(spans)
    rows = (assignments + count * np.arange(len(assignments))[:, None]).ravel()

    def summed(by_task: Floats) -> Floats:
        columns = (np.tile(column, len(assignments)) for column in by_task.T)
        return np.column_stack([np.bincount(rows, column, count * len(assignments)) for column in columns])

    work = Work(summed(instance.times), *np.zeros((2, count * len(assignments), len(instance.models))))
    variances = summed(instance.variances)
    if not as_planned and (fresh := instance.fresh_units):
        planned, ends = work.means, np.cumsum(np.bincount(rows, minlength=len(work.means)))
        tasks = np.split(np.argsort(rows, kind="stable") % len(instance.tasks), ends[:-1])
        found = [fresh.work(own.tolist(), means) for own, means in zip(tasks, planned, strict=True)]
        work = Work(*np.transpose(found, (1, 0, 2)))
        variances *= np.divide(work.means, planned, out=np.ones_like(planned), where=planned > 0)
    return Loads(*work, variances, np.repeat(sequences, count, axis=0), np.tile(spans, len(assignments)))


def loads_in_batches(
    instance: Instance, assignments: Ints, sequences: Ints, *, as_planned: bool = False
) -> Iterator[Loads]:
    """`loads_of` for the line's stations, a few plans at a time."""
    at_once = max(
        1, _MOST_CELLS // (len(instance.stations) * max(len(instance.models), sequences.shape[1]) + len(instance.tasks))
    )
    for first in range(0, len(assignments), at_once):
        plans = slice(first, first + at_once)
        yield loads_of(instance, assignments[plans], sequences[plans], instance.station_spans, as_planned=as_planned)


def relief_of(instance: Instance, assignments: Ints, sequences: Ints) -> Floats:
    """Per unit, over all stations, for plans as rows."""
    found = (
        running(loads, instance.launch_interval).relief for loads in loads_in_batches(instance, assignments, sequences)
    )
    return np.asarray(np.concatenate([[], *found]).reshape(-1, len(instance.stations)).sum(axis=1))


def running(loads: Loads, takt: float) -> Running:
    count, units = loads.sequences.shape
    result = Running(np.zeros((count, units)), np.zeros(count))
    varies = np.asarray(np.take_along_axis(loads.variances, loads.sequences, axis=1).any(axis=1))
    if len(unsure := np.flatnonzero(~varies & loads.rises.any(axis=1))):
        # A worker who keeps up even if every launch is its heavy unit needs no relief, and no chain.
        varies[unsure] = _overflow(loads.take(unsure), (loads.means + loads.rises)[unsure], takt).any(axis=1)
    rows: Ints = np.flatnonzero(~varies)
    if len(rows):
        result.overflow[rows] = _overflow(loads.take(rows), loads.means[rows], takt)
        result.calls[rows] = (result.overflow[rows] > 0).mean(axis=1)
    for batch in _batches(loads, np.flatnonzero(varies), takt):
        result.overflow[batch.rows], result.calls[batch.rows] = _by_chain(batch, loads.sequences[batch.rows], takt)
    return result


def _by_chain(batch: "_Batch", sequences: Ints, takt: float) -> tuple[Floats, Floats]:
    """The overflow and the calls. The chain is large, and is let go before the next batch makes its own."""
    chain = _chain(batch, takt)
    launches = np.take_along_axis(batch.kinds, sequences, axis=1)
    chances = _settled(chain.steps, launches)
    overflow = (chances * chain.overflow[launches]).sum(axis=2)
    counts = overflow.mean(axis=1) > FIGURE_NOISE * takt
    return overflow * counts[:, None], (chances * chain.calls[launches]).sum(axis=2).mean(axis=1) * counts


def _overflow(loads: Loads, by_model: Floats, takt: float) -> Floats:
    """Workers × units, when cycles repeat with this work on each model."""
    work = np.take_along_axis(by_model, loads.sequences, axis=1)
    return beyond_noise(settled_starts(work, loads.spans, takt)[:, :-1] + work - loads.spans[:, None], takt)


def end_spread(loads: Loads, worker: int, takt: float) -> Floats:
    """The cycle's units × the two of SPREAD: where one worker's work ends, or would if the station did not."""
    own = loads.take(np.array([worker]))
    [batch], sequence = _batches(own, np.arange(1), takt), own.sequences[0]
    chain = _chain(batch, takt)
    chances = _settled(chain.steps, batch.kinds[:, sequence])[0]
    ends, variances = chain.positions + own.means[0, sequence, None], own.variances[0, sequence, None]
    reach = 5 * np.sqrt(variances)
    low, high = (np.repeat(edge, len(SPREAD), axis=1) for edge in (ends[:, :1] - reach, ends[:, -1:] + reach))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_below = 1 - np.einsum("us,usq->uq", chances, beyond(ends, variances, middle[:, None])[1]) < SPREAD
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return np.asarray(np.maximum(0, (low + high) / 2))


def relief_in_random_order(loads: Loads, shares: Floats, takt: float) -> Floats:
    """Each worker's relief per unit, if each launch is drawn afresh with these shares of the models."""
    found = np.zeros(len(loads.spans))
    for batch in _batches(loads, np.arange(len(found)), takt):
        chain = _chain(batch, takt)
        steps = np.array([_mixed(chain.steps, kinds, shares) for kinds in batch.kinds])
        chances = _settled(steps, np.arange(len(steps))[:, None])[:, 0]
        found[batch.rows] = np.einsum("ri,m,rmi->r", chances, shares, chain.overflow[batch.kinds])
    return np.where(found > FIGURE_NOISE * takt, found, 0.0)


def _mixed(steps: Floats, kinds: Ints, shares: Floats) -> Floats:
    """One worker's step on a unit that is drawn with these shares of the models."""
    own, places = np.unique(kinds, return_inverse=True)
    return np.asarray(np.einsum("k,kij->ij", np.bincount(places, shares), steps[own]))


class _Batch(NamedTuple):
    """Workers whose chains are worked out together."""

    rows: Ints
    size: int
    """Of their grid. It is 1 where a worker has no room to drift."""
    kinds: Ints
    """Workers × models. Those with the same work in as long a station are of one kind, as most of a sample's are."""
    by_kind: Floats
    """The fields of `Work`, the variance and the span × kinds."""


def _batches(loads: Loads, rows: Ints, takt: float) -> Iterator[_Batch]:
    means, variances = (
        np.take_along_axis(by[rows], loads.sequences[rows], axis=1) for by in (loads.means, loads.variances)
    )
    room, units = loads.spans[rows] - takt, loads.sequences.shape[1]
    grids = _GRID_SIZES if units <= _LONG_CYCLE else _GRID_SIZES[:-2]
    most = min(max(_MOST_CELLS, _MOST_CELLS_A_UNIT * units), 10 * _MOST_CELLS)
    kinds, by_kind = _kinds(loads.take(rows))
    distinct = 1 + np.count_nonzero(np.diff(np.sort(kinds)), axis=1)
    # A unit that is light enough takes the worker back to 0 from anywhere, whatever the grid.
    telling = np.where(means > takt - room[:, None], variances, variances.max(axis=1, keepdims=True))
    wanted = 1 + _POINTS_A_DEVIATION * room / np.maximum(np.sqrt(telling.min(axis=1)), FIGURE_NOISE * takt)
    wanted[~variances.any(axis=1) & loads.rises[rows].any(axis=1)] = _GRID_AT_STANDARD_TIMES
    sizes = np.where(room > FIGURE_NOISE * takt, grids[np.searchsorted(grids[:-1], wanted)], 1)
    for size in np.unique(sizes).tolist():
        alike = np.flatnonzero(sizes == size)
        cells = (size + 2) * np.maximum((size + 2) * distinct[alike], units).sum()
        for batch in np.array_split(alike, min(len(alike), 1 + cells // most)):
            met, own = np.unique(kinds[batch], return_inverse=True)
            yield _Batch(rows[batch], size, own.reshape(len(batch), -1), by_kind[:, met])


class _Chain(NamedTuple):
    """A worker starts exactly at 0, near one of the grid's points, or exactly as far along as is possible."""

    positions: Floats
    """Workers × those states."""
    steps: Floats
    """Kinds × states × states: the chance of the next unit's state."""
    overflow: Floats
    """Kinds × states."""
    calls: Floats


def _chain(batch: _Batch, takt: float) -> _Chain:
    _, size, kinds, (*by_kind, variances, spans) = batch
    work = Work(*by_kind)
    if size == 1:
        overflow, calls = _work_beyond(work, variances, spans[:, None])
        return _Chain(np.zeros((len(kinds), 1)), np.ones((len(spans), 1, 1)), overflow, calls)
    gap = (spans - takt)[:, None] / (size - 1)
    levels = takt + gap * np.arange(1 - size, size)
    # A position is shared between its two grid points. That keeps its mean and adds gap² / 6 to its variance, which is
    # taken off the next unit's. The two exact states have none added.
    near_and_exact = (_work_beyond(work, variances, levels, less) for less in (gap[:, 0] ** 2 / 6, 0.0))
    excess, tail = map(np.hstack, zip(*near_and_exact, strict=True))
    # From each state, the levels that lead to the grid's points are `size` neighbours among these.
    first = np.array([3 * size - 2, *range(size - 1, -1, -1), 2 * size - 1])
    past_cell, past_zero, past_end = -np.diff(excess) / gap, tail[:, first], tail[:, first + size - 1]
    steps = np.empty((len(spans), size + 2, size + 2))
    inner = _without_noise(-np.diff(past_cell))
    for state, level in enumerate(first.tolist()):  # All at once would take a second array as large as the steps.
        steps[:, state, 2:size] = inner[:, level : level + size - 2]
    at_the_ends = 1 - past_zero, past_zero - past_cell[:, first], past_cell[:, first + size - 2] - past_end, past_end
    for state, chances in zip((0, 1, size, size + 1), at_the_ends, strict=True):
        steps[:, :, state] = _without_noise(chances)
    positions = gap[kinds[:, 0]] * np.array([0, *range(size), size - 1])
    return _Chain(positions, steps, excess[:, first + size - 1], past_end)


def _kinds(loads: Loads) -> tuple[Ints, Floats]:
    """As a `_Batch` has them."""
    table = np.reshape(np.broadcast_arrays(*loads[:4], loads.spans[:, None]), (5, -1))
    order = np.lexsort(table)
    is_new, kinds = np.diff(table[:, order], prepend=-1.0).any(axis=0), np.empty_like(order)
    kinds[order] = np.cumsum(is_new) - 1
    return kinds.reshape(loads.means.shape), table[:, order[is_new]]


def _without_noise(chances: Floats) -> Floats:
    """Products of rounding noise would be slow subnormal numbers."""
    return np.where(chances < 1e-13, 0.0, chances)


def _work_beyond(
    work: Work, variances: Floats, levels: Floats, less_variance: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """As `beyond`. A heavy and a light unit share the variance as they do the work."""
    per_work = np.divide(variances, work.means, out=np.zeros_like(variances), where=work.means > 0)
    light, high, rising = work.light, work.means + work.rises, np.flatnonzero(work.rises)
    found = beyond(light, np.maximum(0, np.where(work.rises, per_work * light, variances) - less_variance), levels)
    if len(rising):
        heavy = beyond(high[rising], np.maximum(0, per_work * high - less_variance)[rising], levels[rising])
        for figure, on_heavy in zip(found, heavy, strict=True):
            figure[rising] += work.heavy[rising, None] * (on_heavy - figure[rising])
    return found


def beyond(means: Floats, variances: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """For normal times, with the levels on a further axis: the mean excess over each level, and the chance of any."""
    from scipy.special import ndtr  # Slow to import, and needed only where times vary.

    deviations, over = np.sqrt(variances)[..., None], means[..., None] - levels
    z = np.where(deviations > 0, over / np.where(deviations > 0, deviations, 1), np.where(over > 0, np.inf, -np.inf))
    z = z.clip(-30, 30)
    tail = ndtr(z)
    return over * tail + deviations * np.exp(-z * z / 2) / np.sqrt(2 * np.pi), tail


def _settled(steps: Floats, launches: Ints) -> Floats:
    """Workers × units × states: the chance of each state before each unit, in the long run. `launches` are kinds."""
    (count, units), states = launches.shape, steps.shape[-1]
    chances, now = np.zeros((count, units, states)), np.tile(np.eye(1, states), (count, 1, 1))

    def run_cycle(rows: Ints) -> Ints:
        """Returns the rows that have not settled."""
        state = now[rows]
        for first in range(0, units, _UNITS_A_LOOK):
            if first:  # Once a cycle has fallen in with the last one, the rest of it would be the same.
                differs = np.abs(state[:, 0] - chances[rows, first]).sum(axis=1) > _SETTLED
                rows, state = rows[differs], state[differs]
            if not len(rows):
                return rows
            passed = []
            for kinds in launches[rows, first : first + _UNITS_A_LOOK].T:
                passed.append(state)
                state = state @ steps[kinds]
            chances[rows, first : first + _UNITS_A_LOOK] = np.hstack(passed)
        now[rows] = state
        return np.compress(np.abs(state[:, 0] - chances[rows, 0]).sum(axis=1) > _SETTLED, rows)

    rows: Ints = np.arange(count)
    for _ in range(max(2 if units <= _LONG_CYCLE else 5, _PATIENCE // units)):
        if not len(rows := run_cycle(rows)):
            return chances
    cycle = steps[launches[rows, 0]]
    for unit in range(1, units):
        cycle = cycle @ steps[launches[rows, unit]]
    lasting = np.linalg.matrix_power(cycle, 2**16)[:, :1]
    now[rows] = lasting / lasting.sum(axis=2, keepdims=True)
    run_cycle(rows)
    return chances
