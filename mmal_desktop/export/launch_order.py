"""A plan's launch order on paper."""

import math

from PySide6.QtCore import QRectF

from mmal_desktop.charts.models import model_tags
from mmal_desktop.charts.sketch import ink_on
from mmal_desktop.charts.theme import PRINT, model_colour
from mmal_desktop.common.words import counted
from mmal_desktop.export.pdf_layout import GAP, LEFT, WIDTH, Paper, Text
from mmal_desktop.plans.plan import Plan

_HEADING_AND_KEY = 60
_MOST_NAMED_ROWS = 4
"""Enough for 40 units of models with names such as HD18-PRO. A longer order has their tags."""


def write_launch_order(paper: Paper, plan: Plan, most: int, room: float = math.inf, *, once: bool = False) -> None:
    """A box for each unit of the cycle, in the model's colour, with its name where that fits. It is left out if it
    takes more than so much room, or with `once` if the PDF has it already."""
    line, shown = plan.line, plan.sequence[:most]
    models = plan.instance.launched_models
    widest = max(Text(line.models[model], 11).width for model in models)
    has_names = widest <= 110 and math.ceil(len(shown) / (WIDTH // (widest + 12))) <= _MOST_NAMED_ROWS
    names = line.models if has_names else model_tags(line.models)
    least = max(22, max(Text(names[model], 11).width for model in models) + 12)
    rows = math.ceil(len(shown) / (WIDTH // least))
    in_a_row = math.ceil(len(shown) / rows)
    width = min(max(least, 110), (WIDTH + 3) / in_a_row) - 3
    if 34 * rows + _HEADING_AND_KEY > room or (once and not paper.is_first("launch order")):
        return
    paper.heading("Launch order", 34 * rows + 20, f"repeats every {counted(plan.instance.cycle.units, 'unit')}")
    for first in range(0, len(shown), in_a_row):
        paper.need(34)
        for index, model in enumerate(shown[first : first + in_a_row]):
            x, colour = LEFT + index * (width + 3), model_colour(model)
            paper.box(QRectF(x, paper.y + 11, width, 20), colour)
            count, name = (
                Text(str(first + index + 1), 8, colour=PRINT.muted),
                Text(names[model], 11, False, ink_on(colour)),
            )
            for text, down in ((count, 0), (name, 13.5)):
                paper.write(text, x + (width - text.width) / 2, paper.y + down, WIDTH)
        paper.y += 34
    paper.y += 2
    remarks = [f"{names[model]} = {line.models[model]}" for model in models if names[model] != line.models[model]]
    if len(shown) < len(plan.sequence):
        remarks.append(f"the first {most} of {len(plan.sequence):,} units; the workbook lists them all")
    if remarks:
        paper.paragraph(Text(", ".join(remarks), 10, colour=PRINT.muted, most_lines=40))
    paper.y += GAP / 2
