from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.routes import routes_from
from mmal_desktop.problem.tasks import Station, Task

LEFT = Qt.MouseButton.LeftButton
pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def plan():
    """1L does a and d, and 1R does b and c. Task b waits 30 s for a. Station 2 has three copies."""
    tasks = (
        Task("a", "<b>x</b>", (30.0, 30.0), side=("left",)),
        Task("b", "A&B", (20.0, 20.0), ("a",), side=("right",)),
        Task("c", "=1+1", (25.0, 15.0)),
        Task("d", "Seat", (20.0, 20.0), ("a",)),
        Task("e", "Test", (150.0, 150.0), ("b", "c", "d")),
    )
    pace = {"takt": Takt("typed", 60.0), "conveyor": Conveyor(station_length=1.2)}
    line = Line("Invented", ("Cargo", "City"), tasks, (1, 1), unit="s", workers_per_station=2, workers=5, **pace)
    places = [0, 0, 0, 0, 1]
    line = replace(line, stations=(Station(1), Station(2, copies=3)))
    return score_routes(line.instance, routes_from(places, [0, 1, 1, 0, 0], range(5)), [0, 1])


def orders(bench):
    plan = bench.document.plan
    return {worker.tag: "".join(plan.line.tasks[task].id for task in worker.tasks) for worker in plan.workers}


def drag(view, start, end):
    QTest.mousePress(view.viewport(), LEFT, pos=start)
    QTest.mouseMove(view.viewport(), end)
    QTest.mouseRelease(view.viewport(), LEFT, pos=end)


def test_loads_have_a_bar_a_worker_with_waiting_marked_and_copies_sharing_theirs(bench):
    chart = bench.loads.chart
    assert [chart.task_at(bar, 40) for bar in (1, 2, 3)] == [3, 1, 4]
    assert chart.boxes[chart.tasks == 4, 3] == 50
    assert chart.sketch.corners_of("station border")[:, 0].tolist() == [2.5]
    ((_, low, _, high),) = chart.sketch.corners_of("waiting")
    assert (low, high) == (0, pytest.approx(bench.document.plan.repeating.waiting[1].mean()))


def test_a_click_on_the_line_from_above_shows_that_stations_gantt_charts(bench):
    tab = bench.tab("Crews")
    left, right, _ = tab.from_above.chart.boxes
    assert left[1] > 0 > right[3]
    QTest.mouseClick(tab.from_above.viewport(), LEFT, pos=tab.from_above.pixel_of(2, 1))
    assert [(row.model, row.worker) for row in tab.gantt.chart.rows] == [(0, 2), (1, 2)]
    QTest.mouseClick(tab.from_above.viewport(), LEFT, pos=tab.from_above.pixel_of(1, -1))
    assert bench.panel.station_box.currentText() == "Station 1R"
    assert tab.gantt.tip_at(10, 1) == "Task b A&B\nwaits 30 s for task a <b>x</b>, at station 1 left."


def test_a_drag_in_the_gantt_chart_changes_the_order_or_the_worker(bench):
    gantt = bench.tab("Crews").gantt
    drag(gantt, gantt.pixel_of(60, 1), gantt.pixel_of(5, 1))
    assert orders(bench) == {"1L": "ad", "1R": "cb", "2L": "e"} and bench.document.plan.utility_work == 0
    drag(gantt, gantt.pixel_of(40, 0), gantt.pixel_of(65, 1))
    assert orders(bench) == {"1L": "a", "1R": "cbd", "2L": "e"}
    bench.document.undo_stack.undo()
    assert orders(bench)["1L"] == "ad"


def test_a_drag_against_a_side_or_a_precedence_is_refused_with_the_reason(bench):
    gantt, before = bench.tab("Crews").gantt, bench.document.plan
    drag(gantt, gantt.pixel_of(10, 0), gantt.pixel_of(10, 1))
    assert "Task a '<b>x</b>' is done from the left side" in bench.note
    drag(gantt, gantt.pixel_of(40, 0), gantt.pixel_of(2, 0))
    assert "Not in that order. Task d 'Seat' follows task a" in bench.note and bench.document.plan == before


def test_tasks_are_dragged_in_the_loads_and_in_the_list(bench):
    drag(bench.loads, bench.task_pixel("c"), bench.loads.pixel_of(2, 2))
    assert orders(bench)["1R"] == "cb"
    bench.drag("c", 3)
    assert orders(bench) == {"1L": "ad", "1R": "b", "2L": "ce"}
    table = bench.tab("Tasks")
    start, end = (table.visualRect(table.rows.index(table.rows.rows.index(at), 0)).center() for at in ((2, 2), (0, 3)))
    drag(table, start, end)
    assert orders(bench)["1L"] == "acd"


def test_keys_move_a_task_within_the_order_and_to_the_next_worker(bench):
    bench.click_task("c")
    bench.loads.setFocus()
    QTest.keyClick(bench.loads, Qt.Key.Key_Up, Qt.KeyboardModifier.AltModifier)
    assert orders(bench)["1R"] == "cb"
    QTest.keyClick(bench.loads, Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert "c" in orders(bench)["1L"]


def test_selected_tasks_are_dragged_in_the_gantt_chart(bench):
    gantt = bench.tab("Crews").gantt
    QTest.mouseClick(gantt.viewport(), LEFT, pos=gantt.pixel_of(40, 0))
    QTest.mouseClick(gantt.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, gantt.pixel_of(60, 1))
    drag(gantt, gantt.pixel_of(40, 0), gantt.pixel_of(5, 1))
    assert orders(bench) == {"1L": "a", "1R": "cdb", "2L": "e"}


def test_a_lock_holds_a_task_with_its_worker_and_unlocking_frees_it(bench):
    bench.click_task("c")
    bench.panel.commands.lock_task.trigger()
    assert bench.document.line.tasks[2].allowed_workers == ((1, "right"),)
    bench.panel.commands.lock_task.trigger()
    assert not bench.document.line.tasks[2].allowed_workers


def test_each_worker_has_a_figure_1_with_the_waits(bench):
    view = bench.tab("Movement").view
    bench.panel.focus.pick(1)
    assert view.chart.workers == [1] and view.chart.sketch.corners_of("waiting")[:, 2].max() == 30
    bench.panel.focus.pick(2)
    walks = view.chart.sketch.corners_of("walk back")
    assert set(walks[:, 0] - walks[:, 2]) == {180}
