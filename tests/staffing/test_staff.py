"""The fewest workers, against enumeration and against cases that were worked out on paper."""

import functools
import itertools
import os
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import InputError, staff
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import Place, laid_out
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.line.station_edits import close_station, with_all_stations
from mmal_desktop.plans.scoring import repeating_overflow
from mmal_desktop.problem.bin_packing import best_weights
from mmal_desktop.problem.moves import moved
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing import staff as staffing
from mmal_desktop.staffing.any_line import needs_crews
from mmal_desktop.staffing.fewest_laid_out import without_its_places
from mmal_desktop.staffing.holding_bound import ON_AVERAGE, qualified
from mmal_desktop.staffing.hopeless import too_long_for_any
from mmal_desktop.staffing.sentences import findings, headline
from mmal_desktop.staffing.staff import roomiest
from mmal_desktop.staffing.sweep import sweep, table_of
from mmal_desktop.staffing.sweep_table import columns, conclusion, verdict
from mmal_desktop.timing.drift import settled_starts
from tests.lines import random_line

LENGTH = int(os.environ.get("MMAL_FUZZ", "1"))


def line_of(times, takt, arcs=(), length=1.0, demand=None, **fields):
    """Tasks are numbered from 1. `fields` gives the value of a task's field by its number."""
    rows = [tuple(map(float, np.atleast_1d(own))) for own in times]
    tasks = (
        Task(
            str(n), "", own, tuple(str(a) for a, b in arcs if b == n), **{k: v[n] for k, v in fields.items() if n in v}
        )
        for n, own in enumerate(rows, 1)
    )
    models = tuple("ABC"[: len(rows[0])])
    return Line(
        "", models, tuple(tasks), demand, unit="s", takt=Takt("typed", takt), conveyor=Conveyor(station_length=length)
    )


def small_line(seed, has_rules):
    rng = random.Random(seed)
    count, models = rng.randint(3, 8), rng.choice((1, 2, 2, 3))
    times = [[rng.randint(1, 12) * (rng.random() < 0.85) for _ in range(models)] for _ in range(count)]
    arcs = [pair for pair in itertools.combinations(range(1, count + 1), 2) if rng.random() < 0.25]

    def some(value):
        return {n: value() for n in range(1, count + 1) if has_rules and rng.random() < 0.25}

    rules = {"allowed": some(lambda: tuple(rng.sample(range(1, 6), 3))), "together": some(lambda: "T")}
    rules["apart"] = some(lambda: ("X",))
    demand = tuple(rng.randint(1, 6 // models) for _ in range(models))
    line = line_of(times, rng.randint(9, 15), arcs, rng.choice((0.9, 1, 1.15, 1.3, 1.6)), demand, **rules)
    return replace(line, stations=(Station(1), Station(2, length=1.4))) if has_rules and seed % 3 == 0 else line


def enumerated(line):
    """The fewest workers, by trying each subset of the tasks on each run of stations, for each launch order."""
    count, takt, plant = len(line.tasks), line.launch_interval, with_all_stations(line).stations
    sets = np.arange(2**count)[:, None] >> np.arange(count) & 1
    masks = {
        name: sum(1 << n for n, task in enumerate(line.tasks) if getattr(task, name)) for name in ("together", "apart")
    }
    closed = [done for done in range(2**count) if all(done >> a & 1 or not done >> b & 1 for a, b in line.arcs)]

    @functools.cache
    def holding(order, length):
        work, spans = (sets @ line.instance.times)[:, order], np.full(len(sets), length * takt)
        holds = (settled_starts(work, spans, takt)[:, :-1] + work <= spans[:, None] + 1e-9).all(axis=1)
        loads = (load for load in np.flatnonzero(holds).tolist() if (load & masks["apart"]).bit_count() < 2)
        return [load for load in loads if load & masks["together"] in (0, masks["together"])]

    def fits(order, run):
        keys = {station.key for station in run}
        barred = sum(1 << n for n, task in enumerate(line.tasks) if task.allowed and keys.isdisjoint(task.allowed))
        length = (len(run) == 1 and run[0].length) or line.conveyor.station_length
        return [load for load in holding(order, length) if not load & barred]

    def workers(order):
        """`reached[n]` has what can be done on the first n stations, of which any may stay empty."""
        reached, is_closed = [{0}] * (len(plant) + 1), set(closed)
        for place in range(count):
            runs = [[(first, fits(order, plant[first:end])) for first in range(end + 1)] for end in range(len(reached))]
            after = [
                {old | load for n, loads in own for old in reached[n] for load in loads if not old & load}
                for own in runs
            ]
            reached = list(itertools.accumulate((own & is_closed for own in after), set.union))
            if 2**count - 1 in reached[-1]:
                return place + 1
        return np.inf

    first, *rest = (model for model, units in enumerate(line.instance.cycle.counts) for _ in range(units))
    return min(workers((first, *order)) for order in set(itertools.permutations(rest)))


def assert_no_overflow(plan):
    assert (repeating_overflow(plan), rule_breaks(plan.line, plan.assignment)) == (0, [])


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("block", range(2))
def test_the_count_is_the_enumerated_one_and_is_proven(has_rules, block, short_generations):
    solved = 0
    for seed in range(block, 100 * LENGTH, 2):
        line = small_line(seed, has_rules)
        if faults(roomiest(line)) or needs_crews(without_its_places(line)):
            continue
        if (fewest := enumerated(line)) == np.inf and needs_crews(line):
            continue
        if fewest == np.inf:
            with pytest.raises(InputError):
                staff(line, time_limit=0.5, threads=1)
            continue
        answer = staff(line, generations=40, threads=1)
        assert_no_overflow(answer.plan)
        assert (answer.workers, answer.lower_bound, answer.proven) == (fewest, fewest, True), seed
        solved += 1
    assert solved > 15


@pytest.mark.parametrize(
    ("line", "workers", "reason"),
    [
        (line_of([4, 5, 6, 7], 12), 2, "A unit takes 22 s of work, and 1 worker can do at most 12 s."),
        (line_of([6, 6, 6, 1], 10), 3, "3 tasks each take more than half of the 10 s that a station has"),
        (line_of([4, 4, 4, 4, 4], 10), 3, "5 tasks each take more than a third"),
        (
            line_of([2, 9, 2], 10, [(1, 2), (2, 3)]),
            3,
            "keep task 2 off the first station, and the chain of tasks after",
        ),
        (line_of([1, 1, 1], 10, apart=dict.fromkeys((1, 2, 3), ("X",))), 3, "Tasks 1, 2 and 3 must be apart ('X')."),
        (line_of([6, 6, 3], 10, allowed={1: (1,), 3: (2,), 2: (3,)}, together={1: "T"}), 2, "A unit takes 15 s"),
        (line_of([(8, 0), (8, 0)], 10, demand=(1, 3)), 2, "A unit of A takes 16 s of work"),
        (line_of([(7, 1), (7, 1)], 10, length=1.5, demand=(2, 1)), 2, "Every way to fill 1 station was tried"),
    ],
)
def test_the_bound_has_its_reason(line, workers, reason):
    answer = staff(line, generations=10)
    assert (answer.workers, headline(answer)) == (workers, f"{workers} workers, and no plan has fewer.")
    assert reason in answer.reason


def test_without_a_proof_it_says_what_may_be_possible():
    answer = staff(line_of([4, 5, 6, 7], 7), generations=1)
    assert headline(replace(answer, holding=replace(answer, lower_bound=3))) == "4 workers; 3 may be possible."
    assert (
        headline(replace(answer, holding=replace(answer, lower_bound=2))) == "4 workers; as few as 2 may be possible."
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_load_that_fits_weighs_more_than_1(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(8, 30, 11) / 47 if seed % 2 else rng.uniform(0, 0.7, 11)
    sets = np.arange(2**11)[:, None] >> np.arange(11) & 1
    rounds = list(best_weights(sizes))
    assert max((sets[sets @ sizes <= 1 + 1e-12] @ weights).max() for weights in rounds) <= 1 + 1e-9
    assert rounds[-1].sum() > sizes.sum() - 0.05


@pytest.mark.parametrize(
    ("line", "told"),
    [
        (line_of([6] * 1001, 10), "more than the limit of 1,000 stations"),
        (replace(line_of([6], 10), takt=Takt()), "depends on the takt"),
    ],
)
def test_what_no_number_of_workers_can_mend(line, told):
    with pytest.raises(InputError, match=told):
        staff(line, generations=5)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        (line_of([5, 12], 10), "task 2 (12 s) is too long"),
        (line_of([(16, 1)], 10, length=1.2, demand=(1, 1)), "task 1 (16 s on A) is too long"),
        (
            line_of([6, 6], 10, together={1: "T", 2: "T"}),
            "Tasks 1 and 2 must share a station (together 'T'), and their 12 s is too long",
        ),
        (line_of([6, 6], 10, allowed={1: (1,), 2: (1,)}), "Tasks 1 and 2 must share a station (together 'Station 1')"),
        (line_of([2, 12], 10, together={1: "T", 2: "T"}), "task 2 (12 s) is too long"),
    ],
)
def test_what_one_worker_cannot_keep_up_with_gets_two_copies_and_a_reason(line, told):
    answer = staff(line, generations=5)
    assert (answer.workers, answer.line.crewing.copies, answer.plan.relief) == (2, (2,), 0)
    assert told in " ".join(findings(answer))


def test_a_line_of_over_500_stations():
    answer = staff(line_of([6] * 700 + [4] * 700, 10), generations=1)
    assert (answer.workers, answer.proven) == (700, True)


def test_a_takt_that_follows_from_the_workers_is_kept():
    answer = staff(replace(line_of([5] * 4, 0).with_station_count(4), takt=Takt(efficiency=0.5)), generations=2)
    assert (answer.workers, answer.line.launch_interval) == (2, 10)


def test_the_plan_is_evened_out():
    assert np.bincount(staff(line_of([1] * 12, 10), generations=5).plan.assignment).tolist() == [6, 6]


def test_with_generations_the_answer_is_the_same_on_any_number_of_threads():
    line = replace(random_line(3, 80, 1, 30), takt=Takt(efficiency=0.97))
    line = replace(line, takt=Takt("typed", max(line.launch_interval, line.instance.times.max())))
    one, two = (staff(line, generations=6, threads=threads) for threads in (1, 2))
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)


def test_a_search_that_is_stopped_at_once_still_has_a_plan():
    (stop := Stop()).set()
    *_, answer = staffing.staff(replace(line_of([3, 4, 5, 6] * 10, 10), variation=0.1), Settings(), stop=stop)
    assert_no_overflow(answer.plan)


def test_where_times_vary_the_next_counts_have_their_relief_and_cost():
    line = replace(line_of([5] * 8, 10), goal="relief", variation=0.1, costs=Costs(wage=20))
    answer = staff(line, generations=3)
    assert [len(plan.workers) for plan in answer.counts] == [4, 5, 6, 7]
    # Two tasks of 5 ± 0.5 overrun a takt of 10 by 0.282 on average, and each worker more splits one such pair.
    assert [plan.relief for plan in answer.counts] == pytest.approx([0.282 * pairs for pairs in (4, 3, 2, 1)], 0.01)
    assert [len(answer.fewest_within(share).workers) for share in (0.01, 0.02, 0.03)] == [7, 6, 4]
    assert headline(answer) == "7 workers; as few as 5 may be possible."
    assert findings(answer) == [
        "Why at least 5: With 4 workers, relief is at least 1.41% of the work.",
        "With 7 workers, relief is 13 min a shift: 0.71% of the work, where 1% is allowed.",
        "The fewest found with no overflow at standard times: 4 workers.",
    ]
    assert headline(staff(line, generations=3, allowance=0.03)) == "4 workers, and no plan has fewer."
    for_utility = staff(replace(line, goal="utility"), generations=3)
    assert (headline(for_utility), for_utility.holding) == ("4 workers at standard times.", None)
    assert "it takes 7 workers to keep relief within 1% of the work" in findings(for_utility)[1]
    assert [column.cells[3].text for column in columns(table_of(answer))] == ["✓ 7", "Yes", "13 min", "292,850"]


def test_a_trace_of_relief_is_given_no_share_of_the_work():
    answer = staff(replace(line_of([4] * 4, 10), goal="relief", variation=0.1), generations=1)
    assert answer.holding.plan.relief > 0
    assert findings(answer)[1].startswith("With 2 workers, relief is") and findings(answer)[1].endswith(" a shift.")


def test_a_reason_and_its_condition_are_one_sentence():
    assert qualified(ON_AVERAGE, "Every way was tried.") == "Going by an average unit, every way was tried."


def test_counts_go_on_until_one_is_within_the_allowance():
    answer = staff(replace(line_of([5] * 24, 10), variation=0.1), generations=3, allowance="1%")
    assert len(answer.fewest_within(0.01).workers) == 20 and 19 in [len(plan.workers) for plan in answer.counts]


COVERINGS = [tuple(map(Place, runs)) for runs in (((1, 2), (3,), (4,)), ((1,), (2, 3), (4,)), ((1,), (2,), (3, 4)))]


def running_line(seed):
    rng = random.Random(seed)
    today = sorted([1, 2, 3, 4, *rng.choices(range(1, 5), k=3)])
    arcs = [pair for pair in itertools.combinations(range(1, 8), 2) if rng.random() < 0.3]
    return line_of([rng.randint(2, 6) for _ in today], 11, arcs, current=dict(enumerate(today, 1))).with_station_count(
        4
    )


@pytest.mark.parametrize("seed", range(8))
def test_taking_a_worker_off_needs_the_enumerated_moves(seed):
    line = running_line(seed)
    moves = [
        int(moved(fewer.instance, np.array(places)).sum())
        for fewer in (laid_out(line, runs) for runs in COVERINGS)
        for places in itertools.product(range(3), repeat=7)
        if np.bincount(places, line.instance.times[:, 0]).max() <= 11
        and all(places[a] <= places[b] for a, b in line.arcs)
    ]
    answer = staff(line, generations=4)
    assert (len(answer.take_off.plan.moved_tasks) if answer.take_off.plan else None) == min(moves, default=None)
    if moves:
        assert_no_overflow(answer.take_off.plan)
        assert f"go from 4 workers to 3, move {min(moves)} task" in findings(answer)[-1]


def test_a_limit_on_moves_is_kept():
    line = line_of([3] * 9, 10, current={n: (n + 1) // 2 for n in range(1, 10)}).with_station_count(5)
    answers = [staff(line, generations=4, max_moves=most) for most in (0, 1)]
    assert [(a.workers, len(a.plan.moved_tasks), a.proven) for a in answers] == [(4, 0, False), (3, 1, True)]


def test_a_task_fixed_to_the_last_station_does_not_hide_a_worker_to_spare():
    line = line_of([2, 2, 2], 10, current={1: 1, 2: 2, 3: 3}, allowed={3: (3,)}).with_station_count(3)
    answer = staff(line, generations=4)
    assert (headline(answer), answer.plan.moved_tasks) == ("1 worker, and no plan has fewer.", [])
    assert_no_overflow(answer.plan)
    assert (len(answer.take_off.plan.workers), faults(answer.take_off.plan.line)) == (2, [])


def test_a_station_that_is_closed_stays_closed_when_another_worker_is_taken_off():
    line = line_of([4] * 4, 10, current={n: n for n in range(1, 5)}).with_station_count(4)
    off = staff(close_station(line, 1), generations=4).take_off
    assert (off.today, len(off.plan.workers), len(off.plan.line.closed_stations)) == (3, 2, 1)


def test_the_takt_that_is_advised_for_a_long_task_is_long_enough():
    line = line_of([(45, 55), (46, 46), (5, 5)], 40, demand=(3, 1))
    assert re.match(r"Task 1 .* lengthen the takt to 55\.", too_long_for_any(line.with_station_count(3).instance)[0])
    assert staff(replace(line, takt=Takt("typed", 55)), generations=1).workers == 2


def test_the_sweep_has_the_same_bound():
    *_, table = sweep(line_of([2, 9, 2], 10, [(1, 2), (2, 3)]), [2, 3], Settings(generations=2), 10)
    assert [verdict(table, row) for row in table.rows] == ["No, not possible", "Yes"]
    assert (conclusion(table), table.fewest.workers) == ("3 workers, and no plan has fewer.", 3)


@pytest.mark.parametrize("stations", [(1,), (1, 2), (30,)])
def test_a_fixed_task_costs_a_long_line_no_workers(stations):
    rng = random.Random(0)
    arcs = [(task, task + rng.randint(1, 40)) for task in range(13, 260) if rng.random() < 0.8]
    times = [8] * 12 + [rng.randint(5, 40) for _ in range(288)]
    answer = staff(line_of(times, 100, arcs + [(n, 12) for n in range(1, 12)], allowed={12: stations}), generations=4)
    assert (answer.workers, answer.proven) == (-(-sum(times) // 100), True)
    assert_no_overflow(answer.plan)


def test_stations_that_a_rule_leaves_empty_are_named():
    answer = staff(line_of([2, 2], 10, [(2, 1)], allowed={1: (5,), 2: (5,)}), generations=1)
    assert (answer.workers, findings(answer)[-1]) == (1, "The plan for 1: Stations 1, 2, 3 and 4 stay empty.")


def test_a_long_cycle_with_one_order_is_counted():
    line = line_of([(12, 4), (3, 5), (4, 4)], 10, length=1.3, demand=(1, 1200))
    assert staff(replace(line, cycle_units=1201), generations=2).workers == 2


def test_the_sweep_says_that_no_count_can_only_where_that_is_proven():
    *_, table = sweep(line_of([6] * 1001, 10), [2], Settings(generations=1), 10)
    assert "more than the limit of 1,000 stations" in conclusion(table)
    assert verdict(table, table.rows[0]) == "No, not possible"
