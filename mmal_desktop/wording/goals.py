"""A goal's value as users read it."""

from collections.abc import Callable
from typing import NamedTuple

from mmal_desktop.analysis.measures import SHIFT_RELIEF
from mmal_desktop.common.words import number, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.goals import RELIEF, UTILITY_WORK, Goal


def relief_a_shift(relief: float, line: Line) -> str:
    """'4.2 min', for so much relief per unit."""
    return f"{relief_minutes(relief, line)} min"


def relief_minutes(relief: float, line: Line) -> str:
    return SHIFT_RELIEF.figure(line.relief_seconds_per_shift(relief) / 60)


def relief_time(seconds: float) -> str:
    """In seconds, minutes or hours, as its size asks."""
    if seconds < 1:
        return "under 1 s" if seconds else "0 s"
    size, unit = (3600, "h") if seconds >= 100 * 60 else (60, "min") if seconds >= 60 else (1, "s")
    return f"{number(rounded(seconds / size))} {unit}"


class _Wording(NamedTuple):
    amount: Callable[[float, Line], str]
    per: str
    change: str
    """From one plan to another. It may name {goal}, the change in the goal, and {shift}, that in relief a shift."""


_WORDINGS = {
    RELIEF: _Wording(relief_a_shift, "a shift", "relief {shift} a shift"),
    UTILITY_WORK: _Wording(duration, UTILITY_WORK.per, "utility work {goal}; relief {shift} a shift"),
}


def goal_amount(goal: Goal, value: float, line: Line) -> tuple[str, str]:
    """'4.2 min' and 'a shift', or '50 s' and 'per cycle'."""
    return _WORDINGS[goal].amount(value, line), _WORDINGS[goal].per


def change_text(plan: Plan, changed: Plan) -> str:
    """What a change by hand does to the goal and to relief."""
    goal = f"{number(plan.goal_value)} → {plan.goal.text(changed.goal_value, plan.line)}"
    before, after = (relief_a_shift(each.relief, plan.line) for each in (plan, changed))
    shift = f"stays at {after}" if before == after else f"{before} → {after}"
    return _WORDINGS[plan.goal].change.format(goal=goal, shift=shift)
