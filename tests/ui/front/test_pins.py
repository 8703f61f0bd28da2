from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts.sketch import Sketch
from mmal_desktop.common.words import number
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.project.project import Pin, Project
from tests.lines import random_line
from tests.ui.front import helpers as do

LINE = random_line(3)
FRONT = do.scattered_front(LINE, balances=5, orders=1)


@pytest.fixture(autouse=True)
def _two_pins(page, document):
    document.open(Project(LINE), FRONT)
    for place in (1, 3):
        do.click_cell(page.table, place)
        page.pin_action.trigger()
    do.open_tab(page.tabs, do.PINNED)


def names(document):
    return [pin.name for pin in document.project.pins]


def click_pin(page, row, x=80):
    pins = page.pins.list
    do.click(pins, QPoint(x, pins.visualItemRect(pins.topLevelItem(row)).center().y()))


def rename(page, row, name):
    click_pin(page, row)
    do.press(page.pins.rename_button)
    editor = next(field for field in page.pins.list.findChildren(QLineEdit) if field.isVisible())
    do.press_key(editor, Qt.Key.Key_Delete)
    QTest.keyClicks(editor, name)
    do.press_key(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def rows(table):
    cells = [[table.item(row, column) for column in range(table.columnCount())] for row in range(table.rowCount())]
    return {row[0].text(): row[1:] for row in cells}


def test_pins_survive_a_new_front_and_saving(page, document):
    document.show_front(do.scattered_front(LINE, seed=100))
    document.open(*decode_project(encode_project(document.project, document.front).decode()))
    click_pin(page, 0)
    assert document.plan == FRONT[1]
    assert [pin.plan for pin in document.project.pins] == [FRONT[1], FRONT[3]]


def test_names_stay_as_typed_distinct_and_not_empty_and_each_is_one_undo_step(page, document):
    before = names(document)
    rename(page, 0, "<b>x</b> A&B")
    rename(page, 1, "<b>x</b> A&B")
    rename(page, 1, " ")
    assert names(document) == ["<b>x</b> A&B", "<b>x</b> A&B (2)"]
    do.press(page.pins.compare_button)
    assert "<b>x</b> A&B (2)" in page.comparison.loads.plot.caption.text.toPlainText()
    document.undo_stack.undo()
    document.undo_stack.undo()
    assert names(document) == before


def test_the_comparison_has_figures_loads_and_the_tasks_that_differ(page, document):
    a, b = FRONT[1], FRONT[3]
    do.press(page.pins.compare_button)
    utility = rows(page.comparison.figures)["Utility work"]
    assert [item.text() for item in utility] == [
        f"{number(plan.utility_work / len(plan.sequence))} s per unit" for plan in (a, b)
    ]
    assert [item.font().bold() for item in utility] == [True, False]
    loads = Sketch.on(page.comparison.loads.plot).corners_of("load")[:, 1]
    assert list(loads) == [*plan_figures(a).mean_loads, *plan_figures(b).mean_loads]
    assert {task: [item.text() for item in items] for task, items in rows(page.comparison.tasks).items()} == {
        task.label: [f"Station {x + 1}", f"Station {y + 1}"]
        for task, x, y in zip(LINE.tasks, a.assignment, b.assignment, strict=True)
        if x != y
    }
    do.click(page.front_view, do.pixel_of(page.front_view, b))
    assert page.plan_panel.isVisible()


def headings(table):
    return [table.horizontalHeaderItem(column).text() for column in range(1, table.columnCount())]


def test_a_running_line_is_compared_with_today_in_workers_and_moves(page, document):
    do.press(page.pins.compare_button)
    assert headings(page.comparison.figures) == names(document) and "Tasks moved" not in rows(page.comparison.figures)
    line = do.running_line(LINE.with_station_count(5)).with_station_count(4)
    front = do.scattered_front(line, balances=5, orders=1)
    pins = Pin("One", front[1]), Pin("Two", front[3])
    document.open(Project(line, pins=pins), front)
    do.press(page.pins.compare_button)
    figures = {title: [item.text() for item in items] for title, items in rows(page.comparison.figures).items()}
    assert headings(page.comparison.figures) == headings(page.comparison.tasks) == ["Today", "One", "Two"]
    assert figures["Workers"] == ["5", "4", "4"]
    assert figures["Tasks moved"] == ["0", *(str(len(pin.plan.moved_tasks)) for pin in pins)]
    document.open(Project(line, pins=(*pins, Pin("As it is", as_staffed(line)))), front)
    do.press(page.pins.compare_button)
    assert [name[:8] for name in headings(page.comparison.figures)] == ["One", "Two", "As it is"]


def test_unticking_or_unpinning_ends_a_comparison_of_two(page, document):
    do.press(page.pins.compare_button)
    click_pin(page, 0, x=10)
    assert not page.comparison.isVisible()
    assert not page.pins.compare_button.isEnabled()
    click_pin(page, 0, x=10)
    do.press(page.pins.compare_button)
    click_pin(page, 0)
    assert page.comparison.isVisible()
    do.press(page.pins.unpin_button)
    assert [pin.plan for pin in document.project.pins] == [FRONT[3]]
    assert not page.comparison.isVisible()


def test_a_pin_for_another_version_of_the_line_is_marked_and_still_compares(page, document):
    line = replace(LINE, tasks=LINE.tasks[:-1]).with_station_count(5)
    document.edit_line("Change", line)
    document.show_front(do.scattered_front(line))
    click_pin(page, 0)
    assert "out of date" in page.quick_picks.sentence.text()
    do.pick(page, "even")
    page.pin_action.trigger()
    do.press(page.pins.compare_button)
    assert [page.pins.list.topLevelItem(row).text(5) for row in range(3)] == ["out of date", "out of date", ""]
    assert rows(page.comparison.tasks)[LINE.tasks[-1].label][-1].text() == "–"


def test_pins_show_their_moves_only_on_a_line_that_runs_today(page, document):
    pins, column = page.pins.list, 4
    assert pins.headerItem().text(column) == "Moves" and pins.isColumnHidden(column)
    line = replace(LINE, tasks=tuple(replace(task, current=1) for task in LINE.tasks))
    plan = do.scattered_front(line, balances=5, orders=1)[0]
    document.open(Project(line, pins=(Pin("Mine", plan),)))
    do.open_tab(page.tabs, do.PINNED)
    assert not pins.isColumnHidden(column) and pins.topLevelItem(0).text(column) == str(len(plan.moved_tasks))
