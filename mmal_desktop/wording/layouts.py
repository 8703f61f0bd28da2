"""How a line's stations are used by more workers or by fewer. A line with a worker at each has nothing to say."""

from collections import Counter
from typing import NamedTuple

from mmal_desktop.common.words import counted, listed, plural
from mmal_desktop.line.line import Line

_MOST_NAMED = 6


class _Changes(NamedTuple):
    """In the plant's own names for its stations."""

    runs: list[list[str]]
    empty: list[str]
    inserted: Counter[str]
    """By where they stand."""


def _changes(line: Line) -> _Changes:
    plant, runs, inserted, where = line.plant, [], Counter[str](), "at the start"
    for place in range(len(line.stations)):
        tags = [plant.station_tag(plant.station_index[station.key]) for station in line.covered(place)]
        if tags:
            runs.append(tags)
            where = f"after {tags[-1]}"
        else:
            inserted[where] += 1
    empty = [
        plant.station_tag(at) for at, station in enumerate(plant.stations) if station.key not in line.station_index
    ]
    return _Changes([tags for tags in runs if len(tags) > 1], empty, inserted)


def _covered_text(runs: list[list[str]], who: str) -> str:
    first, *others = (listed(tags) if len(tags) == 2 else f"{tags[0]} to {tags[-1]}" for tags in runs)
    each = [f"One {who} covers stations {first}", *(f"another {own}" for own in others)]
    if len(each) > _MOST_NAMED:
        each[_MOST_NAMED - 1 :] = [f"and {counted(len(each) - _MOST_NAMED + 1, f'more {who}')} cover several each"]
    return f"{', '.join(each)}."


def _inserted_text(inserted: Counter[str]) -> str:
    stations = "A station is" if inserted.total() == 1 else f"{inserted.total():,} stations are"
    if len(inserted) == 1:
        return f"{stations} inserted {next(iter(inserted))}."
    each = [f"{count:,} {where}" for where, count in inserted.items()]
    if len(each) > _MOST_NAMED:
        each[_MOST_NAMED - 1 :] = [f"{sum(list(inserted.values())[_MOST_NAMED - 1 :]):,} further on"]
    return f"{stations} inserted: {listed(each, most=_MOST_NAMED)}."


def layout_text(line: Line) -> str:
    (runs, empty, inserted), found = _changes(line), []
    if runs:
        found.append(_covered_text(runs, "crew" if len(line.crewing.seats) > 1 else "worker"))
    if empty:
        found.append(f"{plural('Station', len(empty))} {listed(empty)} {'stays' if len(empty) == 1 else 'stay'} empty.")
    if inserted:
        found.append(_inserted_text(inserted))
    for at, place in enumerate(line.stations):
        if count := place.empty_before:
            stations = "An empty station is" if count == 1 else f"{count:,} empty stations are"
            tasks = f"{plural('task', len(place.curing))} {listed(name for name, _ in place.curing)}"
            found.append(f"{stations} inserted before {line.station_tag(at)}, where units cure after {tasks}.")
    return " ".join(found)


def layout_brief(line: Line) -> str:
    """For a cell of a table."""
    (runs, empty, inserted), found = _changes(line), []
    if runs:
        found.append(listed((line.station_tag(at) for at, place in enumerate(line.stations) if place.covers), most=8))
    if empty:
        found.append(f"{listed(empty)} empty")
    if inserted:
        places = listed(inserted, most=_MOST_NAMED)  # Several would not fit the cell with the whole noun.
        new = counted(inserted.total(), "new station") if len(inserted) == 1 else f"{inserted.total():,} new"
        found.append(f"{new} {places}")
    if count := sum(place.empty_before for place in line.stations):
        found.append(f"{count:,} new for curing")
    return "; ".join(found)
