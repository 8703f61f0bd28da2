"""Puts a balance on the plant's stations: the layout that keeps its rules, and most tasks where they are today."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.unattended import curing_stations
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import Layout, Place, laid_out, laid_out_like
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored, routes_on, score_routes
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.rules import allowed_places
from mmal_desktop.problem.tasks import Station
from mmal_desktop.staffing.curing_room import with_room_to_cure

_BROKEN_RULE, _MISFIT, _INSERTED, _WALK = 1e12, 1e9, 1e6, 1e4
"""Costs, in moves. A misfit is a station that is too short for its load, or has other copies or too small a crew."""
_EMPTY, _COVERED, _EARLY = 2**-6, 2**-5, 2**-17
"""These only settle ties: no station is covered for nothing, and one is inserted as late as it can be."""
_LONGEST_RUN = 12
"""Stations, unless rules or the number of places call for more."""


class Balance(NamedTuple):
    """On places that have no stations yet."""

    assignment: tuple[int, ...]
    copies: tuple[int, ...]
    """For each place."""
    crews: tuple[int, ...] = ()
    """The workers that each needs on one unit, where that is known."""
    cures: tuple[int, ...] = ()
    """The tasks that may get empty stations to cure in."""


def balance_of(plan: Plan) -> Balance:
    crews = np.bincount([route.station for route in plan.routes], minlength=len(plan.line.stations))
    curing = {name for place in plan.line.stations for name, _ in place.curing}
    cures = (task for task in plan.line.plant.instance.awaiting if plan.line.tasks[task].id in curing) if curing else ()
    return Balance(plan.assignment, plan.line.crewing.copies, tuple(crews.tolist()), tuple(cures))


def carried(plan: Plan, line: Line, sequence: Sequence[int] | None = None) -> Plan:
    """On another version of its line. Where the stations differ, that takes on the plan's workers and its layout."""
    if line.stations_differ and line.worker_count != plan.line.worker_count:
        line = with_worker_count(line, plan.line.worker_count)
    instance = laid_out_like(line, plan.line).instance
    is_alike = sequence is None and instance.essence == plan.instance.essence
    if is_alike and routes_on(plan, instance) == plan.routes:  # Its figures are slow to work out on a long line.
        return plan.on(with_team(instance, plan.routes, plan.instance.team))
    return rescored(plan, instance, sequence)


def placed(plan: Plan, line: Line, sequence: Sequence[int] | None = None) -> Plan | None:
    """A plan for any places, on the line's stations. It may break a rule. None if its layout has a fault."""
    balance, curing = balance_of(plan), curing_stations(plan)
    kept = [place for place in range(len(balance.copies)) if place not in curing]
    if curing:  # No one works at those.
        copies, crews = (tuple(own[place] for place in kept) for own in (balance.copies, balance.crews))
        cures = tuple(task for task in plan.instance.awaiting if plan.instance.cure_times[task])
        balance = Balance(tuple(map(kept.index, plan.assignment)), copies, crews, cures)
    spared = sum(worker.copies for worker in plan.workers if worker.station in curing)
    plant = replace(line.plant, workers=plan.line.worker_count - spared)
    arranged = laid_out(plant, layout_for(plant, balance, saves_walking=bool(line.between.walk_time)))
    if faults(arranged):
        return None
    if not curing:
        return rescored(plan, arranged.instance, sequence)
    routes = tuple(route._replace(station=kept.index(route.station)) for route in plan.routes)
    return score_routes(arranged.instance, routes, plan.sequence if sequence is None else sequence)


def layout_for(plant: Line, balance: Balance, *, saves_walking: bool = False) -> Layout:
    """By dynamic programming along the line. If it `saves_walking`, only a rule makes a worker cover two stations."""
    costs, count = _Costs(plant, balance, _WALK if saves_walking else _COVERED), len(plant.stations)
    passed = np.arange(count + 1)
    least = np.where(passed == 0, 0.0, np.inf)
    """By the number of stations that the places so far have used up."""
    trail: list[tuple[Ints, Ints]] = []
    for place in range(len(balance.copies)):
        slack = least - _EMPTY * passed
        lowest = np.minimum.accumulate(slack)
        skipped_from = np.maximum.accumulate(np.where(slack <= lowest, passed, 0))
        by_run = costs.of_runs(place) + lowest + _EMPTY * passed
        by_end = np.full_like(by_run, np.inf)
        for length, own in enumerate(by_run):
            by_end[length, length:] = own[: count + 1 - length]
        trail.append((by_end.argmin(axis=0), skipped_from))
        least = by_end.min(axis=0)
    end, places = int((least + _EMPTY * (count - passed)).argmin()), []
    for (lengths, skipped_from), copies in zip(reversed(trail), reversed(balance.copies), strict=True):
        run = plant.stations[end - int(lengths[end]) : end]
        is_given = copies > max((station.copies for station in run), default=1)
        places.append(Place(tuple(station.key for station in run), copies if is_given else 1))
        end = int(skipped_from[end - len(run)])
    return with_room_to_cure(plant, tuple(reversed(places)), balance.assignment, balance.cures)


class _Costs:
    def __init__(self, plant: Line, balance: Balance, covering: float) -> None:
        self._plant, self._balance, self._covering = plant, balance, covering
        places, count = len(balance.copies), len(plant.stations)
        self._longest = max(_LONGEST_RUN, 3 * count // places)
        self._staying = np.zeros((places, count + 1))
        """Places × stations from 1: the tasks that are there today."""
        self._rules = defaultdict[int, set[tuple[int, ...]]](set)
        for task, place, today in zip(plant.tasks, balance.assignment, plant.current_places, strict=True):
            if today is not None and today >= 0:
                self._staying[place, today + 1] += 1
            if task.allowed:
                self._rules[place].add(tuple(allowed_places(plant, task)))
        loads = np.zeros((places, len(plant.instance.models)))
        np.add.at(loads, list(balance.assignment), plant.instance.times)
        self._heaviest = loads[:, plant.instance.launched_models].max(axis=1)
        self._usual_span = float(replace(plant, stations=(Station(1),), workers=plant.worker_count).station_spans[0])

    def of_runs(self, place: int) -> Floats:
        """The run's length, with 0 for an inserted station, × its first. Runs past the line's end are never read."""
        plant, rules = self._plant, [own for own in self._rules[place] if own]
        count = len(plant.stations)
        spread = max((own[0] for own in rules), default=0) - min((own[-1] for own in rules), default=0) + 1
        lengths, first = np.arange(min(count, max(self._longest, spread)) + 1)[:, None], np.arange(count + 1)

        def within(by_station_from_1: Floats) -> Floats:
            sums = np.cumsum(by_station_from_1)
            return np.asarray(sums[np.minimum(first + lengths, count)] - sums[first])

        costs = self._covering * (lengths - 1.0) - within(self._staying[place])
        costs[0] = _INSERTED + _EARLY * (count - first)
        for allowed in rules:
            costs += _BROKEN_RULE * (within(np.isin(first - 1, allowed).astype(float)) == 0)
        copies, crew = self._balance.copies[place], self._balance.crews[place] if self._balance.crews else 1
        costs += _MISFIT * within(np.append(0.0, np.array(plant.crewing.copies) > copies))
        spans, most = np.full_like(costs, self._usual_span), np.full_like(costs, plant.workers_per_station)
        spans[1, :-1], most[1, :-1] = plant.station_spans, plant.crewing.most
        needed = min(self._heaviest[place] / (copies * max(1, crew)), spans.max())
        return np.asarray(costs + _MISFIT * ((spans < needed * (1 - FIGURE_NOISE)) | (most < min(crew, most.max()))))
