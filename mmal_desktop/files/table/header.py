"""Finds a table's header among titles and notes, whether it lists tasks, orders, options or walks."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mmal_desktop.common.limits import MAX_MODELS
from mmal_desktop.files.cells import is_number
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.table.labels import label_of
from mmal_desktop.files.vocabulary import means_none, says, says_only, unit_named

MARK = "time: "
"""A header that starts with this names a model, whatever follows."""
HEADER_SEARCH = 60
_LOOKAHEAD = 12
_LONGEST_GROUP = 30
"""In letters. A longer text alone over the header is a title."""
SURE_WORDS = ("predecessors", "successors", "time")
"""No task is called so, even with a number."""
_TASK_WORDS = (*SURE_WORDS, "name", "task", "id", "model", "from", "to")


class Subject(NamedTuple):
    """What a table lists."""

    meaning: Callable[[str], str | None]
    """What a cell says, if it is one of the things that such a table's header says."""
    fewest: int
    """So many meanings make a header of a row that has no word over numbers."""

    def meanings(self, cells: Sequence[str]) -> set[str]:
        short = (text for text in cells[: 2 * MAX_MODELS] if 0 < len(text) <= 50 and not text.endswith(":"))
        return set(filter(None, map(self.meaning, short)))


def _task_word(text: str) -> str | None:
    word = next((word for word in _TASK_WORDS if says(text, word)), None)
    return word if word in SURE_WORDS or not re.search(r"\d", text) else None


TASKS = Subject(_task_word, 2)


def _contrast(sheet: Sheet, row: int, below: Sequence[int]) -> list[int]:
    """The columns in which this row has a word over numbers."""
    found = []
    for column in sheet.filled(row)[: 2 * MAX_MODELS]:
        text = sheet.rows[row][column]
        under = [cell for other in below if (cell := sheet.text(other, column)) and not means_none(cell)]
        wordlike = any(letter.isalpha() or letter in "#№" for letter in text) and not is_number(text)
        numbers = sum(not re.search(r"[^\W\d]", cell) or is_number(cell) for cell in under)
        if wordlike and 2 * numbers > len(under) and (not means_none(text) or says(text, "id")):
            found.append(column)
    return found


def _header_score(sheet: Sheet, row: int, below: Sequence[int], subject: Subject) -> float:
    cells, filled = sheet.rows[row], sheet.filled(row)
    label = label_of(sheet, row)
    if label and label.sure and label.column == filled[0] and len(subject.meanings(cells)) < 2:
        return 0.0
    known, contrast = subject.meanings(cells), _contrast(sheet, row, below)
    if len(filled) == 1:
        return 0.5 if (known or contrast) and all(len(sheet.filled(other)) == 1 for other in below) else 0.0
    named_id = says_only(cells[filled[0]], "task", "id", "name") and says(cells[filled[0]], "task", "id", "name")
    if any(is_number(cells[column]) for column in filled):
        # Models may be named by numbers, but then the rest must be plain.
        plain = named_id or (filled[0] in contrast and len(contrast) > 1)
        if not plain or is_number(cells[filled[0]]):
            return 0.0
    elif not contrast and len(known) < subject.fewest:
        return 0.0
    return 1 + min(len(contrast), 3) + 1.5 * len(known) + min(len(filled), 10) / 10


def find_header(sheet: Sheet, rows: list[int], subject: Subject = TASKS) -> tuple[int, ...]:
    """Those of these rows that head the table, if any do."""

    def below(at: int) -> list[int]:
        return rows[at + 1 : at + 1 + _LOOKAHEAD]

    scores = [_header_score(sheet, row, below(at), subject) for at, row in enumerate(rows[:HEADER_SEARCH])]
    if not any(scores):
        return ()
    first = last = scores.index(max(scores))
    # A page header further down may score higher than the first, for what happens to follow it.
    first = last = next(at for at, row in enumerate(rows) if sheet.rows[row] == sheet.rows[rows[first]])
    while (
        last - first < 2
        and last + 1 < len(rows)
        and _continues(sheet, rows[last], rows[last + 1], below(last + 1), subject)
    ):
        last += 1
    if first and rows[first - 1] == rows[first] - 1 and _groups(sheet, rows[first - 1], rows[first], subject):
        first -= 1
    return tuple(rows[first : last + 1])


def _continues(sheet: Sheet, upper: int, row: int, below: Sequence[int], subject: Subject) -> bool:
    cells, filled, start = sheet.rows[row], sheet.filled(row), sheet.filled(upper)[0]
    label = label_of(sheet, row)
    if row > upper + 1 or (label and label.sure and label.column == filled[0] <= start + 1):
        return False
    contrast = _contrast(sheet, row, below)
    if numbers := [cells[column] for column in filled if is_number(cells[column])]:
        if filled[0] > start and contrast and numbers == [str(count) for count in range(1, len(numbers) + 1)][:9]:
            return len(numbers) > 1
        spanned = filled[0] > start + 1 or (filled[0] > start and says(sheet.text(upper, filled[0]), "time", "model"))
        return spanned and len(filled) > 1 and not any(sheet.text(upper, column) for column in filled[1:])
    if not any(column > start for column in contrast):
        return len(filled) > 1 and all(is_unit_note(cells[column]) for column in filled) and bool(below)
    return filled[0] > start or start in contrast or len(subject.meanings(cells)) > 1 or means_none(cells[start])


def _groups(sheet: Sheet, row: int, header: int, subject: Subject) -> bool:
    filled, start = sheet.filled(row), sheet.filled(header)[0]
    cells = [sheet.rows[row][column] for column in filled]
    label = label_of(sheet, row)
    if (label and label.sure and len(subject.meanings(cells)) < 2) or any(text.endswith(":") for text in cells):
        return False
    if len(cells) == 1 and len(cells[0]) > _LONGEST_GROUP:
        return False
    return (
        filled[-1] > start and not any(is_number(text.rstrip("%")) for text in cells) and filled != [start, start + 1]
    )


def is_unit_note(text: str) -> bool:
    """Such as '(s)', 'in minutes' or '[kg]'. A bare capital is more likely a model."""
    bare = re.sub(r"(?i)^(in|en) ", "", text)
    return bool(re.fullmatch(r"\(.*\)|\[.*\]|[hms]+(:[hms]+)+", text)) or (
        unit_named(bare) is not None and not re.fullmatch("[A-Z]", bare)
    )


def titles_of(sheet: Sheet, header: Sequence[int], used: Sequence[int]) -> list[tuple[str, str, str]]:
    """Each column's title, group and unit note."""
    found, group = [], ""
    for column in used:
        parts = [" ".join(text.split()) for text in dict.fromkeys(sheet.shown(row, column) for row in header) if text]
        if len(header) == 1 and sheet.text(header[0], column).startswith(MARK):
            parts = [sheet.text(header[0], column)]
        note = parts.pop() if len(parts) > 1 and (is_unit_note(parts[-1]) or means_none(parts[-1])) else ""
        if len(parts) > 1 or (header and sheet.shown(header[0], column)):
            group = " ".join(parts[:-1])
        # A group's name stands over its first column only, unless the cells are merged.
        found.append((parts[-1] if parts else "", group if parts else "", note))
    return found
