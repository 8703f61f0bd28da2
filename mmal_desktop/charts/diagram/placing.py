"""Where a project's boxes stand: as laid out, or where the user has put them.

Folding changes no saved position. The diagram closes up around a group that has been folded since the boxes were
placed, and makes room for one that has been unfolded, so that the same click twice gives the same diagram back.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from mmal_desktop.charts.diagram import room
from mmal_desktop.charts.diagram.layered import layered
from mmal_desktop.charts.diagram.outline import Outline
from mmal_desktop.charts.diagram.router import routed
from mmal_desktop.charts.diagram.shapes import COLUMN, NO_GROUP, ROW, Graph, Layout, carried, ports
from mmal_desktop.common.arrays import Floats
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.working_order import in_order
from mmal_desktop.project.diagram import DiagramState, Point, Route
from mmal_desktop.project.project import Project


class Placing:
    def __init__(
        self,
        project: Project,
        opened: Collection[str] = (),
        *,
        hides_implied: bool = False,
        shown: "Placing | None" = None,
    ) -> None:
        """The `opened` groups are unfolded, whatever the project says. `shown` is what the user has been looking at."""
        self._project, line = project, project.line
        folded = project.diagram.folded_in(line).difference(opened)
        self.outline = outline = Outline.folding(line, folded, hides_implied=hides_implied)
        groups = outline.frames.keys() | folded
        self._seats = {name: at for name, at in project.diagram.group_positions.items() if name in groups}
        self.is_automatic = not self._seats and line.task_index.keys().isdisjoint(project.positions)
        earlier = shown._before if shown else None
        self._before: Placing | None = shown if shown and shown.is_laid_out else earlier
        """Until this one is laid out: the latest that was."""
        self._layout: Layout | None = None
        self._graph = outline.graph
        if not self.is_automatic:
            self._before = None
        elif self._before and self._before.is_automatic and self._before.outline.line.name == line.name:
            self._follow(self._before)

    @property
    def is_laid_out(self) -> bool:
        return self._layout is not None

    @property
    def layout(self) -> Layout:
        """It is slow, and is made when it is first asked for. Any thread may ask."""
        if self._layout is None:
            self._layout = layered(self._graph) if self.is_automatic else self._by_hand()
            self._before = None
        return self._layout

    def _follow(self, shown: "Placing") -> None:
        """A line with groups is laid out after every edit and fold, which must not turn it upside down."""
        outline = self.outline
        if shown.outline.graph == self._graph:
            self._layout, self._before = shown.layout, None
        elif outline.frames or outline.folded:
            boxes = enumerate(shown.outline.line.tasks)
            was = {task.id: shown.layout.centres[shown.outline.box_of[at]][1] for at, task in boxes}
            stood = ([was[name] for name in outline.ids([box]) if name in was] for box in range(len(outline.boxes)))
            self._graph = self._graph._replace(heights=tuple(sum(own) / len(own) if own else None for own in stood))

    @property
    def centres(self) -> Floats:
        """A copy, to be changed and `kept`."""
        return np.array(self.layout.centres, dtype=float).reshape(-1, 2)

    def task_centres(self, tasks: Collection[int]) -> dict[int, Point]:
        """A task in a folded group is where it would be if the group opened on the spot."""
        found: dict[int, Point] = {}
        for index in self.outline.boxes_of(tasks):
            box, centre = self.outline.boxes[index], self.layout.centres[index]
            found.update(zip(box.tasks, _points(self._inside(box.tasks)[0] + centre), strict=True))
        return found

    def kept(self, project: Project, centres: Floats | None = None) -> Project:
        """The project with every box fixed where it is, or at these centres, and with the links' present routes."""
        outline, points = self.outline, self.layout.centres if centres is None else _points(centres)
        tasks, positions, seats = outline.line.tasks, dict[str, Point](), {}
        for box, point in zip(outline.boxes, points, strict=True):
            if not box.group:
                positions[tasks[box.tasks[0]].id] = point
                continue
            seats[box.group] = point
            if self._is_placed(box.tasks):
                inside = _points(self._inside(box.tasks)[0] + point)
                positions.update(zip((tasks[task].id for task in box.tasks), inside, strict=True))
        ends = (ports(points[before], points[after]) for before, after in outline.links)
        routes = (carried(route, *own) for route, own in zip(self.layout.routes, ends, strict=True))
        turning = tuple(route for route in routes if sum(map(len, route)) > 2)
        folded = frozenset(outline.folded) if outline.folded or outline.frames else project.diagram.folded
        return replace(project, positions=positions, diagram=DiagramState(folded, seats, turning))

    def gathering(self, name: str) -> Project:
        """With room for this group's frame. If other boxes lie among its tasks, those are laid out afresh."""
        project, frames, centres = self._project, self.outline.frames, self.centres
        others = [boxes for other, boxes in frames.items() if other != name]
        if self.is_automatic or name not in frames:
            return project
        if not room.encloses_others(centres, others, frames[name]):
            room.make_room(centres, others, frames[name], is_framed=True, is_new=False)
            return self.kept(project, centres)
        ids = self.outline.ids(frames[name])
        middle = tuple(np.floor(np.median(self.centres[frames[name]], axis=0)).tolist())
        positions = {task: place for task, place in project.positions.items() if task not in ids}
        diagram = replace(project.diagram, group_positions={**project.diagram.group_positions, name: middle})
        return replace(project, positions=positions, diagram=diagram)

    def _saved(self, tasks: Sequence[int]) -> Floats:
        positions, ids = self._project.positions, (self.outline.line.tasks[task].id for task in tasks)
        return np.array([positions[name] for name in ids if name in positions], dtype=float).reshape(-1, 2)

    def _is_placed(self, tasks: Sequence[int]) -> bool:
        """Whether most of a group's tasks have places, which a few new ones must not undo."""
        return 2 * len(self._saved(tasks)) > len(tasks)

    def _inside(self, tasks: Sequence[int]) -> tuple[Floats, dict[Arc, Route]]:
        """A group's tasks around its middle. If they are laid out for this, their links have routes too."""
        routes: dict[Arc, Route] = {}
        if self._is_placed(tasks):
            ids = (self.outline.line.tasks[task].id for task in tasks)
            centres = np.array([self._project.positions.get(name, (np.nan, np.nan)) for name in ids], dtype=float)
            for new in np.flatnonzero(np.isnan(centres[:, 0])):
                centres[new] = room.free_place(centres, _under(centres))
        else:
            number = {task: at for at, task in enumerate(tasks)}
            arcs = [(a, b) for a, b in self.outline.line.arcs if a in number and b in number and a != b]
            layout = layered(Graph((NO_GROUP + 1,) * len(tasks), tuple((number[a], number[b]) for a, b in arcs)))
            centres, routes = np.array(layout.centres), dict(zip(arcs, layout.routes, strict=True))
        return centres - _middle(centres), routes

    def _by_hand(self) -> Layout:
        outline, centres = self.outline, np.full((len(self.outline.boxes), 2), np.nan)
        freed, tasks = [], outline.line.tasks
        for index, box in enumerate(outline.boxes):
            first = tasks[box.tasks[0]]
            if first.group in self._seats:
                centres[index] = self._seats[first.group]
            elif not box.group:
                centres[index] = self._project.positions.get(first.id, np.nan)
            elif len(saved := self._saved(box.tasks)):
                centres[index] = _middle(saved)
                freed.append(room.extent(saved, is_framed=True))
        as_saved = _points(centres)
        by_ends = {_rounded(route[0][0], route[-1][-1]): route for route in self._project.diagram.routes}
        known = [by_ends.get(_rounded(*ports(as_saved[a], as_saved[b])), ()) for a, b in outline.links]
        if freed:
            room.close_up(centres, outline.frames.values(), freed)
        for name, boxes in outline.frames.items():
            if name in self._seats:
                inside, routes = self._inside([outline.boxes[box].tasks[0] for box in boxes])
                centres[boxes] += inside
                room.make_room(centres, outline.frames.values(), boxes, is_framed=True)
                for link in outline.links_among(boxes):
                    known[link] = routes.get(outline.arcs[link][0], ())
        self._place_the_rest(centres)
        return Layout(points := _points(centres), routed(points, outline.graph, tuple(known)))

    def _place_the_rest(self, centres: Floats) -> None:
        """A box without a place goes after those that it follows, or under its group, or under the diagram."""
        new = np.flatnonzero(np.isnan(centres[:, 0])).tolist()
        if not new:
            return
        outline, fresh, groups = self.outline, set(new), self.outline.graph.groups
        earlier: dict[int, list[int]] = {box: [] for box in new}
        for before, after in outline.links:
            if after in fresh:
                earlier[after].append(before)
        order = in_order(new, [(a, b) for b in new for a in earlier[b] if a in fresh])
        frames = list(outline.frames.values())
        for box in dict.fromkeys([*order, *new]):
            mates = [] if groups[box] == NO_GROUP else _placed(centres, frames[groups[box]])
            leaders = _placed(centres, [other for other in earlier[box] if not mates or groups[other] == groups[box]])
            if leaders:
                wish = max(leaders)[0] + COLUMN, max(leaders)[1]
            else:
                wish = _under(np.array(mates) if mates else centres)
            centres[box] = room.free_place(centres, wish)


def _under(centres: Floats) -> Point:
    return float(np.nanmin(centres[:, 0])), float(np.nanmax(centres[:, 1])) + ROW


def _placed(centres: Floats, boxes: Sequence[int]) -> list[Point]:
    own = centres[list(boxes)]
    return list(_points(own[~np.isnan(own[:, 0])]))


def _points(centres: Floats) -> tuple[Point, ...]:
    return tuple(map(tuple, centres.tolist()))


def _middle(centres: Floats) -> Floats:
    return np.asarray(np.floor((centres.min(axis=0) + centres.max(axis=0)) / 2))


def _rounded(start: Point, end: Point) -> tuple[float, ...]:
    return tuple(round(value, 2) for value in (*start, *end))
