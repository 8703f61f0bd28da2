"""How orders that were held come back: spread over the rest of the list, and not all at once."""

import heapq

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.orders.order_list import Hold, OrderList

_WIDEST = 5
"""Places. Further apart than that, it is for the user's goals to say where they go."""
_DENSEST = 3
"""With fewer places than this for each of a hold's orders, keeping them apart would leave the goals no room."""


def _waiting(orders: OrderList, hold: Hold) -> Ints:
    """The places, from 0, of its orders that are not launched."""
    return np.flatnonzero(np.isin(orders.sequence, orders.waiting_for(hold)))


def spacing(orders: OrderList, hold: Hold) -> int:
    """No two of its orders should be in a window of so many places. It is about half of an even spread's."""
    count, room = len(_waiting(orders, hold)), len(orders.orders) - max(hold.place - 1, orders.launched)
    return 1 if count < 2 or room < _DENSEST * count else int(np.clip(room // count // 2, 2, _WIDEST))


def spread_out(orders: OrderList, hold: Hold) -> Ints:
    """The sequence with those that came too soon put into the widest gaps between the others."""
    sequence, places, first = orders.sequence, _waiting(orders, hold), hold.place - 1
    others, own = np.delete(sequence, places), sequence[places]
    # Positions count the other orders that come before.
    positions = places - np.arange(len(places))
    is_early = positions < first
    borders = [first, *positions[~is_early].tolist(), len(others)]
    gaps, shares = np.diff(borders).tolist(), [0] * (len(borders) - 1)
    widest = sorted((-float(gap), at) for at, gap in enumerate(gaps))
    for _ in range(int(is_early.sum())):
        at = widest[0][1]
        shares[at] += 1
        heapq.heapreplace(widest, (-gaps[at] / (shares[at] + 1), at))
    positions[is_early] = [
        border + gap * step // (share + 1)
        for border, gap, share in zip(borders, gaps, shares, strict=False)
        for step in range(1, share + 1)
    ]
    turn, least = np.argsort(positions, kind="stable"), (spacing(orders, hold) - 1) * np.arange(len(own))
    apart = np.maximum.accumulate(positions[turn] - least).clip(max=len(others) - least.max(initial=0)) + least
    return np.insert(others, apart, own[turn])
