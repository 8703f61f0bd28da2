"""Asks about the columns that may change a task's time, though their headers do not plainly say so."""

import re
from collections.abc import Mapping, Sequence

from mmal_desktop.files.choices import Role
from mmal_desktop.files.table.frame import Column
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.table.time_columns import is_titled_as_time, unit_in
from mmal_desktop.files.table.time_sums import amount_in, is_rating
from mmal_desktop.files.vocabulary import fold, is_just, says

_MEANINGS = {
    "rating": "The pace rating, which multiplies the observed time",
    "allowance": "An allowance in percent, which raises the observed time",
    "part": "A time to add to each task's",
    "frequency": "How often the task is done on a unit",
    "batch": "The time is for so many units",
    "field": "Something that does not change the time",
}
_USUAL_RATINGS = {*range(60, 145, 5), *(percent / 100 for percent in range(60, 145, 5))}
"""Observers rate in steps of five."""
_KNOWN = ("other", "minor", "worth", "total", "average", "extreme", "score", "share", "reading", "demand")


def _numbers(column: Column) -> list[float]:
    found = [amount for text in column.sample if (amount := amount_in(text)) is not None]
    return found if 2 * len(found) > len(column.sample) else []


def holds_ratings(column: Column) -> bool:
    """By its numbers, whatever it is called."""
    numbers = set(_numbers(column))
    is_time = is_titled_as_time(column) or says(column.title, "standard", "average", "total", "normal", "observed")
    return bool(numbers - {1}) and numbers <= _USUAL_RATINGS and not is_time


def _as_pace(column: Column) -> list[Role]:
    """What it may be beside an observed time."""
    title, numbers = column.title, _numbers(column)
    if says(title, "allowance", "relief"):
        return ["part"] if unit_in(column) else ["allowance", "part"]
    if says(title, "rating") or holds_ratings(column):
        return ["rating"] if all(map(is_rating, numbers)) else []
    is_percent = "%" in title + "".join(column.sample)
    if is_percent and not says(title.replace("%", ""), *_KNOWN):
        return ["rating", "allowance"] if all(map(is_rating, numbers)) else ["allowance"]
    return []


def as_count(column: Column) -> list[Role]:
    """As in 'Frequency per cab' and 'Base qty (EA)'. A 'Part count' or a 'Batch no' is neither."""
    title = column.title
    if set(_numbers(column)) <= {1} or unit_in(column):
        return []
    if says(title, "batch") and not says(title, "id", "time"):
        return ["batch"]
    counted, *each = re.split(r" (?:per|pro|por|par|je) ", fold(title))
    is_for_each = each and (is_just(counted, "count") or is_just(counted, "quantity"))
    is_named = says(re.sub(r"\b(count|anzahl)\b", "", fold(title)), "frequency")
    return ["frequency", "batch"] if is_named or is_for_each else []


def doubtful_factors(
    unused: Sequence[Column], roles: Mapping[Column, Role], is_raw: bool, notes: Notes
) -> dict[Column, Role]:
    """`is_raw` says that the time is an observed one, whose rating and allowance are still to come."""
    found: dict[Column, Role] = {}
    for column in (column for column in unused if column.title and any(_numbers(column))):
        possible = as_count(column) or (_as_pace(column) if is_raw else [])
        is_rated = "rating" in (*roles.values(), *found.values())
        if possible := [role for role in possible if role != "rating" or not is_rated]:
            found[column] = ask_factor(column, possible, notes)
    return found


def ask_factor(column: Column, possible: Sequence[Role], notes: Notes) -> Role:
    options = {role: _MEANINGS[role] for role in (*possible, "field")}
    return notes.ask_role(f"scale {column.key}", f"What is {column.described}?", [column.index], options)
