"""The commands that edit the line from the diagram, and need to know what it shows."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Signal

from mmal_desktop.charts.diagram.lanes import LaneDrawing
from mmal_desktop.charts.diagram.shapes import BOX_WIDTH, FRAME_HEAD
from mmal_desktop.line.group_edits import fresh_group_name
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.group_commands import GroupCommands
from mmal_desktop.ui.line.diagram.lane_moves import REFUSED, LaneMove, LaneMoves
from mmal_desktop.ui.line.diagram.name_editor import LEAST_WIDTH, NameEditor
from mmal_desktop.ui.line.diagram.scene import Scene

_FIELD_MARGIN = 4
"""Between a field's edge and its text, in pixels."""


class Editor(Scene):
    hinted = Signal(str, bool)
    """What the drag in hand would do or an edit has done, and whether that is a warning. Empty takes it back."""
    times_wanted = Signal(str)
    """The user has named this task and goes on to its times."""

    def __init__(self, commands: TaskCommands) -> None:
        super().__init__(commands)
        self.groups, self.lane_moves = GroupCommands(commands, self), LaneMoves(commands, self)
        self.groups.closed.connect(self.refresh.request)
        self.name_editor = NameEditor(self)
        self.name_editor.ended.connect(self._clear_hint)
        self.view_changed.connect(self.finish_renaming)
        self.lane_moves.noted.connect(self.hinted)
        commands.reported.connect(self.hinted)
        commands.refused.connect(self._show_refusal)
        self.replaced.connect(self._drop_renaming)
        self.document.task_selection_changed.connect(self.forget_message)

    def forget_message(self) -> None:
        """With any offer that it has made."""
        self.lane_moves.adjuster.clear_note()

    def _show_refusal(self, reason: str) -> None:
        self.hinted.emit(f"{REFUSED} {reason}", True)

    def _clear_hint(self) -> None:
        self.hinted.emit("", False)

    def _drop_renaming(self) -> None:
        self.name_editor.finish(keep=False)

    def add_task(self, point: QPointF | None = None, after: str | None = None) -> None:
        """It joins the group in whose frame it stands, or that of the task that it follows, or its lane's station."""
        self.finish_renaming()
        self.catch_up()
        self.refit, drawing = None, self.drawing
        is_pointed = point is not None and after is None
        if point is None and after is None:
            point = self.point_at(self.middle)
        self._selecting = True
        if point is None:
            group = drawing.line.tasks[drawing.line.task_index[after or ""]].group
            is_added = self.commands.add_task(None, after, group=group)
        elif not isinstance(drawing, LaneDrawing):
            is_added = self.commands.add_task((point.x(), point.y()), after, group=drawing.frame_at(point) or "")
        elif self.arrangement == "today":
            is_added = self.lane_moves.add_today(drawing, point, after)
        elif is_pointed and drawing.lanes[drawing.lane_at(point)].station is not None:
            is_added = self.lane_moves.add_to_plan(drawing, point)
        else:
            is_added = self.commands.add_task(None, after)
        self._selecting = False
        if is_added:
            self.open_groups_of(self.document.selected_tasks)
            self.catch_up_painting()
            self.start_renaming()

    def start_renaming(self) -> None:
        """The selected task, or the selected group."""
        self.catch_up()
        self.refit, boxes, groups = None, self.selected_boxes, self.groups.selected()
        if len(boxes) == 1 and not self.drawing.outline.boxes[boxes[0]].group:
            task = self.drawing.line.tasks[min(self.marks.selected)]
            self.bring_box_into_view(boxes[0])
            middle = self.to_pixels.map(self.drawing.box(boxes[0]).center() + QPointF(0, 8))
            store, on_tab = partial(self.commands.rename, task.id), partial(self.times_wanted.emit, task.id)
            self.name_editor.start("Task name", task.name, middle, BOX_WIDTH * self.zoom, store, on_tab)
            self.hinted.emit("Type the task's name. Enter ends; Tab goes on to its times.", False)
        elif len(groups) == 1:
            self.rename_group(groups[0])

    def rename_group(self, name: str) -> None:
        self.catch_up()
        boxes = self.drawing.outline.boxes_of(self.drawing.outline.indexes(self.groups.members(name)))
        self._name_group(name, boxes, partial(self.groups.rename, name))

    def start_grouping(self) -> None:
        """The group is made once it has its name, so that both are one undo step."""
        self.catch_up()
        ids = self.document.selected_tasks
        self._name_group(fresh_group_name(self.document.line), self.selected_boxes, partial(self._make_group, ids))

    def _make_group(self, ids: Collection[str], name: str) -> None:
        self.groups.put_into(name, ids)
        self.when_drawn(partial(self._show_selection, FRAME_HEAD))

    def _show_selection(self, head_room: float = 0.0) -> None:
        if self.marks.selected:
            self.bring_into_view(self.drawing.bounds(self.selected_boxes).adjusted(0, -head_room, 0, 0))

    def _name_group(self, name: str, boxes: list[int], store: Callable[[str], object]) -> None:
        self.refit, area = None, self.drawing.bounds(boxes)
        is_folded = self.drawing.outline.folded.get(name) is not None
        head = QRectF(area.left(), area.top() + (0 if is_folded else -FRAME_HEAD), BOX_WIDTH, FRAME_HEAD)
        if name in self.drawing.frames:
            head.moveTopLeft(QPointF(self.picture.title_span(name)[0] / self.zoom, self.drawing.frames[name].top()))
        self.bring_into_view(head)
        pixels = self.to_pixels.mapRect(head)
        width = max(LEAST_WIDTH, pixels.width())
        middle = QPointF(pixels.left() - _FIELD_MARGIN + width / 2, pixels.center().y())
        self.name_editor.start("Group name", name, middle, width, store)
        self.hinted.emit("Type the group's name, and press Enter.", False)

    def finish_renaming(self) -> None:
        self.name_editor.finish()

    def move_in_lanes(self, move: LaneMove, *, is_trial: bool = False) -> None:
        (self.lane_moves.in_plan if self.arrangement == "plan" else self.lane_moves.today)(move, is_trial=is_trial)

    def delete(self) -> None:
        self.refit = None
        if self.marks.link is not None:
            self.commands.unlink(self.drawing.outline.arcs[self.marks.link])
        else:
            self.commands.delete_selected()

    def copy(self) -> None:
        self.commands.copy(self.commands.selected)

    def cut(self) -> None:
        self.copy()
        self.commands.delete_selected()

    def paste(self) -> None:
        self.commands.paste()
        self.when_drawn(self._show_selection)
