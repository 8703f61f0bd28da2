"""A table's columns under its header, and the rows above and below it."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mmal_desktop.common.limits import MAX_MODELS, MAX_TASKS
from mmal_desktop.files.cells import is_dash, is_number
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.header import HEADER_SEARCH, MARK, SURE_WORDS, TASKS, find_header, titles_of
from mmal_desktop.files.table.keys import distinct_keys
from mmal_desktop.files.table.labels import label_of
from mmal_desktop.files.vocabulary import is_just, means_none, says

SAMPLE = 200
WORK: tuple[Role, ...] = ("time", "part", "reading")
"""The roles of the columns that a task's time is made of."""
_MARKS = {
    "1", "1.0", "x", "×", "y", "yes", "true", "j", "ja", "wahr", "oui", "vrai", "si", "sí", "sì", "verdadero", "sim",
    "tak", "ano", "igen", "evet", "ya", "có", "да", "예", "네", "はい", "是", "ใช่", "نعم", "✓", "✔", "√", "●", "○", "•",
}  # fmt: skip
_NO_MARKS = {
    "0", "0.0", "-1", "n", "nein", "non", "falsch", "faux", "falso", "não", "nao", "nee", "nej", "nie", "ne", "nem",
    "hayır", "hayir", "tidak", "아니오", "아니요", "いいえ", "否", "ไม่", "لا",
}  # fmt: skip
"""Beside the words for 'none'."""


def is_mark(text: str) -> bool:
    return text.casefold() in _MARKS


def is_flag(text: str) -> bool:
    """A mark, or what says that there is none."""
    return is_mark(text) or text.casefold() in _NO_MARKS or means_none(text)


def is_code(text: str) -> bool:
    """As ids are, and names are not."""
    return len(text) <= (3 if text.isascii() else 1) or (
        text.count(" ") <= 1 and any(letter.isdigit() for letter in text)
    )


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    label: str
    """Such as 'column D'."""
    title: str
    group: str
    """What stands over the title in a header of several rows."""
    unit_note: str
    """What stands under the title in a row of units."""
    values: list[str]
    """The cells of the first rows that look like tasks."""
    key: str
    """Tells it from the table's other columns by its header, wherever it stands."""

    @property
    def header(self) -> str:
        return f"{self.group} {self.title}".strip()

    @property
    def described(self) -> str:
        return f"{self.label} ({quoted(self.title)})" if self.title else self.label

    @property
    def marked(self) -> bool:
        return self.title.startswith(MARK)

    @cached_property
    def sample(self) -> list[str]:
        return list(itertools.islice((text for text in self.values if text and not means_none(text)), SAMPLE))

    @cached_property
    def numbers(self) -> float:
        """The share of numbers and clock times among the cells that say something."""
        return sum(map(is_number, self.sample)) / max(1, len(self.sample))

    @cached_property
    def wordy(self) -> bool:
        return 2 * sum(not is_code(text) and not is_number(text) for text in self.sample) > len(self.sample)

    @cached_property
    def filled(self) -> float:
        return sum(map(bool, self.values)) / max(1, len(self.values))

    @cached_property
    def distinct(self) -> float:
        given = [text for text in self.values if text]
        return len(set(given)) / max(1, len(given))

    @property
    def is_constant(self) -> bool:
        return len(self.sample) > 2 and len(set(self.sample)) == 1

    @cached_property
    def is_flags(self) -> bool:
        return all(map(is_flag, self.sample))

    @cached_property
    def is_marks(self) -> bool:
        """Also with a count among them, as in x, x, 2."""
        words = [text for text in self.sample if not re.fullmatch(r"\d\d? ?[x×]?", text)]
        return self.is_flags or (any(map(is_mark, words)) and all(map(is_flag, words)))


@dataclass(frozen=True, eq=False)
class Frame:
    sheet: Sheet
    header_rows: tuple[int, ...]
    above: list[int]
    body: list[int]
    columns: list[Column]
    """Those with anything in the header or below it."""

    @cached_property
    def marked(self) -> bool:
        return any(column.marked for column in self.columns)


@dataclass(frozen=True, eq=False)
class Table:
    frame: Frame
    roles: Mapping[int, Role]

    @property
    def sheet(self) -> Sheet:
        return self.frame.sheet

    @cached_property
    def _by_role(self) -> dict[Role, list[Column]]:
        found: dict[Role, list[Column]] = {}
        for column in self.frame.columns:
            found.setdefault(self.roles.get(column.index, "skip"), []).append(column)
        return found

    def columns(self, *roles: Role) -> list[Column]:
        return [column for role in roles for column in self._by_role.get(role, ())]

    @property
    def model_columns(self) -> list[Column]:
        """Those under which a closing row gives each model's demand."""
        return self.columns("needs") or self.time_columns

    @property
    def time_columns(self) -> list[Column]:
        """One for each model. Where the time comes from readings, the first of those stands for it."""
        return self.columns("time") or self.columns("reading")[:1] or self.columns("part")[:1]

    def text(self, row: int, role: Role) -> str:
        return next((self.sheet.shown(row, column.index) for column in self._by_role.get(role, ())), "")

    def texts(self, row: int, *roles: Role) -> list[str]:
        """The filled cells, leaving out those that a merge only covers."""
        return [text for column in self.columns(*roles) if (text := self.sheet.text(row, column.index))]


def find_frame(sheet: Sheet, left_out: frozenset[int] = frozenset()) -> Frame:
    rows = [row for row in sheet.filled_rows if row not in left_out and not all(map(is_dash, sheet.rows[row]))]
    header = find_header(sheet, rows)
    if header:
        above, body = rows[: rows.index(header[0])], rows[rows.index(header[-1]) + 1 :]
    else:
        first = next((at for at, row in enumerate(rows[:HEADER_SEARCH]) if _is_data(sheet, row)), 0)
        above, body = rows[:first], rows[first:]
    head = body[: MAX_TASKS + 1000]
    likely = [row for row in head if not _is_aside(sheet, row, header)] or head
    used = sorted({column for row in (*header, *head) for column in sheet.filled(row)})
    titles = titles_of(sheet, header, used)
    uses = Counter(title for title, _, _ in titles)
    keys = distinct_keys(
        (f"{group} {title}" if uses[title] > 1 else title).strip() or sheet.column_name(index)
        for index, (title, group, _) in zip(used, titles, strict=True)
    )
    columns = [
        Column(index, sheet.column_name(index), *parts, [sheet.text(row, index) for row in likely], key)
        for index, parts, key in zip(used, titles, keys, strict=True)
    ]
    return Frame(sheet, header, above, body, columns)


def repeats_header(sheet: Sheet, row: int, header: Sequence[int]) -> bool:
    return any(sheet.rows[row] == sheet.rows[other] for other in header)


def _is_aside(sheet: Sheet, row: int, header: Sequence[int]) -> bool:
    """Whether a row is too unlike a task to tell anything about the columns."""
    filled = sheet.filled(row)
    if len(filled) == 1 and not is_code(sheet.rows[row][filled[0]]):
        return True
    label = label_of(sheet, row) if len(filled) < 2 * MAX_MODELS else None
    if label and (label.column == filled[0] or (label.sure and label.column == filled[-1])):
        return label.sure or not any(map(is_code, label.values.values())) or label.kind == "total"
    return repeats_header(sheet, row, header)


def _is_data(sheet: Sheet, row: int) -> bool:
    cells = [text for text in sheet.rows[row] if text]
    label = label_of(sheet, row)
    return len(cells) > 1 and any(map(is_number, cells)) and not (label and label.sure) and not cells[0].endswith(":")


def upright(sheet: Sheet) -> Sheet:
    """The sheet with a task in each row, if it has one in each column."""
    rows = sheet.filled_rows
    if not 2 <= len(rows) <= 2 * MAX_MODELS or sheet.height * sheet.width > 2 * MAX_MODELS * MAX_TASKS:
        return sheet
    firsts = ((sheet.rows[row][sheet.filled(row)[0]], len(sheet.filled(row)) - 1) for row in rows)
    # 'Takt' with one number closes an upright table, and heads no row of times.
    heads = [text for text, values in firsts if values > 1 or (values and not says(text, "takt"))]
    titled = [row for row in rows if is_just(sheet.rows[row][sheet.filled(row)[0]], "task", "id")]
    down = any(
        is_just(text, word, "task", "id", "qualifier", "standard") or (word != "time" and says(text, word))
        for text in heads
        for word in SURE_WORDS
    )
    across = any(len(TASKS.meanings(sheet.rows[row])) > 1 for row in rows[:HEADER_SEARCH] if row in titled)
    return sheet.turn() if titled and down and not across and len(sheet.filled(titled[0])) > 2 else sheet
