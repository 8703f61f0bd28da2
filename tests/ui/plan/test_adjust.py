from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.line.edits import change_tasks, delete_tasks
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.scoring import score

LEFT, Key, Modifier = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier


def on(line, plan):
    return score(line.instance, plan.assignment, plan.sequence)


def test_a_dragged_task_lights_its_stations_moves_and_undoes(bench, document, plan):
    sentence = bench.panel.summary.sentence
    bench.hold("c", 3)
    assert bench.loads.drag.lit == [1, 2, 3]
    assert (
        bench.note == "Move task c '=1+1' to station 3: utility work 40 → 0 s per cycle; relief 75 min → 0 min a shift."
    )
    image = bench.loads.viewport().grab().toImage()
    colours = [
        image.pixelColor(bench.loads.pixel_of(x - 0.44, 80) * image.devicePixelRatio()).name() for x in (1, 2, 4)
    ]
    assert colours[0] == document.theme.background != colours[1] == colours[2]
    bench.drop(3)
    assert document.plan.assignment == document.project.edited_plan.assignment == (0, 1, 2, 2, 3)
    assert (sentence.text()[:19], bench.note, bench.panel.overview.movement.chart.stations) == (
        "There is no utility",
        "",
        [2],
    )
    document.undo_stack.undo()
    assert (document.plan, document.project.edited_plan, sentence.text()[:20]) == (plan, None, "Station 2 causes all")
    document.undo_stack.redo()
    assert bench.loads.chart.plan.assignment == (0, 1, 2, 2, 3)


@pytest.mark.parametrize(
    ("rules", "station", "reason"),
    [
        ({}, 1, "Task c '=1+1' follows task b 'A&B', which is on station 2."),
        ({"c": {"allowed": (2, 4)}}, 3, "Task c '=1+1' must be on station 2 or 4."),
        ({"c": {"apart": ("x",)}, "d": {"apart": ("x",)}}, 3, "must be apart from task d 'Seat'"),
        ({"b": {"together": "x"}, "c": {"together": "x"}}, 4, "'A&B'. Task b 'A&B' comes before task d"),
    ],
)
def test_an_illegal_move_says_why_and_changes_nothing(bench, document, plan, rules, station, reason):
    line = plan.line
    for task, fields in rules.items():
        line = change_tasks(line, {task}, **fields)
    bench.show(on(line, plan))
    bench.drag("c", station)
    assert reason in bench.note
    assert (document.plan, document.undo_stack.count()) == (plan, 0)


def test_tasks_that_belong_together_move_together(bench, document, plan):
    bench.show(on(change_tasks(plan.line, {"b", "c"}, together="x"), plan))
    bench.drag("c", 3)
    assert document.plan.assignment == (0, 2, 2, 2, 3)


def test_escape_a_drop_outside_or_another_plan_ends_a_drag(bench, document, plan):
    bench.hold("c", 3)
    QTest.keyClick(bench.loads, Key.Key_Escape)
    bench.drop(3)
    bench.hold("c", 3)
    QTest.mouseRelease(bench.loads.viewport(), LEFT, pos=QPoint(1, 1))
    bench.hold("c", 3)
    document.choose(on(plan.line, plan))
    bench.drop(3)
    assert (document.undo_stack.count(), bench.note) == (0, "")


def test_a_drag_may_start_with_the_second_press_of_a_double_click(bench, document):
    pixel = QPointF(bench.task_pixel("c"))
    press = QMouseEvent(QEvent.Type.MouseButtonDblClick, pixel, pixel, LEFT, LEFT, Modifier.NoModifier)
    QApplication.sendEvent(bench.loads.viewport(), press)
    bench.drop(3)
    assert document.plan.assignment == (0, 1, 2, 2, 3)


def test_a_task_is_dragged_in_the_list(bench, document):
    table = bench.tab("Tasks")

    def pixel(*row):
        return table.visualRect(table.rows.index(table.rows.rows.index(row), 0)).center()

    QTest.mousePress(table.viewport(), LEFT, pos=pixel(1, 2))
    QTest.mouseMove(table.viewport(), pixel(3, None))
    assert table.drag.lit == [1, 2, 3]
    QTest.mouseRelease(table.viewport(), LEFT, pos=pixel(3, None))
    assert document.plan.assignment == (0, 1, 3, 2, 3)
    assert table.rows.rows[table.currentIndex().row()] == (3, 2)


def test_a_unit_is_dragged_or_moved_by_keys(bench, document, plan):
    strip = bench.panel.launch_strip
    QTest.mousePress(strip, LEFT, pos=strip.unit_box(0).center().toPoint())
    QTest.mouseMove(strip, strip.unit_box(2).center().toPoint())
    assert bench.note.startswith("Launch this Cargo as unit 3")
    QTest.mouseRelease(strip, LEFT, pos=strip.unit_box(2).center().toPoint())
    assert document.plan.sequence == strip.sequence == (0, 1, 0, 1)
    assert document.plan.part_usage < plan.part_usage
    QTest.keyClick(strip, Key.Key_Right, Modifier.ShiftModifier)
    assert document.plan.sequence == (0, 1, 1, 0)
    document.undo_stack.setIndex(0)
    assert strip.sequence == plan.sequence


def test_the_keyboard_alone_moves_and_locks_a_task(bench, document):
    bench.loads.setFocus()
    QTest.keyClick(bench.loads, Key.Key_Down)
    QTest.keyClick(bench.loads, Key.Key_Right, Modifier.AltModifier)
    assert document.plan.assignment == (0, 1, 2, 2, 3)
    QTest.keyClick(bench.loads, Key.Key_K, Modifier.ControlModifier)
    assert document.line.tasks[2].allowed == (3,)
    assert not document.is_out_of_date(document.project.edited_plan)
    QTest.keyClick(bench.loads, Key.Key_Left, Modifier.AltModifier)
    assert "Task c '=1+1' must be on station 3." in bench.note
    QTest.keyClick(bench.loads, Key.Key_K, Modifier.ControlModifier)
    assert not document.line.has_rules


def test_a_station_is_locked_from_its_menu_and_shows_badges(bench, document, plan):
    pixel = bench.task_pixel("b")
    QTest.mouseClick(bench.loads.viewport(), Qt.MouseButton.RightButton, pos=pixel)
    QApplication.sendEvent(bench.loads.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, pixel))
    menu = QApplication.activePopupWidget()
    item = next(action for action in menu.actions() if action.text() == "Lock &station 2")
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(item).center())
    assert [task.allowed for task in document.line.tasks] == [(), (2,), (2,), (), ()]
    assert document.plan == plan and not document.is_out_of_date(document.plan)
    assert document.project.edited_plan is None
    view = bench.tab("Loads").view
    view.grab()
    assert {"▼b A&B", "▼c =1+1", "a <b>x</b>"} <= {text for text, _ in view.chart.sketch.painted_labels}
    document.undo_stack.undo()
    assert document.line == document.plan.line == plan.line


def test_the_menu_offers_only_open_stations(bench, document):
    bench.click_task("d")
    menu = bench.panel.commands.targets
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == ["Station 2", "Station 4"]
    menu.actions()[1].trigger()
    assert document.plan.assignment == (0, 1, 1, 3, 3)


def test_gain_and_moves_count_from_the_adopted_plan(bench, document, plan):
    gain = bench.panel.summary.gain
    assert gain.isHidden()
    bench.panel.commands.adopt.trigger()
    assert gain.text() == "This is today's line."
    bench.drag("c", 3)
    assert gain.text() == "Against today: 40 s (100%) less utility work per cycle, with 1 task moved."
    assert ["Utility work", "0 s per cycle", "40 s per cycle"] in [row[:3] for row in bench.tab("Figures").rows]
    moves = bench.tab("Moves")
    assert moves.table.rows == [["c =1+1", "Station 2", "Station 3, step 1"]]
    QTest.mouseClick(moves.adopt_button, LEFT)
    assert [task.current for task in document.line.tasks] == [1, 2, 3, 3, 4]
    assert (moves.table.rowCount(), gain.text()) == (0, "This is today's line.")
    document.undo_stack.undo()
    assert moves.table.rowCount() == 1


def test_a_current_line_that_breaks_a_precedence_is_reported_and_can_be_mended(bench, document, plan):
    broken = score(plan.instance, [0, 1, 0, 2, 3], plan.sequence)
    bench.show(on(adopt(plan.line, broken), broken))
    bench.drag("c", 3)
    assert document.plan.assignment == (0, 1, 2, 2, 3)
    assert "breaks a precedence" in bench.tab("Moves").warnings.text()


def test_a_plan_for_an_earlier_line_is_adjusted_on_the_new_one_or_not_at_all(bench, document, plan):
    document.edit_line("Slower takt", replace(plan.line, takt=replace(plan.line.takt, typed=45.0)))
    bench.drag("c", 3)
    assert document.plan.line.launch_interval == 45
    document.edit_line("Delete", delete_tasks(document.line, {"a"}))
    bench.drag("c", 2)
    assert "Optimise again" in bench.note
    assert document.undo_stack.count() == 3
