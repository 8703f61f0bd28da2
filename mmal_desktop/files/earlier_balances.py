"""Learns from the files of earlier balances which tasks can change places."""

from collections.abc import Callable
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.table.closing import NO_LINKS
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import learnt_from

_NOT_ABOUT_ORDER = "times", "clock", "decimal", "unit", "demand", "marks", "model", "when", "readings", "scale", "blank"
"""The doubts that do not matter, since only the order of the tasks is taken from such a file."""


def with_earlier_balance(line: Line, path: str | Path, warn: Callable[[str], object]) -> Line:
    """The file is a task table or a project. Its current stations, or else its rows, give the order."""
    name = Path(path).name
    try:
        reading = read_file(path, ignored=_NOT_ABOUT_ORDER)
        learnt = learnt_from(line, reading.project.line)
    except InputError as error:
        raise InputError(*(f"{name}: {message}" for message in error.messages)) from error
    for warning in (warning for warning in reading.warnings if warning != NO_LINKS):
        warn(f"{name}: {warning}")
    return learnt
