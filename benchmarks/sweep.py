"""Hold the sweep against the fewest stations for a takt, and the shortest takt for a count, where these are known.

python benchmarks/sweep.py [FOLDER] [--graph TONGE70.IN2] [--seconds 2]

By default the line is the e-bike's first model, and the answers and their bounds come from `staff`.

FOLDER has a graph of Scholl's (`workers.py` says where to get them) and two tables of known optima that you supply.
`salbp1_optima.csv` has the columns `file`, `cycle_time`, `stations_lb` and `stations_ub`, and `salbp2_optima.csv` has
`file`, `stations`, `cycle_lb` and `cycle_ub`.

Exits with 1 if fewer than nine rows in ten agree, or if a proven optimum is beaten.
"""

import argparse
import csv
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mmal_desktop import read_line, staff
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.problem.settings import Settings
from mmal_desktop.staffing.sweep import Row, sweep

Finding = tuple[str, float, float, float]
"""The question, our answer, the proven bound below it and the best known answer."""
EXAMPLE_COUNTS = range(6, 21, 2)
"""From ten tasks a station down to three."""


def known(table: Path, graph: str) -> list[dict[str, str]]:
    with table.open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["file"] == graph]


def example() -> Line:
    line = read_line(INSTANCES / "e-bike.csv", stations=1, goal="utility")
    tasks = tuple(replace(task, times=task.times[:1]) for task in line.tasks)
    return replace(line, models=line.models[:1], demand=(1,), tasks=tasks)


def staffed(line: Line, seconds: float) -> tuple[list[dict], list[dict]]:
    """The rows of both tables. Times are whole, so each count tries whole takts upwards until it holds one."""
    by_takt, by_count = {}, []
    for count in EXAMPLE_COUNTS:
        not_ruled_out = []
        for takt in itertools.count(math.ceil(max(line.work_per_unit / count, line.instance.times.max()))):
            found = staff(replace(line, takt=Takt("typed", takt)), time_limit=seconds)
            by_takt[takt] = {"cycle_time": takt, "stations_lb": found.lower_bound, "stations_ub": found.workers}
            if found.lower_bound <= count:
                not_ruled_out.append(takt)
            if found.workers <= count:
                by_count.append({"stations": count, "cycle_lb": not_ruled_out[0], "cycle_ub": takt})
                break
    return list(by_takt.values()), by_count


def checked(row: Row) -> Row:
    """With one model, holding the takt means that no station's tasks add up to more."""
    plan = row.best
    assert plan is not None
    loads = np.bincount(plan.assignment, plan.instance.times[:, 0])
    assert row.holds == (loads.max() <= plan.line.launch_interval) and len(loads) <= row.workers
    assert all(plan.assignment[before] <= plan.assignment[after] for before, after in plan.line.arcs)
    return row


def fewest_stations(line: Line, rows: list[dict[str, str]], settings: Settings) -> Iterator[Finding]:
    for row in rows:
        takt = float(row["cycle_time"])
        *_, table = sweep(line, [math.ceil(line.work_per_unit / takt)], settings, takt)
        checked(table.rows[0])
        assert table.answer is not None
        ours = table.answer.leading.workers
        yield f"stations for takt {takt:g}", ours, float(row["stations_lb"]), float(row["stations_ub"])


def shortest_takts(line: Line, rows: list[dict[str, str]], settings: Settings) -> Iterator[Finding]:
    by_count = {int(row["stations"]): row for row in rows}
    *_, table = sweep(line, list(by_count), settings, None)
    for found in map(checked, table.rows):
        assert found.fastest is not None
        row, question = by_count[found.workers], f"takt for {found.workers} stations"
        yield question, found.fastest.line.launch_interval, float(row["cycle_lb"]), float(row["cycle_ub"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--graph", default="TONGE70.IN2")
    parser.add_argument("--seconds", type=float, default=2.0, help="for each station count")
    args = parser.parse_args()
    if args.folder:
        paths = [args.folder / name for name in (args.graph, "salbp1_optima.csv", "salbp2_optima.csv")]
        if missing := [path.name for path in paths if not path.is_file()]:
            parser.error(f"{args.folder} lacks {', '.join(missing)}")
        line, tables = read_line(paths[0], stations=1, goal="utility"), [known(path, args.graph) for path in paths[1:]]
    else:
        line = example()
        tables = staffed(line, args.seconds)
    passed, questions = True, {"fewest stations": fewest_stations, "shortest takts": shortest_takts}
    for (title, ask), rows in zip(questions.items(), tables, strict=True):
        findings = list(ask(line, rows, Settings(time_limit=args.seconds)))
        for question, ours, _, best in findings:
            if ours != best:
                print(f"  {question}: {ours:g}, best known {best:g}")
        agree = sum(ours == best for _, ours, _, best in findings)
        beaten = sum(ours < bound for _, ours, bound, _ in findings)
        print(f"{title}: {agree} of {len(findings)} rows agree; {beaten} beat a proven bound", flush=True)
        passed &= agree >= 0.9 * len(findings) and not beaten
    return 0 if passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
