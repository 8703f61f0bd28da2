"""The start and one generation of the published algorithms.

All individuals are rows of one pool, in blocks of grid²: whole plans (P_BS), assignments (P_B), sequences (P_S),
children, the next plans, and last the temporary store (TNS). A level-1 row holds its partner's half too.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels import operators
from mmal_desktop.solver.kernels.drift import Loads
from mmal_desktop.solver.kernels.objectives import evaluate, new_stations
from mmal_desktop.solver.kernels.operators import OperatorSpace
from mmal_desktop.solver.kernels.problem import Problem
from mmal_desktop.solver.published.kernels.ranking import RankingSpace, covers, rank

PLANS, ASSIGNMENTS, SEQUENCES, CHILDREN, NEXT, STORE = range(6)


class Parameters(NamedTuple):
    grid: int
    side: int
    neighbourhoods: int
    crossover_rate: float
    assignment_mutation_rate: float
    sequence_mutation_rate: float
    plan_mutation_rate: float
    gene_rate: float
    normalise_crowding: bool
    random_level1_parents: bool


class Pool(NamedTuple):
    assignments: Ints
    sequences: Ints
    values: Floats
    fitness: Floats
    cells: Ints
    """The grid positions, shuffled as they are drawn."""
    members: Ints
    """The grid cells of the population or neighbourhood at hand."""
    ranked: Ints
    stations: Loads
    lead: Ints


class Evolution(NamedTuple):
    problem: Problem
    parameters: Parameters
    pool: Pool
    space: OperatorSpace
    ranking: RankingSpace
    rng: Stream
    stop: Ints


def new_pool(problem: Problem, parameters: Parameters) -> Pool:
    size = parameters.grid**2
    rows = STORE * size + min(2 * parameters.neighbourhoods * parameters.side**2, 8 * size)
    return Pool(
        np.zeros((rows, len(problem.work)), dtype=np.uint16),
        np.zeros((rows, problem.units), dtype=np.uint16),
        np.zeros((rows, 3)),
        np.zeros(rows),
        np.arange(size, dtype=np.uint32),
        np.zeros(size, dtype=np.uint32),
        np.zeros(rows, dtype=np.uint32),
        new_stations(problem),
        np.zeros_like(problem.counts),
    )


@step
def _copy_row(pool: Pool, target: int, source: int) -> None:
    copy(pool.assignments[target], pool.assignments[source])
    copy(pool.sequences[target], pool.sequences[source])
    copy(pool.values[target], pool.values[source])
    pool.fitness[target] = pool.fitness[source]


@inline
def _score(problem: Problem, pool: Pool, row: int, population: int, partner: int) -> None:
    """Evaluate a row. On level 1 it first takes the half that it lacks from the partner."""
    if population == ASSIGNMENTS:
        copy(pool.sequences[row], pool.sequences[SEQUENCES * len(pool.cells) + partner])
    elif population == SEQUENCES:
        copy(pool.assignments[row], pool.assignments[ASSIGNMENTS * len(pool.cells) + partner])
    evaluate(problem, pool.assignments[row], pool.sequences[row], pool.stations, pool.lead, pool.values[row])


@kernel
def start(evolution: Evolution) -> tuple[int, int]:
    """Draw and rank the populations. Return the number of whole plans, which a stop cuts short, and of evaluations."""
    problem, parameters, pool, space, ranking, rng, stop = evolution
    size, populations = len(pool.cells), 3 if parameters.neighbourhoods else 1
    for row in range(populations * size):
        operators.random_assignment(problem, pool.assignments[row], space, rng)
        operators.random_sequence(problem.counts, pool.sequences[row], rng)
        if row < size:
            _score(problem, pool, row, PLANS, 0)
        if stop[0]:
            return min(row + 1, size), min(row + 1, size)
    for population in range(populations):
        for cell in range(size):
            if stop[0]:
                return size, max(size, population * size + cell)
            pool.ranked[cell] = population * size + cell
            if population != PLANS:
                _score(problem, pool, population * size + cell, population, below(rng, size))
        rank(pool.values, pool.ranked, size, pool.fitness, problem.noise, parameters.normalise_crowding, ranking)
    return size, populations * size


@inline
def _parent(pool: Pool, population: int, count: int, at_random: bool, rng: Stream) -> int:
    """Binary tournament."""
    one = population * len(pool.cells) + pool.members[below(rng, count)]
    other = population * len(pool.cells) + pool.members[below(rng, count)]
    return int(one if at_random or pool.fitness[one] <= pool.fitness[other] else other)


@step
def _breed(evolution: Evolution, population: int, count: int) -> None:
    """Make and score a child for each of the first `count` members, and list members and children for ranking."""
    problem, parameters, pool, space, _, rng, stop = evolution
    size, at_random = len(pool.cells), parameters.random_level1_parents and population != PLANS
    rates = parameters.plan_mutation_rate, parameters.assignment_mutation_rate, parameters.sequence_mutation_rate
    first, second, cut, cuts, crossed = 0, 0, 0, (0, 0), False
    for index in range(count):
        if stop[0]:
            return
        if index % 2 == 0:
            first = _parent(pool, population, count, at_random, rng)
            second = _parent(pool, population, count, at_random, rng)
            cut, cuts = below(rng, len(problem.spans)), operators.two_cuts(rng, problem.units)
            crossed = uniform(rng) < parameters.crossover_rate
        else:
            first, second = second, first
        child, mutates = CHILDREN * size + index, uniform(rng) < rates[population]
        assignment, sequence = pool.assignments[child], pool.sequences[child]
        if population != SEQUENCES:
            mate = pool.assignments[second if crossed else first]
            operators.cross_assignments(pool.assignments[first], mate, cut, assignment)
            operators.reassign(problem, assignment, space)
            if mutates:
                operators.free_at_random(assignment, parameters.gene_rate, rng)
                operators.reassign(problem, assignment, space)
        if population != ASSIGNMENTS:
            kept = cuts if crossed else (0, problem.units - 1)
            parents = pool.sequences[first], pool.sequences[second]
            operators.cross_sequences(problem.counts, parents[0], parents[1], kept, sequence, space, rng)
            if mutates:
                operators.reverse(sequence, operators.two_cuts(rng, problem.units))
        _score(problem, pool, child, population, pool.members[below(rng, count)])
        pool.ranked[index], pool.ranked[count + index] = population * size + pool.members[index], child


@step
def _store(pool: Pool, row: int, stored: int, noise: float) -> int:
    """Offer a row to the temporary store, and return the store's new size."""
    first = STORE * len(pool.cells)
    for other in range(first, first + stored):
        if covers(pool.values[other], pool.values[row], noise):
            return stored
    for other in range(first + stored - 1, first - 1, -1):
        if covers(pool.values[row], pool.values[other], noise):
            stored -= 1
            _copy_row(pool, other, first + stored)
    if first + stored == len(pool.values):
        return stored
    _copy_row(pool, first + stored, row)
    return stored + 1


@kernel
def generation(evolution: Evolution) -> int:
    """Return the number of evaluations. A stop leaves the whole plans as they were."""
    problem, parameters, pool, _, ranking, rng, stop = evolution
    grid, side, size, ranked = parameters.grid, parameters.side, len(pool.cells), pool.ranked
    noise, normalise, count = problem.noise, parameters.normalise_crowding, side * side
    stored, evaluations = 0, 0

    for drawn in range(parameters.neighbourhoods):
        other = drawn + below(rng, size - drawn)
        pool.cells[drawn], pool.cells[other] = pool.cells[other], pool.cells[drawn]
        top, left = pool.cells[drawn] // grid, pool.cells[drawn] % grid
        for index in range(count):
            pool.members[index] = (top + index // side) % grid * grid + (left + index % side) % grid
        for population in range(ASSIGNMENTS, SEQUENCES + 1):
            _breed(evolution, population, count)
            if stop[0]:
                return evaluations
            evaluations += count
            rank(pool.values, ranked, 2 * count, pool.fitness, noise, normalise, ranking)
            vacancy = count
            for index in range(count):
                survivor = int(ranked[index])
                if pool.fitness[survivor] < 2:
                    stored = _store(pool, survivor, stored, noise)
                if survivor >= CHILDREN * size:
                    while ranked[vacancy] >= CHILDREN * size:
                        vacancy += 1
                    _copy_row(pool, int(ranked[vacancy]), survivor)
                    vacancy += 1

    for cell in range(size):
        pool.members[cell] = cell
    _breed(evolution, PLANS, size)
    if stop[0]:
        return evaluations
    for index in range(stored):
        ranked[2 * size + index] = STORE * size + index
    rank(pool.values, ranked, 2 * size + stored, pool.fitness, noise, normalise, ranking)
    for index in range(size):
        _copy_row(pool, NEXT * size + index, int(ranked[index]))
    for index in range(size):
        _copy_row(pool, PLANS * size + index, NEXT * size + index)
    return evaluations + size
