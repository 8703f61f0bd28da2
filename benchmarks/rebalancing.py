"""How soon one run fills the curve of relief by tasks moved, on lines that run today.

python benchmarks/rebalancing.py [PROJECT...] [--seconds 1,3,10] [--reference 30] [--seeds 3]

Without projects it takes invented examples. One that has no current stations gets the balance that a short search
finds for the reverse mix, with every fifth task a third shorter: a line whose demand and times have since changed.
A cell is the relief with at most 5, 10, 20 and 40 moves over that of a longer run, as a geometric mean over those and
the seeds. A thousandth of today's relief is added to both, so that figures near 0 do not decide it.
"""

import argparse
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from mmal_desktop import read_line, solve
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt

EXAMPLES = "e-bike-rebalance.mmal", "washing-machine.csv", "camper-van.mmal", "utility-cart.mmal"
LIMITS = 5, 10, 20, 40


def running(line):
    line = replace(line, takt=Takt("typed", line.launch_interval))
    if line.has_current_line:
        return line
    shorter = (replace(t, times=tuple(2 / 3 * time for time in t.times)) for t in line.tasks)
    tasks = tuple(own if row % 5 else old for row, (own, old) in enumerate(zip(line.tasks, shorter, strict=True)))
    earlier = replace(line, tasks=tasks, demand=line.demand[::-1])
    return replace(adopt(line, solve(earlier, generations=10).pick("even")), current_sequence=())


def curve(front):
    reliefs = [(len(plan.moved_tasks), plan.relief) for plan in front.by_moves]
    return np.array([min((relief for moves, relief in reliefs if moves <= most), default=np.nan) for most in LIMITS])


def row_for(line, options):
    today, best = as_staffed(line).relief, curve(solve(line, time_limit=options.reference, seed=99))
    cells, late = [], 0.0
    for seconds in options.seconds:
        ratios = []
        for seed in range(1, options.seeds + 1):
            began = time.perf_counter()
            front = solve(line, time_limit=seconds, seed=seed)
            late = max(late, time.perf_counter() - began - seconds)
            ratios.append((curve(front) + today / 1000) / (best + today / 1000))
        cells.append(f"{np.exp(np.nanmean(np.log(ratios))):.2f}")
    return [f"{today:.3g}", ", ".join(f"{relief:.3g}" for relief in best), *cells, f"{late:.2f} s"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--seconds", type=lambda text: list(map(float, text.split(","))), default=[1, 3, 10])
    parser.add_argument("--reference", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    heads = ["line", "tasks", "today", "longer run", *(f"{s:g} s" for s in options.seconds), "most over the limit"]
    print("|", " | ".join(heads), "|")
    for path in options.files or [INSTANCES / name for name in EXAMPLES]:
        line = running(read_line(path))
        print("|", " | ".join([path.stem, str(len(line.tasks)), *row_for(line, options)]), "|", flush=True)


if __name__ == "__main__":
    main()
