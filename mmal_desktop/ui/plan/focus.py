"""The station that all views of a plan are turned to."""

from PySide6.QtCore import QObject, Signal

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.model.plan import Plan


class Focus(QObject):
    """Until the user picks a station, it is each plan's worst."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._picked: int | None = None
        self._worst: tuple[Plan, int] | None = None

    def station(self, plan: Plan) -> int:
        if self._picked is not None and self._picked < len(plan.line.stations):
            return self._picked
        if self._worst is None or self._worst[0] is not plan:
            figures = plan_figures(plan)
            utility = figures.once.utility_work
            self._worst = plan, int(utility.argmax()) if utility.any() else figures.bottleneck
        return self._worst[1]

    def pick(self, station: int) -> None:
        if station != self._picked:
            self._picked = station
            self.changed.emit()

    def forget(self) -> None:
        self._picked = None
        self.changed.emit()
