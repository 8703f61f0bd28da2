"""The open project, its results and what is selected. Every view reads this and edits through it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from mmal_desktop.charts.theme import LIGHT, Theme
from mmal_desktop.common.errors import Fault
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.rules import terms
from mmal_desktop.project.project import Project, opening_plan
from mmal_desktop.project.renewal import is_out_of_date, line_for_pin, renewed_front, renewed_plan
from mmal_desktop.ui.state.extras import extras_in_use

Results = TypeVar("Results", Plan, Plan | None, Front | None)


class Document(QObject):
    opening = Signal(bool)
    """Another project is about to take the place of the open one, with results or without."""
    opened = Signal()
    """Another project took the place of the open one. The other signals come first."""
    project_changed = Signal()
    front_changed = Signal()
    plan_changed = Signal()
    plan_needed = Signal()
    """The chosen plan is about to be used, so a choice that still waits for its figures must be made now."""
    task_selection_changed = Signal()
    theme_changed = Signal()
    extras_asked = Signal()
    said = Signal(str)
    """A short plain-text message for the status bar."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.project = Project()
        self.faults: list[Fault] = faults(self.line)
        self.front: Front | None = None
        self.found: Front | None = None
        """The front as it was given, with the plans that a later rule has taken out, so that Undo brings them back."""
        self.plan: Plan | None = None
        self._renewed_pins: dict[int, tuple[Plan, Plan | None]] = {}
        """By the identity of each pinned plan, for the line as it is now."""
        self.selected_tasks: frozenset[str] = frozenset()
        self.theme = LIGHT
        self.extras: frozenset[str] = frozenset()
        """Those on show. They stay until another project is opened, so that none vanishes under the cursor."""

    @property
    def line(self) -> Line:
        return self.project.line

    def is_out_of_date(self, results: Front | Plan) -> bool:
        return bool(self.faults) or is_out_of_date(results.instance, self.line, is_sound=True)

    @property
    def plans_left_out(self) -> int:
        return len(self.found) - len(self.front) if self.found and self.front else 0

    @property
    def whole_project(self) -> Project:
        """With the plan that is chosen now."""
        return replace(self.project, chosen_plan=self.plan)

    @property
    def whole_front(self) -> Front | None:
        """With the plans that a later rule has left out, which come back when the rule goes."""
        found, shown = self.found, self.front
        if not (found and shown) or found is shown:
            return shown
        return found if terms(found.instance) != terms(shown.instance) else shown

    def open(self, project: Project, front: Front | None = None) -> None:
        self.choose(None)
        self.show_front(None)
        self.select_tasks(())
        self.extras = frozenset()
        self.opening.emit(bool(front))
        self.show(project)
        self.undo_stack.clear()
        self.show_front(front)
        self.choose(opening_plan(project, self.front))
        self.opened.emit()

    def edit(self, label: str, edited: Project) -> None:
        """Replace the project, as one undo step."""
        if edited != self.project or edited.edited_plan is not self.project.edited_plan:
            self.undo_stack.push(Edit(self, label, edited))

    def edit_line(self, label: str, line: Line) -> None:
        self.edit(label, replace(self.project, line=line))

    def edit_and_choose(self, label: str, edited: Project, plan: Plan | None, front: Front | None = None) -> None:
        """Replace the project and the chosen plan, and the front if one is given, as one undo step."""
        choice = _Choice(self, plan, front)
        self.undo_stack.beginMacro(label)
        self.edit(label, edited)
        self.undo_stack.push(choice)
        self.undo_stack.endMacro()

    def show(self, project: Project, chosen: Plan | None = None) -> None:
        """Replace the project without an undo step. A plan that is `chosen` with it spares the views one redraw."""
        before, self.project = self.project, project
        front, plan = self.front, self.plan
        self.extras |= extras_in_use(project)
        self.plan = chosen or plan
        if project.line is not before.line:
            self.faults, self._renewed_pins = faults(project.line), {}
            if self.found is not None and not self.is_out_of_date(self.found):
                self.front = self.renewed(self.found)
        if project.line is not before.line or self.plan is not plan:
            self.plan = self.renewed(self.plan)
        self.project_changed.emit()
        self.select_tasks(self.selected_tasks)
        if self.front is not front:
            self.front_changed.emit()
        if self.plan is not plan:
            self.plan_changed.emit()

    def show_front(self, front: Front | None) -> None:
        self.found, self.front = front, self.renewed(front)
        self.front_changed.emit()

    def choose(self, plan: Plan | None) -> None:
        """Select a plan. It need not be on the front."""
        if plan is not self.plan:
            self.plan = self.renewed(plan)
            self.plan_changed.emit()

    def select_tasks(self, ids: Iterable[str]) -> None:
        selected = frozenset(ids) & frozenset(self.line.task_index)
        if selected != self.selected_tasks:
            self.selected_tasks = selected
            self.task_selection_changed.emit()

    def show_extras(self, extras: Iterable[str]) -> None:
        self.extras = self.extras.union(extras)
        self.extras_asked.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.theme_changed.emit()

    def renewed_pin(self, plan: Plan) -> Plan | None:
        """For the line as it is now, under the pin's own case of demand. None if it is out of date."""
        if id(plan) not in self._renewed_pins:
            self._renewed_pins[id(plan)] = plan, self._renewed_pin(plan)
        return self._renewed_pins[id(plan)][1]

    def _renewed_pin(self, plan: Plan) -> Plan | None:
        if (line := line_for_pin(plan, self.line)) is self.line:
            return None if self.is_out_of_date(plan) else self.renewed(plan)
        return None if is_out_of_date(plan.instance, line) else renewed_plan(plan, line)

    def renewed(self, results: Results) -> Results:
        """Results whose figures still hold take on the line as it is now."""
        if results is None or results.line.plant is self.line or self.is_out_of_date(results):
            return results
        return renewed_plan(results, self.line) if isinstance(results, Plan) else renewed_front(results, self.line)


class Edit(QUndoCommand):
    """Replaces the document's project with an edited copy. A hand edit of a plan takes the selection with it."""

    def __init__(self, document: Document, label: str, edited: Project) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.project, edited
        self._adjusts_plan = edited.edited_plan is not document.project.edited_plan
        self._plan_before = document.plan

    def redo(self) -> None:
        self._document.show(self._after, self._after.edited_plan if self._adjusts_plan else None)

    def undo(self) -> None:
        self._document.show(self._before, self._plan_before if self._adjusts_plan else None)
        if self._adjusts_plan and self._plan_before is None:
            self._document.choose(None)


class _Choice(QUndoCommand):
    def __init__(self, document: Document, plan: Plan | None, front: Front | None) -> None:
        super().__init__()
        self._document, self._swaps_front = document, front is not None
        self._before, self._after = (document.plan, document.whole_front), (plan, front)

    def redo(self) -> None:
        self._show(*self._after)

    def undo(self) -> None:
        self._show(*self._before)

    def _show(self, plan: Plan | None, front: Front | None) -> None:
        if self._swaps_front:
            self._document.show_front(front)
        self._document.choose(plan)
