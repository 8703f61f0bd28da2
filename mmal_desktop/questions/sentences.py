"""The questions and what they have won, in words for someone who knows the product."""

from typing import TYPE_CHECKING

from mmal_desktop.analysis.today import todays_place
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import LEAST_MARGIN
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.tasks import Task
from mmal_desktop.questions.interview import Aim, Progress
from mmal_desktop.wording.goals import goal_amount

if TYPE_CHECKING:
    from mmal_desktop.solver.asking.choosing import Question

WHY = (
    "The app does not know which tasks depend on each other, so its plans keep today's order of work. "
    "It asks only where another order could help. A gain often takes several answers."
)
_FOR_FEWER_MOVES = (
    "Another order may still take fewer moves, which the questions do not look for. "
    "If you know that a task can be done elsewhere, select it and free it under Order of work."
)
_NEAR_THE_LIMIT = 0.02
"""Closer than this share, two short searches cannot tell a plan from the limit."""


def task_name(task: Task) -> str:
    return " ".join(task.name.split()) or f"task {task.id}"


def question_text(line: Line, question: "Question") -> str:
    others = "these" if len(question.others) > 1 else "this"
    return (
        f"Can “{task_name(line.tasks[question.task])}” be done {'before' if question.is_before else 'after'} {others}?"
    )


def instruction(line: Line, question: "Question") -> str:
    task, order = line.tasks[question.task], line.todays_order
    where = f"Today it is step {order.rank[question.task] + 1:,} of {len(line.tasks):,}"
    if isinstance(task.current, int):
        place = todays_place(line, task)
        where = f"Today it is done at {place[0].lower()}{place[1:]}"
    if question.is_before:
        return f"{where}, after them. Tick those that it must wait for."
    return f"{where}, before them. Tick those that must wait for it."


def other_text(line: Line, other: int) -> str:
    task = line.tasks[other]
    if not isinstance(task.current, int):
        return task_name(task)
    name = line.stations[line.station_index[task.current]].name if task.current in line.station_index else ""
    return f"{task_name(task)}  ({name or todays_place(line, task).lower()})"


def answer_text(question: "Question", ticked: int) -> str:
    """For the button that gives the answer."""
    if not ticked:
        others = "all of them" if len(question.others) > 1 else "it"
        return f"Yes, it can go {'before' if question.is_before else 'after'} {others}"
    return f"It must wait for the {ticked} ticked" if question.is_before else f"The {ticked} ticked must wait for it"


def refusal_text(question: "Question") -> str:
    """For the button that answers as if all were ticked."""
    return "No, it must wait for all" if question.is_before else "No, all must wait for it"


def ending(line: Line, aim: Aim) -> tuple[str, str]:
    """In the place of a question, once none pays."""
    if aim == "workers":
        return (
            "No other order is likely to save a worker.",
            "Show the plans, or choose Ask for less relief at the right.",
        )
    moves = f" {_FOR_FEWER_MOVES}" if line.has_current_line else ""
    return "No other order is likely to need less relief.", f"Show the plans to go on.{moves}"


def learnt(line: Line, question: "Question", in_the_way: int) -> str:
    """What an answer has done, for the status bar."""
    name, free = task_name(line.tasks[question.task]), len(question.others) - in_the_way
    kept = f"stays {'after' if question.is_before else 'before'} {counted(in_the_way, 'task')}"
    parts = [*([kept] if in_the_way else []), *([f"may change places with {counted(free, 'task')}"] if free else [])]
    return f"“{name}” {' and '.join(parts)}. Ctrl+Z takes the answer back."


def won(progress: Progress, aim: Aim) -> str:
    first, best = progress.first, progress.best
    if aim == "workers":
        takt = f"the takt of {duration(best.line.launch_interval, best.line)}"
        if best.headcount == first.headcount:
            return f"So far it takes {counted(best.headcount, 'worker')} to hold {takt}."
        return f"Won: {takt} now takes {counted(best.headcount, 'worker')}, and no longer {first.headcount:,}."
    noun, (now, per), (before, _) = best.goal.noun, _amount(best), _amount(first)
    if now == before:
        return f"In the best plan so far, {counted(best.headcount, 'worker')} need {now} of {noun} {per}."
    return f"Won: {noun} is down from {before} to {now} {per}."


def outlook(progress: Progress, aim: Aim) -> str:
    """How much more could be won."""
    best, limit = progress.best, progress.limit
    if aim == "workers":
        if progress.question is None or progress.front.instance.worker_count >= best.headcount:
            return ""
        overflow, per = _amount(progress.front.with_few_moves.pick("utility"))
        trying = f"With {best.headcount - 1:,}, the best plan still needs {overflow} of relief {per}."
        if limit is None:
            return trying
        if limit.headcount >= best.headcount:
            return f"{trying} More answers are unlikely to save a worker."
        return f"{trying} If every answer were yes, {limit.headcount:,} would do."
    if limit is None:
        return "Working out how much more could be won…"
    if _is_near(best, limit):
        return "No other order would save much relief, so you can stop here."
    least = " ".join(_amount(limit))
    if least[0].isdigit():  # A trace reads 'under 0.01 min'.
        least = f"about {least}"
    if progress.question is None:
        return f"With no order at all it would be {least}, but no question is likely to win more."
    return f"If every answer were yes, it would fall to {least}."


def patience(progress: Progress, aim: Aim, before: Plan, has_freed: bool) -> str:
    """Why to go on after an answer that has won nothing. `before` was the best plan until that answer."""
    best, limit = progress.best, progress.limit
    if progress.question is None or best.headcount < before.headcount:
        return ""
    if aim == "workers":
        is_open = limit is None or limit.headcount < best.headcount
        return "No worker is saved yet. That usually takes several answers, and each is kept." if is_open else ""
    if _amount(best) != _amount(before) or (limit and _is_near(best, limit)):
        return ""
    if has_freed:
        return "That answer has won nothing yet. It is kept, and may pay together with the next ones."
    return "That answer rules one way out, so the next question tries another."


def _is_near(best: Plan, limit: Plan) -> bool:
    margin = _NEAR_THE_LIMIT * best.goal_value + LEAST_MARGIN * best.line.launch_interval
    return best.goal_value - limit.goal_value <= margin


def _amount(plan: Plan) -> tuple[str, str]:
    return goal_amount(plan.goal, plan.goal_value, plan.line)
