"""The main window: one toolbar, a strip for messages, and the pages."""

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QVBoxLayout, QWidget

from mmal_desktop.model.errors import InputError
from mmal_desktop.ui.appearance import apply_theme, system_theme
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.menus import Menus
from mmal_desktop.ui.pages import LINE, TRADE_OFFS, Pages
from mmal_desktop.ui.project_files import ProjectFiles
from mmal_desktop.ui.run_controls import RunControls
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label

APP_NAME = "MMAL Desktop"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.document = Document(self)
        apply_theme(system_theme())
        self.document.set_theme(system_theme())
        self.runner = Runner(self.document)
        self.banner = Banner("Message")
        self.pages = Pages(self.document, self.runner)
        self.files = ProjectFiles(self, self.document, self.banner, self.preferences)
        self.controls = RunControls(self.document, self.runner)
        self.menus = Menus(self)
        self.addToolBar(self.menus.toolbar)
        self.menus.toolbar.set_theme(self.document.theme)
        self.compile_note = plain_label("Compiling the search for this computer. This happens once.", "muted")
        self.compile_note.hide()
        self.statusBar().addPermanentWidget(self.compile_note)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addWidget(self.pages, 1)
        self.setCentralWidget(centre)
        self.resize(1366, 768)

        self.document.said.connect(self._say)
        self.document.opened.connect(self._show_opened)
        self.runner.starting.connect(self.pages.line.finish_editing)
        self.runner.running_changed.connect(self._show_run)
        self.runner.refused.connect(self._show_refusal)
        self.runner.compiler.changed.connect(self._show_compiling)

    def shut_down(self) -> None:
        self.runner.shut_down()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shut_down()

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 8000)

    def _show_opened(self) -> None:
        self.banner.hide()
        self.setWindowTitle(f"{self.document.line.name} – {APP_NAME}")
        self.pages.go_to(TRADE_OFFS if self.document.front else LINE)

    def _show_run(self) -> None:
        if self.runner.running:
            self.banner.hide()
            self.pages.go_to(TRADE_OFFS)

    def _show_refusal(self, error: InputError) -> None:
        self.banner.warn(*error.messages)
        if self.document.faults:
            self.pages.go_to(LINE)
            self.pages.line.show_first_fault()

    def _show_compiling(self) -> None:
        self.compile_note.setVisible(self.runner.compiler.compiling)
