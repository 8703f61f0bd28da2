"""What an import has to say: questions to answer, then errors, warnings, notes and changes."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Literal, NamedTuple

import qtawesome
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QListWidget, QListWidgetItem, QScrollArea, QWidget

from mmal_desktop.charts.theme import Theme
from mmal_desktop.files.choices import Question
from mmal_desktop.files.merging.merging import Merge
from mmal_desktop.files.sheets import Cell
from mmal_desktop.ui.text import plain_label, set_tone, tooltip
from mmal_desktop.ui.widgets import vbox

MAX_NOTES = 500


class Note(NamedTuple):
    kind: Literal["error", "warning", "note", "change"]
    text: str
    cell: Cell | None = None


def warnings_then_notes(texts: Sequence[str], harmless: Collection[str]) -> list[Note]:
    warnings = [Note("warning", text) for text in texts if text not in harmless]
    return warnings + [Note("note", text) for text in texts if text in harmless]


class Notes(QListWidget):
    pointed_at = Signal(object)
    """The cell that the chosen note is about."""
    picked = Signal()
    """A note about a cell was clicked or entered, and not just passed with the arrow keys."""

    def __init__(self, theme: Theme, name: str = "Errors and warnings") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.notes: Sequence[Note] = ()
        self._icons = {
            "error": qtawesome.icon("mdi6.close-circle", color=theme.warning),
            "warning": qtawesome.icon("mdi6.alert-outline", color=theme.warning),
            "note": qtawesome.icon("mdi6.information-outline", color=theme.muted),
            "change": qtawesome.icon("mdi6.arrow-right", color=theme.accent),
        }
        self.currentRowChanged.connect(self._point)
        self.clicked.connect(self._pick)
        self.activated.connect(self._pick)

    def show_notes(self, notes: Sequence[Note]) -> None:
        self.notes = ()
        self.clear()
        self.notes = notes[:MAX_NOTES]
        for note in self.notes:
            self.addItem(QListWidgetItem(self._icons[note.kind], note.text))
        if len(notes) > MAX_NOTES:
            self.addItem(f"… and {len(notes) - MAX_NOTES:,} more.")
        self.setHidden(not notes)

    def _cell(self) -> Cell | None:
        return self.notes[self.currentRow()].cell if 0 <= self.currentRow() < len(self.notes) else None

    def _point(self) -> None:
        if cell := self._cell():
            self.pointed_at.emit(cell)

    def _pick(self) -> None:
        if cell := self._cell():
            self.pointed_at.emit(cell)
            self.picked.emit()


class Changes(QWidget):
    """What an update or a join will do, apart from all warnings, which would push it out of sight."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.heading, self.listed = plain_label("", "heading", wrap=True), Notes(theme, "What will change")
        vbox(self, self.heading, (self.listed, 1), margins=(0, 0, 0, 0))

    def show_merge(self, merge: Merge | None) -> None:
        self.setVisible(merge is not None)
        if merge:
            self.heading.setText(f"What will change: {merge.tally}." if merge.tally else "What will change")
            self.listed.show_notes([Note("change", text) for text in merge.changes or ["Nothing has changed."]])


class Questions(QScrollArea):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Questions")
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._asked: list[object] = []
        self._boxes: list[QComboBox] = []
        self._labels: list[QLabel] = []

    def show_questions(self, questions: Sequence[Question]) -> None:
        """Boxes are rebuilt only when the questions differ, so that the keyboard stays where it is."""
        asked: list[object] = [(question.key, question.text, dict(question.options)) for question in questions]
        if asked != self._asked:
            self._asked = asked
            self._build(questions)
        for box, label, question in zip(self._boxes, self._labels, questions, strict=True):
            box.setCurrentIndex(-1 if question.is_open else box.findData(question.chosen))
            set_tone(label, "warning" if question.is_open else "muted")
        self.setHidden(not questions)

    def focus_open(self) -> bool:
        """Whether there is an open question, which then has the keyboard."""
        if box := next((box for box in self._boxes if box.currentIndex() < 0), None):
            box.setFocus()
        return box is not None

    def _build(self, questions: Sequence[Question]) -> None:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)
        self._boxes, self._labels = [], []
        for row, question in enumerate(questions):
            box = QComboBox(minimumContentsLength=20, placeholderText="Choose an answer")
            box.setAccessibleName(question.text)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            for place, (key, words) in enumerate(question.options.items()):
                box.addItem(words, key)
                box.setItemData(place, tooltip(words), Qt.ItemDataRole.ToolTipRole)
            box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0), self.window().width()))
            box.activated.connect(partial(self._answer, question.key, list(question.options)))
            # With a single answer, the other one is a change to the file.
            otherwise = f" If not, {question.edit}." if len(question.options) == 1 else ""
            self._labels.append(plain_label(question.text + otherwise, wrap=True))
            grid.addWidget(self._labels[-1], row, 0)
            grid.addWidget(box, row, 1)
            self._boxes.append(box)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.setFixedHeight(min(4, len(questions)) * (2 * self.fontMetrics().lineSpacing() + 8))

    def _answer(self, key: str, options: list[str], row: int) -> None:
        self.answered.emit(key, options[row])
