from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QHeaderView, QLineEdit

from mmal_desktop.line import edits
from tests.ui.line.helpers import LEFT, lamp


def test_real_demand_gives_a_short_cycle_and_says_its_error(hand):
    hand.cell(0, 0, hand.side.demand.table)
    hand.paste("City\t1,237\nTour\t811\nCargo\t402\n")
    assert (hand.line.models, hand.line.demand) == (("City", "Tour", "Cargo"), (1237, 811, 402))
    assert [hand.side.demand.table.sheet.text(row, 2) for row in range(3)] == ["3", "2", "1"]
    assert "6 units" in hand.notes and "0.49 percentage points" in hand.notes
    assert hand.stack.count() == 1
    hand.enter("Cycle length", "49")
    assert hand.line.instance.cycle.counts == (25, 16, 8)
    hand.enter("Cycle length", "")
    assert hand.line.cycle_units is None


def test_models_are_added_renamed_and_removed(hand):
    hand.press("Add model")
    hand.type("Deluxe\n")
    assert hand.line.models == ("A", "B", "Deluxe") and hand.task("2").times == (20, 25, 25)
    hand.type("A\n")
    assert "Another model is named A" in hand.notes
    hand.cell(0, 0, hand.side.demand.table)
    hand.press("Remove model")
    assert hand.line.models == ("B", "Deluxe") and hand.task("2").times == (25, 25)


def test_workers_propose_a_takt(hand):
    hand.open(lamp().with_station_count(0))
    hand.page.show_first_fault()
    hand.type("5\n")
    assert hand.control("Takt").text() == "17" and "all but certain" in hand.notes
    hand.enter("Target efficiency", "85%")
    assert hand.line.launch_interval == pytest.approx(20) and "all but certain" not in hand.notes
    assert any("Task 5 Pack alone cannot keep the takt" in text for text in hand.checks)


def test_a_takt_proposes_workers(hand):
    hand.open(lamp().with_station_count(0))
    hand.enter("Takt", "0:45")
    assert (hand.line.launch_interval, len(hand.line.stations), hand.stack.count()) == (45, 2, 1)
    hand.enter("Takt", "30")
    assert "at least 3 stations" in hand.checks[0]
    hand.press("Use the least number of workers")
    assert len(hand.line.stations) == 3


@pytest.mark.parametrize(("answer", "time", "takt"), [("Convert", 0.5, 0.75), ("Relabel", 30, 45)])
def test_a_new_unit_converts_or_relabels_as_the_user_says(hand, answer, time, takt):
    hand.enter("Takt", "45")
    hand.choose("Time unit", "minutes")
    assert hand.line.unit == "s" and "Convert 30 s to 0.5 min" in hand.notes
    hand.press(answer)
    assert (hand.line.unit, hand.task("3").times[0], hand.line.launch_interval) == ("min", time, takt)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *[("Workers (stations)", text) for text in ("0", "2.5", "1001", "<b>x")],
        *[("Takt", text) for text in ("-1", "1e999")],
        ("Target efficiency", "120"),
        ("Cycle length", "1"),
        ("Station length", "nan"),
        ("Launch order", "Z"),
    ],
)
def test_a_bad_setting_is_refused_in_place(hand, name, text):
    before = hand.control(name).text()
    hand.enter(name, text)
    assert hand.stack.count() == 0 and hand.control(name).text() == before
    assert "Not changed" in hand.notes and f"'{text}'" in hand.notes


def test_undo_works_from_a_field_and_a_run_takes_half_typed_text(hand):
    hand.enter("Workers (stations)", "3")
    hand.keys("Ctrl+Z")
    assert hand.line == lamp() and hand.control("Workers (stations)").text() == "2"
    hand.type("4")
    hand.page.finish_editing()
    assert len(hand.line.stations) == 24


def test_lengths_in_metres_are_the_same_stations_and_short_ones_get_a_warning(hand):
    hand.choose("Measured in", "metres")
    assert hand.control("Station length").text() == "3"
    assert hand.line.station_spans == pytest.approx(lamp().station_spans)
    QLocale.setDefault(QLocale("de_DE"))
    hand.enter("Spacing of units", "3,125")
    assert hand.line.conveyor.spacing == 3.125 and "shorter than one takt" in hand.checks[0]


def test_rules_follow_a_station_that_is_named_and_renumbered(hand):
    hand.open(edits.change_tasks(lamp(), {"5"}, allowed=(2,), current=2))
    table = hand.side.stations.table
    hand.cell(1, 0, table)
    hand.type("Encoding\n")
    hand.press("Insert station")
    assert [station.name for station in hand.line.stations] == ["", "", "Encoding"]
    assert [hand.table.sheet.text(4, column) for column in (5, 8)] == ["Encoding", "Encoding"]
    hand.cell(0, 1, table)
    hand.type("2\n")
    assert hand.line.stations[0].length == 2
    hand.cell(2, 0, table)
    hand.press("Close station")
    assert len(hand.line.stations) == 2 and "Closed: Encoding" in hand.notes
    assert "task 5" in hand.checks[0].lower() and hand.table.sheet.text(4, 8) == "closed"


@pytest.mark.parametrize(
    ("models", "text", "order"),
    [
        (("A", "B"), "aBA", (0, 1, 0)),
        (("A", "B"), "A, B; A", (0, 1, 0)),
        (("Fan", "Fan, tall"), "fan, tall, Fan Fan", (1, 0, 0)),
        (("X-1", "X-10"), "X-10 > X-1", (1, 0)),
    ],
)
def test_todays_launch_order_is_read_by_model_name(hand, models, text, order):
    hand.open(replace(lamp(), models=models))
    hand.enter("Launch order", text)
    assert hand.line.current_sequence == tuple(models[model] for model in order)


def test_the_move_limit_goes_with_todays_line(hand):
    assert not hand.control("Move at most").isEnabled()
    hand.open(edits.change_tasks(lamp(), set("12345"), current=1))
    hand.enter("Move at most", "0")
    assert hand.document.project.settings.max_moves == 0
    hand.press("Forget today's line")
    assert hand.line == lamp() and hand.document.project.settings.max_moves is None


def test_a_click_on_a_problem_goes_to_its_place(hand):
    hand.open(replace(lamp(), demand=None))
    listed = hand.side.checks.list
    hand.control("Station length")
    QTest.mouseClick(listed.viewport(), LEFT, pos=listed.visualItemRect(listed.item(0)).center())
    hand.type("3\n1\n")
    assert hand.line.demand == (3, 1) and "Ready" in hand.side.checks.heading.text()


def test_every_control_that_takes_the_keyboard_has_a_name(hand):
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit)
    controls = [w for kind in kinds for w in hand.page.findChildren(kind) if w.window() is hand.window]
    controls = [w for w in controls if w.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(w, QHeaderView)]
    assert len(controls) > 30 and [w for w in controls if not w.accessibleName()] == []


def test_a_line_that_the_search_would_refuse_is_not_called_ready(hand):
    hand.open(edits.change_tasks(lamp(), {"1"}, current=1))
    hand.enter("Move at most", "2")
    hand.cell(0, 8)
    hand.keys("Del")
    assert "Ready" not in hand.side.checks.heading.text() and "limit on moves" in hand.checks[0]


def test_typing_the_proposed_takt_makes_it_hold(hand):
    hand.enter("Takt", hand.control("Takt").text())
    hand.enter("Workers (stations)", "3")
    assert hand.line.launch_interval == 42.5
