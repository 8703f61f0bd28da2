import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from mmal_desktop import InputError, solve
from mmal_desktop.analysis.unattended import least_stay
from mmal_desktop.line import station_edits
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.whole_units import on_fewest_launches
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.routes import routes_from
from mmal_desktop.problem.tasks import Task
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.timing.holding import machine_cycles
from mmal_desktop.timing.timetable import timetable
from tests.crews import crew_plan
from tests.further_times import further_line, further_plans, plain_run


def line_of(*tasks, stations=1, **more):
    pace = {"takt": Takt("typed", 60.0), "conveyor": Conveyor(station_length=1.25), "goal": "relief"}
    return Line(tasks=tasks, unit="s", **(pace | more)).with_station_count(stations)


def test_the_timetable_has_the_walks_the_waits_and_the_machine():
    line = line_of(
        Task("load", "", (10.0,), machine_time=45.0, zone="front"),
        Task("other", "", (30.0,), zone="rear"),
        Task("unload", "", (15.0,), ("load",), zone="front"),
        between=Between(walk_time=5.0),
    )
    slots = timetable(score(line.instance, [0] * 3, [0]).timing.crew_at(0), 0)
    assert [(s.start, s.end, s.gap.walking, s.wait, s.awaited, s.machine) for s in slots] == [
        (0, 10, 0, 0, None, 45),
        (15, 45, 5, 0, None, 0),
        (55, 70, 5, 5, 0, 0),
    ]


@settings(max_examples=200)
@given(further_plans)
def test_the_schedule_is_that_of_the_definition(plan):
    models = plan.sequence * math.lcm(*plan.instance.crewing.copies) * 2
    overflow, cut_off, between = plain_run(plan, models)
    trace = plan.timing.trace(models)
    assert trace.overflow == pytest.approx(overflow, abs=1e-7)
    assert trace.cut_off == pytest.approx(cut_off, abs=1e-7)
    assert plan.between.sum(axis=1) == pytest.approx(between.mean(axis=1), abs=1e-7)


@given(further_plans)
def test_a_repeating_cycle_ends_as_it_began_and_a_run_can_be_timed_in_pieces(plan):
    again = plan.timing.trace(plan.sequence, plan.repeating.onward)
    assert again.overflow == pytest.approx(plan.repeating.overflow, abs=1e-6)
    models = plan.sequence * 8
    first = plan.timing.trace(models[:5], None, models[5:] * 5)
    rest = plan.timing.trace(models[5:], first.onward)
    assert np.hstack([first.overflow, rest.overflow]) == pytest.approx(plan.timing.trace(models).overflow, abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_simulated_relief_is_that_of_the_definition(seed):
    plan = crew_plan(replace(further_line(seed, 8, copies=False), variation=0.1, goal="relief"), seed)
    random, times, cycles = np.random.default_rng(seed), plan.instance.times, 120 // len(plan.sequence)
    overflow, *_ = plain_run(plan, plan.sequence * cycles, lambda *at: times[at] * random.normal(1, 0.1, 1500))
    settled = overflow[:, cycles // 2 * len(plan.sequence) :].mean(axis=1)
    assert plan.running.relief == pytest.approx(settled, rel=0.04, abs=0.002 * plan.line.launch_interval)


@pytest.mark.parametrize(("closing_at", "overflow"), [(1, 35), (2, 0), (3, 0)])
def test_each_whole_station_counts_as_a_takt_of_curing(closing_at, overflow):
    line = line_of(Task("pot", "", (20.0,), cure_time=90.0), Task("close", "", (20.0,), ("pot",)), stations=4)
    plan = score(replace(line, allowance=1.0).instance, [0, closing_at], [0])
    assert (plan.relief, plan.holds, plan.hurried_tasks) == (overflow, not overflow, [0] if overflow else [])


def test_a_machine_that_swaps_units_holds_no_one_up_but_must_keep_the_takt():
    def plan(run):
        tasks = Task("load", "", (10.0,), machine_time=run, swaps_units=True), Task("go on", "", (5.0,), ("load",))
        return score(line_of(*tasks, allowance=1.0).instance, [0, 0], [0])

    assert (plan(50.0).relief, plan(50.0).holds, plan(50.0).repeating.end[0, 0]) == (0, True, 15)
    assert not plan(50.5).holds and plan(50.5).hurried_tasks == [0]


def test_a_task_with_nothing_but_a_machine_time_is_needed():
    line = line_of(Task("test", "", (0.0,), machine_time=50.0), Task("pack", "", (8.0,), ("test",)))
    assert score(line.instance, [0, 0], [0]).repeating.end[0, 0] == 58


def test_a_task_with_no_zone_saves_no_walk():
    tasks = (Task(zone or "any", "", (10.0,), zone=zone) for zone in ("front", "", "Rear"))
    plan = score(line_of(*tasks, between=Between(walk_time=4.0)).instance, [0] * 3, [0])
    assert (plan.between.tolist(), plan.mean_loads.tolist()) == ([[8, 0]], [38])


def test_a_task_for_two_is_work_for_both_and_one_move():
    tasks = Task("lift", "", (30.0,), persons=2), Task("a", "", (20.0,)), Task("b", "", (10.0,))
    line = line_of(*tasks, stations=2, workers_per_station=2)
    plan = score_routes(line.instance, routes_from([0, 0, 0], [0, 0, 1, 1], [0, 1, 2], line.pairs), [0])
    assert (line.work_per_unit, plan.mean_loads.tolist()) == (90, [50, 40, 0, 0])
    today = station_edits.adopt(line, plan)
    assert todays_plan(today.instance) == plan
    elsewhere = score_routes(today.instance, routes_from([1, 0, 0], [0, 0, 1, 1], [0, 1, 2], line.pairs), [0])
    assert elsewhere.moved_tasks == [0]
    assert "Allow 2 workers per station" in faults(replace(line, workers_per_station=1))[0].message


def test_without_a_diagram_every_later_task_waits_but_those_done_meanwhile_today():
    times = {"load": 10.0, "other": 30.0, "unload": 10.0}
    tasks = [Task(name, "", (time,), current=1) for name, time in times.items()]
    tasks[0] = replace(tasks[0], machine_time=25.0)
    line = line_of(*tasks, precedences="partial")
    assert (set(line.arcs), line.instance.overlapped) == ({(0, 1), (1, 2), (0, 2)}, {(0, 1)})
    assert todays_plan(line.instance).repeating.end[0, 0] == 50
    # With no line of today, nothing is known to be done meanwhile. Adopting such a plan must not forget that.
    new = replace(line, tasks=tuple(task.without("current") for task in tasks))
    plan = score(new.instance, [0] * 3, [0])
    assert todays_plan(station_edits.adopt(new, plan).instance).relief == plan.relief > 0


@pytest.mark.parametrize("algorithm", ["mnsea", "nsga2"])
def test_the_published_algorithms_say_why_they_refuse(algorithm):
    with pytest.raises(InputError, match="knows no machines or curing"):
        solve(line_of(Task("1", "", (5.0,), machine_time=9.0)), algorithm=algorithm, generations=1)


def test_adopting_a_plan_never_turns_a_wait_for_a_colleague_round():
    tasks = Task("clean", "", (20.0,)), Task("fill", "", (10.0,))
    line = line_of(*tasks, Task("close", "", (10.0,), freed=("clean",)), precedences="partial", workers_per_station=2)
    plan = score_routes(line.instance, routes_from([0, 0, 0], [0, 0, 1], [0, 1, 2]), [0])
    today = todays_plan(station_edits.adopt(line, plan).instance)
    assert {slot.task: slot.start for slot in timetable(today.timing.crew_at(0), 0)} == {0: 0, 1: 20, 2: 30}


@pytest.mark.parametrize("rate", [0.002, 0.012, 0.62])
def test_an_options_machine_runs_on_as_many_launches_as_need_it(rate):
    others = (Task(str(at), "", (2.0,), take_rate=0.013 + 0.0437 * at) for at in range(12))
    tester = Task("test", "", (30.0,), take_rate=rate, machine_time=55.0)
    instance = line_of(tester, *others, variation=0.1).instance
    assert instance.times[0] @ instance.shares == pytest.approx(30 * rate)
    assert instance.variances[0] @ instance.shares == pytest.approx(9 * rate, rel=0.02)
    assert (instance.times[0] > 0) @ instance.shares <= rate + 0.01
    assert machine_cycles(instance)[0] == pytest.approx(85 * rate, rel=0.02)
    assert least_stay(instance, 0) == pytest.approx(85, rel=0.02)


def test_launches_that_need_a_task_by_chance_pool_its_time():
    chances = np.array([[1.0, 0.2, 0.9, 0.1, 0.3, 0.0], [0.0, 0.8, 0.1, 0.9, 0.7, 1.0]])
    assert on_fewest_launches(np.array([10.0, 0.0]), chances) == pytest.approx([10, 0, 10, 0, 5, 0])


@pytest.mark.parametrize(
    "tasks",
    [
        [Task("other", "", (40.0,)), Task("load", "", (10.0,), machine_time=45.0)],
        [Task("glue", "", (10.0,), cure_time=45.0), Task("close", "", (5.0,), ("glue",)), Task("other", "", (40.0,))],
        [Task(str(at), "", (11.0,), zone=zone) for at, zone in enumerate(["front", "rear"] * 2)],
    ],
)
def test_tasks_that_fit_in_another_order_than_the_tables_get_no_copies(tasks):
    line = line_of(*(replace(task, together="x") for task in tasks), between=Between(walk_time=5.0))
    assert copies_needed(line.instance).max() == 1
    assert copies_needed(replace(line, takt=Takt("typed", 50.0)).instance).min() == 2
