"""What the header of a number column says: whether it is a time, of which model, and in which unit."""

import re
import string
from collections.abc import Mapping, Sequence
from typing import Literal

from mmal_desktop.files.cells import is_dash, is_number
from mmal_desktop.files.table.frame import Column
from mmal_desktop.files.table.header import MARK
from mmal_desktop.files.table.labels import is_dated_demand
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only, unit_named

Kind = Literal["timed", "plain", "summary", "other"]

ABOUT_TIME = (
    "time",
    "task",
    "qualifier",
    "standard",
    "average",
    "total",
    "takt",
    "labour",
    "machine",
    "cure",
    "observed",
)
PART_WORDS = ("by_hand", "walk", "worth")
UNNAMED = "A"
"""The model of a table whose one column of times names none."""
_NOT_TIME = (
    "minor", "sequence", "id", "station", "stations", "demand", "unit", "note", "predecessors", "successors", "outline",
)  # fmt: skip
_BRACKETED = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_WORDS = re.compile(r"[A-Z]?[a-z]+|[^\W_]+")
_UNFINISHED = re.compile(r"(?i)tb[acd]|todo|\?+|=.+|#[A-Z/0]+[!?]?|[~<>≈] ?[\d.,]+")
"""What stands where a time should be."""
_MEASURE = re.compile(r"[^\W\d] *[(\[](m[2²3³]|ft[2²]|sq ?(m|ft)|[cm]m|Nm|lbs?|pts?)[)\]]$")
"""A unit that no time has, in brackets after a word. M2 in capitals is a model."""
_RATE = re.compile(r"(?i)(/|\bper |\bpro )(h|hr|hour|std|stunde|min|minute|shift|day)\b|\b(uph|pph|jph)\b")
"""So many units in a time, as in 'pcs/h'."""
_EDGES = " _-–:/,."


def holds_times(column: Column) -> bool:
    if not column.sample:
        return any(text and is_dash(text) for text in column.values) and not says(column.title, "note")
    words = {text for text in column.sample if not is_number(text) and not _UNFINISHED.fullmatch(text)}
    return column.numbers >= 1 / 3 or not words or is_just(column.title, "time", "task")


def kinds_of(columns: Sequence[Column]) -> dict[Column, Kind]:
    kinds = {column: _kind(column) for column in columns}
    return kinds | dict.fromkeys(_spreads(kinds), "other")


def is_titled_as_time(column: Column) -> bool:
    return says(column.header, "time") or unit_in(column) is not None


def _spreads(kinds: Mapping[Column, Kind]) -> list[Column]:
    """Such as 'Basic SD' beside 'Basic', or 'Std' beside 'Mean'. Elsewhere 'Std' is a model."""
    titles = {fold(column.title) for column in kinds}
    if {"timed", "summary"} & set(kinds.values()):
        titles.add("")
    rests = {column: re.subn(r"\b(sd|stdv?|cv|var)\b", "", fold(column.title)) for column in kinds}
    return [c for c, (rest, found) in rests.items() if found and rest.strip() in titles and not is_just(rest, "time")]


def _kind(column: Column) -> Kind:
    own, group = title_kind(column.title), title_kind(column.group)
    if own == "plain" and (group == "other" or says(column.unit_note, "other")):
        return "other"
    if own == "plain" and (says(column.group, "time") or column.unit_note or ":" in "".join(column.sample)):
        return "timed" if says(column.group, "time") or unit_in(column) or not column.unit_note else own
    return own


def title_kind(title: str) -> Kind:
    title = re.sub(r"\d\s*%", "", title)
    bare = re.sub(r"\d+", "", title)
    if (says(title, "time") or split_unit(title)[1]) and is_just(title, "labour", "time", "task"):
        return "timed"
    # 'Rack space' is a measure, but 'Rack' may be a model.
    is_score = is_just(_BRACKETED.sub("", title), "score", "minor", "filler", "needed")
    if (
        says(title, "other")
        or is_dated_demand(title)
        or (_RATE.search(title) and not says(title, "time"))
        or (_MEASURE.search(title) and not says(title, "time"))
        or (is_score and not is_just(title, "furniture"))
        or re.search(r"\btime (sd|std|cv|var)$", fold(title))
        or says(title, "predecessors", "successors")
    ):
        return "other"
    if says(title, *_NOT_TIME) and says_only(title if says(title, "minor") else bare, *_NOT_TIME, *ABOUT_TIME):
        return "other"
    if says(title, "total", "average") or is_just(title, "takt", "time"):
        return "summary"
    return "timed" if says(title, "time") or (len(title) > 2 and unit_named(title)) else "plain"


def _with_cmin(text: str) -> str:
    """In a German study, HM is a hundredth of a minute. Elsewhere it may be a model."""
    return re.sub(r"[(\[]HM[)\]]|\bin HM\b", "(cmin)", text) if "zeit" in fold(text) else text


def split_unit(text: str) -> tuple[str, str | None]:
    """The text without the time unit that it names, and that unit."""
    text = _with_cmin(text)
    for part in () if _unknown_unit(text) else _BRACKETED.finditer(text):
        inner = re.sub(r"(?i)^(in|en) |\s*(/|per )\D*$", "", part[1].strip())
        if (unit := unit_named(inner)) or re.fullmatch(r"(?i)[hms]+(:[hms]+)+", inner):
            return f"{text[: part.start()]} {text[part.end() :]}".strip(), unit
    words = [] if _unknown_unit(text) else list(_WORDS.finditer(text))
    for at, word in reversed(list(enumerate(words))):
        # 'Min time' is no unit, nor is the letter in 'Model S'.
        capital = word[0].isascii() and not word[0].islower()
        placed = says(text, "time") or len(words) == 1 or text[word.start() - 1] in "_/"
        plausible = (at > 0 or len(words) == 1) and (len(word[0]) > 2 or (placed and not capital))
        if plausible and (unit := unit_named(word[0])):
            before = re.sub(r"(?i)\b(in|en)[ _]$", "", text[: word.start()])
            return (before + text[word.end() :]).strip(_EDGES), unit
    return text, None


def _unknown_unit(text: str) -> str | None:
    """Such as '(1/100 h)' or '(min/100 pcs)': a unit of time with a number in it."""
    parts = (part for part in _BRACKETED.finditer(text) if re.search(r"/\s*\d|\d\s*/|0[.,]\d", part[1]))
    several = re.search(r"(?i)\b(per|pro|je|pour|por) 10+\b( ?[^\W\d]+)?", text)
    return next((part[0] for part in parts if any(map(unit_named, fold(part[1]).split()))), several and several[0])


def unknown_unit(column: Column) -> str | None:
    return None if column.marked else _unknown_unit(f"{column.header} {column.unit_note}")


def unit_in(column: Column) -> str | None:
    if column.marked:
        return None
    return next(filter(None, (split_unit(text)[1] for text in (column.unit_note, column.title, column.group))), None)


def header_units(columns: Sequence[Column]) -> list[str | None]:
    units = [unit_in(column) for column in columns]
    # In 'Frame (S)' beside 'Frame (L)', the letter is a size.
    sizes = any(re.search(r"[(\[][A-Z][)\]]", column.title) for column in columns) and len(set(units)) > 1
    return [None] * len(columns) if sizes else units


def _without_time_words(text: str) -> str:
    def kept(word: re.Match[str]) -> str:
        return "" if says(word[0], "time", "task") and says_only(word[0], "time", "task") else word[0]

    if not says(text, "time"):
        return text
    rest = re.sub(r"(?i)^(of|for|für) ", "", " ".join(_WORDS.sub(kept, text).split()).strip(_EDGES))
    return whole[1] if (whole := _BRACKETED.fullmatch(rest)) else rest


def model_name(column: Column) -> str:
    """What the header says beside 'time' and the unit."""
    name = _without_time_words(split_unit(column.title)[0])
    if says_only(name, *ABOUT_TIME) and says(column.title, "time") and column.group:
        group = _without_time_words(split_unit(column.group)[0])
        return name if says_only(group, *ABOUT_TIME) else group
    return name


def owner_of(column: Column) -> str:
    """Of a part of a time, such as 'Deluxe walk (s)': what its header says beside that, which is the model."""
    words = (*PART_WORDS, "labour", "time", "work")
    header = split_unit(column.group)[0] if not says_only(column.group, *ABOUT_TIME, "work", "filler") else ""
    header = f"{header} {split_unit(column.title)[0]}"
    if says_only(header, *words, "task", "standard"):
        return ""
    return " ".join(word for word in re.split(r"[\s_()]+", header) if not says_only(word, *words) or len(word) == 1)


def model_names(columns: Sequence[Column], *, has_parts: bool = False) -> list[str]:
    """A name for each time column. They may repeat."""
    if all(column.marked for column in columns):
        return [column.title.removeprefix(MARK) for column in columns]
    title = _with_cmin(columns[0].title) if len(columns) == 1 else ""
    is_time = says(title, "time", "by_hand", "average", "total", "observed")
    if is_time and (says_only(title, *ABOUT_TIME, *PART_WORDS, "normal", "extreme", "each") or _unknown_unit(title)):
        return [UNNAMED]
    if has_parts and all(says(column.title, *PART_WORDS, "labour") for column in columns):
        return [owner_of(column) or UNNAMED for column in columns]
    sized = not any(header_units(columns)) and any(map(unit_in, columns))
    some = len({says(column.title, "time") for column in columns}) > 1
    for names in (
        [c.title if sized else split_unit(c.title)[0] if some else model_name(c) for c in columns],
        [split_unit(column.header)[0] for column in columns],
    ):
        if all(names) and len(set(names)) == len(names):
            return names
    letters = [*string.ascii_uppercase, *(f"M{number}" for number in range(27, len(columns) + 1))]
    return [model_name(column) or letter for column, letter in zip(columns, letters, strict=False)]
