"""An endless surface that pans and zooms."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QInputDevice, QNativeGestureEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

LEAST_ZOOM, MOST_ZOOM = 0.001, 3.0
ZOOM_STEP = 1.25
_MARGIN = 16


class Canvas(QWidget):
    """It keeps all of `contents()` in view until the user moves the view."""

    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.zoom = 1.0
        self.stays_fitted = True
        self._origin = QPointF()

    def contents(self) -> QRectF | None:
        raise NotImplementedError

    @property
    def to_pixels(self) -> QTransform:
        return QTransform(self.zoom, 0, 0, self.zoom, self._origin.x(), self._origin.y())

    def point_at(self, pixel: QPointF) -> QPointF:
        return (pixel - self._origin) / self.zoom

    @property
    def middle(self) -> QPointF:
        return QRectF(self.rect()).center()

    def pan(self, pixels: QPointF) -> None:
        self._look(self.zoom, self._origin + pixels)

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        about = self.middle if about is None else about
        zoom = min(MOST_ZOOM, max(LEAST_ZOOM, self.zoom * factor))
        self._look(zoom, about - self.point_at(about) * zoom)

    def fit(self) -> None:
        area = self.contents()
        if area is None:
            self._look(1.0, QPointF())
        else:
            room = min((self.width() - 2 * _MARGIN) / area.width(), (self.height() - 2 * _MARGIN) / area.height())
            self.centre_on(area.center(), min(1.0, max(LEAST_ZOOM, room)))
        self.stays_fitted = True

    def centre_on(self, point: QPointF, zoom: float) -> None:
        self._look(zoom, self.middle - point * zoom)

    def bring_into_view(self, area: QRectF) -> None:
        """Pans as little as it takes."""
        pixels = self.to_pixels.mapRect(area)
        if not QRectF(self.rect()).contains(pixels):
            pixels.adjust(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
            across = max(-pixels.left(), min(0.0, self.width() - pixels.right()))
            down = max(-pixels.top(), min(0.0, self.height() - pixels.bottom()))
            self.pan(QPointF(across, down))

    def _look(self, zoom: float, origin: QPointF) -> None:
        self.zoom, self._origin, self.stays_fitted = zoom, origin, False
        self.view_changed.emit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.stays_fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. A touchpad pans, and so does a wheel with Shift."""
        turn, keys = event.angleDelta(), event.modifiers()
        touchpad = event.deviceType() == QInputDevice.DeviceType.TouchPad
        if keys & Qt.KeyboardModifier.ShiftModifier:
            self.pan(QPointF(turn.x() + turn.y(), 0))
        elif (touchpad or turn.x()) and not keys & Qt.KeyboardModifier.ControlModifier:
            self.pan(QPointF(turn if event.pixelDelta().isNull() else event.pixelDelta()))
        else:
            self.zoom_by(ZOOM_STEP ** (turn.y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom_by(1 + event.value(), event.position())
            return True
        return super().event(event)
