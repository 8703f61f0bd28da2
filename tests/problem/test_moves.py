"""Moves and parted pairs, against their definitions."""

import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.front import Front, best_by_moves
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from tests.crews import crew_line, crew_plan
from tests.lines import random_line, seeds
from tests.solver.small_lines import hidden_assignment


def running(*tasks, stations=2, **settings):
    tasks = tuple(replace(task, times=task.times or (10.0,)) for task in tasks)
    line = Line(tasks=tasks, unit="s", takt=Takt("typed", 30.0), precedences="complete", **settings)
    return line.with_station_count(stations)


def plan_of(line, *lists):
    routes = (Route(station, 0, tuple(map(line.task_index.get, own))) for station, own in enumerate(lists) if own)
    return score_routes(line.instance, tuple(routes), [0])


def ids(plan):
    return ["".join(plan.line.tasks[task].id for task in worker.tasks) for worker in plan.workers]


@pytest.mark.parametrize(
    ("lists", "moves"),
    [(("abcd", "n"), 0), (("bcda", "n"), 1), (("dcba", "n"), 3), (("anbcd", ""), 0), (("cb", "adn"), 3)],
)
def test_a_new_place_in_a_workers_order_is_a_move_and_a_new_task_is_none(lists, moves):
    line = running(*(Task(name, current=1) for name in "abcd"), Task("n"))
    assert len(plan_of(line, *lists).moved_tasks) == moves


def test_the_fewest_tasks_are_named_that_explain_the_new_order():
    line = running(*(Task(name, current=1) for name in "abcd"))
    assert plan_of(line, "bcda").moved_tasks == [0]


def test_neighbours_are_related_by_a_link_or_a_group():
    tasks = (
        Task("a", current=1),
        Task("x", current=2),
        Task("b", current=1, predecessors=("a",), group="cover"),
        Task("c", current=1, group="cover"),
        Task("d", current=1, predecessors=("a",)),
        Task("y", current=2, predecessors=("d",)),
    )
    line = running(*tasks)
    assert line.instance.related == ((0, 2), (2, 3))
    assert plan_of(line, "abcd", "xy").parted_pairs == plan_of(line, "a", "bcdxy").parted_pairs[1:] == []
    assert plan_of(line, "abdc", "xy").parted_pairs == [(2, 3)]


def test_a_shared_tool_does_not_reorder_the_tasks_that_stay():
    tasks = (Task(name, current=1, fields=(("Tool", tool),)) for name, tool in zip("abc", "XYX", strict=True))
    today = todays_plan(running(*tasks, stations=1, columns=(OwnColumn("Tool", "tool"),)).instance)
    assert (ids(today), today.moved_tasks) == (["abc"], [])


def test_a_task_that_arrives_or_is_new_is_not_put_between_related_ones():
    tasks = Task("a", current=1), Task("x", current=2), Task("n"), Task("b", current=1, predecessors=("a",))
    assert ids(score(running(*tasks).instance, [0, 0, 0, 0], [0]))[0] in ("abxn", "abnx")


def test_a_broken_link_between_two_stations_changes_no_list():
    tasks = Task("a", current=1, predecessors=("d",)), Task("b", current=1), Task("c", current=2), Task("d", current=2)
    assert ids(todays_plan(running(*tasks).instance)) == ["ab", "cd"]


def test_a_crew_that_is_listed_worker_by_worker_keeps_its_lists():
    left, right = {"current": 1, "current_worker": "left"}, {"current": 1, "current_worker": "right"}
    tasks = Task("a", predecessors=("c",), **left), Task("b", **left), Task("c", **right)
    today = todays_plan(running(*tasks, stations=1, workers_per_station=2).instance)
    assert (ids(today), today.moved_tasks) == (["ab", "c"], [])


def defined_moves(today, plan):
    """The most tasks that can be left alone, by trying every set of them."""
    old, stayed = {route[:2]: route.tasks for route in today.routes}, 0
    for route in plan.routes:
        ranks = [old[route[:2]].index(task) for task in route.tasks if task in old.get(route[:2], ())]
        subsets = (own for size in range(len(ranks) + 1) for own in itertools.combinations(ranks, size))
        stayed += max(len(own) for own in subsets if list(own) == sorted(own))
    return len(plan.assignment) - stayed


def defined_parted(today, plan):
    def neighbours(of):
        return {pair for route in of.routes for pair in itertools.pairwise(route.tasks)}

    return len(neighbours(today) & set(plan.instance.links) - neighbours(plan))


@given(seeds)
def test_a_crews_moves_and_parted_pairs_are_as_defined(seed):
    line = replace(crew_line(seed, copies=False), precedences="complete")
    today = crew_plan(line, seed)
    line = adopt(line, today)
    plans = [crew_plan(line, seed + other) for other in range(4)]
    front = Front.of(line.instance, plans)
    assert [len(plan.moved_tasks) for plan in plans] == front.moves.tolist() == [defined_moves(today, p) for p in plans]
    assert front.parted.tolist() == [defined_parted(today, plan) for plan in plans]
    assert todays_plan(line.instance).routes == today.routes


@given(seeds)
def test_a_lone_workers_usual_order_moves_and_parts_no_more_than_the_stations_do(seed):
    rng, line = random.Random(seed), replace(random_line(seed), precedences="complete")
    today = zip(line.tasks, hidden_assignment(line, rng), strict=True)
    tasks = (
        replace(t, current=at + 1, group=rng.choice("ab"), side=(rng.choice(("left", "right")),)) for t, at in today
    )
    instance = replace(line, tasks=tuple(tasks)).instance
    plan = score(instance, hidden_assignment(line, rng), todays_plan(instance).sequence)
    front = Front.of(instance, [plan])
    assert (len(plan.moved_tasks), len(plan.parted_pairs)) == (front.moves[0], front.parted[0])


def test_of_plans_with_as_many_moves_a_slight_gain_does_not_pay_for_parting():
    times = {"a": 10.0, "b": 1.1, "c": 1.0, "d": 218.0}
    tasks = (Task(name, times=(time,), current=1, group="" if name > "b" else "g") for name, time in times.items())
    line = running(*tasks, goal="relief")
    parts, keeps = plan_of(line, "acd", "b"), plan_of(line, "abd", "c")
    assert parts.relief < keeps.relief
    assert best_by_moves(Front.of(line.instance, [parts, keeps])) == (keeps,)
