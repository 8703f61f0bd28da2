from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolTip

from mmal_desktop.model.plan import Front
from mmal_desktop.model.project import Project
from mmal_desktop.model.words import number
from mmal_desktop.ui.front.front_view import FrontView
from tests.lines import random_line
from tests.ui.front.helpers import LEFT, NO_KEYS, click, drag, move, pixel_of, scattered_front, scroll

LINE = random_line(3)
FRONT = scattered_front(LINE, balances=6, orders=1)


@pytest.fixture
def view(qtbot, document):
    view = FrontView(document)
    qtbot.addWidget(view)
    view.resize(600, 400)
    view.show()
    document.open(Project(LINE))
    document.show_front(FRONT)
    return view


def test_without_plans_it_says_what_to_do(view, document):
    document.show_front(None)
    click(view, QPoint(300, 200))
    assert "Optimise" in view.message
    assert document.plan is None


def test_the_axes_explain_themselves(view):
    bottom, left = (view.plot.getAxis(side).label.toPlainText() for side in ("bottom", "left"))
    assert "Workload deviation (s per cycle)" in bottom
    assert "how uneven the stations are" in bottom
    assert "Utility work (s per cycle)" in left
    assert "work left to relief workers" in left


def test_a_click_at_a_plans_own_figures_chooses_it(view, document):
    for plan in FRONT:
        click(view, view.pixel_of(plan.workload_deviation, plan.utility_work))
        assert document.plan == plan


def test_hovering_shows_the_figures_and_chooses_nothing(view, document):
    move(view, pixel_of(view, FRONT[2]))
    assert f"Utility work: {number(FRONT[2].utility_work)} s per cycle" in QToolTip.text()
    assert document.plan is None


def test_a_front_of_one_point_has_it_in_the_middle(view, document):
    document.show_front(Front.of(LINE, [FRONT[0]]))
    click(view, view.mapFromScene(view.plot.vb.sceneBoundingRect().center()))
    assert document.plan == FRONT[0]


def test_clicking_again_steps_through_plans_that_overlap(view, document):
    twins = [replace(plan, workload_deviation=5.0, utility_work=7.0) for plan in list(FRONT)[:3]]
    document.show_front(Front.of(LINE, [*twins, FRONT[5]]))
    seen = []
    for _ in range(4):
        click(view, view.pixel_of(5, 7))
        seen.append(document.plan)
    twins.sort(key=lambda plan: plan.part_usage)
    assert seen == [*twins, twins[0]]


def test_zoom_and_selection_survive_an_update_that_drops_the_plan(view, document):
    whole, pixel = view.plot.viewRect(), pixel_of(view, FRONT[2])
    click(view, pixel)
    scroll(view, pixel, 3)
    drag(view, QPoint(15, 0))
    zoomed = view.plot.viewRect()
    assert zoomed.width() < 0.6 * whole.width()
    assert (pixel_of(view, FRONT[2]) - pixel - QPoint(15, 0)).manhattanLength() <= 2

    document.show_front(scattered_front(LINE, seed=100))
    assert view.plot.viewRect() == zoomed
    assert document.plan == FRONT[2]
    assert view.plans_at(pixel_of(view, FRONT[2]))[0] == FRONT[2]


def test_an_update_between_press_and_release_does_not_change_the_plan_aimed_at(view, document):
    pixel = pixel_of(view, FRONT[3])
    QTest.mousePress(view.viewport(), LEFT, NO_KEYS, pixel)
    document.show_front(scattered_front(LINE, seed=100))
    QTest.mouseRelease(view.viewport(), LEFT, NO_KEYS, pixel)
    assert document.plan == FRONT[3]
