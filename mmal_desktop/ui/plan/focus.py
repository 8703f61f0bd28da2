"""The worker, and perhaps the tasks, that all views of a plan are turned to."""

from PySide6.QtCore import QObject, Qt, Signal

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.workers import all_doers


class Focus(QObject):
    """Until the user picks a worker, it is each plan's weakest. A picked task takes the focus wherever it goes."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._picked: int | str | None = None
        """A worker's index or a task's id."""
        self._selected: frozenset[str] = frozenset()
        """The picked task's id, and those of the tasks that are selected with it."""
        self._anchor = ""
        """The id of the task from which Shift selects."""
        self._partner: int | None = None
        """The worker at whom a task for two was picked."""

    def task(self, plan: Plan) -> int | None:
        return plan.line.task_index.get(self._picked) if isinstance(self._picked, str) else None

    def tasks(self, plan: Plan) -> list[int]:
        """All that are selected, along the line and in working order."""
        if self.task(plan) is None:
            return []
        return [task for task in _listed(plan) if plan.line.tasks[task].id in self._selected]

    def worker(self, plan: Plan) -> int:
        if (task := self.task(plan)) is not None:
            crew = all_doers(plan.workers)[task]
            return self._partner if self._partner is not None and self._partner in crew else crew[0]
        if isinstance(self._picked, int) and self._picked < len(plan.workers):
            return self._picked
        return plan_figures(plan).weakest_worker

    def station(self, plan: Plan) -> int:
        return plan.workers[self.worker(plan)].station

    def pick(self, worker: int) -> None:
        self._turn_to(worker)

    def pick_task(self, plan: Plan, task: int, keys: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier) -> None:
        """Ctrl adds it to the selection or takes it out. Shift selects all from the last one picked without Shift."""
        anchor = plan.line.task_index.get(self._anchor) if self._selected else None
        if keys & Qt.KeyboardModifier.ShiftModifier and anchor is not None:
            order = _listed(plan)
            first, last = sorted(map(order.index, (anchor, task)))
            self._select(plan, task, order[first : last + 1])
            return
        others = self.tasks(plan) if keys & Qt.KeyboardModifier.ControlModifier else []
        if task not in others:
            self._anchor = plan.line.tasks[task].id
            self._select(plan, task, [*others, task])
        elif others := [other for other in others if other != task]:
            self._select(plan, others[-1], others)
        else:
            self.pick(self.worker(plan))

    def meet_at(self, plan: Plan, task: int, worker: int) -> None:
        """A task for two that is picked from now on keeps the focus on this one of its workers."""
        if plan.line.tasks[task].is_for_two and worker != self._partner:
            self._partner = worker
            if task == self.task(plan):
                self.changed.emit()

    def hold_task(self, plan: Plan, task: int) -> None:
        """Picks it, and if it is one of several that are selected, leaves those so."""
        if task in (selected := self.tasks(plan)):
            self._select(plan, task, selected)
        else:
            self.pick_task(plan, task)

    def forget(self) -> None:
        self._turn_to(None)

    def _select(self, plan: Plan, task: int, tasks: list[int]) -> None:
        self._turn_to(plan.line.tasks[task].id, frozenset(plan.line.tasks[own].id for own in tasks))

    def _turn_to(self, picked: int | str | None, selected: frozenset[str] = frozenset()) -> None:
        if (picked, selected) != (self._picked, self._selected):
            self._picked, self._selected = picked, selected
            self.changed.emit()


def _listed(plan: Plan) -> list[int]:
    return list(dict.fromkeys(task for worker in plan.workers for task in worker.tasks))
