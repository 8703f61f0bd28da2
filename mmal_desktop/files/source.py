"""Opens a file or pasted text and tells by its content what it is."""

import codecs
import locale
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from mmal_desktop.files.benchmarks import read_benchmark
from mmal_desktop.files.project_file import DamagedResultsError, decode_project
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.text_tables import split_table, unpacked
from mmal_desktop.files.vocabulary import says
from mmal_desktop.files.workbooks import is_workbook, read_workbook
from mmal_desktop.model import limits
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.plan import Front
from mmal_desktop.model.project import Project

TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")
BENCHMARK_SUFFIXES = (".in2", ".IN2", ".alb")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1254", "cp1251", "cp949", "gb18030", "cp932", "cp950", "cp1257", "cp1253", "cp874",
    "cp1256", "cp1255", "mac_roman", "cp850", "utf_16_le", "utf_16_be",
)  # fmt: skip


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

    @property
    def is_table(self) -> bool:
        return self.whole is None


def open_source(path: str | Path) -> Source:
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
    text, code_page = _decode(data)
    source = _from_text(name, text)
    if code_page and source.is_table:
        warning = f"The file is not in UTF-8 and was read as {code_page}. If letters look wrong, save it as CSV UTF-8."
        return replace(source, warnings=(warning,))
    return source


def pasted_source(text: str) -> Source:
    _check_size(len(text))
    return _from_text("Pasted table", text)


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.MAX_FILE_BYTES // 1024**2} MB.")


def _decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    if marked:
        return data.decode(marked, errors="replace"), None
    # UTF-16 without a mark has a zero beside each separator and digit.
    if data[:100].rstrip(b"\0").count(0) <= min(len(data), 100) / 5:
        try:
            return data.decode(), None
        except UnicodeDecodeError:
            pass
    from charset_normalizer import CharsetMatch, from_bytes

    local = locale.getencoding().replace("cp936", "gb18030")

    def rank(match: CharsetMatch) -> tuple[int, float, bool, int]:
        # A short table fits several code pages equally well; known header words, then this computer's own page,
        # then the commoner page decide.
        cells = [cell for cell in re.split(r"[\t\n,;|]", str(match)[:1000]) if not cell.isascii()]
        known = sum(says(cell, "task", "name", "predecessors", "successors", "time") for cell in cells)
        commonest = min((at for at, page in enumerate(_CODE_PAGES) if page in match.could_be_from_charset), default=0)
        is_local = local in _CODE_PAGES and local in match.could_be_from_charset
        return -known, round(match.chaos, 1), not is_local, _CODE_PAGES.index(local) if is_local else commonest

    best = min(from_bytes(data, cp_isolation=list(_CODE_PAGES), threshold=0.5), key=rank, default=None)
    code_page = _CODE_PAGES[rank(best)[-1] if best else 0]
    return data.decode(code_page, errors="replace"), code_page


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
