"""The report's pages on how each worker moves, and on who waits for whom."""

from functools import partial

import pyqtgraph as pg

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts.gantt import draw_gantt, shown_models
from mmal_desktop.charts.movement import draw_movement
from mmal_desktop.charts.theme import PRINT, Theme
from mmal_desktop.export.pdf_layout import Paper, Text
from mmal_desktop.plans.plan import Plan

_MOST_GANTT_ROWS = 12
_HIGHEST = 430
"""Pixels, so that two charts fit on a page."""
_GUIDE = (
    "Read from the top. Each bar is the work on one unit, as the belt carries it along. The dotted line is the walk "
    "back, and grey is idle time. Red is work for a relief worker."
)


def write_movement(paper: Paper, plan: Plan, share: float) -> None:
    """`share` is how much of the export is done after these pages."""

    def draw(worker: int, plot: pg.PlotItem, theme: Theme) -> None:
        draw_movement(plot, plan, worker, theme, names_models=True)

    paper.heading("How the workers move", 40 + _HIGHEST)
    paper.paragraph(Text(_GUIDE, 10, colour=PRINT.muted))
    for index, worker in enumerate(plan.workers):
        paper.progress.reach(share * index / len(plan.workers))
        crew = [other for other in plan.workers if other.station == worker.station]
        if len(crew) > 1 and worker is crew[0]:
            _gantt(paper, plan, worker.station, len(crew))
        units = len(plan.sequence) * plan_figures(plan).cycles_to_draw(index)
        height = min(_HIGHEST, 155 + 7 * units)
        paper.chart(f"movement {index}", partial(draw, index), height, height, series="movement")


def _gantt(paper: Paper, plan: Plan, station: int, crew: int) -> None:
    """For the commonest models."""
    commonest = sorted(shown_models(plan, station), key=lambda model: -plan.instance.cycle.counts[model])
    models = sorted(commonest[: max(1, _MOST_GANTT_ROWS // crew)])
    height = 90 + 22 * crew * len(models)

    def draw(plot: pg.PlotItem, theme: Theme) -> None:
        draw_gantt(plot, plan, station, theme, models)

    paper.chart(f"crew {station}", draw, height, height, series="crew")
