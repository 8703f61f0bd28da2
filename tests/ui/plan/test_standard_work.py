"""The combination table, and the loads of a line with walking, machines and tasks for two."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts.sketch import Sketch
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from mmal_desktop.ui.plan.tables import TextTable
from mmal_desktop.wording.explain import explain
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


def alone(*tasks, **changes):
    pace = {"takt": Takt("typed", 60.0), "conveyor": Conveyor(station_length=1.0)}
    line = Line(tasks=tasks, unit="s", **pace, **changes).with_station_count(1)
    return score_routes(line.instance, (Route(0, 0, tuple(range(len(tasks)))),), range(len(line.models)))


def labels_of(view):
    view.grab()
    return dict(view.chart.sketch.painted_labels)


@pytest.mark.parametrize(
    ("before", "swaps_units", "verdict"),
    [(8.0, False, "ends with 2 spare"), (13.0, False, "ends 3 too late"), (13.0, True, "has 10 spare")],
)
def test_a_machine_that_holds_the_unit_has_only_until_the_stations_end(before, swaps_units, verdict, bench):
    bench.show(alone(Task("a", "", (before,)), Task("b", "", (10.0,), machine_time=40.0, swaps_units=swaps_units)))
    assert f"cycle {before + 10:g} s; the machine {verdict}" in labels_of(bench.tab("Standard work").gantt)


def test_a_row_reads_in_the_order_of_time(bench):
    tasks = Task("a", "", (9.0,), zone="front"), Task("b", "", (9.0,), zone="rear")
    bench.show(alone(*tasks, between=Between(3.0, setups=(("a", "b", 2.0),))))
    labels = labels_of(bench.tab("Standard work").gantt)
    assert labels["Change"].x() < labels["Manual"].x() < labels["Walk"].x()


def test_a_time_without_the_way_back_says_so_as_the_sheet_has_a_longer_one():
    tasks = Task("a", "", (10.0, 40.0), zone="front"), Task("b", "", (10.0, 30.0), zone="rear")
    plan = alone(*tasks, between=Between(3.0), models=("A", "B"), demand=(1, 1), goal="relief")
    assert "one B unit takes 73 s from first task to last but" in explain(plan)


def test_amounts_of_overflow_are_rounded_to_a_tenth_of_a_second(bench):
    bench.show(alone(Task("a", "", (60.1646,))))
    view = bench.panel.overview.movement
    view.grab()
    assert "0.2" in dict(Sketch.on(view.plot).painted_labels)


def test_the_line_from_above_has_room_for_a_share_over_the_takt_on_a_long_line(bench):
    tasks = tuple(
        Task(f"{at}{side}", "", (66.0,), side=(side,), current=at) for at in range(1, 21) for side in ("left", "right")
    )
    line = Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0), workers_per_station=2, workers=40).with_station_count(
        20
    )
    bench.show(as_staffed(line))
    tab = bench.tab("Crews")
    tab.from_above.focus.pick(39)
    assert "20R 110%" in {" ".join(text.split()) for text in labels_of(tab.from_above)}


def test_the_places_of_a_tool_with_a_long_name_are_in_sight_on_a_small_screen(bench):
    bench.panel.resize(915, 620)
    bench.show(
        alone(
            Task("a", "", (9.0,)).with_entries({"Tool": "DC nutrunner 200Nm"}),
            columns=(OwnColumn("Tool", "tool"),),
            workers_per_station=2,
        )
    )
    table = bench.tab("Tools").by_tool
    assert table.rows[0][0] == "DC nutrunner 200Nm" and table.horizontalScrollBar().maximum() == 0


def test_rows_follow_the_width_of_the_column_that_stretches(qtbot):
    qtbot.addWidget(table := TextTable("Tools", 100))
    table.resize(900, 300)
    table.show()
    table.show_rows(["Tool", "Where"], [["Wrench", "12L, " * 20]])
    QTest.qWait(1)
    one_line = table.rowHeight(0)
    table.resize(250, 300)
    qtbot.waitUntil(lambda: table.rowHeight(0) > 2 * one_line)
