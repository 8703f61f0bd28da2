"""A laid-out diagram as shapes, and what lies at a point."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mmal_desktop.charts.diagram.outline import Outline
from mmal_desktop.charts.diagram.room import BOX, extent
from mmal_desktop.charts.diagram.router import connector_centres, elbow
from mmal_desktop.charts.diagram.shapes import (
    BOX_HEIGHT,
    BOX_WIDTH,
    CONNECTOR_HEIGHT,
    CONNECTOR_WIDTH,
    FRAME_HEAD,
    FRAME_SIDE,
    Layout,
    carried,
    ports,
)
from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.line.edits import precedence_graph
from mmal_desktop.project.diagram import Point, Route

_FAR = 6 * BOX_WIDTH
_SHORT_WORDS = 7
"""A connector with more letters than 'to 0550' is as wide as a box, where there is room."""
_SHORT_LINK, _SHORT_LINKS_REACH = BOX_WIDTH, 24.0
"""A link between neighbours is a small target, so all the gap between its two boxes counts as on it."""


class Connector(NamedTuple):
    link: int
    area: QRectF
    other: int
    """The box at the link's far end."""
    is_outward: bool
    words: str


class Drawing:
    """Boxes and links are indexes into the outline's. A link whose route is empty is not drawn."""

    def __init__(self, outline: Outline, layout: Layout) -> None:
        self.outline, self.line = outline, outline.line
        self.centres = np.array(layout.centres, dtype=float).reshape(-1, 2)
        self.links = np.array(outline.links, dtype=int).reshape(-1, 2)
        self.is_order = np.array(outline.is_order, dtype=bool)
        self.is_broken = np.zeros(len(self.links), dtype=bool)
        """For each link, whether its boxes stand in an order that it forbids."""
        self.routes = list(layout.routes)
        self._measure()

    def _measure(self) -> None:
        """After a change to the boxes or the routes."""
        rows = [
            (*stroke[at], *stroke[at + 1], link)
            for link, route in enumerate(self.routes)
            for stroke in route
            for at in range(len(stroke) - 1)
        ]
        table = np.array(rows, dtype=float).reshape(-1, 5)
        self.segments, self.owners = table[:, :4], table[:, 4].astype(int)
        """Each straight piece's two ends, and its link."""
        self._low, self._high = np.minimum(table[:, :2], table[:, 2:4]), np.maximum(table[:, :2], table[:, 2:4])
        self._crossings: dict[tuple[float, float, float], list[tuple[float, int]]] = {}
        self._uprights = np.hstack([self._low, self._high, table[:, 4:]])[table[:, 0] == table[:, 2]].T
        self.connectors = [c for link, route in enumerate(self.routes) for c in self._connectors(link, route)]
        groups = np.array(self.outline.graph.groups, dtype=int)[self.links[self.owners]]
        inside = np.where(groups[:, 0] == groups[:, 1], groups[:, 0], -1)
        inside[np.isin(self.owners, [connector.link for connector in self.connectors])] = -1
        self.frames = {
            name: self._frame(boxes, inside == number)
            for number, (name, boxes) in enumerate(self.outline.frames.items())
        }

    def _frame(self, boxes: list[int], segments: Flags) -> QRectF:
        frame, heights = self.bounds(boxes), self.segments[segments, 1]
        frame.setTop(heights.min(initial=frame.top()))
        frame.setBottom(heights.max(initial=frame.bottom()))
        return frame.adjusted(-FRAME_SIDE, -FRAME_HEAD, FRAME_SIDE, FRAME_SIDE)

    def _connectors(self, link: int, route: Route) -> Iterable[Connector]:
        for (x, y), is_outward in zip(connector_centres(route), (True, False), strict=False):
            other = self.outline.links[link][is_outward]
            area = QRectF(x - CONNECTOR_WIDTH / 2, y - CONNECTOR_HEIGHT / 2, CONNECTOR_WIDTH, CONNECTOR_HEIGHT)
            more = BOX_WIDTH - CONNECTOR_WIDTH
            wider = area.adjusted(0, 0, more, 0) if is_outward else area.adjusted(-more, 0, 0, 0)
            words = f"{'to' if is_outward else 'from'} {self.outline.name(other)}"
            may_grow = len(words) > _SHORT_WORDS and not len(self.boxes_in(wider))
            yield Connector(link, wider if may_grow else area, other, is_outward, words)

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """The tasks' ids and the links that the user has given."""
        return precedence_graph(self.line)

    def centre(self, box: int) -> Point:
        x, y = self.centres[box].tolist()
        return x, y

    def box(self, box: int) -> QRectF:
        x, y = self.centre(box)
        return QRectF(x - BOX_WIDTH / 2, y - BOX_HEIGHT / 2, BOX_WIDTH, BOX_HEIGHT)

    def bounds(self, boxes: Collection[int]) -> QRectF:
        return _area(*extent(self.centres[list(boxes)]))

    def title_spans(self, name: str) -> list[tuple[float, float]]:
        """The stretches of a frame's head, from the left, that no link runs through."""
        frame = self.frames[name]
        crossed = self.crossings(frame.left(), frame.right(), frame.top() + FRAME_HEAD / 2 - 1)
        return list(itertools.pairwise([frame.left(), *(x for x, _ in crossed), frame.right()]))

    def group_area(self, name: str) -> QRectF:
        return self.frames[name] if name in self.frames else self.box(self.outline.folded[name])

    def contents(self) -> QRectF | None:
        if not len(self.centres):
            return None
        low, high = extent(self.centres)
        whole = _area(np.vstack([low, self._low]).min(axis=0), np.vstack([high, self._high]).max(axis=0))
        for area in (*self.frames.values(), *(connector.area for connector in self.connectors)):
            whole |= area
        return whole

    def show_links_of(self, boxes: Collection[int]) -> None:
        """These are selected. It matters only to a drawing that leaves some links out."""

    def move(self, boxes: Sequence[int], by: QPointF, start: Layout) -> None:
        """From where they were at the start of a drag. Their links take the plainest way until it ends."""
        self.centres[list(boxes)] = np.array([start.centres[box] for box in boxes]) + np.array([by.x(), by.y()])
        for link in np.flatnonzero(np.isin(self.links, boxes).any(axis=1)).tolist():
            ends = ports(*map(self.centre, self.outline.links[link]))
            self.routes[link] = carried(start.routes[link], *ends) or (elbow(*ends),)
        self._measure()

    @property
    def layout(self) -> Layout:
        return Layout(tuple(map(tuple, self.centres.tolist())), tuple(self.routes))

    def boxes_in(self, area: QRectF) -> Ints:
        return _meeting(self.centres - BOX / 2, self.centres + BOX / 2, area)

    def segments_in(self, area: QRectF) -> Ints:
        return _meeting(self._low, self._high, area)

    def crossings(self, start: float, end: float, y: float) -> list[tuple[float, int]]:
        """Where upright links pass through a level one between these two, and which, as it meets them."""
        if (start, end, y) not in self._crossings:
            x, top, _, bottom, links = self._uprights
            met = (x > min(start, end)) & (x < max(start, end)) & (top < y) & (bottom > y)
            found = zip(x[met].tolist(), links[met].astype(int).tolist(), strict=True)
            self._crossings[start, end, y] = sorted(found, reverse=end < start)
        return self._crossings[start, end, y]

    def box_at(self, point: QPointF, besides: Collection[int] = ()) -> int | None:
        return next((box for box in self.boxes_in(QRectF(point, point))[::-1].tolist() if box not in besides), None)

    def frame_at(self, point: QPointF, besides: Collection[str] = ()) -> str | None:
        """The smallest, where frames that were placed by hand lie over each other."""
        around = (name for name, frame in self.frames.items() if frame.contains(point) and name not in besides)
        return min(around, key=lambda name: self.frames[name].width() * self.frames[name].height(), default=None)

    def connector_at(self, point: QPointF) -> Connector | None:
        return next((connector for connector in self.connectors if connector.area.contains(point)), None)

    def handle_at(self, point: QPointF, reach: float) -> int | None:
        """The box whose link handle, in the middle of its right side, is within reach."""
        gaps = np.hypot(self.centres[:, 0] + BOX_WIDTH / 2 - point.x(), self.centres[:, 1] - point.y())
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= reach else None

    def links_at(self, point: QPointF, reach: float, besides: Sequence[int] = ()) -> list[int]:
        """The nearest link that is more than today's order, and any that run with it there. `besides` are boxes."""
        is_left_out = self.is_order | np.isin(self.links, besides).any(axis=1)
        if (connector := self.connector_at(point)) and not is_left_out[connector.link]:
            return [connector.link]
        at = np.array([point.x(), point.y()])
        gaps = np.abs(at.clip(self._low, self._high) - at).max(axis=1)
        gaps[is_left_out[self.owners]] = np.inf
        return sorted(set(self.owners[gaps <= min(reach, gaps.min(initial=np.inf) + 0.01)].tolist()))

    def short_link_at(self, point: QPointF, besides: Sequence[int]) -> int | None:
        """Of the links between neighbours that pass near the point, the one whose middle is nearest."""
        starts, ends = self.centres[self.links[:, 0]], self.centres[self.links[:, 1]]
        is_short = (np.abs(ends - starts - (BOX_WIDTH, 0)) <= _SHORT_LINK).all(axis=1) & ~self.is_order
        is_short &= ~np.isin(self.links, besides).any(axis=1)
        reach = QPointF(_SHORT_LINKS_REACH, _SHORT_LINKS_REACH)
        near = [link for link in self.owners[self.segments_in(QRectF(point - reach, point + reach))] if is_short[link]]
        gaps = np.abs((starts[near] + ends[near]) / 2 - (point.x(), point.y())).sum(axis=1)
        return int(near[gaps.argmin()]) if near else None

    def neighbour(self, box: int, direction: tuple[int, int]) -> int | None:
        """The nearest box in a direction, where straying sideways counts double."""
        gaps = self.centres - self.centres[box]
        ahead, aside = gaps @ direction, np.abs(gaps @ direction[::-1])
        cost = np.where(ahead > 1, ahead + 2 * aside, np.inf)
        return int(cost.argmin()) if np.isfinite(cost.min()) else None

    def alignment(self, point: Point, besides: Collection[int], reach: float) -> list[int | None]:
        """For x and for y, the nearest other box whose centre lines up with the point, to within reach."""
        gaps = np.abs(self.centres - point)
        gaps[list(besides)] = np.inf
        costs = np.where(gaps <= reach, gaps.sum(axis=1, keepdims=True), np.inf)
        return [int(cost.argmin()) if cost.min() < _FAR else None for cost in costs.T]

    @cached_property
    def successors(self) -> list[list[int]]:
        """As the line's `predecessors`."""
        found: list[list[int]] = [[] for _ in self.line.tasks]
        for before, after in self.line.arcs:
            found[before].append(after)
        return found

    def before_and_after(self, tasks: Collection[int]) -> tuple[set[int], set[int]]:
        """These tasks with all that must come before them, and with all that must come after."""
        return reached(tasks, self.line.predecessors), reached(tasks, self.successors)


def reached(tasks: Collection[int], onward: Sequence[Sequence[int]]) -> set[int]:
    found, waiting = set(tasks), list(tasks)
    while waiting:
        new = set(onward[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def edges(area: QRectF) -> tuple[float, float, float, float]:
    return area.left(), area.top(), area.right(), area.bottom()


def _area(low: Floats, high: Floats) -> QRectF:
    return QRectF(QPointF(*low), QPointF(*high))


def _meeting(low: Floats, high: Floats, area: QRectF) -> Ints:
    return np.flatnonzero(((high >= (area.left(), area.top())) & (low <= (area.right(), area.bottom()))).all(axis=1))
