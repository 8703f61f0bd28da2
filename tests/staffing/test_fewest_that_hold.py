"""The fewest workers that hold the takt where relief is allowed, against trying every plan."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import solve, staff
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import rescored, score_all
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.counts import Counts
from mmal_desktop.staffing.holding_bound import for_proofs
from mmal_desktop.staffing.seeking import TAKT_TOLERANCE, at_takt, shortest_takt
from mmal_desktop.staffing.sentences import findings, headline
from mmal_desktop.staffing.sweep import sweep
from mmal_desktop.staffing.sweep_table import conclusion, verdict
from tests.lines import random_line, random_plan
from tests.staffing.test_staff import LENGTH, line_of

QUICK = {"generations": 2, "threads": 1}


def for_relief(times, takt, **fields):
    return replace(line_of(times, takt, **fields), goal="relief")


def small_line(seed):
    rng = random.Random(seed)
    times = [(rng.randint(1, 7), rng.randint(1, 10)) for _ in range(5)]
    arcs = [pair for pair in itertools.combinations(range(1, 6), 2) if rng.random() < 0.3]
    rules = rng.choice(({}, {}, {"apart": {1: ("X",), 3: ("X",)}}, {"allowed": {2: (1, 2)}}))
    line = for_relief(times, rng.randint(10, 14), arcs=arcs, length=rng.choice((1, 1.1)), demand=(3, 1), **rules)
    return replace(line, variation=rng.choice((0, 0.1)), allowance=rng.choice((0.01, 0.03, 0.1)))


def can_hold(line, count):
    """A cycle with one B has one launch order. A station can be wherever the one task with a rule is."""
    line = replace(line, tasks=tuple(task.without("allowed") for task in line.tasks)).with_station_count(count)
    balances = [own for own in itertools.product(range(count), repeat=5) if not rule_breaks(line, own)]
    balances = [own for own in balances if np.bincount(own, line.mean_times).max() <= line.launch_interval]
    if not balances:
        return False
    plans = score_all(line.instance, np.array(balances), np.tile([0, 0, 0, 1], (len(balances), 1)))
    return bool(plans.relief.min() <= line.allowance * line.work_per_unit + 1e-9)


def test_the_count_holds_and_its_bound_is_true(short_generations):
    below = above = 0
    for seed in range(40 * LENGTH):
        line = small_line(seed)
        if (fewest := next((count for count in range(1, 6) if can_hold(line, count)), None)) is None:
            continue
        answer = staff(line, **QUICK)
        holding = answer.holding
        assert holding.plan.holds and not plan_breaks(holding.plan), seed
        assert holding.lower_bound <= holding.workers == fewest, seed
        assert answer.fewest_within(line.allowance).headcount == fewest, seed
        below, above = below + (fewest < answer.workers), above + (fewest > answer.workers)
    assert below >= 5 and above >= 1


@pytest.mark.parametrize("seed", range(5))
def test_the_sweep_gives_the_same_verdicts(seed):
    line = small_line(seed)
    *_, table = sweep(line, [2, 3], Settings(**QUICK), line.launch_interval)
    for row in table.rows:
        assert row.holds == can_hold(line, row.workers) and not (row.holds and row.workers < table.least)


def test_a_rare_unit_that_overflows_calls_for_no_copies():
    answer = staff(for_relief([(40, 95)], 60, length=1.5, demand=(19, 1)), **QUICK)
    assert (answer.workers, answer.line.crewing.copies) == (2, (2,))
    assert (headline(answer), answer.holding.copied) == ("1 worker, and no plan has fewer.", ())
    assert not any("copies" in finding for finding in findings(answer))


def test_rules_that_force_a_little_overflow_leave_a_plan():
    line = for_relief([(25, 25), (20, 67)], 60, length=1.5, demand=(19, 1), allowed={1: (1,), 2: (1,)})
    assert headline(staff(line, **QUICK)) == "1 worker, and no plan has fewer."
    *_, table = sweep(line, [1], Settings(**QUICK), 60)
    assert (verdict(table, table.rows[0]), conclusion(table)) == ("Yes", "1 worker, and no plan has fewer.")
    assert staff(replace(line, allowance=0.001), **QUICK).holding.line.crewing.copies == (2,)


def test_a_little_relief_does_not_excuse_mean_work_over_the_takt():
    answer = staff(for_relief([30.1, 30], 60, length=1.5), **QUICK)
    assert (headline(answer), answer.holding.workers) == ("2 workers, and no plan has fewer.", 2)


def test_where_none_is_found_to_hold_the_answer_says_so():
    answer = staff(replace(for_relief([10, 10], 10), variation=0.1), **QUICK)
    assert (answer.holding, answer.workers) == (None, 2) and headline(answer).endswith("was found to hold the takt.")


@pytest.mark.parametrize("fewest", ["workers", "stations"])
def test_crews_may_leave_a_little_to_relief_too(fewest):
    line = for_relief([(25, 25), (20, 67)], 60, arcs=[(1, 2)], length=1.5, demand=(19, 1))
    answer = staff(line, workers_per_station=2, fewest=fewest, **QUICK)
    assert (answer.workers, answer.stations) == (2, 2)
    assert headline(answer) == f"1 worker on 1 station, and no plan has fewer {fewest}."


def test_a_worker_is_taken_off_if_the_rest_hold():
    today = {"length": 1.5, "demand": (19, 1), "current": {1: 1, 2: 2}}
    line = for_relief([(25, 25), (20, 67)], 60, **today).with_station_count(2)
    off = staff(line, **QUICK).take_off.plan
    assert (off.headcount, len(off.moved_tasks), off.holds) == (1, 0, True)
    assert [staff(line, max_moves=most, **QUICK).holding.workers for most in (0, 1)] == [1, 1]
    assert staff(replace(line, allowance=0.001), **QUICK).take_off.plan is None


def test_no_worker_is_taken_off_if_the_rest_would_not_hold_as_times_vary():
    line = for_relief([5, 5], 10, current={1: 1, 2: 2}).with_station_count(2)
    assert staff(line, **QUICK).take_off.plan.headcount == 1
    answer = staff(replace(line, variation=0.1), **QUICK)
    assert answer.take_off.plan is None and findings(answer)[-1] == "No worker can be taken off the present 2."


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_holds_its_shortest_takt_and_no_shorter_one(seed):
    line = replace(random_line(seed, 8, 3, 3), goal="relief", variation=seed % 3 / 10, allowance=0.002)
    plan = random_plan(line, seed)
    takt = shortest_takt(plan)
    assert rescored(plan, at_takt(line, takt).instance).holds
    assert not rescored(plan, at_takt(line, takt * (1 - 2 * TAKT_TOLERANCE)).instance).holds


def with_options(base, time, rates, **changes):
    tasks = [Task(str(n), times=(time,), predecessors=("1",), take_rate=rate) for n, rate in enumerate(rates, 2)]
    return replace(for_relief([base], 60, length=1.5), tasks=(Task("1", times=(base,)), *tasks), **changes)


@pytest.mark.parametrize(
    ("goal", "answered"), [("relief", "1 worker, and no plan has fewer."), ("utility", "2 workers; 1 may be possible.")]
)
def test_rare_options_do_not_rule_out_the_one_worker_whose_mean_work_fits(goal, answered):
    """It is 56.2 s. A unit with two options overflows, which the goal of utility work does not allow."""
    line = with_options(55.0, 20.0, [0.002] * 30, goal=goal)
    answer = staff(line, **QUICK)
    assert (headline(answer), answer.lower_bound, answer.holding.lower_bound) == (answered, 1, 1)
    assert answer.holding.plan.holds and answer.holding.line.goal == goal and not answer.holding.line.is_sample_alone
    *_, table = sweep(line, [1, 2], Settings(**QUICK), 60)
    assert [row.holds for row in table.rows] == [goal == "relief", True] and table.least == 1
    assert table.rows[0].plan.relief > 0


@pytest.mark.parametrize("goal", ["relief", "utility"])
def test_an_option_that_the_sample_undercounts_still_calls_for_its_worker(goal):
    line = with_options(59.7, 28.0, [0.014], goal=goal)
    answer = staff(line, **QUICK)
    assert headline(answer) == "2 workers, and no plan has fewer."
    assert "An average unit takes 60.09 s of work" in findings(answer)[0]
    assert not solve(line.with_station_count(1), **QUICK).holds.any()


@pytest.mark.parametrize("seed", range(12))
def test_with_options_no_plan_below_the_bound_holds(seed):
    rng = random.Random(seed)
    rates = [rng.choice((0.002, 0.014, 0.1, 0.5)) for _ in range(4)]
    changes = {"goal": ("relief", "utility")[seed % 2], "cycle_units": 10}
    line = with_options(rng.uniform(35, 58), rng.uniform(10, 40), rates, **changes)
    holding = staff(line, **QUICK).holding
    assert holding.plan.holds and holding.lower_bound >= math.ceil(line.work_per_unit / 60)
    for count in range(1, holding.lower_bound):
        fewer = line.with_station_count(count).instance
        balances = np.array(list(itertools.product(range(count), repeat=5)))
        plans = score_all(fewer, balances, np.tile(holding.plan.sequence, (len(balances), 1)))
        assert (plans.room < 0).all()


def test_the_length_of_a_dropped_station_proves_nothing_about_the_average_unit():
    line = for_relief([(50, 52)] * 3, 60, length=1.5, demand=(1, 1))
    line = replace(line, stations=(Station(1), Station(2, length=0.5))).with_station_count(1)
    assert for_proofs(line).with_station_count(3).station_spans.min() > line.work_per_unit


def test_once_the_time_is_spent_a_count_that_holds_ends_the_survey():
    line = replace(for_relief([4, 4, 4, 4], 10), variation=0.1)
    plan = staff(line, **QUICK).holding.plan
    counts = Counts([plan], 1, Budget(Settings(time_limit=1e-9), Stop()))
    assert len(list(counts.survey(0.5))) == 1 and counts.plans[0] is plan
