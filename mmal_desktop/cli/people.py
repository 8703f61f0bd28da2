"""The options that give a line its people, and what the commands say of their training."""

import argparse
from pathlib import Path
from typing import Any

from mmal_desktop.analysis.training import sole_tasks
from mmal_desktop.cli.terminal import progress_bar, stop_on_ctrl_c
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import Settings

TRY_TRAINING = "--training tries which one training would gain most."


def add_people_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the people").add_argument
    add("--people", type=Path, metavar="FILE", help="a skill matrix: each person's pace for each task or skill")
    add("--absent", action="append", metavar="NAME,...", help="who is not here today; may be repeated")
    marks = "the levels or signs in the matrix that count as trained, each at 100%% or with its pace"
    add("--trained", metavar="2=70%,3,4", help=marks)
    add("--people-sheet", metavar="NAME", help="the workbook's sheet that holds the skill matrix")


def people_json(line: Line) -> dict[str, Any]:
    people, ids = line.people, list(line.task_index)
    if not people.persons:
        return {}
    rows = zip(people.persons, people.paces(people.persons, line.tasks).tolist(), strict=True)
    sole = sole_tasks(line)
    return {
        "people": [
            {
                "name": person.name,
                "here": person.is_here,
                "paces": {task: pace for task, pace in zip(ids, paces, strict=True) if pace},
                "sole_tasks": [ids[task] for task in sole.get(person.name, ())],
            }
            for person, paces in rows
        ]
    }


def tried_trainings(plan: Plan, settings: Settings, *, show_progress: bool) -> tuple[list[str], list[dict[str, Any]]]:
    """In words and as JSON. Both are empty if the user broke it off."""
    from mmal_desktop.staffing.training_gain import training_gains

    with stop_on_ctrl_c() as stop, progress_bar("Trying trainings", shown=show_progress) as show:
        for found in training_gains(plan.line, settings, stop, [plan]):
            show(found.searched / found.searches, "")
    ids = list(plan.line.task_index)
    rows = [
        {"person": own.person, "tasks": [ids[task] for task in own.tasks], "gain": found.load / load - 1}
        for own, load in found.gains
    ]
    return found.sentences if found.is_done else [], rows
