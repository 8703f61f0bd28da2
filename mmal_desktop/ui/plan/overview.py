"""The first view of a plan: station loads, and Figure 1 for the worker in focus."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.loads_view import LoadsView
from mmal_desktop.ui.plan.movement_view import MovementView
from mmal_desktop.ui.widgets import FLUSH, hbox, split

_STAGGER_MS = 200
"""Longer than one chart takes to draw and paint while a search keeps every core busy."""


class Overview(QWidget):
    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__()
        self.loads = LoadsView(adjuster, commands, "Station loads")
        self.loads.is_small = True
        self.movement = MovementView(adjuster.document, adjuster.focus, "Worker movement")
        halves = split(Qt.Orientation.Horizontal, {self.loads: 6100, self.movement: 3900})
        halves.setHandleWidth(2)
        hbox(self, halves, margins=FLUSH)

    def stagger(self) -> None:
        """Drawing both charts for the first time in one go would stall the window."""
        for turn, view in enumerate(list[ChartView]([self.loads, self.movement]), 1):
            view.put_off(_STAGGER_MS * turn)
