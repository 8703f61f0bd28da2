"""Why a task is where a plan has it, and what a move by hand would change."""

from collections.abc import Sequence

from mmal_desktop.analysis.hand_edits import has_same_figures
from mmal_desktop.analysis.obstacles import Obstacle
from mmal_desktop.analysis.task_reasons import reach, replacements, todays_worker, undone
from mmal_desktop.analysis.today import move_list
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, number, rounded
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.goals import RELIEF, Goal
from mmal_desktop.problem.rules import BY_TODAYS_ORDER, station_name, task_name, task_names
from mmal_desktop.problem.workers import all_doers
from mmal_desktop.wording.changes import in_sentence
from mmal_desktop.wording.further_times import between_terms, hurry_cause
from mmal_desktop.wording.goals import change_text, goal_amount

_LEAST_GAIN = 0.002
"""As a share of the goal's value. Less than this is no reason for a move."""


def whereabouts(plan: Plan, task: int) -> str:
    crew = (plan.workers[index] for index in all_doers(plan.workers)[task])
    steps = (f"step {worker.tasks.index(task) + 1} of {len(worker.tasks)} at {worker.name}" for worker in crew)
    return f"Task {task_name(plan.line, task)} is {', and '.join(steps)}."


def reach_lines(plan: Plan, task: int) -> list[str]:
    """Its earliest and latest station while the other tasks stay, each with what bars the next."""
    line, (earliest, latest, barred) = plan.line, reach(plan, task)

    def end(title: str, place: int, beyond: int, at_the_end: str) -> str:
        where = "this station" if place == plan.assignment[task] else station_name(line, place)
        if beyond not in barred:
            return f"{title}: {where}, the {at_the_end} of the line."
        return f"{title}: {where}. {_briefly(plan, task, barred[beyond])}"

    lines = [end("Earliest", earliest, earliest - 1, "first"), end("Latest", latest, latest + 1, "last")]
    if gaps := [place for place in barred if earliest < place < latest]:
        more = f", nor on {counted(len(gaps) - 1, 'other')} between" if len(gaps) > 1 else ""
        lines[1] += f" Not on {station_name(line, gaps[0])}{more}. {_briefly(plan, task, barred[gaps[0]])}"
    return lines


def _briefly(plan: Plan, task: int, reason: str) -> str:
    """A refusal, under a line that has named the task."""
    reason = reason.replace(f"Task {task_name(plan.line, task)} ", "It ")
    return reason.replace(f". {BY_TODAYS_ORDER}", ". Only today's order says so.")


def origin(plan: Plan, task: int) -> str:
    """How it differs from today's line. Nothing on a line that does not run yet, or if it does not."""
    own = plan.line.tasks[task]
    if plan.line.has_current_line and own.current is None:
        return "New: it has no station today, so it is no move."
    if task not in plan.moved_tasks:
        return ""
    move = next(move for move in move_list(plan) if move.task is own)
    if move.passed is None:
        return f"Moved here from {in_sentence(move.origin)}, where it is today."
    passed = task_name(plan.line, plan.line.task_index[move.passed.id])
    return f"Moved in its worker's order, to {'before' if move.is_earlier else 'after'} task {passed}."


def move_gain(plan: Plan, task: int) -> str:
    """What a moved task's move is for. It scores another plan, which takes as long as a move by hand."""
    line = plan.line
    if plan.instance.current_places[task] == -1:
        return "It has to move, as that station is closed."
    if (worker := todays_worker(plan, task)) is None:
        return "It has to move, as this plan has no worker there."
    found = undone(plan, task)
    if isinstance(found, Obstacle):
        cause = "A rule forces the move" if found.task == task else f"It makes way for {task_names(line, [found.task])}"
        return f"{cause}, so it cannot go back. {_briefly(plan, task, found.reason)}"
    arrivals = [other for other in replacements(plan, task) if other not in found.others]
    home = plan.workers[worker].name
    room = f" It makes room at {home} for {task_names(line, arrivals)}." if arrivals else ""
    if not found.others:
        return _gain(plan, found.plan, "The move from today's place saves") + room
    tie = f"It can only go back with {task_names(line, found.others)}."
    return f"{tie} {_gain(plan, found.plan, 'Moving them all saves')}{room}"


def _gain(plan: Plan, back: Plan, opening: str) -> str:
    def saving(goal: Goal) -> float:
        now, then = (float(getattr(each, goal.key)) for each in (plan, back))
        return then - now if abs(then - now) > max(_LEAST_GAIN * now, FIGURE_NOISE * plan.line.launch_interval) else 0

    def amount(goal: Goal, value: float) -> str:
        return goal_amount(goal, value, plan.line)[0]

    def in_words(goal: Goal) -> str:
        size, per = goal_amount(goal, abs(saving(goal)), plan.line)
        less, more = (amount(goal, value) for value in sorted(getattr(each, goal.key) for each in (plan, back)))
        return f"{size} of {goal.noun} {per}" + (f" ({less} instead of {more})" if less != more else "")

    if hurried := [task for task in back.hurried_tasks if task not in plan.hurried_tasks]:
        return f"Otherwise {hurry_cause(back, hurried[0])}."
    goals = list(dict.fromkeys((plan.goal, RELIEF)))
    if saved := [in_words(goal) for goal in goals if saving(goal) > 0 <= saving(plan.goal)]:
        return f"{opening} {', and '.join(saved)}."
    text = f"{opening} no {plan.goal.noun}"
    if (shorter := float(back.between.sum() - plan.between.sum())) > FIGURE_NOISE * plan.line.launch_interval:
        text += f", but {duration(rounded(shorter), plan.line)} a unit between tasks"
    elif back.workload_deviation > plan.workload_deviation * (1 + _LEAST_GAIN):
        text += ", but makes the loads more even"
    elif kept := sorted(set(back.parted_pairs) - set(plan.parted_pairs)):
        text += f", but keeps {task_names(plan.line, kept[0])} together"
    return f"{text}. Going back would save {in_words(plan.goal)}." if saving(plan.goal) else f"{text}."


def effect(plan: Plan, changed: Plan) -> str:
    """What a change by hand does to the figures, to the number of moves and to related tasks. It ends a sentence."""
    text = "no figure changes" if has_same_figures(plan, changed) else change_text(plan, changed)
    for kind, term in between_terms(plan.line).items():
        was, now = (number(rounded(own.between[:, kind].sum(), 3)) for own in (plan, changed))
        text += f"; {term.title.lower()} {was} → {now} {unit_of(plan.line)} a unit" if was != now else ""
    if hurried := [task for task in changed.hurried_tasks if task not in plan.hurried_tasks]:
        text += f"; {hurry_cause(changed, hurried[0])}"
    before, after = len(plan.moved_tasks), len(changed.moved_tasks)
    if plan.line.has_current_line and changed.routes != plan.routes:
        text += f"; moves {before} → {after}" if before != after else f"; still {counted(after, 'move')}"
    was_parted, is_parted = set(plan.parted_pairs), set(changed.parted_pairs)
    if newly := sorted(is_parted - was_parted):
        return f"{text}. It separates {_related(plan, newly)}."
    return (
        f"{text}. It reunites {_related(plan, sorted(was_parted - is_parted))}."
        if was_parted - is_parted
        else f"{text}."
    )


def _related(plan: Plan, pairs: Sequence[Arc]) -> str:
    more = f", and {counted(len(pairs) - 1, 'more pair')}" if len(pairs) > 1 else ""
    return f"the related {task_names(plan.line, pairs[0])}{more}"
