"""A list of orders in the project file."""

import datetime
import math
from dataclasses import replace
from typing import Annotated, Any, Literal

import msgspec

from mmal_desktop.common import limits
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.files.project.records import Count, Place, Record, Whole, damaged, plain
from mmal_desktop.files.sheets import quoted
from mmal_desktop.orders.order_list import (
    FIRST_OWN_FORMAT,
    CellKind,
    CellType,
    Order,
    OrderList,
    SequenceGoal,
    whole_ranking,
)


class OrderRecord(Record, omit_defaults=True):
    id: str
    model: str = ""
    options: tuple[str, ...] = ()
    colour: str = ""
    earliest: Place | None = None
    latest: Place | None = None
    cells: tuple[float | str, ...] = ()
    row: str = ""
    types: tuple[Count, ...] = ()
    """Indexes into the list's `cell_types`."""
    due: Annotated[datetime.datetime, msgspec.Meta(tz=False)] | None = None


class CellTypeRecord(Record, omit_defaults=True):
    kind: CellKind
    number_format: str | Annotated[int, msgspec.Meta(ge=1, lt=FIRST_OWN_FORMAT)] = ""


class RatioRuleRecord(Record):
    option: str
    most: Annotated[int, msgspec.Meta(ge=0, le=limits.MAX_WINDOW)]
    window: Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_WINDOW)]
    is_minor: bool = False


class HoldRecord(Record):
    what: str
    ids: tuple[str, ...]
    place: Place
    until: Annotated[float, msgspec.Meta(ge=0, le=1e12)] | None = None


class AreaRecord(Record):
    name: str
    stations: tuple[Whole, ...]


class OrderListRecord(Record):
    name: str = ""
    headers: tuple[str, ...] = ()
    cell_types: tuple[CellTypeRecord, ...] = ()
    options: Annotated[tuple[str, ...], msgspec.Meta(max_length=limits.MAX_OPTIONS)] = ()
    tolerated: tuple[str, ...] = ()
    rules: tuple[RatioRuleRecord, ...] = ()
    longest_batch: Place | None = None
    ranking: tuple[SequenceGoal, ...] = ()
    whole_windows: bool = False
    runs_on: Literal["today", "plan", "nothing"] | None = None
    date: datetime.date | None = None
    start: Annotated[datetime.time, msgspec.Meta(tz=False)] | None = None
    holds: tuple[HoldRecord, ...] = ()
    areas: tuple[AreaRecord, ...] = ()
    shortest_call: Annotated[float, msgspec.Meta(ge=0, le=1e12)] | None = None
    export_columns: tuple[str, ...] = ()
    launched: Count = 0
    rearranged: tuple[Count, ...] = ()
    before: Annotated[tuple[OrderRecord, ...], msgspec.Meta(max_length=limits.MAX_ORDERS)] = ()
    orders: Annotated[tuple[OrderRecord, ...], msgspec.Meta(max_length=limits.MAX_ORDERS)] = ()


def orders_record(orders: OrderList) -> OrderListRecord:
    units, types = _unit_records(orders)
    fields = plain(replace(orders, before=(), orders=())) | {"cell_types": plain(types)}
    return msgspec.structs.replace(msgspec.convert(fields, OrderListRecord), **units)


@shared_by("before", "orders")
def _unit_records(orders: OrderList) -> tuple[dict[str, tuple[OrderRecord, ...]], list[CellType]]:
    """With the types of cell that they number. An edit of the line leaves them as they are."""
    numbers: dict[CellType, int] = {}

    def listed(units: tuple[Order, ...]) -> tuple[OrderRecord, ...]:
        return tuple(record(unit, [numbers.setdefault(own, len(numbers)) for own in unit.types]) for unit in units)

    def record(unit: Order, types: list[int]) -> OrderRecord:
        fields: dict[str, Any] = vars(unit) | {"types": tuple(types)}
        texts = (unit.id, unit.model, unit.colour, unit.row, *unit.options, *unit.cells)
        # A long list is saved after every edit, and few rows have anything that JSON cannot hold.
        is_plain = all(
            own.isascii() if isinstance(own, str) else type(own) is float and math.isfinite(own) for own in texts
        )
        return OrderRecord(**fields) if is_plain else msgspec.convert(plain(fields), OrderRecord)

    return {"before": listed(orders.before), "orders": listed(orders.orders)}, list(numbers)


def restored_orders(record: OrderListRecord) -> OrderList:
    types = [CellType(own.kind, own.number_format) for own in record.cell_types]

    def restored(unit: OrderRecord) -> Order:
        if unit.types and (len(unit.types) != len(unit.cells) or max(unit.types) >= len(types)):
            raise damaged("orders", f"order {unit.id} does not have one of the list's types for each cell")
        fields: dict[str, Any] = msgspec.structs.asdict(unit)
        fields["types"] = tuple(types[number] for number in unit.types)
        return Order(**fields)

    orders = msgspec.convert(msgspec.to_builtins(msgspec.structs.replace(record, before=(), orders=())), OrderList)
    orders = replace(orders, before=tuple(map(restored, record.before)), orders=tuple(map(restored, record.orders)))
    count, options = len(orders.orders), set(orders.options)
    if not count or orders.launched > count or sorted(orders.sequence.tolist()) != list(range(count)):
        raise damaged("orders", "the sequence does not hold each order once")
    for at, order in enumerate(orders.units):
        # A unit that was carried over has no row in this list.
        has_its_cells = len(order.cells) == len(orders.headers) or (at < len(orders.before) and not order.cells)
        if not options.issuperset(order.options) or not has_its_cells:
            raise damaged("orders", f"order {order.id} has an option or a cell that the list does not")
    if odd := {rule.option for rule in orders.rules} - options - set(orders.models):
        raise damaged("orders", f"a rule names {quoted(min(odd))}, which is no option or model")
    return replace(orders, ranking=whole_ranking(orders.ranking))
