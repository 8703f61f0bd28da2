"""A task's `when` cell: names of options and models, joined by and, or, not and brackets."""

import difflib
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Literal, NamedTuple

from mmal_desktop.common.arrays import Flags
from mmal_desktop.common.errors import InputError

MAX_CONDITION_LETTERS, MAX_CONDITION_DEPTH = 2_000, 20
"""Far more than anyone can read, and far less than would exhaust the stack."""
_TOKEN = re.compile(r""""(?:[^"]|"")*"|[“„][^“”]*[”“]|'[^']*'(?![^\s()])|[()]|[^\s()]+""")
_QUOTES = "\"“„'"
_AFTER_A_NAME = ("and", "or", "not", "(", ")", "")
_FOR_ALL = ("", "all", "always", "any", "*", "-", "–", "—")
_SIGN = re.compile(r"[,;&|!=<>]|^\+| \+")
"""People join names with these, and mean 'and' as often as 'or'."""


@dataclass(frozen=True)
class Condition:
    kind: Literal["option", "model", "and", "or", "not"]
    name: str = ""
    parts: tuple["Condition", ...] = ()

    @cached_property
    def options(self) -> tuple[str, ...]:
        """Those that it names, in their order."""
        own = [self.name] if self.kind == "option" else (name for part in self.parts for name in part.options)
        return tuple(dict.fromkeys(own))

    @property
    def models(self) -> set[str]:
        return {self.name} if self.kind == "model" else {name for part in self.parts for name in part.models}

    def given(self, known: Callable[["Condition"], bool | None]) -> "Condition | bool":
        """What is left to decide, when `known` answers for some of the names."""
        if not self.parts:
            return self if (answer := known(self)) is None else answer
        parts = [part.given(known) for part in self.parts]
        rest = tuple(part for part in parts if isinstance(part, Condition))
        if self.kind == "not":
            return Condition("not", parts=rest) if rest else not parts[0]
        deciding = self.kind == "or"
        if any(part is deciding for part in parts):
            return deciding
        return Condition(self.kind, parts=rest) if len(rest) > 1 else rest[0] if rest else not deciding

    def holds(self, has: Callable[["Condition"], Flags]) -> Flags:
        """For many units at once. `has` says which of them have an option, or are of a model."""
        if not self.parts:
            return has(self)
        parts = [part.holds(has) for part in self.parts]
        return ~parts[0] if self.kind == "not" else reduce(operator.and_ if self.kind == "and" else operator.or_, parts)


def name_key(name: str) -> str:
    """The same for names that differ in case and spacing alone."""
    return " ".join(_TOKEN.findall(name.casefold()))


@dataclass(frozen=True)
class Names:
    """What a condition may name."""

    models: tuple[str, ...]
    options: tuple[str, ...] = ()
    is_open: bool = False
    """Whether any other name is an option too."""

    @cached_property
    def _known(self) -> dict[str, Condition]:
        known = [*(Condition("model", m) for m in self.models), *(Condition("option", o) for o in self.options)]
        return {name_key(own.name): own for own in reversed(known)} | {own.name: own for own in reversed(known)}

    @cached_property
    def most_words(self) -> int:
        return max((len(_TOKEN.findall(name)) for name in (*self.models, *self.options)), default=1)

    def find(self, name: str) -> Condition | None:
        return self._known.get(name) or self._known.get(name_key(name))


@lru_cache(maxsize=8192)
def read_condition(text: str, names: Names) -> Condition | str | None:
    """None for all units, or as text why it cannot be read. Each edit of a line asks again, so answers are kept."""
    if text.strip().casefold() in _FOR_ALL and not (text.strip() and names.find(text.strip())):
        return None
    try:
        return _Parser(text, names).whole()
    except InputError as error:
        return str(error)


def renamed(text: str, names: Names, new: Mapping[str, str]) -> str:
    """The cell with these names replaced, and the rest as it was typed. A bad cell is mended as far as it reads."""
    parser = _Parser(text, names)
    try:
        parser.whole()
    except InputError:
        parser.skip_rest()
    for start, end, name in reversed(parser.named):
        if new.get(name, name) != name:
            text = text[:start] + written(new[name]) + text[end:]
    return text


def written(name: str) -> str:
    """The name as a condition has it: in quotes, if it could be read otherwise."""
    is_plain = read_condition(name, Names((), is_open=True)) == Condition("option", name)
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence without its stop, to follow another, or nothing if no known name is close."""
    by_key = {name_key(own): own for own in known}
    close = difflib.get_close_matches(name_key(name)[:100], by_key, n=1)
    return f". Did you mean '{by_key[close[0]]}'?" if close else ""


class _Named(NamedTuple):
    start: int
    end: int
    name: str


class _Parser:
    """By recursive descent: 'not' binds before 'and', and 'and' before 'or'."""

    def __init__(self, text: str, names: Names) -> None:
        self._text, self._names, self._at = text, names, 0
        self._tokens = list(_TOKEN.finditer(text[: MAX_CONDITION_LETTERS + 1]))
        self.named: list[_Named] = []

    def whole(self) -> Condition:
        if len(self._text) > MAX_CONDITION_LETTERS:
            raise InputError(f"it has {len(self._text):,} letters; the limit is {MAX_CONDITION_LETTERS:,}")
        condition = self._joined("or", 0)
        if self._word() == ")":
            raise InputError("a bracket is closed that was not opened")
        self._require_end("")
        return condition

    def skip_rest(self) -> None:
        while self._word():
            if self._known() is None:
                self._at += 1

    def _word(self, at: int | None = None) -> str:
        at = self._at if at is None else at
        return self._tokens[at][0].casefold() if at < len(self._tokens) else ""

    def _require_end(self, end: str) -> None:
        if self._word() != end:
            rest = self._word() and self._tokens[self._at][0]
            raise InputError(f"'and' or 'or' is missing before '{rest}'" if rest else "a bracket is not closed")
        self._at += 1

    def _joined(self, kind: Literal["and", "or"], depth: int) -> Condition:
        def parts() -> Iterator[Condition]:
            while True:
                yield self._joined("and", depth) if kind == "or" else self._single(depth)
                if self._word() != kind:
                    return
                self._at += 1

        found = tuple(parts())
        return Condition(kind, parts=found) if len(found) > 1 else found[0]

    def _single(self, depth: int) -> Condition:
        if depth > MAX_CONDITION_DEPTH:
            raise InputError(f"it has brackets and 'not' more than {MAX_CONDITION_DEPTH} deep")
        if known := self._known():
            return known
        word = self._word()
        if word == "not":
            self._at += 1
            return Condition("not", parts=(self._single(depth + 1),))
        if word == "(":
            self._at += 1
            inner = self._joined("or", depth + 1)
            self._require_end(")")
            return inner
        if word in _AFTER_A_NAME:
            place = f"after '{self._tokens[self._at - 1][0]}'" if self._at else f"before '{word}'"
            raise InputError(f"a name is missing {place}")
        return self._other()

    def _known(self) -> Condition | None:
        """The longest known name that starts here, and is not just the start of some other name."""
        for end in range(min(len(self._tokens), self._at + self._names.most_words), self._at, -1):
            if self._word(end) in _AFTER_A_NAME and (known := self._names.find(self._name_to(end))):
                return self._take(known, end)
        return None

    def _other(self) -> Condition:
        end, is_quoted = self._at + 1, self._is_quoted(self._at)
        while not is_quoted and self._word(end) not in _AFTER_A_NAME and not self._is_quoted(end):
            end += 1
        name, names = " ".join(self._name_to(end).split()), self._names
        if not name:
            raise InputError("a name is missing between the quotes")
        if known := names.find(name):
            return self._take(known, end)
        if not is_quoted and name[0] in _QUOTES:
            raise InputError("a quote is not closed")
        if not is_quoted and (sign := _SIGN.search(name)):
            raise InputError(f"'{sign[0].strip()}' cannot be read. Join the names with 'and', 'or' and 'not'")
        words = re.split(r"[ /+]", name)
        if not is_quoted and len(words) > 1 and all(map(names.find, words)):
            raise InputError(f"'and' or 'or' is missing before '{words[1]}'")
        if not names.is_open:
            hint = did_you_mean(name, (*names.options, *names.models))
            raise InputError(f"there is no option or model '{name}'{hint}")
        return self._take(Condition("option", name), end)

    def _is_quoted(self, at: int) -> bool:
        word = self._word(at)
        return len(word) > 1 and word[0] in _QUOTES and word[-1] in "\"”“'"

    def _name_to(self, end: int) -> str:
        text = self._text[self._tokens[self._at].start() : self._tokens[end - 1].end()]
        return text[1:-1].replace('""', '"') if end == self._at + 1 and self._is_quoted(self._at) else text

    def _take(self, condition: Condition, end: int) -> Condition:
        self.named.append(_Named(self._tokens[self._at].start(), self._tokens[end - 1].end(), condition.name))
        self._at = end
        return condition
