"""Collects garbage on the window's thread. A collection set off in a worker would free Qt objects there, and crash."""

from pyqtgraph.util.garbage_collector import GarbageCollector

from mmal_desktop.export.progress import is_step_running

_SECONDS = 0.25


class Collector(GarbageCollector):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(interval=_SECONDS)

    def check(self) -> None:
        """An import or an export holds an object for each cell until it ends, and looking at all would stall."""
        if not is_step_running():
            super().check()
