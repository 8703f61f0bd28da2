"""The line's people as a skill matrix that imports back."""

import io
from pathlib import Path

from xlsxwriter import Workbook

from mmal_desktop.export.worksheet import WHOLE, Column, Formatted, Value, Worksheet, text_column
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.csv_writing import FOR_SCRIPTS, CsvStyle, Share, csv_bytes
from mmal_desktop.files.people.attendance import HERE
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import skill_bases, skills_of
from mmal_desktop.problem.people import BY_TASK
from mmal_desktop.wording.people import WHAT_A_PACE_IS


def write_skill_matrix(path: Path, line: Line, style: CsvStyle = FOR_SCRIPTS) -> None:
    """As CSV or as a workbook, by its extension."""
    people, skills = line.people, skills_of(line, line.people)
    paces, names = people.paces(people.persons, line.tasks), [person.name for person in people.persons]
    is_named = people.skills_by == BY_TASK and any(task.name for task in line.tasks)
    titles = [skill_bases(line).get(people.skills_by, "skill"), *(["name"] if is_named else [])]
    labels = [[skill, line.tasks[tasks[0]].name][: len(titles)] for skill, tasks in skills.items()]
    here = [*[HERE, ""][: len(titles)], *("yes" if person.is_here else "no" for person in people.persons)]
    rows = list(zip(labels, (paces[:, tasks[0]].tolist() for tasks in skills.values()), strict=True))
    if path.suffix.lower() == ".csv":
        cells = ([*label, *(Share(f"{100 * pace:.15g}%") if pace else "" for pace in own)] for label, own in rows)
        write_atomically(path, csv_bytes([[*titles, *names], here, *cells], style))
        return
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        columns = [text_column(title, [HERE, *(label[at] for label in labels)]) for at, title in enumerate(titles)]
        columns += [Column(name, min(20, max(9, len(name) + 2)), WHOLE) for name in names]
        page = Worksheet(book, "People", "Skill matrix", [WHAT_A_PACE_IS])
        page.table(columns, [here, *([*label, *map(_percentage, own)] for label, own in rows)], len(titles))
    write_atomically(path, data.getvalue())


def _percentage(pace: float) -> Value:
    return Formatted(pace, "0%" if round(pace, 2) == pace else "0.0%") if pace else None
