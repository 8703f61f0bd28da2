"""Writes a line's task table so that it imports back unchanged, and the template workbook."""

import io
import json
import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmal_desktop.common.errors import InputError
from mmal_desktop.files import cells
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.csv_writing import FOR_SCRIPTS, CsvStyle, Share, csv_bytes
from mmal_desktop.files.rates import rate_text
from mmal_desktop.files.reading import preview
from mmal_desktop.files.sheets import Number, Sheet
from mmal_desktop.files.source import Source
from mmal_desktop.files.table.header import MARK
from mmal_desktop.files.table.labels import BETWEEN
from mmal_desktop.files.table.options import HEADER
from mmal_desktop.files.table.walks import HEADER as WALK_HEADER
from mmal_desktop.files.task_fields import (
    FREED,
    FURTHER_TIMES,
    GROUP,
    LEADING,
    SIDE,
    TAKE_RATE,
    TRAILING,
    WHEN,
    TaskField,
    own_fields,
)
from mmal_desktop.line.faults import known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import in_todays_order, stated
from mmal_desktop.line.pace import ShiftCalendar
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import COLUMN_ROLES, OwnColumn, entry_text
from mmal_desktop.problem.tasks import RULE_FIELDS, STATION_FIELDS, TIME_FIELDS, Task

_MEASURED_ROWS = 200
_HELP = {field.title.lower(): field.hint or f"Optional. {field.meaning}" for field in LEADING + TRAILING}
_MODEL_HELP = "One column for each model, under its name: the time for one unit. Blank or 0 where it needs none."
_TEMPLATE = Line(
    models=("Basic", "Deluxe"),
    tasks=(
        Task("1", "Set base", (30, 30), fields=(("Tools", "Hoist"), ("Value class", "necessary"))),
        Task("2", "Fit motor", (42, 55), ("1",), fields=(("Notes", "Wear gloves"), ("Parts", "Motor, 4 screws"))),
        Task("3", "Fit switch", (18, 18), ("1",)),
        Task("4", "Fit display", (0, 36), ("3",)),
        Task("5", "Close housing", (40, 44), ("2", "4")),
        Task("6", "Test and pack", (51, 63), ("5",)),
    ),
    precedences=None,  # The user types over it, so it must not say that the diagram is whole.
    demand=(360, 120),
    unit="s",
    columns=tuple(OwnColumn(title, role) for role, title in COLUMN_ROLES.items() if role != "field"),
).with_station_count(3)


def write_task_table(
    path: str | Path,
    line: Line,
    run: Callable[[Callable[[], bytes]], bytes] = operator.call,
    style: CsvStyle = FOR_SCRIPTS,
) -> None:
    """As xlsx or CSV, by the extension. `run` does the slow part, which a window keeps off its thread."""
    write_atomically(path, run(lambda: _encoded(path, line, style)))


def _encoded(path: str | Path, line: Line, style: CsvStyle) -> bytes:
    suffix = Path(path).suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise InputError(f"Cannot save {path}: a task table is saved as .xlsx or .csv.")
    line = in_todays_order(stated(line))
    used = {field for field in TRAILING if any(field.show(task, line) for task in line.tasks)}
    # The columns that place a task come all together, or not at all.
    placing = {field for field in TRAILING if field.key in RULE_FIELDS + STATION_FIELDS}
    optional = [field for field in TRAILING if field in used or (field in placing and used & placing)]
    rows = _rows(line, optional, marked=False)
    # A model named 'Cost' or a task with the id 'Total' would be misread without the marks.
    further = [row for own in _further_tables(line).values() for row in ([], *own)]
    seen = preview(Source(line.name, (Sheet(line.name, rows + further),)))
    if seen.line is None or seen.questions or _content(seen.line) != _content(line):
        rows = _rows(line, optional, marked=True)
    return _workbook(rows, line) if suffix == ".xlsx" else csv_bytes(rows + further, style)


def write_template(path: str | Path) -> None:
    """A workbook with a small invented line to type over, and help on each column."""
    write_atomically(
        path,
        _workbook(
            _rows(
                _TEMPLATE,
                [field for field in TRAILING if field not in (SIDE, WHEN, TAKE_RATE, FREED, GROUP, *FURTHER_TIMES)],
                marked=False,
            ),
            _TEMPLATE,
        ),
    )


def _number(value: float | str) -> str:
    finite = not isinstance(value, str) and abs(value) < float("inf")
    return Number(cells.time_text(value)) if finite else cells.time_text(value)


def _content(line: Line) -> Hashable:
    def shown(task: Task) -> Hashable:
        entries = tuple((header, entry_text(entry)) for header, entry in task.fields)
        return task.times, *(field.show(task, line) for field in LEADING + TRAILING), entries

    tasks = tuple(map(shown, line.tasks))
    columns = tuple((column.header, column.role) for column in line.columns)
    return line.models, line.demand, line.unit, line.precedences, tasks, columns, _walks(line)


def _stated_takt(line: Line) -> float | None:
    """A typed one, or one from other shifts than an import would assume, since no table holds the shifts."""
    takt = known_takt(line) if line.takt.is_given else None
    is_assumed = line.takt.source == "calendar" and takt == known_takt(replace(line, calendar=ShiftCalendar()))
    return None if is_assumed else takt


def _rows(line: Line, optional: Sequence[TaskField], *, marked: bool) -> list[list[str]]:
    header = [field.title.lower() for field in (*LEADING, *optional)]
    header[len(LEADING) : len(LEADING)] = (MARK * marked + name for name in line.models)
    rows = [header + [(f"{column.role}: " if marked else "") + column.header for column in line.columns]]
    for task in line.tasks:
        leading = {field.key: field.show(task, line) for field in LEADING}
        if marked and len(task.predecessors) > 1:  # With awkward ids, '1 2' could be one of them.
            leading["predecessors"] = json.dumps(task.predecessors, ensure_ascii=False)
        trailing = {field.key: field.show(task, line) for field in optional}
        if marked and len(task.freed) > 1:
            trailing["freed"] = json.dumps(task.freed, ensure_ascii=False)
        if isinstance(task.take_rate, float):
            trailing["take_rate"] = _rate(task.take_rate)
        trailing |= {key: _number(time) for key in TIME_FIELDS if (time := getattr(task, key)) is not None}
        if task.is_for_two:
            trailing["persons"] = _number(2)
        entries = dict(task.fields)
        own = (_number(entries.get(column.header, "")) for column in line.columns)
        rows.append([*leading.values(), *map(_number, task.times), *trailing.values(), *own])
    names_period = line.period != "week" or line.takt.source == "calendar"
    takt = _stated_takt(line)
    closing: dict[str, list[str]] = {
        f"demand per {line.period}" if names_period else "demand": [*map(_number, line.demand or ())],
        "stations": [_number(len(line.stations))] if line.stations else [],
        "takt": [_number(takt)] if takt else [],
        **{words: [_number(time)] for key, words in BETWEEN.items() if (time := getattr(line.between, key))},
        "unit": [line.unit] if line.unit else [],
        "precedences": [line.precedences] if line.precedences else [],
    }
    rows += [
        ["", label, "", *cells] if marked else [label, "", "", *cells] for label, cells in closing.items() if cells
    ]
    return [row + [""] * (len(rows[0]) - len(row)) for row in rows]


def _rate(rate: float | str | None) -> str:
    return Share(rate_text(rate)) if isinstance(rate, float) else rate_text(rate)


def _walks(line: Line) -> Between:
    return replace(line.between, setups=(), return_setups=())


def _further_tables(line: Line) -> dict[str, list[list[str]]]:
    """By the names of their sheets. In a CSV file they stand under the tasks, in this order."""
    walks = [[one, other, _number(time)] for one, other, time in line.between.walks]
    tables = {"Walks": [list(WALK_HEADER), *walks] if walks else [], "Options": _option_rows(line)}
    return {name: rows for name, rows in tables.items() if rows}


def _option_rows(line: Line) -> list[list[str]]:
    models = line.models if any(option.by_model for option in line.options) else ()
    rows = (
        [own.name, own.group, *map(_rate, (own.rate, *map(dict(own.by_model).get, models)))] for own in line.options
    )
    return [[*HEADER, *models], *rows] if line.options else []


def _workbook(rows: list[list[str]], line: Line) -> bytes:
    import xlsxwriter

    data, own = io.BytesIO(), dict(enumerate(own_fields(line), len(rows[0]) - len(line.columns)))
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Tasks")
        # As text, a typed list such as 2-3 does not turn into a date.
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True, "bottom": 1})
        for column, title in enumerate(rows[0]):
            timed = 0 <= column - len(LEADING) < len(line.models)
            has_numbers = timed or (column in own and own[column].title in line.extras.number_headers)
            widest = max(len(row[column]) for row in rows[:_MEASURED_ROWS])
            sheet.set_column(column, column, min(60, max(10, widest + 3)), None if has_numbers else text)
            help_text = _MODEL_HELP if timed else own[column].meaning if column in own else _HELP[title]
            sheet.data_validation(0, column, 0, column, {"validate": "any", "input_message": help_text})
        _fill(sheet, rows, text, bold)
        for name, further in _further_tables(line).items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(further[0]) - 1, 20, text)
            _fill(sheet, further, text, bold)
    return data.getvalue()


def _fill(sheet: Any, rows: list[list[str]], text: object, bold: object) -> None:
    for row, row_cells in enumerate(rows):
        look = text if row else bold
        for column, cell in enumerate(row_cells):
            if isinstance(cell, Number):
                sheet.write_number(row, column, float(cell))
            elif cell.startswith("<r>") and cell.endswith("</r>"):
                # In one piece, XlsxWriter would take it for its own rich-text XML.
                sheet.write_rich_string(row, column, "<", "r", cell[2:], look)
            elif cell:
                sheet.write_string(row, column, cell.encode(errors="replace").decode(), look)
    sheet.freeze_panes(1, 0)
