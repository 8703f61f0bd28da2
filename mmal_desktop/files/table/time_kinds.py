"""Tells the columns that a time study has beside the time: readings, parts, a machine's or a cure's time, factors."""

import itertools
import re
import statistics
from collections.abc import Sequence

from mmal_desktop.files.choices import Role
from mmal_desktop.files.table.frame import Column
from mmal_desktop.files.table.likeness import amounts, likeness
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import PART_WORDS, is_titled_as_time, owner_of, split_unit, title_kind
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only

_SCATTER = 1.6
"""The longest reading of a task is seldom more than so many times its shortest."""
_MOSTLY = 0.75
_FEWEST_TO_TELL = 4
"""Fewer tasks tell nothing about how columns run."""


def is_by_hand(column: Column) -> bool:
    """'Operator time' is, but a bare 'Operator' holds numbers of people."""
    words = ("by_hand", "labour") if is_titled_as_time(column) else ("by_hand",)
    return says(column.title, *words) and not owner_of(column)


def is_observed(column: Column) -> bool:
    """Whether it is what the stopwatch showed, so that a rating and an allowance are still to come."""
    return says(column.title, "observed", "average") and not says(column.header, "standard", "normal", "extreme")


def is_normal(column: Column) -> bool:
    """Whether it is a time that is rated, but has no allowance yet."""
    return is_just(column.title, "normal", "time") and says(column.title, "time")


def parts_among(columns: Sequence[Column]) -> list[Column]:
    """Such as 'Manual' and 'Walk', 'VA' and 'NVA', or these for each model."""

    def is_part(column: Column) -> bool:
        is_named = says(column.title, *PART_WORDS) and fold(column.title) != "value"
        is_amount = any(amounts(column)) and not column.is_flags and not says(column.title, "total", "factor")
        return (is_named or is_by_hand(column)) and is_amount

    parts = list(filter(is_part, columns))
    owners = [owner_of(column) for column in parts]
    return [column for column, owner in zip(parts, owners, strict=True) if not owner or owners.count(owner) > 1]


def unattended_roles(
    free: Sequence[Column], numeric: Sequence[Column], has_readings: bool, notes: Notes
) -> dict[Column, Role]:
    """For the columns of a machine's time and a cure's. `numeric` has all that could hold times."""
    beside = "time", "work", "task", "standard", "takt"
    titled = {
        column: role
        for column in free
        for word, role in (("machine", "machine_time"), ("cure", "cure_time"))
        if is_just(re.sub(r"(?i)\b(run|cycle|wait\w*)\b", "", column.title), word, *beside)
        if says_only(column.group, *beside) and (column in numeric or is_titled_as_time(column))
    }
    work = [c for c in numeric if c not in titled and (title_kind(c.title) != "other" or is_by_hand(c))]
    by_hand = list(filter(is_by_hand, work))
    roles: dict[Column, Role] = {}
    for column, role in titled.items() if work or has_readings else ():
        is_plain = fold(column.title) in ("machine time", "cure time")
        likes = [likeness(column, other) for other in work]
        is_alike = any(like.is_shared or (like.is_close and fold(column.title) == "automatic") for like in likes)
        if is_alike and not is_plain and role == "machine_time":
            continue  # 'Manual' and 'Automatic' are gearboxes.
        is_named = is_titled_as_time(column) or by_hand or fold(column.title) in ("auto", "cure", "curing")
        is_full = all(amounts(column)) and "auto" in fold(column.title) and not any(says(c.title, "walk") for c in work)
        may_be_model = is_full and any(like.factor < _SCATTER for like in likes)
        if role == "machine_time" and _take_turns(column, by_hand):
            role = "part"
        elif not is_named or may_be_model:
            options = {role: "A time in which the worker is free", "time": "A model's times", "field": "Something else"}
            role = notes.ask_role(f"times {column.key}", f"What is {column.described}?", [column.index], options)
        roles[column] = role
    return roles


def _take_turns(machine: Column, by_hand: Sequence[Column]) -> bool:
    """As in a sewing bulletin, where each row has one or the other. No machine runs unattended without being loaded."""
    pairs = list(zip(amounts(machine), amounts(by_hand[0]), strict=True)) if by_hand else []
    return any(own for own, _ in pairs) and not any(map(all, pairs))


def readings_among(columns: Sequence[Column], is_study: bool, is_rated: bool, notes: Notes) -> list[Column]:
    """Columns that are numbered from 1 and time each task again. `is_study` says that an average or such is there."""
    series: dict[str, dict[int, Column]] = {}
    for column in columns:
        title = re.sub(r"(?<=\d) (st|nd|rd|th|o|a|e)\b|\bno\b", "", fold(split_unit(column.title)[0]))
        # Readings are also lettered.
        title = (
            re.sub(r"(?<= )[a-z]$", lambda found: str(ord(found[0]) - ord("a") + 1), title)
            if says(title, "reading")
            else title
        )
        if len(numbers := re.findall(r"\d+", title)) == 1 and not says(column.header, "model"):
            series.setdefault(re.sub(r"\d+", "", title).strip(), {})[int(numbers[0])] = column
    for stem, own in series.items():
        found = list(own.values())
        is_named = says(stem, "reading", "observed") or says(found[0].group, "reading", "observed")
        if len(found) < 2 or not (is_named or sorted(own) == list(range(1, len(own) + 1))):
            continue
        is_bare = stem in ("", "t", "r") or says_only(stem, "time")
        scatters = _scatters(found)
        if is_named or (is_bare and scatters and (is_study or len(found) > 2)):
            _check_not_running(found, notes)
            return found
        # Models are as often called M1 and M2, and a word that is not known may mean 'reading'.
        is_likely = is_rated or (scatters and len(found) > 2 + (len(stem) < 3))
        if is_likely or (is_bare and (scatters or is_study or len(found) > 2)):
            return _as_readings(found, notes)
    # Under days or shifts, or in a study under people's names. Other names are models', whose times scatter too.
    named = [c for c in columns if title_kind(c.title) == "plain" and not says(c.header, "model", *PART_WORDS)]
    named = named if is_study else [column for column in named if says(column.title, "moment", "shift", "day")]
    if len(named) > 2 and any(len(c.title) > 2 for c in named) and len(named[0].values) > _FEWEST_TO_TELL:
        is_shared = any(likeness(*pair).is_shared for pair in itertools.pairwise(named))
        return _as_readings(named, notes) if _scatters(named) and not is_shared else []
    return []


def _as_readings(columns: list[Column], notes: Notes) -> list[Column]:
    options = {"reading": "Stopwatch readings of each task", "time": "The times of a model each"}
    text = f"What is in {listing(column.described for column in columns)}?"
    return columns if notes.ask_role("readings", text, [c.index for c in columns], options) == "reading" else []


def _scatters(columns: Sequence[Column]) -> bool:
    """Whether each task's numbers lie about one value. Models skip tasks, repeat times, or are longer throughout."""
    rows = [own for row in zip(*map(amounts, columns), strict=True) if len(own := list(filter(None, row))) > 1]
    if not rows or any(text in ("0", "0.0") for column in columns for text in column.values):
        return False
    close = sum(max(row) <= _SCATTER * min(row) for row in rows)
    equal = sum(max(row) == min(row) for row in rows)
    longest = [row.index(max(row)) for row in rows if row.count(max(row)) == 1]
    leads = len(longest) > _FEWEST_TO_TELL and longest.count(statistics.mode(longest)) > _MOSTLY * len(rows)
    return close >= _MOSTLY * len(rows) and equal < (1 - _MOSTLY) * len(rows) and not leads


def _check_not_running(readings: Sequence[Column], notes: Notes) -> None:
    """In continuous timing the watch is never stopped, so the numbers rise down a column and on into the next."""
    shown = [amount for column in readings for amount in amounts(column) if amount]
    if len(shown) > 2 * _FEWEST_TO_TELL and all(one < other for one, other in itertools.pairwise(shown)):
        text = f"The readings from {readings[0].described} on only rise, as on a running watch. Is each a task's time?"
        notes.confirm("readings running", text, "put the differences between them in their place")


def factor_role(column: Column) -> Role | None:
    """What the title says, for a column that multiplies or divides a time. 'Quantity' may count anything."""
    title = re.sub(r"\(x\)|\bx\b", "", column.title)
    if not any(letter.isdigit() for text in column.sample for letter in text) or split_unit(title)[1]:
        return None
    if is_just(title, "rating", "factor", "worker"):
        return "rating"
    if says(title, "allowance") and (not says(title, "time") or says(title, "factor")):
        return "allowance"
    if is_just(title, "batch", "size"):
        return "batch"
    if is_just(title, "frequency", "each", "factor", "task", "count"):
        return "frequency"
    if is_just(title, "quantity", "each"):
        return "frequency" if says(re.sub(r"(?i)pcs", "", title), "each") or "/" in title else "quantity"
    return None
