import random
from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop.analysis.today import as_staffed, move_list, sequence_misfit, todays_warnings
from mmal_desktop.export.handout import Handout
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt, close_station, insert_station, rename_station
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.wording.figures import figure_rows
from tests.lines import lines, random_plan, seeds

TASKS = (
    Task("a", "", (9.0, 9.0), current=1),
    Task("b", "", (3.0, 1.0), ("a",), current=2),
    Task("c", "", (2.0, 2.0), ("b",), current=3),
)
LINE = Line("", ("A", "B"), TASKS, (2, 1)).with_station_count(3)


def test_without_current_stations_there_is_no_line_today():
    line = replace(LINE, tasks=tuple(replace(task, current=None) for task in TASKS))
    assert todays_plan(line.instance) is None and todays_warnings(line) == []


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
    assert "".join(line.models[model] for model in todays_plan(line.instance).sequence) == used
    assert (sequence_misfit(line) is None) == (todays_warnings(line) == []) == fits


def test_a_broken_precedence_is_reported_and_kept():
    line = replace(LINE, tasks=(replace(TASKS[0], current=3), *TASKS[1:]))
    assert todays_plan(line.instance).assignment == (2, 1, 2)
    assert todays_warnings(line) == [
        "Today's line breaks a precedence. Task b is on station 2, but it must follow task a, which is on station 3."
    ]


def test_a_closed_stations_task_goes_where_there_is_room_and_is_a_move():
    line = close_station(rename_station(LINE, 1, "Paint"), 1)
    plan = todays_plan(line.instance)
    assert plan.assignment == (0, 1, 1)
    assert [(move.task.id, move.origin, move.target) for move in move_list(plan)] == [
        ("b", "Paint (closed)", "Station 2, step 1")
    ]
    assert "closed station: task b" in todays_warnings(line)[0]


def test_a_new_task_is_no_move():
    line = replace(LINE, tasks=(*TASKS, Task("d", "", (1.0, 1.0))))
    plan = score(line.instance, (0, 1, 2, 2), (0, 1, 0))
    assert plan.moved_tasks == []
    assert [(move.origin, move.target) for move in move_list(plan)] == [("New task", "Station 3, step 2")]


@given(lines, seeds)
def test_new_tasks_are_fitted_in_within_the_precedences_and_allowed_stations(line, seed):
    plan, rng = random_plan(line, seed), random.Random(seed)
    line = adopt(line, plan)
    assert todays_plan(line.instance) == plan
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
    today = todays_plan(replace(line, tasks=tuple(tasks)).instance)
    assert rule_breaks(today.line, today.assignment) == [] and today.moved_tasks == []


def eight_stations(**changes):
    """A chain with a task on each of OP10 to OP80, of which the sixth is the longest."""
    tasks = tuple(
        Task(str(n), times=(55.0 if n == 6 else 30.0,), predecessors=(str(n - 1),) if n > 1 else (), current=n)
        for n in range(1, 9)
    )
    stations = tuple(Station(n, f"OP{n}0") for n in range(1, 9))
    return replace(Line(tasks=tasks, stations=stations, unit="s", takt=Takt("typed", 60.0), goal="relief"), **changes)


@pytest.mark.parametrize("is_linked", [True, False])
def test_todays_line_is_the_real_one_after_stations_are_closed_and_inserted(is_linked):
    real = eight_stations()
    real = real if is_linked else replace(real, tasks=tuple(replace(task, predecessors=()) for task in real.tasks))
    today = as_staffed(insert_station(close_station(close_station(real, 5), 2), 1))
    assert (today.line.stations, today.assignment, today.relief) == (real.stations, tuple(range(8)), 0)
    assert {row.key: row.text for row in figure_rows(today)}["bottleneck"] == "Station OP60, 55 s per unit"


def test_a_closed_station_that_was_once_inserted_goes_back_between_its_neighbours():
    line, keys = eight_stations(), (1, 2, 9, 3, 4, 5, 6, 7)
    tasks = tuple(replace(task, current=key) for task, key in zip(line.tasks, keys, strict=True))
    real = replace(line, tasks=tasks, stations=tuple(map(Station, keys)))
    assert as_staffed(close_station(real, 2)).line.stations == real.stations


def test_the_chart_and_the_exports_compare_with_the_real_line():
    line = close_station(close_station(eight_stations(), 5), 2)
    front = Front.of(line.instance, [fitted := todays_plan(line.instance)])
    handout = Handout(fitted, front)
    choices, today = handout.choices, handout.today
    assert fitted.relief > 0 and today.headcount == 8
    assert [choices.of(today, key) for key in ("relief", "moves", "gain")] == [0, 0, 0]
    assert choices.is_comparable(today) and choices.row_of(today) is None and not choices.is_today(fitted)
    assert choices["gain"].tolist() == [-line.relief_seconds_per_shift(fitted.relief) / 60]
    assert handout.standing != "Today's line"


def test_todays_line_keeps_the_names_of_stations_that_a_lower_count_has_dropped():
    real = eight_stations()
    today = as_staffed(real.with_station_count(5))
    assert (today.line.stations, today.relief) == (real.stations, 0)
    assert {row.key: row.text for row in figure_rows(today)}["bottleneck"] == "Station OP60, 55 s per unit"


def test_a_link_against_a_workers_own_order_is_named():
    tasks = Task("a", "", (1.0,), ("b",), current=1), Task("b", "", (1.0,), current=1)
    [warning] = todays_warnings(Line(tasks=tasks, precedences="complete").with_station_count(1))
    assert warning.startswith("Task a must follow task b, but is listed before it.")
