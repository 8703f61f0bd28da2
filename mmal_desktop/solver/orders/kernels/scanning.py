"""Prices all reversals from one cut at once. Side by side, each costs a small part of what it does alone.

A reversal between two cuts joins what lies left of both, and what lies right of both. The prices leave out long
windows, batches and places, so they only say which reversals are worth trying.
"""

import numpy as np

from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.orders.kernels.records import COLOURS, FIRST_RATIO, Longs, Ratios, Shorts, Track, Wholes

_BLOCK = 64
"""Cuts are priced in whole blocks, since what is left of a vectorised loop goes one by one."""
_LONGEST_WINDOW = 32
_TOO_NEAR = 8
"""Cuts from the first. Up to there windows span both, and the price is wrong."""
_EQUALS = 3
"""So many reversals that gain nothing follow those that do."""
_BARRED = 1000


@inline
def _add_windows(
    total: Shorts, counts: Shorts, first: int, one: int, other: int, left: int, right: int, most: int
) -> None:
    """Those that take `one` place from the first cut's side, and `other` places from each second cut's."""
    here, behind, ahead, back = counts[first:], counts[first - other :], counts[first + other :], counts[first - one :]
    none = np.int16(0)
    for at in range(len(total)):
        lefts, rights = np.int16(left - most + here[at] - behind[at]), np.int16(right - most + ahead[at] - here[at])
        total[at] += max(none, lefts) + max(none, rights) - max(none, np.int16(ahead[at] - back[at] - most))


@inline
def _add_rule(total: Shorts, ratios: Ratios, rule: int, cut: int, first: int) -> int:
    """Gives the violations at the first cut, which every reversal ends."""
    counts, row, most, window, ended = ratios.counts, rule * ratios.stride, ratios.most[rule], ratios.window[rule], 0
    for one in range(1, window if window <= _LONGEST_WINDOW else 0):
        left, right = counts[row + cut] - counts[row + cut - one], counts[row + cut + one] - counts[row + cut]
        ended += max(0, int(np.int16(counts[row + cut + window - one] - counts[row + cut - one] - most)))
        _add_windows(total, counts, row + first, one, window - one, left, right, most)
    return ended


@inline
def _add_colours(total: Shorts, paint: Wholes, cut: int, first: int) -> int:
    left, right, lefts, rights = paint[cut - 1], paint[cut], paint[first - 1 :], paint[first:]
    for at in range(len(total)):
        total[at] += int(lefts[at] != left) + int(rights[at] != right) - int(lefts[at] != rights[at])
    return int(left != right)


@inline
def _collect(prices: Shorts, most: int, first: int, start: int, found: Longs, count: int, room: int) -> int:
    """Adds the cuts whose price is at most `most`, from `start` on and round again, and bars them."""
    for turn in range(len(prices) // _BLOCK):
        offset = (start + turn) % (len(prices) // _BLOCK) * _BLOCK
        block, least = prices[offset : offset + _BLOCK], np.int16(_BARRED)
        for at in range(len(block)):
            least = min(least, block[at])
        for turned in range(_BLOCK if least <= most else 0):
            at = (turned + start) % _BLOCK
            if block[at] <= most:
                found[count], block[at] = first + offset + at, _BARRED
                count += 1
                if count == room:
                    return count
    return count


@step
def reversals(
    track: Track, ratios: Ratios, goal: int, has_colours: bool, cut: int, reach: int, found: Longs, rng: Stream
) -> int:
    """Fills `found` with second cuts that seem to make no goal worse, those that gain first. Gives how many."""
    first, last = max(track.first, cut - reach), min(track.stop, cut + reach)
    count = (last + 1 - first) // _BLOCK * _BLOCK
    first += below(rng, last + 2 - first - count)
    prices, higher, ended, ended_higher = ratios.scratch[:count], ratios.scratch[count : 2 * count], 0, 0
    fill(ratios.scratch[: 2 * count], 0)
    for own in range(len(ratios.goals) - 1):
        for rule in range(ratios.goals[own], ratios.goals[own + 1]):
            is_sought = goal == FIRST_RATIO + own
            here = _add_rule(prices if is_sought else higher, ratios, rule, cut, first)
            ended, ended_higher = (ended + here, ended_higher) if is_sought else (ended, ended_higher + here)
    if has_colours:
        here = _add_colours(prices if goal == COLOURS else higher, track.paint, cut, first)
        ended, ended_higher = (ended + here, ended_higher) if goal == COLOURS else (ended, ended_higher + here)
    limit = np.int16(ended_higher)
    for at in range(count):
        prices[at] = np.int16(_BARRED) if higher[at] > limit else prices[at]
    fill(prices[max(0, cut - _TOO_NEAR - first) : max(0, cut + _TOO_NEAR + 1 - first)], _BARRED)
    start = below(rng, _BLOCK * count)
    gaining = _collect(prices, min(ended, _BARRED) - 1, first, start, found, 0, len(found) - _EQUALS)
    return _collect(prices, min(ended, _BARRED - 1), first, start, found, gaining, gaining + _EQUALS)
