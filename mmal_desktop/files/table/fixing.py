"""Columns such as 'Fixed?', whose marks keep tasks on today's stations."""

from collections.abc import Collection

from mmal_desktop.files.cells import station_numbers
from mmal_desktop.files.choices import Role
from mmal_desktop.files.table.frame import Column, is_flag, is_mark
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.table.time_columns import split_unit
from mmal_desktop.files.vocabulary import is_just, says

_WHERE = "station", "stations", "place", "current", "task", "to", "preposition", "filler"


def is_titled(column: Column) -> bool:
    """As 'Fixed?', 'Locked to station' or 'Movable', and not as 'Fixed time'."""
    title = column.title
    is_time = says(column.header, "time") or column.unit_note or split_unit(title)[1]
    return not is_time and (is_just(title, "fixed", *_WHERE) or is_just(title, "movable", *_WHERE))


def role_of(column: Column, current: Column | None, notes: Notes) -> Role | None:
    """Under such a title, marks or stations are a rule. Numbers may also be the times of a model 'Fixed'."""
    sample, today = column.sample, set(current.sample if current else ())
    marks = [text for text in sample if is_flag(text) or _in_words(text) is not None]
    if column.numbers <= 0.5 or len(marks) == len(sample):
        stations = [text for text in sample if text not in marks and (text in today or station_numbers(text))]
        if marks and not (current or stations):
            notes.warn(f"The marks in {column.described} fix no task, since the table has no current stations.")
            return None
        return "allowed" if 2 * (len(marks) + len(stations)) >= len(sample) > 0 else None
    numbers = {number for text in sample for number in station_numbers(text) or ()}
    known = {number for text in today for number in station_numbers(text) or ()}
    if not all(text in marks or (station_numbers(text) and "." not in text.removesuffix(".0")) for text in sample):
        return None
    if not numbers <= known and max(numbers) > len(column.values):
        return None
    if numbers <= known or "?" in column.title:
        return "allowed"
    options = {"allowed": "The stations that tasks must be on", "time": "A model's times", "field": "Something else"}
    return notes.ask_role(f"fixed {column.key}", f"What is {column.described}?", [column.index], options)


def marks_in(column: Column, stations: Collection[str], notes: Notes) -> dict[str, bool]:
    """For each text in a column of allowed stations that is a mark and no station: whether it fixes the task."""
    title, texts = column.title, set(column.values) - {""}
    marks = {text: fixes for text in texts if (fixes := _in_words(text)) is not None}
    is_about_stations = says(title, "station", "stations") and is_just(title, "allowed", *_WHERE)
    # A 'yes' under 'Trainee allowed' fixes nothing.
    if is_titled(column) or is_about_stations or not says(title, "allowed"):
        flags = set(filter(is_flag, texts))
        if not _are_digits_marks(column, notes):
            flags = {text for text in flags if not text[-1].isdigit()}
        # Beside circles, a cross means no.
        yes = set(filter(is_mark, flags)) - ({"x", "X", "×"} if "○" in flags else set())
        if is_just(title, "movable", *_WHERE):
            marks |= {text: text not in yes and any(map(str.isalnum, text)) for text in flags}
        else:
            marks |= {text: text in yes for text in flags}
    return {text: fixes for text, fixes in marks.items() if text not in stations or not text.isalpha()}


def _in_words(text: str) -> bool | None:
    return True if is_just(text, "fixed") else False if is_just(text, "movable") else None


def _are_digits_marks(column: Column, notes: Notes) -> bool:
    """Whether 1 means yes, and not station 1."""
    if not column.is_flags or (says(column.title, "allowed") and not is_titled(column)):
        return False
    if {"0", "0.0"} & set(column.values):
        return True
    if not is_titled(column) or says(column.title, "station") or not {"1", "1.0"} & set(column.values):
        return False
    options = {"mark": "Yes", "station": "Station 1"}
    warning = f"A 1 in {column.described} was read as yes, and not as station 1."
    return notes.offer(f"one {column.key}", f"What does a 1 in {column.described} mean?", options, warning) == "mark"
