"""The diagram by station: a lane for each worker, with the tasks in working order."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mmal_desktop.charts.diagram.drawing import Drawing
from mmal_desktop.charts.diagram.outline import Box, Outline
from mmal_desktop.charts.diagram.router import Board, elbow
from mmal_desktop.charts.diagram.shapes import BOX_WIDTH, Layout
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.line.todays_order import todays_stations
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.crewing import LETTERS, seat_words
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.workers import Worker
from mmal_desktop.project.diagram import Point, Route
from mmal_desktop.timing.rounds import time_between

LANE_HEAD, LANE_HEIGHT = 210.0, 104.0
"""The head names the worker and shows the load. A lane leaves room for a few links above and below its boxes."""
_STEP, _FIRST = 180.0, LANE_HEAD + 34 + BOX_WIDTH / 2
_MOST_BETWEEN_STATIONS = 30
"""Links from one station to another are drawn for the selected task. Where so few are known at all, they all are."""
_MOST_SELECTED = 3


class Lane(NamedTuple):
    title: str
    tasks: Sequence[int]
    """Indexes into the line's, in working order."""
    station: int | None = None
    """Its key. The lane of the tasks that have none is the last."""
    worker: str = ""
    load: float | None = None
    """On an average unit. None while the line has faults."""
    takt: float = 0.0
    """The worker's time for a unit, which is several takts in a station with copies."""


def todays_lanes(line: Line, *, is_sound: bool) -> list[Lane]:
    lists: dict[object, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for task in line.todays_order.as_shown:
        for worker in line.tasks[task].current_workers or ("",):
            lists[line.tasks[task].current][worker].append(task)
    lanes = []
    for station in todays_stations(line):
        own, place = lists[station.key], line.station_index.get(station.key)
        most = line.crewing.most[place] if place is not None and line.names_workers else 0
        vacant = [seat for seat in line.crewing.seats if seat not in own][: max(0, most - len(own))]
        for worker in (workers := sorted([*own, *vacant]) or [""]):
            title = key_label(line, station.key) + ("" if workers == [LETTERS[0]] else seat_words(worker))
            lane = Lane(title, own.get(worker, []), station.key, worker)
            lanes.append(with_todays_load(line, lane) if is_sound else lane)
    return _with_the_rest(line, lanes)


def with_todays_load(line: Line, lane: Lane) -> Lane:
    """As a plan counts it. A crew whose workers are not named has one lane, with the work and the time of them all."""
    heads = copies = 1
    if lane.station in line.station_index:
        place = line.station_index[lane.station]
        heads, copies = 1 if lane.worker else line.crewing.most[place], line.crewing.copies[place]
    tasks = [*lane.tasks, *(task for task in lane.tasks if not lane.worker and line.tasks[task].is_for_two)]
    load = float(line.mean_times[tasks].sum())
    if line.gaps is not None and heads == 1 and tasks:
        launches = line.instance.todays_launches or steadiest_sequence(line.instance.cycle.counts)
        load += float(time_between(line.instance, [Worker(0, tuple(tasks), "", "", copies=copies)], launches).sum())
    return lane._replace(load=load, takt=line.launch_interval * copies * heads)


def plan_lanes(line: Line, plan: Plan) -> list[Lane]:
    """One for each of the plan's workers, in their order. The plan may be for an earlier version of the line."""
    lanes, index = [], line.task_index
    for worker, load in zip(plan.workers, plan.mean_loads.tolist(), strict=True):
        ids = (plan.line.tasks[task].id for task in worker.tasks)
        tasks, key = [index[name] for name in ids if name in index], plan.line.stations[worker.station].key
        takt = plan.instance.launch_interval * worker.copies
        lanes.append(Lane(worker.label, tasks, key, plan.line.crewing.seats[worker.seat], load, takt))
    return _with_the_rest(line, lanes)


def _with_the_rest(line: Line, lanes: list[Lane]) -> list[Lane]:
    rest = set(range(len(line.tasks))).difference(*(lane.tasks for lane in lanes))
    return [*lanes, Lane("No station", sorted(rest))] if rest else lanes


@lru_cache(maxsize=2)
def _routed(
    centres: tuple[Point, ...], links: tuple[Arc, ...], *rounds: tuple[int, ...]
) -> tuple[Board, tuple[Route, ...]]:
    """Only the links of these rounds get a way. The board is shared, so whoever adds to it takes a copy."""
    board, routes = Board(centres), list[Route](() for _ in links)
    for chosen in rounds:
        for at in board.shortest_first(links, chosen):
            routes[at] = board.way_for(links[at])
    return board, tuple(routes)


class LaneDrawing(Drawing):
    """Links within a station are always drawn, and so are those that the stations' order breaks."""

    def __init__(self, line: Line, lanes: Sequence[Lane], *, hides_implied: bool = False) -> None:
        self.lanes = lanes
        self.places = [(row, step) for row, lane in enumerate(lanes) for step in range(len(lane.tasks))]
        """Each box's lane, and its step there."""
        boxes = [Box((task,)) for lane in lanes for task in lane.tasks]
        outline = Outline(line, boxes, hides_implied=hides_implied, has_frames=False)
        centres = tuple((_FIRST + step * _STEP, (row + 0.5) * LANE_HEIGHT) for row, step in self.places)
        keys = [key for key, _ in itertools.groupby(lane.station for lane in lanes)]
        self.stations = [keys.index(lane.station) for lane in lanes]
        """Each lane's, counted along the line."""
        links = outline.links
        ahead = [self._stations_ahead(*link) for link in links]
        between = [at for at, count in enumerate(ahead) if count > 0 and not outline.is_order[at]]
        drawn = [at for at, count in enumerate(ahead) if count <= 0]
        further = between if line.is_partial and len(between) <= _MOST_BETWEEN_STATIONS else []
        self._board, self._usual = _routed(centres, tuple(links), tuple(drawn), tuple(further))
        super().__init__(outline, Layout(centres, self._usual))
        self.is_broken = np.array(ahead, dtype=int) < 0
        self.hides_links = any(not self._usual[at] for at in (*drawn, *between))

    def _stations_ahead(self, before: int, after: int) -> int:
        """How many a link leads along the line. One with a task that has no station counts as leading to the next."""
        one, other = self.places[before][0], self.places[after][0]
        if one != other and None in (self.lanes[one].station, self.lanes[other].station):
            return 1
        return self.stations[other] - self.stations[one]

    def show_links_of(self, boxes: Collection[int]) -> None:
        routes, links = list(self._usual), self.outline.links
        own = np.flatnonzero(np.isin(self.links, list(boxes)).any(axis=1)).tolist()
        if len(boxes) <= _MOST_SELECTED and (lacking := [at for at in own if not routes[at]]):
            board = self._board.copy()
            for at in board.shortest_first(links, lacking):
                routes[at] = board.way_for(links[at]) or (elbow(*board.ports(links[at])),)
        if routes != self.routes:
            self.routes = routes
            self._measure()

    def contents(self) -> QRectF | None:
        most = max((len(lane.tasks) for lane in self.lanes), default=0)
        return QRectF(0, 0, self.gap_before(most) + 10, len(self.lanes) * LANE_HEIGHT) if most else None

    def lane_at(self, point: QPointF) -> int:
        return min(len(self.lanes) - 1, max(0, int(point.y() // LANE_HEIGHT)))

    def step_at(self, lane: int, point: QPointF) -> int:
        """How many of the lane's boxes are to the left of the point."""
        return min(len(self.lanes[lane].tasks), max(0, int((point.x() - _FIRST) // _STEP) + 1))

    def gap_before(self, step: int) -> float:
        return _FIRST + (step - 0.5) * _STEP
