"""Reads and writes single cells, for imported tables and for the window's own. A bad cell comes back as its text."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.files.sheets import Date, Number, Uncalculated, quoted, tidy
from mmal_desktop.files.sides import side_named
from mmal_desktop.files.vocabulary import is_just, means_none, unit_named
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.line.station_edits import station_number
from mmal_desktop.problem.crewing import LEFT, LETTERS, RIGHT, across, seat_tag
from mmal_desktop.problem.tasks import Station, Task

DecimalMark = Literal[".", ","]

CLOSED = "closed"
"""Stands for a station that was closed, which has no number."""

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([ '’.,])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d*)?|[1-9]\d?(,\d\d)+,\d{3}")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+):([0-5]?\d(?:[.,]\d+)?)( AM)?")
_AMOUNT = re.compile(r"([-+]?[\d.,]+) ?([^\d.,]+)\.? ?")
_MARKS = {"'": "min", "′": "min", "’": "min", "m": "min", '"': "s", "''": "s", "′′": "s", "”": "s"}
_DATE = re.compile(
    r"\d{4}([-/.])\d\d?\1\d\d?([ T][\d:.]+)?|\d\d?([-/.])\d\d?\3(19|20)\d\d( [\d:]+)?|\d\d?[月월] ?\d\d?[日일]"
    r"|\d\d?[-./ ]+(?P<month>{months})[a-zé]*\.?([-/ ]\d+)?|({months})[a-zé]*[-. ]+\d\d".replace(
        "{months}",
        "jan|ene|gen|feb|f[eé]v|m[aä]r|mrz|a[pbv]r|ma[yig]|ju[nli]|aug|ago|se[pt]|o[ckut]t|nov|d[eé][cz]|dic",
    ),
    re.IGNORECASE,
)
_ERROR = re.compile(r"#(N/A|NV|[A-Z]{3,6}[!?]|DIV/0!)|Err:\d{3}")
_STATION_SPAN = re.compile(r"(\d{1,9})(?:\s*(?:[-–—~:]|\.\.+|to)\s*(\d{1,9}))?")
_WORKERS = re.compile(
    r"(?<![^\W\d_])(?:(?:station|ws|st|s)\.?\s*)?(?:(\d{1,4})(?:\s*([^\W\d_]+))?\s*(?:[-–—~]|\.\.+|\bto\b)\s*)?"
    r"(\d{1,4})\s*[-.:_]?\s*([^\W\d_]+)",
    re.IGNORECASE,
)
"""'3L', or a run of them: '1-3L' and '1L-3L'."""


class Time(NamedTuple):
    amount: float
    unit: str | None
    """The cell's own; a clock time is in seconds."""


def parse_number(text: str, decimal: DecimalMark = ".") -> float | None:
    """A number with either decimal mark. `decimal` settles 1,234 and 1.234, which can be read both ways."""
    if isinstance(text, Number):
        return float(text)
    if len(text) > 40 or isinstance(text, Date):
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("٫", ".")
    text = text.strip()
    if (grouped := _GROUPED.fullmatch(text)) and doubtful_mark(text) != decimal:
        text = text.replace(grouped[1] or ",", "")
    text = text.replace(",", ".")
    return float(text) + 0.0 if _PLAIN.fullmatch(text) else None


def doubtful_mark(text: str) -> str | None:
    """The mark in a number such as 1,234, where it may set off decimals or thousands."""
    either = None if isinstance(text, Number) else _EITHER_MARK.fullmatch(text)
    return either[1] if either else None


def read_time(text: str, decimal: DecimalMark = ".") -> Time | None:
    """A number, a clock time (h:mm:ss or m:ss), or amounts with units such as '1 min 30 s'."""
    if (amount := parse_number(text, decimal)) is not None:
        return Time(amount, None)
    if len(text) > 40 or isinstance(text, Date):
        return None
    text = unicodedata.normalize("NFKC", text).removeprefix("PT")
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes = (int(part or 0) for part in clock.groups()[:3])
        hours = days * 24 + (hours % 12 if clock[5] else hours)
        return Time(hours * 3600 + minutes * 60 + float(clock[4].replace(",", ".")), "s")
    if not text[:1].isdigit() and not text.startswith(("-", ".")):
        return None
    parts = _AMOUNT.findall(text)
    if not parts or _AMOUNT.sub("", text):
        return None
    times = []
    for number, word in parts:
        amount, unit = parse_number(number, decimal), _MARKS.get(word.strip().lower()) or unit_named(word)
        if amount is None or unit is None:
            return None
        times.append(Time(amount, unit))
    return times[0] if len(times) == 1 else Time(sum(in_unit(time, "s") for time in times), "s")


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    return read_time(text) is not None


def in_unit(time: Time, unit: str | None) -> float:
    if time.unit is None or time.unit == unit or unit not in SECONDS_PER_UNIT:
        return time.amount
    return float(f"{time.amount * SECONDS_PER_UNIT[time.unit] / SECONDS_PER_UNIT[unit]:.12g}")


def looks_like_date(text: str) -> bool:
    return isinstance(text, Date) or (len(text) < 30 and _DATE.fullmatch(text) is not None)


def failure_in(text: str) -> str | None:
    """What is wrong with a cell that a spreadsheet could not work out."""
    if isinstance(text, Uncalculated):
        return f"{quoted(text)} is a formula without a result. Recalculate the file in your spreadsheet, and save it"
    return f"{quoted(text)} is a spreadsheet's error" if _ERROR.fullmatch(text) else None


def parse_time(text: str, unit: str | None, decimal: DecimalMark) -> float | str:
    """A typed time, in the line's unit. A blank or a dash is 0, but a word such as 'n/a' may mean 'not known'."""
    text = tidy(text)
    time = read_time(text, decimal)
    if time is None:
        return 0.0 if is_dash(text) else text
    amount = in_unit(time, unit)
    return amount if abs(amount) < float("inf") else text


def time_text(time: float | str) -> str:
    """The shortest text that reads back as the same time."""
    return time if isinstance(time, str) else repr(float(time)).removesuffix(".0")


def station_numbers(text: str) -> list[int] | None:
    """The numbers in '3', '2-4' or '1 5'; none for a blank, and None if the text is not such a list."""
    if means_none(text) or is_just(text, "all", "station", "stations"):
        return []
    if looks_like_date(text) or len(text) > 10 * MAX_STATIONS:
        return None
    text = re.sub(r"(?i)\b(?:stations?|ws|st|s)\.?\s*(?=\d)|(?<=\d)\.0$", "", text)
    numbers: set[int] = set()
    for first, last in _STATION_SPAN.findall(text):
        if not 1 <= int(first) <= int(last or first) <= MAX_STATIONS:
            return None
        numbers.update(range(int(first), int(last or first) + 1))
    between = _STATION_SPAN.sub(" ", text)
    return sorted(numbers) if numbers and re.fullmatch(r"(?:[\s,;/|&+.\[\](){}、]|or|and)*", between) else None


def code_of(text: str) -> tuple[str, int] | None:
    """The stem and the number of a plant's name for a station, such as ST010 or FA1-020."""
    found = re.fullmatch(r"([^\W\d][^,;]*?)[\s._-]*(\d{1,9})", text)
    return (found[1].casefold(), int(found[2])) if found and found[1].casefold() != "station" else None


def parse_allowed(text: str, line: Line) -> tuple[int, ...] | str:
    """Station keys for places along the line, from 1, or for stations' names."""
    text = tidy(text)
    keys = {station.name.casefold(): station.key for station in line.stations + line.closed_stations if station.name}
    labels, numbers = [text] if text.casefold() in keys else parse_labels(text), station_numbers(text)
    if keys and any(runs := [_named_run(label, line) for label in labels]):
        own = [
            (keys[label.casefold()],) if label.casefold() in keys else run
            for label, run in zip(labels, runs, strict=True)
        ]
        if all(own):
            return tuple(dict.fromkeys(key for run in own for key in run))
    # A name such as ST010 also reads as a number, which is not its place along the line.
    if {name.casefold() for name in labels} <= set(keys) and (numbers is None or all(map(code_of, labels))):
        return tuple(keys[name.casefold()] for name in labels)
    if numbers is None:
        return text
    # Stations that the line does not have yet get the keys that they will have once it is lengthened.
    stations = line.stations if max(numbers, default=0) <= len(line.stations) else _lengthened(line, max(numbers))
    return tuple(stations[number - 1].key for number in numbers)


def _named_run(text: str, line: Line) -> tuple[int, ...]:
    """The keys from one station to another, as in 'ST010-ST030'. A name may have a dash of its own."""
    places = {own.name.casefold(): at for at, own in enumerate(line.stations) if own.name and not own.name.isdigit()}
    for dash in re.finditer(r"\s*[-–]\s*", text):
        first, last = text[: dash.start()].casefold(), text[dash.end() :].casefold()
        if first in places and last in places:
            return tuple(own.key for own in line.stations[places[first] : places[last] + 1])
    return ()


def split_workers(text: str, sides: Collection[str]) -> tuple[str, list[tuple[int, str]]]:
    """'3L 4' as '3 4', and the workers that it names, each as its station's number and its seat."""
    workers: list[tuple[int, str]] = []

    def seat_named(word: str) -> str:
        return word.casefold() if word.casefold() in LETTERS else side_named(word)

    rest, alone, end = "", "", 0
    for found in _WORKERS.finditer(text):
        first, first_word, last, word = found.groups()
        if (seat := seat_named(word)) in (*LETTERS, LEFT, RIGHT, *sides) and seat_named(first_word or word) == seat:
            workers += [(number, seat) for number in range(int(first or last), int(last) + 1)]
            rest += text[end : found.start()] + (f"{first}-{last}" if first else last)
            alone += f"{text[end : found.start()]} "
            end = found.end()
    # A station that is also named alone is open to all of its workers.
    whole = station_numbers(alone + text[end:]) or ()
    return rest + text[end:], [worker for worker in workers if worker[0] not in whole]


def parse_places(text: str, line: Line) -> tuple[tuple[int, ...] | str, tuple[tuple[int, str], ...]]:
    """As `parse_allowed`, for text that may name workers too, which come second as keys and seats."""
    keys = parse_allowed(text, line)
    rest, workers = split_workers(tidy(text), line.sides)
    if not isinstance(keys, str) or not (numbers := station_numbers(rest)):
        return keys, ()
    if any(at not in numbers for at, _ in workers):  # As in '1e12', which names no worker of station 1.
        return keys, ()
    coded = {
        code[1]: own.key for own in line.stations if (code := code_of(own.name)) and own.name.upper() in text.upper()
    }
    stations = _lengthened(line, max(numbers))
    found = {number: coded.get(number) or stations[number - 1].key for number in numbers}
    return tuple(found.values()), tuple(dict.fromkeys((found[at], seat) for at, seat in workers))


def with_allowed(task: Task, text: str, line: Line) -> Task:
    keys, workers = parse_places(text, line)
    return replace(task, allowed=keys, allowed_workers=workers)


def with_current(task: Task, text: str, line: Line) -> Task:
    keys, workers = parse_places(text, line)
    if isinstance(keys, str) or len(keys) > 1 or len(workers) > 2:
        return replace(task.without("current"), current=tidy(text))
    return with_seats(replace(task, current=next(iter(keys), None)), [seat for _, seat in workers])


def with_seats(task: Task, seats: Sequence[str]) -> Task:
    """With today's workers. Two make it a task for two."""
    first, second = [*seats, "", ""][:2]
    partner = "" if second == across(first) else second
    return replace(task, current_worker=first, current_partner=partner, persons=2 if second else task.persons)


def _lengthened(line: Line, count: int) -> tuple[Station, ...]:
    return line.with_station_count(max(count, len(line.stations))).stations


def allowed_text(task: Task, line: Line) -> str:
    if isinstance(task.allowed, str):
        return task.allowed
    numbers = sorted({number for key in task.allowed if (number := station_number(line, key)) is not None})
    if task.allowed and not numbers:
        return CLOSED
    if workers := [(at, seat) for key, seat in task.allowed_workers if (at := station_number(line, key)) in numbers]:
        named = ([f"{number}{seat_tag(seat)}" for at, seat in workers if at == number] for number in numbers)
        return ", ".join(", ".join(own) or str(number) for own, number in zip(named, numbers, strict=True))
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return " ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else " ".join(map(str, run)) for run in runs)


def current_text(task: Task, line: Line) -> str:
    if not isinstance(task.current, int):
        return task.current or ""
    number = station_number(line, task.current)
    seats = task.current_workers if task.current_partner else (task.current_worker,)
    return " + ".join(f"{number}{seat_tag(seat)}" for seat in seats) if number else CLOSED


def current_name(task: Task, line: Line) -> str:
    text = current_text(task, line)
    return _by_names(text, line) if isinstance(task.current, int) else text


def allowed_names(task: Task, line: Line) -> str:
    text = allowed_text(task, line)
    return text if isinstance(task.allowed, str) else _by_names(text, line)


def _by_names(text: str, line: Line) -> str:
    """With the plant's names for the stations' numbers, where typing those names means the same."""
    stations, places = line.plant.stations, [int(number) - 1 for number in re.findall(r"\d+", text)]
    if not places or not all(at < len(stations) and stations[at].name for at in places):
        return text
    named = re.sub(r"\d+", lambda number: stations[int(number[0]) - 1].name, re.sub(r"(?<=\d) (?=\d)", ", ", text))
    return named if parse_places(named, line) == parse_places(text, line) else text


def parse_labels(text: str) -> tuple[str, ...]:
    """Labels are split at commas or semicolons, and at spaces only where the cell has neither."""
    text = tidy(text)
    parts = re.split(r"[,;|\n、，；]", text)
    labels = (label.strip() for label in (parts if len(parts) > 1 else text.split()))
    return () if is_dash(text) else tuple(dict.fromkeys(filter(None, labels)))


def labels_text(labels: Iterable[str]) -> str:
    labels = list(labels)
    return "; ".join(labels) + (";" if len(labels) == 1 and " " in labels[0] else "")


def is_dash(text: str) -> bool:
    return not text.strip("-‐‑‒–—―−－ ")
