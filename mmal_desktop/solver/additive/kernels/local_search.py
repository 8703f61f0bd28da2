"""One job of local search: windows, shifts and swaps, and launch orders, in turns, while the heat falls."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import address_of, call_at, kernel
from mmal_desktop.kernels.random_numbers import below, uniform
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.solver.additive.kernels import annealing, grafting, launches, window_search
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT, MOVE, PARTING, record, rescore
from mmal_desktop.solver.additive.kernels.window import draw_window
from mmal_desktop.solver.additive.tuning import WindowTuning
from mmal_desktop.solver.kernels.archive import MOVES
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.rebalancing import GRAFTING_HEAT, move_price, parting_price

WINDOWS, SHIFTS, LAUNCHES = range(3)
_SHORTEST_TURN, _RESCORES_A_TURN = 30_000, 4
"""The effort of one turn of annealing, which must be long beside the rescoring that follows it."""
_UNWEIGHTED_HEAT = 0.15
"""Below this heat all stations weigh the same, so that a run ends on the true cost."""


class SearchSpace(NamedTuple):
    window: window_search.WindowSpace
    annealing: annealing.AnnealingSpace
    launches: launches.SequenceSpace
    graft: grafting.GraftSpace
    spent: Floats
    """Each kind of step's effort, over its share. The one that is furthest behind goes next."""


def search_space(problem: Problem, rules: Rules) -> SearchSpace:
    spaces = window_search.window_space(problem, rules), annealing.annealing_space(problem, rules)
    return SearchSpace(*spaces, launches.sequence_space(problem), grafting.graft_space(problem), np.zeros(3))


def shifts_address(context: Context, space: SearchSpace) -> int:
    """Shifts and swaps are compiled on their own, so that two processes have equal shares of the first compile."""
    return address_of(annealing.anneal_balance, context, 0.0, 0, space.annealing)


@kernel
def local_search(context: Context, tuning: WindowTuning, guides: Ints, space: SearchSpace, shifts: int) -> None:
    """Change the solution until the schedule's effort is spent. Every plan that it passes is offered to the archives.

    `guides` are the balances that windows may borrow cuts from, and `shifts` is from `shifts_address`.
    """
    problem, rules, solution, schedule, archives, rng, stop = context
    tally, spent, (first_heat, last_heat) = solution.tally, space.spent, schedule.heat
    began = tally[EFFORT]
    rescore(problem, rules, solution)
    record(problem, rules, solution, archives)
    solution.prices[MOVE] = move_price(schedule.hovering, solution.prices[MOVE], solution.values[MOVES], 0)
    window_search.cost_solo_tasks(context, space.window)
    turn, began = max(_SHORTEST_TURN, _RESCORES_A_TURN * (tally[EFFORT] - began)), tally[EFFORT]
    for kind in range(len(spent)):
        spent[kind] = uniform(rng) * turn / schedule.shares[kind] if schedule.shares[kind] else np.inf
    due = 0.0
    while tally[EFFORT] < began + schedule.effort and not stop[0]:
        before, prices, values = tally[EFFORT], solution.prices, solution.values
        prices[PARTING] = parting_price(schedule.weights.goal * values[GOAL], prices[MOVE])
        heat = first_heat + (before - began) / schedule.effort * (last_heat - first_heat)
        temperature, changed = schedule.temperature * heat**2, True
        if spent[WINDOWS] < min(spent[SHIFTS], spent[LAUNCHES]):
            kind, borrows = WINDOWS, uniform(rng) < tuning.borrowing_rate
            settings = draw_window(tuning, schedule.region, temperature, borrows, rng)
            guide = guides[below(rng, len(guides))] if borrows else solution.assignment
            pressure = schedule.pressure * max(0.0, heat - _UNWEIGHTED_HEAT)
            window_search.weigh_stations(context, settings, pressure, tuning.reweighting)
            changed = window_search.search_window(context, settings, guide, space.window)
        elif spent[SHIFTS] < spent[LAUNCHES]:
            kind = SHIFTS
            call_at(shifts, (context, temperature, turn, space.annealing))
        else:
            kind, temperature = LAUNCHES, schedule.launch_temperature * heat**2
            launches.anneal_sequence(context, temperature, turn, space.launches)
        if changed:
            rescore(problem, rules, solution)
            record(problem, rules, solution, archives)
        prices[MOVE] = move_price(schedule.hovering, prices[MOVE], values[MOVES], tally[EFFORT] - before)
        spent[kind] += (tally[EFFORT] - before) / schedule.shares[kind]
        due += schedule.grafts * (tally[EFFORT] - before) * (heat < GRAFTING_HEAT)
        while due > 0:
            before = tally[EFFORT]
            grafting.graft(context, guides[below(rng, len(guides))], space.graft)
            due -= tally[EFFORT] - before + len(solution.assignment)
