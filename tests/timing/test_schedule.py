from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.launch_list import launch_lists
from mmal_desktop.analysis.what_if import Scenario, outcome
from mmal_desktop.api import trace
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import rescored, score, score_routes
from mmal_desktop.problem.routes import routes_from
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.timing.relief import SIMULATION_ACCURACY
from tests.crews import crew_line, crew_plan, crew_plans, plain_schedule, worked_example
from tests.lines import lines, random_line, random_plan, seeds


def test_the_worked_example():
    plan = worked_example()
    moves = trace(plan.line, plan)
    assert moves.start.tolist() == [[0, 15, 15], [0, 10, 15]]
    assert np.minimum(moves.end, 75).tolist() == [[75, 75, 65], [70, 75, 50]]
    assert moves.overflow.sum(axis=0).tolist() == [10, 25, 0]
    assert moves.waiting.tolist() == [[40, 30, 0], [10, 15, 0]]
    assert (moves.end_of_cycle.sum(), plan.utility_work, plan.repeating.overflow.sum()) == (5, 40, 40)


@settings(max_examples=150)
@given(crew_plans)
def test_one_cycle_from_rest_is_the_plain_schedule(plan):
    overflow, free = plain_schedule(plan, plan.sequence)
    moves = trace(plan.line, plan)
    assert moves.overflow == pytest.approx(overflow)
    assert plan.utility_work == pytest.approx(overflow.sum() + sum(free.values()))
    assert moves.end - moves.start - moves.waiting == pytest.approx(plan_figures(plan).times[:, plan.sequence])


@settings(max_examples=60)
@given(crew_plans)
def test_the_running_line_is_the_plain_schedule_after_many_cycles(plan):
    """Times are whole, so a worker who falls behind does so by 1 or more in each turn of the copies."""
    units = len(plan.sequence)
    cycles = 12 + max(plan.line.crewing.copies) * int(plan.repeating.spans.max())
    overflow, _ = plain_schedule(plan, plan.sequence * min(cycles, 600))
    assert plan.repeating.overflow == pytest.approx(overflow[:, -units:])
    assert plan.relief == pytest.approx(overflow[:, -units:].sum() / units)
    drawn = plan_figures(replace(plan, instance=replace(plan.line, goal="relief").instance)).drawn_trace(5 * units)
    assert drawn.overflow == pytest.approx(np.tile(plan.repeating.overflow, 5))


def test_a_crew_that_falls_behind_by_a_hair_settles_at_the_stations_end():
    plan = worked_example()
    tasks = Task("1", "", (30.0,)), Task("2", "", (20.0,), ("1",)), Task("3", "", (10.000001,), ("2",))
    line = replace(plan.line, models=("A",), demand=None, tasks=tasks, conveyor=Conveyor(station_length=3))
    plan = score_routes(line.instance, routes_from([0] * 3, [0, 1, 0], range(3)), [0])
    assert plan.relief == pytest.approx(1e-6, rel=1e-3)


def as_crews_of_one(plan):
    line = replace(plan.line, workers_per_station=2, workers=len(plan.line.stations))
    return score_routes(line.instance, plan.routes, plan.sequence)


@given(lines, seeds)
def test_crews_of_one_have_the_figures_of_a_plain_line(line, seed):
    plain = random_plan(line, seed)
    crewed = as_crews_of_one(plain)
    assert crewed.line.has_crews
    assert (*crewed.objectives, crewed.relief) == pytest.approx((*plain.objectives, plain.relief), abs=1e-7)
    for name in ("start", "end", "idle", "overflow", "end_of_cycle", "idle_after", "room"):
        assert getattr(crewed.repeating, name) == pytest.approx(getattr(plain.repeating, name), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_simulated_relief_agrees_with_the_chain_for_crews_of_one(seed):
    line = replace(random_line(seed, 16), variation=0.1, conveyor=Conveyor(station_length=1 + seed / 8))
    assignment = [task // 4 for task in range(16)]
    line = replace(line, takt=Takt("typed", np.bincount(assignment, line.mean_times).max() * (1 + seed % 3 / 20)))
    plain = score(line.instance, assignment, random_plan(line, seed).sequence)
    crewed = as_crews_of_one(plain)
    assert crewed.relief == pytest.approx(plain.relief, rel=SIMULATION_ACCURACY, abs=2e-5 * line.launch_interval)
    assert crewed.relief == as_crews_of_one(plain).relief
    shuffled = [outcome(plan, Scenario(random_order=True)).relief.sum() for plan in (crewed, plain)]
    assert shuffled[0] == pytest.approx(shuffled[1], rel=SIMULATION_ACCURACY, abs=2e-5 * line.launch_interval)
    spreads = [plan_figures(plan).end_spread(0) for plan in (crewed, plain)]
    assert spreads[0] == pytest.approx(spreads[1], abs=0.05 * line.launch_interval)


@pytest.mark.parametrize("seed", range(6))
def test_simulated_relief_agrees_with_sampling_every_task(seed):
    plan = crew_plan(replace(crew_line(seed, stations=1), variation=0.15), seed)
    line, random, counted = plan.line, np.random.default_rng(seed), 12 * len(plan.sequence)

    def draw(task, model):
        return random.normal(line.instance.times[task, model], line.instance.variances[task, model] ** 0.5, 3000)

    overflow, _ = plain_schedule(plan, plan.sequence * 60, draw)
    assert plan.relief == pytest.approx(overflow[:, -counted:].sum() / counted, rel=SIMULATION_ACCURACY, abs=1e-3)


def test_copies_that_do_not_divide_the_cycle_meet_every_pair_of_units():
    """Each of two copies takes A, A, B: heavy units follow each other there, though never on the line."""
    tasks, stations = (Task("1", "", (130.0, 60.0)),), (Station(1, copies=2),)
    line = Line("", ("A", "B"), tasks, (2000, 1000), stations=stations, takt=Takt("typed", 60.0))
    plan = score(replace(line, conveyor=Conveyor(station_length=1.1)).instance, [0], [0, 1, 0])
    assert plan.repeating.overflow.tolist() == [[0, 0, pytest.approx(8)]]
    assert (plan.headcount, plan.workload_deviation, plan.line.efficiency) == (2, 0, pytest.approx(320 / 360))
    assert launch_lists(plan)[0].overflow.sum() == pytest.approx(8 * 1000)
    assert rescored(plan, line.instance).relief == 0
