"""Between a sound line and the kernels' arrays."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import moocore
import networkx as nx
import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import DEVIATION, USAGE, UTILITY, Front
from mmal_desktop.solver.problem import USAGE_NOISE, Problem


class Packing:
    """A line as a `Problem`, and the way back from the kernels' plans to the line's."""

    def __init__(self, line: Line, *, repeating: bool = False) -> None:
        self.line = line
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(len(line.tasks)))
        graph.add_edges_from(line.arcs)
        self.packed_task = np.argsort(list(nx.lexicographical_topological_sort(graph)))
        """For each of the line's tasks, its number in the kernels."""
        self.models = np.flatnonzero(line.cycle.counts)
        """For each of the kernels' models, its index in the line."""

        size = int(self.packed_task.max()) + 1
        number = self.packed_task.tolist()
        arcs = {(number[before], number[after]) for before, after in line.arcs}
        times = np.zeros((size, len(self.models)))
        np.add.at(times, self.packed_task, line.times[:, self.models])
        counts = np.array(line.cycle.counts, dtype=np.int64)[self.models]
        mean_load = math.fsum(line.task_work) / len(line.stations)
        self.problem = Problem(
            times,
            times @ counts,
            counts,
            line.cycle.units,
            *adjacency(size, ((after, before) for before, after in arcs)),
            *adjacency(size, arcs),
            float(line.launch_interval),
            line.station_spans.astype(float),
            mean_load,
            1e-11 * (mean_load or 1.0),
            repeating,
        )

    @property
    def noise(self) -> Floats:
        """For each objective, the gap below which two values are equal."""
        return np.array([self.problem.noise, self.problem.noise, USAGE_NOISE])

    def front(self, values: Floats, assignments: Ints, sequences: Ints, **run: Any) -> Front:
        """The distinct nondominated plans among these; of equal ones, the first."""
        values = without_noise(values, self.noise)
        rows = np.flatnonzero(moocore.is_nondominated(values))
        rows = rows[np.lexsort(values[rows][:, [USAGE, DEVIATION, UTILITY]].T)]
        stations = assignments[rows][:, self.packed_task].astype(np.int16)
        return Front(self.line, values[rows], stations, self.models.astype(np.int16)[sequences[rows]], **run)


def without_noise(values: Floats, noise: Sequence[float] | Floats) -> Floats:
    """A copy in which values of a column that differ by rounding noise alone are the same, and noise around 0 is 0."""
    clean = np.empty_like(values)
    for column, gap in enumerate(noise):
        order = np.argsort(values[:, column])
        rising = np.concatenate([[0.0], values[order, column]])
        leads = np.concatenate([[True], np.diff(rising) > gap])
        clean[order, column] = rising[leads][np.cumsum(leads) - 1][1:]
    return clean


def adjacency(size: int, pairs: Iterable[tuple[int, int]]) -> tuple[Ints, Ints]:
    """The pairs' second members grouped by their first: where each group starts, and the members."""
    table = np.array(sorted(pairs), dtype=np.uint32).reshape(-1, 2)
    return np.searchsorted(table[:, 0], np.arange(size + 1)).astype(np.uint32), table[:, 1].copy()
