"""The three objectives, written plainly. The kernels have fast ones that tests hold to these."""

from collections.abc import Sequence

import numpy as np

from mmal_desktop.analysis.trace import NOISE, station_times, trace_launches
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan


def score(line: Line, assignment: Sequence[int], sequence: Sequence[int]) -> Plan:
    """The plan with its objective values. It does not check precedences or rules."""
    return Plan(
        tuple(map(int, assignment)),
        tuple(map(int, sequence)),
        line,
        workload_deviation(line, assignment),
        float(trace_launches(line, assignment, sequence).utility_work.sum()),
        part_usage(line.cycle.counts, sequence),
    )


def workload_deviation(line: Line, assignment: Sequence[int]) -> float:
    """Equation 1."""
    loads = station_times(line, assignment) @ np.array(line.cycle.counts)
    deviation = float(np.abs(loads - loads.mean()).mean())
    return deviation if deviation > NOISE * loads.mean() else 0.0


def part_usage(counts: Sequence[int], sequence: Sequence[int]) -> float:
    """Equation 4."""
    built = np.cumsum(np.eye(len(counts))[list(sequence)], axis=0)
    launched = np.arange(1, len(sequence) + 1)[:, None]
    return float(np.abs(built / launched - np.array(counts) / len(sequence)).sum())
