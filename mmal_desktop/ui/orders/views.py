"""The Orders page's charts on screen: what a click, a drag and the mouse's rest do on each."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QToolTip

from mmal_desktop.charts.orders import (
    ROW_PIXELS,
    draw_order_map,
    draw_stretch_movement,
    draw_strip,
    map_rows,
    strip_options,
    strip_rows,
)
from mmal_desktop.charts.sketch import Boxes, Lines, Shape, Sketch, corners
from mmal_desktop.charts.theme import Theme
from mmal_desktop.line.line import Line
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.orders.state import LONG_LIST, OrderState
from mmal_desktop.ui.text import tooltip
from mmal_desktop.ui.widgets import named
from mmal_desktop.wording.orders import order_facts

_MOVEMENT_ROWS = 10
_AROUND_ROWS = 76
"""Pixels that the strip's caption and axis take."""
_WHEEL_STEP = 40
"""Eighths of a degree for one place, so that a notch moves three."""
_EDGE_MS = 60


class OrderChart(ChartView):
    def __init__(self, state: OrderState, name: str, delay: int) -> None:
        """A long list is drawn after `delay` milliseconds, so that the charts take turns with the user's input."""
        super().__init__(state.document, name)
        self.state = state
        self.hovered.connect(self._show_tip)
        self.left.connect(QToolTip.hideText)
        self.drawn.connect(self.mark)
        self._later = QTimer(self, singleShot=True, interval=delay)
        self._later.timeout.connect(partial(self.show_chart, self._draw_shown))
        self.refresh = WhenShown(self, self._show_orders, state.changed)

    def draw(self, plot: pg.PlotItem, found: Sequencing, theme: Theme) -> None:
        raise NotImplementedError

    def marks(self, found: Sequencing) -> list[Shape]:
        """What is selected, which a picture of the chart leaves out."""
        return []

    def place_at(self, x: float, y: float) -> int:
        return round(x) - 1

    def row_facts(self, found: Sequencing, y: float) -> list[str]:
        return []

    def line_shown(self) -> Line | None:
        return loaded.instance.line if (loaded := self.state.footing.loaded) else None

    def mark(self) -> None:
        if (found := self.state.shown) and self.isVisible() and not self.message:
            Sketch.on(self.plot, 1).show_shapes(self.marks(found))

    def _found_marks(self, bottom: float) -> Shape:
        """Under each order that was found."""
        xs, (left, right) = self.state.match_places + 1, self.plot.vb.viewRange()[0]
        xs = xs[(xs > left) & (xs < right)]
        xs = xs[
            np.unique((xs - left) * self.width() // (2 * (right - left)), return_index=True)[1]
        ]  # One in two pixels.
        under = corners(xs - 0.5, bottom, xs + 0.5, bottom)
        return Boxes("found", under, self.document.theme.accent, least=2, nudge=(0, -4, 0, 0))

    def _show_orders(self) -> None:
        if (orders := self.state.orders) is None or len(orders.orders) < LONG_LIST:
            self.show_chart(self._draw_shown)
        elif not self._later.isActive():
            self._later.start()

    def _draw_shown(self, plot: pg.PlotItem, theme: Theme) -> None:
        if found := self.state.shown:
            self.draw(plot, found, theme)

    def _show_tip(self, x: float, y: float) -> None:
        found, place = self.state.shown, self.place_at(x, y)
        is_order = found and 0 <= place < len(found.places)
        text = "\n".join([*self.row_facts(found, y), *order_facts(found, place)]) if found and is_order else ""
        QToolTip.showText(self.viewport().mapToGlobal(self.pixel_of(x, y)), tooltip(text), self)

    def _select(self, place: int, *, worker: int | None = None, centred: bool = False) -> None:
        if found := self.state.shown:
            index = int(found.places[min(max(place, 0), len(found.places) - 1)])
            self.state.select(index, worker=worker, centred=centred)


class StripView(OrderChart):
    moved = Signal(int, int)
    """From a place to another, both from 0."""

    def __init__(self, state: OrderState, actions: Sequence[QAction]) -> None:
        super().__init__(state, "The sequence as a strip", 10)
        self._actions = actions
        self._is_held, self._past_edge, self._wheel = False, 0, 0
        self._target: int | None = None
        """During a drag, the place that the selected order would get."""
        self._edge = QTimer(self, interval=_EDGE_MS)
        self._edge.timeout.connect(self._scroll_on)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.option_bar = named(QScrollBar(Qt.Orientation.Vertical), "Options in the strip")
        policy = self.option_bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # It comes and goes while the strip is being resized.
        self.option_bar.setSizePolicy(policy)
        self.option_bar.valueChanged.connect(self.redraw)
        self.options: list[str] = []
        """Those that are on show."""
        state.view_changed.connect(self.refresh.request)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event and event.size().height() != event.oldSize().height():
            self.refresh.request()

    def draw(self, plot: pg.PlotItem, found: Sequencing, theme: Theme) -> None:
        names, bar = strip_options(found.orders), self.option_bar
        room = max(1, (self.height() - _AROUND_ROWS) // ROW_PIXELS - len(strip_rows(found, ())))
        with QSignalBlocker(bar):
            bar.setRange(0, max(0, len(names) - room))
            bar.setPageStep(room)
        bar.setVisible(len(names) > room)
        self.options = names[bar.value() : bar.value() + room]
        draw_strip(plot, found, self.state.stretch, self.options, theme)

    def marks(self, found: Sequencing) -> list[Shape]:
        place, bottom, accent = self.state.place, len(strip_rows(found, self.options)) + 0.5, self.document.theme.accent
        if place is None:
            return [self._found_marks(bottom)]
        shapes: list[Shape] = [
            self._found_marks(bottom),
            Boxes("selected", corners(place + 0.5, 0.5, place + 1.5, bottom), None, accent, 2, nudge=(0, 1, 0, -1)),
        ]
        if self._target not in (None, place):
            gap = self._target + (1.5 if self._target > place else 0.5)
            shapes.append(Lines("target", corners(gap, 0.5, gap, bottom), self.document.theme.text, 4))
        return shapes

    def own_actions(self) -> list[QAction | None]:
        return [*self._actions]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if point := self.point_at(event.position().toPoint()):
            self._is_held = event.button() == Qt.MouseButton.LeftButton and not self.state.shows_given
            self._select(self.place_at(*point))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._is_held and not self.is_clicking:
            x, stretch = (
                self.plot.vb.mapSceneToView(self.mapToScene(event.position().toPoint())).x(),
                self.state.stretch,
            )
            self._target = min(max(round(x) - 1, stretch.start), stretch.stop - 1)
            self._past_edge = round(x) - 1 - self._target
            if self._past_edge and not self._edge.isActive():
                self._edge.start()
            self.mark()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        target, place = self._target, self.state.place
        self._let_go()
        if target is not None and place is not None and target != place:
            self.moved.emit(place, target)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, size, count = Qt.Key, len(self.state.stretch), len(self.state.orders.orders) if self.state.orders else 0
        steps = {key.Key_Left: -1, key.Key_Right: 1, key.Key_PageUp: -size, key.Key_PageDown: size}
        step = (steps | {key.Key_Home: -count, key.Key_End: count}).get(key(event.key()))
        place = self.state.place
        if event.key() == key.Key_Escape:
            self._let_go()
        elif step is None:
            event.ignore()
        elif place is None:
            self._select(self.state.stretch.start)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier and not self.state.shows_given:
            self.moved.emit(place, min(max(place + step, 0), count - 1))
        else:
            self._select(place + step)

    def wheelEvent(self, event: QWheelEvent) -> None:
        places, self._wheel = divmod(self._wheel - event.angleDelta().y() - event.angleDelta().x(), _WHEEL_STEP)
        self.state.look_at(self.state.stretch.start + places)

    def _let_go(self) -> None:
        self._is_held, self._target, self._past_edge = False, None, 0
        self.mark()

    def _scroll_on(self) -> None:
        """While an order is held beside the strip."""
        if not self._past_edge:
            self._edge.stop()
            return
        self.state.look_at(self.state.stretch.start + self._past_edge)
        self._target = self.state.stretch[-1 if self._past_edge > 0 else 0]
        self.mark()


class MapView(OrderChart):
    def __init__(self, state: OrderState) -> None:
        super().__init__(state, "The whole sequence", 200)
        self.clicked.connect(self._look_closer)
        state.view_changed.connect(self.mark)

    def draw(self, plot: pg.PlotItem, found: Sequencing, theme: Theme) -> None:
        draw_order_map(plot, found, theme)

    def marks(self, found: Sequencing) -> list[Shape]:
        stretch, rows, accent = self.state.stretch, map_rows(found), self.document.theme.accent
        frame = corners(stretch.start + 0.5, 0.5, stretch.stop + 0.5, len(rows) + 0.5)
        shapes: list[Shape] = [
            self._found_marks(len(rows) + 0.5),
            Boxes("stretch", frame, None, accent, 1.5, 3, nudge=(1, 1, -1, -1)),
        ]
        for y, row in enumerate(rows, 1):
            if row.kind == "worker" and row.worker == self.state.worker:
                shapes.append(
                    Boxes(
                        "worker",
                        corners(0.5, y - 0.5, len(found.places) + 0.5, y + 0.5),
                        None,
                        accent,
                        nudge=(0, 0, -1, -1),
                    )
                )
        return shapes

    def row_facts(self, found: Sequencing, y: float) -> list[str]:
        rows = [row for at, row in enumerate(map_rows(found), 1) if at == round(y) and row.kind == "worker"]
        return [found.loaded.workers[row.worker].label for row in rows if found.loaded]

    def _look_closer(self, x: float, y: float) -> None:
        """A mark is thinner than the mouse, so the nearest one within a few pixels is meant."""
        if (found := self.state.shown) is None:
            return
        rows, place = map_rows(found), self.place_at(x, y)
        row = rows[round(y) - 1] if 1 <= round(y) <= len(rows) else None
        worker = row.worker if row and row.kind == "worker" else None
        if worker is not None and len(marked := found.overflows[worker].nonzero()[0]):
            nearest = int(marked[abs(marked - place).argmin()])
            place = nearest if abs(self.pixel_of(nearest + 1, y).x() - self.pixel_of(x, y).x()) <= 5 else place
        self._select(place, worker=worker, centred=True)


class MovementView(OrderChart):
    def __init__(self, state: OrderState) -> None:
        super().__init__(state, "Worker movement in this stretch", 100)
        self.clicked.connect(self._pick)
        state.view_changed.connect(self.refresh.request)

    @property
    def stretch(self) -> range:
        """The part of the strip's that ends soon after the selected order, since its drift comes of those before."""
        shown, place = self.state.stretch, self.state.place
        first = shown.start if place is None or place not in shown else max(shown.start, place + 3 - _MOVEMENT_ROWS)
        first = max(shown.start, min(first, shown.stop - _MOVEMENT_ROWS))
        return range(first, min(shown.stop, first + _MOVEMENT_ROWS))

    def draw(self, plot: pg.PlotItem, found: Sequencing, theme: Theme) -> None:
        if found.loaded:
            draw_stretch_movement(plot, found, self.state.worker, self.stretch, theme)

    def marks(self, found: Sequencing) -> list[Shape]:
        if (place := self.state.place) is None or place not in self.stretch:
            return []
        (left, right), y = self.plot.vb.viewRange()[0], place - self.stretch.start + 1
        return [Boxes("selected", corners(left, y - 0.5, 2 * right, y + 0.5), None, self.document.theme.accent)]

    def place_at(self, x: float, y: float) -> int:
        return self.stretch.start + round(y) - 1

    def _pick(self, x: float, y: float) -> None:
        if (place := self.place_at(x, y)) in self.stretch:
            self._select(place)
