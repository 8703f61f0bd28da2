"""Changes to an order list's rules, goals and places, as a user gives them. Each raises InputError or gives a copy."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.orders.finding import named_orders
from mmal_desktop.analysis.orders.holding import hold_of, on_time, with_hold
from mmal_desktop.analysis.orders.times import is_place, typed_seconds
from mmal_desktop.common.arguments import as_kind, as_number, as_whole
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_ORDERS, MAX_WINDOW
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import did_you_mean, name_key
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.order_list import SEQUENCE_GOALS, OrderList, RatioRule
from mmal_desktop.orders.places import furthest_place, settled

_LONGEST_CALL = 1e9
FEW_DISPLACED = 10
"""The most other orders that leave their turn when one is held back or rushed, unless the user says otherwise."""


def parse_ratio(text: str) -> tuple[int, int]:
    """'1/3', '1:3' or '1 in 3', as the most and the window."""
    found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:/|:|in|of)\s*([0-9]{1,9})\s*", text)
    if not found:
        raise InputError(f"'{text[:40]}' is not a ratio such as 1/3, for at most 1 in any 3.")
    most, window = map(int, found.groups())
    if not 1 <= window <= MAX_WINDOW:
        raise InputError(f"The ratio {most}/{window} must span from 1 to {MAX_WINDOW:,} places.")
    if most > window:
        raise InputError(
            f"The ratio {most}/{window} allows more units than it has places. Did you mean {window}/{most}?"
        )
    return most, window


def ratio_rule(orders: OrderList, name: str, ratio: str, *, is_minor: bool = False) -> RatioRule:
    known, name = (*orders.options, *orders.models), as_kind(name, str, "A rule's option", "text")
    ratio = as_kind(ratio, str, f"The rule for '{name}'", "text such as '1/3'")
    own = name if name in known else next((own for own in known if name_key(own) == name_key(name)), None)
    if own is None:
        hint = did_you_mean(name, known) or f". They have {listed(known, most=12) or 'none'}."
        raise InputError(f"The rule for '{name}': the orders have no such option or model{hint}")
    try:
        return RatioRule(own, *parse_ratio(ratio), is_minor)
    except InputError as error:
        raise InputError(f"The rule for '{own}': {error}") from None


def with_rules(orders: OrderList, rules: Sequence[RatioRule]) -> OrderList:
    """They take the place of the list's own rules for the same options."""
    named = {rule.option for rule in rules}
    return replace(orders, rules=(*(rule for rule in orders.rules if rule.option not in named), *dict.fromkeys(rules)))


def with_longest_batch(orders: OrderList, longest: int | None) -> OrderList:
    if longest is not None and (longest := as_whole(longest, "The longest batch")) < 1:
        raise InputError(f"The longest batch must be from 1 up, not {longest}.")
    if longest and not orders.colours:
        raise InputError("A longest batch needs colours, and the orders have no column headed Colour or Paint.")
    return replace(orders, longest_batch=longest and min(longest, MAX_ORDERS))


def with_shortest_call(orders: OrderList, seconds: float) -> OrderList:
    if not 0 <= (seconds := as_number(seconds, "The shortest call")) <= _LONGEST_CALL:
        raise InputError(f"The shortest call must be a number of seconds from 0 up, not {seconds:g}.")
    return replace(orders, shortest_call=seconds)


def with_ranking(orders: OrderList, names: Iterable[str]) -> OrderList:
    """Goals that are not named follow, as they were ranked."""
    goals = {goal: goal for goal in SEQUENCE_GOALS} | {
        "colors": "colours",
        "relief": "overflow",
        "due-dates": "lateness",
    }
    names = [as_kind(name, str, "A goal", "text").strip().casefold() for name in names]
    if unknown := [name for name in names if name not in goals]:
        raise InputError(f"There is no goal '{unknown[0]}'; choose from {', '.join(SEQUENCE_GOALS)}.")
    ranked = [*map(goals.__getitem__, names), *orders.ranking]
    return replace(orders, ranking=tuple(sorted(SEQUENCE_GOALS, key=ranked.index)))


def with_launched(orders: OrderList, count: int | str, clock: Clock | None = None) -> OrderList:
    """So many, or those before a clock time."""
    if not is_place(count):
        seconds = typed_seconds(str(count), orders, clock)
        assert clock
        count = min(len(orders.orders), clock.launched_before(seconds))
    if not 0 <= (count := as_whole(count, "The number of launched orders")) <= len(orders.orders):
        raise InputError(f"{count:,} orders cannot be launched: the list has {counted(len(orders.orders), 'order')}.")
    return replace(orders, launched=count)


def latest_place(orders: OrderList, given: int | str, name: str, clock: Clock | None) -> int:
    """A place, or the last one that is launched by a clock time."""
    if is_place(given):
        return as_whole(given, f"The place of {name}")
    seconds = typed_seconds(str(given), orders, clock)
    assert clock
    if not (place := min(len(orders.orders), clock.launched_before(np.nextafter(seconds, np.inf)))):
        raise InputError(f"Order {name} cannot be launched by {given}, which is before the first launch.")
    return place


def order_named(orders: OrderList, name: str) -> int:
    if (name := as_kind(name, str, "An order's id", "text")) not in orders.index:
        raise InputError(f"There is no order '{name}'{did_you_mean(name, orders.index) or '.'}")
    return orders.index[name]


def with_places(orders: OrderList, places: Mapping[int, tuple[int | None, int | None]]) -> OrderList:
    """The earliest and the latest place of some orders, by their indexes. The sequence gives way as it must."""
    changed, launched = list(orders.orders), set(orders.sequence[: orders.launched].tolist())
    for index, (earliest, latest) in places.items():
        if index in launched:
            raise InputError(f"{changed[index].label} is launched, so its place cannot change.")
        if (lowest := min(1 if place is None else place for place in (earliest, latest))) < 1:
            raise InputError(f"{changed[index].label}: places count from 1, so there is no place {lowest}.")
        changed[index] = replace(changed[index], earliest=earliest, latest=latest)
    return settled(replace(orders, orders=tuple(changed)))


def with_changes_of_plan(
    orders: OrderList, held: Mapping[int, int | None], rushed: Mapping[int, int | None]
) -> OrderList:
    """A held order comes at its place or later, and a rushed one by its place. By default that is as far as it can go.

    Its limit on the other side stays.
    """
    if both := held.keys() & rushed.keys():
        raise InputError(f"{orders.orders[min(both)].label} cannot be both held back and rushed.")
    if locked := [orders.orders[index] for index in (*held, *rushed) if orders.orders[index].is_fixed]:
        raise InputError(f"{locked[0].label} is locked at place {locked[0].earliest:,}. Unlock it first.")

    def limits(index: int, place: int) -> tuple[int | None, int | None]:
        order = orders.orders[index]
        return (place, order.latest) if index in held else (order.earliest, place)

    changes = {**held, **rushed}
    orders = with_places(orders, {index: limits(index, at) for index, at in changes.items() if at is not None})
    for index in (index for index, at in changes.items() if at is None):
        orders = with_places(orders, {index: limits(index, furthest_place(orders, index, is_late=index in held))})
    return orders


def without_order(orders: OrderList, index: int) -> OrderList:
    """The others keep their turn, and their earliest and latest places as far as the shorter list has them."""
    if index in orders.sequence[: orders.launched] or len(orders.orders) == 1:
        cause = "is the only one" if len(orders.orders) == 1 else "is launched"
        raise InputError(f"{orders.orders[index].label} {cause}, so it cannot be left out.")
    last, others = len(orders.orders) - 1, orders.orders[:index] + orders.orders[index + 1 :]
    kept = (
        replace(own, earliest=own.earliest and min(own.earliest, last), latest=own.latest and min(own.latest, last))
        if own.earliest or own.latest
        else own
        for own in others
    )
    sequence = (own - (own > index) for own in orders.sequence.tolist() if own != index)
    rest = replace(orders, orders=tuple(kept)).in_sequence(sequence)
    named = {*rest.options, *rest.models}
    return settled(replace(rest, rules=tuple(rule for rule in rest.rules if rule.option in named)))


def _require_allowed(orders: OrderList, index: int, place: int) -> None:
    """An order that is fixed may be fixed elsewhere."""
    order = orders.orders[index]
    holds = (hold.place for hold in orders.holds if order.id in hold.ids)
    first = max([1 if order.is_fixed else order.earliest or 1, *holds])
    last = None if order.is_fixed else order.latest
    if 1 <= place < first or place > (last or place):
        span = f"from {first:,} to {last or len(orders.orders):,}"
        raise InputError(f"{order.label} must have a place {span}. Release it first.")


def moved(orders: OrderList, origin: int, target: int) -> OrderList:
    """The order at one place, from 0, goes to another. One that is fixed is fixed there; other fixed ones stay."""
    sequence = orders.sequence.tolist()
    index = sequence.pop(origin)
    order = orders.orders[index]
    if min(origin, target) < orders.launched:
        raise InputError(f"The places up to {orders.launched:,} are launched, and cannot change.")
    _require_allowed(orders, index, target + 1)
    sequence.insert(target, index)
    placed = with_places(orders.in_sequence(sequence), {index: (target + 1, target + 1)})
    return placed if order.is_fixed else replace(placed, orders=orders.orders)


def _knowing(orders: OrderList, names: Sequence[str], rules: Sequence[tuple[str, str]]) -> OrderList:
    """A rule for one of the line's names holds on a day when no order has it, too."""
    ruled = {name_key(str(name)) for name, _ in rules} - set(map(name_key, (*orders.options, *orders.models)))
    return replace(orders, options=(*orders.options, *(name for name in names if name_key(name) in ruled)))


def steered(
    orders: OrderList,
    line: Line | None,
    *,
    rules: Sequence[tuple[str, str]],
    minor_rules: Sequence[tuple[str, str]],
    longest_batch: int | None,
    rank: Iterable[str] | None,
) -> OrderList:
    """With the rules and goals that the command line and the API can give."""
    if line:
        orders = _knowing(orders, [*line.models, *(option.name for option in line.all_options)], [*rules, *minor_rules])
    own = [ratio_rule(orders, *rule) for rule in rules] + [ratio_rule(orders, *r, is_minor=True) for r in minor_rules]
    orders = with_ranking(with_rules(orders, own), rank or ())
    return orders if longest_batch is None else with_longest_batch(orders, longest_batch)


def placed(
    orders: OrderList,
    clock: Clock | None,
    *,
    launched: int | str | None,
    fix: Mapping[str, int],
    hold: Mapping[str, int | str | None],
    rush: Mapping[str, int | str | None],
) -> OrderList:
    """With the places that they can give. Text stands for a clock time, and a hold may name any kind of order."""
    orders = on_time(orders if launched is None else with_launched(orders, launched, clock), clock)
    fixed = {order_named(orders, name): as_whole(place, f"The place of {name}") for name, place in fix.items()}
    for index, place in fixed.items():
        _require_allowed(orders, index, place)
    orders = with_places(orders, {index: (place, place) for index, place in fixed.items()})
    held: dict[int, int | None] = {}
    for name, until in hold.items():
        indexes = named_orders(orders, as_kind(name, str, "What is held", "text"))
        if name in orders.index and is_place(until):
            held[orders.index[name]] = None if until is None else as_whole(until, f"The place of {name}")
        elif until is None:
            raise InputError(f"Until when is '{name}' held back? Give a place or a clock time, as in {name}=10:30.")
        else:
            orders = with_hold(orders, hold_of(orders, name, indexes, until, clock))
    rushed = {
        order_named(orders, name): None if by is None else latest_place(orders, by, name, clock)
        for name, by in rush.items()
    }
    return with_changes_of_plan(orders, held, rushed)
