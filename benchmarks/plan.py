"""How quick the plan panel is with the 111-task example: showing a plan, dragging a task or a unit, and playing.

python benchmarks/plan.py [--file LINE] [--stations J] [--variation 10%] [--goal utility]

Each time runs from the event to the end of the painting. Beside it stands its ratio to repainting the unchanged panel.
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
import time

if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop import read_line
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.project import Project
from mmal_desktop.solver.search import solve
from mmal_desktop.ui.pages import TRADE_OFFS
from mmal_desktop.ui.start import create_application
from mmal_desktop.ui.window import MainWindow

TARGET_MS, REPEATS = 50.0, 30
LEFT = Qt.MouseButton.LeftButton


def timed(act, *arguments, **keywords):
    QApplication.processEvents()
    began = time.perf_counter()
    act(*arguments, **keywords)
    for _ in range(3):
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def drop_time(document, widget, start, end, holds=None):
    """`holds` takes the time that it took to show what the drop would do."""
    QTest.mousePress(widget, LEFT, pos=start)
    held = timed(QTest.mouseMove, widget, end)
    if holds is not None:
        holds.append(held)
    before = document.plan
    taken = timed(QTest.mouseRelease, widget, LEFT, pos=end)
    return [taken] if document.plan != before else []


def task_drops(document, view, rng, holds):
    times = []
    for _ in range(20 * REPEATS):
        plan, chart = document.plan, view.chart
        row = rng.randrange(len(chart.tasks))
        task, (left, low, right, high) = int(chart.tasks[row]), chart.boxes[row]
        places = [
            place
            for place, reason in enumerate(barred_workers(plan, task))
            if not reason and place != plan.assignment[task]
        ]
        if places and len(times) < REPEATS:
            start = view.pixel_of((left + right) / 2, (low + high) / 2)
            end = view.pixel_of(rng.choice(places) + 1, chart.top / 2)
            times += drop_time(document, view.viewport(), start, end, holds)
    return times


def unit_drops(document, strip, rng):
    times, units = [], range(len(strip.sequence))
    for _ in range(REPEATS * strip.isVisible()):
        times += drop_time(document, strip, *(strip.unit_box(unit).center().toPoint() for unit in rng.sample(units, 2)))
    return times


def measure(line):
    create_application()
    front, rng = solve(line.instance, Settings(time_limit=3, seed=1)), random.Random(1)
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 768)
    document, panel = window.document, window.pages.trade_offs.plan_panel
    document.open(Project(line), front)
    window.pages.go_to(TRADE_OFFS)
    QTest.qWaitForWindowExposed(window)

    def frames():
        return [timed(panel.movement.slider.setValue, 200 + 7 * step) for step in range(REPEATS)]

    repaint = statistics.median(timed(panel.grab) for _ in range(REPEATS))
    results = {"Choose a plan": [timed(document.choose, front[row % len(front)]) for row in range(REPEATS)]}
    holds = results["Hold a task over a station"] = []
    results["Drop a task"] = task_drops(document, panel.overview.loads, rng, holds)
    results["Drop a unit"] = unit_drops(document, panel.launch_strip, rng)
    results["Undo"] = [timed(document.undo_stack.undo) for _ in range(min(REPEATS, document.undo_stack.count()))]
    panel.show_view(panel.movement)
    results["A frame of play, one station"] = frames()
    panel.movement.all_box.setChecked(True)
    results["A frame of play, all stations"] = frames()
    window.shut_down()

    print(f"{len(line.tasks)} tasks, {len(line.stations)} stations, {len(front)} plans;", end=" ")
    print(f"repainting the panel takes {repaint:.1f} ms")
    medians = {name: statistics.median(times) for name, times in results.items() if times}
    for name, median in medians.items():
        verdict = f"target {TARGET_MS:g}: {'met' if median <= TARGET_MS else 'MISSED'}"
        spread = f"median of {len(results[name])} {median:6.1f} ms, slowest {max(results[name]):6.1f} ms"
        print(f"{name:<31}{spread}, {median / repaint:4.1f} repaints  ({verdict})")
    return "Drop a task" in medians and max(medians.values()) <= TARGET_MS


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--file", default=INSTANCES / "washing-machine.csv", help="a line with its demand")
    parser.add_argument("--stations", type=int)
    parser.add_argument("--variation", default="10%")
    parser.add_argument("--goal")
    arguments = parser.parse_args()
    chosen = read_line(arguments.file, goal=arguments.goal, variation=arguments.variation, efficiency=1)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MMAL_STATE_DIR"] = folder
        sys.exit(0 if measure(chosen.with_station_count(arguments.stations or len(chosen.stations))) else 1)
