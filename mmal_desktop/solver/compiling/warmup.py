"""Compiling the kernels, or loading them from the cache, before a search's clock starts.

python -m mmal_desktop.solver.compiling.warmup [balancing] [filling] [published] [crews] [orders] [questions] [teams]
"""

import contextlib
import enum
import functools
import gc
import operator
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.kernels.cache import cache_folder
from mmal_desktop.solver.engine.pipeline import usable_cores

COMPILE_COMMAND = [sys.executable, "-m", "mmal_desktop.solver.compiling.warmup"]
"""A child process that fills the cache, so that compiling does not hold up the window. `names` gives its arguments."""
_UNUSED_SECONDS = 30 * 86400


class Kernels(enum.Flag):
    """Each set is compiled when it is first needed."""

    BALANCING = enum.auto()
    FILLING = enum.auto()
    PUBLISHED = enum.auto()
    CREWS = enum.auto()
    ORDERS = enum.auto()
    QUESTIONS = enum.auto()
    TEAMS = enum.auto()


_FIRST_CALLS = {
    Kernels.BALANCING: ("local_search", "starting_plans"),
    Kernels.FILLING: ("filling",),
    Kernels.PUBLISHED: ("published",),
    Kernels.CREWS: ("crew_annealing", "crew_filling"),
    Kernels.ORDERS: ("orders",),
    Kernels.QUESTIONS: ("questions",),
    Kernels.TEAMS: ("teams",),
}
"""The functions of `first_calls`, which is slow to import. Where a set has two, two processes compile it."""

_loading = threading.Lock()
_loaded: set[Kernels] = set()


def names(kernels: Kernels) -> list[str]:
    return [str(one.name).lower() for one in kernels]


def is_loaded(kernels: Kernels) -> bool:
    return _loaded.issuperset(kernels)


def is_compiled(kernels: Kernels) -> bool:
    """Whether `load` will be quick."""
    return all(one in _loaded or _marker(one).exists() for one in kernels)


def load(kernels: Kernels = Kernels.BALANCING) -> None:
    with _loading:
        wanted = [one for one in kernels if one not in _loaded]
        if not wanted:
            return
        calls, collecting = [call for one in wanted for call in _FIRST_CALLS[one]], gc.isenabled()
        gc.disable()  # Compiling makes millions of objects that last, and looking through them only costs time.
        try:
            _compile_side_by_side([call for one in wanted if not is_compiled(one) for call in _FIRST_CALLS[one]])
            _call(calls)
        except InputError:
            raise
        except Exception:  # A damaged cache file can fail to unpickle in any way; a real fault will come again.
            shutil.rmtree(cache_folder(), ignore_errors=True)
            _call(calls)
        finally:
            if collecting:
                gc.enable()
        _loaded.update(wanted)
        with contextlib.suppress(OSError):
            for one in wanted:
                _marker(one).touch()
            _drop_unused_caches()


def _marker(one: Kernels) -> Path:
    """The file that says that the cache holds a set."""
    return cache_folder() / f"complete-{names(one)[0]}"


def _drop_unused_caches() -> None:
    for folder in cache_folder().parent.glob("kernels-*"):
        used = [marker.stat().st_mtime for marker in folder.glob("complete*")]
        if used and time.time() - max(used) > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)


def _call(calls: list[str]) -> None:
    try:
        from mmal_desktop.solver.compiling import first_calls
    except (ImportError, OSError) as error:
        cause = f"The search cannot start, because one of its libraries does not load: {str(error).strip()}"
        raise InputError(cause, "Install MMAL Desktop again.") from error
    first_calls.run(calls)


def _compile_side_by_side(calls: list[str]) -> None:
    """A second process makes every other call, and leaves its kernels in the cache."""
    if len(calls) < 2 or usable_cores() < 2:
        return
    command, quiet = [sys.executable, "-m", f"{__package__}.first_calls", *calls[::2]], subprocess.DEVNULL
    windowless = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, creationflags=windowless)
    except OSError:
        return
    try:
        _call(calls[1::2])
        child.wait()
    finally:
        child.kill()
        child.communicate()


if __name__ == "__main__":
    load(functools.reduce(operator.or_, [Kernels[name.upper()] for name in sys.argv[1:]] or [Kernels.BALANCING]))
