import csv

import openpyxl
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.charts.sketch import Sketch
from mmal_desktop.ui.orders.rule_sheet import BROKEN, RULE
from mmal_desktop.ui.pages import LINE, ORDERS

LIST = INSTANCES / "camper-van-orders.csv"


@pytest.fixture
def page(user):
    user.open(INSTANCES / "camper-van.mmal")
    assert not user.window.pages.switches[ORDERS].isVisible()
    user.drop_orders(LIST)
    assert user.window.pages.currentIndex() == ORDERS
    return user.window.pages.orders


def sequence(user, page):
    """Press Sequence, and Stop once the page shows a better one."""
    given = page.state.found.overflow
    user.press("Sequence")
    user.wait(lambda: not page.runner.running or (page.state.live and page.state.live.overflow < given / 2))
    if page.runner.running:
        user.press("Stop")
    user.wait(lambda: not page.runner.running)


def at(page, place):
    return page.strip.pixel_of(place, 1)


def ids(page, count=6):
    return page.state.found.sequence[:count]


def test_from_a_dropped_list_to_the_exported_sequence(user, page, tmp_path):
    assert page.verdict.text() == "As given, the list has 95 min of relief work on 129 orders and 320 colour changes."
    row = [own.name for own in page.side.table.sheet.rows].index("air conditioner")
    assert page.side.table.isColumnHidden(BROKEN)
    user.fill(page.side.table, row, RULE, "1/5")
    assert page.side.table.sheet.text(row, BROKEN) == "99" and not page.side.table.isColumnHidden(BROKEN)
    assert len(Sketch.on(page.strip.plot).corners_of("violation")) == 1
    user.type(user.control("Longest batch"), "12")
    sequence(user, page)
    found = page.state.found
    assert page.verdict.text().startswith("This sequence has")
    assert "As given, it had 95 min" in page.comparison.text()
    assert found.overflow < 5690 / 2
    user.menu("File", "Export", "Sequence of orders")
    user.choose_file(path := tmp_path / "monday.csv")
    rows, given = (list(csv.DictReader(own.read_text("utf-8-sig").splitlines())) for own in (path, LIST))
    by_id = {row["Order"]: row for row in given}
    assert [{key: row[key] for key in given[0]} for row in rows] == [by_id[name] for name in found.sequence]
    assert sum(float(row["Relief work (s)"] or 0) for row in rows) == pytest.approx(found.overflow)
    user.click(user.control("Show as given"))
    assert page.state.shown.sequence == list(by_id)
    assert page.verdict.text().startswith("As given, the list has 95 min")
    user.keys("Ctrl+Z")
    assert page.state.found.sequence == list(by_id)


def test_orders_are_dragged_and_locked_with_undo(user, page):
    user.drag(page.strip.viewport(), at(page, 1), at(page, 4))
    assert ids(page) == ["V4102", "V4103", "V4104", "V4101", "V4105", "V4106"]
    user.press("Lock")
    assert Sketch.on(page.strip.plot).corners_of("locked")[:, 0].tolist() == [3.5]
    user.drag(page.strip.viewport(), at(page, 6), at(page, 4))
    assert "cannot all be at place 4" in page.news.text
    QTest.keyClick(page.strip, Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert ids(page)[3:] == ["V4101", "V4106", "V4105"]
    sequence(user, page)
    assert ids(page)[3] == "V4101"
    for _ in range(4):
        user.keys("Ctrl+Z")
    assert (page.state.orders.rearranged, page.state.orders.orders[0].latest) == ((), None)


def test_a_rushed_order_comes_next_and_few_others_move(user, page):
    user.select(user.control("Time limit"), "1 s")
    user.type(user.control("Launched so far"), "5")
    user.type(user.control("Find an order"), "4300")
    assert 199 in page.state.stretch
    before = page.state.orders.sequence
    user.press("Rush…")
    assert user.control("By").text() == "6"
    user.press("OK")
    user.wait(lambda: not page.runner.running)
    assert ids(page) == ["V4101", "V4102", "V4103", "V4104", "V4105", "V4300"]
    assert 1 < page.state.found.displaced_from(before) <= 11
    assert "To make up for the change" in page.news.text


def test_one_order_after_another_is_held_back_to_the_end(user, page):
    user.select(user.control("Time limit"), "1 s")
    for name in ("V4110", "V4120"):
        user.type(user.control("Find an order"), name)
        user.press("Hold back…")
        user.press("OK")
        page.runner.stop()  # It may have ended by itself.
        user.wait(lambda: not page.runner.running)
    assert page.state.found.sequence[-2:] == ["V4120", "V4110"]


def test_undo_during_a_search_takes_back_the_search_alone(user, page):
    user.type(user.control("Find an order"), "V4110")
    user.press("Sequence")
    user.wait(lambda: page.state.live and page.state.live.overflow < 5000)
    user.control("Find an order").setFocus()
    user.keys("Ctrl+Z")
    assert (page.runner.running, page.state.orders.rearranged) == (False, ())
    user.keys("Ctrl+Y")
    assert page.state.found.overflow < 5000


def test_a_search_ends_when_its_line_changes(user, page):
    user.press("Sequence")
    user.wait(lambda: page.state.live)
    user.press("Line")
    user.type(user.control("Takt"), "200")
    user.settle()
    assert not page.runner.running
    assert page.state.found.loaded.instance.launch_interval == 200


def test_a_batch_that_is_too_long_is_told_and_marked(user, page, tmp_path):
    (path := tmp_path / "short.csv").write_text(
        "order,model,colour\n1,Family,red\n2,Family,red\n3,Family,red\n4,Family,blue\n", "utf-8"
    )
    user.drop_orders(path)
    user.type(user.control("Longest batch"), "2")
    assert "1 order past the longest batch" in page.verdict.text()
    assert Sketch.on(page.strip.plot).corners_of("long batch")[:, 0].tolist() == [2.5]
    user.type(user.control("Longest batch"), "15")
    user.drop_orders(LIST)
    assert page.state.orders.longest_batch == 15


def test_a_mended_list_keeps_the_running_day(user, page, tmp_path):
    user.drag(page.strip.viewport(), at(page, 1), at(page, 4))
    user.press("Lock")
    user.type(user.control("Launched so far"), "2")
    head, *rows = LIST.read_text("utf-8-sig").splitlines()
    (path := tmp_path / "mended.csv").write_text("\n".join([head, "NEW,Family,red,,North", *rows[:-2]]), "utf-8")
    user.drop_orders(path)
    user.press("Keep")
    found = page.state.found
    assert (ids(page, 4), found.sequence[-1]) == (["V4102", "V4103", "V4104", "V4101"], "NEW")
    assert (found.orders.launched, found.in_turn[3].is_fixed) == (2, True)
    user.drop_orders(LIST)
    user.press("Start afresh")
    assert (ids(page, 1), page.state.orders.launched) == (["V4101"], 0)


def test_a_list_of_several_days_that_has_rolled_on_is_the_next_days(user, page, tmp_path):
    for first in (1, 2):
        rows = [f"D{day}-{unit},Family,2027-02-0{day}" for day in range(first, first + 3) for unit in range(4)]
        (path := tmp_path / f"{first}.csv").write_text("\n".join(["Order,Model,Start date", *rows]), "utf-8")
        user.drop_orders(path, follows=first == 2)
    orders = page.state.orders
    assert (str(orders.date), [unit.id for unit in orders.before]) == ("2027-02-02", ["D1-0", "D1-1", "D1-2", "D1-3"])


def test_the_sheet_is_asked_for_if_several_hold_orders(user, page, tmp_path):
    book = openpyxl.Workbook()
    for day in ("Monday", "Tuesday"):
        sheet = book.create_sheet(day)
        sheet.append(["Order", "Model"])
        sheet.append([f"{day} 1", "Family"])
    book.save(path := tmp_path / "week.xlsx")
    user.drop(path)
    assert user.dialog().summary.text() == "1 question to answer first."
    user.select(user.control("Which sheet holds the orders?"), "Tuesday")
    user.press("Import")
    user.press("Start with an empty line")
    assert ids(page) == ["Tuesday 1"]


def test_a_click_on_the_map_shows_that_workers_movement_there(user, page):
    overflow = page.state.found.overflows
    place = int(overflow[6].argmax())
    user.click(page.map.viewport(), page.map.pixel_of(place + 1, 8))
    assert (page.state.worker, abs(page.state.place - place) <= 2) == (6, True)
    stretch, bars = page.movement.stretch, Sketch.on(page.movement.plot).corners_of("overflow")
    assert (bars[:, 2] - bars[:, 0]).sum() == pytest.approx(overflow[6, stretch.start : stretch.stop].sum())
    assert len(bars) > 0


def test_an_order_that_needs_relief_shows_the_worker_who_needs_it(user, page):
    found = page.state.found
    overflow = found.overflows
    place = int((overflow.max(axis=0) * (overflow[page.state.worker] == 0)).argmax())
    user.type(user.control("Find an order"), found.sequence[place])
    assert overflow[page.state.worker, place] > 0


def test_goals_are_ranked_and_rules_proposed_and_both_outlast_the_list(user, page):
    goals = page.side.goals
    user.click(goals.viewport(), goals.visualItemRect(goals.item(1)).center())
    user.press("Higher")
    user.press("Propose rules")
    steering = page.state.orders.ranking, page.state.orders.rules
    assert steering[0][:2] == ("lateness", "colours")
    assert "tow bar" in [rule.option for rule in steering[1]]
    user.drop_orders(LIST)
    assert (page.state.orders.ranking, page.state.orders.rules) == steering


def test_take_rates_are_counted_from_the_orders(user, page):
    user.press("Count take rates")
    assert sum(ordered.count for ordered in user.document.line.mix) == 400
    assert next(o.rate for o in user.document.line.options if o.name == "awning") == pytest.approx(0.6, abs=0.01)


def test_bad_lists_are_told_by_their_rows(user, page, tmp_path):
    (path := tmp_path / "bad.csv").write_text("order,model,options\n1,Family,\n1,Family,\n", "utf-8")
    user.drop(path)
    assert "Order 1 (row 3): row 2 has the same id" in user.dialog().notes.notes[0].text
    user.press("Cancel")
    assert len(page.state.orders.orders) == 400
    path.write_text("order,model,options\n1,Family,\n<b>2</b>,Family,jet pack\n", "utf-8")
    user.drop_orders(path)
    assert "Order <b>2</b> (row 3): the line has no option 'jet pack'" in page.problems.text
    user.press("Sequence")
    assert not page.runner.running
    user.press("They bring no work")
    assert page.state.found.overflow is not None


def test_the_page_goes_with_the_orders_and_a_saved_project_brings_it_back(user, page, tmp_path):
    user.drag(page.strip.viewport(), at(page, 1), at(page, 2))
    user.menu("File", "Save as")
    user.choose_file(path := tmp_path / "day.mmal")
    user.menu("Edit", "Remove the orders")
    assert (user.window.pages.currentIndex(), user.window.controls.button.text()) == (LINE, "Optimise")
    user.keys("Ctrl+Z")
    user.open(path)
    assert (user.window.pages.currentIndex(), ids(page, 2)) == (ORDERS, ["V4102", "V4101"])


def test_an_order_is_left_out_and_ctrl_e_exports_the_rest_for_a_german_excel(user, page, tmp_path):
    user.type(user.control("Find an order"), "V4102")
    user.press("Leave out")
    assert ids(page, 2) == ["V4101", "V4103"]
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        user.keys("Ctrl+E")
        user.choose_file(path := tmp_path / "monday.csv")
    finally:
        QLocale.setDefault(before)
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert [row["Order"] for row in rows] == page.state.found.sequence and len(rows) == 399
    assert not any("." in row["Relief work (s)"] for row in rows)
    user.keys("Ctrl+Z")
    assert ids(page, 2) == ["V4101", "V4102"]


def test_holding_back_gives_the_clock_time_and_can_be_released(user, page):
    user.type(user.control("Find an order"), "V4110")
    user.press("Hold back…")
    QTest.keyClicks(user.control("Until"), "13")
    assert "Place 13 is launched at 06:55." in user.dialog().note.text()
    user.press("OK")
    page.runner.stop()
    user.wait(lambda: not page.runner.running)
    user.press("Release")
    assert page.state.orders.orders[page.state.selected].earliest is None


def test_a_routing_takes_its_models_from_orders_whose_columns_are_set_in_the_preview(user, tmp_path):
    (tmp_path / "routing.csv").write_text(
        "Op,Station,Time (s),Condition\n1,ST10,30,\n2,ST20,9,T95\n3,ST20,8,CAB\n", "utf-8"
    )
    (tmp_path / "day.csv").write_text("Order,Model,Colour,Kit\nA,T55,red,ZZ\nB,T95,red,YY\n", "utf-8")
    user.open(tmp_path / "routing.csv")
    user.drop(tmp_path / "day.csv")
    assert not user.dialog()._accept.isEnabled()
    user.select(user.control("Role of column D"), "Options")
    user.fill(user.control("Cells of the file"), 1, 3, "CAB")
    user.press("Import")
    line = user.document.line
    assert (line.models, line.demand, line.options[0].rate) == (("T55", "T95"), (1, 1), 0.5)
