"""What a station costs in the additive search's windows, builders and shifts.

Local search minimises a weighted sum of the objectives. For a fixed launch order, that is a sum over the stations.
`drift.simulate` gives a station's share of the goal, and `least_goal` bounds it: a new goal changes those two.
The scheduled search prices its stations in its own `scoring`, and filling only asks whether a load fits.
"""

from typing import NamedTuple

from mmal_desktop.kernels.jit import inline
from mmal_desktop.solver.kernels.problem import Problem


class Weights(NamedTuple):
    """What one unit of each objective costs."""

    deviation: float
    goal: float
    usage: float
    overload: float = 0.0
    """Of a station with more work than the takt, with which no plan holds."""


@inline
def overload_price(problem: Problem, weights: Weights) -> float:
    """The work above the mean adds up to the work below it, so equation 1 is a sum over the stations above."""
    return 2 * weights.deviation / len(problem.spans)


@inline
def station_cost(problem: Problem, weights: Weights, work: float, goal: float) -> float:
    """For a station with this much work in a cycle, and this share of the goal."""
    uneven = overload_price(problem, weights) * max(0.0, work - problem.mean_load)
    return uneven + weights.goal * goal + (weights.overload if is_overloaded(problem, work) else 0.0)


@inline
def is_overloaded(problem: Problem, work: float) -> bool:
    return work > problem.takt * problem.units + problem.noise


@inline
def least_goal(problem: Problem, work: float) -> float:
    """Work beyond the cycle's time falls to relief workers in any launch order. This bound saves most simulations."""
    return max(0.0, work - problem.takt * problem.units)


@inline
def least_cost(problem: Problem, weights: Weights, work: float) -> float:
    return station_cost(problem, weights, work, least_goal(problem, work))
