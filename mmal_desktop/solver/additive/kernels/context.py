"""What one job of local search is told to do, and what it works on."""

from typing import NamedTuple

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.additive.kernels.solution import Solution
from mmal_desktop.solver.additive.tuning import Shares
from mmal_desktop.solver.kernels.archive import Archives
from mmal_desktop.solver.kernels.cost import Weights
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.rebalancing import Hovering


class Schedule(NamedTuple):
    """The temperatures and the pressure are those at full heat. Over a run, the heat falls from 1 to 0."""

    weights: Weights
    most_moves: int
    """May be a few more than a recorded plan can have."""
    region: tuple[int, int]
    """The first and the last station whose tasks may move."""
    shares: Shares
    temperature: float
    launch_temperature: float
    pressure: float
    """The most weight that a station gains by staying costly."""
    effort: int
    heat: tuple[float, float] = 1.0, 0.0
    """At this job's start and end."""
    hovering: Hovering = Hovering(0)
    grafts: float = 0.0
    """The share of the effort for grafts from the guides, once the run has cooled."""


class Context(NamedTuple):
    problem: Problem
    rules: Rules
    solution: Solution
    schedule: Schedule
    archives: Archives
    rng: Stream
    stop: Ints
