"""Loads, traces, charts and sheets follow the workers. To show it, a station gets two who work side by side."""

import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.export.formats import export
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.report import write_report
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.workers import Worker
from mmal_desktop.wording.explain import explain


class TwoAtStationTwo(Plan):
    @property
    def workers(self):
        first, shared, *rest = Plan.workers.func(self)
        pair = (
            Worker(1, (task,), f"Station 2{side}", f"2{side}") for task, side in zip(shared.tasks, "LR", strict=True)
        )
        return first, *pair, *rest


@pytest.fixture
def plan(plan):
    """Station 2's right worker has 70 s of work, and station 3 is shorter than the others."""
    tasks, stations = list(plan.line.tasks), list(plan.line.stations)
    tasks[2], stations[2] = replace(tasks[2], times=(70.0, 70.0)), replace(stations[2], length=1.0)
    return TwoAtStationTwo(
        plan.assignment, plan.sequence, replace(plan.line, tasks=tuple(tasks), stations=tuple(stations)), 0, 40, 0
    )


def test_each_worker_has_a_load_and_a_row_of_the_trace(plan):
    figures = plan_figures(plan)
    assert figures.mean_loads.tolist() == [45, 40, 70, 20, 25]
    assert figures.once.spans.tolist() == [90, 90, 90, 60, 90]
    assert figures.relief.tolist() == [0, 0, 10, 0, 0]
    assert explain(plan).startswith("Station 2R causes all") and "station 2 cannot keep up" in explain(plan)


def test_each_worker_has_a_bar_and_a_figure_1(bench):
    panel = bench.panel
    assert [bench.loads.chart.task_at(bar, 5) for bar in range(1, 6)] == [0, 1, 2, 3, 4]
    assert (panel.overview.movement.chart.workers, panel.station_box.currentText()) == ([2], "Station 2R")
    bench.click_task("d")
    assert (panel.overview.movement.chart.workers, panel.commands.lock_station.text()) == ([3], "Lock &station 3")
    assert [row for row in bench.tab("Tasks").rows.rows if row[1] is not None] == [(n, n) for n in range(5)]
    assert len(bench.tab("Relief").map.chart.trace.overflow) == len(bench.tab("Relief").table.rows) == 5
    assert len(bench.tab("Movement").moment.worker) == 5


def test_a_task_dropped_on_a_workers_bar_goes_to_that_workers_station(bench):
    bench.drag("c", 4)
    assert bench.document.plan.assignment == (0, 1, 2, 2, 3)


@pytest.mark.usefixtures("qapp")
def test_each_worker_has_a_row_of_the_workbook_and_a_sheet(plan, tmp_path):
    export(tmp_path / "plan.xlsx", plan)
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Station loads"].values
    assert [(row[0], row[3]) for row in rows if isinstance(row[0], int)] == [
        (1, 45),
        (2, 40),
        (2, 70),
        (3, 20),
        (4, 25),
    ]
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is absent")
    write_report(tmp_path / "sheets.pdf", plan, None, Progress(), summary=False)
    pages = subprocess.run(["pdftotext", tmp_path / "sheets.pdf", "-"], capture_output=True).stdout.split(b"\f")[:-1]
    assert len(pages) == 5 and b"Station 2R" in pages[2] and b"=1+1" in pages[2] and b"A&B" not in pages[2]
