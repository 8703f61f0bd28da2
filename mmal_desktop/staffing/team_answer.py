"""What a plan means for the people who are here: the output to expect, and who stands where."""

from functools import lru_cache

from mmal_desktop.plans.plan import Plan
from mmal_desktop.staffing.seeking import shortest_takt
from mmal_desktop.wording.people import output_text, places_text


def team_answer(plan: Plan) -> list[str]:
    """Nothing for a plan without people."""
    return list(filter(None, (expected_output(plan), places_text(plan)))) if plan.team else []


def expected_output(plan: Plan) -> str:
    # Plans for different lines can be equal, so the instance is part of the key.
    return output_text(plan, _held_takt(plan, id(plan.instance.at_standard_pace)))


@lru_cache(maxsize=4)
def _held_takt(plan: Plan, _instance_identity: int) -> float:
    """The line's if the plan holds it, and otherwise the shortest that it does."""
    return plan.line.launch_interval if plan.holds else max(plan.line.launch_interval, shortest_takt(plan))
