"""A page for each worker: what to do, in which order, and how the launches will feel."""

import math
from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import QRectF

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.timetable import awaited_tasks
from mmal_desktop.charts.gantt import draw_gantt
from mmal_desktop.charts.models import model_tags
from mmal_desktop.charts.movement import draw_movement, enough_cycles
from mmal_desktop.charts.sketch import ink_on, tint
from mmal_desktop.charts.theme import PRINT, model_colour
from mmal_desktop.export.handout import Handout, length
from mmal_desktop.export.pdf_layout import GAP, LEFT, SHADE, WIDTH, Paper, Row, Text, head, natural_widths
from mmal_desktop.model.line import Task
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.schedule import Crew
from mmal_desktop.model.words import counted, decimals_of, duration, listed, number

MOST_UNITS_ON_A_SHEET = 60
_MODELS_IN_A_TABLE = 6
_MOST_GANTT_ROWS = 12
_GUIDE = (
    "Read from the top. Each bar is your work on one unit, as the belt carries it along. The dotted line is your walk "
    "back, and grey is idle time. Red is work for a relief worker."
)
_NEW = tint(PRINT.warning, PRINT.background, 0.12)


def write_station_sheets(paper: Paper, handout: Handout) -> None:
    plan = handout.plan
    line, leaving = plan.line, defaultdict(list)
    for task in plan.moved_tasks:
        leaving[line.current_places[task], line.current_seats[task]].append(task)
    for index, worker in enumerate(plan.workers):
        paper.progress.reach(index / len(plan.workers))
        _sheet(paper, handout, index, leaving[worker.station, None] + leaving[worker.station, worker.seat])


def write_launch_order(paper: Paper, plan: Plan, most: int) -> None:
    """A box for each unit of the cycle, in the model's colour, with its name where that fits."""
    line, shown = plan.line, plan.sequence[:most]
    models = line.launched_models
    widest = max(Text(line.models[model], 11).width for model in models)
    has_names = widest <= 110 and math.ceil(len(shown) / (WIDTH // (widest + 12))) <= 3
    names = line.models if has_names else model_tags(line.models)
    least = max(22, max(Text(names[model], 11).width for model in models) + 12)
    rows = math.ceil(len(shown) / (WIDTH // least))
    in_a_row = math.ceil(len(shown) / rows)
    width = min(max(least, 110), (WIDTH + 3) / in_a_row) - 3
    paper.heading("Launch order", 34 * rows + 20, f"repeats every {counted(line.cycle.units, 'unit')}")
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


def _sheet(paper: Paper, handout: Handout, worker: int, gone: Sequence[int]) -> None:
    """`gone` has the tasks that are here today, and not in the plan."""
    plan, line, own = handout.plan, handout.line, handout.plan.workers[worker]
    label, tasks, crew = own.label, own.tasks, plan_figures(plan).crew(own.station)
    paper.new_page(lambda: paper.title(f"{label}, continued", "", 18, handout.title))
    pace = f"every {duration(crew.takt, line)} and is within reach for {length(line, own.station, own.copies)}"
    paper.title(label, f"A unit arrives {pace}.", over=handout.title)
    if own.copies > 1:
        turns = f"The station has {own.copies} copies, which take units in turn: yours is one unit in {own.copies}."
        paper.paragraph(Text(turns, 12))
    if not tasks:
        paper.paragraph(Text(f"This {'worker' if len(crew.workers) > 1 else 'station'} has no tasks in this plan.", 14))
        return

    models = line.launched_models
    remarks = [f"times in {line.unit}"] if line.unit else []
    if not line.times[list(tasks)][:, models].all():
        remarks.append("a dash: not needed on this model")
    paper.heading("Your tasks, in working order", remark="; ".join(remarks))
    each = math.ceil(len(models) / math.ceil(len(models) / _MODELS_IN_A_TABLE))
    for first in range(0, len(models), each):
        _task_table(paper, plan, worker, models[first : first + each])
    if gone:
        moves = (f"{_name(line.tasks[task])} (to station {_tag_of(plan, task)})" for task in gone)
        paper.paragraph(Text(f"No longer here: {listed(moves, most=12)}.", 11, colour=PRINT.warning))
    if not line.is_single_model:
        write_launch_order(paper, plan, MOST_UNITS_ON_A_SHEET)

    if len(crew.workers) > 1:
        _gantt(paper, plan, crew)

    units, guide = len(plan.sequence) * enough_cycles(plan_figures(plan), worker), Text(_GUIDE, 10, colour=PRINT.muted)
    below = guide.height(WIDTH) + GAP
    least = min(330, 170 + 7 * units) + below
    if len(crew.workers) > 1 and paper.room < least:
        return  # One of a crew has the Gantt charts, and a second page would not be read.
    paper.need(least)
    most = int(min(700, 240 + 20 * units, paper.room - below))
    paper.chart(lambda plot, theme: draw_movement(plot, plan, worker, theme), 0, most)
    paper.paragraph(guide)


def _gantt(paper: Paper, plan: Plan, crew: Crew) -> None:
    """For the commonest models."""
    line, station = plan.line, crew.workers[0].station
    commonest = sorted(line.launched_models, key=lambda model: -line.cycle.counts[model])
    models = sorted(commonest[: max(1, _MOST_GANTT_ROWS // len(crew.workers))])
    height = 90 + 22 * len(crew.workers) * len(models)
    paper.chart(lambda plot, theme: draw_gantt(plot, plan, station, theme, models), height, height)


def _task_table(paper: Paper, plan: Plan, worker: int, models: Sequence[int]) -> None:
    line, totals = plan.line, plan_figures(plan).times[worker]
    own, tasks, takt = plan.workers[worker], plan.workers[worker].tasks, float(plan_figures(plan).takts[worker])
    awaited = awaited_tasks(plan_figures(plan).crew(own.station)) if plan.crews else {}
    size = 14 if len(tasks) <= 6 else 12 if len(tasks) <= 10 else 11

    def times(values: Sequence[float], bold: bool = False) -> list[Text]:
        return [Text(number(v) if v else "–", size, bold, PRINT.text if v else PRINT.muted, True) for v in values]

    rows = []
    for step, index in enumerate(tasks, 1):
        task = line.tasks[index]
        stays = line.current_places[index] == own.station and line.current_seats[index] in (None, own.seat)
        is_new = line.has_current_line and not stays
        side = f" ({listed(task.side, 'or')})" if task.side and not line.crewing.is_sided else ""
        name = _name(task) + side + " (new here)" * is_new
        cells = [
            Text(f"{step}.", size, True),
            Text(name, size, most_lines=20),
            Text(task.id, size - 2, colour=PRINT.muted),
        ]
        if index in awaited:
            others = (f"{_name(line.tasks[other])} ({_tag_of(plan, other)})" for other in awaited[index])
            wait = Text(f"First wait for: {listed(others)}", size - 2, True, PRINT.accent, most_lines=20)
            rows.append(Row([Text("", 10), wait, *[Text("", 10)] * (1 + len(models))]))
        rows.append(Row([*cells, *times(line.times[index, models].tolist())], _NEW if is_new else None))
    blank = Text("", 10)
    rows.append(Row([blank, Text("Work on one unit", size, True), blank, *times(totals[models].tolist(), True)], SHADE))
    waits = plan_figures(plan).task_waits[list(tasks)].sum(axis=0) if awaited else 0 * totals
    if any(waited := waits[models].round(decimals_of(takt) - 1).tolist()):
        rows.append(Row([blank, Text("Waiting, on average", size), blank, *times(waited)]))
    spare = (takt - totals - waits)[models].tolist()
    gaps = [Text(_against_takt(gap, takt), 10, colour=PRINT.muted, right=True) for gap in spare]
    against = "Against the takt" if own.copies == 1 else f"Against {own.copies} takts"
    rows.append(Row([blank, Text(against, 10, colour=PRINT.muted), blank, *gaps]))

    names = [line.models[model] for model in models] if len(line.models) > 1 else ["Time"]
    top = head("Step", "Task", "No.", *names, left=(0, 1, 2), marks=[None] * 3 + [model_colour(m) for m in models])
    natural = natural_widths([top, *rows])
    time_width = min(max(56, *natural[3:]), 400 / max(2, len(models)))
    paper.table(
        top, rows, [natural[0], 0, min(natural[2], 90), *[time_width] * len(models)], {14: 5, 12: 2.5, 11: 1.5}[size]
    )


def _tag_of(plan: Plan, task: int) -> str:
    return next(worker.tag for worker in plan.workers if task in worker.tasks)


def _name(task: Task) -> str:
    return task.name or f"Task {task.id}"


def _against_takt(spare: float, takt: float) -> str:
    """To the same decimal place as the takt is printed."""
    amount = number(round(abs(spare), decimals_of(takt)))
    return "even" if amount == "0" else f"{amount} {'spare' if spare > 0 else 'over'}"
