"""What the user has chosen is there again after a detour, or after saving and opening."""

from dataclasses import replace

import pytest

from mmal_desktop import read_line, solve
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.line.station_edits import lock
from mmal_desktop.problem.tasks import Station
from mmal_desktop.project.project import Project


@pytest.fixture
def solved(tmp_path):
    line = read_line(INSTANCES / "desk-fan.csv")
    save_project(path := tmp_path / "fan.mmal", Project(line), solve(line, generations=3))
    return path


def test_the_plan_that_was_clicked_is_the_one_that_opens(start, solved):
    user = start(solved)
    user.keys("Ctrl+2")
    recommended = user.document.plan
    user.click_plan(user.document.front.pick("even"))
    chosen = user.document.plan
    assert chosen != recommended and user.window.isWindowModified()
    user.keys("Ctrl+S")
    assert start(solved).document.plan == chosen


def test_plans_that_a_lock_left_out_come_back_when_it_goes_in_a_later_sitting(start, solved):
    user = start(solved)
    document, line, count = user.document, user.document.line, len(user.document.front)
    document.edit_line("Lock", lock(line, document.plan, [task.id for task in line.tasks]))
    kept = len(document.front)
    user.keys("Ctrl+S")
    again = start(solved).document
    assert len(again.front) == kept < count
    again.edit_line("Unlock", line)
    assert len(again.front) == count


def test_named_stations_stay_whatever_the_number_of_workers(start, tmp_path):
    stations = tuple(Station(key, f"OP{key}0") for key in range(1, 9))
    line = replace(read_line(INSTANCES / "desk-fan.csv"), stations=stations)
    save_project(path := tmp_path / "fan.mmal", Project(line))
    user = start(path)
    user.set_workers(6)
    assert (user.document.line.stations, user.document.line.worker_count) == (stations, 6)
    user.keys("Ctrl+S")
    later = start(path)
    for each in (user, later):
        each.activate()
        each.type(each.control("Workers"), "8")
        assert each.document.line.stations == stations
