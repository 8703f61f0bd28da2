"""Talking to the terminal. Results go to stdout and all else to stderr; no text is ever read as markup."""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from mmal_desktop.common.words import printable
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

PIPE_WIDTH = 110


def say(text: str) -> None:
    print(one_line(text), file=sys.stderr, flush=True)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def warn(text: str) -> None:
    say(f"Warning: {text}")


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console  # Scripts that ask for JSON need not wait for it.

    class Plain(Console):
        def render_str(self, text: str, **options: Any) -> "Text":
            """Every string passes through here, in a table too."""
            return super().render_str(printable(text), **options)

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else PIPE_WIDTH
    return Plain(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(title: str, *, shown: bool = True) -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes the share done, from 0 to 1, and a note. Only a terminal shows the bar."""
    if not (shown and sys.stderr.isatty()):
        yield lambda share, note: None
        return

    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    texts = (TextColumn(f"{{task.fields[{field}]}}", markup=False) for field in ("title", "note"))
    columns = next(texts), BarColumn(bar_width=24, complete_style="blue"), TaskProgressColumn(), next(texts)
    with Progress(*columns, console=console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task(title, total=1, title=title, note="")
        yield lambda share, note: bar.update(task, completed=min(1.0, share), note=one_line(note))


def compile_once(kernels: warmup.Kernels) -> None:
    """Load the search, and say so if this machine must compile it first."""
    if not warmup.is_compiled(kernels):
        say("Compiling the search for this computer. Each kind is compiled once only.")
    warmup.load(kernels)
    gc.freeze()  # Otherwise each collection, and the last at exit, looks through all of numba.


@contextmanager
def stop_on_ctrl_c() -> Iterator[Stop]:
    """The first Ctrl-C sets the stop, so that results so far are kept. The second ends the command."""
    stop = Stop()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
