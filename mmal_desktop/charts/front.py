"""The front as dots: any two objectives, with the third as colour (the paper's Figure 11)."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QBrush

from mmal_desktop.analysis.choosing import MEASURES, Choices
from mmal_desktop.charts import canvas
from mmal_desktop.charts.theme import Theme
from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.plan import Front, Plan
from mmal_desktop.model.words import number

SHADES = 16


@dataclass(frozen=True)
class View:
    axes: tuple[str, ...] = ("workload_deviation", "utility_work")
    colour: str = "part_usage"


def draw_front(plot: pg.PlotItem, front: Front, theme: Theme, chosen: Plan | None = None) -> None:
    FrontChart(Choices(front), View(), chosen).draw(plot, theme)


@dataclass(frozen=True, eq=False)
class FrontChart:
    """Knows where each plan is drawn, so that drawing and picking cannot disagree."""

    choices: Choices
    view: View
    chosen: Plan | None = None

    @cached_property
    def stray(self) -> list[Plan]:
        """The chosen plan, if it needs a dot of its own."""
        plan = self.chosen
        is_stray = plan is not None and self.choices.is_comparable(plan) and self.choices.row_of(plan) is None
        return [plan] if plan is not None and is_stray else []

    @cached_property
    def points(self) -> Floats:
        """Where everything that can be clicked is, in the order of `plan_at`."""
        return np.vstack([self._place(self.choices), self._place(self.choices.of(*self.stray))])

    @cached_property
    def depths(self) -> Floats:
        """Where points coincide, the one with the least depth is drawn on top."""
        return np.concatenate([self.choices[self.view.colour], np.full(len(self.stray), -np.inf)])

    def plan_at(self, index: int) -> Plan:
        count = len(self.choices)
        return self.choices.front[index] if index < count else self.stray[index - count]

    def point_of(self, plan: Plan | None) -> Floats:
        """One row, or none for a plan that has no place here."""
        plans = [plan] if plan is not None and self.choices.is_comparable(plan) else []
        return self._place(self.choices.of(*plans))

    def _place(self, choices: Choices) -> Floats:
        return np.column_stack([choices[key] for key in self.view.axes])

    def draw(self, plot: pg.PlotItem, theme: Theme) -> pg.ScatterPlotItem:
        """Returns the ring around the chosen plan, which can be moved without drawing again."""
        line = self.choices.front.line
        for side, key in zip(("bottom", "left"), self.view.axes, strict=True):
            canvas.set_axis_title(plot, side, MEASURES[key].heading(line), theme, MEASURES[key].term.gist)
        canvas.show_grid(plot, x=True)
        low, high = padded_range(self.points)
        plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)

        legend = self._draw_dots(plot, theme)
        plot.addItem(pg.ScatterPlotItem(pos=self.points[len(self.choices) :], size=8, pen=None, brush=theme.muted))
        ring = pg.ScatterPlotItem(
            pos=self.point_of(self.chosen), size=18, brush=None, pen=pg.mkPen(theme.text, width=2)
        )
        plot.addItem(ring)
        canvas.set_title(plot, "Each dot is a plan.", theme, "Lower and further left is better.")
        canvas.set_legend(plot, [*legend, (canvas.RING, theme.text, "Chosen")], theme)
        return ring

    def _draw_dots(self, plot: pg.PlotItem, theme: Theme) -> list[canvas.LegendEntry]:
        values, measure = self.choices[self.view.colour], MEASURES[self.view.colour]
        points, size = self.points[: len(values)], 11 if len(values) < 30 else 8 if len(values) < 600 else 6
        if not varies(values):
            plot.addItem(pg.ScatterPlotItem(pos=points, size=size, pen=theme.background, brush=theme.accent))
            return []
        shade = np.rint((values - values.min()) / np.ptp(values) * (SHADES - 1)).astype(int)
        order = np.argsort(-values, kind="stable")  # The best are drawn last, on top.
        brushes = _brushes(theme)
        outline = pg.mkPen(theme.background, width=0.5)
        plot.addItem(
            pg.ScatterPlotItem(pos=points[order], size=size, pen=outline, brush=[brushes[s] for s in shade[order]])
        )
        return [
            ("", "", f"{measure.term.title}: {number(values.min())}"),
            (" ", shades(theme), measure.text(values.max(), self.choices.front.line)),
        ]


def varies(values: Floats) -> bool:
    return len(values) > 1 and bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def padded_range(points: Floats) -> tuple[Floats, Floats]:
    """Limits with a margin on each side, also where all points have the same value."""
    low, high = points.min(axis=0), points.max(axis=0)
    alone = np.where(high > 0, 0.1 * high, 1.0)
    margin = np.where([varies(column) for column in points.T], 0.06 * (high - low), alone)
    return np.maximum(low - margin, -0.06 * (high + margin)), high + margin


@cache
def shades(theme: Theme) -> tuple[str, ...]:
    """From best to worst. Viridis has no red; the best end is the one that stands out from the background."""
    ends = (0.95, 0.28) if pg.mkColor(theme.background).lightness() < 128 else (0.08, 0.9)
    colours = pg.colormap.get("viridis").mapToQColor(np.linspace(*ends, SHADES))
    return tuple(colour.name() for colour in colours)


@cache
def _brushes(theme: Theme) -> list[QBrush]:
    """pyqtgraph renders a dot once for each brush object, so dots must share them."""
    return [pg.mkBrush(colour) for colour in shades(theme)]
