"""Each worker's tasks, in working order."""

from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from mmal_desktop.analysis.figures import Figures, plan_figures
from mmal_desktop.analysis.task_reasons import keeps_worker
from mmal_desktop.charts.loads import rule_badges
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import model_colour
from mmal_desktop.common.words import counted, number, rounded
from mmal_desktop.problem.durations import floor_duration, floor_time, unit_of
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.list_tables import show_as_rows
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.task_drag import SELECTING_KEYS, TaskDrag
from mmal_desktop.ui.plan.tips import task_tip, worker_tip
from mmal_desktop.ui.table_model import RIGHT, Index, Role, TableModel
from mmal_desktop.ui.text import tooltip
from mmal_desktop.wording.further_times import partner_tags, task_facts
from mmal_desktop.wording.options import need_text
from mmal_desktop.wording.stations import with_copies

_EDGE = 14


class TaskRows(TableModel):
    """A heading row with each worker's totals, then the tasks."""

    def __init__(self, adjuster: Adjuster, drag: TaskDrag) -> None:
        super().__init__()
        self._adjuster, self._document, self._drag = adjuster, adjuster.document, drag
        self._moved: set[int] = set()
        self._figures: Figures
        self.rows: list[tuple[int, int | None]] = []
        """The worker and, unless the row is a heading, the task."""
        self._columns: list[int | None] = []
        """The models with a column of times; None is the average unit."""

    def show_plan(self) -> None:
        self.beginResetModel()
        self.rows, self._columns = [], []
        if (plan := self._document.plan) is not None:
            self._figures = plan_figures(plan)
            self._moved = set(plan.moved_tasks)
            models = plan.line.models_in_demand
            self._columns = [*models, None] if len(models) > 1 or plan.line.is_sampled else [*models]
            self.rows = [(index, task) for index, worker in enumerate(plan.workers) for task in (None, *worker.tasks)]
        self.shape = len(self.rows), 1 + len(self._columns) if self.rows else 0
        self.endResetModel()

    def place_of(self, row: int) -> tuple[int, int | None]:
        """The worker, and the step that a task takes if it is dropped on this row."""
        (worker, task), plan = self.rows[row], self._figures.plan
        return worker, None if task is None else plan.workers[worker].tasks.index(task)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not self.rows:
            return None
        line = self._figures.plan.line
        if section == 0:
            return f"Tasks in working order, in {unit_of(line)} per unit" if role == Role.DisplayRole else None
        model = self._columns[section - 1]
        if role == Role.DecorationRole and model is not None:
            return QColor(model_colour(model))
        name = "Average" if model is None else line.models[model]
        return {Role.DisplayRole: name, Role.ToolTipRole: tooltip(name)}.get(Role(role))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        (worker, task), column = self.rows[index.row()], index.column()
        plan, theme = self._figures.plan, self._document.theme
        if role == Role.DisplayRole:
            return self._time(worker, task, self._columns[column - 1]) if column else self._name(worker, task)
        if role == Role.TextAlignmentRole and column:
            return RIGHT
        if role == Role.ToolTipRole:
            return tooltip(worker_tip(plan, worker) if task is None else task_tip(plan, task))
        if role == Role.BackgroundRole and self._adjuster.offer and task in self._adjuster.offer.tasks:
            return QColor(tint(theme.warning, theme.background, 0.25))
        if role == Role.BackgroundRole and worker in self._drag.lit:
            strength = (0.3 if worker == self._drag.target else 0.14) + (0.1 if task is None else 0)
            return QColor(tint(theme.accent, theme.background, strength))
        if task is None and role == Role.BackgroundRole:
            return QColor(tint(theme.grid, theme.background, 0.7))
        if task is None and role == Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        if task is None and role == Role.ForegroundRole and self._figures.needs_relief[worker]:
            return QColor(theme.utility) if column == 0 else None
        return None

    def _name(self, worker: int, task: int | None) -> str:
        plan = self._figures.plan
        if task is not None:
            own = plan.line.tasks[task]
            side = f" ({', '.join(own.side)})" if own.side else ""
            side += f" [{need}]" if (need := need_text(own)) else ""
            side += f" (with {partner_tags(plan, worker)[task]})" if own.is_for_two else ""
            side += "".join(f" · {label.lower()} {text}" for label, text in task_facts(plan.line, task, is_brief=True))
            name = f"    {own.label}{side} {rule_badges(own)}".rstrip()
            if task not in self._moved:
                return name
            return f"{name}  ({'moved in the order' if keeps_worker(plan, task) else 'moved'})"
        count = len(plan.workers[worker].tasks)
        relief = ", needs relief" if self._figures.needs_relief[worker] else ""
        label = with_copies(plan.workers[worker].label, plan.workers[worker])
        time = rounded(plan.between[worker].sum(), 3)
        between = f" and {floor_duration(time, plan.line)} between them" if time else ""
        return f"{label}: {counted(count, 'task') if count else 'empty'}{between}{relief}"

    def _time(self, worker: int, task: int | None, model: int | None) -> str:
        line = self._figures.plan.line
        if task is None and model is not None and line.is_sampled:
            return ""
        if task is None:
            load = self._figures.mean_loads[worker] if model is None else self._figures.loads[worker, model]
            return number(floor_time(load, line))
        time = (
            self._figures.plan.instance.mean_times[task]
            if model is None
            else self._figures.plan.model_times[task, model]
        )
        return number(floor_time(time, line)) if time else "–"


class TaskList(QTableView):
    """Tasks can be dragged to other stations here too, however small their times."""

    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__()
        self._document, self._focus = document, focus = adjuster.document, adjuster.focus
        self._menu = commands.menu(self)
        self.drag = TaskDrag(adjuster, self.viewport())
        self.drag.changed.connect(self._repaint)
        adjuster.noted.connect(self._repaint)
        self._pointer = QPoint()
        self._is_extending = False
        self._scrolling = QTimer(self, interval=40)
        self._scrolling.timeout.connect(self._scroll_at_edge)
        self.rows = TaskRows(adjuster, self.drag)
        self.setModel(self.rows)
        show_as_rows(self, "Tasks on each station")
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)  # It shows the focus's, as the charts do.
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        WhenShown(self, self._show_plan, document.plan_changed, document.theme_changed)
        WhenShown(self, self._show_focus, focus.changed)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        # Taking the keyboard's focus makes the first row current, which is no choice of the user's.
        if previous.isValid():
            self._pick(current)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.drag.cancel()
        pixel = event.position().toPoint()
        if (index := self.indexAt(pixel)).isValid():
            worker, task = self.rows.rows[index.row()]
            if task is not None and (plan := self._document.plan):
                self._focus.meet_at(plan, task, worker)
                self.drag.press(plan, task, event)
            elif not event.modifiers() & SELECTING_KEYS:
                self._set_current(index)
                self._focus.pick(worker)
                self._show_focus()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # A drag may start right after a click.

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._drag_to(event.position().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag_to(event.position().toPoint())
        self._scrolling.stop()
        self.drag.release()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.drag.task is not None:
            self.drag.cancel()
        else:
            self._is_extending = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            super().keyPressEvent(event)
            self._is_extending = False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._menu.popup(event.globalPos())

    def _pick(self, index: Index) -> None:
        if index.isValid() and (plan := self._document.plan):
            worker, task = self.rows.rows[index.row()]
            keys = Qt.KeyboardModifier.ShiftModifier if self._is_extending else Qt.KeyboardModifier.NoModifier
            if task is not None:
                self._focus.meet_at(plan, task, worker)
                self._focus.pick_task(plan, task, keys)
            elif not self._is_extending:
                self._focus.pick(worker)

    def _repaint(self) -> None:
        self.viewport().update()

    def _set_current(self, index: Index) -> None:
        """Without picking it."""
        self.selectionModel().clearCurrentIndex()
        self.setCurrentIndex(index)

    def _drag_to(self, pixel: QPoint) -> None:
        self._pointer = pixel
        row = self.rowAt(pixel.y()) if self.viewport().rect().contains(pixel) else -1
        self.drag.move(pixel, *(self.rows.place_of(row) if row >= 0 else (None, None)))
        if self.drag.task is not None and not self._scrolling.isActive():
            self._scrolling.start()

    def _scroll_at_edge(self) -> None:
        if self.drag.task is None:
            self._scrolling.stop()
        elif step := (self._pointer.y() > self.viewport().height() - _EDGE) - (self._pointer.y() < _EDGE):
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + step)
            self._drag_to(self._pointer)

    def _show_plan(self) -> None:
        scrolled = self.verticalScrollBar().value()
        self.rows.show_plan()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        self._show_focus()
        header, columns = self.horizontalHeader(), self.rows.columnCount()
        for column in range(1, columns):
            header.resizeSection(column, min(120, max(72, header.sectionSizeHint(column))))
        if 0 < columns <= 7:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        elif columns:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(0, 280)

    def _show_focus(self) -> None:
        plan = self._document.plan
        if plan is None or (wanted := (self._focus.worker(plan), self._focus.task(plan))) not in self.rows.rows:
            return
        index = self.rows.index(self.rows.rows.index(wanted), 0)
        if index.row() != self.currentIndex().row():
            if wanted[1] is None:
                self.scrollTo(index, QTableView.ScrollHint.PositionAtTop)
            elif not self.viewport().rect().intersects(self.visualRect(index)):
                self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)
            self._set_current(index)
        tasks, selection = set(self._focus.tasks(plan)), QItemSelection(index, index)
        for row in (self.rows.index(row, 0) for row, (_, task) in enumerate(self.rows.rows) if task in tasks):
            selection.merge(QItemSelection(row, row), QItemSelectionModel.SelectionFlag.Select)
        flags = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
