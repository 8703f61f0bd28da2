import random
from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop.analysis.objectives import score
from mmal_desktop.analysis.today import move_list, sequence_misfit, todays_plan, todays_warnings
from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.rules import rule_breaks
from mmal_desktop.model.stations import adopt, close_station, rename_station
from tests.lines import lines, random_plan, seeds

TASKS = (
    Task("a", "", (9.0, 9.0), current=1),
    Task("b", "", (3.0, 1.0), ("a",), current=2),
    Task("c", "", (2.0, 2.0), ("b",), current=3),
)
LINE = Line("", ("A", "B"), TASKS, (2, 1)).with_station_count(3)


def test_without_current_stations_there_is_no_line_today():
    line = replace(LINE, tasks=tuple(replace(task, current=None) for task in TASKS))
    assert todays_plan(line) is None and todays_warnings(line) == []


@pytest.mark.parametrize(
    ("typed", "units", "used", "fits"),
    [
        ("", None, "ABA", True),
        ("BAA", None, "BAA", True),
        ("BAABAA", None, "BAA", True),
        ("BAA", 6, "BAABAA", True),
        ("BBA", None, "ABA", False),
        ("BBAAAA", None, "BBAAAA", True),
        ("BAA", 4, "BAA", True),
        ("AAA", None, "ABA", False),
    ],
)
def test_todays_launch_order(typed, units, used, fits):
    line = replace(LINE, current_sequence=tuple(typed), cycle_units=units)
    assert "".join(line.models[model] for model in todays_plan(line).sequence) == used
    assert (sequence_misfit(line) is None) == (todays_warnings(line) == []) == fits


def test_a_broken_precedence_is_reported_and_kept():
    line = replace(LINE, tasks=(replace(TASKS[0], current=3), *TASKS[1:]))
    assert todays_plan(line).assignment == (2, 1, 2)
    assert todays_warnings(line) == [
        "Today's line breaks a precedence. Task b is on station 2, but it follows task a, which is on station 3."
    ]


def test_a_closed_stations_task_goes_where_there_is_room_and_is_a_move():
    line = close_station(rename_station(LINE, 1, "Paint"), 1)
    plan = todays_plan(line)
    assert plan.assignment == (0, 1, 1)
    assert [(move.task.id, move.origin, move.target) for move in move_list(plan)] == [
        ("b", "Paint (closed)", "Station 2")
    ]
    assert "closed station: task b" in todays_warnings(line)[0]


def test_a_new_task_is_no_move():
    line = replace(LINE, tasks=(*TASKS, Task("d", "", (1.0, 1.0))))
    assert move_list(score(line, (0, 1, 2, 2), (0, 1, 0))) == []


@given(lines, seeds)
def test_new_tasks_are_fitted_in_within_the_precedences_and_allowed_stations(line, seed):
    plan, rng = random_plan(line, seed), random.Random(seed)
    line = adopt(line, plan)
    assert todays_plan(line) == plan
    tasks = [
        replace(
            task,
            current=task.current if index == 0 or rng.random() < 0.5 else None,
            allowed=(task.current, rng.randint(1, 7)) if rng.random() < 0.3 else (),
            together=f"T{task.current}" if rng.random() < 0.2 else "",
        )
        for index, task in enumerate(line.tasks)
    ]
    rng.shuffle(tasks)
    today = todays_plan(replace(line, tasks=tuple(tasks)))
    assert rule_breaks(today.line, today.assignment) == [] and today.moved_tasks == []
