"""Offers the columns and settings that say more about each task. A plain line has none of them."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLayout, QWidget

from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import button, vbox

_DETAILS = {
    "machine_time": ("Machines that run alone", "Such as a tester or a press, which leaves the worker free"),
    "cure_time": ("Cure times", "For glue or potting, which the next tasks must wait for"),
    "walk_time": ("Walking between zones", "Where each task is done, and how long a walk takes"),
    "tool_change": ("Tool changes", "The time that it takes to pick up another tool"),
    "persons": ("Tasks for two people", "Such as a lift, which two workers do at once"),
    "group": ("A group for each task", "Such as its sub-assembly, which a rebalance tries to keep together"),
    "deviation": ("A deviation for each task", "Where some tasks' times vary more than others"),
}


class TaskDetailsDialog(QDialog):
    chosen = Signal(str)
    """The key of one of the `extras`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("More about the tasks")
        grid = QGridLayout()
        for row, (key, (title, gist)) in enumerate(_DETAILS.items()):
            grid.addWidget(button(title, partial(self._choose, key)), row, 0)
            grid.addWidget(plain_label(gist, "muted"), row, 1)
        cancel = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        cancel.rejected.connect(self.reject)
        vbox(self, grid, cancel).setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    def _choose(self, key: str) -> None:
        self.accept()
        self.chosen.emit(key)
