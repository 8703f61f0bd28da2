"""A row of choices with a button that starts and stops work off the window's thread."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QSpinBox, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.job import Work
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, hbox, named


class WorkBar(QWidget):
    """`prepare` gives the work to run and its kernels, or raises InputError, which the banner then shows."""

    starting = Signal()
    changed = Signal()
    """The work has begun, ended or been refused."""

    def __init__(
        self,
        verb: str,
        choices: Sequence[QWidget | str],
        prepare: Callable[[], tuple[Work, Kernels]],
        compiler: Compiler,
    ) -> None:
        super().__init__()
        self._verb, self._prepare = verb, prepare
        self._counting = ""
        self.is_asked = True
        """Whether the user has started the latest work."""
        self._choices = [plain_label(choice) if isinstance(choice, str) else choice for choice in choices]
        self.banner = Banner(f"{verb}: message")
        self.job = CompiledJob(compiler, self)
        self.button = named(QPushButton(verb), verb)
        self.button.setMinimumWidth(self.button.sizeHint().width())
        self.progress = named(QProgressBar(), f"{verb}: progress")
        self.progress.setMaximumWidth(260)
        self.progress.hide()
        hbox(self, *self._choices, self.button, (self.progress, 100), (None, 1), margins=FLUSH)
        self.button.clicked.connect(self._start_or_stop)
        self.job.refused.connect(self._refuse)
        self.job.ended.connect(self._show_state)
        compiler.changed.connect(self._show_counting)

    @property
    def running(self) -> bool:
        return self.job.running

    def show_progress(self, done: int, total: int, noun: str) -> None:
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self._counting = f"%v of %m {noun}"
        self._show_counting()

    def _show_counting(self) -> None:
        is_compiling = self.job.is_waiting and self.job.compiler.compiling
        self.progress.setFormat("Compiling the search first…" if is_compiling else self._counting)

    def abandon(self) -> None:
        self.job.abandon()
        self.banner.hide()
        self._show_state()

    def _start_or_stop(self) -> None:
        if self.running:
            self.job.stop()
        else:
            self.start()

    def start(self) -> None:
        self.starting.emit()
        self.start_unasked()
        self.is_asked = True

    def start_unasked(self) -> None:
        """It leaves alone whatever the user is typing."""
        self.is_asked = False
        self.banner.hide()
        try:
            work, kernels = self._prepare()
        except InputError as error:
            self._refuse(error)
            self.changed.emit()
            return
        self.job.start(work, kernels)
        self._show_state()

    def _refuse(self, error: InputError) -> None:
        self.banner.warn(*error.messages)

    def _show_state(self) -> None:
        self.button.setText("Stop" if self.running else self._verb)
        self.progress.setVisible(self.running)
        self._show_counting()
        for widget in self._choices:
            widget.setEnabled(not self.running or isinstance(widget, QLabel))
        self.changed.emit()


def whole_number(name: str, most: int, value: int, suffix: str = "") -> QSpinBox:
    return named(QSpinBox(minimum=1, maximum=most, value=value, suffix=suffix), name, name)
