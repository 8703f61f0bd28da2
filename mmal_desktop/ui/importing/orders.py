"""A list of orders comes into the open project."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace

from mmal_desktop.analysis.orders.holding import with_holds_of
from mmal_desktop.analysis.orders.loading import Match, completed
from mmal_desktop.analysis.orders.next_day import is_same_day, tail_of, with_habits, with_tail
from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.files.orders.models import with_ordered_models
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.orders.places import place_faults, settled
from mmal_desktop.project.project import Project


def with_list(project: Project, orders: OrderList) -> Project:
    """Tomorrow's list is steered as today's was, unless it is of another product or brings rules of its own."""
    earlier, names = project.orders, {*orders.options, *orders.models}
    if earlier and not orders.rules and names & {*earlier.options, *earlier.models}:
        # A rule outlasts a day on which no order has its option.
        absent = {rule.option: None for rule in earlier.rules if rule.option in {*earlier.options} - names}
        orders = replace(
            orders,
            options=(*orders.options, *absent),
            rules=tuple(rule for rule in earlier.rules if rule.option in names or rule.option in absent),
            longest_batch=earlier.longest_batch if orders.colours else None,
            ranking=earlier.ranking,
            runs_on=earlier.runs_on,
            tolerated=tuple(dict.fromkeys((*orders.tolerated, *earlier.tolerated))),
        )
    orders = with_habits(orders, earlier) if earlier else orders
    return replace(project, line=_line_for(project.line, orders), orders=orders)


def tail_for(project: Project, orders: OrderList) -> tuple[Order, ...]:
    """The open list's units that a new one of the same product would find on the line."""
    earlier = project.orders
    if earlier is None or orders.before or bool(earlier.models) != bool(orders.models):
        return ()
    names = [{*own.models} or {*own.options} or {*own.colours} for own in (earlier, orders)]
    is_alike = names[0] & names[1] or names[0] <= {*project.line.models} >= names[1]
    return tail_of(earlier, orders, project.line) if is_alike else ()


def on_the_same_day(earlier: OrderList, orders: OrderList) -> OrderList:
    """A mended list has the start and the earlier units that it had."""
    tail = tuple(unit for unit in earlier.before if unit.id not in orders.index)
    orders = orders if orders.before or not tail else with_tail(orders, tail, earlier)
    dated = earlier if earlier.date or earlier.start else orders
    return replace(orders, date=earlier.date or orders.date, start=dated.start)


def _line_for(line: Line, orders: OrderList) -> Line:
    """A routing takes its models from the orders, if they name any, and the demand and take rates that it lacks."""
    line, told = with_ordered_models(line, orders)
    is_unrated = bool(orders.options) and any(o.rate is None and not o.by_model for o in line.offer.named)
    is_counted = told or (is_unrated and len(line.models) == 1 and not line.options)
    with contextlib.suppress(InputError):  # The Orders page says what does not fit.
        return completed(line, replace(orders, tolerated=orders.options)) if is_counted else line
    return line


def is_mended(earlier: OrderList, orders: OrderList) -> bool:
    """Whether a list has mostly the orders of a day on which work has been done."""
    is_rearranged = earlier.sequence.tolist() != list(range(len(earlier.orders)))
    is_begun = earlier.launched or is_rearranged or earlier.holds or _own_limits(earlier, orders)
    return bool(is_begun) and is_same_day(earlier, orders)


def going_on(earlier: OrderList, orders: OrderList) -> OrderList:
    """A mended list in the running sequence, with new orders last. What it says of launches and places comes first.

    Raises InputError if its own places cannot be kept.
    """
    launched = _launched(earlier, orders)
    turn = dict.fromkeys([*launched, *_indexes(earlier, earlier.sequence, orders), *orders.sequence.tolist()])
    mended = settled(replace(orders, launched=len(launched)).in_sequence(turn))
    limits = _own_limits(earlier, orders)
    if place_faults(with_all := _limited(mended, limits)):
        for index, own in limits.items():
            if not place_faults(tried := _limited(mended, {index: own})):
                mended = tried
    else:
        mended = with_all
    return with_holds_of(earlier, settled(mended.in_sequence(turn)))


def lifted_limits(earlier: OrderList, mended: OrderList) -> list[str]:
    """A sentence on the locks, holds and rushes that `going_on` could not keep, if there are any."""
    names = listed(mended.orders[index].id for index in _own_limits(earlier, mended))
    return (
        [f"The new list leaves no room for the places that were set for {names}, so those are lifted."] if names else []
    )


def _indexes(earlier: OrderList, sequence: Ints, orders: OrderList) -> list[int]:
    """In the new list, of those of an earlier list's orders that it still has."""
    return [orders.index[name] for index in sequence if (name := earlier.orders[index].id) in orders.index]


def _launched(earlier: OrderList, orders: OrderList) -> list[int]:
    """Those that were launched already, and then those that the new list marks, in its order.

    Where the marks were only added to the same rows, and are on the next in the sequence, that was followed.
    """
    before = _indexes(earlier, earlier.sequence[: earlier.launched], orders)
    since = [*dict.fromkeys([*before, *orders.sequence[: orders.launched].tolist()])][len(before) :]
    planned = _indexes(earlier, earlier.sequence[earlier.launched :], orders)[: len(since)]
    as_listed = sorted(planned, key=lambda index: earlier.index[orders.orders[index].id])
    return before + (planned if since == as_listed else since)


def _own_limits(earlier: OrderList, orders: OrderList) -> dict[int, Order]:
    """By their indexes in the new list: the earlier orders with places, of which that says nothing."""
    bound = {
        orders.index[old.id]: old for old in earlier.orders if (old.earliest or old.latest) and old.id in orders.index
    }
    return {at: old for at, old in bound.items() if not (orders.orders[at].earliest or orders.orders[at].latest)}


def _limited(orders: OrderList, limits: Mapping[int, Order]) -> OrderList:
    """With the places of these earlier orders, as far as the list has them."""
    own = list(orders.orders)
    for index, old in limits.items():
        first, last = (place and min(place, len(own)) for place in (old.earliest, old.latest))
        own[index] = replace(own[index], earliest=first, latest=last)
    return replace(orders, orders=tuple(own))


def with_orders_of(earlier: Project, project: Project) -> Project:
    """Orders that were opened before their line stay. Those that the earlier line builds are its own."""
    orders = earlier.orders
    if orders is None or not (orders.models or project.line.has_options) or _builds(earlier.line, orders):
        return project
    line = _line_for(project.line, orders)
    if not _builds(line, replace(orders, tolerated=orders.options)):
        return project
    return replace(project, line=line, orders=replace(orders, runs_on=None))


def _builds(line: Line, orders: OrderList) -> bool:
    try:
        Match(orders, line).variants()
    except InputError:
        return False
    return bool(line.tasks)
