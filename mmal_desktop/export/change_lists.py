"""A short list of changes for each worker who has any, to cut out and hand over."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QRectF

from mmal_desktop.analysis.worker_changes import Change, Kind, WorkerChanges, worker_changes
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.export.handout import Handout
from mmal_desktop.export.pdf_layout import GAP, LEFT, SHADE, WIDTH, Paper, Row, Text, natural_widths
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import AGAINST_TODAYS_ORDER, breaks_todays_order
from mmal_desktop.wording.changes import NOT_STAFFED, full_text, task_title, unchanged_text

_SIZE, _PADDING = 11, 2.5
_BAND = 22
"""The height of a block's title."""
_MOST_KEPT_WHOLE = 600
"""A higher block may run over two pages, since it could leave most of one empty."""


def mark(kind: Kind, size: int) -> Text:
    """A word and a sign, and not only a colour, since the shop floor prints in black."""
    if kind in ("gained", "new"):
        return Text(f"+ {kind.upper()}", size, True, PRINT.good)
    if kind in ("lost", "removed"):
        return Text(f"− {kind.upper()}", size, False, PRINT.utility)
    return Text(kind.upper(), size, True, PRINT.warning)


def revision_stamp(revision: str) -> str:
    return f"Revision {revision or '____'}  ·  {date.today().isoformat()}"


def write_change_lists(paper: Paper, handout: Handout, revision: str) -> None:
    """From a new page. There is none if nothing changes, as on a line without today's stations."""
    plan, lists = handout.plan, worker_changes(handout.plan)
    if not any(own.changes for own in lists):
        return
    stamp = revision_stamp(revision)
    paper.new_page(lambda: paper.title("Changes for each worker, continued", "", 18, handout.title, stamp))
    remark = "Against today's sheets. A step is the task's place on the worker's new sheet."
    paper.title("Changes for each worker", remark, over=handout.title, corner=stamp)
    if breaks_todays_order(plan):
        paper.paragraph(Text(f"Do not issue unchecked. {AGAINST_TODAYS_ORDER}", 14, True, colour=PRINT.warning))
    if unchanged := unchanged_text(plan, lists):
        paper.paragraph(Text(unchanged, 12, most_lines=40))
        paper.y += GAP / 2
    blocks = [(own, [_row(change, plan.line) for change in own.changes]) for own in lists if own.changes]
    widths = _widths([row for _, rows in blocks for row in rows])
    for own, rows in blocks:
        _block(paper, own, rows, widths)


def write_leaving(paper: Paper, gone: Sequence[Change], line: Line) -> None:
    """For the foot of a worker's sheet."""
    rows = [_row(change, line) for change in gone]
    paper.heading("No longer here", 20)
    paper.table(None, rows, _widths(rows), _PADDING)


def _widths(rows: Sequence[Row]) -> list[float]:
    kind, number, name, step, _ = natural_widths(rows)
    widths = [kind, min(number, 90), min(name + GAP, 240), step]
    return [*widths, WIDTH - sum(widths)]


def _row(change: Change, line: Line) -> Row:
    return Row(
        [
            mark(change.kind, _SIZE - 2),
            Text(change.task.id, _SIZE, colour=PRINT.muted),
            Text(task_title(change.task), _SIZE, True, most_lines=20),
            Text(f"Step {change.step}" if change.step else "", _SIZE),
            Text(full_text(change, line), _SIZE, most_lines=40),
        ]
    )


def _block(paper: Paper, own: WorkerChanges, rows: list[Row], widths: list[float]) -> None:
    def height(row: Row) -> float:
        return max(cell.height(width - GAP) for cell, width in zip(row.cells, widths, strict=True)) + 2 * _PADDING + 1

    whole = _BAND + sum(map(height, rows))
    paper.need(whole if whole <= _MOST_KEPT_WHOLE else _MOST_KEPT_WHOLE / 3)
    remark = Text(NOT_STAFFED if own.worker is None else "", _SIZE, True, PRINT.warning, right=True)
    paper.box(QRectF(LEFT, paper.y, WIDTH, _BAND), SHADE)
    paper.write(Text(own.label, 13, True, most_lines=1), LEFT + 5, paper.y + 3, WIDTH - remark.width - 2 * GAP)
    paper.write(remark, LEFT, paper.y + 5, WIDTH - 5)
    paper.y += _BAND
    paper.table(None, rows, widths, _PADDING)
