"""Drawing a move, and making it on the track."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.kernels.jit import copy, fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below, bits
from mmal_desktop.solver.orders.kernels.colours import run_of
from mmal_desktop.solver.orders.kernels.records import Move, Track, Wholes, piece

SWAP, REVERSE, SHIFT_ONE, SHIFT_FEW, SHIFT_BATCH, EXCHANGE, EXCHANGE_BATCHES, BEST_REVERSAL, BEST_SWAP = range(9)
"""The shapes of a move. A batch here is the part of one from the move's first place to its border. The last two are
not drawn, but found by `scanning`."""
ANYWHERE, AT_BORDER, AT_FAULT = range(3)
"""Where its first place is."""
SAME_COLOUR, ALIKE, SAME_COLOUR_ALIKE, WITHIN_REACH, NEARBY, OTHER_BORDER, BESIDE_COLOUR = range(7)
"""Where its second place is. The first three are the rows of `Kin`, and the last two are at a border."""

_LONGEST_WALK = 40
"""Places through which a batch's border is looked for."""
_FEW = 8
_BATCHES_COMPARED = 4
_NEARBY = 16


class Kin(NamedTuple):
    """Rows of units that have one colour; that no higher goal but colour tells apart; and that are both."""

    group: Wholes
    """Each unit's."""
    members: Wholes
    """The units that may move, group after group."""
    first: Wholes
    size: Wholes
    """Of each group."""


@step
def regroup(track: Track, kin: Kin) -> None:
    for row in range(len(kin.group)):
        group, first, size, taken = kin.group[row], kin.first[row], kin.size[row], 0
        fill(size, 0)
        for place in range(track.first, track.stop):
            size[group[track.unit[place]]] += 1
        for own in range(len(size)):
            taken += size[own]
            first[own] = taken
        for place in range(track.first, track.stop):
            unit = track.unit[place]
            first[group[unit]] -= 1
            kin.members[row, first[group[unit]]] = unit


@inline
def _to_border(track: Track, place: int, direction: int) -> int:
    room = track.stop - place if direction > 0 else place - track.first + 1
    return place + direction * (run_of(track.paint, place, direction, min(room, _LONGEST_WALK)) - 1)


@inline
def short_batch(track: Track, first: int, stop: int, rng: Stream) -> tuple[int, int]:
    """The first place and the length of the shortest of a few batches in a row. Those are the likeliest to vanish."""
    place, start, length = _to_border(track, first + below(rng, stop - first), 1) + 1, 0, 0
    for _ in range(_BATCHES_COMPARED):
        if place < stop:
            after = _to_border(track, place, 1) + 1
            if not length or after - place < length:
                start, length = place, after - place
            place = after
    return start, length


@inline
def _around(track: Track, place: int, reach: int, rng: Stream) -> int:
    start = max(track.first, place - reach)
    return start + below(rng, min(track.stop, place + reach + 1) - start)


@inline
def _second_place(track: Track, kin: Kin, way: int, place: int, direction: int, reach: int, rng: Stream) -> int:
    if way <= SAME_COLOUR_ALIKE or way == BESIDE_COLOUR:
        row = way if way <= SAME_COLOUR_ALIKE else SAME_COLOUR
        group = kin.group[row, track.unit[place]]
        other = int(track.where[kin.members[row, kin.first[row, group] + below(rng, kin.size[row, group])]])
        return _to_border(track, other, -direction) - direction if way == BESIDE_COLOUR else other
    other = _around(track, place, _NEARBY if way == NEARBY else reach, rng)
    return _to_border(track, other, direction) if way == OTHER_BORDER else other


@inline
def _shift(cuts: int, start: int, end: int, target: int, is_reversed: bool) -> Move:
    """Takes the places from `start` to `end` to the cut `target`."""
    length, source = end - start, cuts - end if is_reversed else start
    if target < start:
        return Move(target, target + length, end, end, source - target, -length, 0, start, end)
    return Move(start, target - length, target, target, length, source - target + length, 0, end, target)


@inline
def _exchange(begin: int, left: int, right: int, end: int) -> Move:
    """Of the places from `begin` to `left` with those from `right` to `end`."""
    if left == right:
        return _shift(0, right, end, begin, False)
    second, third = begin + end - right, end - left + begin
    return Move(begin, second, third, end, right - begin, left - second, begin - third, left, right)


@inline
def _reversal(track: Track, begin: int, end: int) -> Move:
    return Move(begin, end, end, end, len(track.unit) - end - begin, 0, 0, end, end)


@inline
def anchor(track: Track, shape: int, place: int, is_at_border: bool, rng: Stream) -> int:
    """Where a scan starts from: a cut for a reversal, and a place for a swap."""
    onward = bits(rng) & 1
    place = _to_border(track, place, 2 * onward - 1) if is_at_border else place
    return place + onward if shape == BEST_REVERSAL else place


@inline
def between(track: Track, shape: int, one: int, other: int) -> Move:
    """The move from an anchor to a partner that the scan has found."""
    left, right = min(one, other), max(one, other)
    return _reversal(track, left, right) if shape == BEST_REVERSAL else _exchange(left, left + 1, right, right + 1)


@inline
def draw(track: Track, kin: Kin, shape: int, way: int, place: int, is_at_border: bool, reach: int, rng: Stream) -> Move:
    """A move from this place. One that does not fit has a piece that is empty, or lies outside the list."""
    cuts, coins = len(track.unit), bits(rng)
    direction, nothing = (coins & 2) - 1, Move(0, 0, 0, 0, 0, 0, 0, 0, 0)
    if is_at_border:
        place = _to_border(track, place, direction)
    other = _second_place(track, kin, way, place, direction, reach, rng)
    left, right, onward = min(place, other), max(place, other), coins >> 1 & 1
    if left == right:
        return nothing
    if shape == SWAP:
        return _exchange(left, left + 1, right, right + 1)
    if shape == REVERSE:
        # The two places become neighbours, and so do the two beside them.
        begin, end = left + onward, right + onward
        return _reversal(track, begin, end) if end - begin > 1 else nothing
    length = 2 + (coins >> 8 & 0xFFFF) * (_FEW - 1) // 0x10000
    if shape == EXCHANGE:
        left, right = left - onward * (length - 1), right - onward * (length - 1)
        return _exchange(left, left + length, right, right + length) if left + length <= right else nothing
    if shape == EXCHANGE_BATCHES:
        if left < track.first or right >= track.stop:
            return nothing
        far_left, far_right = _to_border(track, left, -direction), _to_border(track, right, -direction)
        inner, outer = max(left, far_left) + 1, min(right, far_right)
        return _exchange(min(left, far_left), inner, outer, max(right, far_right) + 1) if inner <= outer else nothing
    far = place if shape == SHIFT_ONE else place - direction * (length - 1)
    if shape == SHIFT_BATCH:
        far = _to_border(track, place, -direction)
    start, end, target = min(place, far), max(place, far) + 1, other + (coins >> 2 & 1)
    if way >= OTHER_BORDER:
        target = other + onward
    return nothing if start <= target <= end else _shift(cuts, start, end, target, coins & 8 > 0)


@step
def lift(track: Track, move: Move) -> bool:
    """Notes which units the move puts where. False if one would be outside its places."""
    for index in range(3):
        start, end, shift = piece(move, index)
        if shift:
            for place in range(start, end if track.has_places else start):
                unit = track.unit[place + shift]
                if not track.earliest[unit] <= place <= track.latest[unit]:
                    return False
            copy(track.fresh[start:end], track.unit[start + shift : end + shift])
            copy(track.former[start:end], track.unit[start:end])
    return True


@inline
def _mirror(values: Wholes, start: int, end: int) -> None:
    image = values[len(values) - end : len(values) - start]
    for index in range(len(image)):
        image[index] = values[np.uint64(end - 1 - index)]


@step
def put(track: Track, move: Move, units: Wholes) -> None:
    """`track.fresh` makes a move that has been lifted, and `track.former` takes it back."""
    for index in range(3):
        start, end, shift = piece(move, index)
        if shift:
            own, paint = units[start:end], track.paint[start:end]
            for offset in range(len(own)):
                unit = np.uint32(own[offset])  # Unsigned, so that numba does not look for an index from the end.
                paint[offset], track.where[unit] = track.colour[unit], start + offset
            copy(track.unit[start:end], own)
            _mirror(track.unit, start, end)
            _mirror(track.paint, start, end)
