"""The matrix of paces: a row for each skill and a column for each person."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QHeaderView

from mmal_desktop.charts.sketch import tint
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.files.people.marks import is_word, mark_of, sure_paces
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.text_tables import split_block
from mmal_desktop.line.people_edits import set_paces, skills_of
from mmal_desktop.problem.people import BY_TASK
from mmal_desktop.problem.rules import task_names
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.typed import number_text, rounded_text
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.table_model import DISPLAY, Index, Role
from mmal_desktop.ui.text import tooltip

_LONGEST_HEADING = 40
_TINT = 0.22


class PaceSheet(SheetModel):
    if_too_small = " Copy it with the names and the skills, and it is read as a file is."

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.read()

    def read(self) -> None:
        people = self.line.people
        self._skills = list(skills_of(self.line, people).items())
        self._paces = people.paces(people.persons, [self.line.tasks[tasks[0]] for _, tasks in self._skills]).T
        is_here = np.array([person.is_here for person in people.persons], dtype=bool)
        self._can = (self._paces[:, is_here] > 0).sum(axis=1)
        for row in np.flatnonzero(self._can == 0).tolist():
            reason = f"No one who is here is trained for {task_names(self.line, self._skills[row][1])}."
            self.reasons |= {(row, column): reason for column in np.flatnonzero(is_here).tolist()}

    def measure(self) -> tuple[int, int]:
        return len(self._skills), len(self.line.people.persons)

    def heading(self, column: int) -> tuple[str, str]:
        person = self.line.people.persons[column]
        return person.name, f"{person.name} is {'here today' if person.is_here else 'absent'}."

    def text(self, row: int, column: int) -> str:
        return f"{number_text(100 * pace)}%" if (pace := self._paces[row, column]) else ""

    def brief_text(self, row: int, column: int) -> str:
        return f"{rounded_text(round(100 * pace, 1))}%" if (pace := self._paces[row, column]) else ""

    def is_number(self, column: int) -> bool:
        return True

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        marks = {cell: mark_of(text) for cell, text in texts.items()}
        paces = sure_paces(marks.values())
        if doubts := dict.fromkeys(mark for mark in marks.values() if mark not in paces):
            way = "Type one such as 80%, or x for 100%. To give levels their paces, import the matrix."
            raise InputError(f"Not a pace: {listed(map(quoted, doubts))}. {way}")
        own = {(column, self._skills[row][0]): paces[mark] for (row, column), mark in marks.items()}
        self.document.edit_line(label, set_paces(self.document.line, own))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        found, (row, column), theme = super().data(index, role), (index.row(), index.column()), self.document.theme
        if found is not None or row >= len(self._paces) or column >= self._paces.shape[1]:
            return found
        if not self.line.people.persons[column].is_here:
            return QColor(theme.muted) if role == Role.ForegroundRole else None
        if role == Role.BackgroundRole and self._paces[row, column]:
            return QColor(tint(theme.warning if self._can[row] == 1 else theme.good, theme.background, _TINT))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_skill = orientation == Qt.Orientation.Vertical
        if section >= self.measure()[0 if is_skill else 1]:
            return None
        if role == Role.ToolTipRole and is_skill:
            return tooltip(f"For {task_names(self.line, self._skills[section][1])}.")
        if role != DISPLAY:
            return super().headerData(section, orientation, role)
        if is_skill:
            skill, tasks = self._skills[section]
            return _short(self.line.tasks[tasks[0]].label if self.line.people.skills_by == BY_TASK else skill)
        person = self.line.people.persons[section]
        return _short(person.name) + ("" if person.is_here else "\n(absent)")


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_HEADING else f"{text[: _LONGEST_HEADING - 1]}…"


class PaceTable(SheetView):
    matrix_pasted = Signal(str)
    """Text that has names and skills as well as paces."""

    def __init__(self, document: Document) -> None:
        super().__init__(PaceSheet(document), "Paces")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0") * 8)
        self.sheet.headerDataChanged.connect(self._fit_names)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot, keys in (
            ("Cu&t", self.cut, "Ctrl+X"),
            ("&Copy", self.copy, "Ctrl+C"),
            ("&Paste", self.paste, "Ctrl+V"),
            ("&Delete", self.delete, "Del"),
            ("Fill do&wn", self.fill_down, "Ctrl+D"),
        ):
            action = command(self, text, slot, keys)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(action)

    def _fit_names(self) -> None:
        """Any pace fits the least width, and Qt would measure every cell."""
        for column in range(self.sheet.columnCount()):
            self.setColumnWidth(column, self.horizontalHeader().sectionSizeHint(column))

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        block = split_block(text)
        at = max(0, self.currentIndex().column())
        has_names = len(block) > 1 and any(is_word(mark_of(cell)) for row in block for cell in row)
        if (has_names and not self.sheet.are_headings(block[0], at)) or not self.sheet.columnCount():
            self.matrix_pasted.emit(text)
        else:
            super().paste()
