"""Gets the search's kernels ready without freezing the window."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, QProcess, Signal

from mmal_desktop.solver import warmup
from mmal_desktop.solver.stop import Stop
from mmal_desktop.ui.state.job import Job


class Compiler(QObject):
    """Compiles in a child process if the cache is cold, since a thread would freeze the window, then loads."""

    changed = Signal()
    finished = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.ready = False
        self._child: QProcess | None = None
        self._loading = Job(self)
        self._loading.ended.connect(self._finish)

    @property
    def compiling(self) -> bool:
        return self._child is not None

    def prepare(self) -> None:
        if self.ready or self.compiling or self._loading.running:
            return
        if warmup.is_compiled():
            self._loading.start(_load)
            return
        self._child = QProcess(self)
        self._child.setProcessChannelMode(QProcess.ProcessChannelMode.ForwardedErrorChannel)
        self._child.stateChanged.connect(self._child_changed)
        self.changed.emit()
        self._child.start(warmup.COMPILE_COMMAND[0], warmup.COMPILE_COMMAND[1:])

    def shut_down(self) -> None:
        child, self._child = self._child, None
        if child:
            child.kill()
            child.waitForFinished()
        self._loading.shut_down()

    def _child_changed(self, state: QProcess.ProcessState) -> None:
        if state == QProcess.ProcessState.NotRunning and self._child:
            self._child.deleteLater()
            self._child = None
            # If the child failed, loading compiles here instead: less smooth, but the user gets a plan.
            self._loading.start(_load)
            self.changed.emit()

    def _finish(self) -> None:
        self.ready = True
        self.finished.emit()


def _load(_stop: Stop) -> Iterator[None]:
    warmup.load()
    yield None
