"""Fills a worksheet from the top down. Text stays text: no name becomes a formula, a number or a link."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import NamedTuple, TypeGuard

from xlsxwriter import Workbook

from mmal_desktop.charts.theme import PRINT
from mmal_desktop.project.printing import Printing


class Formula(NamedTuple):
    text: str
    value: float
    """Stored with it, for programs that do not calculate."""


class Formatted(NamedTuple):
    """A table's cell with a number format of its own."""

    value: float | bool | datetime
    number_format: str | int


Value = str | float | Formula | Formatted | None

TEXT: dict[str, object] = {"valign": "top", "align": "left", "indent": 1}
WRAPPED = TEXT | {"text_wrap": True}
WHOLE = TEXT | {"align": "right", "indent": 0, "num_format": "#,##0"}
SHARE = WHOLE | {"num_format": "0.0%"}

_HEAD = {"text_wrap": True, "bold": True, "font_color": "#ffffff", "bg_color": "#1f3b57"}
_LONGEST_CELL, _HIGHEST_ROW = 32_767, 400
_WIDEST_TEXT = 60
_SHORTEST_ABRIDGED = 1e11
_PAPERS = {"letter": 1, "a4": 9}
"""Excel's numbers for them."""


@dataclass(frozen=True)
class Column:
    title: str
    width: float
    style: dict[str, object]


def decimals(scale: float) -> dict[str, object]:
    """A number format for values of about this size. The cell keeps the exact value."""
    places = 2 if scale >= 10 else 3 if scale >= 1 else 4 if scale >= 0.1 else 7
    return WHOLE | {"num_format": f"#,##0.{'0' * places}"}


def is_long_whole(value: Value) -> TypeGuard[float]:
    """Without a format, a spreadsheet shows such a number as 4.00638E+12."""
    return isinstance(value, float) and value >= _SHORTEST_ABRIDGED and value.is_integer()


def text_column(title: str, texts: Iterable[str], widest: int = _WIDEST_TEXT) -> Column:
    return Column(title, min(widest, max(len(title) + 2, *map(len, texts), 0) + 3), WRAPPED)


def close(book: Workbook, printing: Printing) -> None:
    for sheet in book.worksheets():
        sheet.set_paper(_PAPERS[printing.paper or "a4"])
    book.close()
    # A book refers to itself, so its cells would be left to one long collection, during which no window paints.
    for sheet in book.worksheets():
        for row in sheet.table.values():
            row.clear()
        vars(sheet).clear()


class Worksheet:
    def __init__(self, book: Workbook, name: str, title: str, remarks: Iterable[str]) -> None:
        self.book, self.name, self.sheet = book, name, book.add_worksheet(name)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&RPage &P of &N")
        self.row = 0
        self.line(title, {"bold": True, "font_size": 15})
        self.sheet.set_row(0, 22)
        for remark in remarks:
            self.line(remark, {"font_color": PRINT.muted})
        self.row += 1

    def line(self, text: str, style: dict[str, object]) -> None:
        self.put(0, text, self.book.add_format(TEXT | style))
        self.row += 1

    def head(self, columns: Sequence[Column]) -> None:
        for index, column in enumerate(columns):
            self.sheet.set_column(index, index, column.width)
            self.put(index, column.title, self.book.add_format(column.style | _HEAD))
        self.row += 1

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[Value]], frozen: int = 0) -> range:
        """The sheet's main table, whose head stays in view and prints on each page. Returns the rows of its data."""
        top = self.row
        self.head(columns)
        self.sheet.set_row(top, 48 if any(len(column.title) > 1.4 * column.width for column in columns) else 33)
        formats = [self.book.add_format(column.style) for column in columns]

        @cache
        def own_format(index: int, number_format: str | int) -> object:
            return self.book.add_format(columns[index].style | {"num_format": number_format or "General"})

        for row in rows:
            for index, value in enumerate(row):
                if is_long_whole(value) and "num_format" not in columns[index].style:
                    value = Formatted(value, "0")
                look = own_format(index, value.number_format) if isinstance(value, Formatted) else formats[index]
                self.put(index, value, look)
            self.fit_row(row, columns)
            self.row += 1
        self.sheet.freeze_panes(top + 1, frozen)
        self.sheet.repeat_rows(top)
        return range(top + 1, self.row)

    def text_table(self, titles: Sequence[str], rows: Sequence[Sequence[str]], widest: int = _WIDEST_TEXT) -> None:
        self.table([text_column(title, texts, widest) for title, *texts in zip(titles, *rows, strict=True)], rows)

    def fit_row(self, values: Sequence[Value], columns: Sequence[Column]) -> None:
        """LibreOffice does not make room for wrapped text by itself."""
        wrapping = ((value, c) for value, c in zip(values, columns, strict=False) if c.style.get("text_wrap"))
        texts = ((value, int(column.width) - 2) for value, column in wrapping if isinstance(value, str))
        long = ((text[:2000].splitlines(), width) for text, width in texts if len(text) > width or "\n" in text)
        rows = max((sum(len(textwrap.wrap(part, width)) for part in parts) for parts, width in long), default=1)
        if rows > 1:
            self.sheet.set_row(self.row, min(_HIGHEST_ROW, 15 * rows))

    def print_only(self, rows: range, columns: int) -> None:
        """The sheet's head, and these rows of its table."""
        self.sheet.print_area(0, 0, rows.stop - 1, columns - 1)

    def add_filter(self, rows: range, columns: int) -> None:
        self.sheet.autofilter(rows.start - 1, 0, rows.stop - 1, columns - 1)

    def put(self, column: int, value: Value, cell_format: object) -> None:
        if isinstance(value, Formula):
            self.sheet.write_formula(self.row, column, value.text, cell_format, value.value)
        elif isinstance(value, Formatted):
            self.sheet.write(self.row, column, value.value, cell_format)
        elif not isinstance(value, str):
            if value is not None:
                self.sheet.write_number(self.row, column, value, cell_format)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter takes such a string for its own rich-text XML, unless it comes in pieces.
            self.sheet.write_rich_string(self.row, column, "<", "r", value[2:_LONGEST_CELL], cell_format)
        elif not value:
            self.sheet.write_blank(self.row, column, None, cell_format)
        else:
            text = value if len(value) <= _LONGEST_CELL else f"{value[: _LONGEST_CELL - 1]}…"
            self.sheet.write_string(self.row, column, text, cell_format)
