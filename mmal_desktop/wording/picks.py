"""What the quick picks are called, and why each is picked."""

from mmal_desktop.model.noise import FIGURE_NOISE
from mmal_desktop.model.objectives import GOAL, Measure
from mmal_desktop.model.plan import UTILITY_MARGIN, WORK_MARGIN, Front, Pick, Plan


def pick_titles(goal: Measure) -> dict[Pick, str]:
    return {
        "recommended": "Recommended",
        "utility": f"Least {goal.noun}",
        "even": "Most even",
        "steady": "Steadiest parts",
    }


def picks_of(front: Front) -> dict[Pick, Plan]:
    """With one model, every launch order is the steadiest."""
    picks = (pick for pick in pick_titles(front.goal) if pick != "steady" or not front.line.is_single_model)
    return {pick: front.pick(pick) for pick in picks}


def why_picked(front: Front, pick: Pick) -> str:
    """One sentence on what a quick pick stands for."""
    goal, least, line = front.goal, front.least_goal, front.line
    if len(front) == 1:
        return "One plan is best in every goal, so there is nothing to trade off."
    if pick == "utility":
        return "No plan found leaves less work to relief workers."
    if pick != "recommended":
        best = "spreads the work more evenly over the stations" if pick == "even" else "uses parts at a steadier rate"
        return f"No plan found {best}. {against_least(front, front.pick(pick))}"
    close = int((front.objectives[:, GOAL] <= front.utility_ceiling).sum())
    margin = f"{UTILITY_MARGIN:.0%}"
    if UTILITY_MARGIN * least < WORK_MARGIN * line.task_work.sum():
        margin = goal.text(front.utility_ceiling - least, line)
    if close == 1:
        return f"{goal.term.title} needs relief workers, and every other plan has over {margin} more of it."
    return (
        f"{goal.term.title} needs relief workers. Of the {close:,} plans within {margin} of the least, "
        "this one comes nearest to the best in every goal."
    )


def against_least(front: Front, plan: Plan) -> str:
    """How a plan compares with the front's best in the goal."""
    goal, more = front.goal, plan.goal_value - front.least_goal
    if abs(more) <= FIGURE_NOISE * max(1.0, plan.goal_value):
        return f"Its {goal.noun} equals the least found."
    return f"Its {goal.noun} is {goal.text(abs(more), front.line)} {'above' if more > 0 else 'below'} the least found."
