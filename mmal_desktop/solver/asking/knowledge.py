"""What is known of each pair of tasks on a stretch of the line, and what is likely."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.asking.kernels.diagrams import REACH, draw_diagrams, new_diagram
from mmal_desktop.solver.asking.tuning import AskingTuning

_SLIGHT = 0.1
"""Keeps a chance above 0."""


class Known(NamedTuple):
    """By rank in today's order. Sets of earlier tasks are the bits of an integer."""

    tasks: Sequence[int]
    linked: Sequence[int]
    free: Sequence[int]
    skipped: Collection[int] = ()
    """The tasks that the user will not be asked about."""


class Beliefs:
    """For the ranks from `first` to `last`, numbered from 0. Tables are earlier tasks × later tasks."""

    def __init__(self, known: Known, first: int, last: int, tuning: AskingTuning, rng: Stream) -> None:
        self.tasks: Ints = np.array(known.tasks[first : last + 1])
        linked, free = (_table(own[first : last + 1], first) for own in (known.linked, known.free))
        distances = np.arange(len(self.tasks)) - np.arange(len(self.tasks))[:, None]
        self.bound: Flags = (distances > 0) & ~free
        skipped = np.isin(self.tasks, list(known.skipped))
        self.is_open: Flags = self.bound & ~linked & (distances <= REACH) & ~skipped & ~skipped[:, None]
        """The pairs that can be asked about."""

        self._drawn = np.zeros((tuning.diagrams, len(self.tasks)), dtype=np.int64)
        self._bits = (distances - 1).clip(0, REACH - 1)
        near = (distances > 0) & (distances <= REACH)
        words = (((own & near).astype(np.int64) << self._bits).sum(axis=0) for own in (linked, free))
        draw_diagrams(new_diagram(*words), tuning.prior, tuning.settling, tuning.sweeps, self._drawn, rng)
        bits = np.unpackbits(self._drawn.astype("<i8").view(np.uint8), bitorder="little")
        is_free = bits.reshape(*self._drawn.shape, -1) == 0
        has_passed = np.ones_like(is_free)
        has_passed[:, :, 1:] = is_free[:, :, :-1]
        has_passed[:, 1:, 1:] |= is_free[:, :-1, :-1]
        # One more diagram at the plain chance steadies this where few have got so far.
        chances = ((is_free & has_passed).sum(axis=0) + is_free.mean(axis=0) + _SLIGHT) / (
            has_passed.sum(axis=0) + 1 + _SLIGHT
        )
        self.risks: Floats = -np.log(chances)[np.arange(len(self.tasks)), self._bits]
        """Of turning a pair round, once one has passed the other's neighbour. So risks add up along a run."""

    def chance(self, earlier: Ints, later: Ints) -> float:
        """That all of these pairs are free."""
        return 1 - float((self._drawn[:, later] >> self._bits[earlier, later] & 1).any(axis=1).mean())


def _table(sets: Sequence[int], first: int) -> Flags:
    size = len(sets) // 8 + 1
    data = np.frombuffer(b"".join((bits >> first).to_bytes(size, "little") for bits in sets), dtype=np.uint8)
    return np.unpackbits(data.reshape(-1, size), axis=1, count=len(sets), bitorder="little").T.astype(bool)
