"""In every view, whatever came before, the point clicked is the plan shown.

The expected plan comes from the dots that pyqtgraph was given and from the plans' own figures, not from the
chart's record of what it drew.
"""

import math
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QApplication

from mmal_desktop.plans.today import todays_plan
from mmal_desktop.project.project import Pin, Project
from mmal_desktop.wording.answer import answer
from tests.lines import random_line
from tests.ui.front import helpers as do

LINE = do.running_line(random_line(3))
FRONTS = [do.with_moves(do.scattered_front(LINE, seed, balances=5, orders=3)) for seed in (0, 100, 200)]
TODAY = todays_plan(LINE.instance)
VIEWS = [(0, 0), (0, 1), (0, 2), (1, 0), (2, 0)]

shifts = st.builds(QPoint, st.integers(-150, 150), st.integers(-90, 90))
steps = st.one_of(
    st.tuples(st.just("zoom"), shifts, st.sampled_from([-2, 1, 2, 4])),
    st.tuples(st.just("button")),
    st.tuples(st.just("drag"), shifts.filter(lambda shift: shift.manhattanLength() > 12)),
    st.tuples(st.just("filter"), st.sampled_from([("utility_work", 150), ("part_usage", 3), ("longest_run", 2)])),
    st.tuples(st.just("update"), st.sampled_from(FRONTS)),
    st.tuples(st.just("replay"), st.sampled_from(FRONTS)),
    st.tuples(st.just("pin"), st.sampled_from(list(FRONTS[1]))),
    st.tuples(st.just("resize"), st.integers(560, 760)),
)


def take(page, step):
    view, document = page.front_view, page.browser.document
    match step:
        case "zoom", shift, notches:
            do.scroll(view, view.viewport().rect().center() + shift, notches)
        case ("button",):
            do.press(page.chart_panel.zoom_button)
        case "drag", shift:
            do.drag(view, shift)
        case "filter", (key, most):
            page.browser.limit(key, -math.inf, most)
        case "update", front:
            document.show_front(front)
        case "replay", front:
            page.browser.replay(front)
        case "pin", plan:
            document.show(replace(document.project, pins=(Pin("Kept", plan),)))
        case "resize", height:
            page.resize(1366, height)
    QApplication.processEvents()


def start(page, kind, axes):
    page.browser.document.open(Project(LINE), FRONTS[0])
    page.chart_panel.axes.setCurrentIndex(axes)
    do.open_tab(page.chart_panel.kinds, kind)


def place_of(view, plan):
    """Where a plan belongs, by its own figures."""
    axes = view.chart.view.axes
    values = np.array([len(plan.moved_tasks) if key == "moves" else getattr(plan, key) for key in axes])
    if len(axes) == 2:
        return values
    cube = view.chart.cube
    x, y, z = (values - cube.low) / (cube.high - cube.low) - 0.5
    turn, tilt = np.radians([view.rotation.turn, view.rotation.tilt])
    ahead = y * np.cos(turn) - x * np.sin(turn)
    return np.array([x * np.cos(turn) + y * np.sin(turn), z * np.cos(tilt) + ahead * np.sin(tilt)])


def painted_dots(view):
    """The places of the dots and signs in sight, without the faded ones and the rings."""
    rings = view.selection.ring, view.selection.kin
    items = [item for item in view.plot.items if isinstance(item, pg.ScatterPlotItem) and item not in rings]
    places = [place for item in items if item.name() != "faded" for place in zip(*item.getData(), strict=True)]
    inside = view.plot.vb.sceneBoundingRect().adjusted(2, 2, -2, -2)
    return [place for place in places if inside.contains(view.plot.vb.mapViewToScene(QPointF(*place)))]


@pytest.mark.parametrize(("kind", "axes"), VIEWS)
def test_the_dot_clicked_is_the_plan_shown(page, document, kind, axes):
    view, clicks = page.front_view, []

    @settings(max_examples=6)
    @given(st.lists(steps, min_size=2, max_size=5), st.randoms(use_true_random=False))
    def check(history, random):
        start(page, kind, axes)
        for step in history:
            take(page, step)
            if not (dots := painted_dots(view)):
                continue
            dot = random.choice(dots)
            pixel, others = view.pixel_of(*dot), [view.pixel_of(*other) for other in dots if other != dot]
            alone = all(do.gap(pixel, other) > 3 for other in others)
            before = place_of_all(view)
            do.click(view, pixel)
            chosen = before[document.plan, document.plan.objectives]
            assert np.allclose(chosen[0], dot) if alone else do.gap(chosen[1], pixel) <= 3
            assert np.allclose(np.ravel(view.selection.ring.getData()), place_of(view, document.plan))
            assert page.answer.sentence.text() == answer(document.plan).sentence
            clicks.append(alone)

    check()
    assert sum(clicks) >= 6


def place_of_all(view):
    """Each plan's place and pixel. A click may change the axes' ranges, so they are noted before it."""
    plans = [TODAY, *(plan for front in FRONTS for plan in (*front, *front.by_moves))]
    return {(plan, plan.objectives): (at := place_of(view, plan), view.pixel_of(*at)) for plan in plans}


def test_the_row_clicked_is_the_plan_shown(page, document):
    table, clicks = page.table, []
    table_steps = st.one_of(
        steps.filter(lambda step: step[0] in ("filter", "update", "replay")),
        st.tuples(st.just("sort"), st.sampled_from(["part_usage", "moves", "balance", "gain"])),
        st.tuples(st.just("group")),
    )

    @settings(max_examples=8)
    @given(st.lists(table_steps, min_size=2, max_size=5), st.randoms(use_true_random=False))
    def check(history, random):
        start(page, 0, 0)
        for step in history:
            if step[0] == "sort":
                do.click_heading(table, step[1])
            elif step[0] == "group":
                page.group_box.toggle()
            take(page, step)
            if table.plans.rowCount():
                place = random.randrange(table.plans.rowCount())
                keys = ("workload_deviation", "utility_work", "part_usage", "moves", "gain")
                texts = [do.cell(table, place, key).data() for key in keys]
                do.click_cell(table, place, random.choice(["plan", "balance"]))
                plan = document.plan
                figures = *plan.objectives, len(plan.moved_tasks), TODAY.utility_work - plan.utility_work
                assert [float(text.replace(",", "")) for text in texts] == pytest.approx(figures, rel=0.005, abs=1e-6)
                assert [index.row() for index in table.selectionModel().selectedRows()] == [place]
                clicks.append(plan)

    check()
    assert len(clicks) >= 10
