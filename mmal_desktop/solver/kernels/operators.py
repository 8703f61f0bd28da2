"""The paper's operators on assignments and sequences (section 4)."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, lowest_bit, step
from mmal_desktop.kernels.random_numbers import Stream, below, bits
from mmal_desktop.solver.kernels.problem import Problem

FREE = 0xFFFF
"""The station of a task that is waiting to be reassigned."""
_GENES_A_DRAW, _BITS_A_GENE = 4, 13
"""One random word serves several tasks, so a mutation rate counts in steps of 1/8192."""


class OperatorSpace(NamedTuple):
    heaviest: Ints
    """The tasks by falling work."""
    weight_rank: Ints
    ready_bits: Ints
    """Bit r is set while the task of weight rank r is ready."""
    ready: Ints
    waiting: Ints
    latest: Ints
    load: Floats
    """With spare entries for the free tasks' work, which saves a branch."""
    to_drop: Ints
    to_come: Ints


def operator_space(problem: Problem) -> OperatorSpace:
    models, tasks = len(problem.counts), len(problem.work)
    heaviest = np.argsort(-problem.work, kind="stable")
    by_weight = heaviest.astype(np.uint32), np.argsort(heaviest).astype(np.uint32), np.zeros(tasks // 64 + 1, np.int64)
    by_task, by_model = np.zeros((3, tasks), np.uint32), np.zeros((2, models), np.int64)
    return OperatorSpace._make([*by_weight, *by_task, np.zeros(len(problem.spans) + 8), *by_model])


@step
def random_assignment(problem: Problem, assignment: Ints, space: OperatorSpace, rng: Stream) -> None:
    ready, waiting = space.ready, space.waiting
    count, station, load = 0, 0, 0.0
    for task in range(len(assignment)):
        waiting[task] = problem.predecessor_start[task + 1] - problem.predecessor_start[task]
        if waiting[task] == 0:
            ready[count] = task
            count += 1
    while count:
        drawn = below(rng, count)
        chosen = ready[drawn]
        count -= 1
        ready[drawn] = ready[count]
        assignment[chosen] = station
        load += problem.work[chosen]
        if station < len(problem.spans) - 1 and load > problem.mean_load + problem.noise:
            station, load = station + 1, 0.0
            if below(rng, 2):
                assignment[chosen], load = station, problem.work[chosen]
        for arc in range(problem.successor_start[chosen], problem.successor_start[chosen + 1]):
            successor = problem.successors[arc]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                ready[count] = successor
                count += 1


@inline
def _mark_ready(space: OperatorSpace, task: int, ready: bool) -> None:
    rank = space.weight_rank[task]
    space.ready_bits[rank >> 6] |= ready << (rank & 63)


@step
def reassign(problem: Problem, assignment: Ints, space: OperatorSpace) -> None:
    """Place the free tasks, heaviest ready one first, each on the earliest station where it fits."""
    load, latest, waiting = space.load, space.latest, space.waiting
    fill(load, 0.0)
    free, stations = 0, len(problem.spans)
    for task in range(len(assignment)):
        placed = assignment[task] != FREE
        load[assignment[task] if placed else stations + (task & 7)] += problem.work[task]
        latest[task], waiting[task], space.ready[free] = assignment[task], 0, task
        free += not placed
    # Going backwards, a free task inherits its successors' bounds, which covers the indirect successors.
    for index in range(free - 1, -1, -1):
        freed, bound = space.ready[index], stations - 1
        for arc in range(problem.successor_start[freed], problem.successor_start[freed + 1]):
            bound = min(bound, latest[problem.successors[arc]])
            waiting[problem.successors[arc]] += 1
        latest[freed] = bound
    for index in range(free):
        _mark_ready(space, space.ready[index], waiting[space.ready[index]] == 0)
    for _ in range(free):
        word = 0
        while space.ready_bits[word] == 0:
            word += 1
        chosen = space.heaviest[word * 64 + lowest_bit(space.ready_bits[word])]
        space.ready_bits[word] &= space.ready_bits[word] - 1
        earliest = 0
        for arc in range(problem.predecessor_start[chosen], problem.predecessor_start[chosen + 1]):
            earliest = max(earliest, assignment[problem.predecessors[arc]])
        room, station, least = problem.mean_load + problem.noise - problem.work[chosen], earliest, np.inf
        for candidate in range(earliest, latest[chosen] + 1):
            present = load[np.uint64(candidate)]
            station, least = candidate if present < least else station, min(least, present)
            if present <= room:
                break
        assignment[chosen] = station
        load[station] += problem.work[chosen]
        for arc in range(problem.successor_start[chosen], problem.successor_start[chosen + 1]):
            successor = problem.successors[arc]
            waiting[successor] -= 1
            _mark_ready(space, successor, (waiting[successor] == 0) & (assignment[successor] == FREE))


@inline
def cross_assignments(first: Ints, second: Ints, cut: int, child: Ints) -> None:
    """Structural crossover, up to reassignment: stations to `cut` from one parent, the later ones from the other."""
    for task in range(len(child)):
        early, late = first[task], second[task]
        child[task] = early if early <= cut else late if late > cut else FREE


@inline
def free_at_random(assignment: Ints, gene_rate: float, rng: Stream) -> None:
    """Mutation, up to reassignment."""
    word, limit = 0, int(gene_rate * (1 << _BITS_A_GENE))
    for task in range(len(assignment)):
        word = word >> _BITS_A_GENE if task % _GENES_A_DRAW else bits(rng)
        assignment[task] |= (word % (1 << _BITS_A_GENE) - limit) >> 63 & FREE  # By the sign, which saves a branch.


@step
def random_sequence(counts: Ints, sequence: Ints, rng: Stream) -> None:
    unit = 0
    for model in range(len(counts)):
        for _ in range(counts[model]):
            place = below(rng, unit + 1)
            sequence[unit] = sequence[place]
            sequence[place] = model
            unit += 1


@inline
def two_cuts(rng: Stream, units: int) -> tuple[int, int]:
    """The first and the last place of a random stretch."""
    one, other = below(rng, units), below(rng, units)
    return min(one, other), max(one, other)


@step
def cross_sequences(
    counts: Ints, first: Ints, second: Ints, cuts: tuple[int, int], child: Ints, space: OperatorSpace, rng: Stream
) -> None:
    """Modified order crossover."""
    low, high = cuts
    fill(space.to_drop, 0)
    copy(space.to_come, counts)
    for unit in range(low, high + 1):
        child[unit] = first[unit]
        space.to_drop[first[unit]] += 1
    place = 0
    for unit in range(len(second)):
        model = second[unit]
        if below(rng, space.to_come[model]) < space.to_drop[model]:
            space.to_drop[model] -= 1
        else:
            place = high + 1 if place == low else place
            child[place] = model
            place += 1
        space.to_come[model] -= 1


@inline
def reverse(sequence: Ints, cuts: tuple[int, int]) -> None:
    low, high = cuts
    while low < high:
        sequence[low], sequence[high] = sequence[high], sequence[low]
        low, high = low + 1, high - 1
