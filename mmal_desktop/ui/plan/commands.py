"""The commands on the chosen plan, for menus and the keyboard. They act on the tasks and the station in focus."""

from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from mmal_desktop.analysis.obstacles import barred_workers, beside
from mmal_desktop.common.errors import InputError
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.workers import all_doers
from mmal_desktop.ui.actions import command, fill_menu
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.plan.adjuster import Adjuster, HandMove
from mmal_desktop.ui.plan.swap_menu import SwapMenu
from mmal_desktop.ui.text import no_mnemonic


class PlanCommands(QObject):
    def __init__(self, adjuster: Adjuster, panel: QWidget) -> None:
        super().__init__(panel)
        self._adjuster, self._document, self._focus = adjuster, adjuster.document, adjuster.focus
        self.earlier = command(self, "Move task a station &earlier", partial(self._step, -1), "Alt+Left")
        self.later = command(self, "Move task a station &later", partial(self._step, 1), "Alt+Right")
        self.sooner = command(self, "Do task s&ooner", partial(self._reorder, -1), "Alt+Up")
        self.afterwards = command(self, "Do task a&fter the next", partial(self._reorder, 1), "Alt+Down")
        self.targets = QMenu("&Move task to", panel)
        self.targets.aboutToShow.connect(self._list_targets)
        tip = "Make the refused move, together with the tasks that are in its way"
        self.take_along = command(self, "Take along", adjuster.take_along, "Return Enter", tip=tip)
        self._decline = command(self, "Leave the tasks", adjuster.clear_note, "Esc")
        tip = "Tie each selected task to its station, so that a search leaves it there"
        self.lock_task = command(self, "", self._toggle_task, "Ctrl+K", "lock-outline", tip)
        tip = "Tie all of this station's tasks to it, so that a search leaves them there"
        self.lock_station = command(self, "", self._toggle_station, "Ctrl+Shift+K", "table-lock", tip)
        tip = "Make this plan's stations and launch order the ones that gains and moves are counted from"
        self.adopt = command(self, "&Adopt as today's line", adjuster.adopt, icon="check", tip=tip)
        self.swaps = SwapMenu(adjuster, panel)
        moves = self.earlier, self.later, self.sooner, self.afterwards, self.take_along, self._decline
        for action in (*moves, self.lock_task, self.lock_station):
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            panel.addAction(action)
        follow(self._update, self._document.plan_changed, self._document.project_changed, self._focus.changed)
        follow(self._follow_offer, adjuster.noted)

    def actions(self) -> list[QAction | None]:
        moves = [self.targets.menuAction(), self.earlier, self.later, self.sooner, self.afterwards]
        return [*moves, self.swaps.menuAction(), None, self.lock_task, self.lock_station, None, self.adopt]

    def menu(self, parent: QWidget) -> QMenu:
        menu = QMenu(parent)
        fill_menu(menu, self.actions())
        menu.setToolTipsVisible(True)
        return menu

    def _follow_offer(self) -> None:
        """At other times their keys are the views' own. Esc in a drag ends the drag."""
        self.take_along.setEnabled(self._adjuster.offer is not None)
        self._decline.setEnabled(self._adjuster.offer is not None and not self._adjuster.is_dragging)

    def _update(self) -> None:
        plan = self._document.plan
        selected = self._focus.tasks(plan) if plan else []
        tasks = self._station_tasks(plan) if plan else []
        for action in (
            self.targets.menuAction(),
            self.earlier,
            self.later,
            self.sooner,
            self.afterwards,
            self.lock_task,
        ):
            action.setEnabled(bool(selected))
            action.setVisible(bool(selected) or action is self.lock_task)
        is_crewed = plan is not None and len(plan.line.crewing.seats) > 1
        noun = "tasks" if len(selected) > 1 else "task"
        self.targets.setTitle(f"&Move {noun} to")
        self.earlier.setText(f"Move {noun} a {'worker' if is_crewed else 'station'} &earlier")
        self.later.setText(f"Move {noun} a {'worker' if is_crewed else 'station'} &later")
        self.sooner.setText(f"Do {noun} s&ooner")
        self.afterwards.setText(f"Do {noun} a&fter the next")
        self.lock_station.setEnabled(bool(tasks))
        self.adopt.setEnabled(plan is not None)
        if plan is None or not selected:
            self.lock_task.setText("Click a &task to move or lock it")
        else:
            name = no_mnemonic(plan.line.tasks[selected[0]].id)
            what = f"{len(selected)} &tasks" if len(selected) > 1 else f"&task {name}"
            self.lock_task.setText(f"{self._verb(plan, selected)} {what}")
        station = (
            f"{self._verb(plan, tasks)} &station {no_mnemonic(plan.line.station_tag(self._focus.station(plan)))}"
            if plan
            else "Lock &station"
        )
        self.lock_station.setText(station)

    def _station_tasks(self, plan: Plan) -> list[int]:
        station = self._focus.station(plan)
        return [task for task, place in enumerate(plan.assignment) if place == station]

    def _are_locked(self, plan: Plan, tasks: list[int]) -> bool:
        """On the line as it is now, which may have gained locks since the plan was found."""
        line = self._document.line
        rows = [line.task_index.get(plan.line.tasks[task].id) for task in tasks]
        return bool(tasks) and all(
            row is not None
            and line.tasks[row].allowed in [(key,) for key in plan.line.stations[plan.assignment[task]].keys]
            for task, row in zip(tasks, rows, strict=True)
        )

    def _verb(self, plan: Plan, tasks: list[int]) -> str:
        return "Unlock" if self._are_locked(plan, tasks) else "Lock"

    def _toggle(self, plan: Plan, tasks: list[int]) -> None:
        (self._adjuster.unlock if self._are_locked(plan, tasks) else self._adjuster.lock)(tasks)

    def _toggle_task(self) -> None:
        if (plan := self._document.plan) and (tasks := self._focus.tasks(plan)):
            self._toggle(plan, tasks)

    def _toggle_station(self) -> None:
        if plan := self._document.plan:
            self._toggle(plan, self._station_tasks(plan))

    def _step(self, by: int) -> None:
        """Each to the next worker along the line, past any on the wrong side. One at the line's end stays."""
        if (plan := self._document.plan) is None or (picked := self._focus.task(plan)) is None:
            return
        crewing, doer, wanted = plan.line.crewing, all_doers(plan.workers), {}
        for task in self._focus.tasks(plan):
            sides = (crewing.is_sided and plan.line.tasks[task].side) or crewing.seats
            own = doer[task][0 if by < 0 else -1]
            onward = range(own + by, -1 if by < 0 else len(plan.workers), by)
            wanted[task] = next((to for to in onward if crewing.seats[plan.workers[to].seat] in sides), own)
        self._adjuster.move_task(HandMove(picked, wanted[picked], None, wanted))

    def _reorder(self, by: int) -> None:
        if (plan := self._document.plan) is None or not (tasks := self._focus.tasks(plan)):
            return
        worker = self._focus.worker(plan)
        with self._adjuster.explaining():
            if not set(tasks).issubset(plan.workers[worker].tasks):
                raise InputError("To change the order, select tasks of one worker only.")
            order = plan.workers[worker].tasks
            leader = (min if by < 0 else max)(tasks, key=order.index)
            step = max(0, order.index(leader) + by)
            self._adjuster.move_task(HandMove(leader, worker, step, dict.fromkeys(tasks, worker)))

    def _list_targets(self) -> None:
        self.targets.clear()
        with self._adjuster.explaining():
            plan = self._adjuster.working_plan()
            if (task := self._focus.task(plan)) is not None:
                selected = self._focus.tasks(plan)
                for worker, reason in enumerate(barred_workers(plan, task, selected)):
                    if reason is None and not set(selected).issubset(plan.workers[worker].tasks):
                        move = HandMove(task, worker, None, beside(plan, task, worker, selected))
                        action = self.targets.addAction(no_mnemonic(plan.workers[worker].label))
                        action.triggered.connect(lambda _=False, move=move: self._adjuster.move_task(move))
        if self.targets.isEmpty():
            self.targets.addAction("No other station is open").setEnabled(False)
