"""From the button beside the workers to the trade-offs for that number."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton
from python_calamine import CalamineWorkbook

from mmal_desktop.line.pace import Takt
from mmal_desktop.ui.line.task_columns import FIRST_TIME

pytestmark = pytest.mark.usefixtures("short_generations")


@pytest.fixture
def panel(user):
    return user.window.pages.staffing


def find_fewest(user, panel):
    user.count_effort()
    user.press("Find fewest")
    user.wait(lambda: not panel.bar.running)


def await_recount(user, panel):
    assert panel.isVisible()
    user.wait(lambda: panel.found is not None and not panel.bar.running)


def find_a_first_answer(user, panel):
    """For what any answer says, however soon it is stopped."""
    user.keys("F7")
    user.wait(lambda: panel.answer is not None)
    if panel.bar.running:
        user.press("Stop", panel)
    user.wait(lambda: not panel.bar.running)


def column(panel, title):
    table = panel.table
    [at] = (at for at in range(table.columnCount()) if table.horizontalHeaderItem(at).text() == title)
    return [table.item(row, at).text() for row in range(table.rowCount())]


def click_row(user, panel, row):
    user.click(panel.table.viewport(), panel.table.visualItemRect(panel.table.item(row, 0)).center())


def test_one_click_gives_the_answer_and_another_its_trade_offs(user, panel):
    user.type(user.control("Takt"), "65")
    user.set_workers(9)
    find_fewest(user, panel)
    assert panel.heading.text() == "For a takt of 65 s: 6 workers, and no plan has fewer."
    assert "344 s of work" in panel.findings.text() and "Takt 65 s" in panel.assumed.text()
    assert panel.assumed.height() < 2 * panel.fontMetrics().height() and "holds the takt if" in panel.assumed.toolTip()
    assert panel.table.columnWidth(panel.table.columnCount() - 1) < panel.table.width() / 4
    assert sum("✓" in panel.table.item(row, 0).text() for row in range(panel.table.rowCount())) == 1

    user.type(panel.allowance, "50")
    user.wait(lambda: not panel.bar.running)
    assert user.document.line.allowance == 0.5
    assert column(panel, "Workers") == ["4", "5", "✓ 6", "7", "8"]
    click_row(user, panel, 3)
    user.press("Show the trade-offs for 7 workers")
    user.wait(lambda: user.document.plan is not None)
    assert user.window.pages.trade_offs.isVisible()
    assert (len(user.document.plan.workers), user.document.line.launch_interval) == (7, 65)
    user.keys("Ctrl+Z")
    assert len(user.document.line.stations) == 9


def test_the_allowance_is_the_lines_and_decides_the_count(user, panel, tmp_path):
    rows = "task,name,predecessors,A,B", "1,a,,25,25", "2,b,1,20,67", "takt,,,60,", "demand,,,19,1", "unit,,,s,"
    (table := tmp_path / "holds.csv").write_text("\n".join(rows), "utf-8")
    user.open(table)
    find_fewest(user, panel)
    assert (panel.heading.text(), panel.go_on.text()) == (
        "For a takt of 60 s: 1 worker, and no plan has fewer.",
        "Show the trade-offs for 1 worker",
    )
    user.type(panel.allowance, "0.1")
    user.wait(lambda: not panel.bar.running)
    assert (
        panel.heading.text().endswith(": 2 workers, and no plan has fewer.") and user.document.line.allowance == 0.001
    )
    user.click(panel.table.viewport())
    user.keys("Ctrl+Z")
    assert user.document.line.allowance == 0.01
    await_recount(user, panel)
    assert panel.allowance.value() == 1
    user.click(panel.go_on)
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    assert user.window.pages.trade_offs.answer.sentence.text().startswith("1 worker holds the takt of 60 s")


def test_a_takt_from_the_efficiency_is_named_and_then_fixed(user, panel):
    takt = user.document.line.launch_interval
    find_a_first_answer(user, panel)
    assert "6 workers at 95% efficiency" in panel.assumed.text() and not panel.use_demand.isVisible()
    user.click(panel.go_on)
    assert user.document.line.takt == Takt("typed", takt)


def test_a_count_that_is_not_for_the_demand_says_so_and_leads_to_the_one_that_is(user, panel, tmp_path):
    rows = "task,predecessors,A,current station", "1,,30,1", "2,1,30,2", "demand per day,,200,", "unit,,s,"
    (table := tmp_path / "today.csv").write_text("\n".join(rows), "utf-8")
    user.open(table)
    user.select(user.control("Takt comes from"), "Target efficiency")
    find_fewest(user, panel)
    assert panel.heading.text().startswith("For a takt of 31.58 s: 2 workers")
    assert "not from the demand of 200 units a day" in panel.not_for_demand.text()
    user.press("Use shifts and demand")
    user.wait(lambda: not panel.bar.running)
    assert panel.heading.text() == "For 200 units a day (1 shift a day): 1 worker, and no plan has fewer."
    assert not panel.not_for_demand.isVisible() and not panel.use_demand.isVisible()


def test_a_task_longer_than_the_takt_gets_copies_and_an_edit_of_a_task_takes_the_answer_away(user, panel):
    user.type(user.control("Takt"), "25")
    assert not any(
        button.isVisible() and button.text().startswith("Use ") for button in user.window.findChildren(QPushButton)
    )
    find_a_first_answer(user, panel)
    assert "copies, which take units in turn" in panel.findings.text() and panel.go_on.isVisible()
    user.fill(user.window.pages.line.table, 0, FIRST_TIME, "3")
    assert not panel.isVisible()


def test_the_count_follows_the_demand_and_leaves_the_next_cell_alone(user, panel, tmp_path):
    rows = "task,predecessors,A,B", "1,,30,30", "2,1,30,30", "demand per shift,,100,100", "unit,,s,"
    (table := tmp_path / "demand.csv").write_text("\n".join(rows), "utf-8")
    user.open(table)
    find_fewest(user, panel)
    assert panel.heading.text().startswith("For 200 units a shift: 1 worker")
    user.fill(user.control("Models and demand"), 0, 1, "500")
    assert panel.heading.text() == "Counting…" and not panel.table.isVisible() and not panel.go_on.isVisible()
    QTest.keyClick(user.window.focusWidget(), "5")
    await_recount(user, panel)
    assert panel.heading.text().startswith("For 600 units a shift: 2 workers")
    user.write("0")
    await_recount(user, panel)
    assert panel.heading.text().startswith("For 550 units a shift: 2 workers")


def test_a_new_demand_that_the_takt_ignores_leads_to_its_count(user, panel):
    find_a_first_answer(user, panel)
    user.fill(user.control("Models and demand"), 0, 1, "900")
    await_recount(user, panel)
    assert "not from the demand of 1,400 units a week" in panel.not_for_demand.text() and panel.use_demand.isVisible()


def test_stop_keeps_the_answer_so_far(user, panel):
    user.select(user.window.controls.time_limit, "10 min")
    find_a_first_answer(user, panel)
    assert panel.answer.seconds < 60 and panel.go_on.isVisible()


def test_taking_a_worker_off_todays_line(user, panel):
    user.menu("Examples", "E-bike rebalance")
    user.keys("Ctrl+1")
    user.type(user.control("Takt"), "350")
    find_fewest(user, panel)
    assert "go from 9 workers to 8" in panel.findings.text()
    moves = len(panel.answer.take_off.plan.moved_tasks)
    user.press("Take a worker off today's 9")
    user.wait(lambda: not user.runner.running)
    line = user.document.line
    assert (len(line.stations), line.worker_count, len(user.document.plan.workers)) == (9, 8, 8)
    assert min(len(plan.moved_tasks) for plan in user.document.front.by_moves) <= moves

    page = user.window.pages.trade_offs
    user.click_plan(page.browser.shown.choices.today)
    assert page.answer.sentence.text().startswith("Today's 9 workers hold the takt of 350 s")
    assert page.quick_picks.sentence.text() == "Today's line, with 9 workers. The dots have 8."


@pytest.fixture
def named(user, tmp_path):
    rows = [f"{n},{n - 1 or ''},25,OP{n}0" for n in range(1, 7)]
    closing = "demand per shift,,450,", "takt,,60,", "unit,,s,"
    (table := tmp_path / "named.csv").write_text(
        "\n".join(["task,predecessors,A,current station", *rows, *closing]), "utf-8"
    )
    user.open(table)
    user.count_effort()


def test_stations_keep_their_names_and_their_tasks_with_any_number_of_workers(user, panel, named):
    user.set_workers(3)
    user.optimise_to_the_end()
    assert [worker.tag for worker in user.document.plan.workers] == ["OP10+OP20", "OP30+OP40", "OP50+OP60"]
    assert not user.document.plan.moved_tasks and not user.document.is_out_of_date(user.document.front)
    assert [station.name for station in user.document.line.stations] == [f"OP{n}0" for n in range(1, 7)]
    user.keys("Ctrl+1")
    user.type(user.control("Workers"), "6")
    assert user.document.is_out_of_date(user.document.front) and user.document.line.workers is None


def test_the_rows_can_be_chosen_and_exported(user, panel, named, tmp_path):
    find_fewest(user, panel)
    user.type(panel.first, "2")
    user.type(panel.last, "3")
    user.wait(lambda: not panel.bar.running)
    assert [column(panel, title) for title in ("Workers", f"Moves at {panel.found.takt:g} s")] == [
        ["2", "✓ 3"],
        ["0", "0"],
    ]
    assert column(panel, "Use of the stations")[0] == "OP10–OP30 and OP40–OP60"
    user.click(panel.export_button)
    user.choose_file(tmp_path / "workers.xlsx")
    rows = CalamineWorkbook.from_path(str(tmp_path / "workers.xlsx")).get_sheet_by_index(0).to_python()
    assert [row[:2] for row in rows if row[0] in (2, 3)] == [[2, 360], [3, 540]]


def test_a_row_opens_the_plan_that_builds_its_units_and_the_table_leads_back_to_the_takt(user, panel, named):
    user.select(user.control("Takt comes from"), "Shifts and demand")
    takt = user.document.line.takt
    find_fewest(user, panel)
    assert "The shortest takt has a plan of its own" in panel.assumed.toolTip()
    click_row(user, panel, column(panel, "Workers").index("2"))
    user.press("Plan for 360 units a shift")
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    plan = user.document.plan
    assert (plan.holds, plan.mean_loads.tolist(), plan.line.launch_interval) == (True, [75, 75], 75)
    user.keys("Ctrl+1")
    user.press("Show the trade-offs for 2 workers")
    user.wait(lambda: not user.runner.running)
    assert user.document.line.takt == takt and not user.document.plan.holds


def test_other_rows_after_a_shortest_takt_are_counted_for_that_takt(user, panel, named):
    find_fewest(user, panel)
    click_row(user, panel, column(panel, "Workers").index("2"))
    user.click(panel.go_fastest)
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    user.keys("Ctrl+1")
    user.type(panel.last, "2")
    user.wait(lambda: not panel.bar.running)
    assert "Takt 75 s" in panel.assumed.text() and column(panel, "Workers")[-1] == "✓ 2"


def test_without_a_takt_a_row_gives_the_line_its_shortest(user, panel, tmp_path):
    (table := tmp_path / "free.csv").write_text("task,predecessors,A\n1,,30\n2,1,30\nunit,,s", "utf-8")
    user.open(table)
    find_fewest(user, panel)
    click_row(user, panel, 1)
    takt = panel.found.rows[1].fastest.line.launch_interval
    assert not panel.go_fastest.isVisible()
    user.press("Show the trade-offs for 2 workers")
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    assert (user.document.line.launch_interval, user.document.plan.holds) == (takt, True) and takt == 30


def test_each_case_of_demand_has_its_workers_its_pins_and_its_row_under_what_if(user, panel, named):
    user.select(user.control("Takt comes from"), "Shifts and demand")
    user.more("Cases of demand")
    user.press("Add case")
    user.type(user.control("Name of the case"), "Peak")
    user.fill(user.control("Models and demand"), 0, 1, "1000")
    find_fewest(user, panel)
    needs = dict(zip(column(panel, "Needed for"), column(panel, "Workers"), strict=True))
    assert (needs["Normal"], needs["Peak"]) == ("3", "✓ 6")
    user.click(panel.go_on)
    user.wait(lambda: user.document.plan is not None and not user.runner.running)
    page = user.window.pages.trade_offs
    user.press("Pin")
    user.keys("Ctrl+1")
    user.select(user.control("Case of demand"), "Normal")
    user.set_workers(3)
    user.optimise_to_the_end()
    user.tab("What if")
    titles = [row[0] for row in user.control("Relief if things go otherwise").rows]
    assert titles[-2:] == ["Demand is Normal, at a takt of 60 s", "Demand is Peak, at a takt of 27 s"]
    user.press("Table, filters, pins, progress")
    user.tab("Pinned")
    pins = page.pins.list
    user.wait(lambda: pins.topLevelItemCount() == 1)
    assert pins.topLevelItem(0).text(pins.columnCount() - 1) == "Peak"
    user.click(pins.viewport(), pins.visualItemRect(pins.topLevelItem(0)).center())
    assert (user.document.line.demand, user.document.line.worker_count) == ((1000,), 6)
    assert not user.document.is_out_of_date(user.document.plan)


def test_a_demand_of_nothing_is_refused_by_the_count(user, panel, tmp_path):
    rows = "task,predecessors,A,B,current station", "1,,30,30,1", "2,1,30,30,2", "demand,,0,0,"
    (table := tmp_path / "none.csv").write_text("\n".join(rows), "utf-8")
    user.open(table)
    user.press("Find fewest")
    user.wait(lambda: not panel.bar.running)
    assert "demand" in panel.bar.banner.text.lower()


def test_a_recount_that_has_begun_gives_way_to_a_search(user, panel):
    user.select(user.window.controls.time_limit, "10 min")
    find_a_first_answer(user, panel)
    user.type(user.control("Takt"), "50")
    user.wait(lambda: panel.bar.running and not panel.bar.is_asked)
    user.press("Optimise")
    assert not panel.bar.running
