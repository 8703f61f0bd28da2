"""The first view of a plan: station loads, the overflow map, and Figure 1 for the station in focus."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.loads_view import LoadsView
from mmal_desktop.ui.plan.map_view import MapView
from mmal_desktop.ui.plan.movement_view import MovementView
from mmal_desktop.ui.state.document import Document


class Overview(QSplitter):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.loads = LoadsView(document, focus)
        self.map = MapView(document, focus)
        self.movement = MovementView(document, focus)
        stations = QSplitter(Qt.Orientation.Vertical)
        stations.addWidget(self.loads)
        stations.addWidget(self.map)
        self.addWidget(stations)
        self.addWidget(self.movement)
        for splitter, sizes in ((stations, [6100, 3900]), (self, [6000, 4000])):
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(2)
            splitter.setSizes(sizes)
