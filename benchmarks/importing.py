"""Times the import of 500 and of 5,000 tasks in each format: python benchmarks/importing.py

Each figure is the least of three reads in this process, so Python's start-up is not in it. Exits with 1 if 5,000 tasks
take over 2 s, or over 15 times as long as 500.
"""

import random
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

from mmal_desktop.files.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.project import Project

MODELS = ("Slim", "Standard", "Large", "Steam", "Dryer")
SIZES = (500, 5000)
MOST_SECONDS, MOST_RATIO = 2.0, 15.0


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
    rows = [len(line.tasks), *line.times[:, 0], *(f"{before + 1},{after + 1}" for before, after in line.arcs)]
    path.write_text("\n".join(map(str, rows)), "utf-8")


WRITERS: dict[str, Callable[[Path, Line], None]] = {
    "plain.csv": write_task_table,
    "by-name.csv": write_by_name,
    "plain.xlsx": write_task_table,
    "graph.IN2": write_in2,
    "project.mmal": lambda path, line: save_project(path, Project(line)),
}


def seconds_to_read(path: Path, tasks: int) -> float:
    line = invented_line(tasks)
    WRITERS[path.name](path, line)
    if set(read_file(path).project.line.arcs) != set(line.arcs):
        sys.exit(f"{path.name} was misread.")
    return min(timeit.repeat(partial(read_file, path), "gc.enable()", number=1, repeat=3))


def main() -> int:
    print(f"| file | {SIZES[0]:,} tasks | {SIZES[1]:,} tasks | ratio |\n| --- | --- | --- | --- |")
    slow = False
    with tempfile.TemporaryDirectory() as folder:
        for name in WRITERS:
            small, large = (seconds_to_read(Path(folder) / name, tasks) for tasks in SIZES)
            print(f"| {name} | {small:.3f} s | {large:.3f} s | {large / small:.1f} |")
            slow |= large > MOST_SECONDS or large > MOST_RATIO * small
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
