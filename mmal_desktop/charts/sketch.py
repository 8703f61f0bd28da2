"""One graphics item for all of a chart's boxes, lines and labels. An item for each would take too long to make."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Literal

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF, QRegion

from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Flags, Floats

Side = Literal["inside", "left", "right", "above"]

_TEXT_PIXELS, _SMALL_TEXT_PIXELS = 11, 9
_GAP = 3
_MARGINS = {"inside": 2, "above": 0}
"""Labels on these sides must be so much narrower than their box."""
_LEAST_LETTERS = 9
"""A wording that is cut to fewer says less than the next shorter one."""
_WAVE_LENGTH, _WAVE_HEIGHT, _POINTS_A_WAVE = 7, 1.8, 8
_STRENGTHS = 0.3, 0.5, 0.75, 1.0


@cache
def tint(colour: str, background: str, strength: float) -> str:
    """The colour thinned towards the background. It is opaque, so it prints as it looks."""
    front, back = ((c.red(), c.green(), c.blue()) for c in (QColor(colour), QColor(background)))
    return QColor(*(round(low + (high - low) * strength) for high, low in zip(front, back, strict=True))).name()


@cache
def ink_on(fill: str) -> str:
    """A text colour that can be read on the fill."""
    colour = QColor(fill)
    return "#10151a" if 0.299 * colour.red() + 0.587 * colour.green() + 0.114 * colour.blue() > 118 else "#ffffff"


def shades_of(colour: str, amounts: Floats, theme: Theme) -> Iterator[tuple[Flags, str]]:
    """The amounts above 0 in a few groups, each with its colour. More is deeper, and the least is still plain."""
    levels = np.ceil(len(_STRENGTHS) * (amounts / (amounts.max() or 1)))
    for level, strength in enumerate(_STRENGTHS, 1):
        yield levels == level, tint(colour, theme.background, strength)


def corners(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> Floats:
    """Rows of (x0, y0, x1, y1) from arrays and single values."""
    rows = np.empty((*np.broadcast(x0, y0, x1, y1).shape, 4))
    rows[..., 0], rows[..., 1], rows[..., 2], rows[..., 3] = x0, y0, x1, y1
    return rows.reshape(-1, 4)


@dataclass(frozen=True, eq=False)
class Shape:
    kind: str
    corners: Floats
    nudge: tuple[float, float, float, float] = field(default=(0, 0, 0, 0), kw_only=True)
    """Pixels added to the corners, for headings that keep their size."""


@dataclass(frozen=True, eq=False)
class Boxes(Shape):
    fill: str | None
    outline: str | None = None
    width: float = 1.0
    least: float = 0.0
    """Pixels that each box has at least, so that a small amount is not taken for none."""
    hatched: bool = field(default=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class Lines(Shape):
    colour: str
    width: float = 1.0
    style: Qt.PenStyle = Qt.PenStyle.SolidLine


@dataclass(frozen=True, eq=False)
class Waves(Shape):
    """Wavy lines, from corner to corner."""

    colour: str
    width: float = 1.0


@dataclass(frozen=True, eq=False)
class Dots(Shape):
    fill: str
    outline: str
    radius: float = 3.0


@dataclass(frozen=True, eq=False)
class Labels(Shape):
    """Plain texts in or beside boxes. A label that does not fit, or would cover an earlier one, is left out."""

    texts: Sequence[Sequence[str]]
    """For each box, wordings from the longest to the shortest."""
    colour: str
    side: Side = "inside"
    bold: bool = False
    backing: str | None = None
    narrowest: float = field(default=7, kw_only=True)
    """Pixels below which a box gets no label inside, however short."""
    wraps: bool = field(default=False, kw_only=True)
    """Whether the first wording may take several rows inside its box, and be cut short, before the next is tried."""


class Sketch(pg.GraphicsObject):  # type: ignore[misc]
    """Takes shapes in the data's coordinates and paints them in pixels, in order, with labels last."""

    def __init__(self, plot: pg.PlotItem, z: int) -> None:
        super().__init__()
        self._view_box = plot.vb
        self._area = QRectF()
        self._frame: tuple[Floats, int, int, int] | None = None
        self._part = self._whole = np.array([[0.0, 1.0], [0.0, 1.0]])
        self._shows_all = True
        self._last: dict[str, object] = {}
        self.shapes: list[Shape] = []
        self.painted_labels: list[tuple[str, QRectF]] = []
        plot.addItem(self, ignoreBounds=True)  # So that clearing the plot removes it.
        self.setParentItem(plot.vb)
        self.setZValue(z)
        plot.vb.sigResized.connect(self._follow_view)
        self._follow_view()

    @classmethod
    def on(cls, plot: pg.PlotItem, z: int = 0) -> "Sketch":
        """The plot's sketch at this height. A chart can so be drawn over its last self, which is the fastest way."""
        return next((item for item in plot.items if isinstance(item, cls) and item.zValue() == z), None) or cls(plot, z)

    def show_shapes(self, shapes: Sequence[Shape]) -> None:
        self.shapes = list(shapes)
        self.update()

    def is_new(self, part: str, *values: object) -> bool:
        """Whether a caption or an axis differs from the last drawing's. Setting them anew takes a third of a redraw."""
        before, self._last[part] = self._last.get(part), values
        return before != values

    def frame(
        self, x: tuple[float, float], y: tuple[float, float], above: int = 0, beside: int = 0, before: int = 0
    ) -> None:
        """Show these ranges, with some pixels free above, to the right and to the left of them at any size."""
        self._frame = np.array([x, y], dtype=float), above, beside, before
        self._follow_view()

    def show_part(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        """Fill the plot with a part of the frame, given in shares of its width and height."""
        if not np.array_equal(self._part, [x, y]):
            self._part = np.array([x, y])
            self._shows_all = np.ptp(self._part, axis=1).min() == 1
            self._follow_view()

    def shares_at(self, x: float, y: float) -> list[float]:
        """How far along the frame's width and height a point is."""
        return list(((np.array([x, y]) - self._whole[:, 0]) / np.ptp(self._whole, axis=1)).tolist())

    def corners_of(self, kind: str) -> Floats:
        """All shapes of a kind, other than labels."""
        found = [shape.corners for shape in self.shapes if shape.kind == kind and not isinstance(shape, Labels)]
        return np.concatenate([np.empty((0, 4)), *found])

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object) -> None:
        shapes = [shape for shape in self.shapes if len(shape.corners)]
        for shape in shapes:
            if isinstance(shape, Boxes):
                self._paint_boxes(painter, shape)
            elif isinstance(shape, Lines):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(shape.corners) < 1000)
                painter.setPen(QPen(QColor(shape.colour), shape.width, shape.style, Qt.PenCapStyle.FlatCap))
                painter.drawLines([QLineF(*ends) for ends in self._pixels(shape)[self._in_sight(shape)].tolist()])
            elif isinstance(shape, Waves):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(shape.colour), shape.width))
                for ends in self._pixels(shape).tolist():
                    painter.drawPolyline(_wave(complex(*ends[:2]), complex(*ends[2:])))
            elif isinstance(shape, Dots):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(shape.outline), 1))
                painter.setBrush(QColor(shape.fill))
                for x, y, _x, _y in self._pixels(shape).tolist():
                    painter.drawEllipse(QPointF(x, y), shape.radius, shape.radius)
        self.painted_labels = []
        taken = QRegion()
        for shape in shapes:
            if isinstance(shape, Labels):
                taken = self._paint_labels(painter, shape, taken)

    def _follow_view(self) -> None:
        self.prepareGeometryChange()
        self._area = QRectF(self._view_box.rect())
        if self._frame is not None and self.parentItem() is not None:
            ranges, above, beside, before = self._frame
            (left, right), (low, high) = ranges.tolist()
            width, height = [self._area.width(), self._area.height()] / np.ptp(self._part, axis=1)
            pixel = (right - left) / max(width - beside - before, 2 * beside, before / 4, 1)
            left, right = left - before * pixel, right + beside * pixel
            headroom = (high - low) * above / max(height - above, above, 1)
            y = (low - headroom, high) if self._view_box.yInverted() else (low, high + headroom)
            self._whole = np.array([(left, right), y])
            shown = self._whole[:, :1] * (1 - self._part) + self._whole[:, 1:] * self._part
            self._view_box.setRange(xRange=shown[0].tolist(), yRange=shown[1].tolist(), padding=0)

    def _pixels(self, shape: Shape) -> Floats:
        (left, right), (low, high) = self._view_box.viewRange()
        top, bottom = (low, high) if self._view_box.yInverted() else (high, low)
        scale = [self._area.width() / (right - left), self._area.height() / (bottom - top)]
        return np.asarray((shape.corners - [left, top] * 2) * (scale * 2) + shape.nudge)

    def _rectangles(self, shape: Shape) -> Floats:
        """Rows of (left, top, width, height) in pixels."""
        pixels = self._pixels(shape)
        return np.hstack([np.minimum(pixels[:, :2], pixels[:, 2:]), np.abs(pixels[:, 2:] - pixels[:, :2])])

    def _in_sight(self, shape: Shape) -> Flags | slice:
        if self._shows_all:
            return slice(None)
        boxes, margin = self._rectangles(shape), 20
        size = np.array([self._area.width(), self._area.height()])
        return np.asarray(((boxes[:, :2] < size + margin) & (boxes[:, :2] + boxes[:, 2:] > -margin)).all(axis=1))

    def _paint_boxes(self, painter: QPainter, boxes: Boxes) -> None:
        rectangles = self._rectangles(boxes)[self._in_sight(boxes)]
        rectangles[:, 2:] = np.maximum(rectangles[:, 2:], boxes.least)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        # An outline would be all that is left of a filled box a few pixels wide.
        outline = None if boxes.fill and rectangles[:, 2].max(initial=0) < 4 else boxes.outline
        painter.setPen(QPen(QColor(outline), boxes.width) if outline else Qt.PenStyle.NoPen)
        pattern = Qt.BrushStyle.BDiagPattern if boxes.hatched else Qt.BrushStyle.SolidPattern
        painter.setBrush(QBrush(QColor(boxes.fill), pattern) if boxes.fill else Qt.BrushStyle.NoBrush)
        painter.drawRects([QRectF(*row) for row in rectangles.tolist()])

    def _paint_labels(self, painter: QPainter, labels: Labels, taken: QRegion) -> QRegion:
        painter.setPen(QColor(labels.colour))
        size_in_use, is_crowded = 0, labels.side != "inside" or not taken.isEmpty()
        rows = np.arange(len(labels.texts))[self._in_sight(labels)]
        boxes = self._rectangles(labels)
        if labels.side == "inside":  # Of a long line's boxes, most are too small for any text.
            rows = rows[(boxes[rows, 2] >= labels.narrowest) & (boxes[rows, 3] >= _SMALL_TEXT_PIXELS - 2)]
        for (left, top, width, height), row in zip(boxes[rows].tolist(), rows.tolist(), strict=True):
            wordings = labels.texts[row]
            size, rows_of_text = fitted(wordings[0], int(width) - 3, int(height)) if labels.wraps else (0, ())
            for down, text in enumerate(rows_of_text):
                _, length, rise = _measured(text, size, False)
                x, y = left + (width - length) / 2, top + (height - size * len(rows_of_text)) / 2 + down * size
                if size != size_in_use:
                    painter.setFont(_font(size_in_use := size, False))
                painter.drawText(QPointF(x, y + rise), text)
                self.painted_labels.append((text, QRectF(x, y, length, size)))
            if rows_of_text:
                continue
            if labels.side != "inside":
                options = [(wording, _TEXT_PIXELS) for wording in wordings]
            else:
                sizes = (_TEXT_PIXELS, _SMALL_TEXT_PIXELS)[height < _TEXT_PIXELS :]
                options = [(wording, size) for wording in wordings for size in sizes]
            for wording, size in options:
                text, length, rise = _measured(wording, size, labels.bold)
                if length > width - _MARGINS.get(labels.side, -np.inf):
                    continue
                x, y = left + (width - length) / 2, top + (height - size) / 2
                if labels.side == "above":
                    y = top - _GAP - size
                elif labels.side != "inside":
                    x = left - _GAP - length if labels.side == "left" else left + width + _GAP
                is_cut = labels.side != "inside" and not 0 <= x <= self._area.width() - length
                place = QRectF(x, y, length, size)
                if is_cut or (is_crowded and taken.intersects(place.toRect())):
                    continue
                if labels.backing:
                    painter.fillRect(place.adjusted(-2, -1, 2, 1), QColor(labels.backing))
                if size != size_in_use:
                    painter.setFont(_font(size, labels.bold))
                    size_in_use = size
                painter.drawText(QPointF(x, y + rise), text)
                self.painted_labels.append((text, place))
                if labels.side != "inside":
                    taken = taken.united(place.adjusted(-2, 0, 2, 0).toRect())
                break
        return taken


def _wave(start: complex, end: complex) -> QPolygonF:
    """Whole waves, so that it meets both ends."""
    waves = max(1, round(abs(end - start) / _WAVE_LENGTH))
    along, across = np.linspace(0, 1, waves * _POINTS_A_WAVE + 1), 1j * (end - start) / (abs(end - start) or 1)
    points = start + (end - start) * along + across * _WAVE_HEIGHT * np.sin(2 * np.pi * waves * along)
    return QPolygonF([QPointF(point.real, point.imag) for point in points.tolist()])


def label_width(wording: str, *, bold: bool = False) -> float:
    """In pixels, for a label beside its box."""
    return _measured(wording, _TEXT_PIXELS, bold)[1]


def cut_to(wording: str, width: float) -> str:
    """With an ellipsis in its middle if such a label would be wider, since like names differ at either end."""
    metrics = QFontMetricsF(_font(_TEXT_PIXELS, False))
    return metrics.elidedText(" ".join(wording.split()), Qt.TextElideMode.ElideMiddle, width)


def wrapped(metrics: QFontMetricsF, text: str, width: float, most: int) -> list[str]:
    """Whole words on each row, with the last row cut short by an ellipsis."""
    words, rows = text.split(), list[str]()
    while words:
        count = 1 if len(rows) < most - 1 else len(words)
        while count < len(words) and metrics.horizontalAdvance(" ".join(words[: count + 1])) < width:
            count += 1
        rows.append(metrics.elidedText(" ".join(words[:count]), Qt.TextElideMode.ElideRight, width))
        words = words[count:]
    return rows


@lru_cache(maxsize=20_000)
def fitted(wording: str, width: int, height: int) -> tuple[int, tuple[str, ...]]:
    """A font size and the rows that fill a box: whole in the larger size, or else as much as the smaller one shows."""
    for size in (_SMALL_TEXT_PIXELS + 1, _SMALL_TEXT_PIXELS) if width > 2 * _TEXT_PIXELS else ():
        if most := (height + 1) // size:
            rows = wrapped(QFontMetricsF(_font(size, False)), wording[:200], width, most)
            is_whole = " ".join(rows).split() == wording.split()
            if is_whole or (size == _SMALL_TEXT_PIXELS and sum(map(len, rows)) >= _LEAST_LETTERS):
                return size, tuple(rows)
    return 0, ()


@cache
def _font(pixels: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)  # Points would be scaled a second time on a printer.
    font.setBold(bold)
    return font


@lru_cache(maxsize=20_000)
def _measured(wording: str, pixels: int, bold: bool) -> tuple[str, float, float]:
    """The text on one line, its width, and the depth of its baseline."""
    text, metrics = " ".join(wording.splitlines()), QFontMetricsF(_font(pixels, bold))
    return text, metrics.horizontalAdvance(text), (pixels + metrics.capHeight()) / 2
