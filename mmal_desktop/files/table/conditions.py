"""Reads the columns that say which units need a task: its condition, and its own take rate."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.limits import MAX_OPTIONS
from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files.cells import is_dash, is_number, looks_like_date
from mmal_desktop.files.rates import are_percentages, parse_rate
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.frame import Column, Table, is_flag
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.task_fields import parse_when
from mmal_desktop.files.vocabulary import is_just, says, says_only
from mmal_desktop.line.line import Line
from mmal_desktop.line.option_faults import option_faults
from mmal_desktop.line.options.conditions import Condition, Names, read_condition
from mmal_desktop.problem.tasks import Task

_MOST_WORDS = 4
"""In an option's name. More are a sentence."""
_FEWEST_TO_DOUBT = 4
"""So many tasks that all have a condition are odd, since a line has tasks for every unit."""
_FOREIGN = re.compile(
    r"(?P<and>(?<= )(?:UND|und|ET|et)(?= )|&&)|(?P<or>(?<= )(?:ODER|oder|OU|ou)(?= )|\|\|)"
    r"|(?P<not>(?<![^ (])(?:(?:NICHT|nicht|NON)(?=[ (])|!(?=[\w(])))"
)


def holds_conditions(column: Column, titles: Sequence[str], has_table: bool, notes: Notes) -> bool:
    """A column titled 'When' may as well hold dates, shifts or advice. `titles` are the table's, with its models."""
    is_logical = is_just(column.title, "model") and any(re.search(r"(?i)^not | or ", text) for text in column.sample)
    is_titled = is_logical or is_just(column.title, "when", "task")
    if not (is_titled or (is_just(column.title, "option", "id") and column.sample and not column.is_flags)):
        return False
    names = Names(tuple(titles), is_open=True)
    sample = [in_english(text) for text in column.sample if not is_not_given(text)]
    read = [found for text in sample if (found := read_condition(text, names)) is not None]
    if has_table or not read:
        return has_table or not sample
    odd = sum(_is_prose(text, read_condition(text, names)) for text in sample)
    if 2 * odd > len(read):
        return False
    is_plain = all(not isinstance(found, Condition) or found.kind == "option" for found in read)
    if not odd and not (is_plain and len(read) == len(column.values) >= _FEWEST_TO_DOUBT):
        return True
    options = {"when": "Which options or models need each task", "field": "Something else"}
    options = options if odd else dict(reversed(options.items()))
    return notes.ask_role(f"when {column.key}", f"What is {column.described}?", [column.index], options) == "when"


def in_english(text: str) -> str:
    """With the joining words and signs of other languages and programs as a condition has them."""
    if '"' in text or not _FOREIGN.search(text):
        return text
    return " ".join(_FOREIGN.sub(lambda found: f" {found.lastgroup} ", text).split())


def _is_prose(text: str, found: Condition | str | None) -> bool:
    if not isinstance(found, Condition):
        return found is not None and (len(text.split()) > 2 * _MOST_WORDS or looks_like_date(text) or _is_moment(text))
    return any(
        looks_like_date(name) or is_number(name) or is_flag(name) or len(name.split()) > _MOST_WORDS or _is_moment(name)
        for name in found.options
    )


def _is_moment(name: str) -> bool:
    """'After painting' and 'Night shift' are, and 'Day cab' and 'Shift knob' are not."""
    first, calendar = name.split()[0], ("shift", "day", "week", "month", "year", "moment")
    is_coded = re.fullmatch(r"(?i)(q|[ck]?w|wk) ?\d\d?([ /-]\d+)?|\d\d?[./]\d\d?[./]\d\d", name)
    plain = re.sub(r"\d+(st|nd|rd|th)?", "", name)
    return (
        bool(is_coded)
        or says(first, "preposition")
        or (bool(plain) and says(plain, *calendar) and says_only(plain, *calendar, "filler"))
    )


def holds_rates(column: Column) -> bool:
    """Under the title 'take rate', and with no more options than a line may have."""
    if not is_just(column.title.replace("%", ""), "take_rate", "task", "filler"):
        return False
    in_percent = are_percentages(column.values)
    rates = [parse_rate(text, in_percent=in_percent) for text in column.values if not is_not_given(text)]
    shares = [rate for rate in rates if isinstance(rate, float)]
    return 2 * len(shares) >= len(rates) and sum(share < 1 for share in shares) <= MAX_OPTIONS


def with_conditions(line: Line, table: Table, rows: Mapping[str, Sequence[int]], notes: Notes) -> Line:
    """`rows` has each task's rows. A bad cell is kept as it is, so that the window can mark it."""
    if not table.columns("when", "take_rate"):
        return line
    sheet, places = table.sheet, dict[tuple[str, str], str]()
    rates = [text for column in table.columns("take_rate") for text in column.values]
    in_percent = are_percentages(rates)
    if in_percent and (small := [quoted(t) for t in rates if parse_rate(t) != parse_rate(t, in_percent=True)]):
        notes.warn(f"Other take rates are above 1, so these were read as percentages too: {listing(small)}.")

    def is_given(text: str) -> bool:
        return not is_dash(text) and (table.frame.marked or bool(parse_when(text, line)))

    def cell(task: Task, role: str) -> str:
        texts = {" ".join(table.text(row, role).split()): row for row in reversed(rows[task.id])}
        given = sorted(((row, text) for text, row in texts.items() if is_given(text)))
        for column in table.columns(role) if given else ():
            places[task.id, role] = notes.address(sheet, given[0][0], column.index)
            for row, text in given[1:]:
                cause = f"task {task.id} has {quoted(text)} here, but {quoted(given[0][1])} in {places[task.id, role]}"
                notes.problem(sheet, row, column.index, cause)
        text = given[0][1] if given else ""
        return text if table.frame.marked or line.offer.names.find(text) else in_english(text)

    tasks = (
        replace(task, when=cell(task, "when"), take_rate=parse_rate(cell(task, "take_rate"), in_percent=in_percent))
        for task in line.tasks
    )
    line = replace(line, tasks=tuple(tasks))
    for fault in option_faults(line):
        for index in fault.tasks:
            notes.warn(f"Cell {places[line.tasks[index].id, fault.field]} must be mended before a run. {fault.message}")
    return line
