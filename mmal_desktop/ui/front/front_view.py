"""The front's chart, with hovering, picking, zooming and turning."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from mmal_desktop.charts.canvas import settle
from mmal_desktop.charts.front import FrontChart, Selection
from mmal_desktop.charts.front_cube import Rotation
from mmal_desktop.charts.front_moves import MovesChart
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import close_to_least
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.text import tooltip

REACH = 12
"""How many pixels from a dot a click still picks it."""
OVERLAP = 2
"""Dots this many pixels apart look like one."""
MAX_ZOOM = 1e5
DEGREES_PER_PIXEL, DEGREES_PER_KEY = 0.5, 10

_Key = Qt.Key
_ARROWS: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
    _Key.Key_Down: (1, -1),
    _Key.Key_Up: (1, 1),
}
"""The axis and the direction of each."""
_ZOOM_KEYS: dict[int, float] = {_Key.Key_Plus: 0.7, _Key.Key_Equal: 0.7, _Key.Key_Minus: 1 / 0.7}


def _scale(line: Line) -> object:
    return line.instance.essence, line.goal, line.shifts


class FrontView(ChartView):
    framed = Signal()
    """The zoom or the rotation changed."""

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser.document, "Chart of the plans found")
        self._browser = browser
        self.chart: FrontChart | None = None
        self.zoom: QRectF | None = None
        """What the user zoomed to; None shows all."""
        self.rotation = Rotation()
        self.selection: Selection | None = None
        self._whole = QRectF()
        self._pressed_plan: Plan | None = None
        self._last_click: QPoint | None = None
        self._dragged_from = QPointF()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.clicked.connect(self._choose_pressed)
        self.hovered.connect(self._hover)
        self.left.connect(self._end_hover)
        self._update = WhenShown(self, self._show_front, browser.changed)
        # A hand edit changes the marks and then the chosen plan; waiting a moment draws both at once.
        self._marks_due = QTimer(self, singleShot=True, interval=0)
        browser.marks_changed.connect(self._marks_due.start)
        WhenShown(self, self._show_chosen, self.document.plan_changed, self._marks_due.timeout)
        self.document.opening.connect(self._forget_frame)
        browser.view_changed.connect(self.fit)

    @property
    def is_whole(self) -> bool:
        return self.zoom is None and self.rotation == Rotation()

    def fit(self) -> None:
        self._forget_frame()
        self._update.request()

    def _forget_frame(self) -> None:
        self.zoom, self.rotation = None, Rotation()
        self.framed.emit()

    def zoom_to_best(self) -> None:
        """Show the plans that are close to the least in the goal. A poor line of today crowds them into a corner."""
        chart = self.chart
        if chart is None or not len(chart.rows):
            return
        goal = chart.choices.plans.objectives[chart.rows, GOAL]
        points = chart.points[: len(chart.rows)][close_to_least(chart.choices.front.instance, goal)]
        margin = np.maximum(0.1 * np.ptp(points, axis=0), 0.01 * np.array([self._whole.width(), self._whole.height()]))
        self._zoom_to(QRectF(QPointF(*(points.min(axis=0) - margin)), QPointF(*(points.max(axis=0) + margin))))

    def line_shown(self) -> Line | None:
        return self.chart.choices.line if self.chart else None

    def plans_at(self, pixel: QPoint) -> list[Plan]:
        """The plan nearest to a pixel, and then those that its dot covers."""
        return [] if self.chart is None else list(dict.fromkeys(map(self.chart.plan_at, self._points_at(pixel))))

    def _pixels(self, points: Floats) -> Floats:
        to_pixels = self.plot.vb.childGroup.deviceTransform(self.viewportTransform())
        return np.asarray(points * (to_pixels.m11(), to_pixels.m22()) + (to_pixels.dx(), to_pixels.dy()))

    def _points_at(self, pixel: QPoint) -> list[int]:
        if self.chart is None or not len(self.chart.points) or self.point_at(pixel) is None:
            return []
        pixels, area = self._pixels(self.chart.points), self.plot.vb.sceneBoundingRect().adjusted(-3, -3, 3, 3)
        distance = np.hypot(*(pixels - (pixel.x(), pixel.y())).T)
        distance[((pixels < (area.left(), area.top())) | (pixels > (area.right(), area.bottom()))).any(axis=1)] = np.inf
        nearest = int(distance.argmin())
        if distance[nearest] > REACH:
            return []
        covered = np.flatnonzero(np.hypot(*(pixels - pixels[nearest]).T) <= OVERLAP)
        return list(covered[np.lexsort((self.chart.depths[covered], distance[covered].round(3)))].tolist())

    def _show_front(self) -> None:
        browser, shown, before = self._browser, self._browser.shown, self.chart
        if shown is None:
            self.chart = None
            self.show_message("No plans yet. Press Optimise (F5) to search for some.")
            return
        if before is not None and self.zoom is not None and _scale(before.choices.line) != _scale(shown.choices.line):
            self.zoom = None  # Another line's plans lie elsewhere.
            self.framed.emit()
        kind, plan = MovesChart if browser.view.is_by_moves else FrontChart, self.document.plan
        view = replace(browser.view, rotation=self.rotation)
        self.chart = kind(shown.choices, view, plan, shown.kept, browser.marks, shown.final, browser.is_out_of_date)
        self.show_chart(self._draw_front)

    def _show_chosen(self) -> None:
        self._marks_due.stop()
        if self.chart is None:
            return
        before, self.chart = self.chart, replace(self.chart, chosen=self.document.plan, marked=self._browser.marks)
        if before.frame != self.chart.frame or self.selection is None:
            self.redraw()
        else:
            self.selection.show(self.chart)

    def _draw_front(self, plot: pg.PlotItem, theme: Theme) -> None:
        assert self.chart is not None
        selection = self.chart.draw(plot, theme, on_screen=plot is self.plot)
        if plot is self.plot:
            self.selection, self._whole = selection, plot.vb.targetRect()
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
            self._browser.choose(self._pressed_plan)

    def _hover(self, x: float, y: float) -> None:
        pixel = self.pixel_of(x, y)
        plans = self.plans_at(pixel)
        if not plans or self.chart is None:
            self._end_hover()
            return
        lines = [mark.name for mark in self.chart.marks if mark.plan == plans[0] and mark.name]
        lines.append(self.chart.choices.describe(plans[0]))
        if len(plans) > 1:
            lines.append(f"{len(plans):,} plans overlap here. Click again for the next, or scroll to zoom in.")
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        QToolTip.showText(self.viewport().mapToGlobal(pixel), tooltip("\n".join(lines)), self.viewport())

    def _end_hover(self) -> None:
        self.viewport().unsetCursor()
        QToolTip.hideText()

    def _walk(self, axis: int, direction: int) -> None:
        """Choose the next plan to one side, and keep it in sight."""
        chart = self.chart
        if chart is None or not len(chart.points):
            return
        points, count = chart.points, len(chart.rows)
        # A mark on a dot is the same plan twice, and a stop that comes twice would turn the walk back.
        own = [count + index for index, mark in enumerate(chart.marks) if chart.is_off_the_dots(mark.plan)]
        stops = np.array([*range(count), *{chart.plan_at(index): index for index in own}.values()], dtype=int)
        stops = stops[np.lexsort((chart.depths[stops], points[stops, 1 - axis], points[stops, axis]))][::direction]
        level = stops[np.isclose(points[stops], chart.point_of(chart.chosen)[:1].sum(axis=0)).all(axis=1)]
        here = next((index for index in level.tolist() if chart.plan_at(index) == chart.chosen), None)
        step = 0 if here is None else min(stops.tolist().index(here) + 1, len(stops) - 1)
        point = QPointF(*points[stops[step]])
        self._browser.choose(chart.plan_at(int(stops[step])))
        if self.zoom is not None and not self.zoom.contains(point):
            self._zoom_to(self.zoom.translated(point - self.zoom.center()))

    def _turn(self, turn: float, tilt: float) -> None:
        self.rotation = self.rotation.by(turn, tilt)
        self._show_front()
        self.framed.emit()

    def _zoom_by(self, factor: float, centre: QPointF) -> None:
        shown = self.plot.vb.viewRect()
        if shown.width() * factor * MAX_ZOOM < self._whole.width():
            return
        if factor > 1 and shown.width() * factor >= 0.999 * self._whole.width():
            self.zoom = None
            self.redraw()
            self.framed.emit()
        else:
            self._zoom_to(QRectF(centre + (shown.topLeft() - centre) * factor, shown.size() * factor))

    def _zoom_to(self, area: QRectF) -> None:
        self.zoom = area
        self.plot.setRange(area, padding=0)
        settle(self.plot)
        self.framed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.chart is None:
            event.ignore()
        elif event.key() in _ARROWS:
            axis, direction = _ARROWS[event.key()]
            if self.chart.view.is_3d and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._turn(-direction * DEGREES_PER_KEY * (1 - axis), -direction * DEGREES_PER_KEY * axis)
            else:
                self._walk(axis, direction)
        elif event.key() in _ZOOM_KEYS:
            chosen = self.chart.point_of(self.chart.chosen)
            self._zoom_by(
                _ZOOM_KEYS[event.key()], QPointF(*chosen[0]) if len(chosen) else self.plot.viewRect().center()
            )
        elif event.key() == _Key.Key_0:
            self.fit()
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # A live front may change before the button is released; the user aimed at this one.
        pixel = event.position().toPoint()
        self._pressed_plan, self._last_click = self._next_at(pixel), pixel
        self._dragged_from = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not event.buttons() & Qt.MouseButton.LeftButton or self.is_clicking or self.chart is None:
            return
        shift, self._dragged_from = event.position() - self._dragged_from, event.position()
        if self.chart.view.is_3d and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._turn(-shift.x() * DEGREES_PER_PIXEL, shift.y() * DEGREES_PER_PIXEL)
        elif self.zoom is not None:
            shown, size = self.plot.vb.viewRect(), self.plot.vb.size()
            self._zoom_to(
                shown.translated(-shift.x() * shown.width() / size.width(), shift.y() * shown.height() / size.height())
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.angleDelta().y() and (centre := self.point_at(event.position().toPoint())):
            self._zoom_by(0.998 ** event.angleDelta().y(), QPointF(*centre))
