"""What the kernels work on.

The track holds the sequence, with empty places before and after it, and then its own mirror image. A stretch that a
move reverses is therefore read forwards like any other, from the mirror image. A cut is the gap before a place.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.kernels.jit import inline

Shorts = NDArray[np.int16]
Wholes = NDArray[np.int32]
Longs = NDArray[np.int64]

BATCH, COLOURS, OVERFLOW, LATENESS, CALLS, FIRST_RATIO = range(6)
"""Indexes of the costs. Each goal that is made of ratio rules has one, from the last on."""
NO_COLOUR = -1
"""Of an empty place."""


class Track(NamedTuple):
    unit: Wholes
    paint: Wholes
    """Both have a value for each place. An empty place holds a unit that has no option and needs no work."""
    where: Wholes
    colour: Wholes
    earliest: Wholes
    latest: Wholes
    due: Wholes
    """These five have a value for each unit."""
    done: Wholes
    """For each place, when its unit leaves the line. It is in minutes, as `due` is."""
    fresh: Wholes
    former: Wholes
    """Scratch: the units that a move puts in each place, and those that were there."""
    start: int
    """The list's first place. Units of an earlier list stand before it."""
    first: int
    stop: int
    """Moves stay between these two, which is at most from the first place that is not launched to the end."""
    end: int
    longest_batch: int
    """0 if there is no limit."""
    has_places: bool


class Ratios(NamedTuple):
    """The ratio rules, goal after goal."""

    counts: Shorts
    """Rules × cuts, flat: how many units with the option come before the cut. They wrap, which differences forgive."""
    most: Longs
    window: Longs
    first_cut: Longs
    last_cut: Longs
    """The rule's windows lie between these two."""
    excess: Longs
    """Each rule's violations."""
    turn: Longs
    """The rules in the order in which they are tried. One that refuses a move comes earlier next time."""
    goals: Longs
    """Each goal's first rule, and then the number of rules."""
    scratch: Shorts
    stride: int


class Calls(NamedTuple):
    """The calls for relief, where they are counted. Columns are the workers alone, and then those of `Crews.free`."""

    beyond: Wholes
    """Units × workers alone: the work that overflows in any sequence, which `Workers.extra` lacks."""
    lag: Longs
    """For each column, the takts from a launch to that in which its call falls. It is empty if none are counted."""
    area: Longs
    made: Wholes
    """Places × columns: how many relief workers are called."""
    load: Wholes
    """Areas × takts: how many are called at once."""
    pairs: Longs
    """One value: the pairs of calls that fall at once."""
    shortest: int
    takt: int


class Workers(NamedTuple):
    """Times are whole numbers, so that two ways to the same position meet exactly."""

    extra: Wholes
    """Units × workers who have a station to themselves: the work less the takt."""
    room: Wholes
    """For each of these, the station's length less the takt."""
    drift: Wholes
    """Cuts × these: where the worker starts on the next unit."""
    overflow: Longs
    """For each place, of all workers."""
    carried: Wholes
    """Scratch, for each of these."""
    calls: Calls


class Crews(NamedTuple):
    """Stations that take a schedule. Their machines count as workers who never have a way back."""

    stations: Longs
    """A row for each: its first worker, the one after its last, its copies, its takt, its length, and its longest
    way back. If it has any, the next few columns of `free` say where its workers have ended."""
    pattern: Wholes
    """Units × stations: an index into `patterns`."""
    patterns: Longs
    """Where each pattern's blocks begin, and then the number of blocks."""
    blocks: Longs
    """A row for each: its time, how many workers it overflows for, the range of `uses`, that of `awaited`, and how
    many of those who use it may call for relief."""
    uses: Longs
    """A row for each: the worker, and the time that he or she needs before the block."""
    awaited: Longs
    """Blocks, counted within their pattern."""
    stances: Longs
    returns: Longs
    """Patterns × the `ends` and `starts` of each worker in the station, and the times, as `Returns` has them."""
    free: Longs
    """Places × workers: when the worker, in the copy whose turn it is, sets out on the way back for the unit."""
    ends: Longs
    busy: Longs
    relief: Longs
    """Scratch: for each block, and twice for each worker."""
    memory: int
    """The most copies: so many units later, a unit's work still tells."""


class Move(NamedTuple):
    """Fills the places from `begin` to `end` with three pieces, of which the later ones may be empty."""

    begin: int
    second: int
    third: int
    end: int
    """The cuts between the pieces, once they are in place."""
    first_from: int
    second_from: int
    third_from: int
    """For each piece, how many places further on its units stand now."""
    old_second: int
    old_third: int
    """The cuts between the pieces as they stand now."""


@inline
def piece(move: Move, index: int) -> tuple[int, int, int]:
    """Its first place, the one after its last, and how many places further on its units stand now."""
    if index == 0:
        return move.begin, move.second, move.first_from
    if index == 1:
        return move.second, move.third, move.second_from
    return move.third, move.end, move.third_from


@inline
def is_swap(move: Move) -> bool:
    return move.second - move.begin == 1 == move.end - move.third


@inline
def undone(move: Move) -> Move:
    """The same pieces as they stand now, so that one function prices both."""
    return Move(move.begin, move.old_second, move.old_third, move.end, 0, 0, 0, move.old_second, move.old_third)
