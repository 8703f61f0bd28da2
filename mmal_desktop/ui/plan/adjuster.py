"""Carries out the user's changes to the chosen plan, each as one undo step, and says why one is refused."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal

from mmal_desktop.analysis import hand_edits
from mmal_desktop.analysis.swaps import swap_people
from mmal_desktop.analysis.today import joint_label
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line import station_edits as stations
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.edits import allow
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.rules import station_name, task_names, tasks_text
from mmal_desktop.problem.workers import all_doers
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.state.ahead import Ahead, is_quick, off_the_window, ready_for, worked_out
from mmal_desktop.ui.state.document import Document
from mmal_desktop.wording.changes import in_sentence
from mmal_desktop.wording.task_reasons import effect

Change = TypeVar("Change")


class HandMove(NamedTuple):
    """As `hand_edits.move_task` takes it."""

    task: int
    worker: int
    step: int | None = None
    others: Mapping[int, int] | None = None

    @property
    def wanted(self) -> dict[int, int]:
        return {self.task: self.worker, **(self.others or {})}


class Offer(NamedTuple):
    """A refused move, made possible by taking tasks along."""

    label: str
    text: str
    tasks: list[int]
    moved: Plan


class _Trial(NamedTuple):
    """What a change would do. A refused one has no plan."""

    moved: Plan | None
    text: str
    offer: Offer | None = None


class Adjuster(QObject):
    noted = Signal(str, bool)
    """What a change does or would do, and whether it is refused. An empty text takes the last note back."""

    def __init__(self, document: Document, focus: Focus, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.focus = document, focus
        self._ahead = Ahead(self)
        self._previewed: tuple[Plan, object, _Trial] | None = None
        """A plan, a change of it, and what that does. Its relief is worked out already, so a drop takes it over."""
        self.offer: Offer | None = None
        """It goes with the note, and lasts no longer."""
        self.is_dragging = False
        document.plan_changed.connect(self.clear_note)
        document.project_changed.connect(self.clear_note)
        focus.changed.connect(self.clear_note)

    def clear_note(self) -> None:
        self._note("")

    def working_plan(self) -> Plan:
        """The chosen plan on the line as it is now, so that a change keeps today's rules and times."""
        document = self.document
        if document.plan is None:
            raise InputError("Choose a plan first.")
        if document.faults:
            raise InputError(f"Mend the line first. {document.faults[0].message}")
        return hand_edits.rescored_for(document.plan, document.line)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._note(" ".join(error.messages), is_refusal=True)

    def preview_task(self, move: HandMove) -> None:
        self._preview(_with_task_moved, move)

    def preview_unit(self, unit: int, place: int) -> None:
        self._preview(_with_unit_moved, (unit, place))

    def move_task(self, move: HandMove) -> None:
        with self.explaining():
            plan = self.working_plan()
            if moved := self._made(plan, _with_task_moved, move):
                self._keep(_label(plan, move), plan, moved)

    def take_along(self) -> None:
        with self.explaining():
            if offer := self.offer:
                self._keep(offer.label, self.working_plan(), offer.moved)

    def move_unit(self, unit: int, place: int) -> None:
        with self.explaining():
            plan = self.working_plan()
            if moved := self._made(plan, _with_unit_moved, (unit, place)):
                self._keep(f"Move unit {unit + 1} to place {place + 1}", plan, moved)

    def swap(self, one: str, other: str) -> None:
        with self.explaining():
            plan = self.working_plan()
            self._keep(f"Swap {one} and {other}", plan, swapped := swap_people(plan, one, other))
            self._note(f"Swapped {one} and {other}: {effect(plan, swapped)}")

    def lock(self, tasks: Sequence[int]) -> None:
        def locked(plan: Plan) -> Line:
            return stations.lock(self.document.line, plan, [plan.line.tasks[task].id for task in tasks])

        note, chosen = "Locked {}. Optimise again (F5) to search around what is locked.", self.document.plan
        if chosen and any(len(chosen.line.tasks[task].allowed) > 1 for task in tasks):
            note += " The lock replaces a wider rule, which only Undo brings back."
        self._edit_line("Lock", tasks, locked, note)

    def unlock(self, tasks: Sequence[int]) -> None:
        def freed(plan: Plan) -> Line:
            return allow(self.document.line, {plan.line.tasks[task].id for task in tasks}, ())

        self._edit_line("Unlock", tasks, freed, "Unlocked {}: any station is allowed now.")

    def adopt(self) -> None:
        self.document.plan_needed.emit()
        with self.explaining():
            plan = self.working_plan()
            self._change_line("Adopt the plan", plan, stations.adopt(self.document.line, plan))
            self._note("This plan is now today's line. The next search counts gains and moves from it.")

    def _note(self, text: str, *, is_refusal: bool = False, offer: Offer | None = None) -> None:
        self._ahead.drop()
        self.offer = offer
        self.noted.emit(text, is_refusal)

    def _preview(self, attempt: Callable[[Plan, Change], _Trial], change: Change) -> None:
        with self.explaining():
            plan = self.working_plan()
            if not is_quick(plan.line):  # The note is for the place before.
                self._note("Working it out…")
            self._ahead.run(plan.line, partial(attempt, plan, change), partial(self._show_trial, plan, change))

    def _show_trial(self, plan: Plan, change: object, trial: _Trial) -> None:
        self._previewed = plan, change, trial
        self._note(trial.text, is_refusal=trial.moved is None, offer=trial.offer)

    def _made(self, plan: Plan, attempt: Callable[[Plan, Change], _Trial], change: Change) -> Plan | None:
        """If it is refused, a note says why."""
        self._ahead.drop()
        if self._previewed and self._previewed[0] is plan and self._previewed[1] == change:
            trial = self._previewed[2]
        else:
            trial = off_the_window(plan.line, partial(attempt, plan, change))
        if trial.moved is None:
            self._show_trial(plan, change, trial)
        return trial.moved

    def _keep(self, label: str, plan: Plan, moved: Plan) -> None:
        self._previewed = None
        if moved == plan:
            self.clear_note()
            return
        off_the_window(moved.line, partial(worked_out, moved))
        self.document.edit(label, replace(self.document.project, edited_plan=moved))

    def _edit_line(self, verb: str, tasks: Sequence[int], edit: Callable[[Plan], Line], note: str) -> None:
        with self.explaining():
            plan = self.working_plan()
            what = _tasks(plan.line, tasks)
            self._change_line(f"{verb} {what}", plan, edit(plan))
            self._note(note.format(what))

    def _change_line(self, label: str, plan: Plan, line: Line) -> None:
        """The plan stays chosen and up to date, so that the user can go on working with it."""
        document = self.document
        if line == document.line:
            return
        instance = with_team(instance_like(line, plan.instance), plan.routes, plan.instance.team)
        carried = off_the_window(line, partial(ready_for, line, replace(plan, instance=instance), document.found))
        project = replace(document.project, line=line)
        if project.edited_plan == plan:
            document.edit(label, replace(project, edited_plan=carried))
            return
        document.edit_and_choose(label, project, carried)


def _with_task_moved(plan: Plan, move: HandMove) -> _Trial:
    """If it is refused, it offers to take the tasks in its way along where that would do."""
    try:
        moved = hand_edits.move_task(plan, *move)
        return _Trial(moved, "" if moved == plan else f"{_what_moves(plan, moved, move)}: {effect(plan, moved)}")
    except InputError as error:
        reason = str(error)
    text = f"{_not_there(plan, move)} {reason}"
    try:
        moved = hand_edits.move_task(plan, *move, takes_along=True)
    except InputError as error:
        return _Trial(None, text if str(error) in reason else f"{text} Taking tasks along would not do. {error}")
    tasks = hand_edits.taken_along(plan, moved, move.wanted)
    named = task_names(plan.line, tasks) if tasks else "the tasks between them"
    label = f"{_label(plan, move)}, taking {_tasks(plan.line, tasks) if tasks else 'others'} along"
    return _Trial(None, text, Offer(label, f"With {named} taken along: {effect(plan, moved)}", tasks, moved))


def _with_unit_moved(plan: Plan, places: tuple[int, int]) -> _Trial:
    moved, (unit, place) = hand_edits.move_unit(plan, *places), places
    what = f"Launch this {plan.launches[unit]} as unit {place + 1}"
    return _Trial(moved, "" if moved == plan else f"{what}: {effect(plan, moved)}")


def _is_reordering(plan: Plan, move: HandMove) -> bool:
    return all(task in plan.workers[worker].tasks for task, worker in move.wanted.items())


def _not_there(plan: Plan, move: HandMove) -> str:
    if _is_reordering(plan, move):
        return "Not in that order."
    return f"Not to {plan.workers[move.worker].name}."


def _label(plan: Plan, move: HandMove) -> str:
    """For Undo."""
    what = _tasks(plan.line, sorted(move.wanted))
    if _is_reordering(plan, move):
        return f"Reorder {what}"
    return (
        f"Move {what} to station {plan.workers[move.worker].tag}"
        if len({*move.wanted.values()}) == 1
        else f"Move {what}"
    )


def _what_moves(plan: Plan, moved: Plan, move: HandMove) -> str:
    listed = dict.fromkeys(task for worker in plan.workers for task in worker.tasks if task in move.wanted)
    tasks, to, doing = list(listed), plan.workers[move.worker], all_doers(moved.workers)
    if not _is_reordering(plan, move):
        tasks += hand_edits.taken_along(plan, moved, tasks)
    what, crew = f"Move {task_names(plan.line, tasks)} to", [moved.workers[at] for at in doing[tasks[0]]]
    if len({doing[task] for task in tasks}) > 1:
        return f"{what} {station_name(plan.line, to.station)}"
    if move.step is None and plan.instance.is_additive:
        return f"{what} {to.name}"
    crew.sort(key=lambda worker: worker.seat != to.seat)
    step = min(map(crew[0].tasks.index, tasks)) + 1
    return f"{what} {in_sentence(joint_label(crew))}, {'as' if len(tasks) == 1 else 'from'} step {step}"


def _tasks(line: Line, tasks: Sequence[int]) -> str:
    if len(tasks) > 3:
        return counted(len(tasks), "task")
    return tasks_text(line, tasks)
