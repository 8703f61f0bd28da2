"""The shortest takt for a given team, on public lines with a time for each person.

python benchmarks/teams.py FOLDER [--best FILE] [--seconds 5]

The files are those of Chaves et al. (2007), and are not part of this project. Each has the number of tasks,
a row of times for each task with Inf where a person cannot do it, and then the precedences. `--best` names a CSV table
with the columns `file` and `takt`, such as the best known takts that Borba and Ritt (2014) give. The script checks each
plan against its file; a wrong plan stops the run.
"""

import argparse
import csv
import math
import statistics
import sys
from pathlib import Path

from mmal_desktop.line.line import Line
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.staffing.sweep import sweep


def read(path):
    """Each task's time for each person, and the arcs. Both count from 0."""
    (count,), *rows = (row.split() for row in path.read_text("latin-1").splitlines() if row.strip())
    arcs = [(int(before) - 1, int(after) - 1) for before, after in rows[int(count) :] if before != "-1"]
    return [list(map(float, row)) for row in rows[: int(count)]], arcs


def line_of(times, arcs):
    """A task's standard time is its quickest person's."""
    tasks = (
        Task(str(task), "", (min(own),), tuple(str(before) for before, after in arcs if after == task))
        for task, own in enumerate(times)
    )
    persons = tuple(
        Person(
            str(who), tuple((str(task), min(own) / own[who]) for task, own in enumerate(times) if own[who] < math.inf)
        )
        for who in range(len(times[0]))
    )
    return Line(tasks=tuple(tasks), people=People(persons)).with_station_count(len(persons))


def shortest_takt(path, seconds):
    times, arcs = read(path)
    *_, table = sweep(line_of(times, arcs), [len(times[0])], Settings(time_limit=seconds), None)
    plan = table.rows[0].fastest
    takt = max(sum(times[task][int(worker.people[0])] for task in worker.tasks) for worker in plan.workers)
    is_whole = sorted(task for worker in plan.workers for task in worker.tasks) == list(range(len(times)))
    keeps_arcs = all(plan.assignment[before] <= plan.assignment[after] for before, after in arcs)
    has_each_once = len({worker.people for worker in plan.workers}) == len(plan.workers)
    if not (is_whole and keeps_arcs and has_each_once and math.isclose(takt, plan.line.launch_interval)):
        sys.exit(f"{path.name}: the plan is wrong.")
    return takt


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--best", type=Path)
    parser.add_argument("--seconds", type=float, default=5)
    options = parser.parse_args()
    rows = csv.DictReader(options.best.read_text("utf-8").splitlines()) if options.best else ()
    best, gaps = {Path(row["file"]).name: float(row["takt"]) for row in rows}, []
    for path in sorted(options.folder.glob("*.txt")):
        print(f"{path.name}: {(takt := shortest_takt(path, options.seconds)):g}", flush=True)
        gaps += [takt / best[path.name] - 1] if path.name in best else []
    if gaps:
        reached = sum(gap <= 0 for gap in gaps)
        print(f"{reached} of {len(gaps)} reach the best known takt. The mean is {statistics.mean(gaps):.2%} over it.")


if __name__ == "__main__":
    main()
