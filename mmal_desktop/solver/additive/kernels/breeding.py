"""The paper's operators, one child at a time, for level 1 of the default search."""

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import kernel
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.kernels import operators
from mmal_desktop.solver.kernels.operators import OperatorSpace
from mmal_desktop.solver.kernels.problem import Problem


@kernel
def draw_plan(problem: Problem, assignment: Ints, sequence: Ints, space: OperatorSpace, rng: Stream) -> None:
    operators.random_assignment(problem, assignment, space, rng)
    operators.random_sequence(problem.counts, sequence, rng)


@kernel
def breed_balance(problem: Problem, first: Ints, second: Ints, child: Ints, space: OperatorSpace, rng: Stream) -> None:
    operators.cross_assignments(first, second, below(rng, len(problem.spans)), child)
    operators.reassign(problem, child, space)


@kernel
def breed_sequence(problem: Problem, first: Ints, second: Ints, child: Ints, space: OperatorSpace, rng: Stream) -> None:
    operators.cross_sequences(problem.counts, first, second, operators.two_cuts(rng, problem.units), child, space, rng)
    if below(rng, 2):
        operators.reverse(child, operators.two_cuts(rng, problem.units))
