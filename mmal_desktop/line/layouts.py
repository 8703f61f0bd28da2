"""A line's stations, laid out for its number of workers.

A layout joins neighbours that one worker covers into one place, leaves some stations empty, and inserts others. The
line that is laid out so has those places as its `stations`, and is an ordinary line to every search and view.
"""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.problem.tasks import Station

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line

_FIRST_INSERTED_KEY = 1_000_000
"""An inserted station's key says where it stands, so plans for two layouts agree on it."""


class Place(NamedTuple):
    keys: tuple[int, ...] = ()
    """Of the neighbours that it covers, or none for an inserted station."""
    copies: int = 1
    """It has at least so many, whatever its stations have."""
    curing: tuple[tuple[str, int], ...] = ()
    """As a station's."""


Layout = tuple[Place, ...]


def as_it_stands(line: "Line") -> Layout:
    """A place for each of the plant's stations."""
    return tuple(Place((station.key,)) for station in line.plant.stations)


def layout_of(line: "Line") -> Layout:
    return tuple(
        Place(tuple(station.key for station in run), own.copies if own.copies > _copies(run) else 1, own.curing)
        for own, run in zip(line.stations, map(line.covered, range(len(line.stations))), strict=True)
    )


def is_rearranged(line: "Line") -> bool:
    """Whether a station is covered, empty or inserted."""
    return [(own.keys, own.curing) for own in line.stations] != [(own.keys, ()) for own in line.plant.stations]


def inserted_stations(line: "Line") -> int:
    """With those that stay empty."""
    return sum(place.empty_before + (not line.covered(at)) for at, place in enumerate(line.stations))


def has_gained_room(line: "Line", other: "Line", place: int) -> bool:
    """Whether the empty stations that another version has inserted before this place are the plant's own by now."""
    plant, own = line.plant, other.stations[place]
    end = plant.station_index.get(own.key, 0)
    before = plant.stations[max(0, end - own.empty_before) : end]
    known = {*other.station_index, *other.plant.station_index}
    return len(before) == own.empty_before and known.isdisjoint(station.key for station in before)


def todays_layout(line: "Line", busy: Collection[object]) -> Layout:
    """For the stations with these keys, which have work today."""
    stations, runs = line.plant.stations, list[range]()
    for at, station in enumerate(stations):
        if station.key in busy:
            first = runs.pop().start if station.shares_worker and runs else at
            runs.append(range(first, at + 1))
    return tuple(Place(tuple(stations[at].key for at in run)) for run in runs)


def laid_out(line: "Line", layout: Layout) -> "Line":
    """The layout must be of the line's own stations. If it cannot take the line's workers, that is a fault."""
    plant = line.plant
    if (known := plant.layouts.get(layout)) is None:
        known = replace(plant, stations=_places(plant, layout), plant_stations=plant.stations)
        is_one_each = not known.has_crews and len(layout) == plant.worker_count
        known = plant.layouts[layout] = replace(known, workers=None if is_one_each else plant.worker_count)
        vars(known)["_without_layout"] = plant  # Its order of work is slow to find, and the same for every layout.
    return known


def laid_out_like(line: "Line", other: "Line") -> "Line":
    """With the layout of another version of the line. It stays as it is if its stations or workers no longer fit."""
    if not other.plant_stations or (line.plant_stations and layout_of(line) == layout_of(other)):
        return line
    index = line.plant.station_index
    # An inserted station may have become one of the plant's since.
    layout = tuple(
        place._replace(keys=(station.key,)) if not place.keys and station.key in index else place
        for place, station in zip(layout_of(other), other.stations, strict=True)
    )
    layout = tuple(
        place._replace(curing=()) if has_gained_room(line, other, at) else place for at, place in enumerate(layout)
    )
    if not is_layout_of(line, layout):
        return line
    arranged = laid_out(line, layout)
    return arranged if arranged.crewing.may_add_up_to(line.worker_count) and not arranged.idle_covers else line


def is_layout_of(line: "Line", layout: Layout) -> bool:
    """Whether each place has neighbours among the line's stations, and the places follow the line."""
    runs = [[line.plant.station_index.get(key, -1) for key in place.keys] for place in layout if place.keys]
    is_rising = all(one < other for one, other in itertools.pairwise([-1, *itertools.chain(*runs)]))
    return is_rising and all(run[-1] - run[0] == len(run) - 1 for run in runs)


def _places(plant: "Line", layout: Layout) -> tuple[Station, ...]:
    used = {station.key for station in plant.stations + plant.closed_stations + plant.dropped_stations}
    places, passed = list[Station](), 0
    for keys, copies, curing in layout:
        if keys:
            place = _joined([plant.stations[plant.station_index[key]] for key in keys])
            passed = plant.station_index[keys[-1]] + 1
        else:
            fresh = itertools.count(_FIRST_INSERTED_KEY + passed * MAX_STATIONS)
            place = Station(next(key for key in fresh if key not in used))
            used.add(place.key)
        places.append(replace(place, copies=max(copies, place.copies), curing=curing))
    return tuple(places)


def _joined(run: Sequence[Station]) -> Station:
    """It has the usual length, and room for the largest of their crews."""
    if len(run) == 1:
        return run[0]
    limits = [station.most_workers for station in run]
    return Station(
        run[0].key,
        most_workers=max(filter(None, limits)) if all(limits) else None,
        workers=max(station.workers or 0 for station in run) or None,
        copies=_copies(run),
        covers=tuple(station.key for station in run[1:]),
    )


def _copies(run: Sequence[Station]) -> int:
    return max((station.copies for station in run), default=1)
