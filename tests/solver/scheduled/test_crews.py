import itertools
import os
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from mmal_desktop import InputError, solve, staff
from mmal_desktop.line import station_edits as stations
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver import search
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.scheduled.encoding import CrewEncoding
from mmal_desktop.solver.scheduled.kernels import layout
from tests.crews import all_crew_plans, crew_line, crew_plan, crew_plans
from tests.further_times import further_line
from tests.lines import assert_sound_front, seeds
from tests.solver.small_lines import assert_is_the_whole_curve, best_points, with_rules

CASES = int(os.environ.get("MMAL_FUZZ", "12"))


def kernel_totals(plan):
    encoding = CrewEncoding(plan.instance.at_standard_pace)
    rows, sequence = encoding.rows_of(plan.routes, plan.instance.team), np.searchsorted(encoding.models, plan.sequence)
    return encoding.totals(rows[None], sequence[None])[0] / np.pad(
        encoding.scale, (0, layout.PARTS - 3), constant_values=1
    )


@settings(max_examples=25 * CASES)
@given(crew_plans)
def test_the_kernels_give_the_plain_figures(plan):
    plan = rescored(plan, replace(plan.line, workers_per_station=len(plan.line.crewing.seats)).instance)
    assert kernel_totals(plan)[: layout.MOVES] == pytest.approx(plan.objectives, abs=1e-7)


@given(seeds)
def test_the_kernels_count_moves_and_parted_pairs_as_a_plan_does(seed):
    line = replace(crew_line(seed, 14), precedences="complete")
    line = stations.adopt(line, crew_plan(line, seed))
    tasks = (
        replace(task, group="ab"[row // 4 % 2]) if row % 5 else task.without("current")
        for row, task in enumerate(line.tasks)
    )
    plan = crew_plan(replace(line, tasks=tuple(tasks)), seed + 1)
    assert kernel_totals(plan)[[layout.MOVES, layout.PARTED]].tolist() == [
        len(plan.moved_tasks),
        len(plan.parted_pairs),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_estimate_follows_simulated_relief(seed):
    plan = crew_plan(replace(crew_line(seed, 14), variation=0.1, goal="relief"), seed)
    assert kernel_totals(plan)[layout.GOAL] == pytest.approx(
        plan.relief, rel=0.15, abs=0.005 * plan.line.launch_interval
    )


def small_line(seed):
    rng = random.Random(seed)
    line = replace(crew_line(seed, 5, 2, 2, copies=seed % 3 == 0), demand=rng.choice(((1, 1), (2, 1), (2, 2))))
    line = replace(line, workers_per_station=min(2, line.workers_per_station))
    counts = range(line.crewing.fewest_workers, line.crewing.most_workers + 1)
    line = replace(line, workers=rng.choice([count for count in counts if line.crewing.may_add_up_to(count)]))
    if seed % 2:
        line, _ = with_rules(line, seed, today=seed % 4 == 1)
    return line


@pytest.mark.parametrize("seed", range(CASES))
def test_the_front_is_that_of_all_plans(seed):
    line = small_line(seed)
    limit = 2 if line.has_current_line and seed % 8 == 1 else None
    plans = [plan for plan in all_crew_plans(line) if limit is None or len(plan.moved_tasks) <= limit]
    if not plans:
        with pytest.raises(InputError, match=r"(?i)no plan"):
            solve(line, generations=1, max_moves=limit)
        return
    front = solve(line, generations=6, max_moves=limit)
    assert_sound_front(front)
    assert not any(plan_breaks(plan) for plan in [*front, *front.by_moves])
    assert best_points(front.objectives) == best_points([plan.objectives for plan in plans])
    if line.has_current_line:
        assert_is_the_whole_curve(front, plans)


@pytest.mark.parametrize("seed", range(CASES))
def test_larger_lines_keep_their_rules_sides_and_crews(seed):
    line, _ = with_rules(crew_line(seed, 30, 3, 5), seed, today=seed % 2)
    line = replace(line, workers_per_station=max(line.workers_per_station, len(line.crewing.seats)))
    line = stations.with_workers_that_fit(replace(line, workers=line.worker_count - seed % 3))
    front = solve(line, generations=2)
    assert_sound_front(front)
    for plan in [*front, *front.by_moves]:
        assert not plan_breaks(plan) and not any(deadlocks(line.instance, plan.workers))
        assert plan.headcount == line.worker_count


def test_a_seed_gives_the_same_front_on_any_number_of_threads():
    one, two = (solve(crew_line(5, 20, 3, 3), generations=3, threads=threads) for threads in (1, 2))
    assert list(one) == list(two)


def test_a_fixed_crew_and_a_named_worker_are_kept():
    line = replace(crew_line(1, 16, 2, 3, copies=False), workers_per_station=3, workers=6)
    tasks = [task.without("side") for task in line.tasks]
    tasks[0] = tasks[0].tied_to(1, "c")
    line = replace(line, tasks=tuple(tasks), stations=(Station(1), Station(2, workers=3), Station(3, most_workers=1)))
    for plan in solve(line, generations=2):
        assert [worker.station for worker in plan.workers] == [0, 0, 1, 1, 1, 2]
        assert next(worker.tag for worker in plan.workers if 0 in worker.tasks) == "1c"


@pytest.mark.parametrize("variation", [0, 0.1])
def test_an_adopted_plan_is_todays_line_and_no_front_is_worse(variation):
    line = replace(crew_line(8, 20, 2, 3), variation=variation, goal="relief")
    plan = solve(line, generations=2).recommended()
    running = stations.adopt(line, plan)
    today = todays_plan(running.instance)
    assert today == plan and not today.moved_tasks
    front = solve(running, generations=1, max_moves=1)
    assert front.least_goal <= today.relief * (1 + 1e-9)
    assert max(len(plan.moved_tasks) for plan in front) <= 1


def test_a_search_goes_on_from_plans_for_one_worker_a_station():
    plain = replace(crew_line(3, 20, 2, 4, copies=False), workers_per_station=1)
    start = search.solve(plain.instance, Settings(generations=1))
    front = search.solve(replace(plain, workers_per_station=2).instance, Settings(generations=1), start)
    assert_sound_front(front)
    assert front.least_goal <= start.least_goal
    assert_sound_front(search.solve(plain.instance, Settings(generations=1), front))


@pytest.mark.parametrize("algorithm", ["mnsea", "msea", "nsga2"])
def test_a_published_algorithm_refuses_crews_and_says_why(algorithm):
    with pytest.raises(InputError, match="knows only one worker a station"):
        solve(crew_line(1), algorithm=algorithm)


def sizes_that_hold(line):
    """Each number of workers and stations that some plan holds the takt with."""
    for count in range(1, 4):
        shorter = replace(line.with_station_count(count), goal="relief")
        if not faults(shorter):
            for plan in (plan for plan in all_crew_plans(shorter) if plan.relief == 0):
                busy = set(zip(plan.assignment, plan.columns.seats, strict=True))
                yield len(busy) + count - len(set(plan.assignment)), count


@pytest.mark.parametrize("seed", range(CASES))
def test_the_fewest_workers_and_stations_are_those_of_all_plans(seed):
    line = replace(crew_line(seed, 4, 2, 2, copies=False), demand=(2, 1), workers_per_station=2)
    line = with_rules(line, seed)[0] if seed % 3 == 0 else line
    takt = float(
        np.ceil(max(line.instance.times.max() / min(1, line.conveyor.station_length), line.work_per_unit / 2.6))
    )
    line = replace(line, takt=Takt("typed", takt))
    sizes = set(sizes_that_hold(line))
    for fewest, way in (("workers", 1), ("stations", -1)):
        answer = staff(line, fewest=fewest, generations=8) if sizes else None
        assert not answer or answer.lower_bound <= (answer.workers, answer.stations)[::way][0]
        if answer and not answer.copied:
            best, found = min(size[::way] for size in sizes), (answer.workers, answer.stations)[::way]
            assert found == best or (found < best and answer.stations > 3)
            assert answer.plan.relief == 0 and not plan_breaks(answer.plan)


def with_a_test_of(time, **changes):
    tasks = (Task("1", "Fit", (50.0,)), Task("2", "Leak test", (time,), ("1",)), Task("3", "Pack", (55.0,), ("2",)))
    return replace(
        Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), conveyor=Conveyor(station_length=1)), **changes
    )


@pytest.mark.parametrize(("most", "fewest"), list(itertools.product((1, 2), ("workers", "stations"))))
def test_a_task_of_150_s_at_a_takt_of_60_gets_three_copies(most, fewest):
    answer = staff(with_a_test_of(150.0), workers_per_station=most, fewest=fewest)
    assert [(w.copies, w.tasks) for w in answer.plan.workers] == [(1, (0,)), (3, (1,)), (1, (2,))]
    assert (answer.workers, answer.plan.relief, answer.copied) == (5, 0, ((1, 1),))


def test_copies_are_given_only_for_a_task_that_needs_them_or_where_the_user_has_set_them():
    assert not staff(with_a_test_of(60.0)).line.has_crews
    answer = staff(with_a_test_of(60.0, stations=(Station(1, copies=2),)))
    assert (answer.line.crewing.copies, answer.copied) == ((2, 1), ())
    with pytest.raises(InputError, match="more than 50 copies"):
        staff(with_a_test_of(6000.0))


def at_takt_10(times, length, demand=(1,), **task):
    tasks = tuple(Task(str(n), "", tuple(map(float, own)), **task) for n, own in enumerate(times, 1))
    pace = {"takt": Takt("typed", 10.0), "conveyor": Conveyor(station_length=length)}
    return Line(models=tuple("AB"[: len(demand)]), tasks=tasks, demand=demand, **pace)


def test_the_bound_holds_where_copies_pool_their_time():
    answer = staff(at_takt_10([(25, 0), (0, 8), (0, 8), (0, 8)], 1, (1, 3)), generations=4)
    assert (answer.workers, answer.lower_bound, answer.plan.relief) == (3, 3, 0)


@pytest.mark.parametrize(
    ("line", "most"),
    [
        (at_takt_10([(15, 1)], 1.5, (3, 2)), 1),
        (at_takt_10([(8,)] * 3, 3, together="jig"), 2),
        (at_takt_10([(6,)] * 3, 3, together="jig"), 2),
        (at_takt_10([(8,)] * 2, 3, together="jig", side=("left",)), 2),
    ],
)
def test_copies_are_given_for_work_that_fits_a_station_but_falls_behind(line, most):
    answer = staff(line, workers_per_station=most, generations=4)
    assert answer.copied and answer.plan.relief == 0 and answer.lower_bound <= answer.workers


def test_a_limit_on_moves_keeps_the_copies():
    line = with_a_test_of(150.0).with_station_count(3)
    line = replace(line, tasks=tuple(replace(task, current=key) for key, task in enumerate(line.tasks, 1)))
    answer = staff(line, max_moves=0, generations=4)
    assert (answer.line.crewing.copies, answer.plan.moved_tasks, answer.copied) == ((1, 3, 1), [], ((1, 1),))


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_that_is_taken_over_scores_as_one_that_is_fitted(seed):
    plan = crew_plan(further_line(seed) if seed % 2 else crew_line(seed), seed)
    encoding = CrewEncoding(plan.instance)
    rows, sequences = map(np.array, zip(encoding.taken_over(plan), encoding.carried(plan), strict=True))
    taken, fitted = encoding.totals(rows, sequences)
    assert taken == pytest.approx(fitted)


def test_a_stopped_search_weighs_all_its_own_plans_but_fits_only_one_of_another_line(monkeypatch):
    line, stop, fitted, carried = crew_line(3, 20, 2, 4, copies=False), Stop(), [], CrewEncoding.carried
    best = search.solve(line.instance, Settings(generations=1)).pick("even")
    start = [*(plan for seed in range(3) if not plan_breaks(plan := crew_plan(line, seed))), best, best]
    monkeypatch.setattr(CrewEncoding, "carried", lambda own, plan: fitted.append(plan) or carried(own, plan))
    stop.set()
    assert best in search.solve(line.instance, Settings(generations=1), start, stop) and not fitted
    slower = replace(line, takt=Takt("typed", 1.1 * line.launch_interval))
    assert_sound_front(search.solve(slower.instance, Settings(generations=1), start, stop))
    assert len(fitted) == 1
