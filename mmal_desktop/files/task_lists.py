"""Lists of tasks as people write them: by id or name, with any separator, in brackets, or as ranges."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files.cells import looks_like_date, parse_number
from mmal_desktop.files.sheets import tidy
from mmal_desktop.files.vocabulary import is_just, means_none
from mmal_desktop.line.line import Line

K = TypeVar("K")

_SEPARATORS = re.compile(r"([\s,;|/\\&+、，；·•\[\](){}'\"]+)")
_AND = frozenset({"and", "und", "et", "y", "e", "en", "i", "a", "ve", "dan", "och", "og", "и", "및", "と", "和"})
_NOTHING = frozenset({"0", "0.0", "00", "000", "-1"})
_DASH = re.compile(r"\s*[-‐‑‒–—−]\s*")
_THROUGH = re.compile(r"\s*(?:\.\.+|…|[~～:])\s*|\s+(?:to|through|thru|bis|à)\s+")
FINISH_TO_START = "FS|EA|FD|FC|FI|TI"
"""As project planners write it, in several languages."""
_SCHEDULE_LINK = re.compile(
    rf"(?:(?<=\d)|(?<=\w)[ :(-]+)(?:{FINISH_TO_START}|(?P<kind>SS|FF|SF|AA|EE|AE|DD|DF|CC|CF|II|IF|TT|IT))"
    r"(?![^\W\d])\)?(?P<lag> *[-+=] *(?:-?PT?)?(?:[\d.]+(?:,\d+(?= ?[^\W\d]))? ?(?:[^\W\d]+\??|%)?)+)?"
)
_LAG = re.compile(r"(?i)\d ?[-+] ?[\d.]+ ?(?:%|(?:[dhmsw]|days?|hrs?|mins?)\b)")
_NUMBERED = re.compile(r"(\D*?)[\s#.-]*0*(\d{1,9})(?:\.0*)?")
_LONGEST_NAME = 40
"""In words; it bounds the search for names that hold separators."""


@dataclass
class TaskList:
    """What one cell says."""

    ids: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    dashed: list[list[str]] = field(default_factory=list)
    """Ids joined by dashes, which may be a range or a list; they are not in `ids`."""
    run_together: bool = False
    """The ids were split out of a number such as 2.3, or of letters such as AB."""
    is_date: bool = False
    has_odd_link: bool = False
    """It has a lag, or a planner's link that is not from finish to start. All of it is then `unknown`."""

    @property
    def named(self) -> list[str]:
        return [*self.ids, *(task for group in self.dashed for task in group)]


class TaskFinder:
    """Finds the tasks of one table by what a cell calls them."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = (), struck: Collection[str] = ()) -> None:
        self.place = {task: place for place, task in enumerate(ids) if task}
        self._ids, self._names = ids, names
        self.struck = frozenset(struck)
        """Those of the ids that are struck through in the table. Lists may still name them."""
        self.counted_rows = False
        """A number was taken as a task's place in the table, since the ids are words."""

    @cached_property
    def _aliases(self) -> dict[str, str]:
        """Other spellings, each of just one task. An id's spelling goes before a name's."""
        named = [(task, name) for task, name in zip(self._ids, self._names, strict=False) if task and name]
        kinds = (
            [(f"{task}{joint}{name}", task) for task, name in named for joint in (" ", " - ", ". ", ": ")],
            [(name, task) for task, name in named],
            [(task, task) for task in self.place],
        )
        aliases: dict[str, str] = {}
        for kind in kinds:
            aliases |= _unambiguous((_loose(spelling), task) for spelling, task in kind)
        return aliases

    @cached_property
    def _numbered(self) -> dict[str, tuple[str, int]]:
        """Each id such as 7, 007 or OP07, as its prefix and number."""
        return {task: (m[1].casefold(), int(m[2])) for task in self.place if (m := _NUMBERED.fullmatch(task))}

    @cached_property
    def rank(self) -> dict[str, int]:
        """The ids in their own order if they are numbered or are single letters, else in the table's."""
        ids = list(self.place)
        numbered = self._numbered
        prefixes = {prefix for prefix, _ in numbered.values()}
        if len(prefixes) == 1 and len(numbered) > 0.9 * len(ids):
            ids.sort(key=lambda task: (task not in numbered, numbered.get(task, (task, 0))))
        elif sum(len(task) == 1 and task.isalpha() for task in ids) > 0.8 * len(ids):
            ids.sort(key=lambda task: (len(task) > 1, task))
        return {task: rank for rank, task in enumerate(ids)}

    @cached_property
    def _by_number(self) -> dict[int, str]:
        return _unambiguous((number, task) for task, (_, number) in self._numbered.items())

    @cached_property
    def _longest(self) -> int:
        spellings = (*self.place, *self._names)
        return min(_LONGEST_NAME, 3 + max((len(_SEPARATORS.findall(text)) for text in spellings), default=0))

    def find(self, text: str) -> str | None:
        if text in self.place:
            return str(text)
        if found := self._aliases.get(_loose(text)):
            return found
        if (m := _NUMBERED.fullmatch(text)) and text[0] not in "-." and (found := self._by_number.get(int(m[2]))):
            prefix = m[1].casefold()
            if prefix in ("", "t", self._numbered[found][0]) or is_just(prefix, "task"):
                return found
        if m and not m[1] and 1 <= int(m[2]) <= len(self._ids) and self._ids_are_names:
            self.counted_rows = True
            return self._ids[int(m[2]) - 1]
        return None

    @cached_property
    def _names_hold_commas(self) -> bool:
        return re.search(r"[,;\n]", "".join([*self.place, *self._names])) is not None

    @cached_property
    def _ids_are_single_words(self) -> bool:
        return not re.search(r"[\s,;]", "".join(self.place))

    @cached_property
    def _ids_are_names(self) -> bool:
        worded = all(len(task) > 2 and parse_number(task) is None for task in self.place)
        return worded and 2 * len(self._numbered) < len(self.place)

    def span(self, first: str, last: str) -> list[str]:
        """The tasks from one to another: by number where ids have one, else by rank."""
        (prefix, low), (other, high) = self._numbered.get(first, ("?", 0)), self._numbered.get(last, ("!", 0))
        if prefix != other:
            return list(self.rank)[self.rank[first] : self.rank[last] + 1]
        if high - low < len(self._by_number) == len(self._numbered):
            within = (self._by_number[number] for number in range(low, high + 1) if number in self._by_number)
            return [task for task in within if self._numbered[task][0] == prefix]
        return [task for task, (kind, number) in self._numbered.items() if kind == prefix and low <= number <= high]

    def comes_before(self, first: str, second: str) -> bool:
        """By number where both ids have one, else by rank."""
        one, other = self._numbered.get(first), self._numbered.get(second)
        return one < other if one and other and one[0] == other[0] else self.rank[first] < self.rank[second]

    def read(self, text: str) -> TaskList:
        if not text:
            return TaskList()
        if text in self.place:
            return TaskList([str(text)])
        plain = text.replace(",", " ").replace(";", " ").split()
        if plain and all(item in self.place for item in plain) and self._ids_are_single_words:
            return TaskList(plain)
        if (items := _json_list(text)) is not None:
            found = {item: self.find(item) for item in items}
            return TaskList([task for task in found.values() if task], [item for item in items if not found[item]])
        if task := self.find(text):
            return TaskList([task])
        if looks_like_date(text):
            return TaskList(is_date=True)
        if means_none(text):
            return TaskList()
        parts = [part.strip() for part in re.split(r"[,;\n]", text)]
        if marks := [part for part in parts if means_none(part) and is_not_given(part) and not self.find(part)]:
            return self.read(", ".join(part for part in parts if part not in marks))
        if len(parts) > 1 and not self._names_hold_commas:
            found_parts = [part if part in self.place else self._aliases.get(_loose(part), "") for part in parts]
            if all(found_parts):
                return TaskList(found_parts)
        listed = TaskList()
        if not self._holds_names(text):
            if any(link["kind"] or re.search("[1-9]", link["lag"] or "") for link in _SCHEDULE_LINK.finditer(text)):
                return TaskList(unknown=[str(text)], has_odd_link=True)
            text = _THROUGH.sub("~", _SCHEDULE_LINK.sub("", text))
        self._read_items(text, listed)
        return TaskList(unknown=[str(text)], has_odd_link=True) if listed.unknown and _LAG.search(text) else listed

    def _holds_names(self, text: str) -> bool:
        return any(len(part) > 2 and _loose(part) in self._aliases for part in re.split(r"[,;|\n]", text))

    def _read_items(self, text: str, listed: TaskList) -> None:
        """Takes the longest run of words that names a task, since ids and names may hold separators themselves."""
        pieces = _SEPARATORS.split(text if self._holds_names(text) else _DASH.sub("-", text))
        at = 0
        while at < len(pieces):
            for end in range(min(len(pieces), at + 2 * self._longest + 1), at + 1, -2):
                if task := self._find_words("".join(pieces[at:end])):
                    listed.ids.append(task)
                    at = end + 1
                    break
            else:
                self._read_item(pieces[at], listed, any(pieces[at + 2 : at + 3]))
                at += 2

    def _find_words(self, words: str) -> str | None:
        if words in self.place:
            return words
        return self._aliases.get(_loose(words)) or (self.find(words) if words[:1].isalpha() else None)

    def _read_item(self, item: str, listed: TaskList, between: bool) -> None:
        """`between` says that more follows, so that the item may be a word such as 'and'."""
        if not item:
            return
        if between and item.casefold() in _AND and listed.named and not self.find(item) and item not in "AEIY":
            return
        if task := self.find(item) or self.find(item.strip(".#")):
            listed.ids.append(task)
        elif item in _NOTHING or means_none(item) or (between and is_just(item, "task")):
            pass
        elif (ends := self._split(item, "~")) and len(ends) == 2 and self.comes_before(*ends):
            listed.ids += self.span(*ends)
        elif group := self._split(_DASH.sub("-", item), "-"):
            listed.dashed.append(group)
        elif group := self._split(item, ".") or self._split(item, "_") or self._run_together(item):
            listed.ids += group
            listed.run_together = True
        else:
            listed.unknown.append(item)

    def _split(self, item: str, mark: str) -> list[str] | None:
        parts = item.split(mark)
        if len(parts) < 2:
            return None
        found = [self.find(part) for part in parts]
        if mark == "." and len(parts) == 2 and found[0] and not found[1]:
            # As a number, 20,30 lost its last zero.
            found[1] = self.find(parts[1] + "0") or self.find(parts[1] + "00")
        if all(found):
            return [task for task in found if task]
        # The ids may hold the mark themselves, as in OP-1-OP-3.
        halves = (self.find(mark.join(half)) for half in (parts[: len(parts) // 2], parts[len(parts) // 2 :]))
        ends = [task for task in halves if task]
        return ends if len(ends) == 2 else None

    def _run_together(self, item: str) -> list[str] | None:
        if item.isascii() and item.isdigit():
            # As a number, 98,105 became 98105.
            parts = f"{int(item):,}".split(",") if 3 < len(item) < 16 else []
            parts = parts if all(not part.startswith("0") for part in parts) else []
        else:
            parts = list(item) if item.isalpha() and item.isupper() and len(set(item)) == len(item) else []
        return parts if len(parts) > 1 and all(part in self.place for part in parts) else None


def _loose(text: str) -> str:
    return " ".join(text.casefold().split()).strip(" .()[]'\"")


def _unambiguous(pairs: Iterable[tuple[K, str]]) -> dict[K, str]:
    distinct = dict.fromkeys(pairs)
    counts = Counter(key for key, _ in distinct)
    return {key: task for key, task in distinct if counts[key] == 1}


def _json_list(text: str) -> list[str] | None:
    if not text.startswith('["'):
        return None
    try:
        items = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return items if all(isinstance(item, str) for item in items) else None


def parse_predecessors(text: str, line: Line) -> tuple[str, ...]:
    """A typed list. Two ids joined by a dash are a range, and an item that names no task is kept as typed."""
    finder = TaskFinder([task.id for task in line.tasks], [task.name for task in line.tasks])
    listed = finder.read(text := tidy(text))
    for group in listed.dashed:
        listed.ids += finder.span(*group) if len(group) == 2 and finder.comes_before(*group) else group
    return (text,) if listed.is_date else tuple(dict.fromkeys([*listed.ids, *listed.unknown]))


def list_text(ids: Sequence[str]) -> str:
    """Ids with spaces between them, or in quotes and brackets where that would be unclear."""
    if all(re.fullmatch(r"\w+([-.]\w+)*", task) for task in ids):
        return " ".join(ids)
    return json.dumps(list(ids), ensure_ascii=False)
