"""A grid of cells, whatever file it came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

Position = tuple[int, int]
"""A row and a column, from 0."""

SPREADSHEET_DIGITS = 15
"""A spreadsheet keeps so many digits of a number, and turns the rest into zeros."""


class Typed(str):
    """A cell that a workbook does not hold as text."""

    number_format: str | int = ""
    """Excel's code for it, or its number for a built-in one."""


class Number(Typed):
    """A cell that a workbook holds as a number. Its decimal mark is a point."""


class Code(Number):
    """A whole number that names something: it is very long, or its format fills it up with zeros."""

    shown: str

    @property
    def may_be_rounded(self) -> bool:
        return len(self.lstrip("0")) > SPREADSHEET_DIGITS >= len(self.strip("0"))


class Boolean(Typed):
    """TRUE or FALSE."""


class Uncalculated(str):
    """A formula that was saved without its result."""


class UnsureZero(Number):
    """A formula's saved result, in a workbook that may never have been calculated."""


class Clock(Typed):
    """A cell that a workbook holds as a time, written h:mm:ss."""


class Date(Typed):
    """A cell that a workbook holds as a date."""


class Cell(NamedTuple):
    """A place in a sheet, counted from 0."""

    sheet: str
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[list[str]]
    """Row n of the file is at index n - 1. Rows may differ in length."""
    separator: str | None = None
    """Of a text file; None for a workbook."""
    merged: Mapping[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """For each cell that a merge covers, the cell that holds the value."""
    hidden: bool = False
    turned: bool = False
    """The file has a task in each column; here rows and columns have changed places."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck_rows: frozenset[int] = frozenset()
    """Rows that are struck out as a whole; see `with_struck`."""
    struck_cells: Mapping[Position, bool] = field(default_factory=dict)
    """The cells that have text that is struck through, each with whether all of it is."""
    moved: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """For a row that stands beside others in the file: its row there, and how many columns further right it is."""

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @cached_property
    def filled_rows(self) -> list[int]:
        return [index for index, row in enumerate(self.rows) if any(row)]

    def text(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def shown(self, row: int, column: int) -> str:
        """The cell's text, or that of the merged cell which covers it."""
        return self.text(row, column) or self.text(*self.merged.get((row, column), (row, column)))

    def filled(self, row: int) -> list[int]:
        return [column for column, text in enumerate(self.rows[row]) if text]

    def row_label(self, row: int) -> str:
        row = self.moved.get(row, (row, 0))[0]
        return _letters(row) if self.turned else str(row + 1)

    def column_label(self, column: int) -> str:
        return str(column + 1) if self.turned else _letters(column)

    def row_name(self, row: int) -> str:
        return f"{'column' if self.turned else 'row'} {self.row_label(row)}"

    def row_described(self, row: int) -> str:
        """With its first text."""
        return f"{self.row_name(row)} ({quoted(next(filter(None, self.rows[row]), ''))})"

    def column_name(self, column: int) -> str:
        return f"{'row' if self.turned else 'column'} {self.column_label(column)}"

    def address(self, row: int, column: int) -> str:
        row, shift = self.moved.get(row, (row, 0))
        column += shift
        return f"{_letters(row)}{column + 1}" if self.turned else f"{_letters(column)}{row + 1}"

    def with_struck(self, cells: Mapping[Position, bool]) -> "Sheet":
        """With these as its struck cells, and the rows that they strike out.

        A row is struck out if its first two cells are, which name it, or most of its cells and its first text.
        So a live remark may stand beside a struck task, and struck old times beside a live name.
        """
        cells = {(row, at): whole for (row, at), whole in cells.items() if row < self.height and self.text(row, at)}
        # A cell that is merged downwards, such as a station's, belongs to no one row.
        shared = {origin for covered, origin in self.merged.items() if covered[0] != origin[0]} if cells else set()

        def is_struck(row: int) -> bool:
            own = [column for column in self.filled(row) if (row, column) not in shared]
            struck = [cells.get((row, column), False) for column in own]
            texts = (at for at, column in enumerate(own) if not isinstance(self.rows[row][column], Typed))
            return bool(own) and (all(struck[:2]) or (2 * sum(struck) > len(own) and struck[next(texts, 0)]))

        return replace(self, struck_cells=cells, struck_rows=frozenset(filter(is_struck, {row for row, _ in cells})))

    def split_at(self, is_header: Callable[[list[str]], bool]) -> tuple["Sheet", "Sheet | None"]:
        """What stands above a further table with such a header, and that table. Rows keep their numbers."""
        if (top := next((row for row in self.filled_rows[2:] if is_header(self.rows[row])), None)) is None:
            return self, None
        below = replace(self, rows=[[] for _ in range(top)] + self.rows[top:])
        return replace(self, rows=self.rows[:top] + [[] for _ in self.rows[top:]]), below

    def turn(self) -> "Sheet":
        rows = [[self.text(row, column) for row in range(self.height)] for column in range(self.width)]
        merged = {covered[::-1]: origin[::-1] for covered, origin in self.merged.items()}
        return replace(
            self,
            rows=rows,
            merged=merged,
            turned=not self.turned,
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
        ).with_struck({position[::-1]: whole for position, whole in self.struck_cells.items()})

    def with_fixes(self, fixes: Mapping[Cell, str]) -> "Sheet":
        own = {cell: text for cell, text in fixes.items() if cell.sheet == self.name and cell.row < self.height}
        if not own:
            return self
        rows = list(self.rows)
        for (_, row, column), text in own.items():
            rows[row] = rows[row] + [""] * (column + 1 - len(rows[row]))
            rows[row][column] = tidy(text)
        return replace(self, rows=rows)


_ODD_SPACES = {**dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\r\x00")), 0xA0: " ", 0x202F: " ", 9: " "}


def tidy(text: str) -> str:
    """Without the invisible characters that come along when text is copied about."""
    return text.strip() if text.isprintable() else text.translate(_ODD_SPACES).strip()


def quoted(text: str) -> str:
    """A cell's text for a message."""
    short = " ".join("".join(letter if letter.isprintable() else " " for letter in text[:61]).split())
    return f"'{short[:57]}…'" if len(text) > 60 else f"'{short}'"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
