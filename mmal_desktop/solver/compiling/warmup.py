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
WITH_CREWS = "--crews"

_UNUSED_SECONDS = 30 * 86400
_loading = threading.Lock()
_loaded: set[bool] = set()
"""Whether with the kernels for crews."""


def is_compiled(*, crews: bool = False) -> bool:
    """Whether `load` will be quick."""
    return crews in _loaded or _marker(cache_folder(), crews).exists()


def load(*, crews: bool = False) -> None:
    """The kernels for crews are left until a line has some, so that no one else waits for them."""
    with _loading:
        if crews in _loaded:
            return
        try:
            if not is_compiled() and usable_cores() > 1:
                _compile_side_by_side()
            _run_every_kernel(crews)
        except Exception:  # A damaged cache file can fail to unpickle in any way; a real fault will come again.
            shutil.rmtree(cache_folder(), ignore_errors=True)
            _run_every_kernel(crews)
        _loaded.update((False, crews))
        with contextlib.suppress(OSError):
            for part in {False, crews}:
                _marker(cache_folder(), part).touch()
            _drop_unused_caches()


def _marker(folder: Path, crews: bool = False) -> Path:
    return folder / ("complete-crews" if crews else "complete")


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


def _run_every_kernel(crews: bool) -> None:
    from mmal_desktop.solver.compiling import first_calls

    first_calls.run_local_search()
    first_calls.run_the_rest()
    if crews:
        first_calls.run_crews()


if __name__ == "__main__":
    load(crews=WITH_CREWS in sys.argv)
