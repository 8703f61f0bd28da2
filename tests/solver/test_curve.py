"""The least goal for each number of moves, on lines that run today."""

import itertools
import random
from dataclasses import replace

import pytest

from mmal_desktop import read_line, solve
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.project.project import Project
from mmal_desktop.solver.engine.stop import Stop
from tests.crews import all_crew_plans, crew_line, crew_plan
from tests.lines import random_line, random_plan
from tests.solver.small_lines import all_plans, assert_is_the_whole_curve, with_rules


def running(line, today, seed):
    """With groups, and without today's launch order."""
    rng, line = random.Random(seed), adopt(line, today)
    tasks = tuple(replace(task, group=rng.choice(("", "a", "a"))) for task in line.tasks)
    return replace(line, tasks=tasks, current_sequence=())


@pytest.mark.parametrize("seed", range(10))
def test_a_small_plain_line_gets_the_curve_of_all_plans(seed):
    line = replace(random_line(seed, 7, 2, 3), demand=(2, 1), goal=("relief", "utility")[seed % 2])
    line = running(replace(line, precedences="complete"), random_plan(line, seed), seed)
    assert_is_the_whole_curve(solve(line, generations=6), list(all_plans(line)))


@pytest.mark.parametrize("seed", range(10))
def test_a_small_line_with_crews_gets_the_curve_of_all_plans(seed):
    line = replace(crew_line(seed, 5, 2, 2, copies=seed % 3 == 0), demand=(2, 1), precedences="complete")
    line = replace(line, workers_per_station=min(2, line.workers_per_station))
    line = running(line, crew_plan(line, seed), seed)
    assert_is_the_whole_curve(solve(line, generations=4), list(all_crew_plans(line)))


def needless_wait():
    """The right worker waits for the left one's second task, and has nothing else to do."""
    left, right = ({"current": 1, "current_worker": side, "side": (side,)} for side in ("left", "right"))
    tasks = Task("a", "", (30.0,), **left), Task("b", "", (20.0,), **left), Task("c", "", (30.0,), ("b",), **right)
    pace = {"takt": Takt("typed", 60.0), "conveyor": Conveyor(station_length=1)}
    line = Line(tasks=tasks, unit="s", workers_per_station=2, goal="relief", precedences="complete", **pace)
    return line.with_station_count(1)


def test_a_new_order_takes_a_move():
    assert [(len(plan.moved_tasks), plan.relief) for plan in solve(needless_wait(), generations=1).by_moves] == [
        (0, 20),
        (1, 0),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_with_no_moves_only_the_launch_order_changes(seed):
    line = replace(crew_line(seed, 30, 3, 4), precedences="complete", variation=seed % 2 / 10, goal="relief")
    line = replace(line, workers_per_station=len(line.crewing.seats))
    line = adopt(line, today := crew_plan(line, seed))
    assert {plan.routes for plan in solve(line, generations=2, max_moves=0).with_few_moves} == {today.routes}


@pytest.mark.parametrize("seed", range(6))
def test_the_curve_of_a_larger_line_keeps_the_rules_and_has_true_figures(seed):
    line = replace(crew_line(seed, 40, 3, 6), precedences="complete", variation=0.1, goal="relief")
    line, _ = with_rules(replace(line, workers_per_station=len(line.crewing.seats)), seed, today=True)
    front = solve(line, generations=5)
    for plan in front.by_moves:
        assert not plan_breaks(plan) and not any(deadlocks(line.instance, plan.workers))
        assert plan.relief == pytest.approx(score_routes(line.instance, plan.routes, plan.sequence).relief, abs=1e-8)
    priced = [(len(plan.moved_tasks), plan.relief * 1.01 ** len(plan.parted_pairs)) for plan in front.by_moves]
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in itertools.pairwise(priced))


def test_no_worker_gets_a_new_order_that_gains_nothing():
    line = replace(crew_line(2, 24, 2, 3, copies=False), precedences="complete", goal="relief")
    line = replace(line, workers_per_station=len(line.crewing.seats), takt=Takt("typed", 2 * line.instance.times.sum()))
    line = adopt(line, crew_plan(line, 2))
    today = todays_plan(line.instance)
    for plan in solve(line, generations=12):
        stayed = {
            t
            for t, post in enumerate(zip(*plan.columns[:2], strict=True))
            if post == (today.assignment[t], today.columns.seats[t])
        }
        assert plan.relief == 0 and stayed.isdisjoint(plan.moved_tasks)


def test_a_short_search_says_that_the_curve_is_still_falling_and_a_finished_one_does_not():
    large = read_line(INSTANCES / "washing-machine.csv", variation=0)
    large = adopt(large, random_plan(large, 1))
    assert solve(large, generations=2).is_still_falling
    assert not solve(needless_wait(), generations=4).is_still_falling


@pytest.mark.parametrize("crew", [1, 2])
def test_a_plan_that_holds_is_found_where_the_least_relief_overloads_a_worker(crew):
    """Moving x leaves 0.1 of relief at a station that falls behind. Moving y leaves 0.5, and none does."""
    times = {"a": (49.5, 49.5), "x": (5.0, 5.0), "y": (21.0, 0.2), "b": (40.0, 40.0)}
    seat = {"current_worker": "a"} if crew > 1 else {}
    fixed = {"a": (1,), "b": (2,)}
    tasks = (Task(n, "", own, current=1 + (n == "b"), allowed=fixed.get(n, ()), **seat) for n, own in times.items())
    line = Line(models=("A", "B"), tasks=tuple(tasks), demand=(1, 1), unit="s", takt=Takt("typed", 60.0), goal="relief")
    stations = Station(1, length=1.5), Station(2, length=1.0)
    line = replace(line, stations=stations, precedences="complete", workers_per_station=crew, workers=2)
    front = solve(line, generations=2, max_moves=1)
    assert (front.by_moves[-1].relief, front.by_moves[-1].holds) == (pytest.approx(0.1), False)
    assert (front.recommended().relief, front.recommended().moved_tasks) == (pytest.approx(0.5), [2])
    assert reopened(front).recommended() == front.recommended()


def reopened(front):
    return decode_project(encode_project(Project(front.line), front).decode())[1]


def test_a_saved_fronts_own_plans_are_on_its_curve():
    front = solve(needless_wait(), generations=1)
    assert reopened(replace(front, by_moves=front.by_moves[:1])).by_moves == front.by_moves


def test_only_a_users_stop_is_asked_for():
    users = Stop()
    own = users.follower()
    own.set()
    assert not own.is_asked()
    users.set()
    assert own.is_asked()
