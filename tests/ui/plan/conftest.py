import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from mmal_desktop.ui.plan.panel import PlanPanel

LEFT = Qt.MouseButton.LeftButton


class Bench:
    """A plan panel, worked with the mouse."""

    def __init__(self, qtbot, document):
        self.document, self.panel = document, PlanPanel(document)
        qtbot.addWidget(self.panel, before_close_func=lambda panel: panel.what_if.job.shut_down())
        self.panel.resize(760, 620)
        self.panel.show()
        self.panel.activateWindow()
        qtbot.waitUntil(self.panel.isActiveWindow)

    def show(self, plan):
        self.document.open(Project(plan.line))
        self.document.choose(plan)
        QApplication.processEvents()

    def tab(self, name):
        bar = self.panel.tabs.tabBar()
        for action in self.panel.more_button.menu().actions():
            if action.text() == name:
                action.trigger()
        index = next(index for index in range(bar.count()) if bar.tabText(index) == name and bar.isTabVisible(index))
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        for _ in range(3):
            QApplication.processEvents()
        return self.panel.tabs.currentWidget()

    @property
    def loads(self):
        return self.panel.overview.loads

    @property
    def note(self):
        return self.panel.note.label.text() if self.panel.note.isVisible() else ""

    @property
    def offer(self):
        return self.panel.note.offer.text() if self.panel.note.accept_button.isVisible() else ""

    def task_pixel(self, task_id):
        chart = self.loads.chart
        left, low, right, high = chart.boxes[chart.tasks == chart.plan.line.task_index[task_id]][0]
        return self.loads.pixel_of((left + right) / 2, (low + high) / 2)

    def click_task(self, task_id, keys=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(self.loads.viewport(), LEFT, keys, pos=self.task_pixel(task_id))

    def hold(self, task_id, station):
        """Drag a task over a station, counted from 1."""
        QTest.mousePress(self.loads.viewport(), LEFT, pos=self.task_pixel(task_id))
        QTest.mouseMove(self.loads.viewport(), self.loads.pixel_of(station, 30))

    def drop(self, station):
        QTest.mouseRelease(self.loads.viewport(), LEFT, pos=self.loads.pixel_of(station, 30))

    def drag(self, task_id, station):
        self.hold(task_id, station)
        self.drop(station)


@pytest.fixture
def plan():
    """Station 2 has 70 s of work against a takt of 60 s; moving task c on mends that."""
    tasks = (
        Task("a", "<b>x</b>", (50.0, 40.0)),
        Task("b", "A&B", (40.0, 40.0), ("a",)),
        Task("c", "=1+1", (30.0, 30.0), ("b",)),
        Task("d", "Seat", (20.0, 20.0), ("b",)),
        Task("e", "Pack", (30.0, 20.0), ("c", "d")),
    )
    line = Line("Invented", ("Cargo", "City"), tasks, (2, 2), cycle_units=4, unit="s", takt=Takt("typed", 60.0))
    return score(line.with_station_count(4).instance, [0, 1, 1, 2, 3], [0, 0, 1, 1])


@pytest.fixture
def bench(qtbot, document, plan):
    bench = Bench(qtbot, document)
    bench.show(plan)
    return bench
