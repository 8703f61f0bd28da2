"""The diagram's sizes, in pixels at full zoom, and what a layout is given and gives back."""

from typing import NamedTuple

from mmal_desktop.problem.floor import Arc
from mmal_desktop.project.diagram import Point, Route

BOX_WIDTH, BOX_HEIGHT = 136.0, 62.0
COLUMN, ROW = 176.0, 80.0
"""From one box to the next, where few links pass between them."""
CONNECTOR_WIDTH, CONNECTOR_HEIGHT = 96.0, 26.0
FRAME_SIDE, FRAME_HEAD = 10.0, 36.0
"""What a group's frame adds around its boxes. The head holds its name."""
TRACK = 10.0
"""Between links that run up or down side by side."""
LEAD_OUT, LEAD_IN = 12.0, 18.0
"""How far a link runs level after its first box, and before its second, where it also needs room for the arrow."""

NO_GROUP = -1


class Graph(NamedTuple):
    groups: tuple[int, ...]
    """For each box, the number of the frame that it stands in, or `NO_GROUP`."""
    links: tuple[Arc, ...]
    sizes: tuple[int, ...] = ()
    """For each box, how many tasks it stands for, if any stands for several."""
    heights: tuple[float | None, ...] = ()
    """For each box, where it stood in the layout that this one replaces, if there was one."""

    @property
    def members(self) -> dict[int, list[int]]:
        """The boxes in each frame."""
        found: dict[int, list[int]] = {}
        for box, group in enumerate(self.groups):
            if group != NO_GROUP:
                found.setdefault(group, []).append(box)
        return found

    def part(self, boxes: list[int], links: list[int]) -> "Graph":
        """These boxes and links, numbered afresh in their order."""
        number = {box: at for at, box in enumerate(boxes)}
        ends = (self.links[link] for link in links)
        groups = tuple(self.groups[box] for box in boxes)
        heights = tuple(self.heights[box] for box in boxes) if self.heights else ()
        return Graph(groups, tuple((number[a], number[b]) for a, b in ends), heights=heights)


class Layout(NamedTuple):
    centres: tuple[Point, ...]
    routes: tuple[Route, ...]


def ports(before: Point, after: Point) -> tuple[Point, Point]:
    """Where a link between the boxes with these centres starts and ends."""
    return (before[0] + BOX_WIDTH / 2, before[1]), (after[0] - BOX_WIDTH / 2, after[1])


def shifted(route: Route, across: float, down: float) -> Route:
    return tuple(tuple((x + across, y + down) for x, y in stroke) for stroke in route) if across or down else route


def carried(route: Route, start: Point, end: Point) -> Route:
    """The route between these ports, if they have moved alike. Otherwise it is empty."""
    if not route:
        return ()
    (x0, y0), (x1, y1) = route[0][0], route[-1][-1]
    across, down = start[0] - x0, start[1] - y0
    return shifted(route, across, down) if abs(x1 + across - end[0]) + abs(y1 + down - end[1]) < 0.01 else ()
