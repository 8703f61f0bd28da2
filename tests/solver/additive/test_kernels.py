"""The window search, annealing and the archive, each called directly and held to brute force."""

import itertools
import os
import random
import subprocess
import sys
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.kernels.jit import for_python
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.tasks import Task
from mmal_desktop.solver.additive.kernels import annealing, grafting, launches, window_search
from mmal_desktop.solver.additive.kernels.context import Context, Schedule
from mmal_desktop.solver.additive.kernels.solution import MOVE, PARTING, new_solution, rescore
from mmal_desktop.solver.additive.kernels.window import WindowSettings, draw_window
from mmal_desktop.solver.additive.tuning import BuildingTuning, Tuning, WindowTuning
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive, keys
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.kernels import archive
from mmal_desktop.solver.kernels.archive import KEYS
from mmal_desktop.solver.kernels.cost import Weights
from tests.lines import random_line, random_plan, seeds
from tests.solver.small_lines import all_assignments, all_plans, best_points, hidden_assignment, with_rules

rescore, draw_window, cost_solo_tasks, search_window, anneal_balance, anneal_sequence, graft = (
    for_python(step)
    for step in (
        *(rescore, draw_window, window_search.cost_solo_tasks, window_search.search_window),
        *(annealing.anneal_balance, launches.anneal_sequence, grafting.graft),
    )
)

EXHAUSTIVE = WindowSettings(
    start=0,
    direction=1,
    stations=2,
    cuts=900,
    beam_width=64,
    lookahead=2,
    shuffle=3.0,
    heaviest_set=1e3,
    tasks_a_set=6,
    lightest_task=0.0,
    tolerance=1e9,
    widest_tolerance=10.0,
    levelling=0.0,
    temperature=0.0,
)
"""With up to five tasks, these settings leave no cut and no path out."""

goals = st.sampled_from(["utility", "relief"])
weightings = st.builds(Weights, *[st.floats(0.05, 2)] * 3, st.just(0.0))
move_prices = st.sampled_from([0.0, 7.0])


class Case:
    """A plan as the kernels take it."""

    def __init__(self, plan, weights, max_moves=None, move_price=0.0, parting_price=0.0):
        self.line, self.encoding = plan.line, Encoding(plan.instance)
        self.problem, self.rules = self.encoding.problem, pack_rules(self.encoding, max_moves)
        self.solution = new_solution(self.problem, *(half[0] for half in self.encoding.pack([plan])))
        self.solution.prices[[MOVE, PARTING]] = move_price, parting_price
        self.arguments = self.problem, self.rules, self.solution
        region = 0, len(plan.line.stations) - 1
        self.schedule = Schedule(weights, self.rules.max_moves, region, Tuning.shares, 0.0, 0.0, 0.0, 0)
        self.front, self.space = (
            FrontArchive(self.encoding, self.rules),
            window_search.window_space(self.problem, self.rules),
        )
        rescore(*self.arguments)

    @property
    def plan(self):
        solution = self.solution
        return score(
            self.line.instance, solution.assignment[self.encoding.packed_task], self.encoding.models[solution.sequence]
        )

    def cost(self, plan):
        changes = np.dot(self.solution.prices, [len(plan.moved_tasks), Front.of(plan.instance, [plan]).parted[0]])
        return float(np.dot(self.schedule.weights[:3], self.encoding.scale * plan.objectives) + changes)

    def assert_values_are_true(self):
        kept = self.solution.values.copy()
        rescore(*self.arguments)
        assert kept == pytest.approx(self.solution.values, rel=1e-4, abs=1e-7)
        front = Front.of(self.line.instance, [self.plan])
        assert kept[3:].tolist() == [front.moves[0], front.parted[0]]

    def context(self, rng, archives=None):
        return Context(*self.arguments, self.schedule, archives or self.front.for_job(), rng, np.zeros(1, np.int64))

    def search_window(self, window, seed=0, guide=None):
        context = self.context(stream(seed))
        cost_solo_tasks(context, self.space)
        changed = search_window(context, window, self.solution.assignment if guide is None else guide, self.space)
        rescore(*self.arguments)
        return changed


def small_line(seed, goal, ruled, tasks=5, stations=4):
    line = replace(random_line(seed, tasks, 2, stations), demand=(3, 2), takt=Takt(efficiency=0.9), goal=goal)
    line = replace(line, stations=(replace(line.stations[0], length=1.1), *line.stations[1:]))
    return with_rules(line, seed, today=True)[0] if ruled else line


def first_plan(line, seed):
    """One that keeps the rules of `with_rules`, in a random launch order."""
    return score(line.instance, hidden_assignment(line, random.Random(seed)), random_plan(line, seed).sequence)


def balances(line, sequence, is_wanted):
    return [score(line.instance, assignment, sequence) for assignment in all_assignments(line, is_wanted)]


@given(seeds, goals, st.booleans(), weightings, move_prices, st.sampled_from(list(itertools.permutations(range(4), 2))))
def test_a_window_that_leaves_nothing_out_finds_the_cheapest_balance(seed, goal, ruled, weights, price, ends):
    before = first_plan(small_line(seed, goal, ruled), seed)
    case, inside = Case(before, weights, move_price=price), range(min(ends), max(ends) + 1)
    case.search_window(
        EXHAUSTIVE._replace(start=ends[0], direction=int(np.sign(ends[1] - ends[0])), stations=len(inside))
    )

    def is_reachable(assignment):
        pairs = zip(before.assignment, assignment, strict=True)
        return all(new in inside if old in inside else new == old for old, new in pairs)

    reachable = balances(before.line, before.sequence, is_reachable)
    assert case.plan in reachable
    assert case.cost(case.plan) == pytest.approx(min(map(case.cost, reachable)))


@given(seeds, goals, st.booleans(), weightings, move_prices, st.sampled_from([(12, 3), (70, 9), (200, 2), (150, 40)]))
def test_drawn_windows_keep_the_rules_and_never_cost_more(seed, goal, ruled, weights, price, size):
    plan = first_plan(small_line(seed, goal, ruled, *size), seed)
    limit = len(plan.moved_tasks) + 2
    case, rng = Case(plan, weights, limit, price, 3 * price), stream(seed)
    other = case.encoding.pack([random_plan(plan.line, seed)])[0][0]
    for turn in range(8):
        borrows = turn % 3 == 0
        window = draw_window(Tuning.window, case.schedule.region, 0.0, borrows, rng)
        changed = case.search_window(window, seed + turn, other if borrows else None)
        before, plan = plan, case.plan
        assert changed == (plan != before)
        assert not rule_breaks(plan.line, plan.assignment) and len(plan.moved_tasks) <= limit
        assert case.cost(plan) <= case.cost(before) + 1e-6


def test_a_narrow_window_reaches_its_guides_better_balance():
    tasks = tuple(Task(str(n), "", (time,)) for n, time in enumerate((10.0, 20.0, 30.0, 41.0, 47.0, 52.0)))
    line = Line(tasks=tasks).with_station_count(2)
    case = Case(score(line.instance, [0, 0, 0, 1, 1, 1], [0]), Weights(1.0, 1.0, 0.0))
    prefixes_alone = EXHAUSTIVE._replace(cuts=1, shuffle=Tuning.window.borrowing_shuffle)
    case.search_window(prefixes_alone, guide=np.array([1, 1, 1, 1, 0, 0], dtype=np.uint16))
    assert case.plan.assignment == (1, 1, 1, 1, 0, 0)


def test_the_worked_example_of_the_method():
    times, before = {"a": 5, "b": 7, "c": 4, "d": 5, "e": 3, "f": 6}, {"b": "a", "d": "a", "e": "bc", "f": "cd"}
    tasks = tuple(Task(name, "", (float(time),), tuple(before.get(name, ""))) for name, time in times.items())
    line = Line(tasks=tasks, conveyor=Conveyor(station_length=1)).with_station_count(3)
    case = Case(score(line.instance, [0, 1, 0, 1, 2, 2], [0]), Weights(0.0, 1.0, 0.0))
    assert case.plan.utility_work == 2
    case.search_window(EXHAUSTIVE._replace(stations=3, widest_tolerance=0.1))
    assert (case.plan.assignment, case.plan.utility_work) == ((0, 2, 1, 0, 2, 1), 0)


@settings(max_examples=15)
@given(seeds, goals, st.booleans(), weightings, move_prices)
def test_cold_shifts_and_swaps_end_where_no_shift_or_swap_gains(seed, goal, ruled, weights, price):
    before = first_plan(small_line(seed, goal, ruled), seed)
    case, rng = Case(before, weights, None, price, price), stream(seed)
    space = annealing.annealing_space(case.problem, case.rules)
    for _ in range(12):
        anneal_balance(case.context(rng), 0.0, 100_000, space)
    after, group = case.plan, case.encoding.packed_task
    case.assert_values_are_true()
    assert not rule_breaks(after.line, after.assignment) and case.cost(after) <= case.cost(before) + 1e-7

    def is_shift_or_swap(assignment):
        pairs = enumerate(zip(after.assignment, assignment, strict=True))
        steps = list({group[task]: (old, new) for task, (old, new) in pairs if old != new}.values())
        return len(steps) == 1 or (len(steps) == 2 and steps[0] == steps[1][::-1])

    for plan in balances(after.line, after.sequence, is_shift_or_swap):
        assert case.cost(plan) >= case.cost(after) - 1e-7


@given(seeds, weightings)
def test_a_batch_of_hot_steps_keeps_the_rules_and_the_figures(seed, weights):
    line = replace(small_line(seed, "relief", True, 40, 8), variation=0.1)
    plan = first_plan(line, seed)
    case = Case(plan, weights, len(plan.moved_tasks) + 3, 1.0, 1.0)
    anneal_balance(case.context(stream(seed)), 1e3, 100_000, annealing.annealing_space(case.problem, case.rules))
    case.assert_values_are_true()
    assert not rule_breaks(line, case.plan.assignment) and len(case.plan.moved_tasks) <= len(plan.moved_tasks) + 3


def test_a_graft_takes_only_the_stations_at_which_the_guide_is_better():
    tasks = tuple(Task(str(n), "", (time,)) for n, time in enumerate((6.0, 6.0, 4.0, 4.0) * 2))
    line = Line(tasks=tasks, conveyor=Conveyor(station_length=1), precedences="complete").with_station_count(4)
    case = Case(score(line.instance, [0, 0, 1, 1, 2, 3, 2, 3], [0]), Weights(0.0, 1.0, 0.0))
    guide = case.encoding.pack([score(line.instance, [0, 1, 0, 1, 2, 2, 3, 3], [0])])[0][0]
    graft(case.context(stream(0)), guide, grafting.graft_space(case.problem))
    assert (case.plan.assignment, case.plan.utility_work) == ((0, 1, 0, 1, 2, 3, 2, 3), 0)
    case.assert_values_are_true()


@settings(max_examples=10)
@given(seeds, goals)
def test_hot_annealing_records_the_whole_front(seed, goal):
    line = small_line(seed, goal, ruled=False, tasks=4, stations=3)
    case, rng = Case(first_plan(line, seed), Weights(1.0, 1.0, 1.0)), stream(seed)
    space, archives = annealing.annealing_space(case.problem, case.rules), case.front.for_job()
    for _ in range(1500):
        anneal_balance(case.context(rng, archives), 1e6, 1000, space)
        anneal_sequence(case.context(rng, archives), 1e6, 3000, launches.sequence_space(case.problem))
        rescore(*case.arguments)
    case.front.absorb(archives)
    front = case.front.front(0)
    assert best_points(front.objectives) == best_points([plan.objectives for plan in all_plans(line)])
    for plan in front:
        assert plan.objectives == pytest.approx(
            score(line.instance, plan.assignment, plan.sequence).objectives, abs=1e-7
        )


@settings(max_examples=15)
@given(seeds, goals, weightings)
def test_cold_launch_steps_end_where_no_swap_or_reversal_gains(seed, goal, weights):
    before = first_plan(replace(small_line(seed, goal, ruled=False), demand=(5, 4)), seed)
    case = Case(before, weights)
    anneal_sequence(case.context(stream(seed)), 0.0, 3_000_000, launches.sequence_space(case.problem))
    after = case.plan
    assert sorted(after.sequence) == sorted(before.sequence) and case.cost(after) <= case.cost(before) + 1e-7
    for first, last in itertools.combinations(range(len(after.sequence)), 2):
        head, segment, tail = np.split(after.sequence, [first, last + 1])
        for changed in (segment[::-1], [segment[-1], *segment[1:-1], segment[0]], np.roll(segment, 1)):
            assert (
                case.cost(score(after.line.instance, after.assignment, [*head, *changed, *tail]))
                >= case.cost(after) - 1e-7
            )


points = st.lists(st.tuples(*[st.integers(0, 4)] * KEYS), min_size=1, max_size=40)


def archive_of(rows, room):
    """Entry n holds the plan ([n], [n]). Each key is off by some rounding noise."""
    made = archive.new_archive(1, 1, room, np.full(KEYS, 1e-9), np.empty((KEYS, 0)))
    made.keys[:, : len(rows)] = np.reshape(rows, (-1, KEYS)).T + np.random.default_rng(0).uniform(
        0, 1e-12, (KEYS, len(rows))
    )
    made.assignments[:, 0] = made.sequences[:, 0] = range(room)
    made.state[archive.SIZE] = len(rows)
    return made


def unbeaten(rows):
    """Of rows that are equal in the first three keys, the least in the others."""
    best = {row[:3]: row for row in sorted(rows, reverse=True)}
    return sorted(row for own, row in best.items() if not any(o != own and all(np.less_equal(o, own)) for o in best))


@given(points)
def test_an_archive_keeps_just_the_unbeaten_plans_and_breaks_ties_in_order(rows):
    kept = archive_of([], len(rows))
    archive.merge(kept, archive_of(rows, len(rows)))
    found = [tuple(row) for row in keys(kept).T.round().astype(int).tolist()]
    assert sorted(found) == unbeaten(rows)
    assert [rows[number] for number in kept.assignments[: len(found), 0]] == found
    assert (kept.assignments[: len(found)] == kept.sequences[: len(found)]).all()


@given(points, points)
def test_a_jobs_archive_loses_nothing_that_the_front_lacks(earlier, later):
    front = archive_of([], len(earlier) + len(later))
    archive.merge(front, archive_of(earlier, len(earlier)))
    job = archive.new_archive(1, 1, len(later), front.noise, keys(front))
    archive.merge(job, archive_of(later, len(later)))
    archive.merge(front, job)
    assert sorted(map(tuple, keys(front).T.round().astype(int).tolist())) == unbeaten(earlier + later)


def test_a_full_archive_stays_within_its_room():
    kept = archive_of([], 3)
    archive.merge(kept, archive_of([(n, 9 - n, 0, 0, 0, 0, 0) for n in range(10)], 10))
    assert keys(kept)[0].round().tolist() == [0, 1, 9]


@pytest.mark.parametrize(
    "bad",
    [
        {"restart_rate": 1.5},
        {"level_1_temperature": Range(0.0, 1.0)},
        {"building": BuildingTuning(loads=Range(60.0, 2000.0))},
        {"building": BuildingTuning(pool=1000)},
        {"window": WindowTuning(cuts=Range(60.0, 1000.0))},
        {"window": WindowTuning(beam_width=Range(5.0, 65.0))},
        {"window": WindowTuning(borrowing_stations=Range(2.0, 40.0))},
    ],
)
def test_tuning_that_would_overrun_the_kernels_or_make_no_sense_is_refused(bad):
    with pytest.raises(ValueError, match=r"must|no room"):
        Tuning(**bad)


def test_all_of_this_again_with_bounds_checks_on(pytestconfig, tmp_path):
    if numba.config.BOUNDSCHECK:  # This is the second run, which shows here that its checks are live.
        case = Case(random_plan(random_line(1), 1), Weights(1.0, 1.0, 1.0))
        case.solution.assignment[0] = 999
        with pytest.raises(IndexError):
            rescore(*case.arguments)
        return
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1", "MMAL_CACHE_DIR": str(tmp_path)}
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        __file__,
        "tests/solver/additive/test_building.py",
    ]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, env=checked, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
