"""What the pointer is on."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF

from mmal_desktop.charts.diagram.lanes import LANE_HEAD
from mmal_desktop.charts.diagram.painting import FOLD_BUTTON
from mmal_desktop.charts.diagram.shapes import FRAME_HEAD
from mmal_desktop.ui.line.diagram.scene import Scene

LINK_REACH = 5
"""In pixels."""


class Spot(NamedTuple):
    kind: Literal["fold button", "handle", "box", "head", "frame", "signpost", "lane head", "nothing"]
    """A head is the top of a frame, or all of it while it is too small to show its tasks."""
    boxes: tuple[int, ...] = ()
    group: str = ""
    """Its name, if the spot belongs to a frame or to a folded group."""


def handle_size(view: Scene) -> float:
    return min(7.0, max(2.0, 18 * view.zoom))


def area_of(view: Scene, spot: Spot) -> QRectF:
    return view.drawing.group_area(spot.group) if spot.group else view.drawing.box(spot.boxes[0])


def handle_of(view: Scene, spot: Spot) -> QPointF:
    """Where links are drawn from: the middle of a box's right side, or the right end of a frame's head."""
    area = area_of(view, spot)
    is_frame = spot.group in view.drawing.frames
    return QPointF(area.right(), area.top() + FRAME_HEAD / 2 if is_frame else area.center().y())


def spot_at(view: Scene, pixel: QPointF, *, with_controls: bool = True) -> Spot:
    drawing, outline, point = view.drawing, view.drawing.outline, view.point_at(pixel)
    if view.arrangement != "links" and 0 <= pixel.x() - max(0.0, view.origin.x()) < LANE_HEAD * view.zoom:
        return Spot("lane head")

    def of_box(kind: Literal["handle", "box"], box: int) -> Spot:
        return Spot(kind, (box,), outline.boxes[box].group)

    reach, name = handle_size(view) * 1.5 / view.zoom, drawing.frame_at(point)
    is_covered = name is not None and view.picture.shows_only_groups
    if with_controls:
        for group, middle in view.picture.fold_buttons().items():
            if (middle + view.origin - pixel).manhattanLength() <= 2 * FOLD_BUTTON:
                return Spot("fold button", tuple(outline.group_boxes(group)), group)
        for group, boxes in outline.frames.items():
            if (handle_of(view, spot := Spot("handle", tuple(boxes), group)) - point).manhattanLength() <= reach:
                return spot
        if not is_covered and (box := drawing.handle_at(point, reach)) is not None:
            return of_box("handle", box)
    if not is_covered and (box := drawing.box_at(point)) is not None:
        return of_box("box", box)
    if with_controls and not is_covered and drawing.connector_at(point):
        return Spot("signpost")
    if name is None:
        return Spot("nothing")
    is_head = is_covered or point.y() < drawing.frames[name].top() + FRAME_HEAD
    return Spot("head" if is_head else "frame", tuple(outline.frames[name]), name)


def title_of(view: Scene, spot: Spot) -> str:
    return f"group '{spot.group}'" if spot.group else f"task {view.drawing.outline.name(spot.boxes[0])}"
