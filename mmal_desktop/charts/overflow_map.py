"""Where and when work overflows: a row for each worker and a column for each unit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.measures import as_read
from mmal_desktop.charts import canvas
from mmal_desktop.charts.models import model_wordings, unit_colour
from mmal_desktop.charts.sketch import Boxes, Labels, Lines, Shape, Sketch, corners, ink_on, shades_of, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.common.words import brief, number
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.timing.trace import Trace

MOST_CELLS = 20_000


@dataclass(frozen=True, eq=False)
class OverflowMap:
    """A drawn map. Unit u and worker j, both from 0, are at (u + 1, j + 1); columns of totals follow."""

    sketch: Sketch
    plan: Plan
    trace: Trace
    right: float

    def worker_at(self, y: float) -> int:
        return min(max(round(y) - 1, 0), len(self.plan.workers) - 1)

    def unit_at(self, x: float) -> int | None:
        return round(x) - 1 if 1 <= round(x) <= len(self.trace.sequence) else None


def draw_overflow_map(plot: pg.PlotItem, plan: Plan, theme: Theme) -> OverflowMap:
    line, figures = plan.line, plan_figures(plan)
    moves, overflow, totals, per = figures.overflow_map
    workers, units = moves.overflow.shape
    rows = np.arange(1, workers + 1)

    # Where cells would be thinner than a pixel, a block of units shows its largest overflow.
    firsts = np.arange(0, units, math.ceil(workers * units / MOST_CELLS))
    lasts = np.append(firsts[1:], units)
    amounts = [np.maximum.reduceat(overflow, firsts, axis=1).ravel()]
    cells = [corners(firsts + 0.5, rows[:, None] - 0.5, lasts + 0.5, rows[:, None] + 0.5)]
    areas = [corners(0.5, 0.5, units + 0.5, workers + 0.5)]
    heads = []
    right = units + 0.5
    for total in totals.values():
        left, right = right + 0.015 * units, right + 0.2 * units
        amounts.append(total)
        cells.append(corners(left, rows - 0.5, right, rows + 0.5))
        areas.append(corners(left, 0.5, right, workers + 0.5))
        heads.append(corners(left, 0.5, right, 0.5))

    shapes: list[Shape] = [Boxes("area", np.concatenate(areas), tint(theme.grid, theme.background, 0.45))]
    is_red, shown = figures.is_red, as_read(plan.goal, plan.goal).as_shown
    shapes += shaded(cells[0], amounts[0], np.repeat(is_red, len(firsts)), theme, shown)
    shapes += shaded(np.concatenate(cells[1:]), np.concatenate(amounts[1:]), np.tile(is_red, len(totals)), theme, shown)
    if workers <= 40:
        shapes.append(Lines("grid", corners(0.5, rows + 0.5, right, rows + 0.5), theme.background))
    if units <= 80:
        borders = np.arange(1, units) + 0.5
        shapes.append(Lines("grid", corners(borders, 0.5, borders, workers + 0.5), theme.background))
    for words, row in zip(zip(*totals, strict=True), ((-6, -25, 6, -14), (-6, -14, 6, -3)), strict=True):
        shapes.append(Labels("head", np.concatenate(heads), [(word,) for word in words], theme.muted, nudge=row))
    if units <= 200:
        shapes += _unit_heads(plan, moves, theme)

    plot.vb.invertY(True)
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((0.5, right), (0.5, workers + 0.5), above=26, beside=2)
    tags: dict[float, str] = {row: worker.tag for row, worker in enumerate(plan.workers, 1)}
    if sketch.is_new("caption and axes", figures.overflow_title, per, tags, line.unit, theme):
        plot.showAxis("bottom", False)
        canvas.set_title(plot, f"{figures.overflow_title} ({unit_of(line)})", theme, per)
        canvas.set_tick_names(plot, "left", tags)
        canvas.set_axis_title(plot, "left", "Station", theme)
    return OverflowMap(sketch, plan, moves, right)


def _unit_heads(plan: Plan, moves: Trace, theme: Theme) -> list[Shape]:
    """Each unit's model, or with one model its number."""
    units, row = np.arange(1, len(moves.sequence) + 1), (0, -16, -0.5, -3)
    cells = corners(units - 0.5, 0.5, units + 0.5, 0.5)
    if plan.instance.is_single_model:
        return [Labels("head", cells, [(f"unit {unit}", str(unit)) for unit in units], theme.muted, nudge=row)]
    shapes: list[Shape] = []
    wordings, wider = model_wordings(plan.instance), (-1, row[1], 0.5, row[3])
    for model in np.unique(moves.sequence).tolist():
        own, colour = cells[moves.sequence == model], unit_colour(plan.instance, model)
        shapes.append(Boxes("head", own, colour, nudge=row))
        shapes.append(Labels("head", own, [wordings[model]] * len(own), ink_on(colour), nudge=wider, narrowest=14))
    return shapes


def shaded(
    cells: Floats, amounts: Floats, is_red: Flags, theme: Theme, shown: Callable[[float], float] = brief
) -> list[Shape]:
    """Overflow that is too little to plan for is grey. `shown` rounds the labels, and a trace gets none."""
    shapes: list[Shape] = []
    for base, among in ((theme.utility, is_red), (theme.neutral, ~is_red)):
        for own, colour in shades_of(base, amounts * among, theme):
            shapes.append(Boxes("overflow", cells[own], colour, least=1))
            if len(cells) <= 2_000:
                figures = np.array([shown(amount) for amount in amounts[own].tolist()])
                wordings = [(number(figure),) for figure in figures[figures > 0].tolist()]
                shapes.append(Labels("", cells[own][figures > 0], wordings, ink_on(colour)))
    return shapes
