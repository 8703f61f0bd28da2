"""A survey of a stretch of the list: how near each rule's option is, on both sides of every cut.

A rule that allows p units in q places is broken by any p + 1 of them in a row that fit into one window, once for each
window that they fit into. So what a new join costs follows from the p nearest units on its two sides, and `scanning`
can price a move with every partner at once.

A survey is not kept up to date. A move changes the surroundings of few units, wherever it takes the others, so the
survey knows its slots by their units and serves for many moves. All sums are bytes and may wrap. That does no harm,
since a survey only says which moves are worth an exact price.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.kernels.jit import copy, fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream, bits
from mmal_desktop.solver.orders.kernels.records import FIRST_RATIO, Longs, Ratios, Track, Wholes

Bytes = NDArray[np.uint8]

BLOCK = 64
"""Slots are priced in whole blocks, since what is left of a vectorised loop goes one by one."""
RIM = 256
"""A row has room for so many places on each side of the slots. Rules with a longer window are left out."""
DEAR = 24
"""Violations by one mark. More count as so many, so that a few such fit into a byte."""
_MOST_SURVEYED = 8
"""Units in a window. A rule that allows more is left out of the survey, which has a lane for each."""
BEHIND, AHEAD = range(2)
SOUGHT, HIGHER = range(2)
"""Prices are summed in two rows: for the goal that is sought, and for all higher ones."""


class Survey(NamedTuple):
    """A slot is a place as it was, and the cut before it. In `near`, `marks`, `paint` and `unit`, RIM values come
    before the first slot."""

    rules: Longs
    """A row for each rule that is surveyed: its index, its first lane, SOUGHT or HIGHER, and its part of a `kind`."""
    near: Bytes
    """Lanes × sides × cuts. A rule's lane k has its window less the distance to the kth unit with the option, or 0."""
    marks: Bytes
    """Rules × places: 255 where the unit has the option, else 0."""
    mark_price: Bytes
    """Rules × slots: the violations that the option adds in this place."""
    spanning: Bytes
    """For SOUGHT and HIGHER, what each cut costs now."""
    kind: Bytes
    """For each slot, a hash of its unit's options and colour."""
    paint: Bytes
    unit: Wholes
    prices: Bytes
    """Scratch: for SOUGHT and HIGHER, two values for each slot."""
    scratch: Bytes


def blank_survey(ratios: Ratios, goal: int, places: int) -> Survey:
    """For the goal with this index among the costs."""
    rules = np.flatnonzero((ratios.window < RIM) & (ratios.most <= _MOST_SURVEYED))
    lanes, own = np.cumsum([0, *ratios.most[rules] + 1]), np.searchsorted(ratios.goals, rules, side="right") - 1
    rows = np.column_stack([rules, lanes[:-1], np.where(FIRST_RATIO + own == goal, SOUGHT, HIGHER), 0 * rules])
    width = (places // BLOCK + 2) * BLOCK + 2 * RIM

    def blank(*shape: int) -> Bytes:
        return np.zeros((*shape, width), dtype=np.uint8)

    near = blank(lanes[-1], 2)
    # Before each rule's lanes is one for the place itself, at a distance of 0.
    near[lanes[:-1]] = ratios.window[rules, None, None]
    return Survey(
        *(rows.astype(np.int64), near, blank(len(rules)), blank(len(rules)), blank(2), blank(), blank()),
        *(np.zeros(width, dtype=np.int32), np.zeros((2, 2 * width), dtype=np.uint8), blank()),
    )


@inline
def less(value: int, taken: int) -> int:
    """Of two bytes, and not below 0."""
    return int(np.uint8(max(np.uint8(value), np.uint8(taken)) - np.uint8(taken)))


@inline
def more(value: int, added: int) -> int:
    """Of two bytes, and not above 255."""
    return int(np.uint8(np.uint8(value) + min(np.uint8(added), np.uint8(~value))))


@inline
def _fade(target: Bytes, own: Bytes, other: Bytes, distance: int) -> None:
    for at in range(len(target)):
        target[at] = max(own[at], np.uint8(less(other[at], distance)))


@step
def _measure(near: Bytes, nearer: Bytes, marks: Bytes, scratch: Bytes, side: int, window: int, slots: int) -> None:
    """One side of one lane, from the lane before it. Each pass doubles the distance that has been looked through."""
    start, length, away = (RIM - window if side == BEHIND else RIM), slots + window, 2 * side - 1
    own, before, beside = near[start : start + length], nearer[start + away :], marks[start + side - 1 :]
    for at in range(len(own)):
        own[at] = less(before[at], 1) & beside[at]
    distance = 1
    while distance < window - 1:
        skipped = distance if side == BEHIND else 0
        _fade(scratch[: length - distance], own[skipped:], own[distance - skipped :], distance)
        copy(own[skipped : skipped + length - distance], scratch[: length - distance])
        distance *= 2


@inline
def _add_overlaps(total: Bytes, behind: Bytes, ahead: Bytes, window: int, sign: int) -> None:
    for at in range(len(total)):
        overlap = less(behind[at], window - ahead[at])
        total[at] += overlap if sign > 0 else -overlap


@step
def _survey_rule(survey: Survey, ratios: Ratios, row: int, first: int, slots: int) -> None:
    rule, lane, sum_row = survey.rules[row, 0], survey.rules[row, 1], survey.rules[row, 2]
    most, window, near = ratios.most[rule], ratios.window[rule], survey.near
    marks, counts = (
        survey.marks[row, RIM - window : RIM + slots + window],
        ratios.counts[rule * ratios.stride + first - window :],
    )
    after = counts[1:]
    for at in range(len(marks)):
        marks[at] = np.uint8(counts[at] - after[at])
    kind, own, salt = survey.kind[:slots], survey.marks[row, RIM:], np.uint8(survey.rules[row, 3])
    for at in range(len(kind)):
        kind[at] += own[at] & salt
    for side in range(2):
        for k in range(lane, lane + most):
            _measure(near[k + 1, side], near[k, side], survey.marks[row], survey.scratch, side, window, slots + 1)
    price, spanning = survey.mark_price[row, :slots], survey.spanning[sum_row, :slots]
    fill(price, 0)
    for k in range(most + 1):
        behind = near[lane + k, BEHIND, RIM:]
        _add_overlaps(price, behind, near[lane + most - k, AHEAD, RIM + 1 :], window, 1)
        if k:
            _add_overlaps(price, behind, near[lane + most + 1 - k, AHEAD, RIM + 1 :], window, -1)
            _add_overlaps(spanning, behind, near[lane + most + 1 - k, AHEAD, RIM:], window - 1, 1)
    for at in range(len(price)):
        price[at] = min(price[at], np.uint8(DEAR))


@step
def take(survey: Survey, track: Track, ratios: Ratios, colour_row: int, first: int, slots: int, rng: Stream) -> None:
    """Of so many places from `first` on. `colour_row` is SOUGHT or HIGHER, or -1 if colours do not count."""
    copy(survey.unit[RIM - 1 : RIM + slots], track.unit[first - 1 : first + slots])
    paint, painted = survey.paint[RIM - 1 : RIM + slots + 1], track.paint[first - 1 :]
    for at in range(len(paint)):
        paint[at] = painted[at] if colour_row >= 0 else 0
    copy(survey.kind[:slots], paint[1:-1])
    fill(survey.spanning[SOUGHT], 0)
    fill(survey.spanning[HIGHER], 0)
    borders, next_paint = survey.spanning[max(0, colour_row), :slots], paint[1:]
    for at in range(len(borders)):
        borders[at] = paint[at] != next_paint[at]
    for row in range(len(survey.rules)):
        survey.rules[row, 3] = bits(rng) & 0xFF
        _survey_rule(survey, ratios, row, first, slots)
