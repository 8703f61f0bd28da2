"""Colours tasks by their groups or an own column. The colours are pale, so that none is taken for a model's."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.equipment import class_shares
from mmal_desktop.charts.canvas import BOX, LegendEntry
from mmal_desktop.charts.models import legend_name
from mmal_desktop.charts.sketch import ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.words import number
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import entry_text, name_key

# Waste is usually red, which here means relief.
_CLASS_COLOURS = {"value-added": "#4fae6d", "necessary": "#f2d230", "waste": "#b5541c"}
_COLOURS = "#4477aa", "#ddaa33", "#44aa99", "#aa4499", "#88ccee", "#999933", "#885522", "#332288"
_WALKING = "#c583b8"
"""No model has a colour like it."""
_GROUP = "Group"
_SCALE = 0.15, 0.3, 0.48, 0.68, 0.9
"""The strengths of a number column's shades."""


class Colours(NamedTuple):
    fills: list[str]
    """For each task."""
    legend: list[LegendEntry]


def _pale(colour: str, theme: Theme) -> str:
    """Paler on a dark ground, so that the same ink reads on every colour."""
    return tint(colour, theme.background, 0.4 if ink_on(theme.background) == "#ffffff" else 0.55)


def colourings(line: Line) -> list[str]:
    """The headers that the tasks can be coloured by. An own column that has the groups' header goes before them."""
    own = [column.header for column in line.columns]
    return own if _GROUP in own or not any(task.group for task in line.tasks) else [*own, _GROUP]


def usual_colouring(line: Line) -> str:
    """The header of the value classes, or none."""
    column = line.extras.value_column
    return column.header if column and any(line.extras.value_classes) else ""


def shown_colouring(line: Line, chosen: str | None) -> str:
    """The chosen header, or blank for none. With no choice, or once its column is gone, the usual one."""
    is_known = chosen in ("", *colourings(line))
    return chosen if chosen is not None and is_known else usual_colouring(line)


def between_colour(kind: int, theme: Theme) -> str:
    """For a part of a `Gap`."""
    return (_WALKING, theme.muted)[kind]


def colours_by(line: Line, header: str, times: Floats, between: float, theme: Theme) -> Colours:
    """`times` are the tasks' in the chart. They give each class its share, and the commonest texts their colours."""
    if header == usual_colouring(line):
        fills = {name: _pale(colour, theme) for name, colour in _CLASS_COLOURS.items()}
        shares = ((name or "no class", share) for name, share in class_shares(line, times, between).items() if share)
        legend: list[LegendEntry] = [(BOX, fills.get(n, theme.neutral), f"{n} {share:.0%}") for n, share in shares]
        return Colours([fills.get(name or "", theme.neutral) for name in line.extras.value_classes], legend)
    return (
        _by_amount(line, header, theme)
        if header in line.extras.number_headers
        else _by_text(line, header, times, theme)
    )


def _by_amount(line: Line, header: str, theme: Theme) -> Colours:
    amounts, is_blank = line.extras.amounts(header), np.array([entry == "" for entry in line.extras.entries(header)])
    low, high = (float(end(amounts[~is_blank] if not is_blank.all() else 0)) for end in (np.min, np.max))
    shades = tuple(tint(theme.accent, theme.background, strength) for strength in _SCALE)
    steps = np.rint((amounts.clip(low, high) - low) / (high - low or 1) * (len(shades) - 1)).astype(int).tolist()
    fills = [theme.grid if blank else shades[step] for step, blank in zip(steps, is_blank.tolist(), strict=True)]
    return Colours(fills, [(BOX, shades, f"{legend_name(header)}: {number(low)} to {number(high)}")])


def _main_tools(line: Line) -> list[str]:
    """Of each task's tools, the first that is scarce, or else the first."""
    scarce = {tool.name for tool in line.extras.scarce_tools}
    return [min(tools, key=lambda tool: tool not in scarce, default="") for tools in line.extras.tools]


def _by_text(line: Line, header: str, times: Floats, theme: Theme) -> Colours:
    is_own = any(column.header == header for column in line.columns)
    texts = [entry_text(task.entry(header)) if is_own else task.group for task in line.tasks]
    if any(column.header == header and column.role == "tool" for column in line.columns):
        texts = _main_tools(line)
    work, spellings = Counter[str](), {name_key(text): text for text in reversed(texts)}
    for text, time in zip(texts, times.tolist(), strict=True):
        work[name_key(text)] += time
    scarce = {name_key(tool.name) for tool in line.extras.scarce_tools}
    keys = sorted((key for key, _ in work.most_common() if key), key=lambda key: key not in scarce)
    fills = {key: _pale(colour, theme) for key, colour in zip(keys, _COLOURS, strict=False)}
    legend: list[LegendEntry] = [(BOX, fill, legend_name(spellings[key])) for key, fill in fills.items()]
    other = _pale(theme.muted, theme)
    if len(keys) > len(fills):
        legend.append((BOX, other, f"{len(keys) - len(fills)} others"))
    if "" in work:
        legend.append((BOX, theme.grid, "blank"))
    return Colours([fills.get(name_key(text), other) if text else theme.grid for text in texts], legend)
