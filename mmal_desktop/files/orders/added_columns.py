"""The columns that an export puts beside the user's own. They are left out when it is read again."""

import itertools
import re
from collections.abc import Iterable, Sequence

from mmal_desktop.files.cells import read_time

SEQUENCE_SHEET = "Orders in sequence"
PLACE_TITLE, RELIEF_TITLE, WHERE_TITLE, BROKEN_TITLE = "Launch no.", "Relief work", "Relief at", "Rules broken"

DATE_TITLE, DONE_TITLE, LATE_TITLE = "Launch date", "Off the line", "Days late"

_CLOCK_TITLES = "Launch day", "Launch shift", LATE_TITLE, "Launch time"
_TEXT_TITLES = WHERE_TITLE, BROKEN_TITLE, DATE_TITLE, DONE_TITLE
_TITLE = re.compile(
    f"(?P<stem>{'|'.join(map(re.escape, (PLACE_TITLE, *_CLOCK_TITLES, RELIEF_TITLE, *_TEXT_TITLES)))})"
    r"(?: \((?!new)[^()]*\))?(?P<ending> \(new(?: \d+)?\))?"
)
"""With any unit, and the ending that sets it apart from a title of the user's."""


def free_ending(headers: Iterable[str]) -> str:
    """What all added titles must end in, so that none can be taken for one of these."""
    taken = {found["ending"] or "" for header in headers if (found := _TITLE.fullmatch(header))}
    endings = itertools.chain(("", " (new)"), (f" (new {number})" for number in itertools.count(2)))
    return next(ending for ending in endings if ending not in taken)


def added_columns(sheet_name: str, columns: Sequence[tuple[str, list[str]]]) -> set[int]:
    """Which of these titles, each with its filled cells, an export added.

    A plant may have a 'Launch no.' too. So a column counts only if it holds what an export writes there, and if the
    sheet's name or the columns that come with it show that the table is an export.
    """
    by_ending: dict[str, dict[str, int]] = {}
    for index, (title, cells) in enumerate(columns):
        if (found := _TITLE.fullmatch(title)) and (found["stem"] in _TEXT_TITLES or all(map(read_time, cells))):
            by_ending.setdefault(found["ending"] or "", {}).setdefault(found["stem"], index)
    # An export's own come first, before any that it took for the user's.
    for own in by_ending.values():
        has_line = {RELIEF_TITLE, WHERE_TITLE, _CLOCK_TITLES[-1]} <= own.keys()
        if PLACE_TITLE in own and (has_line or BROKEN_TITLE in own or sheet_name == SEQUENCE_SHEET):
            return {index for stem, index in own.items() if has_line or stem in (PLACE_TITLE, BROKEN_TITLE)}
    return set()
