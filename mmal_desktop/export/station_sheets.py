"""A work instruction for each worker, to post at the station: the steps in order, and what each of them needs."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from mmal_desktop.analysis.equipment import tools_of
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.standard_work import Round, distinct_rounds
from mmal_desktop.analysis.worker_changes import Change, worker_changes
from mmal_desktop.charts.combination_table import draw_combination_table
from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import PRINT, Theme, model_colour
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import listed, number
from mmal_desktop.export.change_lists import mark, revision_stamp, write_leaving
from mmal_desktop.export.handout import Handout, length
from mmal_desktop.export.launch_order import write_launch_order
from mmal_desktop.export.pdf_layout import (
    GAP,
    HEADING,
    LEFT,
    SHADE,
    WIDTH,
    Paper,
    Remark,
    Row,
    Text,
    head,
    natural_widths,
)
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import AGAINST_TODAYS_ORDER, breaks_todays_order
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_decimals, floor_duration, floor_time
from mmal_desktop.problem.workers import Worker, all_doers
from mmal_desktop.timing.rounds import gaps_around
from mmal_desktop.timing.timetable import awaited_tasks
from mmal_desktop.wording.changes import change_detail, task_title
from mmal_desktop.wording.further_times import (
    between_terms,
    has_standard_work,
    lingering_part,
    partner_tags,
    task_facts,
)
from mmal_desktop.wording.options import extreme_unit, need_text
from mmal_desktop.wording.people import times_text

MOST_UNITS_ON_A_SHEET = 60
_MOST_TIME_COLUMNS = 6
"""With more models, each step lists its times in words, so that the steps still come once and in order."""
_SIZES = (22, 14, 5.0), (34, 12, 3.0), (44, 11, 1.5), (math.inf, 12, 3.0)
"""Up to so many printed rows of steps: the size of their text, and their padding. The last need more pages anyway."""
_MOST_TABLES = 4
"""Combination tables on one worker's sheet. The longest rounds get them."""
_TABLE_FRAME, _LOWEST_STEP, _HIGHEST_STEP, _HIGHEST_TABLE = 122, 16, 28, 800
"""In pixels: a table's title, head, total and axis; one of its steps; and all that a page has room for."""
_SIGNERS = "Prepared by", "Approved by", "Worker trained"
_SIGNING_HEIGHT = 62
_NOTE = tint("#f2c200", PRINT.background, 0.22)


def write_station_sheets(paper: Paper, handout: Handout, revision: str, done: float) -> None:
    """`done` is the share of the export that has gone before."""
    plan, stamp = handout.plan, revision_stamp(revision)
    changes = {own.worker: own.changes for own in worker_changes(plan)}
    for index in range(len(plan.workers)):
        paper.progress.reach(done + (1 - done) * index / len(plan.workers))
        _sheet(paper, handout, stamp, index, changes.get(index, ()))


def _sheet(paper: Paper, handout: Handout, stamp: str, worker: int, changes: Sequence[Change]) -> None:
    plan, line, own = handout.plan, handout.line, handout.plan.workers[worker]
    crew, over = plan_figures(plan).crew(own.station), f"Work instruction  ·  {handout.title}"
    paper.new_page(lambda: paper.title(f"{own.label}, continued", "", 18, over, stamp))
    pace = f"every {floor_duration(crew.takt, line)} and is within reach for {length(line, own.station, own.copies)}"
    paper.title(own.label, f"A unit arrives {pace}.", over=over, corner=stamp)
    if breaks_todays_order(plan):
        paper.paragraph(Text(f"Do not issue unchecked. {AGAINST_TODAYS_ORDER}", 14, True, colour=PRINT.warning))
    _signatures(paper)
    if whose := times_text(plan, own):
        paper.paragraph(Text(whose, 12, True))
    if own.copies > 1:
        turns = f"The station has {own.copies} copies, which take units in turn: yours is one unit in {own.copies}."
        paper.paragraph(Text(turns, 12))
    if tools := [_with_sharers(plan, tool, own, crew.workers) for tool in tools_of(line, own.tasks)]:
        paper.paragraph(Text(f"Have ready: {', '.join(tools)}", 12, True, most_lines=20))
    if own.tasks:
        _steps(paper, plan, worker, changes)
    else:
        paper.paragraph(Text(f"This {'worker' if len(crew.workers) > 1 else 'station'} has no tasks in this plan.", 14))
    if gone := [change for change in changes if change.step is None]:
        write_leaving(paper, gone, line)

    if own.tasks and plan.instance.has_launch_order:
        write_launch_order(paper, plan, MOST_UNITS_ON_A_SHEET, paper.room)  # It is not worth a further page.
    if has_standard_work(line):
        _combination_tables(
            paper, plan, worker, partial(paper.title, f"{own.label}, standard work", "", 18, over, stamp)
        )


def _combination_tables(paper: Paper, plan: Plan, worker: int, write_title: Callable[[], None]) -> None:
    """Under the steps if they all fit there, or else on a page of their own, to hang beside the first."""

    def draw(work: Round, plot: pg.PlotItem, theme: Theme) -> None:
        draw_combination_table(plot, plan, worker, work, theme)

    if not (rounds := [work for work in distinct_rounds(plan, worker) if work.slots]):
        return
    remark = f"the {_MOST_TABLES} longest of {len(rounds)}" if len(rounds) > _MOST_TABLES else ""
    rounds = rounds[:_MOST_TABLES]
    frames, rows = (_TABLE_FRAME + GAP) * len(rounds) + HEADING, sum(len(work.slots) for work in rounds)
    if frames + _LOWEST_STEP * rows > paper.room:
        paper.new_page(write_title)
        write_title()
    step = min(_HIGHEST_STEP, max(_LOWEST_STEP, (paper.room - frames) / rows))
    paper.heading("Standard work combination table", 0, remark)
    for work in rounds:
        height = int(min(_HIGHEST_TABLE, _TABLE_FRAME + step * len(work.slots)))
        paper.chart(f"standard work {worker} {work.model}", partial(draw, work), height, height, series="standard work")


def _with_sharers(plan: Plan, tool: str, own: Worker, crew: Sequence[Worker]) -> str:
    """A station has one of a scarce tool, whoever needs it."""
    users = next((set(scarce.tasks) for scarce in plan.line.extras.scarce_tools if scarce.name == tool), set[int]())
    others = [worker.tag for worker in crew if worker != own and users & set(worker.tasks)]
    return f"{tool} (shared with {listed(others)})" if others else tool


def _signatures(paper: Paper) -> None:
    """At the foot of the sheet's first page, which keeps the room free."""
    top, width = paper.reserve(_SIGNING_HEIGHT + GAP) + GAP, (WIDTH + GAP) / len(_SIGNERS) - GAP
    for index, signer in enumerate(_SIGNERS):
        left = LEFT + index * (width + GAP)
        paper.write(Text(signer, 10, True), left, top, width)
        paper.box(QRectF(left, top + _SIGNING_HEIGHT - 15, width, 0.8), PRINT.text)
        paper.write(Text("Name, date and signature", 9, colour=PRINT.muted), left, top + _SIGNING_HEIGHT - 12, width)


def _steps(paper: Paper, plan: Plan, worker: int, changes: Sequence[Change]) -> None:
    line, own = plan.line, plan.workers[worker]
    models = plan.line.models_in_demand if len(plan.line.models_in_demand) <= _MOST_TIME_COLUMNS else []
    awaited = awaited_tasks(plan_figures(plan).crew(own.station))
    partners = partner_tags(plan, worker)
    printed = sum(
        1 + (task in awaited) + (task in partners) + len([*_remarks(plan, task, 0, bool(models))]) for task in own.tasks
    )
    size, padding = next((size, padding) for most, size, padding in _SIZES if printed + len(changes) <= most)
    rows = []
    for step, index in enumerate(own.tasks, 1):
        task = line.tasks[index]
        marks = [
            Remark(mark(change.kind, size - 3), Text(change_detail(change, line), size - 1, colour=PRINT.warning))
            for change in changes
            if change.step == step
        ]
        name = Text(task_title(task), size, True, PRINT.warning if marks else PRINT.text, most_lines=20)
        cells = [Text(f"{step}.", size, True), name, Text(task.id, size - 2, colour=PRINT.muted)]
        others = ", ".join(_awaited(plan, worker, other) for other in awaited.get(index, ()))
        wait = Remark(Text("First wait for", size - 2, True, PRINT.accent), Text(others, size - 1, colour=PRINT.accent))
        partner = Text(
            f"together with worker {partners[index]}" if index in partners else "", size - 1, True, PRINT.accent
        )
        below = [
            *marks,
            Remark(Text("For two", size - 3, True, PRINT.accent), partner),
            *_remarks(plan, index, size, bool(models)),
        ]
        rows.append(
            Row(
                [*cells, *_times(line, plan.model_times[index, models].tolist(), size)],
                above=[wait],
                below=[own for own in below if own.text.words],
            )
        )
    rows += _totals(plan, worker, models, size)
    remarks = [f"times in {line.unit}"] if line.unit else []
    if not line.model_times[list(own.tasks)][:, models].all():
        remarks.append("a dash: not needed on this model")
    paper.heading("Your tasks, in working order", remark="; ".join(remarks))
    names = [line.models[model] for model in models] if len(line.models) > 1 else ["Time"]
    top = head("Step", "Task", "No.", *names, left=(0, 1, 2), marks=[None] * 3 + [model_colour(m) for m in models])
    natural = natural_widths([top, *rows])
    time_width = min(max([56, *natural[3:]]), 360 / max(2, len(models)))
    paper.table(top, rows, [natural[0], 0, min(natural[2], 90), *[time_width] * len(models)], padding)


def _remarks(plan: Plan, task: int, size: int, has_time_columns: bool) -> Iterator[Remark]:
    line, extras = plan.line, plan.line.extras

    def remark(label: str, words: str) -> Remark:
        return Remark(Text(label, size - 3, colour=PRINT.muted), Text(words, size - 1))

    needing = [model for model in plan.line.models_in_demand if line.model_times[task, model]]
    if need := need_text(line.tasks[task]):
        yield Remark(
            Text("Only when", size - 3, True, PRINT.accent), Text(need, size - 1, True, PRINT.accent, most_lines=40)
        )
    if not has_time_columns:
        yield remark(
            "Time" if len(needing) == len(plan.line.models_in_demand) else "Only on",
            _by_time(plan, plan.model_times[task].tolist(), needing),
        )
    elif 0 < len(needing) < len(plan.line.models_in_demand) and not need:
        names = Text(", ".join(line.models[model] for model in needing), size - 1, True, PRINT.accent)
        yield Remark(Text("Only on", size - 3, True, PRINT.accent), names)
    if line.tasks[task].side and not line.crewing.is_sided:
        yield remark("Side", listed(line.tasks[task].side, "or"))
    yield from (remark(*fact) for fact in task_facts(line, task))
    for label, items in (("Tools", extras.tools[task]), ("Parts", extras.parts[task])):
        if items:
            yield remark(label, ", ".join(items))
    for header, words in extras.notes[task]:
        yield replace(remark(header, words), label=Text(header, size - 3, True), fill=_NOTE)


def _by_time(plan: Plan, times: Sequence[float], models: Sequence[int]) -> str:
    """'A, B: 30 s; C: 45 s'."""
    alike = defaultdict(list)
    for model in models:
        alike[floor_duration(times[model], plan.line)].append(plan.line.models[model])
    if len(alike) == 1 and len(models) == len(plan.line.models_in_demand):
        return f"{next(iter(alike))} on every model"
    return "; ".join(f"{', '.join(names)}: {time}" for time, names in alike.items()) or "no model of this mix"


def _times(line: Line, values: Sequence[float], size: int, bold: bool = False) -> list[Text]:
    shown = (floor_time(value, line) for value in values)
    return [Text(number(v) if v else "–", size, bold, PRINT.text if v else PRINT.muted, True) for v in shown]


def _totals(plan: Plan, worker: int, models: Sequence[int], size: int) -> list[Row]:
    figures, own, blank = plan_figures(plan), plan.workers[worker], Text("", 10)
    takt = float(figures.takts[worker])
    if plan.line.is_sampled:
        return [_range_of_work(plan, worker, len(models), size)]
    # As in the combination table, the way back is to another unit of the same model.
    needs = plan.instance.times[list(own.tasks)].T
    between = np.array([gaps_around(plan.instance.gaps, list(itertools.compress(own.tasks, row))) for row in needs])
    totals = figures.times[worker] + between.sum(axis=1)
    work = Row(
        [blank, Text("Work on one unit", size, True), blank, *_times(plan.line, totals[models].tolist(), size, True)],
        SHADE,
    )
    if not models:
        times = Text(_by_time(plan, totals.tolist(), plan.line.models_in_demand), size - 1)
        return [replace(work, below=[Remark(Text("Time", size - 3, colour=PRINT.muted), times)])]
    waits, rows = figures.waits(worker), list[Row]()
    for kind, term in between_terms(plan.line).items():
        rows += _row_if_any(term.title, between[models, kind], plan.line, size)
    rows += [work, *_row_if_any("Waiting, on average", waits[models], plan.line, size)]
    machines = plan.instance.machine_times[list(own.tasks)]
    cycles = np.where(needs * machines > 0, needs + machines, 0.0).max(axis=1)
    if (cycles > totals + waits)[models].any():
        rows.append(Row([blank, Text("Machine cycle", size), blank, *_times(plan.line, cycles[models].tolist(), size)]))
    room, margins = (takt - np.maximum(totals + waits, cycles))[models], figures.machine_margins[worker, models]
    if (margins < room - FIGURE_NOISE * takt).any():
        span = figures.crew(own.station).span
        ends = np.where(np.isfinite(margins), span - margins, 0.0).tolist()
        title = f"Machine ends at (the unit leaves at {number(span)})"
        rows.append(Row([blank, Text(title, size), blank, *_times(plan.line, ends, size)]))
    spare = np.minimum(room, margins).tolist()
    gaps = [Text(_against_takt(gap, plan.line), 10, colour=PRINT.muted, right=True) for gap in spare]
    against = "Against the takt" if own.copies == 1 else f"Against {own.copies} takts"
    advice = _if_over(plan, (takt - totals - waits)[models].min())
    return [*rows, Row([blank, Text(against, 10, colour=PRINT.muted), blank, *gaps], below=advice)]


def _row_if_any(title: str, times: Floats, line: Line, size: int) -> list[Row]:
    shown, blank = times.round(floor_decimals(line)).tolist(), Text("", 10)
    return [Row([blank, Text(title, size), blank, *_times(line, shown, size)])] if any(shown) else []


def _if_over(plan: Plan, least_spare: float) -> list[Remark]:
    if not _against_takt(least_spare, plan.line).endswith("over"):
        return []
    follow = "Follow the unit, and catch up on the next ones. Call for relief if it is not done at the station's end."
    return [
        Remark(Text("When over", 10, colour=PRINT.muted), Text("Call for relief." if plan.line.stops else follow, 10))
    ]


def _range_of_work(plan: Plan, worker: int, columns: int, size: int) -> Row:
    """Waiting is known for the sample's units only, so a worker who waits is told no spare time on the extremes."""
    line, figures, blank = plan.line, plan_figures(plan), Text("", 10)
    takt, extremes = float(figures.takts[worker]), figures.extremes[worker]
    waits = figures.waits(worker)
    has_waits = bool(waits.round(floor_decimals(line)).any())

    def remark(label: str, words: str) -> Remark:
        return Remark(Text(label, size - 3, colour=PRINT.muted), Text(words, size - 1))

    def against(work: float, wait: float = 0.0) -> str:
        waited = round(float(wait), floor_decimals(line))
        waiting = f" and {duration(waited, line)} of waiting" if waited else ""
        return f"{floor_duration(work, line)}{waiting}, {_against_takt(takt - work - wait, line)}"

    below = [remark("Average", against(figures.mean_loads[worker], figures.mean_waits[worker]))]
    for kind, term in between_terms(line).items():
        if time := round(float(plan.between[worker, kind]), floor_decimals(line)):
            below.append(remark(term.title, f"{duration(time, line)} of that"))
    if cycle := figures.machine_loads[worker]:
        margin, words = float(figures.machine_margins[worker].min()), against(cycle)
        if margin < takt - cycle - FIGURE_NOISE * takt:
            words = f"{floor_duration(cycle, line)}, {_against_takt(margin, line)} at the station's end"
        below.append(remark("Machine", words))
    for label, own in zip(("Lightest", "Heaviest"), extremes, strict=True):
        load = f"{floor_duration(own.load, line)} before any waiting" if has_waits else against(own.load)
        below.append(remark(label, ": ".join(filter(None, (load, extreme_unit(line, own))))))
    busy = figures.loads[worker] + waits
    if has_waits:
        slowest = int(busy.argmax())
        below.append(remark("Slowest", f"{against(figures.loads[worker, slowest], waits[slowest])} (in the sample)"))
    below += _if_over(plan, takt - max(extremes.heaviest.load, float(busy.max())))
    title = "Work on one unit, against " + (
        "the takt" if (copies := figures.copies[worker]) == 1 else f"{copies} takts"
    )
    return Row([blank, Text(title, size, True), blank, *[blank] * columns], SHADE, below=below)


def _awaited(plan: Plan, worker: int, task: int) -> str:
    """'Fit motor (3R)', or 'the machine of Test for leaks'."""
    own, crew = plan.line.tasks[task], all_doers(plan.workers)[task]
    name = task_title(own) + ("" if worker in crew else f" ({plan.workers[crew[0]].tag})")
    return f"the {part} of {name}" if (part := lingering_part(own)) else name


def _against_takt(spare: float, line: Line) -> str:
    amount = number(round(abs(spare), floor_decimals(line)))
    return "even" if amount == "0" else f"{amount} {'spare' if spare > 0 else 'over'}"
