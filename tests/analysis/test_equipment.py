"""Working order, limits in a plan that is adjusted by hand, and what a rebalance carries."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given

from mmal_desktop import evaluate
from mmal_desktop.analysis.equipment import class_shares, value_added_shares
from mmal_desktop.analysis.hand_edits import move_task, move_unit
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.analysis.pace_warnings import pace_warnings
from mmal_desktop.charts.models import model_tags
from mmal_desktop.cli.as_json import workers_json
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.column_edits import limit_column, limit_tool
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver.scheduled.grouping import in_usual_order
from mmal_desktop.wording.answer import caveats
from mmal_desktop.wording.stations import relocation_rows, tool_table
from tests.crews import crew_line, crew_plan
from tests.lines import random_line, random_plan, seeds
from tests.solver.additive.test_limits import with_limits

COLUMNS = OwnColumn("Tool", "tool"), OwnColumn("Parts", "parts"), OwnColumn("Value", "value"), OwnColumn("area")


def line_of(*entries, arcs=(), stations=3, **fields):
    """A task of 10 s for each dict of entries, numbered from 0. `fields` gives a value for each task."""
    tasks = (
        Task(str(n), "", (10.0,), tuple(str(a) for a, b in arcs if b == n), **{k: v[n] for k, v in fields.items()})
        for n in range(len(entries))
    )
    tasks = tuple(task.with_entries(own) for task, own in zip(tasks, entries, strict=True))
    return Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), columns=COLUMNS).with_station_count(stations)


def tools(*names):
    return [{"Tool": name} for name in names]


def order_of(line):
    return score(line.instance, [0] * len(line.tasks), [0]).workers[0].tasks


def test_tasks_that_share_a_tool_or_a_side_come_next_to_each_other():
    assert order_of(line_of(*tools("a", "b", "A", "b", ""))) == (0, 2, 1, 3, 4)
    assert order_of(line_of(*tools("a", "", "a"), arcs=[(1, 2)])) == (1, 0, 2)
    assert order_of(line_of(*tools("a", "", "a"), arcs=[(0, 1), (1, 2)])) == (0, 1, 2)
    assert order_of(line_of(*tools("a, b", "a", "b"))) in ((2, 0, 1), (1, 0, 2))
    assert order_of(line_of({}, {}, {}, {}, side=[("left",), ("right",), ("left",), ("right",)])) == (0, 2, 1, 3)


@given(seeds)
def test_any_order_keeps_the_precedences_and_one_tool_is_taken_up_as_seldom_as_can_be(seed):
    line, rng = random_line(seed, 6, 1, 1), random.Random(seed)
    tasks = tuple(task.with_entries({"Tool": rng.choice(("", "a"))}) for task in line.tasks)
    line = replace(line, tasks=tasks, columns=COLUMNS)

    def is_sound(order):
        return sorted(order) == list(range(6)) and all(order.index(a) < order.index(b) for a, b in line.arcs)

    def uses(order):
        return sum(bool(tool) for tool, _ in itertools.groupby(line.extras.tools[task] for task in order))

    assert is_sound(order_of(line))
    assert (uses(order_of(line)) <= 1) == (min(map(uses, filter(is_sound, itertools.permutations(range(6))))) <= 1)


@given(seeds)
@example(600)  # Tasks that must share a station are apart, and one is reordered where it is.
def test_moves_by_hand_keep_the_precedences_and_go_past_no_limit(seed):
    line, rng = with_limits(random_line(seed, 12, 2, 3), seed, slack=2), random.Random(seed)
    plan = random_plan(line, seed)
    for _ in range(0 if faults(line) else 12):
        task, worker, step = rng.randrange(12), rng.randrange(3), rng.choice((None, 0, 1, 3, 9))
        try:
            moved = move_task(plan, task, worker, step)
        except InputError:
            continue
        assert {fault.key for fault in plan_breaks(moved)} <= {fault.key for fault in plan_breaks(plan)}
        assert task in moved.workers[worker].tasks and not any(deadlocks(line.instance, moved.workers))
        plan = moved


def test_a_working_order_belongs_to_the_plan_and_stays_with_todays_line():
    line = line_of({}, {}, {}, {}, arcs=[(0, 2)], stations=2)
    usual = score(line.instance, [0, 0, 0, 1], [0])
    plan = move_task(usual, 1, 0, step=0)
    assert plan.workers[0].tasks == (1, 0, 2) and plan != usual == move_task(plan, 1, 0, step=1)
    assert (
        move_unit(plan, 0, 0).workers == plan.workers == evaluate(line, None, ["A"], workers=workers_json(plan)).workers
    )
    with pytest.raises(InputError, match=r"Task 2 follows task 0\."):
        move_task(plan, 2, 0, step=0)
    assert move_task(plan, 3, 0, step=1).workers[0].tasks == (1, 3, 0, 2)
    adopted = adopt(line, plan)
    assert todays_plan(adopted.instance).workers == plan.workers
    assert [task for task in score(adopted.instance, [0] * 4, [0]).workers[0].tasks if task != 3] == [1, 0, 2]


def test_a_new_precedence_changes_todays_order_only_where_it_must():
    line = line_of(*[{}] * 5, arcs=[(0, 1)], stations=1, current=[1] * 5, current_step=[5, 4, 3, 2, 1])
    assert order_of(line) == (4, 3, 2, 0, 1)


def test_an_overload_names_the_limit_that_is_used_up():
    line = limit_tool(line_of(*tools(*["Hoist"] * 8), stations=3), "hoist", 2)
    assert caveats(score(line.instance, [0] * 7 + [1], [0])) == [
        "Station 1 has more work than the takt allows. Raising the limit of 2 stations with 'Hoist' may help.",
        "No tasks at station 3.",
    ]
    assert not caveats(score(limit_tool(line, "hoist", 4).instance, [0] * 6 + [1, 2], [0]))
    with_one_hoist = limit_tool(line_of(*tools("Hoist", *[""] * 7), stations=2), "hoist", 1)
    assert not caveats(score(with_one_hoist.instance, [0] * 7 + [1], [0]))


@given(seeds)
def test_tidying_a_crews_order_changes_no_figure(seed):
    line = with_limits(crew_line(seed), seed)
    plan = crew_plan(line, seed)
    tidy = score_routes(line.instance, in_usual_order(line.instance, plan.routes), plan.sequence)
    assert not any(deadlocks(line.instance, tidy.workers))
    assert np.allclose([tidy.utility_work, tidy.relief], [plan.utility_work, plan.relief])


def test_a_move_past_a_limit_is_refused_with_the_reason():
    entries = {"Tool": "Hoist", "area": 3.0}, {"Tool": "Hoist", "area": 1.0}, {"Tool": "hoist", "area": 2.0}
    plan = score(limit_tool(limit_column(line_of(*entries), "area", 4.5), "HOIST", 2).instance, [0, 0, 1], [0])
    assert barred_workers(plan, 0) == [
        None,
        "Station 2 would have 5 of 'area', and a worker may have 4.5.",
        "'Hoist' would be needed at 3 stations, and only 2 may have it.",
    ]
    assert barred_workers(plan, 2)[2] is None


HOISTS = tools("Hoist", "Hoist", "Hoist")


@pytest.mark.parametrize(
    ("line", "told"),
    [
        (line_of({"area": 5.0}), "Task 0 alone has 5 of 'area', but a worker may have 4."),
        (line_of({"area": "tbd"}), "Task 0: 'area' has a limit, so it needs a plain number from 0 up, not 'tbd'."),
        (line_of({"area": "1,250"}), "not '1,250'"),
        (line_of({"area": -1.0}), "from 0 up"),
        (
            line_of(*[{"area": 3.0}] * 5),
            "15 of 'area' in all, so at 4 a worker they need at least 4 workers. The line has 3.",
        ),
        (line_of(*[{"area": 3.0}] * 2, together=["T", "T"]), "Tasks 0 and 1 must share a station and have 6 of"),
        (line_of(*[{"area": 3.0}] * 2, allowed=[(2,), (2,)]), "Tasks 0 and 1 must be on station 2 and have 6 of"),
        (limit_tool(line_of(*HOISTS, allowed=[(1,), (2,), (3,)]), "hoist", 2), "tied to stations 1, 2 and 3"),
        (limit_tool(line_of(*HOISTS, apart=[("X",)] * 3), "hoist", 2), "tasks 0, 1 and 2 need it, and must be apart"),
        (limit_tool(line_of(*HOISTS, allowed=[(1,), (), (3,)]), "hoist", 1), "by the limit of 1 station with 'Hoist'"),
        (
            replace(limit_tool(line_of(*HOISTS, allowed=[(1,), (), ()]), "hoist", 2), stations=(Station(1, copies=3),)),
            "where each copy needs its own",
        ),
    ],
)
def test_limits_that_cannot_be_kept_are_explained(line, told):
    [fault] = faults(limit_column(line, "area", 4))
    assert told in fault.message


def test_a_tool_with_too_much_work_for_its_stations_gets_a_warning():
    line = limit_tool(line_of(*tools(*["Hoist"] * 13)), "hoist", 2)
    assert "take 130 s a unit. Allow at least 3." in pace_warnings(line)[-1].message
    assert not pace_warnings(limit_tool(line, "hoist", 3))


def test_a_rebalance_lists_the_tools_and_parts_that_move():
    entries = (
        {"Tool": "Hoist", "Parts": "Base"},
        {"Tool": "Hoist, Saw", "Parts": "Lid"},
        {"Tool": "Press"},
        {"Tool": "Saw"},
    )
    plan = score(limit_tool(line_of(*entries, current=[1, 1, None, 2]), "hoist", 2).instance, [0, 1, 2, 1], [0])
    assert relocation_rows(plan) == [
        ("Tool", "Hoist", "To be provided", "Station 2"),
        ("Tool", "Saw", "Station 1", "No longer needed"),
        ("Tool", "Press", "To be provided", "Station 3"),
        ("Part", "Lid", "Station 1", "Station 2"),
    ]
    assert tool_table(plan)[1] == [["Hoist", "2 of at most 2", "1, 2"], ["Press", "1", "3"], ["Saw", "1", "2"]]


def test_value_added_shares_go_by_the_work_on_an_average_unit():
    tasks = (
        Task(str(n), "", times).with_entries({"Value": name})
        for n, (times, name) in enumerate([((10, 50), "VA"), ((20, 20), "NVA"), ((0, 40), "")])
    )
    line = Line("", ("A", "B"), tuple(tasks), (3, 1), columns=COLUMNS).with_station_count(3)
    assert class_shares(line) == {"value-added": 0.4, "necessary": 0, "waste": 0.4, None: 0.2}
    assert value_added_shares(score(line.instance, [0, 0, 1], [0, 0, 0, 1])).tolist() == [0.5, 0, 0]


@pytest.mark.parametrize(
    ("models", "tags"),
    [
        (["W7 Slim", "W8", "W10 AutoDose"], ["W7", "W8", "W10"]),
        (["W1", "W10 AutoDose", "W10 Steam", "Dryer"], ["W1", "W10A", "W10S", "D"]),
        (["Model 100", "Model 1000"], ["100", "1000"]),
        (["Slim", "Standard", "Large"], ["Sl", "St", "L"]),
    ],
)
def test_a_models_tag_never_cuts_a_number_short(models, tags):
    assert model_tags(models) == tags
