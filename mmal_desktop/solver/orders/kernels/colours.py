"""What a move does to the colour changes and to the batches."""

from mmal_desktop.kernels.jit import inline
from mmal_desktop.solver.orders.kernels.records import NO_COLOUR, Move, Track, Wholes, piece, undone


@inline
def _differ(one: int, other: int) -> int:
    return int((one != other) & (one != NO_COLOUR) & (other != NO_COLOUR))


@inline
def _changes(paint: Wholes, move: Move) -> int:
    total = _differ(paint[move.begin - 1], paint[move.begin + move.first_from])
    last = paint[move.second - 1 + move.first_from]
    if move.second < move.end:
        total += _differ(last, paint[move.second + move.second_from])
        last = paint[move.third - 1 + move.second_from]
        if move.third < move.end:
            total += _differ(last, paint[move.third + move.third_from])
            last = paint[move.end - 1 + move.third_from]
    return total + _differ(last, paint[move.end])


@inline
def colour_change(track: Track, move: Move) -> int:
    return _changes(track.paint, move) - _changes(track.paint, undone(move))


@inline
def run_of(paint: Wholes, place: int, direction: int, most: int) -> int:
    """How many units of one colour there are from this place on, up to `most`."""
    length = min(1, most)
    while length < most and paint[place + direction * length] == paint[place]:
        length += 1
    return length


@inline
def batch_excess(track: Track, move: Move) -> int:
    """Of the windows that span one of the move's cuts, how many are of one colour and longer than a batch may be."""
    paint, longest = track.paint, track.longest_batch
    total, colour = 0, paint[move.begin - 1]
    run = run_of(paint, move.begin - 1, -1, min(longest, move.begin - track.start))
    for index in range(4):
        start, end, shift = piece(move, index) if index < 3 else (move.end, track.end, 0)
        if start == end:
            continue
        if paint[start + shift] == colour:
            lead = run_of(paint, start + shift, 1, min(longest, end - start))
            total += max(0, run + lead - longest)
            if lead == end - start:
                run = min(longest, run + lead)
                continue
        if index < 3:
            colour, run = paint[end - 1 + shift], run_of(paint, end - 1 + shift, -1, min(longest, end - start))
    return total
