"""Simulates the workers' drift for many station loads at once, real or only tried, in the lanes of a vector."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.jit import inline
from mmal_desktop.solver.problem import Problem

WIDTH = 16


class Loads(NamedTuple):
    """The arrays are padded to a whole number of vectors."""

    times: Floats
    """Models × loads."""
    work: Floats
    """In one cycle."""
    spans: Floats
    goal: Floats
    """The result: each load's share of the goal."""


def new_loads(problem: Problem, count: int) -> Loads:
    padded = -(-count // WIDTH) * WIDTH
    return Loads(np.zeros((len(problem.counts), padded)), *(np.zeros(padded) for _ in range(3)))


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Written as LLVM vectors, because only then do positions stay in registers from one unit to the next."""
    kinds = signature.args[0], *signature.args[1]
    values = arguments[0], *cgutils.unpack_tuple(builder, arguments[1])
    sequence, times, work, spans, goal = (
        context.make_array(kind)(context, builder, value) for kind, value in zip(kinds, values, strict=True)
    )
    first, takt, capacity, repeating = arguments[2:]
    vector = ir.VectorType(ir.DoubleType(), WIDTH)
    zero = ir.Constant(vector, None)

    def at(array: Any, offset: Any) -> Any:
        return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())

    def spread(value: Any) -> Any:
        single = builder.insert_element(zero, value, ir.IntType(32)(0))
        return builder.shuffle_vector(single, zero, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))

    def pick(test: str, one: Any, other: Any) -> Any:
        return builder.select(builder.fcmp_ordered(test, one, other), one, other)

    room = builder.fsub(builder.load(at(spans, first), align=8), spread(takt))
    drift, overflow = cgutils.alloca_once_value(builder, zero), cgutils.alloca_once_value(builder, zero)

    def run_cycle() -> None:
        builder.store(zero, overflow)
        with cgutils.for_range(builder, sequence.nitems) as unit:
            model = builder.zext(builder.load(builder.gep(sequence.data, [unit.index])), first.type)
            row = builder.mul(model, builder.extract_value(times.shape, 1))
            excess = builder.fsub(builder.load(at(times, builder.add(row, first)), align=8), spread(takt))
            end = builder.fadd(builder.load(drift), excess)
            reached = pick("<", end, room)
            builder.store(builder.fadd(builder.load(overflow), builder.fsub(end, reached)), overflow)
            builder.store(pick(">", reached, zero), drift)

    with builder.if_then(repeating):
        # A station that cannot keep up ends at its far end, and any other settles in one cycle.
        behind = builder.fcmp_ordered(">", builder.load(at(work, first), align=8), spread(capacity))
        builder.store(builder.select(behind, pick(">", room, zero), zero), drift)
        run_cycle()
    run_cycle()
    end_of_cycle = builder.select(repeating, zero, builder.load(drift))
    builder.store(builder.fadd(builder.load(overflow), end_of_cycle), at(goal, first), align=8)


def _signature(_: Any, sequence: Any, loads: Any, first: Any, takt: Any, capacity: Any, repeating: Any) -> Any:
    kinds = numba.types
    return kinds.void(sequence, loads, kinds.int64, kinds.float64, kinds.float64, kinds.boolean), _generate


_simulate_vector: Callable[[Ints, Loads, int, float, float, bool], None] = intrinsic(_signature)


@inline
def simulate(problem: Problem, sequence: Ints, loads: Loads, count: int) -> None:
    """Fill in the goal of the first `count` loads: utility work (equations 2 and 3), or overflow when cycles repeat."""
    capacity = problem.takt * len(sequence) + problem.noise
    for first in range(0, count, WIDTH):
        _simulate_vector(sequence, loads, first, problem.takt, capacity, problem.repeating)


@inline
def simulation_effort(problem: Problem, count: int) -> int:
    """About how many nanoseconds that takes."""
    return (count + WIDTH - 1) // WIDTH * (4 + problem.units * (2 + 2 * problem.repeating))
