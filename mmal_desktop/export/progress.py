"""How a long export tells how far it is, and is cancelled."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

_PULSE_SECONDS = 0.02
_STEP = "awaited step"


class CancelledError(Exception):
    """Raised by whoever is shown the progress. A file is written last, so any old one stays as it was."""


class Progress:
    def __init__(self, show: Callable[[float], object] = lambda share: None) -> None:
        """`show` takes the share done, from 0 to 1, on the exporting thread."""
        self._show, self._share = show, 0.0

    def reach(self, share: float) -> None:
        self._share = share
        self.pulse()

    def pulse(self) -> None:
        """Lets a window paint, and take a click on Cancel."""
        self._show(self._share)

    def wait_for(self, step: Callable[[], T], *, is_kept: bool = False) -> T:
        """For a step that cannot report. It must touch no widget. Cancel, where there is one, leaves it to run out.

        If what it makes `is_kept`, a window goes on collecting garbage, or it would have all to look at in the end.
        """
        result: Future[T] = Future()

        def run() -> None:
            try:
                result.set_result(step())
            except Exception as error:
                result.set_exception(error)

        threading.Thread(target=run, name=None if is_kept else _STEP, daemon=True).start()
        while wait([result], _PULSE_SECONDS).not_done:
            self.pulse()
        return result.result()


def is_step_running() -> bool:
    """One that was given to `wait_for`, and whose objects are not kept."""
    return any(thread.name == _STEP for thread in threading.enumerate())
