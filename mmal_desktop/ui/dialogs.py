"""Dialogs that answer through a callback, so that no event loop is nested inside another."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMessageBox, QWidget

from mmal_desktop.export.progress import Progress

Result = TypeVar("Result")

PICTURES = {".png": "PNG picture", ".svg": "SVG drawing"}


def ask_to_open(
    parent: QWidget,
    title: str,
    folder: Path,
    suffixes: Iterable[str],
    then: Callable[[Path], object],
    kind: str = "Lines",
) -> None:
    dialog = _file_dialog(parent, title, folder, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)})", "All files (*)"])
    show(dialog)


def ask_to_save(
    parent: QWidget, title: str, proposal: Path, kinds: Mapping[str, str], then: Callable[[Path], object]
) -> None:
    """`kinds` gives a description for each extension; a name typed without one of them gets the chosen kind's."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}

    def complete(path: Path) -> None:
        if path.suffix.lower() in kinds:
            then(path)
            return
        # The dialog takes the ".2" of "Line 1.2" for an extension, so it has not checked the full name.
        whole = path.with_name(path.name + filters.get(dialog.selectedNameFilter(), proposal.suffix))
        if whole.exists():
            ask(parent, f"{whole.name} already exists. Replace it?", {"&Replace": lambda: then(whole)})
        else:
            then(whole)

    dialog = _file_dialog(parent, title, proposal.parent, complete)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(proposal.suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen, proposal.suffix)))
    dialog.selectFile(proposal.name)
    show(dialog)


def file_name(text: str) -> str:
    """A name that every system takes for a file."""
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "-", text)[:60].strip(" .") or "Line"
    # Windows takes these for devices, whatever follows a dot.
    return re.sub(r"(?i)^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³])(?= *(\.|$))", r"\1_", name)


def ask(parent: QWidget, question: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """A button for each answer, of which the first is the default, and Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, QApplication.applicationName(), question, parent=_topmost(parent))
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for text in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])

    def answer() -> None:
        for button, then in zip(buttons, answers.values(), strict=True):
            if button is box.clickedButton():
                then()

    box.finished.connect(answer)
    show(box)


def show(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


@contextlib.contextmanager
def busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def meanwhile(step: Callable[[], Result], *, is_kept: bool = False) -> Result:
    """Takes a step that uses no Qt off the window's thread. The window goes on painting, and keeps input for later."""
    without_input = QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
    progress = Progress(lambda _: QApplication.processEvents(without_input))
    result = progress.wait_for(step, is_kept=is_kept)
    progress.pulse()  # Or a quick step would make one stall with all that comes before and after it.
    progress.pulse()  # The first may have gone to collecting the step's garbage.
    return result


def _topmost(parent: QWidget) -> QWidget:
    """A question belongs over the dialog that is open, which would otherwise block it."""
    dialogs = (dialog for dialog in reversed(parent.findChildren(QDialog)) if dialog.isVisible() and dialog.isModal())
    return next(dialogs, parent)


def _file_dialog(parent: QWidget, title: str, folder: Path, then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(_topmost(parent), title, str(folder))
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    return dialog
