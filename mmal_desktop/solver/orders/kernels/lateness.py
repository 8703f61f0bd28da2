"""What a move does to the days by which orders are late."""

from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.orders.kernels.records import Move, Track, piece

_DAY = 24 * 60
_LOOK = 256
"""Places through which a late order is looked for."""


@inline
def _days_late(track: Track, unit: int, place: int) -> int:
    late: int = track.done[place] - track.due[unit]
    return (late - 1) // _DAY + 1 if late > 0 else 0


@step
def lateness_change(track: Track, move: Move) -> int:
    change = 0
    for index in range(3):
        start, end, shift = piece(move, index)
        for place in range(start, end if shift else start):
            change += _days_late(track, track.unit[place + shift], place) - _days_late(track, track.unit[place], place)
    return change


@step
def late_stretch(track: Track, rng: Stream) -> tuple[int, int]:
    """The place of a late order and 1, if one is found soon. Otherwise the length is 0."""
    place = track.first + below(rng, track.stop - track.first)
    for _ in range(_LOOK):
        if _days_late(track, track.unit[place], place):
            return place, 1
        place = place + 1 if place + 1 < track.stop else track.first
    return 0, 0
