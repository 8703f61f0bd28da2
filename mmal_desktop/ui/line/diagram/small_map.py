"""The whole diagram beside the words under the view, with the part that is in view. A click or a drag goes there."""

from collections import defaultdict

from PySide6.QtCore import QEvent, QObject, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QTransform
from PySide6.QtWidgets import QApplication, QWidget

from mmal_desktop.charts.diagram.lighting import Light
from mmal_desktop.charts.diagram.link_painting import pen
from mmal_desktop.charts.diagram.room import BOX
from mmal_desktop.charts.sketch import tint
from mmal_desktop.ui.line.diagram.scene import Scene

_SIZE, _PADDING = QSize(150, 52), 3


class SmallMap(QWidget):
    """It is there only while some of the diagram is out of view, and covers none of it."""

    def __init__(self, view: Scene) -> None:
        super().__init__()
        self.setFixedSize(_SIZE)
        self._view = view
        self._contents: QRectF | None = None
        self._boxes: QPixmap | None = None
        self.setAccessibleName("Map of the diagram")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()
        view.view_changed.connect(self._follow_view)
        view.marked.connect(self._follow_drawing)
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._follow_view()
        return False

    def _follow_drawing(self) -> None:
        self._boxes, self._contents = None, self._view.contents()
        self._follow_view()

    def _follow_view(self) -> None:
        view = self._view
        is_held = self.underMouse() and self.isVisible() and QApplication.mouseButtons() != Qt.MouseButton.NoButton
        self.setVisible(is_held or not view.in_view.contains(self._whole))
        self.update()

    @property
    def _whole(self) -> QRectF:
        """An empty diagram is all in view."""
        return self._contents or self._view.in_view

    @property
    def _to_map(self) -> QTransform:
        whole = self._whole
        scale = min((self.width() - 2 * _PADDING) / whole.width(), (self.height() - 2 * _PADDING) / whole.height())
        shift = QRectF(self.rect()).center() - whole.center() * scale
        return QTransform(scale, 0, 0, scale, shift.x(), shift.y())

    def _painted_boxes(self) -> QPixmap:
        view, theme, to_map = self._view, self._view.document.theme, self._to_map
        pixmap = QPixmap(self.size() * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        pixmap.fill(QColor(theme.background))
        size, by_light = (BOX * to_map.m11()).clip(1.2).tolist(), defaultdict(list)
        corners = (view.drawing.centres - BOX / 2) * to_map.m11() + (to_map.dx(), to_map.dy())
        for light, corner in zip(view.picture.lighting.boxes.tolist(), corners.tolist(), strict=True):
            by_light[light].append(QRectF(*corner, *size))
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for frame in view.drawing.frames.values():
                painter.fillRect(to_map.mapRect(frame), QColor(tint(theme.neutral, theme.background, 0.45)))
            painter.setPen(Qt.PenStyle.NoPen)
            for light in map(Light, sorted(by_light)):
                strength = {Light.PLAIN: 0.7, Light.DIMMED: 0.35}.get(light, 1.0)
                painter.setBrush(QColor(tint(light.colour(theme), theme.background, strength)))
                painter.drawRects(by_light[light])
        return pixmap

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._boxes is None:
            self._boxes = self._painted_boxes()
        theme, edge = self._view.document.theme, QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._boxes)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(tint(theme.muted, theme.background, 0.6)))
            painter.drawRect(edge)
            colour = QColor(theme.accent)
            painter.setPen(pen(colour, 1.5))
            colour.setAlpha(28)
            painter.setBrush(colour)
            painter.drawRect(self._to_map.mapRect(self._view.in_view) & edge)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._view.centre_on(self._to_map.inverted()[0].map(event.position()), self._view.zoom)
        self._view.keep_filled()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._follow_view()
