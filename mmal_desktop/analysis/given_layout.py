"""The `stations` of a plan's workers, which name those of the plant that each covers."""

from collections.abc import Mapping
from dataclasses import replace

from mmal_desktop.common.arguments import as_list, as_whole, is_list
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.layouts import Place, is_layout_of, laid_out
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_all_stations


def station_names(line: Line, place: int) -> list[str]:
    """A station without a name has its number. An inserted one covers none."""
    return [station.name or str(line.plant.station_index[station.key] + 1) for station in line.covered(place)]


def with_given_layout(line: Line, workers: object) -> Line:
    """Laid out as these workers say. It takes on their number, if its own does not fit."""
    given = [own for own in as_list(workers, "The workers") if isinstance(own, Mapping)] if is_list(workers) else []
    if line.plant_stations or not line.stations_differ:
        return line
    if not given or not all("station" in own and own.get("stations") is not None for own in given):
        if line.crewing.may_add_up_to(line.worker_count):
            return line
        has = f"The line has {counted(line.worker_count, 'worker')} on {counted(len(line.stations), 'station')}"
        raise InputError(f'{has}, so the plan must give its workers, each with the "stations" that he or she covers.')
    plant, places, heads = with_all_stations(line), dict[int, Place](), 0
    keys = {str(number): station.key for number, station in enumerate(plant.stations, 1)}
    keys |= {station.name.casefold(): station.key for station in plant.stations if station.name}
    for count, worker in enumerate(given, 1):
        names = [str(name) for name in as_list(worker["stations"], f"Worker {count}, stations")]
        if unknown := [repr(name) for name in names if name.casefold() not in keys]:
            raise InputError(f"Worker {count} covers a station that the line does not have: {listed(unknown)}.")
        copies = as_whole(worker.get("copies") or 1, f"Worker {count}, copies")
        curing = _curing(line, worker.get("curing") or {}, f"Worker {count}, curing")
        place, heads = Place(tuple(keys[name.casefold()] for name in names), copies, curing), heads + copies
        if places.setdefault(as_whole(worker["station"], f"Worker {count}, station"), place).keys != place.keys:
            raise InputError(f"Worker {count} covers other stations than a colleague at the same place.")
    layout = tuple(places[number] for number in sorted(places))
    is_as_it_stands = [(own.keys, own.curing) for own in layout] == [(own.keys, ()) for own in line.stations]
    if is_as_it_stands and line.crewing.may_add_up_to(line.worker_count):
        return line
    if sorted(places) != list(range(1, len(places) + 1)) or not is_layout_of(plant, layout):
        cause = "Their places count from 1 without a gap, and each covers neighbours that come after those before"
        raise InputError(f"The workers' stations do not follow the line. {cause}.")
    if not (arranged := laid_out(plant, layout)).crewing.may_add_up_to(plant.worker_count):
        arranged = laid_out(replace(plant, workers=heads), layout)
    require_sound(arranged)
    return arranged


def _curing(line: Line, given: object, place: str) -> tuple[tuple[str, int], ...]:
    if not isinstance(given, Mapping) or not all(name in line.task_index for name in given):
        raise InputError(f'{place} must give a number of empty stations for ids of tasks, as in {{"7": 2}}.')
    curing = tuple((name, as_whole(count, place)) for name, count in given.items())
    if not all(0 < count <= MAX_STATIONS for _, count in curing):
        raise InputError(f"{place} must have from 1 to {MAX_STATIONS:,} empty stations for each task.")
    return curing
