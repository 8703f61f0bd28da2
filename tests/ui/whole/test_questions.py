"""From a time study without a diagram, through a few questions, to a better line."""

import shutil
import subprocess
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop import read_line
from mmal_desktop.line.order_edits import freed_pairs
from tests.hidden import assert_can_be_built, closure_of, truthful

PLANT = Path(__file__).parents[2] / "files/plant"
ASK = "Find what can be reordered"


@pytest.fixture
def panel(user):
    return user.window.pages.interview


@pytest.fixture
def study(user, tmp_path):
    rows = (
        "1,Load,40,1,Base",
        "2,Screw <b>&,40,2,Base",
        "3,Label,20,2,Lid",
        "4,Pack,20,2,Lid",
        "takt,,62,,",
        "unit,,s,,",
    )
    (path := tmp_path / "study.csv").write_text("\n".join(["task,name,time,current station,Assembly", *rows]), "utf-8")
    user.open(path)
    return path


def await_question(user, panel):
    user.wait(lambda: panel.form.question or not panel.job.running)
    return panel.form.question


def key(user, name):
    QTest.keyClick(user.window.focusWidget(), name)


def tick(user, rows, row):
    user.click(rows.viewport(), rows.visualItemRect(rows.item(row)).center())


def test_from_the_drills_time_study_to_sheets_for_fewer_workers(user, panel, tmp_path, short_generations):
    closure = closure_of(read_line(PLANT / "drill.mmal"))
    user.drop(PLANT / "drill-time-study.xlsx")
    user.select(user.control("Which case of demand is shown?"), "Column B")
    user.select(user.control("Role of column B"), "Not used")
    user.press("Import")
    user.type(user.control("Takt"), "67.5")
    user.count_effort()
    user.press("Find fewest")
    staffing = user.window.pages.staffing
    user.wait(lambda: staffing.found and staffing.found.is_counted)
    user.press("Stop", staffing)
    user.wait(lambda: not staffing.bar.running)
    assert "in today's order" in staffing.heading.text()
    in_order = staffing.answer.leading.workers
    user.press(ASK, staffing)
    for _ in range(20):
        question, line = await_question(user, panel), user.document.line
        if panel.progress.best.headcount < in_order:
            break
        others = [line.tasks[other].id for other in question.others]
        for name in truthful(closure)(line.tasks[question.task].id, others):
            key(user, str(others.index(name) + 1))
        key(user, Qt.Key.Key_Return)
    assert f"now takes {in_order - 1} workers, and no longer {in_order}" in panel.won.text()
    user.press(f"Show the plans for {in_order - 1} workers")
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    assert user.document.plan.holds and user.document.plan.headcount == in_order - 1
    assert_can_be_built(user.document.plan, closure)
    user.keys("Ctrl+P")
    user.choose_file(sheets := tmp_path / "sheets.pdf")
    user.wait(sheets.exists)
    assert sheets.read_bytes().count(b"/Type /Page\n") == in_order - 1


def test_an_answer_is_one_undo_step_and_shows_in_the_diagram_and_the_plan(user, panel, study):
    before, view = user.document.line, user.window.pages.line.diagram.view
    assert view.drawing.is_order.tolist() == [True] * 3
    user.press(ASK)
    question = await_question(user, panel)
    assert user.document.selected_tasks == {before.tasks[question.task].id}
    assert set(view.marks.before) == {question.task, *question.others} and "station" in panel.form.instruction.text()
    held = QKeyEvent(QKeyEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "\r", True)
    QApplication.sendEvent(user.window.focusWidget(), held)
    assert user.document.line is before

    key(user, Qt.Key.Key_Return)
    assert len(freed_pairs(user.document.line)) == len(question.others)
    assert [tuple(arc) for arc in view.drawing.links.tolist()] == list(user.document.line.arcs) != list(before.arcs)
    user.wait(lambda: not panel.job.running)
    assert panel.won.text().startswith("Won: relief is down from") and user.document.plan.line is user.document.line

    user.keys("Ctrl+Z")
    question = await_question(user, panel)
    assert user.document.line is before and panel.won.text().startswith("In the best plan so far")
    key(user, "n")
    assert user.document.line.links and not view.drawing.is_order.all()
    key(user, Qt.Key.Key_Escape)
    assert not panel.isVisible() and not panel.job.running


def test_the_plans_open_on_the_relief_that_was_promised(user, panel, study):
    user.select(user.window.controls.time_limit, "2 s")
    user.keys("F8")
    await_question(user, panel)
    key(user, Qt.Key.Key_Return)
    assert "may change places with" in user.window.statusBar().currentMessage()
    user.wait(lambda: not panel.job.running)
    promised = panel.progress.best.relief
    user.click(panel.go_on)
    user.wait(lambda: not user.runner.running)
    assert user.document.plan == user.document.front.pick("utility") and user.document.plan.relief <= promised * 1.001


def test_an_answer_that_wins_nothing_is_explained_until_it_is_taken_back(user, panel):
    user.menu("Examples", "E-bike time study")
    user.press(ASK)
    await_question(user, panel)
    key(user, "n")
    await_question(user, panel)
    assert panel.outlook.text().startswith("That answer rules one way out")
    user.keys("Ctrl+Z")
    await_question(user, panel)
    assert "That answer" not in panel.outlook.text()


def test_skipping_changes_nothing(user, panel, study):
    before = user.document.line
    user.keys("F8")
    skipped = await_question(user, panel).task
    key(user, "s")
    question = await_question(user, panel)
    assert user.document.line is before and (question is None or question.task != skipped)


def test_the_window_says_which_precedences_hold_and_marks_plans_against_the_order(user, study):
    bar, page = user.window.pages.line.diagram.order, user.window.pages.trade_offs
    assert bar.isVisible() and "partial precedences" in bar.state.text()
    user.menu("Edit", "Order of work", "Complete")
    assert bar.state.text().startswith("Complete") and not user.document.line.arcs
    user.optimise()
    plans = len(user.document.front)
    user.menu("View", "Line")
    user.menu("Edit", "Order of work", "Partial")
    user.menu("View", "Trade-offs")
    assert len(user.document.front) == plans and "break today's order" in page.out_of_date.text
    assert "breaks today's order" in page.answer.sentence.text()
    user.keys("Ctrl+P")
    user.choose_file(sheets := study.with_suffix(".pdf"))
    user.wait(lambda: "breaks today's order" in user.window.banner.text)
    if shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", sheets, "-"], capture_output=True, encoding="utf-8").stdout
        assert text.count("Do not issue unchecked") == 3  # The lists of changes, and the two sheets.


def test_a_line_with_a_whole_diagram_shows_none_of_it(user):
    user.optimise()
    assert user.window.pages.line.diagram.order.isHidden() and not user.window.pages.ask.isEnabled()
    assert user.window.pages.trade_offs.answer.ask_button.isHidden()


def test_the_shortcuts_free_a_task_two_groups_and_an_earlier_order(user, study, tmp_path):
    user.document.select_tasks({"3"})
    user.menu("Edit", "Order of work", "Free the selected")
    user.select(user.control("After"), "1 Load")
    user.press("OK")
    assert freed_pairs(user.document.line) == {(1, 2)} and set(user.document.line.links) == {(0, 2), (2, 3)}
    user.keys("Ctrl+Z")

    user.menu("Edit", "Order of work", "Make two groups")
    user.press("OK")
    assert "on each side" in user.dialog().refusal.text()
    user.select(user.control("One group, by name"), "Assembly: Base")
    tick(user, user.control("The other group"), 2)
    user.press("OK")
    assert freed_pairs(user.document.line) == {(0, 2), (1, 2)}

    (earlier := tmp_path / "earlier.csv").write_text("task,time\n1,40\n3,20\n4,20\n2,40", "utf-8")
    user.menu("Edit", "Order of work", "Learn from")
    user.choose_file(earlier)
    assert freed_pairs(user.document.line) == {(0, 2), (1, 2), (1, 3)}
    assert user.window.pages.line.diagram.order.banner.text.startswith("earlier.csv has freed 1 more pair")


def test_a_move_that_cannot_be_done_adds_a_link_to_a_whole_diagram_and_the_search_goes_on(user, study):
    user.menu("Edit", "Order of work", "Complete")
    user.select(user.window.controls.time_limit, "2 s")
    user.optimise()
    user.tab("Moves")
    moves, [moved] = user.window.pages.trade_offs.plan_panel.moves, user.document.plan.moved_tasks
    user.click(moves.table.viewport(), moves.table.visualItemRect(moves.table.item(0, 0)).center())
    user.press("This cannot be done…")
    passed = user.control("Tasks that it passes")
    assert passed.item(0).text() == "It must wait for 2 Screw <b>&"
    tick(user, passed, 0)
    user.press("OK")
    assert user.document.line.links == ((1, moved),) and user.runner.running
    user.wait(lambda: not user.runner.running)
    assert user.document.plan.line is user.document.line and moved not in user.document.plan.moved_tasks
