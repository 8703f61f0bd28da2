"""A command that is given in the middle of typing keeps what was typed."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line.side.demand import DEMAND
from mmal_desktop.ui.line.task_columns import FIRST_TIME, NAME
from mmal_desktop.ui.orders.rule_sheet import RULE
from tests.ui.line.helpers import lamp

SHORTCUTS = ["Ctrl+Return", "Ctrl+T", "Ins", "Ctrl+Shift+L", "Ctrl+0", "Ctrl+F", "F6", "Ctrl+2", "Ctrl+,", "Ctrl+N"]


@pytest.fixture
def user(user):
    user.document.open(Project(lamp()))
    user.settle()
    return user


def begin(user, text):
    """Types wherever the keyboard is, and does not press Enter."""
    for key in text:
        QTest.keyClick(user.window.focusWidget(), key)


def in_cell(user, table, row, column, text):
    user.fill(table, row, column)
    begin(user, text)


def in_field(user, name, text):
    user.click(field := user.control(name))
    field.selectAll()
    begin(user, text)


def in_times(user):
    in_cell(user, user.window.pages.line.table, 1, FIRST_TIME, "77")
    return lambda line: line.tasks[line.task_index["2"]].times[0] == 77


def in_demand(user):
    user.document.select_tasks({"2"})
    in_cell(user, user.window.pages.line.side.demand.table, 0, DEMAND, "77")
    return lambda line: line.demand[0] == 77


def in_takt(user):
    user.document.select_tasks({"2"})
    in_field(user, "Takt", "77")
    return lambda line: line.takt.typed == 77


def in_diagram(user):
    user.document.select_tasks({"2"})
    user.window.pages.line.diagram.view.setFocus()
    user.keys("Return")
    begin(user, "Pole")
    return lambda line: line.tasks[line.task_index["2"]].name == "Pole"


PLACES = [in_times, in_demand, in_takt, in_diagram]


def test_tasks_are_typed_one_after_another(user):
    user.fill(user.window.pages.line.table, 4, NAME)
    for name, time in (("Label", "25"), ("Ship", "30")):
        user.keys("Ctrl+Return")
        begin(user, name)
        user.keys("Tab")
        begin(user, time)
    user.keys("Ctrl+Return")
    typed = [(task.name, task.times[0], task.predecessors) for task in user.document.line.tasks[5:]]
    assert typed == [("Label", 25, ("5",)), ("Ship", 30, ("6",)), ("", 0, ("7",))]


@pytest.mark.parametrize("place", PLACES)
def test_every_shortcut_keeps_it(user, place):
    for shortcut in SHORTCUTS:
        user.document.open(Project(lamp()))
        user.activate()
        is_kept = place(user)
        user.keys(shortcut)
        assert is_kept(user.document.line), shortcut
        if dialog := user.dialog():
            dialog.reject()


@pytest.mark.parametrize("place", PLACES)
def test_a_menu_keeps_it(user, place):
    is_kept, bar = place(user), user.window.menuBar()
    edit = next(action for action in bar.actions() if action.text() == "&Edit")
    user.click(bar, bar.actionGeometry(edit).center())
    menu = edit.menu()
    user.click(menu, menu.actionGeometry(user.window.pages.line.tools.add).center())
    assert is_kept(user.document.line) and len(user.document.line.tasks) == 6


@pytest.mark.parametrize("place", PLACES)
def test_the_toolbars_undo_takes_back_the_typing_alone_and_redo_brings_it_back(user, place):
    user.set_workers(3)
    is_kept = place(user)
    user.click(user.control("Undo"))
    assert user.document.line == lamp().with_station_count(3)
    user.click(user.control("Redo"))
    assert is_kept(user.document.line)


def test_the_orders_page_keeps_it(start):
    user = start(INSTANCES / "camper-van.mmal")
    user.drop_orders(INSTANCES / "camper-van-orders.csv")
    page = user.window.pages.orders
    in_cell(user, page.side.table, 0, RULE, "1/3")
    user.keys("Ctrl+,")
    assert [rule.ratio for rule in page.state.orders.rules] == ["1/3"]


def test_paste_goes_into_the_text_that_is_being_typed(user, qapp):
    qapp.clipboard().setText("5")
    in_times(user)
    user.menu("Edit", "Paste")
    QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Return)
    assert user.document.line.tasks[1].times[0] == 775


def test_a_doubtful_number_is_settled_before_any_command_moves_its_row(user):
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        in_cell(user, user.window.pages.line.table, 1, FIRST_TIME, "1.250")
        user.keys("Ctrl+T")
        user.press("1250")
    finally:
        QLocale.setDefault(before)
    assert [task.times[0] for task in user.document.line.tasks] == [10, 1250, 30, 5, 25]


def test_a_refused_value_is_still_told_after_the_command(user):
    in_field(user, "Takt", "soon")
    user.keys("Ctrl+T")
    assert "'soon' is not a time" in user.window.statusBar().currentMessage()
