from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.line.defaults import as_searched
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.scoring import score
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import ALGORITHMS, Settings
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.objectives import fill_goals, new_stations
from mmal_desktop.solver.search import search, solve
from mmal_desktop.staffing.sweep import sweep
from tests.lines import assert_sound_front, random_line, random_plan, seeds
from tests.solver.small_lines import all_plans, with_rules
from tests.timing.test_relief import varied

LINE = varied(random_line(5, 30, 3, 6), 0.15)


@given(
    seeds, st.integers(1, 4), st.integers(1, 40), st.sampled_from([0.01, 0.1, 0.3]), st.sampled_from([0.9, 1, 1.2, 2])
)
def test_the_estimate_is_close_to_the_true_relief(seed, models, stations, variation, length):
    plan = random_plan(varied(random_line(seed, 4 * stations, models, stations), variation, length), seed)
    encoding = Encoding(plan.instance)
    loads, takt = new_stations(encoding.problem), plan.line.launch_interval
    fill_goals(encoding.problem, *encoding.pack([plan]), loads, np.zeros(1))
    assert loads.goal[:stations] / len(plan.sequence) == pytest.approx(plan.running.relief, rel=0.1, abs=0.005 * takt)


@settings(max_examples=8)
@given(seeds)
def test_a_small_lines_least_relief_is_found(seed):
    line = varied(replace(random_line(seed, 4, 2, 3), demand=(2, 2)), 0.2)
    assert solve(line.instance, Settings(generations=6)).least_goal <= 1.02 * min(
        plan.relief for plan in all_plans(line)
    )


def test_every_live_front_is_true_and_none_is_worse_than_the_last():
    fronts = list(search(LINE.instance, Settings(time_limit=0.4)))
    for front in fronts:
        assert_sound_front(front)
    least = [front.least_goal for front in fronts]
    assert least == sorted(least, reverse=True) and least[-1] < least[0]


def test_it_needs_less_relief_than_any_plan_found_for_utility_work():
    papers = solve(replace(LINE, goal="utility").instance, Settings(generations=20))
    assert solve(LINE.instance, Settings(generations=20)).least_goal < papers.relief.min()


def test_the_same_seed_gives_the_same_front_on_any_threads_and_however_often_it_is_shown():
    watched = list(search(LINE.instance, Settings(generations=4, threads=2)))[-1]
    assert list(watched) == list(solve(LINE.instance, Settings(generations=4, threads=1)))


@settings(max_examples=6)
@given(seeds)
def test_rules_and_the_move_limit_hold_and_each_further_move_gains(seed):
    line = with_rules(varied(random_line(seed, 25, 3, 5)), seed, today=True)[0]
    limit = len(solve(line.instance, Settings(generations=2)).by_moves[0].moved_tasks) + 3
    front = solve(line.instance, Settings(generations=6, max_moves=limit))
    assert_sound_front(front)
    assert all(len(p.moved_tasks) <= limit and not rule_breaks(line, p.assignment) for p in front.with_few_moves)
    reliefs = [plan.relief for plan in front.by_moves]
    assert reliefs == sorted(reliefs, reverse=True) and reliefs[-1] == pytest.approx(front.least_goal)


@pytest.mark.parametrize("limits", [{"generations": 1}, {"time_limit": 5}])
def test_neither_earlier_plans_nor_todays_line_are_lost(limits):
    before, stop = solve(LINE.instance, Settings(generations=20)), Stop()
    stop.set()
    after = solve(LINE.instance, Settings(seed=2, **limits), before, stop)
    assert all((after.objectives <= np.add(plan.objectives, 1e-9)).all(axis=1).any() for plan in before)
    running = adopt(LINE, before[0])
    assert (
        solve(running.instance, Settings(**limits), stop=stop).by_moves[0].relief
        <= todays_plan(running.instance).relief + 1e-9
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_utility_work_keeps_its_meaning_and_is_the_published_algorithms_goal(algorithm):
    settings = Settings(algorithm, generations=3)
    front = solve(as_searched(adopt(LINE, random_plan(LINE, 1)), settings).instance, settings)
    assert front.line.goal == ("relief" if algorithm == "mnsea-ls" else "utility")
    for plan in front.with_few_moves[::5]:
        exact = score(LINE.instance, plan.assignment, plan.sequence)
        assert (plan.utility_work, plan.relief) == pytest.approx((exact.utility_work, exact.relief), abs=1e-7)


def test_a_sweep_holds_the_takt_at_standard_times_and_gives_each_counts_relief():
    takt = LINE.launch_interval
    *_, table = sweep(LINE, [5, 7], Settings(generations=1), takt)
    assert [row.holds for row in table.rows] == [False, True]
    assert table.rows[0].plan.relief > table.rows[1].plan.relief > 0
