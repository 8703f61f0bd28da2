"""What the quick picks are called, and why each is picked."""

from collections.abc import Iterable

import numpy as np

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, listed, number
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import WORTHWHILE_GAIN
from mmal_desktop.problem.goals import DEVIATION, GOAL, Measure
from mmal_desktop.wording.answer import calls_relief_often
from mmal_desktop.wording.further_times import CHANGING, between_terms
from mmal_desktop.wording.goals import goal_amount

_FEW_MORE_MOVES = 2
"""A plan that takes more is no near alternative, and each one that is looked at must be run in full."""


def pick_titles(goal: Measure) -> dict[Pick, str]:
    return {
        "recommended": "Recommended",
        "utility": f"Least {goal.noun}",
        "even": "Most even",
        "steady": "Steadiest mix",
    }


def picks_of(front: Front) -> dict[Pick, Plan]:
    """The steadiest only where there is a launch order."""
    picks = (pick for pick in pick_titles(front.goal) if pick != "steady" or front.instance.has_launch_order)
    return {pick: front.pick(pick) for pick in picks}


def why_picked(front: Front, pick: Pick) -> str:
    """One sentence on what a quick pick stands for."""
    if len(front.with_few_moves) == 1:
        return "One plan is best in every goal, so there is nothing to trade off."
    if pick == "utility":
        return "No plan found leaves less work to relief workers."
    if pick != "recommended":
        even = f"spreads the work more evenly over the {front.line.counted_in}s"
        best = even if pick == "even" else "launches the models at a steadier rate"
        return f"No plan found {best}. {against_least(front, front.pick(pick))}"
    return _why_recommended(front)


def _why_recommended(front: Front) -> str:
    found, noun = front.recommendation, front.goal.noun
    close, best = int(found.close.sum()), "is the best compromise of even work and an even mix"
    if front.instance.is_sampled:
        best = "spreads the work most evenly"
    rest = f"has the least {noun}" if close == 1 else f"is close to the least {noun}, and {best}"
    if found.most_moves is not None:
        such = "hold the takt and move" if found.is_for_holding else "move"
        rivals = f"the plans that {such} no more{_if_sparing(front, found.most_moves)}"
        more = _safer_plan(front) or f"Of {rivals}, it {rest}."
        return f"{_why_these_moves(front, found.most_moves)}. {more}"
    if _is_for_no_relief(front):
        first = f"Of the {close:,} plans that need no {noun} at all, it {best}."
        first = first if close > 1 else f"It is the only plan that needs no {noun} at all."
        return f"{first} More even plans need some, however little."
    if found.is_for_holding:
        return f"Of the plans that hold the takt, it {rest}."
    if close == len(found.close):
        return f"All {close:,} plans have about the same {noun}, and this one {best}."
    if close == 1:
        return f"It is the only plan close to the least {noun}."
    return f"Of the {close:,} plans close to the least {noun}, it {best}."


def _is_for_no_relief(front: Front) -> bool:
    """Whether every more even plan was passed over for needing some, which may be too little to see in a chart."""
    plans, close = front.with_few_moves, front.recommendation.close
    needs = plans.objectives[:, GOAL] > FIGURE_NOISE
    is_more_even = plans.objectives[:, DEVIATION] < plans.objectives[~needs, DEVIATION].min(initial=np.inf)
    return not needs[close].any() and bool(is_more_even.any())


def _safer_plan(front: Front) -> str:
    """Where the recommended plan only just holds, whether a few more moves would mend that."""
    plan = front.recommended()
    if not (plan.holds and calls_relief_often(plan)):
        return ""
    moves = len(plan.moved_tasks)
    near = (other for other in front.for_few_moves if 0 < len(other.moved_tasks) - moves <= _FEW_MORE_MOVES)
    safe = [len(other.moved_tasks) for other in near if other.holds and not calls_relief_often(other)]
    return f"This one only just holds. A plan with {counted(min(safe), 'move')} is safer." if safe else ""


def _if_sparing(front: Front, most: int) -> str:
    """The further condition, where plans with no more moves were passed over for their time between tasks."""
    plans = front.with_few_moves
    if plans.walks_more[front.recommendation.close].any() or not plans.walks_more[plans.moves <= most].any():
        return ""
    return f", and add no {'time between tasks' if CHANGING in between_terms(front.line) else 'walking'}"


def _why_these_moves(front: Front, most: int) -> str:
    plans, costs, moves = front.with_few_moves, front.line.costs, counted(most, "move")
    if most > plans.moves.min() and plans.holds.any() and most == plans.moves[plans.holds].min():
        return f"No plan found holds the takt with fewer than {moves}"
    if costs.wage is not None and costs.per_move is not None:
        cost = "costs" if most == 1 else "cost"
        return f"With these workers, {moves} {cost} least over {number(costs.months)} months"
    if most == plans.moves.min():
        return f"Moving {'more tasks' if most else 'tasks'} gains too little to be worth it"
    return f"With up to {moves} you can get {WORTHWHILE_GAIN:.0%} or more of what moving tasks can gain"


def against_least(front: Front, plan: Plan) -> str:
    """How a plan compares with the front's best in the goal."""
    goal, more = front.goal, plan.value(front.goal, front.instance.cycle.units) - front.least_goal
    if abs(more) <= FIGURE_NOISE * max(1.0, front.least_goal):
        return f"Its {goal.noun} equals the least found."
    gap = " ".join(goal_amount(goal, abs(more), front.line))
    return f"Its {goal.noun} is {gap} {'above' if more > 0 else 'below'} the least found."


def why_missed(plans: Iterable[Plan]) -> str:
    """A few words on why these plans do not hold the takt, for a chart that shows only their relief."""
    return listed(sorted(set(map(_miss, plans))), "or")


def _miss(plan: Plan) -> str:
    if plan.hurried_tasks:
        return "a hurried machine or cure"
    return "an overloaded worker" if plan.room.min() < 0 else "too much relief"
