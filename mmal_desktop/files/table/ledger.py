"""The importer's one rule: every sheet, column and row that holds anything is either used or named as left out.

Each step of an import enters the cells that it reads. Whatever no step has entered is told at the end, so a step that
passes something over need not say so itself.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping

from mmal_desktop.common.words import listed
from mmal_desktop.files.cells import is_dash
from mmal_desktop.files.sheets import Sheet, quoted

_MOST_NAMED = 100
_MOST_IN_A_RUN = 3
"""More rows than this in a row are named by the first and the last."""


class Ledger:
    def __init__(self) -> None:
        self._used: dict[Sheet, dict[int, frozenset[int]]] = {}
        """For each row that was read, the columns that were."""

    def use(self, sheet: Sheet, rows: Iterable[int], columns: Iterable[int]) -> None:
        used, read = self._used.setdefault(sheet, {}), frozenset(columns)
        for row in rows:
            used[row] = used[row] | read if row in used else read

    def has_used(self, sheet: Sheet) -> bool:
        return sheet in self._used

    def has_read(self, sheet: Sheet, row: int, column: int) -> bool:
        return column in self._used.get(sheet, {}).get(row, ())

    def left_out(self, sheet: Sheet, titled: Mapping[int, str] | None = None) -> str:
        """What is not used of a sheet that is. `titled` names the columns that a header shows to be left out whole."""
        names: list[str] = []
        for column, rows in sorted(self._unused_cells(sheet).items()):
            if titled and column in titled:
                names.append(titled[column])
            elif titled is None and len(rows) > 1:
                names.append(f"{sheet.column_name(column)} ({quoted(sheet.rows[rows[0]][column])})")
            else:
                names += [f"cell {sheet.address(row, column)} ({quoted(sheet.rows[row][column])})" for row in rows]
        return listed([*names, *row_names(sheet, self._unused_rows(sheet))], most=_MOST_NAMED)

    def lacks_only(self, sheet: Sheet, is_such_a_row: Callable[[int], bool]) -> bool:
        """Whether all that is left out is whole rows of some kind."""
        return not self._unused_cells(sheet) and all(map(is_such_a_row, self._unused_rows(sheet)))

    def _unused_cells(self, sheet: Sheet) -> dict[int, list[int]]:
        """Of the rows that were read: for each column, the rows."""
        used = self._used[sheet]
        cells: dict[int, list[int]] = {}
        for row in sorted(used):
            for column in sheet.filled(row):
                if column not in used[row] and not is_dash(sheet.rows[row][column]):
                    cells.setdefault(column, []).append(row)
        return cells

    def _unused_rows(self, sheet: Sheet) -> list[int]:
        used = self._used[sheet]
        return [row for row in sheet.filled_rows if row not in used and not all(map(is_dash, sheet.rows[row]))]

    def struck_cells(self, sheet: Sheet) -> list[str]:
        """The addresses of the struck cells that were read, in rows that are not struck as a whole."""
        cells = (cell for cell in sorted(sheet.struck_cells) if cell[0] not in sheet.struck_rows)
        return [sheet.address(*cell) for cell in cells if self.has_read(sheet, *cell)]

    def hidden(self, sheet: Sheet) -> str:
        """The hidden rows and columns of which something is used."""
        used = self._used[sheet]
        rows = sorted(row for row in sheet.hidden_rows & used.keys() if used[row] & set(sheet.filled(row)))
        tops = {
            column: next((text for row in used if column in used[row] and (text := sheet.text(row, column))), "")
            for column in sorted(sheet.hidden_columns)
            if column < sheet.width
        }
        columns = (f"{sheet.column_name(column)} ({quoted(text)})" for column, text in tops.items() if text)
        return listed([*columns, *row_names(sheet, rows)], most=_MOST_NAMED)


def row_names(sheet: Sheet, rows: list[int]) -> Iterator[str]:
    for _, group in itertools.groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
        run = [row for _, row in group]
        if len(run) > _MOST_IN_A_RUN:
            yield f"{sheet.row_described(run[0])} to {sheet.row_described(run[-1])}"
        else:
            yield from map(sheet.row_described, run)
