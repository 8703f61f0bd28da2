"""The whole front as a table, with a row for each plan."""

from collections.abc import Iterator
from pathlib import Path

from mmal_desktop.export.handout import Handout
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.csv_writing import CsvStyle, csv_bytes
from mmal_desktop.files.sheets import Number
from mmal_desktop.line.layouts import is_rearranged
from mmal_desktop.line.line import Line
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.workers import all_doers


def listed_plans(handout: Handout) -> Iterator[tuple[int | None, str, Plan]]:
    """Each plan with its number and a note. A chosen plan that is not on the front comes first, without a number."""
    if handout.row is None:
        yield None, "chosen", handout.plan
    for row, plan in enumerate(handout.choices.plans if handout.choices else ()):
        notes = (["chosen"] if row == handout.row else []) + [handout.note(row)]
        yield row + 1, ", ".join(filter(None, notes)), plan


def station_cell(line: Line, place: int) -> int | str:
    """Its number, unless the plant's stations are laid out afresh. Their numbers would then mislead."""
    tag = line.station_tag(place)
    return place + 1 if not is_rearranged(line) else int(tag) if tag.isdecimal() else tag


def task_places(plan: Plan) -> list[int | str]:
    """Each task's station by its number, or in a crew its worker, as in 3L, or its two."""
    if len(plan.line.crewing.seats) == 1:
        cells = {place: station_cell(plan.line, place) for place in set(plan.assignment)}
        return [cells[place] for place in plan.assignment]
    return [", ".join(plan.workers[at].tag for at in crew) for _, crew in sorted(all_doers(plan.workers).items())]


def write_csv(path: str | Path, plan: Plan, front: Front | None, progress: Progress, style: CsvStyle) -> None:
    line, handout = plan.line, Handout(plan, front)
    with_moves = line.has_current_line
    spans = Number(" ".join(f"{span:.12g}" for span in line.station_spans))
    pace: list[float | str] = [float(line.launch_interval), spans, line.unit or ""]
    objectives = (handout.front or plan).ranked_by
    heads = [
        "plan",
        "note",
        *(objective.key for objective in objectives),
        *(["moves"] if with_moves else []),
        "launch_interval",
        "station_lengths",
        "unit",
        "sequence",
    ]
    rows: list[list[float | str | None]] = [[*heads, *(f"task {task.id}" for task in line.tasks)]]
    for number, note, listed in listed_plans(handout):
        progress.reach((number or 0) / len(handout.choices.plans) if handout.choices else 1)
        moves = [len(listed.moved_tasks)] if with_moves else []
        sequence = ", ".join(listed.launches)
        values = (listed.value(objective, handout.units) for objective in objectives)
        rows.append([number, note, *values, *moves, *pace, sequence, *task_places(listed)])
    write_atomically(path, csv_bytes(rows, style))
