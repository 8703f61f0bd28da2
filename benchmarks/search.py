"""How the default search behaves: threads, long cycles, time limits, stopping, memory and vector instructions.

python benchmarks/search.py
"""

import multiprocessing
import random
import re
import threading
import time
from dataclasses import replace

import numpy as np
import psutil

from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.common import limits
from mmal_desktop.kernels.jit import for_python
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.drift import simulate
from mmal_desktop.solver.kernels.objectives import new_stations
from mmal_desktop.solver.search import search, solve


def invented_line(tasks, models, stations, units):
    chance = random.Random(1)
    rows = []
    for index in range(tasks):
        before = chance.sample(range(max(0, index - 40), index), min(index, 2))
        rows.append(Task(str(index), "", tuple(chance.uniform(5, 60) for _ in range(models)), tuple(map(str, before))))
    names, demand = tuple(f"M{model}" for model in range(models)), tuple(chance.randint(5, 50) for _ in range(models))
    return Line("", names, tuple(rows), demand, cycle_units=units).with_station_count(stations)


def evaluations(line, seed, threads, seconds=4):
    return solve(line.instance, Settings(seed=seed, time_limit=seconds, threads=threads)).evaluations


def two_threads(line):
    with multiprocessing.get_context("spawn").Pool(2, warmup.load) as pool:
        apart = sum(pool.starmap(evaluations, [(line, seed, 1) for seed in range(6)], chunksize=3))
    together = sum(evaluations(line, seed, 2) for seed in range(3))
    print(f"two threads make {together / apart:.0%} of the evaluations of two one-thread runs side by side")


def between_jobs(line):
    """One thread plans the jobs and takes them back, in Python. That bounds how many cores it can keep busy."""
    own, whole = time.thread_time(), time.process_time()
    evaluations(line, 1, 2)
    share = (time.thread_time() - own) / (time.process_time() - whole)
    print(f"planning jobs and taking them back takes {share:.0%} of the processor time")


def long_cycles(line):
    for units in (20, 200):
        short, long = (evaluations(replace(line, cycle_units=size), 1, 1, 2) for size in (units, 10 * units))
        print(f"a move costs {short / long:.1f} times as much at {10 * units:,} units a cycle as at {units}")


def punctuality(name, line):
    fronts, stop, asked, peak = [], Stop(), [], 0
    for front in search(line.instance, Settings(time_limit=3)):
        fronts.append(front.seconds)
        peak = max(peak, psutil.Process().memory_info().rss)
    threading.Timer(2, lambda: (asked.append(time.perf_counter()), stop.set())).start()
    solve(line.instance, Settings(time_limit=60), stop=stop)
    late, stopping = fronts[-1] - 3, time.perf_counter() - asked[0]
    print(f"{name}: first front {fronts[0]:.3f} s, over the limit {late:.3f} s, stop {stopping:.3f} s, {peak >> 20} MB")


def vector_instructions(line):
    problem = Encoding(line.instance).problem
    compiled = for_python(simulate)
    compiled(problem, np.zeros(problem.units, dtype=np.uint16), new_stations(problem), 1)
    code = compiled.inspect_asm(compiled.signatures[0])
    packed, single = (len(re.findall(rf"\bv?(?:add|sub|min|max){kind}d\b", code)) for kind in "ps")
    print(f"the station simulation has {packed} vector and {single} scalar x86 additions, minima and maxima")


def main():
    warmup.load()
    washer = read_line(INSTANCES / "washing-machine.csv", goal="utility")
    punctuality("111 tasks", washer)
    punctuality("1,000 tasks, 8 models, 100 stations", invented_line(1000, 8, 100, 50))
    one_model = invented_line(limits.MAX_TASKS, 1, limits.MAX_STATIONS, 1)
    punctuality("5,000 tasks, one model", replace(one_model, takt=Takt(efficiency=0.9999)))
    sizes = limits.MAX_TASKS, limits.MAX_MODELS, limits.MAX_STATIONS, limits.MAX_CYCLE_UNITS
    punctuality("every limit at once", invented_line(*sizes))
    two_threads(washer)
    between_jobs(washer)
    long_cycles(washer)
    vector_instructions(washer)


if __name__ == "__main__":
    main()
