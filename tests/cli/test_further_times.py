"""Machines, walking and tasks for two, through the commands."""

import json

import pytest

from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.line.line import Line
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from tests.further_times import line_that_only_keeps

PUMP = INSTANCES / "garden-pump.mmal"
STATIONS = {
    "a machine": (
        (
            Task("load", "", (10.0,), machine_time=45.0),
            Task("other", "", (30.0,)),
            Task("unload", "", (15.0,), ("load",)),
        ),
        {None: ["load", "other", "unload"]},
        (),
        10,
    ),
    "walking": (
        (
            Task("1", "", (20.0,), zone="front"),
            Task("2", "", (15.0,), zone="rear"),
            Task("3", "", (20.0,), zone="front"),
        ),
        {None: ["1", "2", "3"]},
        ("--walk-time", 5),
        5,
    ),
    "a task for two": (
        (
            Task("l", "", (20.0,), side=("left",)),
            Task("r", "", (35.0,), side=("right",)),
            Task("2", "", (30.0,), persons=2),
        ),
        {"left": ["l", "2"], "right": ["r", "2"]},
        ("--workers-per-station", 2),
        10,
    ),
}
"""Each with its tasks, its workers' lists, its options, and its overflow when it repeats."""


def saved(path, *tasks):
    save_project(path, Project(Line(tasks=tasks, unit="s").with_station_count(1)))
    return path


@pytest.mark.parametrize("name", STATIONS)
def test_the_worked_stations_with_a_takt_of_60_and_a_length_of_75(name, mmal, tmp_path):
    tasks, lists, options, overflow = STATIONS[name]
    workers = [{"station": 1, "side": side, "tasks": own} for side, own in lists.items()]
    (plan := tmp_path / "plan.json").write_text(json.dumps({"workers": workers, "sequence": ["A"]}), "utf-8")
    command = "evaluate", saved(tmp_path / "line.mmal", *tasks), "--plan", plan, *options
    command += "--launch-interval", 60, "--station-length", 75
    scored = mmal(*command, "--json").json
    assert (scored["overflow"], scored["repeating_overflow"]) == (0, pytest.approx(overflow))
    assert scored["workers"][0].get("walking") == (10 if name == "walking" else None)
    assert "cannot hold the takt of 60 s" in mmal(*command).out


def test_each_workers_walking_and_changing_stand_beside_todays(mmal, tmp_path):
    options = PUMP, "--walk-time", 4, "--tool-change", 2
    plan = mmal("solve", *options, "--generations", 1, "--json").json["recommended"]
    for key in ("walking", "changing", "walking_today", "changing_today"):
        assert 0 < plan[key] == pytest.approx(sum(worker[key] for worker in plan["workers"]))
    # Today's first worker goes from the motor's end to the bench, back, to the pump's end, and back again.
    assert (plan["workers"][0]["walking_today"], plan["workers"][0]["changing_today"]) == (16, 2)
    (path := tmp_path / "plan.json").write_text(json.dumps(plan), "utf-8")
    assert mmal("evaluate", *options, "--plan", path, "--json").json["workers"] == plan["workers"]
    assert "Walking: " in mmal("evaluate", *options, "--plan", path).out
    assert read_line(PUMP, walk_time=4, tool_change=2).between == Between(4.0, (), 2.0)


def test_zones_ask_for_a_walk_time_and_a_bad_one_is_refused(mmal):
    assert "Use --walk-time T." in mmal("solve", PUMP, "--walk-time", 0, "--generations", 1).err
    refused = mmal("solve", PUMP, "--walk-time", -1)
    assert refused.code == 2 and "the walk time -1 is negative" in refused.err


def test_the_count_says_why_a_machine_has_copies_and_keeps_a_station_for_curing(mmal, tmp_path):
    tasks = [Task("1", "Pot", (50.0,), cure_time=90.0), Task("2", "Close", (55.0,), ("1",))]
    tasks += [Task("3", "Test", (5.0,), ("2",), machine_time=90.0)]
    done = mmal("staff", saved(tmp_path / "line.mmal", *tasks), "--launch-interval", 60, "--generations", 1)
    out = " ".join(done.out.split())
    assert "the machine of task 3 Test (95 s with the worker's part) is too long for one" in out
    assert "Close those" not in out


def test_a_kept_column_is_named_until_it_is_given_its_role(mmal, tmp_path):
    save_project(path := tmp_path / "kept.mmal", Project(line_that_only_keeps()))
    assert '--role "No. of persons=persons" --role "Work zone=zone"' in " ".join(mmal("check", path).err.split())
    done = mmal("solve", path, "--role", "no. of persons=persons", "--generations", 1, "--json")
    assert [task for worker in done.json["recommended"]["workers"] for task in worker["tasks"]].count("10") == 2
    assert "10B" not in done.json["recommended"]["assignment"] and "persons=persons" not in done.err
    for role, cause in (
        ("Work zone=side", "cannot take the role"),
        ("Area=zone", "keeps no column"),
        ("zone", "not a column"),
    ):
        refused = mmal("solve", path, "--role", role)
        assert refused.code == 2 and cause in refused.err
    with pytest.warns(UserWarning, match="only kept"):
        assert read_line(path, roles={"Cure time (min)": "cure time"}).tasks[2].cure_time == 90


def test_marks_under_a_header_that_says_two_are_tasks_for_two(tmp_path):
    tasks = Task("1", "", (5.0,), fields=(("Two persons?", "x"),)), Task("2", "", (5.0,))
    save_project(path := tmp_path / "kept.mmal", Project(Line(tasks=tasks, columns=(OwnColumn("Two persons?"),))))
    assert [task.persons for task in read_line(path, roles={"Two persons?": "persons"}).tasks] == [2, 1]
