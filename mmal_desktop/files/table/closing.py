"""Reads what a table says about the whole line: demand, stations, takt and unit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from mmal_desktop.files.cells import DecimalMark, doubtful_mark, in_unit, parse_number, read_time
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.frame import Table, is_number
from mmal_desktop.files.table.labels import PERIODS, Kind, Label
from mmal_desktop.files.table.links import Place
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says, unit_named
from mmal_desktop.model.limits import MAX_STATIONS, MAX_TIME
from mmal_desktop.model.line import Line
from mmal_desktop.model.pace import Period, Takt

_MAX_DEMAND = 1e15
_SEARCHED_ROWS = 300


def _first(table: Table, labels: Sequence[Label], kind: Kind, notes: Notes) -> Label | None:
    found = sorted((label for label in labels if label.kind == kind and label.values), key=lambda label: not label.sure)
    for label in found[1:]:
        _unused(table, label, notes)
    return found[0] if found else None


def _unused(table: Table, label: Label, notes: Notes) -> None:
    notes.warn(f"The values in {table.sheet.row_name(label.row)} ({quoted(label.text)}) were not used.")


def _reject(table: Table, label: Label, column: int, cause: str, notes: Notes) -> None:
    """A closing row must be right. What stands among the titles, or under a looser label, may mean anything."""
    if label.sure and label.row not in table.frame.above:
        notes.problem(table.sheet, label.row, column, cause)
    else:
        _unused(table, label, notes)


def stated_unit(table: Table, labels: Sequence[Label], notes: Notes) -> str | None:
    if (label := _first(table, labels, "unit", notes)) is None:
        return None
    timed = [label.values[column.index] for column in table.columns("time") if column.index in label.values]
    texts = timed or list(label.values.values())
    units = {unit_named(text) or str(text) for text in texts}
    if len(units) > 1:
        _reject(table, label, label.column, f"the row gives several units: {listing(map(quoted, texts))}", notes)
    elif is_number(texts[0]) or (label.row in table.frame.above and not unit_named(texts[0])):
        _unused(table, label, notes)
    else:
        return units.pop()
    return None


def _one_number(label: Label) -> tuple[int, str, bool]:
    """The row's first number, or else its first text, and whether it has other numbers."""
    numbers = {column: text for column, text in label.values.items() if is_number(text)}
    return *next(iter((numbers or label.values).items())), len(set(numbers.values())) > 1


def with_stations_and_takt(line: Line, table: Table, labels: Sequence[Label], notes: Notes) -> Line:
    if label := _first(table, labels, "stations", notes):
        column, text, several = _one_number(label)
        count = parse_number(text)
        if several or not label.sure:
            _unused(table, label, notes)
        elif count is None or not 1 <= count <= MAX_STATIONS or count % 1:
            cause = f"the number of stations must be a whole number from 1 to {MAX_STATIONS}, not {quoted(text)}"
            _reject(table, label, column, cause, notes)
        else:
            line = line.with_station_count(int(count))
    if label := _first(table, labels, "takt", notes):
        column, text, several = _one_number(label)
        time = read_time(text, "," if table.sheet.separator == ";" else ".")
        named = [*fold(label.text).split(), *label.values.values()]
        unit = next(filter(None, map(unit_named, named)), None)
        if several or not label.sure:
            _unused(table, label, notes)
        elif time is None or not 0 < time.amount <= MAX_TIME:
            _reject(table, label, column, f"the takt must be a number above 0, not {quoted(text)}", notes)
        else:
            takt = in_unit(time._replace(unit=time.unit or unit), line.unit)
            line = replace(line, takt=Takt("typed", takt))
            if fold(label.text) != "takt" or doubtful_mark(text) == "," or (time.unit and not line.unit):
                where = f"{table.sheet.row_name(label.row)} ({quoted(label.text)})"
                notes.warn(f"The takt was set to {takt:g} {line.unit or 'time units'}, from {where}.")
    return line


def demand_cells(
    table: Table, labels: Sequence[Label], models: Sequence[str], notes: Notes
) -> tuple[dict[str, Place], str]:
    """Each model's cell of demand in the task table, and the words that head it."""
    sheet, times = table.sheet, table.columns("time")
    if table.columns("model"):
        rows = [label for label in labels if label.kind == "demand"]
        cells = {table.text(label.row, "model"): Place(sheet, label.row, times[0].index) for label in rows}
        if rows and set(cells) <= set(models):
            return cells, rows[0].text
        for column in table.columns("skip"):
            first = {
                table.text(row, "model"): row for row in reversed(table.frame.body) if sheet.text(row, column.index)
            }
            pairs = {(table.text(row, "model"), sheet.text(row, column.index)) for row in table.frame.body}
            steady = sum(bool(text) for _, text in pairs) == len(first)
            if says(column.title, "demand") and steady and set(first) == set(models):
                return {model: Place(sheet, row, column.index) for model, row in first.items()}, column.title
    if (label := _first(table, labels, "demand", notes)) is None:
        return {}, ""
    numbers = [column for column, text in label.values.items() if is_number(text.rstrip("% "))]
    aligned = [column.index for column in times]
    if len(numbers) == len(models) and (not set(numbers) & set(aligned) or numbers[0] < aligned[0]):
        aligned = numbers
    if label.column in label.values or len(aligned) != len(models) or not set(aligned) & set(label.values):
        _reject(table, label, label.column, f"the row needs a demand under each of {listing(models)}", notes)
        return {}, ""
    if label.row in table.frame.above and not set(aligned) <= set(numbers):
        _unused(table, label, notes)
        return {}, ""
    if not label.sure:
        notes.warn(f"The demand was read from {sheet.row_name(label.row)} ({quoted(label.text)}).")
    return {model: Place(sheet, label.row, column) for model, column in zip(models, aligned, strict=True)}, label.text


def demand_table(sheet: Sheet, models: Sequence[str]) -> tuple[dict[str, Place], str]:
    """Each model's cell in a table of demand by model, down or across, and the words that head it."""
    known = {model.casefold(): model for model in models}

    def readings(grid: Sheet) -> Iterator[tuple[dict[str, Place], str]]:
        named = [(r, c) for r in grid.filled_rows for c in grid.filled(r) if grid.rows[r][c].casefold() in known]
        if not named:
            return
        (top, left), rows = named[0], {known[grid.rows[r][c].casefold()]: r for r, c in named if c == named[0][1]}
        header = max((row for row in grid.filled_rows if row < top), default=None)
        titles = {c: "" if header is None else grid.text(header, c) for c in range(left + 1, grid.width)}
        wanted = [column for column, title in titles.items() if says(title, "demand")]
        beside = [c for c in titles if any(grid.text(row, c) for row in rows.values())]
        if not wanted and says(sheet.name, "demand") and len(beside) == 1:
            wanted = beside
        if wanted and 2 * len(rows) > len(models):
            yield {model: Place(grid, row, wanted[0]) for model, row in rows.items()}, titles[wanted[0]]

    if sheet.height > _SEARCHED_ROWS or sheet.width > _SEARCHED_ROWS:
        return {}, ""
    return next(readings(sheet), None) or next(readings(sheet.turn()), ({}, ""))


def with_demand(line: Line, cells: Mapping[str, Place], words: str, decimal: DecimalMark | None, notes: Notes) -> Line:
    if not any(place.text for place in cells.values()):
        return line
    amounts = dict.fromkeys(line.models, 0.0)
    for model, place in cells.items():
        text = place.text.rstrip("% ") if "%" in place.text else place.text
        mark = decimal
        if (doubt := doubtful_mark(text)) and not decimal:
            # Demand is seldom given to three decimals, but a program's own CSV has no thousands marks.
            mark = "." if doubt == "," or place.sheet.separator == "," else ","
        amount = 0.0 if means_none(text) else parse_number(text, mark or ".")
        if amount is None or not 0 <= amount <= _MAX_DEMAND:
            notes.problem(*place, f"the demand {quoted(place.text)} for {model} is not a number from 0 up")
            continue
        if doubt and not decimal and (doubt, place.sheet.separator) != (".", ","):
            notes.warn(f"The demand {quoted(text)} in {notes.address(*place)} was read as {amount:g}.")
        amounts[model] = amount
    if missing := [model for model in line.models if model not in cells or not cells[model].text]:
        notes.warn(f"No demand is given for {listing(missing)}, so it is 0.")
    period = next((cast(Period, period) for period in PERIODS if says(words, period)), line.period)
    return replace(line, demand=tuple(amounts.values()), period=period)


def is_demand_header(left: str, right: str) -> bool:
    return is_just(left, "model", "name", "id") and says(right, "demand")
