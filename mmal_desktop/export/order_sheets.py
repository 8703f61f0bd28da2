"""A sequence of orders as a workbook or a CSV: the user's own rows in the new order, with times and relief."""

import io
from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

from mmal_desktop.analysis.orders.proposing import implied_rules
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import printable
from mmal_desktop.export.launch_clock import CLOCK, about_the_clock
from mmal_desktop.export.order_cells import OwnCell
from mmal_desktop.export.order_columns import Cell, Filled, chosen_columns, texts, time_columns, workbook_rows
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.worksheet import TEXT, WHOLE, Column, Worksheet, close, decimals, text_column
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.cells import time_text
from mmal_desktop.files.csv_writing import FOR_SCRIPTS, CsvStyle, Untyped, csv_bytes
from mmal_desktop.files.orders.added_columns import PLACE_TITLE, RELIEF_TITLE, SEQUENCE_SHEET
from mmal_desktop.files.sheets import Number
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.project.printing import Printing
from mmal_desktop.wording.moments import date_text, shift_name
from mmal_desktop.wording.orders import contents, figures, findings, hold_text, verdict
from mmal_desktop.wording.relief_calls import LIKELY, NEED_TITLES, about_relief, expected_calls, relief_sentence

ORDER_FORMATS = {".xlsx": "Excel workbook", ".csv": "CSV"}
_TENTHS, _PERCENT = WHOLE | {"num_format": "#,##0.0"}, WHOLE | {"num_format": "0%"}
_WIDEST_CAUSE = 100
_MOST_CALLS = 5000
"""They last for days even on an overloaded line, and by then the sequence has changed."""


def export_orders(
    path: str | Path,
    found: Sequencing,
    progress: Progress | None = None,
    printing: Printing | None = None,
    remarks: Sequence[str] = (),
    style: CsvStyle = FOR_SCRIPTS,
) -> None:
    """The remarks, on the balance that was used, head the workbook."""
    if (suffix := Path(path).suffix.lower()) not in ORDER_FORMATS:
        raise InputError(f"Cannot save {path}: the name must end in one of {', '.join(ORDER_FORMATS)}.")
    as_workbook = partial(_workbook, found, printing or Printing(), remarks)
    encode = as_workbook if suffix == ".xlsx" else partial(_csv, found, style)
    write_atomically(path, (progress or Progress()).wait_for(encode))


def _csv(found: Sequencing, style: CsvStyle) -> bytes:
    def shown(cell: Cell, filled: Filled) -> str:
        if isinstance(cell, OwnCell):
            return cell.for_csv()
        if isinstance(cell, str):
            return str(cell)
        if isinstance(cell, datetime):
            return Untyped(cell.strftime(filled.dates.text))
        if filled.column.style is CLOCK:
            minutes, seconds = divmod(int(round(cell * 24 * 3600, 3)), 60)
            return Untyped(f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}")
        return Number(time_text(cell))

    columns = chosen_columns(found, is_csv=True)
    cells = ([own.column.title, *(shown(cell, own) for cell in own.values)] for own in columns)
    return csv_bytes(zip(*cells, strict=True), style)


def _table(page: Worksheet, columns: Sequence[Filled], frozen: int = 0) -> None:
    page.add_filter(page.table([own.column for own in columns], workbook_rows(columns), frozen), len(columns))


def _workbook(found: Sequencing, printing: Printing, remarks: Sequence[str]) -> bytes:
    data, orders = io.BytesIO(), found.orders
    book, title = Workbook(data, {"in_memory": True}), f"Sequence of {orders.name or 'orders'}"
    book.set_properties({"title": printable(title), "comments": "Made with MMAL Desktop"})
    line = found.loaded.instance.line if found.loaded else None
    clock = (
        [f"A unit is launched every {duration(line.launch_interval, line)}.", *about_the_clock(line)] if line else []
    )
    day = f"for {date_text(orders.date)}" if orders.date else date.today().isoformat()
    heading = "  ·  ".join(filter(None, [title, line.name if line else "", day]))
    page = Worksheet(book, SEQUENCE_SHEET, heading, filter(None, [verdict(found), " ".join(clock), *remarks]))
    _table(page, chosen_columns(found), frozen=1)
    _summary(book, found)
    if found.loaded and found.relief.chance.any():
        _relief_workers(book, found)
        _calls(book, found)
    close(book, printing)
    return data.getvalue()


def _summary(book: Workbook, found: Sequencing) -> None:
    orders, given = found.orders, found.as_given
    holds = (f"{hold_text(orders, found.loaded.clock if found.loaded else None, hold)}." for hold in orders.holds)
    page = Worksheet(book, "Summary", "Summary", [f"{contents(orders)}.", *holds, *findings(found)])
    number, counts = (
        decimals(10) | {"num_format": "General"},
        zip(found.rule_violations, given.rule_violations, strict=True),
    )
    unit, size = _minutes(found) if found.loaded else ("", 1.0)
    rows: list[tuple[str, float, float]] = [
        (f"{new.title} ({unit})", round(new.value / size, 1), round(old.value / size, 1))
        if new.is_time
        else (new.title, new.value, old.value)
        for new, old in zip(figures(found), figures(given), strict=True)
    ]
    if orders.longest_batch:
        title = f"Orders past the longest batch of {orders.longest_batch:,}"
        rows.append((title, int(found.past_the_batch.sum()), int(given.past_the_batch.sum())))
    rows += [
        (f"Violations of {rule.option} {rule.ratio}", *own) for rule, own in zip(orders.rules, counts, strict=True)
    ]
    page.table(
        [
            text_column("Figure", (row[0] for row in rows)),
            Column("This sequence", 16, number),
            Column("As given", 16, number),
        ],
        rows,
    )
    if found.loaded and (rules := implied_rules(orders, found.loaded)):
        page.row += 1
        page.line(
            "Ratio rules that this balance implies, for systems that want them. This sequence need not keep them.",
            {"bold": True},
        )
        for rule in rules:
            page.line(f"{rule.option}: at most {rule.most} in {rule.window}", TEXT)


def _minutes(found: Sequencing) -> tuple[str, float]:
    """The unit for a shift's relief, and its size in the line's."""
    assert found.loaded
    return ("min", 60 * found.loaded.second) if found.loaded.instance.unit else (unit_of(found.loaded.instance), 1.0)


def _relief_workers(book: Workbook, found: Sequencing) -> None:
    assert found.loaded
    relief, (unit, size), needs = found.relief, _minutes(found), found.relief.needs
    remarks = [relief_sentence(found, relief), " ".join(about_relief(found))]
    page = Worksheet(book, "Relief workers", "Relief workers for each shift", remarks)
    shift, area, workers, calls, work, *shares = NEED_TITLES
    columns = [
        texts(shift, [shift_name(found.orders, found.loaded.clock, need.shift) for need in needs]),
        texts(area, [relief.areas.names[need.area] for need in needs]),
        Filled(Column(workers, 11, WHOLE), [need.workers for need in needs]),
        Filled(Column(calls, 10, WHOLE), [need.calls for need in needs]),
        Filled(Column(f"{work} ({unit})", 13, _TENTHS), [need.work / size for need in needs]),
    ]
    for fewer, title in enumerate(shares):
        answered = [need.answered(need.workers - fewer) if need.workers > fewer else "" for need in needs]
        columns.append(Filled(Column(title, 12, _PERCENT), answered))
    if relief.areas.names[1:]:  # As a column, since a row of totals would spoil sums and filters.
        totals = {shift: sum(need.workers for need in own) for shift, own in relief.by_shift.items()}
        columns.append(Filled(Column(f"{workers} in all areas", 14, WHOLE), [totals[need.shift] for need in needs]))
    _table(page, columns)


def _calls(book: Workbook, found: Sequencing) -> None:
    """A row for each likely call, as they fall."""
    assert found.loaded
    loaded, calls, names = found.loaded, expected_calls(found, _MOST_CALLS), found.relief.areas.names
    told = f"Those with a chance of {LIKELY:.0%} or more, at the time when relief must start at the station."
    if len(calls) == _MOST_CALLS:
        told += f" These are the first {_MOST_CALLS:,}."
    page = Worksheet(book, "Relief", "When to expect a call", [told, " ".join(about_relief(found)[:2])])
    unit = "s" if loaded.instance.unit else unit_of(loaded.instance)
    times = time_columns(found, np.array([call.takts for call in calls]))
    columns = [
        *(times if loaded.clock else [own._replace(column=Column(f"Time ({unit})", 12, _TENTHS)) for own in times]),
        *([texts("Area", [names[call.area] for call in calls])] if names[1:] else []),
        texts("Worker", [loaded.workers[call.worker].label for call in calls]),
        texts("Order", [call.order.id for call in calls]),
        Filled(Column(PLACE_TITLE, 9, WHOLE), [call.place or "" for call in calls]),
        Filled(Column("Chance", 9, _PERCENT), [call.chance for call in calls]),
        Filled(Column(f"{RELIEF_TITLE} ({unit})", 12, _TENTHS), [call.work / loaded.second for call in calls]),
        texts("Why", [call.cause for call in calls], _WIDEST_CAUSE),
    ]
    _table(page, columns)
