"""Checks which columns are models against what the table itself shows: its demand, its titles and its numbers."""

import itertools
import re
from collections.abc import Collection, Sequence

from mmal_desktop.files.cells import looks_like_date, parse_number
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.table.demand import demands_on
from mmal_desktop.files.table.frame import Column, Frame, is_flag, is_mark
from mmal_desktop.files.table.labels import is_dated_demand, label_of
from mmal_desktop.files.table.likeness import amounts, likeness
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import ABOUT_TIME, model_name, title_kind
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only

_FEWEST_TASKS = 3
"""Fewer tell nothing about a column."""
_TOP_GRADE = 5
_MOST_PEERS = 12
_LEAST_MARKED = 1 / 3
"""A model needs at least this share of the tasks. A flag such as 'Critical' is on fewer."""
_LEAST_COVERED = 0.9
"""If fewer of the tasks have any mark, the marks are for no models."""
_MOST_FALLS = 0.2
"""Stations mostly rise down a table, and times fall from about every second task to the next."""


def demanded_columns(frame: Frame, other_sheets: Sequence[Sheet]) -> set[int]:
    """The columns for which the file gives a demand, and which could hold times or marks."""

    if frame.marked:
        return set()

    def may_be_model(column: Column) -> bool:
        is_key = column is frame.columns[0] or is_just(column.title, "name", "task", "id")
        values = sum(is_mark(text) or looks_like_date(text) or text[0].isdigit() for text in column.sample)
        is_list = says(column.title, "predecessors", "successors")
        has_values = column.numbers >= 1 / 3 or 2 * values >= len(column.sample)
        return bool(column.title) and has_values and not (is_key or is_list)

    columns = list(filter(may_be_model, frame.columns))
    labels = (label_of(frame.sheet, row) for row in (*frame.above[-20:], *frame.body[:3], *frame.body[-20:]))
    for label in labels:
        # A task may be named 'Mix'.
        is_demand = label and label.kind == "demand" and (label.sure or is_dated_demand(label.text))
        if label and is_demand and label.column < min(label.values, default=0):
            numbers = {at for at, text in label.values.items() if parse_number(text.rstrip("% ") or text) is not None}
            if not frame.columns[0].wordy or "demand" in fold(label.text):
                return {column.index for column in frame.columns if column.index in numbers and may_be_model(column)}
    titled = [c for c in columns if not any(is_just(c.title, word) for word in ("demand", "model", "time"))]
    # The demand for 'Time Basic (s)' is given for 'Basic'.
    names = {model_name(column): column.index for column in titled if model_name(column)}
    names |= {column.title: column.index for column in titled}
    tables = (found for sheet in other_sheets for found in demands_on(sheet, list(names), least=2))
    return next(({names[name] for name in found.cells} for found in tables), set())


def borne_out(times: Sequence[Column], wanted: Collection[Column]) -> list[Column]:
    """The columns that demand, title or numbers show to be models. If none are, that is the likeliest one alone."""
    if len(times[0].values) < _FEWEST_TASKS:
        return list(times)
    sure = {c for c in times if c in wanted or (is_titled_as_model(c, times) and not (c.sample and c.is_flags))}
    if len(sure) == len(times):
        return list(times)
    peers = times[:_MOST_PEERS]
    alike = {c: [peer for peer in peers if peer is not c and likeness(c, peer).is_close] for c in times}
    first = max(times, key=lambda column: (column in sure, bool(alike[column]), not _is_graded(column)))
    sure |= {first, *alike[first]}
    return [
        column for column in times if column in sure or not sure.isdisjoint(alike[column]) or not any(amounts(column))
    ]


def are_versions(times: Sequence[Column]) -> bool:
    """As 'Time 2023' and 'Time 2024', or 'Old' and 'New', which may be one model at two dates."""
    words = "version", "current", "shift", "moment", "worker", "estimate"

    def is_version(column: Column) -> bool:
        rest, dates = re.subn(r"\b(19[89]\d|20[0-4]\d|(q|[ck]w|week) \d\d?)\b", "", fold(column.title))
        is_dated = bool(dates) or says(rest, *words) or looks_like_date(column.title)
        return is_dated and says_only(re.sub(r"\b(\d+|\w)\b", "", rest), *words, *ABOUT_TIME)

    return sum(map(is_version, times)) > 1


def overlooked(times: Sequence[Column], columns: Sequence[Column], notes: Notes) -> list[Column]:
    """Of columns that their header or a strange unit made something else, those that repeat the models' times."""

    def is_twin(column: Column) -> bool:
        likes = (likeness(column, time) for time in times[:_MOST_PEERS] if title_kind(time.title) == "plain")
        return not _is_graded(column) and any(like.is_twin for like in likes)

    sums = "time", "total", "average", "takt", "id", "sequence"
    twins = [column for column in columns if column.title and not says(column.title, *sums) and is_twin(column)]
    if not twins:
        return []
    text = f"What is in {listing(column.described for column in twins)}? Many numbers there equal a model's times."
    key, options = (
        f"model {', '.join(sorted(c.key for c in twins))}",
        {"time": "A model's times", "field": "Something else"},
    )
    return twins if notes.ask_role(key, text, [column.index for column in twins], options) == "time" else []


def holds_stations(column: Column, times: Sequence[Column], notes: Notes) -> bool:
    """For whole numbers under a bare 'Current', which may name a model as well as today's stations."""
    numbers = [amount for amount in amounts(column) if amount]
    are_stations = max(numbers, default=0) <= len(column.values) or not any(number % 10 for number in numbers)
    is_alike = any(likeness(column, time).is_close for time in times[:_MOST_PEERS])
    falls = sum(later < earlier for earlier, later in itertools.pairwise(numbers))
    is_in_order = falls <= _MOST_FALLS * len(numbers) and not is_alike
    if are_stations and times and (is_in_order or any(is_just(t.title, "time", "task", "standard") for t in times)):
        return True
    options = {"current": "The station that each task is on today", "time": "A model's times"}
    return notes.ask_role(f"current {column.key}", f"What is {column.described}?", [column.index], options) == "current"


def marking(flags: Sequence[Column], time: Column, demanded: Collection[int], notes: Notes) -> list[Column]:
    """Beside a single time column, the columns whose marks say which models need each task."""
    if len(wanted := [column for column in flags if column.index in demanded]) > 1:
        return [] if time.index in demanded and not says(time.header, "time") else wanted

    def marked(column: Column) -> set[int]:
        return {row for row, text in enumerate(column.values) if is_mark(text) or not is_flag(text)}

    tasks = {row for row, amount in enumerate(time.values) if amount}
    full = [column for column in flags if len(marked(column)) >= _LEAST_MARKED * len(tasks)]
    if len(full) < 2 or is_titled_as_model(time, [time, *full]):
        return []
    rows = list(map(marked, full))
    if len(set.union(*rows) & tasks) < _LEAST_COVERED * len(tasks):
        return []
    told = listing(column.described for column in full)
    text, options = (
        f"What do the marks in {told} say?",
        {"needs": "Which models need each task", "field": "Something else"},
    )
    # Every task is for some model, and most are for all, unlike marks for 'Left' and 'Right'.
    if tasks <= set.union(*rows) and 2 * len(set.intersection(*rows)) > len(tasks):
        chosen = notes.offer(
            "marks", text, options, f"The marks in {told} were read as the models that need each task."
        )
    else:
        chosen = notes.ask_role("marks", text, [column.index for column in full], options)
    return full if chosen == "needs" else []


def is_titled_as_model(column: Column, times: Sequence[Column]) -> bool:
    """As in 'Model X', in A, B, C or M1, M2, or under a common heading. Without titles there is nothing to doubt."""

    def pattern(other: Column) -> str:
        return re.sub(r"\d+|\b\w\b", "#", fold(other.title))

    is_in_series = any(other is not column and pattern(other) == pattern(column) for other in times)
    return (
        is_in_series
        or says(column.header, "model")
        or (says(column.group, "time") and not says(column.title, "machine", "cure"))
    )


def _is_graded(column: Column) -> bool:
    return all(amount <= _TOP_GRADE and not amount % 1 for amount in amounts(column))
