"""Invented lines with machines, cures, walking and tasks for two, and their figures straight from the definition."""

import itertools
import random
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from tests.crews import crew_line, crew_plan
from tests.lines import seeds


def further_line(seed, tasks=10, models=2, stations=2, copies=True, alone=None):
    """Each kind of time is on about two lines in three."""
    rng, line = random.Random(seed), crew_line(seed, tasks, models, stations, copies)
    if rng.random() < 0.4 if alone is None else alone:
        line = replace(line, workers_per_station=1)
    line = replace(line, workers_per_station=len(line.crewing.seats))
    takt = float(max(8, round(line.work_per_unit / line.worker_count * rng.uniform(1.1, 2.6))))
    machines, cures, pairs, walks, tools, setups = (rng.random() < 0.65 for _ in range(6))

    def further(task):
        return replace(
            task.with_entries({"Tool": rng.choice(("", "driver", "press", "driver, press"))}),
            machine_time=float(rng.randint(1, int(takt))) if machines and rng.random() < 0.25 else None,
            swaps_units=rng.random() < 0.4,
            cure_time=float(rng.randint(1, int(1.7 * takt))) if cures and rng.random() < 0.15 else None,
            persons=2 if pairs and line.workers_per_station > 1 and rng.random() < 0.2 else 1,
            zone=rng.choice(("", "front", "rear", "top")),
        )

    def matrix():
        ids = itertools.product([task.id for task in line.tasks], repeat=2)
        return tuple((*pair, float(rng.randint(1, 2))) for pair in ids if setups and rng.random() < 0.3)

    table = (("front", "rear", 3.0), ("top", "front", 0.5), ("front", "top", 2.0)) if walks and seed % 2 else ()
    between = Between(1.0 if walks else 0.0, table, 1.5 if tools else 0.0, matrix(), matrix())
    changed = {"tasks": tuple(map(further, line.tasks)), "between": between, "takt": Takt("typed", takt)}
    return replace(line, columns=(OwnColumn("Tool", "tool"),), **changed)


def rebalanced_plan(seed):
    """Any plan for a line that runs to another."""
    line = further_line(seed, tasks=9, stations=3)
    return crew_plan(adopt(line, crew_plan(line, seed)), seed + 1)


def pump_with_a_lift():
    """The example, with all that it lacks: two workers at its last station, who pack together, and a table of walks."""
    line = read_file(INSTANCES / "garden-pump.mmal").project.line
    seats = {"30": "b", "33": "b"}
    tasks = (replace(t, current_worker=seats.get(t.id, "a"), persons=2 if t.id == "33" else 1) for t in line.tasks)
    between = replace(line.between, walks=(("Bench", "Pump end", 2.0),))
    return replace(line, tasks=tuple(tasks), workers_per_station=2, workers=8, between=between)


def line_that_only_keeps():
    """Its lift has a row for each worker."""
    headers = "No. of persons", "Work zone", "Cure time (min)", "Ergo points"
    rows = (
        (Task("10", "Lift axle", (30.0,), side=("left",)), 2.0, "Rear", "", 3.0),
        (Task("10B", "Lift axle (2nd person)", (30.0,), side=("right",)), 2.0, "Rear", "", 3.0),
        (Task("20", "Glue", (20.0,), ("10", "10B")), 1.0, "Front", 1.5, 1.0),
        (Task("30", "Close", (20.0,), ("20",)), 1.0, "Front", "", 2.0),
    )
    tasks = tuple(task.with_entries(dict(zip(headers, cells, strict=True))) for task, *cells in rows)
    line = Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), columns=tuple(map(OwnColumn, headers)))
    return replace(line, workers_per_station=2).with_station_count(3)


further_lines = st.builds(further_line, seeds, st.integers(1, 14), st.integers(1, 3), st.integers(1, 4))
further_plans = st.builds(crew_plan, further_lines, seeds)


def time_between(line, before, after, setups):
    """From the end of one list of tasks to the first of the next. `after` is one task, or a whole unit's."""
    if not before or not after:
        return 0.0
    stands = [line.tasks[task].zone for task in before if line.tasks[task].zone][-1:]
    goes = [line.tasks[task].zone for task in after if line.tasks[task].zone][:1]
    table = {(b, a): time for a, b, time in line.between.walks} | {(a, b): time for a, b, time in line.between.walks}
    time = table.get((*stands, *goes), line.between.walk_time) if stands and goes and stands != goes else 0.0
    if set(line.extras.tools[after[0]]) - set(line.extras.tools[before[-1]]):
        time += line.between.tool_change
    return time + sum(t for a, b, t in setups if (a, b) == (line.tasks[before[-1]].id, line.tasks[after[0]].id))


def plain_run(plan, models, draw=None):
    """Workers × units: the overflow, the part of it that no one can hurry, and the time between tasks.

    `draw` gives a task's time on a model, which may be an array of many runs.
    """
    line, workers, times, place = plan.line, plan.workers, plan.instance.times, plan.assignment
    overflow, cut_off, between = np.zeros((3, len(workers), len(models)))
    awaited, free = set(line.arcs) - plan.instance.overlapped, {}
    for unit, model in enumerate(models):
        own_ends, ends, left, done = {}, {}, [list(worker.tasks) for worker in workers], [[] for _ in workers]
        while any(left):
            for task in {tasks[0] for tasks in left if tasks}:
                crew = [index for index, worker in enumerate(workers) if task in worker.tasks]
                before = [a for a, b in line.arcs if b == task and place[a] == place[task]]
                if any(left[index][:1] != [task] for index in crew) or not set(before) <= set(ends):
                    continue
                copies, own, start = workers[crew[0]].copies, line.tasks[task], 0.0
                length, takt, copy = (
                    copies * line.station_spans[place[task]],
                    copies * line.launch_interval,
                    unit % copies,
                )
                for index in crew:
                    left[index].pop(0)
                for other in before:
                    start = np.maximum(start, (ends if (other, task) in awaited else own_ends)[other])
                own_ends[task] = ends[task] = start
                if not times[task, model]:
                    continue
                for index in crew:
                    gap = time_between(line, done[index], [task], line.between.setups)
                    start, between[index, unit] = (
                        np.maximum(start, free.get((index, copy), 0) + gap),
                        between[index, unit] + gap,
                    )
                    done[index].append(task)
                end = np.maximum(start, free.get((own.id, copy), 0)) + (
                    draw(task, model) if draw else times[task, model]
                )
                for index in crew:
                    overflow[index, unit] += np.mean(np.maximum(0, end - length))
                    free[index, copy] = np.minimum(end, length)
                own_ends[task] = end = np.minimum(end, length)
                if own.machine_time and own.swaps_units:
                    free[own.id, copy] = end + own.machine_time
                elif own.machine_time:
                    end = end + own.machine_time
                    free[own.id, copy] = np.minimum(end, length)
                if own.cure_time and (later := [place[b] - place[task] for a, b in awaited if a == task]):
                    end = end + max(0, own.cure_time - max(0, min(later) - 1) * line.launch_interval)
                cut_off[crew[0], unit] += np.mean(np.maximum(0, end - length))
                ends[task] = np.minimum(end, length)
        for index, worker in enumerate(workers):
            copy, takt = unit % worker.copies, worker.copies * line.launch_interval
            following = [task for task in worker.tasks if times[task, models[(unit + worker.copies) % len(models)]]]
            between[index, unit] += (back := time_between(line, done[index], following, line.between.return_setups))
            free[index, copy] = np.maximum(0, free.get((index, copy), 0) + back - takt)
        for task, own in enumerate(line.tasks):
            copies = line.stations[place[task]].copies
            if (key := (own.id, unit % copies)) in free:
                free[key] = np.maximum(0, free[key] - copies * line.launch_interval)
    return overflow + cut_off, cut_off, between
