"""Invented fronts, and mouse gestures that pytest-qt lacks."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from tests.lines import random_plan

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
TABLE, FILTERS, PINNED, PROGRESS = range(4)


def invented_front(line, seed=0, balances=8, orders=4, **run):
    """Truly scored plans, several to a balance. Some may beat others, which the views do not mind."""
    plans = {
        score(
            line.instance,
            random_plan(line, seed + balance).assignment,
            random_plan(line, seed + 50 * balance + order).sequence,
        )
        for balance in range(balances)
        for order in range(orders)
    }
    return Front.of(
        line.instance, sorted(plans, key=lambda plan: (plan.utility_work, plan.assignment, plan.sequence)), **run
    )


def scattered_front(line, seed=0, **sizes):
    """Plans with invented figures, of which none beats another and hardly any two coincide."""
    front = invented_front(line, seed, **sizes)
    directions = np.abs(np.random.default_rng(seed).normal(size=(len(front), 3)))
    figures = (1.1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)) * (40, 300, 5)
    figures = figures[figures[:, 1].argsort()]
    return replace(front, objectives=figures, utility_work=figures[:, 1])


def pixel_of(view, plan):
    return view.pixel_of(*view.chart.point_of(plan)[0])


def gap(a, b):
    return float(np.hypot(a.x() - b.x(), a.y() - b.y()))


def click(view, pixel):
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, pixel)


def move(view, pixel, buttons=Qt.MouseButton.NoButton):
    place = QPointF(pixel)
    event = QMouseEvent(
        QMouseEvent.Type.MouseMove, place, view.viewport().mapToGlobal(place), Qt.MouseButton.NoButton, buttons, NO_KEYS
    )
    QApplication.sendEvent(view.viewport(), event)


def drag(view, shift):
    start = view.viewport().rect().center()
    QTest.mousePress(view.viewport(), LEFT, NO_KEYS, start)
    move(view, start + shift, LEFT)
    QTest.mouseRelease(view.viewport(), LEFT, NO_KEYS, start + shift)


def scroll(view, pixel, notches):
    place, phase = QPointF(pixel), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(
        place, place, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, NO_KEYS, phase, False
    )
    QApplication.sendEvent(view.viewport(), event)


def press_key(widget, key, modifier=NO_KEYS):
    QTest.keyClick(widget, key, modifier)


def press(button):
    assert button.isVisible()
    QTest.mouseClick(button, LEFT)


def pick(page, which):
    box = page.quick_picks.box
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findData(which), 0))
    press_key(box.view(), Qt.Key.Key_Return)


def open_tab(tabs, index):
    bar = tabs.tabBar() if hasattr(tabs, "tabBar") else tabs
    QTest.mouseClick(bar, LEFT, NO_KEYS, bar.tabRect(index).center())
    QApplication.processEvents()


def type_limit(page, key, end, text):
    open_tab(page.tabs, FILTERS)
    field = page.filters.ranges[key].fields[end]
    field.selectAll()
    press_key(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    press_key(field, Qt.Key.Key_Return)


def cell(table, place, key):
    return table.plans.index(place, table.plans.columns.index(key))


def column(table, key):
    return [cell(table, place, key).data() for place in range(table.plans.rowCount())]


def click_cell(table, place, key="plan"):
    table.scrollTo(cell(table, place, key))
    click(table, table.visualRect(cell(table, place, key)).center())


def click_heading(table, key):
    header, section = table.horizontalHeader(), table.plans.columns.index(key)
    click(header, QPoint(header.sectionViewportPosition(section) + header.sectionSize(section) // 2, 8))


def running_line(line):
    """The line with today's stations."""
    today = random_plan(line, 999)
    return replace(
        line, tasks=tuple(replace(t, current=p + 1) for t, p in zip(line.tasks, today.assignment, strict=True))
    )


def with_moves(front):
    """The front with invented plans that move 1, 2 and 3 tasks and are worse than all of its own."""
    line, plans = front.line, []
    assignment = [task.current - 1 for task in line.tasks]
    for moves in (1, 2, 3):
        assignment[-moves] = (assignment[-moves] + 1) % len(line.stations)
        plan = score(line.instance, assignment, front[0].sequence)
        plans.append(replace(plan, workload_deviation=50.0 + 4 * moves, known_utility_work=500.0 - 40 * moves))
    return replace(front, by_moves=tuple(plans))
