"""The Line page: the precedence diagram over the task table, with demand and line settings at the side."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from mmal_desktop.common.errors import Fault
from mmal_desktop.ui.line.actions import LineActions
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.panel import DiagramPanel
from mmal_desktop.ui.line.side.panel import SidePanel
from mmal_desktop.ui.line.task_table import TaskTable
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import FLUSH, split, vbox


class LinePage(QWidget):
    people_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.commands = TaskCommands(document, self)
        self.table_pasted = self.commands.table_pasted
        self.diagram = DiagramPanel(self.commands)
        self.table = TaskTable(self.commands)
        self.side = SidePanel(document)
        self.side.checks.chosen.connect(self.show_fault)
        self.tools = LineActions(self, self.diagram, self.table, self.side)
        self.tools.whole_page.toggled.connect(self._give_diagram_the_page)
        self.diagram.view.times_wanted.connect(self._show_times)
        document.extras_asked.connect(self._share_the_page)

        below = self._below = QWidget()
        vbox(below, (self.table, 1), self.table.reason, margins=FLUSH)
        tasks = split(Qt.Orientation.Vertical, {self.diagram: 6400, below: 3600})
        left = QWidget()
        self._column = vbox(left, (tasks, 1), margins=FLUSH)
        across = split(Qt.Orientation.Horizontal, {left: 1000, self.side: self.side.minimumWidth()})
        across.setStretchFactor(0, 1)
        self._rows = vbox(self, (across, 1), margins=(6, 2, 6, 0))

    def _give_diagram_the_page(self, is_whole: bool) -> None:
        for widget in (self._below, self.side):
            widget.setHidden(is_whole)

    def _share_the_page(self) -> None:
        self.tools.whole_page.setChecked(False)

    def _show_times(self, task: str) -> None:
        self._share_the_page()
        self.table.show_times(task)

    def put_on_top(self, panel: QWidget) -> None:
        self._column.insertWidget(0, panel)

    def put_across(self, panel: QWidget) -> None:
        self._rows.insertWidget(0, panel)

    def menu_actions(self) -> list[QAction | None]:
        return list(self.tools.for_editing)

    def view_actions(self) -> list[QAction | None]:
        return list(self.tools.for_viewing)

    def finish_editing(self) -> None:
        """Stores whatever is half typed, so that a run or a save has it."""
        self.diagram.view.finish_renaming()
        self.table.finish_editing()
        self.side.finish_editing()

    def show_first_fault(self) -> None:
        if self._document.faults:
            self.show_fault(self._document.faults[0])

    def show_fault(self, fault: Fault) -> None:
        self._share_the_page()
        if fault.field == "people":
            self.people_wanted.emit()
        elif fault.tasks or fault.field == "tasks":
            self.table.show_fault(fault)
        else:
            self.side.show_fault(fault)

    def showEvent(self, event: QShowEvent) -> None:
        self.tools.enable()

    def hideEvent(self, event: QHideEvent) -> None:
        # Not at once: a window that is destroyed while on screen hides its pages when their actions are gone.
        QTimer.singleShot(0, self.tools, self.tools.enable)
