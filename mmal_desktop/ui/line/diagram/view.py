"""Paints the precedence diagram, and turns the mouse and the keyboard into its commands."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from mmal_desktop.charts.diagram.faces import description, group_description
from mmal_desktop.charts.diagram.lane_painting import load_wordings, paint_lane_heads
from mmal_desktop.charts.diagram.lanes import LaneDrawing
from mmal_desktop.charts.diagram.link_painting import pen
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.editor import Editor
from mmal_desktop.ui.line.diagram.gestures import Band, Fold, Follow, Gesture, Link, Move, Pan, Reassign
from mmal_desktop.ui.line.diagram.lane_moves import LaneMove
from mmal_desktop.ui.line.diagram.spots import LINK_REACH, Spot, handle_of, handle_size, spot_at
from mmal_desktop.ui.text import tooltip

_EMPTY = (
    "Double-click here to add the first task.\n\n"
    "Or copy a task table in your spreadsheet and paste it here, or drop its file on this window."
)
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_EXTEND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_NUDGE = 20
_CONTROLS = "fold button", "signpost"
_CURSORS = {"handle": Qt.CursorShape.CrossCursor} | dict.fromkeys(_CONTROLS, Qt.CursorShape.PointingHandCursor)
_NOTHING = Spot("nothing")
_NEEDS_THE_DRAWING = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.KeyPress


class DiagramView(Editor):
    menu_wanted = Signal(QPoint)
    _gesture: Gesture | None = None
    _dragging = _space_held = _has_used_control = False
    _hovered = _NOTHING
    _cursor_task = ""

    def __init__(self, commands: TaskCommands) -> None:
        super().__init__(commands)
        self.replaced.connect(self._end_gesture)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, surface = self.document.theme, self.surface()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, surface)
            if self.is_for_another_line:
                painter.fillRect(self.rect(), QColor(theme.background))
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Laying out the diagram…")
                return
            if not self.drawing.line.tasks:
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _EMPTY)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if isinstance(self.drawing, LaneDrawing):
                painter.translate(self.origin)
                paint_lane_heads(painter, self.drawing, theme, self.zoom, QRectF(self.rect()).translated(-self.origin))
                painter.resetTransform()
            painter.setPen(pen(theme.accent if self.hasFocus() else theme.grid))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
            if self._gesture and self._dragging:
                self._gesture.paint(painter)
            elif self._hovered.boxes:
                painter.setPen(pen(theme.background, 1.5))
                painter.setBrush(QColor(theme.accent))
                size = handle_size(self)
                painter.drawEllipse(self.to_pixels.map(handle_of(self, self._hovered)), size, size)

    def _links_at(self, pixel: QPointF) -> list[int]:
        return self.drawing.links_at(self.point_at(pixel), LINK_REACH / self.zoom)

    def _next_link_at(self, pixel: QPointF) -> int | None:
        """Where several run together, each click takes the next."""
        links, chosen = self._links_at(pixel), self.marks.link
        return next((link for link in links if chosen is not None and link > chosen), min(links, default=None))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.finish_renaming()
        if self._gesture:
            self._cancel_gesture()
            return
        pixel, drawing, selected = event.position(), self.drawing, self.document.selected_tasks
        spot, extend = spot_at(self, pixel), bool(event.modifiers() & _EXTEND)
        ids = drawing.outline.ids(spot.boxes)
        self.refit, self._has_used_control = None, spot.kind in _CONTROLS
        if event.button() == Qt.MouseButton.LeftButton:
            self.forget_message()
        if event.button() != Qt.MouseButton.LeftButton or self._space_held or spot.kind == "lane head":
            self._gesture = Pan(self, pixel)
        elif spot.kind == "fold button":
            self._gesture = Fold(self, pixel, spot.group)
        elif spot.kind == "signpost" and (connector := drawing.connector_at(self.point_at(pixel))):
            self._gesture = Follow(self, pixel, connector.other)
        elif spot.kind == "handle":
            self._gesture = Link(self, pixel, spot)
        elif spot.kind not in ("box", "head"):
            self.select(selected if extend else (), None if extend else self._next_link_at(pixel))
            self._gesture = Band(self, pixel)
        elif extend:
            self.select(selected - ids if ids <= selected else selected | ids)
        else:
            self.select(selected if ids <= selected else ids)
            if isinstance(drawing, LaneDrawing):
                self._gesture = Reassign(self, pixel, drawing, spot.boxes[0])
            else:
                self._gesture = Move(self, pixel, spot)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, gesture = event.position(), self._gesture
        if self.is_laying_out:
            return
        if gesture is None:
            if (spot := spot_at(self, pixel)) != self._hovered:
                self._hovered = spot
                self.setCursor(_CURSORS.get(spot.kind, Qt.CursorShape.ArrowCursor))
                self.update()
        elif self._dragging or (pixel - gesture.start).manhattanLength() >= QApplication.startDragDistance() / 2:
            self._dragging = True
            if not isinstance(gesture, Pan):
                self.bring_into_view(QRectF(self.point_at(pixel), self.point_at(pixel + QPointF(1, 1))))
            gesture.drag(pixel)
            allowed = Qt.CursorShape.ClosedHandCursor if isinstance(gesture, Pan) else Qt.CursorShape.ArrowCursor
            self.setCursor(Qt.CursorShape.ForbiddenCursor if gesture.refused else allowed)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, dragged = self._gesture, self._dragging
        if gesture is None:
            return
        self._cancel_gesture()
        if dragged:
            gesture.drop()
        elif event.button() == Qt.MouseButton.RightButton:
            self._open_menu(event.position())
        else:
            gesture.click()

    def _end_gesture(self) -> None:
        if self._dragging and not isinstance(self._gesture, Pan):
            self.marks.loop = []
            self.forget_message()
            self.redraw()
        self._gesture, self._dragging, self._hovered = None, False, _NOTHING
        self.unsetCursor()
        self.update()

    def _cancel_gesture(self) -> None:
        if self._gesture and self._gesture.has_moved_boxes:
            self.draw_afresh()
        self._end_gesture()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point, spot = self.point_at(event.position()), spot_at(self, event.position(), with_controls=False)
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTEND:
            self.mousePressEvent(event)
        elif self._has_used_control or spot.kind == "lane head":
            return  # After a click on a fold button or a signpost, something else may be under the pointer.
        elif spot.kind == "box" and spot.group:
            self.select(())
            self.groups.fold([spot.group], folds=False)
        elif spot.kind == "box":
            self.select(self.drawing.outline.ids(spot.boxes))
            self.start_renaming()
        elif spot.kind == "head" and self.picture.shows_only_groups:
            frame = self.drawing.frames[spot.group]
            self.centre_on(frame.center(), max(self.levels.names, self.zoom_that_fits(frame)))
        elif spot.kind == "head":
            self.rename_group(spot.group)
        elif not self.drawing.connector_at(point):
            self.add_task(point)

    def _open_menu(self, pixel: QPointF) -> None:
        spot = spot_at(self, pixel, with_controls=False)
        if spot.kind in ("box", "head"):
            if not (ids := self.drawing.outline.ids(spot.boxes)) <= self.document.selected_tasks:
                self.select(ids)
        elif links := self._links_at(pixel):
            self.select((), self.marks.link if self.marks.link in links else links[0])
        elif spot.kind == "frame" and not self.marks.selected:
            self.select(self.drawing.outline.ids(spot.boxes))
        self.menu_wanted.emit(self.mapToGlobal(pixel.toPoint()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # The right button pans, so its menu waits for a release without a drag.
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape and self._gesture:
            self._cancel_gesture()
        elif key == Qt.Key.Key_Escape:
            self.select(())
        elif key == Qt.Key.Key_Space:
            self._space_held = True
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.lane_moves.has_offer:
            self.lane_moves.adjuster.take_along()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2):
            self.start_renaming()
        elif key == Qt.Key.Key_Backspace:
            self.delete()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.select(self.drawing.line.task_index)
        elif key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._nudge(*_ARROWS[key])
        elif key in _ARROWS and self.drawing.line.tasks:
            self._walk(_ARROWS[key], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def _nudge(self, across: int, down: int) -> None:
        """In lanes, by a step or by a lane."""
        self.refit, drawing, boxes = None, self.drawing, self.selected_boxes
        if not isinstance(drawing, LaneDrawing):
            self.commands.move_selected(_NUDGE * across, _NUDGE * down)
        elif boxes:
            box = boxes[-1 if across > 0 else 0]
            (lane, step), [task] = drawing.places[box], drawing.outline.boxes[box].tasks
            gap = None if down else max(0, step + (2 if across > 0 else -1))
            if 0 <= lane + down < len(drawing.lanes):
                self.move_in_lanes(LaneMove(drawing, task, frozenset(self.marks.selected), lane + down, gap))
                self.catch_up()
                self.bring_box_into_view(self.selected_boxes[0])

    def _walk(self, direction: tuple[int, int], extend: bool) -> None:
        outline, selected = self.drawing.outline, self.document.selected_tasks
        here = outline.indexes([self._cursor_task] if self._cursor_task in selected else selected)
        box = self.drawing.neighbour(outline.box_of[here[0]], direction) if here else 0
        if box is not None:
            self._cursor_task = min(ids := outline.ids([box]))
            self.select({*ids, *(selected if extend else ())})
            self.bring_box_into_view(box)

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind in _NEEDS_THE_DRAWING:
            self.catch_up()
        released = isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyRelease and event.key() == Qt.Key.Key_Space
        if released or kind == QEvent.Type.FocusOut:
            self._space_held = False
        if isinstance(event, QHelpEvent) and kind == QEvent.Type.ToolTip and not self.is_laying_out:
            QToolTip.showText(event.globalPos(), tooltip("\n".join(self._tip_at(QPointF(event.pos())))), self)
            return True
        return super().event(event)

    def _tip_at(self, pixel: QPointF) -> list[str]:
        drawing, line, spot, point = self.drawing, self.drawing.line, spot_at(self, pixel), self.point_at(pixel)
        tasks = [task for box in spot.boxes for task in drawing.outline.boxes[box].tasks]
        if spot.kind == "lane head" and isinstance(drawing, LaneDrawing):
            lane = drawing.lanes[drawing.lane_at(point)]
            words = "" if lane.load is None else "Work on an average unit, against the takt: "
            return [lane.title, words + load_wordings(lane, line.unit)[0]]
        if spot.kind == "fold button":
            return [f"{'Fold' if spot.group in drawing.frames else 'Unfold'} {spot.group}"]
        if spot.kind in ("frame", "signpost", "nothing"):
            connector, outline = drawing.connector_at(point), drawing.outline
            links = [connector.link] if connector else self._links_at(pixel)
            arcs = [arc for link in links for arc in outline.arcs[link]][:8]
            rows = [f"{line.tasks[before].label} → {line.tasks[after].label}" for before, after in arcs]
            return [*rows, "A click goes to the other end."] if connector else rows
        if spot.group:
            rows = [group_description(line, spot.group, tasks, self.faces.total(tasks))]
        else:
            rows = [description(line, line.tasks[tasks[0]])]
            rows += [f"In the chosen plan: {self.faces[spot.boxes[0]].note}"] if self.colouring == "plan" else []
        return rows + [fault.message for fault in self.document.faults if not set(tasks).isdisjoint(fault.tasks)][:3]
