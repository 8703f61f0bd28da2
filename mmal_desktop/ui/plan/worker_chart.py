"""What the charts of a plan share on screen: hover texts, and the worker in focus."""

from typing import Generic, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip

from mmal_desktop.charts.canvas import settle
from mmal_desktop.charts.theme import Theme
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import tooltip

Chart = TypeVar("Chart")


class WorkerChart(ChartView, Generic[Chart]):
    """Draws the document's plan. A click or the arrow keys pick a worker."""

    plan_drawn = Signal()
    chart: Chart
    _has_ring = False
    worker_keys: tuple[Qt.Key, Qt.Key] = Qt.Key.Key_Left, Qt.Key.Key_Right

    def __init__(self, document: Document, focus: Focus, name: str) -> None:
        super().__init__(document, name)
        self.focus = focus
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._drawn: Plan | None = None
        self.drawn.connect(self.plan_drawn)
        self.hovered.connect(self._show_tip)
        self.left.connect(QToolTip.hideText)
        document.plan_changed.connect(self.show_plan)
        self.show_plan()

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> Chart:
        """Draw the chart. It may be for a picture, and then `plot` is not `self.plot`."""
        raise NotImplementedError

    def tip_at(self, x: float, y: float) -> str:
        raise NotImplementedError

    def room_wanted(self) -> tuple[float, float]:
        """The width and height in pixels below which the drawn chart is better scrolled."""
        return 0, 0

    def point_in_focus(self) -> tuple[float | None, float | None]:
        return None, None

    @property
    def is_drawn(self) -> bool:
        """Whether the chosen plan is on the plot. A hidden view lags behind."""
        return self._drawn is not None and self._drawn is self.document.plan and self.isVisible()

    def line_shown(self) -> Line | None:
        return self.document.plan.line if self.document.plan else None

    def show_plan(self) -> None:
        self._drawn = None
        if self.document.plan is None:
            self.show_message("Choose a plan to see it here.")
        elif self.message or self._is_stale or self.waits_its_turn or not self.isVisible():
            self.show_chart(self._draw_plan)
        else:  # Emptying the plot first would double the time that a click takes.
            self._draw_plan(self.plot, self.document.theme)
            settle(self.plot)
            self.plan_drawn.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        plan = self.document.plan
        if plan is not None and event.key() in self.worker_keys:
            worker = self.focus.worker(plan) + (1 if event.key() == self.worker_keys[1] else -1)
            self.focus.pick(min(max(worker, 0), len(plan.workers) - 1))
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._has_ring = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._has_ring = False
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._has_ring:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(self.document.theme.accent))
                painter.drawRect(self.viewport().rect().adjusted(0, 0, -1, -1))

    def _draw_plan(self, plot: pg.PlotItem, theme: Theme) -> None:
        if self.document.plan is not None:
            chart = self.draw(plot, self.document.plan, theme)
            if plot is self.plot:
                self.chart, self._drawn = chart, self.document.plan

    def _show_tip(self, x: float, y: float) -> None:
        QToolTip.showText(self.viewport().mapToGlobal(self.pixel_of(x, y)), tooltip(self.tip_at(x, y)), self)
