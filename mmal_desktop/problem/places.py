"""What the places along a line are called. A place is a station, or in a layout a run of them or an inserted one."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mmal_desktop.problem.tasks import Station

_CODE = re.compile(r"(?=.*\d).{1,8}")
"""A name such as OP40 fits on an axis, and takes the number's place. One such as Paint stands beside the number."""


class PlaceName(NamedTuple):
    tag: str
    """'3', 'OP40', '3+4' for a run, or '3.1' for the first that is inserted after station 3."""
    note: str = ""

    @property
    def label(self) -> str:
        return f"Station {self.tag} ({self.note})" if self.note else f"Station {self.tag}"


def is_code(name: str) -> bool:
    return bool(_CODE.fullmatch(name))


def place_names(places: Sequence[Station], plant: Sequence[Station]) -> list[PlaceName]:
    """`plant` has the plant's own stations, which keep their numbers."""
    own = {
        station.key: PlaceName(station.name) if is_code(station.name) else PlaceName(str(number), station.name)
        for number, station in enumerate(plant, 1)
    }
    names, last, inserted = list[PlaceName](), "0", 0
    for place in places:
        if place.key in own:
            run = [own[key] for key in place.keys]
            tag = "+".join(name.tag for name in run) if len(run) <= 2 else f"{run[0].tag}–{run[-1].tag}"
            names.append(PlaceName(tag, ", ".join(name.note for name in run if name.note)))
            last, inserted = run[-1].tag, 0
        else:
            inserted += 1
            is_at_the_end = last == str(len(plant))
            names.append(PlaceName(str(len(plant) + inserted) if is_at_the_end else f"{last}.{inserted}", "new"))
    return names
