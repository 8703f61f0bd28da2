"""Work that runs off the window's thread and reports as it goes."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from mmal_desktop.common.errors import InputError
from mmal_desktop.solver.engine.stop import Stop

Work = Callable[[Stop], Iterable[object]]

REST_MS = 70


class Job(QObject):
    """Steps through one iterable at a time in a QThread. Every signal arrives on the window's thread.

    The owner must call `shut_down` before it goes. An error other than InputError is raised again on the window's
    thread, after `ended`.
    """

    yielded = Signal(object)
    refused = Signal(object)
    """The InputError that ended the work."""
    ended = Signal()

    def __init__(self, parent: QObject | None = None, *, latest_only: bool = False) -> None:
        """With `latest_only`, the window rests after each item, to paint and take input, then skips to the newest."""
        super().__init__(parent)
        self._latest_only = latest_only
        self._thread: _Thread | None = None
        self._unfinished: list[_Thread] = []
        """With those that are abandoned and have yet to notice."""
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._deliver)

    @property
    def running(self) -> bool:
        return self._thread is not None

    def start(self, work: Work) -> None:
        """`work(stop)` is called in the thread, so it must touch no widget.

        Work still running is abandoned, and the new begins once that has ended.
        """
        self.abandon()
        self._thread = _Thread(work, self._latest_only, after=self._unfinished[-1:])
        self._unfinished.append(self._thread)
        self._thread.ready.connect(self._deliver)
        self._thread.start()
        self._take_a_rest()

    def stop(self) -> None:
        """Ask the work to end. What it still yields is delivered."""
        if self._thread:
            self._thread.stop.set()
            self._rest.start(0)

    def abandon(self) -> None:
        """Stop without waiting, and drop whatever has not been delivered. No signal follows."""
        thread, self._thread = self._thread, None
        self._rest.stop()
        if thread:
            thread.is_wanted = False
            thread.stop.set()
        if all(own.isFinished() for own in self._unfinished):
            self._unfinished = []

    def shut_down(self) -> None:
        """Abandon the work, and wait for its end."""
        self.abandon()
        for thread in self._unfinished:
            thread.wait()
        self._unfinished = []

    def _take_a_rest(self) -> None:
        if self._latest_only and self._thread and not self._thread.stop.is_set():
            self._rest.start(REST_MS)

    def _deliver(self) -> None:
        # The signal carries nothing, so one left in the queue by abandoned work does no harm.
        thread = self._thread
        if thread is None or self._rest.isActive():
            return
        items, done = thread.take()
        for item in items:
            if thread is self._thread:
                self.yielded.emit(item)
        if items and not done:
            self._take_a_rest()
        if done and thread is self._thread:
            self.shut_down()
            if isinstance(thread.error, InputError):
                self.refused.emit(thread.error)
            self.ended.emit()
            if thread.error and not isinstance(thread.error, InputError):
                raise thread.error


class _Thread(QThread):
    ready = Signal()

    def __init__(self, work: Work, latest_only: bool, after: Sequence[QThread]) -> None:
        super().__init__()
        self.is_wanted = True
        self.stop = Stop()
        self.error: Exception | None = None
        self._work, self._latest_only, self._after = work, latest_only, after
        self._lock = threading.Lock()
        self._items: list[object] = []
        self._done = False

    def run(self) -> None:
        if sys.platform == "linux":  # There it holds for this thread and those it starts, so the window comes first.
            os.nice(10)
        for earlier in self._after:
            earlier.wait()
        try:
            for item in self._work(self.stop) if self.is_wanted else ():
                with self._lock:
                    announced = bool(self._items)
                    if self._latest_only:
                        self._items.clear()
                    self._items.append(item)
                if not announced:
                    self.ready.emit()
        except Exception as error:
            self.error = error
        with self._lock:
            self._done = True
        self.ready.emit()

    def take(self) -> tuple[list[object], bool]:
        with self._lock:
            items, self._items = self._items, []
            return items, self._done
