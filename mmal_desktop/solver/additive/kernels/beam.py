"""The window search's paths: a beam through the candidate cuts, one cut at a time.

An edge joins a cut to a later one that contains it. The tasks between them are one station's load, which is simulated
for the edge's cost. Each candidate keeps only its cheapest path, as in any shortest path search.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, lowest_bit, step
from mmal_desktop.kernels.random_numbers import exponential
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.cuts import LOW_BITS, Cuts
from mmal_desktop.solver.additive.kernels.solution import EFFORT, EVALUATIONS, MOVE, PARTING, Solution
from mmal_desktop.solver.additive.kernels.stock import Stock, new_stock, stays_within
from mmal_desktop.solver.additive.kernels.window import Window, WindowSettings, station_at
from mmal_desktop.solver.additive.tuning import MOST_CUTS, MOST_STATIONS, SIDE, WIDEST_BEAM
from mmal_desktop.solver.kernels.archive import MOVES
from mmal_desktop.solver.kernels.cost import least_cost, station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem, Rules

_UNREACHED = 1e300
_BREAKS_A_RULE = 1 << 30
"""As a number of moves, past any limit."""


class Beam(NamedTuple):
    flips: Ints
    """Cuts × paths: the candidate at which each path ends."""
    parent: Ints
    """Cuts × paths: the path, one cut earlier, that it extends."""
    cost: Floats
    """This and the next three are for the paths to the latest cut."""
    moves: Ints
    work: Floats
    times: Floats
    """Paths × models."""
    cut_cost: Floats
    """This and the next two are for the cheapest path to each candidate for the next cut."""
    cut_moves: Ints
    cut_parent: Ints
    edges: Ints
    loads: Loads
    best: Ints
    estimates: Floats
    stock: Stock


def new_beam(problem: Problem, rules: Rules) -> Beam:
    width, models = WIDEST_BEAM, len(problem.times)
    paths = np.zeros(width), np.zeros(width, np.int64), np.zeros(width), np.zeros((width, models))
    cuts = np.zeros(MOST_CUTS), *np.zeros((2, MOST_CUTS), np.int64), np.zeros(MOST_CUTS + 1, np.uint32)
    scratch = new_loads(problem, MOST_CUTS), np.zeros(width + 1, np.uint32), np.zeros(width + 1)
    return Beam._make([*np.zeros((2, MOST_STATIONS + 1, width), np.int64), *paths, *cuts, *scratch, new_stock(rules)])


@inline
def start_beam(solution: Solution, beam: Beam) -> None:
    """One path, of no cost, at the window's first cut."""
    beam.flips[0, 0], beam.moves[0], beam.work[0], beam.cost[0] = 0, solution.values[MOVES], 0.0, 0.0
    fill(beam.times[0], 0.0)


@inline
def _holds(window: Window, cut: int, flips: int, task: int) -> bool:
    bit = int(window.bit[cut, task])
    return bool((window.place[task] < cut) != ((bit >= 0) & (flips >> (bit & 63) & 1 == 1)))


@inline
def _is_between(window: Window, cut: int, before: int, after: int, task: int) -> bool:
    return _holds(window, cut, after, task) and not _holds(window, cut - 1, before, task)


@step
def _parted_by(rules: Rules, window: Window, cut: int, before: int, after: int, task: int) -> int:
    """For a task that comes to the station between two candidates: the pairs that it leaves, less those that it joins.

    A path cannot tell that two of a pair go to different stations, and counts that twice.
    """
    parted = 0
    for start, others in (rules.leader_start, rules.leaders), (rules.follower_start, rules.followers):
        for pair in range(start[task], start[task + 1]):
            other = others[pair]
            was_with, is_with = (
                window.place[other] == window.place[task],
                _is_between(window, cut, before, after, other),
            )
            parted += int(was_with and not is_with) - int(is_with and window.place[other] == cut - 1)
    return parted


@inline
def _moves_into(
    rules: Rules, window: Window, settings: WindowSettings, cut: int, before: int, after: int
) -> tuple[int, int]:
    """The change in moves and in parted pairs, from the tasks that come to the station between two candidates."""
    station, moves, parted = station_at(settings, cut - 1), 0, 0
    for side in range(2):
        arriving = after & ~LOW_BITS if side else before & LOW_BITS
        while arriving:
            task = window.movable[cut - 1 + side, lowest_bit(arriving)]
            arriving &= arriving - 1
            if _is_between(window, cut, before, after, task):
                breaks = not rules.allowed[task, station]
                for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
                    breaks |= _is_between(window, cut, before, after, rules.apart[pair])
                moves += rules.moves[task, station] + breaks * _BREAKS_A_RULE
                moves -= rules.moves[task, station_at(settings, window.place[task])]
                parted += _parted_by(rules, window, cut, before, after, task) if rules.counts_moves else 0
    return moves, parted


@inline
def _done_by(window: Window, cut: int, flips: int, present: int) -> int:
    """The tasks that a candidate for the last cut holds, in this cut's bits. `present` is that for the present one."""
    done = present
    while flips:
        task = window.movable[cut - 1, lowest_bit(flips)]
        flips &= flips - 1
        if window.bit[cut, task] >= 0:
            done ^= 1 << window.bit[cut, task]
        elif window.place[task] >= cut:
            done |= 1 << 2 * SIDE  # No candidate for this cut holds that task, or has this bit.
    return done


@step
def extend_paths(
    context: Context, settings: WindowSettings, window: Window, cuts: Cuts, beam: Beam, cut: int, paths: int, count: int
) -> None:
    """Find the cheapest way from the beam's paths to each of the `count` candidates."""
    problem, rules, solution, schedule = context[:4]
    loads, edges, cheapest, weights = beam.loads, beam.edges, beam.cut_cost, schedule.weights
    station, present = station_at(settings, cut - 1), 0
    weight = solution.station_weights[station]
    fill(cheapest[:count], _UNREACHED)
    fill(loads.spans[:count], problem.spans[station])
    for bit in range(SIDE):
        task = window.movable[cut, bit]
        present |= (task >= 0 and window.place[task] < cut - 1) << bit
    for path in range(paths):
        before, cost = beam.flips[cut - 1, path], beam.cost[path]
        work = solution.stations.work[station] - beam.work[path]
        done = _done_by(window, cut, before, present)
        # Only edges whose bound beats the candidate's best path are simulated. The first loop compiles to vectors.
        for new in range(count):
            least = cost + weight * least_cost(problem, weights, work + cuts.work[new])
            edges[new] = (done & ~(cuts.flips[new] ^ LOW_BITS) == 0) & (least < cheapest[new])
        tried = 0
        for new in range(count):
            is_edge, edges[np.uint64(tried)] = edges[new], new
            tried += is_edge
        for model in range(len(problem.times)):
            time = solution.stations.times[model, station] - beam.times[path, model]
            for edge in range(tried):
                loads.times[model, edge] = time + cuts.times[model, edges[edge]]
        for edge in range(tried):
            loads.work[edge] = work + cuts.work[edges[edge]]
        simulate(problem, solution.sequence, loads, tried)
        for edge in range(tried):
            end, moves = edges[edge], beam.moves[path]
            total = cost + weight * station_cost(problem, weights, loads.work[edge], loads.goal[edge])
            if rules.binding and total < cheapest[end]:
                more, parted = _BREAKS_A_RULE, 0
                if stays_within(rules.scarcity, settings, window, beam.stock, cut, path, cuts.flips[end]):
                    more, parted = _moves_into(rules, window, settings, cut, before, cuts.flips[end])
                total += solution.prices[MOVE] * more + solution.prices[PARTING] * parted
                total = _UNREACHED if more > 0 and moves + more > schedule.most_moves else total
                beam.cut_moves[end] = moves + more if total < cheapest[end] else beam.cut_moves[end]
                solution.tally[EFFORT] += 25
            beam.cut_parent[end] = path if total < cheapest[end] else beam.cut_parent[end]
            cheapest[end] = min(total, cheapest[end])
        solution.tally[EVALUATIONS] += tried
        solution.tally[EFFORT] += 40 + count + tried * (3 + len(problem.times)) // 2
        solution.tally[EFFORT] += simulation_effort(problem, tried)


@step
def prune_paths(
    context: Context, settings: WindowSettings, cuts: Cuts, beam: Beam, cut: int, count: int, solo_ahead: float
) -> int:
    """Make the paths to the present cut and to the most promising candidates the new beam, and return its size.

    A path is judged by its cost and an estimate for the next stations: the cost of their work spread evenly, or of
    their tasks each on its own, `solo_ahead`, if that is more. Cost is convex in the times, so both are optimistic.
    """
    problem, solution, weights = context.problem, context.solution, context.schedule.weights
    loads, models, best, estimates = beam.loads, len(problem.times), beam.best, beam.estimates
    ahead = min(settings.lookahead, settings.stations - cut)
    first = min(station_at(settings, cut), station_at(settings, cut + ahead - 1))
    for model in range(models + 1):
        present = solution.stations.times[model] if model < models else solution.stations.work
        change = cuts.times[model] if model < models else cuts.work
        mean, total = loads.times[model] if model < models else loads.work, 0.0
        for station in range(first, first + ahead):
            total += present[station]
        for new in range(count):
            mean[new] = (total - change[new]) * (1 / ahead)
    fill(loads.spans[:count], problem.spans[station_at(settings, cut)])
    simulate(problem, solution.sequence, loads, count)
    paths, weight, best[0], estimates[0] = 1, 0.0, 0, -np.inf
    for station in range(first, first + ahead):
        weight += solution.station_weights[station]
    for new in range(count):
        if beam.cut_cost[new] < _UNREACHED / 2:
            # The cheapest path under this noise is a sample at the window's temperature.
            beam.cut_cost[new] -= settings.temperature * exponential(context.rng)
            even = weight * station_cost(problem, weights, loads.work[new], loads.goal[new])
            estimate = beam.cut_cost[new] + max(even, solo_ahead - cuts.times[models, new])
            if new > 0 and (paths < settings.beam_width or estimate < estimates[paths - 1]):
                paths = min(paths + 1, settings.beam_width)
                slot = paths - 1
                while estimates[slot - 1] > estimate:
                    best[slot], estimates[slot] = best[slot - 1], estimates[slot - 1]
                    slot -= 1
                best[slot], estimates[slot] = new, estimate
    # The present cut goes last: the others set low costs first, and fewer edges need simulating.
    for path in range(paths):
        kept = best[(path + 1) % paths]
        beam.flips[cut, path], beam.parent[cut, path] = cuts.flips[kept], beam.cut_parent[kept]
        beam.cost[path], beam.moves[path], beam.work[path] = beam.cut_cost[kept], beam.cut_moves[kept], cuts.work[kept]
        for model in range(models):
            beam.times[path, model] = cuts.times[model, kept]
    solution.tally[EFFORT] += count * (8 + models // 2) + simulation_effort(problem, count) + 20 * paths
    return paths


@inline
def follow_path(settings: WindowSettings, window: Window, beam: Beam, assignment: Ints) -> bool:
    """Move the tasks as the cheapest path to the last cut says, and return whether any moved.

    A task's place is the number of cuts that do not hold it, so each flip moves it by one station.
    """
    path, changed = beam.cut_parent[0], False
    for cut in range(settings.stations - 1, 0, -1):
        flips = beam.flips[cut, path] if beam.cut_cost[0] < _UNREACHED / 2 else 0
        changed |= flips != 0
        while flips:
            bit = lowest_bit(flips)
            flips &= flips - 1
            assignment[window.movable[cut, bit]] += settings.direction * (1 if bit < SIDE else -1)
        path = beam.parent[cut, path]
    return changed
