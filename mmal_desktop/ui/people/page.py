"""The People page: who is here today at the side of everyone's paces, over what their training means for the line."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.people_edits import with_skills_by
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.side.form import Choice
from mmal_desktop.ui.people.importing import MatrixImporter
from mmal_desktop.ui.people.paces import PaceTable
from mmal_desktop.ui.people.roster import Roster
from mmal_desktop.ui.people.training import TrainingPanel
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, button, hbox, split, vbox
from mmal_desktop.wording.people import WHAT_A_PACE_IS, attendance_text, basis_titles, manning_text

_EMPTY = (
    "Import or paste your skill matrix: names along one side, and tasks, stations or skills along the other. Or add "
    "the names and type their paces. Without any, all workers are at 100% on everything."
)
_ORANGE = "Orange is work that only one of those here can do, or no one."
_NEXT = "Untick whoever is absent, and press Optimise."
_TO_KEEP_TASKS = "That may move any task. To move few, first choose Plan > Adjust > Adopt as today's line."


class PeoplePage(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self.banner = Banner("People: message")
        self.importer = MatrixImporter(self, document, self.banner)
        self.roster, self.paces = Roster(document), PaceTable(document)
        self.training = TrainingPanel(document, runner)
        self.attendance, self.hint = plain_label(wrap=True), plain_label(tone="muted", wrap=True)
        self.all_button = button("Tick all", self.roster.tick_all, "Everyone is here.")
        self.remove_button = button("Remove", self.roster.remove, "Take the selected people off the list.")
        add = button("Add", self.roster.add, "Add someone, and then type the paces.")
        tip = "From a workbook or a CSV file. Importing again updates the people and keeps the ticks."
        self.import_button = button("Import a skill matrix…", self.importer.ask_for_file, tip)
        self.import_action = command(self, "S&kill matrix…", self.import_button.click, tip=tip)
        self.export_button = button("Export…", self.paces.finish_editing, "The matrix, as a table that imports back.")
        self.basis = Choice("Skills go by")

        left, right = QWidget(), QWidget()
        tools = hbox(None, self.all_button, add, self.remove_button)
        vbox(left, plain_label("Here today", "heading"), (self.roster, 1), self.attendance, tools, margins=FLUSH)
        title = plain_label("Paces, by", "heading")
        head = hbox(None, title, self.basis, (None, 1), self.import_button, self.export_button)
        vbox(
            right, head, self.banner, self.hint, (self.paces, 1), self.paces.reason, self.training, margins=(6, 0, 0, 0)
        )
        across = split(Qt.Orientation.Horizontal, {left: 2200, right: 7800})
        vbox(self, (across, 1), margins=(8, 6, 8, 4))
        self.basis.setMinimumContentsLength(22)

        self.basis.chosen.connect(self._change_basis)
        self.paces.matrix_pasted.connect(self.importer.read_text)
        self.roster.itemSelectionChanged.connect(self._enable)
        document.opened.connect(self.banner.hide)
        WhenShown(self, self._show_line, document.project_changed)

    def _show_line(self) -> None:
        line = self._document.line
        has_people, bases = bool(line.people.persons), basis_titles(line)
        step = f"{_NEXT} {_TO_KEEP_TASKS}" if self._document.plan and not line.has_current_line else _NEXT
        self.attendance.setText(f"{attendance_text(line)} {manning_text(line)} {step}" if has_people else "")
        self.hint.setText(f"{WHAT_A_PACE_IS} {_ORANGE}" if has_people else _EMPTY)
        self.basis.show_value(line.people.skills_by, {line.people.skills_by: "(a column that is empty)"} | bases)
        self.training.setVisible(has_people)
        if not has_people:
            self.banner.hide()
        self.export_button.setEnabled(has_people)
        self._enable()

    def showEvent(self, event: QShowEvent) -> None:
        """An empty page is ready for a pasted matrix."""
        (self.roster if self._document.line.people.persons else self.paces).setFocus()

    def _enable(self) -> None:
        people = self._document.line.people
        self.all_button.setEnabled(len(people.present) < len(people.persons))
        self.remove_button.setEnabled(bool(self.roster.selectedIndexes()))

    def _change_basis(self, basis: str) -> None:
        try:
            self._document.edit_line("Change what skills go by", with_skills_by(self._document.line, basis))
        except InputError as error:
            self._show_line()
            self.banner.warn(f"Not changed. {error.messages[0]}")
