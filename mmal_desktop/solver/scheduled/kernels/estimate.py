"""Estimates a crew's relief when times vary. It guides the search and is never shown. Times are in the line's takts.

A worker ends a unit at the latest of several moments: each worker's start, plus the longest path of tasks from there.
`summarise` finds those paths' means and variances for every model, whatever the launch order. After that a launch is
the same few steps at any station, so `estimate_relief` runs sixteen stations, or stretches of the cycle, side by side.
Each moment is taken to be normal. The later of two gets the moments that Clark (1961) gives.

Each worker is a track. One further track ends with the last machine or cure, so that what is cut off there counts, and
another is the station's slowest machine. The way back after a unit is taken to lead to one of the same model.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints, Singles
from mmal_desktop.kernels.jit import inline, lowest_bit, step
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
from mmal_desktop.solver.scheduled.kernels.gaps import STANCE, begin_round, go_to, way_back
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
    """Tables × models × rows. For each track there are the mean and the variance of the path from each track's
    start, then the latest that it can end, and the way back."""
    table_of: Ints
    """For each slot."""
    station_of: Ints
    known: Floats
    """For each table: the _LEAST relief in any launch order, and as bits the seats that fall _BEHIND."""
    relief: Floats
    """The result for each slot, per cycle."""
    paths: Singles
    """Scratch, for each task's end, for that of its workers' part, and for each track: as a track's rows, for a pack
    of models."""
    stances: Ints
    gaps: Singles
    """Scratch, for a pack of models: by seat, and for a task's worker and partner."""
    passes_wait: Ints
    """For each task, whether it can hand on a wait for a colleague, on a unit that does not need it."""
    rows: Singles
    """Scratch: a pack for each row of a table."""
    positions: Singles
    """Two sets of tracks × the three packs of a `Position`."""
    lanes: Ints
    """_SLOT, _TABLE, _PLACE, _STRIDE and _OFFSET × lanes."""
    paces: Singles
    """_COUNTED, _TAKT, _ROOM and _OVERFLOW × lanes."""
    row_places: Ints


class Placing(NamedTuple):
    """For each task, as a layout has them."""

    stations: Ints
    seats: Ints
    partners: Ints
    cures: Floats
    slowness: Floats


def new_estimate(problem: CrewProblem) -> Estimate:
    (tasks, stations), models = problem.allowed.shape, problem.packed_times.shape[2]
    tracks = problem.seats + problem.further.tracks
    slots, rows = stations + SPARE_SLOTS, -(-tracks * (2 * tracks + 2) // LANES) * LANES
    return Estimate(
        np.zeros((slots, models, rows), dtype=np.float32),
        np.arange(slots),
        np.arange(slots),
        np.zeros((slots, 2)),
        np.zeros(slots),
        np.zeros((2 * tasks + tracks, 2 * tracks + 2, LANES), dtype=np.float32),
        np.zeros((LANES, problem.seats, STANCE), dtype=np.int32),
        np.zeros((2, LANES), dtype=np.float32),
        np.zeros(tasks, dtype=np.uint8),
        np.zeros((rows, LANES), dtype=np.float32),
        np.zeros((2, tracks, 3, LANES), dtype=np.float32),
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
def _launch(problem: CrewProblem, rows: Singles, before: Singles, after: Singles, takt: Pack, room: Pack) -> Pack:
    """Moves the positions on by a unit with these rows, and returns its overflow."""
    overflow, tracks = pack(0.0), problem.seats + problem.further.tracks
    for track in range(tracks):
        first = track * (2 * tracks + 2) * LANES
        mean = load(before[track], 0) + load(rows, first + 2 * track * LANES)
        variance = load(before[track], LANES) + load(rows, first + (2 * track + 1) * LANES)
        skew = load(before[track], 2 * LANES)
        for other in range(tracks):
            if other != track and other != problem.seats:  # No one waits for the last unit's cure.
                ready = load(before[other], 0) + load(rows, first + 2 * other * LANES)
                spread = load(before[other], LANES) + load(rows, first + (2 * other + 1) * LANES)
                mean, variance, chance = _later(mean, variance, ready, spread)
                skew = skew + chance * (load(before[other], 2 * LANES) - skew)
        mean, back = smaller(mean, load(rows, first + 2 * tracks * LANES)), load(rows, first + (2 * tracks + 1) * LANES)
        mean, variance, skew, over = _clipped(mean + back - takt, variance, skew, room + back)
        store(after[track], 0, mean)
        store(after[track], LANES, variance)
        store(after[track], 2 * LANES, skew)
        if track <= problem.seats:
            overflow = overflow + over
    return overflow


@inline
def _store_if(path: Singles, at: int, time: Pack, mean: Pack, variance: Pack) -> None:
    """For the models that have a time."""
    store(path, at, if_above(time, 0.0, mean, load(path, at)))
    store(path, at + LANES, if_above(time, 0.0, variance, load(path, at + LANES)))


@step
def _meet(problem: CrewProblem, estimate: Estimate, task: int, placing: Placing, first: int, machine: int) -> None:
    """Moves the task's worker on to when he or she, the partner and the track of its machine have all come to it."""
    tracks, time = estimate.paths[2 * len(placing.seats) :], load(problem.packed_times[task, 0], first)
    seat, partner = np.int64(placing.seats[task]), lowest_bit(placing.partners[task] | 1 << problem.seats)
    for hand in range((2 if placing.partners[task] else 1) if problem.further.has_gaps else 0):
        for lane in range(min(LANES, len(problem.counts) - first)):
            if problem.times[first + lane, task] > 0:
                gap = go_to(problem.further, estimate.stances[lane, partner if hand else seat], task)
                estimate.gaps[hand, lane] = gap / problem.takt
    for at in range(0, tracks.shape[1] * LANES, 2 * LANES):
        start, spread = load(tracks[seat], at) + load(estimate.gaps, 0), load(tracks[seat], at + LANES)
        if placing.partners[task]:
            ready = load(tracks[partner], at) + load(estimate.gaps, LANES)
            start, spread, _ = _later(start, spread, ready, load(tracks[partner], at + LANES))
        if task == machine:
            start, spread, _ = _later(start, spread, load(tracks[-1], at), load(tracks[-1], at + LANES))
        _store_if(tracks[seat], at, time, start, spread)


@step
def _leave(problem: CrewProblem, estimate: Estimate, task: int, placing: Placing, first: int, machine: int) -> None:
    """After the worker's part: moves the partner, the machine and the task's own end on."""
    paths, further, time = estimate.paths, problem.further, load(problem.packed_times[task, 0], first)
    tracks, run = paths[2 * len(placing.seats) :], further.machine_times[task] / problem.takt
    lingers = placing.cures[task] / problem.takt + (0.0 if further.swaps[task] else run)
    for at in range(0, paths.shape[1] * LANES, 2 * LANES):
        end, spread = load(paths[task], at), load(paths[task], at + LANES)
        store(paths[len(placing.seats) + task], at, end)
        store(paths[len(placing.seats) + task], at + LANES, spread)
        if placing.partners[task]:
            _store_if(tracks[lowest_bit(placing.partners[task])], at, time, end, spread)
        if task == machine:
            _store_if(tracks[-1], at, time, end + run, spread)
        if lingers > 0:
            last, end = tracks[problem.seats], end + lingers
            _store_if(paths[task], at, time, end, spread)
            _store_if(last, at, if_above(end, load(last, at), time, 0.0), end, spread)
    estimate.passes_wait[task] |= lingers > 0


@inline
def _slowest_machine(problem: CrewProblem, tasks: Ints) -> int:
    """Its task, or -1."""
    slowest, longest = -1, 0.0
    for task in tasks:
        cycle = problem.work[task] / problem.units + problem.further.machine_times[task]
        if problem.further.machine_times[task] > 0 and cycle > longest:
            slowest, longest = task, cycle
    return slowest


@inline
def _follow_paths(
    problem: CrewProblem, estimate: Estimate, tasks: Ints, placing: Placing, first: int, span: float, is_plain: bool
) -> None:
    """For the pack of models from `first` on. A last, further path has everyone start as late as is possible."""
    paths, before, (stations, seats, partners) = (
        estimate.paths,
        problem.before,
        (placing.stations, placing.seats, placing.partners),
    )
    machine = -1 if is_plain else _slowest_machine(problem, tasks)
    for task in tasks:
        station, seat, is_optional = stations[task], seats[task], problem.is_optional[task]
        hands, slowness = 1 << seat | partners[task], 1.0 if is_plain else placing.slowness[task]
        time = load(problem.packed_times[task, 0], first) * slowness
        variance = load(problem.packed_times[task, 1], first) * (slowness * slowness)
        own, passes_wait = paths[2 * len(seats) + seats[task]], False
        if not is_plain:
            _meet(problem, estimate, task, placing, first, machine)
        for at in range(0, paths.shape[1] * LANES, 2 * LANES):
            free, free_spread = load(own, at), load(own, at + LANES)
            start, spread, ready, ready_spread = free, free_spread, pack(_NO_PATH), pack(0.0)
            for arc in range(before.start[task], before.start[task + 1]):
                other = before.members[arc]
                if stations[other] == station:
                    path = paths[other + len(seats) if not is_plain and problem.further.is_overlapped[arc] else other]
                    end, end_spread = smaller(load(path, at), span), load(path, at + LANES)
                    if seats[other] != seat if is_plain else not (1 << seats[other] | partners[other]) & hands:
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
        if not is_plain:
            _leave(problem, estimate, task, placing, first, machine)


@inline
def _begin_paths(problem: CrewProblem, estimate: Estimate, tracks: Singles, room: float) -> None:
    for track in range(len(tracks)):
        for other in range(len(tracks) + 1):
            start = room if other == len(tracks) else 0.0 if other == track else _NO_PATH
            store(tracks[track], 2 * other * LANES, pack(start))
            store(tracks[track], (2 * other + 1) * LANES, pack(0.0))
    for lane in range(LANES if problem.further.has_gaps else 0):
        for seat in range(problem.seats):
            begin_round(estimate.stances[lane, seat])


@inline
def _end_paths(problem: CrewProblem, estimate: Estimate, tracks: Singles) -> None:
    """The last path's variance, which is of no use, makes way for the way back."""
    for track in range(len(tracks)):
        store(tracks[track, -1], 0, pack(0.0))
        for lane in range(LANES if problem.further.has_gaps and track < problem.seats else 0):
            stance = estimate.stances[lane, track]
            tracks[track, -1, lane] = way_back(problem.further, stance, stance) / problem.takt


@step
def summarise(
    problem: CrewProblem, estimate: Estimate, slot: int, station: int, tasks: Ints, placing: Placing
) -> tuple[float, float]:
    """Puts a station's tasks, by rank, into a slot. Returns the least relief that they can need in a cycle, and the
    sum of the times at which the workers end its units from rest."""
    table, rows, takt = estimate.table_of[slot], estimate.rows, float(problem.copies[station])
    span, busy = takt * problem.spans[station] / problem.takt, estimate.paces[_OVERFLOW]
    from_rest, ends, tracks = 0.0, 0.0, estimate.paths[2 * len(placing.seats) :]
    for track in range(len(tracks)):
        busy[track] = 0.0
    for first in range(0, problem.packed_times.shape[2], LANES):
        _begin_paths(problem, estimate, tracks, max(0.0, span - takt + problem.further.longest_beyond / problem.takt))
        if problem.further.is_none:  # The compiler then makes a loop without the further steps.
            _follow_paths(problem, estimate, tasks, placing, first, span, True)
        else:
            _follow_paths(problem, estimate, tasks, placing, first, span, False)
        _end_paths(problem, estimate, tracks)
        counts = load(problem.packed_counts, first)
        for track in range(len(tracks)):
            own, end = tracks[track], pack(0.0)
            for row in range(len(own)):
                store(rows[track * len(own) + row], 0, load(own, row * LANES))
            for other in range(len(tracks)):
                end = larger(end, load(own, 2 * other * LANES))
            for moment in range(3):
                store(estimate.positions[0, track], moment * LANES, pack(0.0))
            busy[track] += total(counts * (load(own, 2 * track * LANES) + load(own[-1], 0)))
            ends += total(counts * end) if track < problem.seats else 0.0
        overflow = _launch(problem, rows, estimate.positions[0], estimate.positions[1], pack(takt), pack(span - takt))
        from_rest += total(counts * overflow)
        _keep_rows(estimate, table, first)
    excess, slowest, behind = 0.0, 0.0, 0
    for track in range(len(tracks)):
        own_excess = max(0.0, busy[track] - takt * problem.units)
        excess, slowest = excess + own_excess * (track < problem.seats), max(slowest, own_excess)
        behind |= int(own_excess > 0) << track
    estimate.station_of[slot], estimate.known[table, _BEHIND] = station, behind
    estimate.known[table, _LEAST] = problem.takt * max(from_rest, excess, slowest)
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
        over = _launch(problem, rows, positions[launch & 1], positions[1 - (launch & 1)], takt, room)
        if launch >= settling:
            overflow = overflow + if_above(counted, launch - settling, over, 0.0)
    store(estimate.paces[_OVERFLOW], 0, overflow)
    for lane in range(used):
        estimate.relief[lanes[_SLOT, lane]] += problem.takt * estimate.paces[_OVERFLOW, lane]
    return 100 + (settling + longest) * (50 + 18 * (problem.seats + problem.further.tracks) ** 2)


@inline
def _fill_lane(problem: CrewProblem, estimate: Estimate, lane: int, slot: int, place: int, counted: int) -> None:
    station, table, lanes, paces = estimate.station_of[slot], estimate.table_of[slot], estimate.lanes, estimate.paces
    copies = problem.copies[station]
    room = copies * (problem.spans[station] / problem.takt - 1)
    lanes[_SLOT, lane], lanes[_TABLE, lane] = slot, table * estimate.tables[0].size
    lanes[_PLACE, lane], lanes[_STRIDE, lane] = place, copies % problem.units
    paces[_COUNTED, lane], paces[_TAKT, lane], paces[_ROOM, lane] = counted, copies, room
    for seat in range(problem.seats + problem.further.tracks):
        position = estimate.positions[0, seat]
        position[0, lane] = max(0.0, room) * (int(estimate.known[table, _BEHIND]) >> seat & 1)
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
        if problem.spans[station] + problem.further.longest_beyond <= problem.takt + problem.noise:
            continue  # No one drifts, so the order makes no difference.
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
