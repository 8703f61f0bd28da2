"""Finds the demand: in a closing row, in a column beside the models, or in a small table of its own."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from mmal_desktop.common.limits import MAX_CASES
from mmal_desktop.files.cells import DecimalMark, doubtful_mark, is_number, parse_number
from mmal_desktop.files.sheets import Sheet, UnsureZero, quoted
from mmal_desktop.files.table.closing import first_label, reject
from mmal_desktop.files.table.frame import Table, find_frame
from mmal_desktop.files.table.keys import distinct_keys
from mmal_desktop.files.table.labels import PERIODS, Label, is_dated_demand
from mmal_desktop.files.table.links import Place
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says
from mmal_desktop.line.cases import with_cases
from mmal_desktop.line.demand import from_percentages
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Period

DEMAND = "demand"
"""The key of the question which numbers are the demand."""
_MAX_DEMAND = 1e15
_SEARCHED_ROWS = 300
_NORMAL = re.compile(r"(normal|base|baseline|standard|usual)( .*)?")


class Demand(NamedTuple):
    cells: dict[str, Place]
    """By model."""
    words: str
    """Those that head it, which may name the period."""
    rows: Collection[int] = ()
    columns: Collection[int] = ()
    """The rows and columns of its sheet that it takes up, with its headings."""
    described: str = ""
    """Tells it from others that could be the demand."""
    cases: tuple["Demand", ...] = ()
    """All of its table, with itself, where they are kept as named cases."""


def choose(places: Sequence[str], headings: Sequence[str], notes: Notes, usual: int | None = None) -> int:
    """Which of the places that are so described, and so headed, holds the demand. A `usual` one needs no answer."""
    if len(places) < 2:
        return 0
    keys = distinct_keys(headings)
    options = {key: place[0].upper() + place[1:] for key, place in zip(keys, places, strict=True)}
    if usual is not None:
        told = f"The demand has the cases {listing(headings)}, of which {headings[usual]} is shown."
        return keys.index(
            notes.offer(DEMAND, "Which case of demand is shown?", first_then_rest(options, keys[usual]), told)
        )
    return keys.index(notes.ask(DEMAND, "Which numbers are the demand?", options, "keep just one of them in the file"))


def choose_among(found: Sequence[tuple[Sheet, Demand]], notes: Notes) -> tuple[Sheet, Demand]:
    """Their sheets' names count only where their own headings are alike. Among named cases, the normal one is shown."""
    cases, normal = _cases_among(found), [at for at, (_, own) in enumerate(found) if _NORMAL.fullmatch(fold(own.words))]
    headings = [own.words for _, own in found]
    if len(set(headings)) < len(headings):
        headings = [f"{sheet.name}: {own.words}" for sheet, own in found]
    usual = normal[0] if len(normal) == 1 and len(cases) == len(found) else None
    sheet, chosen = found[choose([own.described for _, own in found], headings, notes, usual)]
    return sheet, chosen._replace(cases=cases if chosen in cases else ())


def _cases_among(found: Sequence[tuple[Sheet, Demand]]) -> tuple[Demand, ...]:
    """Those of one table, if each has a heading of its own and a number for every model that the table names."""
    if len({sheet for sheet, _ in found}) > 1:
        return ()
    cases = tuple(
        own
        for _, own in found
        if own.words.strip() and not says(own.words, "other", "time", "total")
        if all(is_number(place.text) for place in own.cells.values())
    )
    return cases if 1 < len({fold(own.words) for own in cases}) == len(cases) <= MAX_CASES else ()


def demand_in(table: Table, labels: Sequence[Label], models: Sequence[str], notes: Notes) -> Demand | None:
    """In the task table itself."""
    sheet, aligned = table.sheet, [column.index for column in table.model_columns]
    if table.columns("model"):
        rows = [label for label in labels if label.kind == "demand"]
        cells = {table.text(label.row, "model"): Place(sheet, label.row, aligned[0]) for label in rows}
        if rows and set(cells) <= set(models):
            columns = {table.columns("model")[0].index, aligned[0], *(label.column for label in rows)}
            return Demand(cells, rows[0].text, [place.row for place in cells.values()], columns)
        found, body = [], [row for row in table.frame.body if row not in notes.struck(sheet)]
        for column in table.columns("demand") or (c for c in table.columns("skip") if says(c.title, "demand")):
            first = {table.text(row, "model"): row for row in reversed(body) if sheet.text(row, column.index)}
            pairs = {(table.text(row, "model"), sheet.text(row, column.index)) for row in body}
            if sum(bool(text) for _, text in pairs) == len(first) and set(first) == set(models):
                cells = {model: Place(sheet, row, column.index) for model, row in first.items()}
                found.append(Demand(cells, column.title, columns=[column.index], described=column.described))
        if found:
            return choose_among([(sheet, own) for own in found], notes)[1]
    for column in table.columns("demand"):
        notes.refuse(f"The demand in {column.described} needs a column of model names, and one number for each model.")
    if (label := first_label(labels, "demand")) is None:
        return None
    rivals = [own for own in labels if own.kind == "demand" and own is not label and _is_rival(own, aligned)]
    every = [label, *rivals]
    label = every[choose([sheet.row_described(own.row) for own in every], [own.text for own in every], notes)]
    numbers = [column for column, text in label.values.items() if is_number(text.rstrip("% "))]
    if len(numbers) == len(models) and (not set(numbers) & set(aligned) or numbers[0] < aligned[0]):
        aligned = numbers
    if label.column in label.values or len(aligned) != len(models) or not set(aligned) & set(label.values):
        reject(table, label, label.column, f"the row needs a demand under each of {listing(models)}", notes)
        return None
    if label.row in table.frame.above and not set(aligned) <= set(numbers):
        return None
    if not label.sure and not rivals:
        notes.warn(f"The demand was read from {sheet.row_name(label.row)} ({quoted(label.text)}).")
    cells = {model: Place(sheet, label.row, column) for model, column in zip(models, aligned, strict=True)}
    return Demand(cells, label.text, [label.row], [label.column, *aligned])


def _is_rival(label: Label, columns: Sequence[int]) -> bool:
    has_numbers = any(is_number(label.values.get(column, "").rstrip("% ")) for column in columns)
    return has_numbers and (label.sure or is_dated_demand(label.text))


def demands_on(sheet: Sheet, models: Sequence[str], least: int, struck: Collection[int] = ()) -> list[Demand]:
    """What could be the demand in a table, down or across, that names at least so many of the models."""
    known = {model.casefold(): model for model in models}

    def reading(grid: Sheet) -> list[Demand]:
        named = [(r, c) for r in grid.filled_rows for c in grid.filled(r) if grid.rows[r][c].casefold() in known]
        if not named:
            return []
        (top, left), rows = named[0], {known[grid.rows[r][c].casefold()]: r for r, c in named if c == named[0][1]}
        if len(rows) < least:
            return []
        if grid is sheet:
            rows = {known[grid.rows[r][c].casefold()]: r for r, c in named if c == left and r not in struck}
        above = [row for row in grid.filled_rows if row < top]
        header = above[-1:]
        titles = {c: "".join(grid.text(row, c) for row in header) for c in range(left + 1, grid.width)}
        wanted = [column for column, title in titles.items() if says(title, "demand")]
        beside = [c for c in titles if any(grid.text(row, c) for row in rows.values())]
        numeric = [c for c in beside if any(is_number(grid.text(row, c).rstrip("% ")) for row in rows.values())]
        headings = (text for row in above for text in grid.rows[row])
        if wanted:
            wanted += [c for c in numeric if c not in wanted and _is_period(titles[c])]
        elif says(sheet.name, "demand") or any(is_just(text, "demand", *PERIODS, "filler") for text in headings):
            # A list of orders names its models again and again.
            if len(beside) > 1 and sum(column == left for _, column in named) > len(rows):
                return []
            wanted = sorted(numeric or beside[: len(beside) == 1], key=lambda c: says(titles[c], "other", "time"))
            header = [row for row in header if len(wanted) > 1 or not any(is_number(titles[c]) for c in wanted)]

        def demand(column: int) -> Demand:
            title, down, across = titles[column], [*header, *rows.values()], [left, column]
            taken = (down, across) if grid is sheet else (across, down)
            cells = {model: Place(grid, row, column) for model, row in rows.items()}
            described = f"{grid.column_name(column)}{f' ({quoted(title)})' if title else ''} of '{sheet.name}'"
            return Demand(cells, title, *taken, described)

        return [demand(column) for column in wanted if grid is sheet or column not in struck]

    if sheet.height > _SEARCHED_ROWS or sheet.width > _SEARCHED_ROWS:
        return []
    return reading(sheet) or reading(sheet.turn())


def _is_period(title: str) -> bool:
    return says(title, *PERIODS, "moment") and not says(title, "other", "time")


def with_demand(line: Line, sheet: Sheet, demand: Demand, decimal: DecimalMark | None, notes: Notes) -> Line:
    """The line has one period, so a case for another is left out. So is one that cannot be read without a doubt."""
    read, demands = _with_amounts(line, demand, decimal, notes), {}
    for case in demand.cases:
        own = read if case.cells == demand.cells else _with_amounts(line, case, decimal, remarks := Notes({}))
        if own is read or (
            own.period == read.period and not remarks.problems and remarks.warnings == remarks.assumptions
        ):
            demands[" ".join(case.words.split())] = own.demand or ()
            notes.ledger.use(sheet, case.rows, case.columns)
    return with_cases(read, demands, " ".join(demand.words.split())) if len(demands) > 1 else read


def _with_amounts(line: Line, demand: Demand, decimal: DecimalMark | None, notes: Notes) -> Line:
    cells = demand.cells
    if not any(place.text for place in cells.values()):
        return line
    amounts = dict.fromkeys(line.models, 0.0)
    for model, place in cells.items():
        text = place.text.rstrip("% ") if "%" in place.text else place.text
        mark = decimal
        if (doubt := doubtful_mark(text)) and not decimal:
            # Demand is seldom given to three decimals, but a program's own CSV has no thousands marks.
            mark = "." if doubt == "," or place.sheet.separator == "," else ","
            mark = cast(DecimalMark, doubt) if "%" in place.text else mark
        amount = 0.0 if means_none(text) else parse_number(text, mark or ".")
        if amount is None or not 0 <= amount <= _MAX_DEMAND:
            notes.problem(*place, f"the demand {quoted(place.text)} for {model} is not a number from 0 up")
            continue
        if doubt and not decimal and (doubt, place.sheet.separator) != (".", ","):
            notes.warn(f"The demand {quoted(text)} in {notes.address(*place)} was read as {amount:g}.")
        if isinstance(text, UnsureZero) or (means_none(text) and fold(text)):
            notes.warn(f"The demand for {model} in {notes.address(*place)} is no sure number, and was read as 0.")
        amounts[model] = amount
    if absent := [model for model in line.models if model not in cells]:
        notes.assume(f"No demand is given for {listing(absent)}, so it is 0.")
    if blank := [model for model, place in cells.items() if not place.text]:
        notes.warn(f"No demand is given for {listing(blank)}, so it is 0.")
    values = tuple(amounts.values())
    if any("%" in place.text for place in cells.values()):
        for place in (place for model, place in cells.items() if amounts[model] and "%" not in place.text):
            notes.problem(*place, f"the demand {quoted(place.text)} is in units, and another model's is a percentage")
        values = from_percentages(values, notes.warn)
    period = next((cast(Period, period) for period in PERIODS if says(demand.words, period)), None)
    notes.coverage.demands, notes.coverage.period = frozenset(cells), period is not None
    return replace(line, demand=values, period=period or line.period, names_period=period is not None)


def is_demand_header(left: str, right: str) -> bool:
    return is_just(left, "model", "name", "id") and says(right, "demand")


def models_on(sheet: Sheet) -> list[str]:
    """Those that a small table lists under a header such as 'Model, Demand'."""
    frame = find_frame(sheet) if sheet.height <= _SEARCHED_ROWS else None
    if frame is None or len(frame.columns) < 2 or not is_just(frame.columns[0].title, "model", "name", "id"):
        return []
    names = [str(name) for name in frame.columns[0].sample if not is_just(name, "total")]
    is_demand = says(sheet.name, "demand") or any(says(column.title, "demand") for column in frame.columns)
    return names if is_demand and len(set(names)) == len(names) else []
