"""The window poses a file's problem as the command line does, and keeps the file."""

import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLabel

from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.overrides import overridden
from mmal_desktop.ui.line.task_table import TaskTable
from mmal_desktop.wording.answer import basis

FAN = INSTANCES / "desk-fan.csv"


def problem(line):
    return line.goal, line.variation, line.takt.efficiency


def test_a_table_opens_as_the_api_reads_it(user):
    user.open(FAN)
    assert problem(user.document.line) == ("relief", 0.1, 0.95)
    assert user.document.line.instance.essence == read_line(FAN).instance.essence


@pytest.mark.parametrize("name", ["line.IN2"])
def test_a_benchmark_file_opens_as_the_papers_line(user, tmp_path, name):
    (path := tmp_path / name).write_text("3\n10\n20\n30\n1,2\n2,3\n-1,-1\n", "utf-8")
    user.open(path)
    assert len(user.document.line.tasks) == 3 and problem(user.document.line) == ("utility", 0, 1)


def test_no_export_replaces_the_table_that_is_open(user, tmp_path):
    path = shutil.copy(FAN, tmp_path / "fan.csv")
    user.open(path)
    user.menu("File", "Export", "Task table")
    QTimer.singleShot(0, lambda: user.press("Yes", user.dialog()))  # The file dialog's own question blocks.
    user.choose_file(path)
    assert "would replace a file that is read" in user.window.banner.text
    assert path.read_bytes() == FAN.read_bytes()


def mower(folder, demand="Demand per shift", more=""):
    rows = "10,Deck,WS01,40,50,\n20,Engine,WS02,60,70,10\n30,Pack,WS02,20,20,20\n"
    text = f"Task,Name,Work stn,Push (s),Drive (s),Predecessors\n{rows}{demand},,,160,80,\n{more}"
    (path := folder / "mower.csv").write_text(text, "utf-8")
    return path


@pytest.mark.filterwarnings("ignore:The number of stations")
def test_a_demand_per_shift_sets_the_takt_and_the_form_says_from_what(user, tmp_path):
    user.open(path := mower(tmp_path))
    assert user.document.line.launch_interval == read_line(path).launch_interval == 450 * 60 / 240
    assert "450 min a shift, after breaks." in shown_text(user) and "ignores how many" not in shown_text(user)
    user.select(user.control("Takt comes from"), "Target efficiency")
    user.wait(lambda: "This takt ignores how many units you need." in shown_text(user))


@pytest.mark.filterwarnings("ignore:The number of stations")
@pytest.mark.parametrize(
    ("period", "shifts", "told"), [("day", 1, "1 shift a day."), ("week", 5, "1 shift a day, 5 days a week.")]
)
def test_a_longer_period_sets_the_takt_too_and_names_its_shifts(user, tmp_path, period, shifts, told):
    user.open(path := mower(tmp_path, f"Demand per {period}"))
    line = user.document.line
    assert line.launch_interval == read_line(path).launch_interval == shifts * 450 * 60 / 240
    origin = f"The takt is for 240 units a {period}, in {told}"
    assert origin in user.window.banner.text and origin in basis(line)
    write_task_table(again := tmp_path / "again.csv", line)
    assert read_line(again).launch_interval == line.launch_interval
    user.type(user.control("Takt"), "99")
    assert not user.window.banner.text


def test_a_table_pasted_into_a_new_line_gets_its_takt_from_the_demand(user, tmp_path):
    user.keys("Ctrl+N")
    QApplication.clipboard().setText(mower(tmp_path, "Demand per day").read_text("utf-8").replace(",", "\t"))
    user.menu("File", "Import", "From the clipboard")
    user.press("Import")
    assert user.document.line.launch_interval == 450 * 60 / 240 and "1 shift a day" in user.window.banner.text


@pytest.mark.filterwarnings("ignore:The number of stations")
@pytest.mark.parametrize(
    ("demand", "more", "source"), [("Demand", "", "efficiency"), ("Demand per shift", "Takt,,,99,,\n", "typed")]
)
def test_no_period_or_a_given_takt_assumes_no_shifts(tmp_path, demand, more, source):
    line = read_line(mower(tmp_path, demand, more))
    assert (line.takt.source, line.calendar) == (source, None)


def test_the_task_table_calls_todays_stations_by_the_plants_names(user, tmp_path):
    user.open(mower(tmp_path))
    table = user.window.findChild(TaskTable)
    column = table.model().columnCount() - 1
    assert [table.model().index(row, column).data() for row in range(3)] == ["WS01", "WS02", "WS02"]
    user.fill(table, 1, column, "WS01")
    assert user.document.line.tasks[1].current == user.document.line.tasks[0].current


def shown_text(user):
    return " ".join(label.text() for label in user.window.findChildren(QLabel) if label.isVisible())


@pytest.mark.filterwarnings("ignore:The number of stations")
@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_an_exported_table_keeps_a_takt_that_its_demand_alone_would_not_give(tmp_path, name):
    line = read_line(mower(tmp_path, "Demand per day"))
    write_task_table(tmp_path / name, replace(line, calendar=replace(line.shifts, shifts_per_day=3)))
    assert read_line(tmp_path / name).launch_interval == pytest.approx(3 * line.launch_interval)


@pytest.mark.filterwarnings("ignore:The number of stations")
@pytest.mark.parametrize(("demand", "takt"), [((2, 1), None), (("70%", "30%"), None), ((200, 100), 90)])
def test_a_mix_in_place_of_the_tables_demand_sets_no_takt(tmp_path, demand, takt):
    line = overridden(read_line(mower(tmp_path, "Demand per day")), demand=demand)
    assert line.launch_interval == (takt or read_line(mower(tmp_path, "Demand"), demand=demand).launch_interval)


def test_the_news_of_shifts_goes_with_its_takt_and_leaves_the_warnings(user, tmp_path):
    user.open(mower(tmp_path, "Demand per day"))
    user.window.banner.warn(user.window.banner.text.partition("\n")[0], "A warning.")
    user.type(user.control("Takt"), "99")
    assert user.window.banner.text == "A warning."
