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

from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.drawing import Drawing
from mmal_desktop.ui.line.diagram.editor import Editor
from mmal_desktop.ui.line.diagram.faces import description
from mmal_desktop.ui.line.diagram.gestures import Band, Gesture, Link, Move, Pan
from mmal_desktop.ui.line.diagram.painting import Picture, thin_pen
from mmal_desktop.ui.text import tooltip

_EMPTY = (
    "Double-click here to add the first task.\n\n"
    "Or copy a task table in your spreadsheet and paste it here, or drop its file on this window."
)
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_EXTEND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_NUDGE = 20


class DiagramView(Editor):
    menu_wanted = Signal(QPoint)
    _gesture: Gesture | None = None
    _dragging = _space_held = False
    _hovered: int | None = None
    _cursor_task = ""

    def __init__(self, commands: TaskCommands) -> None:
        super().__init__(commands)
        self.rebuilt.connect(self._forget_pointer)

    def _forget_pointer(self) -> None:
        self._hovered = None
        self._end_gesture()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self.document.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.background))
            if not self.drawing.line.tasks:
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _EMPTY)
            Picture(self.drawing, self.faces, self.marks, theme, self.to_pixels).paint(painter, QRectF(self.rect()))
            painter.setPen(thin_pen(theme.accent if self.hasFocus() else theme.grid))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
            if self._gesture and self._dragging:
                self._gesture.paint(painter)
            elif self._hovered is not None:
                box = self.to_pixels.mapRect(self.drawing.box(self._hovered))
                painter.setPen(thin_pen(theme.background, 1.5))
                painter.setBrush(QColor(theme.accent))
                painter.drawEllipse(QPointF(box.right(), box.center().y()), self._handle_size, self._handle_size)

    @property
    def _handle_size(self) -> float:
        return min(7.0, max(2.0, 18 * self.zoom))

    def _handle_at(self, pixel: QPointF) -> int | None:
        return self.drawing.handle_at(self.point_at(pixel), self._handle_size * 1.5 / self.zoom)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.finish_renaming()
        if self._gesture:
            self._cancel_gesture()
            return
        pixel, drawing, selected = event.position(), self.drawing, self.document.selected_tasks
        extend = bool(event.modifiers() & _EXTEND)
        self.stays_fitted = False
        if event.button() != Qt.MouseButton.LeftButton or self._space_held:
            self._gesture = Pan(self, pixel)
        elif (source := self._handle_at(pixel)) is not None:
            self._gesture = Link(self, pixel, source)
        elif (task := drawing.task_at(self.point_at(pixel))) is None:
            self.select(selected if extend else (), drawing.link_at(self.point_at(pixel), 5 / self.zoom))
            self._gesture = Band(self, pixel)
        elif extend:
            self.select(selected ^ {drawing.line.tasks[task].id})
        else:
            self.select(selected if task in self.marks.selected else {drawing.line.tasks[task].id})
            self._gesture = Move(self, pixel, task)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, gesture = event.position(), self._gesture
        if gesture is None:
            handle = self._handle_at(pixel)
            hovered = self.drawing.task_at(self.point_at(pixel)) if handle is None else handle
            self.setCursor(Qt.CursorShape.ArrowCursor if handle is None else Qt.CursorShape.CrossCursor)
            if hovered != self._hovered:
                self._hovered = hovered
                self.update()
        elif self._dragging or (pixel - gesture.start).manhattanLength() >= QApplication.startDragDistance() / 2:
            self._dragging = True
            if not isinstance(gesture, Pan):
                self.bring_into_view(QRectF(self.point_at(pixel), self.point_at(pixel + QPointF(1, 1))))
            gesture.drag(pixel)
            allowed = Qt.CursorShape.ClosedHandCursor if isinstance(gesture, Pan) else Qt.CursorShape.ArrowCursor
            self.setCursor(Qt.CursorShape.ForbiddenCursor if gesture.refused else allowed)
            self.hinted.emit(gesture.hint, gesture.refused)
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
        self._gesture, self._dragging, self.marks.loop = None, False, []
        self.unsetCursor()
        self.hinted.emit("", False)
        self.update()

    def _cancel_gesture(self) -> None:
        if isinstance(self._gesture, Move) and self._dragging:
            self.drawing = Drawing(self.document.project, self.hides_redundant)
        self._end_gesture()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.point_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTEND:
            self.mousePressEvent(event)
        elif (task := self.drawing.task_at(point)) is None:
            self.add_task(point)
        else:
            self.select({self.drawing.line.tasks[task].id})
            self.start_renaming()

    def _open_menu(self, pixel: QPointF) -> None:
        task = self.drawing.task_at(self.point_at(pixel))
        if task is None:
            if link := self.drawing.link_at(self.point_at(pixel), 5 / self.zoom):
                self.select((), link)
        elif task not in self.marks.selected:
            self.select({self.drawing.line.tasks[task].id})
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
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2):
            self.start_renaming()
        elif key == Qt.Key.Key_Backspace:
            self.delete()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.select(self.drawing.line.task_index)
        elif key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.stays_fitted = False
            self.commands.move_selected(*(_NUDGE * step for step in _ARROWS[key]))
        elif key in _ARROWS and self.drawing.line.tasks:
            self._walk(_ARROWS[key], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def _walk(self, direction: tuple[int, int], extend: bool) -> None:
        line, selected = self.drawing.line, self.document.selected_tasks
        here = self._cursor_task if self._cursor_task in selected else min(selected, default=None)
        task = 0 if here is None else self.drawing.neighbour(line.task_index[here], direction)
        if task is not None:
            self._cursor_task = line.tasks[task].id
            self.select({self._cursor_task, *(selected if extend else ())})
            self.bring_into_view(self.drawing.box(task))

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        released = isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyRelease and event.key() == Qt.Key.Key_Space
        if released or kind == QEvent.Type.FocusOut:
            self._space_held = False
        if isinstance(event, QHelpEvent) and kind == QEvent.Type.ToolTip:
            line, task = self.drawing.line, self.drawing.task_at(self.point_at(QPointF(event.pos())))
            rows = [] if task is None else [description(line, line.tasks[task])]
            if task is not None and self.colouring == "plan":
                rows.append(f"In the chosen plan: {self.faces[task].note}")
            rows += [fault.message for fault in self.document.faults if task in fault.tasks][:3]
            QToolTip.showText(event.globalPos(), tooltip("\n".join(rows)), self)
            return True
        return super().event(event)
