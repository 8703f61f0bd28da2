"""The task table. Sorting changes the view only, and the last row is for typing a new task."""

import itertools
import math
import re
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPixmap

from mmal_desktop.charts.theme import model_colour
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.words import brief, listed
from mmal_desktop.files.task_fields import TRAILING, WHEN, TaskField
from mmal_desktop.files.text_tables import split_block
from mmal_desktop.problem.tasks import TIME_FIELDS, Task
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.task_columns import (
    FIRST_TIME,
    ID,
    NAME,
    PREDECESSORS,
    EntryColumn,
    TimeColumn,
    task_columns,
    write_cells,
)
from mmal_desktop.ui.line.typed import number_text
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.table_model import Role
from mmal_desktop.ui.text import tooltip

_Select = QItemSelectionModel.SelectionFlag
_NAME_WIDTH, _WIDEST = 205, 260
_MEASURED_ROWS = 100
_MOST_FREED_SHOWN = 4
_ROW_HANDLE = 20


class TaskSheet(SheetModel):
    grows = True
    referring = frozenset({PREDECESSORS})
    if_too_small = " More, beside the settings, brings further columns."

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.order: list[int] = []
        """The task in each row."""
        self.columns = task_columns(self.line, document.extras)
        self._sorted_ids: list[str] = []
        self.heads_rows = False
        """Whether the ids stand beside the rows, as they do while their own column is scrolled out of sight."""
        self.read()

    def read(self) -> None:
        """A sort holds still while cells are edited, as in a spreadsheet; new tasks go to the end."""
        self.columns = task_columns(self.line, self.document.extras)
        rank = {name: row for row, name in enumerate(self._sorted_ids)}
        self.order = sorted(range(len(self.line.tasks)), key=lambda task: rank.get(self.line.tasks[task].id, len(rank)))
        self.rows = {task: row for row, task in enumerate(self.order)}
        for fault in self.document.faults:
            for task in fault.tasks:
                self.reasons.setdefault((self.rows[task], self.column_of(fault)), fault.message)

    def column_of(self, fault: Fault) -> int:
        fitting = [
            n for n, c in enumerate(self.columns) if c.key == fault.field and fault.model in (None, self.model_of(n))
        ]
        return fitting[0] if fitting else ID

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """A column of -1 gives the line's own order back."""
        self._sorted_ids = []
        if 0 <= column < len(self.columns):
            line, shown = self.line, self.columns[column]
            keys: list[Any]
            if (model := self.model_of(column)) is not None:
                keys = line.model_times[:, model].tolist()
            elif isinstance(shown, EntryColumn) and shown.takes_numbers:
                keys = line.extras.amounts(shown.title).tolist()
            else:
                keys = [_natural(shown.show(task, line)) for task in line.tasks]
            tasks = sorted(range(len(keys)), key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
            # Blank cells go last whichever way the sort runs.
            tasks.sort(key=lambda task: not shown.show(line.tasks[task], line))
            self._sorted_ids = [line.tasks[task].id for task in tasks]
        self.refresh()

    def measure(self) -> tuple[int, int]:
        return len(self.order) + 1, len(self.columns)

    def text(self, row: int, column: int) -> str:
        return self.columns[column].show(self.line.tasks[self.order[row]], self.line) if row < len(self.order) else ""

    def brief_text(self, row: int, column: int) -> str:
        """A time with the digits that mean something, and a long list of freed tasks as the first few."""
        if row == len(self.order):
            return ""
        own, task = self.columns[column], self.line.tasks[self.order[row]]
        if own.key == "freed" and len(task.freed) > _MOST_FREED_SHOWN:
            return listed(task.freed, most=_MOST_FREED_SHOWN)
        value = _number_in(own, task)
        if isinstance(value, float) and math.isfinite(value) and brief(value) != value:
            return number_text(brief(value))
        return self.text(row, column)

    def shown(self, row: int, column: int) -> str:
        if row == len(self.order):
            return "Type here to add a task" if column == NAME else ""
        return "–" if self.is_number(column) else ""

    def last_row(self) -> int:
        return len(self.order) - 1

    def heading(self, column: int) -> tuple[str, str]:
        return self.columns[column].title, self.columns[column].meaning

    def header_text(self, column: int) -> str:
        """On two rows, so that more columns fit."""
        shown = self.columns[column]
        if isinstance(shown, EntryColumn):
            return "\n".join(
                textwrap.wrap(shown.title, max(12, len(shown.title) // 2 + 4), max_lines=2, placeholder="…")
            )
        if not self.is_number(column):
            return shown.title.replace(" ", "\n")
        return f"{' '.join(shown.title.split())}\n{self.line.unit or 'time'}/unit"

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            task = self.line.tasks[self.order[section]] if section < len(self.order) else None
            if role == Role.DisplayRole:
                return "+" if task is None else task.id if self.heads_rows else ""
            return tooltip(task.label) if task and role == Role.ToolTipRole else None
        if role == Role.DisplayRole and section < len(self.columns):
            return self.header_text(section)
        if role == Role.DecorationRole and section < len(self.columns):
            model = self.model_of(section)
            return None if model is None else swatch(model)
        return super().headerData(section, orientation, role)

    def is_number(self, column: int) -> bool:
        return self.model_of(column) is not None

    def is_aligned_right(self, column: int) -> bool:
        own = self.columns[column]
        is_of_numbers = isinstance(own, EntryColumn) and own.title in self.line.extras.number_headers
        return self.is_number(column) or is_of_numbers or own.key in TIME_FIELDS

    def model_of(self, column: int) -> int | None:
        return own.model if isinstance(own := self.columns[column], TimeColumn) else None

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        by_task = {(self.order[row] if row < len(self.order) else row, c): text for (row, c), text in texts.items()}
        project = self.document.project
        line, renamed = write_cells(project.line, self.columns, by_task)
        known = project.line.task_index
        positions = {renamed.get(name, name): place for name, place in project.positions.items() if name in known}
        self._sorted_ids = [renamed.get(name, name) for name in self._sorted_ids]
        # A group that is typed in must not fold a large line under the user's hands.
        diagram = project.diagram
        if diagram.folded_in(line) != (folded := diagram.folded_in(project.line)):
            diagram = replace(diagram, folded=folded)
        self.document.edit(label, replace(project, line=line, positions=positions, diagram=diagram))


def _number_in(column: TaskField, task: Task) -> object:
    """What a column of times or of the plant's own holds for the task."""
    if isinstance(column, TimeColumn):
        return task.times[column.model]
    if isinstance(column, EntryColumn):
        return task.entry(column.title)
    return getattr(task, column.key) if column.key in TIME_FIELDS else None


def swatch(model: int) -> QPixmap:
    pixmap = QPixmap(10, 10)
    pixmap.fill(QColor(model_colour(model)))
    return pixmap


def _natural(text: str) -> list[tuple[int, str]]:
    """Puts 9 before 10."""
    return [(len(part) if n % 2 else 0, part) for n, part in enumerate(re.split(r"0*(\d+)", text.casefold()))]


class TaskTable(SheetView):
    def __init__(self, commands: TaskCommands) -> None:
        self.tasks = TaskSheet(commands.document)
        super().__init__(self.tasks, "Task table")
        self._commands, self._document = commands, commands.document
        self._following = False
        self._headings: list[str] = []
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        # A click on a title sorts, and must not take the selection from the diagram.
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.horizontalScrollBar().valueChanged.connect(self._head_rows)
        self.tasks.written.connect(self._share_selection)
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self._document.task_selection_changed.connect(self._follow_selection)
        self._document.opening.connect(self._forget_layout)
        self._document.opened.connect(self._scroll_to_start)
        self._document.extras_asked.connect(self.finish_editing)
        self._document.extras_asked.connect(self.refresh.request)

    def catch_up(self) -> None:
        following, self._following = self._following, True
        super().catch_up()
        self._following = following
        self._fit_headers()
        self._mirror_selection()

    def _head_rows(self) -> None:
        sheet = self.tasks
        sheet.heads_rows = self.horizontalScrollBar().value() > self.columnWidth(ID) // 4
        self.verticalHeader().setFixedWidth(min(110, max(30, self._id_width())) if sheet.heads_rows else _ROW_HANDLE)

    def _id_width(self) -> int:
        return self._width_of(max(self.tasks.line.task_index, key=len, default=""))

    def _width_of(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + 14

    def _fit_headers(self) -> None:
        """Columns keep the widths that they have, but that of the freed tasks grows with the answers."""
        sheet, rows = self.tasks, range(len(self.tasks.order))
        headings = [sheet.header_text(column) for column in range(sheet.columnCount())]
        for index, (own, heading) in enumerate(zip(sheet.columns, headings, strict=True)):
            if own.key == "freed":
                wanted = self._width_of(max((sheet.brief_text(row, index) for row in rows), key=len, default="")) + 10
            elif headings == self._headings:
                continue
            elif index == ID:
                wanted = self._id_width()
            else:
                texts = (sheet.brief_text(row, index)[:60] for row in rows[:_MEASURED_ROWS])
                wanted = min(_WIDEST if index == NAME else _NAME_WIDTH, max(map(self._width_of, texts), default=0))
            room = max(map(self._width_of, heading.split("\n"))) + (24 if sheet.is_number(index) else 8)
            least = (
                _NAME_WIDTH // 2 if own == WHEN else {NAME: _NAME_WIDTH, PREDECESSORS: self._id_width()}.get(index, 0)
            )
            had = self.columnWidth(index) if headings == self._headings else 0
            self.setColumnWidth(index, max(had, min(_WIDEST, max(wanted, room, least))))
        self._headings = headings
        self._head_rows()

    def _forget_layout(self) -> None:
        """Before the next project shows, so that its columns are measured once."""
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._headings = []

    def _scroll_to_start(self) -> None:
        self.horizontalScrollBar().setValue(0)
        self.scrollToTop()

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.finish_editing()
        self.refresh.flush()
        self.tasks.sort(column, order)
        self._mirror_selection()

    def _selected_ids(self) -> set[str]:
        sheet = self.tasks
        return {sheet.line.tasks[sheet.order[row]].id for row in self.selected_rows() if row < len(sheet.order)}

    def _share_selection(self) -> None:
        if not self._following:
            self._document.select_tasks(self._selected_ids())

    def _follow_selection(self) -> None:
        if self.isVisible():
            self._mirror_selection()
        else:
            self.refresh.request()

    def _mirror_selection(self) -> None:
        sheet = self.tasks
        selected = self._document.selected_tasks & sheet.line.task_index.keys()
        if self._following or sheet.writing or self._selected_ids() == selected:
            return
        rows = sorted(sheet.rows[sheet.line.task_index[name]] for name in selected)
        selection = QItemSelection()
        for _, run in itertools.groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
            block = [row for _, row in run]
            selection.select(sheet.index(block[0], 0), sheet.index(block[-1], sheet.columnCount() - 1))
        self._following = True
        if rows:
            first = sheet.index(rows[0], max(0, self.currentIndex().column()))
            self.selectionModel().setCurrentIndex(first, _Select.NoUpdate)
            self.scrollTo(first)
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self._following = False

    def show_fault(self, fault: Fault) -> None:
        self.refresh.flush()
        if fault.tasks:
            self.go_to(self.tasks.rows[fault.tasks[0]], self.tasks.column_of(fault))
            for task in fault.tasks[1:20]:
                cell = self.tasks.index(self.tasks.rows[task], self.tasks.column_of(fault))
                self.selectionModel().select(cell, _Select.Select)
        else:
            self.go_to(len(self.tasks.order), NAME)

    def show_times(self, task: str) -> None:
        self.go_to(self.tasks.rows[self._document.line.task_index[task]], FIRST_TIME)

    def own_column_at(self, column: int) -> str | None:
        """Its header, if it is one of the plant's own."""
        own = self.tasks.columns[column] if 0 <= column < len(self.tasks.columns) else None
        return own.title if isinstance(own, EntryColumn) else None

    def show_column(self, header: str) -> None:
        self.refresh.flush()
        self.go_to(0, next(at for at in range(len(self.tasks.columns)) if self.own_column_at(at) == header))

    def show_field(self, key: str) -> None:
        self.refresh.flush()
        self.go_to(0, next(at for at, column in enumerate(self.tasks.columns) if column.key == key))

    def insert_row(self) -> None:
        row, order = max(0, self.currentIndex().row()), self.tasks.order
        at = order[row] if row < len(order) else len(order)
        self._commands.insert_row(at)
        self.go_to(self.tasks.rows.get(at, row), NAME)

    def link_selected(self) -> None:
        """From top to bottom, as they are sorted."""
        self.refresh.flush()
        in_rows = (self.tasks.line.tasks[task].id for task in self.tasks.order)
        self._commands.link([name for name in in_rows if name in self._document.selected_tasks])

    def _whole_rows(self) -> list[Task]:
        """The selected tasks as they are sorted, if each is selected from end to end."""
        sheet, rows = self.tasks, self.selected_rows()
        whole = len(self.selected_cells()) == len(rows) * sheet.columnCount()
        return [sheet.line.tasks[sheet.order[row]] for row in rows if whole and row < len(sheet.order)]

    def copy(self) -> None:
        if tasks := self._whole_rows():
            self._commands.copy(tasks)
        else:
            super().copy()

    def delete(self) -> None:
        """Whole rows are deleted, and other cells cleared."""
        if self._whole_rows():
            self._commands.delete_selected()
        else:
            super().delete()

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        whole = not self._document.line.tasks and len(block := split_block(text)) > 1
        # One column of names, pasted where names go, is only that.
        whole = whole and (max(map(len, block)) > 1 or self.currentIndex().column() != NAME)
        if whole or self._commands.has_copied_tasks():
            self._commands.paste()
        else:
            headings = {cell.strip().casefold() for row in split_block(text)[:1] for cell in row}
            self._document.show_extras(own.key for own in TRAILING if own.title.casefold() in headings)
            super().paste()
