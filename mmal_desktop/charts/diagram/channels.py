"""Takes links across the space between two columns: level, then up or down on a track, then level again.

Links share a track only if they start at one place or end at one. Two links cross only if they change their order
from top to bottom, and then once.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mmal_desktop.charts.diagram.shapes import TRACK

Step = tuple[float, float]
"""The heights at which a link enters and leaves."""
Turn = tuple[float, float]
"""A track's distance from the first, and the height that the link then goes to."""


class _Bundle(NamedTuple):
    """Steps that go the same way on one track."""

    starts: list[float]
    ends: list[float]


def tracks_for(steps: Iterable[Step]) -> tuple[dict[Step, list[Turn]], float]:
    """The turns of each step that is not level, and the width that they take. Heights are two tracks apart or more."""
    steps = sorted(set(steps))
    bundles, sidesteps = _interleaved(_bundles(steps, 1), _bundles(steps, -1))
    if not bundles:
        return {}, 0.0
    heights = sorted({end for _, end in sidesteps})
    offsets = _offsets([*bundles, *(_Bundle([end - TRACK], [end]) for end in heights)], len(bundles))
    last_turns = dict(zip(heights, offsets[len(bundles) :], strict=True))
    turns = {
        (start, end): [(offset, end - TRACK), (last_turns[end], end)] if (start, end) in sidesteps else [(offset, end)]
        for bundle, offset in zip(bundles, offsets, strict=False)
        for start in bundle.starts
        for end in bundle.ends
    }
    return turns, max(offsets)


def _bundles(steps: list[Step], way: int) -> list[_Bundle]:
    """Those that go down, or with -1 up. The one that starts furthest along turns first, and so crosses none."""
    ends = defaultdict(list)
    for start, end in steps:
        if (end - start) * way > 0:
            ends[start].append(end)
    found: list[_Bundle] = []
    for start in sorted(ends, reverse=way > 0):
        if found and len(ends[start]) == 1 and found[-1].ends == ends[start]:
            found[-1].starts.append(start)
        else:
            found.append(_Bundle([start], ends[start]))
    return found


def _interleaved(downs: list[_Bundle], ups: list[_Bundle]) -> tuple[list[_Bundle], set[Step]]:
    """From left to right, so that a link leaves a height before another arrives at it.

    Where two swap heights that cannot be. The one that goes down then stops a track short, and steps down later.
    """
    order, sidesteps = [], set[Step]()
    downs, ups = downs[::-1], ups[::-1]
    going_down, going_up = ({start for bundle in own for start in bundle.starts} for own in (downs, ups))
    while downs or ups:
        is_down_free = bool(downs) and going_up.isdisjoint(downs[-1].ends)
        if not is_down_free and ups and going_down.isdisjoint(ups[-1].ends):
            order.append(bundle := ups.pop())
            going_up.difference_update(bundle.starts)
        else:
            order.append(bundle := downs.pop())
            going_down.difference_update(bundle.starts)
            sidesteps.update((start, end) for start in bundle.starts for end in bundle.ends if end in going_up)
    return order, sidesteps


def _offsets(bundles: list[_Bundle], whole: int) -> list[float]:
    """Each midway between its first and its last possible track. Those from `whole` on are sidesteps."""
    low, high = (np.array([extreme(*b.starts, *b.ends) for b in bundles]) for extreme in (min, max))
    meets = (low[:, None] <= high) & (high[:, None] >= low)
    # One that goes up and one that goes down make a single fork, if all they have in common is its stem.
    touches = (low[:, None] == high) | (high[:, None] == low)
    for sides in zip(*bundles[:whole], strict=True):
        stems = np.array([own[0] if len(own) == 1 else np.nan for own in sides])
        meets[:whole, :whole] &= ~(touches[:whole, :whole] & (stems[:, None] == stems))
    first, last = np.zeros((2, len(bundles)))
    for at in range(len(bundles)):
        first[at] = first[:at][meets[at, :at]].max(initial=-1) + 1
        back = len(bundles) - 1 - at
        last[back] = last[back + 1 :][meets[back, back + 1 :]].max(initial=-1) + 1
    return list(((first + first.max() - last) * TRACK / 2).tolist())
