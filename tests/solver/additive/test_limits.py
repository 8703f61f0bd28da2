"""Limits on columns and tools, in every search, against enumeration with a check of their own."""

import itertools
import os
import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import InputError, solve, staff
from mmal_desktop.line.faults import faults
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.breaks import plan_breaks, without_breaks
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import repeating_overflow
from mmal_desktop.problem.columns import OwnColumn
from tests.crews import all_crew_plans, crew_line
from tests.lines import assert_sound_front, random_line
from tests.solver.small_lines import all_plans, best_points, hidden_assignment, with_rules

LENGTH = int(os.environ.get("MMAL_FUZZ", "1"))
TOOLS = "hoist", "press"


def with_limits(line, seed, slack=1.4):
    """Any of two limits on columns and two on tools, drawn with no regard to whether a plan can keep them."""
    rng = random.Random(seed)
    tasks = [
        task.with_entries(
            {
                "area": rng.choice((0, 0.1, 0.2, 0.5, 0.7)),
                "ergo": float(rng.randint(0, 6)),
                "Tool": ", ".join(tool for tool in TOOLS if rng.random() < 0.35),
            }
        )
        for task in line.tasks
    ]

    def column(header):
        amounts = [task.entry(header) for task in tasks]
        most = max(0.1, *amounts, round(sum(amounts) / line.worker_count * rng.uniform(1, slack), 1))
        return OwnColumn(header, limit=most if rng.random() < 0.6 else None)

    columns = column("area"), column("ergo"), OwnColumn("Tool", "tool")
    tools = tuple((tool, rng.choice((1, 2, 2))) for tool in TOOLS if rng.random() < 0.7)
    return replace(line, tasks=tuple(tasks), columns=columns, tool_limits=tools)


def unlimited(line):
    return replace(line, columns=tuple(replace(column, limit=None) for column in line.columns), tool_limits=())


def keeps(line, loads):
    """`loads` has each worker's station and tasks."""
    for column, (_, tasks) in itertools.product(line.columns, loads):
        if column.limit and round(sum(line.tasks[task].entry(column.header) for task in tasks), 9) > column.limit:
            return False
    for tool, most in line.tool_limits:
        places = {place for place, tasks in loads for task in tasks if tool in line.tasks[task].entry("Tool")}
        if sum(line.stations[place].copies if place < len(line.stations) else 1 for place in places) > most:
            return False
    return True


def is_kept(line, plan):
    return keeps(line, [(worker.station, worker.tasks) for worker in plan.workers])


def assert_front_is(line, every_plan, generations):
    """Returns whether the limits changed the front, or None if they leave no plan."""
    kept = [plan for plan in every_plan if is_kept(line, plan)]
    limited = [replace(plan, instance=line.instance) for plan in every_plan[:: 1 + len(every_plan) // 60]]
    assert [not plan_breaks(plan) for plan in limited] == [is_kept(line, plan) for plan in limited]
    assert without_breaks(Front.of(line.instance, limited)).tolist() == [is_kept(line, plan) for plan in limited]
    if not kept:
        with pytest.raises(InputError, match=r"area|ergo|hoist|press|apart"):
            solve(line, time_limit=0.3, threads=1)
        return None
    assert not faults(line)
    front = solve(line, generations=generations, threads=1)
    assert_sound_front(front)
    assert all(is_kept(line, plan) for plan in front)
    best = best_points([plan.objectives for plan in kept])
    assert best_points(front.objectives) == best
    return best != best_points([plan.objectives for plan in every_plan])


@pytest.mark.parametrize("has_rules", [False, True])
def test_the_front_within_limits_is_the_enumerated_one(has_rules):
    changed = []
    for seed in range((40 if has_rules else 20) * LENGTH):
        line = replace(random_line(seed, 6, 2, 3 + seed % 2), demand=(2, 1))
        line = with_limits(with_rules(line, seed)[0], seed, slack=2) if has_rules else with_limits(line, seed)
        changed.append(assert_front_is(line, list(all_plans(unlimited(line))), 5))
    assert changed.count(True) > 2 and None in changed


def test_with_crews_and_copies_the_front_within_limits_is_the_enumerated_one():
    changed = []
    for seed in range(16 * LENGTH):
        line = with_limits(replace(crew_line(seed, 4, 2, 2), demand=(1, 1)), seed, slack=2.5)
        if not faults(unlimited(line)) and (plans := list(all_crew_plans(unlimited(line)))):
            changed.append(assert_front_is(line, plans, 3))
    assert changed.count(True) > 2


def fewest_by_enumeration(line):
    """For one model and stations of one takt: every way to cut every order of the tasks into loads."""
    count, times = len(line.tasks), line.instance.times[:, 0]
    closed = [done for done in range(2**count) if all(done >> a & 1 or not done >> b & 1 for a, b in line.arcs)]

    def completes(done, loads, left):
        for more in closed if left else ():
            tasks = [task for task in range(count) if (more ^ done) >> task & 1]
            longer = [*loads, (len(loads), tasks)]
            fits = more > done == more & done and times[tasks].sum() <= line.launch_interval and keeps(line, longer)
            if fits and (more == closed[-1] or completes(more, longer, left - 1)):
                return True
        return False

    return next((stations for stations in range(1, count + 1) if completes(0, [], stations)), None)


def test_the_count_within_limits_is_the_enumerated_one_and_is_proven(short_generations):
    raised = hopeless = 0
    for seed in range(120 * LENGTH):
        line = replace(random_line(seed, 7, 1, 3), takt=Takt("typed", 70.0 + seed % 50), conveyor=Conveyor("takts", 1))
        line = with_limits(line, seed)
        if (fewest := fewest_by_enumeration(line)) is None:
            hopeless += 1
            with pytest.raises(InputError, match=r"hoist|press"):
                staff(line, time_limit=0.3, threads=1)
            continue
        answer = staff(line, generations=40, threads=1)
        assert is_kept(line, answer.plan) and repeating_overflow(answer.plan) == 0
        assert (answer.workers, answer.lower_bound) == (fewest, fewest), seed
        raised += fewest > fewest_by_enumeration(unlimited(line))
    assert raised > 15 and hopeless > 5


def test_the_count_with_crews_keeps_the_limits_and_is_the_enumerated_one(short_generations):
    raised = 0
    for seed in range(12 * LENGTH):
        line = replace(random_line(seed, 4, 1, 2), takt=Takt("typed", 110.0), conveyor=Conveyor("takts", 1))
        line = with_limits(replace(line, workers_per_station=2), seed)
        sizes = defaultdict(list)
        for stations in range(1, 4):
            shorter = unlimited(line).with_station_count(stations)
            for plan in all_crew_plans(shorter, lambda places, stations=stations: len({*places}) == stations):
                busy = [worker for worker in plan.workers if worker.tasks]
                if repeating_overflow(plan) == 0:
                    sizes[is_kept(line, plan)].append((len(busy), stations))
        if sizes[True] and min(sizes[True])[0] < 4:
            answer = staff(line, generations=10, threads=1)
            assert is_kept(line, answer.plan) and answer.lower_bound <= answer.workers
            assert (answer.workers, answer.stations) == min(sizes[True]), seed
            raised += min(sizes[True]) > min(sizes[True] + sizes[False])
    assert raised > 1


@pytest.mark.parametrize("seed", range(4))
def test_a_long_line_with_tight_limits_gets_plans_that_keep_them(seed):
    """The limits are those of a hidden plan, so that there is one."""
    line, rng = replace(random_line(seed, 120, 3, 15), goal="relief", variation=0.1 * (seed % 2)), random.Random(seed)
    hidden = hidden_assignment(line, rng)
    areas = [float(rng.randint(0, 9)) for _ in hidden]
    tools = [rng.choice(TOOLS) if place % 5 == 2 and rng.random() < 0.5 else "" for place in hidden]
    tasks = (task.with_entries({"area": a, "Tool": t}) for task, a, t in zip(line.tasks, areas, tools, strict=True))
    columns = OwnColumn("area", limit=float(np.bincount(hidden, areas).max())), OwnColumn("Tool", "tool")
    line = replace(line, tasks=tuple(tasks), columns=columns, tool_limits=(("hoist", 3), ("press", 3)))
    front = solve(line, generations=10, threads=1)
    assert_sound_front(front)
    assert all(is_kept(line, plan) for plan in front)
    free = (plan for other in range(5) for plan in solve(unlimited(line), generations=10, threads=1, seed=other))
    assert not all(is_kept(line, plan) for plan in free)  # One search that ignores the limits may keep them by chance.
