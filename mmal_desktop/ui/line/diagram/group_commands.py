"""What the user can do to groups in the diagram. Each is one undo step."""

import itertools
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from mmal_desktop.charts.diagram.placing import Placing
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.files.recalling import with_group_column
from mmal_desktop.line.group_edits import grouped, groups_of, renamed_group, spelt_as_known
from mmal_desktop.line.line import Line
from mmal_desktop.line.link_edits import link_after
from mmal_desktop.problem.rules import tasks_text
from mmal_desktop.project.diagram import DiagramState
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line.commands import TaskCommands


class GroupCommands(QObject):
    closed = Signal()
    """A group that was only open for a look is folded again, which the document does not hear of."""

    def __init__(self, commands: TaskCommands, parent: QObject) -> None:
        super().__init__(parent)
        self._commands, self._document = commands, commands.document

    @property
    def folded(self) -> frozenset[str]:
        return self._document.project.diagram.folded_in(self._document.line) - self._commands.opened

    def members(self, name: str) -> set[str]:
        return {task.id for task in self._document.line.tasks if task.group == name}

    def touched(self) -> list[str]:
        """The groups that have a selected task."""
        return list(dict.fromkeys(task.group for task in self._commands.selected if task.group))

    def selected(self) -> list[str]:
        """The groups that make up the selection, if it is whole groups and nothing else."""
        counts, groups = Counter(task.group for task in self._commands.selected), groups_of(self._document.line)
        return list(counts) if all(len(groups.get(name, ())) == count for name, count in counts.items()) else []

    def fold(self, names: Collection[str], *, folds: bool) -> None:
        project, folded = self._document.project, self.folded.union(names) if folds else self.folded.difference(names)
        what = next(iter(names)) if len(names) == 1 else counted(len(names), "group")
        self._commands.opened = frozenset()
        if folded == project.diagram.folded_in(project.line):
            self.closed.emit()
        else:
            diagram = replace(project.diagram, folded=folded)
            self._document.edit(f"{'Fold' if folds else 'Unfold'} {what}", replace(project, diagram=diagram))

    def put_into(self, name: str, ids: Collection[str], centres: Floats | None = None) -> None:
        """A new name makes a group. `centres` are where a drag has left the boxes."""
        try:
            name = spelt_as_known(line := self._document.line, name)
        except InputError as error:
            self._commands.refused.emit(str(error))
            return
        label = f"Move {counted(len(ids), 'task')} to {name}" if self.members(name) else f"Make the group {name}"
        if (edited := grouped(line, ids, name)) != line:
            project = self._placed(ids, centres)
            if name in self.folded:  # Their places are far from it, and would stretch its frame over other boxes.
                joining = set(ids) - self.members(name)
                project = replace(project, positions={t: at for t, at in project.positions.items() if t not in joining})
            elif project.positions:
                project = replace(Placing(replace(project, line=edited)).gathering(name), line=line)
            self._commands.apply(label, lambda _: edited, project)
            if name in groups_of(line):
                self._commands.report(_moved_to(line, ids, name), line)

    def take_out(self, ids: Collection[str], label: str) -> None:
        self._commands.apply(label, lambda line: grouped(line, ids, ""), self._placed(ids))

    def dissolve(self, names: Sequence[str]) -> None:
        what = names[0] if len(names) == 1 else counted(len(names), "group")
        self.take_out(set().union(*map(self.members, names)), f"Dissolve {what}")

    def rename(self, old: str, name: str) -> None:
        project = self._as_folded()
        project = replace(project, diagram=project.diagram.renaming(old, " ".join(name.split())))
        self._commands.apply("Rename group", lambda line: renamed_group(line, old, name), project)

    def link(self, *sets: Collection[str]) -> None:
        """All the tasks of each set wait for all of the one before."""

        def linked(line: Line) -> Line:
            for earlier, later in itertools.pairwise(sets):
                line = link_after(line, earlier, later)
            return line

        self._commands.add_links("Link groups", linked)

    def link_in_turn(self, names: Sequence[str]) -> None:
        self.link(*map(self.members, names))

    def take_from_column(self, header: str) -> None:
        try:
            project = with_group_column(self._document.project, header)
        except InputError as error:
            self._commands.refused.emit(str(error))
            return
        self._document.edit(f"Group by {header}", replace(project, positions={}, diagram=DiagramState()))

    def _as_folded(self) -> Project:
        """The project, saying which groups are folded now. A new group then does not fold with a large line's."""
        project = self._document.project
        return replace(project, diagram=replace(project.diagram, folded=self.folded))

    def _placed(self, ids: Collection[str], centres: Floats | None = None) -> Project:
        """If boxes are placed by hand, these tasks get places of their own before they leave their groups."""
        commands, project = self._commands, self._as_folded()
        if commands.placing.is_automatic:
            return project
        if centres is not None:
            return commands.placing.kept(project, centres)
        left = {task.group for task in project.line.tasks if task.id in ids}
        project = Placing(project, left, hides_implied=commands.hides_implied).kept(project)
        return replace(project, diagram=replace(project.diagram, folded=self.folded))


def _moved_to(line: Line, ids: Collection[str], name: str) -> str:
    tasks = [row for row, task in enumerate(line.tasks) if task.id in ids and task.group != name]
    left = listed(dict.fromkeys(f"'{line.tasks[row].group}'" for row in tasks if line.tasks[row].group))
    origin = f" from {left}" if left else ""
    return f"Moved {tasks_text(line, tasks)}{origin} to the group '{name}'. No link has changed."
