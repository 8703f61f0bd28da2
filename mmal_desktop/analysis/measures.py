"""The figures that tell plans apart, in the units in which users read them. JSON and the CSV keep the search's."""

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.terms import TERMS, Term
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import GOALS, PART_USAGE, RELIEF, WORKLOAD_DEVIATION, Goal, Measure
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.steadiness import largest_lead_or_lag, longest_run

_MOVED = Term(
    "Tasks moved",
    "from today's line",
    "How many tasks get another worker than today, or another place in their worker's order.",
)
MOVES = Measure("moves", _MOVED, "Tasks moved", is_count=True)
SHIFT_RELIEF = Measure("relief", TERMS["relief"], "Relief", "min a shift", digits=2, most_decimals=2)
"""Two digits are as sure as anyone's variation, and no one plans for less than a second."""
UNIT_DEVIATION = Measure("workload_deviation", TERMS["workload_deviation"], "Deviation", "{time} per unit", digits=3)
BUNCHING = Measure("option_bunching", TERMS["option_bunching"], "Bunching", "units", digits=2)
LEAD_OR_LAG = Measure("lead_or_lag", TERMS["lead_or_lag"], "Lead, lag", "units", digits=2)
LONGEST_RUN = Measure("longest_run", TERMS["longest_run"], "Longest run", "units", is_count=True)
OF_LAUNCHES = BUNCHING, LEAD_OR_LAG, LONGEST_RUN
MEASURES = {own.key: own for own in (*GOALS.values(), WORKLOAD_DEVIATION, PART_USAGE, *OF_LAUNCHES, MOVES)}
"""All that a front can be charted and filtered by. `as_read` gives the unit in which one is shown."""
_ON_THE_RUNNING_LINE: dict[Measure, Measure] = {RELIEF: SHIFT_RELIEF, WORKLOAD_DEVIATION: UNIT_DEVIATION}


def as_read(measure: Measure, goal: Goal) -> Measure:
    """The paper's goal keeps the paper's units."""
    return _ON_THE_RUNNING_LINE.get(measure, measure) if goal.is_running else measure


def main_measures(goal: Goal, instance: Instance) -> list[Measure]:
    """The goal, the deviation, and how steady the launches are if there is more than one kind of unit.

    Part usage counts each whole unit of a sample as a model of its own, and is then much the same for any order.
    """
    steadiness = [BUNCHING] if instance.is_sampled else [] if instance.is_single_model else [PART_USAGE]
    return [as_read(goal, goal), as_read(WORKLOAD_DEVIATION, goal), *steadiness]


def scale_of(measure: Measure, line: Line, units: int) -> float:
    """What turns the search's value, for a cycle of so many units, into the measure's."""
    return {SHIFT_RELIEF: line.relief_seconds_per_shift(1.0) / 60, UNIT_DEVIATION: 1 / units}.get(measure, 1.0)


def value_of(plan: Plan, measure: Measure, units: int) -> float:
    """One that is per cycle is given for a cycle of so many units."""
    if measure in OF_LAUNCHES:
        return float(of_launches(measure, plan.line, np.array([plan.sequence]))[0])
    return plan.value(measure, units) * scale_of(measure, plan.line, len(plan.sequence))


def of_launches(measure: Measure, line: Line, sequences: Ints) -> Floats:
    """For launch orders as rows, and one of `OF_LAUNCHES`."""
    if measure == BUNCHING:
        return np.asarray(option_gaps(line, sequences).max(axis=1))
    if measure == LEAD_OR_LAG:
        return largest_lead_or_lag(np.bincount(sequences[0]).tolist(), sequences)
    return np.asarray(longest_run(sequences), dtype=float)


def option_gaps(line: Line, sequences: Ints) -> Floats:
    """Plans × the options in use: by how many units each gets ahead of or behind an even rate, at most."""
    has = np.array([[name in unit.options for name in line.offer.used_in_order] for unit in line.sample.variants])
    leads = (np.cumsum(has[row] - has[row].mean(axis=0), axis=0) for row in sequences)
    return np.array([np.abs(lead).max(axis=0) for lead in leads])
