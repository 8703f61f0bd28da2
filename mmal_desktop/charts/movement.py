"""The paper's Figure 1: how a worker moves along a station, unit by unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from mmal_desktop.analysis.figures import Figures, plan_figures
from mmal_desktop.analysis.playback import Moment
from mmal_desktop.charts.canvas import (
    BOX,
    DOTS,
    HATCH,
    LINE,
    LegendEntry,
    set_axis_title,
    set_legend,
    set_tick_names,
    set_title,
    styled,
)
from mmal_desktop.charts.colouring import between_colour
from mmal_desktop.charts.models import model_legend, model_wordings, unit_colour
from mmal_desktop.charts.sketch import Boxes, Dots, Labels, Lines, Shape, Side, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, number
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_time, unit_of
from mmal_desktop.problem.workers import Worker, copies_of
from mmal_desktop.timing.trace import Trace
from mmal_desktop.wording.explain import on_the_running_line, when_cycles_repeat
from mmal_desktop.wording.figures import may_wait
from mmal_desktop.wording.further_times import WALKING

HALF_BAR = 0.34

_MOST_BARS = 20_000
_MOST_AMOUNTS = 200
_MOST_NAMED_BARS = 30
_NO_SPREAD = np.empty((0, 2))


class Run(NamedTuple):
    """Launches to be drawn: a plan's cycles, or a stretch of orders."""

    line: Line
    workers: Sequence[Worker]
    trace: Trace
    cycle: int
    """Its units, or 0 if the launches do not repeat."""
    colours: Sequence[str]
    wordings: Sequence[Sequence[str]]
    """Both by the values of the trace's `sequence`. Without wordings, the bars have no names."""
    needs_relief: Flags
    has_end_of_cycle: bool = False
    """Whether the offset that the first cycle leaves counts as utility work."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """Figure 1's bars. Unit u, from 0, is at y = u + 1; a worker's position p is at x = origin + p."""

    sketch: Sketch
    run: Run
    workers: list[int]
    origins: Floats
    right: float

    @property
    def trace(self) -> Trace:
        return self.run.trace


@dataclass(frozen=True, eq=False)
class Movement(Drawn):
    """A plan's Figure 1."""

    plan: Plan

    @property
    def stations(self) -> list[int]:
        """The places of the workers that are drawn."""
        return [self.plan.workers[worker].station for worker in self.workers]

    def bar_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The worker and the unit, from 0, of the row under a point. The unit after the last is the cycle's end."""
        unit = round(y) - 1
        if not 0 <= unit <= len(self.trace.sequence):
            return None
        lefts = self.origins - self.trace.idle[self.workers].max(axis=1)
        return self.workers[max(0, int(np.searchsorted(lefts, x, side="right")) - 1)], unit


def draw_movement(
    plot: pg.PlotItem,
    plan: Plan,
    worker: int | None,
    theme: Theme,
    cycles: int | None = None,
    *,
    names_models: bool = False,
    shows_spread: bool = False,
) -> Movement:
    """For one worker, or with None for all side by side. Cycles follow each other with no reset.

    Bars name their models. Where they may be too small for that, or with `names_models`, the legend does too. Bars are
    at standard times; `shows_spread` adds for one worker how far the end of each varies on the running line.
    """
    line, figures = plan.line, plan_figures(plan)
    workers = list(range(len(plan.workers))) if worker is None else [worker]
    cycles = cycles or figures.cycles_to_draw(worker)
    moves = figures.drawn_trace(min(cycles * len(plan.sequence), _MOST_BARS // len(workers)))
    launches, spread = moves.sequence, _NO_SPREAD
    if worker is not None and shows_spread and plan.instance.times_vary:
        spread = np.resize(figures.end_spread(worker), (len(launches), 2))

    colours = [unit_colour(plan.instance, model) for model in range(len(plan.instance.models))]
    wordings = [] if plan.instance.is_single_model else model_wordings(plan.instance)
    run = Run(
        line,
        plan.workers,
        moves,
        len(plan.sequence),
        colours,
        wordings,
        figures.needs_relief,
        bool(figures.utility_parts),
    )
    movement = Movement(**vars(draw_run(plot, run, workers, theme, spread)), plan=plan)
    origins, spans, last_row = movement.origins, moves.spans[workers], len(launches) + 1
    if movement.sketch.is_new("units", last_row, theme):
        set_tick_names(plot, "left", {unit: str(unit) for unit in range(1, last_row)})
        set_axis_title(plot, "left", "Unit", theme, "of the sample" if plan.line.is_sampled else "in launch order")

    gist = "" if cycles == 1 else counted(cycles, "cycle")
    if worker is not None and figures.copies[worker] > 1:
        gist = ", ".join(filter(None, [gist, f"{figures.copies[worker]} copies in turn"]))
    if len(launches) < cycles * len(plan.sequence):
        gist = f"the first {len(launches):,} units"
    if worker is None:
        set_title(plot, "Worker movement at every station", theme, gist)
        set_tick_names(
            plot, "bottom", {x: w.tag for x, w in zip((origins + spans / 2).tolist(), plan.workers, strict=True)}
        )
        set_axis_title(plot, "bottom", "Station", theme, "each shaded from its start to its end")
    else:
        _set_worker_title(plot, figures, worker, gist, theme)
        name_positions(plot, line, movement.right, theme)
    names_models = names_models or worker is None or len(launches) > _MOST_NAMED_BARS
    _add_legend(plot, figures, names_models, len(spread) > 0, theme)
    return movement


def draw_run(plot: pg.PlotItem, run: Run, workers: list[int], theme: Theme, spread: Floats = _NO_SPREAD) -> Drawn:
    """The bars of these workers, side by side, with no titles. `spread` has each unit's early and late end."""
    moves, takt, spans = run.trace, run.line.launch_interval, run.trace.spans[workers]
    before = np.maximum(_idle_before(run)[workers].max(axis=1), -_ways_back(run, workers)[0].min(axis=1))
    cut_off = (spans[:, None] + moves.overflow[workers]).max(axis=1)
    after = np.maximum(moves.end[workers].max(axis=1), np.maximum(cut_off, spread.max(initial=0)))
    origins = np.concatenate([[0], np.cumsum(after[:-1] + 0.12 * takt + before[1:])])
    left, right = -before[0], origins[-1] + after[-1]
    drawn = Drawn(Sketch.on(plot), run, workers, origins, right)
    drawn.sketch.show_shapes(
        [*_frames(drawn, theme), *_amounts(drawn, theme), *_bars(drawn, theme), *_whiskers(spread, spans[0], theme)]
    )
    margin = (right - left) * (0.03 if len(workers) == 1 else 0.01)
    plot.vb.invertY(True)
    beside = 56 if len(workers) == 1 and moves.overflow[workers].any() else 0
    drawn.sketch.frame((left - margin, right + margin), (0.4, len(moves.sequence) + 1.7), 17, beside)
    return drawn


def playhead(movement: Movement, moment: Moment, theme: Theme) -> list[Shape]:
    """A dot for each worker, on the bar or the wait that the moment falls in."""
    workers = np.array(movement.workers)
    unit, position = moment.unit[workers], moment.position[workers]
    waits = _idle_before(movement.run)[workers, unit]
    x = movement.origins + position
    dots = corners(x, unit + 1, x, unit + 1)[position >= -waits * (1 + FIGURE_NOISE)]
    return [Dots("worker", dots, theme.text, theme.background, 5)]


def _idle_before(run: Run) -> Floats:
    """Before each unit, and before the one after the last, which at a station with copies is left out."""
    return np.column_stack([run.trace.idle, run.trace.idle_after * (copies_of(run.workers) == 1)])


def _ways_back(run: Run, workers: list[int]) -> tuple[Floats, Floats]:
    """Workers × units: from and to which position on the next unit the time after a unit's last task passes."""
    moves, takts = run.trace, copies_of(run.workers)[workers, None] * run.line.launch_interval
    returns = moves.returns[workers]
    since = np.where(returns > 0, np.minimum(moves.end[workers], moves.spans[workers, None]) - takts, 0.0)
    return since, since + returns


def _set_worker_title(plot: pg.PlotItem, figures: Figures, worker: int, gist: str, theme: Theme) -> None:
    """The units drawn may end before a slow drift shows, so the title says what a running line does."""
    title = styled(f"Worker movement, {figures.plan.workers[worker].label}", theme.text, bold=True)
    is_running = figures.plan.instance.needs_running_figures
    text = f"{on_the_running_line(figures, worker)}." if is_running else when_cycles_repeat(figures, worker)
    verdict = styled(text, theme.utility if figures.needs_relief[worker] else theme.muted)
    plot.caption.show_parts(title=f"{title}{styled(f'  {gist}', theme.muted)}<br>{verdict}")


def name_positions(plot: pg.PlotItem, line: Line, furthest: float, theme: Theme) -> None:
    """Round positions from 0 on. Left of 0 is waiting, which is no position."""
    in_metres = line.conveyor.measure == "distance"
    speed = line.belt_speed if in_metres else 1.0
    power = 10.0 ** math.floor(math.log10(furthest * speed / 2.5))
    step = next(power * factor for factor in (5, 2, 1) if factor == 1 or furthest * speed / (power * factor) >= 2.5)
    ticks = np.arange(0, furthest * speed * (1 + FIGURE_NOISE), step).tolist()
    set_tick_names(plot, "bottom", {tick / speed: number(tick) for tick in ticks})
    measure = ("m" if line.conveyor.spacing else "distance") if in_metres else unit_of(line)
    set_axis_title(plot, "bottom", f"Position in the station ({measure})", theme)


def movement_legend(line: Line, theme: Theme) -> list[LegendEntry]:
    return [
        (DOTS, theme.text, "walk back"),
        (BOX, theme.neutral, "idle"),
        *([(BOX, between_colour(WALKING, theme), "getting to the first task")] if line.gaps else []),
        *(
            [(HATCH, theme.muted, "waits" if line.has_unattended_times else "waits for another")]
            if may_wait(line)
            else []
        ),
        (BOX, theme.utility, "relief"),
    ]


def _add_legend(plot: pg.PlotItem, figures: Figures, names_models: bool, has_spread: bool, theme: Theme) -> None:
    line = figures.plan.line
    work = model_legend(figures.plan.instance, BOX) if names_models or figures.plan.instance.is_single_model else []
    entries = [
        *([(BOX, work[0][1], "work")] if figures.plan.instance.is_single_model else work),
        *movement_legend(line, theme),
        *([(BOX, _pale_red(theme), "end of cycle")] if figures.utility_parts else []),
        *([(LINE, theme.text, "range of finish (90% of units)")] if has_spread else []),
    ]
    if Sketch.on(plot).is_new("legend", entries):
        set_legend(plot, entries, theme)


def _pale_red(theme: Theme) -> str:
    return tint(theme.utility, theme.background, 0.4)


def _frames(movement: Drawn, theme: Theme) -> list[Shape]:
    """Each station from its start to its end, and the borders between cycles."""
    line, origins = movement.run.line, movement.origins
    ends, units = origins + movement.trace.spans[movement.workers], len(movement.trace.sequence)
    bottom, cycle = units + 1.7, movement.run.cycle
    shapes: list[Shape] = [
        Boxes("station", corners(origins, 0.4, ends, bottom), tint(theme.grid, theme.background, 0.3)),
        Lines("station start", corners(origins, 0.4, origins, bottom), theme.neutral, nudge=(0, -14, 0, 0)),
        Lines("station end", corners(ends, 0.4, ends, bottom), theme.muted, nudge=(0, -14, 0, 0)),
    ]
    if cycle > 1:
        borders = np.arange(cycle, units, cycle) + 0.5
        across = corners(origins[0], borders, ends[-1], borders)
        shapes.append(Lines("cycle", across, theme.muted, style=Qt.PenStyle.DashLine))
    if len(origins) == 1:
        start, end = corners(0, 0.4, 0, 0.4), corners(ends, 0.4, ends, 0.4)
        span = f"station end, {duration(ends[0], line)}", f"end, {duration(ends[0], line)}", "end"
        heads: list[tuple[Floats, tuple[str, ...], str, Side]] = [
            (start, ("start",), theme.muted, "right"),
            (end, span, theme.muted, "left"),
        ]
        if movement.trace.overflow[movement.workers].any():
            heads.append((end, ("relief",), theme.utility, "right"))
        if movement.trace.idle[movement.workers].any():
            heads.append((start, ("idle",), theme.muted, "left"))
        shapes += [Labels("", at, [texts], colour, side, nudge=(0, -8, 0, -8)) for at, texts, colour, side in heads]
    else:
        relieved = movement.run.needs_relief
        tops = corners(origins[relieved], 0.4, ends[relieved], 0.4)
        shapes.append(Labels("", tops, [("needs relief", "relief", "▲")] * len(tops), theme.utility, "above", True))
    return shapes


def _bars(movement: Drawn, theme: Theme) -> list[Shape]:
    line, moves, workers = movement.run.line, movement.trace, movement.workers
    origins, rows = movement.origins[:, None], np.arange(1, len(moves.sequence) + 1)
    spans = moves.spans[workers, None]
    start, stop = origins + moves.start[workers], origins + np.minimum(moves.end[workers], spans)
    # The walk back is always one takt long, so the lines are parallel. What passes 0 is the wait.
    # A copy's worker has so many takts, and walks back to the unit so many rows down.
    copies = copies_of(movement.run.workers)[workers, None]
    back = corners(stop, rows + HALF_BAR, stop - copies * line.launch_interval, rows + copies - HALF_BAR)
    is_drawn = (rows + copies <= len(rows) + (copies == 1)).ravel()
    back, (leaves, arrives) = back[is_drawn], _ways_back(movement.run, workers)
    returns = corners(origins + leaves, rows + copies - HALF_BAR, origins + arrives, rows + copies + HALF_BAR)
    own, units, _, since, until = moves.waits[np.isin(moves.waits[:, 0], workers)].T
    at = movement.origins[np.searchsorted(workers, own)]
    waits = corners(at + since, units + 1 - HALF_BAR, at + until, units + 1 + HALF_BAR)
    shapes: list[Shape] = []
    names: list[Shape] = []
    wordings = movement.run.wordings
    for model in np.unique(moves.sequence).tolist():
        alike = moves.sequence == model
        bars = corners(start[:, alike], rows[alike] - HALF_BAR, stop[:, alike], rows[alike] + HALF_BAR)
        colour = movement.run.colours[model]  # Behind the name too, which may lie over a wait.
        shapes.append(Boxes("work", bars, colour))
        if wordings:
            names.append(
                Labels(
                    "work", bars, [wordings[model]] * len(bars), ink_on(colour), backing=colour if len(waits) else None
                )
            )
    shapes += [
        Boxes("", waits, tint(theme.grid, theme.background, 0.3)),
        Boxes("waiting", waits, theme.muted, hatched=True),
        Boxes("way back", returns[is_drawn & (arrives > leaves).ravel()], between_colour(WALKING, theme)),
    ]
    return [*shapes, *names, Lines("walk back", back, theme.text, 1.0, Qt.PenStyle.DotLine)]


def _whiskers(spread: Floats, span: float, theme: Theme) -> list[Shape]:
    """For each unit, from the early end to the late one. What lies past the station's end is red."""
    (early, late), rows = spread.T, np.arange(1, len(spread) + 1)
    shapes: list[Shape] = []
    for colour, low, high in (
        (theme.text, early, np.minimum(late, span)),
        (theme.utility, np.maximum(early, span), late),
    ):
        caps = [
            corners(x, rows - HALF_BAR / 2, x, rows + HALF_BAR / 2)[(low <= x) & (x <= high)] for x in (early, late)
        ]
        shapes.append(Lines("spread", np.concatenate([corners(low, rows, high, rows)[low < high], *caps]), colour, 1.4))
    return shapes


def _amounts(movement: Drawn, theme: Theme) -> list[Shape]:
    """Idle time, overflow and the end-of-cycle term, each with its amount."""
    line, moves, workers = movement.run.line, movement.trace, movement.workers

    def bars(amounts: Floats, lefts: Floats, first_row: int) -> tuple[Floats, list[float]]:
        column, unit = np.nonzero(amounts)
        left, size, row = np.broadcast_to(lefts, amounts.shape)[column, unit], amounts[column, unit], unit + first_row
        return corners(left, row - HALF_BAR, left + size, row + HALF_BAR), [
            floor_time(own, line) for own in size.tolist()
        ]

    def worded(sizes: list[float], name: str) -> list[tuple[str, ...]]:
        return [(f"{name} {duration(size, line)}", f"{name} {number(size)}", number(size)) for size in sizes]

    origins, cycle = movement.origins[:, None], movement.run.cycle
    waits = _idle_before(movement.run)[workers]
    idle, idle_sizes = bars(waits, origins - waits, 1)
    overflow, overflow_sizes = bars(moves.overflow[workers], origins + moves.spans[workers, None], 1)
    # The term is the offset after the first cycle, so it fills the gap before the next cycle's first bar.
    offsets = np.column_stack([moves.start[workers], moves.onward[workers, 0]])[:, cycle : cycle + 1]
    offset, offset_sizes = bars(
        offsets if movement.run.has_end_of_cycle else np.zeros_like(offsets), origins, cycle + 1
    )
    shapes: list[Shape] = [
        Boxes("idle", idle, theme.neutral),
        Boxes("overflow", overflow, theme.utility, least=1.5),
        Boxes("end of cycle", offset, _pale_red(theme), theme.utility, least=2),
    ]
    if len(workers) == 1 and len(moves.sequence) <= _MOST_AMOUNTS:
        # Where a bar follows in the same row, the term's label goes behind it, not over it.
        row = offset.copy()
        if cycle < len(moves.sequence):
            row[:, 2] = moves.end[workers[0], cycle]
        shapes += [
            Labels(
                "",
                overflow,
                [(number(size),) for size in overflow_sizes],
                theme.utility,
                "right",
                True,
                theme.background,
            ),
            Labels("", row, worded(offset_sizes, "end of cycle"), theme.utility, "right", True, theme.background),
            Labels("", idle, worded(idle_sizes, "idle"), ink_on(theme.neutral)),
        ]
    return shapes
