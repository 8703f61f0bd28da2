"""The earliest and latest places of orders: whether they can all be kept, and a sequence that keeps them."""

import bisect
import heapq
from collections import defaultdict

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.orders.batches import BatchSearch
from mmal_desktop.orders.order_list import OrderList

_PROOF_STEPS = 1000
"""To show that a place breaks the longest batch. They settle a short list, or the next places of a long one."""
_PLACES_TRIED = 20
"""If so many in a row all break it, the cause lies with other orders."""


def allowed_places(orders: OrderList) -> tuple[Ints, Ints]:
    """Each order's first and last place, from 0. One that is launched has its own, whatever it was given."""
    count = len(orders.orders)
    first = np.maximum(orders.launched, orders.earliest - 1)
    last = np.where(orders.latest > 0, np.minimum(orders.latest, count), count) - 1
    launched = orders.sequence[: orders.launched]
    first[launched] = last[launched] = np.arange(len(launched))
    return first, last


def place_faults(orders: OrderList) -> list[str]:
    first, last = allowed_places(orders)
    if ((first <= (places := np.argsort(orders.sequence))) & (places <= last)).all():
        return []
    found = [_without_a_place(index, orders) for index in np.flatnonzero(first > last).tolist()]
    end = None if found else _first_crowded(first, last)
    return found if end is None else [_crowd(orders, first, last, end)]


def _without_a_place(index: int, orders: OrderList) -> str:
    order, earliest = orders.orders[index], int(orders.earliest[index])
    if earliest > len(orders.orders):
        cause = f"it cannot be at place {earliest:,}, since the list has {counted(len(orders.orders), 'order')}"
    elif earliest > (order.latest or len(orders.orders)):
        cause = f"its earliest place, {earliest:,}, is after its latest, {order.latest:,}"
    else:
        cause = f"it must come by place {order.latest:,}, but the places up to {orders.launched:,} are launched"
    return f"{order.label}: {cause}."


def _first_crowded(first: Ints, last: Ints) -> int | None:
    """The first place by which too many must come. If taking the most urgent at each place fails, any way does."""
    released = defaultdict(list)
    for place, deadline in zip(first.tolist(), last.tolist(), strict=True):
        released[place].append(deadline)
    waiting: list[int] = []
    for place in range(len(first) + 1):
        for deadline in released[place]:
            heapq.heappush(waiting, deadline)
        if waiting and heapq.heappop(waiting) < place:
            return place - 1
    return None


def _crowd(orders: OrderList, first: Ints, last: Ints, end: int) -> str:
    """The shortest stretch up to `end` that has fewer places than orders which must be in it."""
    within = np.bincount(first[last <= end], minlength=end + 1)[::-1].cumsum()
    start = end - int(np.argmax(within > np.arange(1, end + 2)))
    crowd = [orders.orders[index] for index in np.flatnonzero((first >= start) & (last <= end))]
    names = listed(f"{order.id} ({order.row})" if order.row else order.id for order in crowd)
    if start == end:
        return f"Orders {names} cannot all be at place {end + 1:,}."
    room = f"places {start + 1:,} to {end + 1:,}, which hold {end - start + 1:,}"
    return f"{len(crowd):,} orders must be in {room}: {names}."


def furthest_place(orders: OrderList, index: int, *, is_late: bool) -> int:
    """The last or the first place, from 1, that an order can have while all keep theirs, and the longest batch."""
    first, last = allowed_places(orders)
    places, earliest = range(first[index], last[index] + 1)[:: -1 if is_late else 1], int(first[index])

    def leaves_room(place: int) -> bool:
        (first if is_late else last)[index] = place
        return _first_crowded(first, last) is None

    def may_keep_batches(place: int) -> bool:
        (first if is_late else last)[index] = place
        search = BatchSearch(orders, first, last)
        search.advance(_PROOF_STEPS)
        return not search.is_hopeless

    if not places:
        return earliest + 1
    places = places[min(bisect.bisect_left(places, True, key=leaves_room), len(places) - 1) :]
    return (
        next(filter(may_keep_batches, places[:_PLACES_TRIED]), places[0]) if orders.longest_batch else places[0]
    ) + 1


def settled(orders: OrderList) -> OrderList:
    """With each order in its places, and otherwise in its turn."""
    if found := place_faults(orders):
        raise InputError(*found)
    return orders.in_sequence(in_their_places(orders, orders.sequence))


def in_their_places(orders: OrderList, wanted: Ints) -> Ints:
    """The wanted sequence, with orders put off or brought forward only where their places demand it."""
    first, last = (bound[wanted] for bound in allowed_places(orders))
    places = np.arange(len(wanted))
    if ((first <= places) & (places <= last)).all():
        return wanted
    # Orders are numbered by their turn. A place that is fixed concerns no other order.
    turns, is_fixed = np.full(len(wanted), -1), first == last
    turns[first[is_fixed]] = places[is_fixed]
    free, others = np.flatnonzero(turns < 0), places[~is_fixed]
    spans = np.searchsorted(free, first[others]), np.searchsorted(free, last[others], side="right") - 1
    turns[free] = others[_filled(*spans)]
    return np.asarray(wanted[turns])


def _filled(first: Ints, last: Ints) -> list[int]:
    """For each place, the first order that may have it and leaves room for the more urgent."""
    count, turns, ready = len(first), list[int](), list[int]()
    coming = sorted(zip(first.tolist(), range(count), strict=True), reverse=True)
    urgent, is_placed, unhurried = np.flatnonzero(last < count - 1), np.zeros(count, dtype=bool), 0
    urgent = urgent[np.argsort(last[urgent], kind="stable")]
    for place in range(count):
        while coming and coming[-1][0] <= place:
            heapq.heappush(ready, coming.pop()[1])
        if unhurried <= 0:
            # For each order that must come by some place, how many of the places up to there are not needed.
            urgent = urgent[~is_placed[urgent]]
            spare = last[urgent] - place - np.arange(len(urgent))
            unhurried = int(spare.min(initial=count))
        if unhurried > 0:
            while is_placed[chosen := heapq.heappop(ready)]:
                pass
        else:
            tight = urgent[: np.argmin(spare) + 1]
            chosen = int(tight[first[tight] <= place].min())
        turns.append(chosen)
        is_placed[chosen], unhurried = True, unhurried - 1
    return turns
