"""Open, and the examples."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from mmal_desktop.files.reading import read_file
from mmal_desktop.model.errors import InputError
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import BENCHMARKS, TABLES, ask_to_open
from mmal_desktop.ui.examples import EXAMPLES, Example
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences


class ProjectFiles(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, document: Document, banner: Banner, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._banner, self._preferences = window, document, banner, preferences

    def open_at_start(self, path: Path | None) -> None:
        if path:
            self.open(path)
        else:
            self.open_example(EXAMPLES[0])

    def ask_to_open(self) -> None:
        ask_to_open(self._window, "Open", self._preferences.last_folder, f"Lines ({TABLES} {BENCHMARKS})", self.open)

    def open_example(self, example: Example) -> None:
        self._document.open(read_file(example.path).project)
        self._banner.tell("This is an invented example. Press Optimise to find plans for it, or open your own line.")

    def open(self, path: Path) -> None:
        try:
            reading = read_file(path)
        except InputError as error:
            self._banner.warn(f"{path.name} could not be opened.", *error.messages)
            return
        self._document.open(reading.project, reading.front)
        self._preferences.add_recent_file(path.resolve())
        if reading.warnings:
            self._banner.warn(*reading.warnings)
