"""A calendar must fit in a day and a week, wherever it comes from."""

import json
from dataclasses import replace

import pytest

import mmal_desktop
from mmal_desktop import cli
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.line.faults import faults
from mmal_desktop.line.pace import ShiftCalendar
from mmal_desktop.project.project import Project
from tests.ui.line.helpers import lamp

LONG_DAY = ShiftCalendar(720, 30, 3)


@pytest.mark.parametrize(
    ("calendar", "told"),
    [
        (LONG_DAY, "3 shifts of 12 hours make 36 hours, and a day has 24"),
        (ShiftCalendar(1500), "A shift has 25 hours"),
        (ShiftCalendar(days_per_week=8), "8 days a week"),
        (ShiftCalendar(availability=1.2), "not 120%"),
        (ShiftCalendar(break_minutes=-30), "not -30"),
    ],
)
def test_more_time_than_there_is_stops_the_commands_and_the_api(calendar, told, tmp_path, capsys):
    line = replace(lamp(), calendar=calendar)
    save_project(path := tmp_path / "line.mmal", Project(line), None)
    for name in ("check", "solve", "staff"):
        assert cli.main([name, str(path)]) == (0 if name == "check" else 2)
        assert told in " ".join("".join(capsys.readouterr()).split())
    with pytest.raises(mmal_desktop.InputError, match=told):
        mmal_desktop.solve(line, time_limit=0.1)


@pytest.mark.parametrize("shifts", [1, 2, 3, 7])
def test_shifts_may_fill_the_whole_week(shifts):
    assert faults(replace(lamp(), calendar=ShiftCalendar(1440 / shifts, 0, shifts, 7))) == []


@pytest.mark.parametrize(("remedy", "mended"), [("3 shifts of 8 h", (3, 480)), ("2 shifts of 12 h", (2, 720))])
def test_the_fields_offer_the_two_ways_to_fit_a_day(user, remedy, mended):
    user.select(user.control("Takt comes from"), "Shifts")
    user.press("Shifts…")
    user.type(user.control("Shift length"), "720")
    user.type(user.control("Shifts per day"), "3")
    assert [fault.field for fault in user.document.faults] == ["calendar"]
    user.press("Close")
    user.press("Optimise")
    assert not user.runner.running and user.dialog().focusWidget() is user.control("Shifts per day")
    user.press(remedy)
    calendar = user.document.line.calendar
    assert (calendar.shifts_per_day, calendar.shift_minutes) == mended and not user.document.faults


def test_the_takt_the_costs_and_the_menu_lead_to_the_same_shifts(user):
    user.document.open(Project(lamp()))
    user.select(user.control("Takt comes from"), "Shifts")
    user.select(user.control("Demand per"), "day")
    for lead, name, text in (
        (lambda: user.press("Shifts…"), "Shifts per day", "2"),
        (lambda: user.more("Shifts"), "Breaks per shift", "60"),
        (lambda: (user.more("Costs"), user.press("Shifts…")), "Availability", "90"),
    ):
        lead()
        user.type(user.control(name), text)
        user.press("Close")
    user.tab("Demand")
    assert user.control("Takt").text() == "151.2"


def test_a_project_that_was_saved_with_a_long_day_opens_with_its_plans(user, tmp_path):
    line = lamp()
    front = mmal_desktop.solve(line, time_limit=0.2)
    save_project(path := tmp_path / "line.mmal", Project(line), front)
    saved = json.loads(path.read_text(encoding="utf-8"))
    saved["line"]["calendar"] = {"shift_minutes": 720, "shifts_per_day": 3}
    path.write_text(json.dumps(saved), encoding="utf-8")
    user.open(path)
    assert len(user.document.front) == len(front)
    user.press("Line")
    checks = user.window.pages.line.side.checks.list
    assert "36 hours" in checks.item(0).text()
    user.click(checks.viewport(), checks.visualItemRect(checks.item(0)).center())
    assert user.dialog().focusWidget() is user.control("Shifts per day")


def test_orders_do_not_run_on_a_long_day(user):
    user.open(INSTANCES / "camper-van.mmal")
    user.document.edit_line("", replace(user.document.line, calendar=LONG_DAY))
    user.drop_orders(INSTANCES / "camper-van-orders.csv")
    assert "36 hours" in user.window.pages.orders.problems.text
