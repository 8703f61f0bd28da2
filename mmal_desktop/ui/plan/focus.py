"""The station, and perhaps the task, that all views of a plan are turned to."""

from PySide6.QtCore import QObject, Signal

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.model.plan import Plan


class Focus(QObject):
    """Until the user picks a station, it is each plan's worst. A picked task takes the focus wherever it goes."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._picked: int | str | None = None
        """A station's place or a task's id."""

    def task(self, plan: Plan) -> int | None:
        return plan.line.task_index.get(self._picked) if isinstance(self._picked, str) else None

    def station(self, plan: Plan) -> int:
        if (task := self.task(plan)) is not None:
            return plan.assignment[task]
        if isinstance(self._picked, int) and self._picked < len(plan.line.stations):
            return self._picked
        return plan_figures(plan).worst_station

    def pick(self, station: int) -> None:
        self._turn_to(station)

    def pick_task(self, plan: Plan, task: int) -> None:
        self._turn_to(plan.line.tasks[task].id)

    def forget(self) -> None:
        self._turn_to(None)

    def _turn_to(self, picked: int | str | None) -> None:
        if picked != self._picked:
            self._picked = picked
            self.changed.emit()
