"""Takes tasks to another lane, or another step in their own: in today's line, or in the chosen plan."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, QPointF, Signal

from mmal_desktop.analysis.new_task import with_new_task
from mmal_desktop.analysis.obstacles import beside
from mmal_desktop.charts.diagram.lane_painting import load_wordings
from mmal_desktop.charts.diagram.lanes import Lane, LaneDrawing, todays_lanes, with_todays_load
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.edits import add_tasks, fresh_ids
from mmal_desktop.line.line import Line
from mmal_desktop.line.todays_edits import placed_today, within_a_sentence
from mmal_desktop.problem.rules import task_names, tasks_text
from mmal_desktop.problem.tasks import Task
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.plan.adjuster import Adjuster, HandMove
from mmal_desktop.ui.plan.focus import Focus

REFUSED = "Refused, so nothing has changed."


class LaneMove(NamedTuple):
    drawing: LaneDrawing
    task: int
    """The one in hand."""
    tasks: Collection[int]
    """All that move."""
    lane: int
    step: int | None
    """How many of the lane's boxes stand before the gap that they go into. None leaves the place open."""

    @property
    def target(self) -> Lane:
        return self.drawing.lanes[self.lane]

    @property
    def changes_nothing(self) -> bool:
        own = self.target.tasks
        if self.step is None or not set(self.tasks) <= set(own):
            return set(self.tasks) <= set(own)
        places = [self.step - 0.5 if task in self.tasks else step for step, task in enumerate(own)]
        return places == sorted(places)


class LaneMoves(QObject):
    noted = Signal(str, bool)
    """What a move does or would do, and whether it is refused."""

    def __init__(self, commands: TaskCommands, parent: QObject) -> None:
        super().__init__(parent)
        self._commands, self._document = commands, commands.document
        self.adjuster = Adjuster(self._document, Focus(self), self)
        self.adjuster.noted.connect(self._pass_on)
        self._is_trying = self.is_refused = False
        self.noted.connect(self._remember)

    def _remember(self, _: str, is_refusal: bool) -> None:
        self.is_refused = is_refusal

    @property
    def has_offer(self) -> bool:
        """Whether the move that was just refused can be made by taking other tasks along."""
        return self.adjuster.offer is not None and not self._is_trying

    def _pass_on(self, text: str, is_refusal: bool) -> None:
        offer = self.adjuster.offer
        text = f"{REFUSED} {text}" if is_refusal and not self._is_trying else text
        self.noted.emit(f"{text} {offer.text}" if offer else text, is_refusal)

    def in_plan(self, move: LaneMove, *, is_trial: bool) -> None:
        self._is_trying = is_trial
        with self.adjuster.explaining():
            plan = self.adjuster.working_plan()
            step = None if move.step is None else sum(task != move.task for task in move.target.tasks[: move.step])
            hand = HandMove(move.task, move.lane, step, beside(plan, move.task, move.lane, move.tasks))
            (self.adjuster.preview_task if is_trial else self.adjuster.move_task)(hand)

    def add_today(self, drawing: LaneDrawing, point: QPointF, after: str | None) -> bool:
        """A new task, in the lane and the gap at this point."""
        row, name = drawing.lane_at(point), next(fresh_ids(self._document.line))
        lane, task = drawing.lanes[row], Task(name, predecessors=() if after is None else (after,))
        ahead_of = next(iter(lane.tasks[drawing.step_at(row, point) :]), None)

        def added(line: Line) -> Line:
            return placed_today(add_tasks(line, [task]), [len(line.tasks)], lane.station, lane.worker, ahead_of)

        if is_added := self._commands.apply("Add task", added):
            self._document.select_tasks({name})
        return is_added

    def add_to_plan(self, drawing: LaneDrawing, point: QPointF) -> bool:
        """As `add_today`. The plan takes the task too, as a change by hand."""
        row, task = drawing.lane_at(point), Task(next(fresh_ids(self._document.line)))
        try:
            plan = with_new_task(
                self.adjuster.working_plan(), self._document.line, task, row, drawing.step_at(row, point)
            )
        except InputError as error:
            self._commands.refused.emit(" ".join(error.messages))
            return False
        self._document.edit("Add task", replace(self._document.project, line=plan.line, edited_plan=plan))
        self._document.select_tasks({task.id})
        return True

    def today(self, move: LaneMove, *, is_trial: bool) -> None:
        lane, line, tasks = move.target, self._document.line, sorted(move.tasks)
        where = within_a_sentence(lane.title)

        def moved(line: Line) -> Line:
            # Where the place is open, they keep theirs in today's order as a whole.
            ranks = {task: rank for rank, task in enumerate(line.todays_order.as_shown)}
            later = [task for task in lane.tasks if ranks[task] > ranks[move.task]]
            ahead = (task for task in (later if move.step is None else lane.tasks[move.step :]) if task not in tasks)
            return placed_today(line, tasks, lane.station, lane.worker, next(ahead, None))

        if move.changes_nothing:
            self.noted.emit("", False)
        elif not is_trial:
            self._commands.apply(f"Move {tasks_text(line, tasks)} to {where} today", moved)
            self._commands.report(f"Today's line now has {task_names(line, tasks)} on {where}.", line)
        else:
            try:
                lanes = todays_lanes(moved(line), is_sound=False)
            except InputError as error:
                self.noted.emit(str(error), True)
                return
            text = f"Release to say that today's line has {task_names(line, tasks)} on {where}."
            if lane.load is not None:
                after = next(own for own in lanes if (own.station, own.worker) == (lane.station, lane.worker))
                after = with_todays_load(line, after)
                text += f" Its load is then {load_wordings(after, line.unit)[0]}."
            self.noted.emit(text, False)
