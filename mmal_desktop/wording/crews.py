"""How a line's workers are spoken of. A plain line has nothing to say about crews, and views leave blanks out."""

from typing import NamedTuple

from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line


class CrewWords(NamedTuple):
    where: str = "one at each station"
    """What follows a number of workers."""
    workers: str = ""
    """Their number, where that of the stations does not say it."""
    stations: str = ""
    """Their number, where that of the workers does not say it."""
    copies: str = ""
    """The stations' number with the copies of each."""
    description: str = ""
    """Who may stand where."""


def crew_words(line: Line) -> CrewWords:
    if not line.has_crews:
        return CrewWords()
    crewing, stations = line.crewing, counted(len(line.stations), "station")
    copied = [(line.station_tag(place), copies) for place, copies in enumerate(crewing.copies) if copies > 1]
    most = max(crewing.most, default=line.workers_per_station)
    description = f"Up to {most} workers at a station" if most > 1 else "One worker at a station"
    if crewing.is_sided:
        description += f", one on each side ({listed(crewing.seats, most=8)})"
    if copied:
        each = listed(f"{copies} of station {number}" for number, copies in copied)
        description += f". Copies take units in turn, and have so many times the takt and the length: {each}"
    return CrewWords(
        f"on {stations} and their copies" if copied else f"on {stations}",
        counted(line.worker_count, "worker"),
        stations,
        ", ".join([str(len(line.stations)), *(f"no. {number} ×{copies}" for number, copies in copied)]),
        description,
    )
