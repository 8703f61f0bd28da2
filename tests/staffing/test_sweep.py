import itertools
import re
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.common.words import rounded_up
from mmal_desktop.line.cases import with_cases
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.bounds import least_stations, least_takt
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.answer import TakeOff
from mmal_desktop.staffing.seeking import at_takt, shortest_takt
from mmal_desktop.staffing.sentences import findings
from mmal_desktop.staffing.sweep import sweep
from mmal_desktop.staffing.sweep_table import columns, conclusion, remarks
from tests.lines import figure_1_plan, lines, random_line, random_plan, seeds
from tests.people import lamp_line

QUICK = Settings(generations=3, threads=1)
CHAIN = Line(
    tasks=tuple(Task(str(n), "", (time,), (str(n - 1),) * (n > 0)) for n, time in enumerate((4.0, 4.0, 7.0, 3.0, 6.0))),
    unit="s",
).with_station_count(1)


def swept(line, counts, takt=None):
    *_, table = sweep(line, counts, QUICK, takt)
    return table


def texts(table, title):
    return next([cell.text for cell in column.cells] for column in columns(table) if column.title == title)


def overflow_at(plan, takt):
    line = at_takt(plan.line, takt)
    return score(line.instance, plan.assignment, plan.sequence).repeating.overflow.sum()


def test_the_shortest_takt_of_figure_1():
    # Across the cycle's end, A A C A is 285 s of work in 3 + 1.5 takts; A A is 160 s in 2.5, which is tighter.
    assert shortest_takt(figure_1_plan()) == 64


@given(lines, seeds, st.sampled_from([0.8, 1.0, 1.1, 1.5, 3.0]))
def test_a_plan_holds_its_shortest_takt_and_no_shorter_one(line, seed, length):
    plan = random_plan(replace(line, conveyor=Conveyor(station_length=length)), seed)
    if takt := shortest_takt(plan):
        assert overflow_at(plan, takt) == 0 < overflow_at(plan, takt * (1 - 1e-6))
        assert least_takt(plan.instance) <= takt * (1 + 1e-12)


def test_the_shortest_takts_of_a_chain():
    rows = swept(CHAIN, range(1, 7)).rows
    assert [row.fastest.line.launch_interval for row in rows] == [24, 15, 9, 8, 7, 7]
    assert all(row.holds for row in rows)


@pytest.mark.parametrize("seed", range(3))
def test_mixed_model_takts_are_those_of_trying_every_plan(seed):
    line = replace(random_line(seed, 5, 2, 2), demand=(2, 2), cycle_units=4, conveyor=Conveyor(station_length=1.1))
    plans = [
        score(line.instance, assignment, sequence)
        for assignment in itertools.product(range(2), repeat=5)
        if all(assignment[before] <= assignment[after] for before, after in line.arcs)
        for sequence in ((0, 1, 0, 1), (0, 0, 1, 1))
    ]
    (row,) = swept(line, [2]).rows
    assert row.holds and row.fastest.line.launch_interval == pytest.approx(min(map(shortest_takt, plans)), rel=1e-3)


def chain_of(*times):
    return replace(
        CHAIN, tasks=tuple(Task(str(n), "", (float(t),), (str(n - 1),) * (n > 0)) for n, t in enumerate(times))
    )


def test_the_sweep_calls_impossible_what_the_line_page_does():
    line = chain_of(70, 70, 40, 40, 40)
    assert least_stations(line, 100) == 4
    assert texts(swept(line, [3, 4], 100.0), "Holds the takt?") == ["No, not possible", "Yes"]


def test_one_table_has_the_output_and_the_relief_of_each_number():
    # Three stations could pack these, were it not for the precedences.
    table = swept(replace(chain_of(4, 4, 7, 2, 6, 1), costs=Costs(wage=20)), None, 8.0)
    assert [[cell.text for cell in column.cells] for column in columns(table)] == [
        ["2", "3", "✓ 4", "5", "6"],
        ["1,800", "3,000", "3,375", "3,857", "3,857"],
        ["15 s", "9 s", "8 s", "7 s", "7 s"],
        ["No, not possible", "No, not possible", "Yes", "Yes", "Yes"],
        ["450 min", "56 min", "0 min", "0 min", "0 min"],
        ["141,700 (58,500 relief)", "132,112 (7,312 relief)", "166,400", "208,000", "249,600"],
    ]
    assert conclusion(table) == "4 workers, and no plan has fewer."


def test_each_case_of_demand_marks_its_row():
    demands = {"Low": (900.0,), "Normal": (1350.0,), "Peak": (2700.0,), "Unknown": ()}
    line = with_cases(replace(chain_of(*[10] * 6), period="shift"), demands, "Normal")
    table = swept(line, None, 20.0)
    assert texts(table, "Needed for") == ["", "Low", "Normal", "", "", "Peak"]
    assert "What a case needs is counted with its own mix and takt" in remarks(table)[0]
    assert remarks(swept(line, [2, 3], 20.0))[1:] == [
        "Peak needs 6 workers.",
        "No number of workers was found for Unknown.",
    ]


def test_a_further_worker_takes_relief_away_even_where_it_is_within_the_allowance():
    line = replace(random_line(3, tasks=24, stations=4), goal="relief", variation=0.1, allowance=0.2)
    four, five = (row.plan for row in swept(line, [4, 5], line.instance.work_per_unit / 4 / 0.97).rows)
    assert four.holds and five.relief < 0.2 * four.relief


def test_plans_for_neighbouring_numbers_differ_little():
    line = replace(CHAIN, tasks=tuple(Task(str(n), "", (1.0,)) for n in range(24)))
    fewer, more = (row.plan.assignment for row in swept(line, [4, 5], 6.0).rows)
    stays = sum(max(Counter(b for a, b in zip(fewer, more, strict=True) if a == place).values()) for place in range(4))
    assert stays >= 20


@pytest.mark.parametrize(
    ("changes", "takts"),
    [
        ({"workers_per_station": 2}, [12, 6]),
        ({"between": Between(setups=(("0", "1", 2.0), ("1", "0", 2.0)))}, [14, 6]),
        ({"tasks": (Task("0", "", (6.0,), machine_time=3.0), Task("1", "", (6.0,)))}, [12, 9]),
    ],
)
def test_crews_setups_and_machines_have_their_shortest_takts(changes, takts):
    line = replace(CHAIN, **{"tasks": (Task("0", "", (6.0,)), Task("1", "", (6.0,))), **changes})
    rows = swept(line, [1, 2]).rows
    assert [row.fastest.line.launch_interval for row in rows] == pytest.approx(takts, rel=1e-3)
    assert all(row.holds for row in rows)


def test_a_count_that_the_rules_forbid_says_why():
    line = replace(CHAIN, tasks=tuple(replace(task, apart=("X",) if task.id < "3" else ()) for task in CHAIN.tasks))
    short, enough = swept(line, [2, 3], 16.0).rows
    assert not short.holds and "but the line has only 2 stations" in short.refusal and enough.holds


def test_lengths_given_as_a_distance_are_kept_in_takts():
    line = replace(at_takt(CHAIN, 10), conveyor=Conveyor("distance", 40, belt_speed=2))
    for row in (*swept(line, [2, 3]).rows, *swept(line, [2], 10.0).rows):
        assert row.fastest.line.station_spans / row.fastest.line.launch_interval == pytest.approx(2)


def test_a_line_without_work_holds_any_takt():
    (row,) = swept(Line(tasks=(Task("1", "", (0.0,)),)).with_station_count(1), [2]).rows
    assert row.holds


def test_a_stop_keeps_the_finished_rows_only():
    stop = Stop()
    tables = sweep(CHAIN, [2, 3], QUICK, None, stop)
    table = next(table for table in tables if table.rows[0].is_done)
    stop.set()
    assert list(tables) == [] and [row.is_done for row in table.rows] == [True, False]


def test_a_takt_is_shown_rounded_up():
    assert [rounded_up(takt) for takt in (292.81, 12534.0, 0.3, 12534.2)] == ["292.9", "12,534", "0.3", "12,535"]


def test_each_plan_of_a_row_has_its_own_moves_and_paid_hours_name_their_relief():
    table = swept(lamp_line(), [2, 3], 45.0)
    assert texts(table, "Moves for that") == [str(len(row.fastest.moved_tasks)) for row in table.rows]
    assert texts(table, "Moves at 45 s") == [str(len(row.plan.moved_tasks)) for row in table.rows]
    # Two workers leave 30 s of each of 600 units, which is 5 h at one and a half times the wage.
    assert texts(table, "Paid hours") == ["23.5 (7.5 relief)", "24.0"]


def test_a_row_says_where_a_station_is_inserted():
    assert re.fullmatch(
        r"1 new station (at the start|after OP.0)", *texts(swept(lamp_line(), [4], 45.0), "Use of the stations")
    )


def test_a_second_plan_for_one_worker_fewer_is_named_only_if_it_moves_less():
    table = swept(lamp_line(), [2], 60.0)
    lead = table.answer.leading.plan
    assert findings(replace(table.answer, take_off=TakeOff(3, lead)))[-1] == "To go from 3 workers to 2, move 1 task."
    other = swept(lamp_line(), [1], 120.0).rows[0].plan
    own, second = findings(replace(table.answer, take_off=TakeOff(2, other)))[-2:]
    assert own == "This plan moves 1 task." and second.startswith("Another plan has the fewest moves found: to go")
