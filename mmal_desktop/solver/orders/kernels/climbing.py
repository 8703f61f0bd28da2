"""The local search for one goal, in which no higher goal may get worse."""

import math
from typing import NamedTuple

from mmal_desktop.kernels.jit import copy, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.orders.kernels import drift, moves, scanning
from mmal_desktop.solver.orders.kernels.colours import batch_excess, colour_change
from mmal_desktop.solver.orders.kernels.lateness import late_stretch, lateness_change
from mmal_desktop.solver.orders.kernels.ratios import count_again, ratio_change, swap_change, violated_stretch
from mmal_desktop.solver.orders.kernels.records import (
    BATCH,
    CALLS,
    COLOURS,
    FIRST_RATIO,
    LATENESS,
    OVERFLOW,
    Crews,
    Longs,
    Move,
    Ratios,
    Track,
    Wholes,
    Workers,
    is_swap,
    undone,
)
from mmal_desktop.solver.orders.kernels.survey import BLOCK, HIGHER, SOUGHT, Survey, take

TRIES = 32
"""Moves of one kind in a row, so that the processor learns their branches."""
_MOVE_WEAR, _SCAN_WEAR = 16, 4
"""A survey is taken again when these add up to its slots. A move spoils some, and a long list has other stretches."""


class Aim(NamedTuple):
    goal: int
    """An index of the costs."""
    least: int
    """The search ends if the goal gets there."""
    kept: int
    """A bit for each of the costs that counts, as the goal or as a higher one."""
    temperature: float
    reach: int
    """The most places from a move's start to its end."""
    shifting_reach: int
    """The same for a move that shifts or reverses what lies between."""
    most_loose: int
    """How many orders may leave their turn, or -1 for all."""
    price: int
    """The gain for which one more may do so."""


class Tally(NamedTuple):
    costs: Longs
    changes: Longs
    """Scratch, as the costs."""
    best: Wholes
    best_costs: Longs
    """The track's units and their costs, as they were when the search last went uphill from a new best."""
    loose: Longs
    """For each unit, 1 if it has left its turn. The last value is their number."""
    partners: Longs
    """Scratch, for TRIES that a scan finds."""
    halt: Longs
    """Shared by searches that run side by side. The first to end sets it, so that none is waited for."""


@inline
def _keeps(aim: Aim, cost: int) -> bool:
    return aim.kept >> cost & 1 == 1


@inline
def _passes(aim: Aim, changes: Longs, cost: int, allowed: int) -> bool:
    return not _keeps(aim, cost) or bool(changes[cost] <= (allowed if aim.goal == cost else 0))


@inline
def _is_promising(
    track: Track, ratios: Ratios, workers: Workers, crews: Crews, aim: Aim, changes: Longs, move: Move, allowed: int
) -> bool:
    """Prices the move, the cheapest test first."""
    if _keeps(aim, COLOURS):
        changes[COLOURS] = colour_change(track, move)
        if changes[COLOURS] > (allowed if aim.goal == COLOURS else 0):
            return False
    for goal in range(len(ratios.goals) - 1):
        most = allowed if aim.goal == FIRST_RATIO + goal else 0
        if is_swap(move):
            changes[FIRST_RATIO + goal] = swap_change(ratios, goal, move.begin, move.third, most)
        else:
            changes[FIRST_RATIO + goal] = ratio_change(ratios, goal, move, most)
        if changes[FIRST_RATIO + goal] > most:
            return False
    if _keeps(aim, OVERFLOW) and not len(crews.stations):
        changes[OVERFLOW] = drift.likely_change(track, workers, move)
        if not _passes(aim, changes, OVERFLOW, allowed):
            return False
    if _keeps(aim, LATENESS):
        changes[LATENESS] = lateness_change(track, move)
    return _passes(aim, changes, LATENESS, allowed)


@inline
def _taken_out(track: Track, move: Move) -> tuple[int, int]:
    """The one or two units that a swap, or a shift of one, takes out of their turn."""
    first, last = track.unit[move.begin], track.unit[move.end - 1]
    if is_swap(move):
        return first, last
    return (first, first) if move.old_second == move.begin + 1 else (last, last)


@step
def _make(
    track: Track, ratios: Ratios, workers: Workers, crews: Crews, aim: Aim, tally: Tally, move: Move, allowed: int
) -> bool:
    """Makes a promising move, unless one of the dearer tests refuses it."""
    costs, changes = tally.costs, tally.changes
    if track.longest_batch:
        changes[BATCH] = batch_excess(track, move) - (batch_excess(track, undone(move)) if costs[BATCH] else 0)
        if changes[BATCH] > (min(0, allowed) if aim.goal == BATCH else 0):
            return False
    one, other = _taken_out(track, move)
    loosened = 0 if aim.most_loose < 0 else 1 - tally.loose[one] + (one != other) * (1 - tally.loose[other])
    if loosened:
        allowed = -loosened * aim.price
        is_priced = aim.goal != OVERFLOW and aim.goal != CALLS
        if tally.loose[-1] + loosened > aim.most_loose or (is_priced and changes[aim.goal] > allowed):
            return False
    if not moves.lift(track, move):
        return False
    moves.put(track, move, track.fresh)
    if _keeps(aim, OVERFLOW) or _keeps(aim, CALLS):
        pairs = workers.calls.pairs[0]
        changes[OVERFLOW], reached = drift.follow(track, workers, crews, move, 0)
        changes[CALLS] = workers.calls.pairs[0] - pairs
        is_allowed = _passes(aim, changes, OVERFLOW, allowed) and _passes(aim, changes, CALLS, allowed)
        if not is_allowed or changes[OVERFLOW] == drift.NEVER_MET:
            moves.put(track, move, track.former)
            drift.follow(track, workers, crews, move, reached)
            return False
        if not len(crews.stations):
            drift.follow_mirror(track, workers, crews, move)
    if changes[aim.goal] > 0 and costs[aim.goal] < tally.best_costs[aim.goal]:
        moves.put(track, move, track.former)
        copy(tally.best, track.unit)
        copy(tally.best_costs, costs)
        moves.put(track, move, track.fresh)
    count_again(ratios, move, len(track.unit))
    for goal in range(len(costs)):
        costs[goal] += changes[goal]
    if loosened:
        tally.loose[one] = tally.loose[other] = 1
        tally.loose[-1] += loosened
    return True


@kernel
def climb(
    track: Track,
    ratios: Ratios,
    workers: Workers,
    crews: Crews,
    kin: moves.Kin,
    survey: Survey,
    aim: Aim,
    tally: Tally,
    kinds: Longs,
    rounds: int,
    rng: Stream,
    stop: Longs,
) -> None:
    """`kinds` has a row for each kind of move, as often as it is wanted: its shape, first and second place."""
    moves.regroup(track, kin)
    slots = min(track.stop - track.first, aim.reach) // BLOCK * BLOCK
    colour_row = -1 if not _keeps(aim, COLOURS) else SOUGHT if aim.goal == COLOURS else HIGHER
    surveyed, life = track.first, 0
    for _ in range(rounds):
        if stop[0] or tally.halt[0] or tally.costs[aim.goal] <= aim.least:
            break
        kind = kinds[below(rng, len(kinds))]
        shape, where, way = kind[0], kind[1], kind[2]
        is_scan, first, last = shape >= moves.BEST_REVERSAL, track.first, track.stop
        if is_scan:
            if not slots:
                continue
            if life <= 0:
                surveyed, life = first + below(rng, last - first - slots + 1), slots
                take(survey, track, ratios, colour_row, surveyed, slots, rng)
            first, last, life = surveyed, surveyed + slots, life - _SCAN_WEAR
        start, length = 0, 0
        if where == moves.AT_FAULT and aim.goal >= FIRST_RATIO:
            start, length = violated_stretch(ratios, aim.goal - FIRST_RATIO, first, last, rng)
        elif where == moves.AT_FAULT and aim.goal == COLOURS:
            start, length = moves.short_batch(track, first, last, rng)
        elif where == moves.AT_FAULT and aim.goal == LATENESS:
            start, length = late_stretch(track, rng)
        elif where == moves.AT_FAULT and aim.goal >= OVERFLOW:
            start, length = drift.overflowing_stretch(track, workers, rng)
        start, end = max(start, first), min(start + length, last)
        if end <= start:
            start, end = first, last
        reach = aim.reach if shape == moves.SWAP or shape == moves.EXCHANGE else aim.shifting_reach
        # Where few orders are to be displaced, none wanders about for no gain.
        allowed = int(-aim.temperature * math.log(uniform(rng))) if aim.most_loose < 0 else -1
        tries, anchor, is_at_border = TRIES, 0, where == moves.AT_BORDER
        if is_scan:
            anchor = moves.anchor(track, shape, start + below(rng, end - start), is_at_border, rng)
            if shape == moves.BEST_REVERSAL:
                tries = scanning.reversals(
                    survey, slots, track, ratios, colour_row, anchor, allowed, tally.partners, rng
                )
            else:
                tries = scanning.swaps(survey, slots, track, ratios, colour_row, anchor, allowed, tally.partners, rng)
        for tried in range(tries):
            if is_scan:
                move = moves.between(track, shape, anchor, tally.partners[tried])
            else:
                move = moves.draw(track, kin, shape, way, start + below(rng, end - start), is_at_border, reach, rng)
            if move.begin < track.first or move.end > track.stop or move.end - move.begin > reach:
                continue
            if _is_promising(track, ratios, workers, crews, aim, tally.changes, move, allowed) and _make(
                track, ratios, workers, crews, aim, tally, move, allowed
            ):
                allowed, life = min(allowed, max(0, allowed - tally.changes[aim.goal])), life - _MOVE_WEAR
                if is_scan:
                    break
    tally.halt[0] = 1
