"""Finds links their ways between boxes that stand anywhere, as they do once the user has placed them."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from mmal_desktop.charts.diagram.room import extent
from mmal_desktop.charts.diagram.shapes import (
    BOX_HEIGHT,
    BOX_WIDTH,
    COLUMN,
    CONNECTOR_HEIGHT,
    CONNECTOR_WIDTH,
    LEAD_IN,
    LEAD_OUT,
    ROW,
    TRACK,
    Graph,
    carried,
    ports,
)
from mmal_desktop.problem.floor import Arc
from mmal_desktop.project.diagram import Point, Route, Stroke

_APART, _OFF_A_BOX = 4.9, 3.0
"""How near a link may run beside another, and beside a box."""
_CELL = 20.0
_FURTHEST_BACK = 4 * COLUMN
"""A link that would run further to the left wraps around the page, and so is a pair of connectors."""
_OUT = LEAD_OUT, LEAD_OUT + TRACK, 6.0, LEAD_OUT + 5, LEAD_OUT + 2 * TRACK, LEAD_OUT + 3 * TRACK
_IN = LEAD_IN, LEAD_IN + TRACK, 12.0, LEAD_IN + 5, LEAD_IN + 2 * TRACK, LEAD_IN + 3 * TRACK
"""Where a link may turn after its first box and before its second, from the best."""
_DETOURS = tuple(way * size for size in (*range(40, 85, 5), *range(90, 330, 10)) for way in (-1, 1))
_CONNECTOR_PLACES = tuple(itertools.product((0, *_DETOURS[::3]), (0, 40, 90)))
_NO_LINK = -1, -1

_Taken = tuple[float, float, float, float, int, int]
"""From where to where across a way, and along it; and the boxes of the link that takes it."""


@lru_cache(maxsize=2)
def routed(centres: tuple[Point, ...], graph: Graph, known: tuple[Route, ...]) -> tuple[Route, ...]:
    """A link keeps its known route if that still meets both boxes and is free. The others go round what is there."""
    board, links = Board(centres, graph.members.values()), graph.links
    routes = [carried(route, *board.ports(link)) for link, route in zip(links, known, strict=True)]
    for at in sorted(range(len(links)), key=lambda at: routes[at] != known[at]):
        if not board.take_if_free(links[at], routes[at]):
            routes[at] = ()
    for at in board.shortest_first(links, (at for at, route in enumerate(routes) if not route)):
        start, end = board.ports(links[at])
        way = board.way_for(links[at]) if start[0] - end[0] <= _FURTHEST_BACK else ()
        routes[at] = way or board.connectors_for(links[at])
    return tuple(routes)


def elbow(start: Point, end: Point) -> Stroke:
    """The plainest way, whatever is in it."""
    (x0, y0), (x1, y1) = start, end
    if x1 - x0 >= LEAD_OUT:
        return (start, end) if y0 == y1 else _through(start, end, (x0 + x1) / 2)
    back = (y0 + y1) / 2 if abs(y1 - y0) >= ROW else max(y0, y1) + ROW / 2
    return _round(start, end, x0 + LEAD_OUT, back, x1 - LEAD_IN)


def _through(start: Point, end: Point, x: float) -> Stroke:
    return start, (x, start[1]), (x, end[1]), end


def _round(start: Point, end: Point, out: float, y: float, back: float) -> Stroke:
    return start, (out, start[1]), (out, y), (back, y), (back, end[1]), end


def _piece(start: Point, end: Point) -> tuple[int, float, float, float]:
    """The axis that it runs along, where it starts on the other, and from where to where it runs."""
    (x0, y0), (x1, y1) = start, end
    if y0 == y1:
        return (0, y0, x0, x1) if x0 < x1 else (0, y0, x1, x0)
    return (1, x0, y0, y1) if y0 < y1 else (1, x0, y1, y0)


def _enters(way: Stroke, frame: Sequence[float]) -> bool:
    left, top, right, bottom = frame
    return any(
        min(x0, x1) < right and max(x0, x1) > left and min(y0, y1) < bottom and max(y0, y1) > top
        for (x0, y0), (x1, y1) in itertools.pairwise(way)
    )


class Board:
    """What is taken by boxes and by links. A link may run along another only if the two share a box at the same end."""

    def __init__(self, centres: Sequence[Point], frames: Iterable[Sequence[int]] = ()) -> None:
        self._centres = centres
        self._frames = {
            frozenset(boxes): np.concatenate(extent(np.array([centres[box] for box in boxes]), is_framed=True)).tolist()
            for boxes in frames
        }
        """Each one's edges, by its boxes."""
        self._cells: dict[tuple[int, int], list[_Taken]] = defaultdict(list)
        """By the axis that a way runs along, and where it lies on the other."""
        for centre in centres:
            self._take_area(centre, (BOX_WIDTH, BOX_HEIGHT))

    def copy(self) -> "Board":
        other = Board(())
        other._centres, other._frames = self._centres, self._frames
        other._cells.update((cell, list(taken)) for cell, taken in self._cells.items())
        return other

    def ports(self, link: Arc) -> tuple[Point, Point]:
        return ports(self._centres[link[0]], self._centres[link[1]])

    def shortest_first(self, links: Sequence[Arc], chosen: Iterable[int]) -> list[int]:
        def length(at: int) -> tuple[bool, float]:
            (x0, y0), (x1, y1) = self.ports(links[at])
            return y0 != y1, abs(x1 - x0) + abs(y1 - y0)

        return sorted(chosen, key=length)

    def take_if_free(self, link: Arc, route: Route) -> bool:
        if not route or not all(self._is_free(link, *stroke) for stroke in route):
            return False
        if len(route) > 1 and not all(map(self._has_room, connector_centres(route))):
            return False
        self._take(link, route)
        return True

    def way_for(self, link: Arc) -> Route:
        """The free way with the fewest turns, past other groups' frames if it can, which is then taken. Or none."""
        (x0, _), (x1, _) = self.ports(link)
        others = (frame for boxes, frame in self._frames.items() if boxes.isdisjoint(link))
        frames = [frame for frame in others if frame[0] < max(x0, x1) + ROW and frame[2] > min(x0, x1) - ROW]
        beside = [
            y for _, top, _, bottom in frames for step in (1, 2, 3) for y in (top - step * TRACK, bottom + step * TRACK)
        ]
        past = (way for way in self._ways(link, beside) if not any(_enters(way, frame) for frame in frames))
        ways = itertools.chain(past, self._ways(link, ()) if frames else ())
        return next(((way,) for way in ways if self.take_if_free(link, (way,))), ())

    def connectors_for(self, link: Arc) -> Route:
        start, end = self.ports(link)
        self._take(link, route := (self._to_connector(link, start, 1), self._to_connector(link, end, -1)[::-1]))
        return route

    def _ways(self, link: Arc, further_heights: Sequence[float]) -> Iterator[Stroke]:
        (x0, y0), (x1, y1) = start, end = self.ports(link)
        outs, ins = [x0 + lead for lead in _OUT], [x1 - lead for lead in _IN]
        if x1 > x0 and y0 == y1:
            yield start, end
        elif x1 > x0:
            middle = [round((x0 + x1) / 2) - 3] if x1 - x0 < COLUMN else []
            yield from (_through(start, end, x) for x in (*middle, *outs, *ins) if x0 < x < x1)
        outs = [x for x in outs if self._is_free(link, start, (x, y0))]
        ins = [x for x in ins if self._is_free(link, (x, y1), end)]
        low, high = sorted((y0, y1))
        heights = dict.fromkeys(
            [(y0 + y1) / 2, *(y + detour for detour in _DETOURS for y in (y1, y0)), *further_heights]
        )
        for y in sorted(heights, key=lambda y: max(0.0, low - y, y - high)) if outs and ins else ():
            if y not in (y0, y1) and (abs(outs[0] - ins[0]) < ROW or self._is_free(link, (outs[0], y), (ins[0], y))):
                out = next((x for x in outs if self._is_free(link, (x, y0), (x, y))), None)
                backs = (x for x in ins if out is not None and abs(x - out) >= TRACK)
                back = next((x for x in backs if self._is_free(link, (x, y), (x, y1))), None)
                if out is not None and back is not None:
                    yield _round(start, end, out, y, back)

    def _to_connector(self, link: Arc, port: Point, way: int) -> Stroke:
        """To the nearest free place beside a box."""
        x, y = port
        for down, further in _CONNECTOR_PLACES:
            tip = x + way * (COLUMN - BOX_WIDTH + further), y + down
            if self._has_room((tip[0] + way * CONNECTOR_WIDTH / 2, tip[1])):
                strokes = [_through(port, tip, x + way * lead) for lead in _OUT[:5]] if down else [(port, tip)]
                if stroke := next((stroke for stroke in strokes if self._is_free(link, *stroke)), None):
                    return stroke
        return port, (x + way * TRACK / 2, y)

    def _has_room(self, connector: Point) -> bool:
        x, y = connector
        left, right = x - CONNECTOR_WIDTH / 2 + _APART, x + CONNECTOR_WIDTH / 2 - _APART
        return all(self._is_free(_NO_LINK, (left, y + down), (right, y + down)) for down in (-9, 0, 9))

    def _is_free(self, link: Arc, *corners: Point) -> bool:
        before, after = link
        for start, end in itertools.pairwise(corners):
            along, at, low, high = _piece(start, end)
            if at != end[1 - along]:
                return False
            for near, far, first, last, one, other in self._cells.get((along, int(at // _CELL)), ()):
                if first < high and low < last and near < at < far and (one < 0 or (one != before and other != after)):
                    return False
        return True

    def _take(self, link: Arc, route: Route) -> None:
        for start, end in itertools.chain.from_iterable(map(itertools.pairwise, route)):
            along, at, low, high = _piece(start, end)
            self._enter(along, (at - _APART, at + _APART, low - _OFF_A_BOX, high + _OFF_A_BOX, *link))
        for centre in connector_centres(route):
            self._take_area(centre, (CONNECTOR_WIDTH, CONNECTOR_HEIGHT))

    def _take_area(self, centre: Point, size: Point) -> None:
        for along, across in ((0, 1), (1, 0)):
            # A hair less along, so that a link may start on the edge whatever the rounding.
            aside, ahead = size[across] / 2 + _OFF_A_BOX, size[along] / 2 - 0.01
            at, middle = centre[across], centre[along]
            self._enter(along, (at - aside, at + aside, middle - ahead, middle + ahead, *_NO_LINK))

    def _enter(self, along: int, taken: _Taken) -> None:
        for cell in range(int(taken[0] // _CELL), int(taken[1] // _CELL) + 1):
            self._cells[along, cell].append(taken)


def connector_centres(route: Route) -> list[Point]:
    """The one that the link goes into, and the one that it comes out of. A link in one piece has none."""
    if len(route) < 2:
        return []
    (x0, y0), (x1, y1) = route[0][-1], route[1][0]
    return [(x0 + CONNECTOR_WIDTH / 2, y0), (x1 - CONNECTOR_WIDTH / 2, y1)]
