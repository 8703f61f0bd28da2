"""Invented fronts, and mouse gestures that pytest-qt lacks."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.analysis.objectives import score
from mmal_desktop.model.plan import Front
from tests.lines import random_plan

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def invented_front(line, seed=0, balances=8, orders=4, **run):
    """Truly scored plans, several to a balance. Some may beat others, which the views do not mind."""
    plans = {
        score(
            line, random_plan(line, seed + balance).assignment, random_plan(line, seed + 50 * balance + order).sequence
        )
        for balance in range(balances)
        for order in range(orders)
    }
    return Front.of(line, sorted(plans, key=lambda plan: (plan.utility_work, plan.assignment, plan.sequence)), **run)


def scattered_front(line, seed=0, **sizes):
    """Plans with invented figures, of which none beats another and hardly any two coincide."""
    front = invented_front(line, seed, **sizes)
    directions = np.abs(np.random.default_rng(seed).normal(size=(len(front), 3)))
    figures = (1.1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)) * (40, 300, 5)
    return replace(front, objectives=figures[figures[:, 1].argsort()])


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
