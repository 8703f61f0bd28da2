"""What the previews of tasks and of orders share: the file's cells, the roles above them, questions and notes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QPushButton, QTabBar, QWidget

from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.files.choices import Choices, Preview, Question, Role
from mmal_desktop.files.decoding import ENCODINGS
from mmal_desktop.files.orders.reading import ORDERS_SHEET
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.files.source import Source, text_source
from mmal_desktop.files.table.book import SHEET
from mmal_desktop.ui.dialogs import busy
from mmal_desktop.ui.importing.grid import Grid
from mmal_desktop.ui.importing.notes import Note, Notes, Questions
from mmal_desktop.ui.text import no_mnemonic, plain_label, set_tone
from mmal_desktop.ui.widgets import button, choice, hbox, named, split, vbox

ALL, GRID_SHARE = 10_000, 7200
"""Of the dialog's height."""


class PreviewDialog(QDialog):
    """Nothing touches the open project until the user accepts it, which an error or an open question bars."""

    chosen = Signal(object)
    """What was read. The owner closes the dialog once it has taken it."""

    def __init__(self, parent: QWidget, theme: Theme, source: Source, roles: Mapping[Role, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {source.name}")
        self._source, self._choices = source, Choices()
        self._preview: Preview | None = None
        self._outcome: object = None
        self._is_reading = False
        self._sheets: list[Sheet] = []
        self._sheet = choice("Sheet", dict.fromkeys(sheet.name for sheet in source.sheets))
        encodings = {f"{script} ({encoding})": encoding for encoding, script in ENCODINGS.items()}
        self._encoding = choice("Encoding", {f"Automatic ({source.guessed_encoding or 'Unicode'})": None, **encodings})
        self._encoding_row = 0
        self._leave_out = button("&Leave rows out", self._toggle_rows, "Ignore the selected rows, or take them back")
        self.grid, self.notes, self._questions = Grid(theme, roles), Notes(theme), Questions()
        self._tabs = named(QTabBar(expanding=False, autoHide=True), "Sheets that were read")
        self.summary = plain_label(wrap=True)
        self._accept = QPushButton("&Import")

        self._sheet.textActivated.connect(self._choose_sheet)
        self._encoding.activated.connect(self._choose_encoding)
        self._tabs.currentChanged.connect(self._show_sheet)
        self.grid.fixed.connect(self._fix, Qt.ConnectionType.QueuedConnection)
        self.grid.role_chosen.connect(self._choose_role)
        self.notes.pointed_at.connect(self._go_to)
        self.notes.picked.connect(self.grid.setFocus)
        self._questions.answered.connect(self._answer)

    def _previewed(self) -> Preview:
        """What the source gives with the choices."""
        raise NotImplementedError

    def _show(self) -> None:
        """Ends in `_tell`."""
        raise NotImplementedError

    def _lay_out(
        self, fields: Mapping[str, QWidget], buttons: Sequence[QPushButton], beside: Sequence[QWidget]
    ) -> None:
        """With these further fields and buttons on top, and these widgets beside the notes."""
        top = hbox(None)
        self._labels: dict[QWidget, QLabel] = {}
        for text, field in {**fields, "&Sheet": self._sheet, "&Encoding": self._encoding}.items():
            self._labels[field] = label = QLabel(text)
            label.setBuddy(field)
            top.addWidget(label)
            top.addWidget(field)
        top.addStretch(1)
        for own in (*buttons, self._leave_out):
            own.setAutoDefault(False)
            top.addWidget(own)
        hint = plain_label("Check the role above each column. To mend a cell, type over it: your file stays as it is.")
        set_tone(hint, "muted")
        self._told = split(Qt.Orientation.Horizontal, {**dict.fromkeys(beside, 6000), self.notes: 4000})
        self._splitter = split(Qt.Orientation.Vertical, {self.grid: GRID_SHARE, self._told: ALL - GRID_SHARE})
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        box.addButton(self._accept, QDialogButtonBox.ButtonRole.AcceptRole)
        box.accepted.connect(self._hand_over)
        box.rejected.connect(self.reject)
        vbox(self, top, hint, self._tabs, (self._splitter, 1), self._questions, hbox(None, (self.summary, 1), box))
        self._accept.setDefault(True)
        for widget in (*buttons, self._leave_out, hint, self.grid):
            widget.setVisible(self._source.is_table)
        self._offer(self._sheet, len(self._source.sheets) > 1)
        self._offer(self._encoding, self._source.is_table and not self._source.data.isascii())
        room = self.screen().availableSize()
        self.resize(min(1100, room.width() - 40), min(660, room.height() - 70))

    def _focus_first(self) -> None:
        """On what is to be done next."""
        if self._outcome:
            self._accept.setFocus()
        elif not self._questions.focus_open():
            self.grid.setFocus()
            # Once the grid has its size, or it would scroll for nothing.
            QTimer.singleShot(0, self, partial(self.notes.setCurrentRow, 0))

    def _offer(self, field: QWidget, is_offered: bool) -> None:
        field.setVisible(is_offered)
        self._labels[field].setVisible(is_offered)

    def _choose_sheet(self, name: str) -> None:
        self._choices = replace(self._choices, sheet=name, roles={}, left_out=frozenset(), answers={})
        self._start_afresh()
        self._tabs.setCurrentIndex(0)

    def _start_afresh(self) -> None:
        self._change()

    def _choose_encoding(self, row: int) -> None:
        try:
            self._source = text_source(self._source.name, self._source.data, self._encoding.itemData(row))
        except InputError as error:
            self._encoding.setCurrentIndex(self._encoding_row)
            self._refuse(f"{error} The encoding stays as it was.")
        else:
            self._encoding_row = row
            self._change()

    def _refuse(self, *messages: str) -> None:
        self.notes.show_notes([*(Note("error", text) for text in messages), *self.notes.notes])
        self._told.show()

    def _choose_role(self, column: int, role: Role) -> None:
        self._change(roles={**self._choices.roles, column: role})

    def _fix(self, cell: Cell, text: str) -> None:
        self._change(fixes={**self._choices.fixes, cell: text})

    def _answer(self, question: str, option: str) -> None:
        if question in (SHEET, ORDERS_SHEET):
            self._choose_sheet(option)
        else:
            self._change(answers={**self._choices.answers, question: option})

    def _toggle_rows(self) -> None:
        rows, out = self.grid.selected_rows(), self._choices.left_out
        self._change(left_out=out - rows if rows <= out else out | rows)

    def _change(self, **choices: Any) -> None:
        self._choices = replace(self._choices, **choices)
        if self._source.is_table:
            chosen, self._is_reading = self._choices, True
            try:
                with busy():
                    found = self._previewed()
            finally:
                self._is_reading = False
            if chosen is not self._choices:  # A later change has come in meanwhile, and is on show.
                return
            self._preview = found
            self._show_sheets([self._preview.sheet, *self._preview.other_sheets])
        self._show()

    def _show_sheets(self, sheets: list[Sheet]) -> None:
        before, self._sheets = self._sheets, sheets
        if [sheet.name for sheet in before] != [sheet.name for sheet in sheets]:
            while self._tabs.count():
                self._tabs.removeTab(0)
            for sheet in sheets:
                self._tabs.addTab(no_mnemonic(sheet.name))
        self._sheet.setCurrentText(sheets[0].name)
        self._show_sheet()

    def _show_sheet(self) -> None:
        if self._preview and 0 <= (place := self._tabs.currentIndex()) < len(self._sheets):
            self.grid.show_sheet(self._sheets[place], self._preview, self._choices)
            self._leave_out.setEnabled(place == 0)

    def _go_to(self, cell: Cell) -> None:
        names = [sheet.name for sheet in self._sheets]
        if cell.sheet in names:
            self._tabs.setCurrentIndex(names.index(cell.sheet))
            self.grid.go_to(cell.row, cell.column)

    def _tell(self, outcome: object, gist: str, notes: Sequence[Note], questions: Sequence[Question]) -> None:
        """`outcome` is None where there are errors. `gist` sums it up."""
        errors, unanswered = sum(note.kind == "error" for note in notes), sum(own.is_open for own in questions)
        self._outcome = None if unanswered else outcome
        self.notes.show_notes(notes)
        self._told.setVisible(bool(notes))
        self._questions.show_questions(questions)
        self._accept.setEnabled(self._outcome is not None)
        if unanswered:
            gist = f"{counted(unanswered, 'question')} to answer first."
        elif outcome is None:
            gist = f"{counted(errors, 'error')} to mend first. Click one to find its cell."
        self.summary.setText(gist)
        set_tone(self.summary, "heading" if self._outcome else "warning")

    def _hand_over(self) -> None:
        # Queued behind a fix that the click on the button has only just ended.
        QTimer.singleShot(0, self, self._emit_outcome)

    def _emit_outcome(self) -> None:
        if self._is_reading:
            self._hand_over()
        elif self._outcome and self.isVisible():
            self.chosen.emit(self._outcome)
