"""All the views of the chosen plan."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QStackedLayout, QWidget

from mmal_desktop.ui.actions import command
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.crews_tab import CrewsTab
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.launch_strip import LaunchStrip
from mmal_desktop.ui.plan.loads_tab import LoadsTab
from mmal_desktop.ui.plan.movement_tab import MovementTab
from mmal_desktop.ui.plan.note import Note
from mmal_desktop.ui.plan.output_view import OutputView
from mmal_desktop.ui.plan.overview import Overview
from mmal_desktop.ui.plan.stations_tab import StationsTab
from mmal_desktop.ui.plan.summary import Summary
from mmal_desktop.ui.plan.tables import FiguresTable, MovesTab, ToolsTab
from mmal_desktop.ui.plan.task_card import TaskCard
from mmal_desktop.ui.plan.task_list import TaskList
from mmal_desktop.ui.plan.what_if_tab import WhatIfTab
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, term_tooltip, tooltip
from mmal_desktop.ui.widgets import FLUSH, hbox, named, tabs, vbox
from mmal_desktop.wording.crews import crew_words

_CREWS = "Crews", "Where each worker stands, and who waits for whom; drag tasks to move them"
_STANDARD_WORK = "Standard work", "Each worker's manual, machine and walking time along one takt; drag steps to reorder"


class PlanPanel(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.focus = Focus(self)
        self.adjuster = Adjuster(document, self.focus, self)
        self.commands = PlanCommands(self.adjuster, self)
        self.summary = Summary(document)
        self.launch_strip = LaunchStrip(self.adjuster)
        self.overview = Overview(self.adjuster, self.commands)
        self.crews = CrewsTab(self.adjuster, self.commands)
        self.loads = LoadsTab(self.adjuster, self.commands, self.overview.loads)
        self.task_list = TaskList(self.adjuster, self.commands)
        self.movement = MovementTab(document, self.focus)
        self.output = OutputView(document, self.focus, "Cumulative output")
        self.figures, self.tools = FiguresTable(document), ToolsTab(document)
        self.moves = MovesTab(document, self.focus, self.commands)
        tip = "Move or lock tasks, lock a station, or adopt the plan"
        self.adjust_button = named(QPushButton("Adjust"), "Adjust the plan", tip)
        self.adjust_button.setMenu(self.commands.menu(self.adjust_button))
        self.station_box = named(QComboBox(), "Station")
        self.station_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.station_box.setMinimumContentsLength(9)
        self._name_room = self.station_box.sizeHint().width() - 32
        self.stations, self.what_if = StationsTab(document, self.focus), WhatIfTab(document)
        views = (
            (self.overview, "Overview", "Station loads, and one worker's movement"),
            (self.crews, *_CREWS),
            (self.stations, "Relief", "Each station's relief, how often it is called, and the room to spare"),
            (self.task_list, "Tasks", "Each station's tasks in working order; drag them to move them"),
            (self.tools, "Tools", "The tools that each station needs, and its sums against the limits"),
            (self.what_if, "What if", "The relief with more variation, another mix or takt, or a random launch order"),
            (self.moves, "Moves", "The tasks that get another worker or place than today, and the tools and parts"),
        )
        more = (
            (
                self.loads,
                "Loads",
                "Each station's work against the takt, for any model, coloured by any column",
            ),
            (self.movement, "Movement", "How workers drift along their stations; play the line"),
            (self.output, "Output", "How steadily each model is built"),
            (self.figures, "Figures", "All of the plan's figures, and what they mean"),
        )
        self.more_actions: dict[QWidget, QAction] = {
            view: command(self, title, partial(self.show_view, view), tip=tip) for view, title, tip in more
        }
        self.more_button, menu = named(QPushButton("More"), "More views"), QMenu(self, toolTipsVisible=True)
        menu.addActions(list(self.more_actions.values()))
        self.more_button.setMenu(menu)
        corner = QWidget()
        hbox(corner, self.more_button, self.station_box, self.adjust_button, margins=FLUSH, spacing=4)
        self.tabs = tabs("Views of the plan", (*views, *more), corner)
        self.show_view(self.overview)

        self._launches = QWidget()
        launch_title = plain_label("Launch order", "muted")
        launch_title.setToolTip(term_tooltip("cycle"))
        hbox(self._launches, launch_title, (self.launch_strip.scroller, 1), margins=FLUSH)

        self._views = QWidget()
        self.card = TaskCard(document, self.focus, self)
        vbox(self._views, self.summary, self._launches, (self.tabs, 1), self.card, margins=(8, 6, 6, 4), spacing=4)
        self.note = Note(self.adjuster, self.commands, self.summary, self.tabs)

        self.hint = plain_label(tone="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(40)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.hint)
        self._pages.addWidget(self._views)

        self.station_box.activated.connect(self.focus.pick)
        self.adjuster.noted.connect(self._say_if_hidden)
        document.opened.connect(self.focus.forget)
        WhenShown(self, self._show_plan, document.plan_changed, document.front_changed, self.focus.changed)

    def menu_actions(self) -> list[QAction | None]:
        return self.commands.actions()

    def show_view(self, view: QWidget) -> None:
        """Of the views under More, only the one last asked for has a tab."""
        self.tabs.setTabVisible(self.tabs.indexOf(view), True)
        self.tabs.setCurrentWidget(view)
        for other in self.more_actions.keys() - {view}:
            self.tabs.setTabVisible(self.tabs.indexOf(other), False)

    def _say_if_hidden(self, text: str) -> None:
        if text and not self.isVisible():  # The menu works from any page.
            self._document.said.emit(text)

    def _show_plan(self) -> None:
        plan = self._document.plan
        self._pages.setCurrentWidget(self.hint if plan is None else self._views)
        if plan is None:
            first = "Click a point on the chart" if self._document.front else "Press Optimise (F5)"
            self.hint.setText(f"{first} to see a plan's stations, launch order and worker movement.")
            return
        has_output = plan.instance.has_launch_order
        self._launches.setVisible(has_output)
        self.more_actions[self.output].setVisible(has_output)
        if not has_output and self.tabs.currentWidget() is self.output:
            self.show_view(self.overview)
        line = plan.line
        title, tip = _STANDARD_WORK if line.has_further_times else _CREWS
        if self.tabs.tabText(index := self.tabs.indexOf(self.crews)) != title:
            self.tabs.setTabText(index, title)
            self.tabs.setTabToolTip(index, tooltip(tip))
        has_tools = bool(line.extras.tool_users or line.has_limits)
        for view, is_wanted in (
            (self.moves, line.has_current_line),
            (self.crews, bool(crew_words(line).description) or line.has_further_times),
            (self.tools, has_tools),
        ):
            if self.tabs.isTabVisible(index := self.tabs.indexOf(view)) != is_wanted:
                if self.tabs.currentWidget() is view:
                    self.tabs.setCurrentIndex(0)
                self.tabs.setTabVisible(index, is_wanted)
        names = [
            self.fontMetrics().elidedText(
                name if plan.team else f"{worker.tag}: {name}", Qt.TextElideMode.ElideRight, self._name_room
            )
            if (name := ", ".join(worker.people) or plan.line.place_names[worker.station].note)
            else worker.tag
            if self.fontMetrics().horizontalAdvance(f"Station {worker.tag}") > self._name_room
            else f"Station {worker.tag}"
            for worker in plan.workers
        ]
        with QSignalBlocker(self.station_box):
            if names != [self.station_box.itemText(row) for row in range(self.station_box.count())]:
                self.station_box.clear()
                self.station_box.addItems(names)
            self.station_box.setCurrentIndex(self.focus.worker(plan))
