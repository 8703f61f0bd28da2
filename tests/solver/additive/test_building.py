"""The beam that builds balances and the prices that guide it, held to brute force and to a linear programme."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.line import Line
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.additive.builders import Builder, Builders, BuildJob
from mmal_desktop.solver.additive.jobs import Run, Workspace
from mmal_desktop.solver.additive.kernels.building import BUILT, Aim, build, new_building
from mmal_desktop.solver.additive.kernels.full_loads import Course
from mmal_desktop.solver.additive.kernels.prices import new_pool, settle_prices
from mmal_desktop.solver.additive.search import AdditiveSearch
from mmal_desktop.solver.additive.tuning import BuildingTuning, Pricing, Tuning
from mmal_desktop.solver.engine.front_archive import FrontArchive
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.cost import Weights
from tests.lines import random_line, random_plan, seeds
from tests.solver.additive.test_kernels import Case, balances, first_plan, goals, small_line, weightings
from tests.solver.additive.test_limits import with_limits

EVEN = Weights(1.0, 1.0, 0.0)


def whole_beam(case, direction, prices):
    """No load and no path is left out. Each task has a bit of its own for a code, so no two paths share a place."""
    problem, tasks = case.problem, np.arange(len(case.problem.work))
    ahead, behind = (problem.predecessor_start, problem.predecessors), (problem.successor_start, problem.successors)
    order = tasks[::direction].astype(np.uint32)
    course = Course(direction, order, *(ahead if direction > 0 else behind), 0.0, 0.0, 1e9, 1000)
    aim = Aim(case.solution.sequence, case.schedule.weights, 1 << len(tasks), 0.0, 1e9)
    beam = new_building(problem, course, aim, new_pool(problem, 1 << len(tasks), prices), 1 << tasks)
    build(problem, case.rules, beam, 10**12, Stop().flag)
    return beam


@given(seeds, goals, st.booleans(), weightings, st.sampled_from([1, -1]))
def test_a_beam_that_leaves_nothing_out_finds_the_cheapest_balance(seed, goal, ruled, weights, direction):
    before = first_plan(small_line(seed, goal, ruled, tasks=6, stations=3), seed)
    case = Case(before, weights)
    prices = np.random.default_rng(seed).normal(0, 50, len(case.problem.work))  # Any prices cancel in the end.
    case.solution.assignment[:] = whole_beam(case, direction, prices).paths.assignments[1, 0]
    rivals = balances(before.line, before.sequence, lambda assignment: len(set(assignment)) == 3)
    if rivals:  # The beam leaves no station empty while it has tasks.
        assert not rule_breaks(before.line, case.plan.assignment)
        assert case.cost(case.plan) <= min(map(case.cost, rivals)) + 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_prices_settle_at_the_dual_of_the_pools_linear_programme(seed):
    case = Case(random_plan(small_line(seed, "utility", False, tasks=8, stations=3), seed), EVEN)
    problem, pool = case.problem, whole_beam(case, 1, np.zeros(8)).pool
    slow = Pricing(first_temperature=0.05, last_temperature=1e-4, stages=300, sweeps=20, margin=40.0, heavy=1e-9)
    settle_prices(problem, pool, case.solution.sequence, EVEN, slow)
    places = np.flatnonzero(pool.sizes)
    covers = [[task in pool.tasks[place, : pool.sizes[place]] for place in places] for task in range(8)]
    exact = linprog(pool.costs[places], A_eq=[*covers, [1] * len(places)], b_eq=[1] * 8 + [3]).fun
    assert pool.prices.sum() + 3 * pool.least[0] == pytest.approx(exact, abs=0.002 * problem.mean_load)
    assert exact > 0.02 * problem.mean_load


def built_plans(line, seed, beams, effort=10**12):
    case = Case(random_plan(line, seed), EVEN)
    builder = Builder(case.problem, BuildingTuning(), 1.0, Random(seed))
    space = Workspace(case.problem, case.rules, Stop())
    for _ in range(beams):
        builder.begin(Run(case.solution, case.schedule, 1))
        while (balance := builder.go_on(space, effort)[1]) is None:
            pass
        yield score(line.instance, balance[case.encoding.packed_task], case.plan.sequence)


@given(seeds, st.integers(2, 150), st.integers(1, 3), st.integers(2, 12), st.sampled_from([0.0, 0.1]))
def test_built_balances_keep_the_precedences_from_either_end(seed, tasks, models, stations, variation):
    line = replace(random_line(seed, tasks, models, stations), goal="relief", variation=variation)
    for plan in built_plans(line, seed, 3) if line.work_per_unit else ():
        assert all(plan.assignment[before] <= plan.assignment[after] for before, after in line.arcs)
        assert max(plan.assignment) < stations


def test_a_beam_gives_the_same_balance_in_one_job_and_in_many():
    whole, cut_up = ([plan.assignment for plan in built_plans(random_line(5, 40, 3, 9), 5, 4, e)] for e in (10**12, 1))
    assert whole == cut_up


def test_a_stop_ends_a_beam_at_once():
    case = Case(random_plan(random_line(1, 6, 2, 3), 1), EVEN)
    beam, stop = whole_beam(case, 1, np.zeros(6)), Stop()
    fresh = new_building(case.problem, beam.course, beam.aim, beam.pool, beam.codes)
    stop.set()
    build(case.problem, case.rules, fresh, 10**12, stop.flag)
    assert (beam.paths.state[BUILT], fresh.paths.state[BUILT]) == (3, 0)


def test_loads_with_too_many_tasks_for_the_pool_leave_it_as_it_is():
    case = Case(random_plan(random_line(1, 300, 2, 10), 1), EVEN)
    builder = Builder(case.problem, BuildingTuning(pool=2), 1.0, Random(1))
    builder._pool.sizes[:] = 1
    builder.begin(Run(case.solution, case.schedule, 1))
    builder.go_on(Workspace(case.problem, case.rules, Stop()), 10**12)
    assert builder._pool.sizes.all()


@given(seeds)
def test_a_built_balance_is_mended_or_dropped_if_it_breaks_a_rule(seed):
    line = with_limits(random_line(seed, 20, 2, 5), seed)
    case = Case(random_plan(line, seed), EVEN)
    builder = Builder(case.problem, BuildingTuning(), 1.0, Random(seed))
    builder.begin(Run(case.solution, case.schedule, 1))
    job = BuildJob(builder, 10**12, case.front.for_job(), stream(seed))
    job.run(Workspace(case.problem, case.rules, Stop()))
    assert builder.run is None
    assert job.built is None or not rule_breaks(line, case.plan.assignment)


def tight_line(seed, stations=20):
    """Invented: each station's takt is cut into three tasks, differently for each model. So a perfect plan exists."""
    random, rows = Random(seed), []
    for _ in range(stations):
        cuts = [sorted(random.sample(range(1, 1000), 2)) for _ in "ABC"]
        rows += zip(*((low, high - low, 1000 - high) for low, high in cuts), strict=True)
    tasks = [
        Task(str(index), "", tuple(map(float, times)), (str(index - random.randint(6, 12)),) if index >= 12 else ())
        for index, times in enumerate(rows)
    ]
    return Line("Invented", tuple("ABC"), tuple(tasks), (2, 3, 2)).with_station_count(stations)


def least_utility_work(line, tuning):
    search = AdditiveSearch(line.instance, Settings(generations=6, threads=1), Stop(), tuning=tuning)
    for _ in range(6):
        search.evolve()
    return search.front().least_goal


def test_builders_find_the_hidden_plan_of_a_tight_line_where_local_search_does_not():
    lines, alone = [tight_line(seed) for seed in range(3)], Tuning(building=BuildingTuning(share=0.0))
    assert [least_utility_work(line, Tuning()) for line in lines] == [0, 0, 0]
    assert max(least_utility_work(line, alone) for line in lines) > 0


@pytest.mark.parametrize(("succeeds", "least", "most"), [(True, 400, 550), (False, 40, 200)])
def test_builders_that_add_nothing_to_the_front_get_few_jobs(succeeds, least, most):
    case = Case(random_plan(random_line(1), 1), EVEN)
    builders, archives = (
        Builders(case.problem, BuildingTuning(share=0.5), Random(1)),
        FrontArchive(case.encoding, case.rules),
    )
    jobs = 0
    for _ in range(1000):
        if builder := builders.next_builder(lambda _: Run(case.solution, case.schedule, 1)):
            jobs += 1
            builders.take_back(BuildJob(builder, 0, archives.for_job(), stream(0)))
            if succeeds:
                builders.credit(builder.run)
    assert least <= jobs <= most
