"""A live list of what stands in the way of a run, and of what will spoil its plans."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QFrame, QListWidgetItem, QWidget

from mmal_desktop.analysis.pace_warnings import idle_settings, pace_warnings
from mmal_desktop.analysis.today import todays_warnings
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.problem.rules import tasks_text
from mmal_desktop.solver.methods import refusals
from mmal_desktop.ui.lazy import Turns, WhenShown
from mmal_desktop.ui.state.ahead import is_quick
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import hbox, vbox, wrapping_list

_READY = "Ready to optimise (F5)"
_MOST_LISTED = 50
_MOST_HEIGHT = 130


class Checks(QWidget):
    chosen = Signal(object)
    """The fault that the user wants to see."""

    def __init__(self, document: Document, beside: QWidget) -> None:
        """`beside` stands at the heading's right."""
        super().__init__()
        self._document = document
        self._listed: list[Fault] = []
        self._warned: tuple[Line, list[Fault]] | None = None
        self.heading = plain_label("", "heading", wrap=True)
        self.list = wrapping_list("Problems and warnings")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        vbox(self, hbox(None, (self.heading, 1), beside), self.list, margins=(4, 4, 4, 4), spacing=3)
        self._turns = Turns(self)
        WhenShown(self, self._follow, document.project_changed, document.theme_changed)

    def _follow(self) -> None:
        """A large line's warnings come a moment after the edit is painted. Until then the list takes no click."""
        document = self._document
        if document.faults or is_quick(document.line) or (self._warned and self._warned[0] is document.line):
            self._list_all()
        else:
            self.list.setEnabled(False)
            self._turns.ask(self._list_all)

    def _list_all(self) -> None:
        faults = self._document.faults or refusals(self._document.line, self._document.project.settings)
        found = faults or self._warnings_of(self._document.line)
        if faults:
            self.heading.setText(f"{counted(len(faults), 'thing')} to settle before a run")
        else:
            self.heading.setText(f"Ready to optimise, with {counted(len(found), 'warning')}" if found else _READY)
        self._listed = found[:_MOST_LISTED]
        self.list.clear()
        self.list.setEnabled(True)
        for fault in self._listed:
            item = QListWidgetItem(fault.message[:400], self.list)
            item.setToolTip(tooltip("Click to go there."))
            item.setForeground(QColor(self._document.theme.warning))
        self.list.setVisible(bool(found))
        self._fit()

    def _warnings_of(self, line: Line) -> list[Fault]:
        """They time today's line, and an edit of the orders or the settings leaves them as they are."""
        if self._warned is None or self._warned[0] is not line:
            self._warned = line, _warnings(line)
        return self._warned[1]

    def _fit(self) -> None:
        metrics, width = self.list.fontMetrics(), self.width() - 30
        heights = (
            metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, f.message).height() for f in self._listed
        )
        self.list.setFixedHeight(min(_MOST_HEIGHT, sum(height + 6 for height in heights) + 4))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._listed[self.list.row(item)])


def _warnings(line: Line) -> list[Fault]:
    found, unattended = [*pace_warnings(line), *idle_settings(line)], line.machine_times + line.cure_times
    if idle := tuple(index for index, task in enumerate(line.tasks) if not (any(task.times) or unattended[index])):
        found.append(Fault(f"No time is given for {tasks_text(line, idle)}.", "time", idle))
    return found + [Fault(text, "current_sequence") for text in todays_warnings(line)]
