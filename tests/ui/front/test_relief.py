"""The results page under the goal of relief."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.line.pace import ShiftCalendar, Takt
from mmal_desktop.line.station_edits import adopt, lock
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.project import Pin, Project
from mmal_desktop.solver.search import solve
from mmal_desktop.ui.state.ahead import ready_to_open
from mmal_desktop.wording.answer import answer
from mmal_desktop.wording.goals import relief_a_shift
from tests.lines import random_line, random_plan
from tests.timing.test_relief import varied
from tests.ui.front import helpers as do

LINE = varied(random_line(5, 30, 3, 6), 0.15, efficiency=0.95)


@pytest.fixture(scope="module")
def front():
    return solve(LINE.instance, Settings(generations=12))


@pytest.fixture(autouse=True)
def opened(page, document, front):
    document.open(Project(LINE), front)
    QApplication.processEvents()


def test_the_page_asks_the_front(page, document, front):
    assert page.front_view.chart.view.axes == ("workload_deviation", "relief")
    assert page.table.plans.headerData(2, Qt.Orientation.Horizontal) == "Relief\nmin/shift ↑"
    assert do.column(page.table, "relief")[0] + " min" == relief_a_shift(front[0].relief, LINE)
    assert page.table.plans.columns[2:] == ["relief", "workload_deviation", "part_usage", "longest_run"]
    minutes = page.front_view.chart.point_of(front[0])[0, 1]
    assert minutes == pytest.approx(front[0].relief / LINE.launch_interval * 450)
    do.pick(page, "utility")
    assert (page.quick_picks.box.currentText(), document.plan) == ("Least relief", front[0])
    assert page.answer.sentence.text() == answer(front[0]).sentence


def test_the_answer_comes_first_and_the_rest_is_a_click_away(page):
    do.press(page.details_button)
    overview = page.plan_panel.overview
    assert all(view.isVisible() for view in (page.answer.sentence, page.front_view, overview.loads, overview.movement))
    assert not any(view.isVisible() for view in (page.tabs, page.chart_panel.axes, page.plan_panel.stations.map))
    assert overview.movement.chart.sketch.corners_of("spread").size


def test_each_station_has_its_relief_calls_and_room_and_a_click_turns_figure_1_to_it(page, document):
    panel, plan = page.plan_panel, document.plan
    do.open_tab(panel.tabs, panel.tabs.indexOf(panel.stations))
    table = panel.stations.table
    assert [f"{row[2]} min" for row in table.rows] == [relief_a_shift(relief, LINE) for relief in plan.running.relief]
    assert [float(row[3]) for row in table.rows] == pytest.approx(100 * plan.running.calls, rel=0.05)
    assert [float(row[4]) for row in table.rows] == pytest.approx(LINE.launch_interval - plan.mean_loads, abs=0.05)
    other = (table.currentRow() + 1) % 6
    do.click(table, table.visualItemRect(table.item(other, 1)).center())
    assert panel.focus.worker(plan) == other


def test_what_if_follows_what_is_typed_for_the_chosen_plan_and_the_pins(page, document, front, qtbot):
    document.choose(front[0])
    document.edit("", replace(document.project, pins=(Pin("<b>Even</b>", front.pick("even")), Pin("Same", front[0]))))
    panel = page.plan_panel
    do.open_tab(panel.tabs, panel.tabs.indexOf(panel.what_if))
    box, table = panel.what_if.variation, panel.what_if.table
    qtbot.waitUntil(lambda: not panel.what_if.job.running)
    assert table.horizontalHeaderItem(2).text().startswith("<b>Even</b>\n6 workers") and (
        len(table.rows),
        table.columnCount(),
    ) == (6, 3)
    assert table.rows[1][0] == "Task times vary by 20%" and table.rows[1][1:] != table.rows[0][1:]
    box.selectAll()
    planned = table.rows[0]
    qtbot.keyClicks(box, "40\r")
    assert table.rows[0] == planned and table.rows[1] == ["Task times vary by 40%", *["working it out…"] * 2]
    box.selectAll()
    qtbot.keyClicks(box, "15\r")
    qtbot.waitUntil(lambda: not panel.what_if.job.running)
    assert table.rows[1][1:] == table.rows[0][1:]
    assert relief_a_shift(front.pick("even").relief, LINE) in table.rows[0][2]
    assert document.front is front


def test_pins_and_the_replay_give_relief_for_the_shifts_as_they_are_now(page, document, front):
    document.choose(plan := front[-1])
    page.pin_action.trigger()
    do.open_tab(page.tabs, do.PINNED)
    document.edit_line("", line := replace(LINE, calendar=ShiftCalendar(shift_minutes=720)))
    minutes = plan.relief / LINE.launch_interval * 690
    assert page.pins.list.topLevelItem(0).text(1) + " min" == relief_a_shift(plan.relief, line)
    [mark] = page.browser.marks
    assert page.browser.shown.choices.of(mark.plan, "relief") == pytest.approx(minutes)
    page.browser.replay(front)
    assert page.browser.shown.choices["relief"][len(front) - 1] == pytest.approx(minutes)


def test_adopting_keeps_the_plans_and_offers_them_by_tasks_moved(page, document, front):
    do.press(page.details_button)
    adopted = document.plan
    page.plan_panel.commands.adopt.trigger()
    QApplication.processEvents()
    kinds = page.chart_panel.kinds
    assert not page.out_of_date.text and adopted in list(document.front)
    assert [(plan.assignment, plan.sequence) for plan in document.front] == [(p.assignment, p.sequence) for p in front]
    assert kinds.isVisible() and kinds.isTabVisible(2) and kinds.tabRect(2).right() <= kinds.width()
    do.open_tab(kinds, 2)
    assert page.front_view.chart.view.is_by_moves and document.front.by_moves[0].assignment == adopted.assignment
    document.undo_stack.undo()
    assert not document.front.by_moves and not page.front_view.chart.view.is_by_moves


def test_a_lock_leaves_out_the_plans_that_break_it_until_it_is_undone(page, document, front):
    task = next(t for t in range(30) if len(set(front.assignments[:, t])) > 1)
    document.edit_line("", lock(LINE, document.plan, [LINE.tasks[task].id]))
    kept = [plan for plan in front if plan.assignment[task] == document.plan.assignment[task]]
    assert list(document.front) == kept and not document.is_out_of_date(document.front)
    assert page.out_of_date.text.startswith("Left out, as they break a new rule")
    document.choose(next(plan for plan in front if plan not in kept))
    assert page.answer.caveats.text().startswith("This plan breaks a rule.")
    document.undo_stack.undo()
    assert list(document.front) == list(front) and not page.out_of_date.text and not page.answer.caveats.isVisible()


def test_a_project_without_a_chosen_plan_opens_on_one_that_keeps_its_later_rules(document, front):
    usual = front.recommended()
    task, other = next((t, plan) for plan in front for t in range(30) if plan.assignment[t] != usual.assignment[t])
    project = Project(lock(LINE, other, [LINE.tasks[task].id]))
    document.open(ready_to_open(project, front), front)
    assert document.plan.assignment[task] == other.assignment[task]


def test_renaming_a_label_changes_nothing_but_the_variation_puts_plans_out_of_date(page, document):
    line = change_tasks(LINE, {"1", "2"}, together="T1")
    front = solve(adopt(line, random_plan(line, 1)).instance, Settings(generations=2))
    document.open(Project(front.line), front)
    document.edit_line("", change_tasks(front.line, {"1", "2"}, together="Hoist"))
    assert not page.out_of_date.text and document.front.by_moves == front.by_moves
    document.edit_line("", replace(document.line, goal="utility"))
    assert page.out_of_date.text == "These plans were found for the least relief."
    document.edit_line("", replace(document.line, variation=0.2))
    assert "out of date" in page.out_of_date.text


def test_todays_batches_can_be_shown_pinned_and_changed_by_hand(page, document, front):
    running = adopt(LINE, front[0])
    line = replace(running, current_sequence=tuple(sorted(running.current_sequence * 2)))
    document.edit_line("", line)
    today = todays_plan(line.instance)
    do.click(page.front_view, do.pixel_of(page.front_view, today))
    assert document.plan == today and len(today.sequence) == 2 * LINE.demand_cycle.units
    page.pin_action.trigger()
    page.plan_panel.adjuster.move_unit(0, 9)
    page.plan_panel.adjuster.lock([0])
    assert document.plan.sequence[9] == today.sequence[0] and document.line.instance.cycle == LINE.demand_cycle
    assert not any(map(document.is_out_of_date, (document.plan, document.project.pins[0].plan, document.front)))
    assert document.plan.line.demand == LINE.demand
    page.plan_panel.commands.adopt.trigger()
    document.choose(next(p for p in front if p.assignment[0] == today.assignment[0]))
    page.plan_panel.commands.adopt.trigger()
    reopened = decode_project(encode_project(document.project, document.front).decode())[0]
    assert reopened.pins[0].plan == today and not document.is_out_of_date(reopened.pins[0].plan)


def test_a_front_for_a_longer_cycle_is_not_taken_for_todays_run(document):
    longer = replace(LINE, cycle_units=2 * LINE.demand_cycle.units)
    front = solve(longer.instance, Settings(generations=2))
    document.open(Project(longer), front)
    document.edit_line("", adopt(longer, random_plan(longer, 1)))
    document.edit_line("", replace(document.line, cycle_units=None))
    assert document.is_out_of_date(document.front)
    assert list(decode_project(encode_project(document.project, document.front).decode())[1]) == list(front)


def test_a_rule_that_no_plan_keeps_is_told(page, document, front):
    task = next(t for t in range(30) if 0 not in front.assignments[:, t])
    document.edit_line("", change_tasks(LINE, {LINE.tasks[task].id}, allowed=(1,)))
    assert page.out_of_date.text == "None of these plans keeps the rules as they are now."


def test_pins_compare_per_unit_and_too_few_workers_are_not_the_most_efficient(page, document):
    lines = [replace(LINE, takt=Takt("typed", LINE.launch_interval * factor)) for factor in (0.8, 1, 1.2)]
    lines[2] = replace(lines[2], cycle_units=2 * LINE.demand_cycle.units)
    pins = tuple(Pin(str(n), random_plan(line, 1)) for n, line in enumerate(lines))
    document.edit("", replace(document.project, pins=pins))
    page.compare_action.trigger()
    table = page.comparison.figures
    rows = {table.item(row, 0).text(): [table.item(row, n) for n in (1, 2, 3)] for row in range(table.rowCount())}
    assert {"Takt", "Workers", "Relief a shift"} <= set(rows) and not {"Demand", "Utility work"} & set(rows)
    efficiencies = [(item.text(), item.font().bold()) for item in rows["Line efficiency"]]
    assert efficiencies[0][0].endswith("too few workers") and [bold for _, bold in efficiencies] == [False, True, False]
    assert (
        rows["Workload deviation"][2].text()
        == f"{pins[2].plan.workload_deviation / lines[2].demand_cycle.units:.3g} s per unit"
    )


def test_a_project_does_not_open_on_an_edited_plan_that_is_out_of_date(document, front):
    for line, opens_on_it in ((LINE, True), (replace(LINE, variation=0.3), False)):
        edited = random_plan(line, 1)
        document.open(Project(LINE, edited_plan=edited), front)
        assert document.plan == (edited if opens_on_it else front.recommended())


@pytest.mark.parametrize("picks", [False, True])
def test_a_run_shows_its_best_plan_so_far_until_the_user_picks_one(page, document, runner, qtbot, kernels, picks):
    document.open(Project(LINE, settings=Settings(time_limit=20)))
    runner.start()
    qtbot.waitUntil(lambda: document.plan is not None, timeout=20_000)
    assert page.answer.sentence.isVisible() and page.answer.sentence.text().startswith("Best so far: ")
    if picks:
        do.click(page.front_view, do.pixel_of(page.front_view, document.plan))
    first, shown = document.plan, len(runner.history)
    qtbot.waitUntil(lambda: len(runner.history) > shown + 4, timeout=20_000)
    runner.stop()
    qtbot.waitUntil(lambda: not runner.running)
    assert document.plan == (first if picks else document.front.recommended())
