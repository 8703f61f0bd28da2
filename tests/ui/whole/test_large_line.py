"""What a large line works out off the window's thread. A small one stands in, so that the tests are quick."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.charts.diagram import placing
from mmal_desktop.charts.diagram.lanes import LaneDrawing, plan_lanes
from mmal_desktop.files.reading import read_file
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line import commands
from mmal_desktop.ui.line.side.checks import Checks
from mmal_desktop.ui.line.task_columns import FIRST_TIME
from mmal_desktop.ui.pages import LINE
from mmal_desktop.ui.state import ahead
from mmal_desktop.wording.answer import answer
from tests.ui.line.helpers import mower
from tests.ui.whole.user import LEFT


@pytest.fixture(autouse=True)
def _every_line_is_large(monkeypatch):
    monkeypatch.setattr(ahead, "QUICK_TASKS", 0)


@pytest.fixture
def gate(monkeypatch):
    """No layout is made until it is set."""
    gate, layered = threading.Event(), placing.layered
    monkeypatch.setattr(placing, "layered", lambda graph: gate.wait(20) and layered(graph))
    yield gate
    gate.set()


def test_a_run_ends_on_the_recommended_plan_and_the_last_click_counts(user, qtbot):
    user.optimise()
    document, page = user.document, user.window.pages.trade_offs
    assert document.plan == document.front.recommended()
    view, before = page.front_view, document.plan
    user.wait(lambda: not view.turns.running)
    pixels = [view.pixel_of(*point) for point in view.chart.points]
    first, *_, last = (pixel for pixel in pixels if view.plans_at(pixel)[0] != before)
    wanted = view.plans_at(last)[0]
    for pixel in (first, last):
        QTest.mouseClick(view.viewport(), LEFT, pos=pixel)
    assert document.plan is before and page.browser.wanted == wanted
    with qtbot.waitSignal(document.plan_changed):
        pass
    assert document.plan == wanted and page.answer.sentence.text() == answer(wanted).sentence
    loads = page.plan_panel.overview.loads
    assert loads.point_at(loads.rect().center()) is None, "the chart of the plan before takes no click"
    user.wait(lambda: not view.turns.running)
    assert loads.chart.plan is document.plan and loads.point_at(loads.rect().center())


@pytest.mark.parametrize("step", ["pin", "adopt", "save"])
def test_what_follows_a_click_at_once_is_done_to_the_plan_that_was_clicked(user, step, tmp_path):
    user.optimise()
    document, page = user.document, user.window.pages.trade_offs
    user.window.storage.save(path := tmp_path / "line.mmal")
    wanted = next(plan for plan in document.front if plan.assignment != document.plan.assignment)
    page.browser.choose(wanted)
    if step == "pin":
        page.pin_action.trigger()
        assert document.project.pins[0].plan == wanted
    elif step == "adopt":
        page.plan_panel.commands.adopt.trigger()
        assert document.line.current_places == wanted.assignment
    else:
        user.window.files.save()
        assert read_file(path).project.chosen_plan == wanted


@pytest.mark.parametrize("waits", [True, False])
def test_a_dragged_task_lands_whether_or_not_its_note_has_come(user, waits):
    user.optimise()
    document, panel = user.document, user.window.pages.trade_offs.plan_panel
    view, plan = panel.overview.loads, document.plan
    (left, low, right, high), task, worker = next(
        (box, task, worker)
        for box, task in zip(view.chart.boxes, view.chart.tasks.tolist(), strict=True)
        for worker, reason in enumerate(barred_workers(plan, task))
        if not reason and worker != plan.assignment[task]
    )
    target = view.pixel_of(worker + 1, view.chart.top / 2)
    QTest.mousePress(view.viewport(), LEFT, pos=view.pixel_of((left + right) / 2, (low + high) / 2))
    QTest.mouseMove(view.viewport(), target)
    assert panel.note.label.text() == "Working it out…"
    if waits:
        user.wait(lambda: panel.note.label.text().startswith("Move "))
    QTest.mouseRelease(view.viewport(), LEFT, pos=target)
    assert document.plan.assignment[task] == worker and document.project.edited_plan is document.plan
    user.keys("Ctrl+Z")
    assert document.plan is plan


def test_edits_made_while_the_diagram_is_laid_out_are_all_in_it(user, gate):
    document, page, view = user.document, user.window.pages.line, user.window.pages.line.diagram.view
    document.open(Project(mower()))
    assert view.is_laying_out and view.is_for_another_line
    user.fill(page.table, 0, FIRST_TIME, "33")
    view.groups.fold(["Engine"], folds=True)
    view.show_task("0600")
    assert view.is_laying_out and view.drawing.line is not document.line
    gate.set()
    user.wait(lambda: not view.is_laying_out)
    assert view.drawing.line is document.line and document.line.tasks[0].times == (33,)
    assert list(view.drawing.outline.folded) == ["Engine"] and not view.is_for_another_line
    assert view.in_view.contains(view.drawing.box(view.selected_boxes[0]))


def test_a_task_added_while_the_diagram_is_laid_out_gets_its_name(user):
    document, view = user.document, user.window.pages.line.diagram.view
    document.open(Project(mower()))
    view.setFocus()
    assert view.is_laying_out
    user.keys("Ins")
    user.write("Oil")
    user.wait(lambda: not view.is_laying_out)
    assert document.line.tasks[-1].name == "Oil" and view.drawing.line is document.line


def test_lanes_that_are_drawn_meanwhile_have_the_latest_edit(user):
    document, page, view = user.document, user.window.pages.line, user.window.pages.line.diagram.view
    user.optimise()
    user.window.pages.go_to(LINE)
    view.catch_up()
    view.show_as("plan")
    assert view.is_laying_out and not isinstance(view.drawing, LaneDrawing)
    page.commands.rename(document.line.tasks[0].id, "Renamed")
    user.wait(lambda: not view.is_laying_out)
    assert view.drawing.line is document.line and view.drawing.lanes == plan_lanes(document.line, document.plan)


@pytest.mark.parametrize("step", ["Table, filters, pins, progress", "Trade-offs"])
def test_charts_that_rest_while_the_page_is_laid_out_come_back(user, step):
    user.optimise()
    page = user.window.pages.trade_offs
    overview = page.plan_panel.overview
    if step == "Trade-offs":
        user.press("Line")
        user.window.pages.line.commands.rename(user.document.line.tasks[0].id, "Renamed")
    user.press(step)
    user.wait(lambda: not page.front_view.turns.running)
    assert all(view.plot.isVisible() for view in (page.front_view, overview.loads, overview.movement))
    assert overview.loads.chart.plan.line is user.document.line


def test_the_warnings_follow_an_edit_and_take_no_click_until_then(user):
    document, checks = user.document, user.window.findChild(Checks)
    user.window.pages.line.commands.insert_row(0)
    assert not checks.list.isEnabled()
    user.wait(checks.list.isEnabled)
    texts = [checks.list.item(row).text() for row in range(checks.list.count())]
    assert any(text.startswith("No time is given") and document.line.tasks[0].id in text for text in texts)


def test_a_change_that_comes_while_an_edit_is_checked_is_kept(user, monkeypatch):
    document = user.document

    def meanwhile(_line, work):
        document.edit("Seed", replace(document.project, settings=replace(document.project.settings, seed=77)))
        return work()

    monkeypatch.setattr(commands, "off_the_window", meanwhile)
    tasks = len(document.line.tasks)
    user.window.pages.line.diagram.view.setFocus()
    user.keys("Ins")
    assert (len(document.line.tasks), document.project.settings.seed) == (tasks + 1, 77)
