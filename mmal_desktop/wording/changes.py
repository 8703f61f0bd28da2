"""A worker's changes and a plan's moves in words, the same on the lists, the sheets, the screen and the terminal."""

from collections import defaultdict
from collections.abc import Sequence

from mmal_desktop.analysis.today import joint_label, move_list
from mmal_desktop.analysis.worker_changes import Change, WorkerChanges
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_time
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import doers

CHANGE_HEADS = "Worker", "Change", "Step", "Task", "Name", "What changes"
SHORT_HEADS = "Worker", "Task", "Change"
PARTED_HEADS = "Task", "Done by", "Followed today by", "Now done by"
NOT_STAFFED = "This plan has no worker here."


def task_title(task: Task) -> str:
    return task.name or f"Task {task.id}"


def change_detail(change: Change, line: Line) -> str:
    """What goes with the kind of change, as in 'Gained: from station 3'."""
    if (move := change.move) is None:
        standard = "at the standard pace, " if line.people.persons else ""
        return standard + _times_text(change, line) if change.times else "no longer done on this line"
    if change.kind == "reordered" and move.passed:
        return f"now {'before' if move.is_earlier else 'after'} {_mention(move.passed)}"
    if change.kind == "gained":
        return f"from {in_sentence(move.origin)}"
    target = in_sentence(joint_label(move.crew or [move.worker]))
    return f"to {target}" if change.kind == "lost" else "not on today's sheets"


def full_text(change: Change, line: Line) -> str:
    """With the place where a task comes into the worker's list, for one who has no sheet at hand."""
    if change.move is None or change.kind not in ("gained", "new"):
        return change_detail(change, line)
    before = change.move.worker.tasks[: change.move.step - 1]
    place = f"do it after {_mention(line.tasks[before[-1]])}" if before else "do it first"
    return place if change.kind == "new" else f"{change_detail(change, line)}; {place}"


def _mention(task: Task) -> str:
    return task.label if task.name else f"task {task.id}"


def in_sentence(label: str) -> str:
    """A closed station goes by its own name, which keeps its capital."""
    return label[0].lower() + label[1:] if label.startswith(("Station ", "Former station ")) else label


def _times_text(change: Change, line: Line) -> str:
    """'was 30 s, now 34 s', after the models' names unless all that need the task change alike."""
    alike = defaultdict(list)
    for model, today, now in change.times:
        if floor_time(today, line) != floor_time(now, line):
            today, now = floor_time(today, line), floor_time(now, line)
        was = f"was {duration(today, line)}" if today else "was not needed"
        alike[f"{was}, now {duration(now, line) if now else 'not needed'}"].append(model)
    needing = {line.models[model] for model in line.models_in_demand if change.task.times[model]}
    is_for_all = len(change.times) == len(line.models_in_demand) or (
        needing == {own.model for own in change.times if own.today} and len(needing) == len(change.times)
    )
    if len(alike) == 1 and is_for_all:
        return next(iter(alike))
    return "; ".join(f"{', '.join(models)}: {words}" for words, models in alike.items())


def change_rows(lists: Sequence[WorkerChanges], line: Line) -> list[tuple[str, str, int | None, str, str, str]]:
    """Under `CHANGE_HEADS`."""
    return [
        (own.label, c.kind.capitalize(), c.step, c.task.id, c.task.name, full_text(c, line))
        for own in lists
        for c in own.changes
    ]


def short_change_rows(lists: Sequence[WorkerChanges], line: Line) -> list[tuple[str, str, str]]:
    """Under `SHORT_HEADS`, for a narrow view."""

    def told(change: Change) -> str:
        step = f" (step {change.step})" if change.step else ""
        return f"{change.kind.capitalize()}{step}: {change_detail(change, line)}"

    return [(own.label, change.task.label, told(change)) for own in lists for change in own.changes]


def unchanged_text(plan: Plan, lists: Sequence[WorkerChanges]) -> str:
    """Names every worker without a change. Blank if there is none."""
    same = [plan.workers[own.worker] for own in lists if own.worker is not None and not own.changes]
    if len(same) == len(lists):
        return "No worker's tasks change."
    if len(same) == 1:
        return f"No change for {same[0].name}."
    is_named = any(station.name for station in plan.line.stations)
    names = (worker.label.removeprefix("Station ") if is_named or plan.team else worker.tag for worker in same)
    return f"No change for stations {listed(names, most=len(same))}." if same else ""


def moves_heading(plan: Plan) -> str:
    """'12 tasks to move (2 only within a worker's order), and 1 new task'."""
    moves = move_list(plan)
    new, reordered = (sum(move.kind == kind for move in moves) for kind in ("new", "reordered"))
    text = f"{counted(len(moves) - new, 'task')} to move" if len(moves) > new else "No task to move"
    if reordered:
        text += f" ({reordered:,} only within a worker's order)"
    return f"{text}, and {counted(new, 'new task')}" if new else text


def parted_rows(plan: Plan) -> list[tuple[str, ...]]:
    """Under `PARTED_HEADS`."""
    tasks, doer = plan.line.tasks, doers(plan.workers)

    def place(task: int) -> str:
        worker = plan.workers[doer[task]]
        return f"{worker.label}, step {worker.tasks.index(task) + 1}"

    return [(tasks[a].label, place(a), tasks[b].label, place(b)) for a, b in plan.parted_pairs]


def parted_text(plan: Plan) -> str:
    """Blank if no pair is parted."""
    if not (pairs := plan.parted_pairs):
        return ""
    first = " and ".join(plan.line.tasks[task].label[:60] for task in pairs[0])
    such = f", such as {first}" if pairs[1:] else f": {first}"
    return f"The plan separates {counted(len(pairs), 'pair')} of related tasks, done back to back today{such}."
