"""Opens a file or pasted text and tells by its content what it is."""

import contextlib
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.benchmarks import COUNT_OR_TIME, read_benchmark
from mmal_desktop.files.decoding import ENCODINGS, decode
from mmal_desktop.files.diagrams.diagram import Diagram, task_sheet
from mmal_desktop.files.diagrams.reading import read_diagram
from mmal_desktop.files.project.project_file import decode_project, refuse_too_many_tasks
from mmal_desktop.files.project.project_format import FORMAT
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.text_tables import split_table, unpacked
from mmal_desktop.files.workbooks.reading import first_rows_of_workbook, is_workbook, read_workbook
from mmal_desktop.plans.front import Front
from mmal_desktop.project.project import Project

ENCODING_REMEDY = "If letters look wrong, choose another: under Encoding in the import preview, or with --encoding."
TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")
BENCHMARK_SUFFIXES = (".in2", ".IN2", ".alb")
MOST_TASK_ROWS = limits.MAX_TASKS + 1000
"""With room for headings, subtotals and notes."""

_FIRST_ROWS = MOST_TASK_ROWS + 200
"""Those, and the titles and the header above them."""
_BINARY_SHARE = 0.03
"""Of random bytes, 8% are such control characters. A table may have a stray one in a name."""
_PROJECT = re.compile(rb'\s*\{\s*"')


@dataclass(frozen=True)
class Reading:
    project: Project
    front: Front | None = None
    warnings: tuple[str, ...] = ()
    is_project: bool = False
    layout: tuple[str, ...] = ()
    """Of a table: where the tasks were found, and each column's role."""
    columns: tuple[tuple[str, str], ...] = ()
    """Of a table: the header and the role of each column that holds anything."""


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    sheets: tuple[Sheet, ...] = ()
    warnings: tuple[str, ...] = ()
    whole: Reading | None = None
    """A project or a benchmark file, which leaves nothing to choose."""
    data: bytes = b""
    """Of a text file, which can be read again in another encoding."""
    encoding: str | None = None
    """If it was chosen."""
    guessed_encoding: str | None = None
    in_full: Callable[[], "Source"] | None = None
    """Reads the whole file, if `sheets` hold only its start. The start alone can show that it has too many tasks."""
    diagram: Diagram | None = None
    """What the one sheet was made of, if the file is a drawing."""

    @property
    def is_table(self) -> bool:
        return self.whole is None


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    _check_size(len(data))
    return data


def open_source(path: str | Path, encoding: str | None = None) -> Source:
    path = Path(path)
    data = read_bytes(path)
    name = path.stem.encode(errors="replace").decode()
    if is_workbook(data):
        read, start = partial(_workbook_source, name), first_rows_of_workbook(data, _FIRST_ROWS)
    else:
        read = partial(text_source, name, encoding=encoding, is_in2=path.suffix.lower() == ".in2")
        start = _first_rows_of_text(data)
    if start is not None:
        # What is wrong with the start alone may be right in the whole.
        with contextlib.suppress(InputError):
            if (source := read(start)).is_table and not source.diagram:
                return replace(source, data=source.data and data, in_full=cache(partial(read, data)))
    return read(data)


def _workbook_source(name: str, data: bytes) -> Source:
    sheets, warnings = read_workbook(data)
    return Source(name, tuple(map(unpacked, sheets)), tuple(warnings))


def _first_rows_of_text(data: bytes) -> bytes | None:
    end = b"\n" if b"\n" in data else b"\r"
    rows = None if _PROJECT.match(data) else re.match(b"(?:[^%b]*+%b){%d}" % (end, end, _FIRST_ROWS), data)
    if rows is None:
        return None
    # In UTF-16, a line's end may take a second byte.
    return data[: rows.end() + (rows.end() % 2 and data[rows.end() : rows.end() + 1] == b"\0")]


def text_source(name: str, data: bytes, encoding: str | None, *, is_in2: bool = False) -> Source:
    """`is_in2` says that the file's name ends so, which settles what a list of numbers is."""
    if _PROJECT.match(data):
        refuse_too_many_tasks(data)
        encoding = "utf-8"  # Its format says so.
    text, guess = decode(data, encoding)
    if guess in ENCODINGS:
        guess = f"{guess}, {ENCODINGS[guess]}"
    warnings = (f"The file's encoding was guessed to be {guess}. {ENCODING_REMEDY}",) if guess else ()
    source = _from_text(name, text, is_in2)
    return replace(source, warnings=warnings + source.warnings, data=data, encoding=encoding, guessed_encoding=guess)


def pasted_source(text: str) -> Source:
    _check_size(len(text))
    return _from_text("Pasted table", text)


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.MAX_FILE_BYTES // 1024**2} MB.")


def _project(text: str) -> Reading:
    warnings: list[str] = []
    project, front = decode_project(text, warnings.append)
    return Reading(project, front, tuple(warnings), is_project=True)


def _from_text(name: str, text: str, is_in2: bool = False) -> Source:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    start = text[:2000].lstrip()
    if not text.strip():
        raise InputError("The file is empty, so it has no tasks or orders.")
    # A project with anything typed above it is a damaged project, and no table.
    if re.match(r'\{\s*("|\}|$)', start) or re.search(rf'"format":\s*"{FORMAT}"', start):
        return Source(name, whole=_project(text))
    if benchmark := read_benchmark(text, is_in2):
        line, warnings = benchmark
        # A count and so many numbers may also be a bare list of times, whose precedences are in another file.
        sheets = (split_table(name, text),) if warnings == [COUNT_OR_TIME] else ()
        return Source(name, sheets, whole=Reading(Project(replace(line, name=name)), warnings=tuple(warnings)))
    if diagram := read_diagram(text):
        return Source(name, (task_sheet(name, diagram),), diagram.warnings_as_line, diagram=diagram)
    if re.match(r"<(\?xml|!doctype|html|table|meta)|MIME-Version", start, re.IGNORECASE):
        raise InputError("The file is a web page or XML. Open it in your spreadsheet program and save it as xlsx.")
    if start.startswith("%PDF") or len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > _BINARY_SHARE * len(start):
        raise InputError("The file is not a table (CSV, text, xlsx, xls or ods), a benchmark file or a project.")
    return Source(name, (unpacked(split_table(name, unicodedata.normalize("NFC", text))),))
