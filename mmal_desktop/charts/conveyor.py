"""A stretch of the line at one moment: units on the conveyor, with the workers beside them."""

import numpy as np
import pyqtgraph as pg

from mmal_desktop.analysis.playback import Moment, Playback
from mmal_desktop.charts.canvas import DOT, RING, set_legend
from mmal_desktop.charts.models import model_wordings, unit_colour
from mmal_desktop.charts.sketch import Boxes, Dots, Labels, Lines, Shape, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.words import number
from mmal_desktop.problem.durations import duration

BELT, WORKERS = (0.34, 0.68), 0.14
"""Heights, as shares of the plot's. Along it, x is the time that a unit has been on the line."""


def prepare_conveyor(plot: pg.PlotItem, theme: Theme) -> None:
    """What stays the same from moment to moment."""
    plot.hideAxis("left")
    plot.hideAxis("bottom")
    key = (DOT, theme.text, "worker"), (RING, theme.muted, "waiting"), (DOT, theme.utility, "relief worker")
    set_legend(plot, [*key, ("", theme.muted, "Units ride from left to right.")], theme)


def draw_conveyor(
    plot: pg.PlotItem, playback: Playback, moment: Moment, stations: range, focus: int, theme: Theme
) -> Sketch:
    instance, shown = playback.instance, np.array(stations)
    starts = playback.entrances[shown]
    ends = starts + playback.lengths[shown]
    margin = 0.4 * instance.launch_interval
    left, right = starts[0] - margin, ends[-1] + margin
    areas, borders = corners(starts, 0, ends, 1), np.append(starts, ends[-1])
    places = playback.trace.stations
    crew = np.isin(places, shown)
    relief = np.bincount(places, moment.relief)[shown]
    is_relieved = relief > 0
    names = [
        (instance.station_label(at), f"Station {instance.station_tag(at)}", instance.station_tag(at)) for at in stations
    ]
    amounts = [
        (f"relief {duration(x, instance)}", f"relief {number(x)}", "relief") for x in relief[is_relieved].tolist()
    ]
    heads = corners(starts, 0.74, ends, 1)
    at, is_working = (playback.entrances[places] + moment.worker)[crew], moment.is_working[crew]
    workers, helpers = corners(at, WORKERS, at, WORKERS), corners(ends, WORKERS, ends, WORKERS)[is_relieved]
    shapes: list[Shape] = [
        Boxes("station", areas, tint(theme.grid, theme.background, 0.3)),
        Boxes("focus", areas[shown == focus], tint(theme.accent, theme.background, 0.16)),
        Boxes("relief", heads[is_relieved], theme.utility),
        Lines("border", corners(borders, 0, borders, 1), theme.neutral),
        Boxes("belt", corners(left, BELT[0], right, BELT[0]), theme.muted, least=2),
        *_units(playback, moment, left, right),
        Lines("reach", corners(at, WORKERS, at, BELT[0])[is_working], theme.text, 1.5),
        Dots("relief worker", helpers, theme.utility, theme.background, 7),
        Dots("worker", workers[is_working], theme.text, theme.background, 5.5),
        Dots("waiting worker", workers[~is_working], theme.background, theme.muted, 5),
        Labels("", heads[~is_relieved], [names[row] for row in np.flatnonzero(~is_relieved)], theme.muted),
        Labels("", heads[is_relieved], amounts, ink_on(theme.utility), bold=True),
    ]
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((left, right), (0, 1))
    return sketch


def _units(playback: Playback, moment: Moment, left: float, right: float) -> list[Shape]:
    instance, sequence = playback.instance, playback.trace.sequence
    half = 0.36 * instance.launch_interval
    at = moment.time - np.arange(playback.units) * instance.launch_interval
    in_sight = (left - half < at) & (at < right + half)
    shapes: list[Shape] = []
    wordings = model_wordings(instance)
    for model in np.unique(sequence[in_sight]).tolist():
        units, colour = np.flatnonzero(in_sight & (sequence == model)), unit_colour(instance, model)
        boxes = corners(at[units] - half, BELT[0], at[units] + half, BELT[1])
        name, tag = ("", "") if instance.is_single_model else wordings[model]
        texts = [(f"{unit} {name}".strip(), f"{unit} {tag}".strip(), tag) for unit in (units + 1).tolist()]
        shapes += [Boxes("unit", boxes, colour), Labels("unit", boxes, texts, ink_on(colour))]
    return shapes
