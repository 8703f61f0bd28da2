from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from mmal_desktop.charts.theme import DARK
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from tests.lines import figure_1_plan, random_line, random_plan

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key


def one_model(times, stations, **more):
    tasks = tuple(Task(str(index + 1), "", (time,)) for index, time in enumerate(times))
    line = Line(tasks=tasks, unit="s", **more).with_station_count(stations)
    return score(line.instance, [index % stations for index in range(len(times))], [0])


def wording(plot):
    axes = [axis for axis in map(plot.getAxis, ("left", "bottom")) if axis.isVisible()]
    return plot.caption.text.toPlainText(), [(axis.labelText, axis.tickValues(*axis.range, 900)) for axis in axes]


def test_the_figures_give_the_worked_example(bench):
    bench.show(figure_1_plan())
    texts = dict(row[:2] for row in bench.tab("Figures").rows)
    assert [texts[title] for title in ("Utility work", "Overflow", "Relief a shift")] == [
        "25 s per cycle",
        "10 s per cycle",
        "19 min",
    ]
    assert bench.panel.launch_strip.accessibleDescription() == "A, C, B, A, A, C"


def test_a_click_on_the_loads_or_the_map_turns_figure_1_to_that_station(bench):
    overview = bench.panel.overview
    assert overview.movement.chart.stations == [1]
    QTest.mouseClick(bench.loads.viewport(), LEFT, pos=bench.loads.pixel_of(4, 80))
    assert overview.movement.chart.stations == [3]
    view = bench.tab("Relief").map
    QTest.mouseClick(view.viewport(), LEFT, pos=view.pixel_of(2, 1))
    QTest.keyClick(view, Key.Key_Down)
    QTest.keyClick(view, Key.Key_Down)
    bench.tab("Overview")
    assert (overview.movement.chart.stations, bench.panel.station_box.currentText()) == ([2], "Station 3")


def test_a_click_on_a_chart_that_is_yet_to_be_drawn_does_nothing(bench, document, plan):
    document.choose(None)
    bench.panel.overview.stagger()
    document.choose(plan)
    QTest.mouseClick(bench.loads.viewport(), LEFT, pos=bench.loads.viewport().rect().center() * 1.5)
    assert not bench.loads.is_drawn and (bench.panel.focus.task(plan), bench.panel.focus.worker(plan)) == (None, 1)


def test_hovering_over_a_bar_lists_its_tasks_as_typed(bench):
    view = bench.panel.overview.movement
    for place in (40, 1), (50, 3):  # On a widget, Qt would move the real pointer, and not wait for it.
        QTest.mouseMove(bench.panel.windowHandle(), view.viewport().mapTo(bench.panel, view.pixel_of(*place)))
    assert "Unit 3, City, at Station 2" in QToolTip.text()
    assert "b A&amp;B: 40 s\nc =1+1: 30 s" in QToolTip.text()


def test_one_model_has_no_launch_order_and_a_slow_drift_is_red(bench, document):
    bench.show(one_model([60.01, 40.0], 3, takt=Takt("typed", 60.0)))
    panel = bench.panel
    assert not panel.launch_strip.isVisible()
    assert "station 1 cannot keep up" in panel.summary.sentence.text()
    assert bench.loads.chart.sketch.corners_of("relief")[:, [0, 2]].mean(axis=1).tolist() == [1]


def test_loads_by_mean_by_heaviest_model_and_by_one_model(bench):
    tab, heights = bench.tab("Loads"), []
    for _ in range(5):
        sketch = tab.view.chart.sketch
        boxes = sketch.corners_of("task") if len(tab.view.chart.tasks) else sketch.corners_of("model")
        heights.append(boxes[boxes[:, 0] < 1.5, 3].tolist())
        QTest.keyClick(tab.mode_box, Key.Key_Down)
    assert heights == [[45], [50], [50, 40], [50], [40]]
    assert [sketch.corners_of(kind)[0, 1] for kind in ("takt", "length")] == [60, 90]


def test_cumulative_output_marks_the_largest_lead(bench):
    view = bench.tab("Output")
    view.grab()
    (sketch,) = view.plot.items
    assert {text for text, _ in sketch.painted_labels} == {"2 built, lead 1.00", "2 built, lag 1.00"}
    assert "Cargo: 2 built, 1.00 at an even rate" in view.tip_at(2, 0)


def test_scrubbing_keeps_the_conveyor_and_figure_1_in_step(bench):
    bench.show(figure_1_plan())
    tab = bench.tab("Movement")
    for key, presses in ((Key.Key_PageUp, 5), (Key.Key_Right, 7)):
        for _ in range(presses):
            QTest.keyClick(tab.slider, key)
    (conveyor,), playhead = tab.conveyor.plot.items, tab.view.plot.items[-1]
    assert tab.clock.text() == "342 s"
    assert playhead.corners_of("worker")[0, :2] == pytest.approx([42, 6])
    assert conveyor.corners_of("worker")[0, 0] == pytest.approx(42)
    assert sorted(conveyor.corners_of("unit")[:, [0, 2]].mean(axis=1)) == pytest.approx([42, 102])
    assert len(conveyor.corners_of("relief worker")) == 1
    QTest.keyClick(tab.slider, Key.Key_Home)
    assert len(conveyor.corners_of("relief worker")) == 0


def test_play_runs_pauses_and_stops_when_hidden(bench, qtbot):
    tab = bench.tab("Movement")
    QTest.mouseClick(tab.play_button, LEFT)
    qtbot.waitUntil(lambda: tab.slider.value() > 0)
    QTest.mouseClick(tab.play_button, LEFT)
    paused = tab.slider.value()
    qtbot.wait(80)
    assert (tab.slider.value(), tab.play_button.text()) == (paused, "Play")
    QTest.mouseClick(tab.play_button, LEFT)
    bench.tab("Overview")
    assert not tab.play_button.isChecked()


def test_all_stations_over_several_cycles(bench):
    tab = bench.tab("Movement")
    QTest.keyClick(tab.all_box, Key.Key_Space)
    for _ in range(3):
        QTest.keyClick(tab.cycles_box, Key.Key_Up)
    assert len(tab.view.chart.sketch.corners_of("work")) == 4 * 3 * 4


def test_a_hundred_stations_scroll_to_the_one_in_focus(bench):
    bench.show(random_plan(random_line(3, 300, 2, 100), 3))
    view = bench.tab("Loads").view
    for station in (0, 90):
        bench.panel.focus.pick(station)
        left, right = view.plot.vb.viewRange()[0]
        assert left < station + 1 < right < left + 20
    QTest.mouseClick(view.viewport(), LEFT, pos=view.pixel_of(93, 1))
    assert bench.panel.station_box.currentText() == "Station 93"


def test_every_tab_shows_odd_lines_one_after_another_within_its_room(bench, document):
    long_cycle = replace(random_line(2, 6, 3, 2), cycle_units=2000)
    many_models = replace(random_line(4, 6, 100, 3), models=tuple(f"Long model name {n} " * 3 for n in range(100)))
    plans = [one_model(times, stations) for times, stations in (([0.0, 0.0], 2), ([0.001], 1), ([1e9, 0.001], 5))]
    plans += [random_plan(line, 1) for line in (long_cycle, many_models, random_line(5, 20, 2, 500))]
    plans += [score(replace(p.line, goal="relief", variation=0.1).instance, p.assignment, p.sequence) for p in plans]
    tabs = bench.panel.tabs
    document.set_theme(DARK)
    for plan in plans:
        bench.show(score(adopt(plan.line, plan).instance, plan.assignment, plan.sequence))
        for view in map(tabs.widget, range(tabs.count())):
            bench.panel.show_view(view)
            QApplication.processEvents()
        assert bench.panel.size().toTuple() == (760, 620)
        assert np.isfinite(bench.panel.movement.view.plot.vb.viewRange()).all()
        assert bench.loads.chart.plan is document.plan
    document.choose(None)
    assert "Optimise" in bench.panel.hint.text()


@pytest.mark.parametrize(("tab", "name"), [("Overview", "loads"), ("Overview", "movement"), ("Relief", "map")])
def test_a_chart_drawn_over_another_reads_like_a_fresh_one(bench, document, plan, tab, name):
    view = getattr(bench.tab(tab), name)
    renamed = replace(plan.line, unit="min", goal="relief", variation=0.1, models=("Van", "Bus"))
    for other in (score(renamed.instance, plan.assignment, plan.sequence), figure_1_plan(), one_model([50.0], 2), plan):
        document.show(replace(document.project, line=other.line))
        document.choose(other)
        drawn_over = wording(view.plot)
        view.redraw()
        assert drawn_over == wording(view.plot)


def test_each_control_has_a_name_of_its_own(bench):
    controls = [
        widget
        for widget in bench.panel.findChildren(QWidget)
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and type(widget).__name__ not in ("QTabBar", "QLineEdit")
        if widget.window() is bench.panel and not widget.focusProxy()
    ]
    names = [widget.accessibleName() for widget in controls]
    assert "" not in names, controls[names.index("")]
    assert len(set(names)) == len(names) > 12
