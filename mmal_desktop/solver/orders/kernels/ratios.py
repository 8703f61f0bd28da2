"""What a move does to the ratio rules. Only the windows that span one of its cuts can change."""

import numpy as np

from mmal_desktop.kernels.jit import copy, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.kernels.window_sums import LANES, excess_in_lanes
from mmal_desktop.solver.orders.kernels.records import Move, Ratios, Shorts, is_swap, piece

_LOOK = 512
"""Places through which a violation is looked for."""

Piece = tuple[int, int, int, int]
"""Its first place, the one after its last, how much further on in `counts` it is read, and what is added to those."""


@inline
def _excess(counts: Shorts, start: int, end: int, offset: int, windows: int) -> int:
    total = 0
    while windows > 0:
        total += excess_in_lanes(counts, start, end, offset, windows)
        start, end, windows = start + LANES, end + LANES, windows - LANES
    return total


@inline
def _spanning(counts: Shorts, most: int, window: int, left: Piece, right: Piece) -> int:
    """In the windows that start in one piece and end in another."""
    start = max(left[0], right[0] - window + 1)
    windows = min(left[1], right[1] - window + 1) - start
    return _excess(counts, start + left[2], start + window + right[2], right[3] - left[3] - most, windows)


@inline
def _joined(counts: Shorts, before: Piece, end: int, shift: int) -> Piece:
    cut = before[1]
    return cut, end, shift, counts[cut + before[2]] + before[3] - counts[cut + shift]


@inline
def _after(ratios: Ratios, rule: int, move: Move) -> int:
    counts, most, window, row = ratios.counts, ratios.most[rule], ratios.window[rule], rule * ratios.stride
    left, right = (ratios.first_cut[rule], move.begin, row, 0), (move.end, ratios.last_cut[rule], row, 0)
    one = _joined(counts, left, move.second, row + move.first_from)
    total = _spanning(counts, most, window, left, one) + _spanning(counts, most, window, one, right)
    total += _spanning(counts, most, window, left, right)
    if move.second < move.end:
        two = _joined(counts, one, move.third, row + move.second_from)
        total += _spanning(counts, most, window, left, two) + _spanning(counts, most, window, one, two)
        total += _spanning(counts, most, window, two, right)
        if move.third < move.end:
            three = _joined(counts, two, move.end, row + move.third_from)
            total += _spanning(counts, most, window, left, three) + _spanning(counts, most, window, one, three)
            total += _spanning(counts, most, window, two, three) + _spanning(counts, most, window, three, right)
    return total


@inline
def _starting(ratios: Ratios, rule: int, start: int, end: int, added: int) -> int:
    """In the windows that start in these places, if each had `added` more units with the option."""
    window, row = ratios.window[rule], rule * ratios.stride
    start = max(start, ratios.first_cut[rule])
    windows = min(end, ratios.last_cut[rule] - window + 1) - start
    return _excess(ratios.counts, row + start, row + start + window, added - ratios.most[rule], windows)


@inline
def _before(ratios: Ratios, rule: int, move: Move) -> int:
    if not ratios.excess[rule]:
        return 0
    back = ratios.window[rule] - 1
    total = _starting(ratios, rule, move.begin - back, move.begin, 0)
    total += _starting(ratios, rule, max(move.begin, move.old_second - back), move.old_second, 0)
    if move.old_second < move.end:
        total += _starting(ratios, rule, max(move.old_second, move.old_third - back), move.old_third, 0)
        total += _starting(ratios, rule, max(move.old_third, move.end - back), move.end, 0)
    return total


@inline
def _refused_by(ratios: Ratios, goal: int, turn: int) -> None:
    earlier = max(turn - 1, ratios.goals[goal])
    ratios.turn[earlier], ratios.turn[turn] = ratios.turn[turn], ratios.turn[earlier]


@inline
def ratio_change(ratios: Ratios, goal: int, move: Move, allowed: int) -> int:
    """In the goal's violations. It gives up as soon as that is sure to be more than `allowed`."""
    change = 0
    for rule in range(ratios.goals[goal], ratios.goals[goal + 1]):
        change -= _before(ratios, rule, move)
    for turn in range(ratios.goals[goal], ratios.goals[goal + 1]):
        change += _after(ratios, ratios.turn[turn], move)
        if change > allowed:
            _refused_by(ratios, goal, turn)
            break
    return change


@inline
def _gained(ratios: Ratios, rule: int, left: int, right: int) -> int:
    """1 if a swap brings the option to the left place, -1 if it takes it from there, else 0."""
    counts, row = ratios.counts, rule * ratios.stride
    has_left, has_right = counts[row + left + 1] - counts[row + left], counts[row + right + 1] - counts[row + right]
    gained: int = (has_right & 1) - (has_left & 1)  # The lowest bit is right where the counts wrap.
    return gained


@inline
def _one_side(ratios: Ratios, rule: int, left: int, right: int, is_left: bool, added: int) -> int:
    """The change in the windows that hold one of two places and not the other."""
    back = ratios.window[rule] - 1
    start = left - back if is_left else max(left + 1, right - back)
    end = min(left + 1, right - back) if is_left else right + 1
    change = _starting(ratios, rule, start, end, added)
    return change - _starting(ratios, rule, start, end, 0) if ratios.excess[rule] else change


@inline
def mark_price(ratios: Ratios, rule: int, place: int, has_mark: bool) -> int:
    """The violations that the rule's option adds in this place."""
    start, now = place - ratios.window[rule] + 1, int(has_mark)
    return _starting(ratios, rule, start, place + 1, 1 - now) - _starting(ratios, rule, start, place + 1, -now)


@inline
def swap_change(ratios: Ratios, goal: int, left: int, right: int, allowed: int) -> int:
    """As `ratio_change`, for a swap of two units, which leaves most rules alone."""
    change = 0
    for rule in range(ratios.goals[goal], ratios.goals[goal + 1]):
        if ratios.excess[rule]:
            gained = _gained(ratios, rule, left, right)
            if gained:
                change += _one_side(ratios, rule, left, right, gained < 0, -1)
    for turn in range(ratios.goals[goal], ratios.goals[goal + 1]):
        rule = ratios.turn[turn]
        gained = _gained(ratios, rule, left, right)
        if gained:
            change += _one_side(ratios, rule, left, right, gained > 0, 1)
            if change > allowed:
                _refused_by(ratios, goal, turn)
                break
    return change


@inline
def _add(target: Shorts, source: Shorts, added: int) -> None:
    for index in range(len(target)):
        target[index] = source[index] + added


@inline
def _mirror(target: Shorts, source: Shorts, total: int) -> None:
    last = len(target) - 1
    for index in range(len(target)):
        target[index] = total - source[np.uint64(last - index)]


@step
def count_again(ratios: Ratios, move: Move, cuts: int) -> None:
    """Brings the counts and the violations up to date with a move. `cuts` is the last cut of the track."""
    counts, scratch = ratios.counts, ratios.scratch
    for rule in range(len(ratios.most)):
        if is_swap(move) and not _gained(ratios, rule, move.begin, move.third):
            continue
        ratios.excess[rule] += _after(ratios, rule, move) - _before(ratios, rule, move)
        row, changed = rule * ratios.stride, 0
        own = (0, move.begin, row, 0)
        for index in range(3):
            start, end, shift = piece(move, index)
            own = _joined(counts, own, end, row + shift)
            if start < end and (shift or own[3]):
                _add(scratch[start:end], counts[own[2] + start : own[2] + end], own[3])
                changed |= 1 << index
        for index in range(3):
            if changed >> index & 1:
                start, end, _ = piece(move, index)
                copy(counts[row + start : row + end], scratch[start:end])
                _mirror(counts[row + cuts - end + 1 : row + cuts - start + 1], scratch[start:end], counts[row + cuts])


@step
def violated_stretch(ratios: Ratios, goal: int, begin: int, stop: int, rng: Stream) -> tuple[int, int]:
    """The first place and the length of a violated window, if one is found soon. Otherwise the length is 0."""
    first, rules = ratios.goals[goal], ratios.goals[goal + 1] - ratios.goals[goal]
    turn, start = below(rng, rules), begin + below(rng, stop - begin)
    for tried in range(rules):
        rule = first + (turn + tried) % rules
        if ratios.excess[rule]:
            window = ratios.window[rule]
            for _ in range(_LOOK // LANES):
                if _starting(ratios, rule, start, start + LANES, 0):
                    while not _starting(ratios, rule, start, start + 1, 0):
                        start += 1
                    return start, window
                start = start + LANES if start + LANES < stop else begin - window + 1
            break
    return 0, 0
