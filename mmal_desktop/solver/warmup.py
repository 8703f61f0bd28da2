"""Compiling the kernels, or loading them from the cache, before a search's clock starts."""

import contextlib
import shutil
import sys
import threading
import time
from pathlib import Path

from mmal_desktop.solver.cache import cache_folder

COMPILE_COMMAND = [sys.executable, "-m", "mmal_desktop.solver.warmup"]
"""A child process that fills the cache, so that compiling does not hold up the window."""

_UNUSED_SECONDS = 30 * 86400
_loading = threading.Lock()
_loaded = threading.Event()


def is_compiled() -> bool:
    """Whether `load` will be quick."""
    return _loaded.is_set() or _marker(cache_folder()).exists()


def load() -> None:
    with _loading:
        if _loaded.is_set():
            return
        try:
            _run_every_kernel()
        except Exception:  # A damaged cache file can fail to unpickle in any way; a real fault will come again.
            shutil.rmtree(cache_folder(), ignore_errors=True)
            _run_every_kernel()
        _loaded.set()
        with contextlib.suppress(OSError):
            _marker(cache_folder()).touch()
            _drop_unused_caches()


def _marker(folder: Path) -> Path:
    return folder / "complete"


def _drop_unused_caches() -> None:
    for folder in cache_folder().parent.glob("kernels-*"):
        if _marker(folder).exists() and time.time() - _marker(folder).stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)


def _run_every_kernel() -> None:
    from mmal_desktop.model.line import Line, Task
    from mmal_desktop.model.settings import PaperParameters, Settings
    from mmal_desktop.solver.published import PublishedSearch
    from mmal_desktop.solver.stop import Stop

    tasks = (Task("1", "", (3.0, 1.0)), Task("2", "", (1.0, 2.0), ("1",)), Task("3", "", (2.0, 2.0)))
    line = Line("", ("A", "B"), tasks, (2, 1)).with_station_count(2)
    published = PublishedSearch(line, Settings("mnsea", paper=PaperParameters(grid=2)), Stop())
    published.evolve()
    published.front()


if __name__ == "__main__":
    load()
