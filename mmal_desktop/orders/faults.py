"""All that stands in the way of sequencing a list of orders, whatever the line."""

from collections import Counter
from collections.abc import Iterator

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_OPTIONS, MAX_ORDERS, MAX_RATIO_RULES
from mmal_desktop.common.words import counted
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.orders.places import place_faults

MOST_SHOWN = 20


def first_few(messages: list[str]) -> list[str]:
    more = len(messages) - MOST_SHOWN + 1
    return messages if more <= 1 else [*messages[: MOST_SHOWN - 1], f"There are {more:,} more such messages."]


def list_faults(orders: OrderList) -> list[str]:
    """Those that make a file unreadable."""
    if not orders.orders:
        return ["The list has no orders."]
    for count, limit, name in (
        (len(orders.orders), MAX_ORDERS, "orders"),
        (len(orders.before), MAX_ORDERS, "earlier units"),
        (len(orders.options), MAX_OPTIONS, "options"),
    ):
        if count > limit:
            return [f"The list has {count:,} {name}; the limit is {limit:,}."]
    return first_few(list(_duplicates(orders)) or place_faults(orders))


def _duplicates(orders: OrderList) -> Iterator[str]:
    seen: dict[str, Order] = {}
    for order in orders.orders if len(orders.index) < len(orders.orders) else ():
        if (first := seen.setdefault(order.id, order)) is not order:
            yield f"{order.label}: {first.row or 'another order'} has the same id. Each order needs its own."


def order_faults(orders: OrderList) -> list[str]:
    found = list_faults(orders)
    if len(orders.rules) > MAX_RATIO_RULES:
        found.append(f"There are {len(orders.rules):,} rules; the limit is {MAX_RATIO_RULES}.")
    if orders.longest_batch and orders.colours and not found:
        free = Counter(orders.orders[index].colour for index in orders.sequence[orders.launched :])
        for colour, count in free.most_common(1):
            if count > orders.longest_batch * (free.total() - count + 1):
                others = counted(free.total() - count, "order")
                cause = f"{count:,} orders are {colour or 'without a colour'}, with only {others} to put between them"
                found.append(f"The longest batch of {orders.longest_batch:,} cannot be kept: {cause}.")
    return found


def require_sequenceable(orders: OrderList) -> None:
    if found := order_faults(orders):
        raise InputError(*found)
