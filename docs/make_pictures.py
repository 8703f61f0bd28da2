"""Remakes the manual's screenshots from the real window.

python docs/make_pictures.py                  write docs/images
python docs/make_pictures.py --every FOLDER   every page and tab with the 111-task example, light and dark

Set QT_SCALE_FACTOR=2 for 200% scale. On Linux it needs no display. The sheet's picture needs poppler's pdftoppm.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QTabBar

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.report import write_report
from mmal_desktop.line.people_edits import with_presence
from mmal_desktop.ui import system
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.start import create_application, open_window

FAN, E_BIKE, WASHING_MACHINE, REBALANCE, UTILITY_CART, _, GARDEN_PUMP, TIME_STUDY, *_ = EXAMPLES


def wait(condition=lambda: True):
    while True:
        loop = QEventLoop()
        QTimer.singleShot(150, loop.quit)
        loop.exec()
        if condition():
            return


def shoot(widget, path):
    wait()
    if not widget.grab().save(str(path)):
        sys.exit(f"Cannot write {path}.")
    print(path)


def optimise(window, example, seconds):
    window.files.open_example(example)
    project = window.document.project
    window.document.show(replace(project, settings=replace(project.settings, time_limit=seconds)))
    window.runner.start()
    wait(lambda: not window.runner.running)
    window.document.show(project)


def messy_table(folder):
    """The smallest example under a title, with one cell that is no time."""
    with FAN.path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    rows[4][4] = "tbd"
    path = folder / "Time study.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["Desk fan, time study"], [], header, *rows])
    return path


def first_sheet(plan, pdf, stem):
    write_report(pdf, plan, None, Progress(), report="sheets")
    subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "70", pdf, stem], check=True)


def for_the_manual(window, folder, scratch, seconds):
    window.set_appearance("light")
    shoot(window, folder / "line.png")
    diagrams(window, folder)
    window.importer.open(messy_table(scratch))
    dialog = window.findChild(QDialog)
    dialog.resize(1100, 560)
    shoot(dialog, folder / "import.png")
    dialog.reject()
    optimise(window, E_BIKE, seconds)
    shoot(window, folder / "trade-offs.png")
    panel = window.pages.trade_offs.plan_panel
    first_sheet(window.document.plan, scratch / "sheets.pdf", folder / "sheet")
    rebalance(window, folder, seconds)
    workers(window, folder)
    optimise(window, UTILITY_CART, seconds)
    panel.show_view(panel.crews)
    panel.focus.pick(int(plan_figures(window.document.plan).mean_waits.argmax()))
    shoot(panel, folder / "crews.png")
    optimise(window, GARDEN_PUMP, seconds)
    panel.show_view(panel.crews)
    panel.focus.pick(4)
    shoot(panel, folder / "standard-work.png")
    question(window, folder)
    people(window, folder)
    orders(window, folder)


def orders(window, folder):
    window.files.open_example(next(example for example in EXAMPLES if example.orders))
    page = window.pages.orders
    wait(lambda: page.state.found.loaded)
    page.runner.start()
    wait(lambda: not page.runner.running)
    page.state.select(int(page.state.found.places[page.state.found.overflow_by_place.argmax()]), centred=True)
    shoot(window, folder / "orders.png")


def diagrams(window, folder):
    page = window.pages.line
    view = page.diagram.view
    page.tools.whole_page.setChecked(True)
    window.files.open_example(WASHING_MACHINE)
    window.banner.hide()
    wait(lambda: not view.is_laying_out)
    view.show_task("68")
    shoot(page, folder / "diagram.png")
    window.files.open_example(REBALANCE)
    window.banner.hide()
    view.show_as("today")
    shoot(page, folder / "lanes.png")
    page.tools.whole_page.setChecked(False)


def rebalance(window, folder, seconds):
    optimise(window, REBALANCE, seconds)
    panel = window.pages.trade_offs.plan_panel
    panel.show_view(panel.moves)
    shoot(window, folder / "rebalance.png")


def workers(window, folder):
    window.files.open_example(E_BIKE)
    window.banner.hide()
    window.pages.find_fewest()
    wait(lambda: not window.pages.staffing.bar.job.running)
    shoot(window, folder / "workers.png")
    window.pages.staffing.forget()


def question(window, folder):
    window.files.open_example(TIME_STUDY)
    window.banner.hide()
    window.pages.ask.trigger()
    wait(lambda: not window.pages.interview.job.running)
    shoot(window, folder / "question.png")


def people(window, folder):
    window.files.open_example(REBALANCE)
    window.banner.hide()
    project = window.document.project
    window.pages.show_people()
    page = window.pages.people
    page.importer.read_file(REBALANCE.path.with_name("e-bike-skills.csv"))
    page.banner.hide()
    window.document.edit_line("", with_presence(window.document.line, {"Worker C", "Worker G"}, is_here=False))
    shoot(window, folder / "people.png")
    window.document.open(project)


def every_view(window, folder, seconds):
    optimise(window, WASHING_MACHINE, seconds)
    for appearance in ("light", "dark"):
        window.set_appearance(appearance)
        for switch in filter(QAction.isVisible, window.pages.switches):
            switch.trigger()
            wait()
            bars = [bar for bar in window.pages.currentWidget().findChildren(QTabBar) if bar.isVisible()]
            tabs = [[tab for tab in range(bar.count()) if bar.isTabVisible(tab)] for bar in bars]
            for turn in range(max(map(len, tabs), default=1)):
                for bar, shown in zip(bars, tabs, strict=True):
                    bar.setCurrentIndex(shown[turn % len(shown)])
                shoot(window, folder / f"{appearance}-{switch.iconText().lower()}-{turn + 1}.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--every", type=Path, metavar="FOLDER", help="write every page and tab here")
    parser.add_argument("--seconds", type=float, default=10.0, help="length of the search")
    arguments = parser.parse_args()
    if not system.has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    target = arguments.every or Path(__file__).with_name("images")
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as state:
        os.environ["MMAL_STATE_DIR"] = state
        create_application()
        main_window = open_window(None)
        main_window.showNormal()
        main_window.resize(1366, 768)
        wait(lambda: main_window.runner.compiler.ready)
        if arguments.every:
            every_view(main_window, target, arguments.seconds)
        else:
            for_the_manual(main_window, target, Path(state), arguments.seconds)
        main_window.shut_down()
