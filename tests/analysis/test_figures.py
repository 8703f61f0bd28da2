from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.api import trace
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import ShiftCalendar, Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.steadiness import largest_lead_or_lag, longest_run
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.explain import explain_worker as explain_station
from mmal_desktop.wording.figures import figure_rows, station_numbers
from tests.lines import figure_1_plan, lines, random_plan, seeds


def one_station(times, sequence):
    """Takt 60 s and length 90 s."""
    models, demand = ("Cargo", "City")[: len(times)], tuple(sequence.count(m) for m in range(len(times)))
    line = Line("", models, (Task("1", "", times),), demand, cycle_units=len(sequence), unit="s")
    return score(replace(line, takt=Takt("typed", 60.0)).with_station_count(1).instance, [0], sequence)


def test_the_figures_of_the_worked_example():
    plan = figure_1_plan()
    plan = score(replace(plan.line, calendar=ShiftCalendar(480, 30)).with_station_count(2).instance, [0], plan.sequence)
    texts = {row.key: row.text for row in figure_rows(plan)}
    assert texts | {"workload_deviation": "", "part_usage": ""} == {
        "workload_deviation": "",
        "utility_work": "25 s per cycle",
        "part_usage": "",
        "overflow": "10 s per cycle",
        "end_of_cycle": "15 s per cycle",
        "repeating_overflow": "15 s per cycle",
        "shift_relief": "19 min",  # 450 units
        "room": "-0.8 s",
        "efficiency": "50.7%",
        "bottleneck": "Station 1, 60.8 s per unit",
        "idle": "380 s per cycle",
        "lead_or_lag": "0.67 units",
        "longest_run": "2 units",
        "empty_stations": "Station 2",
    }


@given(lines, seeds)
def test_paid_time_is_work_or_idle_time(line, seed):
    plan = random_plan(line, seed)
    figures, paid = plan_figures(plan), line.launch_interval * line.instance.cycle.units * len(line.stations)
    assert figures.overflow + figures.end_of_cycle == pytest.approx(plan.utility_work)
    assert line.instance.task_work.sum() - plan.utility_work + figures.idle == pytest.approx(paid)


@given(lines, seeds)
def test_the_first_cycle_with_overflow_is_the_one_a_long_run_shows(line, seed):
    plan, cycles = random_plan(line, seed), 30
    for station, overflow in enumerate(trace(line, plan, cycles).overflow):
        first = plan_figures(plan).cycles_until_overflow(station)
        if overflow.any():
            assert first == np.flatnonzero(overflow)[0] // line.instance.cycle.units + 1
        else:
            assert first is None or first > cycles


def station_tasks(plan):
    return [list(worker.tasks) for worker in plan.workers]


def test_tasks_are_in_working_order_whatever_the_table_says():
    tasks = Task("c", "", (1.0,), ("b",)), Task("a", "", (1.0,)), Task("b", "", (1.0,), ("a",))
    assert station_tasks(score(Line(tasks=tasks).with_station_count(2).instance, [0, 0, 0], [0])) == [[1, 2, 0], []]


def test_a_batch_late_in_the_cycle_shows_in_the_lead_and_the_run():
    sequences = np.array([[0, 1, 0, 1, 0, 1], [0, 1, 1, 1, 0, 0]])
    assert largest_lead_or_lag((3, 3), sequences).tolist() == [0.5, 1]
    assert longest_run(sequences).tolist() == [1, 3]


@pytest.mark.parametrize(
    ("times", "sequence", "words"),
    [
        ((50.0,), [0], "There is no utility work"),
        (
            (61.0,),
            [0],
            "because each unit takes 1 s longer than the takt. When cycles repeat, station 1 cannot keep up",
        ),
        ((80.0, 10.0), [0, 0, 1], "all of the utility work, when two Cargo units follow each other."),
        ((100.0, 10.0), [0, 1], "because one Cargo unit takes 100 s but is within reach for only 90 s"),
        ((80.0, 10.0), [1, 0], "ends with its worker 20 s behind. When cycles repeat, workers catch up"),
        ((85.0, 70.0), [0, 1], "because an average unit takes 17.5 s longer"),
    ],
)
def test_the_explanation_names_the_cause(times, sequence, words):
    assert words in explain(one_station(times, sequence))


def test_a_station_that_only_drifts_is_not_called_healthy():
    assert "Cannot keep up: overflow starts in unit 31" in explain_station(one_station((61.0,), [0]), 0)


def test_a_long_list_of_stations_is_counted():
    line = Line().with_station_count(9)
    assert station_numbers(line, (2,)) == "station 3"
    assert station_numbers(line, (0, 2, 6)) == "stations 1, 3 and 7"
    assert station_numbers(line, tuple(range(9))) == "9 stations (1, 2, 3, 4, 5, …)"
