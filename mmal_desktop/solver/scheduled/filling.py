"""Fills a line with crews station by station, so that nothing overflows: a beam search over partial plans.

Where all stations are alike it fills from either end. A schedule that is run backwards in time is a schedule for the
reversed precedences and launch order, and overflows no more.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.kernels.random_numbers import Stream, stream
from mmal_desktop.solver.engine.dealing import row_of
from mmal_desktop.solver.kernels.scarcity import tool_shares
from mmal_desktop.solver.scheduled.encoding import CrewEncoding, lists, seats_in
from mmal_desktop.solver.scheduled.kernels.filling import Guide, fill_station, new_bench
from mmal_desktop.solver.scheduled.kernels.problem import RANK, SEAT, STATION, CrewProblem
from mmal_desktop.solver.scheduled.needs import Needs, in_line_order
from mmal_desktop.solver.scheduled.tuning import BeamTuning


class Size(NamedTuple):
    workers: int
    stations: int


@dataclass(frozen=True, eq=False)
class Filled:
    size: Size
    rows: Ints
    sequence: Ints
    copies: Ints
    """For each of its stations."""


class _Beam(NamedTuple):
    rows: Ints
    """Partial plans × a layout's rows × tasks."""
    workers: Ints
    copies: Ints
    """Partial plans × the stations so far."""

    def take(self, kept: Ints | Flags) -> "_Beam":
        return _Beam(self.rows[kept], self.workers[kept], self.copies[kept])


class _Benches(threading.local):
    def __init__(self, problem: CrewProblem) -> None:
        self.own = new_bench(problem)


class End:
    """The line as it is seen from its start or from its end. `copies` has, for each task, the most that a station may
    be given for its sake; a station that has copies already keeps them."""

    def __init__(self, encoding: CrewEncoding, copies: Ints, *, is_reversed: bool) -> None:
        problem = encoding.crews._replace(repeating=True, varies=False)
        self.problem = problem = _reversed(problem) if is_reversed else problem
        self._instance = encoding.instance
        self._is_reversed, self._copies, self._benches = is_reversed, copies, _Benches(problem)
        self.needs = Needs(problem, int(max(copies.max(), problem.copies.max())))
        self._latest = encoding.rules.latest[encoding.packed_task]
        tasks, groups = len(problem.work), problem.groups
        self._sizes = problem.work * (1 + problem.further.is_for_two) / problem.units / problem.takt
        follows, members = np.eye(tasks, dtype=bool), lists(tasks, zip(groups.tolist(), range(tasks), strict=True))
        gates = set[tuple[int, int]]()
        for task in reversed(in_line_order(problem)):
            for later in row_of(*problem.after, task).tolist():
                follows[task] |= follows[later]
                mates = [later] if groups[later] == groups[task] else row_of(*members, groups[later]).tolist()
                gates.update((task, mate) for mate in mates)
        self._gates, self._group_sizes = lists(tasks, gates), np.bincount(groups, minlength=tasks).astype(np.int64)
        self._heads = np.array([self._sizes[earlier].sum() for earlier in follows.T])
        seats = np.bitwise_or.reduce(problem.allowed, axis=1)
        tails = np.array([self._sizes[later].sum() for later in follows])
        traits = tails, self.needs.chains, self._sizes, (seats != (1 << problem.seats) - 1).astype(float)
        self._traits = np.array([trait / (trait.max() or 1) for trait in traits])
        """What makes a task hard to place later, each from 0 to 1."""
        self._users = problem.scarcity.amounts[problem.scarcity.limits :] > 0
        self._tool_shares = tool_shares(problem.scarcity)
        self._keys = np.random.default_rng(0).random(tasks)

    def attempt(
        self,
        most: Size,
        sequence: Ints,
        width: int,
        tuning: BeamTuning,
        random: Random,
        stop: Ints,
        *,
        is_whole: bool,
        is_late: Callable[[], bool] = lambda: False,
    ) -> list[Filled]:
        """Plans within that size, each with fewer workers and more stations than the last. With `is_whole`, the
        stations that a plan leaves empty have their workers too. Once it `is_late`, it hurries to the line's end."""
        problem, rng = self.problem, stream(random.getrandbits(63))
        order = sequence[::-1].copy() if self._is_reversed else sequence
        bias = np.array([tuning.bias.draw(random) * (random.random() < 0.7) for _ in self._traits]) @ self._traits
        worth = self._sizes * (1 + bias) + 1e-6
        urgency = np.array([random.random() ** 2 for _ in self._traits]) @ self._traits
        tool_price, scarcity = 0.0, problem.scarcity
        if len(scarcity.amounts):
            tool_price = tuning.tool_price.draw(random)
            worth += random.random() * scarcity.amounts[: scarcity.limits].sum(axis=0) + tool_price * self._tool_shares
            urgency += self._tool_shares > 0
        tries, loads = (round(span.draw(random)) for span in (tuning.tries, tuning.loads))
        # What an empty seat costs, as a share of a worker's time.
        seat_price = random.random() * (most.stations < len(problem.spans) or random.random() < 0.5)
        curing = self._curing(random)
        due = problem.least * problem.copies
        beam = _Beam(np.full((1, 3, len(worth)), -1, dtype=np.int32), np.zeros(1, np.int64), np.zeros((1, 0), np.int16))
        found: list[Filled] = []
        for station in range(min(most.stations, len(problem.spans))):
            if is_late():
                tries, loads, width = tuning.hurried_tries, 1, 1
            is_due = (self._latest <= station) & (station + 1 < len(problem.spans))
            children = []
            for copies, is_long in self._ways_to_copy(beam, station):
                for size in range(problem.least[station], problem.most[station] + 1):
                    first = is_due + (is_long * 1.0)
                    guide = Guide(
                        *(station, copies, size, urgency + first, worth + first * copies * size),
                        *(self._gates, self._group_sizes, tries, *curing),
                    )
                    own = self._filled(beam, guide, loads, order, rng, stop)
                    children.append(
                        own.take(((own.rows[:, STATION] == station) & is_long).any(axis=1) | ~is_long.any())
                    )
            beam = _Beam(*map(np.concatenate, zip(*children, strict=True)))
            left = beam.rows[:, STATION] < 0
            workers, stations = self.needs.of(left)
            workers = beam.workers + np.maximum(workers, due[station + 1 :].sum() * is_whole)
            fits = (workers <= most.workers) & (station + stations < most.stations) & ~(left & is_due).any(axis=1)
            held = self._tools_held(beam)
            fits &= (held + (left @ self._users.T) <= scarcity.stations[scarcity.limits :]).all(axis=1)
            if len(done := np.flatnonzero(fits & ~left.any(axis=1))):
                best = int(done[workers[done].argmin()])
                found.append(self._finished(beam, best, Size(int(workers[best]), station + 1), sequence))
                most = most._replace(workers=found[-1].size.workers - 1)
            kept = np.flatnonzero(fits & (workers <= most.workers))
            if not len(kept) or stop[0]:
                break
            lost = beam.workers[kept] * (1 - seat_price) + left[kept] @ worth + tool_price * held[kept].sum(axis=1)
            beam = beam.take(kept[self._best(lost, beam.workers[kept], left[kept], width, tuning.counts)])
        return found

    def _curing(self, random: Random) -> tuple[Ints, Floats]:
        """A guide's pauses and cures. They are drawn from what leaves each task room in its station."""
        problem, further = self.problem, self.problem.further
        pauses, cures = np.zeros(len(problem.work), dtype=np.int64), np.zeros(len(problem.work))
        for task in further.curing.tolist():
            if later := self._instance.awaiting[task]:
                cure, run = further.cure_times[task], 0.0 if further.swaps[task] else further.machine_times[task]
                room = self._copies[task] * problem.spans.max() - problem.times[:, task].max() - run
                least, most = (max(0, math.ceil(time / problem.takt - FIGURE_NOISE)) for time in (cure - room, cure))
                is_tied = problem.groups[task] in problem.groups[later]
                pauses[task] = 0 if is_tied else min(random.randint(min(least, most), most), len(problem.spans))
                cures[task] = max(0.0, cure - pauses[task] * problem.takt)
        return pauses, cures

    def _tools_held(self, beam: _Beam) -> Ints:
        """Partial plans × scarce tools: the stations that have each, with their copies."""
        held, plans = np.zeros((len(beam.rows), len(self._users)), dtype=np.int64), np.arange(len(beam.rows))[:, None]
        for tool, users in enumerate(self._users):
            has_it = np.zeros((len(beam.rows), beam.copies.shape[1] + 1), dtype=bool)
            has_it[plans, beam.rows[:, STATION, users]] = True  # Tasks that are not placed mark the last column.
            held[:, tool] = (has_it[:, :-1] * beam.copies).sum(axis=1)
        return held

    def _ways_to_copy(self, beam: _Beam, station: int) -> list[tuple[int, Flags]]:
        """Each number of copies, with the tasks of which the station must then have one."""
        own, left = int(self.problem.copies[station]), beam.rows[:, STATION] < 0
        ways = [(own, np.zeros(len(self._copies), dtype=bool))]
        if own == 1 and self._copies.max() > 1:
            reach = (~left @ self._sizes).max() + self._copies * self.problem.most[station]
            near = left.any(axis=0) & (self._heads <= reach + 1e-6) & (self.problem.allowed[:, station] > 0)
            wanted = {k for count in set(self._copies[near].tolist()) for k in (count - 1, count) if k > 1}
            ways += [(copies, self._copies >= copies) for copies in sorted(wanted)]
        return ways

    def _filled(self, beam: _Beam, guide: Guide, loads: int, sequence: Ints, rng: Stream, stop: Ints) -> _Beam:
        beam = beam.take(np.repeat(np.arange(len(beam.rows)), loads))
        fill_station(self.problem, guide, self._benches.own, beam.rows, sequence, rng, stop)
        here = beam.rows[:, STATION, self._instance.hands] == guide.station
        seats = seats_in(self._instance, beam.rows[:, SEAT])
        sizes = np.sum([(here & (seats == seat)).any(axis=1) for seat in range(self.problem.seats)], axis=0)
        workers = beam.workers + guide.copies * np.maximum(sizes, self.problem.least[guide.station])
        return _Beam(beam.rows, workers, np.pad(beam.copies, ((0, 0), (0, 1)), constant_values=guide.copies))

    def _best(self, lost: Floats, workers: Ints, left: Flags, width: int, counts: int) -> Ints:
        """The distinct partial plans that have lost least time, in equal parts for the best few numbers of workers."""
        order = np.lexsort((lost, workers))
        order = order[np.unique((left[order] * self._keys).sum(axis=1), return_index=True)[1]]
        order = order[np.argsort(lost[order], kind="stable")]
        best = list(dict.fromkeys(workers[order].tolist()))[: min(counts, width)]
        return np.concatenate([order[workers[order] == count][: -(-width // len(best))] for count in best])

    def _finished(self, beam: _Beam, row: int, size: Size, sequence: Ints) -> Filled:
        rows, copies = beam.rows[row].copy(), beam.copies[row]
        if self._is_reversed:
            rows[RANK] = np.bincount(rows[STATION])[rows[STATION]] - 1 - rows[RANK]
            rows[STATION], copies = size.stations - 1 - rows[STATION], copies[::-1]
        return Filled(size, rows.astype(np.uint16), sequence, copies)


def _reversed(problem: CrewProblem) -> CrewProblem:
    gaps = problem.further.gaps
    gaps = gaps._replace(**{name: getattr(gaps, name).T.copy() for name in ("changes", "return_changes", "walks")})
    return problem._replace(before=problem.after, after=problem.before, further=problem.further._replace(gaps=gaps))


def ends_of(encoding: CrewEncoding, copies: Ints | None = None) -> list[End]:
    """Without `copies`, no station is given any."""
    problem = encoding.crews
    copies = np.ones(len(problem.work), dtype=np.int64) if copies is None else copies
    by_station = problem.spans, problem.copies, problem.least, problem.most, problem.allowed.T
    are_alike = all((values == values[0]).all() for values in by_station)
    # A machine runs after its task, and a way back may reach past the station's end. Neither has a mirror image.
    is_reversible = not problem.further.tracks and (problem.seats == 1 or not problem.further.has_gaps)
    return [End(encoding, copies, is_reversed=way) for way in (False, True)[: 1 + (are_alike and is_reversible)]]
