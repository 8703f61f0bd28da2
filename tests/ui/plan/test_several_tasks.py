"""The offer to take tasks along, several selected tasks, and the card of a task."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop.line.edits import change_tasks
from mmal_desktop.plans.scoring import score
from mmal_desktop.ui.plan import task_card

LEFT, Key, Modifier = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier
CTRL, SHIFT, ALT = Modifier.ControlModifier, Modifier.ShiftModifier, Modifier.AltModifier


def selected(bench):
    plan = bench.document.plan
    return "".join(plan.line.tasks[task].id for task in bench.panel.focus.tasks(plan))


def row_pixel(table, *row):
    return table.visualRect(table.rows.index(table.rows.rows.index(row), 0)).center()


def test_a_refused_drag_offers_to_take_the_tasks_in_its_way_along_as_one_step(bench, document, plan):
    bench.drag("b", 4)
    assert bench.note == "Not to station 4. Task b 'A&B' comes before task c '=1+1', which is on station 2."
    assert bench.offer.startswith("With tasks c '=1+1' and d 'Seat' taken along: utility work 40 → ")
    assert document.plan == plan
    QTest.mouseClick(bench.panel.note.accept_button, LEFT)
    assert (document.plan.assignment, bench.note) == ((0, 3, 3, 3, 3), "")
    assert document.undo_stack.undoText() == "Move task b to station 4, taking tasks c and d along"
    document.undo_stack.undo()
    assert document.plan == plan


def test_enter_takes_an_offer_and_escape_or_an_edit_withdraws_it(bench, document, plan):
    bench.click_task("c")
    for withdraw in (
        lambda: QTest.keyClick(bench.loads, Key.Key_Escape),
        lambda: document.edit_line("Lock", change_tasks(document.line, {"a"}, allowed=(1,))),
    ):
        QTest.keyClick(bench.loads, Key.Key_Left, ALT)
        assert bench.offer.startswith("With task b 'A&B' taken along")
        withdraw()
        QTest.keyClick(bench.loads, Key.Key_Return)
        assert (document.plan, bench.note) == (plan, "")
    QTest.keyClick(bench.loads, Key.Key_Left, ALT)
    QTest.keyClick(bench.loads, Key.Key_Return)
    assert document.plan.assignment == (0, 0, 0, 2, 3)


def test_escape_ends_a_drag_over_an_offer(bench, document):
    bench.hold("c", 1)
    assert bench.offer
    QTest.keyClick(bench.loads, Key.Key_Escape)
    bench.drop(3)
    assert (document.undo_stack.count(), bench.note) == (0, "")


def test_a_rule_that_holds_a_task_in_the_way_is_named_and_nothing_is_offered(bench, plan):
    bench.show(score(change_tasks(plan.line, {"d"}, allowed=(3,)).instance, plan.assignment, plan.sequence))
    bench.drag("b", 4)
    assert bench.note.endswith("Taking tasks along would not do. Task d 'Seat' must be on station 3.")
    assert not bench.offer


def test_tasks_are_selected_in_the_chart_and_dragged_at_once(bench, document, plan):
    bench.click_task("b")
    bench.click_task("e", SHIFT)
    assert selected(bench) == "bcde"
    bench.click_task("e", CTRL)
    bench.click_task("d", CTRL)
    bench.hold("c", 3)
    assert bench.loads.drag.lit == [0, 1, 2] and bench.note.startswith("Move tasks b 'A&B' and c '=1+1' to station 3")
    bench.drop(3)
    assert (document.plan.workers[2].tasks, selected(bench), document.undo_stack.count()) == ((1, 2, 3), "bc", 1)
    bench.click_task("c")
    assert selected(bench) == "c"


def test_selected_tasks_are_moved_and_locked_by_keys(bench, document):
    bench.click_task("c")
    bench.click_task("d", CTRL)
    QTest.keyClick(bench.loads, Key.Key_Up, ALT)
    assert bench.note == "To change the order, select tasks of one worker only."
    QTest.keyClick(bench.loads, Key.Key_Right, ALT)
    assert document.plan.assignment == (0, 1, 2, 3, 3)
    assert bench.panel.commands.lock_task.text() == "Lock 2 &tasks"
    QTest.keyClick(bench.loads, Key.Key_K, CTRL)
    assert ([task.allowed for task in document.line.tasks], document.undo_stack.count()) == (
        [(), (), (3,), (4,), ()],
        2,
    )


def test_tasks_are_selected_in_the_list_by_clicks_or_keys_and_dragged(bench, document):
    table = bench.tab("Tasks")
    QTest.mouseClick(table.viewport(), LEFT, pos=row_pixel(table, 1, 2))
    for _ in range(2):
        QTest.keyClick(table, Key.Key_Down, SHIFT)
    assert selected(bench) == "cd"
    QTest.mouseClick(table.viewport(), LEFT, CTRL, row_pixel(table, 1, 1))
    shown = sorted(table.rows.rows[index.row()] for index in table.selectionModel().selectedRows())
    assert shown == [(1, 1), (1, 2), (2, 3)]
    QTest.mousePress(table.viewport(), LEFT, pos=row_pixel(table, 2, 3))
    QTest.mouseMove(table.viewport(), row_pixel(table, 3, 4))
    assert "to station 4, from step 1" in bench.note
    QTest.mouseRelease(table.viewport(), LEFT, pos=row_pixel(table, 3, 4))
    assert (document.plan.workers[3].tasks, document.undo_stack.count()) == ((1, 2, 3, 4), 1)


def test_a_preview_counts_moves_and_names_the_related_tasks_that_it_separates(bench):
    bench.panel.commands.adopt.trigger()
    bench.hold("c", 3)
    assert bench.note.endswith("moves 0 → 1. It separates the related tasks b 'A&B' and c '=1+1'.")
    bench.drop(3)


def test_a_click_on_a_task_tells_its_reach_and_its_gain_once_the_mouse_is_up(bench, qtbot, monkeypatch):
    card, gains, move_gain = bench.panel.card, [], task_card.move_gain
    monkeypatch.setattr(task_card, "move_gain", lambda *about: gains.append(about) or move_gain(*about))
    bench.panel.commands.adopt.trigger()
    bench.hold("c", 3)
    qtbot.wait(2 * task_card._PAUSE_MS)
    assert not card.text
    bench.drop(3)
    assert not gains
    qtbot.waitUntil(lambda: bool(card.text))
    assert card.text.split("\n") == [
        "Task c '=1+1' is step 1 of 2 at station 3. Moved here from station 2, where it is today.",
        "The move from today's place saves 40 s of utility work per cycle (0 s instead of 40 s), "
        "and 75 min of relief a shift (0 min instead of 75 min).",
        "Earliest: station 2. It follows task b 'A&B', which is on station 2.",
        "Latest: station 4, the last of the line.",
    ]
    QTest.keyClick(bench.loads, Key.Key_Left)
    qtbot.waitUntil(card.isHidden)
