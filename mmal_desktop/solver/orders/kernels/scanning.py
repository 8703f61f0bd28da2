"""Prices a move with every partner in a survey at once. Side by side, each costs a small part of what it does alone."""

import numpy as np

from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.orders.kernels.ratios import mark_price
from mmal_desktop.solver.orders.kernels.records import Longs, Ratios, Shorts, Track
from mmal_desktop.solver.orders.kernels.survey import (
    AHEAD,
    BEHIND,
    BLOCK,
    DEAR,
    HIGHER,
    RIM,
    SOUGHT,
    Bytes,
    Survey,
    less,
    more,
)

_EQUALS = 6
"""So many moves that gain nothing follow those that do."""
_EVEN = 64
"""The price of a move that changes nothing."""
_BARRED = 255


@inline
def _nearest(counts: Shorts, cut: int, most: int, window: int, room: Bytes) -> None:
    """For the kth unit behind the cut that has the option, how near one ahead may be, as `Survey.near` has it."""
    fill(room[:most], window - 1)
    found = 0
    for distance in range(1, window):
        if counts[cut - distance + 1] != counts[cut - distance]:
            room[found], found = distance - 1, found + 1
            if found == most:
                return


@inline
def _collect(prices: Bytes, most: int, start: int, found: Longs, count: int, room: int) -> int:
    """Adds the indexes whose price is at most `most`, from `start` on and round again, and bars them."""
    blocks = len(prices) // BLOCK
    offset = start // BLOCK * BLOCK
    for _ in range(blocks):
        offset = offset + BLOCK if offset + BLOCK < len(prices) else 0
        block, hits = prices[offset : offset + BLOCK], np.uint8(0)
        for at in range(BLOCK):
            hits = np.uint8(hits + (block[at] <= np.uint8(most)))
        for turned in range(BLOCK if hits else 0):
            at = (turned + start) % BLOCK
            if block[at] <= most:
                found[count], block[at] = offset + at, _BARRED
                count += 1
                if count == room:
                    return count
    return count


@step
def _cheapest(
    survey: Survey, length: int, ended: int, ended_higher: int, allowed: int, found: Longs, rng: Stream
) -> int:
    """Fills `found` with indexes of the prices that seem to make no higher goal worse, those that gain first."""
    prices, higher, least = survey.prices[SOUGHT, :length], survey.prices[HIGHER], np.uint8(_BARRED)
    limit, even = np.uint8(min(_EVEN + ended_higher, _BARRED - 1)), min(_EVEN + ended, _BARRED - 1)
    for at in range(len(prices)):
        price = np.uint8(prices[at] | (_BARRED if higher[at] > limit else 0))
        prices[at], least = price, min(least, price)
    start, most = below(rng, length), min(even + allowed, _BARRED - 1)
    gaining = _collect(prices, even - 1, start, found, 0, len(found) - _EQUALS) if least < even else 0
    return _collect(prices, most, start, found, gaining, gaining + _EQUALS) if least <= most else 0


@inline
def _add_joins(straight: Bytes, turned: Bytes, behind: Bytes, ahead: Bytes, left: int, right: int) -> None:
    for at in range(len(straight)):
        one, other = behind[at], ahead[at]
        straight[at] = more(more(straight[at], less(one, left)), less(other, right))
        turned[at] = more(more(turned[at], less(other, left)), less(one, right))


@inline
def _add_borders(straight: Bytes, turned: Bytes, behind: Bytes, ahead: Bytes, left: int, right: int) -> None:
    for at in range(len(straight)):
        one, other = behind[at], ahead[at]
        straight[at] = more(straight[at], int(one != np.uint8(left)) + int(other != np.uint8(right)))
        turned[at] = more(turned[at], int(other != np.uint8(left)) + int(one != np.uint8(right)))


@step
def reversals(
    survey: Survey,
    slots: int,
    track: Track,
    ratios: Ratios,
    colour_row: int,
    cut: int,
    allowed: int,
    found: Longs,
    rng: Stream,
) -> int:
    """Fills `found` with second cuts, and gives how many.

    A reversal joins what lies left of both cuts, and what lies right of both. A slot may have been turned round since
    the survey, so it is priced both ways.
    """
    prices, near, ended, ended_higher = survey.prices, survey.near, 0, 0
    for row in range(2):
        straight, turned, spanning = prices[row, :slots], prices[row, slots:], survey.spanning[row]
        for at in range(len(straight)):
            straight[at] = turned[at] = less(_EVEN, spanning[at])
    lefts, rights = survey.scratch[:RIM], survey.scratch[RIM:]
    for row in range(len(survey.rules)):
        rule, lane, sum_row = survey.rules[row, 0], survey.rules[row, 1], survey.rules[row, 2]
        most, window, here = ratios.most[rule], ratios.window[rule], 0
        _nearest(ratios.counts, rule * ratios.stride + cut, most, window, lefts)
        _nearest(ratios.counts, rule * ratios.stride + len(track.unit) - cut, most, window, rights)
        for k in range(most):
            here += max(0, window - 1 - int(lefts[k]) - int(rights[most - 1 - k]))
            if min(lefts[k], rights[k]) < window - 1:
                behind, ahead = near[lane + most - k, BEHIND, RIM:], near[lane + most - k, AHEAD, RIM:]
                _add_joins(prices[sum_row, :slots], prices[sum_row, slots:], behind, ahead, lefts[k], rights[k])
        ended, ended_higher = (ended + here, ended_higher) if sum_row == SOUGHT else (ended, ended_higher + here)
    if colour_row >= 0:
        left, right, paint = track.paint[cut - 1], track.paint[cut], survey.paint
        _add_borders(prices[colour_row, :slots], prices[colour_row, slots:], paint[RIM - 1 :], paint[RIM:], left, right)
        here = int(left != right)
        ended, ended_higher = (ended + here, ended_higher) if colour_row == SOUGHT else (ended, ended_higher + here)
    count = 0
    for index in range(_cheapest(survey, 2 * slots, ended, ended_higher, allowed, found, rng)):
        is_turned = found[index] >= slots
        slot = found[index] - slots if is_turned else found[index]
        if slot:
            one, other = track.where[survey.unit[RIM + slot - 1]], track.where[survey.unit[RIM + slot]]
            if other - one == (-1 if is_turned else 1) and abs(max(one, other) - cut) > 1:
                found[count], count = max(one, other), count + 1
    return count


@inline
def _add_trades(total: Bytes, marks: Bytes, prices: Bytes, has_mark: bool, own: int) -> None:
    """Where the partner differs, the option leaves one place and comes to the other."""
    alike, here = np.uint8(0xFF if has_mark else 0), np.uint8(own)
    for at in range(len(total)):
        there = np.uint8(np.uint8(prices[at] - here) ^ np.uint8(~alike))
        total[at] = np.uint8(total[at] + np.uint8(np.uint8(there - np.uint8(~alike)) & np.uint8(marks[at] ^ alike)))


@step
def swaps(
    survey: Survey,
    slots: int,
    track: Track,
    ratios: Ratios,
    colour_row: int,
    place: int,
    allowed: int,
    found: Longs,
    rng: Stream,
) -> int:
    """Fills `found` with second places, and gives how many. Units that no goal tells apart are not swapped."""
    prices, paint, kind = survey.prices, track.paint, 0
    fill(prices[SOUGHT, :slots], _EVEN)
    fill(prices[HIGHER, :slots], _EVEN)
    for row in range(len(survey.rules)):
        rule, sum_row = survey.rules[row, 0], survey.rules[row, 2]
        at = rule * ratios.stride + place
        has_mark = ratios.counts[at + 1] != ratios.counts[at]
        own = min(DEAR, mark_price(ratios, rule, place, has_mark))
        _add_trades(prices[sum_row, :slots], survey.marks[row, RIM:], survey.mark_price[row], has_mark, own)
        kind += survey.rules[row, 3] if has_mark else 0
    if colour_row >= 0:
        left, colour, right = np.uint8(paint[place - 1]), np.uint8(paint[place]), np.uint8(paint[place + 1])
        total, lefts, colours, rights = (
            prices[colour_row, :slots],
            survey.paint[RIM - 1 :],
            survey.paint[RIM:],
            survey.paint[RIM + 1 :],
        )
        ended = int(left != colour) + int(right != colour)
        for at in range(len(total)):
            there = (
                int(lefts[at] != colour)
                + int(rights[at] != colour)
                - int(lefts[at] != colours[at])
                - int(rights[at] != colours[at])
            )
            total[at] += there + int(colours[at] != left) + int(colours[at] != right) - ended
        kind += int(colour)
    higher, kinds = prices[HIGHER, :slots], survey.kind
    for at in range(len(higher)):
        higher[at] = _BARRED if kinds[at] == np.uint8(kind) else higher[at]
    count = 0
    for index in range(_cheapest(survey, slots, 0, 0, allowed, found, rng)):
        other = track.where[survey.unit[RIM + found[index]]]
        if other != place:
            found[count], count = other, count + 1
    return count
