"""How a time limit is shared, by a clock that only the test moves, and what is left out once it is up."""

import math
from dataclasses import replace
from random import Random
from types import SimpleNamespace

import pytest

from mmal_desktop import staff
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import rescored, score, score_routes
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.engine import true_front
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import method_for
from mmal_desktop.solver.scheduled.encoding import CrewEncoding, routes_in
from mmal_desktop.solver.scheduled.filling import Size, ends_of
from mmal_desktop.solver.scheduled.tuning import BeamTuning
from mmal_desktop.staffing import budget, counts, fastest, sweep
from mmal_desktop.staffing.budget import Budget, Turns
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import at_takt, longest_load, shortest_takt
from tests.lines import random_line, random_plan


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    clock.perf_counter = lambda: clock.now
    monkeypatch.setattr(budget, "time", clock)
    monkeypatch.setattr(true_front, "time", clock)
    return clock


def varying(seed, **size):
    line = random_line(seed, **size)
    return replace(at_takt(line, line.launch_interval), goal="relief", variation=0.2)


def test_a_search_gets_no_more_than_is_left_before_the_closing(clock):
    shared = Budget(Settings(time_limit=10), Stop(), closing=2)
    assert shared.next(0.5).time_limit == 4
    clock.now = 7
    assert shared.next(0.5).time_limit == 1 and not shared.is_spent()
    clock.now = 8
    assert shared.is_spent() and shared.has_time_for(varying(1).instance, 2)
    clock.now = 10.7
    assert not shared.has_time_for(varying(1).instance, 2)


def test_a_step_makes_up_for_one_that_was_late_but_takes_nothing_that_one_has_saved(clock):
    turns = Turns(Settings(time_limit=10))
    first = turns.next(0.5)
    clock.now = 7
    second = turns.next(0.5)
    clock.now = 8
    assert [first.time_limit, second.time_limit, turns.next(0.5).time_limit] == [5, 3, 5]
    assert first.seed != second.seed


def test_a_count_that_is_late_starts_no_further_search_and_states_true_figures(monkeypatch):
    monkeypatch.setattr(Budget, "has_time_for", lambda *_: False)
    monkeypatch.setattr(counts, "solve_line", lambda *_: pytest.fail("It searched."))
    answer = staff(varying(2), generations=2)
    [plan] = answer.counts
    assert not plan_breaks(plan) and plan.relief == pytest.approx(rescored(plan, plan.instance).relief)
    assert answer.lower_bound <= answer.workers


def test_a_shortest_takt_that_is_cut_short_is_still_held():
    line = replace(varying(3), allowance=0.001)
    plan = random_plan(line, 1)
    hasty = shortest_takt(plan, math.inf, has_time=lambda: False)
    assert hasty > shortest_takt(plan) and carried(plan, at_takt(line, hasty)).holds


def test_a_carried_plan_keeps_its_relief_only_on_a_line_with_the_same_figures():
    plan = random_plan(line := varying(4), 1)
    relief, slower = plan.relief, at_takt(line, 1.2 * line.launch_interval)
    assert carried(plan, replace(line, name="Other")).known_relief == relief
    assert carried(plan, slower).relief == rescored(plan, slower.instance).relief < relief


def test_a_filling_that_hurries_still_gives_a_plan_without_overflow():
    line = replace(random_line(5, tasks=20), workers_per_station=2)
    line = at_standard_times(replace(line, takt=Takt("typed", 2 * line.model_times.max()))).with_station_count(20)
    encoding = CrewEncoding(line.instance)
    arguments = Size(99, 20), encoding.steadiest, 8, BeamTuning(), Random(1), Stop().flag
    filled = ends_of(encoding)[0].attempt(*arguments, is_whole=False, is_late=lambda: True)[-1]
    plan = score_routes(line.instance, routes_in(line.instance, filled.rows), filled.sequence.tolist())
    assert not plan_breaks(plan) and plan.relief == 0


def test_a_last_front_whose_relief_is_slow_ends_after_the_best_plan_in_the_goal(clock, monkeypatch):
    instance, settings, relief = varying(6, tasks=20).instance, Settings(time_limit=1, threads=1), Encoding.relief
    search = method_for(instance, settings).start(instance, settings, Stop(), ())
    search.evolve()
    search._encoding.relief_effort, scored = 10**8, []

    def slowly(encoding, assignments, sequences):
        clock.now += 1000
        scored.extend(assignments)
        return relief(encoding, assignments, sequences)

    monkeypatch.setattr(Encoding, "relief", slowly)
    [plan], estimates = search.front(), search._archive.values
    assert len(estimates) > 3 and len(scored) == 1
    assert (scored[0] == search._archive.plans.assignments[estimates[:, 1].argmin()]).all()
    assert plan.relief == pytest.approx(rescored(plan, instance).relief)


FITTERS = People(tuple(Person(name, (("Fitting", 1.0),)) for name in "ABCDEF"), "group")


def long_line(**changes):
    """A chain of sixty tasks, whose best cut for six workers has a longest load of 50."""
    tasks = tuple(Task(str(n), "", (3.0 + n % 5,), (str(n - 1),) * (n > 0), group="Fitting") for n in range(60))
    line = Line(tasks=tasks, unit="s", goal="relief", variation=0.1, conveyor=Conveyor(station_length=1.5))
    return replace(at_takt(line, 100.0).with_station_count(6), **changes)


@pytest.mark.parametrize("variation", [0.0, 0.1])
def test_a_team_with_no_time_to_search_still_gets_its_best_cut(monkeypatch, variation):
    line = long_line(variation=variation, people=FITTERS)
    monkeypatch.setattr(Budget, "has_time_for", lambda *_: False)
    plan = fastest.fastest_plan(line, Settings(time_limit=0.001), [], Stop())
    assert plan.holds and longest_load(plan) == 50 and plan.line.launch_interval < 55


def test_with_time_for_one_plan_it_is_the_one_with_the_shortest_longest_load(monkeypatch):
    line = long_line()
    lopsided, even = (score(line.instance, [task // each for task in range(60)], [0]) for each in (30, 10))
    monkeypatch.setattr(Budget, "has_time_for", lambda *_: False)
    assert fastest._quickest([lopsided, even], line, None, math.inf, Budget(Settings(), Stop()), 1)[0] == even


def test_a_row_is_never_slower_than_a_plan_in_hand_however_poor_its_search(monkeypatch):
    def poor_at_some(line, *others):
        if line.worker_count in (5, 7):
            return score(at_takt(line, 400.0).instance, [0] * 60, [0])
        return fastest.fastest_plan(line, *others)

    monkeypatch.setattr(sweep, "fastest_plan", poor_at_some)
    line, settings = long_line(), Settings(generations=1, threads=1)
    *_, earlier = sweep.sweep(line, [7], settings, 100.0)
    *_, table = sweep.sweep(line, [4, 5, 6, 7], settings, 100.0, earlier=earlier)
    assert earlier.rows[0].fastest.line.launch_interval <= 100
    takts = [row.fastest.line.launch_interval for row in table.rows]
    assert takts == sorted(takts, reverse=True) and takts[-1] < 55
    assert all(row.fastest.holds and row.fastest.headcount == row.workers for row in table.rows)


def test_a_count_with_no_time_to_search_finds_that_the_people_hold_a_takt_which_their_best_cut_does(monkeypatch):
    monkeypatch.setattr(Budget, "has_time_for", lambda *_: False)
    answer = staff(at_takt(long_line(people=FITTERS), 51.0), time_limit=0.001)
    assert answer.holding.workers == answer.lower_bound == 6
