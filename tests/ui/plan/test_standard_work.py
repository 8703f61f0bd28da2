"""The combination table, and the loads of a line with walking, machines and tasks for two."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from tests.further_times import pump_with_a_lift, rebalanced_plan

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def plan():
    """The press starts at 35 and runs for 40, so it wraps round the takt of 60 as far as 15."""
    tasks = (
        Task("a", "<b>x</b>", (20.0,), zone="front"),
        Task("b", "Press", (10.0,), zone="rear", machine_time=40.0, swaps_units=True),
        Task("c", "Clip", (5.0,), zone="front"),
        Task("d", "Bolt", (5.0,), zone="rear"),
    )
    line = Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), between=Between(5.0)).with_station_count(1)
    return score_routes(line.instance, (Route(0, 0, (0, 1, 2, 3)),), [0])


def test_the_table_has_manual_machine_and_walking_time_along_one_takt(bench):
    view = bench.tab("Standard work").gantt
    sketch = view.chart.sketch
    assert sketch.corners_of("manual")[:, [0, 2]].tolist() == [[0, 20], [25, 35], [40, 45], [50, 55]]
    assert sketch.corners_of("walking").tolist() == [[20, 0, 25, 1], [35, 1, 40, 2], [45, 2, 50, 3], [55, 3, 60, 0]]
    assert (sketch.corners_of("machine").tolist(), sketch.corners_of("wrapped").tolist()) == (
        [[35, 1, 60, 1]],
        [[0, 1, 15, 1]],
    )
    view.grab()
    assert {"1. <b>x</b>", "takt 60 s", "cycle 60 s; even"} <= {text for text, _ in sketch.painted_labels}


def test_dragging_a_row_changes_a_lone_workers_order_and_saves_walking(bench):
    view = bench.tab("Standard work").gantt
    QTest.mousePress(view.viewport(), LEFT, pos=view.pixel_of(-3, 2))
    QTest.mouseMove(view.viewport(), view.pixel_of(-3, 1))
    assert "as step 2" in bench.note and "walking 20 → 10 s a unit" in bench.note
    QTest.mouseRelease(view.viewport(), LEFT, pos=view.pixel_of(-3, 1))
    assert bench.document.plan.workers[0].tasks == (0, 2, 1, 3)


def test_the_loads_have_the_walking_on_top_and_the_machines_cycle_beside(bench):
    sketch = bench.loads.chart.sketch
    assert sketch.corners_of("walking")[:, [1, 3]].tolist() == [[40, 60]]
    assert sketch.corners_of("machine cycle")[:, 1].tolist() == [50]


def test_a_task_for_two_is_picked_and_reordered_at_either_worker(bench):
    bench.show(plan := as_staffed(pump_with_a_lift()))
    chart, pack = bench.loads.chart, plan.line.task_index["33"]
    for worker, (left, low, right, high) in zip((6, 7), chart.boxes[chart.tasks == pack], strict=True):
        QTest.mouseClick(bench.loads.viewport(), LEFT, pos=bench.loads.pixel_of((left + right) / 2, (low + high) / 2))
        assert (bench.panel.focus.task(plan), bench.panel.focus.worker(plan)) == (pack, worker)
    QTest.keyClick(bench.loads, Qt.Key.Key_Up, Qt.KeyboardModifier.AltModifier)
    assert "follows task 30" in bench.note
    view = bench.tab("Standard work").gantt
    view.grab()
    assert any(text.endswith("(with 7a)") for text, _ in view.chart.sketch.painted_labels)


@pytest.mark.parametrize("seed", range(4))
def test_every_view_shows_any_such_plan(seed, bench):
    bench.show(plan := rebalanced_plan(seed))
    for view in map(bench.panel.tabs.widget, range(bench.panel.tabs.count())):
        bench.panel.show_view(view)
        bench.panel.grab()
    tab = bench.tab("Standard work")
    for _ in range(tab.view_box.count() - 1):
        QTest.keyClick(tab.view_box, Qt.Key.Key_Down)
        bench.panel.grab()
    bench.tab("Overview")
    chart = bench.loads.chart
    assert np.diff(chart.boxes[:, [1, 3]]).ravel() @ [w.copies for w in plan.workers for _ in w.tasks] == pytest.approx(
        plan.instance.work_per_unit
    )
