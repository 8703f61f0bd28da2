"""The Trade-offs page: the plans found on the left, and the chosen one on the right."""

from PySide6.QtWidgets import QSplitter

from mmal_desktop.ui.front.front_view import FrontView
from mmal_desktop.ui.plan.panel import PlanPanel
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner


class TradeOffsPage(QSplitter):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._is_narrow: bool | None = None
        self.front_view = FrontView(document)
        self.plan_panel = PlanPanel(document)
        self.addWidget(self.front_view)
        self.addWidget(self.plan_panel)
        self.setChildrenCollapsible(False)
        document.front_changed.connect(self._share_room)
        self._share_room()

    def _share_room(self) -> None:
        """With one model there is little to trade off, so the plan gets most of the room."""
        front = self._document.front
        is_narrow = front is not None and sum(map(bool, front.line.cycle.counts)) == 1
        if is_narrow != self._is_narrow:
            self._is_narrow = is_narrow
            self.setSizes([2600, 7400] if is_narrow else [4400, 5600])
