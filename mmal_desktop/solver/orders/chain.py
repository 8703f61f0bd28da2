"""One thread's search for one goal."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.encoding import Encoding, Goal
from mmal_desktop.solver.orders.kernels.climbing import TRIES, Aim, Tally, climb
from mmal_desktop.solver.orders.kernels.records import (
    BATCH,
    CALLS,
    COLOURS,
    FIRST_RATIO,
    LATENESS,
    OVERFLOW,
    Longs,
)
from mmal_desktop.solver.orders.kernels.survey import blank_survey

_OWN_COSTS: dict[Goal, int] = {"colours": COLOURS, "overflow": OVERFLOW, "lateness": LATENESS, "calls": CALLS}


def cost_indexes(encoding: Encoding, goals: Sequence[Goal]) -> list[int]:
    """Where the kernels keep the excess of the batches, and then the costs of these goals."""
    ratio_goals = [goal for goal in goals if goal in encoding.rule_sets]
    own = _OWN_COSTS | {goal: at for at, goal in enumerate(ratio_goals, FIRST_RATIO)}
    return [BATCH, *(own[goal] for goal in goals)]


def plain_aim(encoding: Encoding, goals: Sequence[Goal], temperature: float, reach: int) -> Aim:
    """For the last of the goals, with no bound at which to end, and with all orders free to move."""
    indexes = cost_indexes(encoding, goals)
    return Aim(indexes[-1], -1, sum(1 << index for index in indexes), temperature, reach, reach, -1, 0)


class Chain:
    """The last of `goals` is the one sought. With none, it is to keep the longest batch."""

    def __init__(
        self, encoding: Encoding, goals: Sequence[Goal], sequence: Ints, costs: Sequence[int], loose: Flags, rng: Stream
    ) -> None:
        self._encoding, self._rng, self._indexes = encoding, rng, cost_indexes(encoding, goals)
        self._track, self._kin = encoding.track(sequence), encoding.kin(goals[:-1])
        self._ratios = encoding.ratios(goals, self._track)
        self._survey = blank_survey(self._ratios, self._indexes[-1], len(sequence))
        self._workers, self._crews = encoding.simulated(self._track, goals)
        own = np.zeros(FIRST_RATIO + len(goals), dtype=np.int64)
        own[self._indexes] = costs[: len(self._indexes)]
        marks = np.append(loose, loose.sum()).astype(np.int64)
        partners, halt = np.zeros(TRIES, dtype=np.int64), np.zeros(1, dtype=np.int64)
        self._tally = Tally(own, np.zeros_like(own), self._track.unit.copy(), own.copy(), marks, partners, halt)

    def climb(
        self, aim: Aim, kinds: Longs, rounds: int, stop: Stop, part: range | None = None, halt: Longs | None = None
    ) -> None:
        """Within one of `parts`, or anywhere. `halt` is shared with those that run beside it."""
        track = self._track._replace(first=part.start, stop=part.stop) if part else self._track
        tally = self._tally._replace(halt=np.zeros(1, dtype=np.int64) if halt is None else halt)
        state = track, self._ratios, self._workers, self._crews, self._kin, self._survey
        climb(*state, aim, tally, kinds, rounds, self._rng, stop.flag)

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

    def parts(self, cuts: Sequence[float], shortest: int) -> list[range] | None:
        """The places that may change, cut at these shares of them. No window and no batch reaches from one part into
        the next, so what moves gain in each adds up. None if that would leave a part shorter than `shortest`."""
        track, parts, start = self._track, [], self._track.first
        gap = int(max(1, self._ratios.window.max(initial=0)))
        for share in cuts:
            stop = track.first + round(share * (track.end - track.first)) - gap // 2
            parts.append(range(start, stop))
            start = stop + gap
            while track.longest_batch and 0 < stop < start <= track.end and np.ptp(track.paint[stop:start]) == 0:
                start += 1
        parts.append(range(start, track.end))
        return parts if min(map(len, parts)) >= shortest else None

    @property
    def totals(self) -> tuple[Longs, Longs]:
        """What `take_over` adds to."""
        return self._tally.costs.copy(), self._ratios.excess.copy()

    def take_over(self, other: "Chain", part: range, before: tuple[Longs, Longs]) -> None:
        """What the other has made of its part, since both had these `totals`."""
        track, theirs, cuts = self._track, other._track, len(self._track.unit)
        counts, their_counts = (chain._ratios.counts.reshape(-1, chain._ratios.stride) for chain in (self, other))
        for places in (slice(part.start, part.stop), slice(cuts - part.stop, cuts - part.start)):
            track.unit[places], track.paint[places] = theirs.unit[places], theirs.paint[places]
            counts[:, places] = their_counts[:, places]
        track.where[track.unit[part.start : part.stop]] = np.arange(part.start, part.stop)
        self._tally.costs[:] += other._tally.costs - before[0]
        self._ratios.excess[:] += other._ratios.excess - before[1]

    def _state(self) -> tuple[Ints, ...]:
        track, ratios, workers, tally = self._track, self._ratios, self._workers, self._tally
        places = track.unit, track.paint, track.where, tally.costs, tally.loose
        calls = workers.calls.made, workers.calls.load, workers.calls.pairs
        return *places, ratios.counts, ratios.excess, workers.drift, workers.overflow, self._crews.free, *calls
