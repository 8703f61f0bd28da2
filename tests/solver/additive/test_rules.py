from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import adopt, close_station, insert_station
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.engine import front_archive
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.search import search, solve
from tests.lines import assert_sound_front, lines, random_line, random_plan, seeds
from tests.solver.small_lines import all_plans, assert_is_the_whole_curve, best_points, with_rules


def assert_keeps_the_rules(front, max_moves=None):
    assert_sound_front(front)
    for plan in [*front, *front.by_moves]:
        assert rule_breaks(front.line, plan.assignment) == []
        assert max_moves is None or len(plan.moved_tasks) <= max_moves


@settings(max_examples=60)
@given(
    lines | st.builds(random_line, seeds, st.integers(40, 120), st.just(2), st.integers(4, 25)), seeds, st.booleans()
)
def test_rules_from_a_hidden_plan_are_always_kept(line, seed, limited):
    line, moves = with_rules(line, seed, today=limited)
    limit = moves if limited else None
    assert_keeps_the_rules(solve(line.instance, Settings(seed=seed, generations=2, max_moves=limit)), limit)


@settings(max_examples=20)
@given(seeds, st.sampled_from(("rules", "limit", "both")))
def test_a_small_line_gets_its_whole_front(seed, kind):
    line = replace(random_line(seed, tasks=6, models=2, stations=3), demand=(3, 2))
    if kind == "limit":
        line, limit = adopt(line, random_plan(line, seed)), seed % 4
    else:
        line, moves = with_rules(line, seed, today=kind == "both")
        limit = moves + seed % 2 if kind == "both" else None
    plans, front = (
        list(all_plans(line, limit)),
        solve(line.instance, Settings(seed=seed, generations=5, max_moves=limit)),
    )
    assert best_points(front.objectives) == best_points([plan.objectives for plan in plans])
    for found in front:
        equal = (plan for plan in plans if np.allclose(plan.objectives, found.objectives, atol=1e-7, rtol=0))
        assert len(found.moved_tasks) == min(len(plan.moved_tasks) for plan in equal)
    if line.has_current_line:
        assert_is_the_whole_curve(front, plans)


@given(lines, seeds, st.none() | st.integers(0, 3))
@settings(max_examples=20)
def test_every_front_holds_a_plan_as_good_as_todays(line, seed, limit):
    line = adopt(line, random_plan(line, seed))
    today = np.array(todays_plan(line.instance).objectives)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(front_archive, "MOST_PLANS", 8)
        for front in search(line.instance, Settings(seed=seed, generations=2, max_moves=limit)):
            assert (front.objectives <= today + 1e-7).all(axis=1).any()


def test_no_moves_changes_only_the_launch_order():
    line = random_line(1, 30)
    today = random_plan(line, 1)
    front = solve(adopt(line, today).instance, Settings(generations=3, max_moves=0))
    assert {plan.assignment for plan in front} == {today.assignment}
    assert {plan.sequence for plan in front} != {today.sequence}


def test_a_current_line_that_breaks_a_precedence_is_improved():
    line = random_line(2, 20)
    line = adopt(line, random_plan(line, 2))
    broken = replace(line, tasks=(*line.tasks[:-1], replace(line.tasks[-1], current=1, predecessors=("19",))))
    assert rule_breaks(broken, todays_plan(broken.instance).assignment)
    assert_keeps_the_rules(solve(broken.instance, Settings(generations=2, max_moves=1)), 1)


def test_moves_follow_the_station_when_one_is_inserted_or_closed():
    line = random_line(3, 20)
    today = random_plan(line, 3)
    line = adopt(line, today)
    assert len(solve(insert_station(line, 1).instance, Settings(generations=2)).by_moves[0].moved_tasks) == 0
    displaced = today.assignment.count(1)
    assert len(solve(close_station(line, 1).instance, Settings(generations=2)).by_moves[0].moved_tasks) == displaced
    with pytest.raises(InputError, match=f"force at least {displaced} moves"):
        solve(close_station(line, 1).instance, Settings(generations=2, max_moves=displaced - 1))


def test_when_no_plan_is_found_the_hardest_rules_are_named():
    """Five tasks in a ring, each apart from the next, do not fit on two stations."""
    ring = [Task(str(i), "", (1.0,), apart=(f"ring{i}", f"ring{(i + 1) % 5}")) for i in range(5)]
    easy = [Task(name, "", (1.0,), apart=("easy",)) for name in "xy"]
    with pytest.raises(InputError, match=r"no plan within the rules\. Hardest to keep: tasks \d and \d apart") as error:
        solve(Line(tasks=(*ring, *easy)).with_station_count(2).instance, Settings(time_limit=0.2))
    assert "easy" not in str(error.value)


def test_a_search_stopped_before_it_starts_still_keeps_the_rules():
    stop = Stop()
    stop.set()
    assert_keeps_the_rules(solve(with_rules(random_line(4, 30), 4)[0].instance, Settings(), stop=stop))


@pytest.mark.parametrize("algorithm", ["mnsea", "msea", "nsga2"])
def test_a_published_algorithm_refuses_rules_and_a_limit_but_not_a_current_line(algorithm):
    line = random_line(5)
    current = adopt(line, random_plan(line, 5))
    assert solve(current.instance, Settings(algorithm, generations=1)).by_moves
    with pytest.raises(InputError, match="no move limit"):
        solve(current.instance, Settings(algorithm, max_moves=2))
    with pytest.raises(InputError, match="knows no rules"):
        solve(with_rules(line, 5)[0].instance, Settings(algorithm))


@pytest.mark.parametrize(
    "more",
    [
        lambda n: {},
        lambda n: {"predecessors": (str(n - 1),) * bool(n % 100)},
        lambda n: {"allowed": (n % 100 + 1,) * (n % 7 == 3)},
        lambda n: {"apart": (f"L{n // 100}", f"R{n % 100}")},
    ],
    ids=["alone", "in chains", "some fixed", "two labels each"],
)
def test_labels_that_need_every_station(more):
    tasks = (replace(Task(str(n), "", (5.0 + n % 37,), apart=(f"L{n // 100}",)), **more(n)) for n in range(1000))
    assert_keeps_the_rules(solve(Line(tasks=tuple(tasks)).with_station_count(100).instance, Settings(generations=1)))
