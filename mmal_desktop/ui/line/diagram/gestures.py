"""One object for each thing that a drag can mean. Positions are in pixels."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from mmal_desktop.charts.diagram.lanes import LANE_HEIGHT, LaneDrawing
from mmal_desktop.charts.diagram.link_painting import pen, rounded_path
from mmal_desktop.charts.diagram.router import elbow
from mmal_desktop.charts.diagram.shapes import BOX_HEIGHT, BOX_WIDTH
from mmal_desktop.line.edits import loop_closed_by, loop_refusal
from mmal_desktop.line.link_edits import loop_closed_between
from mmal_desktop.ui.line.diagram.editor import Editor
from mmal_desktop.ui.line.diagram.lane_moves import LaneMove
from mmal_desktop.ui.line.diagram.spots import LINK_REACH, Spot, area_of, handle_of, spot_at, title_of

_SNAP = 5


class Gesture:
    def __init__(self, view: Editor, start: QPointF) -> None:
        self.view, self.start = view, start
        self.refused = False
        self.has_moved_boxes = False

    def drag(self, pixel: QPointF) -> None:
        """The pointer has moved beyond the slack of a click."""

    def drop(self) -> None:
        """The button came up after a drag."""

    def click(self) -> None:
        """The button came up without a drag."""

    def paint(self, painter: QPainter) -> None:
        """Paints over the diagram during the drag."""

    def _say(self, hint: str, loop: list[str] | None = None) -> None:
        """A loop is the reason to refuse, and lights up."""
        self.refused, self.view.marks.loop = bool(loop), self.view.drawing.outline.indexes(loop or ())
        self.view.hinted.emit(loop_refusal(loop) if loop else hint, self.refused)

    def _dashes(self) -> QPen:
        theme = self.view.document.theme
        return pen(theme.warning if self.refused else theme.accent, 2, is_dashed=True)

    def _outline(self, painter: QPainter, area: QRectF) -> None:
        painter.setPen(self._dashes())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(self.view.to_pixels.mapRect(area), 4, 4)


class Pan(Gesture):
    def drag(self, pixel: QPointF) -> None:
        self.view.pan(pixel - self.start)
        self.start = pixel


class Fold(Pan):
    """A click on a group's button."""

    def __init__(self, view: Editor, start: QPointF, group: str) -> None:
        super().__init__(view, start)
        self._group = group

    def click(self) -> None:
        self.view.groups.fold([self._group], folds=self._group in self.view.drawing.frames)


class Follow(Pan):
    """A click on a signpost, which goes to the link's other end."""

    def __init__(self, view: Editor, start: QPointF, box: int) -> None:
        super().__init__(view, start)
        self._box = box

    def click(self) -> None:
        self.view.select(self.view.drawing.outline.ids([self._box]))
        if not self.view.in_view.contains(area := self.view.drawing.box(self._box)):
            self.view.centre_on(area.center(), self.view.zoom)
            self.view.keep_filled()


class Band(Gesture):
    def __init__(self, view: Editor, start: QPointF) -> None:
        super().__init__(view, start)
        self._kept = view.document.selected_tasks
        self._corner = view.point_at(start)
        self._area = QRectF()

    def drag(self, pixel: QPointF) -> None:
        drawing = self.view.drawing
        self._area = QRectF(self._corner, self.view.point_at(pixel)).normalized()
        self.view.select(self._kept | drawing.outline.ids(drawing.boxes_in(self._area).tolist()))

    def paint(self, painter: QPainter) -> None:
        colour = QColor(self.view.document.theme.accent)
        painter.setPen(pen(colour))
        colour.setAlpha(36)
        painter.setBrush(colour)
        painter.drawRect(self.view.to_pixels.mapRect(self._area))


class Link(Gesture):
    """From a task or a group to another, or from a task to empty space for a new successor."""

    def __init__(self, view: Editor, start: QPointF, source: Spot) -> None:
        super().__init__(view, start)
        self._source, self._earlier = source, view.drawing.outline.ids(source.boxes)
        self._target: Spot | None = None
        self._point = view.point_at(start)

    def drag(self, pixel: QPointF) -> None:
        view, source, spot = self.view, self._source, spot_at(self.view, pixel, with_controls=False)
        self._point, was = view.point_at(pixel), self._target
        self._target = spot if spot.kind in ("box", "head") or (source.group and spot.kind == "frame") else None
        if self._target is None and not source.group:
            self._say(f"Release to add a task that follows {title_of(view, source)}.")
        elif not self._later:
            self._say("Drag onto the task or the group that must come later.")
        elif spot != was:
            hint = f"Release to make {title_of(view, spot)} follow {title_of(view, source)}."
            self._say(hint, loop_closed_between(view.drawing.graph, self._earlier, self._later))
        if self._target != was:
            view.redraw()

    @property
    def _later(self) -> set[str]:
        """There are none while the pointer is on the source, or on its own group."""
        later = self.view.drawing.outline.ids(self._target.boxes if self._target else ())
        return later if later.isdisjoint(self._earlier) else set()

    def drop(self) -> None:
        if self._target is None and not self._source.group:
            self.view.add_task(self._point + QPointF(BOX_WIDTH / 2, 0), after=min(self._earlier))
        elif self._target and (later := self._later):
            if self._source.group or self._target.group:
                self.view.groups.link(self._earlier, later)
            else:
                self.view.commands.link([min(self._earlier), min(later)])
        elif self._target != self._source._replace(kind="box"):
            self.view.commands.refused.emit("A link must end on another task or group.")

    def click(self) -> None:
        self.view.select(self._earlier)

    def paint(self, painter: QPainter) -> None:
        view, point = self.view, self._point
        if self._target is not None and not self._later:
            return
        if self._target is not None:
            area = area_of(view, self._target)
        elif self._source.group:
            area = QRectF(point, point)
        else:
            area = QRectF(point.x(), point.y() - BOX_HEIGHT / 2, BOX_WIDTH, BOX_HEIGHT)
        start = handle_of(view, self._source)
        corners = (
            view.to_pixels.map(QPointF(*at)) for at in elbow((start.x(), start.y()), (area.left(), area.center().y()))
        )
        painter.strokePath(rounded_path([[(at.x(), at.y()) for at in corners]], 5), self._dashes())
        self._outline(painter, area)


class Move(Gesture):
    """Moves the selection, snapping into line with other boxes.

    A lone box held over another springs back and offers a link instead. A task that is dropped on a link goes in
    between its two tasks, and tasks that are dropped in a frame join its group.
    """

    def __init__(self, view: Editor, start: QPointF, held: Spot) -> None:
        super().__init__(view, start)
        self._held, self._boxes, self._start = held, view.selected_boxes, view.drawing.layout
        self._grip, self._shift = view.point_at(start), QPointF()
        self._home = QPointF(*view.drawing.centre(held.boxes[0]))
        self._guides: list[int | None] = []
        self._link: Link | None = None
        self._into_link: int | None = None
        self._into_group: str | None = None

    def _snapped(self, shift: QPointF) -> QPointF:
        drawing, wish = self.view.drawing, self._home + QPointF(shift.toPoint())
        self._guides = across, down = drawing.alignment((wish.x(), wish.y()), self._boxes, _SNAP / self.view.zoom)
        x = wish.x() if across is None else drawing.centre(across)[0]
        return QPointF(x, wish.y() if down is None else drawing.centre(down)[1]) - self._home

    def drag(self, pixel: QPointF) -> None:
        view, drawing, point = self.view, self.view.drawing, self.view.point_at(pixel)
        is_lone = len(self._boxes) == 1 and self._held.kind == "box"
        is_linking = is_lone and drawing.box_at(point, besides=self._boxes) is not None
        self._shift = QPointF() if is_linking else self._snapped(point - self._grip)
        drawing.move(self._boxes, self._shift, self._start)
        self.has_moved_boxes = True
        self._link = Link(view, self.start, self._held) if is_linking else None
        may_insert = is_lone and not is_linking and not self._held.group
        self._into_link = view.marks.link = self._link_at(point) if may_insert else None
        self._into_group = None if is_linking or self._into_link is not None else self._group_at(point)
        if self._link:
            self._link.drag(pixel)
            self.refused = self._link.refused
        elif self._into_link is not None:
            task, before, after = map(drawing.outline.name, (*self._boxes, *drawing.outline.links[self._into_link]))
            loop = loop_closed_by(drawing.graph, before, task) or loop_closed_by(drawing.graph, task, after)
            self._say(f"Release to put task {task} between task {before} and task {after}.", loop)
        else:
            self._say(
                f"Release to move into the group '{self._into_group}', with the same links." if self._into_group else ""
            )
        view.redraw()

    def _link_at(self, point: QPointF) -> int | None:
        """One between two other tasks. Where several long ones run together it is not clear which is meant."""
        drawing, outline = self.view.drawing, self.view.drawing.outline
        links = drawing.links_at(point, 1.5 * LINK_REACH / self.view.zoom, besides=self._boxes)
        link = links[0] if len(links) == 1 else drawing.short_link_at(point, besides=self._boxes)
        return None if link is None or any(outline.boxes[box].group for box in outline.links[link]) else link

    def _group_at(self, point: QPointF) -> str | None:
        """Whole groups are only moved, and a frame follows its own tasks about."""
        outline, own = self.view.drawing.outline, self.view.groups.touched()
        if self._held.group or any(outline.boxes[box].group for box in self._boxes):
            return None
        return self.view.drawing.frame_at(point, besides=own)

    def drop(self) -> None:
        view, outline = self.view, self.view.drawing.outline
        if self._link:
            self._link.drop()
        elif self._into_link is not None:
            centre = self._home + self._shift
            [task], [link] = outline.boxes[self._boxes[0]].tasks, outline.arcs[self._into_link]
            view.commands.insert_into_link(task, link, (centre.x(), centre.y()))
        elif self._into_group:
            centres = view.commands.placing.centres
            centres[self._boxes] += self._shift.x(), self._shift.y()
            view.groups.put_into(self._into_group, view.document.selected_tasks, centres)
        else:
            view.commands.move_selected(self._shift.x(), self._shift.y())

    def click(self) -> None:
        self.view.select(self.view.drawing.outline.ids(self._held.boxes))

    def paint(self, painter: QPainter) -> None:
        view, drawing = self.view, self.view.drawing
        if self._link:
            self._link.paint(painter)
            return
        if self._into_group:
            self._outline(painter, drawing.frames[self._into_group])
        for box in () if self._into_link is None else drawing.outline.links[self._into_link]:
            self._outline(painter, drawing.box(box))
        painter.setPen(pen(view.document.theme.accent, is_dashed=True))
        for guide in self._guides:
            if guide is not None:
                line = QLineF(drawing.box(guide).center(), drawing.box(self._held.boxes[0]).center())
                painter.drawLine(view.to_pixels.map(line))


class Reassign(Gesture):
    """Takes the selection to another lane or step. A drop on a lane's head leaves the step open."""

    def __init__(self, view: Editor, start: QPointF, drawing: LaneDrawing, held: int) -> None:
        super().__init__(view, start)
        self._drawing, self._held, self._grip = drawing, held, view.point_at(start)
        self._point = self._grip
        self._move: LaneMove | None = None

    def drag(self, pixel: QPointF) -> None:
        view, drawing = self.view, self._drawing
        self._point = view.point_at(pixel)
        lane, [task] = drawing.lane_at(self._point), drawing.outline.boxes[self._held].tasks
        step = None if spot_at(view, pixel).kind == "lane head" else drawing.step_at(lane, self._point)
        if (move := LaneMove(drawing, task, frozenset(view.marks.selected), lane, step)) != self._move:
            self._move = move
            view.move_in_lanes(move, is_trial=True)
        self.refused = view.lane_moves.is_refused

    def drop(self) -> None:
        if self._move:
            self.view.move_in_lanes(self._move)

    def click(self) -> None:
        self.view.select(self._drawing.outline.ids([self._held]))

    def paint(self, painter: QPainter) -> None:
        view, drawing, move = self.view, self._drawing, self._move
        self._outline(painter, drawing.box(self._held).translated(self._point - self._grip))
        if move is not None and move.step is not None:
            x, top = drawing.gap_before(move.step), move.lane * LANE_HEIGHT
            painter.setPen(pen(self._dashes().color(), 4))
            painter.drawLine(view.to_pixels.map(QLineF(x, top + 8, x, top + LANE_HEIGHT - 8)))
        elif move is not None:
            self._outline(
                painter, QRectF(view.in_view.left(), move.lane * LANE_HEIGHT, view.in_view.width(), LANE_HEIGHT)
            )
