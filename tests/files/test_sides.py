from dataclasses import replace

import pytest
from hypothesis import given

from mmal_desktop import InputError
from mmal_desktop.files.cells import parse_places
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line import station_edits as stations
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.front import Front
from mmal_desktop.problem.tasks import Station
from mmal_desktop.project.project import Pin, Project
from tests.crews import crew_plans, worked_example
from tests.files.project.test_project_file import SAVED


@pytest.mark.parametrize(
    ("cell", "sides"),
    [
        ("L", ("left",)),
        (" Right ", ("right",)),
        ("links", ("left",)),
        ("E", ()),
        ("either", ()),
        ("", ()),
        ("Underneath", ("underneath",)),
        ("L R", ("left", "right")),
        ("LR", ("left", "right")),
        ("left front", ("left front",)),
        ("left / underneath", ("left", "underneath")),
    ],
)
def test_a_side_as_people_write_it(read, cell, sides):
    line = read(f"task,side,predecessors,time\n1,{cell},,5\n2,R,1,6\n").project.line
    assert (line.tasks[0].side, line.models, line.has_crews) == (sides, ("A",), False)


@pytest.mark.parametrize("cell", ["L+R", "left and right", "L & R", "B", "both"])
def test_a_side_that_may_mean_two_workers_is_told(read, cell):
    reading = read(f"task,side,predecessors,time\n1,{cell},,5\n2,R,1,6\n")
    assert reading.project.line.tasks[0].side in ((), ("left", "right"))
    assert any(cell in warning and "two workers at once" in warning for warning in reading.warnings)


def test_marks_under_side_are_no_sides(read):
    line = read("task,predecessors,time,Front,Side,Rear\n1,,5,x,,\n2,1,6,,x,\n3,1,6,,,x\n").project.line
    assert not line.sides


@pytest.mark.parametrize(
    ("cell", "keys", "workers"),
    [
        ("1-2L", (1, 2), "1l 2l"),
        ("1L-3L", (1, 2, 3), "1l 2l 3l"),
        ("1 to 2 right", (1, 2), "1r 2r"),
        ("1L, 1-2", (1, 2), ""),
        ("1L 2 3R", (1, 2, 3), "1l 3r"),
        ("1L, 1R", (1,), "1l 1r"),
    ],
)
def test_runs_of_allowed_workers(read, cell, keys, workers):
    line = read(f'task,side,predecessors,time,allowed stations\n1,E,,5,"{cell}"\n2,R,1,6,\n').project.line
    task = line.tasks[0]
    assert (task.allowed, " ".join(f"{key}{seat[0]}" for key, seat in task.allowed_workers)) == (keys, workers)
    assert parse_places(cell, line) == (task.allowed, task.allowed_workers)


def test_a_run_from_one_side_to_another_is_refused(read):
    with pytest.raises(InputError, match="'1L-3R' names no stations"):
        read("task,side,predecessors,time,allowed stations\n1,E,,5,1L-3R\n2,R,1,6,\n")


def test_without_sides_1l_and_1r_are_two_stations(read):
    line = read("task,predecessors,time,current station\n1,,5,1L\n2,1,6,1R\n").project.line
    assert ([station.name for station in line.stations], line.has_crews) == (["1L", "1R"], False)


def test_task_directions_give_sides(saved):
    sections = "<number of tasks>\n3\n<cycle time>\n9\n<task times>\n1 4\n2 5\n3 6\n<precedence relations>\n1,2\n"
    reading = read_file(saved(f"{sections}<task directions>\n1 L\n2 E\n3 R\n<end>\n", "line.alb"))
    assert ([task.side for task in reading.project.line.tasks], reading.warnings) == ([("left",), (), ("right",)], ())


def test_todays_line_and_rules_name_workers(read):
    table = "task,predecessors,time,allowed stations,current station,side\n1,,5,1L,1L,L\n2,1,6,,1R,\n3,2,4,2,2 left,\n"
    line = read(table).project.line
    assert [(task.current, task.current_worker) for task in line.tasks] == [(1, "left"), (1, "right"), (2, "left")]
    assert (line.tasks[0].allowed_workers, line.workers_per_station, line.worker_count) == (((1, "left"),), 2, 3)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_task_table_keeps_sides_and_workers(tmp_path, suffix):
    plan = worked_example()
    line = stations.lock(stations.adopt(plan.line, plan), plan, ["2"])
    write_task_table(path := tmp_path / f"tasks{suffix}", line)
    assert read_file(path).project.line.tasks == tuple(replace(task, current_step=0) for task in line.tasks)


@given(crew_plans.filter(lambda plan: not plan_breaks(plan)))
def test_a_project_with_crews_comes_back_as_it_was(plan):
    project = Project(stations.adopt(plan.line, plan), pins=(Pin("First", plan),), edited_plan=plan)
    opened, front = decode_project(encode_project(project, Front.of(plan.instance, [plan])).decode())
    assert (opened, list(front)) == (project, [plan])


def test_a_saved_project_with_crews_still_opens():
    reading = read_file(SAVED / "version-2-crews.mmal")
    line, (plan,) = reading.project.line, reading.front
    assert (line.stations, line.workers) == ((Station(1, workers=2), Station(2, most_workers=1, copies=2)), 4)
    assert (line.tasks[1].side, line.tasks[1].allowed_workers) == (("right",), ((1, "right"),))
    assert [(w.tag, w.tasks) for w in plan.workers] == [("1L", (0,)), ("1R", (2, 1)), ("2L", (3,))]
    assert (plan.moved_tasks, plan.workload_deviation, reading.warnings) == ([], 48.75, ())


def test_a_letter_between_two_digits_names_no_worker():
    assert parse_places("1e12", Line().with_station_count(3)) == ("1e12", ())
