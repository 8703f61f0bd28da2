"""The manager's two pages: the news, the loads and the money; then what is to be done, and what it rests on."""

from collections import Counter

from mmal_desktop.analysis.equipment import relocations
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.labour import labour
from mmal_desktop.charts.before_and_after import draw_before_and_after
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, listed, money, rounded
from mmal_desktop.export.handout import Handout, costs_text
from mmal_desktop.export.labour_table import LabourTable
from mmal_desktop.export.move_tables import write_all_moves, write_moves_by_station, write_relocations
from mmal_desktop.export.pdf_layout import GAP, HEADING, WIDTH, Paper, Row, Text, head, rows_that_fit
from mmal_desktop.export.report_blocks import station_cells, write_launch_order_once, write_opening, write_yamazumi
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.staffing.team_answer import team_answer
from mmal_desktop.wording.answer import (
    WHAT_RELIEF_IS,
    assumed_takt_text,
    basis,
    caveats,
    is_todays,
    launch_order_gain,
    units_built,
    what_holding_is,
)
from mmal_desktop.wording.changes import parted_text
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.goals import relief_a_shift
from mmal_desktop.wording.stations import station_columns, with_copies

_PADDING = 3
_LOWEST_CHART, _HIGHEST_CHART = 220, 500
_NOTE_HEIGHT = 22
_ROOM_FOR_STATIONS = 200
"""With less left by the moves, a table of the stations would have too few rows to tell anything."""


def write_manager_pages(paper: Paper, handout: Handout, revision: str) -> None:
    """Always two. Lists give way to summaries, and a page that is still too full shrinks."""
    plan = handout.plan
    today = None if is_todays(plan) else handout.today
    paper.new_page(stays_single=True)
    write_opening(paper, handout, "Summary for the manager", revision, 18)
    if today and (gain := launch_order_gain(plan, today, handout.front)):
        paper.paragraph(Text(gain, 12))
    for sentence in team_answer(plan):
        paper.paragraph(Text(sentence, 12, most_lines=4))
    assumed = [assumed_takt_text(plan)] if plan.line.takt.source == "efficiency" else []
    for caveat in (*assumed, *caveats(plan)):
        paper.paragraph(Text(caveat, 12, colour=PRINT.warning, most_lines=3))
    paper.y += 4
    paper.tiles(_tiles(handout, today))
    paper.paragraph(Text(f"{WHAT_RELIEF_IS} {explain(plan)}", 11, most_lines=4))
    paper.y += 4
    table = LabourTable(handout, today)
    if today:
        height = int(min(_HIGHEST_CHART, max(_LOWEST_CHART, paper.room - table.height - GAP)))
        paper.chart(
            "before and after", lambda plot, theme: draw_before_and_after(plot, today, plan, theme), height, height
        )
        table.write(paper)
        paper.new_page(stays_single=True)
    else:
        write_yamazumi(paper, plan)
        paper.new_page(stays_single=True)
        table.write(paper)
    _second_page(paper, plan, is_rebalance=today is not None)


def _tiles(handout: Handout, today: Plan | None) -> list[tuple[str, Text, str]]:
    plan, line = handout.plan, handout.line
    colour = PRINT.text if handout.answer.verdict == "holds" else PRINT.utility
    workers, relief = Text(f"{plan.headcount:,}"), Text(relief_a_shift(plan.relief, line), colour=colour)
    efficiency = "Line efficiency", Text(f"{plan.instance.efficiency:.1%}"), TERMS["efficiency"].gist
    if today is None:
        return [
            ("Workers", workers, crew_words(line).where),
            ("Takt", Text(duration(line.launch_interval, line)), TERMS["takt"].gist),
            efficiency,
            ("Relief", relief, "a shift"),
        ]
    last = *efficiency[:2], f"today {today.instance.efficiency:.1%}"
    if (before := labour(today)) and (after := labour(plan)):
        saved = before.per_year - after.per_year
        last = (
            "Labour saved" if saved >= 0 else "Labour added",
            Text(money(rounded(abs(saved), 3))),
            "a year, against today",
        )
    return [
        ("Workers", workers, f"today {today.headcount:,}"),
        ("Relief a shift", relief, f"today {relief_a_shift(today.relief, line)}"),
        ("Tasks moved", Text(f"{len(plan.moved_tasks):,}"), f"of {len(line.tasks):,}"),
        last,
    ]


def _second_page(paper: Paper, plan: Plan, *, is_rebalance: bool) -> None:
    line = plan.line
    words = f"{what_holding_is(line)} {basis(line)}"
    if costs := costs_text(line):
        words += f" Wages are {costs}. Workers are paid for the whole shift{units_built(line)}."
    grounds = Text(words, 11, colour=PRINT.muted)
    foot = HEADING + grounds.height(WIDTH) + GAP
    if not is_rebalance:
        write_launch_order_once(paper, plan, paper.room / 3)
        _stations(paper, plan, paper.room - foot)
    else:
        separated = parted_text(plan)
        room = paper.room - foot - _NOTE_HEIGHT * (2 if separated else 1)
        if not write_all_moves(paper, plan, room):
            write_moves_by_station(paper, plan, room)
        if separated:
            paper.paragraph(Text(separated, 11))
        if not write_relocations(paper, plan, paper.room - foot):
            carried = listed(
                counted(count, kind.lower()) for kind, count in Counter(own.kind for own in relocations(plan)).items()
            )
            paper.paragraph(
                Text(f"The moves also affect {carried}, which the engineer's report lists.", 11, colour=PRINT.muted)
            )
        write_launch_order_once(paper, plan, paper.room - foot)
        if paper.room - foot > _ROOM_FOR_STATIONS:
            _stations(paper, plan, paper.room - foot)
    paper.heading("What this rests on", 0)
    paper.paragraph(grounds)


def _stations(paper: Paper, plan: Plan, room: float) -> None:
    """All workers if they fit, or else those with the most relief and the least room."""
    figures, rows, by_key = plan_figures(plan), [], {column.key: column for column in station_columns(plan)}
    waiting = ["waiting"] if figures.mean_waits.any() else []
    columns = [by_key[key] for key in ("mean_load", "relief", *waiting, "room", "spare") if key in by_key]
    for index, worker in enumerate(plan.workers):
        cells = [
            Text(with_copies(worker.label, worker), 11, most_lines=1),
            Text(str(len(worker.tasks)), 11, right=True),
        ]
        rows.append(Row([*cells, *station_cells(plan, columns, index)]))
    titles = {"room": "Room before waiting"} if waiting else {}
    top = head("Station", "Tasks", *(f"{titles.get(own.key, own.title)} ({own.unit})" for own in columns))
    widths, spare = [0, 60, *[450 / len(columns)] * len(columns)], figures.spare
    ranked = sorted(range(len(rows)), key=lambda index: (-figures.relief[index], spare[index]))
    rows = rows_that_fit(top, rows, widths, _PADDING, ranked, room - HEADING)
    rest = f"the {len(rows)} weakest of {len(plan.workers):,}; the engineer's report has them all"
    paper.heading("Stations in this plan", 0, remark=rest if len(rows) < len(plan.workers) else "")
    paper.table(top, rows, widths, _PADDING)
