"""A worker is who has a load, a trace and a sheet. A station is a place, and has one worker."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.line import Line


@dataclass(frozen=True)
class Worker:
    station: int
    """Its place along the line, from 0."""
    tasks: tuple[int, ...]
    """Indexes of the line's tasks, in working order."""
    label: str
    """Names the worker in titles and sentences."""
    tag: str
    """Names the worker on an axis."""


def workers_of(line: Line, assignment: Sequence[int]) -> tuple[Worker, ...]:
    """Along the line. The working order keeps the precedences, and otherwise the table's order."""
    order: Iterable[int] = range(len(assignment))
    arcs = [(before, after) for before, after in line.arcs if assignment[before] == assignment[after]]
    if any(before > after for before, after in arcs):
        graph: nx.DiGraph[int] = nx.DiGraph(arcs)
        graph.add_nodes_from(order)
        order = nx.lexicographical_topological_sort(graph)
    tasks: list[list[int]] = [[] for _ in line.stations]
    for task in order:
        tasks[assignment[task]].append(task)
    return tuple(Worker(at, tuple(own), line.station_label(at), str(at + 1)) for at, own in enumerate(tasks))


def doers(workers: Sequence[Worker]) -> Ints:
    """For each task, the index of its worker."""
    indexes = np.repeat(np.arange(len(workers)), [len(worker.tasks) for worker in workers])
    return indexes[np.argsort([task for worker in workers for task in worker.tasks])]


def worker_times(line: Line, workers: Sequence[Worker]) -> Floats:
    """Workers × models: the work on one unit."""
    times = np.zeros((len(workers), len(line.models)))
    np.add.at(times, doers(workers), line.times)
    return times
