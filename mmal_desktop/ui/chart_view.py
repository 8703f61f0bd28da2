"""A chart on screen."""

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from mmal_desktop.charts.canvas import Draw, new_plot, reset_plot, settle
from mmal_desktop.ui.state.document import Document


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
        document.theme_changed.connect(self.redraw)

    def show_chart(self, draw: Draw) -> None:
        self._draw, self.message = draw, ""
        self.redraw()

    def show_message(self, message: str) -> None:
        """In the place of a chart, say what to do next."""
        self._draw, self.message = None, message
        self.redraw()

    def redraw(self) -> None:
        self._is_stale = not self.isVisible()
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
        if self._draw is None or not self.plot.vb.sceneBoundingRect().contains(place):
            return None
        point = self.plot.vb.mapSceneToView(place)
        return point.x(), point.y()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_stale:
            self.redraw()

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
