"""File dialogs that answer through a callback, so that no event loop is nested inside another."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

TABLES = "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt"
BENCHMARKS = "*.IN2 *.in2 *.alb"


def ask_to_open(parent: QWidget, title: str, folder: Path, kinds: str, then: Callable[[Path], object]) -> None:
    dialog = _dialog(parent, title, folder, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([kinds, "All files (*)"])
    dialog.open()


def ask_to_save(
    parent: QWidget, title: str, proposal: Path, kinds: Mapping[str, str], then: Callable[[Path], object]
) -> None:
    """`kinds` gives a description for each extension; a name typed without one gets the chosen kind's."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    dialog = _dialog(parent, title, proposal.parent, then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(proposal.suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(proposal.name)
    dialog.open()


def _dialog(parent: QWidget, title: str, folder: Path, then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    return dialog
