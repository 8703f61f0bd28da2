"""The ways that a line, a list of orders or a skill matrix comes in: Open, Import, the clipboard and a dropped file."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QWidget

from mmal_desktop.analysis.orders.next_day import is_same_day
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.diagrams.reading import DIAGRAM_SUFFIXES
from mmal_desktop.files.orders.reading import OrderReading, is_order_list, read_public, saved_orders
from mmal_desktop.files.people.recognising import is_skill_matrix
from mmal_desktop.files.project.project_file import SUFFIX
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import BENCHMARK_SUFFIXES, TABLE_SUFFIXES, Reading, Source, open_source, pasted_source
from mmal_desktop.line.defaults import paced_by_demand
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.project.project import Project
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import ask, ask_to_open, busy, meanwhile, show
from mmal_desktop.ui.importing.dialog import ImportDialog, Outcome, Purpose
from mmal_desktop.ui.importing.orders import (
    going_on,
    is_mended,
    lifted_limits,
    on_the_same_day,
    tail_for,
    with_list,
    with_orders_of,
)
from mmal_desktop.ui.importing.orders_dialog import OrdersDialog
from mmal_desktop.ui.orders.carrying import carrying_over
from mmal_desktop.ui.project_files import ProjectFiles, assumed_shifts
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences

_SUFFIXES = (SUFFIX, *TABLE_SUFFIXES, *BENCHMARK_SUFFIXES, *DIAGRAM_SUFFIXES)
_TITLES = {"new": "Open a line", "update": "Update the line from a file", "join": "Add a model from a file"}


class Importer(QObject):
    edited = Signal()
    """An import changed the open line, or brought another."""
    orders_taken = Signal()
    matrix_found = Signal(object)
    """The source of a skill matrix for the open line."""
    _dropped = Signal(object)

    def __init__(
        self, window: QWidget, document: Document, files: ProjectFiles, banner: Banner, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._banner, self._preferences = banner, preferences
        self._dragged: list[Path] = []
        # Queued, since the program that the file came from waits until the drop returns.
        self._dropped.connect(self._open_dropped, Qt.ConnectionType.QueuedConnection)

    def ask(self, purpose: Purpose = "new") -> None:
        then = partial(self.open, purpose=purpose)
        ask_to_open(self._window, _TITLES[purpose], self._preferences.last_folder, _SUFFIXES, then)

    def open(self, path: Path, purpose: Purpose = "new", *, at_start: bool = False) -> None:
        """A table gets a preview; at the start, with nothing to replace, only one that leaves something to decide."""
        try:
            with busy():
                if purpose == "new" and (public := read_public(path)):
                    self._take_orders(public)
                    return
                source = meanwhile(partial(open_source, path), is_kept=path.suffix.lower() == SUFFIX)
                if (
                    purpose == "new"
                    and source.is_table
                    and meanwhile(partial(is_order_list, source, self._document.line))
                ):
                    self._preview_orders(source)
                    return
                is_matrix = purpose == "new" and meanwhile(partial(is_skill_matrix, source, self._document.line))
        except InputError as error:
            self._banner.warn(f"{path.name} could not be opened.", *error.messages)
            return
        if is_matrix:
            self._files.protect(path.absolute())
            self._take_matrix(source)
            return
        reading = source.whole or (_plain_reading(source) if at_start else None)
        if reading and purpose == "new" and reading.is_project and self._files.has_unsaved_work:
            self._files.after_saving(partial(self._read_again, path))
        elif reading and purpose == "new":
            self._files.after_saving(partial(self._files.show_reading, reading, path))
        else:
            self._show_preview(source, path, purpose)

    def ask_for_orders(self) -> None:
        ask_to_open(
            self._window, "Import orders", self._preferences.last_folder, TABLE_SUFFIXES, self._open_orders, "Orders"
        )

    def _open_orders(self, path: Path) -> None:
        """Whatever its headers look like."""
        try:
            with busy():
                if public := read_public(path):
                    self._take_orders(public)
                else:
                    self._preview_orders(meanwhile(partial(open_source, path)))
        except InputError as error:
            self._banner.warn(f"{path.name} could not be opened.", *error.messages)

    def _preview_orders(self, source: Source) -> None:
        if saved := saved_orders(source):
            self._take_orders(saved)
            return
        self._files.finishing.emit()
        dialog = OrdersDialog(self._window, self._document, source)
        dialog.chosen.connect(dialog.accept)
        dialog.chosen.connect(self._take_orders)
        show(dialog)

    def _take_orders(self, reading: OrderReading) -> None:
        self._files.finishing.emit()
        earlier = self._document.project.orders
        if earlier and is_same_day(earlier, reading.orders):
            reading, tail = replace(reading, orders=on_the_same_day(earlier, reading.orders)), tuple[Order, ...]()
        else:
            tail = tail_for(self._document.project, reading.orders)
        afresh = partial(self._show_orders, reading, None)
        if earlier and tail:
            question, lists = carrying_over(earlier, reading.orders, tail, self._document.line)
            answers = {text: partial(self._show_orders, replace(reading, orders=own), None) for text, own in lists}
            ask(self._window, question, answers)
        elif earlier and is_mended(earlier, reading.orders):
            question = "Most of these orders are open already. Keep their sequence, with what is launched and locked?"
            ask(
                self._window, question, {"&Keep": partial(self._show_orders, reading, earlier), "Start &afresh": afresh}
            )
        else:
            afresh()

    def _show_orders(self, reading: OrderReading, running: OrderList | None) -> None:
        try:
            orders = going_on(running, reading.orders) if running else reading.orders
        except InputError as error:
            self._banner.warn("The list does not fit the running sequence.", *error.messages)
            return
        self._document.edit("Import orders", with_list(self._document.project, orders))
        self.orders_taken.emit()
        warnings = [*reading.warnings, *(lifted_limits(running, orders) if running else ())]
        self._banner.warn(*warnings)
        self._banner.setVisible(bool(warnings))

    def _read_again(self, path: Path) -> None:
        """The unsaved work may just have been saved to this very file."""
        try:
            with busy():
                self._files.show_reading(meanwhile(partial(read_file, path), is_kept=True), path)
        except InputError as error:
            self._banner.warn(f"{path.name} could not be opened.", *error.messages)

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard()
        if paths := _local_files(clipboard.mimeData()):
            self.open(paths[0])
        else:
            self.paste_text(clipboard.text())

    def paste_text(self, text: str) -> None:
        if not text.strip():
            self._banner.warn("The clipboard holds no table. Select the cells in your spreadsheet and copy them.")
            return
        try:
            source = pasted_source(text)
            if is_order_list(source, self._document.line):
                self._preview_orders(replace(source, name="Pasted orders"))
                return
        except InputError as error:
            self._banner.warn("The pasted text could not be read.", *error.messages)
            return
        if is_skill_matrix(source, self._document.line):
            self._take_matrix(source)
        else:
            self._show_preview(source, None, "new")

    def _take_matrix(self, source: Source) -> None:
        self._files.finishing.emit()
        self._banner.hide()
        self.matrix_found.emit(source)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """On the window's handle, where a file arrives before a chart or a text field can swallow it."""
        if isinstance(event, QDragEnterEvent):
            # Asked for once: each asking goes to the other program, which may be gone by the time of the drop.
            self._dragged = _local_files(event.mimeData())
        if not isinstance(event, QDropEvent) or not self._dragged:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if event.type() == QEvent.Type.Drop:
            self._dropped.emit(self._dragged)
        return True

    def _open_dropped(self, paths: list[Path]) -> None:
        if len(paths) > 1:
            self._banner.warn("Drop one file at a time. The preview can then add it to the open line as a model.")
        else:
            self.open(paths[0])

    def _show_preview(self, source: Source, path: Path | None, purpose: Purpose) -> None:
        self._files.finishing.emit()
        folder = path.parent if path else self._preferences.last_folder
        dialog = ImportDialog(self._window, self._document, source, purpose, folder)
        dialog.chosen.connect(partial(self._take, dialog, path))
        show(dialog)

    def _take(self, dialog: ImportDialog, path: Path | None, outcome: Outcome) -> None:
        def open_it() -> None:
            dialog.accept()
            opened = with_orders_of(self._document.project, outcome.project)
            self._files.show_reading(
                Reading(opened), path, saved=bool(path) and outcome.is_as_in_file and not opened.orders
            )
            self.edited.emit()

        project = self._document.project
        if outcome.purpose == "new" and (path or project.line.tasks):
            self._files.after_saving(open_it)
            return
        dialog.accept()
        if outcome.purpose == "new":
            line = _with_settings_of(project.line, outcome.project.line)
            pasted = replace(project, line=line, positions={}, last_import=outcome.project.last_import)
            self._document.edit("Paste a table", pasted)
        else:
            self._document.edit(_TITLES[outcome.purpose], outcome.project)
        self._banner.hide()
        if outcome.purpose == "new" and (told := assumed_shifts(self._document.line)):
            self._banner.tell(*told)
        self.edited.emit()


def _with_settings_of(empty: Line, pasted: Line) -> Line:
    """What was set on the empty line stays, wherever the pasted table does not say otherwise."""
    names = "stations", "period", "cycle_units", "takt", "calendar", "conveyor", "goal", "variation", "costs"
    unsaid = {name: getattr(empty, name) for name in names if getattr(pasted, name) == getattr(Line(), name)}
    if pasted.names_period:
        unsaid.pop("period", None)
    return paced_by_demand(replace(pasted, name=empty.name, **unsaid))


def _plain_reading(source: Source) -> Reading | None:
    found = preview(source)
    return Reading(Project(found.line), warnings=found.warnings) if found.line and not found.questions else None


def _local_files(data: QMimeData | None) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
