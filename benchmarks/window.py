"""How quick the window is with the 111-task example: start, a click on a plan, and stalls in a run and a compile.

python benchmarks/window.py [--seconds 10] [--compile]
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time

START_SECONDS, CLICK_MS, STALL_MS = 2.0, 50.0, 100.0

_START = """
import os
from PySide6.QtWidgets import QApplication
from mmal_desktop.cli import main

def after_the_first_paint(application):
    for _ in range(3):
        application.processEvents()
    print(flush=True)
    os._exit(0)

QApplication.exec = after_the_first_paint
main([])
"""


def seconds_to_start():
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", _START], stdout=subprocess.PIPE) as child:
        if not child.stdout.readline():
            sys.exit("The window did not open.")
        return time.perf_counter() - began


def gaps_until(finished):
    """The times in ms between the ticks of a 5 ms timer: how long the window could not answer."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if finished():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return [1000 * (after - before) for before, after in itertools.pairwise(ticks)]


def click_times(window):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    view, front, times = window.pages.trade_offs.front_view, window.document.front, []
    for row in range(0, len(front), max(1, len(front) // 30)):
        before, point = window.document.plan, view.pixel_of(*front[row].objectives[:2])
        began = time.perf_counter()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point)
        for _ in range(3):
            QApplication.processEvents()
        if window.document.plan != before:
            times.append(1000 * (time.perf_counter() - began))
    return times


def report(name, value, unit, target=None):
    verdict = "" if target is None else f"  (target {target:g}: {'met' if value <= target else 'MISSED'})"
    print(f"{name:<44}{value:8.2f} {unit}{verdict}")
    return target is None or value <= target


def measure(seconds, cold):
    from dataclasses import replace

    from PySide6.QtTest import QTest

    from mmal_desktop.solver.compiling import warmup
    from mmal_desktop.ui.examples import EXAMPLES
    from mmal_desktop.ui.start import create_application, open_window

    met = []
    if not cold:
        subprocess.run(warmup.COMPILE_COMMAND, check=True)
        start = statistics.median(seconds_to_start() for _ in range(3))
        met.append(report("Window up, median of 3", start, "s", START_SECONDS))
    create_application()
    window = open_window(None)
    window.showNormal()
    window.resize(1366, 768)
    window.files.open_example(EXAMPLES[2])
    QTest.qWaitForWindowExposed(window)
    document, runner = window.document, window.runner
    document.show(replace(document.project, settings=replace(document.project.settings, time_limit=seconds)))
    gaps_until(lambda: True)

    gaps = gaps_until(lambda: runner.compiler.ready)
    phase = "the first compile" if cold else "loading the kernels"
    report(f"Length of {phase}", sum(gaps) / 1000, "s")
    report(f"Longest stall in {phase}", max(gaps), "ms")
    runner.start()
    last_chart = window.pages.trade_offs.plan_panel.overview.movement
    gaps = gaps_until(lambda: not runner.running and last_chart.is_drawn) + gaps_until(lambda: True)
    met.append(report(f"Longest stall in a {seconds:g} s run", max(gaps), "ms", STALL_MS))
    times = click_times(window)
    met.append(report(f"Click to painted plan, median of {len(times)}", statistics.median(times), "ms", CLICK_MS))
    report("Click to painted plan, slowest", max(times), "ms")

    runner.start()
    gaps_until(lambda: runner.elapsed > seconds / 10)
    runner.stop()
    report("Stop to the end of the run", sum(gaps_until(lambda: not runner.running)), "ms")
    window.shut_down()
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=10.0, help="length of the run")
    parser.add_argument("--compile", action="store_true", help="begin with an empty kernel cache")
    arguments = parser.parse_args()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MMAL_STATE_DIR"] = folder
        if arguments.compile:
            os.environ["MMAL_CACHE_DIR"] = folder
        sys.exit(0 if measure(arguments.seconds, arguments.compile) else 1)
