"""What only one person can do, and which one training would gain most."""

from PySide6.QtWidgets import QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.staffing.laying_out import kernels_of
from mmal_desktop.staffing.training_gain import Gains, training_gains
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Work
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import FLUSH, named, vbox
from mmal_desktop.ui.work_bar import WorkBar
from mmal_desktop.wording.people import sole_texts

ASK = "Which training gains most?"
_COVERED = "At least two of those here can do each task."


class TrainingPanel(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._tried: Line | None = None
        self.sole = named(plain_label(wrap=True), "What only one person can do")
        self.gains = named(plain_label(wrap=True), "What training would gain")
        self.bar = WorkBar(ASK, [], self._prepare, runner.compiler)
        vbox(self, self.sole, self.bar, self.bar.banner, self.gains, margins=FLUSH, spacing=4)
        self.gains.hide()
        self.bar.job.yielded.connect(self._show_gains)
        runner.starting.connect(self.bar.abandon)
        document.project_changed.connect(self._forget)
        WhenShown(self, self._show_line, document.project_changed)

    def _show_line(self) -> None:
        line, faults = self._document.line, [own.message for own in self._document.faults if own.field == "people"]
        texts = faults or sole_texts(line) or ([_COVERED] if len(line.people.present) > 1 else [])
        self.sole.setText("\n".join(text[:400] for text in texts[:6]))
        set_tone(self.sole, "warning" if faults else "normal")

    def _prepare(self) -> tuple[Work, Kernels]:
        document = self._document
        if document.faults:
            raise InputError(f"Mend the line first. {document.faults[0].message}")
        line = self._tried = document.line
        settings = Settings(seed=document.project.settings.seed, threads=document.project.settings.threads)
        known = [document.plan] if document.plan and not document.is_out_of_date(document.plan) else []
        self.gains.hide()
        return lambda stop: training_gains(line, settings, stop, known), kernels_of(line, settings)

    def _show_gains(self, found: Gains) -> None:
        self.bar.show_progress(found.searched, found.searches, "searches")
        if found.is_done:
            self.gains.setText("\n".join(found.sentences))
            self.gains.show()

    def _forget(self) -> None:
        if self._tried is not None and self._tried is not self._document.line:
            self._tried = None
            self.bar.abandon()
            self.gains.hide()
