"""Each worker's load against the takt: a yamazumi chart. A copy's is divided by the number of copies."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from mmal_desktop.analysis.equipment import class_shares, has_value_added, value_added_shares
from mmal_desktop.analysis.figures import Figures, plan_figures
from mmal_desktop.analysis.unattended import curing_stations
from mmal_desktop.charts import canvas
from mmal_desktop.charts.colouring import Colours, between_colour, colours_by, shown_colouring, usual_colouring
from mmal_desktop.charts.models import model_legend
from mmal_desktop.charts.sketch import Boxes, Dots, Labels, Lines, Shape, Sketch, corners, ink_on, shades_of, tint
from mmal_desktop.charts.theme import Theme, model_colour
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.words import number, rounded
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_decimals, unit_of
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import worker_sums
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.further_times import between_terms
from mmal_desktop.wording.people import short_names

Mode = Literal["mean", "worst", "models"] | int
"""Tasks stacked for an average unit, or for each worker's heaviest model; a bar a model; or one model's tasks."""

FIXED, TOGETHER, APART = "▼", "∞", "≠"
MOVED = "moved or reordered"
NEEDS_RELIEF = "needs relief; deeper red for more"

HALF_WIDTH = 0.4
_MOST_MARKS = 1_000
_LANE, _MOST_LANES = 0.055, 0.24
"""Each model's mark has a lane of its own beside the bar, so that none hides another. These are shares of a column."""
_RANGE_LANES = 3
ROW = 15
"""Pixels, for a row of figures over the bars."""
_FOOT = 0.055
"""The room under the bars for each worker's place in the crew, as a share of the chart's height."""


@dataclass(frozen=True, eq=False)
class Loads:
    """A drawn chart. Worker j, from 0, is at x = j + 1."""

    sketch: Sketch
    plan: Plan
    tasks: Ints
    """In working order. A task for two is there for each of its workers."""
    boxes: Floats
    """The corners of each of `tasks`."""
    top: float

    def worker_at(self, x: float) -> int:
        return min(max(round(x) - 1, 0), len(self.plan.workers) - 1)

    def task_at(self, x: float, y: float) -> int | None:
        left, low, right, high = self.boxes.T
        hits = self.tasks[(left <= x) & (x <= right) & (low <= y) & (y < high)]
        return int(hits[0]) if len(hits) else None

    def column(self, workers: list[int]) -> Floats:
        places = np.array(workers)
        return corners(places + 0.5, 0, places + 1.5, self.top)

    def step_at(self, task: int, worker: int, y: float) -> int:
        """The place in its worker's order that a task takes if it is dropped at this height."""
        others = (plan_figures(self.plan).steps[0] == worker) & (self.tasks != task)
        return int((self.boxes[others][:, [1, 3]].mean(axis=1) < y).sum())


class _Stack(NamedTuple):
    """The workers' bars. The time between tasks lies on top, where it can be compared."""

    tasks: Ints
    boxes: Floats
    """The corners of each step."""
    waits: Floats
    """Those of the waits before steps."""
    gaps: list[Floats]
    """For each part of a `Gap`, those of each worker's."""
    times: Floats
    """Each task's on the unit that is shown."""
    between: Floats
    """Workers × a `Gap`, on that unit."""
    totals: Floats
    """Each worker's work."""

    @property
    def heights(self) -> Floats:
        return self.gaps[-1][:, 3]


def rule_badges(task: Task) -> str:
    return (FIXED if task.allowed else "") + (TOGETHER if task.together else "") + (APART if task.apart else "")


def task_wordings(task: Task) -> tuple[str, ...]:
    """For its box in a chart, from the longest to the shortest."""
    badges = rule_badges(task)
    return (badges + task.label, badges + task.id, badges) if badges else (task.label, task.id)


def draw_loads(
    plot: pg.PlotItem,
    plan: Plan,
    theme: Theme,
    mode: Mode = "mean",
    *,
    colouring: str | None = None,
    is_small: bool = False,
) -> Loads:
    """`colouring` is the header of one of the line's own columns, or blank. None goes by the value classes, if any."""
    line, figures = plan.line, plan_figures(plan)
    takt, spans, places = line.launch_interval, figures.once.spans / figures.copies, np.arange(1, len(plan.workers) + 1)
    worst = (figures.load_range[1] if line.is_sampled else figures.worst_loads) / figures.copies
    models = [] if line.is_sampled else plan.instance.launched_models
    has_range = mode == "mean" and line.is_sampled
    has_marks = has_range or (mode == "mean" and len(models) > 1 and len(models) * len(places) <= _MOST_MARKS)
    legend: list[canvas.LegendEntry] = (
        [*model_legend(figures.plan.instance, canvas.TICK)] if has_marks and models else []
    )
    lanes, top_row = min(_MOST_LANES, _LANE * (len(models) or _RANGE_LANES)) * has_marks, list[Labels]()

    if mode == "models":
        tasks, boxes, totals, heights = np.empty(0, dtype=int), np.empty((0, 4)), worst, worst
        shapes, legend = _bars_by_model(figures), [*model_legend(figures.plan.instance, canvas.BOX)]
    else:
        stack = _stack(figures, mode, HALF_WIDTH + 0.06 * has_marks - lanes)
        tasks, boxes, totals, heights = stack.tasks, stack.boxes, stack.totals, stack.heights
        header = shown_colouring(line, colouring)
        colours = colours_by(line, header, stack.times, stack.between.sum(), theme) if header else None
        shapes = [*_task_shapes(plan, tasks, boxes, mode, colours, theme), *_other_shapes(plan, stack, theme)]
        top_row, key = _top_row(plan, header, stack, theme)
        legend += [*_task_legend(plan, colours, theme), *_other_legend(plan, stack, theme), *key]
    cycles = figures.machine_loads / figures.copies
    if cycles.any():
        shapes += _machine_cycles(places[cycles > 0], cycles[cycles > 0], theme)
        legend.append((canvas.DOT, theme.text, "machine cycle"))
    peaks = np.concatenate([worst if has_marks else totals, heights, cycles])
    if figures.copies.max() > 1:
        legend.append(("×", theme.text, "copies, which share the load"))
    for lane, model in enumerate(models if has_marks else ()):
        x, y = places + HALF_WIDTH + 0.08 - lanes * (1 - lane / len(models)), figures.loads[:, model] / figures.copies
        marks = corners(x, y, x + lanes / len(models), y)
        shapes.append(Boxes("model", marks, model_colour(model), least=1, nudge=(0, -4, 0, 4)))
    if has_range:
        shapes += _ranges(figures, places + HALF_WIDTH + 0.08 - lanes, lanes, theme)
        is_exact = all(own.is_exact for pair in figures.extremes for own in pair)
        legend.insert(
            0, ("I", theme.accent, "lightest to heaviest unit" + (", or a bound on it" if not is_exact else ""))
        )

    # A very long station would squash the bars, so its length may be off the chart.
    highest = max(takt, float(peaks.max()))
    top = 1.03 * max(highest, float(spans.max(where=spans <= 2 * highest, initial=0)))
    lengths = corners(places - 0.5, spans, places + 0.5, spans)
    if np.ptp(spans) == 0:
        lengths = corners(0.5, spans[0], len(places) + 0.5, spans[0])
    shapes += [
        *_station_borders(figures, top, theme),
        *_feet(plan, top, theme),
        Lines("length", lengths, theme.muted, style=Qt.PenStyle.DashLine),
        Lines("takt", corners(0.5, takt, len(places) + 0.5, takt), theme.text, 1.2),
        *_totals(figures, totals, top, theme),
    ]
    shapes += [replace(row, corners=corners(places - 0.5, top, places + 0.5, top)) for row in top_row]
    length = f"station length {duration(spans[0], line)}" if np.ptp(spans) == 0 else "station length"
    legend[:0] = [(canvas.LINE, theme.text, f"takt {duration(takt, line)}"), (canvas.DASHES, theme.muted, length)]
    if figures.needs_relief.any():
        legend.insert(2, (canvas.BOX, theme.utility, NEEDS_RELIEF))

    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    foot = _FOOT * top if len(line.crewing.seats) > 1 or plan.team else 0.0
    sketch.frame((0.5, len(places) + 0.5), (-foot, top), above=3 + ROW * (1 + len(top_row)))
    if sketch.is_new("caption", gist := _gist(plan, mode), legend, theme):
        canvas.set_title(plot, "Station loads", theme, gist)
        canvas.set_legend(plot, legend, theme)
    middles = np.bincount(figures.once.stations, places) / np.bincount(figures.once.stations)
    titles = (f"{tag} {note[:12] if len(line.stations) <= 4 else ''}".strip() for tag, note in line.place_names)
    names = dict(zip(middles.tolist(), titles, strict=True))
    if sketch.is_new("axes", names, line.unit, theme):
        canvas.set_tick_names(plot, "bottom", names)
        if not is_small:
            canvas.set_axis_title(plot, "bottom", "Station", theme)
        canvas.set_axis_title(plot, "left", f"{unit_of(line)} per unit", theme)
    return Loads(sketch, plan, tasks, boxes, top)


def draw_small_loads(plan: Plan, marked: Sequence[int], plot: pg.PlotItem, theme: Theme) -> None:
    """With no caption, for a strip that is a few rows high. The first marked task stands out from the others."""
    figures, count, takt = plan_figures(plan), len(plan.workers), plan.instance.launch_interval
    stack = _stack(figures, "mean", HALF_WIDTH)
    tasks, boxes, totals = stack.tasks, stack.boxes, stack.totals
    top, sketch = 1.03 * max(takt, float(stack.heights.max())), Sketch.on(plot)
    sketch.show_shapes(
        [
            Boxes("task", boxes, theme.neutral, theme.background),
            *_other_shapes(plan, stack, theme),
            Boxes(
                "others", boxes[np.isin(tasks, marked[1:])], tint(theme.accent, theme.background, 0.4), theme.background
            ),
            Boxes("marked", boxes[np.isin(tasks, marked[:1])], theme.accent, least=3),
            Lines("takt", corners(0.5, takt, count + 0.5, takt), theme.text, 1.2),
            *_totals(figures, totals, top, theme),
        ]
    )
    sketch.frame((0.5, count + 0.5), (0, top), above=3 + ROW)
    canvas.set_tick_names(plot, "bottom", {float(at): worker.tag for at, worker in enumerate(plan.workers, 1)})
    canvas.set_tick_names(plot, "left", {takt: "takt"})


def _ranges(figures: Figures, left: Floats, width: float, theme: Theme) -> list[Shape]:
    """Beside each bar, a whisker from the lightest unit that can be ordered to the heaviest."""
    (low, high), middle = figures.load_range / figures.copies, left + width / 2
    return [
        Lines("range", corners(middle, low, middle, high), theme.accent, 1.5),
        Lines("lightest", corners(left, low, left + width, low), theme.accent, 2),
        Lines("heaviest", corners(left, high, left + width, high), theme.accent, 2),
    ]


def _top_row(plan: Plan, header: str, stack: _Stack, theme: Theme) -> tuple[list[Labels], list[canvas.LegendEntry]]:
    """Labels yet to be placed, with their key: each worker's sum of the colouring column, or else value-added share."""
    line, times, nowhere, row = plan.line, stack.times, np.empty((0, 4)), (0, -2 - 2 * ROW, 0, -2 - ROW)
    if header in line.extras.number_headers:
        sums = worker_sums(plan.workers, line.extras.amounts(header)).tolist()
        most = "".join(f", at most {number(limit.most)}" for limit in line.extras.limits if limit.header == header)
        labels = Labels("sum", nowhere, [(number(own), _briefly(own)) for own in sums], theme.accent, nudge=row)
        return [labels], [("Σ", theme.accent, f"by worker{most}")]
    if not has_value_added(line) or not times.any():
        return [], []
    texts = [
        (f"{share:.0%}", f"{100 * share:.0f}") for share in value_added_shares(plan, times, stack.between).tolist()
    ]
    share = class_shares(line, times, stack.between.sum()).get("value-added", 0)
    whole = "" if header == usual_colouring(line) else f"; {share:.0%} on the line"
    return [Labels("value-added", nowhere, texts, theme.good, nudge=row)], [
        ("%", theme.good, f"adds value, by worker{whole}")
    ]


def _gist(plan: Plan, mode: Mode) -> str:
    if isinstance(mode, int):
        return f"tasks on one {plan.instance.models[mode]} unit"
    if plan.instance.is_single_model:
        return "tasks on one unit"
    return {
        "mean": "tasks on an average unit",
        "worst": "tasks on each station's heaviest " + ("unit" if plan.line.is_sampled else "model"),
        "models": "work on one unit of each model",
    }[mode]


def _stack(figures: Figures, mode: Mode, right: float) -> _Stack:
    (workers, tasks), copies, places = figures.steps, figures.copies, np.arange(1, len(figures.copies) + 1)
    times, waits, between, totals = _amounts(figures, mode)
    by_task = np.zeros(len(figures.plan.line.tasks))
    by_task[tasks] = times
    times, waits = times / copies[workers], waits / copies[workers]
    heights = np.bincount(workers, times + waits, len(places))
    high = np.cumsum(times + waits) - (np.cumsum(heights) - heights)[workers]
    left, low = workers + 1 - HALF_WIDTH, high - times
    levels = np.cumsum([heights, *(between.T / copies)], axis=0)
    return _Stack(
        tasks,
        corners(left, low, workers + 1 + right, high),
        corners(left, low - waits, workers + 1 + right, low)[waits > 0],
        [corners(places - HALF_WIDTH, foot, places + right, top) for foot, top in itertools.pairwise(levels)],
        by_task,
        between,
        totals / copies,
    )


def _amounts(figures: Figures, mode: Mode) -> tuple[Floats, Floats, Floats, Floats]:
    """Each step's time and the wait before it; and each worker's time between tasks, and work."""
    plan, line, (workers, tasks) = figures.plan, figures.plan.line, figures.steps
    # Totals are the figures' own, not summed again here, so that they round the same way everywhere.
    if mode == "mean":
        waits = figures.step_waits @ plan.instance.shares
        return plan.instance.mean_times[tasks], waits, plan.between, figures.mean_loads
    if line.is_sampled and not isinstance(mode, int):
        units = [own.heaviest.unit for own in figures.extremes]
        real = plan.model_times[tasks, np.array([unit.model for unit in units])[workers]]
        times, between = real * line.offer.shares(units)[tasks, workers], figures.heaviest_between
        return times, np.zeros(len(tasks)), between, np.bincount(workers, times, len(units)) + between.sum(axis=1)
    models = np.full(len(plan.workers), mode) if isinstance(mode, int) else np.array(figures.worst_models)
    waits, own = figures.step_waits[np.arange(len(tasks)), models[workers]], (np.arange(len(models)), models)
    return plan.instance.times[tasks, models[workers]], waits, figures.between[own], figures.loads[own]


def _other_shapes(plan: Plan, stack: _Stack, theme: Theme) -> list[Shape]:
    """What a bar has beside the tasks."""
    shapes: list[Shape] = [Boxes("waiting", stack.waits, theme.muted, hatched=True)]
    for kind, term in between_terms(plan.line).items():
        boxes, colour = stack.gaps[kind][stack.between[:, kind] > 0], between_colour(kind, theme)
        amounts = [number(rounded(time)) for time in (boxes[:, 3] - boxes[:, 1]).tolist()]
        wordings = [(f"{term.title.lower()} {amount}", amount) for amount in amounts]
        shapes += [
            Boxes(Gap._fields[kind], boxes, colour, theme.background),
            Labels("", boxes, wordings, ink_on(colour)),
        ]
    return shapes


def _other_legend(plan: Plan, stack: _Stack, theme: Theme) -> list[canvas.LegendEntry]:
    terms = between_terms(plan.line).items()
    legend: list[canvas.LegendEntry] = [(canvas.BOX, between_colour(k, theme), term.title.lower()) for k, term in terms]
    return [*legend, (canvas.HATCH, theme.muted, "waiting")] if len(stack.waits) else legend


def _machine_cycles(places: Ints, cycles: Floats, theme: Theme) -> list[Shape]:
    """A dashed line beside the bar, as high as its slowest machine is taken up."""
    x = places - HALF_WIDTH - 0.04
    return [
        Lines("machine", corners(x, 0, x, cycles), theme.text, 1.5, Qt.PenStyle.DashLine),
        Dots("machine cycle", corners(x, cycles, x, cycles), theme.text, theme.background, 4),
    ]


def _station_borders(figures: Figures, top: float, theme: Theme) -> list[Shape]:
    """What groups the bars of a crew, and marks those that stand for copies."""
    if not crew_words(figures.plan.line).description:
        return []
    borders, copied = np.flatnonzero(np.diff(figures.once.stations)) + 1.5, np.flatnonzero(figures.copies > 1)
    tops, counts = corners(copied + 0.5, top, copied + 1.5, top), [(f"×{n}",) for n in figures.copies[copied]]
    return [
        Lines("station border", corners(borders, -_FOOT * top, borders, top), theme.muted, 0.7, nudge=(0, 0, 0, -17)),
        Labels("copies", tops, counts, theme.text, bold=True, backing=theme.background, nudge=(0, 3, 0, 15)),
    ]


def _feet(plan: Plan, top: float, theme: Theme) -> list[Shape]:
    """Under each bar, the worker's seat and name."""
    if not (crew_words(plan.line).description or plan.team):
        return []
    places, wordings = np.arange(1, len(plan.workers) + 1), []
    for worker in plan.workers:
        tag = worker.tag.removeprefix(plan.line.station_tag(worker.station)).strip()
        wordings.append((*(f"{tag} {names}".strip() for names in short_names(worker) if names), tag, tag[:2], tag[:1]))
    return [Labels("seat", corners(places - 0.5, -_FOOT * top, places + 0.5, 0), wordings, theme.text)]


def _task_shapes(
    plan: Plan, tasks: Ints, boxes: Floats, mode: Mode, colours: Colours | None, theme: Theme
) -> list[Shape]:
    """A task that moves has a colour of its own, or where colours mean something else a frame."""
    fill = tint(model_colour(mode), theme.background, 0.6) if isinstance(mode, int) else theme.neutral
    moved = np.isin(tasks, plan.moved_tasks)
    fills = np.array(colours.fills)[tasks] if colours else np.where(moved, moved_colour(theme), fill)
    ruled = np.array([plan.line.tasks[task].has_rules for task in tasks.tolist()], dtype=bool)
    wordings = [task_wordings(plan.line.tasks[task]) for task in tasks.tolist()]
    shapes: list[Shape] = []
    for colour in dict.fromkeys(fills.tolist()):
        own = np.flatnonzero(fills == colour)
        shapes.append(Boxes("task", boxes[own], colour, theme.background))
        shapes.append(Labels("task", boxes[own], [wordings[row] for row in own], ink_on(colour), wraps=True))
    if colours:
        shapes.append(Boxes("moved", boxes[moved & (boxes[:, 3] > boxes[:, 1])], None, theme.text, 1.3))
    # A thin task has no room for its badge, so each task with a rule has a dark edge too.
    left, low, _, high = boxes[ruled].T
    return [*shapes, Lines("rule", corners(left, low, left, high), theme.text, 2)]


def moved_colour(theme: Theme) -> str:
    return tint(theme.warning, theme.background, 0.5)


def _task_legend(plan: Plan, colours: Colours | None, theme: Theme) -> list[canvas.LegendEntry]:
    used = "".join(map(rule_badges, plan.line.tasks))
    meanings = {FIXED: "tied to stations", TOGETHER: "together", APART: "apart"}
    entries = [(badge, theme.text, meaning) for badge, meaning in meanings.items() if badge in used]
    moved = (canvas.FRAME, theme.text, MOVED) if colours else (canvas.BOX, moved_colour(theme), MOVED)
    return [*(colours.legend if colours else ()), *entries, *([moved] if plan.moved_tasks else [])]


def _bars_by_model(figures: Figures) -> list[Shape]:
    models = figures.plan.instance.launched_models
    width = 2 * HALF_WIDTH / len(models)
    left = np.arange(1, len(figures.times) + 1) - HALF_WIDTH
    return [
        Boxes("model", corners(x, 0, x + width, figures.loads[:, model] / figures.copies), model_colour(model))
        for index, model in enumerate(models)
        for x in [left + index * width]
    ]


def _briefly(value: float) -> str:
    size, suffix = next((pair for pair in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if value >= pair[0]), (1, ""))
    return number(float(f"{value / size:.3g}")) + suffix


def _totals(figures: Figures, totals: Floats, top: float, theme: Theme) -> list[Shape]:
    empty = np.flatnonzero([not worker.tasks for worker in figures.plan.workers])
    curing = curing_stations(figures.plan)
    names = [("curing" if figures.plan.workers[at].station in curing else "empty", "0") for at in empty.tolist()]
    hollow = corners(empty + 1 - HALF_WIDTH, 0, empty + 1 + HALF_WIDTH, figures.plan.line.launch_interval)
    totals = totals.round(floor_decimals(figures.plan.line))
    return [
        *totals_row(np.arange(1.0, len(totals) + 1), totals, figures.relief * figures.needs_relief, top, theme),
        Boxes("empty", hollow, None, theme.warning),
        Labels("", hollow, names, theme.warning),
    ]


def totals_row(places: Floats, totals: Floats, relief: Floats, top: float, theme: Theme) -> list[Shape]:
    """A row of totals over the bars. It is red where there is relief, and deepest where most."""
    cells, row = corners(places - 0.47, top, places + 0.47, top), (0, -2 - ROW, 0, -2)
    wordings = [(number(total), _briefly(total)) for total in totals.tolist()]
    shapes: list[Shape] = []
    for own, red in [*shades_of(theme.utility, relief, theme), (relief == 0, None)]:
        shapes += [Boxes("relief", cells[own], red, least=1, nudge=row)] if red else []
        ink = ink_on(red) if red else theme.muted
        shapes.append(Labels("", cells[own], [wordings[place] for place in np.flatnonzero(own)], ink, nudge=row))
    return shapes
