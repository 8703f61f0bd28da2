"""The window and the exports with 10,000 orders.

python benchmarks/long_list.py [PROJECT] [--orders 10000]

Invented orders are drawn for the project's line, by default the camper van. Each step of a sequencer's day is then
made in the window, and a timer that should fire every millisecond gives the longest time for which it could not.
"""

import argparse
import csv
import datetime
import gc
import itertools
import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox

from mmal_desktop.analysis.orders.steering import with_launched
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.export.order_sheets import export_orders
from mmal_desktop.line.ordered_units import drawn_variants
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.ui.pages import LINE
from mmal_desktop.ui.start import create_application
from mmal_desktop.ui.window import MainWindow

COLOURS = "RAL3020 Red", "RAL6018 Green", "RAL2011 Orange", "RAL5010 Blue"


def write_orders(path, line, count):
    start = datetime.date(2027, 2, 1)
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Order", "Model", "Start date", "Due date", "Colour", "Market", "Options"])
        for at, (model, options) in enumerate(drawn_variants(line, count, 1)):
            due, colour = start + datetime.timedelta(20 + at // 50), COLOURS[at * at % 7 % len(COLOURS)]
            rows.writerow(
                [f"N{at}", line.models[model], start, due, colour, "DEFRUS"[at % 3 * 2 :][:2], ", ".join(options)]
            )


def measure(title, step, is_done=lambda: True):
    """With half a second more, for what follows in the background."""
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=1)
    ended = []

    def begin():
        step()
        ended.append(None)

    def tick():
        ticks.append(time.perf_counter())
        if len(ended) == 1 and is_done():
            ended.append(ticks[-1])
            QTimer.singleShot(500, loop.quit)

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, begin)
    loop.exec()
    timer.stop()
    longest = max(later - earlier for earlier, later in itertools.pairwise(ticks))
    print(f"{title:22}{ended[1] - ticks[0]:6.2f} s   longest stall {1000 * longest:5.0f} ms", flush=True)


def run(project, count, folder):
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.begin(project)
    page, line = window.pages.orders, window.document.line
    state, runner, option = page.state, page.runner, line.options[0].name
    write_orders(path := folder / "orders.csv", line, count)
    window.document.edit("Set up", replace(window.document.project, orders=None, settings=Settings(time_limit=2)))

    def dialog():
        return next((own for own in window.findChildren(QDialog) if own.isVisible()), None)

    def accept():
        dialog().findChild(QDialogButtonBox).accepted.emit()

    def hold():
        dialog().what.setText(option)
        dialog().when.setText("day 3 10:30")
        accept()

    def export(suffix):
        window.exporter._write(
            lambda to, progress: export_orders(to, state.found, progress), "", folder / f"out{suffix}"
        )

    window.pages.go_to(LINE)
    QTimer.singleShot(2000, (opening := QEventLoop()).quit)  # The line's own diagram is no part of these steps.
    opening.exec()
    gc.freeze()
    measure("preview", lambda: window.importer.open(path), dialog)
    measure("import", accept, lambda: state.relief)
    measure("sequence", runner.start, lambda: not runner.running and state.relief)
    measure("move an order", lambda: page.bar.move_order(10, 20))
    measure("launched so far", lambda: state.edit("Launch", lambda orders: with_launched(orders, 100)))
    measure("find", lambda: state.find("fr"))
    measure("show as given", lambda: state.show_given(True))
    state.show_given(False)
    measure("ask for a hold", page.bar.order_actions[1].trigger)
    measure("hold an option", hold, lambda: not runner.running and state.relief)
    measure("undo", window.document.undo_stack.undo)
    measure("export a workbook", lambda: export(".xlsx"))
    measure("export a CSV", lambda: export(".csv"))
    window.shut_down()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("project", nargs="?", type=Path, default=INSTANCES / "camper-van.mmal")
    parser.add_argument("--orders", type=int, default=10_000)
    args = parser.parse_args()
    application = create_application()
    warmup.load(warmup.Kernels.ORDERS)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MMAL_STATE_DIR"] = scratch
        run(args.project, args.orders, Path(scratch))
