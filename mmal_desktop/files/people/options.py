"""What the command line and the API can say about people."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.people.marks import typed_pace
from mmal_desktop.files.people.reading import with_people_file
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import person_named, with_presence
from mmal_desktop.problem.columns import name_key


def with_people_options(
    line: Line,
    path: str | Path | None,
    absent: Sequence[str],
    trained: Sequence[str] | None,
    sheet: str | None,
    encoding: str | None,
    warn: Callable[[str], object],
) -> Line:
    """Each of `trained` is a mark, or a mark and its pace, as in '2=70%'."""
    if path is not None:
        paces = None if trained is None else dict(map(_with_pace, trained))
        line, warnings = with_people_file(line, path, sheet, paces, encoding)
        for warning in warnings:
            warn(warning)
    elif trained is not None or sheet is not None:
        raise InputError("--trained and --people-sheet say how to read a skill matrix. Give it with --people FILE.")
    names = {person_named(line, name, "Absent").name for name in _rejoined(line, absent)}
    return with_presence(line, names, is_here=False) if names else line


def _with_pace(item: str) -> tuple[str, float]:
    mark, equals, pace = item.partition("=")
    if not equals:
        return mark, 1.0
    if (found := typed_pace(pace)) is None:
        raise InputError(f"Trained: '{pace}' is no pace for '{mark}'. Write it as in {mark}=70%.")
    return mark, found


def _rejoined(line: Line, parts: Sequence[str]) -> Iterator[str]:
    """A list is split at its commas, and a name such as 'Doe, Jo' has one."""
    known, rest = {name_key(person.name) for person in line.people.persons}, list(parts)
    while rest:
        count = 2 if name_key(", ".join(rest[:2])) in known else 1
        yield ", ".join(rest[:count])
        del rest[:count]
