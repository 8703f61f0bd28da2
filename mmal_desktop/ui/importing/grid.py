"""The file's cells as the user's own program shows them, with each column's role above it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from mmal_desktop.charts.theme import Theme
from mmal_desktop.files.choices import ROLES, Choices, Preview
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.ui.table_model import Index, Role, TableModel
from mmal_desktop.ui.text import tooltip

_MEASURED_COLUMNS = 60
_VISIBLE_ROLES = 24
"""So many fit on a laptop's screen."""


class _Cells(TableModel):
    fixed = Signal(object, str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.sheet = Sheet("", [])
        self.roles: Sequence[str] = ()
        self.problems: dict[Cell, str] = {}
        self.header_rows: frozenset[int] = frozenset()
        self.task_rows: frozenset[int] = frozenset()
        self.choices = Choices()
        self._muted, self._bad, self._mended = QColor(theme.muted), QColor(theme.warning), QColor(theme.accent)
        self._bad.setAlpha(90)
        self._mended.setAlpha(50)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = _, row, column = Cell(self.sheet.name, index.row(), index.column())
        if role in (Role.DisplayRole, Role.EditRole):
            return str(self.sheet.text(row, column))
        if role == Role.ToolTipRole:
            return tooltip(self.problems.get(cell) or self.sheet.text(row, column)[:500])
        if role == Role.BackgroundRole:
            return self._bad if cell in self.problems else self._mended if cell in self.choices.fixes else None
        if role == Role.ForegroundRole and self.roles:
            is_read = (row in self.task_rows or row in self.header_rows) and self.roles[column] != "skip"
            return None if is_read else self._muted
        if role == Role.FontRole:
            is_header = bool(self.roles) and row in self.header_rows
            is_left_out = bool(self.roles) and row in self.choices.left_out
            font = QFont()
            font.setBold(is_header)
            font.setStrikeOut(is_left_out or self.sheet.struck_cells.get((row, column), False))
            return font if font.bold() or font.strikeOut() else None
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.sheet.text(index.row(), index.column()):
            self.fixed.emit(Cell(self.sheet.name, index.row(), index.column()), value)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return (self.sheet.row_label if orientation == Qt.Orientation.Vertical else self.sheet.column_label)(section)


class _RoleHeader(QHeaderView):
    """A box is made only when its column comes into view, since a sheet can have thousands."""

    role_chosen = Signal(int, str)

    def __init__(self, cells: _Cells, titles: Mapping[str, str]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._cells, self._titles = cells, titles
        self._boxes: dict[int, QComboBox] = {}
        self._box_height = QComboBox().sizeHint().height()
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.setMinimumSectionSize(self.fontMetrics().horizontalAdvance(ROLES["predecessors"]) + 34)
        self.setMaximumSectionSize(320)
        self.setResizeContentsPrecision(30)
        self.sectionResized.connect(self.place_boxes)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 8 + self._box_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.place_boxes()

    def place_boxes(self) -> None:
        roles = self._cells.roles
        # One more on each side lets Tab reach a column that is out of view.
        first, last = self.logicalIndexAt(0) - 1, self.logicalIndexAt(self.width() - 1)
        shown = range(max(0, first), len(roles) if last < 0 else min(len(roles), last + 2))
        for column, box in self._boxes.items():
            if column not in shown:
                box.hide()
        for column in shown:
            box = self._boxes.get(column) or self._new_box(column)
            box.setAccessibleName(f"Role of {self._cells.sheet.column_name(column)}")
            box.setCurrentIndex(box.findData(roles[column]))
            left, top = self.sectionViewportPosition(column) + 1, self.height() - self._box_height - 2
            box.setGeometry(QRect(left, top, self.sectionSize(column) - 3, self._box_height))
            box.show()

    def _new_box(self, column: int) -> QComboBox:
        box = QComboBox(self, maxVisibleItems=_VISIBLE_ROLES)
        for role, title in self._titles.items():
            box.addItem(title, role)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        box.activated.connect(partial(self._choose, column))
        self._boxes[column] = box
        return box

    def _choose(self, column: int, row: int) -> None:
        self.role_chosen.emit(column, self._boxes[column].itemData(row))


class Grid(QTableView):
    """Typing in a cell mends the import. The file itself is never changed."""

    def __init__(self, theme: Theme, titles: Mapping[str, str]) -> None:
        """`titles` has the roles that a column can be given."""
        super().__init__()
        self._titles, self._cells = titles, _Cells(theme)
        self._cells.setParent(self)
        self._header = _RoleHeader(self._cells, titles)
        self.fixed, self.role_chosen = self._cells.fixed, self._header.role_chosen
        self.setHorizontalHeader(self._header)
        self.setModel(self._cells)
        self.setAccessibleName("Cells of the file")
        self.setStyleSheet(f"QTableView {{ gridline-color: {theme.grid}; }}")
        self.verticalHeader().setMinimumWidth(28)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    @property
    def sheet(self) -> Sheet:
        return self._cells.sheet

    def show_sheet(self, sheet: Sheet, preview: Preview, choices: Choices) -> None:
        cells, old = self._cells, self._cells.sheet
        is_other = (sheet.name, sheet.height, sheet.width) != (old.name, old.height, old.width)
        if is_other:
            cells.beginResetModel()
        cells.sheet, cells.choices, cells.shape = sheet, choices, (sheet.height, sheet.width)
        cells.roles = [*preview.roles, *["skip"] * sheet.width][: sheet.width] if sheet is preview.sheet else ()
        cells.header_rows, cells.task_rows = frozenset(preview.header_rows), frozenset(preview.task_rows)
        cells.problems = {problem.cell: problem.message for problem in preview.problems if problem.cell}
        if is_other:
            cells.endResetModel()
            self._fit_columns([*preview.header_rows, *preview.task_rows[:40]] if cells.roles else [])
        self._header.place_boxes()
        self.viewport().update()

    def _fit_columns(self, rows: list[int]) -> None:
        """To the table alone: a title above it would stretch its column."""
        sheet, advance = self.sheet, self.fontMetrics().horizontalAdvance
        for column in range(min(sheet.width, _MEASURED_COLUMNS)):
            texts = [sheet.text(row, column)[:60] for row in rows or sheet.filled_rows[:40]]
            texts += [self._titles.get(role, "") for role in self._cells.roles[column : column + 1]]
            self.setColumnWidth(column, max(map(advance, texts), default=0) + 34)

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._cells.index(row, column))
        self.scrollTo(self.currentIndex())

    def selected_rows(self) -> frozenset[int]:
        selection = self.selectionModel().selection()
        blocks = (selection.at(index) for index in range(selection.count()))
        return frozenset(row for block in blocks for row in range(block.top(), block.bottom() + 1))

    def scrollContentsBy(self, across: int, down: int) -> None:
        super().scrollContentsBy(across, down)
        self._header.place_boxes()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.currentIndex().isValid():
            self._cells.setData(self.currentIndex(), "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # The Enter that ends the typing in a cell must not go on to press Import.
            event.accept()
        else:
            super().keyPressEvent(event)
