"""The workbook's sheets of tasks and of station loads. Totals are formulas, so that a changed time carries through."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range, xl_range_abs, xl_rowcol_to_cell

from mmal_desktop.analysis.between import todays_between
from mmal_desktop.analysis.equipment import has_value_added, value_added_shares
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts.theme import PRINT, model_colour
from mmal_desktop.common.terms import TERMS
from mmal_desktop.export.front_table import station_cell
from mmal_desktop.export.handout import pace
from mmal_desktop.export.worksheet import (
    SHARE,
    TEXT,
    WHOLE,
    WRAPPED,
    Column,
    Formula,
    Value,
    Worksheet,
    decimals,
    text_column,
)
from mmal_desktop.files.task_fields import FURTHER_TIMES, GROUP, SIDE, WHEN, TaskField
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.columns import entry_text
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.problem.scarcity import amount_text
from mmal_desktop.problem.tasks import TIME_FIELDS, Task
from mmal_desktop.problem.workers import Worker
from mmal_desktop.wording.figures import may_wait, room_key
from mmal_desktop.wording.further_times import between_terms
from mmal_desktop.wording.options import extreme_unit, need_text

_MOST_MODELS_IN_CHART = 8
_ANY_NUMBER = WHOLE | {"num_format": "General", "indent": 1}
_WIDEST_OWN_COLUMN = 30
_WIDEST_PRINTED = 190
"""In letters. A wider sheet would print too small to read, so the plant's own columns are then left to the screen."""


@dataclass(frozen=True)
class _Tasks:
    """Where things are on the sheet of tasks."""

    rows: range
    first_model: int
    own_columns: dict[str, int]
    by_tag: bool
    """Whether a worker is known by the second column, and not by the station's number in the first."""

    def total(self, column: int, row: int, value: float) -> Formula:
        """Of a column, for the worker in this row of the sheet of loads. It holds however the tasks are sorted."""
        keys, amounts = (
            f"Assignment!{xl_range_abs(self.rows[0], at, self.rows[-1], at)}" for at in (self.by_tag, column)
        )
        key = xl_rowcol_to_cell(row, self.by_tag, col_abs=True)
        # SUMIF would read a tag such as 3a as a time of day.
        return Formula(
            f"=SUMPRODUCT(--({keys}={key}),{amounts})" if self.by_tag else f"=SUMIF({keys},{key},{amounts})", value
        )


def write_balance(book: Workbook, plan: Plan) -> None:
    _loads(book, plan, _assignment(book, plan))


def _station_columns(line: Line) -> list[Column]:
    names = [station.name for station in line.plant.stations]
    return [
        Column("Station", max(11, *(len(name.tag) + 3 for name in line.place_names)), WHOLE),
        *([Column("Worker", 14, TEXT)] if len(line.crewing.seats) > 1 else []),
        *([Column("Copies", 10, WHOLE)] if max(line.crewing.copies) > 1 else []),
        *([text_column("Station name", names)] if any(names) else []),
        *([text_column("Person", line.instance.people)] if line.instance.people else []),
    ]


def _station_cells(line: Line, worker: Worker) -> list[Value]:
    names = (station.name for station in line.covered(worker.station))
    return [
        station_cell(line, worker.station),
        *([worker.tag] if len(line.crewing.seats) > 1 else []),
        *([worker.copies] if max(line.crewing.copies) > 1 else []),
        *([", ".join(filter(None, names))] if any(station.name for station in line.plant.stations) else []),
        *([", ".join(worker.people)] if line.instance.people else []),
    ]


def _model_columns(line: Line) -> list[Column]:
    return [Column(name, min(24, max(12, len(name) + 5)), decimals(line.launch_interval)) for name in line.models]


def _field_column(field: TaskField, line: Line) -> Column:
    if field.key in TIME_FIELDS:
        return Column(field.title, 11, decimals(line.launch_interval))
    return text_column(field.title, (field.show(task, line) for task in line.tasks))


def _field_cell(field: TaskField, task: Task, line: Line) -> Value:
    cell: Value = getattr(task, field.key) if field.key in TIME_FIELDS else field.show(task, line)
    return cell


def _between_cells(plan: Plan, worker: int, kind: int, weighted: str) -> list[Value]:
    """For each model and for the mean. With options it depends on more than the model."""
    mean = float(plan.between[worker, kind])
    if plan.line.is_sampled:
        return [*[None] * len(plan.line.models), mean]
    return [*plan_figures(plan).between[worker, :, kind], Formula(weighted, mean)]


def _assignment(book: Workbook, plan: Plan) -> _Tasks:
    line, times = plan.line, decimals(plan.line.launch_interval)
    whose = line.counted_in
    used = [field for field in (GROUP, SIDE, *FURTHER_TIMES) if any(field.show(task, line) for task in line.tasks)]
    remark = f"Each {whose}'s tasks in working order. Times are in {unit_of(line)} per unit. {pace(line)}."
    pairs = ["A task for two has a row for each of its workers."] if line.pairs else []
    paced = (
        ["The times are each person's own. A standard time is such a time multiplied by the pace."] if plan.team else []
    )
    page = Worksheet(book, "Assignment", "Who does what", [remark, *pairs, *paced])
    columns = [*_station_columns(line), Column("Step", 8, WHOLE), text_column("Task", line.task_index)]
    columns.append(text_column("Name", (task.name for task in line.tasks), 45))
    columns += [_field_column(field, line) for field in used]
    if line.is_sampled:
        columns.append(text_column(WHEN.title, map(need_text, line.tasks), 40))
    if plan.team:
        columns.append(Column("Pace", 9, SHARE))
    first, last = len(columns), len(columns) + len(line.models) - 1
    columns += [*_model_columns(line), Column("Mean", 11, times), Column("Predecessors", 16, WRAPPED)]
    own = {column.header: at for at, column in enumerate(line.columns, len(columns))}
    for header in own:
        column = text_column(header, map(entry_text, line.extras.entries(header)), _WIDEST_OWN_COLUMN)
        columns.append(Column(header, column.width, _ANY_NUMBER) if header in line.extras.number_headers else column)
    page.put(first - 1, "Share of the units", book.add_format(WHOLE | {"font_color": PRINT.muted}))
    for at, share in enumerate((line.model_shares if line.is_sampled else plan.instance.shares).tolist(), first):
        page.put(at, share, book.add_format(SHARE | {"font_color": PRINT.muted}))
    shares = xl_range_abs(page.row, first, page.row, last)
    page.row += 1

    # A formula would pass over a number that is stored as text.
    entries = {header: line.extras.entries(header) for header in own}
    for limit in line.extras.limits:
        entries[limit.header] = [
            e if e == "" else a for e, a in zip(entries[limit.header], limit.amounts.tolist(), strict=True)
        ]

    def rows() -> Iterator[list[Value]]:
        for at, worker in enumerate(plan.workers):
            for step, index in enumerate(worker.tasks, 1):
                task, weighted = line.tasks[index], f"=SUMPRODUCT({xl_range(page.row, first, page.row, last)},{shares})"
                if line.is_sampled and need_text(task):
                    parts = enumerate((line.need_rates[index] * line.model_shares).tolist(), first)
                    weighted = "=" + "+".join(f"{xl_rowcol_to_cell(page.row, at)}*{part:.12g}" for at, part in parts)
                texts = [
                    task.id,
                    task.name,
                    *(_field_cell(field, task, line) for field in used),
                    *([need_text(task)] if line.is_sampled else []),
                    *([1 / plan.time_factors[index]] if plan.team else []),
                ]
                mean = Formula(weighted, plan.instance.mean_times[index])
                figures = [*plan.model_times[index], mean, ", ".join(task.predecessors)]
                yield [
                    *_station_cells(line, worker),
                    step,
                    *texts,
                    *figures,
                    *(entries[header][index] for header in own),
                ]
            for kind, term in between_terms(line).items():
                if plan.between[at, kind]:
                    start = [*_station_cells(line, worker), None, "", f"{term.title}, with the way back"]
                    times = _between_cells(
                        plan, at, kind, f"=SUMPRODUCT({xl_range(page.row, first, page.row, last)},{shares})"
                    )
                    yield [*start, *[None] * (first - len(start)), *times]

    written = page.table(columns, rows())
    page.add_filter(written, len(columns))
    if own and sum(column.width for column in columns) > _WIDEST_PRINTED:
        page.print_only(written, min(own.values()))
    banded = {"type": "formula", "criteria": f"=MOD($A{written.start + 1},2)=0"}
    shade = book.add_format({"bg_color": "#edf1f5"})
    page.sheet.conditional_format(written.start, 0, written.stop - 1, len(columns) - 1, banded | {"format": shade})
    return _Tasks(written, first, own, len(line.crewing.seats) > 1)


def _plan_values(plan: Plan) -> dict[str, list[float]]:
    """For each worker, what no formula can work out."""
    line, figures = plan.line, plan_figures(plan)
    values = {
        "Relief (min a shift)": figures.relief * line.relief_seconds_per_shift(1.0) / 60,
        "Relief calls in 100 units": 100 * plan.running.calls,
        TERMS[room_key(line)].title: figures.spare,
    }
    if may_wait(line):
        values["Waiting"] = figures.mean_waits
    for kind, term in between_terms(line).items():
        values[term.title] = plan.between[:, kind]
        if today := todays_between(plan):
            values[f"{term.title} today"] = np.array([None if gap is None else gap[kind] for gap in today])
    if figures.machines:
        values[TERMS["machine_cycle"].title] = figures.machine_loads
    if has_value_added(line):
        values["Value-added"] = value_added_shares(plan)
    values |= {"Idle time" if key == "idle" else TERMS[key].title: own for key, own in figures.utility_parts.items()}
    return {title: own.tolist() for title, own in values.items()}


def _loads(book: Workbook, plan: Plan, tasks: _Tasks) -> None:
    line, figures, unit, times = plan.line, plan_figures(plan), unit_of(plan.line), decimals(plan.line.launch_interval)
    remark = f"Work, takt, length and room are in {unit} per unit."
    if max(line.crewing.copies) > 1:
        remark += " A station with copies has so many times the takt and the length."
    if figures.utility_parts:
        remark += f" The five columns from Idle time on are in {unit} per cycle."
    carried = "A time or a station that you change under Assignment carries through to here, but not from Relief on."
    if line.is_sampled:
        carried = "A time or a station that you change under Assignment carries through to the mean load and its share."
    page, values = Worksheet(book, "Station loads", "Station loads", [remark, carried]), _plan_values(plan)
    first_model, models, limits = len(_station_columns(line)), _before_mean(line), line.extras.limits
    mean = first_model + models
    columns = _station_columns(line) + (
        [Column("Lightest unit", 10, times)] if line.is_sampled else _model_columns(line)
    )
    worst = "Heaviest unit" if line.is_sampled else "Worst model"
    columns += [Column(title, 10, times) for title in ("Mean load", worst, "Takt", "Station length")]
    columns.append(Column("Share of takt", 9, SHARE))
    columns += [Column(f"{limit.header} (at most {amount_text(limit.most)})", 14, _ANY_NUMBER) for limit in limits]
    columns += [Column(title, 11, SHARE if title == "Value-added" else times) for title in values]
    units = [[extreme_unit(line, own) for own in pair] for pair in figures.extremes] if line.is_sampled else []
    titles = ("The lightest unit is", "The heaviest unit is") if units else ()
    columns += [Column(title, 30, WRAPPED) for title in titles]

    def work(index: int, row: int) -> list[Value]:
        load = figures.mean_loads[index]
        if line.is_sampled:
            lightest, heaviest = figures.extremes[index]
            return [lightest.load, tasks.total(tasks.first_model + len(line.models), row, load), heaviest.load]
        launched = ",".join(xl_rowcol_to_cell(row, first_model + model) for model in plan.instance.launched_models)
        return [
            *(tasks.total(at, row, time) for at, time in enumerate([*figures.loads[index], load], tasks.first_model)),
            Formula(f"=MAX({launched})", figures.worst_loads[index]),
        ]

    def cells(index: int, worker: Worker) -> list[Value]:
        row, load, takt = page.row, figures.mean_loads[index], figures.takts[index]
        sums = (limit.amounts[list(worker.tasks)].sum() for limit in limits)
        return [
            *_station_cells(line, worker),
            *work(index, row),
            takt,
            figures.once.spans[index],
            Formula(f"={xl_rowcol_to_cell(row, mean)}/{xl_rowcol_to_cell(row, mean + 2)}", load / takt),
            *(tasks.total(tasks.own_columns[limit.header], row, own) for limit, own in zip(limits, sums, strict=True)),
            *(own[index] for own in values.values()),
            *(units[index] if units else ()),
        ]

    written = page.table(columns, (cells(index, worker) for index, worker in enumerate(plan.workers)))
    # Under a long table no one would find it.
    place = (page.row + 1, 0) if len(written) <= 20 else (written.start, len(columns) + 1)
    page.sheet.insert_chart(*place, _chart(book, line, page.name, written, first_model))
    if len(written) > 20:
        page.print_only(written, len(columns))


def _before_mean(line: Line) -> int:
    """How many loads stand before the mean: each model's, or with options the lightest unit's."""
    return 1 if line.is_sampled else len(line.models)


def _chart(book: Workbook, line: Line, sheet: str, written: range, first_model: int) -> object:
    first_value = first_model + _before_mean(line)

    def series(column: int, **look: object) -> dict[str, object]:
        def cells(column: int) -> list[object]:
            return [sheet, written.start, column, written.stop - 1, column]

        tags = cells(int(len(line.crewing.seats) > 1))
        return {"name": [sheet, written.start - 1, column], "categories": tags, "values": cells(column), **look}

    bars, lines = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    bars.add_series(series(first_value, fill={"color": PRINT.neutral}, gap=40))
    lines.add_series(series(first_value + 2, line={"color": PRINT.text, "width": 1.5}))
    lines.add_series(series(first_value + 3, line={"color": PRINT.muted, "width": 1.25, "dash_type": "dash"}))
    launched = [] if line.is_sampled else line.models_in_demand
    for column, sign in ((first_model, "circle"), (first_value + 1, "triangle")) if line.is_sampled else ():
        mark = {"type": sign, "size": 7, "fill": {"color": PRINT.accent}, "border": {"color": PRINT.accent}}
        lines.add_series(series(column, line={"none": True}, marker=mark))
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
    return bars
