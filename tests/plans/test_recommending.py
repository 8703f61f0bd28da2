"""The four steps, each on a front where the others would choose otherwise."""

from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop.line.costs import Costs
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.line.output import yearly_relief_cost
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import recommend
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.routes import usual_routes
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.picks import why_picked

TASKS = tuple(Task(str(n), times=(10.0 + n,)) for n in range(10))
NEW = Line(tasks=TASKS, unit="s", takt=Takt("typed", 100.0), goal="relief").with_station_count(2)
RUNNING = replace(NEW, tasks=tuple(replace(task, current=1) for task in TASKS))


def chosen(line, *plans, holding=(), parted=None):
    """Each plan is (moves, deviation, relief, part usage). `holding` has the rows of those that hold."""
    table = np.array(plans, dtype=float)
    scored = [
        Plan(line.instance, usual_routes(line.instance, (0,) * 10), (0,), 0.0, 0.0, 0.0, relief)
        for relief in table[:, 2]
    ]
    holds, parted = np.isin(range(len(plans)), holding), np.array(parted or [0] * len(plans))
    return plans[recommend(line.instance, table[:, 1:], table[:, 0], parted, holds, scored.__getitem__).row]


@pytest.mark.parametrize(
    ("reliefs", "moves"),
    [
        ({0: 100, 2: 40, 3: 19, 8: 10}, 3),
        ({0: 100, 2: 40, 3: 19.1, 8: 10}, 8),
        ({0: 373, 2: 344, 8: 389}, 0),
        ({0: 373, 2: 330}, 2),
        ({0: 0.09, 5: 0}, 0),
        ({0: 0.11, 5: 0}, 5),
        ({3: 50, 4: 48}, 3),
    ],
)
def test_step_2_takes_the_fewest_moves_that_bring_nine_tenths_of_a_real_gain(reliefs, moves):
    assert chosen(RUNNING, *((count, 50 - count, relief, 1) for count, relief in reliefs.items()))[0] == moves


@pytest.mark.parametrize(("per_move", "months", "moves"), [(100, 12, 8), (3000, 12, 3), (3000, 1, 0), (0, 12, 8)])
def test_step_2_with_costs_takes_the_cheapest_number_of_moves(per_move, months, moves):
    """A second of relief on each unit is 19.5 hours a year, which cost 877.50."""
    line = replace(RUNNING, costs=Costs(30, 1.5, per_move, months))
    assert yearly_relief_cost(line, 1.0) == pytest.approx(877.5)
    assert chosen(line, (0, 1, 40, 1), (3, 1, 10, 1), (8, 1, 5, 1))[0] == moves


def test_step_2_prices_true_relief_under_the_goal_of_utility_work():
    line = replace(RUNNING, goal="utility", costs=Costs(30, 1.5, 100))
    plans = [replace(score(line.instance, [0] * (10 - n) + [1] * n, [0]), known_utility_work=0.0) for n in (0, 3)]
    assert [plan.relief for plan in plans] == [45, 0] and Front.of(line.instance, plans).recommended() == plans[1]


@pytest.mark.parametrize(
    ("line", "reliefs", "taken"),
    [
        (NEW, (0, 0.001), 0),
        (replace(NEW, goal="utility"), (0, 0.001), 0),
        (replace(NEW, variation=0.1), (0, 0.001, 0.02), 0.001),
        (replace(NEW, variation=0.1, goal="utility"), (0, 0.001), 0),
        (NEW, (5, 5.5, 5.51), 5.5),
        (NEW, (0.001, 0.011, 0.012), 0.011),
        (replace(NEW, goal="utility", cycle_units=10), (0.01, 0.11, 0.12), 0.11),
    ],
)
def test_step_3_keeps_the_plans_close_to_the_least_relief(line, reliefs, taken):
    assert chosen(line, *((0, 9 - n, relief, 9 - n) for n, relief in enumerate(reliefs)))[2] == taken


def test_step_4_looks_at_the_other_two_objectives_alone():
    assert chosen(NEW, (0, 0, 10, 9), (0, 90, 10, 1), (0, 30, 11, 4), (0, 35, 10.1, 4)) == (0, 30, 11, 4)


def test_step_4_ignores_the_part_usage_of_a_sample_of_options():
    line = replace(NEW, tasks=(replace(TASKS[0], when="GPS"), *TASKS[1:]), options=(Option("GPS", rate=0.3),))
    assert chosen(line, (0, 10, 5, 99), (0, 11, 5, 96), (0, 30, 5, 96)) == (0, 10, 5, 99)


def test_of_equals_step_4_takes_the_one_with_most_room_at_its_tightest_station():
    tight, roomy = (score(NEW.instance, [0] * first + [1] * (10 - first), [0]) for first in (5, 6))
    equals = [replace(plan, workload_deviation=1.0) for plan in (tight, roomy)]
    assert (tight.room.min(), roomy.room.min()) == (15, 25)
    assert Front.of(NEW.instance, equals).recommended() == Front.of(NEW.instance, equals[::-1]).recommended() == roomy


def test_a_plan_that_is_kept_only_for_its_few_moves_can_be_recommended():
    few, many = (
        Plan(
            RUNNING.instance, usual_routes(RUNNING.instance, (0,) * (10 - n) + (1,) * n), (0,), 9 - n, 0.0, 0.0, relief
        )
        for n, relief in ((0, 373.0), (8, 344.0))
    )
    front = Front.of(RUNNING.instance, [many], by_moves=(few, many))
    assert front.recommended() == front.pick("recommended") == few
    assert why_picked(front, "recommended").startswith("Moving tasks gains too little")


def test_step_1_passes_over_a_plan_with_a_worker_overloaded():
    """All tasks are on station 1 today, but for the last, whose station is closed."""
    tasks = tuple(Task(str(n), times=(20.0 if n else 3.0,), current=1 if n < 12 else 9) for n in range(13))
    line = replace(NEW, tasks=tasks, takt=Takt("typed", 82.0)).with_station_count(4)
    loads = [[0] * 12 + [1], [0] * 5 + [1] * 4 + [2] * 4, [3] + [0] * 4 + [1] * 4 + [2] * 4]
    front = Front.of(line.instance, [score(line.instance, assignment, [0]) for assignment in loads])
    assert (front.relief.tolist(), front.moves.tolist()) == ([141, 1, 0], [1, 8, 9])
    assert front.recommended() == front[2]
    assert why_picked(front, "recommended").startswith("No plan found holds the takt with fewer than 9 moves. ")


@pytest.mark.parametrize(("holding", "moves"), [((), 9), ((2,), 12), ((1, 2), 9)])
def test_step_1_prefers_12_moves_that_hold_to_9_that_do_not(holding, moves):
    assert chosen(RUNNING, (0, 1, 100, 1), (9, 1, 3, 1), (12, 1, 0, 1), holding=holding)[0] == moves


def test_the_gain_counts_from_the_plan_with_fewest_moves_even_if_that_does_not_hold():
    assert chosen(RUNNING, (0, 1, 100, 1), (9, 1, 1, 1), (20, 1, 0.1, 1), holding=(1, 2))[0] == 9


def test_relief_on_a_small_demand_pays_for_fewer_moves():
    line, plans = replace(RUNNING, costs=Costs(30, 1.5, 100)), ((0, 1, 40, 1), (3, 1, 10, 1), (8, 1, 5, 1))
    assert (chosen(line, *plans)[0], chosen(replace(line, demand=(67.5,)), *plans)[0]) == (8, 3)


@pytest.mark.parametrize(("pairs", "deviation"), [(9, 1), (10, 2)])
def test_each_parted_pair_counts_as_a_hundredth_more_relief(pairs, deviation):
    assert chosen(RUNNING, (3, 1, 50, 1), (3, 2, 50, 1), parted=[pairs, 0])[1] == deviation


def test_without_relief_the_plan_that_parts_least_is_taken():
    assert chosen(RUNNING, (3, 1, 0, 1), (3, 2, 0, 1), parted=[1, 0])[1] == 2


def test_the_reason_says_that_a_plan_with_less_relief_was_passed_over_for_its_walking():
    work = ((60.0, "front", 1), (10.0, "front", 1), (40.0, "rear", 1), (10.5, "rear", 1), (40.0, "front", 2))
    tasks = tuple(Task(str(n), times=(time,), zone=zone, current=at) for n, (time, zone, at) in enumerate(work))
    line = replace(NEW, tasks=tasks, takt=Takt("typed", 66.0), between=Between(1.0))
    sparing, walking = (score(line.instance, places, [0]) for places in ([0, 1, 0, 0, 1], [0, 0, 0, 1, 1]))
    front = Front.of(line.instance, [walking, sparing], by_moves=(walking, sparing))
    assert front.recommended() == sparing and walking.relief < sparing.relief
    assert why_picked(front, "recommended").endswith("move no more, and add no walking, it has the least relief.")


def test_the_reason_says_that_more_even_plans_were_passed_over_for_a_trace_of_relief():
    free = score(NEW.instance, [0] * 5 + [1] * 5, [0])
    routes = usual_routes(NEW.instance, (0,) * 6 + (1,) * 4)
    front = Front.of(NEW.instance, [free, Plan(NEW.instance, routes, (0,), 1.0, 0.0, 0.0, 0.001)])
    assert why_picked(front, "recommended") == (
        "It is the only plan that needs no relief at all. More even plans need some, however little."
    )


def test_no_more_tasks_are_moved_than_the_plans_own_relief_needs():
    plans = (0, 9, 158, 1), (6, 5, 88, 1), (8, 1, 88.2, 1), (8, 6, 85, 1), (20, 5, 78, 1)
    assert chosen(RUNNING, *plans) == (6, 5, 88, 1)
