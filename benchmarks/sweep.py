"""Hold the sweep against the known optima of Scholl's benchmark.

python benchmarks/sweep.py FOLDER [--graph TONGE70.IN2] [--seconds 2]

FOLDER has the graph, `salbp1_optima.csv` (fewest stations for a takt) and `salbp2_optima.csv` (shortest takt for a
station count). Exits with 1 if fewer than nine rows in ten agree, or if a proven optimum is beaten.
"""

import argparse
import csv
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mmal_desktop.files.reading import read_file
from mmal_desktop.model.line import Line
from mmal_desktop.model.settings import Settings
from mmal_desktop.study.sweep import Row, sweep

Finding = tuple[str, float, float, float]
"""The question, our answer, the proven bound below it and the best known answer."""


def known(table: Path, graph: str) -> list[dict[str, str]]:
    with table.open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["file"] == graph]


def checked(row: Row) -> Row:
    """With one model, holding the takt means that no station's tasks add up to more."""
    assert row.plan is not None
    loads = np.bincount(row.plan.assignment, row.line.times[:, 0])
    assert row.holds == (loads.max() <= row.line.launch_interval) and len(loads) <= row.stations
    assert all(row.plan.assignment[before] <= row.plan.assignment[after] for before, after in row.line.arcs)
    return row


def fewest_stations(line: Line, rows: list[dict[str, str]], settings: Settings) -> Iterator[Finding]:
    for row in rows:
        takt = float(row["cycle_time"])
        counts = range(math.ceil(line.work_per_unit / takt), len(line.tasks) + 1)
        ours = next(found.stations for found in sweep(line, counts, settings, takt) if checked(found).holds)
        yield f"stations for takt {takt:g}", ours, float(row["stations_lb"]), float(row["stations_ub"])


def shortest_takts(line: Line, rows: list[dict[str, str]], settings: Settings) -> Iterator[Finding]:
    by_count = {int(row["stations"]): row for row in rows}
    for found in map(checked, sweep(line, by_count, settings, None)):
        row, question = by_count[found.stations], f"takt for {found.stations} stations"
        yield question, found.line.launch_interval, float(row["cycle_lb"]), float(row["cycle_ub"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--graph", default="TONGE70.IN2")
    parser.add_argument("--seconds", type=float, default=2.0, help="for each station count")
    args = parser.parse_args()
    line = read_file(args.folder / args.graph).project.line.with_station_count(1)
    passed = True
    for table, ask in (("salbp1_optima.csv", fewest_stations), ("salbp2_optima.csv", shortest_takts)):
        findings = list(ask(line, known(args.folder / table, args.graph), Settings(time_limit=args.seconds)))
        for question, ours, _, best in findings:
            if ours != best:
                print(f"  {question}: {ours:g}, best known {best:g}")
        agree = sum(ours == best for _, ours, _, best in findings)
        beaten = sum(ours < bound for _, ours, bound, _ in findings)
        print(f"{table}: {agree} of {len(findings)} rows agree; {beaten} beat a proven bound", flush=True)
        passed &= agree >= 0.9 * len(findings) and not beaten
    return 0 if passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
