"""Collects garbage on the window's thread. A collection set off in a worker would free Qt objects there, and crash."""

import gc
import time

from pyqtgraph.util.garbage_collector import GarbageCollector

from mmal_desktop.export.progress import is_step_running

_SECONDS = 0.25
_IDLE_SHARE, _IDLE_CHECKS = 0.04, 8
"""The user has paused if the window has worked less than this share of the time, for so many checks in a row."""
_PATIENCE = 10
"""Without a pause, a full collection comes so many times later."""


class Collector(GarbageCollector):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(interval=_SECONDS)
        self._usual = self.threshold = gc.get_threshold()
        self._worked, self._idle_checks = time.thread_time(), 0

    def check(self) -> None:
        """An import or an export holds an object for each cell until it ends, and looking at all would stall."""
        if not is_step_running():
            self._wait_for_a_pause()
            super().check()

    def _wait_for_a_pause(self) -> None:
        """A full collection can take over 100 ms with a large line, so it should come when no one is waiting."""
        before, self._worked = self._worked, time.thread_time()
        self._idle_checks = self._idle_checks + 1 if self._worked - before < _IDLE_SHARE * _SECONDS else 0
        young, middle, full = self._usual
        self.threshold = young, middle, full if self._idle_checks >= _IDLE_CHECKS else _PATIENCE * full
