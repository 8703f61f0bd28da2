"""The PDF: a summary for a manager, then a sheet for each station's worker."""

from datetime import date
from pathlib import Path

from mmal_desktop.analysis.choosing import MOVES
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import move_list, todays_warnings
from mmal_desktop.charts.front import draw_front
from mmal_desktop.charts.front_moves import draw_moves
from mmal_desktop.charts.loads import draw_loads
from mmal_desktop.charts.output import draw_output
from mmal_desktop.charts.overflow_map import draw_overflow_map
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.export.handout import Handout, assumptions, pace, sizes
from mmal_desktop.export.pdf_layout import SHADE, Paper, Row, Text, head, natural_widths, pdf
from mmal_desktop.export.station_sheets import MOST_UNITS_ON_A_SHEET, write_launch_order, write_station_sheets
from mmal_desktop.model.objectives import PART_USAGE
from mmal_desktop.model.plan import Front, Plan
from mmal_desktop.model.words import TERMS, counted, duration, number, unit_of
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.picks import against_least, why_picked


def write_report(path: str | Path, plan: Plan, front: Front | None = None, *, summary: bool = True) -> None:
    """`summary=False` writes the station sheets alone."""
    handout = Handout(plan, front)
    footer = f"{pace(handout.line)}. {date.today().isoformat()}. {handout.standing} for {handout.title}."
    with pdf(path, handout.title, footer) as paper:
        if summary:
            _first_page(paper, handout)
            _figures(paper, handout)
            _moves(paper, handout)
            _alternatives(paper, handout)
            _stations(paper, plan)
        write_station_sheets(paper, handout)


def _first_page(paper: Paper, handout: Handout) -> None:
    plan, line = handout.plan, handout.line
    paper.new_page()
    paper.title(handout.title, f"Line balance and launch order for {sizes(line)}. {handout.standing}.")
    paper.tiles(
        [
            ("Workers", Text(str(len(plan.workers))), "one at each station"),
            ("Takt", Text(duration(line.launch_interval, line)), TERMS["takt"].gist),
            ("Line efficiency", Text(f"{line.efficiency:.1%}"), TERMS["efficiency"].gist),
            _relief_tile(handout),
        ]
    )
    for finding in handout.findings:
        paper.paragraph(Text(finding, 13))
    if line.takt.source == "efficiency" and line.takt.efficiency == 1 and plan.utility_work:
        remark = "This takt leaves no slack at all, which makes some utility work (work left to relief workers) all but"
        paper.paragraph(Text(f"{remark} certain. A slightly longer takt would lessen it.", 11, colour=PRINT.muted))
    paper.y += 4
    paper.chart(lambda plot, theme: draw_loads(plot, plan, theme), 260, 520 if line.is_single_model else 420)
    if not line.is_single_model:
        write_launch_order(paper, plan, 4 * MOST_UNITS_ON_A_SHEET)
    paper.heading("What this plan assumes")
    rows = [Row([Text(title, 11, True), Text(value, 11, most_lines=40)]) for title, value, _ in assumptions(line)]
    paper.table(None, rows, [120, 0], 2.5)


def _relief_tile(handout: Handout) -> tuple[str, Text, str]:
    def relief(plan: Plan) -> str:
        figures = plan_figures(plan)
        minutes = figures.relief_minutes_per_shift
        return duration(figures.repeating_overflow, plan.line) if minutes is None else f"{number(minutes)} min"

    line, is_needed = handout.line, plan_figures(handout.plan).repeating_overflow > 0
    per = "per shift" if line.calendar else f"per {counted(line.cycle.units, 'unit').removeprefix('1 ')}"
    remark = f"{per}; today {relief(handout.today)}" if handout.today else per
    return ("Relief work needed", Text(relief(handout.plan), colour=PRINT.utility if is_needed else PRINT.text), remark)


def _figures(paper: Paper, handout: Handout) -> None:
    today = {row.key: row.text for row in figure_rows(handout.today)} if handout.today else None
    rows = []
    for row in figure_rows(handout.plan):
        before = [Text(today.get(row.key, "none"), 11)] if today else []
        meaning = Text(row.meaning, 9 if today else 10, colour=PRINT.muted)
        rows.append(Row([Text(row.title, 11), Text(row.text, 11, True), *before, meaning]))
    titles = ["Figure", "This plan", *["Today"] * bool(today), "What it means"]
    paper.heading("The plan in figures", 30 * len(rows))
    paper.table(head(*titles, left=range(4)), rows, [135, 145, 130, 0] if today else [175, 160, 0], 2.5)


def _moves(paper: Paper, handout: Handout) -> None:
    if handout.today is None:
        return
    moves = move_list(handout.plan)
    paper.heading(f"Move list: {counted(len(moves), 'task')}")
    for warning in todays_warnings(handout.line):
        paper.paragraph(Text(warning, 11, colour=PRINT.warning))
    rows = [
        Row([Text(m.task.id, 11), Text(m.task.name, 11), Text(m.origin, 11), Text(m.target, 11, True)]) for m in moves
    ]
    if rows:
        top = head("No.", "Task", "From", "To", left=range(4))
        number_width, _, *stations = natural_widths([top, *rows])
        paper.table(top, rows, [min(number_width + 10, 90), 0, *(min(max(width, 150), 230) for width in stations)])
    else:
        paper.paragraph(Text("Every task stays on the station that it is on today."))
    if (front := handout.front) and len(front.by_moves) > 1:
        paper.chart(lambda plot, theme: draw_moves(plot, front, theme, handout.plan), 220, 280)


def _alternatives(paper: Paper, handout: Handout) -> None:
    plan, front = handout.plan, handout.front
    if front is None or len(front) < 2:
        return
    own = handout.picks.get(-1 if handout.row is None else handout.row)
    reason = why_picked(front, own[0]) if own else against_least(front, plan)
    paper.heading("How it compares", 420)
    paper.paragraph(Text(f"The search found {len(front):,} plans that no other beats on all goals at once. {reason}"))
    shown = [objective for objective in front.ranked_by if objective != PART_USAGE or not plan.line.is_single_model]
    with_moves = handout.today is not None

    def row(name: str, other: Plan) -> Row:
        is_chosen = other == plan
        values = [*map(number, other.objectives[: len(shown)]), *[str(len(other.moved_tasks))] * with_moves]
        cells = [Text(name, 11, is_chosen), *(Text(value, 11, is_chosen, right=True) for value in values)]
        return Row(cells, SHADE if is_chosen else None)

    rows = [] if own else [row("This plan", plan)]
    rows += [row(f"Plan {index + 1}: {handout.note(index)}", front[index]) for index in handout.picks]
    if handout.today and handout.today != plan:
        rows.append(row("Today's line", handout.today))
    titles = [measure.heading(plan.line) for measure in [*shown, *[MOVES] * with_moves]]
    paper.table(head("", *titles), rows, [0, *[130] * len(shown), *[60] * with_moves])
    paper.chart(lambda plot, theme: draw_front(plot, front, theme, plan), 240, 400)


def _stations(paper: Paper, plan: Plan) -> None:
    line, figures, unit = plan.line, plan_figures(plan), unit_of(plan.line)
    rows = []
    for index, worker in enumerate(plan.workers):
        load, relief = figures.mean_loads[index], figures.relief[index]
        values = [str(len(worker.tasks)), number(figures.once.spans[index]), number(load)]
        values += [f"{load / line.launch_interval:.1%}", number(figures.worst_loads[index])]
        values += [number(figures.once.utility_work[index])]
        cells = [Text(worker.label, 11), *(Text(value, 11, right=True) for value in values)]
        cells.append(Text(number(relief), 11, bool(relief), PRINT.utility if relief else PRINT.text, True))
        rows.append(Row(cells))
    titles = ["Station", "Tasks", f"Length ({unit})", f"Mean load ({unit})", "Share of takt"]
    titles += [f"Heaviest model ({unit})", f"Utility work ({unit} per cycle)", f"Relief work ({unit} per cycle)"]
    paper.heading("Station by station", min(300, 50 + 20 * len(rows)))
    paper.table(head(*titles), rows, [0, 46, 66, 72, 62, 72, 92, 92], 2)
    if plan.utility_work:
        height = min(700, 80 + 16 * len(plan.workers))
        paper.chart(lambda plot, theme: draw_overflow_map(plot, plan, theme), height, height + 40)
    if not line.is_single_model:
        height = min(800, 110 + 32 * len(line.launched_models))
        paper.chart(lambda plot, theme: draw_output(plot, plan, theme), height, height + 70)
