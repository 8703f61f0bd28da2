"""Turns the three objectives into one sum, in a direction that is drawn afresh for each run of local search."""

from dataclasses import dataclass
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.kernels.problem import Problem

TIE_BREAK = 1e-4
"""A weight that decides between plans that are equal in all else."""


@dataclass(frozen=True)
class Weighting:
    goal_first_rate: float = 0.25
    """Of runs, those that weight the goal far above the rest, since it is what costs money."""
    goal_first: tuple[Range, ...] = Range(1e-3, 0.1), Range(1, 1), Range(1e-4, 0.03)
    deviation_first_rate: float = 0.08
    deviation_first: tuple[Range, ...] = Range(1, 1), Range(1e-4, 0.1), Range(1e-4, 0.1)
    concentration: float = 0.8
    """All other runs draw their weights from this Dirichlet distribution. Below 1, it leans to the front's edges."""
    least_range: float = 0.05
    """Weights are scaled by each objective's range on the front, which may be 0. It counts as at least this share of
    the objective's best value, plus one of the next two: a share of the mean load, or an amount of part usage."""
    least_time_range: float = 1e-5
    least_usage_range: float = 0.01

    def draw_direction(self, draw: float, random: Random) -> Floats:
        """A weighting of the scaled objectives, for a number from 0 to 1."""
        if draw < self.goal_first_rate:
            return np.array([span.draw(random) for span in self.goal_first])
        if draw < self.goal_first_rate + self.deviation_first_rate:
            return np.array([span.draw(random) for span in self.deviation_first])
        return np.array([random.gammavariate(self.concentration, 1) + TIE_BREAK for _ in self.goal_first])

    def weigh(self, direction: Floats, values: Floats, problem: Problem) -> tuple[Floats, int]:
        """The weights for a direction on a front with these objectives × plans, and its best plan for them."""
        least, time = values.min(axis=1), self.least_time_range * problem.mean_load
        floor = np.array([time / len(problem.spans), time, self.least_usage_range]) + problem.noise
        weights = direction / np.maximum(values.max(axis=1) - least, floor + self.least_range * least)
        return weights, int((weights @ values).argmin())
