"""A list of orders comes into the open project."""

from dataclasses import replace

from mmal_desktop.analysis.orders.loading import Match
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.orders import OrderList
from mmal_desktop.model.project import Project
from mmal_desktop.model.sequence_rules import settled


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
    return replace(project, orders=orders)


def is_mended(earlier: OrderList, orders: OrderList) -> bool:
    """Whether a list has mostly the orders of a day on which work has been done."""
    is_begun = earlier.launched or earlier.sequence.tolist() != list(range(len(earlier.orders)))
    return bool(is_begun) and 2 * len(earlier.index.keys() & orders.index.keys()) > len(orders.orders)


def going_on(earlier: OrderList, orders: OrderList) -> OrderList:
    """A mended list in the running sequence, with new orders last. Raises InputError if places cannot be kept."""
    turn = [orders.index.get(earlier.orders[index].id) for index in earlier.sequence]
    kept, own = [index for index in turn if index is not None], list(orders.orders)
    for index in kept:
        new, old = own[index], earlier.orders[earlier.index[own[index].id]]
        if not (new.earliest or new.latest):
            first, last = (place and min(place, len(own)) for place in (old.earliest, old.latest))
            own[index] = replace(new, earliest=first, latest=last)
    launched = sum(index is not None for index in turn[: earlier.launched])
    mended = replace(orders, orders=tuple(own), launched=launched)
    return settled(mended.in_sequence([*kept, *sorted(set(range(len(own))) - set(kept))]))


def with_orders_of(earlier: Project, project: Project) -> Project:
    """Orders that were opened before their line stay."""
    if earlier.orders is None or not (earlier.orders.models or project.line.has_options):
        return project
    try:
        Match(replace(earlier.orders, tolerated=earlier.orders.options), project.line).variants()
    except InputError:
        return project
    return replace(project, orders=replace(earlier.orders, runs_on=None))
