"""Brings a skill matrix into the open line, and asks about whatever is in doubt."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.files.people.marks import typed_pace
from mmal_desktop.files.people.reading import MarksDoubtError, Matrix, SheetDoubtError, read_matrix
from mmal_desktop.files.source import TABLE_SUFFIXES, Source, open_source, pasted_source
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import with_people
from mmal_desktop.problem.columns import name_key
from mmal_desktop.problem.people import People
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import ask, ask_to_open, busy, show
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences
from mmal_desktop.ui.text import no_mnemonic, plain_label
from mmal_desktop.ui.widgets import named, vbox
from mmal_desktop.wording.people import pace_text

_OFFERED = "Not trained", "100%", "90%", "80%", "70%", "60%", "50%"
_ASKED = (
    "The matrix has levels or signs, which do not say how quickly someone works. Choose or type a pace for each. "
    "Take 'Not trained' for a level at which no one may work alone."
)


class MarksDialog(QDialog):
    def __init__(self, parent: QWidget, counts: Mapping[str, int], earlier: Mapping[str, float]) -> None:
        super().__init__(parent)
        self.setWindowTitle("What do the marks mean?")
        self._boxes = {mark: named(QComboBox(editable=True), f"Pace for {mark}") for mark in counts}
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        form = QFormLayout()
        for mark, box in self._boxes.items():
            box.addItems(_OFFERED)
            pace = earlier.get(mark)
            box.setCurrentText("" if pace is None else pace_text(pace) if pace else _OFFERED[0])
            box.currentTextChanged.connect(self._enable)
            form.addRow(plain_label(f"{mark[:40]}   (in {counted(counts[mark], 'cell')})"), box)
        vbox(self, plain_label(_ASKED, wrap=True), form, self.buttons, spacing=10)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setMinimumWidth(420)
        self._enable()

    @property
    def paces(self) -> dict[str, float]:
        """For the marks that have one so far."""
        texts = {mark: text for mark, box in self._boxes.items() if (text := box.currentText().strip())}
        return {mark: pace for mark, text in texts.items() if (pace := typed_pace(text)) is not None}

    def _enable(self) -> None:
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(len(self.paces) == len(self._boxes))


class MatrixImporter(QObject):
    file_opened = Signal(object)
    """Its path, which no export may replace."""

    def __init__(self, page: QWidget, document: Document, banner: Banner) -> None:
        super().__init__(page)
        self._page, self._document, self._banner = page, document, banner
        self._earlier: dict[str, float] = {}
        """What the user has said that marks mean. It is offered again, and never taken unasked."""

    def ask_for_file(self) -> None:
        folder, window = Preferences().last_folder, self._page.window()
        ask_to_open(window, "File with the skill matrix", folder, TABLE_SUFFIXES, self.read_file, "Skill matrices")

    def read_file(self, path: Path) -> None:
        self.file_opened.emit(path.absolute())
        self._read(partial(open_source, path))

    def read_text(self, text: str) -> None:
        self._read(partial(pasted_source, text))

    def read_source(self, source: Source) -> None:
        self._read(lambda: source)

    def _read(
        self, opener: Callable[[], Source], sheet: str | None = None, trained: Mapping[str, float] | None = None
    ) -> None:
        try:
            with busy():
                source = opener()
                matrix = read_matrix(self._document.line, source, sheet, trained)
        except SheetDoubtError as doubt:
            sheets = {no_mnemonic(name): partial(self._read, lambda: source, name) for name in doubt.names}
            ask(self._page.window(), "Several sheets hold a skill matrix. Which one is for this line?", sheets)
        except MarksDoubtError as doubt:
            dialog = MarksDialog(self._page.window(), doubt.counts, self._earlier)
            dialog.accepted.connect(lambda: self._read(lambda: source, sheet, dialog.paces))
            show(dialog)
        except InputError as error:
            self._banner.warn(f"Not imported. {error.messages[0]}", *error.messages[1:])
        else:
            self._earlier |= trained or {}
            self._settle_ticks(matrix)

    def _settle_ticks(self, matrix: Matrix) -> None:
        ticks = {name_key(person.name): person.is_here for person in self._document.line.people.persons}
        persons = matrix.people.persons if matrix.says_who_is_here else ()
        if differing := [own.name for own in persons if ticks.get(name_key(own.name), own.is_here) != own.is_here]:
            answers = {
                "&Keep my ticks": partial(self._settle_workers, matrix, keeps_ticks=True),
                "&Take the file's": partial(self._settle_workers, matrix, keeps_ticks=False),
            }
            question = f"The file says who is here, and differs from your ticks for {listed(differing)}."
            ask(self._page.window(), question, answers)
        else:
            self._settle_workers(matrix, keeps_ticks=True)

    def _settle_workers(self, matrix: Matrix, *, keeps_ticks: bool) -> None:
        """A matrix often lists more people than work the line at one time."""
        line = self._document.line
        staffed = partial(with_people, line, matrix.people, keeps_ticks=keeps_ticks)
        with_all = staffed()
        if not 0 < line.worker_count < with_all.worker_count:
            self._take(matrix, with_all)
            return
        workers, more = counted(line.worker_count, "worker"), with_all.worker_count
        answers = {
            f"&Keep {workers}": partial(self._take, matrix, staffed(keeps_workers=True)),
            f"&Plan for {more:,}": partial(self._take, matrix, with_all),
        }
        question = (
            f"{len(with_all.people.present):,} people are here, and the line has {workers}. "
            "If it keeps that number, the others are free, and step in when someone is absent."
        )
        ask(self._page.window(), question, answers)

    def _take(self, matrix: Matrix, staffed: Line) -> None:
        changes = list(_changes(self._document.line.people, matrix.people))
        self._document.edit_line("Import the skill matrix", staffed)
        read = f"Read {counted(len(matrix.people.persons), 'name')}. {matrix.basis}"
        (self._banner.warn if matrix.warnings else self._banner.tell)(" ".join([read, *changes]), *matrix.warnings)


def _changes(before: People, after: People) -> Iterator[str]:
    old, new = ({name_key(person.name): person for person in own.persons} for own in (before, after))
    for what, names in (
        ("New", [new[key].name for key in new if old and key not in old]),
        ("Other paces for", [new[key].name for key in new if key in old and {*old[key].paces} != {*new[key].paces}]),
        ("Not in the file, and removed", [old[key].name for key in old if key not in new]),
    ):
        if names:
            yield f"{what}: {listed(names, most=12)}."
