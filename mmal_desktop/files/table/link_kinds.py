"""A planner's lags and kinds of link. Only 'finish to start' without a lag is a precedence; others are refused."""

import re
from collections.abc import Iterable, Mapping

from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.task_lists import FINISH_TO_START
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says

REMEDY = (
    "A link can only say that one task ends before the other starts. "
    "Give a wait as the earlier task's 'cure time', and take the lag or the other kind of link out"
)
_PLAIN_LINK = re.compile(rf"(?i)(pr )?(?:{FINISH_TO_START})|finish (to )?start|ende anfang|fin (a )?(debut|comienzo)")
_LINK_WORDS = "links", "predecessors", "successors"


def _is_lag(title: str) -> bool:
    title = re.sub(r"(?i)\b(days?|d)\b", "", title)
    return is_just(title, "lag", "time", *_LINK_WORDS) and ("lag" in fold(title) or not says(title, "time"))


def _is_kind(title: str) -> bool:
    return says(title, *_LINK_WORDS) and is_just(title, "type", *_LINK_WORDS)


def refuse_odd_links(
    sheet: Sheet, titles: Mapping[int, str], rows: Iterable[int], notes: Notes, *, are_links: bool
) -> None:
    """In columns of their own. `are_links` says that each row is a link, so that a bare 'Type' is the link's."""
    lags = [column for column, title in titles.items() if _is_lag(title)]
    kinds = [column for column, title in titles.items() if _is_kind(title) or (are_links and is_just(title, "type"))]
    for row in rows if lags or kinds else ():
        for column in lags:
            if re.search("[1-9]", text := sheet.text(row, column)):
                notes.problem(sheet, row, column, f"{quoted(text)} is a lag. {REMEDY}", is_about_roles=not are_links)
        for column in kinds:
            parts = re.split(r"\s*[,;]\s*", text := sheet.text(row, column))
            if not all(means_none(part) or _PLAIN_LINK.fullmatch(fold(part)) for part in parts):
                cause = f"{quoted(text)} is another kind of link. {REMEDY}"
                notes.problem(sheet, row, column, cause, is_about_roles=not are_links)
