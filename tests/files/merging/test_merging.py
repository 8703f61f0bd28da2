from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.reading import preview
from mmal_desktop.files.source import pasted_source
from mmal_desktop.line.faults import task_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import insert_station
from mmal_desktop.project.project import Project
from tests.lines import lines


def table(text, header="task,name,predecessors,time"):
    return preview(pasted_source(f"{header}\n{text}")).line


LINE = replace(
    table(
        "1,Base,,10,1,1\n2,Motor,1,20,,2\n3,Pack,2,30,,2\ndemand,,,5\nstations,,,2\nunit,,,s",
        "task,name,predecessors,Basic,allowed,current",
    ),
    takt=Takt("typed", 33.0),
)
PROJECT = Project(LINE, {"1": (0, 0), "2": (5, 5), "3": (9, 9)})


def content(merge):
    return [(task.id, task.name, task.times, task.predecessors) for task in merge.project.line.tasks]


def test_join_combines_tasks_and_diagrams():
    merge = join(PROJECT, table("1,Base,,11\n4,Lamp,1,5\n3,Pack,4,33"), "Deluxe")
    assert content(merge) == [
        ("1", "Base", (10, 11), ()),
        ("2", "Motor", (20, 0), ("1",)),
        ("3", "Pack", (30, 33), ("2", "4")),
        ("4", "Lamp", (0, 5), ("1",)),
    ]
    line = merge.project.line
    assert (line.models, line.demand, line.tasks[0].allowed) == (("Basic", "Deluxe"), (5, 0), (1,))
    assert "New task: 4 Lamp." in merge.changes
    assert (merge.conflicts, merge.questions) == ((), ())


def test_join_matches_by_name_where_ids_differ_and_asks():
    other = table("1,Base,,11\n2,Lamp,1,5\n3,Motor,2,22\n4,Pack,3,33")
    merge = join(PROJECT, other)
    assert [(name, times) for _, name, times, _ in content(merge)] == [
        ("Base", (10, 11)), ("Motor", (20, 22)), ("Pack", (30, 33)), ("Lamp", (0, 5)),
    ]  # fmt: skip
    assert merge.questions[0].chosen == "name"
    assert content(join(PROJECT, other, answers={"match": "id"}))[1][2] == (20, 5)


def test_join_shows_orders_that_conflict_and_keeps_the_lines():
    merge = join(PROJECT, table("3,Pack,,1\n1,Base,3,1"))
    assert merge.project.line.arcs == LINE.arcs
    assert "'3 Pack' comes before '1 Base', but the line has 1 → 2 → 3" in merge.conflicts[0]


def test_join_converts_the_unit_and_keeps_model_names_apart():
    merge = join(PROJECT, table("1,Base,,0.5", "task,name,predecessors,Basic (min)"))
    assert (merge.project.line.models, content(merge)[0][2]) == (("Basic", "Basic (2)"), (10, 30))


def test_join_keeps_the_limit_on_models():
    with pytest.raises(InputError, match="100 models"):
        join(PROJECT, Line(models=tuple(map(str, range(100)))))


def test_update_tells_each_change_and_keeps_the_rest():
    merge = update(PROJECT, table("1,Base,,12\n3,Pack,4,30\n4,Lamp,1,5"))
    assert merge.changes == (
        "New task: 4 Lamp.",
        "Task removed: 2 Motor.",
        "Task 1 Base: time for Basic 10 → 12 s.",
        "Task 3 Pack: predecessors 2 → 4.",
    )
    line = merge.project.line
    assert [(task.allowed, task.current) for task in line.tasks] == [((1,), 1), ((), 2), ((), None)]
    assert replace(line, tasks=LINE.tasks, removed_tasks=()) == LINE
    assert [task.label for task in line.removed_tasks] == ["2 Motor"]
    assert merge.project.positions == {"1": (0, 0), "3": (9, 9)}


def test_update_follows_tasks_that_were_renumbered():
    merge = update(PROJECT, table("1,Lamp,,5\n2,Base,1,10\n3,Motor,2,20\n4,Pack,3,30"))
    assert [task.current for task in merge.project.line.tasks] == [None, 1, 2, 2]
    assert merge.project.positions == {"2": (0, 0), "3": (5, 5), "4": (9, 9)}


def test_update_follows_a_task_that_was_renamed():
    merge = update(PROJECT, table("1,Base,,10\n2,Drive,1,20\n3,Pack,2,30"))
    assert merge.changes == ("Task 2 Motor: name Motor → Drive.",)


def test_update_takes_demand_new_models_and_rules_by_place():
    project = Project(insert_station(LINE, 0))
    other = table(
        "1,Base,,1,10,\n2,Motor,1,2,20,3\n3,Pack,2,3,30,\ndemand,,,7,6", "task,name,pred,Deluxe,Basic,allowed"
    )
    line = update(project, other).project.line
    assert (line.models, line.demand, line.tasks[0].times) == (("Basic", "Deluxe"), (6, 7), (10, 1))
    assert [(task.allowed, task.current) for task in line.tasks] == [((), 1), ((2,), 2), ((), 2)]


def test_update_keeps_a_joined_model_unless_told_otherwise():
    joined = join(PROJECT, table("1,Base,,11\n4,Lamp,1,5\n3,Pack,4,33"), "Deluxe").project
    other = table("1,Base,,10\n2,Motor,1,25\n3,Pack,2,30", "task,name,predecessors,Basic")
    assert update(joined, other).changes == ("Task 2 Motor: time for Basic 20 → 25 s.",)
    removed = update(joined, other, {"models": "remove"}).project.line
    assert (removed.models, len(removed.tasks), removed.demand) == (("Basic",), 3, (5,))


@given(lines, lines)
def test_any_two_lines_merge_into_a_sound_table(line, other):
    assert update(Project(line), line).project.line == line
    assert update(Project(line), line).changes == ()
    joined = join(Project(line), other).project.line
    assert joined.model_times.sum() == pytest.approx(line.model_times.sum() + other.model_times.sum())
    for merged in (joined, update(Project(line), other).project.line):
        assert list(task_faults(merged)) == []
