"""Why the picked task is where it is: how far it could go, and what its move gains."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QApplication, QWidget

from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import floor_duration
from mmal_desktop.problem.rules import task_names
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.state.ahead import Ahead
from mmal_desktop.ui.state.document import Document
from mmal_desktop.wording.task_reasons import move_gain, origin, reach_lines, whereabouts

_PAUSE_MS = 150
"""Longer than the gap between a held key's repeats, so that stepping through plans or tasks works nothing out."""


class TaskCard(Banner):
    """It is filled after a pause, and never while the mouse is down, as that would shift a chart under a drag."""

    def __init__(self, document: Document, focus: Focus, views: QWidget) -> None:
        super().__init__("Why the task is here")
        self._document, self._focus = document, focus
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._ahead = Ahead(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._fill)
        WhenShown(views, self._put_off, document.plan_changed, focus.changed)

    def hideEvent(self, event: QHideEvent) -> None:
        self.label.setMinimumHeight(0)

    def _put_off(self) -> None:
        self.label.setEnabled(False)  # Grey, while it tells of the task or the plan before.
        self._ahead.drop()
        self._pause.start()

    def _fill(self) -> None:
        plan = self._document.plan
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._pause.start()
        elif plan is None or not (tasks := self._focus.tasks(plan)):
            self.hide()
        else:
            about = partial(_about_one, plan, tasks[0]) if len(tasks) == 1 else partial(_about_several, plan, tasks)
            self._ahead.run(plan.line, about, self._show_lines)

    def _show_lines(self, lines: list[str]) -> None:
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._pause.start()
            return
        # It does not shrink from task to task, so that the views above hold still.
        self.label.setMinimumHeight(self.label.height() if self.isVisible() else 0)
        self.label.setEnabled(True)
        self.tell(*lines)


def _about_one(plan: Plan, task: int) -> list[str]:
    gain = move_gain(plan, task) if task in plan.moved_tasks else ""
    lines = [f"{whereabouts(plan, task)} {origin(plan, task)}".strip(), gain, *reach_lines(plan, task)]
    return [line for line in lines if line]


def _about_several(plan: Plan, tasks: list[int]) -> list[str]:
    work = floor_duration(plan.instance.mean_times[tasks].sum(), plan.line)
    return [
        f"Selected: {task_names(plan.line, tasks)}, with {work} of work on an average unit.",
        "Drag one of them to move them all, or press Alt and an arrow key. Ctrl+K locks them.",
    ]
