"""The window's pages, and the commands that switch between them."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QStackedWidget

from mmal_desktop.ui.actions import command
from mmal_desktop.ui.front.page import TradeOffsPage
from mmal_desktop.ui.line.page import LinePage
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner

LINE, TRADE_OFFS = range(2)
_PAGES = (
    ("&Line", "Tasks, models, demand and stations"),
    ("&Trade-offs", "The plans found, and the one that you choose"),
)


class Pages(QStackedWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self.line = LinePage(document)
        self.trade_offs = TradeOffsPage(document, runner)
        self.addWidget(self.line)
        self.addWidget(self.trade_offs)
        self.switches: list[QAction] = []
        group = QActionGroup(self)
        for page, (title, tip) in enumerate(_PAGES):
            switch = command(self, title, partial(self.go_to, page), f"Ctrl+{page + 1}", tip=tip)
            switch.setCheckable(True)
            self.switches.append(group.addAction(switch))
        self.go_to(LINE)

    def go_to(self, page: int) -> None:
        self.setCurrentIndex(page)
        self.switches[page].setChecked(True)
