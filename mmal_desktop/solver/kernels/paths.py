"""The beam of paths through a window's candidate cuts, one cut at a time."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels import cuts
from mmal_desktop.solver.kernels.chance import Stream, exponential
from mmal_desktop.solver.kernels.cuts import LEAVING, MOST_CUTS, MOST_STATIONS, SIDE, CutSpace, Window
from mmal_desktop.solver.kernels.jit import inline, lowest_bit, step
from mmal_desktop.solver.kernels.lanes import Lanes, new_lanes, simulate
from mmal_desktop.solver.kernels.objectives import fill
from mmal_desktop.solver.kernels.ranking import SortSpace, sort_space
from mmal_desktop.solver.kernels.walker import EFFORT, EVALUATIONS, Aim, Walker, lane_effort, overload_price
from mmal_desktop.solver.problem import Problem, Rules

WIDEST = 64
UNREACHED = 1e300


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
    spare: SortSpace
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
        sort_space(tasks),
        np.zeros((models + 1, MOST_CUTS)),
        np.zeros(MOST_CUTS),
        np.zeros(MOST_CUTS, dtype=np.int64),
        np.zeros(MOST_CUTS, dtype=np.int64),
        np.zeros(MOST_CUTS + 1, dtype=np.uint32),
        np.zeros((MOST_STATIONS + 1, WIDEST), dtype=np.int64),
        np.zeros((MOST_STATIONS + 1, WIDEST), dtype=np.int64),
        np.zeros((WIDEST, models)),
        np.zeros(WIDEST),
        np.zeros(WIDEST),
        np.zeros(WIDEST, dtype=np.int64),
        np.zeros(WIDEST + 1, dtype=np.uint32),
        np.zeros(WIDEST + 1),
    )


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
def extend(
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
    fill(space.cost[:count], UNREACHED)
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
                total = UNREACHED if more > 0 and moves + more > aim.most_moves else total + aim.move * more
                space.moves[node] = moves + more if total < space.cost[node] else space.moves[node]
                walker.tally[EFFORT] += 25
            space.parent[node] = path if total < space.cost[node] else space.parent[node]
            space.cost[node] = min(total, space.cost[node])
        walker.tally[EVALUATIONS] += edges
        walker.tally[EFFORT] += 40 + count + edges * (3 + len(problem.counts)) // 2 + lane_effort(problem, edges)


@step
def choose_paths(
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
        if space.cost[new] < UNREACHED / 2:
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
def time_cuts(problem: Problem, alone: Floats, cut: int, count: int, space: CorridorSpace) -> int:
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
