"""All the views of the chosen plan."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from mmal_desktop.analysis.figures import is_single_model
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.launch_strip import LaunchStrip
from mmal_desktop.ui.plan.overview import Overview
from mmal_desktop.ui.plan.summary import Summary
from mmal_desktop.ui.plan.task_list import TaskList
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, term_tooltip


class PlanPanel(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.focus = Focus(self)
        self.summary = Summary(document)
        self.launch_strip = LaunchStrip(document)
        self.overview = Overview(document, self.focus)
        self.task_list = TaskList(document, self.focus)
        self.station_box = QComboBox()
        self.station_box.setAccessibleName("Station")
        self.station_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.station_box.setMinimumContentsLength(9)
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setAccessibleName("Views of the plan")
        self.tabs.addTab(self.overview, "Overview")
        self.tabs.addTab(self.task_list, "Tasks")
        self.tabs.setCornerWidget(self.station_box)

        self._launches = QWidget()
        title = plain_label("Launch order", "muted")
        title.setToolTip(term_tooltip("cycle"))
        row = QHBoxLayout(self._launches)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(title)
        row.addWidget(self.launch_strip.scroller, 1)

        self._views = QWidget()
        column = QVBoxLayout(self._views)
        column.setContentsMargins(8, 6, 6, 4)
        column.setSpacing(4)
        column.addWidget(self.summary)
        column.addWidget(self._launches)
        column.addWidget(self.tabs, 1)

        self.hint = plain_label(tone="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(40)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.hint)
        self._pages.addWidget(self._views)

        self.station_box.activated.connect(self.focus.pick)
        document.opened.connect(self.focus.forget)
        WhenShown(self, self._show_plan, document.plan_changed, document.front_changed, self.focus.changed)

    def _show_plan(self) -> None:
        plan = self._document.plan
        self._pages.setCurrentWidget(self.hint if plan is None else self._views)
        if plan is None:
            first = "Click a point on the chart" if self._document.front else "Press Optimise (F5), then click a point"
            self.hint.setText(f"{first} to see that plan's stations, launch order and worker movement.")
            return
        self._launches.setVisible(not is_single_model(plan.line))
        names = [plan.line.station_label(place) for place in range(len(plan.line.stations))]
        with QSignalBlocker(self.station_box):
            if names != [self.station_box.itemText(row) for row in range(self.station_box.count())]:
                self.station_box.clear()
                self.station_box.addItems(names)
            self.station_box.setCurrentIndex(self.focus.station(plan))
