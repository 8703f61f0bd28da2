from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.common.words import number
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.goals import PART_USAGE
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.project import Project
from mmal_desktop.ui.front.quick_picks import QuickPicks
from tests.lines import random_line, random_plan
from tests.ui.front import helpers as do

LINE = random_line(3)
FRONT = do.scattered_front(LINE, balances=6, orders=4)


@pytest.fixture(autouse=True)
def _opened(page, document):
    document.open(Project(LINE), FRONT)
    QApplication.processEvents()


def signs(page, kind):
    items = [item for item in page.front_view.plot.items if getattr(item, "opts", {}).get("name") == kind]
    return [place for item in items for place in zip(*item.getData(), strict=True)]


@pytest.mark.parametrize(
    ("pick", "figure"), [("utility", "utility_work"), ("even", "workload_deviation"), ("steady", "part_usage")]
)
def test_a_quick_pick_takes_the_best_of_the_plans_that_pass_the_filters(page, document, pick, figure):
    ranked = sorted(FRONT, key=lambda plan: getattr(plan, figure))
    do.pick(page, pick)
    assert document.plan == ranked[0]
    assert page.quick_picks.box.currentData() == pick

    do.type_limit(page, figure, 0, number(getattr(ranked[3], figure)))
    do.pick(page, pick)
    assert document.plan == ranked[3]
    assert page.quick_picks.sentence.text().startswith("With the filters")


def test_the_recommended_plan_comes_with_its_reason(page, document):
    assert document.plan == FRONT.recommended()
    assert page.quick_picks.box.currentText() == "Recommended"
    assert "close to the least utility work" in page.quick_picks.sentence.text()


def test_choosing_another_plan_moves_no_dot(page):
    places = set()
    for pick in page.quick_picks.picks:
        do.pick(page, pick)
        QApplication.processEvents()
        places.add(page.front_view.mapTo(page, do.pixel_of(page.front_view, FRONT[0])).toTuple())
    assert len(places) == 1


def test_a_filter_applies_to_the_chart_and_the_table_alike(page, document):
    def longest(plan):
        return max(len(list(run)) for _, run in groupby(plan.sequence * 2))

    kept = [plan for plan in FRONT if longest(plan) <= 2]
    assert 0 < len(kept) < len(FRONT)
    do.type_limit(page, "longest_run", 1, "2")
    do.open_tab(page.tabs, do.TABLE)
    assert do.column(page.table, "utility_work") == [number(plan.utility_work) for plan in kept]
    assert set(signs(page, "faded")) == {plan.objectives[:2] for plan in FRONT if plan not in kept}
    assert page.count.text() == f"{len(kept)} of {len(FRONT)} plans"
    page.clear_action.trigger()
    assert page.table.plans.rowCount() == len(FRONT)


def test_a_dragged_handle_sets_one_limit_and_leaves_the_other_open(page):
    do.open_tab(page.tabs, do.FILTERS)
    slider = page.filters.ranges["utility_work"].slider
    end, middle = QPoint(slider.width() - 7, slider.height() // 2), slider.rect().center()
    QTest.mousePress(slider, do.LEFT, do.NO_KEYS, end)
    QTest.mouseMove(slider, middle)
    QTest.mouseRelease(slider, do.LEFT, do.NO_KEYS, middle)
    low, high = page.browser.limits["utility_work"]
    assert low == -np.inf
    assert high == pytest.approx((FRONT[0].utility_work + FRONT[-1].utility_work) / 2, rel=0.1)


def test_filters_that_leave_nothing_and_text_that_is_no_number_are_explained(page, document, qtbot):
    with qtbot.waitSignal(document.said) as said:
        do.type_limit(page, "utility_work", 1, "lots")
    assert "'lots' is not a number" in said.args[0]
    assert page.browser.limits == {}
    do.type_limit(page, "utility_work", 1, "-1")
    assert "No plan passes the filters" in page.quick_picks.sentence.text()
    assert not page.quick_picks.box.isEnabled()
    document.choose(None)
    do.press_key(page.front_view, Qt.Key.Key_Right)
    do.click(page.front_view, do.pixel_of(page.front_view, FRONT[0]))
    assert document.plan is None


def test_the_table_sorts_both_ways_and_its_keys_choose(page, document):
    ranked = sorted(FRONT, key=lambda plan: plan.part_usage)
    do.click_heading(page.table, "part_usage")
    assert do.column(page.table, "part_usage") == [PART_USAGE.figure(plan.part_usage) for plan in ranked]
    do.click_heading(page.table, "part_usage")
    do.click_cell(page.table, 0)
    do.press_key(page.table, Qt.Key.Key_Down)
    assert document.plan == ranked[-2]


def test_a_live_update_neither_scrolls_the_table_nor_chooses(page, document):
    do.click_cell(page.table, 0)
    bar = page.table.verticalScrollBar()
    bar.setValue(scrolled := bar.maximum())
    document.show_front(replace(FRONT))
    QApplication.processEvents()
    assert bar.value() == scrolled > 0
    document.choose(None)
    page.table.setFocus(Qt.FocusReason.TabFocusReason)
    assert document.plan is None


def test_grouping_gives_each_balance_a_row_that_unfolds(page, document):
    document.choose(None)
    page.group_box.click()
    balances = list(dict.fromkeys(plan.assignment for plan in FRONT))
    kin = [plan for plan in FRONT if plan.assignment == balances[0]]
    assert [page.table.plans.plan_at(place).assignment for place in range(page.table.plans.rowCount())] == balances
    assert do.cell(page.table, 0, "balance").data() == f"▸ B1 ({len(kin)})"
    do.click_cell(page.table, 0, "balance")
    assert [page.table.plans.plan_at(place) for place in range(len(kin))] == kin
    do.press_key(page.table, Qt.Key.Key_Left)
    assert page.table.plans.rowCount() == len(balances)
    document.choose(kin[-1])
    assert page.table.currentIndex().row() == len(kin) - 1


def test_an_edit_marks_the_plans_out_of_date_and_undo_clears_the_mark(page, document):
    document.edit_line("Rename", replace(LINE, name="Other"))
    assert page.out_of_date.text == ""
    document.edit_line("Empty", replace(LINE, tasks=()))
    assert "out of date" in page.out_of_date.text
    assert page.front_view.plot.caption.text.toPlainText().startswith("Out of date")
    do.click_cell(page.table, 2)
    assert document.plan == FRONT[2]
    document.undo_stack.undo()
    assert page.out_of_date.text == ""
    assert "Out of date" not in page.front_view.plot.caption.text.toPlainText()


def test_the_edited_plan_has_a_marker_that_can_be_clicked_and_goes_with_undo(page, document):
    edited = random_plan(LINE, 77)
    document.edit("Move", replace(document.project, edited_plan=edited))
    assert signs(page, "edited") == [edited.objectives[:2]]
    edited = replace(random_plan(LINE, 78), workload_deviation=edited.workload_deviation, known_utility_work=150.0)
    document.edit("Move", replace(document.project, edited_plan=edited))
    assert signs(page, "edited") == [edited.objectives[:2]]
    document.choose(FRONT[0])
    do.click(page.front_view, page.front_view.pixel_of(*edited.objectives[:2]))
    assert document.plan == edited
    assert page.quick_picks.sentence.text().startswith("Your edited plan.")
    document.undo_stack.setIndex(0)
    assert signs(page, "edited") == []


def test_todays_line_is_marked_and_follows_its_launch_order(page, document):
    assert not page.chart_panel.kinds.isTabVisible(2)
    line = do.running_line(LINE)
    document.open(Project(line), replace(FRONT, instance=line.instance))
    do.open_tab(page.chart_panel.kinds, 0)
    assert signs(page, "today") == [todays_plan(line.instance).objectives[:2]]
    batches = sorted(FRONT[0].sequence)
    document.edit_line("Order", replace(line, current_sequence=tuple(line.models[model] for model in batches)))
    assert signs(page, "today") == [score(line.instance, todays_plan(line.instance).assignment, batches).objectives[:2]]


def test_the_moves_chart_and_table_keep_plans_that_the_front_beats(page, document):
    front = do.with_moves(replace(FRONT, instance=do.running_line(LINE).instance))
    document.open(Project(front.line), front)
    do.open_tab(page.chart_panel.kinds, 2)
    assert do.column(page.table, "moves") == ["3", "2", "1"]
    do.click(page.front_view, page.front_view.pixel_of(2, 420))
    assert document.plan == front.by_moves[1]
    document.edit_line("Forget today's line", LINE)
    assert page.chart_panel.kinds.currentIndex() == 0


def test_a_running_line_opens_by_tasks_moved_until_the_user_takes_another_chart(page, document):
    kinds, front = page.chart_panel.kinds, do.with_moves(replace(FRONT, instance=do.running_line(LINE).instance))
    assert kinds.currentIndex() == 0
    document.open(Project(front.line), None)
    document.show_front(front)
    assert kinds.tabText(kinds.currentIndex()) == "By tasks moved" and page.front_view.chart.view.is_by_moves
    do.open_tab(kinds, 0)
    document.show_front(replace(front, generation=5))
    assert kinds.currentIndex() == 0 and not page.front_view.chart.view.is_by_moves
    document.open(Project(front.line), front)
    assert page.front_view.chart.view.is_by_moves
    document.open(Project(LINE), FRONT)
    assert kinds.currentIndex() == 0


def test_zoom_to_best_shows_the_plans_close_to_the_least_utility_work(page):
    do.press(page.chart_panel.zoom_button)
    shown = [page.front_view.plot.viewRect().contains(*plan.objectives[:2]) for plan in FRONT]
    assert all(seen for seen, plan in zip(shown, FRONT, strict=True) if plan.utility_work <= 1.1 * FRONT.least_goal)
    assert not shown[-1]
    do.press(page.chart_panel.zoom_button)
    assert page.front_view.plot.viewRect().contains(*FRONT[-1].objectives[:2])


def test_one_model_and_one_plan_leave_out_what_means_nothing(page, document):
    line = random_line(1, models=1)
    do.open_tab(page.chart_panel.kinds, 1)
    document.show_front(Front.of(line.instance, [random_plan(line, 0)]))
    assert page.table.plans.columns == ["plan", "balance", "utility_work", "workload_deviation"]
    assert page.quick_picks.box.findData("steady") < 0 <= page.quick_picks.box.findData("even")
    assert not page.front_view.chart.view.is_3d


def test_replay_shows_earlier_fronts_and_keep_searching_goes_on(page, document, runner, qtbot, kernels):
    document.open(Project(LINE, settings=Settings(time_limit=0.2)))
    runner.start()
    qtbot.waitUntil(lambda: not runner.running, timeout=20_000)
    do.open_tab(page.tabs, do.PROGRESS)
    first, last = runner.history[0], document.front
    assert page.replay.progress.least_goal[-1] == last[0].utility_work

    do.press_key(page.replay.slider, Qt.Key.Key_Home)
    assert page.front_view.chart.choices.front is first
    assert document.front is last
    do.press(page.replay.play_button)
    qtbot.waitUntil(lambda: not page.replay.play_button.isChecked())
    assert page.front_view.chart.choices.front is last
    do.press_key(page.replay.slider, Qt.Key.Key_Home)
    do.open_tab(page.tabs, do.TABLE)
    assert page.front_view.chart.choices.front is last

    page.keep_action.trigger()
    assert not page.keep_action.isEnabled()
    qtbot.waitUntil(lambda: not runner.running, timeout=20_000)
    assert runner.history[0] is first
    assert document.front.seconds > last.seconds


def test_a_long_reason_is_not_cut_off(page, document, monkeypatch):
    monkeypatch.setattr("mmal_desktop.ui.front.quick_picks.why_picked", lambda *_: "A long reason. " * 30)
    (picks := page.findChild(QuickPicks)).picks["even"].trigger()
    label = picks.sentence
    assert label.text().startswith("A long") and label.height() >= label.heightForWidth(label.width())
