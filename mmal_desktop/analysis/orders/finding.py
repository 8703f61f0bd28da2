"""The orders that a few typed words mean."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.line.options.conditions import Condition, Names, did_you_mean, name_key, read_condition
from mmal_desktop.orders.order_list import OrderList


def named_orders(orders: OrderList, text: str) -> Ints:
    """Indexes, for an id, a condition on options and models as in `when`, or a column's value as in 'Market: DE'."""
    if (text := text.strip()) in orders.index:
        return np.array([orders.index[text]])
    condition = read_condition(text, Names(orders.models, orders.options))
    if isinstance(condition, Condition):
        return np.flatnonzero(condition.holds(lambda own: orders.having([own.name])[0, len(orders.before) :]))
    title, colon, value = text.partition(":")
    columns = [at for at, header in enumerate(orders.headers) if name_key(header) == name_key(title)]
    if colon and columns:
        return _with_cell([_cells(orders, column) for column in columns], value.strip().casefold().__eq__)
    if colon:
        raise InputError(f"There is no column '{title.strip()[:40]}'. The list has {listed(orders.headers, most=12)}.")
    if same := [at for name, at in orders.index.items() if name.casefold() == text.casefold()]:
        return np.array(same)
    if condition and len(text.split()) > 1:
        raise InputError(
            f"'{text[:60]}' cannot be read: {condition.removesuffix('?')}{'?' if '?' in condition else '.'}"
        )
    names = (*orders.options, *orders.models)
    hint = did_you_mean(text, names) or did_you_mean(text, orders.index) or "."
    raise InputError(f"There is no order '{text[:60]}'{', and no such option or model' if names else ''}{hint}")


def found_orders(orders: OrderList, text: str) -> Ints:
    """As `named_orders`, and failing that those with the text as a cell of any column, or else within one."""
    wanted, names = text.strip().casefold(), Names(orders.models, orders.options)
    title, colon, value = wanted.partition(":")
    columns = [at for at, header in enumerate(orders.headers) if colon and name_key(header) == name_key(title)]
    if text.strip() in orders.index or isinstance(read_condition(text.strip(), names), Condition):
        return named_orders(orders, text)
    wanted, columns = (value.strip(), columns) if columns else (wanted, [-1, *range(len(orders.headers))])
    cells = [_cells(orders, column) for column in columns] if wanted else []
    found = _with_cell(cells, wanted.__eq__)
    return found if len(found) else _with_cell(cells, lambda text: wanted in text)


class _Cells(NamedTuple):
    """Of one column."""

    values: list[float | str]
    texts: dict[float | str, str]
    """Each different value's, in small letters."""


def _cells(orders: OrderList, column: int) -> _Cells:
    """Column -1 has the ids."""
    values = [order.id if column < 0 else order.cells[column] for order in orders.orders]
    return _Cells(values, {own: own.casefold() if isinstance(own, str) else f"{own:.15g}" for own in set(values)})


def _with_cell(columns: list[_Cells], fits: Callable[[str], bool]) -> Ints:
    found = set[int]()
    for values, texts in columns:
        if fitting := {value for value, text in texts.items() if fits(text)}:
            found.update(at for at, value in enumerate(values) if value in fitting)
    return np.array(sorted(found), dtype=np.int64)
