"""The fewest workers on public single-model lines.

python benchmarks/workers.py FOLDER [FOLDER ...] [--seconds 5] [--fewest workers]

The files are not part of this project. Unpack any of these into a folder; its subfolders are read too.

    .IN2   Scholl (1993), "Data of Assembly Line Balancing Problems"
           https://assembly-line-balancing.de/salbp/benchmark-data-sets-1993/
    .alb   Otto, Otto and Scholl (2013), "Systematic data generation and test design for solution algorithms on the
           example of SALBPGen for assembly line balancing"
           https://assembly-line-balancing.de/salbp/benchmark-data-sets-2013/
    .alb   with setup times, by Scholl, Boysen and Fliedner (2013), "The assembly line balancing and scheduling problem
           with sequence-dependent setup times"
    .txt   two-sided lines, collected by Zixiang Li: the folder Instances of
           https://github.com/zixiangliwust/Instances_Two_sided_ALBP1

An .alb or .txt file gives its takt. An .IN2 graph has none, so it is run at 1, 1.25, 1.5 and 2 times its longest task,
rounded up. A station is one takt long, and has two workers at most where tasks have sides.

The script reads each file for itself and checks each plan against it; a wrong plan stops the run. The simple bound is
the work over the takt, rounded up. A count that meets it needs no other proof. One above it may be the fewest too, and
is "proven" if `staff` says so, which the script cannot check. Each problem's result goes to stderr as it comes.
"""

import argparse
import graphlib
import itertools
import math
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from mmal_desktop import InputError, read_line, staff

TAKTS_OVER_LONGEST = 1, 1.25, 1.5, 2
"""Tight takts leave few tasks to a station, which is where the simple bound is out of reach."""
LARGE = 1000
"""Lines of so many tasks get a row of their own, as they have most of a folder's workers."""
SUFFIXES = ".in2", ".alb", ".txt"


class WrongPlan(Exception):
    pass


class Problem(NamedTuple):
    times: dict[str, int]
    arcs: list[tuple[str, str]]
    sides: dict[str, str]
    """L, R or E by task. Empty on a line with one worker a station."""
    takt: int
    forward: dict[tuple[str, str], int] | None = None
    backward: dict[tuple[str, str], int] | None = None
    """Setup times, on a line with one worker a station."""

    @property
    def simple_bound(self):
        return math.ceil(sum(self.times.values()) / self.takt)


class Worker(NamedTuple):
    station: int
    side: str
    tasks: list[str]


class Result(NamedTuple):
    workers: int
    bound: int
    proven: bool
    seconds: float


def problems_in(path):
    """Raises ValueError for a file in neither format, or without a takt."""
    text = path.read_text("latin-1")
    if path.suffix.lower() == ".in2":
        count, *numbers = re.findall(r"\d+", re.split(r"-1[,\s]+-1", text)[0])
        times = {str(task): int(time) for task, time in enumerate(numbers[: int(count)], 1)}
        ends = numbers[int(count) :]
        arcs, longest = list(zip(ends[::2], ends[1::2], strict=True)), max(times.values())
        takts = sorted({math.ceil(longest * factor) for factor in TAKTS_OVER_LONGEST})
        return [Problem(times, arcs, {}, takt) for takt in takts]
    sections = dict(re.findall(r"<([^<>]*)>([^<]*)", text))

    def pairs(name):
        return re.findall(r"(\d+)[, \t]+(\S+)", sections.get(name, ""))

    if not pairs("task times"):
        raise ValueError("no task times")
    times, takt = {task: int(time) for task, time in pairs("task times")}, int(sections.get("cycle time", ""))
    rows = (re.findall(r"(\d+),(\d+):(\d+)", sections.get(f"setup times {way}", "")) for way in ("forward", "backward"))
    setups = [{(before, after): int(time) for before, after, time in own} for own in rows]
    setups = setups if any(setups) else []
    return [Problem(times, pairs("precedence relations"), dict(pairs("task directions")), takt, *setups)]


def check(problem, workers, count):
    """Raises WrongPlan unless so many workers do every task within the takt, in their order and with their waits."""
    if count != len(workers):
        raise WrongPlan(f"{count} workers are stated, but the plan has {len(workers)}")
    if sorted(task for worker in workers for task in worker.tasks) != sorted(problem.times):
        raise WrongPlan("not every task is done exactly once")
    if len({(worker.station, worker.side) for worker in workers}) < len(workers):
        raise WrongPlan("two workers stand in one place")
    station, waits_for = {}, {task: [] for task in problem.times}
    for worker in workers:
        if worker.side not in (("L", "R") if problem.sides else ("",)):
            raise WrongPlan(f"the line has no side '{worker.side}'")
        for task in worker.tasks:
            station[task] = worker.station
            if problem.sides.get(task, "E") not in ("E", worker.side):
                raise WrongPlan(f"task {task} is on the wrong side")
        for before, after in itertools.pairwise(worker.tasks):
            waits_for[after].append(before)
        if worker.tasks and (problem.forward or problem.backward):
            setups = sum(problem.forward.get(pair, 0) for pair in itertools.pairwise(worker.tasks))
            setups += problem.backward.get((worker.tasks[-1], worker.tasks[0]), 0)
            if setups + sum(problem.times[task] for task in worker.tasks) > problem.takt:
                raise WrongPlan(f"with its setups, station {worker.station + 1} takes longer than the takt")
    for before, after in problem.arcs:
        if station[before] > station[after]:
            raise WrongPlan(f"task {after} is at a station before that of task {before}")
        if station[before] == station[after]:
            waits_for[after].append(before)
    ends = {}
    try:
        for task in graphlib.TopologicalSorter(waits_for).static_order():
            ends[task] = max((ends[before] for before in waits_for[task]), default=0) + problem.times[task]
            if ends[task] > problem.takt:
                raise WrongPlan(f"task {task} ends at {ends[task]}, after the takt")
    except graphlib.CycleError:
        raise WrongPlan("a working order goes against the precedences") from None


def staffed(path, problem, seconds, fewest):
    line = read_line(
        path, launch_interval=problem.takt, station_length=problem.takt, workers_per_station=2 if problem.sides else 1
    )
    answer = staff(line, fewest=fewest, time_limit=seconds)
    workers = [
        Worker(worker.station, worker.tag.lstrip("0123456789"), [line.tasks[at].id for at in worker.tasks])
        for worker in answer.plan.workers
    ]
    check(problem, workers, answer.workers)
    return Result(answer.workers, problem.simple_bound, answer.proven, answer.seconds)


def row(name, results):
    workers, bound, proven, seconds = map(sum, zip(*results, strict=True))
    at_bound = sum(result.workers == result.bound for result in results)
    over = f"{workers - bound:,} ({workers / bound - 1:.1%})"
    return (
        f"| {name} | {len(results)} | {proven} | {at_bound} | {workers:,} | {over} | {seconds / len(results):.2f} s |"
    )


def problems_under(folder):
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder.")
    found = []
    for path in sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES and path.is_file()):
        try:
            found += [(path, problem) for problem in problems_in(path)]
        except (OSError, ValueError):
            print(f"Skipped {path}: not a line with whole task times and a takt.", file=sys.stderr)
    if not found:
        sys.exit(f"{folder} has no .IN2, .alb or .txt file of a line. --help says where to get them.")
    return found


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, default=5, help="for each problem; a proof ends it sooner")
    parser.add_argument("--fewest", choices=("workers", "stations"), default="workers", help="the count to prove")
    options, groups = parser.parse_args(arguments), defaultdict(list)
    for path, problem in [each for folder in options.folders for each in problems_under(folder)]:
        name = f"{path.name}, takt {problem.takt}"
        try:
            result = staffed(path, problem, options.seconds, options.fewest)
        except (InputError, WrongPlan) as error:
            sys.exit(f"{name}: {error}")
        print(f"{name}: {result.workers}{', proven' * result.proven}; simple bound {result.bound}", file=sys.stderr)
        groups[path.resolve().parent.name + f", from {LARGE:,} tasks" * (len(problem.times) >= LARGE)].append(result)
    print("| folder | problems | proven | at the simple bound | workers | over the simple bound | mean time |")
    print(f"|{' --- |' * 7}")
    for name in sorted(groups):
        print(row(name, groups[name]))
    if len(groups) > 1:
        print(row("all", [result for results in groups.values() for result in results]))


if __name__ == "__main__":
    main()
