"""The areas of the line that have relief workers of their own, as a user types them."""

import re
from collections.abc import Collection

from mmal_desktop.common.errors import InputError
from mmal_desktop.orders.order_list import Area
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.places import place_names
from mmal_desktop.problem.tasks import Station

EXAMPLE = "Chassis: 1-8; Cab: 9-15"
_DASH = re.compile(r"\s*(?:[-–—]|\bto\b)\s*")


def _plant(floor: ShopFloor) -> tuple[tuple[Station, ...], list[str]]:
    """The plant's own stations, whoever covers them, and their numbers or codes."""
    stations = floor.plant_stations or floor.stations
    return stations, [name.tag for name in place_names(stations, stations)]


def typed_areas(text: str, floor: ShopFloor) -> tuple[Area, ...]:
    stations, tags = _plant(floor)
    places = {station.name.casefold(): at for at, station in enumerate(stations) if station.name}
    places |= {tag.casefold(): at for at, tag in enumerate(tags)}
    areas, owners = dict[str, list[int]](), dict[int, str]()
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        found = re.fullmatch(r"\s*([^:=]*[^:=\s])\s*[:=](.*)", part)
        if not found:
            raise InputError(f"'{part.strip()[:40]}' is not an area. Write areas as in {EXAMPLE}.")
        name = found[1]
        for place in (place for run in found[2].split(",") for place in _run(run.strip(), places, tags)):
            if owners.setdefault(place, name) != name:
                raise InputError(f"Station {tags[place]} cannot be in both {owners[place]} and {name}.")
            areas.setdefault(name, []).append(stations[place].key)
    return tuple(Area(name, tuple(dict.fromkeys(keys))) for name, keys in areas.items())


def _run(text: str, places: dict[str, int], tags: list[str]) -> range:
    """A station's own name may have a dash."""
    own = text.casefold()
    for ends in [(own, own), *((own[: dash.start()], own[dash.end() :]) for dash in _DASH.finditer(own))]:
        if set(ends) <= places.keys():
            first, last = sorted(places[end] for end in ends)
            return range(first, last + 1)
    known = " to ".join(dict.fromkeys((tags[0], tags[-1])))
    raise InputError(f"'{text[:40]}' is not a station or a run of stations. The line has {known}.")


def stations_text(keys: Collection[int], floor: ShopFloor) -> str:
    """'1-8, 12'."""
    stations, tags = _plant(floor)
    own = {at for at, station in enumerate(stations) if station.key in keys}
    firsts, lasts = ([at for at in sorted(own) if at + step not in own] for step in (-1, 1))
    return ", ".join(tags[a] if a == b else f"{tags[a]}-{tags[b]}" for a, b in zip(firsts, lasts, strict=True))


def areas_text(areas: tuple[Area, ...], floor: ShopFloor) -> str:
    return "; ".join(f"{area.name}: {text}" for area in areas if (text := stations_text(area.stations, floor)))
