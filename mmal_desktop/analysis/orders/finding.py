"""The orders that a few typed words mean."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, compress

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.line.options.conditions import Condition, Names, did_you_mean, name_key, read_condition
from mmal_desktop.orders.order_list import OrderList


def named_orders(orders: OrderList, text: str) -> Ints:
    """Indexes, for ids, a condition on options and models as in `when`, or a column's value as in 'Market: DE'."""
    if (text := text.strip()) in orders.index:
        return np.array([orders.index[text]])
    condition = read_condition(text, Names(orders.models, orders.options))
    if isinstance(condition, Condition):
        return np.flatnonzero(condition.holds(lambda own: orders.having([own.name])[0, len(orders.before) :]))
    if ":" not in text and (ids := typed_ids(orders, text)):
        require_all(ids)
        return _indexes(ids)
    title, colon, value = text.partition(":")
    columns = [at for at, header in enumerate(orders.headers) if name_key(header) == name_key(title)]
    if colon and columns:
        return _Cells(orders, columns).rows_with(value.strip().casefold().__eq__)
    if colon:
        raise InputError(f"There is no column '{title.strip()[:40]}'. The list has {listed(orders.headers, most=12)}.")
    if same := [at for name, at in orders.index.items() if name.casefold() == text.casefold()]:
        return np.array(same)
    if condition and len(text.split()) > 1:
        raise InputError(
            f"'{text[:60]}' cannot be read: {condition.removesuffix('?')}{'?' if '?' in condition else '.'}"
        )
    kinds = (*orders.options, *orders.models)
    hint = did_you_mean(text, kinds) or did_you_mean(text, orders.index) or "."
    raise InputError(f"There is no order '{text[:60]}'{', and no such option or model' if kinds else ''}{hint}")


def found_orders(orders: OrderList, text: str) -> Ints:
    """As `named_orders`, and failing that those with the text as a cell of any column, or else within one."""
    wanted, names = text.strip().casefold(), Names(orders.models, orders.options)
    title, colon, value = wanted.partition(":")
    columns = [at for at, header in enumerate(orders.headers) if colon and name_key(header) == name_key(title)]
    if text.strip() in orders.index or isinstance(read_condition(text.strip(), names), Condition):
        return named_orders(orders, text)
    if not (wanted := value.strip() if columns else wanted):
        return np.array([], dtype=np.int64)
    cells = _Cells(orders, columns)
    found = cells.rows_with(wanted.__eq__)
    found = found if len(found) else cells.rows_with(lambda text: wanted in text)
    return found if len(found) or columns else _indexes(typed_ids(orders, text))


def typed_ids(orders: OrderList, text: str) -> dict[str, list[int]]:
    """For several ids as they are typed or pasted: the orders of each, which may be none. Empty for any other text.

    The id of a row with a quantity means all its units. An id's last number will do, if no other id ends in it.
    """
    parts = [part.strip() for part in re.split(r"[,;\t\r\n]", text)]
    names = [name for part in parts for name in ([part] if part in orders.index else part.split()) if name != "and"]
    if len(names) < 2:
        return {}
    units: dict[str, list[int]] = {}
    ending: dict[str, list[int]] = {}
    for name, at in orders.index.items():
        ending.setdefault(re.split(r"\D", name)[-1], []).append(at)
        units.setdefault(re.sub(r"-\d+$", "", name).casefold(), []).append(at)
    units = {number: own for number, own in ending.items() if len(own) == 1} | units
    units |= {name.casefold(): [at] for name, at in orders.index.items()}
    found = {name: [orders.index[name]] if name in orders.index else units.get(name.casefold(), []) for name in names}
    return found if 2 * sum(map(bool, found.values())) >= len(found) else {}


def require_all(ids: dict[str, list[int]]) -> None:
    if unknown := [f"'{name[:40]}'" for name, own in ids.items() if not own]:
        raise InputError(f"There is no order {listed(unknown, 'or')}.")


def _indexes(ids: dict[str, list[int]]) -> Ints:
    return np.array(sorted({*chain.from_iterable(ids.values())}), dtype=np.int64)


class _Cells:
    """Those of some columns, or without any the ids and all cells."""

    def __init__(self, orders: OrderList, columns: Sequence[int]) -> None:
        self._rows = [
            tuple(map(order.cells.__getitem__, columns)) if columns else (order.id, *order.cells)
            for order in orders.orders
        ]
        values = set(chain.from_iterable(self._rows))
        self._texts = {own: own.casefold() if isinstance(own, str) else f"{own:.15g}" for own in values}

    def rows_with(self, fits: Callable[[str], bool]) -> Ints:
        """`fits` gets each different value once, in small letters."""
        fitting = set(compress(self._texts, map(fits, self._texts.values())))
        return np.flatnonzero([not fitting.isdisjoint(row) for row in self._rows] if fitting else [])
