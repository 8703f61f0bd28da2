"""The columns that an export puts beside the user's own. They are left out when it is read again."""

import itertools
import re
from collections.abc import Iterable, Sequence

from mmal_desktop.files.cells import read_time
from mmal_desktop.orders.order_list import Hold

SEQUENCE_SHEET = "Orders in sequence"
PLACE_TITLE, RELIEF_TITLE, WHERE_TITLE, BROKEN_TITLE = "Launch no.", "Relief work", "Relief at", "Rules broken"

DATE_TITLE, DONE_TITLE, LATE_TITLE = "Launch date", "Off the line", "Days late"
TIME_TITLE, HELD_TITLE = "Launch time", "Held back for"

_CLOCK_TITLES = "Launch day", "Launch shift", LATE_TITLE, TIME_TITLE
_TEXT_TITLES = WHERE_TITLE, BROKEN_TITLE, DATE_TITLE, DONE_TITLE, HELD_TITLE
_HOLD = re.compile(r"(.+?) until place ([1-9][0-9]{0,8})(?:; |$)", re.DOTALL)
_LONGEST_HOLDS = 1000
_TITLE = re.compile(
    f"(?P<stem>{'|'.join(map(re.escape, (PLACE_TITLE, *_CLOCK_TITLES, RELIEF_TITLE, *_TEXT_TITLES)))})"
    r"(?: \((?!new)[^()]*\))?(?P<ending> \(new(?: \d+)?\))?"
)
"""With any unit, and the ending that sets it apart from a title of the user's."""


def holds_text(holds: Iterable[Hold]) -> str:
    return "; ".join(f"{hold.what} until place {hold.place}" for hold in holds)


def holds_in(text: str) -> list[tuple[str, int]]:
    """What `holds_text` has written."""
    return [(what, int(place)) for what, place in _HOLD.findall(text[:_LONGEST_HOLDS])]


def free_ending(headers: Iterable[str]) -> str:
    """What all added titles must end in, so that none can be taken for one of these."""
    taken = {found["ending"] or "" for header in headers if (found := _TITLE.fullmatch(header))}
    endings = itertools.chain(("", " (new)"), (f" (new {number})" for number in itertools.count(2)))
    return next(ending for ending in endings if ending not in taken)


def _is_as_written(stem: str, cells: list[str]) -> bool:
    if stem == HELD_TITLE:
        return all(map(holds_in, cells))
    return stem in _TEXT_TITLES or all(map(read_time, cells))


def added_columns(sheet_name: str, columns: Sequence[tuple[str, list[str]]]) -> set[int]:
    """Which of these titles, each with its filled cells, an export added.

    A plant may have a 'Launch no.' too. So a column counts only if it holds what an export writes there, and if the
    sheet's name or the columns that come with it show that the table is an export.
    """
    by_ending: dict[str, dict[str, int]] = {}
    for index, (title, cells) in enumerate(columns):
        if (found := _TITLE.fullmatch(title)) and _is_as_written(found["stem"], cells):
            by_ending.setdefault(found["ending"] or "", {}).setdefault(found["stem"], index)
    # An export's own come first, before any that it took for the user's.
    for own in by_ending.values():
        has_line = {RELIEF_TITLE, WHERE_TITLE, TIME_TITLE} <= own.keys()
        if PLACE_TITLE in own and (has_line or BROKEN_TITLE in own or sheet_name == SEQUENCE_SHEET):
            return {index for stem, index in own.items() if has_line or stem in (PLACE_TITLE, BROKEN_TITLE, HELD_TITLE)}
    return set()
