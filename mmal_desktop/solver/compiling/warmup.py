"""Compiling the kernels, or loading them from the cache, before a search's clock starts."""

import contextlib
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

from mmal_desktop.solver.kernels.cache import cache_folder
from mmal_desktop.solver.pipeline import usable_cores

COMPILE_COMMAND = [sys.executable, "-m", "mmal_desktop.solver.compiling.warmup"]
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
            if not is_compiled() and usable_cores() > 1:
                _compile_side_by_side()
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


def _compile_side_by_side() -> None:
    """The local search takes as long to compile as all the rest, which a second process does meanwhile."""
    from mmal_desktop.solver.compiling import first_calls

    command, quiet = [sys.executable, "-m", first_calls.__name__], subprocess.DEVNULL
    windowless = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=windowless)
    except OSError:
        return
    try:
        first_calls.run_local_search()
        child.wait()
    finally:
        child.kill()
        child.wait()


def _run_every_kernel() -> None:
    from mmal_desktop.solver.compiling import first_calls

    first_calls.run_local_search()
    first_calls.run_the_rest()


if __name__ == "__main__":
    load()
