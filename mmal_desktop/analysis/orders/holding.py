"""Holding back all orders of a kind, as when a part is missing. Each change raises InputError or gives a copy."""

from dataclasses import replace

from mmal_desktop.analysis.orders.finding import found_orders, typed_ids
from mmal_desktop.analysis.orders.times import is_place, typed_seconds
from mmal_desktop.common.arguments import as_whole
from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.holds import spread_out
from mmal_desktop.orders.order_list import Hold, OrderList
from mmal_desktop.orders.places import settled


def hold_of(orders: OrderList, what: str, indexes: Ints, until: int | str, clock: Clock | None) -> Hold:
    """`until` is a place or a clock time."""
    ids = tuple(orders.orders[index].id for index in indexes.tolist())
    if _is_of_ids(orders, what):
        what = ", ".join(typed_ids(orders, what))  # An exported sequence has semicolons between holds.
    if is_place(until):
        if (place := as_whole(until, f"The place of {what}")) < 1:
            raise InputError(f"Places count from 1, so {what} cannot be held until place {place}.")
        return Hold(what.strip(), ids, place)
    seconds = typed_seconds(str(until), orders, clock)
    assert clock
    return Hold(what.strip(), ids, clock.launched_before(seconds) + 1, seconds)


def _is_of_ids(orders: OrderList, what: str) -> bool:
    return what not in orders.index and bool(typed := typed_ids(orders, what)) and all(typed.values())


def with_hold(orders: OrderList, hold: Hold) -> OrderList:
    """It takes the place of an earlier hold of the same. Its orders come back spread over the rest of the list."""
    if not len(orders.waiting_for(hold)):
        cause = "all such orders are launched" if hold.ids else "no order is of that kind"
        raise InputError(f"'{hold.what}' cannot be held back: {cause}.")
    if hold.place <= orders.launched + 1:
        cause = "that time has passed" if hold.until is not None else f"the next place is {orders.launched + 1:,}"
        raise InputError(f"Nothing is gained by holding back '{hold.what}': {cause}.")
    return _with_own(orders, hold)


def _with_own(orders: OrderList, hold: Hold) -> OrderList:
    others = tuple(own for own in orders.holds if name_key(own.what) != name_key(hold.what))
    return _kept(replace(orders, holds=(*others, hold)), hold)


def _kept(orders: OrderList, hold: Hold) -> OrderList:
    own, start = orders.waiting_for(hold), f"'{hold.what}' cannot be held back so long"
    if not len(own):
        return orders
    if hold.place > (last := len(orders.orders) - len(own) + 1):
        cause = f"the other orders fill only {counted(last - 1, 'place')}, and the line would stand still"
        raise InputError(f"{start}: {cause}. Hold it until place {last:,}, or leave its orders out.")
    if bound := [order.id for index in own if ((order := orders.orders[index]).latest or hold.place) < hold.place]:
        raise InputError(f"{start}: {listed(bound)} must come before place {hold.place:,}. Unlock or release that.")
    return settled(orders.in_sequence(spread_out(orders, hold)))


def without_hold(orders: OrderList, hold: Hold) -> OrderList:
    return replace(orders, holds=tuple(own for own in orders.holds if own != hold))


def without_holds_on(orders: OrderList, name: str) -> OrderList:
    """One order is let go."""
    holds = (replace(hold, ids=tuple(own for own in hold.ids if own != name)) for hold in orders.holds)
    return replace(orders, holds=tuple(hold for hold in holds if hold.ids))


def stale_holds(orders: OrderList, clock: Clock | None) -> dict[Hold, int]:
    """Those until a time that another takt or other shifts have moved, each with the place that it now means."""
    places = {hold: clock.launched_before(hold.until) + 1 for hold in orders.holds if clock and hold.until is not None}
    return {hold: place for hold, place in places.items() if place != hold.place}


def on_time(orders: OrderList, clock: Clock | None) -> OrderList:
    for hold, place in stale_holds(orders, clock).items():
        moved = replace(hold, place=place)
        orders = _kept(replace(orders, holds=tuple(moved if own == hold else own for own in orders.holds)), moved)
    return orders


def with_holds_of(earlier: OrderList, orders: OrderList) -> OrderList:
    """For a mended list. A new order of a kind that is held is held too."""
    for hold in earlier.holds:
        if ids := _still_held(hold, earlier, orders):
            own = replace(hold, ids=ids)
            orders = _with_own(orders, own)
    return orders


def _still_held(hold: Hold, earlier: OrderList, orders: OrderList) -> tuple[str, ...]:
    """The hold's words keep their sense, even if the mended list lacks an order, option or model that they name."""
    if hold.what in earlier.index or _is_of_ids(earlier, hold.what):
        return tuple(name for name in hold.ids if name in orders.index)
    names = (*earlier.options, *earlier.models)
    absent = (name for name in names if name_key(name) not in map(name_key, (*orders.options, *orders.models)))
    knowing = replace(orders, options=(*orders.options, *absent))
    named = (orders.orders[index].id for index in found_orders(knowing, hold.what).tolist())
    let_go = {earlier.orders[index].id for index in found_orders(earlier, hold.what).tolist()} - set(hold.ids)
    return tuple(name for name in named if name not in let_go)
