"""Algorithms side by side: their fronts overlaid, and a measure as the run goes (the paper's Figures 9 and 10)."""

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis import measures
from mmal_desktop.charts import canvas
from mmal_desktop.charts.front import View, padded_range
from mmal_desktop.charts.theme import Theme, model_colour
from mmal_desktop.common.words import counted
from mmal_desktop.problem.goals import ranking
from mmal_desktop.problem.settings import ALGORITHMS, Algorithm
from mmal_desktop.study.outcomes import MEASURES, Outcome
from mmal_desktop.study.runs import CHECKPOINTS

_SIGNS = (("o", "●"), ("t1", "▲"), ("s", "■"), ("d", "◆"))
_ALONG = {"generation": "Generation", "seconds": "Seconds"}


def draw_fronts(outcome: Outcome, view: View, plot: pg.PlotItem, theme: Theme) -> None:
    """Each algorithm's median run, over the reference set."""
    line, axes = outcome.problem.line, [measures.MEASURES[key] for key in view.axes]
    columns = [ranking(line.instance.goal).index(measure) for measure in axes]
    for side, measure in zip(("bottom", "left"), axes, strict=True):
        canvas.set_axis_title(plot, side, measure.heading(line), theme, measure.term.gist)
    canvas.show_grid(plot, x=True)
    shown = [outcome.reference[:, columns]]
    plot.addItem(pg.ScatterPlotItem(pos=shown[0], size=11, pen=None, brush=theme.neutral))
    for algorithm, result in reversed(list(outcome.results.items())):
        symbol, _, colour = _look(algorithm)
        shown.append(result.typical.objectives[:, columns])
        plot.addItem(pg.ScatterPlotItem(pos=shown[-1], size=6, symbol=symbol, pen=None, brush=colour, name=algorithm))
    low, high = padded_range(np.vstack(shown))
    plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)
    canvas.set_title(plot, "Plans of a typical run.", theme, "Lower and further left is better.")
    canvas.set_legend(plot, [*_legend(outcome), (canvas.DOT, theme.neutral, "best of all runs")], theme)


def draw_curves(outcome: Outcome, measure: str, along: str, plot: pg.PlotItem, theme: Theme) -> None:
    """The mean over the runs, along "generation" or "seconds"."""
    highest = 0.0
    for algorithm, result in outcome.results.items():
        symbol, _, colour = _look(algorithm)
        x, y = result.curves[along].mean(axis=0), result.curves[measure].mean(axis=0)
        plot.addItem(pg.PlotCurveItem(x, y, pen=pg.mkPen(colour, width=2), antialias=True, name=algorithm))
        plot.addItem(pg.ScatterPlotItem(x, y, size=7, symbol=symbol, pen=None, brush=colour))
        # Random first plans lie so far out that they would flatten the rest of every curve.
        highest = max(highest, min(y.max(), 1.5 * y[CHECKPOINTS.index(0.2) :].max()))
    term, runs = MEASURES[measure], min(len(result.seeds) for result in outcome.results.values())
    plot.setYRange(0, highest or 1.0, padding=0.05)
    canvas.show_grid(plot, x=True)
    canvas.set_axis_title(plot, "bottom", _ALONG[along], theme)
    canvas.set_axis_title(plot, "left", term.title, theme, term.gist)
    canvas.set_title(plot, f"{outcome.problem.name}: {term.title}", theme, f"Mean of {counted(runs, 'run')}.")
    canvas.set_legend(plot, _legend(outcome), theme)


def _look(algorithm: Algorithm) -> tuple[str, str, str]:
    """pyqtgraph's symbol, the legend's sign and the colour."""
    index = ALGORITHMS.index(algorithm)
    return *_SIGNS[index], model_colour(index)


def _legend(outcome: Outcome) -> list[canvas.LegendEntry]:
    return [(*_look(algorithm)[1:], algorithm) for algorithm in outcome.results]
