"""Finds and reads the table of options: on a sheet of its own, in a file of its own, or under the tasks."""

import itertools
from collections.abc import Sequence

from mmal_desktop.common.limits import MAX_OPTIONS
from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files.cells import failure_in, is_dash
from mmal_desktop.files.rates import are_percentages, parse_rate
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.frame import repeats_header
from mmal_desktop.files.table.header import Subject, find_header
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only
from mmal_desktop.line.option_faults import rate_fault
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.line.options.offer import Option

HEADER = ("option", "group", "take rate")
"""As it is saved. A column for each model may follow."""


def split_options(sheet: Sheet) -> tuple[Sheet, Sheet | None]:
    """The sheet without a table of options that stands under its tasks, as in a saved CSV, and that table."""
    return sheet.split_at(lambda cells: cells[0].casefold() == HEADER[0] and HEADER[2] in map(fold, cells))


def is_option_sheet(sheet: Sheet) -> bool:
    """Not a list of orders or of tasks that has a column of options, nor a sheet of settings."""
    if (header := header_row(sheet)) is None:
        return False
    titles = [sheet.rows[header][column] for column in sheet.filled(header)]
    if any(says(title, "predecessors", "time") or is_just(title, "task", "id") for title in titles):
        return False
    is_named = is_just(sheet.name, "option", "take_rate", "filler") or is_just(sheet.name, "take_rate")
    has_rates = any(says(title, "take_rate") for title in titles)
    if says(titles[0], "option"):
        return has_rates or (is_named and not any(says(title, "value") for title in titles))
    return is_named and (has_rates or any(map(_is_group, titles)))


def header_row(sheet: Sheet) -> int | None:
    """The row that heads the options' names."""
    header = find_header(sheet, sheet.filled_rows, _OPTIONS)
    return next((row for row in reversed(header) if any(map(_is_name, sheet.rows[row]))), None)


def _meaning(title: str) -> str | None:
    return "name" if _is_name(title) else "group" if _is_group(title) else "rate" if _is_rate(title) else None


_OPTIONS = Subject(_meaning, 1)


def _is_name(title: str) -> bool:
    return is_just(title, "option", "name", "id") or is_just(title, "name")


def _is_group(title: str) -> bool:
    return is_just(title, "group", "option", "name")


def _is_rate(title: str) -> bool:
    words = fold(title)
    return (
        says_only(title, "take_rate", "share", "option", "filler") and words != "" and says(title, "take_rate", "share")
    )


def read_options(sheet: Sheet, models: Sequence[str], notes: Notes) -> tuple[Option, ...]:
    """From a sheet that has a `header_row`."""
    header = header_row(sheet) or 0
    titles = {column: sheet.rows[header][column] for column in sheet.filled(header)}
    by_model = {column: model for column, title in titles.items() if (model := _model_of(title, models))}
    free = {column: title for column, title in titles.items() if column not in by_model}
    names = [column for column, title in titles.items() if _is_name(title)]
    name = max(names, key=lambda column: says(titles[column], "option"))
    group, rate = (next((c for c, title in free.items() if own(title)), None) for own in (_is_group, _is_rate))
    rated = [column for column in (rate, *by_model) if column is not None]
    body = [row for row in sheet.filled_rows if row > header and not repeats_header(sheet, row, [header])]
    body = [row for row in body if row not in notes.struck(sheet)]
    rows = [
        row
        for row in body
        if not is_dash(sheet.text(row, name).strip("`")) and not is_just(sheet.text(row, name), "total")
    ]
    in_percent = are_percentages(sheet.text(row, column) for row, column in itertools.product(rows, rated))
    if len(rows) > MAX_OPTIONS:
        notes.refuse(f"The table of options has {len(rows):,} rows; the limit is {MAX_OPTIONS}.")
        return ()
    small = []

    def rate_in(row: int, column: int | None) -> float | None:
        text = "" if column is None else sheet.shown(row, column)
        found = parse_rate(text, in_percent=in_percent)
        if isinstance(found, str):
            notes.problem(sheet, row, column or 0, failure_in(text) or rate_fault(found))
            return None
        if found != parse_rate(text):
            small.append(f"{quoted(text)} in {notes.address(sheet, row, column or 0)}")
        return found

    options, seen = [], dict.fromkeys(map(name_key, models), "a model")
    for row in rows:
        text = " ".join(sheet.text(row, name).split())
        if failure := failure_in(sheet.text(row, name)):
            notes.problem(sheet, row, name, failure)
        elif (key := name_key(text)) in seen:
            notes.problem(sheet, row, name, f"{quoted(text)} is also the name of {seen[key]}")
        seen.setdefault(name_key(text), f"the option in {sheet.row_name(row)}")
        own = tuple((model, share) for c, model in by_model.items() if (share := rate_in(row, c)) is not None)
        label = "" if group is None or is_not_given(sheet.shown(row, group)) else str(sheet.shown(row, group))
        # Beside another model's rate, a blank says that this one never has the option.
        common = rate_in(row, rate)
        blank = tuple((m, 0.0) for m in by_model.values() if own and rate is None and m not in dict(own))
        options.append(Option(text, label, common, own + blank))
    if small:
        notes.warn(f"Other take rates are above 1, so these were read as percentages too: {listing(small)}.")
    notes.ledger.use(sheet, [header, *rows], [column for column in (name, group, *rated) if column is not None])
    notes.coverage.option_fields = frozenset(key for key, at in (("group", group), ("rate", rate)) if at is not None)
    notes.coverage.option_models = frozenset(by_model.values())
    return tuple(options)


def _model_of(title: str, models: Sequence[str]) -> str | None:
    """The model whose rates stand under a title such as 'Deluxe' or 'Take rate Deluxe (%)'."""
    if title in models:
        return None if title in HEADER else title
    for model in sorted(models, key=len, reverse=True):
        before, found, after = f" {fold(title)} ".partition(f" {fold(model)} ")
        if (
            found
            and fold(model)
            and title not in HEADER
            and (_is_rate(before + " " + after) or not (before + after).strip())
        ):
            return model
    return None
