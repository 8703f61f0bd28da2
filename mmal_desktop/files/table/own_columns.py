"""Keeps the columns that have no other role, and tells those of tools, parts, notes and value classes from the rest."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.limits import MAX_OWN_COLUMNS
from mmal_desktop.common.words import unused_name
from mmal_desktop.files.cells import DecimalMark, doubtful_mark
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sheets import Code, Number, Sheet, Uncalculated, quoted
from mmal_desktop.files.table.frame import Column, Frame, Table
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import is_just, says
from mmal_desktop.line.column_edits import with_columns
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import COLUMN_ROLES, ColumnRole, Entry, OwnColumn, entry_text
from mmal_desktop.problem.value_classes import VALUE_CLASSES, classes_of, plain_class

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:([.,])\d{1,15})?(?:[eE][-+]\d\d)?")
"""Not 007, +49 or 12E3, which are codes."""
_MOST_SPELLINGS, _MOST_ASKED = 15, 6
"""Of value classes: in a column that is taken for them, and of the unknown ones those that the user is asked about."""


def marked_role(title: str) -> ColumnRole | None:
    """In an exported table that would otherwise be misread, a header such as 'tool: Aids' gives the role."""
    return next((role for role in COLUMN_ROLES if title.startswith(f"{role}: ")), None)


def role_of(column: Column) -> ColumnRole:
    title, texts = re.sub(r"\d+", "", column.title), set(column.sample)
    if says(title, "time"):
        return "field"
    # Numbers under 'Parts' count them, and under 'Part no.' name them.
    holds_names = column.numbers <= 0.5 or says(title, "id")
    if holds_names and is_just(title, "tool", "needed", "id", "name", "filler"):
        return "tool"
    if holds_names and is_just(title, "parts", "needed", "id", "name", "filler"):
        return "parts"
    if len(texts) <= _MOST_SPELLINGS:
        is_known = _known(column) >= 1 / 2
        plain = set(map(plain_class, texts)) - {None}
        if says(title, "value") and (is_known or (plain_class(title) and column.numbers < 0.5)):
            return "value"
        if is_known and "value-added" in plain and len(plain) > 1:
            return "value"
    is_note = says(title, "note", "advice") and "status" not in title.casefold()
    return "note" if is_note and column.numbers < 0.5 else "field"


def _known(column: Column) -> float:
    """The share of its spellings that are value classes."""
    texts = set(column.sample)
    return sum(map(bool, classes_of(texts, column.title).values())) / max(1, len(texts))


def with_own_columns(
    line: Line,
    table: Table,
    kept: Mapping[Column, ColumnRole],
    rows: Mapping[str, Sequence[int]],
    decimal: DecimalMark | None,
    notes: Notes,
) -> Line:
    """`rows` has each task's rows. Where they differ in a column, the task gets all that they say."""
    sheet, headers = table.sheet, _headers(list(kept), table.frame)
    entries: list[dict[str, Entry]] = [{} for _ in line.tasks]
    for column, role in kept.items():
        has_numbers = role == "field" and sheet.separator is not None and _holds_numbers(column)
        # In a list with commas, a comma within a cell is more likely to set off items than decimals.
        mark = decimal or ("." if sheet.separator == "," else None)
        formulas, codes = [], _codes(column)
        for own, task in zip(entries, line.tasks, strict=True):
            cells = {row: _cell(sheet, row, column.index, role) for row in rows[task.id]}
            texts = (
                text for row, text in cells.items() if text and not notes.ledger.has_read(sheet, row, column.index)
            )
            found = list(dict.fromkeys(_entry(text, mark, has_numbers and text not in codes) for text in texts))
            if found:
                own[headers[column]] = found[0] if len(found) == 1 else "; ".join(map(entry_text, found))
            formulas += [
                sheet.address(row, column.index) for row, text in cells.items() if isinstance(text, Uncalculated)
            ]
        if formulas:
            notes.warn(f"Formulas without a result were kept as text: {listing(formulas)}.")
    tasks = (task.with_entries(own) for task, own in zip(line.tasks, entries, strict=True))
    line = with_columns(replace(line, tasks=tuple(tasks)), (OwnColumn(headers[c], role) for c, role in kept.items()))
    return _with_classes(line, notes)


def columns_to_keep(
    table: Table, roles: Mapping[int, Role], given: Mapping[int, Role], rows: Sequence[int], notes: Notes
) -> dict[Column, ColumnRole]:
    """Those that the user has given such a role, and those that no step of the import has had a use for."""
    sheet, kept = table.sheet, dict[Column, ColumnRole]()

    def is_left(column: Column) -> bool:
        filled = [row for row in rows if sheet.text(row, column.index)]
        return (
            any(not notes.ledger.has_read(sheet, row, column.index) for row in filled) if filled else bool(column.title)
        )

    for column in table.frame.columns:
        if chosen := next((role for role in COLUMN_ROLES if role == roles.get(column.index)), None):
            kept[column] = chosen
        elif roles.get(column.index) == "skip" and column.index not in given and is_left(column):
            kept[column] = role_of(column)
    classed = sorted(
        (c for c, role in kept.items() if role == "value"), key=lambda c: (c.index not in given, -_known(c))
    )
    kept |= dict.fromkeys(classed[1:], "field")
    kept = dict(list(kept.items())[:MAX_OWN_COLUMNS])
    # It may be a model's times or a rule under a header that is not known, which the plans would then lack.
    plain = (c for c, role in kept.items() if role == "field" and c.index not in given and c.sample)
    if told := listing((c.described for c in plain if not says(c.title, "score") or says(c.title, "time")), 100):
        notes.warn(f"Kept with the tasks, and not read as times or rules: {told}.")
    return kept


def _cell(sheet: Sheet, row: int, column: int, role: ColumnRole) -> str:
    """A cell that is merged downwards is for each of its tasks, but an amount must count once."""
    top, left = sheet.merged.get((row, column), (row, column))
    text = sheet.text(top, left)
    is_number = not isinstance(text, Code) and (isinstance(text, Number) or _NUMBER.fullmatch(text))
    return sheet.text(row, column) if left != column or (role == "field" and is_number) else sheet.shown(row, column)


def _codes(column: Column) -> set[str]:
    """Texts such as 1.10, where the last 0 may mean something: beside 1.1, or under a header such as 'Revision'."""
    texts, title = set(column.values), column.title.casefold()
    is_coded = (says(title, "id") and " of " not in title) or re.search(r"\b(rev|revision|version)\b", title)
    return {text for text in texts if re.fullmatch(r"\d+[.,]\d+0", text) and (is_coded or text.rstrip("0") in texts)}


def _headers(columns: Sequence[Column], frame: Frame) -> dict[Column, str]:
    titles, headers = Counter(column.title for column in frame.columns), dict[Column, str]()
    for column in columns:
        # A group's name may have been carried over from a column to the left.
        is_under_group = any(frame.sheet.shown(row, column.index) for row in frame.header_rows[:1])
        title = column.header if is_under_group or titles[column.title] > 1 else column.title
        title = title.partition(": ")[2] if frame.marked and marked_role(title) else title
        name = f"{title} {column.unit_note}".strip() or column.label[0].upper() + column.label[1:]
        headers[column] = unused_name(name, set(headers.values()))
    return headers


def _holds_numbers(column: Column) -> bool:
    is_coded = any(re.fullmatch(r"0\d+", text) for text in column.sample)
    numbers = [text for text in column.sample if _NUMBER.fullmatch(unicodedata.normalize("NFKC", text))]
    return not is_coded and 2 * len(numbers) > len(column.sample)


def _entry(text: str, mark: DecimalMark | None, may_be_number: bool) -> Entry:
    """A workbook says which cells are numbers. In a text file, one that could be read in two ways stays as it is."""
    if isinstance(text, Number):
        return text.shown if isinstance(text, Code) else float(text)
    digits = unicodedata.normalize("NFKC", text)
    found = _NUMBER.fullmatch(digits) if may_be_number and "".join(filter(str.isdigit, text)).isdecimal() else None
    is_plain = found and (found[1] in (None, mark) or not (mark or doubtful_mark(digits)))
    return float(digits.replace(",", ".")) if is_plain else str(text)


def _with_classes(line: Line, notes: Notes) -> Line:
    """Asks what the spellings mean that are not known."""
    if (column := line.extras.value_column) is None:
        return line
    texts = zip(map(entry_text, line.extras.entries(column.header)), line.extras.value_classes, strict=True)
    unknown = list(dict.fromkeys(text for text, name in texts if name is None and text.strip("-–— ")))
    options, told = {"none": "None of these"} | {str(name): name.capitalize() for name in VALUE_CLASSES}, []
    for text in unknown[:_MOST_ASKED]:
        cell = f"{quoted(text)} under {quoted(column.header)}"
        warning = f"{cell} is no known value class, so it counts as none. Write VA, necessary or waste."
        chosen = notes.offer(f"class {text}", f"What does {cell} mean?", options, warning)
        told += [(text, name) for name in VALUE_CLASSES if name == chosen]
    if more := unknown[_MOST_ASKED:]:
        notes.warn(f"More texts under {quoted(column.header)} are no known value class: {listing(map(quoted, more))}.")
    columns = (replace(own, classes=tuple(told)) if own is column else own for own in line.columns)
    return replace(line, columns=tuple(columns))
