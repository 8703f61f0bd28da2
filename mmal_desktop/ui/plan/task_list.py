"""The tasks on each station, in working order."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from mmal_desktop.analysis.figures import Figures, plan_figures, station_tasks
from mmal_desktop.charts.models import launched_models
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import model_colour
from mmal_desktop.model.words import counted, number, unit_of
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.tips import station_tip, task_tip
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class TaskRows(QAbstractTableModel):
    """A heading row with each station's totals, then its tasks."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._figures: Figures
        self.rows: list[tuple[int, int | None]] = []
        """The station and, unless the row is a heading, the task."""
        self._columns: list[int | None] = []
        """The models with a column of times; None is the average unit."""

    def show_plan(self) -> None:
        self.beginResetModel()
        self.rows, self._columns = [], []
        if (plan := self._document.plan) is not None:
            self._figures = plan_figures(plan)
            models = launched_models(plan.line)
            self._columns = [*models, None] if len(models) > 1 else [*models]
            self.rows = [(place, task) for place, tasks in enumerate(station_tasks(plan)) for task in (None, *tasks)]
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or not self.rows else 1 + len(self._columns)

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
        (station, task), column = self.rows[index.row()], index.column()
        plan, theme = self._figures.plan, self._document.theme
        if role == Role.DisplayRole:
            return self._time(station, task, self._columns[column - 1]) if column else self._name(station, task)
        if role == Role.TextAlignmentRole and column:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ToolTipRole:
            return tooltip(station_tip(plan, station) if task is None else task_tip(plan, task))
        if task is None and role == Role.BackgroundRole:
            return QColor(tint(theme.grid, theme.background, 0.7))
        if task is None and role == Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        if task is None and role == Role.ForegroundRole and self._figures.repeating.overflow[station].any():
            return QColor(theme.utility) if column == 0 else None
        return None

    def _name(self, station: int, task: int | None) -> str:
        plan = self._figures.plan
        if task is not None:
            return f"    {plan.line.tasks[task].label}"
        count = plan.assignment.count(station)
        relief = ", needs relief" if self._figures.repeating.overflow[station].any() else ""
        return f"{plan.line.station_label(station)}: {counted(count, 'task') if count else 'empty'}{relief}"

    def _time(self, station: int, task: int | None, model: int | None) -> str:
        line = self._figures.plan.line
        if task is None:
            return number(self._figures.mean_loads[station] if model is None else self._figures.times[station, model])
        time = line.task_work[task] / line.cycle.units if model is None else line.times[task, model]
        return number(time) if time else "–"


class TaskList(QTableView):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document, self._focus = document, focus
        self.rows = TaskRows(document)
        self.setModel(self.rows)
        self.setAccessibleName("Tasks on each station")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        WhenShown(self, self._show_plan, document.plan_changed, document.theme_changed)
        WhenShown(self, self._show_station, focus.changed)

    def _show_plan(self) -> None:
        self.rows.show_plan()
        header, columns = self.horizontalHeader(), self.rows.columnCount()
        for column in range(1, columns):
            header.resizeSection(column, min(120, max(72, header.sectionSizeHint(column))))
        if 0 < columns <= 7:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        elif columns:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(0, 280)

    def _show_station(self) -> None:
        plan = self._document.plan
        if plan is not None and (heading := (self._focus.station(plan), None)) in self.rows.rows:
            self.scrollTo(self.rows.index(self.rows.rows.index(heading), 0), QTableView.ScrollHint.PositionAtTop)
