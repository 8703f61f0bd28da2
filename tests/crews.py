"""Invented lines with crews, and their figures worked out task by task from the definition, with no short cut."""

import itertools
import random
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.routes import routes_from
from mmal_desktop.problem.rules import allowed_seats, may_pair, rule_breaks
from mmal_desktop.problem.tasks import Station, Task
from tests.lines import random_line, seeds


def worked_example():
    """Takt 60, length 75, the order A A B. The left worker does 1 then 4, and the right one 3 then 2."""
    tasks = (
        Task("1", "", (30.0, 30.0), side=("left",)),
        Task("2", "", (40.0, 0.0), ("1",), side=("right",)),
        Task("3", "", (20.0, 35.0), side=("right",)),
        Task("4", "", (15.0, 20.0), ("2",), side=("left",)),
    )
    pace = {"takt": Takt("typed", 60.0), "conveyor": Conveyor(station_length=1.25)}
    line = Line("Worked", ("A", "B"), tasks, (2, 1), unit="s", workers_per_station=2, **pace).with_station_count(1)
    return score_routes(line.instance, routes_from([0] * 4, [0, 1, 1, 0], [0, 3, 2, 1]), [0, 0, 1])


def crew_line(seed, tasks=10, models=2, stations=2, copies=True):
    """With sides or without, and about as much work as the workers have time."""
    rng = random.Random(seed)
    line, most = random_line(seed, tasks, models, stations), rng.choice((2, 2, 3, 1 + (not copies)))
    sides = rng.choice(([()], [(), (), ("left",), ("right",)], [(), ("left",), ("left", "top"), ("right",)]))
    own = [Station(key, copies=rng.choice((1, 1, 2, 3, 4)) if copies else 1) for key in range(1, stations + 1)]
    own[0] = replace(own[0], copies=max(own[0].copies, 1 + (most == 1)))
    line = replace(
        line,
        tasks=tuple(replace(task, side=rng.choice(sides)) for task in line.tasks),
        stations=tuple(own),
        workers_per_station=most,
        goal=rng.choice(("utility", "relief")),
        conveyor=Conveyor(station_length=rng.choice((1, 1.25, 1.5, 2, 3, 0.75))),
    )
    takt = max(4, 4 * round(line.work_per_unit / line.worker_count * rng.uniform(0.9, 2) / 4))
    return replace(line, takt=Takt("typed", float(takt)))


def crew_plan(line, seed):
    """It keeps the precedences and the sides, but may have too many workers at a station."""
    rng = random.Random(seed)
    sequence = [model for model, count in enumerate(line.instance.cycle.counts) for _ in range(count)]
    rng.shuffle(sequence)
    places = sorted(rng.randrange(len(line.stations)) for _ in line.tasks)
    seats = [rng.choice(allowed_seats(line, task, at)) for task, at in zip(line.tasks, places, strict=True)]
    for task in line.pairs:
        pairs = ({seats[task], other} for other in range(len(line.crewing.seats)))
        fitting = [pair for pair in pairs if may_pair(line, line.tasks[task], places[task], pair)]
        seats.append(min(rng.choice(fitting) - {seats[task]}))
    depth = []
    for earlier in line.predecessors:
        depth.append(rng.random() + max((depth[before] for before in earlier), default=0))
    return score_routes(line.instance, routes_from(places, seats, np.argsort(depth).tolist(), line.pairs), sequence)


crew_lines = st.builds(crew_line, seeds, st.integers(1, 16), st.integers(1, 3), st.integers(1, 3))
crew_plans = st.builds(crew_plan, crew_lines, seeds)


def plain_schedule(plan, models, draw=None):
    """Each worker's overflow on each unit, and when each copy's workers are free after the last.

    `draw` gives a task's time on a model, which may be an array of many runs.
    """
    line, workers = plan.line, plan.workers
    overflow, free = [[0.0] * len(models) for _ in workers], {}
    doer = {task: index for index, worker in enumerate(workers) for task in worker.tasks}
    for unit, model in enumerate(models):
        ends, left = {}, [list(worker.tasks) for worker in workers]
        at = [free.get((index, unit % worker.copies), 0.0) for index, worker in enumerate(workers)]
        while any(left):
            for index, (worker, tasks) in enumerate(zip(workers, left, strict=True)):
                before = [a for a, b in line.arcs if [b] == tasks[:1] and workers[doer[a]].station == worker.station]
                if not tasks or not set(before) <= set(ends):
                    continue
                task, ready, length = tasks.pop(0), 0.0, worker.copies * line.station_spans[worker.station]
                for other in before:
                    ready = np.maximum(ready, ends[other])
                ends[task] = ready
                if line.instance.times[task, model]:
                    end = np.maximum(ready, at[index]) + (
                        draw(task, model) if draw else line.instance.times[task, model]
                    )
                    overflow[index][unit] += np.mean(np.maximum(0, end - length))
                    ends[task] = at[index] = np.minimum(end, length)
        for index, worker in enumerate(workers):
            free[index, unit % worker.copies] = np.maximum(0, at[index] - worker.copies * line.launch_interval)
    return np.array(overflow), free


def all_crew_plans(line, is_wanted=lambda _: True):
    """Every plan that keeps all rules, or only those whose tasks' stations are wanted."""
    tasks = range(len(line.tasks))
    units = [model for model, count in enumerate(line.instance.cycle.counts) for _ in range(count)]
    launches = sorted(set(itertools.permutations(units)))
    orders = [o for o in itertools.permutations(tasks) if all(o.index(a) < o.index(b) for a, b in line.arcs)]
    for places in itertools.product(range(len(line.stations)), repeat=len(tasks)):
        if not is_wanted(places) or rule_breaks(line, places):
            continue
        choices = [allowed_seats(line, line.tasks[task], places[task]) for task in tasks]
        for seats in itertools.product(*choices, *[range(len(line.crewing.seats))] * len(line.pairs)):
            if any(seats[task] == other for task, other in zip(line.pairs, seats[len(tasks) :], strict=True)):
                continue
            for routes in {routes_from(places, seats, order, line.pairs) for order in orders}:
                first = score_routes(line.instance, routes, launches[0])
                assert not any(deadlocks(line.instance, first.workers))
                if plan_breaks(first):
                    break
                yield first
                yield from (score_routes(line.instance, routes, sequence) for sequence in launches[1:])
