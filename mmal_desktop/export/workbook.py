"""The Excel workbook: summary, assignment, station loads, launch list, moves and the whole front."""

import io
import math
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from xlsxwriter import Workbook

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.launch_list import LaunchList, launch_lists, ordered_quantities
from mmal_desktop.analysis.today import move_list, todays_warnings
from mmal_desktop.charts.theme import PRINT, model_colour
from mmal_desktop.export.front_table import listed_plans, task_places
from mmal_desktop.export.handout import Handout, assumptions, pace, sizes
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.worksheet import SHARE, TEXT, WHOLE, WRAPPED, Column, Value, Worksheet, decimals
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.task_fields import SIDE, TEXTS
from mmal_desktop.model.demand import are_shares
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Front, Plan
from mmal_desktop.model.words import counted, mix, number, printable, unit_of
from mmal_desktop.model.workers import Worker
from mmal_desktop.wording.figures import figure_rows

_MOST_STATION_CELLS = 300_000
_MOST_MODELS_IN_CHART = 8
_STYLES = {
    **dict.fromkeys(("shift_relief", "unit_cost", "lead_or_lag"), decimals(10)),
    **dict.fromkeys(("yearly_cost", "bottleneck", "longest_run", "empty_stations"), WHOLE),
    "part_usage": decimals(1),
    "efficiency": SHARE,
}
"""For the figures that are no times."""


def write_workbook(path: str | Path, plan: Plan, front: Front | None, progress: Progress) -> None:
    handout, data = progress.wait_for(partial(Handout, plan, front)), io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    book.set_properties({"title": printable(handout.title), "comments": "Made with MMAL Desktop"})
    steps = [partial(_summary, book, handout), partial(_assignment, book, plan), partial(_loads, book, plan)]
    for index, launches in enumerate(progress.wait_for(partial(launch_lists, plan)), 1):
        steps.append(partial(_launch_list, book, plan.line, launches, "Launch list" + f" {index}" * (index > 1)))
    steps += [*[partial(_moves, book, plan)] * bool(handout.today), partial(_front, book, handout), partial(book.close)]
    for done, step in enumerate(steps, 1):
        progress.wait_for(step)
        progress.reach(done / len(steps))
    write_atomically(path, data.getvalue())


def _summary(book: Workbook, handout: Handout) -> None:
    line = handout.line
    page = Worksheet(book, "Summary", handout.title, [])
    page.row -= 1
    page.sheet.hide_gridlines(2)
    today = {row.key: row.value for row in figure_rows(handout.staffed, line.cycle.units)} if handout.staffed else None
    times, wrapped = decimals(line.launch_interval), book.add_format(WRAPPED)
    columns = [Column("Figure", 31, TEXT), Column("This plan", 14, times), *[Column("Today", 14, times)] * bool(today)]
    columns += [Column("Unit", 22, TEXT), Column("What it means", 96, TEXT)]

    def across(first: int, text: str, style: object = wrapped) -> None:
        page.sheet.merge_range(page.row, first, page.row, len(columns) - 1, "", style)
        page.put(first, text, style)
        page.sheet.set_row(page.row, min(400, 15 * math.ceil(len(text) / 130)))  # Merged cells do not grow to fit.
        page.row += 1

    across(0, handout.answer.sentence, book.add_format(WRAPPED | {"bold": True}))
    for finding in [f"{handout.standing}: {sizes(line)}.", *handout.findings]:
        across(0, finding)
    page.row += 1
    page.head(columns)
    for row in figure_rows(handout.plan):
        style = _STYLES.get(row.key, times)
        cells: list[Value] = [row.title, row.value, *([today.get(row.key, 0)] if today else []), row.unit, row.meaning]
        for index, cell in enumerate(cells):
            page.put(index, cell, wrapped if isinstance(cell, str) else book.add_format(style))
        page.row += 1
    page.row += 1
    page.head([Column("" if index else "What this plan assumes", c.width, TEXT) for index, c in enumerate(columns)])
    for title, value, meaning in assumptions(line):
        page.put(0, title, wrapped)
        across(1, f"{value}. {meaning}")
    if (front := handout.front) and front.algorithm:
        page.put(0, "Search", wrapped)
        across(1, f"{front.algorithm}, seed {front.seed}, {number(front.seconds)} s.")


def _station_columns(line: Line) -> list[Column]:
    names = [station.name for station in line.stations]
    return [
        Column("Station", 11, WHOLE),
        *[Column("Worker", 14, TEXT)] * (len(line.crewing.seats) > 1),
        *[Column("Copies", 10, WHOLE)] * (max(line.crewing.copies) > 1),
        *[_text_column("Station name", names)] * any(names),
    ]


def _station_cells(line: Line, worker: Worker) -> list[Value]:
    return [
        worker.station + 1,
        *[worker.tag] * (len(line.crewing.seats) > 1),
        *[worker.copies] * (max(line.crewing.copies) > 1),
        *[line.stations[worker.station].name] * any(station.name for station in line.stations),
    ]


def _text_column(title: str, texts: Iterable[str]) -> Column:
    return Column(title, min(60, max(len(title) + 2, *map(len, texts), 0) + 3), WRAPPED)


def _model_columns(line: Line) -> list[Column]:
    return [Column(name, min(24, max(12, len(name) + 5)), decimals(line.launch_interval)) for name in line.models]


def _assignment(book: Workbook, plan: Plan) -> None:
    line = plan.line
    fields = [*TEXTS, *[SIDE] * any(task.side for task in line.tasks)]
    whose = "worker" if line.has_crews else "station"
    remark = f"Each {whose}'s tasks in working order. Times are in {unit_of(line)} per unit. {pace(line)}."
    page = Worksheet(book, "Assignment", "Who does what", [remark])
    columns = [*_station_columns(line), Column("Step", 8, WHOLE), _text_column("Task", line.task_index)]
    columns += [_text_column(field.title, (field.show(task, line) for task in line.tasks)) for field in fields]
    columns += [
        *_model_columns(line),
        Column("Mean", 11, decimals(line.launch_interval)),
        Column("Predecessors", 24, WRAPPED),
    ]

    def rows() -> Iterator[list[Value]]:
        for worker in plan.workers:
            for step, index in enumerate(worker.tasks, 1):
                task, times = line.tasks[index], [*line.times[index], line.mean_times[index]]
                texts = [field.show(task, line) for field in fields]
                before = ", ".join(task.predecessors)
                yield [*_station_cells(line, worker), step, task.id, *texts, *times, before]

    written = page.table(columns, rows())
    page.add_filter(written, len(columns))
    banded = {"type": "formula", "criteria": f"=MOD($A{written.start + 1},2)=0"}
    shade = book.add_format({"bg_color": "#edf1f5"})
    page.sheet.conditional_format(written.start, 0, written.stop - 1, len(columns) - 1, banded | {"format": shade})


def _loads(book: Workbook, plan: Plan) -> None:
    line, figures, unit = plan.line, plan_figures(plan), unit_of(plan.line)
    remark = f"Work, takt, length and room are in {unit} per unit."
    remark += " A station with copies has so many times the takt and the length." * (max(line.crewing.copies) > 1)
    remark += f" The last five columns are in {unit} per cycle." * (line.goal == "utility")
    page = Worksheet(book, "Station loads", "Station loads", [remark])
    once, count, times = figures.once, len(plan.workers), decimals(line.launch_interval)
    values: dict[str, Iterable[float]] = {
        "Mean load": figures.mean_loads,
        "Worst model": figures.worst_loads,
        "Takt": figures.takts,
        "Station length": once.spans,
        "Share of takt": figures.mean_loads / figures.takts,
        "Relief (min a shift)": figures.relief * line.relief_seconds_per_shift(1.0) / 60,
        "Relief calls in 100 units": 100 * plan.running.calls,
        "Room to spare": plan.repeating.room,
    }
    if len(line.crewing.seats) > 1:
        values["Waiting"] = figures.mean_waits
    papers = {
        "Idle time": once.idle.sum(axis=1) + once.idle_after + once.waiting.sum(axis=1),
        "Overflow": once.overflow.sum(axis=1),
        "End-of-cycle term": once.end_of_cycle,
        "Utility work": once.utility_work,
        "Overflow when cycles repeat": figures.repeating_overflows,
    }
    if line.goal == "utility":
        values |= papers
    first_model = len(_station_columns(line))
    first_value = first_model + len(line.models)
    columns = _station_columns(line) + _model_columns(line)
    columns += [Column(title, 14, SHARE if title == "Share of takt" else times) for title in values]
    by_worker = zip(plan.workers, figures.times, *values.values(), strict=True)
    written = page.table(columns, ([*_station_cells(line, w), *work, *own] for w, work, *own in by_worker))

    def series(column: int, **look: object) -> dict[str, object]:
        def cells(column: int) -> list[object]:
            return [page.name, written.start, column, written.stop - 1, column]

        tags = cells(int(len(line.crewing.seats) > 1))
        return {"name": [page.name, written.start - 1, column], "categories": tags, "values": cells(column), **look}

    bars, lines = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    bars.add_series(series(first_value, fill={"color": PRINT.neutral}, gap=40))
    lines.add_series(series(first_value + 2, line={"color": PRINT.text, "width": 1.5}))
    lines.add_series(series(first_value + 3, line={"color": PRINT.muted, "width": 1.25, "dash_type": "dash"}))
    launched = line.launched_models
    for model in launched if 1 < len(launched) <= _MOST_MODELS_IN_CHART else ():
        colour = {"color": model_colour(model)}
        dot = {"type": "circle", "size": 7, "fill": colour, "border": colour}
        lines.add_series(series(first_model + model, line={"none": True, **colour}, marker=dot))
    bars.combine(lines)
    bars.set_title({"name": "Station loads against the takt", "name_font": {"size": 13}})
    bars.set_x_axis({"name": "Station"})
    grid = {"visible": True, "line": {"color": PRINT.grid}}
    bars.set_y_axis({"name": "Work per unit", "min": 0, "num_format": "General", "major_gridlines": grid})
    bars.set_legend({"position": "bottom"})
    bars.set_size({"width": 1000, "height": 400})
    # Under a long table no one would find it.
    page.sheet.insert_chart(*((page.row + 1, 0) if count <= 20 else (written.start, len(columns) + 1)), bars)


def _launch_list(book: Workbook, line: Line, launches: LaunchList, name: str) -> None:
    units, swaps = len(launches.models), int(launches.swapped.sum())
    ordered = ordered_quantities(line)
    built = [int((launches.models == model).sum()) for model in range(len(line.models))]
    remarks = [f"{counted(units, 'unit')}: {mix(line, built)}."]
    if tuple(built) != ordered:
        runs = f"Run it {launches.repeats:,} times" if launches.repeats > 1 else "Run it once"
        remarks.append(f"{runs}. The launch lists together build the order of {mix(line, ordered)}.")
    if line.demand and are_shares(line.demand):
        remarks.append("Demand is given as shares, so this is one cycle. Give it in units to list a whole order.")
    elif line.demand and ordered != line.demand:
        remarks.append("Demand has fractions, so the quantities are the nearest that can be built.")
    if swaps:
        remarks.append(
            f"Units that differ from the cycle, evenly spread, to build exactly these quantities: {swaps:,}."
        )
    page = Worksheet(book, name, name, [*remarks, f"{pace(line)}."])
    page.sheet.set_portrait()
    times = decimals(line.launch_interval)
    page.put(0, "Overflow at standard times", book.add_format(TEXT | {"bold": True}))
    page.put(4, float(launches.overflow.sum()), book.add_format(times | {"bold": True}))
    page.put(5, unit_of(line), book.add_format(TEXT))
    page.row += 2
    columns = [Column("Unit", 10, WHOLE), _text_column("Model", line.models), Column("Cycle", 10, WHOLE)]
    columns += [Column(f"{title} ({unit_of(line)})", 16, times) for title in ("Launch time", "Overflow")]
    columns.append(Column("Note", 36, TEXT))
    listed = zip(launches.models.tolist(), launches.overflow.tolist(), launches.swapped.tolist(), strict=True)
    units, takt = line.cycle.units, line.launch_interval
    rows = (
        [unit + 1, line.models[model], unit // units + 1, unit * takt, over, "swapped" * swap]
        for unit, (model, over, swap) in enumerate(listed)
    )
    page.add_filter(page.table(columns, rows), len(columns))


def _moves(book: Workbook, plan: Plan) -> None:
    moves = [(move.task.id, move.task.name, move.origin, move.target) for move in move_list(plan)]
    title = f"Move list: {counted(len(moves), 'task')}"
    page = Worksheet(
        book, "Moves", title, ["Tasks that leave the station that they are on today.", *todays_warnings(plan.line)]
    )
    titles = "Task", "Name", "From", "To"
    page.table([_text_column(title, (move[index] for move in moves)) for index, title in enumerate(titles)], moves)


def _front(book: Workbook, handout: Handout) -> None:
    line, plans = handout.line, list(listed_plans(handout))
    with_moves, with_stations = handout.today is not None, len(plans) * len(line.tasks) <= _MOST_STATION_CELLS
    stations = "The last columns give each task's station." if with_stations else "The CSV gives each task's station."
    remarks = [f"Lower is better in each goal. {stations}", f"{pace(line)}."]
    page = Worksheet(book, "Front", "All plans found", remarks)
    columns = [Column("Plan", 8, WHOLE), _text_column("Note", (note for _, note, _ in plans))]
    columns += [
        Column(o.heading(line), 17, decimals(line.launch_interval if o.is_time else 1)) for o in handout.ranked_by
    ]
    columns += [*[Column("Tasks moved", 11, WHOLE)] * with_moves, Column("Launch order", 60, TEXT)]
    printed = len(columns) - 1  # No page is wide enough for the launch orders and the stations.
    columns += [Column(f"Task {task.id}", 9, WHOLE) for task in line.tasks if with_stations]

    def cells(row: int | None, note: str, plan: Plan) -> list[Value]:
        moves = [len(plan.moved_tasks)] if with_moves else []
        sequence = ", ".join(line.models[model] for model in plan.sequence)
        stations = task_places(plan) if with_stations else []
        return [row, note, *handout.objectives(plan), *moves, sequence, *stations]

    written = page.table(columns, (cells(*listed) for listed in plans), frozen=1)
    page.add_filter(written, len(columns))
    page.sheet.print_area(0, 0, written.stop - 1, printed - 1)
