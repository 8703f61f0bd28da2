"""What a new list takes over from the one before it."""

import datetime
from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.order_list import Order, OrderList

_NEARLY_ALL = 0.9
"""Of the rows of two numbered lists. With few models, half of them would agree by chance."""


def _is_numbered(orders: OrderList) -> bool:
    return orders.index.keys() == {str(number) for number in range(1, len(orders.orders) + 1)}


def _listed_again(earlier: OrderList, orders: OrderList) -> Set[str]:
    """Ids that name the same order in both lists. Numbers that start from 1 in each do not."""
    return set() if _is_numbered(earlier) and _is_numbered(orders) else orders.index.keys()


def _built(earlier: OrderList, orders: OrderList) -> int:
    """So many of the earlier list's orders are not in the new one."""
    return len(earlier.index.keys() - _listed_again(earlier, orders))


def is_same_day(earlier: OrderList, orders: OrderList) -> bool:
    """Whether a list has mostly the same orders, and is not a list of several days that has rolled on."""
    is_later = earlier.date and orders.date and orders.date > earlier.date
    if is_later and (orders.before or earlier.before or _built(earlier, orders)):
        return False
    if _listed_again(earlier, orders):
        return 2 * len(earlier.index.keys() & orders.index.keys()) > len(orders.orders)
    old, new = ({(o.id, o.model, frozenset(o.options), o.colour) for o in own.orders} for own in (earlier, orders))
    return len(old & new) >= int(_NEARLY_ALL * min(len(old), len(new))) > 0


def tail_of(earlier: OrderList, orders: OrderList, line: Line | None) -> tuple[Order, ...]:
    """The earlier list's last units: those still on the line, or as many as the rules look back if that is more.

    An order that the new list has again was not built.
    """
    windows = (rule.window - 1 for rule in (*earlier.rules, *orders.rules))
    count = max(1, sum(line.crewing.copies) if line and line.tasks else 0, *windows)
    launched = (earlier.units[index] for index in earlier.run(earlier.sequence).tolist())
    again = _listed_again(earlier, orders)
    units = [unit for unit in launched if unit.id not in again][-count:]
    has_colours = any(order.colour for order in orders.orders)
    where = f"in {earlier.name or 'the list before'}"
    return tuple(
        Order(unit.id, unit.model, unit.options, unit.colour if has_colours else "", row=where) for unit in units
    )


def with_tail(orders: OrderList, tail: tuple[Order, ...], earlier: OrderList) -> OrderList:
    """The units of an earlier list are on the line when this one starts."""
    names = dict.fromkeys(name for unit in tail for name in unit.options if name not in orders.options)
    tolerated = (name for name in names if name in earlier.tolerated or name in earlier.ruled)
    return replace(orders, before=tail, options=(*orders.options, *names), tolerated=(*orders.tolerated, *tolerated))


def following(earlier: OrderList, orders: OrderList, line: Line | None) -> OrderList:
    if not _built(earlier, orders):
        raise InputError(f"The list cannot follow {earlier.name or 'the other'}, since it has all of its orders again.")
    return with_tail(orders, tail_of(earlier, orders, line), earlier)


def next_date(earlier: OrderList, clock: Clock | None) -> datetime.date | None:
    """The working day after the earlier list's first."""
    if not (clock and earlier.date):
        return None
    (days,) = clock.starting_at(earlier.start).days_after(earlier.date, np.array([1])).tolist()
    return earlier.date + datetime.timedelta(days)


class Overlap(NamedTuple):
    """A list would start while the one before it is still being launched."""

    last: datetime.datetime
    """The earlier list's last launch."""
    free: datetime.datetime
    """The launch after that."""
    planned: datetime.datetime
    """The new list's first."""
    is_sure: bool
    """Shifts that are only assumed say less than the date of a later day does."""

    def put_off(self, orders: OrderList) -> OrderList:
        return replace(orders, date=self.free.date(), start=self.free.time())


def overlap_of(earlier: OrderList, orders: OrderList, clock: Clock | None, line: Line) -> Overlap | None:
    if not (clock and earlier.date and orders.date and (built := _built(earlier, orders))):
        return None
    old, new = clock.starting_at(earlier.start), clock.starting_at(orders.start)
    last, free = old.moments(earlier.date, old.seconds(np.array([built - 1, built])))
    (planned,) = new.moments(orders.date, new.seconds(np.zeros(1)))
    if planned > last:
        return None
    return Overlap(last, free, planned, line.calendar is not None or orders.date <= earlier.date)


def with_habits(orders: OrderList, earlier: OrderList) -> OrderList:
    """The plant's areas and export, which do not change from one list to the next."""
    return replace(
        orders, areas=earlier.areas, shortest_call=earlier.shortest_call, export_columns=earlier.export_columns
    )
