"""A page for each team leader and shift: how many relief workers it takes, when to expect a call, and the launches."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import clock_text, listed
from mmal_desktop.export.application import ensure_application
from mmal_desktop.export.launch_clock import about_the_clock
from mmal_desktop.export.pdf_layout import (
    HEADING,
    WIDTH,
    Paper,
    Row,
    Text,
    head,
    natural_widths,
    pdf,
    rows_that_fit,
    table_height,
)
from mmal_desktop.export.progress import Progress
from mmal_desktop.orders.clock import DAY
from mmal_desktop.orders.relief import Need, Shift
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.project.printing import Printing
from mmal_desktop.wording.moments import shift_name, work_text
from mmal_desktop.wording.relief_calls import LIKELY, Call, about_relief, area_stations, expected_calls, need_sentence

_WIDTHS = 46, 100, 86, 46, 44, 52, 0
_SIZE, _PADDING, _ROWS_A_PAGE = 10, 2, 44
_REGULAR, _UNUSUAL = 0.25, 2.0
"""A worker who calls in this share of the takts calls all the time. A call so many times the usual is still listed."""
_NAMED_WORKERS = 3
_SMALL, _FEWEST_LAUNCH_ROWS = 9, 5


def write_relief_pages(
    path: str | Path,
    found: Sequencing,
    progress: Progress | None = None,
    printing: Printing | None = None,
    remarks: Sequence[str] = (),
) -> None:
    if found.loaded is None:
        raise InputError(f"Cannot save {path}: the team leaders' pages need a line that the orders run on.")
    ensure_application()
    progress, printing, title = progress or Progress(), printing or Printing(), f"Relief for {found.orders.name}"
    calls = defaultdict[tuple[Shift, int], list[Call]](list)
    for call in progress.wait_for(partial(expected_calls, found)):
        calls[call.shift, call.area].append(call)
    footer = " ".join([f"{title}.", *remarks[:1], *about_the_clock(found.loaded.instance.line)[:1]])
    with pdf(path, title, footer, progress, printing.paper or "a4") as paper:
        for done, need in enumerate(found.relief.needs):
            progress.reach(done / len(found.relief.needs))
            _write_page(paper, found, need, calls[need.shift, need.area])


def _write_page(paper: Paper, found: Sequencing, need: Need, calls: Sequence[Call]) -> None:
    """Workers who call all the time get a row each, and the longest of the other calls fill the page."""
    assert found.loaded
    title = f"{found.relief.areas.names[need.area]}  ·  {shift_name(found.orders, found.loaded.clock, need.shift)}"
    paper.new_page(stays_single=True)
    paper.title(title, f"Stations {area_stations(found, need.area)}", size=20, over="Relief, for the team leader")
    paper.paragraph(Text(need_sentence(found, need), 14, True))
    paper.paragraph(Text(" ".join([_others(found, need, bool(calls)), *about_relief(found)]), 10, colour=PRINT.muted))
    by_worker = defaultdict[int, list[Call]](list)
    for call in calls if len(calls) > _ROWS_A_PAGE else ():
        by_worker[call.worker].append(call)
    regulars = {at: own for at, own in sorted(by_worker.items()) if len(own) >= _REGULAR * len(need.shift.takts)}
    usual = {worker: median(call.work for call in own) for worker, own in regulars.items()}
    if regulars:
        _write_regulars(paper, found, regulars, usual)
    if single := [call for call in calls if call.work > _UNUSUAL * usual.get(call.worker, 0.0)]:
        _write_calls(paper, found, single)
    _write_launches(paper, found, need.shift)


def _write_launches(paper: Paper, found: Sequencing, shift: Shift) -> None:
    """The shift's orders in columns side by side, as far as the calls have left room."""
    assert found.loaded
    clock, orders = found.loaded.clock, found.in_turn[shift.takts.start : shift.takts.stop]
    takts = shift.takts.start + np.arange(len(orders))
    times = [clock_text(at % DAY // 60) for at in clock.seconds(takts)] if clock else [f"{at + 1:,}" for at in takts]
    small = partial(Text, size=_SMALL, most_lines=1)
    entries = [
        Row([small(time, bold=True), small(own.id), small(own.model or own.colour)])
        for time, own in zip(times, orders, strict=True)
    ]
    kind = "Model" if found.orders.models else "Colour" if found.orders.colours else ""
    titles, blank = ("Time" if clock else "Place", "Order", kind), Row([small("")] * 3)
    widths = [min(width, WIDTH / 3) for width in natural_widths([head(*titles), *entries])]
    across = max(1, int(WIDTH // sum(widths)))
    widths = [width * WIDTH / across / sum(widths) for width in widths] * across
    top = head(*titles * across, left=range(len(widths)))
    bare, with_one = (table_height(top, [Row([*blank.cells] * across)] * count, widths, 0) for count in (0, 1))
    fitting = int((paper.room - HEADING - bare) // (with_one - bare))
    if not orders or fitting < _FEWEST_LAUNCH_ROWS:
        return
    shown = entries[: fitting * across]
    count = math.ceil(len(shown) / across)
    filled = shown + [blank] * (count * across - len(shown))
    rows = [Row([cell for own in filled[row::count] for cell in own.cells]) for row in range(count)]
    more = f"the first {len(shown):,} of {len(orders):,}; the workbook has all" if len(shown) < len(orders) else ""
    paper.heading("Launches", 0, more)
    paper.table(top, rows, widths, 0)


def _write_regulars(paper: Paper, found: Sequencing, calls: dict[int, list[Call]], usual: dict[int, float]) -> None:
    assert found.loaded
    rows = []
    for worker, own in calls.items():
        typical = min(own, key=lambda call: abs(call.work - usual[call.worker]))
        cells = (
            Text(found.loaded.workers[worker].label, _SIZE, True),
            Text(" to ".join(_times(found, [own[0], own[-1]])), _SIZE),
            Text(f"{len(own):,}", _SIZE, right=True),
            Text(work_text(usual[worker], found.loaded), _SIZE, right=True),
            Text(f"{typical.order.id}: {typical.cause}", _SIZE),
        )
        rows.append(Row(cells))
    paper.heading("Frequent calls", remark="another balance would spare most of these")
    top = head(
        "Where", "When" if found.loaded.clock else "In takts", "Calls", "Usually", "A typical one", left=(0, 1, 4)
    )
    paper.table(top, rows, (124, 90, 46, 54, 0), _PADDING)


def _times(found: Sequencing, calls: Sequence[Call]) -> list[str]:
    """By the clock, or else in takts."""
    takts = np.array([call.takts for call in calls])
    if found.loaded and (clock := found.loaded.clock):
        return [clock_text(at % DAY // 60) for at in clock.seconds(takts)]
    return [f"{at // 1 + 1:,.0f}" for at in takts]


def _write_calls(paper: Paper, found: Sequencing, calls: Sequence[Call]) -> None:
    assert found.loaded
    loaded, clock = found.loaded, found.loaded.clock
    longest = sorted(
        sorted(calls, key=lambda call: -call.work * call.chance)[:_ROWS_A_PAGE], key=lambda call: call.takts
    )
    rows = []
    for call, time in zip(longest, _times(found, longest), strict=True):
        cells = (
            Text(time, _SIZE, True),
            Text(loaded.workers[call.worker].label, _SIZE),
            Text(call.order.id, _SIZE),
            Text(f"{call.place:,}" if call.place else "earlier", _SIZE, right=True),
            Text(work_text(call.work, loaded), _SIZE, right=True),
            Text(f"{call.chance:.0%}", _SIZE, right=True),
            Text(call.cause, _SIZE),
        )
        rows.append(Row(cells))
    top = head("Time" if clock else "In takt", "Where", "Order", "Place", "Relief", "Chance", "Why", left=(0, 1, 2, 6))
    ranked = sorted(range(len(rows)), key=lambda at: -longest[at].work * longest[at].chance)
    rows = rows_that_fit(top, rows, _WIDTHS, _PADDING, ranked, paper.room - HEADING)
    more = f"the {len(rows)} longest; the workbook has more" if len(rows) < len(calls) else ""
    paper.heading("When to expect a call", 0, more)
    paper.table(top, rows, _WIDTHS, _PADDING)


def _others(found: Sequencing, need: Need, has_likely_calls: bool) -> str:
    """On the calls that cannot be foretold."""
    assert found.loaded
    relief, loaded, before, takts = found.relief, found.loaded, len(found.orders.before), need.shift.takts
    by_worker = {}
    for worker in np.flatnonzero(relief.areas.of_worker == need.area).tolist():
        first, end = (max(0, before + at - int(loaded.call_lags[worker])) for at in (takts.start, takts.stop))
        chances = relief.chance[worker, first:end]
        by_worker[loaded.workers[worker].name] = float(chances[chances < LIKELY].sum())
    most = [name for name in sorted(by_worker, key=by_worker.__getitem__, reverse=True) if by_worker[name]]
    count, where = round(sum(by_worker.values())), f"most of all at {listed(most[:_NAMED_WORKERS])}"
    if not has_likely_calls:
        return f"No call can be foretold. They come {where}." if count else "No call is likely."
    below = f"Each call below has a chance of {LIKELY:.0%} or more."
    return f"About {count:,} of the calls cannot be foretold, {where}. {below}" if count else below
