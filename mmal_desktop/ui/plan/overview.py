"""The first view of a plan: station loads, the overflow map, and Figure 1 for the worker in focus."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.loads_view import LoadsView
from mmal_desktop.ui.plan.map_view import MapView
from mmal_desktop.ui.plan.movement_view import MovementView


class Overview(QSplitter):
    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.loads = LoadsView(adjuster, commands, "Station loads")
        self.loads.is_small = True
        self.map = MapView(adjuster.document, adjuster.focus)
        self.movement = MovementView(adjuster.document, adjuster.focus, "Worker movement")
        stations = QSplitter(Qt.Orientation.Vertical)
        stations.addWidget(self.loads)
        stations.addWidget(self.map)
        self.addWidget(stations)
        self.addWidget(self.movement)
        for splitter, sizes in ((stations, [5800, 4200]), (self, [6000, 4000])):
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(2)
            splitter.setSizes(sizes)

    def stagger(self) -> None:
        """Drawing all three charts for the first time in one go would stall the window."""
        for turn, view in enumerate((self.loads, self.map, self.movement), 1):
            view.put_off(25 * turn)
