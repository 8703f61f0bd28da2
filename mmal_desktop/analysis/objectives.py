"""The three objectives, written plainly. The kernels have fast ones that tests hold to these."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import NOISE
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.trace import trace_launches
from mmal_desktop.model.workers import Worker, worker_times, workers_of


def score(line: Line, assignment: Sequence[int], sequence: Sequence[int]) -> Plan:
    """The plan with its objective values. It does not check precedences or rules."""
    workers = workers_of(line, assignment)
    utility = float(trace_launches(line, workers, sequence).utility_work.sum())
    values = workload_deviation(line, workers), utility, part_usage(line.cycle.counts, sequence)
    return Plan(tuple(map(int, assignment)), tuple(map(int, sequence)), line, *values)


def repeating_overflow(plan: Plan) -> float:
    """Per cycle."""
    return float(plan.repeating.overflow.sum())


def workload_deviation(line: Line, workers: Sequence[Worker]) -> float:
    """Equation 1."""
    loads = worker_times(line, workers) @ np.array(line.cycle.counts)
    deviation = float(np.abs(loads - loads.mean()).mean())
    return deviation if deviation > NOISE * loads.mean() else 0.0


def part_usage(counts: Sequence[int], sequence: Sequence[int]) -> float:
    """Equation 4."""
    built = np.cumsum(np.eye(len(counts))[list(sequence)], axis=0)
    launched = np.arange(1, len(sequence) + 1)[:, None]
    return float(np.abs(built / launched - np.array(counts) / len(sequence)).sum())
