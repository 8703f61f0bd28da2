"""Re-solve a window of stations as a shortest path through many candidate cuts.

For a fixed launch order the cost is a sum over stations, and a station's load is the difference of the cuts on its two
sides. Cut c lies before the window's station c, so cut 0 and the last cut are fixed. A beam keeps the paths whose cost,
with an estimate for the next stations, is lowest. A station's cost is convex in its times, which makes an even spread
of the work that is left a lower bound.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels import cuts
from mmal_desktop.solver.kernels.chance import Stream, exponential, uniform
from mmal_desktop.solver.kernels.cuts import LEAVING, MOST_CUTS, MOST_STATIONS, SIDE, CutSpace, Window
from mmal_desktop.solver.kernels.jit import inline, lowest_bit, step
from mmal_desktop.solver.kernels.lanes import Lanes, new_lanes, simulate
from mmal_desktop.solver.kernels.objectives import fill
from mmal_desktop.solver.kernels.ranking import sort_by
from mmal_desktop.solver.kernels.walker import EFFORT, EVALUATIONS, MOVES, Aim, Walker, lane_effort, overload_price
from mmal_desktop.solver.problem import Problem, Rules

WIDEST = 64
_UNREACHED = 1e300


class Sweep(NamedTuple):
    """One pass over a window."""

    start: int
    direction: int
    """1 to go down the line from `start`, -1 to go up it."""
    stations: int
    blur: float
    """The tasks are ordered as in a guiding balance, but shuffled by about this many stations."""
    cuts: int
    beam: int
    horizon: int
    reach: float
    """The most work that crosses a cut either way, in mean loads."""
    chosen: int
    lightest: float
    """Tasks with less work, in tolerances, cross a cut only when dragged along."""
    tolerance: float
    """How far a cut's work may be from its target, relative to how far the window's loads are off."""
    evening: float
    """How far, from 0 to 1, that target is from the present cut towards an even spread."""
    temperature: float
    pressure: float
    """The most extra weight that a station gains by staying costly."""


class CorridorSpace(NamedTuple):
    """`times` to `reached` have an entry for each candidate cut, the `beam_` arrays one for each path."""

    window: Window
    cuts: CutSpace
    lanes: Lanes
    keys: Floats
    spare: Ints
    times: Floats
    """(Models + 1) × cuts: the change from the present cut. The last row is the cost of the tasks each on its own."""
    cost: Floats
    moves: Ints
    parent: Ints
    reached: Ints
    beam_flips: Ints
    beam_parent: Ints
    beam_times: Floats
    beam_work: Floats
    beam_cost: Floats
    beam_moves: Ints
    best: Ints
    promise: Floats


def corridor_space(problem: Problem) -> CorridorSpace:
    models, tasks = problem.times.shape
    return CorridorSpace(
        cuts.new_window(problem),
        cuts.cut_space(),
        new_lanes(problem, MOST_CUTS),
        np.zeros(tasks),
        np.zeros(tasks, dtype=np.uint32),
        np.zeros((models + 1, MOST_CUTS)),
        np.zeros(MOST_CUTS),
        *(np.zeros(MOST_CUTS, dtype=np.int64) for _ in range(2)),
        np.zeros(MOST_CUTS + 1, dtype=np.uint32),
        *(np.zeros((MOST_STATIONS + 1, WIDEST), dtype=np.int64) for _ in range(2)),
        np.zeros((WIDEST, models)),
        *(np.zeros(WIDEST) for _ in range(2)),
        np.zeros(WIDEST, dtype=np.int64),
        np.zeros(WIDEST + 1, dtype=np.uint32),
        np.zeros(WIDEST + 1),
    )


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
        keys[task] = -_UNREACHED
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
def _holds(window: Window, cut: int, flips: int, task: int) -> bool:
    bit = int(window.bit[cut, task])
    return bool((window.place[task] < cut) != ((bit >= 0) & (flips >> (bit & 63) & 1 == 1)))


@inline
def _moves_into(rules: Rules, window: Window, sweep: Sweep, cut: int, before: int, after: int) -> int:
    """The change in moves from the tasks that come to the station before a cut; huge if they break a rule."""
    station, moves = sweep.start + (cut - 1) * sweep.direction, 0
    for side in range(2):
        arriving = after & ~LEAVING if side else before & LEAVING
        while arriving:
            task = window.movable[cut - 1 + side, lowest_bit(arriving)]
            arriving &= arriving - 1
            if _holds(window, cut, after, task) and not _holds(window, cut - 1, before, task):
                breaks = not rules.allowed[task, station]
                for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
                    other = rules.apart[pair]
                    breaks |= _holds(window, cut, after, other) and not _holds(window, cut - 1, before, other)
                moves += rules.moves[task, station] + (breaks << 30)
                moves -= rules.moves[task, sweep.start + window.place[task] * sweep.direction]
    return moves


@step
def _extend(
    problem: Problem,
    rules: Rules,
    walker: Walker,
    aim: Aim,
    sweep: Sweep,
    cut: int,
    paths: int,
    count: int,
    space: CorridorSpace,
) -> None:
    """Find each candidate cut's cheapest way from the beam's paths."""
    window, lanes, reached, flips, work = space.window, space.lanes, space.reached, space.cuts.flips, space.cuts.work
    station, price, capacity = (
        sweep.start + (cut - 1) * sweep.direction,
        overload_price(problem, aim),
        problem.takt * problem.units,
    )
    weight = walker.weights[station]
    price, utility_price = price * weight, aim.utility * weight
    fill(space.cost[:count], _UNREACHED)
    fill(lanes.spans[:count], problem.spans[station])
    # What the present cut before this station holds, and the bits of this cut that its bits stand for.
    held = 0
    for bit in range(SIDE):
        task = window.movable[cut, bit]
        held |= (task >= 0 and window.place[task] < cut - 1) << bit
    for path in range(paths):
        before, needs = space.beam_flips[cut - 1, path], held
        rest = before
        while rest:
            task = window.movable[cut - 1, lowest_bit(rest)]
            rest &= rest - 1
            if window.bit[cut, task] >= 0:
                needs ^= 1 << window.bit[cut, task]
            elif window.place[task] >= cut:
                needs |= 1 << 2 * SIDE
        cost, load = space.beam_cost[path], walker.stations.load[station] - space.beam_work[path]
        for new in range(count):
            least = cost + price * max(0.0, load + work[new] - problem.mean_load)
            least += utility_price * max(0.0, load + work[new] - capacity)
            reached[new] = (needs & ~(flips[new] ^ LEAVING) == 0) & (least < space.cost[new])
        edges = 0
        for new in range(count):
            is_edge, reached[np.uint64(edges)] = reached[new], new
            edges += is_edge
        for model in range(len(problem.counts)):
            time = walker.stations.times[model, station] - space.beam_times[path, model]
            for edge in range(edges):
                lanes.times[model, edge] = time + space.times[model, reached[edge]]
        for edge in range(edges):
            lanes.load[edge] = load + work[reached[edge]]
        simulate(problem, walker.sequence, lanes, edges)
        for edge in range(edges):
            node, moves = reached[edge], space.beam_moves[path]
            total = cost + price * max(0.0, lanes.load[edge] - problem.mean_load) + utility_price * lanes.utility[edge]
            if rules.binding and total < space.cost[node]:
                more = _moves_into(rules, window, sweep, cut, before, flips[node])
                total = _UNREACHED if more > 0 and moves + more > aim.most_moves else total + aim.move * more
                space.moves[node] = moves + more if total < space.cost[node] else space.moves[node]
                walker.tally[EFFORT] += 25
            space.parent[node] = path if total < space.cost[node] else space.parent[node]
            space.cost[node] = min(total, space.cost[node])
        walker.tally[EVALUATIONS] += edges
        walker.tally[EFFORT] += 40 + count + edges * (3 + len(problem.counts)) // 2 + lane_effort(problem, edges)


@step
def _choose_paths(
    problem: Problem,
    walker: Walker,
    aim: Aim,
    sweep: Sweep,
    cut: int,
    count: int,
    ahead_alone: float,
    space: CorridorSpace,
    rng: Stream,
) -> int:
    """Keep the present cut and the most promising others as the new beam, and return its size."""
    lanes, models, best, promise = space.lanes, len(problem.counts), space.best, space.promise
    ahead = min(sweep.horizon, sweep.stations - cut)
    first = sweep.start + cut * sweep.direction if sweep.direction > 0 else sweep.start - cut - ahead + 1
    for model in range(models + 1):
        present = walker.stations.times[model] if model < models else walker.stations.load
        change = space.times[model] if model < models else space.cuts.work
        mean, total = lanes.times[model] if model < models else lanes.load, 0.0
        for station in range(first, first + ahead):
            total += present[station]
        for new in range(count):
            mean[new] = (total - change[new]) * (1 / ahead)
    fill(lanes.spans[:count], problem.spans[sweep.start + cut * sweep.direction])
    simulate(problem, walker.sequence, lanes, count)
    price, paths = overload_price(problem, aim), 1
    best[0], promise[0] = 0, -np.inf
    weight = 0.0
    for station in range(first, first + ahead):
        weight += walker.weights[station] / ahead
    for new in range(count):
        if space.cost[new] < _UNREACHED / 2:
            # The cheapest path under this noise is a sample at the sweep's temperature.
            space.cost[new] -= sweep.temperature * exponential(rng)
            even = (
                weight
                * ahead
                * (price * max(0.0, lanes.load[new] - problem.mean_load) + aim.utility * lanes.utility[new])
            )
            estimate = space.cost[new] + max(even, ahead_alone - space.times[models, new])
            if new > 0 and (paths < sweep.beam or estimate < promise[paths - 1]):
                paths = min(paths + 1, sweep.beam)
                slot = paths - 1
                while promise[slot - 1] > estimate:
                    best[slot], promise[slot] = best[slot - 1], promise[slot - 1]
                    slot -= 1
                best[slot], promise[slot] = new, estimate
    # The present cut goes last: the others set low costs first, and fewer edges need simulating.
    for path in range(paths):
        kept = best[(path + 1) % paths]
        space.beam_flips[cut, path], space.beam_parent[cut, path] = space.cuts.flips[kept], space.parent[kept]
        space.beam_cost[path], space.beam_work[path] = space.cost[kept], space.cuts.work[kept]
        space.beam_moves[path] = space.moves[kept]
        for model in range(models):
            space.beam_times[path, model] = space.times[model, kept]
    walker.tally[EFFORT] += count * (8 + models // 2) + lane_effort(problem, count) + 20 * paths
    return paths


@step
def _time_cuts(problem: Problem, alone: Floats, cut: int, count: int, space: CorridorSpace) -> int:
    """Fill in the candidates' times, and return the effort."""
    flips, models, used, effort = space.cuts.flips, len(problem.counts), 0, 0
    for new in range(count):
        used |= flips[new]
    for model in range(models + 1):
        row, rest = space.times[model], used
        fill(row[:count], 0.0)
        while rest:
            bit = lowest_bit(rest)
            rest &= rest - 1
            task = space.window.movable[cut, bit]
            time = (problem.times[model, task] if model < models else alone[task]) * (-1 if bit < SIDE else 1)
            if time != 0:
                for new in range(count):
                    row[new] += time if flips[new] & 1 << bit else 0.0
                effort += 8 + count // 10
    return effort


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
    sets = np.sqrt(sweep.cuts * heaviest / tolerance)

    space.beam_flips[0, 0], space.beam_work[0], space.beam_cost[0], space.beam_moves[0] = (
        0,
        0.0,
        0.0,
        walker.values[MOVES],
    )
    fill(space.beam_times[0], 0.0)
    paths, shortfall, cut = 1, 0.0, 1
    while cut < sweep.stations and not stop[0]:
        shortfall += work / sweep.stations - stations.load[sweep.start + (cut - 1) * sweep.direction]
        low, high = sweep.evening * shortfall - tolerance, sweep.evening * shortfall + tolerance
        sides = cuts.list_movable(window, tasks, cut, space.cuts)
        sets = min(max(sets, 8.0), cuts.MOST_SETS, 8.0 * sweep.cuts)
        leaving = cuts.list_sets(
            problem,
            window,
            cut,
            0,
            sides[0],
            cuts.Limits(int(sets), sweep.chosen, sweep.lightest * tolerance, heaviest),
            space.cuts,
        )
        most = int(min(sets * sets / leaving, cuts.MOST_SETS, 8.0 * sweep.cuts))
        taken = cuts.list_sets(
            problem,
            window,
            cut,
            1,
            sides[1],
            cuts.Limits(most, sweep.chosen, sweep.lightest * tolerance, heaviest),
            space.cuts,
        )
        count, pairs, effort = cuts.pair_sets(leaving, taken, heaviest, low, high, sweep.cuts, space.cuts, rng)
        sets *= np.sqrt(np.sqrt(2.2 * sweep.cuts / (max(pairs, count) + 0.2 * sweep.cuts)))
        count = cuts.add_prefixes(problem, window, cut, sides, low - 0.3 * mean, high + 0.3 * mean, count, space.cuts)
        walker.tally[EFFORT] += (
            500 + 3 * tasks + 12 * (leaving + taken) + effort + _time_cuts(problem, alone, cut, count, space)
        )
        _extend(problem, rules, walker, aim, sweep, cut, paths, count, space)
        ahead_alone = 0.0
        for index in range(tasks):
            task = window.order[index]
            ahead_alone += alone[task] if cut <= window.place[task] < cut + sweep.horizon else 0.0
        paths = _choose_paths(problem, walker, aim, sweep, cut, count, ahead_alone, space, rng)
        cut += 1

    changed = False
    if cut == sweep.stations:
        space.cuts.flips[0], space.cuts.work[0] = 0, 0.0
        _time_cuts(problem, alone, cut, 1, space)
        _extend(problem, rules, walker, aim, sweep, cut, paths, 1, space)
        # A task's place is the number of cuts that do not hold it, so each flip moves it by one.
        path = space.parent[0]
        for back in range(cut - 1, 0, -1):
            rest = space.beam_flips[back, path] if space.cost[0] < _UNREACHED / 2 else 0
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
