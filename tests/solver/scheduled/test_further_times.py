import os
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from mmal_desktop import solve, staff
from mmal_desktop.line import station_edits as stations
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import rescored, score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver.scheduled.kernels import layout
from tests.crews import all_crew_plans, crew_plan
from tests.further_times import further_line, further_plans
from tests.lines import assert_sound_front, seeds
from tests.solver.scheduled.test_crews import kernel_totals
from tests.solver.small_lines import with_rules

CASES = int(os.environ.get("MMAL_FUZZ", "12"))


@settings(max_examples=25 * CASES)
@given(further_plans)
def test_the_kernels_give_the_plain_figures(plan):
    totals = kernel_totals(plan)
    assert totals[: layout.MOVES] == pytest.approx(plan.objectives, abs=1e-7)
    assert totals[layout.BETWEEN] == pytest.approx(plan.between.sum() * len(plan.sequence))
    assert totals[layout.OVERLOADED] == (plan.room < 0).sum()
    assert bool(totals[layout.CUTS]) == (plan.instance.allowance > 0 and plan.repeating.cut_off.any())


@given(seeds)
def test_the_kernels_count_moves_and_time_a_line_with_no_diagram_as_a_plan_does(seed):
    line = further_line(seed, 12)
    line = stations.adopt(line, today := crew_plan(line, seed))
    plan = crew_plan(line, seed + 1)
    counted = kernel_totals(plan)[[layout.MOVES, layout.PARTED]].tolist()
    assert counted == [len(plan.moved_tasks), len(plan.parted_pairs)]
    plan = rescored(today, replace(line, precedences="partial").instance)
    assert not plan.moved_tasks
    assert kernel_totals(plan)[: layout.MOVES] == pytest.approx(plan.objectives, abs=1e-7)


def test_the_estimate_follows_simulated_relief():
    plans = [crew_plan(replace(further_line(seed, 14), variation=0.1, goal="relief"), seed) for seed in range(40)]
    plans = [plan for plan in plans if not plan.hurried_tasks]
    near = [
        kernel_totals(plan)[layout.GOAL] == pytest.approx(plan.relief, rel=0.25, abs=0.01 * plan.line.launch_interval)
        for plan in plans
    ]
    assert len(near) >= 10 and sum(near) >= 0.9 * len(near)


def small_line(seed, stations=2):
    line = further_line(seed, 4 + seed % 2, 2, stations, copies=False, alone=bool(seed % 2))
    line = replace(line, demand=random.Random(seed).choice(((1, 1), (2, 1))))
    return replace(line, workers_per_station=min(2, line.workers_per_station))


@pytest.mark.parametrize("seed", range(CASES))
def test_the_least_goal_is_that_of_all_plans(seed):
    line = small_line(seed)
    plans = list(all_crew_plans(line))
    if line.instance.allowance:
        plans = [plan for plan in plans if not plan.repeating.cut_off.any()] or plans
    front = solve(line, generations=6)
    assert_sound_front(front)
    assert front.least_goal == pytest.approx(min(plan.goal_value for plan in plans), abs=1e-7)
    assert front.holds.tolist() == [plan.holds for plan in front]


@pytest.mark.parametrize("seed", range(1, 2 * CASES, 2))
def test_the_fewest_stations_are_those_of_all_plans(seed):
    line = replace(small_line(seed), goal="relief", allowance=0.0, demand=(1, 0), conveyor=Conveyor())
    takt = line.model_times[:, 0].max() + line.machine_times.max() + 5
    line = replace(line, takt=Takt("typed", takt), stations=(Station(1),))
    answer = staff(line, generations=3)
    assert answer.plan.holds and not plan_breaks(answer.plan)
    if 1 < answer.workers <= 4:
        assert not any(plan.holds for plan in all_crew_plans(line.with_station_count(answer.workers - 1)))


@pytest.mark.parametrize("seed", range(CASES))
def test_larger_lines_keep_their_rules_and_their_figures(seed):
    line, _ = with_rules(further_line(seed, 30, 3, 5), seed, today=seed % 2)
    line = replace(line, variation=0.1 if seed % 3 == 0 else 0.0)
    front = solve(line, generations=2)
    assert_sound_front(front)
    for plan in [*front, *front.by_moves]:
        assert not plan_breaks(plan) and not any(deadlocks(line.instance, plan.workers))


def test_the_recommended_rebalance_walks_no_more_than_today_where_that_costs_little():
    # Either task would relieve station 1, and the nearer one in time would send station 2 to the rear and back.
    def task(name, time, station, zone):
        return Task(name, "", (time,), current=station, zone=zone, allowed=(station,) if time > 20 else ())

    tasks = (
        task("a", 30.0, 1, "front"),
        task("b", 24.0, 1, "rear"),
        task("c", 9.0, 1, "rear"),
        task("d", 7.0, 1, "front"),
    )
    line = Line(
        tasks=(*tasks, task("e", 40.0, 2, "front")), takt=Takt("typed", 66.0), between=Between(1.0), goal="relief"
    )
    front = solve(line.with_station_count(2), generations=3)
    assert (front.recommended().moved_tasks, front.recommended().holds) == ([3], True)
    other = score(front.instance, [0, 0, 1, 0, 1], [0])
    assert other.holds and other.between.sum() > front.recommended().between.sum()
    assert other.workload_deviation < front.recommended().workload_deviation


def test_no_plan_walks_just_to_look_even():
    zones = ["front", "rear"] * 3
    tasks = [Task(str(at), "", (2.0,), allowed=(1,), zone=zone) for at, zone in enumerate(zones)]
    line = Line(
        tasks=(*tasks, Task("heavy", "", (50.0,), allowed=(2,))), takt=Takt("typed", 60.0), between=Between(5.0)
    ).with_station_count(2)
    assert [plan.between.sum() for plan in solve(line, generations=2)] == [10]


@pytest.mark.parametrize("swaps", [False, True])
def test_a_tester_that_cannot_keep_the_takt_gets_copies(swaps):
    tasks = (
        Task("fit", "", (30.0,)),
        Task("load", "", (6.0,), ("fit",), machine_time=90.0, swaps_units=swaps),
        Task("unload", "", (5.0,), ("load",)),
    )
    answer = staff(Line(tasks=tasks, takt=Takt("typed", 67.5), goal="relief"), generations=2)
    assert answer.plan.holds and answer.workers == 2
    assert [(answer.line.stations[place].copies, task) for place, task in answer.copied] == [(2, 1)]
