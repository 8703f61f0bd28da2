"""A station's Gantt charts: for each model, its workers' tasks on one unit, and who waits for whom."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts import canvas
from mmal_desktop.charts.colouring import between_colour
from mmal_desktop.charts.loads import task_wordings
from mmal_desktop.charts.models import legend_name, unit_colour
from mmal_desktop.charts.sketch import Boxes, Dots, Labels, Lines, Shape, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import NOISE
from mmal_desktop.line.line import Line
from mmal_desktop.line.unit_words import unit_name
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.timing.schedule import Crew
from mmal_desktop.timing.timetable import Slot, timetable
from mmal_desktop.wording.further_times import awaited_part, between_terms

_HALF_BAR = 0.4
_GAP = 0.4
"""Between one model's rows and the next's, in rows."""


@dataclass(frozen=True)
class GanttRow:
    y: float
    model: int
    worker: int
    """An index into the plan's workers."""
    slots: list[Slot]

    @property
    def boxes(self) -> Floats:
        starts, ends = [slot.start for slot in self.slots], [slot.end for slot in self.slots]
        return corners(starts, self.y - _HALF_BAR, ends, self.y + _HALF_BAR)


@dataclass(frozen=True, eq=False)
class Gantt:
    """A drawn chart. Along x is the time since the unit entered the station."""

    sketch: Sketch
    plan: Plan
    station: int
    rows: list[GanttRow]
    right: float

    def row_at(self, y: float) -> GanttRow:
        return min(self.rows, key=lambda row: abs(row.y - y))

    def slot_at(self, x: float, y: float) -> Slot | None:
        """The task under a point, or the one that is held up there."""
        return next((slot for slot in self.row_at(y).slots if slot.start - slot.wait <= x < slot.end), None)

    def task_at(self, x: float, y: float) -> int | None:
        slot = self.slot_at(x, y)
        return slot.task if slot and x >= slot.start else None

    def step_at(self, task: int, x: float, y: float) -> int:
        """The place in the row's worker's order that a task takes if it is dropped here."""
        row = self.row_at(y)
        order = [other for other in self.plan.workers[row.worker].tasks if other != task]
        own = next((slot for slot in row.slots if slot.task == task), None)
        if own and own.start - own.wait <= x < own.end:
            return self.plan.workers[row.worker].tasks.index(task)
        later = (slot.task for slot in row.slots if slot.task != task and (slot.start + slot.end) / 2 > x)
        return next(map(order.index, later), len(order))

    def boxes_of(self, task: int | None) -> Floats:
        return np.concatenate([row.boxes[[slot.task == task for slot in row.slots]] for row in self.rows])

    def bands(self, workers: Sequence[int]) -> Floats:
        heights = np.array([row.y for row in self.rows if row.worker in workers])
        return corners(0, heights - 0.5, self.right, heights + 0.5)


def shown_models(plan: Plan, station: int) -> list[int]:
    """All that are launched. Of a sample of whole units, the station's lightest, a middling one and its heaviest."""
    if not plan.line.is_sampled:
        return plan.instance.launched_models
    figures = plan_figures(plan)
    work = figures.times[figures.once.stations == station].sum(axis=0)
    units = np.argsort(work, kind="stable")[[0, len(work) // 2, -1]].tolist()
    return list({work[unit]: unit for unit in units}.values())


def draw_gantt(plot: pg.PlotItem, plan: Plan, station: int, theme: Theme, models: Sequence[int] = ()) -> Gantt:
    """For these models, or else the `shown_models`."""
    line, crew = plan.line, plan_figures(plan).crew(station)
    first, size = plan.workers.index(crew.workers[0]), len(crew.workers)
    rows: list[GanttRow] = []
    shapes: list[Shape] = []
    for rank, model in enumerate(models or shown_models(plan, station)):
        slots, top = timetable(crew, model), rank * (size + _GAP)
        own = [GanttRow(top + w, model, first + w, [slot for slot in slots if slot.worker == w]) for w in range(size)]
        shapes += [*_tasks(own, crew, theme), *_gaps(own, crew, theme), *_unattended(own, crew, theme)]
        shapes += [*wait_shapes(own, line, theme), *_ties(own, theme)]
        rows += own
    low, high = -0.6, rows[-1].y + 0.6
    ends = (
        row.slots[-1].end + sum(crew.returns(row.model, row.model)[row.worker - first]) for row in rows if row.slots
    )
    right = 1.02 * max(crew.takt, crew.span, *ends)
    shapes += [
        Lines("length", corners(crew.span, low, crew.span, high), theme.muted, style=Qt.PenStyle.DashLine),
        Lines("takt", corners(crew.takt, low, crew.takt, high), theme.text, 1.2),
    ]
    plot.vb.invertY(True)
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((0, right), (low, high))

    keys = {
        **{
            Gap._fields[k]: (canvas.BOX, between_colour(k, theme), t.title.lower())
            for k, t in between_terms(line).items()
        },
        "machine": (canvas.DASHES, theme.text, "machine"),
        "cure": (canvas.DOTS, theme.good, "cure"),
        "waiting": (canvas.HATCH, theme.muted, "waiting for the task marked ●"),
        "overflow": (canvas.BOX, theme.utility, "relief"),
    }
    legend = [
        (canvas.LINE, theme.text, takt_text(crew)),
        (canvas.DASHES, theme.muted, "station end"),
        *(key for kind, key in keys.items() if len(sketch.corners_of(kind))),
    ]
    names = {row.y: plan.workers[row.worker].tag for row in rows}
    if not plan.instance.is_single_model:
        tasks = [task for worker in crew.workers for task in worker.tasks]
        names |= {
            row.y: f"{legend_name(unit_name(plan.instance, row.model, tasks))}   {names[row.y]}" for row in rows[::size]
        }
    canvas.set_title(plot, line.station_label(station), theme, "who does what when, if all start with the unit")
    canvas.set_legend(plot, legend, theme)
    canvas.set_tick_names(plot, "left", names)
    canvas.set_axis_title(plot, "bottom", f"Time in the station ({unit_of(line)})", theme)
    return Gantt(sketch, plan, station, rows, right)


def takt_text(crew: Crew) -> str:
    return f"{'takt' if crew.copies == 1 else f'{crew.copies} takts,'} {duration(crew.takt, crew.instance)}"


def cure_start(slot: Slot, line: Line) -> float:
    """A cure follows a machine that keeps the unit."""
    return slot.end + (0.0 if line.tasks[slot.task].swaps_units else slot.machine)


def _tasks(rows: Sequence[GanttRow], crew: Crew, theme: Theme) -> list[Shape]:
    fill = tint(unit_colour(crew.instance, rows[0].model), theme.background, 0.6)
    boxes = np.concatenate([row.boxes for row in rows])
    tasks = [crew.instance.tasks[slot.task] for row in rows for slot in row.slots]
    cut_off = boxes[boxes[:, 2] > crew.span + NOISE * crew.takt]
    cut_off[:, 0] = np.maximum(cut_off[:, 0], crew.span)
    return [
        Boxes("task", boxes, fill, theme.background),
        Boxes("overflow", cut_off, theme.utility, theme.background, least=1.5),
        Labels("task", boxes, list(map(task_wordings, tasks)), ink_on(fill)),
    ]


def _gaps(rows: Sequence[GanttRow], crew: Crew, theme: Theme) -> list[Shape]:
    """The time before each task, and the way back after the last."""
    gaps = [(row.y, slot.start - slot.wait - sum(slot.gap), *slot.gap) for row in rows for slot in row.slots]
    returns = zip(rows, crew.returns(rows[0].model, rows[0].model), strict=True)
    gaps += [(row.y, row.slots[-1].end, *back) for row, back in returns if row.slots]
    y, *parts = np.array(gaps).reshape(-1, 2 + len(Gap())).T
    boxes = (
        corners(a, y - _HALF_BAR, b, y + _HALF_BAR)[b > a] for a, b in itertools.pairwise(np.cumsum(parts, axis=0))
    )
    return [Boxes(Gap._fields[kind], own, between_colour(kind, theme)) for kind, own in enumerate(boxes)]


def _unattended(rows: Sequence[GanttRow], crew: Crew, theme: Theme) -> list[Shape]:
    """Under the row of the worker who starts them."""
    line, slots = crew.instance.line, [(slot, row.y + 0.5) for row in rows for slot in row.slots]
    machines = [(slot.end, y, slot.end + slot.machine, y) for slot, y in slots if slot.machine]
    cures = [(start := cure_start(slot, line), y, start + slot.cure, y) for slot, y in slots if slot.cure]
    return [
        Lines("machine", np.reshape(machines, (-1, 4)), theme.text, 2, Qt.PenStyle.DashLine),
        Lines("cure", np.reshape(cures, (-1, 4)), theme.good, 2, Qt.PenStyle.DotLine),
    ]


def wait_shapes(rows: Sequence[GanttRow], line: Line, theme: Theme, half: float = _HALF_BAR) -> list[Shape]:
    """Each is `half` a row high on either side, and says what it is for."""
    boxes, wordings = [], []
    for row in rows:
        for slot in row.slots:
            if slot.awaited is not None:
                name = awaited_part(line, slot) or line.tasks[slot.awaited].id
                boxes.append((slot.start - slot.wait, row.y - half, slot.start, row.y + half))
                wordings.append((f"waits for {name}", f"for {name}"))
    places = np.reshape(boxes, (-1, 4))
    return [
        Boxes("waiting", places, theme.muted, hatched=True),
        Labels("waiting", places, wordings, theme.text, backing=theme.background),
    ]


def _ties(rows: Sequence[GanttRow], theme: Theme) -> list[Shape]:
    """From each wait to the end of what it is for, or to the partner."""
    ties = [
        (slot.start, _height_of(slot.awaited, rows, row), slot.start, row.y)
        for row in rows
        for slot in row.slots
        if slot.awaited is not None
    ]
    places = np.reshape(ties, (-1, 4))
    return [
        Lines("awaited", places, theme.text, 1.5),
        Dots("awaited end", places[:, [0, 1, 0, 1]], theme.text, theme.background, 3.5),
    ]


def _height_of(task: int, rows: Sequence[GanttRow], waiting: GanttRow) -> float:
    """Of a colleague who does it. Otherwise it is the waiting worker's own machine or cure."""
    others = (row.y for row in rows if row is not waiting and any(slot.task == task for slot in row.slots))
    return next(others, waiting.y + 0.5)
