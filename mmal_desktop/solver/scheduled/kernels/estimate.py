"""Estimates a crew's relief when times vary. It guides the search and is never shown. Times are in the line's takts.

A worker ends a unit at the latest of several moments: each worker's start, plus the longest path of tasks from there.
`summarise` finds those paths' means and variances for every model, whatever the launch order. After that a launch is
the same few steps at any station, so `estimate_relief` runs sixteen stations, or stretches of the cycle, side by side.
Each moment is taken to be normal. The later of two gets the moments that Clark (1961) gives.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints, Singles
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.kernels.packs import (
    LANES,
    Pack,
    if_above,
    lanewise,
    larger,
    load,
    pack,
    smaller,
    store,
    total,
    transpose,
)
from mmal_desktop.kernels.vectors import Vector
from mmal_desktop.solver.kernels.relief_estimate import LEAST_VARIANCE, Position, clipped, normal_tail
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.kernels.timing import kinds_of_turn

SPARE_SLOTS = 16
"""For changed stations that are being tried. They come after the stations' own slots."""
_NO_PATH = -1e4
_SHARED = 0.5
"""Two moments at a station have a past in common. This much of the lesser variance is taken to be their covariance."""
_LONGEST_STRETCH, _ROUGH_SETTLING = 64, 4
"""Launches that one lane counts, and those that a rough estimate runs first. That is too few, so it comes out low."""
_SLOT, _TABLE, _PLACE, _STRIDE, _OFFSET = range(5)
_COUNTED, _TAKT, _ROOM, _OVERFLOW = range(4)
_LEAST, _BEHIND = range(2)


class Estimate(NamedTuple):
    tables: Singles
    """Tables × models × rows. For each worker there are the mean and the variance of the path from each worker's
    start, and then the latest that he or she can end."""
    table_of: Ints
    """For each slot."""
    station_of: Ints
    known: Floats
    """For each table: the _LEAST relief in any launch order, and as bits the seats that fall _BEHIND."""
    relief: Floats
    """The result for each slot, per cycle."""
    paths: Singles
    """Scratch, for each task's end and then each seat: as a worker's rows, for a pack of models."""
    passes_wait: Ints
    """For each task, whether it can hand on a wait for a colleague, on a unit that does not need it."""
    rows: Singles
    """Scratch: a pack for each row of a table."""
    positions: Singles
    """Two sets of seats × the three packs of a `Position`."""
    lanes: Ints
    """_SLOT, _TABLE, _PLACE, _STRIDE and _OFFSET × lanes."""
    paces: Singles
    """_COUNTED, _TAKT, _ROOM and _OVERFLOW × lanes."""
    row_places: Ints


def new_estimate(problem: CrewProblem) -> Estimate:
    (tasks, stations), seats, models = problem.allowed.shape, problem.seats, problem.packed_times.shape[2]
    slots, rows = stations + SPARE_SLOTS, -(-seats * (2 * seats + 1) // LANES) * LANES
    return Estimate(
        np.zeros((slots, models, rows), dtype=np.float32),
        np.arange(slots),
        np.arange(slots),
        np.zeros((slots, 2)),
        np.zeros(slots),
        np.zeros((tasks + seats, 2 * seats + 2, LANES), dtype=np.float32),
        np.zeros(tasks, dtype=np.uint8),
        np.zeros((rows, LANES), dtype=np.float32),
        np.zeros((2, seats, 3, LANES), dtype=np.float32),
        np.zeros((5, LANES), dtype=np.int64),
        np.zeros((4, LANES), dtype=np.float32),
        np.arange(LANES) * LANES,
    )


def _later_formula(mean: Vector, variance: Vector, other: Vector, spread: Vector) -> tuple[Vector, Vector, Vector]:
    """The later of two moments: its mean, its variance, and the chance that it is the other."""
    shared, lead = variance.at_most(spread) * _SHARED, other - mean
    gap = (variance + spread - shared * 2).at_least(LEAST_VARIANCE)
    deviation = gap.call("sqrt")
    level = abs(lead) / deviation
    tail = normal_tail(level)
    upset, wait, leaders = (
        tail.square + level * tail.excess,
        deviation * tail.excess,
        lead.if_above(0, spread, variance),
    )
    mixed = leaders + gap * tail.square - wait * wait - (leaders - shared) * upset * 2
    return mean.at_least(other) + wait, mixed.at_least(0), lead.if_above(0, lead.lanes.of(1) - upset, upset)


def _clipped_formula(mean: Vector, variance: Vector, skew: Vector, room: Vector) -> tuple[Vector, ...]:
    position, overflow = clipped(Position(mean, variance.at_least(LEAST_VARIANCE), skew), room, room.at_least(0))
    return *position, overflow


_later, _clipped = lanewise(_later_formula, 3), lanewise(_clipped_formula, 4)


@inline
def _launch(seats: int, rows: Singles, before: Singles, after: Singles, takt: Pack, room: Pack) -> Pack:
    """Moves the positions on by a unit with these rows, and returns its overflow."""
    overflow = pack(0.0)
    for seat in range(seats):
        first = seat * (2 * seats + 1) * LANES
        mean = load(before[seat], 0) + load(rows, first + 2 * seat * LANES)
        variance = load(before[seat], LANES) + load(rows, first + (2 * seat + 1) * LANES)
        skew = load(before[seat], 2 * LANES)
        for other in range(seats):
            if other != seat:
                ready = load(before[other], 0) + load(rows, first + 2 * other * LANES)
                spread = load(before[other], LANES) + load(rows, first + (2 * other + 1) * LANES)
                mean, variance, chance = _later(mean, variance, ready, spread)
                skew = skew + chance * (load(before[other], 2 * LANES) - skew)
        mean = smaller(mean, load(rows, first + 2 * seats * LANES))
        mean, variance, skew, over = _clipped(mean - takt, variance, skew, room)
        store(after[seat], 0, mean)
        store(after[seat], LANES, variance)
        store(after[seat], 2 * LANES, skew)
        overflow = overflow + over
    return overflow


@inline
def _follow_paths(
    problem: CrewProblem, estimate: Estimate, tasks: Ints, stations: Ints, seats: Ints, first: int, span: float
) -> None:
    """For the pack of models from `first` on. A last, further path has everyone start as late as is possible."""
    paths, before, workers = estimate.paths, problem.before, len(stations)
    for task in tasks:
        station, seat, is_optional = stations[task], seats[task], problem.is_optional[task]
        time, variance = load(problem.packed_times[task, 0], first), load(problem.packed_times[task, 1], first)
        own, passes_wait = paths[workers + seat], False
        for at in range(0, paths.shape[1] * LANES, 2 * LANES):
            free, free_spread = load(own, at), load(own, at + LANES)
            start, spread, ready, ready_spread = free, free_spread, pack(_NO_PATH), pack(0.0)
            for arc in range(before.start[task], before.start[task + 1]):
                other = before.members[arc]
                if stations[other] == station:
                    end, end_spread = smaller(load(paths[other], at), span), load(paths[other], at + LANES)
                    if seats[other] != seat:
                        start, spread, _ = _later(start, spread, end, end_spread)
                        passes_wait = True
                    elif estimate.passes_wait[other]:
                        start, spread = larger(start, end), if_above(end, start, end_spread, spread)
                        passes_wait = True
                    if is_optional:
                        ready, ready_spread = larger(ready, end), if_above(end, ready, end_spread, ready_spread)
            end, end_spread = start + time, spread + variance
            if is_optional:
                free, free_spread = if_above(time, 0.0, end, free), if_above(time, 0.0, end_spread, free_spread)
                end, end_spread = if_above(time, 0.0, end, ready), if_above(time, 0.0, end_spread, ready_spread)
            else:
                free, free_spread = end, end_spread
            store(own, at, free)
            store(own, at + LANES, free_spread)
            store(paths[task], at, end)
            store(paths[task], at + LANES, end_spread)
        estimate.passes_wait[task] = passes_wait and is_optional


@step
def summarise(
    problem: CrewProblem, estimate: Estimate, slot: int, station: int, tasks: Ints, stations: Ints, seats: Ints
) -> tuple[float, float]:
    """Puts a station's tasks, by rank, into a slot. Returns the least relief that they can need in a cycle, and the
    sum of the times at which the workers end its units from rest."""
    table, crew, rows, takt = estimate.table_of[slot], problem.seats, estimate.rows, float(problem.copies[station])
    span, busy = takt * problem.spans[station] / problem.takt, estimate.paces[_OVERFLOW]
    from_rest, ends, models = 0.0, 0.0, problem.packed_times.shape[2]
    for seat in range(crew):
        busy[seat] = 0.0
    for first in range(0, models, LANES):
        for seat in range(crew):
            for other in range(crew + 1):
                start = max(0.0, span - takt) if other == crew else 0.0 if other == seat else _NO_PATH
                store(estimate.paths[len(stations) + seat], 2 * other * LANES, pack(start))
                store(estimate.paths[len(stations) + seat], (2 * other + 1) * LANES, pack(0.0))
        _follow_paths(problem, estimate, tasks, stations, seats, first, span)
        counts = load(problem.packed_counts, first)
        for seat in range(crew):
            own, end = estimate.paths[len(stations) + seat], pack(0.0)
            for row in range(2 * crew + 1):
                store(rows[seat * (2 * crew + 1) + row], 0, load(own, row * LANES))
            for other in range(crew):
                end = larger(end, load(own, 2 * other * LANES))
            for moment in range(3):
                store(estimate.positions[0, seat], moment * LANES, pack(0.0))
            busy[seat] += total(counts * load(own, 2 * seat * LANES))
            ends += total(counts * end)
        overflow = _launch(crew, rows, estimate.positions[0], estimate.positions[1], pack(takt), pack(span - takt))
        from_rest += total(counts * overflow)
        _keep_rows(estimate, table, first)
    excess, behind = 0.0, 0
    for seat in range(crew):
        excess += max(0.0, busy[seat] - takt * problem.units)
        behind |= int(busy[seat] > takt * problem.units) << seat
    estimate.station_of[slot], estimate.known[table, _BEHIND] = station, behind
    estimate.known[table, _LEAST] = problem.takt * max(from_rest, excess)
    return estimate.known[table, _LEAST], problem.takt * ends


@inline
def _keep_rows(estimate: Estimate, table: int, first: int) -> None:
    """A table has each model's rows together, so that a lane reads its launch's at once."""
    for row in range(0, len(estimate.rows), LANES):
        transpose(estimate.rows, estimate.row_places, row * LANES, estimate.rows[row:])
        for model in range(LANES):
            store(estimate.tables[table, first + model], row, load(estimate.rows[row + model], 0))


@step
def _run_lanes(problem: CrewProblem, estimate: Estimate, sequence: Ints, used: int, settling: int) -> int:
    """Adds the first lanes' overflow to their slots. Returns the effort."""
    lanes, rows, positions, units, longest = estimate.lanes, estimate.rows, estimate.positions, len(sequence), 0
    for lane in range(used):
        longest = max(longest, int(estimate.paces[_COUNTED, lane]))
        lanes[_PLACE, lane] = (lanes[_PLACE, lane] + (units - settling % units) * lanes[_STRIDE, lane]) % units
    counted, overflow = load(estimate.paces[_COUNTED], 0), pack(0.0)
    takt, room = load(estimate.paces[_TAKT], 0), load(estimate.paces[_ROOM], 0)
    for launch in range(settling + longest):
        for lane in range(np.uint64(used)):
            place = lanes[_PLACE, lane]
            lanes[_OFFSET, lane] = lanes[_TABLE, lane] + sequence[np.uint64(place)] * len(rows)
            place += lanes[_STRIDE, lane]
            lanes[_PLACE, lane] = place - units * (place >= units)
        for row in range(0, len(rows), LANES):
            transpose(estimate.tables, lanes[_OFFSET], row, rows[row:])
        over = _launch(problem.seats, rows, positions[launch & 1], positions[1 - (launch & 1)], takt, room)
        if launch >= settling:
            overflow = overflow + if_above(counted, launch - settling, over, 0.0)
    store(estimate.paces[_OVERFLOW], 0, overflow)
    for lane in range(used):
        estimate.relief[lanes[_SLOT, lane]] += problem.takt * estimate.paces[_OVERFLOW, lane]
    return 100 + (settling + longest) * (50 + 18 * problem.seats**2)


@inline
def _fill_lane(problem: CrewProblem, estimate: Estimate, lane: int, slot: int, place: int, counted: int) -> None:
    station, table, lanes, paces = estimate.station_of[slot], estimate.table_of[slot], estimate.lanes, estimate.paces
    copies = problem.copies[station]
    room = copies * (problem.spans[station] / problem.takt - 1)
    lanes[_SLOT, lane], lanes[_TABLE, lane] = slot, table * estimate.tables[0].size
    lanes[_PLACE, lane], lanes[_STRIDE, lane] = place, copies % problem.units
    paces[_COUNTED, lane], paces[_TAKT, lane], paces[_ROOM, lane] = counted, copies, room
    for seat in range(problem.seats):
        position = estimate.positions[0, seat]
        position[0, lane] = room * (int(estimate.known[table, _BEHIND]) >> seat & 1)
        position[1, lane] = position[2, lane] = 0.0


@step
def estimate_relief(
    problem: CrewProblem, estimate: Estimate, sequence: Ints, first: int, last: int, is_rough: bool
) -> int:
    """Fills in the relief of the slots from `first` to before `last`. Returns the effort."""
    settling = min(problem.settling, _ROUGH_SETTLING) if is_rough else problem.settling
    used = effort = 0
    for slot in range(first, last):
        station, estimate.relief[slot] = estimate.station_of[slot], 0.0
        if problem.spans[station] <= problem.takt + problem.noise:  # No one drifts, so the order makes no difference.
            continue
        kinds = kinds_of_turn(problem.copies[station], problem.units)
        launches = problem.units // kinds
        stretches = max(1, LANES // ((last - first) * kinds)) if is_rough else -(-launches // _LONGEST_STRETCH)
        length = -(-launches // stretches)
        for kind in range(kinds):
            for done in range(0, launches, length):
                place = kind + done * problem.copies[station]
                _fill_lane(problem, estimate, used, slot, place, min(length, launches - done))
                used += 1
                if used == LANES:
                    effort, used = effort + _run_lanes(problem, estimate, sequence, used, settling), 0
    if used:
        effort += _run_lanes(problem, estimate, sequence, used, settling)
    for slot in range(first, last):
        estimate.relief[slot] = max(estimate.relief[slot], estimate.known[estimate.table_of[slot], _LEAST])
    return effort


@inline
def keep_slot(estimate: Estimate, slot: int) -> None:
    """A changed station's table becomes its own."""
    table_of, station = estimate.table_of, estimate.station_of[slot]
    table_of[slot], table_of[station] = table_of[station], table_of[slot]
