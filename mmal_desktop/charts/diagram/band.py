"""Lays out boxes whose columns are known as one band from left to right, with their links and connectors."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.charts.diagram.channels import tracks_for
from mmal_desktop.charts.diagram.ordering import Strand, Stretch, ordered
from mmal_desktop.charts.diagram.shapes import (
    BOX_HEIGHT,
    BOX_WIDTH,
    COLUMN,
    CONNECTOR_HEIGHT,
    CONNECTOR_WIDTH,
    FRAME_HEAD,
    FRAME_SIDE,
    LEAD_IN,
    LEAD_OUT,
    NO_GROUP,
    TRACK,
)
from mmal_desktop.charts.diagram.spacing import Gap, spaced
from mmal_desktop.project.diagram import Point, Stroke

_GRID = 2 * TRACK
"""Every height is a multiple of this, which leaves the heights between for links that step aside."""
_CLEARANCE = 6
_LEVEL, _TIGHT_FRAME, _LOW_BAND = 2, 3, 1
"""What a link that is not level costs, against a frame and a band that are higher by as much."""


class Node(NamedTuple):
    """A box, a connector, or a place where links pass through a column."""

    column: int
    group: int = NO_GROUP
    width: float = 0.0
    height: float = 0.0
    stood_at: float | None = None
    """A box's height in the layout that this one replaces."""


class Band(NamedTuple):
    centres: list[Point]
    strokes: list[Stroke]
    width: float
    height: float


def box_node(column: int, group: int, stood_at: float | None) -> Node:
    return Node(column, group, BOX_WIDTH, BOX_HEIGHT, stood_at)


def connector_node(column: int) -> Node:
    return Node(column, NO_GROUP, CONNECTOR_WIDTH, CONNECTOR_HEIGHT)


def laid_out(given: Sequence[Node], links: Sequence[tuple[int, int]]) -> Band:
    """Every link leads to a later column. The band's top left corner is at 0, 0."""
    first = min(node.column for node in given)
    nodes = [node._replace(column=node.column - first) for node in given]
    paths = _paths(nodes, links)
    steps = Counter(step for path in paths for step in itertools.pairwise(path))
    heights, height = _heights(nodes, steps)

    count = max(node.column for node in nodes) + 1
    widths, by_column = [0.0] * count, defaultdict(list)
    for node in nodes:
        widths[node.column] = max(widths[node.column], node.width)
    for left, right in steps:
        by_column[nodes[left].column].append((heights[left], heights[right]))
    spans = _frame_spans(nodes).values()
    opening, closing = {first for first, _ in spans}, {last for _, last in spans}
    lefts, channels, x = [], [], FRAME_SIDE if 0 in opening else 0.0
    for column, width in enumerate(widths):
        turns, taken = tracks_for(by_column[column])
        lead_out = LEAD_OUT + (FRAME_SIDE if column in closing else 0)
        lead_in = LEAD_IN + (FRAME_SIDE if column + 1 in opening else 0)
        spare = max(0.0, COLUMN - BOX_WIDTH - lead_out - taken - lead_in)
        lefts.append(x)
        channels.append((x + width + lead_out + spare // 2, turns))
        x += width + lead_out + taken + spare + lead_in

    starting = {path[0] for path in paths}

    def left_of(index: int) -> float:
        """A connector stands next to its box."""
        node = nodes[index]
        return lefts[node.column] + (widths[node.column] - node.width if index in starting else 0)

    def stroke(path: list[int]) -> Stroke:
        points = [(left_of(path[0]) + nodes[path[0]].width, heights[path[0]])]
        for left, right in itertools.pairwise(path):
            start, turns = channels[nodes[left].column]
            for offset, y in turns.get((heights[left], heights[right]), ()):
                points += (start + offset, points[-1][1]), (start + offset, y)
        return (*points, (left_of(path[-1]), heights[path[-1]]))

    centres = [(left_of(index) + node.width / 2, heights[index]) for index, node in enumerate(given)]
    width = lefts[-1] + widths[-1] + (FRAME_SIDE if count - 1 in closing else 0)
    return Band(centres, list(map(stroke, paths)), width, height)


def _paths(nodes: list[Node], links: Sequence[tuple[int, int]]) -> list[list[int]]:
    """Each link's node in every column. Those where links only pass are added to `nodes`.

    Links from one group to one box outside it pass as a single line.
    """
    passes: dict[Hashable, int] = {}
    paths = []
    for before, after in links:
        start, end, path = nodes[before], nodes[after], [before]
        is_inside = start.group == end.group
        origin = before if is_inside or start.group == NO_GROUP else ("group", start.group)
        for column in range(start.column + 1, end.column):
            path.append(passes.setdefault((origin, after, column), len(nodes)))
            if path[-1] == len(nodes):
                nodes.append(Node(column, start.group if is_inside else NO_GROUP))
        paths.append([*path, after])
    return paths


def _frame_spans(nodes: Sequence[Node]) -> dict[int, tuple[int, int]]:
    columns = defaultdict(list)
    for node in nodes:
        columns[node.group].append(node.column)
    return {group: (min(own), max(own)) for group, own in columns.items() if group != NO_GROUP}


def _strands(nodes: Sequence[Node], steps: Counter[tuple[int, int]]) -> tuple[list[Strand], list[int]]:
    """And each node's strand. A node carries on the one before if nothing forks or joins between them."""
    leaving, arriving = Counter(left for left, _ in steps), Counter(right for _, right in steps)
    onward = {a: b for a, b in steps if leaving[a] == arriving[b] == 1 and nodes[a].group == nodes[b].group}
    strands, strand_of, carried_on = list[Strand](), [0] * len(nodes), set(onward.values())
    for head in (index for index in range(len(nodes)) if index not in carried_on):
        tail, strand_of[head] = head, len(strands)
        while tail in onward:
            tail = onward[tail]
            strand_of[tail] = len(strands)
        strands.append(Strand(nodes[head].column, nodes[tail].column, nodes[head].group))
    for group, (first, last) in _frame_spans(nodes).items():
        strands += Strand(first, last, group, -1), Strand(first, last, group, 1)
    return strands, strand_of


def _likeness(order: list[int], nodes: Sequence[Node], strand_of: list[int]) -> float:
    """How many more pairs of boxes in one column stand as they stood, than the other way round."""
    places, columns = np.argsort(order), defaultdict(list)
    for node, strand in zip(nodes, strand_of, strict=True):
        if node.stood_at is not None:
            columns[node.column].append((places[strand], node.stood_at))
    return float(sum(np.sign(own[:, None] - own).prod(axis=2).sum() for own in map(np.array, columns.values())))


def _heights(nodes: Sequence[Node], steps: Counter[tuple[int, int]]) -> tuple[list[float], float]:
    """Each node's, and the band's."""
    strands, strand_of = _strands(nodes, steps)
    stretches = [Stretch(nodes[a].column, strand_of[a], strand_of[b], links) for (a, b), links in steps.items()]
    order = max(ordered(strands, stretches), key=lambda own: _likeness(own, nodes, strand_of))
    sizes = {(strand, node.column): node.height for strand, node in zip(strand_of, nodes, strict=True)}
    top, bottom = len(strands), len(strands) + 1
    columns: dict[int, list[tuple[int, float]]] = defaultdict(lambda: [(top, 0.0)])
    for index in order:
        strand = strands[index]
        for column in range(strand.first, strand.last + 1):
            size = sizes.get((index, column), FRAME_HEAD - FRAME_SIDE if strand.side < 0 else 0.0)
            columns[column].append((index, size))
    least: dict[tuple[int, int], int] = defaultdict(int)
    for stack in columns.values():
        for (above, one), (below, other) in itertools.pairwise([*stack, (bottom, 0.0)]):
            least[above, below] = max(least[above, below], math.ceil(((one + other) / 2 + _CLEARANCE) / _GRID))
    gaps = [Gap(*pair, distance) for pair, distance in least.items()] + [Gap(top, bottom, 0, _LOW_BAND)]
    gaps += (Gap(index, index + 1, 0, _TIGHT_FRAME) for index, strand in enumerate(strands) if strand.side < 0)
    # A further thing below both ends of a link, and drawn to both, costs as much as they differ in height.
    joins = [(left, right) for _, left, right, _ in stretches if left != right]
    gaps += (Gap(end, extra, 0, _LEVEL) for extra, ends in enumerate(joins, bottom + 1) for end in ends)
    places = spaced(bottom + 1 + len(joins), gaps)
    return [(places[strand] - places[top]) * _GRID for strand in strand_of], (places[bottom] - places[top]) * _GRID
