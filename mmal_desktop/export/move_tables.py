"""The moves of a rebalance on paper: task by task, or summed up by station where room is short."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from mmal_desktop.analysis.today import move_list
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.words import counted, listed
from mmal_desktop.export.pdf_layout import HEADING, Paper, Row, Text, head, natural_widths, rows_that_fit, table_height
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.line.todays_order import todays_stations
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.covering import station_of
from mmal_desktop.wording.stations import relocation_rows

_PADDING = 2.5
_NOTE_HEIGHT = 40
"""For the two lines that say where the rest is."""


def write_all_moves(paper: Paper, plan: Plan, room: float = math.inf) -> bool:
    """With the new tasks, which are no moves. Returns False, and writes nothing, if they take more than the room."""
    top = head("No.", "Task", "From", "To", left=range(4))
    rows = [
        Row([Text(move.task.id, 11), Text(move.task.name, 11), Text(move.origin, 11), Text(move.target, 11, True)])
        for move in move_list(plan)
    ]
    number_width, _, *stations = natural_widths([top, *rows])
    widths = [min(number_width + 10, 90), 0, *(min(max(width, 150), 215) for width in stations)]
    if HEADING + table_height(top, rows, widths, _PADDING) > room:
        return False
    if paper.is_first("moves"):
        _heading(paper, plan)
        if rows:
            paper.table(top, rows, widths, _PADDING)
        else:
            paper.paragraph(Text("Every task keeps its worker and its place in the order."))
    return True


def _tag(line: Line, key: int) -> str:
    known = (own.station_tag(own.station_index[key]) for own in (line.plant, line) if key in own.station_index)
    return next(known, "a closed one")


def write_moves_by_station(paper: Paper, plan: Plan, room: float) -> None:
    """If not even that fits in the room, it has the stations that change most."""
    line = plan.line
    gained, lost = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    within, new = Counter[int](), Counter[int]()
    for move in move_list(plan):
        origin, target = move.task.current, station_of(move.task, line.stations[move.worker.station])
        if move.kind == "new" or not isinstance(origin, int):
            new[target] += 1
        elif origin == target:
            within[target] += 1
        else:
            gained[target].append(origin)
            lost[origin].append(target)
    keys = dict.fromkeys(station.key for station in (*todays_stations(line), *line.stations))
    totals = {key: total for key in keys if (total := len(gained[key]) + len(lost[key]) + within[key] + new[key])}

    def flow(others: Sequence[int], way: str) -> str:
        names = dict.fromkeys(_tag(line, key) for key in keys if key in others)
        return f"{counted(len(others), 'task')} {way} {listed(names, most=4)}" if others else "–"

    def row(key: int) -> Row:
        counts = [within[key], *([new[key]] if new else [])]
        texts = [flow(gained[key], "from"), flow(lost[key], "to"), *(counted(n, "task") if n else "–" for n in counts)]
        return Row([Text(key_label(line, key), 11, True, most_lines=1), *(Text(text, 11) for text in texts)])

    top = head("Station", "Takes over", "Gives up", "Moves within it", *(["New"] if new else []), left=range(5))
    widths, ranked = [150, 0, 0, 100, *([65] if new else [])], np.argsort([-n for n in totals.values()], kind="stable")
    rows = rows_that_fit(top, list(map(row, totals)), widths, _PADDING, ranked, room - HEADING - _NOTE_HEIGHT)
    _heading(paper, plan, "by station")
    paper.table(top, rows, widths, _PADDING)
    note = "The engineer's report lists every move, and the station sheets give each worker their own."
    if len(rows) < len(totals):
        note = f"Of the {len(totals):,} stations that change, these change most. {note}"
    paper.paragraph(Text(note, 11, colour=PRINT.muted))


def _heading(paper: Paper, plan: Plan, remark: str = "") -> None:
    new = sum(move.kind == "new" for move in move_list(plan))
    moves = counted(len(plan.moved_tasks), "task") if plan.moved_tasks else "none"
    paper.heading(f"Moves: {moves}" + (f", and {new:,} new" if new else ""), remark=remark)


def write_relocations(paper: Paper, plan: Plan, room: float = math.inf) -> bool:
    """Returns False, and writes nothing, if they take more than the room."""
    rows = [
        Row([Text(text, 11, column == 3, most_lines=40) for column, text in enumerate(row)])
        for row in relocation_rows(plan)
    ]
    top, widths = head("Kind", "Name", "From", "To", left=range(4)), [50, 0, 200, 200]
    if rows and HEADING + table_height(top, rows, widths, _PADDING) > room:
        return False
    if rows and paper.is_first("relocations"):
        paper.heading("Tools and parts that move")
        paper.table(top, rows, widths, _PADDING)
    return True
