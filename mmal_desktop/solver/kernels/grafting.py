"""Take from another balance each part that is better.

The tasks on which two balances differ link their stations into groups. The cost is a sum over stations, so each group
can be taken from either balance on its own merits, wherever the precedences allow.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.jit import copy, inline, kernel
from mmal_desktop.solver.kernels.lanes import Lanes
from mmal_desktop.solver.kernels.objectives import load_stations, new_stations, utility_work
from mmal_desktop.solver.kernels.walker import MOVES, Aim, Finds, Walker, overload_price, record, rescore
from mmal_desktop.solver.problem import Problem, Rules


class GraftSpace(NamedTuple):
    stations: Lanes
    group: Ints
    gain: Floats
    more_moves: Ints
    trial: Ints


def graft_space(problem: Problem) -> GraftSpace:
    count, trial = len(problem.spans), np.zeros(len(problem.work), dtype=np.uint16)
    return GraftSpace(
        new_stations(problem), np.zeros(count, np.int64), np.zeros(count), np.zeros(count, np.int64), trial
    )


@inline
def _leader(group: Ints, station: int) -> int:
    while group[station] != station:
        group[station] = group[group[station]]
        station = group[station]
    return station


@kernel
def graft(
    problem: Problem, rules: Rules, walker: Walker, aim: Aim, donors: Ints, space: GraftSpace, finds: Finds, stop: Ints
) -> None:
    """Improve the walker's balance, for its launch order, from each donor in turn."""
    own, group, gain, price = walker.assignment, space.group, space.gain, overload_price(problem, aim)
    rescore(problem, rules, walker)
    for row in range(len(donors)):
        if stop[0]:
            return
        donor = donors[row]
        load_stations(problem, donor, space.stations)
        utility_work(problem, walker.sequence, space.stations)
        for station in range(len(group)):
            group[station], gain[station], space.more_moves[station] = station, 0.0, 0
        for task in range(len(own)):
            if own[task] != donor[task]:
                group[_leader(group, own[task])] = _leader(group, donor[task])
        for station in range(len(group)):
            group[station] = _leader(group, station)
            overload = max(walker.stations.load[station], problem.mean_load)
            overload -= max(space.stations.load[station], problem.mean_load)
            utility = walker.stations.utility[station] - space.stations.utility[station]
            gain[group[station]] += price * overload + aim.utility * utility
        for task in range(len(own) * rules.counts_moves):
            space.more_moves[group[own[task]]] += rules.moves[task, donor[task]] - rules.moves[task, own[task]]
        for leader in range(len(group)):
            more = space.more_moves[leader]
            if (
                gain[leader] - aim.move * more <= aim.utility * problem.noise
                or walker.values[MOVES] + more > aim.most_moves
            ):
                continue
            keeps_order = True
            for task in range(len(own)):
                space.trial[task] = donor[task] if group[own[task]] == leader else own[task]
                for arc in range(problem.predecessor_start[task], problem.predecessor_start[task + 1]):
                    keeps_order &= space.trial[problem.predecessors[arc]] <= space.trial[task]
            if keeps_order:
                copy(own, space.trial)
                rescore(problem, rules, walker)
                record(problem, rules, walker, finds)
