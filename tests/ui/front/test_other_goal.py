"""A front that is ranked by another goal says so, and its views and exports follow."""

import csv
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt

from mmal_desktop.analysis.objectives import repeating_overflow, score
from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.cli.tables import print_front
from mmal_desktop.export.formats import export
from mmal_desktop.model.project import Project, is_out_of_date
from mmal_desktop.model.settings import ALGORITHMS, Settings
from mmal_desktop.model.stations import adopt
from mmal_desktop.model.words import number
from mmal_desktop.solver.search import solve
from tests.lines import assert_sound_front, random_line, random_plan
from tests.ui.front import helpers as do

PAPERS = adopt(random_line(5, 30, 3, 6), random_plan(random_line(5, 30, 3, 6), 1))
LINE = replace(PAPERS, goal="repeating")
TITLE = "Overflow when cycles repeat"


@pytest.fixture(scope="module")
def front():
    return solve(LINE, Settings(generations=3))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_utility_work_keeps_its_meaning(algorithm):
    front = solve(LINE, Settings(algorithm, generations=3))
    assert_sound_front(front)
    assert front.goal.key == "repeating_overflow" and front.by_moves
    for plan in [*front, *front.by_moves, *front.take([0]).joined(front)]:
        assert plan.utility_work == pytest.approx(score(PAPERS, plan.assignment, plan.sequence).utility_work)
        assert plan.objectives[1] == plan.goal_value == pytest.approx(repeating_overflow(plan), abs=1e-7)
    assert front[0].utility_work > front[0].goal_value


def test_todays_line_is_measured_in_the_same_goal():
    today = todays_plan(LINE)
    assert today.objectives[1] == repeating_overflow(today) != today.utility_work
    assert is_out_of_date(PAPERS, LINE)


def test_the_page_asks_the_front(page, document, front):
    document.open(Project(LINE), front)
    assert page.front_view.chart.view.axes == ("workload_deviation", "repeating_overflow")
    assert page.chart_panel.axes.currentText() == "Repeating overflow, deviation"
    assert page.table.plans.headerData(2, Qt.Orientation.Horizontal) == "Repeating overflow\ns/cycle ↑"
    assert do.column(page.table, "repeating_overflow")[0] == number(front[0].goal_value)
    assert do.column(page.table, "gain")[0] == number(todays_plan(LINE).goal_value - front[0].goal_value)
    assert page.quick_picks.buttons["utility"].text() == f"Least {TITLE.lower()}"
    do.click(page.front_view, page.front_view.pixel_of(*front[0].objectives[:2]))
    assert document.plan.goal_value == pytest.approx(front.least_goal, abs=0.02 * front.objectives[:, 1].max())
    assert TITLE.lower() in page.plan_panel.summary.gain.text()


def test_the_exports_and_the_terminal_ask_the_front(front, tmp_path, capsys):
    for suffix in (".csv", ".xlsx"):
        export(tmp_path / f"plans{suffix}", front[0], front)
    with (tmp_path / "plans.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["repeating_overflow"]) == front[0].goal_value
    assert any(
        f"{TITLE} (s per cycle)" in row for row in openpyxl.load_workbook(tmp_path / "plans.xlsx")["Front"].values
    )
    print_front(front, "utility")
    assert f"Least {TITLE.lower()}" in capsys.readouterr().out
