"""A table that is edited like a spreadsheet: type, copy, paste, fill down and clear, each as one undo step."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from mmal_desktop.files.text_tables import join_block, split_block
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.words import counted
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.diagram.painting import blend
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, tooltip

Cell = tuple[int, int]
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_LEAVE = (Qt.Key.Key_Up, Qt.Key.Key_Down)


class SheetModel(QAbstractTableModel):
    """Shows `line`, which catches up with the document on `refresh`."""

    reasons_changed = Signal()
    grows = False
    """Whether pasting past the last row adds rows."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.line = document, document.line
        self._shape = 0, 0
        self.reasons: dict[Cell, str] = {}
        """Why each bad cell is bad."""
        self.refusal = ""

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

    def shown(self, row: int, column: int) -> str:
        """What an empty cell shows in grey."""
        return ""

    def is_number(self, column: int) -> bool:
        return False

    def is_editable(self, column: int) -> bool:
        return True

    def read(self) -> None:
        """Works out what the cells need from the new `line`."""

    def refresh(self) -> None:
        """Rows and columns come and go at the end, since a reset would lose the cursor and the scroll position."""
        self.line, self.reasons, self.refusal = self.document.line, {}, ""
        self.read()
        rows, columns = self.measure()
        if (old := self._shape[1]) != columns:
            grown = columns > old
            (self.beginInsertColumns if grown else self.beginRemoveColumns)(
                ROOT, min(old, columns), max(old, columns) - 1
            )
            self._shape = self._shape[0], columns
            (self.endInsertColumns if grown else self.endRemoveColumns)()
        if (old := self._shape[0]) != rows:
            grown = rows > old
            (self.beginInsertRows if grown else self.beginRemoveRows)(ROOT, min(old, rows), max(old, rows) - 1)
            self._shape = rows, columns
            (self.endInsertRows if grown else self.endRemoveRows)()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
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
                raise InputError("The copied block does not fit into the table from this cell.")
            if changed:
                self.store(changed, label)
            self.refusal = ""
        except InputError as error:
            self.refusal = f"Not changed. {error.messages[0]}"
        self.reasons_changed.emit()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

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
        if role == _DISPLAY:
            return self.text(row, column) or self.shown(row, column)
        if role == _ALIGNMENT:
            return _RIGHT if self.is_number(column) else None
        if role == _BACKGROUND:
            return blend(theme.background, theme.warning, 0.3) if cell in self.reasons else None
        if role == _FOREGROUND:
            return None if self.is_editable(column) and self.text(row, column) else QColor(theme.muted)
        if role == Role.EditRole:
            return self.text(row, column)
        return tooltip(self.reasons.get(cell) or self.text(row, column))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.write({(index.row(), index.column()): str(value)}, f"Edit {self.heading(index.column())[0]}")
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == _DISPLAY else None
        if role not in (_DISPLAY, Role.ToolTipRole) or section >= self.measure()[1]:
            return None
        title, meaning = self.heading(section)
        return title if role == _DISPLAY else tooltip(meaning)


# Qt asks for each of these for every cell, and looking up its enums is slow.
_DISPLAY, _ALIGNMENT = Role.DisplayRole.value, Role.TextAlignmentRole.value
_BACKGROUND, _FOREGROUND = Role.BackgroundRole.value, Role.ForegroundRole.value
_ANSWERED = {_DISPLAY, _ALIGNMENT, _BACKGROUND, _FOREGROUND, Role.EditRole.value, Role.ToolTipRole.value}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable


class _Delegate(QStyledItemDelegate):
    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # Qt's own editor would cut a long text short, so only what the user changed is stored.
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            model.setData(index, editor.text())


class SheetView(QTableView):
    """`reason` is a label, for the owner to place, that says what is wrong with the cell under the cursor."""

    def __init__(self, sheet: SheetModel, name: str) -> None:
        super().__init__()
        self.sheet = sheet
        sheet.setParent(self)
        self.setModel(sheet)
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.reason = plain_label("", "warning", wrap=True)
        sheet.reasons_changed.connect(self._show_reason)
        self.selectionModel().currentChanged.connect(self._forget_refusal)
        self.refresh = WhenShown(self, self.catch_up, sheet.document.project_changed)
        sheet.document.opened.connect(self.reset)

    def catch_up(self) -> None:
        # An open editor belongs to the line as it was: its row may now be another task's.
        if self.sheet.line is not self.sheet.document.line and (editor := self._editor()) and editor.isModified():
            editor.setModified(False)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self.sheet.refresh()

    def _editor(self) -> QLineEdit | None:
        editor = self.indexWidget(self.currentIndex())
        return editor if isinstance(editor, QLineEdit) else None

    def finish_editing(self) -> None:
        if editor := self._editor():
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def _forget_refusal(self) -> None:
        # Enter and Tab move the cursor straight after the edit, and its refusal must outlast that.
        if QApplication.mouseButtons():
            self.sheet.refusal = ""
        self._show_reason()

    def _show_reason(self) -> None:
        at = self.currentIndex()
        self.reason.setText(self.sheet.refusal or self.sheet.reasons.get((at.row(), at.column()), ""))
        if self.reason.parentWidget():
            self.reason.setVisible(bool(self.reason.text()))
        self.viewport().update()

    def go_to(self, row: int, column: int) -> None:
        self.refresh.flush()
        self.selectionModel().setCurrentIndex(
            self.sheet.index(row, column), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def selected_cells(self) -> list[Cell]:
        selection = self.selectionModel().selection()
        blocks = (selection.at(index) for index in range(selection.count()))
        return sorted(
            {(r, c) for b in blocks for r in range(b.top(), b.bottom() + 1) for c in range(b.left(), b.right() + 1)}
        )

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        blocks = (selection.at(index) for index in range(selection.count()))
        return sorted({row for block in blocks for row in range(block.top(), block.bottom() + 1)})

    def copy(self) -> None:
        cells = set(self.selected_cells())
        rows, columns = sorted({row for row, _ in cells}), sorted({column for _, column in cells})
        block = [[self.sheet.text(r, c) if (r, c) in cells else "" for c in columns] for r in rows]
        if block:
            QGuiApplication.clipboard().setText(join_block(block))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        cells = self.selected_cells()
        self.sheet.write(dict.fromkeys(cells, ""), f"Clear {counted(len(cells), 'cell')}")

    def paste(self) -> None:
        """A block goes in from the selection's top left corner; a single value fills the selection."""
        block, cells = split_block(QGuiApplication.clipboard().text()), self.selected_cells()
        top, left = cells[0] if cells else (max(0, self.currentIndex().row()), max(0, self.currentIndex().column()))
        texts = {(top + r, left + c): text for r, row in enumerate(block) for c, text in enumerate(row)}
        if len(texts) == 1 and cells:
            texts = dict.fromkeys(cells, texts.popitem()[1])
        self.sheet.write(texts, f"Paste {counted(len(texts), 'cell')}")
        if len(texts) > max(1, len(cells)) and not self.sheet.refusal:
            bottom = min(top + len(block), self.sheet.rowCount()) - 1
            right = min(left + max(map(len, block)), self.sheet.columnCount()) - 1
            pasted = QItemSelection(self.sheet.index(top, left), self.sheet.index(bottom, right))
            self.selectionModel().select(pasted, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def fill_down(self) -> None:
        """Each column's top selected cell fills those under it; a single row is filled from the row above."""
        cells = self.selected_cells()
        lift = len({row for row, _ in cells}) == 1 and cells[0][0] > 0
        tops = {column: row - lift for row, column in reversed(cells)}
        self.sheet.write({(row, column): self.sheet.text(tops[column], column) for row, column in cells}, "Fill down")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter, Up and Down come here from an open editor too, and end it."""
        at, key = self.currentIndex(), event.key()
        if key in _LEAVE:
            self.finish_editing()
        if key in _ENTER:
            self.finish_editing()
            step = -1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self.go_to(min(max(0, at.row() + step), self.sheet.rowCount() - 1), max(0, at.column()))
        elif key == Qt.Key.Key_Backspace:
            self.delete()
        else:
            super().keyPressEvent(event)


class SmallSheetView(SheetView):
    """As tall as its rows, up to a limit. The first column takes the spare width, and Tab leaves the table."""

    def __init__(self, sheet: SheetModel, name: str, most_rows: int) -> None:
        super().__init__(sheet, name)
        self._most_rows = most_rows
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def catch_up(self) -> None:
        super().catch_up()
        header = self.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        rows = min(self._most_rows + 0.5, self.sheet.rowCount()) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(header.sizeHint().height() + int(rows) + 2 * self.frameWidth())
