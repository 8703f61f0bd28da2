"""The names, each with a tick for 'here today'."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import add_person, remove_people, rename_person, with_presence
from mmal_desktop.ui.lazy import WhenShown, follow
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import named


class Roster(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        named(self, "Here today", "Untick whoever is absent. Double-click a name to change it.")
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setSpacing(2)
        self.itemChanged.connect(self._store)
        WhenShown(self, self._catch_up, document.project_changed)
        follow(self._show_theme, document.theme_changed)

    def _show_theme(self) -> None:
        """On a dark ground, the style's own empty box cannot be seen."""
        frame = f"border: 1px solid {self._document.theme.muted}; width: 11px; height: 11px; margin-left: 1px"
        self.setStyleSheet(f"QListWidget::indicator:unchecked {{ {frame}; }}")

    def _catch_up(self) -> None:
        """Items stay, since Qt may be in the middle of a click on one."""
        persons = self._document.line.people.persons
        with QSignalBlocker(self):
            while self.count() > len(persons):
                self.takeItem(self.count() - 1)
            for row, person in enumerate(persons):
                item = self.item(row) or QListWidgetItem(self)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable)
                item.setText(person.name)
                item.setCheckState(Qt.CheckState.Checked if person.is_here else Qt.CheckState.Unchecked)

    def _store(self, item: QListWidgetItem) -> None:
        row, is_here = self.row(item), item.checkState() == Qt.CheckState.Checked
        person = self._document.line.people.persons[row]
        if is_here != person.is_here:
            label = f"Mark {person.name} as {'here' if is_here else 'absent'}"
            self._edit(label, lambda line: with_presence(line, {person.name}, is_here=is_here))
        else:
            self._edit(f"Rename {person.name}", lambda line: rename_person(line, row, item.text()))

    def _edit(self, label: str, change: Callable[[Line], Line]) -> None:
        try:
            self._document.edit_line(label, change(self._document.line))
        except InputError as error:
            self._document.said.emit(f"Not changed. {error.messages[0]}")
        self._catch_up()

    def add(self) -> None:
        self._edit("Add a person", add_person)
        self.setFocus()
        self.clearSelection()
        self.setCurrentRow(self.count() - 1)
        self.editItem(self.currentItem())

    def remove(self) -> None:
        if rows := {index.row() for index in self.selectedIndexes()}:
            self._edit(f"Remove {counted(len(rows), 'name')}", lambda line: remove_people(line, rows))
            self.clearSelection()

    def tick_all(self) -> None:
        names = {person.name for person in self._document.line.people.persons}
        self._edit("Mark everyone as here", lambda line: with_presence(line, names, is_here=True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self.remove()
        else:
            super().keyPressEvent(event)
