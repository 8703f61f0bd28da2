"""What moving one, two, three … tasks gains: the best in the goal against the number of moves."""

from functools import cached_property

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts import canvas
from mmal_desktop.charts.front import FrontChart, views_for
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.timing.holding import allowed_relief
from mmal_desktop.wording.goals import relief_a_shift
from mmal_desktop.wording.picks import why_missed


def draw_moves(plot: pg.PlotItem, front: Front, theme: Theme, chosen: Plan | None = None) -> None:
    """For a front whose line has current stations."""
    MovesChart(Choices(front, as_staffed(front.line)), views_for(front.goal).by_moves, chosen).draw(plot, theme)


class MovesChart(FrontChart):
    @cached_property
    def all_rows(self) -> Ints:
        """With those that hold the takt where the least relief does not, as one of them may be recommended."""
        plans, curve = self.choices.plans, self.choices.rows_by_moves
        missing = set(plans.moves[curve][~plans.holds[curve]].tolist())
        holding = (plan for plan in self.choices.front.holding_by_moves if len(plan.moved_tasks) in missing)
        rows = np.array([*curve, *(plans.find(plan) for plan in holding if plan.holds)], dtype=int)
        return rows[np.argsort(plans.moves[rows], kind="stable")]

    @cached_property
    def _final_values(self) -> Floats:
        return np.empty((0, 2)) if self.final is None else self._values(self.final)[self.final.rows_by_moves]

    @property
    def _heading(self) -> tuple[str, str]:
        if self.final is not None:
            return super()._heading
        if self.choices.front.is_still_falling:
            return "Still falling when the search ended.", "Keep searching to do better."
        return "What moving tasks gains.", "Each dot is the best plan found with that many moves."

    def _draw_frame(self, plot: pg.PlotItem, theme: Theme) -> list[canvas.LegendEntry]:
        legend = super()._draw_frame(plot, theme)
        most = int(self._all_values[:, 0].max())
        plot.setXRange(-0.04 * max(most, 4), 1.04 * max(most, 4), padding=0)
        top = plot.viewRange()[1][1]
        plot.setYRange(-0.04 * top, top, padding=0)  # Or the last dot would look like no relief at all.
        canvas.set_whole_ticks(plot, "bottom")
        moves, goal = self._values(self.choices)[self.choices.rows_by_moves].T
        if len(moves) > 1:
            plot.addItem(pg.PlotCurveItem(moves, goal, stepMode="right", pen=pg.mkPen(theme.neutral, width=2)))
        # Without a mark, such a number of moves would look as if it had been forgotten.
        gaps = np.setdiff1d(np.arange(moves[0], moves[-1]), self._all_values[:, 0]) if len(moves) else moves
        if len(gaps) and self.final is None:
            levels = goal[np.searchsorted(moves, gaps) - 1]
            plot.addItem(pg.ScatterPlotItem(gaps, levels, size=5, pen=None, brush=theme.muted, name="no gain"))
            legend.append((canvas.DOT, theme.muted, "No further gain found"))
        return legend

    def _draw_dots(self, plot: pg.PlotItem, theme: Theme) -> list[canvas.LegendEntry]:
        """The least relief may overload a worker, so a lower dot is not always a better plan."""
        points, holds = self.points[: len(self.rows)], self.choices.plans.holds[self.rows].tolist()
        pens = [pg.mkPen(theme.background) if own else pg.mkPen(theme.accent, width=1.5) for own in holds]
        brushes = [pg.mkBrush(theme.accent if own else theme.background) for own in holds]
        plot.addItem(pg.ScatterPlotItem(pos=points, size=10, pen=pens, brush=brushes))
        missing = [self.choices.plans[row] for row, own in zip(self.rows.tolist(), holds, strict=True) if not own]
        legend: list[canvas.LegendEntry] = []
        if any(holds):
            is_higher = bool(missing) and points[holds, 1].max() > points[np.logical_not(holds), 1].min()
            legend.append((canvas.DOT, theme.accent, f"Holds the takt{self._allowed if is_higher else ''}"))
        if missing:
            legend.append((canvas.RING, theme.accent, f"Misses the takt: {why_missed(missing)}"))
        return legend

    @property
    def _allowed(self) -> str:
        instance = self.choices.front.instance
        allowed = allowed_relief(instance)
        return f": up to {relief_a_shift(allowed, instance.line)} of relief is allowed" if allowed else ""
