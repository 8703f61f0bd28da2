"""What a move does to the overflow: the line is simulated from the change until the workers are where they were.

For a worker alone, the mirror image tells more. Where a stretch that leaves the worker at `drift` is joined to one
that, run backwards, leaves him or her at `demand`, the join adds `max(0, drift + demand - room)` to the overflow.
"""

import numpy as np

from mmal_desktop.kernels.jit import copy, fill, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.orders.kernels.records import Calls, Crews, Move, Track, Wholes, Workers, piece, undone

HORIZON = 500
"""Units past a move. If the workers are not back where they were by then, the move is dropped."""
NEVER_MET = 2**62
_REMEMBERED = 10
"""A piece of up to so many units is worked through. By the end of a longer one, its start is taken to be forgotten."""
_LOOK = 256
_CAUSES = 4
"""Of the units up to one that overflows, so many are taken to be its cause."""


@inline
def _work(drift: Wholes, extra: Wholes, room: Wholes) -> int:
    """On one unit. It leaves `drift` ready for the next, and gives the overflow."""
    total = 0
    for worker in range(len(room)):
        end = np.int32(drift[worker] + extra[worker])
        drift[worker] = max(np.int32(0), min(end, room[worker]))
        total += max(np.int32(0), np.int32(end - room[worker]))  # type: ignore[assignment]
    return total


@inline
def _join(drift: Wholes, demand: Wholes, room: Wholes) -> int:
    total = 0
    for worker in range(len(room)):
        total += max(np.int32(0), np.int32(drift[worker] + demand[worker] - room[worker]))  # type: ignore[assignment]
    return total


@inline
def _at_the_cuts(track: Track, workers: Workers, move: Move) -> int:
    total, cuts, drift = 0, len(track.unit), workers.drift[move.begin]
    for index in range(3):
        start, end, shift = piece(move, index)
        if end - start > _REMEMBERED:
            total += _join(drift, workers.drift[cuts - start - shift], workers.room)
            drift = workers.drift[end + shift]
        elif start < end:
            copy(workers.carried, drift)
            drift = workers.carried
            for place in range(start + shift, end + shift):
                total += _work(drift, workers.extra[track.unit[place]], workers.room)
    return total + _join(drift, workers.drift[cuts - move.end], workers.room)


@inline
def likely_change(track: Track, workers: Workers, move: Move) -> int:
    """In the overflow of workers alone. It is exact if the workers forget the start of each long piece by its end."""
    return _at_the_cuts(track, workers, move) - _at_the_cuts(track, workers, undone(move))


@inline
def _crews_work(crews: Crews, place: int, unit: int) -> tuple[int, bool]:
    """The overflow, and whether any worker is now free for a later unit at another time."""
    total, differs = 0, False
    fill(crews.relief, 0)
    for station in range(len(crews.stations)):
        row, pattern = crews.stations[station], crews.pattern[unit, station]
        first, count, longest_return = row[0], row[1] - row[0], row[5]
        for worker in range(first, first + count):
            crews.busy[worker] = crews.free[place, worker]
        for own in range(count if longest_return else 0):
            ended, end = crews.free[place, first + count + own], crews.stances[pattern, 0, own]
            back = crews.returns[ended + crews.stances[pattern, 1, own]]
            crews.busy[first + own] = max(0, crews.busy[first + own] + back)
            differs |= end != crews.free[place + row[2], first + count + own]
            crews.free[place + row[2], first + count + own] = end
        for index in range(crews.patterns[pattern + 1] - crews.patterns[pattern]):
            block, end = crews.blocks[crews.patterns[pattern] + index], 0
            for use in range(block[2], block[3]):
                end = max(end, crews.busy[crews.uses[use, 0]] + crews.uses[use, 1])
            for awaited in range(block[4], block[5]):
                end = max(end, crews.ends[crews.awaited[awaited]])
            end += block[0]
            if end > row[4]:
                total += block[1] * (end - row[4])
                for use in range(block[2], block[2] + block[6]):
                    crews.relief[crews.uses[use, 0]] += end - row[4]
            crews.ends[index] = end = min(end, row[4]) if block[1] else end
            for use in range(block[2], block[3]):
                crews.busy[crews.uses[use, 0]] = end
        for worker in range(first, first + count):
            free = max(-longest_return, crews.busy[worker] - row[3])
            differs |= free != crews.free[place + row[2], worker]
            crews.free[place + row[2], worker] = free
    return total, differs


@inline
def _call(calls: Calls, place: int, column: int, relief: int, start: int) -> None:
    """Takes the place of the call that this worker made there before."""
    wanted = (relief - 1) // calls.takt + 1 if relief >= calls.shortest else 0
    if wanted != calls.made[place, column] and place + calls.lag[column] >= start:
        area, takt = calls.area[column], place + calls.lag[column]
        old = int(calls.load[area, takt])
        new = old + wanted - calls.made[place, column]
        calls.pairs[0] += (new * (new - 1) - old * (old - 1)) // 2
        calls.load[area, takt], calls.made[place, column] = new, wanted


@step
def _count_calls(track: Track, workers: Workers, crews: Crews, place: int) -> None:
    """Once the crews have worked on the place's unit."""
    calls, unit, alone = workers.calls, track.unit[place], len(workers.room)
    for worker in range(alone):
        past = workers.drift[place, worker] + workers.extra[unit, worker] - workers.room[worker]
        _call(calls, place, worker, max(0, past) + calls.beyond[unit, worker], track.start)
    for worker in range(len(crews.relief)):
        _call(calls, place, alone + worker, crews.relief[worker], track.start)


@step
def _simulate(track: Track, workers: Workers, crews: Crews, start: int, changed: int, end: int) -> tuple[int, int]:
    """From `start`, past the places up to `changed`, until nothing differs or `end` is reached.

    Gives the change in the overflow, and the place at which it stopped. The mirror image has no crews.
    """
    change, calm, is_mirror = 0, 0, start > track.end
    carried, place = workers.carried, start
    copy(carried, workers.drift[start])
    while place < end and (place < changed or calm < crews.memory):
        overflow, stored, differs = (
            _work(carried, workers.extra[track.unit[place]], workers.room),
            workers.drift[place + 1],
            False,
        )
        for worker in range(len(carried)):
            differs |= carried[worker] != stored[worker]
            stored[worker] = carried[worker]
        if not is_mirror:
            more, crews_differ = _crews_work(crews, place, track.unit[place])
            change += overflow + more - workers.overflow[place]
            workers.overflow[place], differs = overflow + more, differs | crews_differ
            if len(workers.calls.lag):
                _count_calls(track, workers, crews, place)
        place, calm = place + 1, 0 if differs else calm + 1
    return change, place


@step
def follow(track: Track, workers: Workers, crews: Crews, move: Move, reached: int) -> tuple[int, int]:
    """After a move: the change in the overflow or NEVER_MET, and how far the simulation went.

    After a move is taken back, `reached` is how far it went before. Otherwise it is 0.
    """
    change, start, end = 0, move.begin, max(reached, min(track.end, move.end + HORIZON))
    if move.third < move.end and not move.second_from:
        change, start = _simulate(track, workers, crews, start, move.second, move.third)
        start = max(start, move.third)
    more, stop = _simulate(track, workers, crews, start, max(reached, move.end), end)
    return NEVER_MET if stop == end < track.end else change + more, stop


@step
def follow_mirror(track: Track, workers: Workers, crews: Crews, move: Move) -> None:
    cuts, start = len(track.unit), len(track.unit) - move.end
    if move.third < move.end and not move.second_from:
        _simulate(track, workers, crews, start, cuts - move.third, cuts - move.second)
        start = cuts - move.second
    _simulate(track, workers, crews, start, cuts - move.begin, cuts - max(track.first, move.begin - HORIZON))


@kernel
def simulate_all(track: Track, workers: Workers, crews: Crews) -> None:
    """From the empty places before the first unit, in which every worker comes to rest."""
    cuts = len(track.unit)
    _simulate(track, workers, crews, 0, track.end, track.end)
    _simulate(track, workers, crews, cuts - track.end, cuts - track.first, cuts - track.first)


@step
def overflowing_stretch(track: Track, workers: Workers, rng: Stream) -> tuple[int, int]:
    """The first place and the length of a stretch that ends in overflow, if one is found soon. Otherwise length 0."""
    place = track.first + below(rng, track.stop - track.first)
    for _ in range(_LOOK):
        if workers.overflow[place]:
            return place - _CAUSES + 1, _CAUSES
        place = place + 1 if place + 1 < track.stop else track.first
    return 0, 0
