"""Machines, cures, zones, walks and tasks for two in a table: read, exported, updated and told of."""

from dataclasses import replace

import pytest

from mmal_desktop.cli import main
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.merging.merging import update
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import pasted_source
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.faults import faults
from mmal_desktop.problem.between import Between

TABLE = """task;name;predecessors;time (s);machine time;swaps units;cure time (min);zone;persons;current station
1;Lift frame;;30;;;;Front;2;1a + 1c
2;Load tester;1;10;45;x;;front;;1b
3;Pot board;2;12;;;1.5;Rear;1;2a
4;Lift lid;3;20;n/a;;;;;2b, 2a
walk time;;;4
tool change time;;;2

from zone;to zone;walk time
Front;Rear;6
"""


def test_each_column_and_the_walks_are_read(read):
    line = read(TABLE).project.line
    assert [(t.machine_time, t.swaps_units, t.cure_time, t.zone, t.current_workers) for t in line.tasks] == [
        (None, False, None, "Front", ("a", "c")),
        (45, True, None, "Front", ("b",)),
        (None, False, 90, "Rear", ("a",)),
        (None, False, None, "", ("b", "a")),
    ]
    assert (line.between, line.workers_per_station, line.workers) == (Between(4, (("Front", "Rear", 6),), 2), 3, 5)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("model", ["A", "Cost"])
def test_they_survive_an_export(read, tmp_path, suffix, model):
    line = replace(read(TABLE).project.line, models=(model,))
    write_task_table(path := tmp_path / f"out{suffix}", line)
    again = read_file(path).project.line
    assert (again.tasks, again.between, again.workers) == (line.tasks, line.between, line.workers)
    assert (model == "Cost") == any(header.startswith("time: ") for header, _ in read_file(path).columns)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (";45;", ";tbd;", "E3 .*'tbd' under 'machine time' is not a number"),
        (";1.5;", ";overnight;", "G4 .*not a number"),
        ("Front;2", "Front;3", "I2 .*1 or 2 persons"),
        ("Front;2", "Front;1", "J2 .*two workers, but the task is for one"),
        ("1a + 1c", "1a + 2a", "J2 .*one station"),
        ("Rear;6", "Rear;far", "C10 .*a walk needs"),
    ],
)
def test_what_cannot_be_read_is_an_error(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(TABLE.replace(old, new))


def test_walks_as_a_matrix_on_a_sheet(read):
    tasks = [["task", "time (min)", "Work zone"], [1, 1, "Front"], [2, 2, "Rear"]]
    walks = [["Walking times (s)"], [], ["", "Front", "Rear"], ["Front", "-", 6], ["Rear", 12, "-"]]
    assert read({"Walks": walks, "Line": tasks}).project.line.between.walks == (
        ("Front", "Rear", 0.1),
        ("Rear", "Front", 0.2),
    )


@pytest.mark.parametrize(
    ("title", "cells"), [("Persons", "2,1"), ("No. of operators", "2,"), ("2-man job", "x,"), ("인원", "2,1")]
)
@pytest.mark.parametrize("closing", ["", "stations;2\n"])
def test_a_table_with_a_task_for_two_has_room_for_two(read, title, cells, closing):
    line = read("task;time;{}\n1;30;{}\n2;20;{}\n".format(title, *cells.split(",")) + closing).project.line
    assert ([task.persons for task in line.tasks], line.workers_per_station) == ([2, 1], 2)
    assert not closing or not faults(line)


def test_twin_rows_count_once_and_rows_that_may_be_twins_are_asked_about(read):
    text = "task;name;predecessors;time;persons\n10;Lift cab;;40;2\n11;Lift cab{};;40;2\n20;Bolt cab;10 11;9;1\n"
    assert read(text.format(" (2nd person)")).project.line.work_per_unit == 89
    with pytest.raises(InputError, match="--answer twins=one"):
        read(text.format(""))
    assert read(text.format(""), answers={"twins": "two"}).project.line.work_per_unit == 169


def test_an_update_takes_and_reports_what_the_file_has_and_keeps_the_rest(read):
    project = read(TABLE).project
    seen = preview(pasted_source("task;time (min);Auto (min)\n1;0.5;\n2;0.25;1\n3;0.2;\n4;0.5;\nwalk time;0.1\n"))
    merge = update(project, seen.line, {}, seen.coverage)
    line = merge.project.line
    assert (line.tasks[1].machine_time, line.tasks[2].cure_time, line.tasks[0].current_workers) == (60, 90, ("a", "c"))
    assert line.between == replace(project.line.between, walk_time=6)
    assert "machine time changed for 1 task" in merge.tally and "Walk time: 4 → 6 s." in merge.changes


def test_check_tells_of_them(saved, capsys):
    assert main(["check", str(saved(TABLE))]) == 0
    told = capsys.readouterr().out
    for words in (
        "Machine times: for task 2",
        "Two persons: for tasks 1 and 4",
        "Zones: Front and Rear",
        "Walk time: 4 s",
    ):
        assert words in told
