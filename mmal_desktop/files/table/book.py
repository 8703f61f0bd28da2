"""Chooses the task table among a file's sheets, and finds the small tables that stand beside or below it."""

from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.table.demand import is_demand_header
from mmal_desktop.files.table.frame import Table, find_frame, upright
from mmal_desktop.files.table.header import MARK
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.table.roles import LINKS, infer_roles, link_role
from mmal_desktop.files.vocabulary import is_just, says

SHEET = "sheet"
"""The key of the question which one holds the line."""
_MAX_COMPARED = 40
_MAX_ISLANDS = 4
_SAMPLE_ROWS = 300


def choose_sheet(sheets: Sequence[Sheet], notes: Notes) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.filled_rows]
    if len(filled) < 2:
        return (filled or sheets)[0]
    tables = {sheet: _start_of(sheet) for sheet in filled[:_MAX_COMPARED]}
    scores = {sheet: _score(table) for sheet, table in tables.items()}
    best = max(scores, key=scores.__getitem__)
    rivals = {sheet.name: sheet for sheet in (best, *scores) if scores[sheet] >= max(1, scores[best] - 1)}
    if len(rivals) < 2:
        return best
    text, options = "Which sheet holds the line?", {name: name for name in rivals}
    if _are_separate_lines([tables[sheet] for sheet in rivals.values()]):
        return rivals[notes.offer(SHEET, text, options, f"Several sheets hold a line each; '{best.name}' was read.")]
    return rivals[notes.ask(SHEET, text, options, "put all tasks and models on one sheet")]


def _are_separate_lines(tables: Sequence[Table]) -> bool:
    """As in a collection of problems. Versions or models of one line share its tasks, and its parts lack links."""
    sizes = [len(table.frame.body) for table in tables]
    names = [{text for column in table.columns("name") for text in column.sample} for table in tables]
    ids = [{text for column in table.columns("id") for text in column.sample} for table in tables]
    is_whole = all(table.columns(*LINKS) for table in tables) and all(ids[0] & own for own in ids)
    return is_whole and max(sizes) > 2 * min(sizes) and not any(names[0] & own for own in names[1:])


def _start_of(sheet: Sheet) -> Table:
    rows = sheet.filled_rows
    start = replace(sheet, rows=sheet.rows[: rows[min(len(rows), _SAMPLE_ROWS) - 1] + 1])
    frame = find_frame(upright(split_islands(start)[0]))
    return Table(frame, infer_roles(frame, {}, Notes({})))


def _score(table: Table) -> float:
    """How much a sheet looks like a task table with times."""
    sheet, frame = table.sheet, table.frame
    times, keys = table.time_columns, table.columns("id", "name")
    if not times or not frame.body:
        return -10 + len(keys)
    is_timed = any(says(column.header, "time") for column in times) or bool(table.columns("reading", "part"))
    pros = (
        2 * bool(table.columns(*LINKS)),
        2 * any(says(column.title, "task", "id") for column in keys),
        2 * (is_timed or says(sheet.name, "time")),
        1.5 * (len(frame.body) > 2),
        0.5 * says(sheet.name, "task"),
    )
    cons = (
        4 * all(column.is_flags or (len(times) > 2 and {*column.values[1:]} <= {"", "0", "1"}) for column in times),
        20 * any(is_just(column.title, "to", "task", "id") for column in (*keys, *times)),
        3 * sheet.hidden,
        3 * (says(sheet.name, "other", "demand", "links", "predecessors", "note") and not says(sheet.name, "time")),
        3 * (not keys),
        2 * (bool(keys) and keys[0].distinct < 0.8 and not table.columns("model")),
    )
    return sum(pros) - sum(cons)


def split_islands(sheet: Sheet) -> tuple[Sheet, list[Sheet]]:
    """The sheet without its two-column tables of arcs or demand, and a sheet for each of those."""
    islands: list[Sheet] = []
    rows = list(sheet.rows)
    if rows and any(text.startswith(MARK) for text in rows[0]):
        return sheet, []
    for top in sheet.filled_rows[: 40 * _SAMPLE_ROWS]:
        for left in _lone_pairs(rows[top]):
            if len(islands) < _MAX_ISLANDS and _heads_island(*rows[top][left : left + 2]):
                own: list[list[str]] = [[] for _ in range(top)]
                for row in range(top, len(rows)):
                    if not any(pair := rows[row][left : left + 2]):
                        break
                    own.append([""] * left + pair)
                    rows[row] = rows[row][:left] + [""] * len(pair) + rows[row][left + 2 :]
                islands.append(replace(sheet, rows=own, merged={}))
    rest = replace(sheet, rows=rows)
    enough = sum(len(rest.filled(row)) > 1 for row in rest.filled_rows[:_SAMPLE_ROWS]) > 1 if islands else False
    return (rest, islands) if enough else (sheet, [])


def _lone_pairs(cells: list[str]) -> list[int]:
    if len(cells) > 2 and all(cells):
        return []
    padded = ["", *cells, ""]
    return [
        at
        for at in range(len(cells) - 1)
        if cells[at][:1].isalpha() and cells[at + 1][:1].isalpha() and not padded[at] and not padded[at + 3]
    ]


def _heads_island(left: str, right: str) -> bool:
    if is_just(left, "from", "task", "id") and is_just(right, "to", "task", "id"):
        return True
    return {link_role(left), link_role(right)} == set(LINKS) or is_demand_header(left, right)
