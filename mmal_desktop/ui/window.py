"""The main window: one toolbar, a strip for messages, and the pages."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication, QShowEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.appearance import apply_theme, theme_for
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.exporting import Exporter
from mmal_desktop.ui.help import APP_NAME
from mmal_desktop.ui.importing.importer import Importer
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.length_question import LengthQuestion
from mmal_desktop.ui.menus import Menus
from mmal_desktop.ui.pages import LINE, ORDERS, TRADE_OFFS, Pages
from mmal_desktop.ui.project_files import OTHER_SHIFTS, ProjectFiles, assumed_shifts
from mmal_desktop.ui.run_controls import RunControls
from mmal_desktop.ui.state.ahead import Ahead
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Job
from mmal_desktop.ui.state.preferences import Preferences
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.state.storage import Storage
from mmal_desktop.ui.text import no_mnemonic, plain_label
from mmal_desktop.ui.widgets import FLUSH, vbox

FIRST_SIZE = QSize(1366, 768)
_WAITING = "The search is being compiled for this computer, once only. It will start by itself."


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        self.preferences = Preferences()
        self.document = Document(self)
        self._follow_appearance()
        self.runner = Runner(self.document)
        self.storage = Storage(self.document, self.runner)
        self.banner = Banner("Message")
        self.length_question = LengthQuestion(self.document)
        self.pages = Pages(self.document, self.runner)
        self.files = ProjectFiles(self, self.storage, self.banner, self.preferences)
        self.importer = Importer(self, self.document, self.files, self.banner, self.preferences)
        diagram = self.pages.line.diagram.view
        self.exporter = Exporter(self, self.document, self.files, self.banner, self.pages.orders.state, diagram)
        self.controls = RunControls(self.document, self.runner, self.pages.orders.runner)
        self.menus = Menus(self, self.pages, self.files, self.importer, self.exporter, self.controls)
        self.compile_note = plain_label("Compiling for this computer: once for each kind of search.", "muted")
        self.compile_note.setContentsMargins(0, 0, 8, 0)
        self._lay_out()

        self.menus.appearance_chosen.connect(self.set_appearance)
        self.document.said.connect(self._say)
        self.document.opening.connect(self._leave_the_line)
        self.document.opened.connect(self._show_opened)
        self.document.project_changed.connect(self._drop_news_of_shifts)
        self.files.finishing.connect(self.pages.line.finish_editing)
        self.files.finishing.connect(self._finish_orders)
        self.files.finishing.connect(self.document.plan_needed)
        self.importer.edited.connect(self._show_line)
        self.importer.orders_taken.connect(self._show_orders)
        self.importer.matrix_found.connect(self.pages.show_people)
        self.importer.matrix_found.connect(self.pages.people.importer.read_source)
        self.pages.currentChanged.connect(self._follow_page)
        self.pages.orders.runner.running_changed.connect(self._show_sequencing)
        self.pages.line.table_pasted.connect(self.importer.paste_text)
        self.pages.trade_offs.plan_panel.moves.export_button.clicked.connect(self.exporter.export_moves)
        self.pages.people.importer.file_opened.connect(self.files.protect)
        self.pages.people.export_button.clicked.connect(self.exporter.skills.trigger)
        self.pages.staffing.export_button.clicked.connect(self._export_workers)
        self.runner.running_changed.connect(self._show_run)
        self.runner.refused.connect(self._show_refusal)
        self.runner.compiler.changed.connect(self._show_compiling)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_appearance)
        follow(self._show_theme, self.document.theme_changed)
        follow(self._show_title, self.storage.changed)

    def _lay_out(self) -> None:
        self.addToolBar(self.menus.toolbar)
        self.compile_note.hide()
        self.statusBar().addPermanentWidget(self.compile_note)
        centre = QWidget()
        vbox(
            centre,
            self.banner,
            self.length_question,
            self.pages.kept_columns,
            (self.pages, 1),
            margins=FLUSH,
            spacing=0,
        )
        self.setCentralWidget(centre)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.geometry):
            room = self.screen().availableSize()
            self.resize(FIRST_SIZE.expandedTo(room * 0.8).boundedTo(room))
            if room.width() <= FIRST_SIZE.width() or room.height() <= FIRST_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def begin(self, path: Path | None) -> None:
        """Show the file that was asked for, else work that a crash left unsaved, else the smallest example."""
        if path:
            self.importer.open(path, at_start=True)
            self.files.offer_recovery()
        elif not self.files.recover() and not self.banner.text:
            self.files.open_example(EXAMPLES[0])
            for last in self.preferences.recent_files[:1]:
                reopen = command(self, f"Reopen {no_mnemonic(last.name[:40])}", partial(self.importer.open, last))
                self.banner.tell(self.banner.text, action=reopen)

    def set_appearance(self, appearance: str) -> None:
        self.preferences.appearance = appearance
        self._follow_appearance()

    def shut_down(self) -> None:
        """Work that is still unsaved keeps its recovery copy."""
        # First, since threads may take a while, and a window destroyed in sight sends events to half-gone pages.
        self.hide()
        self.runner.shut_down()
        self.pages.orders.runner.shut_down()
        self.storage.recovery.shut_down()
        for ahead in self.findChildren(Ahead):
            ahead.drop()
        for waiting in self.findChildren(CompiledJob):
            waiting.abandon()
        for job in self.findChildren(Job):
            job.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self.windowHandle().installEventFilter(self.importer)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Whoever made the window calls `shut_down` afterwards."""
        self.files.finishing.emit()
        if self.storage.modified and not self._may_close:
            event.ignore()
            self.files.after_saving(self._close_unasked)
            return
        self.preferences.geometry = self.saveGeometry()
        self.runner.forget()
        self.storage.recovery.discard()

    def _close_unasked(self) -> None:
        self._may_close = True
        self.close()

    def _follow_appearance(self) -> None:
        theme = theme_for(self.preferences.appearance)
        apply_theme(theme)
        self.document.set_theme(theme)

    def _show_theme(self) -> None:
        self.menus.toolbar.set_theme(self.document.theme)

    def _show_title(self) -> None:
        # Qt puts the mark for unsaved changes at [*], and shows a doubled one as it is.
        self.setWindowTitle(f"{self.storage.name.replace('[*]', '[*][*]')}[*] – {APP_NAME}")
        self.setWindowModified(self.storage.modified)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 8000)

    def _leave_the_line(self, has_results: bool) -> None:
        """A page that is on show follows every change, and the diagram would be laid out for nobody."""
        if has_results:
            self.pages.go_to(TRADE_OFFS)

    def _drop_news_of_shifts(self) -> None:
        """Once it is no longer true."""
        news = self.banner.text.partition("\n")[0]
        if news.endswith(OTHER_SHIFTS) and [news] != assumed_shifts(self.document.line):
            self.banner.drop_first_line()

    def _show_opened(self) -> None:
        self.banner.hide()
        self.statusBar().clearMessage()
        orders, has_tasks = self.document.project.orders, bool(self.document.line.tasks)
        is_for_orders = orders is not None and (bool(orders.rearranged) or not has_tasks)
        self.pages.go_to(ORDERS if is_for_orders else TRADE_OFFS if self.document.front else LINE)

    def _export_workers(self) -> None:
        if found := self.pages.staffing.found:
            self.exporter.export_workers(found, self.pages.staffing.remarks)

    def _show_orders(self) -> None:
        self.pages.orders.state.reset_view()
        self.pages.go_to(ORDERS)

    def _finish_orders(self) -> None:
        self.pages.orders.side.finish_editing()
        self.pages.orders.runner.hand_in()

    def _follow_page(self, page: int) -> None:
        self.controls.serve_orders(page == ORDERS)
        self.exporter.serve_orders(page == ORDERS)

    def _show_sequencing(self) -> None:
        if self.pages.orders.runner.running:
            self.banner.hide()
            self.pages.go_to(ORDERS)

    def _show_line(self) -> None:
        self.pages.go_to(LINE)

    def _show_run(self) -> None:
        if self.runner.running and self.runner.compiler.compiling:
            self.banner.tell(_WAITING)
        elif self.runner.running:
            self.banner.hide()
            self.pages.go_to(TRADE_OFFS)
        elif self.banner.text == _WAITING:
            self.banner.hide()

    def _show_refusal(self, error: InputError) -> None:
        is_published = self.document.project.settings.algorithm != DEFAULT_ALGORITHM
        remedy = self.controls.settings_action if is_published and not self.document.faults else None
        self.banner.warn(*error.messages, action=remedy)
        if self.document.faults:
            self._show_line()
            self.pages.line.show_first_fault()

    def _show_compiling(self) -> None:
        self.compile_note.setVisible(self.runner.compiler.compiling)
        self._show_run()
