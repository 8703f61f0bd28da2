"""What the user can do to tasks, from the diagram and the table alike. Each is one undo step."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import msgspec
from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication

from mmal_desktop.analysis.today import todays_warnings
from mmal_desktop.charts.diagram.placing import Placing
from mmal_desktop.charts.diagram.room import Axis, free_place, make_room, settle
from mmal_desktop.charts.diagram.shapes import FRAME_HEAD, ROW
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line import edits
from mmal_desktop.line.column_edits import with_columns
from mmal_desktop.line.faults import faults
from mmal_desktop.line.group_edits import as_copies, grouped, groups_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.link_edits import implied_links, inserted_between, without_links
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.rules import task_name
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.diagram import DiagramState, Point
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line.clipboard import cells_data
from mmal_desktop.ui.line.task_columns import task_columns
from mmal_desktop.ui.state.ahead import off_the_window, ready_to_show
from mmal_desktop.ui.state.document import Document

_TASKS_FORMAT = "application/x-mmal-tasks"


@dataclass(frozen=True)
class Clipping:
    models: tuple[str, ...]
    unit: str | None
    tasks: tuple[Task, ...]
    positions: tuple[Point, ...]
    columns: tuple[OwnColumn, ...] = ()


class TaskCommands(QObject):
    refused = Signal(str)
    reported = Signal(str, bool)
    """What an edit has done, and whether that comes with a warning."""
    table_pasted = Signal(str)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.hides_implied = False
        self.opened: frozenset[str] = frozenset()
        """Folded groups that are open for a look at one of their tasks, which is no edit."""
        self.is_by_links = True
        """Whether the diagram shows its boxes at their own positions, and not in lanes."""
        self._placing: tuple[object, Placing] | None = None

    @property
    def selected(self) -> list[Task]:
        return [task for task in self.document.line.tasks if task.id in self.document.selected_tasks]

    @property
    def placing(self) -> Placing:
        """Where every box is now, whether it was put there or laid out."""
        project = self.document.project
        basis = project.line, project.positions, project.diagram, self.opened, self.hides_implied
        if self._placing is None or self._placing[0] != basis:
            shown = self._placing[1] if self._placing else None
            self._placing = basis, Placing(project, self.opened, hides_implied=self.hides_implied, shown=shown)
        return self._placing[1]

    def held_still(self) -> Project:
        """With every box fixed where it is, so that the diagram does not jump under the hand.

        Groups that no one has placed go on being laid out, as frames must make way for what they gain.
        """
        if not self.is_by_links or ((placing := self.placing).is_automatic and groups_of(self.document.line)):
            return self.document.project
        return placing.kept(self.document.project)

    def apply(self, label: str, edit: Callable[[Line], Line], project: Project | None = None) -> bool:
        """`project` gives the line and its diagram, unless the edit changes nothing. False if that is refused."""
        project = project or self.document.project
        try:
            line = edit(project.line)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if line != project.line:
            off_the_window(line, partial(ready_to_show, line, self.document.found))
            positions = {name: place for name, place in project.positions.items() if name in line.task_index}
            diagram = project.diagram.among(groups_of(line))
            # A sequence of orders may have been handed in meanwhile, so the open project is read only now.
            self.document.edit(label, replace(self.document.project, line=line, positions=positions, diagram=diagram))
        return True

    def report(self, text: str, before: Line) -> None:
        """Says what has been done since, and what that has spoilt of today's line, as the checks may be hidden."""
        line, news = self.document.line, []
        if line is before:
            return
        if not self.document.faults and (found := todays_warnings(line)):
            known = [] if faults(before) else todays_warnings(before)
            news = [warning for warning in found if warning not in known]
        self.reported.emit(" ".join([text, *news[:1]]), bool(news))

    def add_links(self, label: str, edit: Callable[[Line], Line]) -> None:
        before = self.document.line
        if not self.apply(label, edit, self.held_still()):
            return
        line, known = self.document.line, set(before.links)
        new = [link for link in line.links if link not in known]
        if not new:
            self.reported.emit("No link was added, as the links say so already.", False)
        elif len(new) == 1:
            earlier, later = (task_name(line, task) for task in new[0])
            self.report(f"Task {later} now waits for task {earlier}.", before)
        else:
            named = listed((f"{line.tasks[a].id} → {line.tasks[b].id}" for a, b in new), most=12)
            self.report(f"Added {counted(len(new), 'link')}: {named}.", before)

    def place(self, label: str, centres: Floats) -> None:
        if (centres != self.placing.centres).any():
            self.document.edit(label, self.placing.kept(self.document.project, centres))

    def add_task(self, position: Point | None, after: str | None = None, **fields: Any) -> bool:
        name = next(edits.fresh_ids(self.document.line))
        task = Task(name, predecessors=() if after is None else (after,), **fields)
        project = self.held_still()
        if position is not None and not (task.group and self.placing.is_automatic):
            project = self.placing.kept(self.document.project)
            project = replace(
                project, positions={**project.positions, name: free_place(self.placing.centres, position)}
            )
        added = self.apply("Add task", lambda line: edits.add_tasks(line, [task]), project)
        if added:
            self.document.select_tasks({name})
        return added

    def insert_row(self, at: int) -> None:
        task = Task(next(edits.fresh_ids(self.document.line)))
        self.apply("Add task", lambda line: edits.add_tasks(line, [task], at))

    def rename(self, task: str, name: str) -> None:
        self.apply("Rename task", lambda line: edits.change_tasks(line, {task}, name=name))

    def link(self, chain: Sequence[str]) -> None:
        def linked(line: Line) -> Line:
            return reduce(lambda at, arc: edits.link(at, *arc), pairwise(chain), line)

        self.add_links("Link tasks", linked)

    def unlink(self, links: Sequence[Arc]) -> None:
        label = "Delete link" if len(links) == 1 else f"Delete {counted(len(links), 'link')}"
        self.apply(label, lambda line: without_links(line, links), self.held_still())

    def remove_implied_links(self) -> None:
        links = implied_links(self.document.line.links)
        self.apply(f"Remove {counted(len(links), 'implied link')}", lambda line: without_links(line, links))
        done = f"Removed {counted(len(links), 'link')} that others imply. Every task still waits for the same tasks."
        self.reported.emit(done if links else "No link is implied by others.", False)

    def insert_into_link(self, task: int, link: Arc, centre: Point) -> None:
        """The task's box goes there, and the others make room. Within a group, the task joins it."""
        placing, (own, before, after) = self.placing, (self.document.line.tasks[at] for at in (task, *link))
        group = before.group if before.group and before.group == after.group else own.group

        def inserted(line: Line) -> Line:
            return inserted_between(grouped(line, {own.id}, group), own.id, before.id, after.id)

        centres, box = placing.centres, placing.outline.box_of[task]
        centres[box] = centre
        frames = (boxes for name, boxes in placing.outline.frames.items() if name not in (group, own.group))
        make_room(centres, frames, [box], is_framed=False)
        is_laid_out = placing.is_automatic and groups_of(self.document.line)
        was, project = self.document.line, None if is_laid_out else placing.kept(self.document.project, centres)
        self.apply(f"Insert task {own.id}", inserted, project)
        joined = f", in the group '{group}'" if group != own.group else ""
        self.report(f"Task {own.id} is now between task {before.id} and task {after.id}{joined}.", was)

    def selected_boxes(self) -> list[int]:
        outline = self.placing.outline
        return outline.boxes_of(outline.indexes(self.document.selected_tasks))

    def move_selected(self, across: float, down: float) -> None:
        centres = self.placing.centres
        centres[self.selected_boxes()] += across, down
        self.place(f"Move {counted(len(self.selected), 'task')}", centres)

    def arrange(self, label: str, how: Callable[[Floats, Sequence[int], Axis], None], along: Axis) -> None:
        """Only the selected boxes move."""
        placing, boxes = self.placing, self.selected_boxes()
        how(centres := placing.centres, boxes, along)
        if (box := settle(centres, placing.centres, placing.outline.frames.values(), boxes, along)) is None:
            self.place(label, centres)
        else:
            task = self.document.line.tasks[placing.outline.boxes[box].tasks[0]]
            is_other = task.group and all(own.group != task.group for own in self.selected)
            what = f"The group '{task.group}'" if is_other else f"Task {task.id}"
            self.refused.emit(f"{what} is in the way, and there is no room nearby. Drag some boxes aside first.")

    def delete_selected(self) -> None:
        ids = self.document.selected_tasks
        self.apply(f"Delete {counted(len(ids), 'task')}", lambda line: edits.delete_tasks(line, ids), self.held_still())

    def lay_out(self) -> None:
        project = self.document.project
        afresh = replace(project, positions={}, diagram=DiagramState(project.diagram.folded))
        self.document.edit("Lay out the diagram", afresh)

    def set_rule(self, label: str, edit: Callable[[Line, frozenset[str]], Line]) -> None:
        if ids := self.document.selected_tasks:
            self.apply(label, lambda line: edit(line, ids))

    def copy(self, tasks: Sequence[Task]) -> None:
        """As tasks for a diagram, and as a table for a spreadsheet."""
        line = self.document.line
        if tasks:
            rows = [line.task_index[task.id] for task in tasks]
            centres = self.placing.task_centres(rows)
            clipping = Clipping(line.models, line.unit, tuple(tasks), tuple(centres[row] for row in rows), line.columns)
            columns = task_columns(line, self.document.extras)
            data = cells_data([[c.title for c in columns], *([c.show(t, line) for c in columns] for t in tasks)])
            data.setData(_TASKS_FORMAT, msgspec.msgpack.encode(clipping))
            QGuiApplication.clipboard().setMimeData(data)

    def has_copied_tasks(self) -> bool:
        return _clipping(QGuiApplication.clipboard().mimeData()) is not None

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard()
        if clipping := _clipping(clipboard.mimeData()):
            self._paste_tasks(clipping)
        elif not self.document.line.tasks and clipboard.text().strip():
            self.table_pasted.emit(clipboard.text())
        else:
            self.refused.emit("No tasks were copied. To paste cells, first click the table's cell where they start.")

    def _paste_tasks(self, clipping: Clipping) -> None:
        line = self.document.line
        if not line.tasks and line.models != clipping.models:
            line = replace(line, models=clipping.models, demand=None, current_sequence=())
        line = line if line.tasks else replace(line, unit=clipping.unit)
        if clipping.unit != line.unit and clipping.unit and line.unit:
            self.refused.emit(f"The copied times are in {clipping.unit} and this line's in {line.unit}: convert first.")
            return
        tasks = [replace(task, times=_by_name(line.models, clipping.models, task.times)) for task in clipping.tasks]
        tasks, known, project = as_copies(line, tasks), groups_of(line), self.held_still()
        ids = [name for name, _ in zip(edits.fresh_ids(line), tasks, strict=False)]
        if project is not self.document.project or project.positions:
            # Under the diagram, but for those that join a group of the line.
            room = ROW + (FRAME_HEAD if any(task.group for task in tasks) else 0)
            lowest = max((y + room for _, y in self.placing.layout.centres), default=0.0)
            down, places = lowest - min(y for _, y in clipping.positions), zip(tasks, clipping.positions, strict=True)
            placed = {
                name: (x, y + down) for name, (t, (x, y)) in zip(ids, places, strict=True) if t.group not in known
            }
            project = replace(project, positions={**project.positions, **placed})
        label = f"Paste {counted(len(tasks), 'task')}"
        if self.apply(label, lambda _: edits.copy_tasks(with_columns(line, clipping.columns), tasks), project):
            self.document.select_tasks(ids)
            if unknown := [model for model in line.models if model not in clipping.models]:
                self.document.said.emit(f"The pasted tasks have no times for {', '.join(unknown)}.")


def _clipping(data: QMimeData | None) -> Clipping | None:
    if data is None or not data.hasFormat(_TASKS_FORMAT):
        return None
    try:
        return msgspec.msgpack.decode(data.data(_TASKS_FORMAT).data(), type=Clipping)
    except msgspec.DecodeError:
        # Another version of the program copied them.
        return None


def _by_name(models: Iterable[str], known: Sequence[str], times: Sequence[float | str]) -> tuple[float | str, ...]:
    found = dict(zip(known, times, strict=True))
    return tuple(found.get(model, 0.0) for model in models)
