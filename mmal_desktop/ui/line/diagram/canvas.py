"""An endless surface that pans and zooms."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QInputDevice,
    QNativeGestureEvent,
    QPainter,
    QPixmap,
    QRegion,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

LEAST_ZOOM, MOST_ZOOM = 0.001, 3.0
ZOOM_STEP = 1.25
MARGIN = 12
_SPARE = 32
"""So many pixels are painted below the view, which changes its height as the small map comes and goes."""


class Canvas(QWidget):
    """What it has painted is kept, so that panning paints only the strip that comes into view."""

    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.zoom = 1.0
        self.refit: Callable[[], None] | None = self.fit
        """How the view follows its size and its contents, until the user moves it."""
        self._origin = QPointF()
        self._surface = QPixmap()
        self._painted: tuple[float, QPointF] | None = None
        """The zoom and the origin that the surface shows, unless the contents have changed since."""

    def contents(self) -> QRectF | None:
        raise NotImplementedError

    def paint_contents(self, painter: QPainter, pixels: QRectF) -> None:
        """All of these pixels, which count from the contents' 0, 0."""
        raise NotImplementedError

    def redraw(self) -> None:
        self._painted = None
        self.update()

    @property
    def origin(self) -> QPointF:
        """Where the contents' 0, 0 is painted, which is on one of the screen's own pixels."""
        return QPointF((self._origin * self.devicePixelRatioF()).toPoint()) / self.devicePixelRatioF()

    def surface(self) -> QPixmap:
        ratio, origin = self.devicePixelRatioF(), self.origin
        size = QSize(self.width(), self.height() + _SPARE) * ratio
        misfit = self._surface.size() - size
        if self._surface.devicePixelRatio() != ratio or misfit.width() or abs(misfit.height()) > _SPARE * ratio:
            self._surface, self._painted = QPixmap(size), None
            self._surface.setDevicePixelRatio(ratio)
        whole = self._surface.rect()
        owed = QRegion(whole)
        if self._painted and self._painted[0] == self.zoom:
            shift = ((origin - self._painted[1]) * ratio).toPoint()
            self._surface.scroll(shift.x(), shift.y(), whole)
            owed -= QRegion(whole.translated(shift))
        self._painted = self.zoom, origin
        for strip in owed:  # type: ignore[attr-defined]
            pixels = QRectF(QPointF(strip.topLeft()) / ratio - origin, strip.size().toSizeF() / ratio)
            with QPainter(self._surface) as painter:
                painter.setFont(self.font())
                painter.translate(origin)
                painter.setClipRect(pixels)
                self.paint_contents(painter, pixels)
        return self._surface

    @property
    def in_view(self) -> QRectF:
        return self.to_pixels.inverted()[0].mapRect(QRectF(self.rect()))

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

    def zoom_that_fits(self, area: QRectF) -> float:
        room = min((self.width() - 2 * MARGIN) / area.width(), (self.height() - 2 * MARGIN) / area.height())
        return min(1.0, max(LEAST_ZOOM, room))

    def fit(self) -> None:
        if (area := self.contents()) is None:
            self._look(1.0, QPointF())
        else:
            self.centre_on(area.center(), self.zoom_that_fits(area))
        self.refit = self.fit

    def centre_on(self, point: QPointF, zoom: float) -> None:
        self._look(zoom, self.middle - point * zoom)

    def bring_into_view(self, area: QRectF, left: float = 0.0) -> None:
        """Pans as little as it takes. So many pixels at the `left` are covered."""
        pixels = self.to_pixels.mapRect(area).adjusted(-left, 0, 0, 0)
        if not QRectF(self.rect()).contains(pixels):
            pixels.adjust(-MARGIN, -MARGIN, MARGIN, MARGIN)
            across = max(-pixels.left(), min(0.0, self.width() - pixels.right()))
            down = max(-pixels.top(), min(0.0, self.height() - pixels.bottom()))
            self.pan(QPointF(across, down))

    def keep_filled(self) -> None:
        """Pans so that no room is wasted: the contents are centred where they fit, and else reach both edges."""
        if (area := self.contents()) is None:
            return
        pixels = self.to_pixels.mapRect(area).adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN)
        spans = (pixels.left(), self.width() - pixels.right()), (pixels.top(), self.height() - pixels.bottom())
        self.pan(QPointF(*((end - start) / 2 if start + end > 0 else min(-start, max(0, end)) for start, end in spans)))

    def _look(self, zoom: float, origin: QPointF) -> None:
        self.zoom, self._origin, self.refit = zoom, origin, None
        self.view_changed.emit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.refit:
            self.refit()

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
