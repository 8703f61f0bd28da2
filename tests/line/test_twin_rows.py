"""Twin rows of a task for two become one task, and nothing that they said is lost."""

from dataclasses import replace

import pytest

from mmal_desktop.line.line import Line
from mmal_desktop.line.twin_rows import find_twins, join_twins
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.tasks import Task


def row(task, name, worker="", **fields):
    return Task(task, name, (40.0,), **{"persons": 2, "current": 1, "current_worker": worker} | fields)


def line_of(*tasks, **fields):
    return Line(tasks=tasks, **fields).with_station_count(1)


def test_twins_become_one_task_with_the_links_rules_and_cells_of_both():
    tied = {"allowed": (1,), "together": "2P"}
    first = row("10", "Lift axle", "left", side=("left",), allowed_workers=((1, "left"),), **tied)
    second = row("10B", "Lift axle (2nd person)", "right", side=("right",), allowed_workers=((1, "right"),), **tied)
    line = join_twins(
        line_of(
            first.with_entries({"Tool": "Hoist"}),
            replace(second, apart=("dust",)).with_entries({"Tool": "Hoist, Hook", "Note": "Mind the hose"}),
            Task("20", "Fit guard", (9.0,), ("10", "10B")),
            Task("30", "Fit hose", (9.0,), ("10B",)),
            columns=(OwnColumn("Tool", "tool"), OwnColumn("Note", "note")),
        )
    )
    lift, guard, hose = line.tasks
    assert (lift.id, lift.name, lift.persons, lift.current_workers) == ("10", "Lift axle", 2, ("left", "right"))
    assert (lift.together, lift.apart, lift.allowed_workers) == ("", ("dust",), ((1, "left"), (1, "right")))
    assert dict(lift.fields) == {"Tool": "Hoist; Hook", "Note": "Mind the hose"}
    assert guard.predecessors == hose.predecessors == ("10",)
    assert (line.work_per_unit, line.workers_per_station) == (98, 2)


@pytest.mark.parametrize(
    ("one", "other", "sure"),
    [
        (row("1", "Lift cab"), row("2", "Lift cab - helper", persons=1), [True]),
        (row("1", "Kabine heben, Werker 1"), row("2", "Kabine heben, Werker 2"), [True]),
        (row("1", "Lift cab", "a"), row("2", "Lift cab", "c"), [True]),
        (row("7a", "Lift cab"), row("7b", "Lift cab"), [True]),
        (row("1", "Lift cab"), row("2", "Lift cab"), [False]),
        (row("1", "Lift wheel LH", "left"), row("2", "Lift wheel RH", "right"), [False]),
        (row("1", "Lift cab"), row("2", "Lift door"), []),
        (row("1", "Lift cab"), row("2", "Lift cab", predecessors=("1",)), []),
        (row("1", "Lift cab", "a"), row("2", "Lift cab", "a"), []),
        (row("1", "Lift cab"), row("1B", "Lift cab", current=2), []),
        (row("1", "Lift cab", persons=1), row("1B", "Lift cab (2nd person)", persons=1), []),
    ],
)
def test_which_rows_are_twins(one, other, sure):
    line = line_of(one, other)
    assert [pair.is_sure for pair in find_twins(line)] == sure
    assert len(join_twins(line).tasks) == (1 if sure == [True] else 2)


def test_both_workers_keep_their_order_and_a_wider_label_stays():
    line = join_twins(
        line_of(
            row("1", "Lift cab", "a", together="cab"),
            row("2", "Bolt cab", "a", persons=1, together="cab"),
            row("3", "Fetch sling", "c", persons=1),
            row("4", "Lift cab", "c", together="cab"),
        )
    )
    assert [task.id for task in sorted(line.tasks, key=lambda task: task.current_step)] == ["3", "1", "2"]
    assert (line.tasks[0].current_workers, line.tasks[0].together) == (("a", "c"), "cab")


def test_rows_with_a_task_between_them_are_no_twins():
    second = row("10B", "Lift (2nd person)", predecessors=("20",))
    assert not find_twins(line_of(row("10", "Lift"), Task("20", "Bolt", (5.0,), ("10",)), second))


def test_whoever_was_trained_for_either_row_stays_trained():
    paces = {"Ana": (("10", 1.0),), "Ben": (("10B", 0.9),), "Cem": (("10", 0.8), ("10B", 1.1))}
    people = People(tuple(Person(*own) for own in paces.items()))
    line = join_twins(line_of(row("10", "Lift"), row("10B", "Lift (2nd person)"), people=people))
    assert [person.paces for person in line.people.persons] == [(("10", pace),) for pace in (1.0, 0.9, 0.8)]
