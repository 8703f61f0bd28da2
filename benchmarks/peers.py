"""The default search against published MNSEA and pymoo's NSGA-II at equal time.

python benchmarks/peers.py [--seconds 2] [--seeds 3]

Every run has one thread, and two go side by side. A score is a front's hypervolume over that of the best plans of all
runs on its problem, with each objective scaled to their range and the reference point at 1.1. In brackets is the run's
least utility work, as a share of the cycle's work. pymoo's row needs `pip install .[benchmarks]`.
"""

import argparse
import importlib.util
import multiprocessing
import sys
from dataclasses import replace

import moocore
import numba
import numpy as np

from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.kernels.jit import for_python
from mmal_desktop.line.pace import Takt
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.kernels.objectives import evaluate, new_stations
from mmal_desktop.solver.search import solve

PEERS = "default", "MNSEA as published", "pymoo NSGA-II"


def problems():
    bike, washer = (read_line(INSTANCES / name, goal="utility") for name in ("e-bike.csv", "washing-machine.csv"))
    first_model = tuple(float(model == 0) for model in range(len(washer.models)))
    return {
        "e-bike, 9 stations": replace(bike, demand=(5, 5, 6, 4)).with_station_count(9),
        "washer, 15": replace(washer, demand=(5, 6, 5, 6, 4)).with_station_count(15),
        "washer, 27": replace(washer, demand=(8, 7, 5, 3, 2)).with_station_count(27),
        "one washer model, 27": replace(washer, demand=first_model, takt=Takt(efficiency=0.99)).with_station_count(27),
    }


@for_python
def score_plans(problem, assignments, sequences, stations, lead, values):
    for row in range(len(values)):
        evaluate(problem, assignments[row], sequences[row], stations, lead, values[row])


@numba.njit
def decoded(genes, work, counts, predecessor_start, predecessors, mean_load, last_station):
    """Random keys: tasks go in the order of their keys, as far as precedences let them, cut at the mean load.

    It allocates, so it must neither call a kernel nor take a kernel's tuples: those are not reference counted.
    """
    tasks, models = len(work), np.repeat(np.arange(len(counts)), counts).astype(np.uint16)
    assignments, sequences = np.zeros((len(genes), tasks), np.uint16), np.zeros((len(genes), len(models)), np.uint16)
    for row in range(len(genes)):
        keys, done = genes[row, :tasks].copy(), 0.0
        for task in range(tasks):
            for arc in range(predecessor_start[task], predecessor_start[task + 1]):
                keys[task] = max(keys[task], keys[predecessors[arc]] + 1e-9)
        for task in np.argsort(keys):
            assignments[row, task] = min(int((done + work[task] / 2) / mean_load), last_station)
            done += work[task]
        sequences[row] = models[np.argsort(genes[row, tasks:])]
    return assignments, sequences


def run_pymoo(line, seed, seconds):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    problem = Encoding(line.instance).problem
    arrays = problem.work, problem.counts, problem.predecessor_start, problem.predecessors

    class Keys(Problem):
        def _evaluate(self, genes, out, *_, **__):
            out["F"] = np.zeros((len(genes), 3))
            plans = decoded(np.ascontiguousarray(genes), *arrays, problem.mean_load, len(problem.spans) - 1)
            score_plans(problem, *plans, new_stations(problem), np.zeros_like(problem.counts), out["F"])

    keys = Keys(n_var=len(problem.work) + problem.units, n_obj=3, xl=0.0, xu=1.0)
    keys.evaluate(np.zeros((2, keys.n_var)))  # Compiles before the clock starts.
    return minimize(keys, NSGA2(pop_size=100), TimeBasedTermination(seconds), seed=seed).F


def run(line, method, seed, seconds):
    warmup.load()
    if method == PEERS[2]:
        return run_pymoo(line, seed, seconds)
    return solve(
        line.instance, Settings("mnsea" if method == PEERS[1] else "mnsea-ls", seed, seconds, threads=1)
    ).objectives


def cells(line, fronts):
    """For each method, its mean score with the standard error, and its mean least utility work."""
    union = np.vstack([front for runs in fronts.values() for front in runs]).round(7)
    best = union[moocore.is_nondominated(union)]
    low, span = best.min(axis=0), np.where(np.ptp(best, axis=0) > 0, np.ptp(best, axis=0), 1)

    def volume(points):
        return moocore.hypervolume((points - low) / span, ref=[1.1] * 3)

    for method, runs in fronts.items():
        scores = [volume(front) / volume(best) for front in runs]
        least = np.mean([front[:, 1].min() for front in runs]) / line.instance.task_work.sum()
        error = np.std(scores, ddof=1) / len(scores) ** 0.5
        yield method, f"{np.mean(scores):.2f} ± {error:.2f} ({least:.2%})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    options, columns = parser.parse_args(), {}
    if options.seeds < 2:
        parser.error("a standard error needs at least two seeds")
    peers = PEERS if importlib.util.find_spec("pymoo") else PEERS[:2]
    if peers != PEERS:
        print("pymoo is not installed, so its row is left out.", file=sys.stderr)
    warmup.load()
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        for name, line in problems().items():
            jobs = [(line, method, seed, options.seconds) for method in peers for seed in range(options.seeds)]
            fronts = iter(pool.starmap(run, jobs, chunksize=1))
            columns[name] = dict(cells(line, {m: [next(fronts) for _ in range(options.seeds)] for m in peers}))
    print(f"| search | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
    for method in peers:
        print(f"| {method} | {' | '.join(column[method] for column in columns.values())} |")


if __name__ == "__main__":
    main()
