"""Today's loads beside a plan's. They share one axis, so a bar on the left can be held against one on the right."""

import math

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts import canvas
from mmal_desktop.charts.colouring import between_colour
from mmal_desktop.charts.loads import HALF_WIDTH, MOVED, NEEDS_RELIEF, ROW, moved_colour, totals_row
from mmal_desktop.charts.sketch import Boxes, Labels, Lines, Shape, Sketch, corners
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.words import counted, rounded
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.problem.workers import worker_sums
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.wording.further_times import between_terms

_BETWEEN = 0.06
"""The gap between the two sides, as a share of the width of all bars."""
_MOST_NUMBERS = 12
"""Of stations under one side. Left to the axis, one side would get the odd numbers and the other the even ones."""


def draw_before_and_after(plot: pg.PlotItem, today: Plan, plan: Plan, theme: Theme) -> None:
    """The work that moves is marked on both sides: where it is, and where it goes."""
    takt, sides, count = plan.line.launch_interval, (today, plan), len(today.workers)
    gap = max(0.6, _BETWEEN * (count + len(plan.workers)))
    places = np.arange(1.0, count + 1), count + gap + np.arange(1.0, len(plan.workers) + 1)
    x = np.concatenate(places)
    loads, moving, waits, relief, *between = np.hstack([_amounts(side, plan.moved_tasks) for side in sides])
    levels, terms = np.cumsum([loads - sum(between), *between], axis=0), between_terms(plan.line)
    top, left, right = 1.04 * max(takt, float((loads + waits).max())), x - HALF_WIDTH, x + HALF_WIDTH
    shapes: list[Shape] = [
        Boxes("stays", corners(left, 0, right, levels[0] - moving), theme.neutral),
        Boxes("moved", corners(left, levels[0] - moving, right, levels[0])[moving > 0], moved_colour(theme)),
        *(
            Boxes(Gap._fields[k], corners(left, levels[k], right, levels[k + 1]), between_colour(k, theme))
            for k in terms
        ),
        Boxes("waiting", corners(left, loads, right, loads + waits)[waits > 0], None, theme.neutral),
        *totals_row(x, np.array([rounded(load, 3) for load in loads + waits]), relief, top, theme),
    ]
    numbers: dict[float, str] = {}
    every = math.ceil(max(len(side.line.stations) for side in sides) / _MOST_NUMBERS)
    for title, side, own in zip(("Today", "This plan"), sides, places, strict=True):
        start, end, words = own[0] - 0.5, own[-1] + 0.5, [(f"{title}: {counted(side.headcount, 'worker')}", title)]
        above = 0, -6 - 2 * ROW, 0, -6 - ROW
        shapes.append(Lines("takt", corners(start, takt, end, takt), theme.text, 1.2))
        shapes.append(Labels("side", corners(start, top, end, top), words, theme.text, bold=True, nudge=above))
        stations = np.array([worker.station for worker in side.workers])
        numbers |= {
            float(own[stations == at].mean()): side.line.station_tag(at) for at in np.unique(stations)[::every].tolist()
        }
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((0.5, x[-1] + 0.5), (0, top), above=12 + 2 * ROW)

    keys = (
        (moving, (canvas.BOX, moved_colour(theme), MOVED)),
        *((between[k], (canvas.BOX, between_colour(k, theme), term.title.lower())) for k, term in terms.items()),
        (waits, (canvas.FRAME, theme.muted, "waiting")),
        (relief, (canvas.BOX, theme.utility, NEEDS_RELIEF)),
    )
    legend = [(canvas.LINE, theme.text, f"takt {duration(takt, plan.line)}"), *(k for own, k in keys if own.any())]
    gist = f"each worker's work{' and waiting' if waits.any() else ''} on an average unit"
    canvas.set_title(plot, "Loads today and in this plan", theme, gist)
    canvas.set_legend(plot, legend, theme)
    canvas.set_tick_names(plot, "bottom", numbers)
    canvas.set_axis_title(plot, "bottom", "Station", theme)
    canvas.set_axis_title(plot, "left", f"{unit_of(plan.line)} per unit", theme)


def _amounts(plan: Plan, moved: list[int]) -> Floats:
    """Rows of each worker's load, the part of it that moves, the waiting, the relief to plan for, and a `Gap`."""
    figures, times = plan_figures(plan), plan.instance.mean_times
    moving = worker_sums(plan.workers, times * np.isin(range(len(times)), moved))
    work = np.array([figures.mean_loads, moving, figures.mean_waits]) / figures.copies
    return np.vstack([work, figures.relief * figures.needs_relief, plan.between.T / figures.copies])
