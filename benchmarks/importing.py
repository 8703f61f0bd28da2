"""Times the import of 500 and of 5,000 tasks in each format, and the refusal of 500,000: python benchmarks/importing.py

Each figure is the least of three reads in this process, so Python's start-up is not in it. Exits with 1 if 5,000 tasks
take over 2 s or over 15 times as long as 500, or if the refusal takes over twice as long as 5,000.
"""

import gc
import json
import random
import sys
import tempfile
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import xlsxwriter

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.project.project_file import encode_project
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import open_source
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project

MODELS = ("Slim", "Standard", "Large", "Steam", "Dryer")
SIZES = (500, 5000)
TOO_MANY = 500_000
MOST_SECONDS, MOST_RATIO, MOST_REFUSAL_RATIO = 2.0, 15.0, 2.0


@cache
def invented_line(tasks: int) -> Line:
    rng = random.Random(tasks)
    rows = []
    for at in range(1, tasks + 1):
        before = rng.sample(range(max(1, at - 20), at), min(at - 1, rng.randint(1, 3)))
        times = tuple(rng.randint(50, 900) / 10 for _ in MODELS)
        rows.append(Task(str(at), f"Fit part {at} to frame", times, tuple(map(str, before))))
    return Line(models=MODELS, tasks=tuple(rows), demand=(5, 4, 3, 2, 1), unit="s")


def write_by_name(path: Path, line: Line) -> None:
    """Unknown header words, names in place of ids, and decimal commas: the most that must be inferred."""
    rows = [f"Töö;Eeldused;{';'.join(line.models)}"]
    for task in line.tasks:
        before = ", ".join(line.tasks[line.task_index[other]].name for other in task.predecessors)
        rows.append(";".join([task.name, before, *(str(time).replace(".", ",") for time in task.times)]))
    path.write_text("\n".join(rows), "utf-8")


def write_in2(path: Path, line: Line) -> None:
    rows = [len(line.tasks), *line.model_times[:, 0], *(f"{before + 1},{after + 1}" for before, after in line.arcs)]
    path.write_text("\n".join(map(str, rows)), "utf-8")


def write_plain(path: Path, line: Line) -> None:
    """The product's own writers refuse a line past the limits."""
    rows = [["task", "name", "predecessors", *line.models]]
    rows += ([task.id, task.name, " ".join(task.predecessors), *task.times] for task in line.tasks)
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)


def write_project(path: Path, line: Line) -> None:
    saved = json.loads(encode_project(Project(replace(line, tasks=()))))
    saved["line"]["tasks"] = [{"id": t.id, "times": t.times, "predecessors": t.predecessors} for t in line.tasks]
    path.write_text(json.dumps(saved, separators=(",", ":")), "utf-8")


WRITERS: dict[str, Callable[[Path, Line], None]] = {
    "plain.csv": write_plain,
    "by-name.csv": write_by_name,
    "plain.xlsx": write_plain,
    "graph.IN2": write_in2,
    "project.mmal": write_project,
}


def seconds_to_read(path: Path, tasks: int) -> float:
    line = invented_line(tasks)
    WRITERS[path.name](path, line)
    # A table with unknown words leaves doubts, which the first answers settle rightly.
    source = open_source(path)
    answers = {doubt.key: doubt.chosen for doubt in preview(source).doubts} if source.is_table else {}
    read = partial(read_file, path, answers=answers)
    if set(read().project.line.arcs) != set(line.arcs):
        sys.exit(f"{path.name} was misread.")
    return least_seconds(read)


def least_seconds(read: Callable[[], object]) -> float:
    gc.freeze()  # Or the collector would walk the invented lines during a read.
    return min(timeit.repeat(read, "gc.enable()", number=1, repeat=3))


def seconds_to_refuse(path: Path) -> float:
    def refuse() -> None:
        try:
            read_file(path)
        except InputError as error:
            if "5,000" in str(error):
                return
        sys.exit(f"{path.name} was not refused for its number of tasks.")

    WRITERS[path.name](path, invented_line(TOO_MANY))
    return least_seconds(refuse)


def main() -> int:
    print(f"| file | {SIZES[0]:,} tasks | {SIZES[1]:,} tasks | ratio | refusal | ratio |\n{'| --- ' * 6}|")
    slow = False
    with tempfile.TemporaryDirectory() as folder:
        for name in WRITERS:
            small, large = (seconds_to_read(Path(folder) / name, tasks) for tasks in SIZES)
            refusal = seconds_to_refuse(Path(folder) / name)
            read = f"{small:.3f} s | {large:.3f} s | {large / small:.1f}"
            print(f"| {name} | {read} | {refusal:.3f} s | {refusal / large:.1f} |", flush=True)
            slow |= large > MOST_SECONDS or large > MOST_RATIO * small or refusal > MOST_REFUSAL_RATIO * large
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
