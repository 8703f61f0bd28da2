"""The front as dots, in the views of the paper's Figure 11: two objectives with the third as colour, or all three."""

import textwrap
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QBrush

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts import canvas
from mmal_desktop.charts.front_cube import Cube, Rotation
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE, varies
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import LEAST_MARGIN
from mmal_desktop.problem.goals import Goal, ranking

SHADES = 16
_LEAST_RELIEF_AXIS = 10 * LEAST_MARGIN
"""In takts per unit. On a shorter axis, a gap that the recommendation rightly ignores would look large."""


@dataclass(frozen=True)
class View:
    axes: tuple[str, ...]
    """Two measures, or three with the upright one last."""
    colour: str
    rotation: Rotation = field(default_factory=Rotation)

    @property
    def is_3d(self) -> bool:
        return len(self.axes) == 3

    @property
    def is_by_moves(self) -> bool:
        return self.axes[0] == "moves"


class Views(NamedTuple):
    flat: tuple[View, ...]
    """Each pair of objectives. A front is first shown in the first."""
    cube: View
    by_moves: View


def views_for(goal: Goal) -> Views:
    deviation, own, usage = (objective.key for objective in ranking(goal))
    flat = View((deviation, own), usage), View((usage, own), deviation), View((deviation, usage), own)
    return Views(flat, View((deviation, usage, own), own), View(("moves", own), own))


MarkKind = Literal["today", "edited", "pinned", "other"]


@dataclass(frozen=True)
class Mark:
    """A plan with a sign of its own, whether it is on the front or not."""

    kind: MarkKind
    name: str
    plan: Plan


def draw_front(
    plot: pg.PlotItem, front: Front, theme: Theme, chosen: Plan | None = None, view: View | None = None
) -> None:
    view = view or views_for(front.goal).flat[0]
    FrontChart(Choices(front, as_staffed(front.line)), view, chosen).draw(plot, theme)


@dataclass(frozen=True, eq=False)
class FrontChart:
    """Knows where each plan is drawn, so that drawing and picking cannot disagree."""

    choices: Choices
    view: View
    chosen: Plan | None = None
    kept: Flags | None = None
    """The rows that pass the filters. The others fade and cannot be picked."""
    marked: tuple[Mark, ...] = ()
    final: Choices | None = None
    """In a replay, the plans at the search's end."""
    is_out_of_date: bool = False

    @cached_property
    def all_rows(self) -> Ints:
        """The rows of `choices` that belong in this chart."""
        return np.arange(len(self.choices))

    @cached_property
    def rows(self) -> Ints:
        return self.all_rows if self.kept is None else self.all_rows[self.kept[self.all_rows]]

    @cached_property
    def marks(self) -> list[Mark]:
        """The chosen plan is among them if nothing else shows it."""
        choices, chosen = self.choices, self.chosen
        marks = [mark for mark in self.marked if choices.is_comparable(mark.plan)]
        if choices.today is not None:
            marks.append(Mark("today", "Today's line", choices.today))
        if chosen is not None and choices.is_comparable(chosen) and all(mark.plan != chosen for mark in marks):
            marks += [Mark("other", "", chosen)] if self.is_off_the_dots(chosen) else []
        return marks

    def is_off_the_dots(self, plan: Plan) -> bool:
        row = self.choices.row_of(plan)
        return row is None or row not in self.rows

    @property
    def points(self) -> Floats:
        """Where everything that can be clicked is, in the order of `plan_at`."""
        return self._placed[:, :2]

    @property
    def depths(self) -> Floats:
        """Where points coincide, the one with the least depth is drawn on top."""
        return np.concatenate([self._placed[: len(self.rows), 2], np.full(len(self.marks), -np.inf)])

    @property
    def frame(self) -> object:
        """Two charts of the same plans with equal frames have the same axes and legend."""
        values = self._all_values
        return values.min(axis=0).tolist(), values.max(axis=0).tolist(), {mark.kind for mark in self.marks}

    def plan_at(self, index: int) -> Plan:
        count = len(self.rows)
        return self.choices.plans[int(self.rows[index])] if index < count else self.marks[index - count].plan

    def point_of(self, plan: Plan | None) -> Floats:
        """One row, or none for a plan that has no place here."""
        plans = [plan] if plan is not None and self.choices.is_comparable(plan) else []
        return self._place(self._values_of(plans))[:, :2]

    def draw(self, plot: pg.PlotItem, theme: Theme, on_screen: bool = False) -> "Selection":
        """Returns the marks and rings, which can be moved without drawing again."""
        legend = self._draw_frame(plot, theme)
        faded = self._values(self.choices)[np.setdiff1d(self.all_rows, self.rows)]
        if len(faded := np.vstack([faded, self._final_values])):
            plot.addItem(
                pg.ScatterPlotItem(pos=self._place(faded)[:, :2], size=5, pen=None, brush=theme.neutral, name="faded")
            )
        legend += self._draw_dots(plot, theme)
        selection = Selection(plot, theme, {mark.kind for mark in self.marks})
        selection.show(self)
        legend += selection.legend
        if self.chosen is not None and not on_screen:
            legend.append((canvas.RING, theme.text, "Chosen"))
        if (on_screen or self.chosen) and len(set(self.choices.balances[self.all_rows].tolist())) < len(self.all_rows):
            legend.append((canvas.RING, theme.warning, "Same tasks, other launch order"))
        if self.final is not None:
            legend.append((canvas.DOT, theme.neutral, "At the end"))
        title, gist = self._heading
        canvas.set_title(plot, f"Out of date. {title}" if self.is_out_of_date else title, theme, gist)
        canvas.set_legend(plot, legend, theme)
        return selection

    @property
    def _heading(self) -> tuple[str, str]:
        hint = "Less is better on all three axes." if self.view.is_3d else "Lower and further left is better."
        if self.final is not None:
            return f"Replay: the plans after {self.choices.front.seconds:.2f} s.", hint
        return "Each dot is a plan.", hint

    def _values(self, choices: Choices) -> Floats:
        return np.column_stack([choices[key] for key in self.view.axes])

    @cached_property
    def _mark_values(self) -> Floats:
        return self._values_of([mark.plan for mark in self.marks])

    def _values_of(self, plans: list[Plan]) -> Floats:
        axes = self.view.axes
        return np.array([[self.choices.of(plan, key) for key in axes] for plan in plans]).reshape(-1, len(axes))

    @cached_property
    def _final_values(self) -> Floats:
        return np.empty((0, len(self.view.axes))) if self.final is None else self._values(self.final)

    @cached_property
    def _all_values(self) -> Floats:
        values = np.vstack([self._values(self.choices)[self.all_rows], self._mark_values, self._final_values])
        return values if len(values) else self._values(self.choices)

    @cached_property
    def cube(self) -> Cube:
        return Cube(self._all_values.min(axis=0), self._all_values.max(axis=0), self.view.rotation)

    def _place(self, values: Floats) -> Floats:
        return self.cube.project(values) if self.view.is_3d else np.column_stack([values, np.zeros(len(values))])

    @cached_property
    def _placed(self) -> Floats:
        placed = self._place(np.vstack([self._values(self.choices)[self.rows], self._mark_values]))
        if not self.view.is_3d:
            placed[: len(self.rows), 2] = self.choices[self.view.colour][self.rows]
        return placed

    def _draw_frame(self, plot: pg.PlotItem, theme: Theme) -> list[canvas.LegendEntry]:
        measures, line = list(map(self.choices.measure, self.view.axes)), self.choices.line
        if self.view.is_3d:
            plot.setRange(xRange=(-1.25, 1.25), yRange=(-1.0, 0.82), padding=0)
            units = [textwrap.fill(m.unit_on(line), width) for m, width in zip(measures, (24, 24, 12), strict=True)]
            titles = [f"{m.term.title}\n{unit}".strip() for m, unit in zip(measures, units, strict=True)]
            self.cube.draw(plot, titles, theme)
            return []
        for side, measure in zip(("bottom", "left"), measures, strict=True):
            canvas.set_axis_title(plot, side, measure.heading(line), theme, measure.term.gist)
        canvas.show_grid(plot, x=True)
        values = self._all_values
        shortest = {"relief": _LEAST_RELIEF_AXIS * line.launch_interval * self.choices.scale("relief")}
        least = [shortest.get(key, 0.0) for key in self.view.axes]
        low, high = padded_range(np.vstack([values, values.min(axis=0) + least]))
        plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)
        return []

    def _draw_dots(self, plot: pg.PlotItem, theme: Theme) -> list[canvas.LegendEntry]:
        count, outline = len(self.all_rows), pg.mkPen(theme.background, width=0.5)
        size = 11 if count < 30 else 8 if count < 600 else 6
        order = np.argsort(-self.depths[: len(self.rows)], kind="stable")
        everything, measure = self.choices[self.view.colour][self.all_rows], self.choices.measures.get(self.view.colour)
        if measure is None or not varies(everything):
            plot.addItem(pg.ScatterPlotItem(pos=self.points[order], size=size, pen=outline, brush=theme.accent))
            return []
        low, high = everything.min(), everything.max()
        shade = np.rint((self.choices[self.view.colour][self.rows[order]] - low) / (high - low) * (SHADES - 1))
        brushes = _brushes(theme)
        fills = [brushes[index] for index in shade.astype(int).tolist()]
        plot.addItem(pg.ScatterPlotItem(pos=self.points[order], size=size, pen=outline, brush=fills))
        return [
            ("", "", f"{measure.term.title} ({measure.term.gist}): {measure.figure(low)}"),
            (" ", shades(theme), measure.text(high, self.choices.line)),
        ]


class Selection:
    """The marks, and the rings around the chosen plan and the plans that differ from it in launch order alone."""

    def __init__(self, plot: pg.PlotItem, theme: Theme, kinds: set[MarkKind]) -> None:
        signs: dict[MarkKind, tuple[str, int, str | None, str, canvas.LegendEntry | None]] = {
            "other": ("o", 8, theme.muted, theme.background, None),
            "pinned": ("s", 13, None, theme.text, ("□", theme.text, "Pinned")),
            "today": ("x", 15, theme.text, theme.background, (canvas.CROSS, theme.text, "Today")),
            "edited": ("d", 15, theme.warning, theme.background, (canvas.DIAMOND, theme.warning, "Edited")),
        }
        self.legend = [entry for kind, (*_, entry) in signs.items() if entry and kind in kinds]
        self.marks = {
            kind: pg.ScatterPlotItem(symbol=symbol, size=size, brush=fill, pen=outline, name=kind)
            for kind, (symbol, size, fill, outline, _) in signs.items()
            if kind in kinds
        }
        self.kin = pg.ScatterPlotItem(size=13, brush=None, pen=pg.mkPen(theme.warning, width=1.3))
        self.ring = pg.ScatterPlotItem(size=19, brush=None, pen=pg.mkPen(theme.text, width=2))
        for item in (self.kin, *self.marks.values(), self.ring):
            plot.addItem(item)

    def show(self, chart: FrontChart) -> None:
        chosen, rows = chart.chosen, chart.rows
        dots, marks, ring = chart.points[: len(rows)], chart.points[len(rows) :], chart.point_of(chosen)
        for kind, item in self.marks.items():
            item.setData(pos=marks[[mark.kind == kind for mark in chart.marks]])
        self.kin.setData(pos=dots[chart.choices.same_balance(chosen)[rows]] if chosen and len(ring) else dots[:0])
        self.ring.setData(pos=ring)


def padded_range(points: Floats) -> tuple[Floats, Floats]:
    """Limits with a margin on each side, also where all points have the same value."""
    low, high = points.min(axis=0), points.max(axis=0)
    alone = np.where(high > FIGURE_NOISE, 0.1 * high, 1.0)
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
