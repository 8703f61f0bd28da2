"""Re-solve a window of stations as a shortest path through many candidate cuts.

For a fixed launch order the cost is a sum over stations, and a station's load is the difference of the cuts on its two
sides. Cut c lies before the window's station c, so cut 0 and the last cut are fixed. A beam keeps the paths whose cost,
with an estimate for the next stations, is lowest. A station's cost is convex in its times, which makes an even spread
of the work that is left a lower bound.
"""

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels import cuts
from mmal_desktop.solver.kernels.chance import Stream, uniform
from mmal_desktop.solver.kernels.cuts import SIDE
from mmal_desktop.solver.kernels.jit import inline, lowest_bit, step
from mmal_desktop.solver.kernels.objectives import fill
from mmal_desktop.solver.kernels.paths import UNREACHED, CorridorSpace, Sweep, choose_paths, extend, time_cuts
from mmal_desktop.solver.kernels.ranking import sort_by
from mmal_desktop.solver.kernels.walker import EFFORT, MOVES, Aim, Walker, overload_price
from mmal_desktop.solver.problem import Problem, Rules


@step
def _open_window(
    problem: Problem, rules: Rules, assignment: Ints, guide: Ints, sweep: Sweep, space: CorridorSpace, rng: Stream
) -> int:
    """Fill in the window, and return the number of its tasks."""
    window, keys, forward, tasks = space.window, space.keys, sweep.direction > 0, 0
    start = problem.predecessor_start if forward else problem.successor_start
    earlier = problem.predecessors if forward else problem.successors
    for index in range(len(assignment)):
        task = index if forward else len(assignment) - 1 - index
        place = window.place[task] = (assignment[task] - sweep.start) * sweep.direction
        keys[task] = -UNREACHED
        if 0 <= place < sweep.stations:
            bounds = (
                (rules.earliest[task] - sweep.start) * sweep.direction,
                (rules.latest[task] - sweep.start) * sweep.direction,
            )
            window.soonest[task], window.furthest[task] = min(bounds), max(bounds)
            key = guide[task] * sweep.direction + sweep.blur * (uniform(rng) + uniform(rng))
            for arc in range(start[task], start[task + 1]):
                key = max(key, keys[earlier[arc]])
            keys[task], window.order[tasks] = key, task
            tasks += 1
    sort_by(keys, window.order, tasks, space.spare)
    return tasks


@inline
def _weigh_stations(problem: Problem, walker: Walker, aim: Aim, sweep: Sweep) -> tuple[float, float, float]:
    """Return the window's work, its cost with the temperature's share, and how far its loads are off in all.

    Overload costs the same wherever it is, so nothing would lead it to stations with room. A station that stays costly
    therefore gains weight, which drives its overload on along the line.
    """
    stations, price, work, cost, uneven = walker.stations, overload_price(problem, aim), 0.0, 0.0, 0.0
    window = range(sweep.start, sweep.start + sweep.stations * sweep.direction, sweep.direction)
    for station in window:
        excess = stations.load[station] - problem.mean_load
        work, uneven = work + stations.load[station], uneven + abs(excess)
        cost += price * max(0.0, excess) + aim.utility * stations.utility[station] + sweep.temperature
    for station in window:
        own = price * max(0.0, stations.load[station] - problem.mean_load) + aim.utility * stations.utility[station]
        target = 1 + sweep.pressure * own / (own + cost / sweep.stations + 1e-300)
        walker.weights[station] += (0.1 if sweep.pressure else 1.0) * (target - walker.weights[station])
    return work, cost, uneven


@step
def resolve_window(
    problem: Problem,
    rules: Rules,
    walker: Walker,
    aim: Aim,
    sweep: Sweep,
    guide: Ints,
    alone: Floats,
    space: CorridorSpace,
    rng: Stream,
    stop: Ints,
) -> bool:
    """Move the walker's assignment to the best path, and say whether it changed. The caller rescores it."""
    window, stations, price, mean = space.window, walker.stations, overload_price(problem, aim), problem.mean_load
    work, cost, uneven = _weigh_stations(problem, walker, aim, sweep)
    walker.tally[EFFORT] += 200
    if cost <= 0:
        return False
    tasks = _open_window(problem, rules, walker.assignment, guide, sweep, space, rng)
    walker.tally[EFFORT] += 2 * len(problem.work) + 30 * tasks
    tolerance = sweep.tolerance * max(uneven, cost / (price + aim.utility)) / sweep.stations
    tolerance, heaviest = min(tolerance, 0.5 * mean) + problem.noise, sweep.reach * mean + problem.noise
    # The narrower the tolerance, the more sets it takes on each side for enough pairs of them to match.
    sets = np.sqrt(sweep.cuts * heaviest / tolerance)

    space.beam_flips[0, 0], space.beam_moves[0] = 0, walker.values[MOVES]
    space.beam_work[0], space.beam_cost[0] = 0.0, 0.0
    fill(space.beam_times[0], 0.0)
    paths, shortfall, cut = 1, 0.0, 1
    while cut < sweep.stations and not stop[0]:
        shortfall += work / sweep.stations - stations.load[sweep.start + (cut - 1) * sweep.direction]
        low, high = sweep.evening * shortfall - tolerance, sweep.evening * shortfall + tolerance
        sides = cuts.list_movable(window, tasks, cut, space.cuts)
        sets = min(max(sets, 8.0), cuts.MOST_SETS, 8.0 * sweep.cuts)
        limits = cuts.Limits(int(sets), sweep.chosen, sweep.lightest * tolerance, heaviest)
        leaving = cuts.list_sets(problem, window, cut, 0, sides[0], limits, space.cuts)
        most = int(min(sets * sets / leaving, cuts.MOST_SETS, 8.0 * sweep.cuts))
        limits = cuts.Limits(most, sweep.chosen, sweep.lightest * tolerance, heaviest)
        taken = cuts.list_sets(problem, window, cut, 1, sides[1], limits, space.cuts)
        count, pairs, effort = cuts.pair_sets(leaving, taken, heaviest, low, high, sweep.cuts, space.cuts, rng)
        sets *= np.sqrt(np.sqrt(2.2 * sweep.cuts / (max(pairs, count) + 0.2 * sweep.cuts)))
        count = cuts.add_prefixes(problem, window, cut, sides, low - 0.3 * mean, high + 0.3 * mean, count, space.cuts)
        walker.tally[EFFORT] += (
            500 + 3 * tasks + 12 * (leaving + taken) + effort + time_cuts(problem, alone, cut, count, space)
        )
        extend(problem, rules, walker, aim, sweep, cut, paths, count, space)
        ahead_alone = 0.0
        for index in range(tasks):
            task = window.order[index]
            ahead_alone += alone[task] if cut <= window.place[task] < cut + sweep.horizon else 0.0
        paths = choose_paths(problem, walker, aim, sweep, cut, count, ahead_alone, space, rng)
        cut += 1

    changed = False
    if cut == sweep.stations:
        space.cuts.flips[0], space.cuts.work[0] = 0, 0.0
        time_cuts(problem, alone, cut, 1, space)
        extend(problem, rules, walker, aim, sweep, cut, paths, 1, space)
        # A task's place is the number of cuts that do not hold it, so each flip moves it by one.
        path = space.parent[0]
        for back in range(cut - 1, 0, -1):
            rest = space.beam_flips[back, path] if space.cost[0] < UNREACHED / 2 else 0
            changed |= rest != 0
            while rest:
                bit = lowest_bit(rest)
                rest &= rest - 1
                walker.assignment[window.movable[back, bit]] += sweep.direction * (1 if bit < SIDE else -1)
            path = space.beam_parent[back, path]
    for listed in range(1, cut):
        for bit in range(2 * SIDE):
            if window.movable[listed, bit] >= 0:
                window.bit[listed, window.movable[listed, bit]], window.movable[listed, bit] = -1, -1
    return changed
