"""What a plan changes for each worker, against today's sheets. Every list of changes and every mark comes from here."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mmal_desktop.analysis.today import Move, move_list, moves_by_worker, todays_place
from mmal_desktop.common.words import number
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.tasks import Task

Kind = Literal["gained", "new", "reordered", "retimed", "lost", "removed"]


class Retiming(NamedTuple):
    model: str
    today: float
    now: float


@dataclass(frozen=True)
class Change:
    kind: Kind
    task: Task
    step: int | None = None
    """Its place in the worker's list, from 1. None for a task that leaves the list."""
    move: Move | None = None
    """For all but a retimed task and a removed one."""
    times: tuple[Retiming, ...] = ()


@dataclass(frozen=True)
class WorkerChanges:
    label: str
    worker: int | None
    """An index into the plan's workers. None for one of today's whom the plan does without."""
    changes: tuple[Change, ...]
    """In working order, and then the tasks that leave."""


def worker_changes(plan: Plan) -> list[WorkerChanges]:
    """For each of the plan's workers, and then for those that it does without. Empty without a current line."""
    line = plan.line
    if not line.has_current_line:
        return []
    lists = zip(plan.workers, moves_by_worker(plan), strict=True)
    own = [list(_on_the_list(line, worker.tasks, {move.task.id: move for move in moves})) for worker, moves in lists]
    leaving = [Change("lost", move.task, move=move) for move in move_list(plan) if move.kind == "gained"]
    leaving.sort(key=lambda change: plan.instance.todays_ranks[line.task_index[change.task.id]])
    gone = defaultdict[str, list[Change]](list)
    for change in (*leaving, *(Change("removed", task) for task in line.removed_tasks)):
        workers = _doers_today(plan, change.task)
        for worker in workers:
            own[worker].append(change)
        if not workers:
            gone[todays_place(line, change.task)].append(change)
    return [
        *(WorkerChanges(worker.label, index, tuple(own[index])) for index, worker in enumerate(plan.workers)),
        *(WorkerChanges(label, None, tuple(changes)) for label, changes in gone.items()),
    ]


def _on_the_list(line: Line, tasks: tuple[int, ...], moves: dict[str, Move]) -> Iterator[Change]:
    for step, task in enumerate((line.tasks[index] for index in tasks), 1):
        if move := moves.get(task.id):
            yield Change(move.kind, task, step, move)
        if task.current is not None and (times := _retimings(line, task)):
            yield Change("retimed", task, step, times=times)


def _retimings(line: Line, task: Task) -> tuple[Retiming, ...]:
    """Those that a sheet would show: on a model that is built, and in the digits that are printed."""
    today = dict(task.todays_times)
    models = (model for model in line.models_in_demand if line.models[model] in today)
    times = (Retiming(line.models[m], today[line.models[m]], float(task.times[m])) for m in models)
    return tuple(own for own in times if number(own.today) != number(own.now))


def _doers_today(plan: Plan, task: Task) -> list[int]:
    """Which of the plan's workers have the task today and lose it. Unless today's line says, any of the crew may."""
    place, seats, row = plan.line.place_of(task.current), plan.line.crewing.seats, plan.line.task_index.get(task.id)
    if row is not None and plan.line.current_seats[row] == -1:
        return []
    crew = (index for index, worker in enumerate(plan.workers) if worker.station == place and row not in worker.tasks)
    is_named = len(seats) > 1 and task.current_worker in seats
    return [index for index in crew if not is_named or seats[plan.workers[index].seat] in task.current_workers]
