"""What a plan means for the people who are here: the output to expect, and who stands where."""

import math
from functools import lru_cache

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import decimals_of
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.durations import duration
from mmal_desktop.staffing.seeking import at_takt, shortest_takt
from mmal_desktop.wording.people import output_text, places_text


def team_answer(plan: Plan) -> list[str]:
    """Nothing for a plan without people."""
    return list(filter(None, (expected_output(plan), places_text(plan)))) if plan.team else []


def expected_output(plan: Plan) -> str:
    return output_text(plan, as_run(plan).line.launch_interval)


def as_run(plan: Plan) -> Plan:
    """Where its people cannot hold the takt: on the line slowed to the shortest that they can, in three digits."""
    # Plans for different lines can be equal, so the instance is part of the key.
    return plan if not plan.team or plan.holds else _slowed(plan, id(plan.instance.at_standard_pace))


def slowing_texts(plan: Plan, run: Plan) -> list[str]:
    """For orders that are put on the plan `as_run`."""
    takt, slower = (duration(own.line.launch_interval, plan.line) for own in (plan, run))
    told = (
        f"The plan's people cannot hold the takt of {takt}, so the orders run at {slower}, as on the workers' sheets."
    )
    return [] if run is plan else [told]


@lru_cache(maxsize=4)
def _slowed(plan: Plan, _instance_identity: int) -> Plan:
    line, takt = plan.line, max(plan.line.launch_interval, shortest_takt(plan))
    scale = 10 ** (decimals_of(takt) - 1)
    takt = math.ceil(takt * scale * (1 - FIGURE_NOISE)) / scale
    return rescored(plan, at_takt(with_lengths_in_takts(line, line.launch_interval), takt).instance)
