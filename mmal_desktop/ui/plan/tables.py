"""The tabs that are plain tables: all of a plan's figures, its tools, and its moves from today's line."""

from collections.abc import Sequence

from PySide6.QtCore import QItemSelectionModel, QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QHeaderView, QPushButton, QTableWidget, QTableWidgetItem, QWidget

from mmal_desktop.analysis.today import as_staffed, move_list, todays_warnings
from mmal_desktop.analysis.worker_changes import worker_changes
from mmal_desktop.files.text_tables import guard_formula
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.list_tables import show_as_rows
from mmal_desktop.ui.order_dialogs import ObstacleDialog
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, button, hbox, named, split, vbox
from mmal_desktop.wording import changes
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.stations import equipment_columns, relocation_rows, tool_table, worker_table

_MOST_WARNINGS = 3


class TextTable(QTableWidget):
    """For reading and copying. Texts wrap, and the last column takes the spare width."""

    def __init__(self, name: str, widest_column: int) -> None:
        super().__init__()
        self._widest_column = widest_column
        show_as_rows(self, name)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        # A column that stretches tells of its new width before it has it.
        self.horizontalHeader().sectionResized.connect(self._fit_rows, Qt.ConnectionType.QueuedConnection)
        self.rows: Sequence[Sequence[str]] = ()

    def show_rows(self, heads: Sequence[str], rows: Sequence[Sequence[str]], meanings: Sequence[str] = ()) -> None:
        self.rows = rows
        self.setColumnCount(len(heads))
        self.setHorizontalHeaderLabels(heads)
        for column, meaning in enumerate(meanings):
            if head := self.horizontalHeaderItem(column):
                head.setToolTip(tooltip(meaning))
        self.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.setItem(row, column, QTableWidgetItem(text))
        header, metrics = self.horizontalHeader(), self.fontMetrics()
        for column, texts in enumerate(list(zip(heads, *rows, strict=True))[:-1]):
            widest = max(metrics.horizontalAdvance(part) for text in set(texts) for part in text.split("\n"))
            header.resizeSection(column, min(self._widest_column, widest + 24))
        self._fit_rows()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            rows = sorted(index.row() for index in self.selectionModel().selectedRows()) or range(len(self.rows))
            cells = ([guard_formula(" ".join(text.split())) for text in self.rows[row]] for row in rows)
            QGuiApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in cells))
        else:
            super().keyPressEvent(event)

    def _fit_rows(self) -> None:
        if len(self.rows) <= 120:  # Measuring more would slow a click; such lists keep one line a row.
            metrics, columns = self.fontMetrics(), range(self.columnCount())
            areas = [QRect(0, 0, self.columnWidth(column) - 10, 0) for column in columns]
            for row, texts in enumerate(self.rows):
                needed = (
                    metrics.boundingRect(area, Qt.TextFlag.TextWordWrap, text)
                    for area, text in zip(areas, texts, strict=False)
                )
                self.setRowHeight(row, 6 + max((box.height() for box in needed), default=0))


class FiguresTable(TextTable):
    def __init__(self, document: Document) -> None:
        super().__init__("All figures of the plan", 200)
        self._document = document
        WhenShown(self, self._show_plan, document.plan_changed)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        heads = ["Figure", "This plan", "What it means"]
        figures = figure_rows(plan, in_full=True)
        rows = [[figure.title, figure.text, figure.meaning] for figure in figures]
        if today := as_staffed(plan.line):
            texts = {own.key: own.text for own in figure_rows(today, plan.instance.cycle.units, in_full=True)}
            heads.insert(2, "Today")
            for row, figure in zip(rows, figures, strict=True):
                row.insert(2, texts.get(figure.key, "none"))
        self.show_rows(heads, rows)


class ToolsTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.by_station, self.by_tool = TextTable("Tools by station", 150), TextTable("Stations by tool", 170)
        hbox(self, split(Qt.Orientation.Horizontal, {self.by_station: 5000, self.by_tool: 5000}), margins=FLUSH)
        WhenShown(self, self._show_plan, document.plan_changed)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        columns, (titles, tools) = equipment_columns(plan), tool_table(plan)
        heads, rows = worker_table(plan, columns)
        self.by_station.show_rows(heads, rows, ["", *(column.meaning for column in columns)])
        self.by_tool.show_rows(titles, tools)
        self.by_tool.setVisible(bool(tools))


class MovesTab(QWidget):
    obstacle_named = Signal()
    """The line now rules out one of the moves."""

    def __init__(self, document: Document, focus: Focus, commands: PlanCommands) -> None:
        super().__init__()
        self._document, self._focus = document, focus
        self.heading, self.warnings = plain_label(wrap=True), plain_label(tone="warning", wrap=True)
        self.table = TextTable("Tasks that move", 240)
        self.table.currentCellChanged.connect(self._pick)
        self.table.cellClicked.connect(self._pick)
        self.carried = TextTable("Tools and parts that move", 170)
        for table in (self.table, self.carried):  # Side by side, they have no room for columns as wide as their texts.
            table.horizontalHeader().setStretchLastSection(False)
            table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.by_worker = TextTable("Changes for each worker", 240)
        self.parted = TextTable("Related tasks that the plan separates", 240)
        self._views: dict[str, QWidget] = {
            "By task": split(Qt.Orientation.Horizontal, {self.table: 6000, self.carried: 4000}),
            "By worker": self.by_worker,
            "Separated tasks": self.parted,
        }
        self.view_box = named(QComboBox(), "Show the changes")
        self.view_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.view_box.activated.connect(self._show_view)
        self.adopt_button = button("Adopt as today's line", commands.adopt.trigger, commands.adopt.statusTip())
        self.export_button = named(
            QPushButton("Export…"), "Export the moves", "The plan's workbook has a sheet of them"
        )
        tip = "Select a move, and say what is in its way. The search then goes on without it"
        self.refuse_button = button("This cannot be done…", self._refuse_move, tip)
        self._ids: list[str] = []
        row = hbox(
            None,
            self.view_box,
            (self.heading, 1),
            self.refuse_button,
            self.export_button,
            self.adopt_button,
            margins=(0, 4, 0, 0),
        )
        vbox(
            self,
            row,
            self.warnings,
            *((view, 1) for view in self._views.values()),
            margins=FLUSH,
            spacing=4,
        )
        WhenShown(self, self._show_plan, document.plan_changed)
        focus.changed.connect(self._follow_focus)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        line, moves = plan.line, move_list(plan)
        self._ids = []
        rows = [[move.task.label, move.origin, move.target] for move in moves]
        self.table.show_rows(["Task", "From", "To"], rows)
        self._ids = [move.task.id for move in moves]
        self._follow_focus()
        carried = [[f"{kind}: {name}", *places] for kind, name, *places in relocation_rows(plan)]
        self.carried.show_rows(["Tool or part", "From", "To"], carried)
        self.carried.setVisible(bool(carried))
        today = as_staffed(line)
        self.by_worker.show_rows(changes.SHORT_HEADS, changes.short_change_rows(worker_changes(plan), line))
        self.parted.show_rows(changes.PARTED_HEADS, changes.parted_rows(plan))
        self._offer_views()
        heading = f"{changes.moves_heading(plan)}. {changes.parted_text(plan)}".strip()
        if today is not None and plan.instance.todays_launches and today.sequence != plan.sequence:
            heading += " The launch order changes."
        self.heading.setText(heading)
        warnings = todays_warnings(line)
        more = [f"… and {len(warnings) - _MOST_WARNINGS} more."] if len(warnings) > _MOST_WARNINGS else []
        self.warnings.setText("\n".join(warnings[:_MOST_WARNINGS] + more))
        self.warnings.setToolTip(tooltip("\n".join(warnings[:40]) if more else ""))
        self.warnings.setVisible(bool(warnings))

    def _follow_focus(self) -> None:
        plan = self._document.plan
        task = None if plan is None else self._focus.task(plan)
        picked = None if plan is None or task is None else plan.line.tasks[task].id
        row = self._ids.index(picked) if picked is not None and picked in self._ids else -1
        if row != self.table.currentRow():
            with QSignalBlocker(self.table):
                self.table.clearSelection()
                self.table.setCurrentCell(row, 0, QItemSelectionModel.SelectionFlag.NoUpdate)
                self.table.selectRow(row)

    def _offer_views(self) -> None:
        """Those that have rows. The one on show stays if it still has."""
        tables, shown = (self.table, self.by_worker, self.parted), self.view_box.currentText()
        names = [name for name, table in zip(self._views, tables, strict=True) if table.rows]
        self.view_box.clear()
        self.view_box.addItems(names or list(self._views)[:1])
        self.view_box.setCurrentText(shown)
        self.view_box.setVisible(len(names) > 1)
        self._show_view()

    def _show_view(self) -> None:
        for name, view in self._views.items():
            view.setVisible(name == self.view_box.currentText())
        self.refuse_button.setVisible(bool(self._ids) and self.table.isVisibleTo(self))

    def _refuse_move(self) -> None:
        document, row = self._document, self.table.currentRow()
        if (plan := document.plan) is None or document.is_out_of_date(plan):
            self.heading.setText("The line has changed since this plan was found. Optimise again first.")
        elif not 0 <= row < len(self._ids):
            self.heading.setText("First click the move that cannot be done.")
        else:
            dialog = ObstacleDialog(self, document, plan, plan.line.task_index[self._ids[row]])
            dialog.accepted.connect(self.obstacle_named)
            dialog.open()

    def _pick(self, row: int) -> None:
        if (plan := self._document.plan) and 0 <= row < len(self._ids):
            self._focus.pick_task(plan, plan.line.task_index[self._ids[row]])
