"""Folds a diagram's layers to the shape of a screen, so that its boxes are large enough to show their names.

A tall layer spills into the next column, and a long row of columns breaks into bands, like lines of text.
"""

import itertools
import math
from collections.abc import Iterator, Mapping

import networkx as nx

Band = list[list[int]]
"""Columns of tasks, from the left, each from the top."""

BAND_GAP = 0.5
"""In rows. The links to the next band run through it."""
_CANVAS = 5.6, 4.3
"""The columns and rows that the diagram has room for at full size, in a window of 1366 × 768."""
_READABLE, _WORTH_IT = 0.6, 1.05
"""A diagram that fits at this zoom is left as it is, and so is one that folding would not enlarge by this factor."""
_MOST_FOLDED = 200
"""With more tasks, no shape has room for names."""
_MOST_BANDS = 8
_A_BREAK, _CLARITY_WEIGHT = 3, 0.3
"""A link into the next band counts as so many columns longer. Links twice as long must earn a quarter more zoom."""


def folded(graph: "nx.DiGraph[int]", places: Mapping[int, tuple[float, float]]) -> list[Band] | None:
    """`places` has each task's column and row so far. The graph has no loop. None if they are best kept."""
    if not 1 < len(places) <= _MOST_FOLDED:
        return None
    zoom = _zoom(*(max(own) - min(own) + 1 for own in zip(*places.values(), strict=True)))
    if zoom >= _READABLE:
        return None
    natural = [[task for task in places if places[task][0] == x] for x in sorted({x for x, _ in places.values()})]
    best = max(_foldings(graph, places), key=lambda bands: _zoom_of(bands) * _clarity(graph, bands))
    is_better = _zoom_of(best) * _clarity(graph, best) >= _WORTH_IT * zoom * _clarity(graph, [natural])
    return best if is_better else None


def _zoom(columns: float, rows: float) -> float:
    return min(_CANVAS[0] / columns, _CANVAS[1] / rows)


def _zoom_of(bands: list[Band]) -> float:
    rows = sum(max(map(len, band)) for band in bands) + BAND_GAP * (len(bands) - 1)
    return min(_READABLE, _zoom(len(bands[0]), rows))


def _clarity(graph: "nx.DiGraph[int]", bands: list[Band]) -> float:
    """From 1, where each link ends in the next column, down. Larger boxes are no gain if no one can follow links."""
    starts = itertools.accumulate((len(band) + _A_BREAK for band in bands), initial=0)
    at = {
        task: x for band, start in zip(bands, starts, strict=False) for x, own in enumerate(band, start) for task in own
    }
    lengths = [at[after] - at[before] for before, after in graph.edges] or [1]
    return float((len(lengths) / sum(lengths)) ** _CLARITY_WEIGHT)


def _foldings(graph: "nx.DiGraph[int]", places: Mapping[int, tuple[float, float]]) -> Iterator[list[Band]]:
    tails = dict.fromkeys(places, 0)
    for task in reversed(list(nx.topological_sort(graph))):
        tails[task] = max((tails[later] + 1 for later in graph[task]), default=0)
    order = sorted(places, key=lambda task: (-tails[task], places[task]))
    for height, is_eager in itertools.product(range(math.isqrt(2 * len(places)) + 1, 0, -1), (False, True)):
        columns = _columns(graph, order, places, height, is_eager=is_eager)
        for count in range(1, min(_MOST_BANDS, len(columns)) + 1):
            width = math.ceil(len(columns) / count)
            yield [columns[first : first + width] for first in range(0, len(columns), width)]


def _columns(
    graph: "nx.DiGraph[int]",
    order: list[int],
    places: Mapping[int, tuple[float, float]],
    height: int,
    *,
    is_eager: bool,
) -> Band:
    """Each takes the first tasks whose predecessors are to its left. Unless eager, none before its own layer."""
    waits = {task: len(graph.pred[task]) for task in order}
    columns: Band = []
    while waits:
        ready = [task for task, count in waits.items() if not count]
        due = ready if is_eager else [task for task in ready if places[task][0] <= len(columns)] or ready
        columns.append(sorted(due[:height], key=lambda task: places[task][1]))
        for task in columns[-1]:
            del waits[task]
            for later in graph[task]:
                waits[later] -= 1
    return columns
