"""Moves boxes that the user has placed: out of each other's way, closer together, or into line.

`centres` has a row for each box and is changed in place. A box that has no place yet is at NaN.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from mmal_desktop.charts.diagram.shapes import BOX_HEIGHT, BOX_WIDTH, COLUMN, FRAME_HEAD, FRAME_SIDE, ROW
from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.project.diagram import Point

Axis = Literal[0, 1]
Frames = Iterable[Sequence[int]]

BOX = np.array([BOX_WIDTH, BOX_HEIGHT])
_PITCH = np.array([COLUMN, ROW])
_BESIDE_A_FRAME, _BESIDE_A_BOX = 8, 6
_FOR_LINKS = 20
"""What stays of an empty column or row beyond the usual gap."""


def extent(centres: Floats, *, is_framed: bool = False) -> tuple[Floats, Floats]:
    """The top left and the bottom right corner."""
    low, high = np.fmin.reduce(centres) - BOX / 2, np.fmax.reduce(centres) + BOX / 2
    return (low - (FRAME_SIDE, FRAME_HEAD), high + FRAME_SIDE) if is_framed else (low, high)


def _extents(centres: Floats, frames: Frames) -> tuple[Floats, Floats]:
    """Of each box, or of its frame, since that moves as a whole."""
    low, high = centres - BOX / 2, centres + BOX / 2
    for boxes in map(list, frames):
        low[boxes], high[boxes] = extent(centres[boxes], is_framed=True)
    return low, high


def encloses_others(centres: Floats, frames: Frames, own: Sequence[int]) -> bool:
    """Whether another box or frame lies among these boxes."""
    (low, high), (first, last) = _extents(centres, frames), extent(centres[list(own)])
    return bool(np.delete(((low < last) & (high > first)).all(axis=1), own).any())


def make_room(centres: Floats, frames: Frames, own: Sequence[int], *, is_framed: bool, is_new: bool = True) -> None:
    """All that is to one side of these boxes' middle moves that way together, as far as it takes to clear them.

    What is in the way of new boxes goes left or right if it can, which keeps links running to the right. If only
    their frame is new, it goes the shortest way.
    """
    (low, high), (first, last) = _extents(centres, frames), extent(centres[list(own)], is_framed=is_framed)
    middle, clear = sum(extent(centres[list(own)])) / 2, _PITCH - BOX if is_new else _BESIDE_A_FRAME
    sides = (low > middle).astype(int) - (high < middle)
    sides[list(own)] = 0
    overlaps = np.minimum(last + clear - low, high - first + clear)
    is_across = (sides[:, 0] != 0) & (is_new | (sides[:, 1] == 0) | (overlaps[:, 0] <= overlaps[:, 1]))
    for axis, goes in enumerate((is_across, ~is_across)):
        for side in (1, -1):
            beyond = sides[:, axis] == side
            centres[beyond, axis] += side * np.ceil(
                overlaps[(overlaps > 0).all(axis=1) & goes & beyond, axis].max(initial=0)
            )


def close_up(centres: Floats, frames: Frames, freed: Sequence[tuple[Floats, Floats]]) -> None:
    """Takes out the empty columns and rows that run through these areas, each given by its corners."""
    low, high = _extents(centres, frames)
    for axis in (0, 1):
        gap, places = (_PITCH - BOX)[axis] + _FOR_LINKS, centres[:, axis].copy()
        order = np.argsort(low[:, axis])
        starts, ends = np.maximum.accumulate(high[order, axis])[:-1], low[order[1:], axis]
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            if end - start > gap and any(first[axis] < end and start < last[axis] for first, last in freed):
                centres[places > end, axis] -= np.floor(end - start - gap)


def free_place(centres: Floats, wish: Point) -> Point:
    """The first at or under the wish."""
    x, y = wish
    for other in np.sort(centres[np.abs(centres[:, 0] - x) < BOX_WIDTH, 1]).tolist():
        if abs(other - y) < BOX_HEIGHT:
            y = other + ROW
    return x, y


def line_up(centres: Floats, boxes: Sequence[int], along: Axis) -> None:
    """In a row, or along axis 1 in a column, level with the middle one. Any that would then overlap move on."""
    across = np.sort(centres[list(boxes), 1 - along])
    centres[list(boxes), 1 - along] = across[(len(across) - 1) // 2]
    order = sorted(boxes, key=lambda box: centres[box, along])
    for before, box in itertools.pairwise(order):
        if centres[box, along] - centres[before, along] < BOX[along] + FRAME_SIDE:
            centres[box, along] = centres[before, along] + _PITCH[along]


def space_evenly(centres: Floats, boxes: Sequence[int], along: Axis) -> None:
    """Between the first and the last, or further if they need it."""
    order = sorted(boxes, key=lambda box: centres[box, along])
    first, last = centres[order[0], along], centres[order[-1], along]
    step = max(_PITCH[along], (last - first) / (len(order) - 1))
    centres[order, along] = first + (step * np.arange(len(order))).round()


def settle(centres: Floats, before: Floats, frames: Frames, boxes: Sequence[int], along: Axis) -> int | None:
    """Takes boxes that have just been aligned to the nearest place where they, and their frames, cover nothing new.

    They move as one, and no other box moves. If there is no such place nearby, returns a box that is in the way.
    """
    own, units = list(boxes), [list(frame) for frame in frames]
    others = np.delete(np.arange(len(centres)), own)
    framed = set(itertools.chain.from_iterable(units))
    heads = np.array([*(frame[0] for frame in units), *(box for box in range(len(centres)) if box not in framed)])
    moving = [at for at, frame in enumerate(units) if not set(own).isdisjoint(frame)]
    moving += [at for at in range(len(units), len(heads)) if heads[at] in own]

    def meeting(places: Floats) -> Flags:
        """For each frame or loose box that moves, the frames and loose boxes that it lies over."""
        low, high = (corners[heads] for corners in _extents(places, units))
        return np.asarray(((low[moving, None] < high) & (high[moving, None] > low)).all(axis=2))

    met, in_the_way = meeting(before), None
    for shift in _shifts(along):
        tried = centres.copy()
        tried[own] += shift
        covered = others[(np.abs(tried[others, None] - tried[own]) < BOX + _BESIDE_A_BOX).all(axis=2).any(axis=1)]
        if not len(found := covered if len(covered) else heads[(meeting(tried) & ~met).any(axis=0)]):
            centres[:] = tried
            return None
        in_the_way = int(found[0]) if in_the_way is None else in_the_way
    return in_the_way


def _shifts(along: Axis) -> list[Floats]:
    """Up to three columns or rows aside and one along, the least first. A shift along counts double."""
    steps = sorted(itertools.product(range(-4, 5, 2), range(-12, 13)), key=lambda own: 2 * abs(own[0]) + abs(own[1]))
    return [np.roll(step, along) * _PITCH / 4 for step in steps]
