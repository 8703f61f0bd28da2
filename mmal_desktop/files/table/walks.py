"""Finds and reads the walk times by pair of zones: as rows of from, to and time, or as a matrix."""

from collections.abc import Iterator
from dataclasses import replace

from mmal_desktop.files.cells import Time, doubtful_mark, failure_in, in_unit, is_dash, read_time
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.frame import Column, Frame, find_frame
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import split_unit, unit_in
from mmal_desktop.files.vocabulary import is_just, says
from mmal_desktop.line.faults import time_fault
from mmal_desktop.line.line import Line
from mmal_desktop.problem.between import zone_names
from mmal_desktop.problem.columns import name_key

HEADER = ("from zone", "to zone", "walk time")
"""As it is saved."""
_TITLE_ROWS = 10


def split_walks(sheet: Sheet) -> tuple[Sheet, Sheet | None]:
    """The sheet without a table of walks that stands under its tasks, as in a saved CSV, and that table."""
    return sheet.split_at(lambda cells: tuple(map(str.casefold, cells[: len(HEADER)])) == HEADER)


def is_walk_sheet(sheet: Sheet) -> bool:
    titles = (text for row in sheet.filled_rows[:_TITLE_ROWS] for text in sheet.rows[row][:_TITLE_ROWS])
    if not any(says(text, "walk") for text in (sheet.name, *titles)):
        return False
    frame = find_frame(sheet)
    return _is_matrix(frame) or _pair_columns(frame) is not None


def _is_matrix(frame: Frame) -> bool:
    zones = {name_key(column.title) for column in frame.columns[1:]}
    return len(zones) > 1 and zones == set(map(name_key, frame.columns[0].sample))


def _pair_columns(frame: Frame) -> tuple[Column, Column, Column] | None:
    ends = ([c for c in frame.columns if is_just(c.title, word, "zone")] for word in ("from", "to"))
    timed = [c for c in frame.columns if is_just(c.title, "walk", "time") or says(c.title, "time") or unit_in(c)]
    one, other = ends
    return (one[0], other[0], timed[0]) if one and other and timed else None


def _cells(frame: Frame) -> Iterator[tuple[str, str, int, Column]]:
    """The two zones of each walk, and the row and column of its time."""
    sheet, pair = frame.sheet, _pair_columns(frame)
    for row in frame.body:
        if pair:
            yield sheet.shown(row, pair[0].index), sheet.shown(row, pair[1].index), row, pair[2]
        else:
            yield from ((sheet.text(row, frame.columns[0].index), c.title, row, c) for c in frame.columns[1:])


def with_walks(line: Line, sheet: Sheet, notes: Notes) -> Line:
    frame, walks = find_frame(sheet, notes.struck(sheet)), dict[tuple[str, str], float]()
    titles = (sheet.name, *(text for row in (*frame.above, *frame.header_rows) for text in sheet.rows[row]))
    common = next(filter(None, (split_unit(text)[1] for text in titles if text)), None)
    for one, other, row, column in _cells(frame):
        if is_dash(text := sheet.shown(row, column.index)) or name_key(one) == name_key(other):
            continue
        time = read_time(text, "," if doubtful_mark(text) == "," else ".")
        if time is None or time_fault(time.amount) or not (one and other):
            cause = f"a walk needs two zones and a time from 0 up, not {quoted(text)}"
            notes.problem(sheet, row, column.index, failure_in(text) or cause)
            continue
        amount = in_unit(Time(time.amount, time.unit or common), line.unit)
        if walks.setdefault((str(one), str(other)), amount) != amount:
            notes.problem(
                sheet, row, column.index, f"the walk from {quoted(one)} to {quoted(other)} has a time already"
            )
    if common and not line.unit:
        notes.confirm("unit of walks", f"The walks are in {common}. Are the task times too?", "name their unit")
    notes.ledger.use(sheet, [*frame.header_rows, *frame.body], [c.index for c in _pair_columns(frame) or frame.columns])
    known = set(map(name_key, zone_names(line.tasks)))
    if unknown := dict.fromkeys(zone for pair in walks for zone in pair if name_key(zone) not in known):
        notes.warn(f"No task is in the zone {listing(map(quoted, unknown))}, which the table of walks names.")
    notes.coverage.between |= {"walks"}
    return replace(line, between=replace(line.between, walks=tuple((*pair, time) for pair, time in walks.items())))
