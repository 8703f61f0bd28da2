"""Collects garbage on the window's thread. A collection set off in a worker would free Qt objects there, and crash."""

import gc
import time

from pyqtgraph.util.garbage_collector import GarbageCollector

from mmal_desktop.export.progress import is_step_running

_SECONDS = 0.25
_IDLE_SHARE, _IDLE_CHECKS = 0.04, 8
"""The user has paused if the program has worked less than this share of the time, for so many checks in a row."""
_PATIENCE_CHECKS = 1200
"""Without a pause, a full collection comes after five minutes."""
_MOST_AT_ONCE = 30_000
"""Objects that may gather in the middle generation. Looking through so many takes about 15 ms."""


class Collector(GarbageCollector):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(interval=_SECONDS)
        self._worked = time.process_time()
        self._idle_checks = self._busy_checks = self._gathered = 0

    def check(self) -> None:
        """An import or an export holds an object for each cell until it ends, and looking at all would stall."""
        if is_step_running():
            return
        young, middle, full = (count > most for count, most in zip(gc.get_count(), self.threshold, strict=True))
        if self._is_time_for_all() and full:
            gc.collect(2)
            self._busy_checks = self._gathered = 0
        elif young:
            self._gathered += gc.get_count()[0]
            if middle or self._gathered > _MOST_AT_ONCE:
                self._gathered = 0
                gc.collect(1)
            else:
                gc.collect(0)

    def _is_time_for_all(self) -> bool:
        """A full collection can take over 100 ms with a large line, so it should come when no one is waiting."""
        before, self._worked = self._worked, time.process_time()
        if self._worked - before < _IDLE_SHARE * _SECONDS:
            self._idle_checks += 1
        else:
            self._idle_checks, self._busy_checks = 0, self._busy_checks + 1
        return self._idle_checks >= _IDLE_CHECKS or self._busy_checks >= _PATIENCE_CHECKS
