"""Paints a drawing at one zoom. All is placed on whole pixels and text keeps its size, so both stay sharp."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from mmal_desktop.charts.diagram import lettering
from mmal_desktop.charts.diagram.drawing import Drawing, edges
from mmal_desktop.charts.diagram.faces import Badge, Faces, badges
from mmal_desktop.charts.diagram.lane_painting import paint_lanes
from mmal_desktop.charts.diagram.lanes import LaneDrawing
from mmal_desktop.charts.diagram.lettering import SMALLEST_TEXT, Rows, Writer, first_that_fits, leading, text_width
from mmal_desktop.charts.diagram.lighting import Light, Lighting, Marks
from mmal_desktop.charts.diagram.link_painting import LinkPainter, pen
from mmal_desktop.charts.diagram.room import BOX
from mmal_desktop.charts.diagram.shapes import FRAME_HEAD
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import Theme, model_colour
from mmal_desktop.common.words import counted

_ROUNDED = 0.4
_FRAME_HEADS = 0.36
"""Below this zoom a frame's head is too low for its name, which then stands large over its tasks."""
_FOLD_BUTTONS, FOLD_BUTTON = 0.2, 6
"""The least zoom that has them, and their radius in pixels."""
MOST_MODEL_MARKS = 12
_OVERHANG = 40
"""How far a box's badges, and a frame's name, may reach beyond it, in pixels at full zoom."""
_FILLS = {Light.BEFORE: 0.1, Light.AFTER: 0.1, Light.JUST_BEFORE: 0.24, Light.JUST_AFTER: 0.24, Light.SELECTED: 0.42}


class Picture:
    """Its pixels count from the drawing's 0, 0."""

    def __init__(
        self, drawing: Drawing, faces: Faces, marks: Marks, theme: Theme, zoom: float, *, is_on_paper: bool = False
    ) -> None:
        """Paper has larger names and no buttons, and a sheet of it has no part of a box."""
        self._is_on_paper = is_on_paper
        self._name_size = lettering.filling_size([task.name for task in drawing.line.tasks]) if is_on_paper else None
        self._drawing, self._faces, self._theme, self._zoom = drawing, faces, theme, zoom
        self.lighting, self._levels = Lighting(drawing, marks), lettering.levels_of(drawing.outline)
        self._links = LinkPainter(drawing, self.lighting, theme, zoom)
        self._lights = list(map(Light, self.lighting.boxes.tolist()))

    @property
    def shows_only_groups(self) -> bool:
        return self._zoom < _FRAME_HEADS

    def fold_buttons(self) -> dict[str, QPointF]:
        """The middle of each group's, on its top left corner."""
        drawing = self._drawing
        names = (*drawing.frames, *drawing.outline.folded) if self._zoom >= _FOLD_BUTTONS else ()
        return {name: self._pixels(drawing.group_area(name)).topLeft() for name in names}

    def paint(self, painter: QPainter, pixels: QRectF) -> None:
        drawing, zoom, reach = self._drawing, self._zoom, max(20, _OVERHANG * self._zoom)
        near = pixels.adjusted(-reach, -reach, reach, reach)
        area = QRectF(near.topLeft() / zoom, near.bottomRight() / zoom)
        writer = Writer(painter)
        frames = {name: self._pixels(frame) for name, frame in drawing.frames.items() if frame.intersects(area)}
        if isinstance(drawing, LaneDrawing):
            paint_lanes(painter, drawing, self._theme, zoom, pixels)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for name, frame in frames.items():
            self._paint_frame(painter, name, frame)
        sheet = QRectF(pixels.topLeft() / zoom, pixels.bottomRight() / zoom) if self._is_on_paper else None
        self._links.paint(painter, writer, area, sheet)
        shown, (width, height) = drawing.boxes_in(area), np.maximum(2, (BOX * zoom).round()).tolist()
        if sheet:
            shown = shown[[sheet.contains(drawing.box(box)) for box in shown]]
        corners = (((drawing.centres[shown] - BOX / 2) * zoom).round() + 0.5).tolist()
        boxes = {box: QRectF(x, y, width, height) for box, (x, y) in zip(shown.tolist(), corners, strict=True)}
        for is_selected in (False, True):  # A box that is dragged lies over the others.
            own = {box: place for box, place in boxes.items() if (self._lights[box] == Light.SELECTED) == is_selected}
            self._paint_boxes(painter, own)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for box, place in own.items():
                self._paint_words(painter, writer, box, place)
        for name, frame in frames.items():
            if not sheet or not boxes.keys().isdisjoint(drawing.outline.frames[name]):
                self._paint_title(painter, writer, name, frame, sheet)
        for name, middle in () if sheet else self.fold_buttons().items():
            if near.contains(middle):
                self._paint_fold_button(painter, middle, is_folded=name not in drawing.frames)

    def _pixels(self, area: QRectF) -> QRectF:
        left, top, right, bottom = (round(edge * self._zoom) + 0.5 for edge in edges(area))
        return QRectF(left, top, right - left, bottom - top)

    def _tint(self, colour: str, strength: float) -> str:
        return tint(colour, self._theme.background, strength)

    def _frame_light(self, name: str) -> Light:
        lights = [self._lights[box] for box in self._drawing.outline.frames[name]]
        return Light.SELECTED if min(lights) == Light.SELECTED else min(max(lights), Light.BEFORE)

    def _paint_frame(self, painter: QPainter, name: str, frame: QRectF) -> None:
        theme, light = self._theme, self._frame_light(name)
        edge = (
            theme.accent if light == Light.SELECTED else self._tint(theme.muted, 0.25 if light == Light.DIMMED else 0.5)
        )
        painter.setPen(pen(edge, 2 if light == Light.SELECTED else 1))
        painter.setBrush(QColor(self._tint(theme.neutral, 0.2)))
        painter.drawRoundedRect(frame, 8 * self._zoom, 8 * self._zoom)

    def title_span(self, name: str, sheet: QRectF | None = None) -> tuple[float, float]:
        """Where a frame's title starts and may end: between links if it fits there, and again on each sheet."""
        zoom, spans = self._zoom, self._drawing.title_spans(name)
        first, last = spans[0][0], spans[-1][1]
        if sheet:
            first, last = max(first, sheet.left()), min(last, sheet.right())
        width = text_width(name, lettering.text_size(zoom), True)
        tried = [
            (round(max(start, first) * zoom) + FOLD_BUTTON + 4.5, min(end, last) * zoom - 2)
            for start, end in (*spans, (first, last))
        ]
        return next(((start, end) for start, end in tried if end - start >= width), tried[-1])

    def _paint_title(self, painter: QPainter, writer: Writer, name: str, frame: QRectF, sheet: QRectF | None) -> None:
        theme, outline = self._theme, self._drawing.outline
        ink = theme.muted if self._frame_light(name) == Light.DIMMED else theme.text
        backing = QColor(self._tint(theme.neutral, 0.2))
        if self.shows_only_groups:
            rows = lettering.rows_for(name, int(frame.width()) - 4, int(frame.height()) - 2, 13, True)
            if rows.is_whole:
                backing.setAlphaF(0.75)
                painter.fillRect(frame.adjusted(1, 1, -1, -1), backing)
                writer.centre(rows, frame, ink)
            return
        size, head = lettering.text_size(self._zoom), (FRAME_HEAD - 4) * self._zoom
        (x, end), top = self.title_span(name, sheet), frame.top() + (head - leading(size)) / 2 + 1
        title = lettering.metrics(size, True).elidedText(name, Qt.TextElideMode.ElideRight, end - x + 1)
        tasks = [outline.boxes[box].tasks[0] for box in outline.frames[name]]
        total, width = self._faces.total(tasks), text_width(title, size, True)
        wordings = f"  {counted(len(tasks), 'task')}, {total}", f"  {total}"
        remark = first_that_fits(wordings, end - x - width, size - 1)
        painter.fillRect(QRectF(x - 1, top + 1, width + text_width(remark, size - 1) + 2, size), backing)
        writer.write(remark, writer.write(title, x, top, size, ink, True), top + 0.5, size - 1, theme.muted)

    def _paint_fold_button(self, painter: QPainter, middle: QPointF, *, is_folded: bool) -> None:
        painter.setPen(pen(self._theme.muted))
        painter.setBrush(QColor(self._theme.background))
        half, arm = QPointF(FOLD_BUTTON - 1, FOLD_BUTTON - 1), FOLD_BUTTON - 3
        painter.drawRoundedRect(QRectF(middle - half, middle + half), 2, 2)
        painter.setPen(pen(self._theme.text))
        painter.drawLine(middle - QPointF(arm, 0), middle + QPointF(arm, 0))
        if is_folded:
            painter.drawLine(middle - QPointF(0, arm), middle + QPointF(0, arm))

    def _style(self, box: int) -> tuple[str, str, float, bool]:
        """Its fill, its edge's colour and width, and whether that is dashed."""
        theme, face, light = self._theme, self._faces[box], self._lights[box]
        if face.colour:
            fill = self._tint(face.colour.name(), round(face.strength, 1) / (4 if light == Light.DIMMED else 1))
        elif self._drawing.outline.boxes[box].tasks[0] in self._faces.moved:
            fill = self._tint(theme.warning, 0.14 if light == Light.DIMMED else 0.36)
        elif face.absent or light == Light.DIMMED:
            fill = theme.background
        elif light in _FILLS:
            fill = self._tint(light.colour(theme), _FILLS[light])
        else:
            fill = self._tint(theme.neutral, 0.62 if self._drawing.outline.boxes[box].group else 0.36)
        if box in self.lighting.warned:
            return fill, theme.warning, 2.5, face.absent
        edge = self._tint(light.colour(theme), {Light.PLAIN: 0.7, Light.DIMMED: 0.3}.get(light, 1.0))
        return fill, edge, 2.5 if light == Light.SELECTED else 1.0, face.absent

    def _paint_boxes(self, painter: QPainter, boxes: dict[int, QRectF]) -> None:
        alike: dict[tuple[str, str, float, bool], list[QRectF]] = defaultdict(list)
        behind = max(2, round(4 * self._zoom))
        for box, place in boxes.items():
            own = alike[self._style(box)]
            if self._drawing.outline.boxes[box].group:  # It looks like a pile of cards.
                own.append(place.translated(behind, behind))
            own.append(place)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._zoom >= _ROUNDED)
        for (fill, edge, width, is_dashed), places in alike.items():
            painter.setPen(pen(edge, width, is_dashed=is_dashed))
            painter.setBrush(QColor(fill))
            if self._zoom < _ROUNDED:
                painter.drawRects([place.toRect() for place in places])
            else:
                for place in places:
                    painter.drawRoundedRect(place, 5 * self._zoom, 5 * self._zoom)

    def _paint_words(self, painter: QPainter, writer: Writer, box: int, place: QRectF) -> None:
        drawing, zoom, levels = self._drawing, self._zoom, self._levels
        tasks, group = drawing.outline.boxes[box]
        if not group and (
            zoom < levels.ids or (self.shows_only_groups and drawing.line.tasks[tasks[0]].group in drawing.frames)
        ):
            return
        is_faded = self._faces[box].absent or self._lights[box] == Light.DIMMED
        ink = self._tint(self._theme.muted, 0.85) if is_faded else self._theme.text
        if group:
            self._paint_group(writer, box, place, ink)
            return
        task = drawing.line.tasks[tasks[0]]
        if zoom >= levels.times:
            has_note = self._paint_details(painter, writer, box, place, ink)
            self._paint_badges(painter, writer, box, place, [] if has_note else [Badge(self._faces[box].note, False)])
            return
        if zoom >= levels.names:
            rows = lettering.label_rows(task.label, zoom, lettering.label_size(zoom, levels))
            self._paint_label(writer, task.id, rows, place, ink)
            if isinstance(drawing, LaneDrawing):  # Times are what a lane is about, and it has room above its boxes.
                self._paint_pills(painter, writer, box, place, [Badge(self._faces[box].note, False)])
        else:
            rows = lettering.rows_for(task.id, int(place.width()) - 1, int(place.height()), 12)
            writer.centre(rows if rows.is_whole else rows._replace(texts=()), place, ink)
        if task.has_rules:
            painter.setPen(pen(self._theme.background))
            painter.setBrush(QColor(self._theme.text))
            painter.drawEllipse(place.topRight(), 3.5, 3.5)

    def _paint_label(self, writer: Writer, name: str, rows: Rows, place: QRectF, ink: str) -> None:
        """The id has a colour of its own, as there is no room to make it bold."""
        x, top = place.center().x() - lettering.inside(self._zoom)[0] / 2, place.center().y() - rows.height / 2
        for at, text in enumerate(rows.texts):
            left, y = x, top + at * leading(rows.size)
            if at == 0 and text.startswith(name):
                left, text = writer.write(name, x, y, rows.size, self._id_ink(ink)), text.removeprefix(name)
            writer.write(text, left, y, rows.size, ink)

    def _id_ink(self, ink: str) -> str:
        return tint(self._theme.accent, ink, 0.7) if ink == self._theme.text else ink

    def _paint_group(self, writer: Writer, box: int, place: QRectF, ink: str) -> None:
        tasks, name = self._drawing.outline.boxes[box]
        rows, (_, height) = lettering.group_rows(name, self._zoom), lettering.inside(self._zoom)
        if not rows.is_whole and self._zoom < self._levels.names:
            return
        size, note = max(SMALLEST_TEXT, lettering.head_size(self._zoom) - 1), self._faces[box].note
        wordings = f"{counted(len(tasks), 'task')}, {note}", note
        note = first_that_fits(wordings, place.width() - 2, size) if rows.height + leading(size) <= height + 1 else ""
        writer.centre(rows, place.adjusted(0, 0, 0, -leading(size)) if note else place, ink)
        writer.centre(Rows(size, (note,), True), place.adjusted(0, rows.height, 0, 0), ink)

    def _paint_details(self, painter: QPainter, writer: Writer, box: int, place: QRectF, ink: str) -> bool:
        """False if the id has left no room for the note."""
        line, zoom, [index] = self._drawing.line, self._zoom, self._drawing.outline.boxes[box].tasks
        (width, height), size = lettering.inside(zoom), lettering.head_size(zoom)
        x, top = place.center().x() - width / 2, place.center().y() - height / 2
        name = lettering.id_row(line.tasks[index].id, zoom)
        end = writer.write(name.texts[0], x, top, name.size, ink if name.is_bold else self._id_ink(ink), name.is_bold)
        note = self._faces[box].note
        small = next((own for own in (size, size - 1) if text_width(note, own) <= x + width - end - 3), None)
        if small:
            writer.write(note, x + width - text_width(note, small), top + (size - small) / 2, small, ink)
        rows = lettering.name_rows(line.tasks[index].name, zoom, self._name_size)
        for at, text in enumerate(rows.texts):
            writer.write(text, x, top + leading(size) + at * leading(rows.size), rows.size, ink)
        if 1 < len(line.models) <= MOST_MODEL_MARKS:
            share, thickness = width / len(line.models), max(2.0, 3 * zoom)
            for model in np.flatnonzero(line.model_times[index] > 0).tolist():
                colour = self._tint(model_colour(model), 1.0 if ink == self._theme.text else 0.3)
                painter.fillRect(
                    QRectF(x + model * share, place.bottom() - thickness, share - 2, thickness), QColor(colour)
                )
        return small is not None

    def _paint_badges(self, painter: QPainter, writer: Writer, box: int, place: QRectF, first: list[Badge]) -> None:
        drawing = self._drawing
        task = drawing.line.tasks[drawing.outline.boxes[box].tasks[0]]
        if isinstance(drawing, LaneDrawing):  # A lane says where its tasks are, so only a move is news.
            lane = drawing.lanes[drawing.places[box][0]]
            if task.current == lane.station and lane.worker in (task.current_workers or (lane.worker,)):
                task = task.without("current")
            if lane.worker in task.side:
                task = task.without("side")
        if first or task.has_rules or task.side or task.is_for_two or task.current is not None:
            self._paint_pills(painter, writer, box, place, first + badges(drawing.line, task))

    def _paint_pills(self, painter: QPainter, writer: Writer, box: int, place: QRectF, found: list[Badge]) -> None:
        theme, size = self._theme, max(SMALLEST_TEXT, round(9 * self._zoom))
        shown, room = list(found), place.width() + 10 * self._zoom
        for kept in range(len(found) - 1, -1, -1):  # Those that do not fit are counted, and the tooltip has them.
            if sum(text_width(badge.text, size) + size for badge in shown) > room:
                rules = sum(own.is_rule for own in found[kept:])
                rest = counted(rules, "rule") if rules and not kept else f"+{len(found) - kept}"
                shown = [*found[:kept], Badge(rest, rules > 0)]
        left, strength = place.left() + 2, 0.35 if self._lights[box] == Light.DIMMED else 1.0
        for text, is_rule in shown:
            pill = QRectF(left, place.top() - size - 1 + 2 * self._zoom, text_width(text, size) + size - 2, size + 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._tint(theme.text if is_rule else theme.grid, strength)))
            painter.drawRoundedRect(pill, size / 2, size / 2)
            ink = theme.background if is_rule else self._tint(theme.text, max(0.5, strength))
            writer.centre(Rows(size, (text,), True), pill, ink)
            left = pill.right() + 2
