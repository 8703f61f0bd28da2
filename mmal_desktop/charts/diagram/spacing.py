"""Spaces things along one axis, as tightly as their weights ask: the columns of a layout, and then its heights.

This is the network simplex method, as Gansner and others use it for Graphviz. SciPy's solver would do the same, but
importing it takes longer than any diagram takes to lay out, and the first diagram is drawn as the window opens.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints

_MOST_WORK = 12_000_000
"""Steps times things, about half a second. Every step keeps all gaps, so stopping early only leaves some slack."""


class Gap(NamedTuple):
    low: int
    high: int
    least: int
    weight: int = 0
    """What each unit of distance between the two costs."""


def spaced(count: int, gaps: Sequence[Gap]) -> list[int]:
    """A whole number from 0 up for each thing, which keeps every gap and costs least. The gaps form no loop."""
    root = count
    low, high, least, weight = np.array([*gaps, *(Gap(root, thing, 0) for thing in range(count))]).T.copy()
    places, parents = _packed(count + 1, low.tolist(), high.tolist(), least.tolist())
    slope = np.bincount(high, weight, count + 1) - np.bincount(low, weight, count + 1)
    tree = _Tree(parents)
    for _ in range(_MOST_WORK // (count + 1)):
        sums = np.concatenate(([0], slope[tree.order].cumsum()))
        gains = (sums[tree.start] - sums[tree.start + tree.size]) * tree.way
        if gains[top := int(gains.argmax())] <= 0:
            break
        way, moving = int(tree.way[top]), tree.below(top)
        inner, outer = (low, high) if way > 0 else (high, low)
        closing = np.flatnonzero(moving[inner] & ~moving[outer])
        slack = places[high[closing]] - places[low[closing]] - least[closing]
        tightest = closing[slack.argmin()]
        places += moving * (way * slack.min())
        tree.hang(top, int(inner[tightest]), int(outer[tightest]), -way)
    return list((places[:count] - places[:count].min()).tolist())


def _packed(count: int, low: list[int], high: list[int], least: list[int]) -> tuple[Ints, list[int]]:
    """Each thing as low as it can go, and the thing that it then rests on. The last is the root."""
    onward: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    waits, places, parents = [0] * count, [0] * count, [count - 1] * count
    for one, other, distance in zip(low, high, least, strict=True):
        onward[one].append((other, distance))
        waits[other] += 1
    ready = [count - 1]
    for one in ready:  # It grows as they are placed.
        for other, distance in onward[one]:
            if places[one] + distance >= places[other]:
                places[other], parents[other] = places[one] + distance, one
            waits[other] -= 1
            if not waits[other]:
                ready.append(other)
    return np.array(places), parents


class _Tree:
    """Things joined by gaps that have no slack. In `order`, each is directly followed by all that hang from it."""

    def __init__(self, parents: list[int]) -> None:
        root = len(parents) - 1
        children: list[list[int]] = [[] for _ in parents]
        for thing, parent in enumerate(parents[:root]):
            children[parent].append(thing)
        order, waiting, size = [], [root], [1] * len(parents)
        while waiting:
            order.append(thing := waiting.pop())
            waiting += children[thing]
        for thing in order[:0:-1]:
            size[parents[thing]] += size[thing]
        self._parents, self._places = parents, np.arange(len(parents))
        self.order, self.size, self.start = np.array(order), np.array(size), np.argsort(order)
        self.way = np.array([1] * root + [0])
        """For each thing, the direction in which it may leave its parent."""

    def below(self, top: int) -> Flags:
        found = np.zeros(len(self.order), dtype=bool)
        found[self.order[self.start[top] : self.start[top] + self.size[top]]] = True
        return found

    def hang(self, top: int, thing: int, parent: int, way: int) -> None:
        """Cuts off all from `top` down, and hangs it from another parent by one of its things."""
        order, start, size = self.order, self.start, self.size
        first, count, at = int(start[top]), int(size[top]), int(start[parent])
        ends = start + size
        size += count * (((start <= at) & (ends > at)).astype(int) - ((start < first) & (ends > first)))
        pieces, done = list[Ints](), (int(start[thing]),) * 2
        while True:
            own = int(start[thing]), int(ends[thing])
            pieces += order[own[0] : done[0]], order[done[1] : own[1]]
            size[thing] = count - (done[1] - done[0])
            above, was = self._parents[thing], int(self.way[thing])
            self._parents[thing], self.way[thing] = parent, way
            if thing == top:
                break
            thing, parent, way, done = above, thing, -was, own
        if at < first:
            pieces = [order[: at + 1], *pieces, order[at + 1 : first], order[first + count :]]
        else:
            pieces = [order[:first], order[first + count : at + 1], *pieces, order[at + 1 :]]
        self.order = np.concatenate(pieces)
        start[self.order] = self._places
