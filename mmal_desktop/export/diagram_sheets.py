"""The diagram on paper: as many sheets as it needs, which go side by side on a wall, or one SVG of any size."""

import datetime
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPagedPaintDevice, QPageLayout, QPageSize, QPainter

from mmal_desktop.charts.diagram.drawing import Drawing, edges
from mmal_desktop.charts.diagram.faces import Faces
from mmal_desktop.charts.diagram.lane_painting import paint_lane_heads
from mmal_desktop.charts.diagram.lanes import LANE_HEAD, LANE_HEIGHT, LaneDrawing
from mmal_desktop.charts.diagram.lighting import Marks
from mmal_desktop.charts.diagram.link_painting import pen
from mmal_desktop.charts.diagram.painting import MOST_MODEL_MARKS, Picture
from mmal_desktop.charts.diagram.room import BOX
from mmal_desktop.charts.theme import PRINT, model_colour
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.export.pdf_layout import Text, pdf_writer
from mmal_desktop.export.pictures import print_font, svg_of
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.atomic import write_atomically

DIAGRAM_FORMATS = {".pdf": "PDF, on as many sheets as it needs", ".svg": "SVG drawing, in one piece"}

# In pixels at 96 to the inch.
_MARGIN, _HEAD, _FOOT = 30, 34, 28
_AROUND = 16
"""The room around the drawing, and so for the badges on its top boxes."""
_LEAST_SCALE, _LEAST_ON_ONE_SHEET = 0.72, 0.6
"""Names are then 6.5 points high; and 5.4, which is worth it to have the diagram in one piece."""
_CLEAR_OF_A_BOX = 4, 12
"""Beside it, and above it, where its badges are."""
_MOST_UNUSED = 0.4
"""The share of a sheet's width or height that may stay empty, so that it ends between boxes or groups."""
_PLOTTER_PAPERS = QPageSize.PageSizeId.A2, QPageSize.PageSizeId.A1, QPageSize.PageSizeId.A0
_MOST_SHEETS = 400


class Diagram(NamedTuple):
    drawing: Drawing
    faces: Faces
    subject: str
    """Which arrangement it is, for the title."""

    @property
    def title(self) -> str:
        return f"{self.drawing.line.name}: {self.subject}" if self.drawing.line.name else self.subject.capitalize()

    @property
    def area(self) -> QRectF:
        if (contents := self.drawing.contents()) is None:
            raise InputError("The diagram has no task yet.")
        return contents if self.lane_head else contents.adjusted(-_AROUND, -_AROUND, _AROUND, _AROUND)

    @property
    def lane_head(self) -> float:
        return LANE_HEAD if isinstance(self.drawing, LaneDrawing) else 0.0

    @property
    def key(self) -> str:
        """What a reader at the wall cannot tell from the drawing."""
        drawing, line = self.drawing, self.drawing.line
        parts = {
            f"{counted(len(line.tasks), 'task')}.": True,
            "An arrow leads to a task that must wait.": not drawing.is_order.all(),
            "A dashed arrow is only today's order.": drawing.is_order.any(),
            "Links between stations are left out.": isinstance(drawing, LaneDrawing) and drawing.hides_links,
            "Links that others imply are left out.": drawing.outline.hidden,
            "An amber task has moved.": self.faces.moved,
            "A signpost names a link's other end.": drawing.connectors,
            "Times are per unit, from the lightest model to the heaviest.": len(line.models) > 1,
            "A bar is the work on an average unit, against the takt.": self.lane_head,
        }
        return " ".join(text for text, applies in parts.items() if applies)


class Sheet(NamedTuple):
    row: int
    column: int
    area: QRectF
    """The part of the drawing that it shows."""

    @property
    def name(self) -> str:
        return f"row {self.row + 1}, column {self.column + 1}"


class Fit(NamedTuple):
    """How a diagram goes on paper."""

    paper: QPageSize
    is_one_sheet: bool = False
    """However small its names then are."""


def fits_for(diagram: Diagram, usual: QPageLayout, *, with_larger_paper: bool) -> dict[str, Fit]:
    """The ways to print it, by their names, the usual one first. If that takes one sheet, there is no other."""
    paper = usual.pageSize()

    def count(own: QPageSize) -> int:
        return len(sheets_for(diagram, _room(QPageLayout(own, usual.orientation(), QMarginsF())))[1])

    def named(own: QPageSize, sheets: int) -> str:
        return f"{counted(sheets, 'sheet')} of {own.name().split(' /')[0]}"

    fits = {named(paper, sheets := count(paper)): Fit(paper)}
    if sheets == 1:
        return fits
    double = QPageSize.PageSizeId.Tabloid if paper.id() == QPageSize.PageSizeId.Letter else QPageSize.PageSizeId.A3
    for larger in map(QPageSize, (double, *_PLOTTER_PAPERS) if with_larger_paper else ()):
        if (sheets := count(larger)) == 1 or larger.id() in (double, _PLOTTER_PAPERS[-1]):
            fits[named(larger, sheets)] = Fit(larger)
        if sheets == 1:
            break
    return fits | {f"{named(paper, 1)}, in small print": Fit(paper, is_one_sheet=True)}


def _room(layout: QPageLayout) -> QSizeF:
    return QSizeF(layout.fullRectPixels(96).size()) - QSizeF(2 * _MARGIN, 2 * _MARGIN + _HEAD + _FOOT)


def export_diagram(path: str | Path, diagram: Diagram, fit: Fit, progress: Progress) -> None:
    suffix = Path(path).suffix.lower()
    if suffix == ".svg":
        size = diagram.area.size() + QSizeF(2 * _MARGIN, 2 * _MARGIN + _HEAD + _FOOT)
        size.setWidth(max(size.width(), Text(diagram.key, 9).width + 2 * _MARGIN))

        def paint(painter: QPainter) -> None:
            painter.fillRect(QRectF(QPointF(), size), QColor(PRINT.background))
            _paint_sheet(painter, diagram, _picture(diagram), size, 1.0, [only := Sheet(0, 0, diagram.area)], only)

        write_atomically(path, svg_of(diagram.title, (round(size.width()), round(size.height())), paint))
    elif suffix == ".pdf":
        buffer = QBuffer()
        writer = pdf_writer(buffer, diagram.title, "a4")
        writer.setPageSize(fit.paper)
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
        print_diagram(writer, diagram, progress, is_one_sheet=fit.is_one_sheet)
        write_atomically(path, bytes(buffer.data().data()))
    else:
        raise InputError(f"Cannot save {path}: the name of a diagram must end in .pdf or .svg.")


def print_diagram(device: QPagedPaintDevice, diagram: Diagram, progress: Progress, *, is_one_sheet: bool) -> None:
    """On the paper that the device is set to."""
    size, picture = QSizeF(device.pageLayout().fullRectPixels(96).size()), _picture(diagram)
    scale, sheets = sheets_for(diagram, _room(device.pageLayout()), is_one_sheet=is_one_sheet)
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer cannot be reached. Export the diagram as a PDF, and print that.")
    with painter:
        painter.scale(device.logicalDpiX() / 96, device.logicalDpiY() / 96)
        for number, sheet in enumerate(sheets):
            if number:
                device.newPage()
            _paint_sheet(painter, diagram, picture, size, scale, sheets, sheet)
            progress.reach((number + 1) / len(sheets))


def sheets_for(diagram: Diagram, room: QSizeF, *, is_one_sheet: bool = False) -> tuple[float, list[Sheet]]:
    """The fewest on which names can be read, at the largest scale that needs no more. None of them is empty."""
    area, drawing = diagram.area, diagram.drawing
    scale = min(1.0, room.width() / area.width(), room.height() / area.height())
    if is_one_sheet or scale >= _LEAST_ON_ONE_SHEET:
        return scale, [Sheet(0, 0, area)]
    reach = BOX / 2 + _CLEAR_OF_A_BOX
    if diagram.lane_head:
        reach[1] = LANE_HEIGHT / 2
    boxes = np.hstack([drawing.centres - reach, drawing.centres + reach])
    for name, frame in drawing.frames.items():  # A title stays with the tasks under it.
        own = np.array(drawing.outline.frames[name])
        boxes[own[boxes[own, 1] < boxes[own, 1].min() + BOX[1]], 1] = frame.top() - 2
        boxes[own[boxes[own, 0] == boxes[own, 0].min()], 0] = frame.left() - 2
    boxes = np.vstack([boxes, *(edges(connector.area.adjusted(-1, -1, 1, 1)) for connector in drawing.connectors)])
    frames = np.array([edges(frame.adjusted(-2, -2, 2, 2)) for frame in drawing.frames.values()]).reshape(-1, 4)

    def at(scale: float) -> list[Sheet]:
        """Each row of sheets breaks where its own boxes let it."""
        left, width = area.left() + diagram.lane_head, room.width() / scale - diagram.lane_head
        height, sheets = room.height() / scale, list[Sheet]()
        if (least := math.ceil((area.right() - left) / width) * math.ceil(area.height() / height)) > _MOST_SHEETS * 10:
            raise _too_many(least)
        for row, (y0, y1) in enumerate(_spans(area.top(), area.bottom(), height, boxes[:, 1::2], frames[:, 1::2])):
            in_row = (own[(own[:, 1] < y1) & (own[:, 3] > y0), 0::2] for own in (boxes, frames))
            columns = enumerate(_spans(left, area.right(), width, *in_row))
            sheets += (Sheet(row, column, QRectF(QPointF(x0, y0), QPointF(x1, y1))) for column, (x0, x1) in columns)
        return [sheet for sheet in sheets if len(drawing.boxes_in(sheet.area)) or len(drawing.segments_in(sheet.area))]

    tried = {scale: at(scale) for scale in np.linspace(1.0, _LEAST_SCALE, 8).tolist()}
    scale, sheets = min(tried.items(), key=lambda pair: len(pair[1]))
    if len(sheets) > _MOST_SHEETS:
        raise _too_many(len(sheets))
    return scale, sheets


def _too_many(count: int) -> InputError:
    return InputError(f"The diagram would take {count:,} sheets. Fold its groups, lay it out afresh, or export an SVG.")


def _spans(start: float, end: float, length: float, boxes: Floats, frames: Floats) -> list[tuple[float, float]]:
    """Each ends between groups if it can, or else between boxes. If not, the next overlaps it and has those boxes."""
    spans: list[tuple[float, float]] = []
    while end - start > length:
        limit = start + length
        cuts = [_last_gap(limit - _MOST_UNUSED * length, limit, own) for own in (np.vstack([boxes, frames]), boxes)]
        if (cut := next((cut for cut in cuts if cut is not None), None)) is not None:
            spans.append((start, start := cut))
        else:
            spans.append((start, limit))
            start = max(start + length / 2, float(boxes[(boxes[:, 0] < limit) & (limit < boxes[:, 1]), 0].min()))
    return [*spans, (start, end)]


def _last_gap(first: float, last: float, spans: Floats) -> float | None:
    """The last place between these two that lies within none of the spans."""
    cuts = np.append(spans[(spans[:, 0] > first) & (spans[:, 0] < last), 0], last)
    clean = cuts[~((spans[:, :1] < cuts) & (cuts < spans[:, 1:])).any(axis=0)]
    return float(clean.max()) if len(clean) else None


def _picture(diagram: Diagram) -> Picture:
    return Picture(diagram.drawing, diagram.faces, Marks(), PRINT, 1.0, is_on_paper=True)


def _paint_sheet(
    painter: QPainter, diagram: Diagram, picture: Picture, size: QSizeF, scale: float, sheets: list[Sheet], own: Sheet
) -> None:
    width, today = size.width() - 2 * _MARGIN, datetime.date.today().isoformat()
    place = f"Sheet {sheets.index(own) + 1} of {len(sheets)}: {own.name}  ·  {today}" if len(sheets) > 1 else today
    stamp, map_width = Text(place, 10, colour=PRINT.muted, right=True), _paint_map(painter, size, sheets, own)
    stamp.paint(_MARGIN, _MARGIN + 5, width - map_width, painter)
    Text(diagram.title, 16, True, most_lines=1).paint(_MARGIN, _MARGIN, width - map_width - stamp.width - 12, painter)
    Text(diagram.key, 9, colour=PRINT.muted, most_lines=1).paint(
        _MARGIN, size.height() - _MARGIN - 10, width + 1, painter
    )
    _paint_legend(painter, diagram, width, size.height() - _MARGIN - _FOOT + 4)
    area = own.area.adjusted(-diagram.lane_head, 0, 0, 0) if len(sheets) > 1 else own.area
    painter.save()
    painter.setFont(print_font(12))
    painter.translate(_MARGIN, _MARGIN + _HEAD)
    painter.scale(scale, scale)
    painter.translate(-area.topLeft())
    if len(sheets) > 1:  # Where to cut the sheet.
        painter.setPen(pen(PRINT.grid, 1 / scale))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)
        painter.setClipRect(area)
    picture.paint(painter, area)
    if isinstance(diagram.drawing, LaneDrawing):
        paint_lane_heads(painter, diagram.drawing, PRINT, 1.0, area.adjusted(0, 0, 0, -1))
    painter.restore()


def _paint_legend(painter: QPainter, diagram: Diagram, width: float, y: float) -> None:
    """The colours of the marks at the foot of a box."""
    models, outline = diagram.drawing.line.models, diagram.drawing.outline
    if not 1 < len(models) <= MOST_MODEL_MARKS or len(outline.folded) == len(outline.boxes):
        return
    lead = Text("Needed by:", 9, colour=PRINT.muted)
    lead.paint(_MARGIN, y, width, painter)
    x, share = _MARGIN + lead.width + 8, (width - lead.width - 8) / len(models) - 24
    for model, name in enumerate(models):
        painter.fillRect(QRectF(x, y + 4, 12, 4), QColor(model_colour(model)))
        (text := Text(name, 9, colour=PRINT.muted, most_lines=1)).paint(x + 15, y, share, painter)
        x += min(text.width, share) + 24


def _paint_map(painter: QPainter, size: QSizeF, sheets: list[Sheet], own: Sheet) -> float:
    """Where this sheet goes among the others, in the top right corner. Returns the width that it takes."""
    if len(sheets) == 1:
        return 0.0
    rows, columns = max(sheet.row for sheet in sheets) + 1, max(sheet.column for sheet in sheets) + 1
    height = min(12.0, (_HEAD - 4) / rows, 140 / columns)
    left = size.width() - _MARGIN - columns * 1.4 * height
    painter.setPen(pen(PRINT.muted, 0.5))
    for sheet in sheets:
        painter.setBrush(QColor(PRINT.text if sheet == own else PRINT.background))
        painter.drawRect(QRectF(left + sheet.column * 1.4 * height, _MARGIN + sheet.row * height, 1.4 * height, height))
    return columns * 1.4 * height + 10
