"""Compiling the kernels, or loading them from the cache, before a search's clock starts."""

import contextlib
import shutil
import subprocess
import sys
import threading
import time

from mmal_desktop.solver.kernels.cache import cache_folder
from mmal_desktop.solver.pipeline import usable_cores

COMPILE_COMMAND = [sys.executable, "-m", "mmal_desktop.solver.compiling.warmup"]
"""A child process that fills the cache, so that compiling does not hold up the window."""
WITH_CREWS, FOR_ORDERS = "--crews", "--orders"
_UNUSED_SECONDS = 30 * 86400

_loading = threading.Lock()
_loaded: set[str] = set()
"""The markers of what this process has loaded."""


def is_compiled(*, crews: bool = False, orders: bool = False) -> bool:
    """Whether `load` will be quick."""
    return all(name in _loaded or (cache_folder() / name).exists() for name in _markers(crews, orders))


def load(*, crews: bool = False, orders: bool = False) -> None:
    """The kernels for crews are left until a line has some, so that no one else waits for them.

    Those for `orders` stand alone, and come without the ones that balance a line.
    """
    with _loading:
        if _loaded.issuperset(markers := _markers(crews, orders)):
            return
        try:
            if not orders and not is_compiled() and usable_cores() > 1:
                _compile_side_by_side()
            _run_every_kernel(crews, orders)
        except Exception:  # A damaged cache file can fail to unpickle in any way; a real fault will come again.
            shutil.rmtree(cache_folder(), ignore_errors=True)
            _run_every_kernel(crews, orders)
        _loaded.update(markers)
        with contextlib.suppress(OSError):
            for name in markers:
                (cache_folder() / name).touch()
            _drop_unused_caches()


def _markers(crews: bool, orders: bool) -> list[str]:
    """The files that say in the cache what it holds."""
    return ["complete-orders"] if orders else ["complete", *["complete-crews"] * crews]


def _drop_unused_caches() -> None:
    for folder in cache_folder().parent.glob("kernels-*"):
        used = [marker.stat().st_mtime for marker in folder.glob("complete*")]
        if used and time.time() - max(used) > _UNUSED_SECONDS:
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


def _run_every_kernel(crews: bool, orders: bool) -> None:
    if orders:
        from mmal_desktop.solver.compiling.first_orders import run_orders

        run_orders()
        return
    from mmal_desktop.solver.compiling import first_calls

    first_calls.run_local_search()
    first_calls.run_the_rest()
    if crews:
        first_calls.run_crews()


if __name__ == "__main__":
    load(crews=WITH_CREWS in sys.argv, orders=FOR_ORDERS in sys.argv)
