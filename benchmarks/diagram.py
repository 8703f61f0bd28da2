"""Times the Line page on invented lines: arranging, one frame of panning or zooming, selecting, and editing.

    python benchmarks/diagram.py [TASKS ...]

Each figure is in milliseconds and includes painting: a median, or the slowest of those so named. The diagram has the
whole page of a window of 1366 × 768. The last column is the largest line over the smallest.
"""

import os
import random
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from mmal_desktop.charts.theme import LIGHT
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.diagram import DiagramState
from mmal_desktop.project.project import Project
from mmal_desktop.ui.appearance import apply_theme
from mmal_desktop.ui.line.page import LinePage
from mmal_desktop.ui.line.task_columns import FIRST_TIME
from mmal_desktop.ui.state.document import Document


def invented_line(count: int) -> Line:
    """About as deep as it is wide, with one or two predecessors a task."""
    rng, reach = random.Random(count), round(2 * count**0.5)
    tasks = []
    for index in range(count):
        before = rng.sample(range(max(0, index - reach), index), min(index, rng.choice((1, 1, 2))))
        times = tuple(float(rng.randint(5, 60)) for _ in range(4))
        tasks.append(Task(str(index), f"Fit and check part {index}", times, tuple(map(str, before))))
    return Line("Invented", tuple("ABCD"), tuple(tasks), (4, 3, 2, 1), unit="s").with_station_count(count // 10)


def median_ms(step: Callable[[int], object], repeats: int) -> float:
    seconds = []
    for repeat in range(repeats):
        start = time.perf_counter()
        step(repeat)
        QApplication.processEvents()
        seconds.append(time.perf_counter() - start)
    return 1000 * statistics.median(seconds)


def in_groups(line: Line) -> Line:
    return replace(line, tasks=tuple(replace(task, group=f"Group {n // 20}") for n, task in enumerate(line.tasks)))


def measure(page: LinePage, document: Document, count: int) -> dict[str, float]:
    view, line = page.diagram.view, invented_line(count)
    page.tools.whole_page.setChecked(True)
    unfolded = Project(in_groups(line), diagram=DiagramState(folded=frozenset()))
    found = {"open, in groups": median_ms(lambda _: document.open(unfolded), 1)}
    found["fold a group"] = median_ms(lambda n: view.groups.fold([f"Group {n}"], folds=True), 3)
    found["open"] = median_ms(lambda _: document.open(Project(line)), 1)
    for zoom in (None, 0.2, 0.45, 0.6, 1.0):
        view.fit() if zoom is None else view.centre_on(view.drawing.box(count // 2).center(), zoom)
        QApplication.processEvents()
        frames = [median_ms(lambda _, way=way: view.pan(QPointF(40, 12) * way), 1) for way in [-1] * 10 + [1] * 10]
        found[f"slowest pan, {'all' if zoom is None else f'{zoom:.0%}'}"] = max(frames)
    found["zoom out"] = median_ms(lambda _: view.zoom_by(0.87), 20)
    view.show_task(str(count // 2))
    found["select a task"] = median_ms(lambda n: view.select({str(count // 2 + n)}), 7)
    page.tools.whole_page.setChecked(False)
    found["edit a time"] = median_ms(lambda n: page.table.sheet.write({(n, FIRST_TIME): "99"}, "Edit"), 5)
    found["add a link"] = median_ms(lambda n: page.commands.link([str(n), str(count - 1)]), 5)
    found["move a task"] = median_ms(lambda _: page.commands.move_selected(0, 20), 5)
    return found


def main() -> None:
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication([])
    apply_theme(LIGHT)
    document = Document()
    page = LinePage(document)
    page.resize(1366, 700)
    page.show()
    QApplication.processEvents()
    counts = sorted(map(int, sys.argv[1:])) or [100, 1000]
    results = [measure(page, document, count) for count in counts]
    page.close()
    print(f"{'tasks':18}" + "".join(f"{count:9}" for count in counts) + "    ratio")
    for name in results[0]:
        cells = "".join(f"{result[name]:9.1f}" for result in results)
        print(f"{name:18}{cells}{results[-1][name] / results[0][name]:9.1f}")


if __name__ == "__main__":
    main()
