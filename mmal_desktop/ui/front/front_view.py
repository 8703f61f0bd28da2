"""The front's chart, with hovering, picking and zooming."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from mmal_desktop.analysis.choosing import Choices
from mmal_desktop.charts.front import FrontChart, View
from mmal_desktop.charts.theme import Theme
from mmal_desktop.model.plan import Plan
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import tooltip

REACH = 12
"""How many pixels from a dot a click still picks it."""
OVERLAP = 2
"""Dots this many pixels apart look like one."""
MAX_ZOOM = 1e5


class FrontView(ChartView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Chart of the plans found")
        self.chart: FrontChart | None = None
        self.zoom: QRectF | None = None
        """What the user zoomed to; None shows all."""
        self._whole = QRectF()
        self._ring = pg.ScatterPlotItem()
        self._pressed_plan: Plan | None = None
        self._last_click: QPoint | None = None
        self._dragged_from = QPointF()
        self.clicked.connect(self._choose_pressed)
        self.hovered.connect(self._hover)
        self.left.connect(self._end_hover)
        document.opened.connect(self.fit)
        WhenShown(self, self._show_front, document.front_changed)
        WhenShown(self, self._show_chosen, document.plan_changed)

    def fit(self) -> None:
        self.zoom = None
        self.redraw()

    def plans_at(self, pixel: QPoint) -> list[Plan]:
        """The plan nearest to a pixel, and then those that its dot covers."""
        if self.chart is None or self.point_at(pixel) is None:
            return []
        to_pixels = self.plot.vb.childGroup.deviceTransform(self.viewportTransform())
        pixels = self.chart.points * (to_pixels.m11(), to_pixels.m22()) + (to_pixels.dx(), to_pixels.dy())
        distance = np.hypot(*(pixels - (pixel.x(), pixel.y())).T)
        nearest = int(distance.argmin())
        if distance[nearest] > REACH:
            return []
        covered = np.flatnonzero(np.hypot(*(pixels - pixels[nearest]).T) <= OVERLAP)
        order = covered[np.lexsort((self.chart.depths[covered], distance[covered].round(3)))]
        return list(dict.fromkeys(map(self.chart.plan_at, order.tolist())))

    def _show_front(self) -> None:
        front = self.document.front
        if not front:
            self.chart = None
            self.show_message("No plans yet. Press Optimise (F5) to search for some.")
            return
        self.chart = FrontChart(Choices(front), View(), self.document.plan)
        self.show_chart(self._draw_front)

    def _show_chosen(self) -> None:
        if self.chart is None:
            return
        before, self.chart = self.chart, replace(self.chart, chosen=self.document.plan)
        if before.stray or self.chart.stray:
            self.redraw()
        else:
            self._ring.setData(pos=self.chart.point_of(self.document.plan))

    def _draw_front(self, plot: pg.PlotItem, theme: Theme) -> None:
        assert self.chart is not None
        ring = self.chart.draw(plot, theme)
        if plot is self.plot:
            self._ring, self._whole = ring, plot.vb.targetRect()
        if self.zoom is not None:
            plot.setRange(self.zoom, padding=0)

    def _next_at(self, pixel: QPoint) -> Plan | None:
        """What a click here chooses. Clicking again on the same spot steps through the plans that overlap there."""
        plans, chosen = self.plans_at(pixel), self.document.plan
        if pixel == self._last_click and chosen in plans:
            return plans[(plans.index(chosen) + 1) % len(plans)]
        return plans[0] if plans else None

    def _choose_pressed(self) -> None:
        if self._pressed_plan is not None:
            self.document.choose(self._pressed_plan)

    def _hover(self, x: float, y: float) -> None:
        pixel = self.pixel_of(x, y)
        plans = self.plans_at(pixel)
        if not plans or self.chart is None:
            self._end_hover()
            return
        text = self.chart.choices.describe(plans[0])
        if len(plans) > 1:
            text += f"\n{len(plans):,} plans overlap here. Click again for the next, or scroll to zoom in."
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        QToolTip.showText(self.viewport().mapToGlobal(pixel), tooltip(text), self.viewport())

    def _end_hover(self) -> None:
        self.viewport().unsetCursor()
        QToolTip.hideText()

    def _zoom_by(self, factor: float, centre: QPointF) -> None:
        shown = self.plot.vb.viewRect()
        if shown.width() * factor * MAX_ZOOM < self._whole.width():
            return
        corner = centre + (shown.topLeft() - centre) * factor
        self._zoom_to(QRectF(corner, shown.size() * factor))
        if factor > 1 and shown.width() * factor >= self._whole.width():
            self.fit()

    def _zoom_to(self, area: QRectF) -> None:
        self.zoom = area
        self.plot.setRange(area, padding=0)
        self.plot.vb.prepareForPaint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # A live front may change before the button is released; the user aimed at this one.
        pixel = event.position().toPoint()
        self._pressed_plan, self._last_click = self._next_at(pixel), pixel
        self._dragged_from = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if event.buttons() & Qt.MouseButton.LeftButton and not self.is_clicking and self.zoom is not None:
            shift, self._dragged_from = event.position() - self._dragged_from, event.position()
            width, height = self.plot.vb.viewPixelSize()
            self._zoom_to(self.plot.vb.viewRect().translated(-shift.x() * width, shift.y() * height))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if centre := self.point_at(event.position().toPoint()):
            self._zoom_by(0.998 ** event.angleDelta().y(), QPointF(*centre))
