from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from mmal_desktop.api import trace
from mmal_desktop.charts.canvas import new_plot
from mmal_desktop.charts.movement import HALF_BAR, draw_movement
from mmal_desktop.charts.theme import LIGHT, model_colour
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.state.document import Document
from tests.lines import figure_1_plan, lines, random_plan, seeds


@pytest.fixture
def show(qtbot):
    def show(plan, station=0, cycles=None):
        view, drawn = ChartView(Document(), "Figure 1"), []
        qtbot.addWidget(view)
        view.resize(800, 500)
        view.show()
        view.show_chart(lambda plot, theme: drawn.append(draw_movement(plot, plan, station, theme, cycles)))
        view.grab()
        return view, drawn[-1]

    return show


def bars(chart, kind):
    """(unit, from, to), in launch order."""
    return sorted((round((y0 + y1) / 2), x0, x1) for x0, y0, x1, y1 in chart.sketch.corners_of(kind).tolist())


def one_model_plan(time):
    line = Line(tasks=(Task("1", "", (time,)),), unit="s", takt=Takt("typed", 60.0)).with_station_count(1)
    return score(line.instance, [0], [0])


def test_the_worked_figure_1_is_drawn_at_its_coordinates(show):
    _, chart = show(figure_1_plan())
    assert bars(chart, "work") == [(1, 0, 80), (2, 20, 65), (3, 5, 40), (4, 0, 80), (5, 20, 90), (6, 30, 75)]
    assert bars(chart, "overflow") == [(5, 90, 100)]
    assert bars(chart, "idle") == [(4, -20, 0)]
    assert bars(chart, "end of cycle") == [(7, 0, 15)]
    assert chart.sketch.corners_of("station end")[0, [0, 2]].tolist() == [90, 90]
    walks = [(80, 20), (65, 5), (40, -20), (80, 20), (90, 30), (75, 15)]
    expected = [(x0, unit + HALF_BAR, x1, unit + 1 - HALF_BAR) for unit, (x0, x1) in enumerate(walks, 1)]
    assert sorted(map(tuple, chart.sketch.corners_of("walk back").tolist()), key=lambda line: line[1]) == expected


def test_the_worked_figure_1_is_painted_and_labelled(show):
    view, chart = show(figure_1_plan())
    image = view.viewport().grab().toImage()

    def colour(x, y):
        return image.pixelColor(view.pixel_of(x, y) * image.devicePixelRatio()).name()

    assert [colour(35, unit + 0.25) for unit in range(1, 7)] == [model_colour(model) for model in (0, 2, 1, 0, 0, 2)]
    assert (colour(95, 5), colour(-10, 4.25), colour(95, 4)) == (LIGHT.utility, LIGHT.neutral, LIGHT.background)
    assert view.pixel_of(0, 1).y() < view.pixel_of(0, 6).y()
    labels = [text for text, _ in chart.sketch.painted_labels]
    assert sorted(text for text in labels if len(text) == 1) == list("AAABCC")
    assert {"idle 20 s", "relief", "10", "end of cycle 15 s", "station end, 90 s"} <= set(labels)
    assert "walk back" in view.plot.caption.text.toPlainText()


def test_later_cycles_start_where_the_last_ended(show):
    _, chart = show(figure_1_plan(), cycles=2)
    assert bars(chart, "work")[6] == (7, 15, 90)
    assert bars(chart, "overflow") == [(5, 90, 100), (7, 90, 95), (11, 90, 100)]
    assert bars(chart, "end of cycle") == [(7, 0, 15)]


def test_one_model_is_drawn_until_the_drift_overflows(show):
    _, chart = show(one_model_plan(63.0))
    assert bars(chart, "overflow") == [(11, 90, 93), (12, 90, 93), (13, 90, 93)]


def test_a_drift_too_slow_to_draw_is_stated(show):
    view, chart = show(one_model_plan(60.25))
    assert not bars(chart, "overflow")
    assert "Cannot keep up: overflow starts in unit 121" in view.plot.caption.text.toPlainText()


def test_positions_are_in_metres_where_the_line_is(show):
    plan = figure_1_plan()
    line = replace(plan.line, conveyor=Conveyor("distance", 3.0, spacing=2.0))
    view, _ = show(score(line.instance, plan.assignment, plan.sequence))
    axis = view.plot.getAxis("bottom")
    [(_, ticks)] = axis.tickValues(*axis.range, 700)
    assert dict(zip(axis.tickStrings(ticks, 1, 1), ticks, strict=True)) == {"0": 0, "1": 30, "2": 60, "3": 90}
    assert "(m)" in axis.labelText


@given(lines, seeds)
def test_side_by_side_the_red_bars_add_up_to_the_utility_work(qapp, line, seed):
    plan, plot = random_plan(line, seed), new_plot(LIGHT)
    chart = draw_movement(plot, plan, None, LIGHT, cycles=1)
    red = np.concatenate([chart.sketch.corners_of("overflow"), chart.sketch.corners_of("end of cycle")])
    assert (red[:, 2] - red[:, 0]).sum() == pytest.approx(plan.utility_work)
    moves = trace(line, plan)
    for station, origin in enumerate(chart.origins):
        for x in (moves.start[station, 0], moves.end[station, 0]):
            assert chart.bar_at(origin + x, 1) == (station, 0)
