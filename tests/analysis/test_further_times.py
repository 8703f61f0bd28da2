"""What is read off a plan with machines, cures, walking and tasks for two, and how it is changed by hand."""

import random
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop.analysis.equipment import class_shares, value_added_shares
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.hand_edits import move_task
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.analysis.pace_warnings import idle_settings, pace_warnings
from mmal_desktop.analysis.standard_work import distinct_rounds
from mmal_desktop.analysis.today import as_staffed, move_list, todays_warnings
from mmal_desktop.analysis.what_if import Scenario, outcome
from mmal_desktop.analysis.worker_changes import worker_changes
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.front_table import task_places
from mmal_desktop.export.handout import Handout
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.line.station_edits import adopt, lock
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.answer import answer, caveats, consequences
from mmal_desktop.wording.changes import change_rows
from mmal_desktop.wording.explain import explain, explain_worker
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.stations import further_columns, station_columns, tool_table
from mmal_desktop.wording.task_reasons import effect, move_gain, origin, reach_lines
from tests.further_times import rebalanced_plan


def line_of(*tasks, stations=1, takt=60.0, **changes):
    pace = {"takt": Takt("typed", takt), "conveyor": Conveyor(station_length=1.5), "goal": "relief"}
    return Line("Invented", ("A",), tasks, unit="s", **pace | changes).with_station_count(stations)


def figure(plan, key):
    return next(row for row in figure_rows(plan, in_full=True) if row.key == key)


@pytest.mark.parametrize("swaps", [False, True])
def test_a_slow_tester_is_named_and_has_nothing_to_spare(swaps):
    line = line_of(Task("7", "Test", (5.5,), machine_time=90.0, swaps_units=swaps), takt=67.5)
    plan = score(line.instance, [0], [0])
    assert "The machine of task 7 Test cannot keep the takt" in pace_warnings(line)[0].message
    assert answer(plan).sentence.endswith("the machine of task 7 'Test' takes 95.5 s a unit.")
    assert explain(plan).endswith("Give its station 2 copies, or lengthen the takt.")
    assert figure(plan, "spare").value <= 67.5 - 95.5
    assert figure(plan, "bottleneck").text == "Station 1, the machine of task 7 'Test', 95.5 s per unit"


def test_a_tester_that_keeps_the_takt_leaves_only_its_own_room_and_fails_at_a_shorter_one():
    plan = score(line_of(Task("7", "Test", (5.0,), machine_time=54.0), allowance=1.0).instance, [0], [0])
    assert answer(plan).sentence.endswith("station 1 has the least room, 1 s.")
    assert [outcome(plan, Scenario(takt_change=change)).holds for change in (0.0, -0.03)] == [True, False]


@pytest.mark.parametrize(("swaps", "spare"), [(False, 4.0), (True, 10.0)])
def test_a_tester_that_holds_the_unit_has_only_until_the_stations_end(swaps, spare):
    tasks = Task("6", "Fit", (36.0,)), Task("7", "Test", (10.0,), ("6",), machine_time=40.0, swaps_units=swaps)
    assert figure(score(line_of(*tasks).instance, [0, 0], [0]), "spare").value == pytest.approx(spare)


def test_only_a_station_with_several_workers_leaves_a_doubt_who_does_what():
    tasks = (Task(str(n), "", (40.0,), current=at) for n, at in enumerate((1, 2, 2, 3)))
    assert todays_warnings(line_of(*tasks, stations=3, workers_per_station=2, workers=4)) == [
        "It is not known which worker at station 2 does tasks 1 and 2 today, so today's figures rest on a guess. "
        "Add the worker to the current station, as in 2a."
    ]


def test_a_cure_that_is_cut_short_is_named_and_its_empty_station_is_kept():
    line = line_of(Task("1", "Pot", (40.0,), cure_time=70.0), Task("2", "Close", (30.0,), ("1",)), stations=4)
    hurried, cured = (score(line.instance, [0, place], [0]) for place in (1, 3))
    assert answer(hurried).sentence.endswith("the cure of task 1 'Pot' is cut short at the end of station 1.")
    assert cured.holds and [text.split(":")[0] for text in caveats(cured)] == ["Stations 2 and 3 have no tasks"]
    assert caveats(score(line.instance, [0, 2], [0]))[1] == "No tasks at station 4: fewer stations would do."


def test_walking_is_work_and_is_set_beside_todays():
    zones = "front", "rear", "front", "rear"
    tasks = (Task(str(n), "", (10.0,), zone=zone, current=1, fields=(("Value", "VA"),)) for n, zone in enumerate(zones))
    line = line_of(*tasks, between=Between(walk_time=5.0), columns=(OwnColumn("Value", "value"),))
    plan = score_routes(line.instance, (Route(0, 0, (0, 2, 1, 3)),), [0])
    assert "Walking: 10 s a unit (17% of the workers' time), today 20 s." in consequences(plan)
    assert [column.texts for column in further_columns(plan)] == [["10"], ["20"], ["17%"]]
    assert (figure(plan, "idle").value, figure(plan, "value_added").value) == (10, 0.8)
    assert "walking 20 → 10 s a unit" in effect(as_staffed(line), plan)


def test_with_options_the_extremes_walk_too_and_the_rounds_are_of_real_units():
    tasks = Task("1", "", (20.0,), zone="front"), Task("2", "", (10.0,), zone="rear", take_rate=0.013)
    line = line_of(*tasks, between=Between(walk_time=5.0))
    plan = score(line.instance, [0, 0], np.repeat(range(len(line.instance.models)), line.instance.cycle.counts))
    assert plan_figures(plan).load_range.tolist() == [[20], [40]]
    assert [(own.name.split()[0], own.end) for own in distinct_rounds(plan, 0)] == [("Heaviest", 40), ("Lightest", 20)]


def test_what_does_nothing_alone_names_what_is_missing():
    tasks = Task("1", "", (5.0,), zone="front", cure_time=9.0), Task("2", "", (5.0,), zone="rear")
    line = line_of(*tasks, between=Between(tool_change=2.0))
    assert [fault.field for fault in idle_settings(line)] == ["walk_time", "tool_change", "cure_time"]


@pytest.fixture
def lift():
    """Three stations. The last has one worker."""
    cells = ("Tool", "Sling"), ("Value", "VA")
    tasks = [Task(name, "", (20.0,), current=1, current_worker=name[0]) for name in ("a1", "b1")]
    tasks += [Task("lift", "", (30.0,), persons=2, current=1, current_worker="b", fields=cells)]
    tasks += [Task(f"{seat}{at}", "", (10.0,), current=at, current_worker=seat) for seat, at in ("a2", "b2", "a3")]
    tasks = [replace(task, current=int(task.current)) for task in tasks]
    columns = OwnColumn("Tool", "tool"), OwnColumn("Value", "value")
    return as_staffed(line_of(*tasks, stations=3, workers_per_station=2, workers=5, columns=columns))


def test_a_task_for_two_counts_for_both(lift):
    assert class_shares(lift.line)["value-added"] == pytest.approx(60 / 130)
    assert value_added_shares(lift).tolist() == [0.6, 0.6, 0, 0, 0]
    assert (tool_table(lift)[1], task_places(lift)[2]) == ([["Sling", "1", "2", "1a, 1b"]], "1a, 1b")


def test_a_task_for_two_moves_with_a_partner_as_one_move_on_four_lists(lift):
    moved = move_task(lift, 2, 3)
    assert [2 in worker.tasks for worker in moved.workers] == [False, False, True, True, False]
    [move] = move_list(moved)
    assert move.origin == "Station 1 worker b and worker a" and move.target.endswith(", with 2b")
    assert [[c.kind for c in own.changes] for own in worker_changes(moved)] == [["lost"]] * 2 + [["gained"]] * 2 + [[]]
    assert move_task(moved, 2, 0) == lift
    assert barred_workers(lift, 2)[4] == "Task lift takes two, and station 3 has no second worker for it."


def test_each_of_two_may_reorder_a_shared_task(lift):
    moved = move_task(lift, 2, 1, 0)
    assert [worker.tasks for worker in moved.workers[:2]] == [(0, 2), (2, 1)]
    assert [len(own.changes) for own in worker_changes(moved)[:2]] == [0, 1]
    locked = lock(moved.line, moved, ["lift"])
    assert locked.tasks[2].allowed_workers == ((1, "a"), (1, "b"))


@pytest.mark.parametrize("seed", range(40))
def test_every_figure_and_sentence_agrees_with_the_schedule(seed):
    plan = rebalanced_plan(seed)
    figures, instance = plan_figures(plan), plan.instance
    assert figures.loads @ instance.shares == pytest.approx(plan.mean_loads)
    waits = np.array([figures.waits(worker) for worker in range(len(plan.workers))])
    assert waits @ instance.shares == pytest.approx(figures.mean_waits)
    assert (figures.spare <= plan.room + 1e-9).all()
    assert (
        sorted(instance.task_index[move.task.id] for move in move_list(plan) if move.kind != "new") == plan.moved_tasks
    )
    texts = [answer(plan).sentence, *Handout(plan, None).findings, *(row.text for row in figure_rows(plan))]
    texts += [text for column in (*station_columns(plan), *further_columns(plan)) for text in column.texts]
    texts += [explain_worker(plan, worker) for worker in range(len(plan.workers))]
    texts += [row[-1] for row in change_rows(worker_changes(plan), plan.line)]
    for task in plan.moved_tasks[:3]:
        texts += [origin(plan, task), move_gain(plan, task), *reach_lines(plan, task)]
    assert all(text and "nan" not in text for text in texts)
    assert ("cannot hold" in texts[0]) == (not plan.holds)


@pytest.mark.parametrize("seed", range(40))
def test_moves_by_hand_keep_a_plan_workable_or_are_refused(seed):
    plan, rng = rebalanced_plan(seed), random.Random(seed)
    broken = len(plan_breaks(plan))
    for _ in range(8):
        task, worker = (
            rng.choice([*range(len(plan.line.tasks)), *plan.line.pairs * 3]),
            rng.randrange(len(plan.workers)),
        )
        post = plan.workers[worker].station, plan.workers[worker].seat
        try:
            plan = move_task(plan, task, worker, rng.choice((None, 0, 1, 3)), takes_along=rng.random() < 0.5)
        except InputError:
            continue
        assert task in next(route.tasks for route in plan.routes if route[:2] == post)
        assert sorted(task for route in plan.routes for task in route.tasks) == sorted(plan.line.hands.tolist())
        assert not any(deadlocks(plan.instance, plan.workers)) and len(plan_breaks(plan)) <= broken
    today = as_staffed(adopt(plan.line, plan))
    assert [w.tasks for w in today.workers if w.tasks] == [route.tasks for route in plan.routes]
