"""The Study page's two questions, a tab each."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.study.comparison import ComparisonTab
from mmal_desktop.ui.study.sweep import SweepTab


class StudyPage(QTabWidget):
    starting = Signal()
    """The last moment to finish an edit that the searches should see."""
    front_opened = Signal()
    """The document now has the line, the front and the plan of a station count."""

    def __init__(self, document: Document, compiler: Compiler) -> None:
        super().__init__()
        self.setAccessibleName("Studies")
        self.setDocumentMode(True)
        self.sweep = SweepTab(document, compiler)
        self.comparison = ComparisonTab(document, compiler)
        self.addTab(self.sweep, "How many stations?")
        self.addTab(self.comparison, "Compare algorithms")
        self.sweep.front_opened.connect(self.front_opened)
        for tab in (self.sweep, self.comparison):
            tab.bar.starting.connect(self.starting)

    def shut_down(self) -> None:
        self.sweep.bar.abandon()
        self.comparison.bar.abandon()
