"""The mmal command. Each subcommand is a module here, imported only when it is the one asked for."""

import argparse
import difflib
import errno
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.protection import protecting

COMMANDS = {
    "check": "read a line and say what was understood",
    "solve": "balance and sequence a line",
    "staff": "find the fewest workers that hold the takt",
    "sequence": "put a list of orders in sequence",
    "evaluate": "score a given plan",
    "sweep": "compare numbers of workers: their output, relief, cost and moves",
    "study": "compare algorithms on a table of problems",
}
BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    # The searches have threads of their own. Those of numpy's library would spin beside them, for small products.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _write_any_letter()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        code = _run_command(words[0], words[1:]) if words and words[0] in COMMANDS else _open_window(words)
        if sys.stdout:
            sys.stdout.flush()
    except InputError as error:
        from mmal_desktop.cli.terminal import say

        for message in error.messages:
            say(f"Error: {message}")
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # The reader has gone, as `head` does. Python would fail again when it flushes stdout at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return code


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument, as it does a bad file name."""
    is_as_on_windows = error.errno == errno.EINVAL and error.filename is None and sys.platform == "win32"
    return is_as_on_windows or isinstance(error, BrokenPipeError)


def _write_any_letter() -> None:
    """Pipes get UTF-8, not the system's code page; a terminal keeps its encoding and never fails on a letter."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def _run_command(name: str, words: list[str]) -> int:
    with _without_collecting():
        command = import_module(f"{__name__}.{name}")
    # An abbreviation that works today would stop working when an option is added.
    parser = argparse.ArgumentParser(f"mmal {name}", description=f"{COMMANDS[name].capitalize()}.", allow_abbrev=False)
    command.add_arguments(parser)
    args = parser.parse_args(words)

    from mmal_desktop.cli.reading import files_named

    with protecting(files_named(args)):
        return int(command.run(args))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """What imports make is there to stay, and looking through it only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _open_window(words: list[str]) -> int:
    listed = "\n".join(f"  {name:10}{purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="mmal",
        usage="mmal [FILE]\n       mmal COMMAND FILE [options]",
        description="Balance and sequence a mixed-model assembly line. With no command, open the window.",
        epilog=f"commands:\n{listed}\n\n`mmal COMMAND --help` lists a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a line or a project to open")
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    if words and not words[0].startswith("-") and not os.path.exists(words[0]):  # noqa: PTH110 - Path's can raise.
        hint = "".join(f" Did you mean `mmal {name}`?" for name in difflib.get_close_matches(words[0], COMMANDS, 1))
        raise InputError(f"There is no file or command '{words[0]}'.{hint or ' See `mmal --help`.'}")
    args = parser.parse_args(words)
    if args.version:
        from importlib.metadata import version

        print(f"mmal {version('mmal-desktop')}")
        return 0

    from mmal_desktop.ui.app import run

    return run(args.file)
