"""Paints a drawing's links, their arrows and their connectors at one zoom."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLine, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from mmal_desktop.charts.diagram.drawing import Connector, Drawing, edges
from mmal_desktop.charts.diagram.lettering import SMALLEST_TEXT, Rows, Writer, first_that_fits, head_size, metrics
from mmal_desktop.charts.diagram.lighting import Light, Lighting
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.project.diagram import Point, Route, Stroke

_ARROWS, _ROUNDED = 0.25, 0.4
"""The least zoom at which each is worth painting."""
_BREAK = 2.5
"""A level link breaks so many pixels short of an upright one that it only crosses, and so is not taken to join it."""
_CORNER = 8.0
"""A round corner shows which way a link goes where it joins others."""
_STRENGTHS = {Light.PLAIN: 0.85, Light.DIMMED: 0.25}
_FAR_OFF = 0.55
"""Links that are a pixel apart would otherwise outweigh the boxes."""
_WIDTHS = {Light.JUST_BEFORE: 2.0, Light.JUST_AFTER: 2.0, Light.WARNED: 2.0, Light.SELECTED: 3.0}


def pen(colour: str | QColor, width: float = 1.0, *, is_dashed: bool = False) -> QPen:
    made = QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap)
    if is_dashed:
        made.setDashPattern([4 / width, 3 / width])
    return made


def rounded_path(strokes: Sequence[Sequence[Point]], radius: float) -> QPainterPath:
    path = QPainterPath()
    for corners in strokes:
        path.moveTo(*corners[0])
        for (x0, y0), (x, y), (x1, y1) in zip(corners, corners[1:], corners[2:], strict=False):
            before, after = math.hypot(x - x0, y - y0), math.hypot(x1 - x, y1 - y)
            if own := min(radius, before / 2, after / 2):
                path.lineTo(x + (x0 - x) * own / before, y + (y0 - y) * own / before)
                path.quadTo(x, y, x + (x1 - x) * own / after, y + (y1 - y) * own / after)
            else:
                path.lineTo(x, y)
        path.lineTo(*corners[-1])
    return path


class LinkPainter:
    def __init__(self, drawing: Drawing, lighting: Lighting, theme: Theme, zoom: float) -> None:
        self._drawing, self._lights, self._theme, self._zoom = drawing, lighting.links, theme, zoom
        self._paths: dict[int, QPainterPath] = {}

    def paint(self, painter: QPainter, writer: Writer, area: QRectF, sheet: QRectF | None) -> None:
        """The area and the sheet are in the drawing's own measure. A sheet has only the connectors that fit it."""
        drawing, zoom = self._drawing, self._zoom
        segments = drawing.segments_in(area)
        owners = drawing.owners[segments]
        kinds = 2 * self._lights[owners] + ~drawing.is_order[owners]
        for kind in np.unique(kinds).tolist():
            light, links = Light(kind // 2), np.unique(owners[kinds == kind]).tolist()
            colour, width = self._colour(light), _WIDTHS.get(light, 1.0) * max(1.0, zoom)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, zoom >= _ROUNDED)
            painter.setPen(own := pen(colour, width, is_dashed=kind % 2 == 0))
            if zoom >= _ROUNDED:
                for link in links:
                    painter.strokePath(self._path(link), own)
            else:
                lines = (drawing.segments[segments[kinds == kind]] * zoom).round().astype(int)
                painter.drawLines([QLine(*ends) for ends in lines.tolist()])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if zoom >= _ARROWS:
                self._paint_arrows(painter, {drawing.routes[link][-1][-1] for link in links}, colour)
        for connector in drawing.connectors:
            if sheet.contains(connector.area) if sheet else connector.area.intersects(area):
                self._paint_connector(painter, writer, connector)

    def _colour(self, light: Light) -> str:
        strength = _FAR_OFF if light == Light.PLAIN and self._zoom < _ARROWS else _STRENGTHS.get(light, 1.0)
        return tint(light.colour(self._theme), self._theme.background, strength)

    def _pixels(self, route: Route) -> list[list[Point]]:
        zoom = self._zoom
        return [[(round(x * zoom) + 0.5, round(y * zoom) + 0.5) for x, y in stroke] for stroke in route]

    def _path(self, link: int) -> QPainterPath:
        if link not in self._paths:
            strokes = [piece for stroke in self._drawing.routes[link] for piece in self._broken(stroke, link)]
            x, y = strokes[-1][-1]
            strokes[-1][-1] = x - 2, y  # A bold line would blunt its arrow.
            self._paths[link] = rounded_path(strokes, _CORNER * max(0.6, self._zoom))
        return self._paths[link]

    def _broken(self, stroke: Stroke, link: int) -> list[list[Point]]:
        """In pixels, with a break at each crossing that could mislead. One break serves close neighbours."""
        [corners], links = self._pixels((stroke,)), self._drawing.outline.links
        pieces, gap = [corners[:1]], _BREAK * max(1.0, 1.4 * self._zoom)
        for ((x0, y0), (x1, y1)), ((start, _), (x, y)) in zip(*map(itertools.pairwise, (stroke, corners)), strict=True):
            way = math.copysign(1, x1 - x0)
            for crossing, other in self._drawing.crossings(x0, x1, y0) if y0 == y1 else ():
                at, is_apart = round(crossing * self._zoom) + 0.5, set(links[link]).isdisjoint(links[other])
                if (
                    is_apart
                    and self._lights[other] == self._lights[link]
                    and min(abs(x - at), abs(at - start)) > 2 * gap
                ):
                    if (at - pieces[-1][-1][0]) * way > 2 * gap:
                        pieces[-1].append((at - way * gap, y))
                    pieces.append([(at + way * gap, y)])
            pieces[-1].append((x, y))
        return pieces

    def _paint_arrows(self, painter: QPainter, tips: set[Point], colour: str) -> None:
        size = max(4.0, 9 * self._zoom)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        for x, y in self._pixels((tuple(tips),))[0]:
            painter.drawPolygon([QPointF(x, y), QPointF(x - size, y + size / 2), QPointF(x - size, y - size / 2)])

    def _paint_connector(self, painter: QPainter, writer: Writer, connector: Connector) -> None:
        """A signpost that names the box at the link's other end."""
        theme, light = self._theme, Light(self._lights[connector.link])
        left, top, right, bottom = (round(edge * self._zoom) + 0.5 for edge in edges(connector.area))
        middle, point = (top + bottom) / 2, (bottom - top) / 3
        painter.setPen(pen(self._colour(light), is_dashed=bool(self._drawing.is_order[connector.link])))
        painter.setBrush(QColor(tint(light.colour(theme), theme.background, 0.18 if light > Light.DIMMED else 0.0)))
        corners = (left, top), (right - point, top), (right, middle), (right - point, bottom), (left, bottom)
        painter.drawPolygon([QPointF(*corner) for corner in corners])
        name, area = (
            self._drawing.outline.name(connector.other),
            QRectF(left, top, right - left - point / 2, bottom - top),
        )
        size = max(SMALLEST_TEXT, head_size(self._zoom) - 1)
        if area.height() >= size - 1:
            text = first_that_fits([connector.words, name], area.width() - 2, size)
            if not text and self._zoom >= _ROUNDED:
                text = metrics(size).elidedText(name, Qt.TextElideMode.ElideMiddle, area.width() - 2)
            writer.centre(Rows(size, (text,), True), area, theme.muted if light == Light.DIMMED else theme.text)
