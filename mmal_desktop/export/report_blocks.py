"""What the manager's pages and the engineer's report both have. A PDF of both has each chart once."""

import math
from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.charts.loads import draw_loads
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.export.handout import Handout, sizes
from mmal_desktop.export.launch_order import write_launch_order
from mmal_desktop.export.pdf_layout import WIDTH, Paper, Text
from mmal_desktop.plans.plan import Plan
from mmal_desktop.wording.stations import StationColumn

_MOST_UNITS = 240
_LONG_ANSWER = 15
_LOWEST_CHART = 300
_MOST_NAMED_BARS = 16
"""With more, a task's box is too narrow for its name, however high the chart."""


def write_opening(paper: Paper, handout: Handout, kind: str, revision: str, size: int) -> None:
    """The title, and the answer in this size, or a smaller one if it is long."""
    has_order = handout.plan.instance.has_launch_order
    gist = f"Line balance{' and launch order' if has_order else ''} for {sizes(handout.line)}. {handout.standing}."
    paper.title(handout.title, gist, over=kind, corner=revision and f"Revision {revision}")
    answer = Text(handout.answer.sentence, size, True)
    paper.paragraph(answer if len(answer.lines(WIDTH)) <= 2 else replace(answer, size=min(size, _LONG_ANSWER)))


def write_yamazumi(paper: Paper, plan: Plan) -> None:
    """As high as the page allows, where that gives the tasks' names room."""
    has_names = len(plan.workers) <= _MOST_NAMED_BARS and any(task.name for task in plan.line.tasks)
    height = 200 + 90 * max(len(worker.tasks) for worker in plan.workers) if has_names else 480
    paper.chart("loads", lambda plot, theme: draw_loads(plot, plan, theme), _LOWEST_CHART, max(height, _LOWEST_CHART))


def write_launch_order_once(paper: Paper, plan: Plan, room: float = math.inf) -> None:
    """If the line has one, and it takes no more than so much room."""
    if plan.instance.has_launch_order:
        write_launch_order(paper, plan, _MOST_UNITS, room, once=True)


def station_cells(plan: Plan, columns: Sequence[StationColumn], worker: int) -> list[Text]:
    """Relief is red where it is really needed."""
    needs_relief = bool(plan_figures(plan).needs_relief[worker])
    reds = [needs_relief and column.key == "relief" for column in columns]
    return [
        Text(column.texts[worker], 11, is_red, PRINT.utility if is_red else PRINT.text, True)
        for column, is_red in zip(columns, reds, strict=True)
    ]
