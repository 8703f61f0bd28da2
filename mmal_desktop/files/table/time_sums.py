"""Works out each row's time from its columns: the mean of readings, the sum of parts, and what multiplies those."""

import math
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mmal_desktop.files.cells import DecimalMark, doubtful_mark, failure_in, parse_number
from mmal_desktop.files.sheets import Number, quoted
from mmal_desktop.files.table.frame import Column, Table
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import owner_of
from mmal_desktop.files.table.time_kinds import is_observed
from mmal_desktop.files.table.times import MOST_FOOTNOTES, UNATTENDED, decimal_mark_in, read_amounts
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says

_LEAST_PERCENT_RATING = 10
_RATINGS = 0.3, 2.0
"""No worker is rated outside these, so such a number is a grade or a slip."""
_DEVIATION_DIGITS = 3
_EVERY = re.compile(r"(?i)(?:every|cada|alle|ogni) ")
_OUT_OF = re.compile(
    r"(?i)/|:| (?:(?:in|de|a) )?(?:every|cada|alle|ogni) | (?:in|out of|of|per|pro|von|aus|de|por|sur|su) "
)


@dataclass(frozen=True)
class Times:
    by_row: dict[int, tuple[float, ...]]
    further: dict[str, dict[int, float]]
    """By the key of one of the task's `TIME_FIELDS`, and by row."""
    unit: str | None
    decimal: DecimalMark | None


class _Figure(NamedTuple):
    """One for the whole study, above or below its table, as in 'Allowance: 12%'."""

    label: str
    text: str
    row: int
    columns: list[int]


def amount_in(text: str) -> float | None:
    """A factor as people write it: 2, 2x, 0.1, 10%, 1/10, 1 in 10 or every 10."""
    text = text if parse_number(text) is not None else text.strip(" xX×")
    parts = _OUT_OF.split(f"1 {text}" if _EVERY.match(text) else text)
    top, *bottom = (parse_number(part, "," if "," in part else ".") for part in parts)
    if text.endswith("%"):
        top, bottom = parse_number(text[:-1].replace(",", ".")), [100.0]
    if top is None or not 0 <= top < math.inf or len(bottom) > 1 or not all(own and own > 0 for own in bottom):
        return None
    return top / math.prod(filter(None, bottom))


def read_times(table: Table, rows: Sequence[int], stated: str | None, notes: Notes) -> Times:
    """`stated` is the unit that a closing row gives."""
    read = read_amounts(table, rows, stated, notes)
    amounts, times, parts = read.by_column, table.columns("time"), table.columns("part")
    blank = [at for at, own in enumerate(zip(*amounts.values(), strict=True)) if own.count(None) == len(own)]
    blank = [rows[at] for at in blank if not any(table.sheet.shown(rows[at], column.index) for column in amounts)]
    if blank and not table.columns("model"):
        question = f"No time is given in {listing(map(table.sheet.row_name, blank))}. Is it 0?"
        notes.confirm("blank rows", question, "write the time there, or delete the row")
    further = {
        role: {row: own for row, own in zip(rows, amounts[column], strict=True) if own is not None}
        for role in UNATTENDED
        for column in table.columns(role)
    }
    taken = zip(*(amounts[column] for column in table.columns("reading")), strict=True)
    readings = [list(filter(None, own)) for own in taken] or [[] for _ in rows]
    bases = [[own or 0.0 for own in amounts[column]] for column in times]
    bases = bases or [[statistics.fmean(own or [0]) for own in readings]]
    is_raw = all(map(is_observed, times)) and bool(times or table.columns("reading"))
    paces, counts = _paces(table, rows, is_raw, notes), _counts(table, rows, notes)
    owners = [owner_of(column) for column in times] if parts else []
    for model, base in enumerate(bases):
        own = [amounts[part] for part in parts if owner_of(part) not in owners or owner_of(part) in ("", owners[model])]
        for at, (pace, count) in enumerate(zip(paces, counts, strict=True)):
            if own or pace != 1 or count != 1 or not times:
                base[at] = _tidy((base[at] * pace + sum(part[at] or 0.0 for part in own)) * count)
    for row, count in zip(rows, counts, strict=True):
        if count != 1 and row in further.get("machine_time", ()):
            further["machine_time"][row] = _tidy(further["machine_time"][row] * count)
    by_row = dict(zip(rows, zip(*bases, strict=True), strict=True))
    if table.columns("reading") and not table.columns("deviation"):
        # As a share of the time, so that it holds for a stated time too.
        shares = (
            (row, statistics.stdev(own) / statistics.fmean(own))
            for row, own in zip(rows, readings, strict=True)
            if len(own) > 1
        )
        further["deviation"] = {row: _tidy(share * max(by_row[row]), _DEVIATION_DIGITS) for row, share in shares}
        notes.warn(f"The standard deviations were worked out from the {len(table.columns('reading'))} readings.")
    _tell(table, notes)
    return Times(by_row, further, read.unit, read.decimal)


def _tidy(value: float, digits: int = 12) -> float:
    return float(f"{value:.{digits}g}")


def _tell(table: Table, notes: Notes) -> None:
    def named(role: str) -> str:
        return listing(column.described for column in table.columns(role))

    steps = [
        f"{words} {named(role)}"
        for role, words in (
            ("rating", "times the rating in"),
            ("allowance", "with the allowance in"),
            ("part", "plus"),
            ("frequency", "times"),
            ("batch", "divided by"),
        )
        if table.columns(role)
    ]
    if steps or not table.columns("time"):
        base = f"that in {named('time')}" if table.columns("time") else f"the mean of {named('reading')}"
        notes.warn(f"A task's time is {', '.join([base, *steps])}.")


def _factors(table: Table, column: Column, rows: Sequence[int], notes: Notes) -> list[float | None]:
    texts = [table.sheet.shown(row, column.index) for row in rows]
    if any(map(doubtful_mark, texts)):  # A base quantity of 1,000 is one or a thousand.
        beside = (text for own in table.time_columns for text in own.sample if not doubtful_mark(text))
        mark = decimal_mark_in(table.sheet, [*texts, *beside], notes) or "."
        texts = [Number(parse_number(text, mark)) if doubtful_mark(text) else text for text in texts]
    factors = [None if means_none(text) else amount_in(text) for text in texts]
    shares = [row for row, text in zip(rows, texts, strict=True) if text.endswith("%")]
    role = table.roles[column.index]
    is_scaled = role == "allowance" or (role != "rating" and "%" in column.title)
    if is_scaled and shares and any((parse_number(text) or 0) >= 1 for text in texts):
        notes.problem(table.sheet, shares[0], column.index, "write a % sign in all cells of this column, or in none")
    for row, text, factor in zip(rows, texts, factors, strict=True):
        if (factor is None and not means_none(text)) or (factor == 0 and role == "batch"):
            cause = f"{quoted(text)} under {quoted(column.title)} is not a number above 0, such as 2, 0.1 or 10%"
            notes.problem(table.sheet, row, column.index, failure_in(text) or cause)
    return factors


def _counts(table: Table, rows: Sequence[int], notes: Notes) -> list[float]:
    """How often each row's work is done on one unit."""
    counts = [1.0] * len(rows)
    for column in table.columns("frequency", "batch"):
        factors, is_batch = _factors(table, column, rows, notes), table.roles[column.index] == "batch"
        is_percent = "%" in column.title and any((factor or 0) > 1 for factor in factors)
        for at, factor in enumerate(factors):
            if factor is not None:
                counts[at] *= 1 / (factor or 1) if is_batch else factor / 100 if is_percent else factor
    return counts


def _paces(table: Table, rows: Sequence[int], is_raw: bool, notes: Notes) -> list[float]:
    """What turns each row's observed time into a standard time: its rating, times one plus its allowances."""
    ratings, allowances = [1.0] * len(rows), [0.0] * len(rows)
    if is_raw and not table.columns("rating") and (stated := _stated(table, rows, "rating", notes)):
        ratings = [math.prod(_rating(amount_in(own.text)) for own in stated)] * len(rows)
    if is_raw and not table.columns("allowance") and (stated := _stated(table, rows, "allowance", notes)):
        allowances = [sum(_allowances([amount_in(own.text)], own.label + own.text)[0] for own in stated)] * len(rows)
    for column in table.columns("rating"):
        ratings = list(map(_rating, _factors(table, column, rows, notes)))
        for row in (row for row, own in zip(rows, ratings, strict=True) if not _RATINGS[0] <= own <= _RATINGS[1]):
            cause = f"{quoted(table.sheet.shown(row, column.index))} is no rating, such as 95 or 1.1"
            notes.problem(table.sheet, row, column.index, cause)
    for column in table.columns("allowance"):
        own = _allowances(_factors(table, column, rows, notes), column.title)
        allowances = [one + other for one, other in zip(allowances, own, strict=True)]
    return [rating * (1 + allowance) for rating, allowance in zip(ratings, allowances, strict=True)]


def _rating(amount: float | None) -> float:
    return 1.0 if amount is None else amount / 100 if amount >= _LEAST_PERCENT_RATING else amount


def is_rating(amount: float | None) -> bool:
    return _RATINGS[0] <= _rating(amount) <= _RATINGS[1]


def _allowances(amounts: Sequence[float | None], title: str) -> list[float]:
    """Twelve percent is written as 12, as 0.12, or as the factor 1.12."""
    given = list(filter(None, amounts))
    if "%" not in title and any(own > 1 for own in given) and all(1 <= own < 2 for own in given):
        return [(own or 1.0) - 1 for own in amounts]
    scale = 100 if any(own >= 1 for own in given) else 1
    return [(own or 0.0) / scale for own in amounts]


def _figures(table: Table, rows: Sequence[int], word: str) -> Iterator[_Figure]:
    sheet, frame, tasks = table.sheet, table.frame, set(rows)
    for row in (*frame.above, *(row for row in frame.body[-MOST_FOOTNOTES:] if row not in tasks)):
        filled = sheet.filled(row)
        for column, beside in zip(filled, [*filled[1:], filled[-1]], strict=True):
            label, text = re.split(r"(?=\d)|$", sheet.rows[row][column], maxsplit=1)
            columns, text = ([column], text) if text else ([column, beside], sheet.rows[row][beside])
            is_named = says(label, word) or (word == "allowance" and is_just(label, "relief", "factor"))
            if is_named and (amount := amount_in(text)) is not None and (word != "rating" or is_rating(amount)):
                yield _Figure(label, text, row, columns)


def _stated(table: Table, rows: Sequence[int], word: str, notes: Notes) -> list[_Figure]:
    """The figures that apply to all tasks. Allowances for several causes add up, unless their total is given."""
    found = list({(fold(own.label), own.text): own for own in _figures(table, rows, word)}.values())
    found = [own for own in found if says(own.label, "total")] or found
    are_apart = len(found) == 1 or len({fold(own.label) for own in found if says(own.label, "relief")}) == len(found)
    applying = []
    for own in found:
        told = f"{word} {quoted(own.text)} in {notes.address(table.sheet, own.row, own.columns[-1])}"
        if not (are_apart and is_just(own.label, word, "factor", "total", "worker", "relief")):
            question, options = f"Does the {told} apply to each task's time?", {"yes": "Yes", "no": "No"}
            if notes.ask(f"stated {fold(own.label)}", question, options) == "no":
                continue
        notes.ledger.use(table.sheet, [own.row], own.columns)
        notes.warn(f"The {told} is in each time.")
        applying.append(own)
    return applying
