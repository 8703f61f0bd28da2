"""Holding the takt and the recommended plan, against their definitions written out plainly."""

import math
import random
import statistics
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.line.costs import Costs
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.output import running_share
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import repeating_overflow, rescored, score_routes
from mmal_desktop.problem.tasks import Station
from mmal_desktop.wording.answer import answer
from tests.lines import random_line, random_plan, seeds

TINY = 1e-7


def some_front(seed, has_crews=False):
    rng = random.Random(seed)
    line = random_line(seed, rng.randint(4, 9), rng.randint(1, 3), rng.randint(2, 3))
    if has_crews:
        line = replace(line, workers_per_station=2, stations=(Station(1, copies=2), *line.stations[1:]))
    if rng.random() < 0.6:
        today = random_plan(line, seed).assignment
        line = replace(line, tasks=tuple(replace(t, current=at + 1) for t, at in zip(line.tasks, today, strict=True)))
    usual_bottleneck = statistics.median(random_plan(line, seed + n).mean_loads.max() for n in range(5))
    line = replace(
        line,
        takt=Takt("typed", max(1.0, usual_bottleneck * rng.uniform(0.9, 1.25))),
        conveyor=Conveyor(station_length=rng.choice((1, 1.2, 1.5))),
        goal=rng.choice(("relief", "relief", "utility")),
        variation=rng.choice((0, 0, 0.02, 0.1)),
        allowance=rng.choice((0, 0.01, 0.05)),
        costs=rng.choice((Costs(), Costs(), Costs(30, 1.5, 2000, 6))),
    )
    return Front.of(line.instance, [random_plan(line, seed + n) for n in range(4 if has_crews else 14)])


def least_room(plan):
    line = plan.line
    return min(w.copies * line.launch_interval - sum(line.mean_times[t] for t in w.tasks) for w in plan.workers)


def holds(plan):
    line = plan.line
    allowance = line.allowance if line.goal == "relief" else 0
    relief = score_routes(line.instance, plan.routes, plan.sequence).relief
    return least_room(plan) >= -TINY and relief <= allowance * line.work_per_unit + 1e-9 * line.launch_interval


def recommended(plans):
    """All that are equally good."""
    line = plans[0].line

    def relief(plan):
        return plan.relief if line.goal == "relief" else plan.utility_work / len(plan.sequence)

    def moves(plan):
        return len(plan.moved_tasks)

    def margin(least):
        return max(0.1 * least, 1e-4 * line.launch_interval)

    def best(some, key):
        return [plan for plan in some if key(plan) <= min(map(key, some)) + TINY]

    def cost(plan):
        hours = plan.relief / line.launch_interval * 7.5 * 260 * running_share(line) * line.costs.months / 12
        return moves(plan) * line.costs.per_move + hours * line.costs.wage * line.costs.relief_factor

    kept = [plan for plan in plans if holds(plan)] or plans
    if line.has_current_line:
        start, least = min(map(relief, best(plans, moves))), min(map(relief, kept))
        if line.costs.wage:
            each = [min((p for p in kept if moves(p) == count), key=relief) for count in set(map(moves, kept))]
            most = min(map(moves, best(each, cost)))
        elif start - least <= max(margin(least), 1e-3 * line.launch_interval):
            most = min(map(moves, plans))
        else:
            most = min(moves(plan) for plan in kept if start - relief(plan) >= 0.9 * (start - least) - TINY)
        kept = [plan for plan in kept if moves(plan) <= most] or best(kept, moves)
    least = min(map(relief, kept))
    most = least + margin(least) if least > 1e-9 * line.launch_interval else least
    kept = [plan for plan in kept if relief(plan) <= most + 1e-9 * line.launch_interval]

    def distance(plan):
        gaps = []
        for key in ("workload_deviation", "part_usage"):
            values = [getattr(other, key) for other in plans]
            span = max(values) - min(values)
            gaps.append((getattr(plan, key) - min(values)) / span if span > TINY else 0)
        return math.hypot(*gaps)

    return best(best(kept, distance), lambda plan: -least_room(plan))


@given(seeds, st.sampled_from([False, False, False, True]))
def test_a_plan_a_front_and_the_answer_agree_with_the_definition(seed, has_crews):
    front = some_front(seed, has_crews)
    wanted = [holds(plan) for plan in front]
    assert front.holds.tolist() == [plan.holds for plan in front] == wanted
    assert [answer(plan).verdict != "fails" for plan in front] == wanted


def some_front_with_options(seed, has_crews):
    """Mostly for utility work at standard times, where the sample and fresh orders can give different verdicts."""
    rng = random.Random(seed)
    line = random_line(seed, rng.randint(4, 8), rng.randint(1, 2), 2)
    rates = [rng.choice((None, 0.002, 0.014, 0.1, 0.5)) for _ in line.tasks[1:]]
    tasks = tuple(replace(task, take_rate=rate) for task, rate in zip(line.tasks, [0.05, *rates], strict=True))
    line = replace(line, tasks=tasks, cycle_units=rng.choice((10, 20)), workers_per_station=2 if has_crews else 1)
    usual_bottleneck = statistics.median(random_plan(line, seed + n).mean_loads.max() for n in range(5))
    line = replace(
        line,
        takt=Takt("typed", max(1.0, usual_bottleneck * rng.uniform(1, 2))),
        conveyor=Conveyor(station_length=rng.choice((1, 1.5, 2))),
        goal=rng.choice(("relief", "utility", "utility", "utility")),
        variation=rng.choice((0, 0, 0, 0.02)),
    )
    return Front.of(line.instance, [random_plan(line, seed + n) for n in range(3 if has_crews else 8)])


@given(seeds, st.booleans())
def test_with_options_the_verdicts_agree_with_the_definition(seed, has_crews):
    front = some_front_with_options(seed, has_crews)
    assert front.holds.tolist() == [plan.holds for plan in front] == [holds(plan) for plan in front]


@given(seeds, st.booleans())
def test_at_standard_times_relief_is_the_samples_overflow(seed, has_crews):
    plan = some_front_with_options(seed, has_crews)[0]
    steady = rescored(plan, at_standard_times(plan.line).instance)
    assert steady.relief * len(plan.sequence) == pytest.approx(repeating_overflow(plan), abs=TINY)


def test_the_fronts_with_options_have_plans_that_hold_and_that_only_fresh_orders_fail():
    fronts = [some_front_with_options(seed, has_crews=False) for seed in range(40)]
    plans = [
        plan for front in fronts if front.line.goal == "utility" and not front.instance.times_vary for plan in front
    ]
    assert sum(plan.holds for plan in plans) >= 10
    assert sum(not plan.holds and not plan.utility_work for plan in plans) >= 10


@given(seeds)
def test_the_recommended_plan_follows_the_four_steps(seed):
    front = some_front(seed)
    assert front.recommended() in recommended(list(front))


def test_the_invented_fronts_have_plans_of_both_kinds():
    assert sum(0 < some_front(seed).holds.mean() < 1 for seed in range(40)) >= 15
