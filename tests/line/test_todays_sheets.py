"""What today's sheets said outlasts every edit, until a plan is adopted."""

from dataclasses import replace

import pytest

from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import preview
from mmal_desktop.files.source import pasted_source
from mmal_desktop.line import edits
from mmal_desktop.line.station_edits import adopt, without_todays_line
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.project.project import Project

TODAY = "task,name,A,B,current station\n1,Base,30,60,1\n2,Motor,12,0,1\n3,Pack,18,18,2\ndemand,,1,1\nunit,,s"
LINE = preview(pasted_source(TODAY)).line


def updated(line, *replacements):
    text = TODAY
    for old, new in replacements:
        text = text.replace(old, new)
    seen = preview(pasted_source(text))
    return update(Project(line), seen.line, coverage=seen.coverage).project.line


def kept(line):
    return {task.id: dict(task.todays_times) for task in line.tasks if task.todays_times}


RETIMED = updated(LINE, ("30,60", "36,60"), ("12,0", "12,6"))


def test_the_time_of_the_sheet_stays_through_further_updates_and_goes_when_it_comes_back():
    assert kept(RETIMED) == {"1": {"A": 30}, "2": {"B": 0}}
    assert kept(updated(RETIMED, ("30,60", "42,60"))) == {"1": {"A": 30}}
    assert updated(RETIMED) == LINE


def test_it_follows_names_ids_and_units():
    assert kept(edits.rename_models(RETIMED, ["B", "A"])) == {"1": {"B": 30}, "2": {"A": 0}}
    assert kept(edits.change_ids(RETIMED, {"1": "x"}))["x"] == {"A": 30}
    assert kept(edits.remove_model(RETIMED, 0)) == {"2": {"B": 0}}
    assert kept(minutes := edits.convert_unit(RETIMED, "min"))["1"] == {"A": 0.5}
    assert kept(updated(minutes)) == {}
    assert kept(updated(RETIMED, (",A,B,", ",Z,B,"), ("1,Base,30", "9,Base,31"))) == {"9": {"Z": 30}}


def test_a_model_that_the_sheets_lack_has_no_old_times():
    other = preview(pasted_source("task,name,C\n1,Base,5\n2,Motor,5\n3,Pack,5")).line
    for wider in (edits.add_model(RETIMED), join(Project(RETIMED), other, "C").project.line):
        again = pasted_source("task,name,A,B,C\n1,Base,36,60,1\n2,Motor,12,6,2\n3,Pack,18,18,3")
        assert kept(update(Project(wider), preview(again).line).project.line) == kept(RETIMED)


def test_tasks_that_come_and_go_are_remembered_unless_they_never_were_on_a_sheet():
    swapped = updated(LINE, ("2,Motor", "7,Heater"))
    assert [task.label for task in swapped.removed_tasks] == ["2 Motor"]
    assert [task.id for task in swapped.tasks if task.is_added] == ["7"]
    assert edits.delete_tasks(swapped, {"7"}).removed_tasks == swapped.removed_tasks
    assert updated(swapped) == LINE


def test_it_is_saved_and_is_cleared_with_todays_line():
    line = edits.add_model(edits.delete_tasks(RETIMED, {"3"}))
    assert decode_project(encode_project(Project(line)).decode(), pytest.fail)[0].line == line
    for cleared in (adopt(line, todays_plan(line.instance)), without_todays_line(line)):
        assert (kept(cleared), cleared.removed_tasks, cleared.new_models) == ({}, (), ())
    assert not edits.copy_tasks(line, line.tasks[:1]).tasks[-1].todays_times


def test_a_line_that_does_not_run_yet_remembers_nothing():
    plain = without_todays_line(LINE)
    assert edits.delete_tasks(plain, {"3"}) == replace(plain, tasks=plain.tasks[:2])
    assert kept(updated(plain, ("30,60", "36,60"))) == {}
