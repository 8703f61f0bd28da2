"""Reads what a table says about the whole line: stations, takt, unit, walk time, and whether its diagram is whole."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, get_args

from mmal_desktop.common.limits import MAX_STATIONS, MAX_TIME
from mmal_desktop.files.cells import DecimalMark, doubtful_mark, in_unit, is_number, parse_number, read_time
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.frame import Table
from mmal_desktop.files.table.labels import BETWEEN, Kind, Label
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import fold, unit_named
from mmal_desktop.line.line import Line, Precedences
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.todays_order import lacks_diagram

NO_LINKS = "No precedences were found, so plans keep today's order of work, unless you say that any order will do."


def first_label(labels: Sequence[Label], kind: Kind) -> Label | None:
    found = (label for label in labels if label.kind == kind and label.values)
    return min(found, key=lambda label: not label.sure, default=None)


def _use(table: Table, label: Label, texts: Collection[str], notes: Notes) -> None:
    """Enters the label and those of its cells that hold these texts."""
    columns = (column for column, text in label.values.items() if text in texts)
    notes.ledger.use(table.sheet, [label.row], [label.column, *columns])


def reject(table: Table, label: Label, column: int, cause: str, notes: Notes) -> None:
    """A closing row must be right. What stands among the titles, or under a looser label, may mean anything."""
    if label.sure and label.row not in table.frame.above:
        notes.problem(table.sheet, label.row, column, cause)


def stated_unit(table: Table, labels: Sequence[Label], notes: Notes) -> str | None:
    if (label := first_label(labels, "unit")) is None:
        return None
    timed = [label.values[column.index] for column in table.time_columns if column.index in label.values]
    texts = timed or list(label.values.values())
    units = {unit_named(text) or str(text) for text in texts}
    if len(units) > 1:
        reject(table, label, label.column, f"the row gives several units: {listing(map(quoted, texts))}", notes)
    elif not is_number(texts[0]) and (label.row not in table.frame.above or unit_named(texts[0])):
        _use(table, label, texts, notes)
        return units.pop()
    return None


def _one_number(label: Label) -> tuple[int, str, bool]:
    """The row's first number, or else its first text, and whether it has other numbers."""
    numbers = {column: text for column, text in label.values.items() if is_number(text)}
    return *next(iter((numbers or label.values).items())), len(set(numbers.values())) > 1


def with_stations(line: Line, table: Table, labels: Sequence[Label], notes: Notes) -> Line:
    if not (label := first_label(labels, "stations")):
        return line
    column, text, several = _one_number(label)
    count = parse_number(text)
    if several or not label.sure:
        return line
    if count is None or not 1 <= count <= MAX_STATIONS or count % 1:
        cause = f"the number of stations must be a whole number from 1 to {MAX_STATIONS:,}, not {quoted(text)}"
        reject(table, label, column, cause, notes)
        return line
    _use(table, label, [text], notes)
    notes.coverage.station_count = True
    return line.with_station_count(int(count))


def with_takt(line: Line, table: Table, labels: Sequence[Label], decimal: DecimalMark | None, notes: Notes) -> Line:
    if not (label := first_label(labels, "takt")):
        return line
    column, text, several = _one_number(label)
    time = read_time(text, decimal or ("," if table.sheet.separator == ";" else "."))
    word = next(filter(unit_named, [*fold(label.text).split(), *label.values.values()]), "")
    if several or not label.sure:
        return line
    if time is None or not 0 < time.amount <= MAX_TIME:
        reject(table, label, column, f"the takt must be a number above 0, not {quoted(text)}", notes)
        return line
    _use(table, label, [text, word], notes)
    takt = in_unit(time._replace(unit=time.unit or unit_named(word)), line.unit)
    is_doubtful = (doubt := doubtful_mark(text)) and not decimal and (doubt, table.sheet.separator) != (".", ",")
    if fold(label.text) != "takt" or is_doubtful or (time.unit and not line.unit):
        where = f"{table.sheet.row_name(label.row)} ({quoted(label.text)})"
        notes.warn(f"The takt was set to {takt:g} {line.unit or 'time units'}, from {where}.")
    return replace(line, takt=Takt("typed", takt))


def with_between(line: Line, table: Table, labels: Sequence[Label], decimal: DecimalMark | None, notes: Notes) -> Line:
    """The walk time and the tool change time."""
    for label in filter(None, (first_label(labels, kind) for kind in BETWEEN)):
        [(column, text)] = label.values.items()
        time = read_time(text, decimal or ("," if table.sheet.separator == ";" else "."))
        if time is None or not 0 <= time.amount <= MAX_TIME:
            notes.problem(
                table.sheet, label.row, column, f"the {label.text} must be a number from 0 up, not {quoted(text)}"
            )
            continue
        _use(table, label, [text], notes)
        notes.coverage.between |= {label.kind}
        times: dict[str, Any] = {label.kind: in_unit(time, line.unit)}
        line = replace(line, between=replace(line.between, **times))
    return line


def with_precedences(line: Line, table: Table, labels: Sequence[Label], notes: Notes) -> Line:
    """As the table states them, or else by how many of its tasks have a link."""
    if label := first_label(labels, "precedences"):
        [(column, text)] = label.values.items()
        for kind in get_args(Precedences):
            if fold(text) == kind:
                _use(table, label, [text], notes)
                notes.coverage.precedences = True
                return replace(line, precedences=kind)
        reject(table, label, column, f"the precedences are complete or partial, not {quoted(text)}", notes)
    if "predecessors" not in notes.coverage.fields and len(line.tasks) > 1:
        notes.assume(NO_LINKS)
    has_freed = any(task.freed for task in line.tasks)
    return replace(line, precedences="partial" if has_freed or lacks_diagram(line) else "complete")
