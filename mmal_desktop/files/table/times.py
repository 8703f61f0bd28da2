"""Reads the cells of all columns that hold times, with one decimal mark and one unit for the whole table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from mmal_desktop.files.cells import (
    DecimalMark,
    Time,
    doubtful_mark,
    failure_in,
    in_unit,
    is_dash,
    is_number,
    looks_like_date,
    read_time,
)
from mmal_desktop.files.sheets import Clock, Number, Sheet, Uncalculated, UnsureZero, quoted
from mmal_desktop.files.table.frame import WORK, Column, Table
from mmal_desktop.files.table.links import confirm_zeros
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import header_units, split_unit, unknown_unit
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says, says_only, unit_named
from mmal_desktop.line.faults import time_fault
from mmal_desktop.line.pace import SECONDS_PER_UNIT

UNATTENDED = ("machine_time", "cure_time")
MOST_FOOTNOTES = 20
_MISSED = ("x", "m", "missed")
"""What an observer writes for a reading that was not taken."""


@dataclass(frozen=True)
class Amounts:
    by_column: dict[Column, list[float | None]]
    """For each of the rows; None where the cell gives no time."""
    unit: str | None
    decimal: DecimalMark | None
    """If the table's numbers show it."""


def read_amounts(table: Table, rows: Sequence[int], stated: str | None, notes: Notes) -> Amounts:
    """`stated` is the unit that a closing row gives."""
    sheet, columns = table.sheet, table.columns(*WORK, *UNATTENDED)
    cells = [_cells(table, rows, column.index, notes) for column in columns]
    texts = {(text, type(text)): text for column in cells for text in column}
    decimal = decimal_mark_in(sheet, texts.values(), notes)
    parsed = {key: read_time(text, decimal or ".") for key, text in texts.items()}
    _check_units(table, notes)
    clocks = [text for key, text in texts.items() if ":" in text and parsed[key]]
    scale = _clock_scale(clocks, " ".join(f"{c.header} {c.unit_note}" for c in columns), notes)
    own = [time.unit for time in parsed.values() if time and time.unit]
    by_unit_column = {column: _row_units(table, column, rows, notes) for column in table.columns("unit")}

    def units_for(column: Column) -> list[str | None]:
        """Of several columns of units, each follows its time."""
        beside = (
            own for other, own in by_unit_column.items() if other.index == column.index + 1 or len(by_unit_column) == 1
        )
        return next(beside, [None] * len(rows))

    first_units = units_for(columns[0])
    units = _column_units(table, columns, rows, stated, notes, are_in_cells=bool(own) or any(first_units))
    unit = next(filter(None, [*units[:1], *first_units, *units, *own]), None)
    unit = "s" if clocks and (":" in "".join(cells[0]) or not unit) else unit
    wordless: list[str] = []
    bare: list[str] = []

    @cache
    def amount_of(text: str, kind: type, assumed: str | None) -> float | None:
        if (time := parsed[text, kind]) is None or time_fault(time.amount):
            return None
        return in_unit(Time(time.amount * scale if ":" in text else time.amount, time.unit or assumed), unit)

    amounts: dict[Column, list[float | None]] = {column: [] for column in columns}
    for column, column_cells, column_unit in zip(columns, cells, units, strict=True):
        values, is_time, row_units = amounts[column], table.roles[column.index] == "time", units_for(column)
        has_units = bool(own) or any(row_units)
        for row, text, row_unit in zip(rows, column_cells, row_units, strict=True):
            values.append(amount := amount_of(text, type(text), column_unit or row_unit))
            time = parsed[text, type(text)]
            if table.roles[column.index] == "reading" and text.casefold() in _MISSED:
                continue
            if amount is None and not (time is None and means_none(text)):
                notes.problem(sheet, row, column.index, _fault(text, time, column.title))
            elif amount is None and is_time and fold(text):
                wordless.append(f"{quoted(text)} in {sheet.address(row, column.index)}")
            elif amount and time and unit and not (time.unit or column_unit or row_unit) and has_units:
                bare.append(f"{quoted(text)} in {sheet.address(row, column.index)}")
    if wordless:
        question = f"Does {listing(wordless)} mean a time of 0, as for a task that is not needed?"
        notes.confirm("blank words", question, "write the time there")
    if bare:
        question = f"Other times have a unit or are clock times. Are these in {unit}: {listing(bare)}?"
        notes.confirm("unit of cells", question, "name the unit in the column's header")
    places = ((row, column.index) for column in columns for row in rows)
    if any(isinstance(text, UnsureZero) for text in texts.values()):
        unsure = (sheet.address(*place) for place in places if isinstance(sheet.text(*place), UnsureZero))
        confirm_zeros("blank formulas", unsure, notes)
    elif zeros := [c.described for c in table.columns("time") if all(map(_is_zero, cells[columns.index(c)]))]:
        notes.warn(
            f"All times in {listing(zeros)} are 0. It could not be checked whether they are uncalculated formulas."
        )
    return Amounts(amounts, unit, decimal)


def _column_units(
    table: Table,
    columns: Sequence[Column],
    rows: Sequence[int],
    stated: str | None,
    notes: Notes,
    *,
    are_in_cells: bool,
) -> list[str | None]:
    """A column that names no unit has that of the task times."""
    units, count = header_units(columns), len(table.time_columns)
    common = stated or (None if all(units) else _titled_unit(table, rows, notes))
    if len(set(filter(None, units))) > 1:
        notes.warn(f"The time columns have different units; all were converted to {next(filter(None, units))}.")
    elif stated and units[0] and stated != units[0]:
        question = f"The header gives the unit as {units[0]}, and a row as {stated}. Is the header right?"
        notes.confirm("unit of header", question, "change the header")
    own = common or next(filter(None, units[:count]), None)
    named = next((at for at, unit in enumerate(units) if unit), None)
    if named is not None and not own and not are_in_cells:
        told = f"The times in {columns[named].described} are in {units[named]}"
        question = f"{told}. In which unit are those in {columns[0].described}?"
        options = {name: name for name in (str(units[named]), "s", "min", "h")}
        own = notes.ask("unit", question, options, "name the unit in that header too")
    return [unit or (common if at < count and any(units[:count]) else own) for at, unit in enumerate(units)]


def _row_units(table: Table, column: Column, rows: Sequence[int], notes: Notes) -> list[str | None]:
    """An ERP routing gives each row's unit in a column."""
    texts = [table.sheet.shown(row, column.index) for row in rows]
    for row, text in zip(rows, texts, strict=True):
        if text and not unit_in_cell(text) and not is_dash(text):
            cause = f"{quoted(text)} is no unit of time. Write one of {listing(SECONDS_PER_UNIT)}"
            notes.problem(table.sheet, row, column.index, cause)
    return [unit_in_cell(text) if text else None for text in texts]


def unit_in_cell(text: str) -> str | None:
    """In a column of units, 'Std' is the German hour."""
    return "h" if fold(text) == "std" else unit_named(text)


def _is_zero(text: str) -> bool:
    return isinstance(text, Number) and text == "0"


def _cells(table: Table, rows: Sequence[int], column: int, notes: Notes) -> list[str]:
    sheet = table.sheet
    if not sheet.merged:
        return [sheet.text(row, column) for row in rows]
    for row in rows:
        top = sheet.merged.get((row, column), (row, column))[0]
        if top != row and sheet.shown(row, column) and not table.columns("model"):
            notes.problem(sheet, row, column, "one merged time spans several tasks. Give each task its own")
    return [sheet.shown(row, column) for row in rows]


def _fault(text: str, time: Time | None, title: str) -> str:
    what = f"the time {quoted(text)}" + (f" under {quoted(title)}" if title else "")
    if time is not None:
        return f"{what} is {'negative' if time.amount < 0 else 'too large'}"
    if looks_like_date(text):
        return f"{what} is a date. Format the column as numbers, and type the time again"
    if isinstance(text, Uncalculated):
        return f"under {quoted(title)}, {failure_in(text)}" if title else str(failure_in(text))
    return f"{what} is not a number"


def _titled_unit(table: Table, rows: Sequence[int], notes: Notes) -> str | None:
    """As in a title 'Line 3 - standard times (seconds)', or a footnote that says just 'All times in minutes'."""
    sheet, frame, tasks = table.sheet, table.frame, set(rows)
    titles = *frame.above, *frame.header_rows[:-1]
    for row in (*titles, *(row for row in frame.body[-MOST_FOOTNOTES:] if row not in tasks)):
        if row in notes.struck(sheet):
            continue
        text = " ".join(filter(None, sheet.rows[row]))[:1000]
        is_plain = says_only(re.sub(r"(?i)\b(are|is|given)\b", "", text), "time", "all", "standard", "unit", "filler")
        is_figure = any(map(is_number, sheet.rows[row])) or is_just(text, "takt", "time", "filler")
        if (is_plain or row in titles) and not is_figure and len(units := _units_in(text)) == 1:
            notes.ledger.use(sheet, [row], sheet.filled(row))
            if not is_plain:
                notes.warn(f"Only the unit, {min(units)}, was read from {sheet.row_described(row)}.")
            return units.pop()
    return None


def _units_in(title: str) -> set[str]:
    """Those in brackets, after 'in', or at the end of a phrase. Not that of an amount, nor in 'second shift'."""
    is_about_times = any(says(word, "time") for word in title.split())
    parts = re.findall(r"[(\[][^()\[\]]*[)\]]", title)
    bracketed = (split_unit(part)[1] for part in parts if is_about_times or len(part) > len("(s)"))
    without_amounts = re.sub(r"\d\s*[^\W\d]+", " ", title)
    words = re.findall(r"(?i)(?<=\b(?:in|en|em) )\w+|[^\W\d]{3,}(?= *(?:[^\w ]|$))", without_amounts)
    return set(filter(None, (*bracketed, *map(unit_named, words if is_about_times else ()))))


def _check_units(table: Table, notes: Notes) -> None:
    """Times in an unknown unit can be planned with, but not beside times in another."""
    columns = table.columns(*WORK, *UNATTENDED)
    odd = {column: unit for column in columns if (unit := unknown_unit(column))}
    for column, unit in odd.items():
        if len(odd) < len(columns) or len(set(odd.values())) > 1:
            cause = f"the unit {quoted(unit)} of {quoted(column.title)} is unknown. Give all times in one unit"
            notes.problem(table.sheet, table.frame.header_rows[-1], column.index, cause)
        elif column is columns[0]:
            notes.warn(f"The unit {quoted(unit)} is unknown, so the times were read without one.")


def decimal_mark_in(sheet: Sheet, texts: Iterable[str], notes: Notes) -> DecimalMark | None:
    doubtful: dict[str, str] = {}
    shown: set[str] = set()
    for text in texts:
        number = re.match(r"[-+]?[\d.,]+", text)
        if number is None or isinstance(text, Number) or ":" in text:
            continue
        if mark := doubtful_mark(number[0]):
            doubtful.setdefault(mark, text)
        elif last := re.search(r"([.,])\d+$", number[0]):
            shown.add({".": ",", ",": "."}[last[1]] if number[0].count(last[1]) > 1 else last[1])
    if len(shown) == 1 and shown <= set(doubtful or shown):
        return "," if "," in shown else "."
    if not doubtful:
        return None
    if sheet.separator == "," and set(doubtful) == {"."} and "," not in shown:
        return "."
    mark, text = next(iter(doubtful.items()))
    other = "," if mark == "." else "."
    if shown == {other}:
        return "," if other == "," else "."
    options = {
        "decimals": f"{text.replace(',', '.')}: the mark sets off decimals",
        "thousands": f"{text.replace(mark, '')}: it sets off thousands",
    }
    chosen = notes.ask("decimal", f"What number is {quoted(text)}?", options, "save the table as a workbook")
    return "," if (mark if chosen == "decimals" else other) == "," else "."


def _clock_scale(clocks: list[str], header: str, notes: Notes) -> float:
    """What to multiply clock times by, where minutes and seconds could be hours and minutes, or the reverse."""
    timed = [text for text in clocks if text.strip("0:.")]
    if not timed:
        return 1.0
    in_minutes = re.search(r"(?i)(?<!:)\bm+(in)?:s", header) is not None
    if all(text.count(":") == 1 for text in timed):
        if in_minutes or re.search(r"(?i)\bh+:m+\b(?!:)", header):
            return 1.0 if in_minutes else SECONDS_PER_UNIT["min"]
        options = {"minutes": "Minutes and seconds", "hours": "Hours and minutes"}
        chosen = notes.ask("clock", f"What is {quoted(timed[0])}?", options, "add (mm:ss) or (hh:mm) to the header")
        return 1.0 if chosen == "minutes" else 60.0
    if all(isinstance(text, Clock) and text.endswith(":00") for text in timed):
        # A spreadsheet takes a typed 1:30 as an hour and a half.
        typed = timed[0].removesuffix(":00")
        options = {"hours": "Hours and minutes, as the workbook holds it", "minutes": "Minutes and seconds"}
        chosen = notes.ask("clock", f"What is {quoted(typed)}?", options, "give the times as plain numbers")
        return 1.0 if chosen == "hours" else 1 / 60
    if short := [text for text in timed if text.count(":") == 1]:
        notes.warn(f"Times such as {quoted(short[0])} were read as minutes and seconds.")
    return 1.0
