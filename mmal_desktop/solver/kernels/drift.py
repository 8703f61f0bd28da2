"""Simulates the workers' drift for many station loads at once, real or only tried, in the lanes of a vector."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.kernels.vectors import DOUBLE, Lanes, arrays_of, entry
from mmal_desktop.solver.kernels.problem import Problem
from mmal_desktop.solver.kernels.relief_estimate import estimate_16, estimate_32

WIDTH = 16


class Loads(NamedTuple):
    """The arrays are padded to a whole number of vectors."""

    times: Floats
    """The rows of `Problem.times` × loads."""
    work: Floats
    """In one cycle."""
    spans: Floats
    goal: Floats
    """The result: each load's share of the goal."""
    scratch: Floats
    """For the estimate of relief: a vector of 32 singles for each row of `times`."""


def new_loads(problem: Problem, count: int) -> Loads:
    padded = -(-count // WIDTH) * WIDTH
    rows = len(problem.times)
    return Loads(np.zeros((rows, padded)), np.zeros(padded), np.zeros(padded), np.zeros(padded), np.zeros(rows * 16))


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    sequence, times, work, spans, goal, _ = arrays_of(context, builder, signature, arguments)
    lanes, first, repeating = Lanes(builder, DOUBLE, WIDTH), arguments[2], arguments[5]
    takt, capacity = map(lanes.spread, arguments[3:5])
    room, drift, overflow = lanes.load(spans, first) - takt, lanes.variable(0), lanes.variable(0)

    def run_cycle() -> None:
        overflow.set(0)
        with cgutils.for_range(builder, sequence.nitems) as unit:
            row = builder.mul(entry(builder, sequence, unit.index), builder.extract_value(times.shape, 1))
            end = drift.get() + (lanes.load(times, builder.add(row, first)) - takt)
            reached = end.at_most(room)
            overflow.set(overflow.get() + (end - reached))
            drift.set(reached.at_least(0))

    with builder.if_then(repeating):
        # A station that cannot keep up ends at its far end, and any other settles in one cycle.
        drift.set(lanes.load(work, first).if_above(capacity, room.at_least(0), 0))
        run_cycle()
    run_cycle()
    with builder.if_then(repeating):
        drift.set(0)
    lanes.store(overflow.get() + drift.get(), goal, first)


def _signature(_: Any, sequence: Any, loads: Any, first: Any, takt: Any, capacity: Any, repeating: Any) -> Any:
    kinds = numba.types
    return kinds.void(sequence, loads, kinds.int64, kinds.float64, kinds.float64, kinds.boolean), _generate


_simulate_vector: Callable[[Ints, Loads, int, float, float, bool], None] = intrinsic(_signature)


@step
def _estimate(sequence: Ints, loads: Loads, count: int, takt: float, settling: int, counts: Ints) -> None:
    for first in range(0, count, 2 * WIDTH):
        if count - first > WIDTH:
            estimate_32(sequence, loads, first, takt, settling, counts)
        else:
            estimate_16(sequence, loads, first, takt, settling, counts)


@step
def simulate(problem: Problem, sequence: Ints, loads: Loads, count: int) -> None:
    """Fill in the goal of the first `count` loads, per cycle: utility work (equations 2 and 3), or relief."""
    if problem.varies:
        _estimate(sequence, loads, count, problem.takt, problem.settling, problem.counts)
        return
    capacity = problem.takt * len(sequence) + problem.noise
    for first in range(0, count, WIDTH):
        _simulate_vector(sequence, loads, first, problem.takt, capacity, problem.repeating)


@inline
def simulation_effort(problem: Problem, count: int) -> int:
    """About how many nanoseconds that takes."""
    vectors = (count + WIDTH - 1) // WIDTH
    if problem.varies:
        launches = problem.units + problem.settling if problem.settling else len(problem.counts)
        return (vectors + (vectors > 0)) * (launches + 2) * 20
    return vectors * (4 + problem.units * (2 + 2 * problem.repeating))
