"""MNSEA, MSEA and NSGA-II as Kim and Lee (2010) give them."""

import numpy as np

from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.plans.front import Front
from mmal_desktop.problem.goals import UTILITY_WORK
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.settings import Settings, paper_sizes
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.operators import operator_space
from mmal_desktop.solver.published.kernels import evolution
from mmal_desktop.solver.published.kernels.ranking import ranking_space


class PublishedSearch:
    """The three differ only in level 1: MSEA has one neighbourhood, the whole grid, and NSGA-II has none."""

    def __init__(self, instance: Instance, settings: Settings, stop: Stop) -> None:
        assert instance.goal == UTILITY_WORK
        paper = settings.paper
        grid, side, neighbourhoods, _ = paper_sizes(len(instance.tasks))
        grid = paper.grid or grid
        side, neighbourhoods = {
            "mnsea": (min(paper.neighbourhood or side, grid), min(paper.neighbourhoods or neighbourhoods, grid**2)),
            "msea": (grid, 1),
            "nsga2": (0, 0),
        }[settings.algorithm]
        self._encoding = Encoding(instance)
        problem = self._encoding.problem
        parameters = evolution.Parameters(
            grid,
            side,
            neighbourhoods,
            float(paper.crossover_rate),
            float(paper.assignment_mutation_rate),
            float(paper.sequence_mutation_rate),
            float(paper.plan_mutation_rate),
            float(paper.gene_rate),
            paper.normalise_crowding,
            paper.random_level1_parents,
        )
        self._size = grid**2
        self._pool = evolution.new_pool(problem, parameters)
        spaces = operator_space(problem), ranking_space(len(self._pool.values))
        self._state = evolution.Evolution(problem, parameters, self._pool, *spaces, stream(settings.seed), stop.flag)
        self._scored, self._evaluations = evolution.start(self._state)

    def evolve(self) -> None:
        self._evaluations += evolution.generation(self._state)

    def front(self, *, is_last: bool = True) -> Front:
        pool, rows = self._pool, np.arange(self._scored)
        plans = pool.values[rows], pool.assignments[rows], pool.sequences[rows]
        front = self._encoding.front(*plans, evaluations=self._evaluations)
        # These algorithms do not look for few moves, so this only sorts what they found.
        return front.with_curve_of(front)

    def closing_seconds(self, limit: float) -> float:
        return 0.0

    def close(self) -> None:
        """There is nothing to release."""
