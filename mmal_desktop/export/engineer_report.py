"""The engineer's report: all that a plan rests on, its figures, and each station and worker in detail."""

import math
from functools import partial

import pyqtgraph as pg

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.measures import LEAD_OR_LAG, MOVES
from mmal_desktop.analysis.today import todays_warnings
from mmal_desktop.charts.from_above import draw_from_above, lanes_needed
from mmal_desktop.charts.front import draw_front
from mmal_desktop.charts.front_moves import draw_moves
from mmal_desktop.charts.output import draw_output
from mmal_desktop.charts.overflow_map import draw_overflow_map
from mmal_desktop.charts.theme import PRINT, Theme
from mmal_desktop.common.words import counted, number
from mmal_desktop.export.handout import Handout, assumptions
from mmal_desktop.export.move_tables import write_all_moves, write_relocations
from mmal_desktop.export.movement_pages import write_movement
from mmal_desktop.export.pdf_layout import SHADE, Paper, Row, Text, head
from mmal_desktop.export.report_blocks import station_cells, write_launch_order_once, write_opening, write_yamazumi
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import floor_time, unit_of
from mmal_desktop.wording.answer import is_todays
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.picks import against_least, why_picked
from mmal_desktop.wording.stations import equipment_columns, further_columns, station_columns, tool_table, with_copies

_STATIONS_IN_A_ROW = 12


def write_engineer_report(paper: Paper, handout: Handout, revision: str, share: float) -> None:
    """`share` is how much of the export is done after it."""
    plan = handout.plan
    _opening(paper, handout, revision)
    _figures(paper, handout)
    _todays_line(paper, handout)
    _moves(paper, handout)
    _alternatives(paper, handout)
    _stations(paper, plan)
    _further_times(paper, plan)
    _equipment(paper, plan)
    write_movement(paper, plan, share)


def _opening(paper: Paper, handout: Handout, revision: str) -> None:
    plan, line = handout.plan, handout.line
    paper.new_page()
    write_opening(paper, handout, "Engineer's report", revision, 14)
    for finding in handout.findings:
        paper.paragraph(Text(finding, 11))
    if line.takt.source == "efficiency" and line.takt.efficiency == 1 and plan.relief:
        remark = "This takt leaves no slack at all, so some relief is all but certain. A longer takt would lessen it."
        paper.paragraph(Text(remark, 11, colour=PRINT.muted))
    paper.heading("What this plan assumes")
    rows = [
        Row([Text(title, 11, True), Text(value, 11, most_lines=40)]) for title, value, _ in assumptions(plan.instance)
    ]
    paper.table(None, rows, [120, 0], 2.5)
    write_yamazumi(paper, plan)
    write_launch_order_once(paper, plan)


def _figures(paper: Paper, handout: Handout) -> None:
    today = (
        {row.key: row.text for row in figure_rows(handout.today, handout.plan.instance.cycle.units)}
        if handout.today
        else None
    )
    rows = []
    for row in figure_rows(handout.plan):
        before = [Text(today.get(row.key, "none"), 11)] if today else []
        meaning = Text(row.meaning, 9 if today else 10, colour=PRINT.muted)
        rows.append(Row([Text(row.title, 11), Text(row.text, 11, True), *before, meaning]))
    titles = ["Figure", "This plan", *(["Today"] if today else []), "What it means"]
    paper.heading("The plan in figures", 30 * len(rows))
    paper.table(head(*titles, left=range(4)), rows, [135, 145, 130, 0] if today else [175, 160, 0], 2.5)


def _moves(paper: Paper, handout: Handout) -> None:
    if handout.today is None:
        return
    write_all_moves(paper, handout.plan)
    write_relocations(paper, handout.plan)
    if (front := handout.front) and len(front.by_moves) > 1:
        paper.chart("gains", lambda plot, theme: draw_moves(plot, front, theme, handout.plan), 220, 280)


def _todays_line(paper: Paper, handout: Handout) -> None:
    if warnings := todays_warnings(handout.line):
        paper.heading("About today's line")
    for warning in warnings:
        paper.paragraph(Text(warning, 11, colour=PRINT.warning))


def _alternatives(paper: Paper, handout: Handout) -> None:
    plan, front = handout.plan, handout.front
    if front is None or len(front) < 2:
        return
    own = handout.picks.get(-1 if handout.row is None else handout.row)
    reason = why_picked(front, own[0]) if own else against_least(front, plan)
    paper.heading("How it compares", 420)
    paper.paragraph(Text(f"The search found {len(front.with_few_moves):,} plans to choose from. {reason}"))
    shown = handout.measures
    with_moves = handout.today is not None

    def row(name: str, other: Plan) -> Row:
        is_chosen = other == plan and other is not handout.today
        values = [
            *handout.figures(other),
            *([str(len(other.moved_tasks))] if with_moves else []),
        ]
        cells = [Text(name, 11, is_chosen), *(Text(value, 11, is_chosen, right=True) for value in values)]
        return Row(cells, SHADE if is_chosen else None)

    rows = [] if own else [row("This plan", plan)]
    rows += [row(f"Plan {index + 1}: {handout.note(index)}", front.with_few_moves[index]) for index in handout.picks]
    if handout.today and not is_todays(plan):
        count = handout.today.headcount
        name = "Today's line" if count == plan.headcount else f"Today's line, with {counted(count, 'worker')}"
        rows.append(row(name, handout.today))
    titles = [measure.heading(plan.line) for measure in [*shown, *([MOVES] if with_moves else [])]]
    paper.table(head("", *titles), rows, [0, *[130] * len(shown), *([60] if with_moves else [])])
    paper.chart("front", lambda plot, theme: draw_front(plot, front, theme, plan), 240, 400)


def _from_above(paper: Paper, plan: Plan) -> None:
    count, height = len(plan.line.stations), 90 + 30 * lanes_needed(plan)
    each = math.ceil(count / math.ceil(count / _STATIONS_IN_A_ROW))

    def draw(stations: range, plot: pg.PlotItem, theme: Theme) -> None:
        draw_from_above(plot, plan, theme, stations)

    for first in range(0, count, each):
        stations = range(first, min(first + each, count))
        paper.chart(f"from above {first}", partial(draw, stations), height, height)


def _stations(paper: Paper, plan: Plan) -> None:
    line, figures, unit = plan.line, plan_figures(plan), unit_of(plan.line)
    columns, rows, by_model = station_columns(plan), [], not line.is_sampled
    for index, worker in enumerate(plan.workers):
        values = [str(len(worker.tasks)), number(figures.once.spans[index])]
        if by_model:
            values.append(number(floor_time(figures.worst_loads[index], line)))
        cells = [Text(with_copies(worker.label, worker), 11), *(Text(value, 11, right=True) for value in values)]
        rows.append(Row([*cells, *station_cells(plan, columns, index)]))
    titles = ["Station", "Tasks", f"Length ({unit})", *([f"Heaviest model ({unit})"] if by_model else [])]
    titles += [f"{column.title} ({column.unit})" for column in columns]
    if crew_words(line).description:
        _from_above(paper, plan)
    paper.heading("Station by station", min(300, 50 + 20 * len(rows)))
    paper.table(
        head(*titles),
        rows,
        [0, 44, 56, *([66] if by_model else []), *[min(72, (372 if by_model else 438) / len(columns))] * len(columns)],
        2,
    )
    if figures.needs_relief.any() or (figures.utility_parts and plan.utility_work):
        height = min(700, 80 + 16 * len(plan.workers))
        paper.chart("overflow", lambda plot, theme: draw_overflow_map(plot, plan, theme), height, height + 40)
    if plan.instance.has_launch_order and LEAD_OR_LAG.key not in plan.goal.passed_over:
        height = min(800, 110 + 32 * len(plan.instance.launched_models))
        paper.chart("output", lambda plot, theme: draw_output(plot, plan, theme), height, height + 70)


def _further_times(paper: Paper, plan: Plan) -> None:
    if not (columns := further_columns(plan)):
        return
    rows = [
        Row([Text(with_copies(worker.label, worker), 11), *station_cells(plan, columns, index)])
        for index, worker in enumerate(plan.workers)
    ]
    paper.heading("Beside the tasks", min(300, 50 + 20 * len(rows)))
    paper.table(head("Station", *(f"{c.title} ({c.unit})" for c in columns)), rows, [0, *[85] * len(columns)], 2)


def _equipment(paper: Paper, plan: Plan) -> None:
    if not (columns := equipment_columns(plan)):
        return
    rows, has_tools = [], columns[-1].key == "tools"
    for index, worker in enumerate(plan.workers):
        cells = (Text(column.texts[index], 11, right=column.key != "tools", most_lines=40) for column in columns)
        rows.append(Row([Text(with_copies(worker.label, worker), 11), *cells]))
    paper.heading("What each station has", min(300, 50 + 20 * len(rows)))
    top = head("Station", *(f"{c.title} ({c.unit})" for c in columns), left=(0, len(columns) * has_tools))
    figures = [min(95, 400 / len(columns))] * (len(columns) - has_tools)
    paper.table(top, rows, [160, *figures, 0] if has_tools else [0, *figures], 2)
    if has_tools:
        paper.heading("Tools")
        heads, tools = tool_table(plan)
        rows = [Row([Text(text, 11, most_lines=40) for text in row]) for row in tools]
        paper.table(head(*heads, left=range(4)), rows, [200, *[100] * (len(heads) - 2), 0], 2)
