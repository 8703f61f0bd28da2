import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from mmal_desktop.line.faults import faults, task_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import close_station
from mmal_desktop.problem.rules import rule_breaks, station_refusal, task_groups
from mmal_desktop.problem.tasks import Task
from tests.lines import lines, random_line, random_plan, seeds


def line_of(*tasks, stations=5):
    """Each task is (id, predecessors, rules)."""
    rows = tuple(Task(str(name), "", (1.0,), tuple(map(str, before)), **rules) for name, before, rules in tasks)
    return Line(tasks=rows).with_station_count(stations)


def on(*stations):
    return {"allowed": stations}


X, T = {"apart": ("X",)}, {"together": "T"}


def with_random_rules(line, seed, apart=True):
    rng, count = random.Random(seed), len(line.stations)
    tasks = [
        replace(
            task,
            allowed=tuple(rng.sample(range(1, count + 1), rng.randint(1, count))) if rng.random() < 0.6 else (),
            together=rng.choice("PQ") if rng.random() < 0.25 else "",
            apart=tuple(label for label in "XY" if apart and rng.random() < 0.3),
        )
        for task in line.tasks
    ]
    rng.shuffle(tasks)
    return replace(line, tasks=tuple(tasks))


def keeps_all(line, plans):
    """Whether each row of `plans` is feasible, straight from the definitions."""
    kept = np.ones(len(plans), dtype=bool)
    for before, after in line.arcs:
        kept &= plans[:, before] <= plans[:, after]
    for index, task in enumerate(line.tasks):
        if task.allowed:
            kept &= np.isin(plans[:, index] + 1, task.allowed)
    for (i, one), (j, other) in itertools.combinations(enumerate(line.tasks), 2):
        if one.together and one.together == other.together:
            kept &= plans[:, i] == plans[:, j]
        if set(one.apart) & set(other.apart):
            kept &= plans[:, i] != plans[:, j]
    return kept


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            line_of((9, [], on(4)), (10, [9], {}), (12, [10], on(2))),
            "Task 12 must be on station 2, but it follows task 9, which must be on station 4.",
        ),
        (
            line_of((1, [], on(2)), (2, [1], on(1, 5)), (3, [2], on(2, 3, 4))),
            "Task 3 must be on one of stations 2 to 4, but it follows task 2, which must be on station 1 or 5 and "
            "follows task 1, which must be on station 2.",
        ),
        (
            line_of((1, [], T | on(4)), (2, [], T), (3, [2], on(2))),
            "Task 3 must be on station 2, but it follows task 2, which shares a station with task 1, which must be on "
            "station 4.",
        ),
        (
            line_of((1, [], X | on(3)), (2, [1], {}), (3, [2], X | on(3))),
            "Task 3 must be on station 3, but it follows and must be apart from task 1, which must be on station 3.",
        ),
        (
            line_of((1, [], X), (2, [1], {"apart": ("X", "Y")}), (3, [2], {"apart": ("Y",)}), stations=2),
            "Task 3 follows and must be apart from task 2, which follows and must be apart from task 1, but the line "
            "has only 2 stations.",
        ),
        (
            line_of((1, [], T | on(1)), (2, [], T | on(2, 3))),
            "Tasks 1 and 2 must share a station (together 'T'), but task 1 must be on station 1 and task 2 must be on "
            "station 2 or 3.",
        ),
        (
            line_of((1, [], T | X), (2, [1], X), (3, [2], T)),
            "Tasks 1 and 2 must share a station (by the precedences and together 'T'), but they must also be apart "
            "('X').",
        ),
        (
            line_of((1, [], X), (2, [], X), (3, [], X), stations=2),
            "Tasks 1, 2 and 3 must be apart ('X'), but the line has only 2 stations.",
        ),
        (
            line_of((1, [], X), (2, [], X), (3, [], X), (4, [1, 3], on(1))),
            "Tasks 1 and 3 must be apart ('X'), but the other rules and the precedences leave them only station 1.",
        ),
        (line_of((1, [], on(7))), "Task 1 must be on station 7, but the line has only 5 stations."),
        (
            close_station(line_of((1, [], on(2))), 1),
            "Task 1 must be on Former station 2 (closed). Allow it a station that is open.",
        ),
    ],
)
def test_a_contradiction_is_explained_by_its_tasks(line, message):
    (fault,) = faults(line)
    assert fault.message == message
    assert fault.tasks and not list(task_faults(line))


@pytest.mark.parametrize("apart", [False, True])
def test_contradictions_agree_with_trying_every_plan(apart):
    plans = {count: np.array(list(itertools.product(range(count), repeat=6))) for count in (2, 3, 4)}
    impossible = flagged = 0
    for seed in range(500):
        line = with_random_rules(random_line(seed, 6, 1, 2 + seed % 3), seed, apart)
        possible, found = keeps_all(line, plans[len(line.stations)]).any(), faults(line)
        assert not (possible and found), seed
        impossible, flagged = impossible + (not possible), flagged + bool(found)
    assert impossible > 50 and flagged >= impossible * (0.95 if apart else 1)


def test_unreadable_cells_and_launch_orders_are_faults():
    line = replace(line_of((1, [], {"allowed": "near door", "current": "2 3"})), current_sequence=("A", "Z"))
    assert [fault.field for fault in faults(line)] == ["allowed", "current", "current_sequence"]
    assert all(text in fault.message for text, fault in zip(("near door", "2 3", "'Z'"), faults(line), strict=True))


def test_rules_wait_for_a_loop_to_be_mended():
    assert [fault.field for fault in faults(line_of((1, [2], T), (2, [1], on(1))))] == ["predecessors"]


def test_groups_take_in_the_tasks_between_and_keep_the_order():
    line = line_of((1, [5], {}), (2, [], T), (3, [2], {}), (4, [3], T), (5, [4], {}), (6, [], {}))
    assert task_groups(line) == [2, 0, 0, 0, 1, 3]


@given(lines, seeds)
def test_groups_keep_the_precedences(line, seed):
    line = with_random_rules(line, seed)
    group = task_groups(line)
    assert set(group) == set(range(max(group) + 1))
    assert all(group[before] <= group[after] for before, after in line.arcs)


def open_stations(line, assignment, task):
    return {place: station_refusal(line, assignment, {task: place}, task) for place in range(len(line.stations))}


def test_breaks_and_open_stations_agree_with_the_definitions():
    plans, checked = np.array(list(itertools.product(range(3), repeat=5))), 0
    for seed in range(60):
        line = with_random_rules(random_line(seed, 5, 1, 3), seed)
        kept = dict(zip(map(tuple, plans.tolist()), keeps_all(line, plans), strict=True))
        assert all(bool(rule_breaks(line, plan)) != kept[plan] for plan in list(kept)[seed % 7 :: 7])
        for plan, task in itertools.product([plan for plan in kept if kept[plan]][:3], range(5)):
            for place, reason in open_stations(line, plan, task).items():
                assert (reason is None) == kept[(*plan[:task], place, *plan[task + 1 :])]
                checked += 1
    assert checked > 500


def test_a_closed_door_says_why():
    line = line_of((1, [], {}), (2, [1], X | on(1, 2, 3, 4)), (3, [], X), (4, [2], {}))
    assert open_stations(line, (1, 1, 2, 2), 1) == {
        0: "Task 2 follows task 1, which is on station 2.",
        1: None,
        2: "Task 2 must be apart from task 3, which is on station 3.",
        3: "Task 2 comes before task 4, which is on station 3.",
        4: "Task 2 must be on one of stations 1 to 4.",
    }


@given(lines, seeds)
def test_rules_drawn_from_a_plan_are_never_flagged(line, seed):
    plan, rng = random_plan(line, seed), random.Random(seed)
    tasks = (
        replace(
            task,
            allowed=(place + 1, rng.randint(1, 7)) if rng.random() < 0.3 else (),
            together=f"T{place}" if rng.random() < 0.3 else "",
            apart=(f"X{index - plan.assignment.index(place)}",),
        )
        for index, (task, place) in enumerate(zip(line.tasks, plan.assignment, strict=True))
    )
    line = replace(line, tasks=tuple(tasks))
    assert faults(line) == rule_breaks(line, plan.assignment) == []
