"""Opens a file or pasted text and tells by its content what it is."""

import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from mmal_desktop.files.benchmarks import read_benchmark
from mmal_desktop.files.decoding import ENCODINGS, decode
from mmal_desktop.files.project_file import DamagedResultsError, decode_project
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.text_tables import split_table, unpacked
from mmal_desktop.files.workbooks import is_workbook, read_workbook
from mmal_desktop.model import limits
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.plan import Front
from mmal_desktop.model.project import Project

TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")
BENCHMARK_SUFFIXES = (".in2", ".IN2", ".alb")


@dataclass(frozen=True)
class Reading:
    project: Project
    front: Front | None = None
    warnings: tuple[str, ...] = ()
    is_project: bool = False
    layout: tuple[str, ...] = ()
    """Of a table: where the tasks were found, and each column's role."""


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    sheets: tuple[Sheet, ...] = ()
    warnings: tuple[str, ...] = ()
    whole: Reading | None = None
    """A project or a benchmark file, which leaves nothing to choose."""
    data: bytes = b""
    """Of a text file, which can be read again in another encoding."""
    guessed_encoding: str | None = None

    @property
    def is_table(self) -> bool:
        return self.whole is None


def open_source(path: str | Path, encoding: str | None = None) -> Source:
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    _check_size(len(data))
    name = path.stem.encode(errors="replace").decode()
    if is_workbook(data):
        sheets, warnings = read_workbook(data)
        return Source(name, tuple(map(unpacked, sheets)), tuple(warnings))
    return text_source(name, data, encoding)


def text_source(name: str, data: bytes, encoding: str | None) -> Source:
    is_project = re.match(rb'\s*\{\s*"', data)  # Its format says UTF-8, so there is nothing to guess.
    text, guess = decode(data, "utf-8" if is_project else encoding)
    remedy = "If letters look wrong, choose another: under Encoding in the import preview, or with --encoding."
    if guess in ENCODINGS:
        guess = f"{guess}, {ENCODINGS[guess]}"
    warnings = (f"The file's encoding was guessed to be {guess}. {remedy}",) if guess else ()
    return replace(_from_text(name, text), warnings=warnings, data=data, guessed_encoding=guess)


def pasted_source(text: str) -> Source:
    _check_size(len(text))
    return _from_text("Pasted table", text)


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.MAX_FILE_BYTES // 1024**2} MB.")


def _project(text: str) -> Reading:
    try:
        return Reading(*decode_project(text), is_project=True)
    except DamagedResultsError as error:
        warning = f"{error} The line was opened without its plans."
        return Reading(error.project, warnings=(warning,), is_project=True)


def _from_text(name: str, text: str) -> Source:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    start = text[:2000].lstrip()
    if not text.strip():
        raise InputError("The file is empty, so it has no tasks.")
    if re.match(r'\{\s*("|\}|$)', start):
        return Source(name, whole=_project(text))
    if benchmark := read_benchmark(text):
        line, warnings = benchmark
        return Source(name, whole=Reading(Project(replace(line, name=name)), warnings=tuple(warnings)))
    if re.match(r"<(\?xml|!doctype|html|table|meta)|MIME-Version", start, re.IGNORECASE):
        raise InputError("The file is a web page or XML. Open it in your spreadsheet program and save it as xlsx.")
    if start.startswith("%PDF") or re.search(r"[\x01-\x08\x0e-\x19]", start):
        raise InputError("The file is not a table (CSV, text, xlsx, xls or ods), a benchmark file or a project.")
    return Source(name, (unpacked(split_table(name, unicodedata.normalize("NFC", text))),))
