"""The preview of a line: as a new one, as an update of the open one, or as a further model of it."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import QLineEdit, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed, number
from mmal_desktop.files.choices import ROLES, Choices, Preview, Question
from mmal_desktop.files.diagrams.reading import DIAGRAM_SUFFIXES
from mmal_desktop.files.merging import merging
from mmal_desktop.files.reading import preview
from mmal_desktop.files.recalling import after_update, recalled_choices, recalled_source
from mmal_desktop.files.source import TABLE_SUFFIXES, Source, open_source
from mmal_desktop.files.table.ledger import row_names
from mmal_desktop.line.line import Line
from mmal_desktop.project.project import Project
from mmal_desktop.ui.dialogs import ask_to_open, busy, meanwhile
from mmal_desktop.ui.importing.notes import Changes, Note, warnings_then_notes
from mmal_desktop.ui.importing.orders import with_orders_of
from mmal_desktop.ui.importing.preview import ALL, GRID_SHARE, PreviewDialog
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import no_mnemonic
from mmal_desktop.ui.widgets import button, choice, named

Purpose = Literal["new", "update", "join"]
PURPOSES: dict[Purpose, tuple[str, str]] = {
    "new": ("A new line", "&Import"),
    "update": ("An update of the open line", "&Update"),
    "join": ("A further model of the open line", "&Join"),
}
_ARCS = "&Precedences from another file…"
_GRID_SHARE_BESIDE_CHANGES = 5200
"""In an update, what will change matters as much as the cells."""


@dataclass(frozen=True)
class Outcome:
    purpose: Purpose
    project: Project
    is_as_in_file: bool
    """Opening the file again would give the same, with no choice or fix to make again."""


class ImportDialog(PreviewDialog):
    def __init__(self, parent: QWidget, document: Document, source: Source, purpose: Purpose, folder: Path) -> None:
        super().__init__(parent, document.theme, source, ROLES)
        self._document, self._folder = document, folder
        purposes = {title: key for key, (title, _) in PURPOSES.items() if key == "new" or document.line.tasks}
        self._purpose = choice("Import as", purposes)
        self._purpose.setCurrentIndex(max(0, self._purpose.findData(purpose)))
        self._has_recalled = False
        self._recalled_rows: frozenset[int] = frozenset()
        self._model_name = named(QLineEdit(source.name), "Name of the new model")
        self._arcs = button(_ARCS, self._ask_for_arcs, "A table or a diagram, if this table does not list them")
        self.changes = Changes(document.theme)
        self._lay_out({"Import &as": self._purpose, "&Named": self._model_name}, [self._arcs], [self.changes])
        self._purpose.activated.connect(self._choose_purpose)
        self._model_name.textEdited.connect(self._show)
        self._choose_purpose()
        self._focus_first()

    def _previewed(self) -> Preview:
        return meanwhile(partial(preview, self._source, self._choices))

    def _choose_purpose(self) -> None:
        is_new = self._purpose.currentData() == "new"
        if not is_new and not self._has_recalled:
            self._recall()
        share = GRID_SHARE if is_new else _GRID_SHARE_BESIDE_CHANGES
        self._splitter.setSizes([share, ALL - share])
        self._change()

    def _recall(self) -> None:
        """What the user has not chosen here is as at the open line's last import."""
        self._has_recalled, project, own = True, self._document.project, self._choices
        if not self._source.is_table:
            return
        self._source = recalled_source(self._source, project.last_import)
        if encoding := self._source.encoding:
            if self._encoding.findData(encoding) < 0:
                self._encoding.addItem(encoding, encoding)
            self._encoding_row = self._encoding.findData(encoding)
            self._encoding.setCurrentIndex(self._encoding_row)
        with busy():
            self._choices = recalled_choices(self._source, project, own)
        self._recalled_rows = self._choices.left_out - own.left_out

    def _start_afresh(self) -> None:
        self._has_recalled = False
        self._choose_purpose()

    def _ask_for_arcs(self) -> None:
        if self._choices.arcs:
            self._change(arcs=None)
        else:
            suffixes = (*TABLE_SUFFIXES, *DIAGRAM_SUFFIXES)
            ask_to_open(self, "File with the precedences", self._folder, suffixes, self._read_arcs)

    def _read_arcs(self, path: Path) -> None:
        try:
            self._change(arcs=open_source(path, self._encoding.currentData()))
        except InputError as error:
            self._refuse(*(f"{path.name}: {text}" for text in error.messages))

    def _read(self, purpose: Purpose) -> tuple[Project | None, list[Note], list[Question]]:
        if whole := self._source.whole:
            return whole.project, [Note("warning", text) for text in whole.warnings], []
        seen = self._preview
        assert seen is not None
        notes = [Note("error", problem.message, problem.cell) for problem in seen.problems]
        if rows := listed(row_names(seen.sheet, sorted(self._recalled_rows & self._choices.left_out)), most=30):
            notes.append(Note("warning", f"Left out, as at the last import: {rows}."))
        told = [text for text in seen.warnings if purpose == "new" or text not in seen.assumptions]
        notes += warnings_then_notes(told, seen.harmless)
        project = Project(seen.line, last_import=seen.decided) if seen.line else None
        return project, notes, list(seen.questions)

    def _merge(self, purpose: Purpose, line: Line) -> merging.Merge:
        """A joined file is another table than the one that updates come from, so its answers are not kept."""
        project, answers, seen = self._document.project, self._choices.answers, self._preview
        coverage = seen.coverage if seen else None
        if purpose == "join":
            return merging.join(project, line, self._model_name.text().strip(), answers, coverage)
        if seen:
            project = replace(project, last_import=after_update(project.last_import, seen))
        return merging.update(project, line, answers, coverage)

    def _show(self) -> None:
        purpose: Purpose = self._purpose.currentData()
        project, notes, questions = self._read(purpose)
        line, merge = project.line if project else None, None
        if line and purpose != "new":
            try:
                merge = self._merge(purpose, line)
                project, questions = merge.project, [*questions, *merge.questions]
            except InputError as error:
                project, notes = None, [*(Note("error", text) for text in error.messages), *notes]
        if project and purpose == "new":
            notes = [*_what_stays(self._document.project, project), *notes]
        is_as_in_file = self._choices == Choices() and not self._encoding_row
        outcome = Outcome(purpose, project, is_as_in_file) if project else None
        self._offer(self._model_name, purpose == "join" and line is not None and len(line.models) == 1)
        arcs = self._choices.arcs
        self._arcs.setText(f"Do not use {no_mnemonic(arcs.name)}" if arcs else _ARCS)
        self._accept.setText(PURPOSES[purpose][1])
        conflicts = [Note("warning", text) for text in merge.conflicts] if merge else []
        self._tell(outcome, _gist(project.line) if project else "", [*conflicts, *notes], questions)
        self.changes.show_merge(merge)
        self._told.setVisible(bool(notes or merge))


def _what_stays(earlier: Project, new: Project) -> list[Note]:
    """What a new line does with the orders and the people that are open."""
    notes, left, people = [], [], len(earlier.line.people.persons)
    if earlier.orders:
        orders = counted(len(earlier.orders.orders), "order")
        if with_orders_of(earlier, new).orders:
            notes.append(Note("note", f"The open list of {orders} stays, and will run on this line."))
        elif earlier.line.tasks:
            left.append(f"the list of {orders}")
    if people:
        left.append(f"the skill matrix with {counted(people, 'name')}")
    if left:
        way = f"To keep {'them' if left[1:] else 'it'}, choose '{PURPOSES['update'][0]}' above."
        notes.append(Note("warning", f"A new line starts without {listed(left, 'or')}. {way}"))
    return notes


def _gist(line: Line) -> str:
    parts = [
        counted(len(line.tasks), "task"),
        counted(len(line.links), "precedence"),
        f"{counted(len(line.models), 'model')} ({listed([name[:24] for name in line.models])})",
        f"demand {listed([number(amount) for amount in line.demand])}" if line.demand else "",
        counted(len(line.stations), "station") if line.stations else "",
        f"times in {line.unit}" if line.unit else "",
    ]
    return "; ".join(filter(None, parts))
