"""Rows that are headed by a word such as 'Total' or 'Demand'."""

import re
from typing import Literal, NamedTuple

from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.vocabulary import is_just, says

Kind = Literal["demand", "total", "average", "takt", "stations", "unit", "precedences", "walk_time", "tool_change"]

PERIODS = ("shift", "day", "week", "month", "year")
BETWEEN: dict[Kind, str] = {"walk_time": "walk time", "tool_change": "tool change time"}
"""The attributes of `Between` that a closing row gives, with their labels."""
_KINDS: tuple[Kind, ...] = ("demand", "takt", "stations", "total", "average", "unit")
_BESIDE = ("total", "average", "time", "id", "model", "other", *PERIODS, "filler")


class Label(NamedTuple):
    kind: Kind
    row: int
    column: int
    text: str
    sure: bool
    """The cell says nothing else, unlike 'Total for frame' or 'Mix the glue'."""
    values: dict[int, str]
    """The row's other cells, by column."""


def is_dated_demand(text: str) -> bool:
    """Such as 'Demand next month' or 'Volume May'."""
    return says(text, "demand") and says(text, *PERIODS, "moment") and not says(text, "time")


def label_of(sheet: Sheet, row: int) -> Label | None:
    cells, filled = sheet.rows[row], sheet.filled(row)
    if (at := next((column for column in filled if cells[column].casefold() == "precedences"), None)) is not None:
        values = {column: cells[column] for column in filled if column != at}
        stated = {column: text for column, text in values.items() if text.casefold() in ("complete", "partial")}
        if len(stated) == 1 or (len(values) == 1 and at == filled[0]):
            return Label("precedences", row, at, cells[at], True, stated or values)
    for kind, words in BETWEEN.items() if len(filled) == 2 else ():
        if cells[filled[0]].casefold() == words:
            return Label(kind, row, filled[0], words, True, {filled[1]: cells[filled[1]]})
    for column in dict.fromkeys([*filled[:2], *filled[-1:]]):
        text = cells[column]
        if len(text) > 60 or text[0].isdigit() or not says(text, *_KINDS):
            continue
        values = {other: cells[other] for other in filled if other != column}
        if not values and (both := re.fullmatch(r"([^:=]+)[:=]\s*(.+)", text)):
            text, values = both[1], {column: both[2]}
        sure = [kind for kind in _KINDS if is_just(text, kind, *_BESIDE)]
        if kinds := sure or [kind for kind in _KINDS[:-1] if says(text, kind)]:
            return Label(kinds[0], row, column, text, bool(sure), values)
    return None
