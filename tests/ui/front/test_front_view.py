from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolTip

from mmal_desktop.common.words import number
from mmal_desktop.plans.front import Front
from mmal_desktop.project.project import Pin, Project
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.front.front_view import FrontView
from tests.lines import random_line
from tests.ui.front.helpers import LEFT, NO_KEYS, click, drag, move, pixel_of, press_key, scattered_front, scroll

LINE = random_line(3)
FRONT = scattered_front(LINE, balances=6, orders=1)


@pytest.fixture
def view(qtbot, document):
    view = FrontView(Browser(document))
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
    document.show_front(Front.of(LINE.instance, [FRONT[0]]))
    click(view, view.mapFromScene(view.plot.vb.sceneBoundingRect().center()))
    assert document.plan == FRONT[0]


def test_clicking_again_steps_through_plans_that_overlap(view, document):
    twins = [replace(plan, workload_deviation=5.0, known_utility_work=7.0) for plan in list(FRONT)[:3]]
    document.show_front(Front.of(LINE.instance, [*twins, FRONT[5]]))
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


@pytest.mark.parametrize(
    ("key", "figure", "falls"),
    [
        (Qt.Key.Key_Right, "workload_deviation", False),
        (Qt.Key.Key_Left, "workload_deviation", True),
        (Qt.Key.Key_Up, "utility_work", False),
        (Qt.Key.Key_Down, "utility_work", True),
    ],
)
def test_arrow_keys_visit_every_plan_once_and_stop_at_the_end(view, document, key, figure, falls):
    document.edit("Pin", replace(document.project, pins=(Pin("Kept", FRONT[2]),)))
    seen = []
    for _ in range(len(FRONT) + 1):
        press_key(view, key)
        seen.append(document.plan)
    expected = sorted(FRONT, key=lambda plan: getattr(plan, figure), reverse=falls)
    assert seen == [*expected, expected[-1]]


def test_walking_while_zoomed_keeps_the_plan_in_sight(view, document):
    for _ in range(6):
        press_key(view, Qt.Key.Key_Plus)
    for _ in FRONT:
        press_key(view, Qt.Key.Key_Right)
        assert view.plot.viewRect().contains(document.plan.workload_deviation, document.plan.utility_work)
    assert view.zoom is not None
    press_key(view, Qt.Key.Key_0)
    assert view.zoom is None


def test_plans_that_share_the_chosen_ones_balance_are_ringed(view, document):
    front = scattered_front(LINE, balances=3, orders=4)
    document.show_front(front)
    click(view, pixel_of(view, front[0]))
    kin = {plan.objectives[:2] for plan in front if plan.assignment == front[0].assignment and plan != front[0]}
    assert kin
    assert set(zip(*view.selection.kin.getData(), strict=True)) == kin
