"""The paper's first and third objectives, written plainly. Tests hold the kernels to them."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.noise import NOISE
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker, copies_of, headcount, worker_times
from mmal_desktop.timing.rounds import time_between


def workload_deviation(instance: Instance, workers: Sequence[Worker], sequence: Sequence[int]) -> float:
    """Equation 1, over all who work the line. The copies of a station share its work evenly.

    The time between tasks is work too.
    """
    loads, copies = worker_times(instance, workers) @ np.array(instance.cycle.counts), copies_of(workers)
    loads += time_between(instance, workers, sequence).sum(axis=1) * len(sequence)
    mean = loads.sum() / (count := headcount(instance, workers))
    deviation = float(np.abs(loads - copies * mean).sum() + (count - copies.sum()) * mean) / count
    return deviation if deviation > NOISE * mean else 0.0


def part_usage(counts: Sequence[int], sequence: Sequence[int]) -> float:
    """Equation 4."""
    built = np.cumsum(np.eye(len(counts))[list(sequence)], axis=0)
    launched = np.arange(1, len(sequence) + 1)[:, None]
    return float(np.abs(built / launched - np.array(counts) / len(sequence)).sum())
