from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.line import edits
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from tests.ui.line.helpers import LEFT, lamp

ID, NAME, PREDECESSORS, A, B, ALLOWED, TOGETHER, APART, CURRENT = range(9)
SHIFT = Qt.KeyboardModifier.ShiftModifier


def sort_by(hand, column):
    header = hand.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(column) + 20, 10))


def shown(hand, column):
    return [hand.table.sheet.index(row, column).data() for row in range(len(hand.line.tasks))]


def test_rows_are_typed_as_in_a_spreadsheet(hand):
    hand.cell(5, NAME)
    hand.type("Test\t5\t12\t1:30\nShip\t6\t7\t8\n")
    assert hand.line.tasks[5:] == (Task("6", "Test", (12, 90), ("5",)), Task("7", "Ship", (7, 8), ("6",)))
    assert hand.stack.count() == 8


def test_arrows_end_a_typed_cell_but_move_the_caret_after_f2(hand):
    hand.cell(0, A)
    hand.type("11")
    hand.keys("Right", "F2", "End", "Left")
    hand.type("2")
    hand.keys("Down")
    assert hand.task("1").times == (11, 120)
    assert (hand.table.currentIndex().row(), hand.table.currentIndex().column()) == (1, B)


def test_a_block_goes_to_the_clipboard_and_comes_back_in_one_step(hand):
    hand.cell(1, A)
    hand.cell(2, B, keys=SHIFT)
    hand.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "20\t25\n30\t\n"
    hand.cell(3, A)
    hand.keys("Ctrl+V")
    assert [task.times for task in hand.line.tasks[3:]] == [(20, 25), (30, 0)]
    hand.keys("Ctrl+Z")
    assert hand.line == lamp()


def test_copied_text_is_marked_as_text_for_spreadsheets(hand):
    hand.open(edits.change_tasks(lamp().with_station_count(4), {"1"}, name="=1+<b>", allowed=(2, 3, 4)))
    hand.select("1")
    hand.keys("Ctrl+C")
    html = QApplication.clipboard().mimeData().html()
    assert '@">=1+&lt;b&gt;</td>' in html and '@">2-4</td>' in html and '@">10<' not in html


def test_pasted_rows_grow_the_table_and_may_name_each_other(hand):
    hand.cell(5, ID)
    hand.paste("Task\tName\tPredecessors\tA\r\nx\tWipe\tWrap\t3,5\r\ny\tWrap\t5\t4\r\n")
    assert hand.line.tasks[5:] == (Task("x", "Wipe", (3.5, 0), ("y",)), Task("y", "Wrap", (4, 0), ("5",)))


def test_a_block_that_does_not_fit_changes_nothing(hand):
    hand.cell(0, APART)
    hand.paste("\t".join(["a"] * (hand.table.tasks.columnCount() - APART + 1)))
    assert hand.line == lamp() and "does not fit" in hand.table.reason.text()


def test_a_whole_table_pasted_into_an_empty_line_goes_to_the_import(hand, qtbot):
    hand.open(Line())
    hand.cell(0, ID)
    with qtbot.waitSignal(hand.page.table_pasted) as pasted:
        hand.paste("id\ttime\n1\t5\n")
    assert pasted.args == ["id\ttime\n1\t5\n"] and not hand.line.tasks


@pytest.mark.parametrize(("locale", "time"), [("en_US", 1200), ("de_DE", 1.2)])
def test_a_doubtful_comma_follows_the_computer(hand, locale, time):
    QLocale.setDefault(QLocale(locale))
    hand.cell(0, A)
    hand.type("1,200\n")
    assert hand.task("1").times[0] == time


def test_filling_a_whole_column_adds_no_task(hand):
    hand.cell(2, B)
    hand.keys("Ctrl+Space", "Ctrl+D")
    assert [task.times[1] for task in hand.line.tasks] == [10] * 5
    hand.paste("7")
    assert [task.times[1] for task in hand.line.tasks] == [7] * 5
    hand.cell(3, A)
    hand.keys("Ctrl+Shift+Down", "Del")
    assert [task.times[0] for task in hand.line.tasks] == [10, 20, 30, 0, 0]


def test_sorting_changes_the_view_alone_and_edits_reach_the_right_task(hand):
    hand.select("2")
    sort_by(hand, A)
    assert shown(hand, ID) == ["4", "1", "2", "5", "3"] and hand.stack.count() == 0
    assert hand.document.selected_tasks == {"2"} and hand.table.selected_rows() == [2]
    hand.cell(0, A)
    hand.type("99\n")
    assert hand.task("4").times[0] == 99 and shown(hand, ID)[0] == "4"


@pytest.mark.parametrize(
    ("column", "text", "reason"),
    [
        (A, "soon", "not a number"),
        (B, "-3", "negative"),
        (PREDECESSORS, "77", "does not exist"),
        (PREDECESSORS, "5", "loop"),
        (ALLOWED, "left", "left"),
        (CURRENT, "1 2", "1 2"),
    ],
)
def test_a_bad_cell_is_kept_and_marked_with_its_reason(hand, column, text, reason):
    hand.cell(1, column)
    hand.type(f"{text}\n")
    index = hand.table.sheet.index(1, column)
    assert index.data() == text and index.data(Qt.ItemDataRole.BackgroundRole) is not None
    hand.cell(0, NAME)
    hand.page.show_first_fault()
    assert reason in hand.table.reason.text() and reason in hand.checks[0]


def test_links_position_and_selection_follow_a_new_id(hand):
    hand.select("1")
    hand.keys("Ctrl+Up")
    place = hand.document.project.positions["1"]
    hand.cell(0, ID)
    hand.type("start")
    hand.page.finish_editing()
    assert hand.task("2").predecessors == ("start",) and hand.document.project.positions["start"] == place
    assert hand.document.selected_tasks == {"start"}
    hand.type("3\n")
    assert "Another task has the id 3" in hand.table.reason.text() and "start" in hand.line.task_index


def test_the_selection_stays_on_its_task_when_rows_shift(hand):
    hand.select("4")
    hand.document.edit_line("Add", edits.add_tasks(hand.line, [Task("0")], 0))
    assert hand.table.selected_rows() == [4]
    hand.table.setFocus()
    hand.keys("Del")
    assert list(hand.line.task_index) == ["0", "1", "2", "3", "5"]


def test_half_typed_text_never_lands_on_another_task(hand):
    hand.cell(1, NAME)
    hand.type("Half")
    hand.document.edit_line("Reverse", replace(hand.line, tasks=hand.line.tasks[::-1]))
    hand.page.finish_editing()
    assert hand.line.tasks == lamp().tasks[::-1]


def test_rule_columns_are_typed(hand):
    hand.open(lamp().with_station_count(5))
    hand.cell(0, ALLOWED)
    hand.type("1-3\tjig\twet, hot\t2\n")
    assert hand.task("1") == Task("1", "Base", (10, 10), (), (1, 2, 3), "jig", ("wet", "hot"), 2)


def test_a_row_is_inserted_and_copied_as_a_task(hand):
    hand.cell(1, A)
    hand.keys("Ins")
    hand.type("Felt\n")
    assert shown(hand, NAME)[:3] == ["Base", "Felt", "Stem"]
    hand.keys("Shift+Space", "Ctrl+C", "Ctrl+V")
    assert shown(hand, NAME) == ["Base", "Felt", "Stem", "Shade", "Cable", "Pack", "Stem"]


def test_f6_leads_out_of_the_table_and_round_the_page(hand):
    hand.cell(0, NAME)
    for pane in (hand.side.tabs, hand.view, hand.table):
        hand.keys("F6")
        assert pane.hasFocus()


def test_a_pasted_link_means_the_pasted_id_even_where_its_text_is_unchanged(hand):
    hand.open(Line(tasks=(Task("1", "a", (1.0,)), Task("2", "b", (1.0,)), Task("3", "c", (1.0,), ("1",)))))
    hand.cell(0, ID)
    hand.paste("2\tb\t\r\n1\ta\t\r\n3\tc\t1\r\n")
    assert [(task.id, task.predecessors) for task in hand.line.tasks] == [("2", ()), ("1", ()), ("3", ("1",))]


def test_link_follows_the_tables_rows_wherever_the_boxes_lie(hand):
    tasks = tuple(Task(name, title, (1.0, 1.0)) for name, title in zip("123", "BCA", strict=True))
    places = {"1": (600.0, 0.0), "2": (0.0, 100.0), "3": (300.0, 0.0)}
    hand.document.open(Project(replace(lamp(), tasks=tasks), positions=places))
    hand.select("3", "1", "2")
    hand.keys("Ctrl+L")
    assert [task.predecessors for task in hand.line.tasks] == [(), ("1",), ("2",)]
    hand.keys("Ctrl+Z")
    hand.table.sortByColumn(NAME, Qt.SortOrder.AscendingOrder)
    hand.keys("Ctrl+L")
    assert [task.predecessors for task in hand.line.tasks] == [("3",), ("1",), ()]


def test_a_time_shows_three_digits_and_keeps_them_all_for_editing_and_copying(hand):
    hand.open(edits.change_tasks(lamp(), {"1"}, times=(5.17066666666667, 12.25)))
    sheet = hand.table.tasks
    assert [sheet.index(0, A + model).data() for model in (0, 1)] == ["5.17", "12.25"]
    hand.cell(0, A)
    hand.keys("Ctrl+C", "F2")
    assert hand.window.focusWidget().text() == QApplication.clipboard().text().strip() == "5.17066666666667"
    hand.keys("Return")
    assert hand.stack.count() == 0


def test_the_id_stands_beside_its_row_only_while_its_column_is_out_of_sight(hand):
    assert hand.table.tasks.headerData(1, Qt.Orientation.Vertical) == ""
    hand.cell(1, hand.table.tasks.columnCount() - 1)
    assert hand.table.columnViewportPosition(0) < 0 and hand.table.tasks.headerData(1, Qt.Orientation.Vertical) == "2"


def test_the_column_of_freed_tasks_grows_to_show_what_it_holds(hand):
    tasks = tuple(Task(f"{row:04}", "", (1.0, 1.0)) for row in range(12))
    hand.open(line := replace(lamp(), tasks=tasks, precedences="partial"))
    hand.document.edit_line("Free", edits.change_tasks(line, {"0011"}, freed=tuple(task.id for task in tasks[:11])))
    column = [own.key for own in hand.table.tasks.columns].index("freed")
    text = hand.table.tasks.index(11, column).data()
    assert text == "0000, 0001, 0002 and 8 more"
    assert hand.table.columnWidth(column) > hand.table.fontMetrics().horizontalAdvance(text) + 10
