"""The cells of a table, read from the open line and written back to it as one undo step."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from mmal_desktop.charts.sketch import tint
from mmal_desktop.common.errors import InputError
from mmal_desktop.ui.line.typed import DoubtError
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.table_model import ALIGNMENT, DISPLAY, RIGHT, ROOT, Index, Role, TableModel
from mmal_desktop.ui.text import tooltip

Cell = tuple[int, int]


class SheetModel(TableModel):
    """Shows `line`, which catches up with the document on `refresh`."""

    reasons_changed = Signal()
    written = Signal()
    grows = False
    """Whether pasting past the last row adds rows."""
    if_too_small = ""
    """Advice for a block that does not fit."""
    referring: frozenset[int] = frozenset()
    """Columns whose text names other rows. A block may rename those, so that the same text means something new."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.line = document, document.line
        self.reasons: dict[Cell, str] = {}
        """Why each bad cell is bad."""
        self.refusal = ""
        self.writing = False

    def measure(self) -> tuple[int, int]:
        """Rows and columns."""
        raise NotImplementedError

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def heading(self, column: int) -> tuple[str, str]:
        """A column's title and meaning."""
        raise NotImplementedError

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        """Edits the document, or raises InputError."""
        raise NotImplementedError

    def brief_text(self, row: int, column: int) -> str:
        """What a cell shows while it is not edited. Editing and copying have all of `text`."""
        return self.text(row, column)

    def shown(self, row: int, column: int) -> str:
        """What an empty cell shows in grey."""
        return ""

    def is_number(self, column: int) -> bool:
        return False

    def is_aligned_right(self, column: int) -> bool:
        return self.is_number(column)

    def is_editable(self, column: int) -> bool:
        return True

    def last_row(self) -> int:
        """The last row that holds something."""
        return self.rowCount() - 1

    def are_headings(self, texts: Sequence[str], left: int) -> bool:
        """Whether a pasted row only repeats the titles of the columns that it would go into."""
        titles = [self.heading(column)[0].casefold() for column in range(left, self.columnCount())]
        return [text.strip().casefold() for text in texts] == titles[: len(texts)]

    def read(self) -> None:
        """Works out what the cells need from the new `line`."""

    def refresh(self) -> None:
        """Rows and columns come and go at the end, since a reset would lose the cursor and the scroll position."""
        self.line, self.reasons, self.refusal = self.document.line, {}, ""
        self.read()
        rows, columns = self.measure()
        if (old := self.shape[1]) != columns:
            grown = columns > old
            (self.beginInsertColumns if grown else self.beginRemoveColumns)(
                ROOT, min(old, columns), max(old, columns) - 1
            )
            self.shape = self.shape[0], columns
            (self.endInsertColumns if grown else self.endRemoveColumns)()
        if (old := self.shape[0]) != rows:
            grown = rows > old
            (self.beginInsertRows if grown else self.beginRemoveRows)(ROOT, min(old, rows), max(old, rows) - 1)
            self.shape = rows, columns
            (self.endInsertRows if grown else self.endRemoveRows)()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, max(0, rows - 1))
        self.reasons_changed.emit()

    def write(self, texts: Mapping[Cell, str], label: str) -> None:
        rows, columns = self.measure()
        changed = {
            (row, column): text.strip()
            for (row, column), text in texts.items()
            if self.is_editable(min(column, columns - 1))
            and text.strip() != (self.text(row, column) if row < rows and column < columns else "")
        }
        try:
            if any(column >= columns or (row >= rows and not self.grows) for row, column in changed):
                raise InputError(f"The copied block does not fit into the table from this cell.{self.if_too_small}")
            self.writing = True
            if changed:
                references = {cell: text.strip() for cell, text in texts.items() if cell[1] in self.referring}
                self.store(references | changed, label)
            self.refusal = ""
        except DoubtError as doubt:
            doubt.ask(cast(QWidget, QObject.parent(self)), partial(self.write, texts, label))
        except InputError as error:
            self.refusal = f"Not changed. {error.messages[0][:300]}"
            self.document.said.emit(self.refusal)
        finally:
            self.writing = False
        self.written.emit()
        self.reasons_changed.emit()

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.is_editable(index.column()) else _FIXED

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        row, column = cell = index.row(), index.column()
        rows, columns = self.measure()
        if row >= rows or column >= columns:
            return None
        theme = self.document.theme
        if role == DISPLAY:
            return self.brief_text(row, column) or self.shown(row, column)
        if role == ALIGNMENT:
            return RIGHT if self.is_aligned_right(column) else None
        if role == _BACKGROUND:
            return QColor(tint(theme.warning, theme.background, 0.3)) if cell in self.reasons else None
        if role == _FOREGROUND:
            return None if self.is_editable(column) and self.text(row, column) else QColor(theme.muted)
        if role == Role.EditRole:
            return self.text(row, column)
        return tooltip(self.reasons.get(cell) or self.text(row, column))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.write(
            {(index.row(), index.column()): str(value)}, f"Edit {self.heading(index.column())[0].splitlines()[0]}"
        )
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == DISPLAY else None
        if role not in (DISPLAY, Role.ToolTipRole) or section >= self.measure()[1]:
            return None
        title, meaning = self.heading(section)
        return title if role == DISPLAY else tooltip(meaning)


# Qt asks for each of these for every cell, and looking up its enums is slow.
_BACKGROUND, _FOREGROUND = Role.BackgroundRole.value, Role.ForegroundRole.value
_ANSWERED = {DISPLAY, ALIGNMENT, _BACKGROUND, _FOREGROUND, Role.EditRole.value, Role.ToolTipRole.value}
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
