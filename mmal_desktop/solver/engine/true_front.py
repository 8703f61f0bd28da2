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
"""At least the best in each objective."""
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
        front = Front.of(self._encoding.instance, plans)
        values = np.column_stack([front.objectives * self._encoding.scale, front.moves, front.parted])
        self._starts.append((values, assignments, sequences))

    def seconds(self, limit: float) -> float:
        """What is set aside for the last front's plans by moves, in a search of this length."""
        plans = keys(self._estimated.by_moves).shape[1]
        return min(_CURVE_SHARE * limit, 1e-9 * _FOR_LOW_RELIEF * self._encoding.relief_effort * plans)

    def front(self, evaluations: int, effort: float) -> Front:
        """`effort` is that of the whole search for its last front, and 0 before."""
        if self._shown is None or self._reproducible:
            self._shown = FrontArchive(self._encoding, self._rules)
            for start in self._starts:
                self._shown.offer(*start)
        estimated, values, allowed = self._estimated, self._estimated.values, max(_LIVE_EFFORT, _LAST_SHARE * effort)
        count = min(max(int(allowed / self._encoding.relief_effort), _FEWEST), _MOST)
        self._show(
            estimated.plans, values, self._sample(values[:, :MOVES], self._unseen(estimated.plans), count), allowed
        )
        if len(unseen := self._unseen(estimated.by_moves)):
            rows = self._curve.telling_first()
            allowed = max(_LIVE_EFFORT, 1e9 * self.seconds(effort / 1e9 / (1 - _CURVE_SHARE)))
            self._show(estimated.by_moves, estimated.move_values, rows[np.isin(rows, unseen)], allowed)
        return self._shown.front(evaluations)

    def _unseen(self, archive: Archive) -> Ints:
        rows = range(keys(archive).shape[1])
        return np.array([row for row in rows if self._reproducible or _key(archive, row) not in self._relief], int)

    def _sample(self, values: Floats, rows: Ints, count: int) -> Ints:
        """The best in each objective. Then up to half from those that could be recommended, the rest from all.

        They come in that order.
        """
        if len(rows) <= _FEWEST:
            return rows
        values, count = values[rows], min(count, len(rows))
        chosen = np.unique([*values.argmin(axis=0), *np.argsort(values[:, GOAL])[: count // 8]])
        close = np.union1d(np.flatnonzero(values[:, GOAL] <= (1 + 2 * MARGIN) * values[:, GOAL].min()), chosen)
        if len(close) > len(chosen) < count // 2:
            chosen = close[thin(values[close], count // 2, np.searchsorted(close, chosen))]
        sample = thin(values, count, chosen)
        return rows[sample[np.lexsort((~np.isin(sample, chosen), ~np.isin(sample, values.argmin(axis=0))))]]

    def _show(self, archive: Archive, values: Floats, rows: Ints, allowed: float) -> None:
        """The first of these rows, for as long as the effort lasts. Unless it is counted, that is by the clock."""
        assert self._shown is not None
        encoding, deadline = self._encoding, time.perf_counter() + allowed / 1e9
        count = max(int(allowed / encoding.relief_effort), _FEWEST)
        rows, at_once = rows[:count] if self._reproducible else rows, max(_FEWEST, count // _LOOKS_AT_THE_CLOCK)
        for first in range(0, len(rows), at_once):
            own = rows[first : first + at_once]
            new = np.array([row for row in own if _key(archive, row) not in self._relief], int)
            relief = encoding.relief(archive.assignments[new], archive.sequences[new])
            self._relief.update(zip((_key(archive, row) for row in new), relief, strict=True))
            true = values[own]
            true[:, GOAL] = [self._relief[_key(archive, row)] * encoding.problem.units for row in own]
            self._shown.offer(true, archive.assignments[own], archive.sequences[own])
            if not self._reproducible and time.perf_counter() > deadline:
                break


def _key(archive: Archive, row: int) -> bytes:
    return bytes(archive.assignments[row]) + bytes(archive.sequences[row])
