"""Does in the window what a user does, and times each step and the longest stall in it.

python -m benchmarks.features.window PROJECT [--feature NAME ...]

A stall is a time in which the window could not paint: a gap between the ticks of a fast timer. Each line gets a new
process, so that what is imported on first use counts. The project's file stays as it is.
"""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import psutil
from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox

from benchmarks.features.lines import Invented
from benchmarks.features.rows import Row
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.ui.lazy import Turns
from mmal_desktop.ui.line.task_columns import FIRST_TIME
from mmal_desktop.ui.pages import LINE, TRADE_OFFS
from mmal_desktop.ui.start import create_application, open_window
from mmal_desktop.ui.state.ahead import Ahead
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.recovery import DELAY_MS

SIZES = (400,)
TICK_MS, AFTERMATH_MS = 2, 60
"""A step is watched for so much longer, since painting comes after it."""
NOT_EXPORTED = "Paper", "Columns", "Sequence", "Pages for team", "Two pages", "Engineer", "Station sheets"
"""Settings, what `long_list.py` times, and the parts of the whole report."""
GROUP_SIZE = 20
PATIENCE_SECONDS = 120
LEFT = Qt.MouseButton.LeftButton


class Step(NamedTuple):
    name: str
    act: Callable[[], object]
    is_done: Callable[[], object] = lambda: True
    limit: float | None = None
    """Of the search that it starts."""
    search_end: Callable[[], float] | None = None
    """By the clock, if that is before the step is done."""


class Timed(NamedTuple):
    name: str
    seconds: float
    stall: float
    own_stall: float
    """In the window's own processor time, which other programs do not change."""
    limit: float | None
    searched: float | None
    megabytes: float = 0.0
    """What the process holds after the step, beyond what it did with the smallest example."""


def megabytes():
    return psutil.Process().memory_info().rss / 2**20


def clocks():
    return time.perf_counter(), time.thread_time()


def timed(step, background=()):
    """It lasts while any of the `background` is running."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer), [clocks()]
    has_acted, end = False, None

    def act():
        nonlocal has_acted
        try:
            step.act()
        finally:
            has_acted = True

    def tick():
        nonlocal end
        ticks.append(clocks())
        if ticks[-1][0] > ticks[0][0] + PATIENCE_SECONDS:
            raise TimeoutError(step.name)
        if end is None and has_acted and not any(own.running for own in background) and step.is_done():
            end = ticks[-1][0]
            QTimer.singleShot(AFTERMATH_MS, loop.quit)

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, act)
    loop.exec()
    timer.stop()
    ticks.append(clocks())
    stalls = (max(b - a for a, b in itertools.pairwise(times)) for times in zip(*ticks, strict=True))
    began, searched = ticks[0][0], step.search_end() if step.search_end else end
    return Timed(step.name, end - began, *stalls, step.limit, step.limit and searched - began)


class Walk:
    """Each part yields its steps. What it does between them sets the scene, and is not timed."""

    def __init__(self, window, project, folder, limit):
        self.window, self.project, self.folder, self.limit = window, project, folder, limit
        self.document, self.runner, self.pages = window.document, window.runner, window.pages
        self.page, self.panel = self.pages.trade_offs, self.pages.trade_offs.plan_panel

    def dialog(self):
        return next((own for own in reversed(self.window.findChildren(QDialog)) if own.isVisible()), None)

    def open(self, path):
        self.window.storage.save(self.folder / "left.mmal")  # So that nothing is asked.
        return partial(self.window.importer.open, path)

    def is_plan_drawn(self):
        return self.panel.overview.movement.is_drawn or not self.panel.overview.movement.isVisible()

    def begin(self):
        yield Step("open project", self.open(self.project), self.is_plan_drawn)
        project = self.document.project
        self.document.show(replace(project, settings=replace(project.settings, time_limit=self.limit)))

    def searching(self):
        self.pages.go_to(LINE)
        self.pages.line.table.sheet.write({(1, FIRST_TIME): "8"}, "Edit")  # Nothing is known of this line yet.
        runner, ends = self.runner, []
        runner.findChild(CompiledJob).ended.connect(lambda: ends.append(time.perf_counter()))
        yield Step("Optimise", runner.start, lambda: not runner.running and self.is_plan_drawn(), self.limit, ends.pop)

    def saving(self):
        yield Step("save project", partial(self.window.storage.save, self.folder / "saved.mmal"))

    def choosing(self):
        self.pages.go_to(TRADE_OFFS)
        view, front = self.page.front_view, self.document.front
        for plan in front[len(front) // 2], front[0]:
            point = view.pixel_of(*view.chart.point_of(plan)[0])
            yield Step("click a plan", partial(QTest.mouseClick, view.viewport(), LEFT, pos=point), self.is_plan_drawn)
        yield Step("table of plans", self.page.details_button.click)
        for tab in range(1, self.page.tabs.count()):
            yield Step("table of plans", partial(self.page.tabs.setCurrentIndex, tab))
        self.page.details_button.click()

    def tabs(self):
        panel, tabs = self.panel, self.panel.tabs
        self.pages.go_to(TRADE_OFFS)
        for index in range(1, tabs.count()):
            view = tabs.widget(index)
            is_offered = panel.more_actions[view].isVisible() if view in panel.more_actions else False
            if view is not panel.what_if and (is_offered or tabs.isTabVisible(index)):
                yield Step(f"tab {tabs.tabText(index)}", partial(panel.show_view, view))
        panel.show_view(panel.overview)

    def supposing(self):
        self.pages.go_to(TRADE_OFFS)
        panel, tab = self.panel, self.panel.what_if
        for act in partial(panel.show_view, tab), tab.variation.stepUp:
            yield Step("what if", act, lambda: not tab.job.running)
        panel.show_view(panel.overview)

    def dragging(self):
        self.pages.go_to(TRADE_OFFS)
        timed(Step("", lambda: None, self.is_plan_drawn))
        view, plan = self.panel.overview.loads, self.document.plan
        for task, (left, low, right, high) in zip(view.chart.tasks.tolist(), view.chart.boxes, strict=True):
            free = [at for at, bar in enumerate(barred_workers(plan, task)) if not bar]
            if others := [at for at in free if task not in plan.workers[at].tasks]:
                start = view.pixel_of((left + right) / 2, (low + high) / 2)
                end = view.pixel_of(others[-1] + 1, view.chart.top / 2)
                for event, arguments in (QTest.mousePress, [LEFT]), (QTest.mouseMove, []), (QTest.mouseRelease, [LEFT]):
                    at = start if event is QTest.mousePress else end
                    yield Step("drag a task", partial(event, view.viewport(), *arguments, pos=at))
                return

    def adjusting(self):
        self.pages.go_to(TRADE_OFFS)
        adjuster = self.panel.adjuster
        for name, act in ("lock a task", partial(adjuster.lock, [0])), ("adopt the plan", adjuster.adopt):
            yield Step(name, act)
            yield Step("undo", self.document.undo_stack.undo)

    def comparing(self):
        self.pages.go_to(TRADE_OFFS)
        for plan in self.document.front[0], self.document.front[-1]:
            self.document.choose(plan)
            yield Step("pin and compare", self.page.pin_action.trigger)
        yield Step("pin and compare", self.page.compare_action.trigger)
        self.page.comparison.back_button.click()

    def exporting(self):
        def save(_window, _title, proposal, _kinds, then):
            then(self.folder / proposal.name)
            if isinstance(box := self.dialog(), QMessageBox):
                box.defaultButton().click()

        exporter = self.window.exporter
        with mock.patch("mmal_desktop.ui.exporting.ask_to_save", save):
            for action in filter(None, exporter.actions):
                name = action.iconText().strip("…")
                if action.isVisible() and action.isEnabled() and not name.startswith(NOT_EXPORTED):
                    yield Step(f"export {name}", action.trigger)

    def editing(self):
        page, document = self.pages.line, self.document
        yield Step("go to the line", partial(self.pages.go_to, LINE))
        yield Step("edit a cell", partial(page.table.sheet.write, {(0, FIRST_TIME): "9"}, "Edit"))
        due = time.perf_counter() + 2 * DELAY_MS / 1000
        yield Step("autosave", lambda: None, lambda: time.perf_counter() > due)
        yield Step("undo", document.undo_stack.undo)
        page.diagram.view.show_as("links")
        ids = [document.line.tasks[task].id for task in document.line.todays_order.tasks]
        yield Step("draw a link", partial(page.commands.link, [ids[len(ids) // 2], ids[-1]]))
        yield Step("undo", document.undo_stack.undo)
        yield Step("edit a cell", partial(page.commands.rename, ids[0], "Another name"))
        yield Step("back to the plans", self.pages.switches[TRADE_OFFS].trigger)
        self.pages.go_to(LINE)
        yield Step("delete a task", lambda: (document.select_tasks(ids[1:2]), page.commands.delete_selected()))
        yield Step("undo", document.undo_stack.undo)
        yield Step("add a task", page.diagram.view.add_task)
        yield Step("add a task", page.finish_editing)
        yield Step("undo", document.undo_stack.undo)

    def arranging(self):
        page, document, view = self.pages.line, self.document, self.pages.line.diagram.view
        self.pages.go_to(LINE)
        yield Step("lay out", partial(view.show_as, "links"))
        line = document.line
        yield Step("find a task", partial(view.show_task, line.tasks[len(line.tasks) // 2].id))
        yield Step("pan and zoom", partial(view.pan, QPointF(200, 60)))
        yield Step("pan and zoom", view.fit)
        yield Step("move a box", partial(page.commands.move_selected, 0, 20))
        yield Step("lay out", page.commands.lay_out)
        for arrangement in "plan", "today":
            yield Step("diagram by station", partial(view.show_as, arrangement))
        yield Step("edit a cell", partial(page.table.sheet.write, {(0, FIRST_TIME): "7"}, "Edit"))
        view.show_as("links")
        if not any(task.group for task in line.tasks):
            tasks = (replace(task, group=f"Group {at // GROUP_SIZE}") for at, task in enumerate(line.tasks))
            document.edit_line("Group", replace(line, tasks=tuple(tasks)))
        groups = list(dict.fromkeys(task.group for task in document.line.tasks if task.group))
        for names, folds in (groups, False), (groups[:1], True), (groups, True), (groups[-1:], False):
            yield Step("fold groups", partial(view.groups.fold, names, folds=folds))

    def counting(self):
        panel = self.pages.staffing

        def is_counted():
            return not panel.bar.running or (panel.found and panel.found.is_counted)

        yield Step("count workers", self.pages.find_fewest, is_counted, self.limit)
        due = time.perf_counter() + 2 * self.limit
        yield Step("rows of workers", lambda: None, lambda: not panel.bar.running or time.perf_counter() > due)
        yield Step("rows of workers", panel.forget)

    def asking(self):
        panel, document = self.pages.interview, self.document
        self.pages.go_to(LINE)
        line = document.line
        document.edit_line("Partial", replace(line, precedences="partial"))
        yield Step("questions", self.pages.ask.trigger, lambda: panel.progress or not panel.job.running)
        if asked := panel.form.question and panel.progress:
            yield Step(
                "questions", panel.form.answer.click, lambda: panel.progress is not asked or not panel.job.running
            )
        yield Step("questions", panel.end)
        document.edit_line("As before", line)

    def people(self):
        if self.document.line.people.persons:
            yield Step("people", self.pages.show_people)
            yield Step("people", partial(self.pages.people.roster.item(0).setCheckState, Qt.CheckState.Unchecked))
            yield Step("undo", self.document.undo_stack.undo)

    def importing(self):
        from mmal_desktop.files.task_table import write_task_table

        write_task_table(table := self.folder / "table.xlsx", self.document.line)
        yield Step("import", self.open(table), self.dialog)
        yield Step("import", self.dialog().findChild(QDialogButtonBox).accepted.emit)


PARTS = {
    "open project": lambda walk: (),
    "rebalance": Walk.searching,
    "save project": Walk.saving,
    "choose": Walk.choosing,
    "tabs": Walk.tabs,
    "what if": Walk.supposing,
    "drag": Walk.dragging,
    "adjust": Walk.adjusting,
    "compare": Walk.comparing,
    "export": Walk.exporting,
    "edit": Walk.editing,
    "sweep": Walk.counting,
    "questions": Walk.asking,
    "people": Walk.people,
    "arrange": Walk.arranging,
    "import": Walk.importing,
}
FEATURES = tuple(PARTS)


def rows(line: Invented, features: Sequence[str], limit: float) -> Iterator[Row]:
    command = [sys.executable, "-m", __name__, line.project, "--json", "--limit", str(limit), "--feature", *features]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout if features else "[]"
    for own in itertools.starmap(Timed, json.loads(output)):
        yield Row(own.name, own.seconds, own.limit, own.searched, own.stall, own.megabytes)


def worst_of(found):
    """One for each name."""
    by_name = {}
    for own in found:
        earlier = by_name.get(own.name, own)
        by_name[own.name] = Timed(own.name, *map(max, own[1:4], earlier[1:4]), *own[4:])
    return list(by_name.values())


def measure(project, folder, features, limit):
    create_application()
    qInstallMessageHandler(lambda *_: None)  # Offscreen, each dialog says that it has no frame.
    warmup.load(~warmup.Kernels(0))
    window = open_window(None)
    sys.excepthook = fail
    window.showNormal()  # On a small screen it opens maximised.
    window.resize(1366, 768)
    timed(Step("", lambda: None, lambda: window.runner.compiler.ready))
    found, walk, background = (
        [],
        Walk(window, project, folder, limit),
        [*window.findChildren(Ahead), *window.findChildren(Turns)],
    )
    at_first = megabytes()
    for step in itertools.chain(walk.begin(), *(part(walk) for name, part in PARTS.items() if name in features)):
        timed(Step("", lambda: None), background)  # Paints the scene.
        found.append(timed(step, background)._replace(megabytes=max(1.0, megabytes() - at_first)))
    window.shut_down()
    return worst_of(found)


def fail(*error):
    """The window would tell of an error and go on, and the step would seem quick."""
    sys.__excepthook__(*error)
    os._exit(1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("project", type=Path)
    parser.add_argument("--feature", nargs="+", choices=FEATURES, default=FEATURES)
    parser.add_argument("--limit", type=float, default=1.0, help="seconds for each search")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MMAL_STATE_DIR"] = folder
        found = measure(arguments.project, Path(folder), arguments.feature, arguments.limit)
    if arguments.json:
        print(json.dumps(found))
        return
    print(f"{'step':48}{'seconds':>8}{'stall, ms':>11}{'own':>6}{'late, s':>9}")
    for own in found:
        late = f"{own.searched - own.limit:9.2f}" if own.limit else ""
        print(f"{own.name:48}{own.seconds:8.2f}{1000 * own.stall:11.0f}{1000 * own.own_stall:6.0f}{late}")


if __name__ == "__main__":
    main()
