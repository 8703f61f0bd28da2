"""Simulated annealing on a weighted sum of the objectives, over the balance, the crews and the launch order at once."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, exponential, uniform
from mmal_desktop.solver.kernels.archive import Archives, Keys, admit, is_beaten
from mmal_desktop.solver.kernels.rebalancing import Hovering, move_keys, move_price, parting_price
from mmal_desktop.solver.scheduled.kernels import moves
from mmal_desktop.solver.scheduled.kernels.chains import Chain, Habits, move_tasks
from mmal_desktop.solver.scheduled.kernels.layout import (
    BETWEEN,
    BREAKS,
    DEVIATION,
    GOAL,
    MOVES,
    OVERLOADED,
    PARTED,
    USAGE,
    WAITING,
    Layout,
    heads,
    read,
    staff,
    write,
)
from mmal_desktop.solver.scheduled.kernels.moves import Change
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.kernels.restoring import restore_order
from mmal_desktop.solver.scheduled.kernels.scoring import rescore
from mmal_desktop.solver.scheduled.kernels.shortening import shorten_gaps
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT
from mmal_desktop.solver.scheduled.kernels.trials import keeps, try_launches

_TAILS, _WORKERS = 0.02, 0.015
"""The shares of the two rarer kinds of change in a balance."""
_PEOPLE = 0.15
"""And that of trades between people. Most are refused at once."""
SPARING = 0.995
"""A little less than all, so that most plans on the way have no more."""
_EFFORT_A_TRY = 30
_EFFORT_A_PRICING = 20_000
_BREAK_PRICE, _FADING = 5.0, 0.999
"""While rules are broken, a break costs so many temperatures, and all else counts for less after each move."""


class Cooling(NamedTuple):
    weights: Floats
    """For each of the PARTS but the breaks."""
    first: float
    last: float
    """Temperatures."""
    launch_factor: float
    """They are multiplied by this for a change in the launch order."""
    launch_share: float
    """Of the effort."""
    task_cost: float
    """What a mean task costs where it does not fit."""
    most_moves: int
    hovering: Hovering
    habits: Habits
    effort: int
    walking: Hovering = Hovering(0)
    """For the time between tasks beyond SPARING of today's."""
    grafts: float = 0.0
    grafts_from: float = 0.0
    """The share of the effort for grafts from the guides, once so much is spent."""


@inline
def _keys(problem: CrewProblem, totals: Floats) -> tuple[Keys, Keys]:
    """For the two archives. Of equal plans, the front keeps that with less change, and then with less time lost."""
    deviation, goal, usage, moved, parted = (
        totals[DEVIATION],
        totals[GOAL],
        totals[USAGE],
        totals[MOVES],
        totals[PARTED],
    )
    walks_more = totals[BETWEEN] > problem.further.todays_between
    by_moves = move_keys(deviation, goal, usage, moved, parted, totals[OVERLOADED] > 0, walks_more)
    return (deviation, goal, usage, moved, parted, totals[BETWEEN], totals[WAITING]), by_moves


@step
def _record(
    problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, archives: Archives, rng: Stream
) -> None:
    """A plan that is good enough to keep is first rid of new places in an order, and of walks, that gain nothing."""
    if layout.totals[BREAKS] or layout.totals[MOVES] > problem.max_moves:
        return
    for which in range(2 if problem.counts_moves else 1):
        archive, keys = archives.by_moves if which else archives.front, _keys(problem, layout.totals)[which]
        if problem.counts_moves and not is_beaten(archive, keys[0], keys[1], keys[2]):
            restore_order(problem, layout, change, sequence, rng)
            keys = _keys(problem, layout.totals)[which]
        if problem.further.has_gaps and not is_beaten(archive, keys[0], keys[1], keys[2]):
            shorten_gaps(problem, layout, change, sequence, rng)
            keys = _keys(problem, layout.totals)[which]
        if not is_beaten(archive, keys[0], keys[1], keys[2]):
            write(layout, change.plan)
            admit(archive, keys, change.plan, sequence)
            layout.load.sizes[EFFORT] += len(change.plan)


@inline
def _changed(
    problem: CrewProblem, layout: Layout, change: Change, chain: Chain, cooling: Cooling, slack: float, rng: Stream
) -> bool:
    kind = uniform(rng)
    if kind > 1 - _PEOPLE and len(layout.posts):
        return moves.move_people(problem, layout, change, rng)
    if kind < _TAILS:
        return moves.swap_tails(problem, layout, change, rng)
    if kind < _TAILS + _WORKERS:
        return moves.move_worker(problem, layout, change, problem.workers - heads(problem, layout), rng)
    return move_tasks(problem, layout, change, chain, cooling.habits, cooling.weights, slack, rng)


@kernel
def anneal(
    problem: CrewProblem,
    layout: Layout,
    change: Change,
    chain: Chain,
    plan: Ints,
    sequence: Ints,
    guides: Ints,
    cooling: Cooling,
    archives: Archives,
    rng: Stream,
    stop: Ints,
) -> int:
    """Changes the plan and the prices in place, and offers each step to the archives. Returns how many it tried."""
    sizes, totals, weights, tries, regard = layout.load.sizes, layout.totals, cooling.weights, 0, 1.0
    read(layout, plan)
    staff(problem, layout, rng)
    copy(change.posts, layout.posts)
    rescore(problem, layout, sequence)
    fill(change.is_restored, 0)
    fill(change.is_shortened, 0)
    sizes[EFFORT], on_launches, on_grafts, priced_at, is_new = 0, 0, 0, -_EFFORT_A_PRICING, True
    while True:
        if is_new:
            _record(problem, layout, change, sequence, archives, rng)
        spent = sizes[EFFORT]
        if spent >= cooling.effort or stop[0]:
            break
        if problem.counts_moves and spent >= priced_at + _EFFORT_A_PRICING:
            weights[MOVES] = move_price(cooling.hovering, weights[MOVES], totals[MOVES], spent - priced_at)
            weights[BETWEEN] = move_price(
                cooling.walking,
                weights[BETWEEN],
                totals[BETWEEN] - SPARING * problem.further.todays_between,
                spent - priced_at,
            )
            weights[PARTED], priced_at = parting_price(weights[GOAL] * totals[GOAL], weights[MOVES]), spent
        sizes[EFFORT], tries = spent + _EFFORT_A_TRY, tries + 1
        temperature, price = cooling.first + (cooling.last - cooling.first) * spent / cooling.effort, np.inf
        if totals[BREAKS] or totals[MOVES] > cooling.most_moves:
            regard = max(regard * _FADING, 1e-9)
            temperature = cooling.task_cost / _BREAK_PRICE / regard
            price = _BREAK_PRICE * temperature
        slack = temperature * exponential(rng)
        if price == np.inf and on_launches < cooling.launch_share * (spent + 1):
            is_new = try_launches(problem, layout, change, sequence, weights, slack * cooling.launch_factor, rng)
            on_launches += sizes[EFFORT] - spent
            continue
        moves.begin(change)
        is_graft = on_grafts < cooling.grafts * (spent - cooling.grafts_from)
        if is_graft:
            is_new = moves.graft(problem, layout, change, guides[below(rng, len(guides))], rng)
        else:
            is_new = _changed(problem, layout, change, chain, cooling, slack if price == np.inf else np.inf, rng)
        is_new = is_new and (problem.further.is_none or moves.follow_up(problem, layout, change, rng))
        is_new = is_new and keeps(problem, layout, change, sequence, weights, cooling.most_moves, slack, price)
        if not is_new:
            moves.take_back(problem, layout, change)
        on_grafts += (sizes[EFFORT] - spent) * is_graft
    write(layout, change.plan)
    for row in range(len(plan)):
        for task in range(len(layout.stations)):
            plan[row, task] = change.plan[row * len(layout.stations) + task]
    return tries
