"""A chart on screen."""

import re
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QWidget

from mmal_desktop.charts.canvas import Draw, new_plot, reset_plot, settle
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.ui.actions import command, fill_menu
from mmal_desktop.ui.dialogs import PICTURES, ask_to_save
from mmal_desktop.ui.lazy import Turns
from mmal_desktop.ui.state.ahead import is_quick
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences


class ChartView(pg.GraphicsView):  # type: ignore[misc]
    """Shows what a `draw(plot, theme)` function draws, or a sentence. It follows the theme, and rests while hidden."""

    clicked = Signal(float, float)
    """A click inside the axes, in the data's coordinates."""
    hovered = Signal(float, float)
    left = Signal()
    """The mouse is no longer inside the axes."""
    drawn = Signal()
    """The plot was emptied and drawn again, so items that were added to it from outside are gone."""

    def __init__(
        self, document: Document, name: str, parent: QWidget | None = None, view_box: pg.ViewBox | None = None
    ) -> None:
        super().__init__(parent, background=document.theme.background)
        self.document = document
        self.plot = new_plot(document.theme, view_box)
        self.message = ""
        self._draw: Draw | None = None
        self._is_stale = False
        self._pressed_at: QPoint | None = None
        self.setCentralItem(self.plot)
        self.setAntialiasing(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(name)
        self.setMinimumSize(120, 80)
        self.plot.hide()
        self.turns: Turns | None = None
        """For a chart that is on show with others. On a large line it is then drawn in its turn."""
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self.redraw)
        document.theme_changed.connect(self.redraw)

    def show_chart(self, draw: Draw) -> None:
        self._draw, self.message = draw, ""
        self.redraw()

    def show_message(self, message: str) -> None:
        """In the place of a chart, say what to do next."""
        if self._draw is not None or message != self.message:
            self._draw, self.message = None, message
            self.redraw()

    def put_off(self, milliseconds: int) -> None:
        """If the chart is hidden now, draw it no sooner than this."""
        if not self.isVisible():
            self._later.start(milliseconds)

    @property
    def waits_its_turn(self) -> bool:
        return self.turns is not None and not is_quick(self.document.line)

    def redraw(self) -> None:
        if self.turns and self.waits_its_turn and self._draw is not None and self.isVisible():
            self._is_stale = True
            self.turns.ask(self._draw_now)
        else:
            self._draw_now()

    def rest(self) -> None:
        """Before the page is laid out anew, which paints it several times. The chart is blank until its turn."""
        if self.turns and self.waits_its_turn:
            self.plot.hide()
            self.turns.ask(self._wake)

    def _wake(self) -> None:
        if not self._is_stale:
            self.plot.setVisible(self._draw is not None)

    def _draw_now(self) -> None:
        self._is_stale = not self.isVisible() or self._later.isActive()
        if self._is_stale:
            return
        theme = self.document.theme
        self.setBackground(theme.background)
        self.setAccessibleDescription(self.message)
        self.plot.setVisible(self._draw is not None)
        reset_plot(self.plot, theme)
        if self._draw is not None:
            self._draw(self.plot, theme)
            settle(self.plot)
            self.drawn.emit()
        self.viewport().update()

    @property
    def is_clicking(self) -> bool:
        """The left button is down, and has not moved far enough to be a drag."""
        return self._pressed_at is not None

    def pixel_of(self, x: float, y: float) -> QPoint:
        """Where a point of the data is in the viewport."""
        pixel: QPoint = self.mapFromScene(self.plot.vb.mapViewToScene(QPointF(x, y)))
        return pixel

    def point_at(self, pixel: QPoint) -> tuple[float, float] | None:
        """The data's coordinates at a pixel of the viewport, if that is inside the axes."""
        place = self.mapToScene(pixel)
        if self._draw is None or self._is_stale or not self.plot.vb.sceneBoundingRect().contains(place):
            return None
        point = self.plot.vb.mapSceneToView(place)
        return point.x(), point.y()

    def own_actions(self) -> list[QAction | None]:
        """What a kind of chart adds to the context menu; None is a separator."""
        return []

    def line_shown(self) -> Line | None:
        """The line whose takt and station lengths a picture of the chart should state."""
        return None

    def copy_picture(self) -> None:
        from mmal_desktop.export.pictures import picture  # The exports are slow to import.

        if self._draw is not None:
            QApplication.clipboard().setImage(picture(self._draw, self.line_shown()))
            self.document.said.emit("The chart is on the clipboard.")

    def save_picture(self, path: Path) -> None:
        from mmal_desktop.export.pictures import save_picture

        if self._draw is None:
            return
        try:
            save_picture(path, self._draw, self.line_shown())
        except InputError as error:
            self.document.said.emit(" ".join(error.messages))
        else:
            self.document.said.emit(f"Saved the chart as {path}.")

    def picture_menu(self, parent: QWidget, *first: QAction | None) -> QMenu:
        menu = QMenu(parent)
        fill_menu(menu, first)
        menu.addAction(command(menu, "&Copy chart", self.copy_picture))
        for suffix in PICTURES:
            menu.addAction(command(menu, f"Save chart as &{suffix[1:].upper()}…", partial(self._ask_to_save, suffix)))
        return menu

    def _ask_to_save(self, suffix: str) -> None:
        name = re.sub(r"\W+", "-", self.accessibleName().lower()).strip("-")
        proposal = Preferences().last_folder / f"{name}{suffix}"
        ask_to_save(self.window(), "Save the chart", proposal, {suffix: PICTURES[suffix]}, self.save_picture)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._draw is None:
            return
        menu = self.picture_menu(self, *self.own_actions(), None)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        # Here, not in keyPressEvent, so that charts with keys of their own can be copied too.
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
            self.copy_picture()
            return True
        return bool(super().event(event))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_stale:
            self.plot.hide()  # It may not be drawn at once.
            self.redraw()
        elif not event.spontaneous():
            self.rest()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.message:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(self.document.theme.muted))
                area = QRectF(self.viewport().rect()).adjusted(24, 8, -24, -8)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        pixel = event.position().toPoint()
        if self._pressed_at is not None:
            if (pixel - self._pressed_at).manhattanLength() >= QApplication.startDragDistance():
                self._pressed_at = None
        elif not event.buttons() and (point := self.point_at(pixel)):
            self.hovered.emit(*point)
        else:
            self.left.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pixel, self._pressed_at = self._pressed_at, None
        super().mouseReleaseEvent(event)
        event.accept()
        if pixel is not None and (point := self.point_at(pixel)):
            self.clicked.emit(*point)

    def leaveEvent(self, event: object) -> None:
        super().leaveEvent(event)
        self.left.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if any(self.plot.vb.mouseEnabled()):
            super().wheelEvent(event)
        else:
            event.ignore()  # Lets a scroll area around the chart take it.
