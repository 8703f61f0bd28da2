"""Work that needs kernels: it waits for the compiler, runs off the window's thread, and can be stopped or dropped."""

import time

from PySide6.QtCore import QObject, Signal

from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.job import Job, Work


class CompiledJob(QObject):
    yielded = Signal(object)
    refused = Signal(object)
    """The InputError that ended the work."""
    ended = Signal()
    """Also if it was stopped while it waited, but not if it was abandoned."""

    def __init__(self, compiler: Compiler, parent: QObject, *, latest_only: bool = False) -> None:
        """`latest_only` is as for a `Job`."""
        super().__init__(parent)
        self.compiler, self._job = compiler, Job(self, latest_only=latest_only)
        self._waiting: tuple[Work, Kernels] | None = None
        self._began = 0.0
        self._job.yielded.connect(self.yielded)
        self._job.refused.connect(self.refused)
        self._job.ended.connect(self.ended)
        compiler.changed.connect(self._begin)

    @property
    def is_waiting(self) -> bool:
        return self._waiting is not None

    @property
    def is_working(self) -> bool:
        return self._job.running

    @property
    def running(self) -> bool:
        return self.is_waiting or self.is_working

    @property
    def seconds(self) -> float:
        """Since the latest work began, without its wait."""
        return time.monotonic() - self._began

    def start(self, work: Work, kernels: Kernels) -> None:
        self._waiting = work, kernels
        self.compiler.add(kernels)
        self.compiler.prepare()
        self._begin()

    def stop(self) -> None:
        """What the work still yields is delivered."""
        if self.is_waiting:
            self._waiting = None
            self.ended.emit()
        else:
            self._job.stop()

    def abandon(self) -> None:
        """No signal follows."""
        self._waiting = None
        self._job.abandon()

    def shut_down(self) -> None:
        """Abandon the work, and wait for its end."""
        self.abandon()
        self._job.shut_down()

    def _begin(self) -> None:
        if self._waiting and self.compiler.has(self._waiting[1]):
            (work, _), self._waiting, self._began = self._waiting, None, time.monotonic()
            self._job.start(work)
