"""Stations keep their identity when others are inserted or closed, so rules and moves follow them."""

import itertools
import math
from collections.abc import Collection
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import unused_name
from mmal_desktop.line.layouts import has_gained_room
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import in_todays_order, knowing_as_much
from mmal_desktop.line.todays_sheets import as_issued
from mmal_desktop.plans.breaks import AGAINST_TODAYS_ORDER, breaks_todays_order
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.covering import station_of
from mmal_desktop.problem.crewing import across
from mmal_desktop.problem.places import is_code
from mmal_desktop.problem.tasks import LINE_START, Station, Task
from mmal_desktop.timing.schedule import working_order


def station_number(line: Line, key: int) -> int | None:
    """The place from 1 that a key has, or will have once the line is long enough. None for a closed station."""
    line = line.plant
    if key in line.station_index:
        return line.station_index[key] + 1
    keys = [station.key for station in line.stations + line.stations_beyond]
    if key in keys:
        return keys.index(key) + 1
    used = {*keys, *(station.key for station in line.closed_stations)}
    return None if key in used else len(keys) + key - sum(other < key for other in used)


def highest_station(line: Line) -> int:
    """The number of the last station that the line has, or that a rule or today's line names."""
    keys = {key for task in line.tasks for key in (*task.allowed, task.current) if isinstance(key, int)}
    return max([len(line.stations), *(station_number(line, key) or 0 for key in keys)])


def with_all_stations(line: Line) -> Line:
    """Also those beyond its end that a rule or today's line names."""
    line, count = line.plant, min(highest_station(line.plant), MAX_STATIONS)
    return line if count == len(line.stations) else line.with_station_count(count)


def key_label(line: Line, key: int) -> str:
    """'Station 3 (Paint)' for an open station; one that is not on the line says so."""
    for own in (line.plant, line):
        if key in own.station_index:
            return own.station_label(own.station_index[key])
    for station in line.closed_stations + tuple(station for station in line.stations_beyond if station.name):
        if station.key == key:
            return f"{station.name or f'Former station {key}'} (closed)"
    return f"Station {station_number(line, key)} (closed)"


def insert_station(line: Line, place: int) -> Line:
    """The new station takes this place, from 0. No rule names it yet, and no task is on it today."""
    if len(line.stations) >= MAX_STATIONS:
        raise InputError(f"A line can have at most {MAX_STATIONS:,} stations.")
    keys = [station.key for station in line.stations + line.closed_stations + line.dropped_stations]
    keys += [station.stood_after or 0 for station in line.closed_stations]
    for task in line.tasks:
        keys += [key for key in (*task.allowed, task.current) if isinstance(key, int)]
    new = Station(max(keys, default=0) + 1)
    return with_workers_that_fit(replace(line, stations=(*line.stations[:place], new, *line.stations[place:])))


def close_station(line: Line, place: int) -> Line:
    """Its tasks must move. A station without a name is remembered by its last number."""
    if len(line.stations) == 1:
        raise InputError("A line needs at least one station.")
    station = line.stations[place]
    before = line.stations[place - 1].key if place else LINE_START
    closed = replace(station, name=station.name or f"Former station {place + 1}", stood_after=before)
    stations = line.stations[:place] + line.stations[place + 1 :]
    return with_workers_that_fit(replace(line, stations=stations, closed_stations=(*line.closed_stations, closed)))


def with_worker_count(line: Line, count: int) -> Line:
    """The same line with so many workers. Every search for a number of them starts here.

    Stations that differ stay as they are, and the search lays them out. Those that are all alike are added to the
    line's end until its crews can add up to so many, or dropped from it.
    """
    line = line.plant
    if line.stations_differ and (plant := _with_needed_stations(line)).stations:
        return replace(plant, workers=count)
    if not line.has_crews:
        return replace(line, workers=None).with_station_count(count)
    line = replace(line, workers=count)
    while line.stations and line.crewing.fewest_workers > count:
        line = line.with_station_count(len(line.stations) - 1)
    while (
        not line.crewing.may_add_up_to(count)
        and line.crewing.fewest_workers < count
        and len(line.stations) < MAX_STATIONS
    ):
        line = line.with_station_count(len(line.stations) + 1)
    return with_headcount(line, count)


def _with_needed_stations(line: Line) -> Line:
    """Those that were dropped from its end come back if a task has no other to be on."""
    ruled = (task.allowed for task in line.tasks if task.allowed and not isinstance(task.allowed, str))
    is_lacking = any(line.station_index.keys().isdisjoint(keys) for keys in ruled)
    return with_all_stations(line) if is_lacking or not line.stations else line


def as_it_stands_if_it_fits(line: Line) -> Line:
    """With as many lone workers as stations, each has one, and there is nothing to lay out."""
    return with_headcount(line, line.worker_count) if line.worker_count == len(line.stations) else line


def with_headcount(line: Line, count: int) -> Line:
    """On the stations as they are. Where each has one worker, their number says it all."""
    return replace(line, workers=count if line.has_crews else None)


def with_stations_for(line: Line, count: int) -> Line:
    """As few as take so many workers. A line with crews keeps any that it has."""
    if line.stations and line.has_crews:
        return line
    return line.with_station_count(math.ceil(count / max(1, min(line.workers_per_station, len(line.crewing.seats)))))


def with_crews_of(line: Line, most: int, least_stations: int = 1) -> Line:
    """The same workers, with up to so many at a station. They close ranks unless something tells the stations apart."""
    count, crewed = line.worker_count, replace(line, workers_per_station=most)
    if not line.stations:
        return crewed
    is_placed = any(task.allowed or task.current is not None for task in line.tasks)
    if not is_placed and all(station == Station(station.key) for station in line.stations):
        crewed = crewed.with_station_count(min(count, max(1, least_stations)))
    return with_workers_that_fit(with_worker_count(crewed, count))


def without_crews(line: Line) -> Line:
    """The same workers, each with a station."""
    plain = line.with_each_station(lambda station: replace(station, most_workers=None, workers=None, copies=1))
    plain = replace(plain, workers_per_station=1)
    return as_it_stands_if_it_fits(with_worker_count(plain, min(line.worker_count, MAX_STATIONS)))


def with_workers_that_fit(line: Line) -> Line:
    """After a change to the stations: as many of its workers as they take, and as many more as they need.

    Lone workers for whom the stations are laid out stay as many as they were.
    """
    if line.needs_layout and not line.has_crews:
        return as_it_stands_if_it_fits(line)
    if line.workers is None or not line.has_crews or not line.stations:
        return line if line.workers is None else replace(line, workers=None)
    counts = range(min(line.workers, line.crewing.most_workers), line.crewing.most_workers + 1)
    return replace(line, workers=next(filter(line.crewing.may_add_up_to, counts)))


def rename_station(line: Line, place: int, name: str) -> Line:
    """Rules may name a station, so its name must differ from every other and from a number."""
    name = name.strip()
    others = line.stations[:place] + line.stations[place + 1 :]
    if name and name.casefold() in (station.name.casefold() for station in others):
        raise InputError(f"Another station is named {name}.")
    if name.isdecimal():
        raise InputError(f"A station named {name} would be taken for station number {name}. Add a letter or a word.")
    return replace(line, stations=(*others[:place], replace(line.stations[place], name=name), *others[place:]))


def adopt(line: Line, plan: Plan) -> Line:
    """The plan becomes today's line. It may be for an earlier version of the line; tasks it lacks stay as they are."""
    if breaks_todays_order(plan):
        raise InputError(
            f"{AGAINST_TODAYS_ORDER} If the line does run so, make the precedences complete and adopt it then."
        )
    line = _with_inserted(line, plan.line, range(len(plan.line.stations)))
    line = _staffed_as_today(_with_room_to_cure(line, plan.line), plan.line)
    keys = _keys(line, plan, line.task_index)
    order = working_order(plan.instance, plan.workers)
    steps = {task: step for step, task in enumerate(order, 1)}

    def adopted(task: Task) -> Task:
        step, (worker, *partner) = steps[plan.line.task_index[task.id]], _seat_names(plan, task)
        task = replace(task, current=keys[task.id], current_worker=worker, current_partner="", current_step=step)
        return replace(task, current_partner=partner[0]) if partner and partner[0] != across(worker) else task

    tasks = tuple(adopted(task) if task.id in keys else task for task in line.tasks)
    sequence = tuple(plan.launches)
    is_of_models = set(sequence) <= set(line.models) and not plan.instance.is_sampled
    today = replace(line, tasks=tasks, current_sequence=sequence if is_of_models else ())
    return knowing_as_much(as_issued(today), line)


def _with_inserted(line: Line, layout: Line, places: Collection[int]) -> Line:
    """The stations that the layout has inserted at these places become the plant's own."""
    stations, at = list(line.stations), 0
    for place, station in enumerate(layout.stations if layout.plant_stations else ()):
        keys = [own.key for own in stations]
        if station.keys[-1] in keys:
            at = keys.index(station.keys[-1]) + 1
        elif place in places and not layout.covered(place):
            is_coded = any(is_code(own.name) for own in stations) and not layout.station_tag(place).isdecimal()
            name = unused_name(layout.station_tag(place), {own.name for own in stations}) if is_coded else ""
            stations.insert(at, replace(station, name=name, curing=()))
            at += 1
    if len(stations) == len(line.stations):
        return line
    return as_it_stands_if_it_fits(replace(line, stations=tuple(stations), workers=line.worker_count))


def _with_room_to_cure(line: Line, layout: Line) -> Line:
    """The empty stations that the layout has inserted become the plant's own."""
    for place, station in enumerate(layout.stations):
        if station.key in line.station_index and not has_gained_room(line, layout, place):
            for _ in range(station.empty_before):
                at, taken = line.station_index[station.key], {own.name.casefold() for own in line.stations}
                name = next(name for n in itertools.count(1) if (name := f"Cure {n}").casefold() not in taken)
                line = replace(rename_station(insert_station(line, at), at, name), workers=line.worker_count)
    return line


def _staffed_as_today(line: Line, layout: Line) -> Line:
    covered = {key for station in layout.stations for key in station.covers}
    copies = {station.key: station.copies for station in layout.stations if layout.plant_stations}
    return line.with_each_station(
        lambda own: replace(own, shares_worker=own.key in covered, copies=copies.get(own.key, own.copies))
    )


def without_todays_line(line: Line) -> Line:
    """Where today's order binds, the rows keep it."""
    kept = as_issued(in_todays_order(line)).with_each_station(lambda own: replace(own, shares_worker=False))
    return knowing_as_much(
        replace(kept, tasks=tuple(t.without("current") for t in kept.tasks), current_sequence=()), line
    )


def lock(line: Line, plan: Plan, task_ids: Collection[str]) -> Line:
    """These tasks may be only where the plan has them."""
    places = {plan.assignment[plan.line.task_index[name]] for name in task_ids}
    line = _with_inserted(line, plan.line, places)
    keys = _keys(line, plan, task_ids)
    tasks = (task.tied_to(keys[task.id], *_seat_names(plan, task)) if task.id in keys else task for task in line.tasks)
    return replace(line, tasks=tuple(tasks))


def _seat_names(plan: Plan, task: Task) -> list[str]:
    """Of its one worker or its two."""
    line, index = plan.line, plan.line.task_index[task.id]
    hands = [index, len(line.tasks) + line.pairs.index(index)] if line.tasks[index].is_for_two else [index]
    return [line.crewing.seats[plan.columns.seats[hand]] for hand in hands]


def _keys(line: Line, plan: Plan, task_ids: Collection[str]) -> dict[str, int]:
    """The key of the plan's station for each of these tasks. One that is free to stand anywhere in a run of stations is
    done where the next is."""
    own, keys = plan.line, dict[str, int]()
    for worker in plan.workers:
        run, following = own.stations[worker.station].keys, None
        for task in map(own.tasks.__getitem__, reversed(worker.tasks)):
            key = station_of(task, own.stations[worker.station])
            if not task.allowed and following is not None:
                key = following if task.current not in run else min(key, following, key=run.index)
            elif not task.allowed and task.current not in run:
                key = run[-1]
            keys[task.id] = following = key
    keys = {name: key for name, key in keys.items() if name in task_ids}
    if any(key not in line.station_index for key in keys.values()):
        raise InputError("This plan uses a station that the line no longer has. Optimise again first.")
    return keys
