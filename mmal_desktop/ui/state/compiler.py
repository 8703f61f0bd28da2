"""Gets the search's kernels ready without freezing the window."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QObject, QProcess, QTimer, Signal

from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.stop import Stop
from mmal_desktop.ui.state.job import Job

LONGEST_LOAD_MS = 3000


class Compiler(QObject):
    """Compiles in a child process if the cache is cold, since a thread would freeze the window, then loads."""

    changed = Signal()
    finished = Signal()

    def __init__(self, parent: QObject | None = None, *, orders: bool = False) -> None:
        """With `orders`, it is for the search for a sequence, and not for the one that balances a line."""
        super().__init__(parent)
        self._orders = orders
        self.ready = False
        self._wants_crews = self._takes_crews = False
        """Whether the kernels for crews are asked for, and whether they are among those last started on."""
        self._child: QProcess | None = None
        self._loading = Job(self)
        self._loading.ended.connect(self._finish)
        self._patience = QTimer(self, singleShot=True, interval=LONGEST_LOAD_MS)
        self._patience.timeout.connect(self.changed)

    @property
    def compiling(self) -> bool:
        """A load that takes long has found the cache damaged, and is compiling after all."""
        return self._child is not None or (self._loading.running and not self._patience.isActive())

    def add_crews(self) -> None:
        """From now on, the search for crews must be ready too."""
        if not self._wants_crews:
            self._wants_crews, self.ready = True, False
            self.prepare()

    def prepare(self) -> None:
        if self.ready or self.compiling or self._loading.running:
            return
        self._takes_crews = self._wants_crews
        if warmup.is_compiled(crews=self._takes_crews, orders=self._orders):
            self._patience.start()
            self._loading.start(partial(_load, self._takes_crews, self._orders))
            return
        self._child = QProcess(self)
        self._child.setProcessChannelMode(QProcess.ProcessChannelMode.ForwardedErrorChannel)
        self._child.stateChanged.connect(self._child_changed)
        self.changed.emit()
        flags = [warmup.WITH_CREWS] * self._takes_crews + [warmup.FOR_ORDERS] * self._orders
        self._child.start(warmup.COMPILE_COMMAND[0], warmup.COMPILE_COMMAND[1:] + flags)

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
            self._loading.start(partial(_load, self._takes_crews, self._orders))

    def _finish(self) -> None:
        self._patience.stop()
        if self._wants_crews and not self._takes_crews:
            self.prepare()
            return
        self.ready = True
        self.changed.emit()
        self.finished.emit()


def _load(crews: bool, orders: bool, _stop: Stop) -> Iterator[None]:
    warmup.load(crews=crews, orders=orders)
    yield None
