"""Several tasks moved at once, tasks taken along, the places that they take, and moves undone."""

import itertools
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pytest

from mmal_desktop.analysis.hand_edits import move_task, taken_along
from mmal_desktop.analysis.obstacles import Obstacle, beside
from mmal_desktop.analysis.task_reasons import reach, todays_worker, undone
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.faults import faults
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.workers import doers
from mmal_desktop.wording.task_reasons import move_gain, reach_lines
from tests.analysis.test_equipment import line_of
from tests.crews import crew_line, crew_plan
from tests.hidden import after_random_answers, assert_can_be_built, closure_of, without_diagram
from tests.lines import random_line, random_plan
from tests.solver.additive.test_limits import with_limits

TASKS = 14


def todays_lines(count):
    """Sound plans that are today's line: plain or with crews, with a diagram or without, with rules or without."""
    for seed in range(count):
        rng, has_crews = random.Random(seed), seed % 2
        line = crew_line(seed, TASKS, 2, 3) if has_crews else random_line(seed, TASKS, 2, 4)
        plan, closure = (crew_plan if has_crews else random_plan)(line, seed), closure_of(line)
        if seed % 4 < 2:
            line = adopt(line, plan)
        else:
            line = after_random_answers(without_diagram(line, plan), closure, 12, seed)
        tasks = list(line.tasks)
        for index, place in enumerate(plan.assignment if seed % 3 else ()):
            rules = {"allowed": (place + 1, rng.randint(1, 3)), "together": f"with {place}"}
            rules |= {"apart": ("hot",)} if plan.assignment.index(place) == index else {}
            tasks[index] = replace(tasks[index], **{rule: own for rule, own in rules.items() if rng.random() < 0.2})
        line = replace(line, tasks=tuple(tasks))
        line = with_limits(line, seed, slack=4) if seed % 5 == 0 else line
        if not faults(line) and not plan_breaks(plan := score_routes(line.instance, plan.routes, plan.sequence)):
            # Without its links a crew has another schedule today, so only that order can be asked for.
            arcs = nx.DiGraph((line.tasks[before].id, line.tasks[after].id) for before, after in line.arcs)
            yield plan, nx.transitive_closure_dag(arcs) if has_crews else closure, rng


def random_move(plan, rng):
    task, *selected = rng.sample(range(TASKS), rng.choice((1, 1, 2, 3)))
    to = rng.choice((int(doers(plan.workers)[task]), *range(len(plan.workers))))
    scattered = {other: rng.randrange(len(plan.workers)) for other in selected}
    others = scattered if rng.random() < 0.2 else beside(plan, task, to, selected)
    return task, to, rng.choice((None, None, 0, 1, 2, 9)), others


def assert_sound(plan, closure):
    assert not plan_breaks(plan) and not any(deadlocks(plan.instance, plan.workers))
    assert_can_be_built(plan, closure)


def test_no_move_of_several_tasks_breaks_a_precedence_a_rule_or_todays_order_or_deadlocks_a_crew():
    seen = Counter()
    for plan, closure, rng in todays_lines(80):
        for _ in range(25):
            task, to, step, others = move = random_move(plan, rng)
            try:
                moved, kind = move_task(plan, *move), "several" if others else "one"
            except InputError:
                try:
                    moved, kind = move_task(plan, *move, takes_along=True), "along"
                except InputError:
                    seen["refused"] += 1
                    continue
                assert moved != plan
            assert_sound(moved, closure)
            wanted, doer = {task: to, **others}, doers(plan.workers)
            for own, worker in wanted.items():
                post = plan.workers[worker]
                assert (moved.assignment[own], moved.columns.seats[own]) == (post.station, post.seat)
            for a, b in itertools.permutations(wanted, 2):
                is_listed_before = doer[a] == doer[b] and plan.columns.steps[a] < plan.columns.steps[b]
                if wanted[a] == wanted[b] and (is_listed_before or plan.assignment[a] < plan.assignment[b]):
                    assert moved.columns.steps[a] < moved.columns.steps[b]
            assert moved.objectives == score_routes(plan.instance, moved.routes, plan.sequence).objectives
            seen[kind, plan.instance.is_additive, plan.line.is_partial, step is None] += 1
            plan = moved
    assert len(seen) == 25 and min(seen.values()) > 3


def test_a_task_is_taken_along_only_if_the_move_breaks_something_without_it():
    checked = 0
    for plan, _, rng in todays_lines(40):
        for task, to in ((rng.randrange(TASKS), rng.randrange(len(plan.workers))) for _ in range(8)):
            with suppress(InputError):
                moved = move_task(plan, task, to, takes_along=True)
                for other in taken_along(plan, moved, [task]):
                    with pytest.raises(InputError):
                        move_task(plan, task, to, None, {other: int(doers(plan.workers)[other])}, takes_along=True)
                    checked += 1
    assert checked > 100


def test_tasks_that_are_dragged_home_take_todays_places():
    checked = 0
    for today, _, rng in todays_lines(60):
        for _ in range(6):
            task, to = rng.randrange(TASKS), rng.randrange(len(today.workers))
            with suppress(InputError):
                away = move_task(today, task, to, takes_along=True)
                homes = {own: todays_worker(away, own) for own in away.moved_tasks}
                if task in homes and None not in homes.values():
                    assert move_task(away, task, homes[task], None, homes).routes == today.routes
                    checked += 1
    assert checked > 80


def test_every_move_can_be_undone_or_has_a_reason_and_every_task_a_reach():
    alone = Counter()
    for plan, closure, rng in todays_lines(40):
        for _ in range(6):
            with suppress(InputError):
                plan = move_task(plan, *random_move(plan, rng), takes_along=True)
        for task in plan.moved_tasks:
            assert move_gain(plan, task).endswith(".")
            if todays_worker(plan, task) is not None and not isinstance(back := undone(plan, task), Obstacle):
                assert_sound(back.plan, closure)
                assert set(back.plan.moved_tasks) <= set(plan.moved_tasks) - {task} or back.others
                assert len(back.plan.moved_tasks) < len(plan.moved_tasks) and task not in back.plan.moved_tasks
                alone[not back.others] += 1
        task, places = rng.randrange(TASKS), set()
        for to, worker in enumerate(plan.workers):
            with suppress(InputError):
                move_task(plan, task, to)
                places.add(worker.station)
        earliest, latest, barred = reach(plan, task)
        assert (earliest, latest) == (min(places), max(places)) and all(barred.values())
        assert set(barred) == set(range(len(plan.line.stations))) - places
        assert all(line.endswith(".") for line in reach_lines(plan, task))
    assert min(alone[True], alone[False]) > 20


def test_a_dropped_task_does_not_part_related_tasks():
    line = line_of(*[{}] * 5, arcs=[(0, 1), (2, 3)], stations=2, current=[1, 1, 2, 2, 2])
    reordered = move_task(todays_plan(line.instance), 4, 1, step=0)
    together = move_task(move_task(reordered, 1, 1, step=3), 0, 1)
    assert (together.workers[1].tasks, together.parted_pairs) == ((4, 2, 3, 0, 1), [])


def test_in_the_order_a_task_takes_along_those_that_it_follows_and_passes_one():
    plan = todays_plan(line_of(*[{}] * 4, arcs=[(1, 2), (2, 3)], stations=1, current=[1] * 4).instance)
    moved = move_task(plan, 3, 0, 2, takes_along=True)
    assert (moved.workers[0].tasks, taken_along(plan, moved, [3])) == ((1, 2, 3, 0), [1, 2])
    with pytest.raises(InputError, match="no other task after them"):
        move_task(plan, 1, 0, 2, takes_along=True)
