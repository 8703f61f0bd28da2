import random
from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop.analysis.hand_edits import move_task, move_unit, rescored_for
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import rule_breaks, task_groups
from tests.lines import figure_1_plan, lines, random_line, random_plan, seeds


def with_rules_that_it_keeps(plan, seed):
    rng, line, tasks = random.Random(seed), plan.line, []
    for index, (task, place) in enumerate(zip(line.tasks, plan.assignment, strict=True)):
        is_first = plan.assignment.index(place) == index
        rules = {
            "allowed": (place + 1, rng.randint(1, len(line.stations))),
            "together": f"with {place}",
            "apart": ("hot",) * is_first,
        }
        tasks.append(replace(task, **{rule: value for rule, value in rules.items() if rng.random() < 0.3}))
    return score(replace(line, tasks=tuple(tasks)).instance, plan.assignment, plan.sequence)


@given(lines, seeds)
def test_a_move_is_refused_exactly_when_it_would_break_something(line, seed):
    plan = with_rules_that_it_keeps(random_plan(line, seed), seed)
    for task in range(len(line.tasks)):
        groups = task_groups(plan.line)
        group = [other for other, own in enumerate(groups) if own == groups[task]]
        for station, reason in enumerate(barred_workers(plan, task)):
            tried = tuple(station if other in group else place for other, place in enumerate(plan.assignment))
            assert bool(reason) == bool(rule_breaks(plan.line, tried))
            if not reason:
                assert move_task(plan, task, station).assignment == tried


def test_a_moved_unit_closes_its_gap():
    plan = move_unit(figure_1_plan(), 4, 2)
    assert plan.sequence == (0, 2, 0, 1, 0, 2)
    assert plan.utility_work == 5


def test_a_plan_is_carried_over_to_new_times_but_not_past_a_new_rule_or_station():
    line = random_line(1)
    plan = random_plan(line, 1)
    slower = change_tasks(line, {"1"}, times=(500.0,) * 3)
    assert rescored_for(plan, slower).objectives == score(slower.instance, plan.assignment, plan.sequence).objectives
    with pytest.raises(InputError, match="Task 1 is on station 1, but it must be on station 2"):
        rescored_for(plan, change_tasks(line, {"1"}, allowed=(2,)))
    with pytest.raises(InputError, match="Optimise again"):
        rescored_for(plan, line.with_station_count(5))
