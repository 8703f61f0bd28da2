"""Machines, cures, walking and tasks for two, from the Line page to the sheets."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.problem.between import Between
from mmal_desktop.project.project import Project
from tests.further_times import further_line, line_that_only_keeps, pump_with_a_lift
from tests.ui.whole.test_handing_out import export


def titles(user):
    return [column.title for column in user.window.pages.line.table.tasks.columns]


def test_more_brings_each_column_and_setting_that_a_plain_line_lacks(user):
    side, plain = user.window.pages.line.side, titles(user)
    user.tab("Stations")
    assert not side.between.isVisible()
    for item in ("Machines", "Cure", "Tasks for two", "Walking"):
        user.more(item)
    assert titles(user) == [*plain, "Machine time", "Swaps units", "Cure time", "Zone", "Persons"]
    assert side.between.walk.isVisible() and not side.between.tool_change.isVisible()
    user.more("Tool changes")
    user.activate()
    user.write("2")
    assert user.document.line.between == Between(tool_change=2.0)


def test_zones_lead_to_the_walk_time_and_its_table(user):
    line, checks = user.document.line, user.window.pages.line.side.checks.list
    tasks = (replace(task, zone=("front", "rear", "top")[row % 3]) for row, task in enumerate(line.tasks))
    user.document.edit_line("Zones", replace(line, tasks=tuple(tasks)))
    user.settle()
    assert "until you give a walk time" in checks.item(0).text()
    user.click(checks.viewport(), checks.visualItemRect(checks.item(0)).center())
    user.activate()
    user.write("3")
    user.click(box := user.control("A time for each walk"), box.rect().topLeft() + box.rect().center() / 8)
    user.fill(table := user.control("Walks from zone to zone"), 1, 0, "5", "far")
    assert "'far' is not a time" in table.reason.text()
    assert user.document.line.between == Between(3.0, (("rear", "front", 5.0),))
    assert [table.sheet.shown(0, column) for column in range(3)] == ["–", "5", "3"]


def test_kept_columns_are_pointed_out_and_get_their_roles_with_one_click(user, tmp_path):
    save_project(path := tmp_path / "kept.mmal", Project(line := line_that_only_keeps()))
    user.open(path)
    banner = user.window.pages.kept_columns
    assert (
        user.document.line == line
        and "'No. of persons', 'Work zone' and 'Cure time (min)' are only kept" in banner.text
    )
    user.click(banner.button)
    assert [(t.id, t.persons, t.zone, t.cure_time) for t in user.document.line.tasks] == [
        ("10", 2, "Rear", None),
        ("20", 1, "Front", 90),
        ("30", 1, "Front", None),
    ]
    assert "10 with 10B" in banner.text and user.window.focusWidget() is user.control("Walk time")
    user.keys("Ctrl+Z")
    assert user.document.line == line and "only kept" in banner.text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
def test_each_sheet_has_the_combination_table_and_a_lift_is_on_both(user, tmp_path):
    save_project(path := tmp_path / "pump.mmal", Project(pump_with_a_lift()))
    user.open(path)
    user.tab("Today")
    user.press("Show today's line")
    export(user, "Station sheets", tmp_path / "sheets.pdf")
    text = subprocess.run(["pdftotext", tmp_path / "sheets.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    assert text.count("Standard work combination table") == 8
    for words in ("together with worker 7a", "together with worker 7b", "the machine of Connect the leak tester"):
        assert words in text


def test_a_line_with_zones_and_tools_has_the_tool_change_beside_the_walk_time(user):
    line = replace(further_line(0), between=Between(1.0))
    user.document.open(Project(line))
    user.tab("Stations")
    assert user.window.pages.line.side.between.tool_change.isVisible()
