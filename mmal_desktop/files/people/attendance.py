"""The row or column of a skill matrix that says who is here."""

import re
from collections.abc import Sequence

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.people.layout import Layout
from mmal_desktop.files.people.marks import CROSSES, TICKS, mark_of
from mmal_desktop.files.sheets import quoted

HERE = "here today"
_PRESENT = re.compile(r"(is )?(here|present|in|attendance|available|on shift|at work|anwesend)( today| heute)?|today")
_ABSENT = re.compile(
    r"(is |on )?(absent|absence|away|off|out|sick|ill|leave|holiday|vacation|abwesend|krank|urlaub|[✗✘❌])"
    r"( today| heute| leave)?"
)


def attendance_row(layout: Layout) -> int | None:
    rows = (row for row in layout.sheet.filled_rows if row not in layout.rows and row not in layout.name_rows)
    labelled = (row for row in rows if _has_label(layout, row, _PRESENT) or _has_label(layout, row, _ABSENT))
    return next((row for row in labelled if any(layout.sheet.text(row, column) for column in layout.columns)), None)


def _has_label(layout: Layout, row: int, words: re.Pattern[str]) -> bool:
    count = sum(map(bool, layout.sheet.rows[row][: layout.columns[0]]))
    return any(map(words.fullmatch, layout.labels(row)[:count]))


def who_is_here(layout: Layout, row: int, columns: Sequence[int]) -> list[bool]:
    """A blank is the opposite of what the others say. Raises InputError where that does not settle it."""
    sheet, yes = layout.sheet, _has_label(layout, row, _PRESENT)
    marks = {column: mark_of(text) for column in columns if (text := sheet.text(row, column))}
    has_ticks = not TICKS.isdisjoint(marks.values())

    def refusal(column: int, what: str) -> InputError:
        where = f"Cell {sheet.address(row, column)} ({layout.name(column)})"
        return InputError(f"{where}: {what} does not say whether this person is here. Write yes or no.")

    def says_here(column: int, mark: str) -> bool:
        if not mark or (mark in CROSSES and has_ticks):
            return not yes
        if mark in TICKS | CROSSES | {"1"}:
            return yes
        if _PRESENT.fullmatch(mark.lower()) or _ABSENT.fullmatch(mark.lower()):
            return bool(_PRESENT.fullmatch(mark.lower()))
        raise refusal(column, quoted(sheet.text(row, column)))

    said = {column: says_here(column, mark) for column, mark in marks.items()}
    for column in columns if len(set(said.values())) > 1 else ():
        if column not in said:
            raise refusal(column, "a blank, beside both answers,")
    return [said.get(column, not any(said.values())) for column in columns]
