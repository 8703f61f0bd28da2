"""The automatic layout: columns from left to right, each group within a frame of its own, and few crossings."""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import networkx as nx

from mmal_desktop.charts.diagram.band import Node, box_node, connector_node, laid_out
from mmal_desktop.charts.diagram.shapes import BOX_WIDTH, COLUMN, NO_GROUP, ROW, Graph, Layout, shifted
from mmal_desktop.charts.diagram.spacing import Gap, spaced
from mmal_desktop.charts.diagram.wrapping import VIEW, breaks
from mmal_desktop.problem.floor import Arc
from mmal_desktop.project.diagram import Point, Route

_BETWEEN_BANDS = 20.0
_MOST_PASSES = 40_000
"""Of links through columns. Past this, the longest links become connectors, or the window would stall."""


class _Part(NamedTuple):
    layout: Layout
    width: float
    height: float


_LONE_BOX = _Part(Layout(((BOX_WIDTH / 2, ROW / 2),), ()), BOX_WIDTH, ROW)


@lru_cache(maxsize=8)
def layered(graph: Graph) -> Layout:
    """Parts that nothing joins stand side by side and under each other, those with most tasks first."""
    pieces = _unjoined_parts(graph)
    parts = [_part(graph.part(boxes, links)) for boxes, links in pieces]
    gap = COLUMN - BOX_WIDTH
    area = sum((part.width + gap) * part.height for part in parts)
    width = max([math.sqrt(area * VIEW[0] / VIEW[1]), VIEW[0], *(part.width for part in parts)])
    centres: dict[int, Point] = {}
    routes: dict[int, Route] = {}
    x = y = bottom = 0.0
    for (boxes, links), part in zip(pieces, parts, strict=True):
        if x + part.width > width:
            x, y = 0.0, bottom
        centres.update(zip(boxes, ((x + across, y + down) for across, down in part.layout.centres), strict=True))
        routes.update(zip(links, (shifted(route, x, y) for route in part.layout.routes), strict=True))
        x, bottom = x + part.width + gap, max(bottom, y + part.height)
    return Layout(tuple(centres[box] for box in sorted(centres)), tuple(routes[link] for link in sorted(routes)))


def _unjoined_parts(graph: Graph) -> list[tuple[list[int], list[int]]]:
    """The boxes and the links of each. A group holds its boxes together."""
    joined: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for ends in (*graph.links, *graph.members.values()):
        joined.union(*ends)
    parts: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for box in range(len(graph.groups)):
        parts[joined[box]][0].append(box)
    for link, (before, _) in enumerate(graph.links):
        parts[joined[before]][1].append(link)
    sizes = graph.sizes or (1,) * len(graph.groups)
    return sorted(parts.values(), key=lambda part: -sum(sizes[box] for box in part[0]))


@lru_cache(maxsize=256)
def _part(graph: Graph) -> _Part:
    if graph.groups == (NO_GROUP,):
        return _LONE_BOX
    onward = _without_loops(graph.links)
    columns = _columns(graph, onward)
    spans = ([columns[box] for box in own] for own in graph.members.values())
    firsts = breaks(columns, onward, {column for own in spans for column in range(min(own) + 1, max(own) + 1)})
    band_of = [bisect.bisect(firsts, column) for column in columns]
    whole = _short_enough([(a, b) for a, b in onward if band_of[a] == band_of[b]], columns)

    nodes: list[list[Node]] = [[] for _ in range(len(firsts) + 1)]
    links: list[list[Arc]] = [[] for _ in nodes]

    def added(box: int, node: Node) -> int:
        nodes[band_of[box]].append(node)
        return len(nodes[band_of[box]]) - 1

    def joined(box: int, left: int, right: int) -> tuple[int, int]:
        links[band_of[box]].append((left, right))
        return band_of[box], len(links[band_of[box]]) - 1

    heights = graph.heights or (None,) * len(columns)
    node_of = [added(box, box_node(column, graph.groups[box], heights[box])) for box, column in enumerate(columns)]
    strokes_of = [
        [joined(a, node_of[a], node_of[b])]
        if (a, b) in whole
        else [
            joined(a, node_of[a], added(a, connector_node(columns[a] + 1))),
            joined(b, added(b, connector_node(columns[b] - 1)), node_of[b]),
        ]
        for a, b in graph.links
    ]
    bands = list(map(laid_out, nodes, links))
    tops = list(itertools.accumulate((band.height + _BETWEEN_BANDS for band in bands), initial=0.0))
    centres = ((bands[band].centres[node], tops[band]) for band, node in zip(band_of, node_of, strict=True))
    routes = (tuple(shifted((bands[band].strokes[at],), 0, tops[band])[0] for band, at in own) for own in strokes_of)
    layout = Layout(tuple((x, y + top) for (x, y), top in centres), tuple(routes))
    return _Part(layout, max(band.width for band in bands), tops[-1] - _BETWEEN_BANDS)


def _without_loops(links: Sequence[Arc]) -> list[Arc]:
    """Within a loop, only those that lead to a later box. Folded groups that wait for each other make loops too."""
    loops = nx.strongly_connected_components(nx.DiGraph(links))
    loop_of = {box: number for number, members in enumerate(loops) for box in members}
    return [(a, b) for a, b in links if loop_of[a] != loop_of[b] or a < b]


def _columns(graph: Graph, links: Sequence[Arc]) -> list[int]:
    """With the narrowest frames, and then the shortest links. A group's boxes that have no link fill a block."""
    count, linked = len(graph.groups), set(itertools.chain.from_iterable(links))
    gaps = [Gap(before, after, 1, 1) for before, after in links]
    members = list(graph.members.values())
    for first, own in zip(itertools.count(count, 2), members):
        gaps += (gap for box in own for gap in (Gap(first, box, 0), Gap(box, first + 1, 0)))
        gaps.append(Gap(first, first + 1, 0, len(links)))
    columns = spaced(count + 2 * len(members), gaps)[:count]
    for own in members:
        lone, taken = [box for box in own if box not in linked], [columns[box] for box in own]
        width = max(max(taken) - min(taken) + 1, math.ceil(math.sqrt(len(lone))))
        for at, box in enumerate(lone):
            columns[box] = min(taken) + at % width
    used = {column: at for at, column in enumerate(sorted(set(columns)))}
    return [used[column] for column in columns]


def _short_enough(links: list[Arc], columns: Sequence[int]) -> set[Arc]:
    links = sorted(links, key=lambda link: columns[link[1]] - columns[link[0]])
    passes = list(itertools.accumulate(columns[after] - columns[before] - 1 for before, after in links))
    return set(links[: bisect.bisect(passes, _MOST_PASSES)])
