"""Level 2 of the default search: the best whole plans so far."""

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.plans.front import Front
from mmal_desktop.problem.moves import priced
from mmal_desktop.solver.engine.encoding import Encoding, without_noise
from mmal_desktop.solver.kernels.archive import KEYS, KNOWN, MOVES, PARTED, SIZE, Archive, Archives, merge, new_archive
from mmal_desktop.solver.kernels.problem import Rules

MOST_PLANS = 2000
_PLANS_A_JOB = 500
_SLACK = 400
"""The front grows so far past MOST_PLANS before it is thinned, since thinning takes a few jobs' time."""


class FrontArchive:
    """The front, and with a current line the best in the goal for each number of moves."""

    def __init__(self, encoding: Encoding, rules: Rules) -> None:
        self._encoding, noise = encoding, encoding.problem.noise
        self._shape = encoding.width, encoding.problem.units
        self._counts_moves = rules.counts_moves
        self._move_counts = (4 if encoding.instance.gaps else 2) * (2 + rules.max_moves * rules.counts_moves)
        self.baseline: Floats | None = None
        """Objective values that some plan must match for ever, once one has."""
        # For each key that `Archives` describes. Counts differ by 1 or not at all.
        front_noise = np.array([noise, noise, FIGURE_NOISE, 0.5, 0.5, 0.5, noise])
        move_noise, none = np.array([0.5, noise, 0.5, 0.5, noise, FIGURE_NOISE, 0.5]), np.empty((KEYS, 0))
        self.plans = new_archive(*self._shape, MOST_PLANS + _SLACK + _PLANS_A_JOB, front_noise, none)
        self.by_moves = new_archive(*self._shape, self._move_counts, move_noise, none)

    def for_job(self) -> Archives:
        """Empty archives for one job, which admit only what would improve these."""
        return Archives(
            new_archive(*self._shape, _PLANS_A_JOB, self.plans.noise, keys(self.plans)),
            new_archive(*self._shape, self._move_counts, self.by_moves.noise, keys(self.by_moves)),
        )

    def absorb(self, archives: Archives) -> None:
        for target, source in zip((self.plans, self.by_moves), archives, strict=True):
            if has_news(source):
                merge(target, source)
        if self.plans.state[SIZE] > MOST_PLANS + _SLACK:
            plans, rows = self.plans, self._thinned()
            plans.keys[:, : len(rows)], plans.state[SIZE] = plans.keys[:, rows], len(rows)
            plans.assignments[: len(rows)] = plans.assignments[rows]
            plans.sequences[: len(rows)] = plans.sequences[rows]

    def offer(self, values: Floats, assignments: Ints, sequences: Ints) -> None:
        """Plans that are scored already, as rows of the three objectives, the moves and the parted pairs."""
        (deviation, goal, usage, moves, parted), none = values.T, np.zeros(len(values))
        plans = np.ascontiguousarray(assignments), np.ascontiguousarray(sequences)

        def archive(like: Archive, size: int, *rows: Floats) -> Archive:
            return Archive(np.array(rows), like.noise, *plans, np.array([size, 0, 0], dtype=np.int64))

        front = archive(self.plans, len(values), deviation, goal, usage, moves, parted, none, none)
        size = len(values) if self._counts_moves else 0
        flaws = self._encoding.flaws(assignments, sequences) if size else none
        by_moves = archive(self.by_moves, size, moves, priced(goal, parted), flaws, parted, deviation, usage, none)
        self.absorb(Archives(front, by_moves))

    def _thinned(self) -> Ints:
        values = keys(self.plans)[:MOVES].T
        if len(values) <= MOST_PLANS:
            return np.arange(len(values))
        kept = [*values.argmin(axis=0), *values.argmax(axis=0)]
        if self.baseline is not None:
            kept.append((values <= self.baseline + self._encoding.noise).all(axis=1).argmax())
        return thin(values, MOST_PLANS, np.unique(kept))

    def front(self, evaluations: int) -> Front:
        rows, encoding = self._thinned(), self._encoding
        plans = keys(self.plans)[:MOVES].T[rows], self.plans.assignments[rows], self.plans.sequences[rows]
        front, count = encoding.front(*plans, evaluations=evaluations), keys(self.by_moves).shape[1]
        if not count:
            return front
        values = without_noise(self.move_values[:, :MOVES], encoding.noise)
        return front.with_curve_of(
            encoding.unpack(values, self.by_moves.assignments[:count], self.by_moves.sequences[:count])
        )

    @property
    def values(self) -> Floats:
        """Of the front's plans, as `offer` takes them."""
        return keys(self.plans)[: PARTED + 1].T

    @property
    def move_values(self) -> Floats:
        """The same of the best for each number of moves."""
        moves, goal, _, parted, deviation, usage, _ = keys(self.by_moves)
        return np.column_stack([deviation, priced(goal, -parted), usage, moves, parted])


def keys(archive: Archive) -> Floats:
    return archive.keys[:, : archive.state[SIZE]]


def has_news(archive: Archive) -> bool:
    """Whether a job found a plan that the front did not beat when the job began."""
    return bool(archive.state[SIZE] > archive.state[KNOWN])


def thin(values: Floats, most: int, kept: Ints) -> Ints:
    """`most` rows: those in `kept`, then one from each cell of ever finer grids."""
    scaled = (values - values.min(axis=0)) / np.maximum(np.ptp(values, axis=0), 1e-300)
    best_first = np.argsort(scaled.sum(axis=1), kind="stable")
    order = np.concatenate([kept, best_first[~np.isin(best_first, kept)]])
    chosen = np.arange(len(order)) < len(kept)
    for depth in range(1, 21):
        cells = (scaled[order] * (2**depth - 1e-6)).astype(np.int64) @ np.array([1 << 40, 1 << 20, 1])
        firsts = np.unique(cells, return_index=True)[1]
        fresh = firsts[~np.isin(cells[firsts], cells[chosen])]
        room = most - int(chosen.sum())
        chosen[fresh if len(fresh) <= room else fresh[np.linspace(0, len(fresh) - 1, room).astype(int)]] = True
        if len(fresh) >= room:
            break
    return np.sort(order[chosen])
