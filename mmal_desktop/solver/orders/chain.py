"""One thread's search for one goal."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.orders.order_list import SequenceGoal
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.encoding import Encoding
from mmal_desktop.solver.orders.kernels.climbing import Aim, Tally, climb
from mmal_desktop.solver.orders.kernels.moves import Kin
from mmal_desktop.solver.orders.kernels.records import BATCH, COLOURS, FIRST_RATIO, OVERFLOW, Longs


def cost_indexes(encoding: Encoding, goals: Sequence[SequenceGoal]) -> list[int]:
    """Where the kernels keep the excess of the batches, and then the costs of these goals."""
    ratio_goals = [goal for goal in goals if goal in encoding.rule_sets]
    own = {"colours": COLOURS, "overflow": OVERFLOW} | {goal: at for at, goal in enumerate(ratio_goals, FIRST_RATIO)}
    return [BATCH, *(own[goal] for goal in goals)]


class Chain:
    """The last of `goals` is the one sought. With none, it is to keep the longest batch."""

    def __init__(
        self,
        encoding: Encoding,
        goals: Sequence[SequenceGoal],
        sequence: Ints,
        costs: Sequence[int],
        loose: Flags,
        rng: Stream,
    ) -> None:
        self._encoding, self._rng, self._indexes = encoding, rng, cost_indexes(encoding, goals)
        self._track = encoding.track(sequence)
        self._ratios = encoding.ratios(goals, self._track)
        self._workers, self._crews = encoding.simulated(self._track, is_needed="overflow" in goals)
        own = np.zeros(FIRST_RATIO + len(goals), dtype=np.int64)
        own[self._indexes] = costs[: len(self._indexes)]
        marks = np.append(loose, loose.sum()).astype(np.int64)
        self._tally = Tally(own, np.zeros_like(own), self._track.unit.copy(), own.copy(), marks)

    def climb(self, kin: Kin, aim: Aim, kinds: Longs, rounds: int, stop: Stop) -> None:
        state = self._track, self._ratios, self._workers, self._crews
        climb(*state, kin, aim, self._tally, kinds, rounds, self._rng, stop.flag)

    @property
    def costs(self) -> tuple[int, ...]:
        """As they are ranked."""
        return tuple(self._tally.costs[self._indexes].tolist())

    @property
    def best_costs(self) -> tuple[int, ...]:
        return min(self.costs, tuple(self._tally.best_costs[self._indexes].tolist()))

    @property
    def best(self) -> Ints:
        return self._encoding.sequence_on(self._tally.best if self.best_costs < self.costs else self._track.unit)

    @property
    def loose(self) -> Flags:
        return self._tally.loose[:-1].astype(bool)

    def join(self, other: "Chain") -> None:
        """Goes on from where the other is."""
        for own, theirs in zip(self._state(), other._state(), strict=True):
            own[...] = theirs

    def _state(self) -> tuple[Ints, ...]:
        track, ratios, workers, tally = self._track, self._ratios, self._workers, self._tally
        places = track.unit, track.paint, track.where, tally.costs, tally.loose
        return *places, ratios.counts, ratios.excess, workers.drift, workers.overflow, self._crews.free
