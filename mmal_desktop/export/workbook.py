"""The Excel workbook: summary, assignment, station loads, tools, launch list or options, moves and the whole front."""

import io
import math
import textwrap
from functools import partial
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.launch_list import LaunchList, launch_lists, ordered_quantities
from mmal_desktop.analysis.today import move_list, todays_warnings
from mmal_desktop.analysis.worker_changes import worker_changes
from mmal_desktop.common.words import counted, number, printable
from mmal_desktop.export.balance_sheets import write_balance
from mmal_desktop.export.front_table import listed_plans, task_places
from mmal_desktop.export.handout import Handout, assumptions, pace, sizes
from mmal_desktop.export.launch_clock import about_the_clock, clock_columns
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.worksheet import (
    SHARE,
    TEXT,
    WHOLE,
    WRAPPED,
    Column,
    Value,
    Worksheet,
    close,
    decimals,
    text_column,
)
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.line.demand import are_shares
from mmal_desktop.line.line import Line
from mmal_desktop.line.unit_words import mix
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.project.printing import Printing
from mmal_desktop.wording import changes
from mmal_desktop.wording.figures import Row, figure_rows
from mmal_desktop.wording.options import SEQUENCE_ORDERS, source_of_units
from mmal_desktop.wording.stations import relocation_rows, tool_table

_MOST_STATION_CELLS = 300_000
_LONGEST_REMARK = 110
"""In letters. A longer row would run off the printed page."""
_MOST_PRINTED_UNITS, _MOST_PRINTED_PLANS = 500, 25
"""A shift's launches go to the line, and a page of plans to a meeting. The rest is for the screen."""
_FOLDED_HEIGHT = 30
"""In points: two lines."""
_STYLES = {
    **dict.fromkeys(("shift_relief", "unit_cost", "lead_or_lag", "part_usage", "option_bunching"), decimals(10)),
    **dict.fromkeys(("yearly_cost", "bottleneck", "longest_run", "empty_stations"), WHOLE),
    "efficiency": SHARE,
    "value_added": SHARE,
}
"""For the figures that are no times."""


def write_workbook(
    path: str | Path,
    plan: Plan,
    front: Front | None,
    progress: Progress,
    printing: Printing | None = None,
    *,
    opens_at_moves: bool = False,
) -> None:
    handout, data = progress.wait_for(partial(Handout, plan, front)), io.BytesIO()
    book, launched = Workbook(data, {"in_memory": True}), 0
    book.set_properties({"title": printable(handout.title), "comments": "Made with MMAL Desktop"})
    steps = [partial(_summary, book, handout), partial(write_balance, book, plan)]
    if plan.line.extras.tool_users:
        steps.append(partial(_tools, book, plan))
    lists = [] if plan.line.is_sampled else progress.wait_for(partial(launch_lists, plan))
    if plan.line.is_sampled and plan.line.options:
        steps.append(partial(_options, book, plan.line))
    for index, launches in enumerate(lists, 1):
        name = "Launch list" + (f" {index}" if index > 1 else "")
        steps.append(partial(_launch_list, book, plan, launches, name, launched))
        launched += launches.repeats * len(launches.models)
    steps += [
        *([partial(_moves, book, plan, is_on_top=opens_at_moves)] if handout.today else []),
        partial(_front, book, handout),
    ]
    steps.append(partial(close, book, printing or Printing()))
    for done, step in enumerate(steps, 1):
        progress.wait_for(step)
        progress.reach(done / len(steps))
    write_atomically(path, data.getvalue())


def _summary(book: Workbook, handout: Handout) -> None:
    line = handout.line
    page = Worksheet(book, "Summary", handout.title, [])
    page.row -= 1
    page.sheet.hide_gridlines(2)
    page.sheet.fit_to_pages(1, 1)
    units = handout.plan.instance.cycle.units
    today = (
        {row.key: _figure(row, handout.today) for row in figure_rows(handout.today, units, in_full=True)}
        if handout.today
        else None
    )
    times, wrapped = decimals(line.launch_interval), book.add_format(WRAPPED)
    columns = [
        Column("Figure", 31, TEXT),
        Column("This plan", 14, times),
        *([Column("Today", 14, times)] if today else []),
    ]
    columns += [Column("Unit", 18, TEXT), Column("What it means", 70, WRAPPED)]

    def across(first: int, text: str, style: object = wrapped) -> None:
        page.sheet.merge_range(page.row, first, page.row, len(columns) - 1, "", style)
        page.put(first, text, style)
        page.sheet.set_row(page.row, min(400, 15 * math.ceil(len(text) / 105)))  # Merged cells do not grow to fit.
        page.row += 1

    across(0, handout.answer.sentence, book.add_format(WRAPPED | {"bold": True}))
    for finding in [f"{handout.standing}: {sizes(line)}.", *handout.findings]:
        across(0, finding)
    page.row += 1
    page.head(columns)
    passed_over = handout.plan.goal.passed_over
    for row in figure_rows(handout.plan, in_full=True):
        style = _STYLES.get(row.key, times)
        before = [today.get(row.key, 0)] if today else []
        cells: list[Value] = [row.title, _figure(row, handout.plan), *before, row.unit, row.meaning]
        for index, cell in enumerate(cells):
            page.put(index, cell, wrapped if isinstance(cell, str) else book.add_format(style))
        page.fit_row(cells, columns)
        if row.key in passed_over:
            page.sheet.set_row(page.row, _FOLDED_HEIGHT, None, {"level": 1, "hidden": True})
        page.row += 1
    if passed_over:
        page.sheet.set_row(page.row, None, None, {"collapsed": True})
        page.put(0, "For the paper's further figures, press + at the left.", book.add_format(TEXT | {"italic": True}))
        page.row += 1
    page.row += 1
    page.head([Column("" if index else "What this plan assumes", c.width, TEXT) for index, c in enumerate(columns)])
    for title, value, meaning in assumptions(handout.plan.instance):
        page.put(0, title, wrapped)
        across(1, f"{value}. {meaning}")
    if (front := handout.front) and front.algorithm:
        page.put(0, "Search", wrapped)
        across(1, f"{front.algorithm}, seed {front.seed}, {number(front.seconds)} s.")


def _figure(row: Row, plan: Plan) -> Value:
    """A station goes by the plant's name for it, which need not be its place along the line."""
    if row.key == "bottleneck" and (tag := plan.line.station_tag(int(row.value) - 1)) != f"{row.value:g}":
        return tag
    return row.value


def _tools(book: Workbook, plan: Plan) -> None:
    heads, rows = tool_table(plan)
    page = Worksheet(
        book, "Tools", "Tools", ["Each copy of a station needs its own."] if max(plan.line.crewing.copies) > 1 else []
    )
    page.sheet.set_portrait()
    page.text_table(heads, rows, 40)


def _options(book: Workbook, line: Line) -> None:
    page = Worksheet(
        book, "Options", "Options and take rates", [f"Whole units are {source_of_units(line)}.", SEQUENCE_ORDERS]
    )
    page.sheet.set_portrait()
    columns = [
        text_column("Option", (o.name for o in line.options)),
        text_column("Group", (o.group for o in line.options)),
    ]
    columns += [Column(name, min(24, max(12, len(name) + 5)), SHARE) for name in line.models]
    page.table(columns, ([o.name, o.group, *map(o.rate_for, line.models)] for o in line.options))


def _launch_list(book: Workbook, plan: Plan, launches: LaunchList, name: str, launched: int) -> None:
    """`launched` counts the units of the lists before it."""
    line = plan.line
    units, swaps = len(launches.models), int(launches.swapped.sum())
    ordered = ordered_quantities(line)
    built = [int((launches.models == model).sum()) for model in range(len(line.models))]
    remarks = [f"{counted(units, 'unit')}: {mix(line.models, built)}."]
    if tuple(built) != ordered:
        runs = f"Run it {launches.repeats:,} times" if launches.repeats > 1 else "Run it once"
        remarks.append(f"{runs}. The launch lists together build the order of {mix(line.models, ordered)}.")
    if line.demand and are_shares(line.demand):
        remarks.append("Demand is given as shares, so this is one cycle. Give it in units to list a whole order.")
    elif line.demand and ordered != line.demand:
        remarks.append("Demand has fractions, so the quantities are the nearest that can be built.")
    if swaps:
        remarks.append(
            f"Units that differ from the cycle, evenly spread, to build exactly these quantities: {swaps:,}."
        )
    times, when = decimals(line.launch_interval), clock_columns(line, launched + np.arange(units))
    printed = min(units, _MOST_PRINTED_UNITS, math.ceil(line.units_per_shift or units))
    remarks += [f"{pace(line)}.", *about_the_clock(line)]
    if printed < units:
        remarks.append(f"The first {printed:,} units print. For others, select their rows and print the selection.")
    page = Worksheet(book, name, name, remarks)
    page.sheet.set_portrait()
    overflow = plan_figures(plan).overflow_title
    page.put(0, f"{overflow} at standard times", book.add_format(TEXT | {"bold": True}))
    page.put(4, float(launches.overflow.sum()), book.add_format(times | {"bold": True}))
    page.put(5, unit_of(line), book.add_format(TEXT))
    page.row += 2
    columns = [Column("Unit", 10, WHOLE), text_column("Model", line.models), Column("Cycle", 10, WHOLE)]
    columns += [
        *(column for column, _ in when),
        Column(f"{overflow} ({unit_of(line)})", 16, times),
        Column("Note", 30, TEXT),
    ]
    values = (own.tolist() for own in (launches.models, launches.swapped, *(own for _, own in when), launches.overflow))
    rows = (
        [unit + 1, line.models[model], unit // len(plan.sequence) + 1, *figures, "swapped" if swap else ""]
        for unit, (model, swap, *figures) in enumerate(zip(*values, strict=True))
    )
    page.add_filter(written := page.table(columns, rows), len(columns))
    page.print_only(written[:printed], len(columns))


def _moves(book: Workbook, plan: Plan, *, is_on_top: bool) -> None:
    moves = [(move.task.id, move.task.name, move.origin, move.target) for move in move_list(plan)]
    meaning = "A move gives a task another worker than today, or another place in its worker's order."
    page = Worksheet(book, "Moves", changes.moves_heading(plan), [meaning, *todays_warnings(plan.line)])
    page.text_table(("Task", "Name", "From", "To"), moves)
    if is_on_top:
        page.sheet.activate()
    _changes(book, plan)
    if parted := changes.parted_rows(plan):
        related = "Today one directly follows the other, and they are linked or in one group."
        page = Worksheet(book, "Separated tasks", "Related tasks that the plan separates", [related])
        page.text_table(changes.PARTED_HEADS, parted)
    if rows := relocation_rows(plan):
        page = Worksheet(book, "Tools and parts to move", "Tools and parts that move", [])
        page.sheet.set_portrait()
        page.text_table(("Kind", "Name", "From", "To"), rows)


def _changes(book: Workbook, plan: Plan) -> None:
    lists = worker_changes(plan)
    if not (rows := changes.change_rows(lists, plan.line)):
        return
    remarks = textwrap.wrap(changes.unchanged_text(plan, lists), _LONGEST_REMARK)
    page = Worksheet(book, "Changes", "Changes for each worker", remarks)
    columns = [
        Column(title, 8, WHOLE) if title == "Step" else text_column(title, map(str, texts))
        for title, *texts in zip(changes.CHANGE_HEADS, *rows, strict=True)
    ]
    page.add_filter(page.table(columns, rows), len(columns))


def _front(book: Workbook, handout: Handout) -> None:
    line, plans = handout.line, list(listed_plans(handout))
    with_moves, with_stations = handout.today is not None, len(plans) * len(line.tasks) <= _MOST_STATION_CELLS
    stations = "The last columns give each task's station." if with_stations else "The CSV gives each task's station."
    remarks = [f"Lower is better in each goal. {stations}", f"{pace(line)}."]
    if len(plans) > _MOST_PRINTED_PLANS:
        remarks.append(f"The first {_MOST_PRINTED_PLANS} rows print.")
    page = Worksheet(book, "Front", "All plans found", remarks)
    columns = [Column("Plan", 8, WHOLE), text_column("Note", (note for _, note, _ in plans))]
    columns += [
        Column(o.heading(line), 17, decimals(line.launch_interval if o.is_time else 10)) for o in handout.measures
    ]
    if with_moves:
        columns.append(Column("Tasks moved", 11, WHOLE))
    printed = len(columns)  # No page is wide enough for the launch orders and the stations.
    if not line.is_sampled:
        columns.append(Column("Launch order", 60, TEXT))
    columns += [Column(f"Task {task.id}", 9, WHOLE) for task in line.tasks if with_stations]

    def cells(row: int | None, note: str, plan: Plan) -> list[Value]:
        moves = [len(plan.moved_tasks)] if with_moves else []
        sequence = [] if line.is_sampled else [", ".join(plan.launches)]
        stations = task_places(plan) if with_stations else []
        return [row, note, *handout.values(plan), *moves, *sequence, *stations]

    written = page.table(columns, (cells(*listed) for listed in plans), frozen=1)
    page.add_filter(written, len(columns))
    page.print_only(written[:_MOST_PRINTED_PLANS], printed)
    page.sheet.fit_to_pages(1, 1)
