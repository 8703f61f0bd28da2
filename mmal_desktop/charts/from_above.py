"""The line from above: the belt, its stations, and each worker in place."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts import canvas
from mmal_desktop.charts.sketch import Boxes, Labels, Lines, Shape, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.limits import MAX_CREW
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.crewing import LEFT, RIGHT
from mmal_desktop.wording.stations import with_copies

_HALF_WIDTH, _HALF_HEIGHT, _HALF_BELT = 0.44, 0.4, 0.42


@dataclass(frozen=True, eq=False)
class FromAbove:
    """A drawn chart. The station at place p is around x = p + 1, and the belt along y = 0."""

    sketch: Sketch
    plan: Plan
    boxes: Floats
    """The corners of each worker."""

    def worker_at(self, x: float, y: float) -> int:
        """The nearest, at the station under the point."""
        middles = (self.boxes[:, :2] + self.boxes[:, 2:]) / 2
        return int(np.lexsort((np.abs(middles[:, 1] - y), np.abs(middles[:, 0] - x).round(6)))[0])


def _lanes(plan: Plan) -> list[int]:
    """For each worker. Units move to the right, so the left side is above the belt; others fill in on either side."""
    taken, lanes = defaultdict[int, set[int]](set), []
    for worker in plan.workers:
        seat = plan.line.crewing.seats[worker.seat]
        inner = 2 if LEFT in plan.line.crewing.seats else 1
        free = (lane for far in range(inner, MAX_CREW + 1) for lane in (-far, far) if lane not in taken[worker.station])
        lanes.append({LEFT: 1, RIGHT: -1}.get(seat) or next(free))
        taken[worker.station].add(lanes[-1])
    return lanes


def lanes_needed(plan: Plan) -> int:
    """With the belt's."""
    return int(np.ptp([0, *_lanes(plan)])) + 1


def draw_from_above(plot: pg.PlotItem, plan: Plan, theme: Theme, stations: range | None = None) -> FromAbove:
    line, figures = plan.line, plan_figures(plan)
    stations = stations or range(len(line.stations))
    x, y, places = figures.once.stations + 1, np.array(_lanes(plan)), np.arange(1, len(line.stations) + 1)
    boxes = corners(x - _HALF_WIDTH, y - _HALF_HEIGHT, x + _HALF_WIDTH, y + _HALF_HEIGHT)
    low, high, borders = min(0, y.min()) - 0.5, max(0, y.max()) + 0.5, places[1:] - 0.5
    belt = corners(places - 0.5, -_HALF_BELT, places + 0.5, _HALF_BELT)
    names = [(f"{tag} {note} →", f"{tag} →", tag)[not note :] for tag, note in line.place_names]
    shares = np.maximum(figures.mean_loads, figures.machine_loads) / figures.takts
    wordings = []
    for worker, share in zip(plan.workers, shares, strict=True):
        brief = worker.tag[: len(line.station_tag(worker.station)) + 2]
        full, short = with_copies(worker.tag, worker), with_copies(brief, worker)
        wordings.append((f"{full}  {share:.0%}", f"{short}  {share:.0%}", full, short, brief))
    is_shown = np.isin(x - 1, stations)
    shapes: list[Shape] = [
        Boxes("belt", belt[stations], tint(theme.grid, theme.background, 0.7)),
        Labels("station", belt[stations], [names[place] for place in stations], theme.muted),
        Lines("border", corners(borders, low, borders, high), theme.neutral),
    ]
    for own, fill in ((~figures.needs_relief, theme.neutral), (figures.needs_relief, theme.utility)):
        own = own & is_shown
        # A pile of boxes stands for the copies.
        for depth, by in ((2, 4), (1, 2)):
            pile = boxes[own & (figures.copies > depth)]
            shapes.append(Boxes("copy", pile, fill, theme.background, nudge=(by, -by, by, -by)))
        shapes.append(Boxes("worker", boxes[own], fill, theme.background))
        shapes.append(Labels("worker", boxes[own], [wordings[row] for row in np.flatnonzero(own)], ink_on(fill)))
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((stations[0] + 0.5, stations[-1] + 1.5), (low, high), 3, 3)
    plot.hideAxis("left")
    plot.hideAxis("bottom")
    what = "load, or a machine's longer cycle," if (figures.machine_loads > figures.mean_loads).any() else "load"
    gist = f"each worker's {what} as a share of the takt" + ("; red needs relief" if figures.needs_relief.any() else "")
    part = f", stations {stations[0] + 1} to {stations[-1] + 1}" if len(stations) < len(line.stations) else ""
    canvas.set_title(plot, f"The line from above{part}", theme, gist)
    return FromAbove(sketch, plan, boxes)
