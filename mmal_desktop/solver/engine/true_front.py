"""The front that users see when the search only estimates relief: some of its plans, with their true relief.

The true figure costs a thousand times the estimate, so only the leaders and an even sample of the others get it.
"""

import time
from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import MARGIN
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.solver.engine.curve import Curve
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive, keys, thin
from mmal_desktop.solver.kernels.archive import MOVES, Archive
from mmal_desktop.solver.kernels.problem import Rules

_LIVE_EFFORT, _LAST_SHARE = 20_000_000, 0.04
"""What a live front may cost, and the last one as a share of the search so far. Effort is in about nanoseconds."""
_CURVE_SHARE = 0.15
"""The last front's plans by moves may cost this much more."""
_FEWEST, _MOST = 3, 240
"""At least the best in each objective, unless a time limit leaves no time for them."""
_FEWEST_SHARE = 0.3
"""The most of a time limit that is set aside for those."""
_LOOKS_AT_THE_CLOCK = 10
"""Plans get their true relief in about so many batches: fewer would overrun the time, and more would be slower."""
_FOR_LOW_RELIEF = 1.5
"""A simulation takes longer where relief is rare, so time is set aside for so many times the usual effort."""


class TrueFront:
    """Unless it must be `reproducible`, it keeps what earlier fronts showed, so that the front only gets better."""

    def __init__(
        self, encoding: Encoding, rules: Rules, estimated: FrontArchive, curve: Curve, *, reproducible: bool
    ) -> None:
        self._encoding, self._rules, self._estimated, self._reproducible = encoding, rules, estimated, reproducible
        self._curve = curve
        self._starts: list[tuple[Floats, Ints, Ints]] = []
        self._shown: FrontArchive | None = None
        self._relief: dict[bytes, float] = {}

    def start_with(self, plans: Sequence[Plan], assignments: Ints, sequences: Ints) -> None:
        """Plans for the search's own line, and how they are packed. No front will be worse than these."""
        front = Front.of(self._encoding.instance, plans, has_utility_work=False)
        values = np.column_stack([front.objectives * self._encoding.scale, front.moves, front.parted])
        self._starts.append((values, assignments, sequences))

    def seconds(self, limit: float) -> float:
        """What is set aside for the last front, in a search of this length."""
        return self._for_the_best(limit) + self._for_the_curve(limit)

    def _for_the_best(self, limit: float) -> float:
        return min(_FEWEST_SHARE * limit, self._seconds_for(_FEWEST))

    def _for_the_curve(self, limit: float) -> float:
        return min(_CURVE_SHARE * limit, self._seconds_for(keys(self._estimated.by_moves).shape[1]))

    def _seconds_for(self, plans: int) -> float:
        return 1e-9 * _FOR_LOW_RELIEF * self._encoding.relief_effort * plans

    def front(self, evaluations: int, effort: float) -> Front:
        """`effort` is that of the whole search for its last front, and 0 before."""
        if self._shown is None or self._reproducible:
            self._shown = FrontArchive(self._encoding, self._rules)
            for start in self._starts:
                self._shown.offer(*start)
        estimated, values, allowed = self._estimated, self._estimated.values, max(_LIVE_EFFORT, _LAST_SHARE * effort)
        count = min(max(int(allowed / self._encoding.relief_effort), _FEWEST), _MOST)
        if not self._reproducible:
            allowed = max(allowed, 1e9 * self._for_the_best(effort / 1e9 / (1 - _FEWEST_SHARE)))
        deadline = time.perf_counter() + allowed / 1e9
        rows = self._sample(values[:, :MOVES], self._unseen(estimated.plans), count)
        self._show(estimated.plans, values, rows, allowed, deadline)
        if len(unseen := self._unseen(estimated.by_moves)):
            rows = self._curve.telling_first()
            allowed = max(_LIVE_EFFORT, 1e9 * self._for_the_curve(effort / 1e9 / (1 - _CURVE_SHARE)))
            deadline = min(deadline, time.perf_counter()) + allowed / 1e9
            self._show(estimated.by_moves, estimated.move_values, rows[np.isin(rows, unseen)], allowed, deadline)
        return self._shown.front(evaluations)

    def _unseen(self, archive: Archive) -> Ints:
        rows = range(keys(archive).shape[1])
        return np.array([row for row in rows if self._reproducible or _key(archive, row) not in self._relief], int)

    def _sample(self, values: Floats, rows: Ints, count: int) -> Ints:
        """The best in each objective. Then up to half from those that could be recommended, the rest from all.

        They come in that order, and the best in the goal is the first.
        """
        if len(rows) <= _FEWEST:
            return rows[np.argsort(values[rows, GOAL], kind="stable")]
        values, count = values[rows], min(count, len(rows))
        chosen = np.unique([*values.argmin(axis=0), *np.argsort(values[:, GOAL])[: count // 8]])
        close = np.union1d(np.flatnonzero(values[:, GOAL] <= (1 + 2 * MARGIN) * values[:, GOAL].min()), chosen)
        if len(close) > len(chosen) < count // 2:
            chosen = close[thin(values[close], count // 2, np.searchsorted(close, chosen))]
        sample = thin(values, count, chosen)
        best = values.argmin(axis=0)
        return rows[sample[np.lexsort((~np.isin(sample, chosen), ~np.isin(sample, best), sample != best[GOAL]))]]

    def _show(self, archive: Archive, values: Floats, rows: Ints, allowed: float, deadline: float) -> None:
        """The first of these rows, for as long as the effort lasts. Unless it is counted, that is by the clock."""
        assert self._shown is not None
        encoding = self._encoding
        count = max(int(allowed / encoding.relief_effort), _FEWEST)
        is_slow = _FEWEST * encoding.relief_effort > _LIVE_EFFORT
        at_once = max(1 if is_slow else _FEWEST, count // _LOOKS_AT_THE_CLOCK)
        rows = rows[:count] if self._reproducible else rows
        for first in range(0, len(rows), at_once):
            began = time.perf_counter()
            own = rows[first : first + at_once]
            new = np.array([row for row in own if _key(archive, row) not in self._relief], int)
            relief = encoding.relief(archive.assignments[new], archive.sequences[new])
            self._relief.update(zip((_key(archive, row) for row in new), relief, strict=True))
            true = values[own]
            true[:, GOAL] = [self._relief[_key(archive, row)] * encoding.problem.units for row in own]
            self._shown.offer(true, archive.assignments[own], archive.sequences[own])
            now = time.perf_counter()
            if not self._reproducible and now + (now - began) / 2 > deadline:
                break


def _key(archive: Archive, row: int) -> bytes:
    return bytes(archive.assignments[row]) + bytes(archive.sequences[row])
