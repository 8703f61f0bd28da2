"""How a line's stations are used by more workers or by fewer. A line with a worker at each has nothing to say."""

from collections import Counter
from typing import NamedTuple

from mmal_desktop.common.words import listed, plural
from mmal_desktop.line.line import Line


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


def _places(inserted: Counter[str]) -> str:
    return listed(
        where if count == 1 or len(inserted) == 1 else f"{count} {where}" for where, count in inserted.items()
    )


def layout_text(line: Line) -> str:
    (runs, empty, inserted), found = _changes(line), []
    if runs:
        who = "crew" if len(line.crewing.seats) > 1 else "worker"
        each = [listed(tags) if len(tags) == 2 else f"{tags[0]} to {tags[-1]}" for tags in runs]
        others = f", another {listed(each[1:], 'and one', most=5)}" if len(each) > 1 else ""
        found.append(f"One {who} covers stations {each[0]}{others}.")
    if empty:
        found.append(f"{plural('Station', len(empty))} {listed(empty)} {'stays' if len(empty) == 1 else 'stay'} empty.")
    if count := inserted.total():
        found.append(f"{'A station is' if count == 1 else f'{count:,} stations are'} inserted {_places(inserted)}.")
    return " ".join(found)


def layout_brief(line: Line) -> str:
    """For a cell of a table."""
    (runs, empty, inserted), found = _changes(line), []
    if runs:
        found.append(listed((line.station_tag(at) for at, place in enumerate(line.stations) if place.covers), most=8))
    if empty:
        found.append(f"{listed(empty)} empty")
    if inserted:
        new = [line.station_tag(at) for at in range(len(line.stations)) if not line.covered(at)]
        found.append(f"{listed(new)} new")
    return "; ".join(found)
