"""Paints the lanes behind a diagram by station, and their heads, which stay in view."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from mmal_desktop.charts.diagram import lettering
from mmal_desktop.charts.diagram.lanes import LANE_HEAD, LANE_HEIGHT, Lane, LaneDrawing
from mmal_desktop.charts.diagram.lettering import Writer, first_that_fits, leading
from mmal_desktop.charts.diagram.link_painting import pen
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, decimals_of

_TAKT_AT = 0.8
"""The share of a load's bar that the takt takes, which leaves room to show what is over."""


def _rows_in(drawing: LaneDrawing, zoom: float, pixels: QRectF) -> dict[int, QRectF]:
    height = LANE_HEIGHT * zoom
    rows = range(max(0, int(pixels.top() // height)), min(len(drawing.lanes), int(pixels.bottom() // height) + 1))
    tops = {row: round(row * height) for row in (*rows, rows.stop)}
    return {row: QRectF(pixels.left(), tops[row], pixels.width(), tops[row + 1] - tops[row]) for row in rows}


def paint_lanes(painter: QPainter, drawing: LaneDrawing, theme: Theme, zoom: float, pixels: QRectF) -> None:
    """Every other station is shaded, with all its workers."""
    for row, area in _rows_in(drawing, zoom, pixels).items():
        shade = tint(theme.neutral, theme.background, 0.0 if drawing.stations[row] % 2 else 0.16)
        painter.fillRect(area, QColor(shade))


def paint_lane_heads(painter: QPainter, drawing: LaneDrawing, theme: Theme, zoom: float, pixels: QRectF) -> None:
    """At the left of these pixels, or of the lanes if they start further right."""
    writer = Writer(painter)
    for row, area in _rows_in(drawing, zoom, pixels).items():
        head = QRectF(max(0.0, pixels.left()), area.top(), round(LANE_HEAD * zoom), area.height())
        shade = tint(theme.neutral, theme.background, 0.3 if drawing.stations[row] % 2 else 0.5)
        painter.fillRect(head, QColor(theme.background))  # Or links would show between two heads.
        painter.fillRect(head.adjusted(0, 0, 0, -1), QColor(shade))
        margin = max(2.0, 10 * zoom)
        _paint_head(painter, writer, drawing, row, head.adjusted(margin, 0, -margin, -1), theme, zoom)


def _paint_head(
    painter: QPainter, writer: Writer, drawing: LaneDrawing, row: int, area: QRectF, theme: Theme, zoom: float
) -> None:
    """The name, the load in words, and its bar. Where the lane is too low, the words go first and then the name."""
    lane, size, bar = drawing.lanes[row], lettering.text_size(zoom), max(3.0, round(10 * zoom))
    room = area.height() - bar - 5
    has_words = room >= 2 * leading(size - 1)
    height = int(room - leading(size - 1) if has_words else room)
    titles = (lane.title, lane.title.removeprefix("Station "), " ".join(lane.title.split()[1:2]))
    tried = [lettering.rows_for(title, int(area.width()), height, size, True) for title in titles]
    rows = next((own for own in tried if own.is_whole), tried[0]._replace(texts=()))
    top = area.top() + (room - rows.height - (leading(size - 1) if has_words else 0)) / 2 + 1
    for text in rows.texts:
        writer.write(text, area.left(), top, rows.size, theme.text, True)
        top += leading(rows.size)
    if has_words:
        words = first_that_fits(load_wordings(lane, drawing.line.unit), area.width(), size - 1)
        writer.write(words, area.left(), top, size - 1, theme.utility if _is_over(lane) else theme.text)
        top += leading(size - 1)
    if lane.load is not None:
        takt = area.left() + round(_TAKT_AT * area.width())
        end = area.left() + min(1.0, _TAKT_AT * lane.load / lane.takt) * area.width()
        top = round(top + 2)
        painter.fillRect(QRectF(area.left(), top, takt - area.left(), bar), QColor(theme.background))
        painter.fillRect(QRectF(area.left(), top, min(end, takt) - area.left(), bar), QColor(theme.muted))
        if _is_over(lane):
            painter.fillRect(QRectF(takt, top, max(2.0, end - takt), bar), QColor(theme.utility))
        painter.setPen(pen(theme.text))
        painter.drawLine(QLineF(takt + 0.5, top - 2, takt + 0.5, top + bar + 2))


def _is_over(lane: Lane) -> bool:
    return lane.load is not None and lane.load > lane.takt * (1 + FIGURE_NOISE)


def load_wordings(lane: Lane, unit: str | None) -> list[str]:
    """The mean load against the takt, from the longest wording."""
    if lane.load is None:
        return [counted(len(lane.tasks), "task")]
    decimals = max(0, decimals_of(lane.takt) - 1)
    both, share = f"{lane.load:,.{decimals}f} of {lane.takt:,.{decimals}f} {unit or ''}".strip(), lane.load / lane.takt
    return [f"{both} · {share:.0%}", both, f"{share:.0%}"]
