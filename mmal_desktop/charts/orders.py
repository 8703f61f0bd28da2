"""A sequence of orders: a stretch of it as a strip, the whole of it as a map, and Figure 1 for a stretch.

The order at place p, from 0, is at x = p + 1, and row r, from 0, at y = r + 1.
"""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from mmal_desktop.charts import canvas
from mmal_desktop.charts.models import legend_name, model_tags
from mmal_desktop.charts.movement import Run, draw_run, movement_legend, name_positions
from mmal_desktop.charts.overflow_map import MOST_CELLS, shaded
from mmal_desktop.charts.sketch import Boxes, Labels, Lines, Shape, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme, model_colour
from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.words import rounded
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.wording.moments import relief_text
from mmal_desktop.wording.orders import stretch_text

ROW_PIXELS = 12
"""The least in which a row's name can be read."""
_MOST_LABELLED = 120
"""Orders in a strip. With more, no text would fit in a cell."""
_MOST_NAMED_WORKERS = 12
"""With more, the map has no room for a name on each row."""
_MOST_COLUMNS, _MOST_MARKS = 400, 3000
"""Boxes in a row, and marks of relief in the map. More could not be told apart, and are slow to paint."""
_HALF = 0.43


class Row(NamedTuple):
    kind: Literal["order", "model", "colour", "option", "relief", "rules", "late", "worker"]
    title: str
    option: str = ""
    worker: int = 0


@lru_cache(maxsize=1000)
def paint_colour(name: str, index: int) -> str:
    """As it looks, if a word of its name is a colour's in English."""
    known = [
        word
        for word in (name.replace(" ", ""), *name.split()[::-1])
        if word.isalpha() and QColor.isValidColorName(word)
    ]
    return tint(QColor(known[0]).name(), "#909090", 0.8) if known and known[0] != "transparent" else model_colour(index)


def colour_wordings(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Each name, and then ever shorter forms that still tell it from the others: 'Red' for 'RAL3020 Red'."""
    words = [re.findall(r"[^\W\d_]+|\d+", name) for name in names]
    shared = set.intersection(*map(set, filter(None, words))) if sum(map(bool, words)) > 1 else set()
    own = [[word for word in parts if word not in shared] or parts for parts in words]
    forms = [[" ".join(word for word in parts if word.isalpha()) for parts in own], [" ".join(parts) for parts in own]]
    rest = next((form for form in forms if len(set(form)) == len(names)), list(names))
    short = [name[:3] for name in rest]
    tags = short if len(set(short)) == len(names) else model_tags([name or "-" for name in rest])
    return [tuple(dict.fromkeys(forms)) for forms in zip(names, rest, tags, strict=True)]


def id_wordings(name: str) -> tuple[str, ...]:
    """Ids differ at their end."""
    return name, *(f"…{name[-count:]}" for count in (5, 3) if len(name) > count + 1), name[-3:]


def strip_options(orders: OrderList) -> list[str]:
    """Those that are held come first, and then those with a rule. So do such models."""
    names = {name_key(name): name for name in (*orders.models, *orders.options)}
    held = (names[key] for hold in orders.holds if (key := name_key(hold.what)) in names)
    return list(dict.fromkeys([*held, *(rule.option for rule in orders.rules), *orders.options]))


def strip_rows(found: Sequencing, names: Sequence[str]) -> list[Row]:
    """With these options."""
    orders, ratios = found.orders, {rule.option: rule.ratio for rule in found.orders.rules[::-1]}
    return [
        Row("order", "Order"),
        *([Row("model", "Model")] if len(orders.models) > 1 else []),
        *([Row("colour", "Colour")] if orders.colours else []),
        *(Row("option", f"{legend_name(name)} {ratios.get(name, '')}".strip(), name) for name in names),
        *([Row("late", "Late")] if found.late_orders else []),
        *([Row("relief", "Relief")] if found.loaded else []),
    ]


def map_rows(found: Sequencing) -> list[Row]:
    orders, workers = found.orders, found.loaded.workers if found.loaded else ()
    titles = [f"Station {worker.tag}" for worker in workers]
    if found.loaded and len(workers) > _MOST_NAMED_WORKERS:
        titles = [f"Station {found.loaded.instance.station_tag(worker.station)}" for worker in workers]
    return [
        *([Row("model", "Model")] if len(orders.models) > 1 and not workers else []),
        *([Row("colour", "Colour")] if orders.colours else []),
        *([Row("rules", "Rules broken")] if orders.rules else []),
        *([Row("late", "Late")] if found.late_orders else []),
        *(Row("worker", title, worker=at) for at, title in enumerate(titles)),
    ] or [Row("order", "Orders")]


def draw_strip(plot: pg.PlotItem, found: Sequencing, stretch: range, options: Sequence[str], theme: Theme) -> None:
    orders = found.orders
    _draw_rows(plot, found, strip_rows(found, options), stretch, theme)
    canvas.set_title(plot, stretch_text(found, stretch), theme, "drag an order to move it")
    entries = [
        *([(canvas.BOX, _option_colour(theme), "has the option")] if orders.options else []),
        *([(canvas.BOX, theme.warning, "breaks a rule")] if orders.rules or found.past_the_batch.any() else []),
        *([(canvas.BOX, theme.utility, f"relief work ({unit_of(found.loaded.instance)})")] if found.loaded else []),
        (canvas.BOX, theme.text, "locked"),
        *(
            [(canvas.FRAME, theme.text, "has an earliest or latest place")]
            if _limited(found, range(len(orders.orders))).any()
            else []
        ),
        *([(canvas.HATCH, theme.muted, "launched")] if orders.launched else []),
    ]
    canvas.set_legend(plot, entries, theme)


def draw_order_map(plot: pg.PlotItem, found: Sequencing, theme: Theme) -> None:
    _draw_rows(plot, found, map_rows(found), range(len(found.places)), theme, is_overview=True)
    title = "Relief work by station and order" if found.loaded else "The whole sequence"
    gist = "none" if found.overflow == 0 else "click to look closer"
    canvas.set_title(plot, title, theme, gist)
    canvas.set_axis_title(plot, "bottom", "Place in the sequence", theme)


def _draw_rows(
    plot: pg.PlotItem,
    found: Sequencing,
    rows: Sequence[Row],
    stretch: range,
    theme: Theme,
    *,
    is_overview: bool = False,
) -> None:
    left, right, bottom = stretch.start + 0.5, stretch.stop + 0.5, len(rows) + 0.5
    ys, is_labelled = np.arange(1, len(rows) + 1), len(stretch) <= _MOST_LABELLED and not is_overview
    shapes: list[Shape] = [
        Boxes("row", corners(left, ys - _HALF, right, ys + _HALF), tint(theme.grid, theme.background, 0.4))
    ]
    for y, row in enumerate(rows, 1):
        if row.kind not in ("worker", "relief"):
            shapes += [_thinned(own, stretch) for own in _row_shapes(found, row, y, stretch, is_labelled, theme)]
    if timed := [y for y, row in enumerate(rows, 1) if row.kind in ("worker", "relief")]:
        amounts = (found.overflows if is_overview else found.overflow_by_place[None])[:, stretch.start : stretch.stop]
        # Where cells would be thinner than a pixel, a block of orders shows its largest overflow.
        step = 1 if np.count_nonzero(amounts) <= 2 * _MOST_MARKS else math.ceil(amounts.size / _MOST_MARKS)
        firsts, at = (
            np.arange(0, len(stretch), max(step, math.ceil(amounts.size / MOST_CELLS))),
            np.array(timed)[:, None],
        )
        cells = corners(left + firsts, at - _HALF, left + np.append(firsts[1:], len(stretch)), at + _HALF)
        amounts = np.maximum.reduceat(amounts, firsts, axis=1).ravel()
        amounts = cell_amounts(amounts) if is_labelled else amounts
        shapes += [
            replace(own, least=2) if isinstance(own, Boxes) else own
            for own in shaded(cells, amounts, amounts > 0, theme)
        ]
    if is_labelled:
        borders = np.arange(stretch.start + 1, stretch.stop) + 0.5
        shapes.append(Lines("grid", corners(borders, 0.5, borders, bottom), theme.background))
    if found.orders.launched > stretch.start:
        launched = corners(left, 0.5, min(right, found.orders.launched + 0.5), bottom)
        shapes.append(Boxes("launched", launched, theme.neutral, hatched=True))
    plot.vb.invertY(True)
    sketch = Sketch.on(plot)
    sketch.show_shapes(shapes)
    sketch.frame((left, right), (0.5, bottom))
    canvas.set_tick_size(plot, "left", ROW_PIXELS - 1)
    canvas.set_tick_names(plot, "left", _row_names(rows))
    canvas.set_whole_ticks(plot, "bottom")


def cell_amounts(amounts: Floats) -> Floats:
    """Four digits would fill a cell from edge to edge."""
    return np.array([rounded(amount, 2 if amount < 100 else 3) for amount in amounts])


def _row_names(rows: Sequence[Row]) -> dict[float, str]:
    """A crew's rows share their station's name. Where names are thinned out, one side alone would else be named."""
    names: dict[float, str] = {}
    for title, own in itertools.groupby(enumerate(rows, 1), key=lambda pair: pair[1].title):
        names[float(np.mean([y for y, _ in own]))] = title
    return names


def _option_colour(theme: Theme) -> str:
    return tint(theme.accent, theme.background, 0.55)


def _limited(found: Sequencing, stretch: range) -> Flags:
    own = found.places[stretch.start : stretch.stop]
    first, last = found.orders.earliest[own], found.orders.latest[own]
    return np.asarray(first != last)


def _thinned(shape: Shape, stretch: range) -> Shape:
    """Of a row's boxes that would share a pixel, only the first is painted."""
    if not isinstance(shape, Boxes) or (step := len(stretch) // _MOST_COLUMNS) < 2:
        return shape
    columns, firsts = np.unique((shape.corners[:, 0] - stretch.start - 0.5) // step, return_index=True)
    cells = shape.corners[firsts]
    cells[:, 0] = stretch.start + 0.5 + columns * step
    cells[:, 2] = np.minimum(cells[:, 0] + step, stretch.stop + 0.5)
    return replace(shape, corners=cells)


def _row_shapes(found: Sequencing, row: Row, y: int, stretch: range, is_labelled: bool, theme: Theme) -> list[Shape]:
    orders, part = found.orders, slice(stretch.start, stretch.stop)
    units, xs = len(orders.before) + found.places[part], np.array(stretch) + 1
    cells = corners(xs - 0.5, y - _HALF, xs + 0.5, y + _HALF)
    if row.kind in ("option", "rules"):
        broken = found.offenders[[row.kind == "rules" or rule.option == row.option for rule in orders.rules], part].any(
            axis=0
        )
        having = cells[orders.having([row.option])[0, units]] if row.option else cells[:0]
        return [
            Boxes("option", having, _option_colour(theme)),
            Boxes("violation", cells[broken], theme.warning, least=2),
        ]
    if row.kind == "late" and found.days_late is not None:
        days = found.days_late[part]
        labels = [Labels("late", cells[days > 0], [(f"{own} d",) for own in days[days > 0]], ink_on(theme.warning))]
        return [Boxes("late", cells[days > 0], theme.warning, least=2), *(labels if is_labelled else [])]
    if row.kind == "order":
        is_fixed = (orders.latest[found.places[part]] > 0) & ~_limited(found, stretch)
        names, shapes = [id_wordings(order.id) for order in found.in_turn[part]] if is_labelled else [], list[Shape]()
        for own, kind, fill in ((~is_fixed, "order", theme.neutral), (is_fixed, "locked", theme.text)):
            shapes.append(Boxes(kind, cells[own], fill, least=1))
            if is_labelled:
                shapes.append(Labels(kind, cells[own], [names[at] for at in np.flatnonzero(own)], ink_on(fill)))
        return [*shapes, Boxes("limited", cells[_limited(found, stretch)], None, theme.text, nudge=(1, 0, -2, -1))]
    if row.kind == "model":
        wordings = list(zip(orders.models, model_tags(orders.models), strict=True))
        return _classes("model", cells, _models(orders)[units], _model_colours(found), wordings if is_labelled else [])
    paints = [paint_colour(name, index) for index, name in enumerate(orders.colours)]
    labels_of_colours = colour_wordings(orders.colours) if is_labelled else []
    marks = cells[found.past_the_batch[part]] + (0, 1.5 * _HALF, 0, 0)
    return [
        *_classes("colour", cells, orders.paint[units], paints, labels_of_colours),
        Boxes("long batch", marks, theme.warning, least=2),
    ]


def _models(orders: OrderList) -> Ints:
    """Each unit's index into the models."""
    return (
        np.asarray(orders.having(orders.models).argmax(axis=0))
        if orders.models
        else np.zeros(len(orders.units), dtype=int)
    )


def _model_colours(found: Sequencing) -> list[str]:
    """As on the line's other charts."""
    on_line = found.loaded.models if found.loaded else {}
    return [model_colour(on_line.get(name, index)) for index, name in enumerate(found.orders.models or ("",))]


def _classes(
    kind: str, cells: Floats, classes: Ints, fills: Sequence[str], wordings: Sequence[Sequence[str]]
) -> list[Shape]:
    shapes: list[Shape] = []
    if (step := len(cells) // _MOST_COLUMNS) > 1:  # Each column shows its first unit.
        cells, classes = cells[::step], classes[::step]
    for index in np.unique(classes).tolist():
        shapes.append(Boxes(kind, own := cells[classes == index], fills[index]))
        if wordings:
            shapes.append(Labels(kind, own, [wordings[index]] * len(own), ink_on(fills[index])))
    return shapes


def draw_stretch_movement(plot: pg.PlotItem, found: Sequencing, worker: int, stretch: range, theme: Theme) -> None:
    """Figure 1, with the orders of the stretch in rows from y = 1."""
    assert found.loaded
    line, workers, orders = found.loaded.instance.line, found.loaded.workers, found.orders
    index, before = int(found.loaded.crew_of[worker]), len(orders.before)
    crew, units = found.loaded.crews[index].workers, range(before + stretch.start, before + stretch.stop)
    trace = replace(found.loaded.trace(index, found.launches, found.timed, units), sequence=np.arange(len(stretch)))
    places = found.places[stretch.start : stretch.stop]
    colours = [*map(_model_colours(found).__getitem__, _models(orders)[len(orders.before) + places])]
    wordings = [id_wordings(orders.orders[index].id) for index in places.tolist()]
    run, row = Run(line, crew, trace, 0, colours, wordings, trace.overflow.sum(axis=1) > 0), crew.index(workers[worker])
    name_positions(plot, line, draw_run(plot, run, [row], theme).right, theme)
    overflow = trace.overflow[row].sum()
    gist = (
        f"{relief_text(overflow, found.loaded)} of relief in this stretch" if overflow else "no relief in this stretch"
    )
    canvas.set_title(plot, f"Worker movement, {workers[worker].label}", theme, gist)
    canvas.set_tick_names(plot, "left", {row: f"{place + 1:,}" for row, place in enumerate(stretch, 1)})
    canvas.set_axis_title(plot, "left", "Place", theme)
    canvas.set_legend(plot, movement_legend(line, theme), theme)
