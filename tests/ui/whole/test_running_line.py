"""From an imported table to an answer, with the questions and costs on the way."""

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from mmal_desktop.line.costs import Costs
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.pages import LINE
from tests.export.test_report import needs_poppler, pages
from tests.files.project.test_project_file import SAVED


@pytest.mark.parametrize(
    ("answer", "length", "stated"), [("It stops", 1.0, "stops at each station"), (None, 1.25, "for 1.25 takts")]
)
def test_an_imported_line_starts_with_relief_and_is_asked_once_how_it_runs(user, tmp_path, answer, length, stated):
    user.open(EXAMPLES[0].path)
    question = user.window.length_question
    user.more("What to plan for")
    assert (user.control("Times vary by").text(), user.control("Plan for least").currentText()) == ("10", "Relief")
    assert question.isVisible()
    if answer:
        user.press(answer)
    else:
        user.type(user.control("How far"), str(length))
    assert user.document.line.conveyor.station_length == length and not question.isVisible()
    user.optimise()
    assert stated in user.window.pages.trade_offs.answer.basis.text()
    user.keys("Ctrl+S")
    user.choose_file(tmp_path / "fan")
    user.keys("Ctrl+N")
    assert (user.document.line.goal, user.document.line.variation, question.isVisible()) == ("relief", 0.1, False)
    user.open(tmp_path / "fan.mmal")
    assert user.document.front.line.goal == "relief" and not question.isVisible()


@pytest.mark.parametrize(
    "typed", ["5 Basic, 3 Swing, 2 Remote", "Basic*5 swing × 3 Remote Remote", "5x Basic 3 x Swing 2×Remote"]
)
def test_todays_batches_are_typed_with_their_sizes(user, typed):
    user.more("Today")
    field = user.control("Launch order")
    field.insert(typed)
    QTest.keyClick(field, Qt.Key.Key_Return)
    order = ("Basic",) * 5 + ("Swing",) * 3 + ("Remote",) * 2
    assert (user.document.line.current_sequence, field.text()) == (order, "5 × Basic, 3 × Swing, Remote, Remote")
    user.type(field, "999999999 Basic")
    assert user.document.line.current_sequence == order


def test_a_saved_project_keeps_its_goal(user):
    user.open(SAVED / "version-1.mmal")
    line = user.document.line
    assert (line.goal, line.variation, user.window.length_question.isVisible()) == ("utility", 0, False)


def test_the_variation_the_goal_and_a_tasks_own_deviation_are_typed_in(user):
    user.type(user.control("Times vary by"), "0.5")
    user.type(user.control("Times vary by"), "80")
    user.more("What to plan for")
    user.select(user.control("Plan for least"), "Utility work")
    user.more("A deviation")
    table = user.control("Task table")
    user.fill(table, 0, table.model().columnCount() - 1, "2.5", "wide")
    line = user.document.line
    assert (line.variation, line.goal, line.tasks[0].deviation) == (0.005, "utility", 2.5)
    assert [fault.message for fault in user.document.faults] == [
        "Task 2: the standard deviation 'wide' is not a number."
    ]


@needs_poppler
def test_the_window_the_pdf_and_the_workbook_open_with_one_sentence_and_give_the_costs(user, tmp_path):
    user.window.files.open_example(EXAMPLES[3])
    user.optimise(fronts=6)
    user.window.pages.go_to(LINE)
    user.more("Costs")
    user.type(user.control("Wage"), "35")
    user.type(user.control("Cost of a move"), "400")
    assert user.document.line.costs == Costs(35, 1.5, 400) and not user.document.is_out_of_date(user.document.front)
    user.keys("Ctrl+2")
    page = user.window.pages.trade_offs
    sentence, gain = page.answer.sentence.text(), page.plan_panel.summary.gain.text()
    assert "Labour costs" in gain and "pay back in" in gain
    for name, item in (("plan.pdf", "PDF report"), ("plan.xlsx", "Excel workbook")):
        user.menu("File", "Export", item)
        user.choose_file(tmp_path / name)
    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    rows = list(summary.values)
    minutes = user.document.line.relief_seconds_per_shift(user.document.plan.relief) / 60
    assert rows[1][0] == sentence and dict(row[:2] for row in rows)["Relief a shift"] == pytest.approx(minutes)
    folded = {row[0] for number, row in enumerate(rows, 1) if summary.row_dimensions[number].hidden}
    assert folded == {"Utility work", "Overflow when cycles repeat", "Idle time", "Largest lead or lag"}
    first = pages(tmp_path / "plan.pdf")[0]
    assert first.index(sentence) < first.index("Labour saved") and "pay back in" in first


def test_no_note_of_the_side_panel_is_cut_off_or_crowds_the_demand_table(user):
    user.window.files.open_example(EXAMPLES[2])
    side = user.window.pages.line.side
    user.more("Today")
    user.more("Costs")
    for tab in ("Stations", "Today", "Costs", "Demand and takt"):
        user.tab(tab)
        for _ in range(5):
            user.settle()
        for label in side.tabs.currentWidget().findChildren(QLabel):
            if label.isVisible() and label.wordWrap():
                assert label.height() >= label.heightForWidth(label.width()), label.text()
    add = next(button for button in side.demand.findChildren(QPushButton) if button.text() == "Add model")
    assert side.demand.table.geometry().bottom() < add.geometry().top()
