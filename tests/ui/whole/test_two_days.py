"""Two days on the invented camper van's line, by clicks."""

import csv
import datetime
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.charts.orders import cell_amounts
from mmal_desktop.ui.orders import footing
from mmal_desktop.wording.orders import stretch_text
from mmal_desktop.wording.relief_calls import share_text

HEAD, *ROWS = (INSTANCES / "camper-van-orders.csv").read_text("utf-8-sig").splitlines()
HELD = "tow bar"


def day(path, rows, date):
    path.write_text("\n".join([f"{HEAD},Sched. start,Due date", *(f"{row},{date},{date}" for row in rows)]), "utf-8")
    return path


def launch_time(place):
    """From 06:00 at a takt of 275 s, with a break of 30 min after 225."""
    seconds = 275 * (place - 1)
    return datetime.datetime(2027, 2, 1, 6) + datetime.timedelta(seconds=seconds + (1800 if seconds >= 13_500 else 0))


@pytest.fixture
def page(user, tmp_path):
    user.open(INSTANCES / "camper-van.mmal")
    user.drop_orders(day(tmp_path / "monday.csv", ROWS[:95], "01.02.2027"))
    user.select(user.control("Time limit"), "1 s")
    return user.window.pages.orders


def sequence(user, page):
    user.press("Sequence")
    user.wait(lambda: page.state.live)
    user.wait(lambda: not page.runner.running)


def exported(user, path):
    user.keys("Ctrl+E")
    user.choose_file(path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_two_days_with_a_part_that_is_missing_until_half_past_ten(user, page, tmp_path):
    sequence(user, page)
    user.type(user.control("Launched so far"), "06:30")
    launched = page.state.found.sequence[:7]
    assert user.control("Launched so far").text() == "7"
    user.press("Hold back…")
    QTest.keyClicks(user.control("Orders"), HELD)
    user.dialog().what.completer().popup().hide()
    QTest.keyClicks(user.control("Until"), "10:30")
    assert "Place 54 is launched at 10:32." in user.dialog().note.text()
    assert "fill in Launched so far" not in user.dialog().note.text()
    user.press("OK")
    user.wait(lambda: not page.runner.running)
    assert "waits until 10:30, place 54." in page.news.text
    assert "As given, with nothing held back, it had" in page.comparison.text()
    sequence(user, page)
    rows = exported(user, tmp_path / "out.csv")
    assert [row["Order"] for row in rows[:7]] == launched
    moments = [datetime.datetime.strptime(row["Launch date"] + row["Launch time"], "%d.%m.%Y%H:%M:%S") for row in rows]
    assert moments == [launch_time(place) for place in range(1, 96)]
    held = [moment for moment, row in zip(moments[7:], rows[7:], strict=True) if HELD in row["Options"]]
    assert len(held) > 5 and min(held).time() >= datetime.time(10, 30)

    user.drop_orders(day(tmp_path / "tuesday.csv", ROWS[95:190], "02.02.2027"), follows=True)
    orders, stations = page.state.orders, len(user.document.line.stations)
    assert [unit.id for unit in orders.before] == [row["Order"] for row in rows[-stations:]]
    assert (orders.holds, orders.launched) == ((), 0)
    sequence(user, page)
    user.keys("Ctrl+E")
    user.choose_file(path := tmp_path / "out.xlsx")
    rows = [row for row in openpyxl.load_workbook(path)["Orders in sequence"].values if isinstance(row[0], int)]
    assert [row[4] for row in rows] == page.state.found.sequence and len(rows) == 95
    times = [datetime.datetime.combine(row[1], row[3]) - datetime.timedelta(1) for row in rows]
    assert times == [launch_time(place) for place in range(1, 96)]


def test_all_that_find_selects_are_held_back_and_let_go(user, page):
    user.type(user.control("Find an order"), "colour: " + (colour := page.state.orders.colours[0]))
    alike = [order.id for order in page.state.orders.orders if order.colour == colour]
    assert page.bar.facts.text().startswith(f"2 of {len(alike)} found.")
    user.press("Hold back…")
    assert "fill in Launched so far" in user.dialog().note.text()
    QTest.keyClicks(user.control("Until"), "40")
    user.press("OK")
    page.runner.hand_in()
    assert min(map(page.state.found.sequence.index, alike)) >= 39
    user.press("End the hold")
    assert not page.state.orders.earliest.any()


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
def test_areas_get_their_relief_workers_and_their_pages(user, page, tmp_path):
    user.press("Relief workers…")
    dialog = user.dialog()
    user.type(user.control("Areas"), "Body: 1-4; Trim: 5-99")
    assert page.state.orders.areas == ()
    user.type(user.control("Areas"), "Body: 1-4")
    user.type(user.control("Shortest call"), "10")
    user.wait(lambda: dialog.table.rowCount() == 3)
    needs = page.state.found.relief.needs
    assert [[dialog.table.item(row, column).text() for column in (1, 2)] for row in range(3)] == [
        ["Body", str(needs[0].workers)],
        ["Other stations", str(needs[1].workers)],
        ["All areas", str(needs[0].workers + needs[1].workers)],
    ]
    assert dialog.table.isColumnHidden(dialog.table.columnCount() - 1) == all(need.workers < 2 for need in needs)
    assert f"{needs[0].workers + needs[1].workers} relief workers a shift in 2 areas" in page.relief.text()
    user.press("Pages for the team leaders…")
    user.choose_file(path := tmp_path / "relief.pdf")
    texts = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout.split("\f")[:-1]
    assert "Body" in texts[0] and "Mon 2027-02-01, shift 1" in texts[0] and "Other stations" in texts[-1]
    assert "of work" in texts[-1]


def test_the_chosen_columns_outlast_the_list(user, page, tmp_path):
    user.menu("File", "Export", "Columns of the sequence")
    titles = user.control("Columns")
    user.press("Tick none")
    for title in ("Launch time", "Order"):
        (item,) = titles.findItems(title, Qt.MatchFlag.MatchExactly)
        user.click(titles.viewport(), titles.visualItemRect(item).center())
        QTest.keyClick(titles, Qt.Key.Key_Space)
    user.press("Up")
    user.press("OK")
    user.drop_orders(day(tmp_path / "tuesday.csv", ROWS[95:100], "02.02.2027"))
    assert list(exported(user, tmp_path / "out.csv")[0].items()) == [("Order", "V4196"), ("Launch time", "06:00:00")]


def test_a_long_list_is_put_on_the_line_in_the_background_and_sequence_waits_for_it(user, page, monkeypatch):
    monkeypatch.setattr(footing, "_QUICK", 0)
    for takt in ("250", "260"):
        user.type(user.control("Takt"), takt)
    assert page.state.footing.is_pending and page.verdict.text().startswith("Putting the orders")
    user.type(user.control("Launched so far"), "06:30")
    assert page.state.orders.launched == 7
    sequence(user, page)
    assert page.state.found.loaded.instance.launch_interval == 260 and page.state.orders.rearranged


def test_the_shifts_are_set_beside_the_date_and_the_strip_has_their_clock(user, page, tmp_path):
    user.drop_orders(day(tmp_path / "long.csv", ROWS[100:290], "01.02.2027"))
    assert stretch_text(page.state.found, range(98, 100)) == "Places 99 to 100, from 13:59 to 14:03"
    user.press("Shifts…")
    user.type(user.control("Shifts per day"), "1")
    user.type(user.control("First shift at"), "5:30")
    user.press("Close")
    assert stretch_text(page.state.found, range(100)) == "Places 1 to 100, from 05:30 to 05:33 on Tue 2027-02-02"
    assert page.state.found.loaded.instance.launch_interval == 275


def test_a_list_that_runs_into_the_next_ones_day_is_told_and_the_next_starts_after_it(user, page, tmp_path):
    user.press("Shifts…")
    user.type(user.control("Shifts per day"), "1")
    user.press("Close")
    user.drop(day(tmp_path / "friday.csv", ROWS[100:290], "05.02.2027"))
    user.press("Import")
    assert "overlap" not in user.dialog().text()
    user.press("Carry them over")
    user.drop(day(tmp_path / "next.csv", ROWS[300:], "08.02.2027"))
    user.press("Import")
    assert "launches until 13:26 on Mon 2027-02-08" in user.dialog().text()
    user.press("Carry them over")
    assert (user.control("Date").text(), page.state.orders.before[-1].id) == ("2027-02-08 13:30", "V4390")
    user.wait(lambda: page.state.found.loaded)
    assert stretch_text(page.state.found, range(2)) == "Places 1 to 2, from 13:30 to 13:35"
    user.type(user.control("Date"), "10.30")
    user.type(user.control("Launched so far"), "10.40")
    assert (page.state.orders.date, page.state.orders.launched) == (datetime.date(2027, 2, 8), 3)


def test_a_list_without_a_date_gets_the_working_day_after_the_one_before(user, page, tmp_path):
    user.type(user.control("Date"), "2027-02-05")
    (path := tmp_path / "next.csv").write_text("\n".join([HEAD, *ROWS[95:120]]), "utf-8")
    user.drop(path)
    user.press("Import")
    assert "gets the next working day, Mon 2027-02-08." in user.dialog().text()
    user.press("Carry them over")
    assert user.control("Date").text() == "2027-02-08"


def test_the_selected_orders_text_is_shortened_to_its_room(user, page):
    page.state.select(0)
    facts = page.bar.facts
    facts.setFixedWidth(150)
    assert facts.text().startswith("Place 1") and facts.text().endswith("…")
    assert facts.heightForWidth(150) <= facts.height() + 2 and page.state.found.in_turn[0].colour in facts.toolTip()


def test_a_held_option_has_its_own_spelling_and_the_strips_first_row(user, page):
    assert page.strip.options[0] != HELD
    user.press("Hold back…")
    QTest.keyClicks(user.control("Orders"), HELD.upper())
    user.dialog().what.completer().popup().hide()
    QTest.keyClicks(user.control("Until"), "20")
    user.press("OK")
    page.runner.hand_in()
    user.wait(lambda: page.strip.options[0] == HELD)
    assert page.state.orders.holds[0].what == HELD


def test_a_share_that_is_too_small_does_not_read_as_enough():
    assert [*map(share_text, (0.93, 0.948, 0.95, 0.998, 1))] == ["93%", "94%", "95%", "99%", "100%"]


def test_relief_in_the_strip_has_few_digits():
    assert cell_amounts(np.array([0, 0.048, 3.068, 42.4, 128.6])).tolist() == [0, 0.048, 3.1, 42, 129]
