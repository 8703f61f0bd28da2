"""A plain line's window has only what it needs, and a new user meets no dead end."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.ui.pages import STUDY, TRADE_OFFS

PLAIN_COLUMNS, PLAIN_TABS = ["Task", "Name", "Predecessors", "A", "B"], ["Demand and takt", "Stations"]


@pytest.fixture
def plain(user, tmp_path):
    path = tmp_path / "plain.csv"
    path.write_text("task,predecessors,A,B\n1,,30,40\n2,1,50,45\n3,2,40,40\ndemand,,1000,500\nunit,,s", "utf-8")
    user.open(path)
    return path


def on_show(user):
    page = user.window.pages.line
    tabs = page.side.tabs
    titles = [tabs.tabText(tab) for tab in range(tabs.count()) if tabs.isTabVisible(tab)]
    return [column.title for column in page.table.tasks.columns], titles


def test_more_brings_todays_line_until_another_line_is_opened(user, plain):
    side = user.window.pages.line.side
    assert on_show(user) == (PLAIN_COLUMNS, PLAIN_TABS)
    assert not any(own.isVisible() for own in (side.pace.goal, side.pace.unit, side.pace.name, side.demand.cycle))
    user.control("More for the line").menu().popup(user.window.pos())
    QTest.mouseClick(
        side.more, Qt.MouseButton.LeftButton, pos=side.more.actionGeometry(side.more.actions()[0]).center()
    )
    assert on_show(user) == ([*PLAIN_COLUMNS, "Current station"], [*PLAIN_TABS, "Today"])
    user.activate()
    user.write("1")
    assert user.document.line.tasks[0].current is not None
    user.keys("Ctrl+Z")
    assert on_show(user)[0][-1] == "Current station"
    user.keys("Ctrl+N")
    if user.dialog():
        user.press("Don't save")
    assert on_show(user)[1] == PLAIN_TABS


def entries(menu):
    menu.aboutToShow.emit()
    for action in menu.actions():
        if action.isVisible() and not action.isSeparator():
            yield action.text().replace("&", "")
            if action.menu() and "recent" not in action.text():
                yield from entries(action.menu())


def test_the_menus_offer_only_what_the_line_has_a_use_for(user, plain):
    def offered():
        return [entry for action in user.window.menuBar().actions() for entry in entries(action.menu())]

    further = {"Groups", "Align and space", "Find what can be reordered", "Learn from an earlier balance…"}
    assert len(offered()) <= 96 and not {*further, "Hide implied links"}.intersection(offered())
    user.document.select_tasks(["1", "3"])
    user.keys("Ctrl+L")
    user.more("Order of work")
    assert {*further, "Hide implied links"}.issubset(offered())


def test_the_study_is_under_a_menu_and_the_toolbar_leads_back(user):
    pages = [tool for tool in user.window.menus.toolbar.findChildren(QToolButton, "page") if tool.isVisible()]
    assert [tool.text() for tool in pages] == ["Line", "Trade-offs"]
    user.menu("Search", "Compare algorithms")
    assert user.window.pages.currentIndex() == STUDY and not any(tool.isChecked() for tool in pages)
    user.press("Line")
    assert user.window.pages.line.isVisible()


def test_more_tabs_take_no_room_from_the_diagram(user, plain):
    page = user.window.pages.line
    before, bar = page.diagram.width(), page.side.tabs.tabBar()
    for item in ("Today", "Rules", "Costs", "Add an option"):
        user.more(item)
    assert len(on_show(user)[1]) == 6 and page.diagram.width() == before
    assert bar.tabRect(5).right() < page.side.width()


def test_a_rule_brings_its_own_column_and_the_list_of_rules(user, plain):
    user.document.select_tasks(["1", "2"])
    user.keys("Ctrl+G")
    assert on_show(user) == ([*PLAIN_COLUMNS, "Together"], [*PLAIN_TABS, "Rules"])


def test_optimise_takes_the_count_that_find_fewest_shows(user, plain):
    user.select(user.window.controls.time_limit, "1 s")
    user.press("Find fewest")
    user.press("Use shifts and demand")
    user.wait(lambda: not user.window.pages.staffing.bar.running)
    assert not user.document.line.stations
    user.optimise()
    assert user.document.plan.headcount == 2


def test_an_imported_line_starts_with_room_to_spare(user, plain):
    assert user.control("Target efficiency").text() == "95"


def test_todays_line_is_shown_without_a_search(user):
    user.open(INSTANCES / "e-bike-rebalance.mmal")
    user.tab("Today")
    user.press("Show today's line")
    assert (user.window.pages.currentIndex(), user.document.front) == (TRADE_OFFS, None)
    assert user.window.pages.trade_offs.answer.sentence.text().startswith("Today's 9 workers")


def test_the_next_start_offers_the_last_project(user, start):
    user.open(INSTANCES / "utility-cart.mmal")
    later = start()
    later.press("Reopen utility-cart.mmal")
    assert later.document.line == user.document.line


def test_pasted_headings_bring_their_columns(user, plain):
    QApplication.clipboard().setText("B\tCurrent station\n41\t1\n")
    table = user.control("Task table")
    user.fill(table, 0, 4)
    user.keys("Ctrl+V")
    task = user.document.line.tasks[0]
    assert (task.times[1], task.current is not None, task.allowed) == (41, True, ())
