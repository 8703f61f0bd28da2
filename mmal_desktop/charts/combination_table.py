"""The standard work combination table: one worker's Gantt chart with a row for each step, drawn as lean plants do."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from mmal_desktop.analysis.standard_work import Round
from mmal_desktop.charts import canvas
from mmal_desktop.charts.colouring import between_colour
from mmal_desktop.charts.gantt import Gantt, GanttRow, cure_start, takt_text, wait_shapes
from mmal_desktop.charts.sketch import Boxes, Labels, Lines, Shape, Sketch, Waves, corners, cut_to, label_width, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import decimals_of, number
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.timing.timetable import Slot, machine_margin
from mmal_desktop.wording.changes import task_title
from mmal_desktop.wording.further_times import CHANGING, WALKING, between_terms, partner_tags

_WIDEST_TEXTS, _COLUMN_GAP, _HALF_STROKE, _BELOW = 420, 9, 2.5, 5
"""In pixels. What wraps round at the takt runs lower, so that it shows where it meets the next unit's work."""
_HALF_WAIT = 0.3
"""In rows."""
_FEWEST_TICKS = 4


@dataclass(frozen=True, eq=False)
class CombinationTable(Gantt):
    """Each row has one slot, and its texts stand left of 0."""

    def task_at(self, x: float, y: float) -> int | None:
        row = self.row_at(y)
        return row.slots[0].task if row.slots and abs(row.y - y) <= 0.5 else None

    def step_at(self, task: int, x: float, y: float) -> int:
        row = self.row_at(y)
        return self.plan.workers[row.worker].tasks.index(row.slots[0].task) if row.slots else 0

    def bands(self, workers: Sequence[int]) -> Floats:
        return np.empty((0, 4))


def draw_combination_table(plot: pg.PlotItem, plan: Plan, worker: int, work: Round, theme: Theme) -> CombinationTable:
    line, own, crew, total = plan.line, plan.workers[worker], work.crew, len(work.slots)
    rows = [GanttRow(y, work.model, worker, [slot]) for y, slot in enumerate(work.slots)]
    right, (texts, width) = 1.02 * max(crew.takt, work.end), _columns(plan, worker, work, theme)
    ticks = _ticks(right)
    rules = np.arange(-0.5, total + 1)
    shapes: list[Shape] = [
        Boxes(
            "",
            corners(0, total - 0.5, right, total + 0.5),
            tint(theme.grid, theme.background, 0.4),
            nudge=(-width, 0, 0, 0),
        ),
        Lines("", corners(0, rules, right, rules), theme.grid, nudge=(-width, 0, 0, 0)),
        Lines("", corners(ticks, -0.5, ticks, total + 0.5), theme.grid),
        Lines("takt", corners(crew.takt, -1.4, crew.takt, total + 0.5), theme.text, 2),
        Labels("takt", corners(crew.takt, -1, crew.takt, -1), [(takt_text(crew),)], theme.text, "left", True),
        *wait_shapes(rows, line, theme, _HALF_WAIT),
        *_ways(work, theme),
        *_manual(work, theme),
        *_unattended(work, right, theme),
        *_what_is_left(work, theme),
        *texts,
    ]
    plot.vb.invertY(True)
    plot.hideAxis("left")
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((0, right), (-1.5, total + 0.55), before=width)
    keys = {
        "manual": (canvas.LINE, theme.text, "manual"),
        "machine": (canvas.DASHES, theme.text, "machine"),
        "walking": (canvas.WAVE, between_colour(WALKING, theme), "walking"),
        "changing": (canvas.BOX, between_colour(CHANGING, theme), _change_title(plan).lower()),
        "cure": (canvas.DOTS, theme.good, "cure"),
        "waiting": (canvas.HATCH, theme.muted, "waiting"),
        "overflow": (canvas.LINE, theme.utility, "past the station's end"),
    }
    canvas.set_title(plot, f"Standard work, {own.label}", theme, work.name)
    canvas.set_legend(plot, [key for kind, key in keys.items() if len(sketch.corners_of(kind))], theme)
    canvas.set_tick_names(plot, "bottom", {tick: number(tick) for tick in ticks.tolist()})
    canvas.set_axis_title(plot, "bottom", f"Times in {unit_of(line)}", theme)
    return CombinationTable(sketch, plan, own.station, rows or [GanttRow(0, work.model, worker, [])], right)


def _change_title(plan: Plan) -> str:
    return term.title if (term := between_terms(plan.line).get(CHANGING)) else ""


def _ticks(right: float) -> Floats:
    power = 10.0 ** math.floor(math.log10(right / _FEWEST_TICKS))
    step = next(power * factor for factor in (5, 2, 1) if factor == 1 or right / (power * factor) >= _FEWEST_TICKS)
    return np.arange(0, right, step)


def _amount(time: float, takt: float) -> str:
    """To a thousandth of the takt or so, which is as fine as a stopwatch."""
    return number(round(time, max(0, decimals_of(takt) - 1)))


def _columns(plan: Plan, worker: int, work: Round, theme: Theme) -> tuple[list[Shape], int]:
    """The texts, and the pixels that they take. A row reads in the order of time, so its walk is the one after it."""
    slots, takt, count = work.slots, work.crew.takt, len(work.slots)
    after = [*(slot.gap for slot in slots[1:]), work.back][:count]
    times = {
        "Change": [gap.changing for gap in after[-1:] + after[:-1]],
        "Wait": [slot.wait for slot in slots],
        "Manual": [slot.end - slot.start for slot in slots],
        "Machine": [slot.machine for slot in slots],
        "Walk": [gap.walking for gap in after],
    }

    columns = [
        [title, *(_amount(time, takt) if time else "–" for time in (*own, sum(own)))]
        for title, own in times.items()
        if any(own) or title == "Manual"
    ]
    columns.insert(0, _names(plan, worker, slots, _WIDEST_TEXTS - sum(map(_width, columns))))
    widths = list(map(_width, columns))
    y, shapes, width = np.arange(-1, count + 1), list[Shape](), math.ceil(sum(widths)) + _COLUMN_GAP // 2
    for index, (texts, edge) in enumerate(zip(columns, itertools.accumulate(widths), strict=True)):
        x, cells = (edge if index else 0) - width, corners(0, y, 0, y)
        for part, colour, bold in (
            (slice(1), theme.muted, True),
            (slice(1, -1), theme.text, False),
            (slice(-1, None), theme.text, True),
        ):
            wordings = [(text,) for text in texts[part]]
            shapes.append(
                Labels("", cells[part], wordings, colour, "left" if index else "right", bold, nudge=(x, 0, x, 0))
            )
    return shapes, width


def _width(column: Sequence[str]) -> float:
    return (
        max(label_width(column[0], bold=True), label_width(column[-1], bold=True), *map(label_width, column))
        + _COLUMN_GAP
    )


def _names(plan: Plan, worker: int, slots: Sequence[Slot], room: float) -> list[str]:
    """The first column. Steps have their numbers on the worker's sheet."""
    tasks, partners, names = plan.workers[worker].tasks, partner_tags(plan, worker), []
    for slot in slots:
        note = f" (with {partners[slot.task]})" if slot.task in partners else ""
        if cure := plan.line.cure_times[slot.task]:
            note += f" (cures {duration(cure, plan.line)})"
        title = f"{tasks.index(slot.task) + 1}. {task_title(plan.line.tasks[slot.task])}"
        names.append(cut_to(title, room - label_width(note)) + note)
    return ["Step", *names, "Total"]


def _manual(work: Round, theme: Theme) -> list[Shape]:
    span = work.crew.span
    starts, ends = np.reshape([(slot.start, slot.end) for slot in work.slots], (-1, 2)).T
    y, is_cut = np.arange(len(starts)), ends > span * (1 + FIGURE_NOISE)
    thick = 0, -_HALF_STROKE, 0, _HALF_STROKE
    return [
        Boxes("manual", corners(starts, y, ends, y), theme.text, least=1, nudge=thick),
        Boxes(
            "overflow",
            corners(np.maximum(starts, span), y, ends, y)[is_cut],
            theme.utility,
            least=1.5,
            nudge=thick,
        ),
    ]


def _ways(work: Round, theme: Theme) -> list[Shape]:
    """From each step to the next, and from the last back to the first: a wavy line for a walk, then any change."""
    gaps = [*(slot.gap for slot in work.slots[1:]), work.back][: len(work.slots)]
    ends, y = np.array([slot.end for slot in work.slots]), np.arange(len(gaps))
    (walks, changes), onward = np.reshape(gaps, (-1, len(Gap()))).T, np.roll(y, -1)
    ways, arrivals = corners(ends, y, ends + walks, onward), ends + walks
    boxes = corners(arrivals, onward - _HALF_WAIT, arrivals + changes, onward + _HALF_WAIT)
    return [
        Lines("", ways[(walks == 0) & ((onward > 0) | (changes > 0))], theme.muted),
        Waves("walking", ways[walks > 0], between_colour(WALKING, theme), 1.7),
        Boxes("changing", boxes[changes > 0], between_colour(CHANGING, theme), least=1.5),
    ]


def _unattended(work: Round, right: float, theme: Theme) -> list[Shape]:
    """A machine's line wraps round at the takt. A cure's runs on with the unit."""
    crew, line = work.crew, work.crew.instance.line
    runs = [(y, *_run(slot, work, crew.takt)) for y, slot in enumerate(work.slots) if slot.machine]
    rows, start, edge, end = np.reshape(runs, (-1, 4)).T
    wrapped = corners(edge - crew.takt, rows, np.minimum(end - crew.takt, edge), rows)[end > edge]
    curing = [(y, cure_start(slot, line), line.cure_times[slot.task]) for y, slot in enumerate(work.slots)]
    y, starts, times = np.reshape([own for own in curing if own[2]], (-1, 3)).T
    cures = corners(np.minimum(starts, right), y, np.minimum(starts + times, right), y)

    return [
        Lines("machine", corners(start, rows, np.minimum(end, edge), rows), theme.text, 1.6, Qt.PenStyle.DashLine),
        Lines("wrapped", wrapped, theme.text, 1.6, Qt.PenStyle.DashLine, nudge=(0, _BELOW, 0, _BELOW)),
        Lines("cure", cures, theme.good, 2, Qt.PenStyle.DotLine),
    ]


def _run(slot: Slot, work: Round, takt: float) -> tuple[float, float, float]:
    """Where a machine's line starts, wraps and would end. It runs on past the takt to a step that waits for it."""
    waiting = (other.start for other in work.slots if other.awaited == slot.task)
    return slot.end, max(takt, slot.end, *waiting), slot.end + slot.machine


def _what_is_left(work: Round, theme: Theme) -> list[Shape]:
    """In the row of totals: the worker's cycle against the takt, or a machine's cycle or end if that is tighter."""
    crew, line, y = work.crew, work.crew.instance, len(work.slots)
    machine = max((slot.end - slot.start + slot.machine for slot in work.slots if slot.machine), default=0.0)
    margin = machine_margin(crew, work.slots)
    left, cycle = _amount(abs(crew.takt - work.end), crew.takt), f"cycle {_amount(work.end, crew.takt)} {unit_of(line)}"
    if machine > max(work.end, crew.takt * (1 + FIGURE_NOISE)):
        rest = f"the machine needs {_amount(machine, crew.takt)}"
    elif margin < -FIGURE_NOISE * crew.takt:
        rest = f"the machine ends {_amount(-margin, crew.takt)} too late"
    elif margin < crew.takt - max(machine, work.end) - FIGURE_NOISE * crew.takt:
        rest = f"the machine ends with {_amount(max(margin, 0), crew.takt)} spare"
    elif machine > work.end:
        rest = f"the machine has {_amount(crew.takt - machine, crew.takt)} spare"
    else:
        rest = "even" if left == "0" else f"{left} {'spare' if work.end < crew.takt else 'over'}"
    ends = np.array([work.end, crew.takt])
    return [
        Lines("spare", corners(work.end, y, crew.takt, y), theme.muted, 1.2),
        Lines("", corners(ends, y - _HALF_WAIT, ends, y + _HALF_WAIT), theme.muted, 1.2),
        Labels(
            "",
            corners(0, y, 0, y),
            [(f"{cycle}; {rest}", cycle)],
            theme.text,
            "right",
            True,
            tint(theme.grid, theme.background, 0.4),
            nudge=(4, 0, 4, 0),
        ),
    ]
