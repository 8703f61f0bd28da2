"""Makes tasks of a table's rows: one row for each, or one for each task and model."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files.cells import failure_in
from mmal_desktop.files.sheets import Date, quoted
from mmal_desktop.files.table.frame import WORK, Table, is_flag, is_mark
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.table.rows import Rows
from mmal_desktop.files.table.time_columns import UNNAMED, model_names
from mmal_desktop.files.table.time_fields import persons_in
from mmal_desktop.files.table.time_sums import Times, amount_in
from mmal_desktop.files.vocabulary import is_just, unspelled
from mmal_desktop.problem.tasks import Task


@dataclass(frozen=True)
class Tasks:
    models: tuple[str, ...]
    tasks: tuple[Task, ...]
    """Without links or rules."""
    rows: dict[str, list[int]]
    """Each task's rows."""
    struck: dict[str, list[int]]
    """The same for the tasks that are left out because they are struck through."""


def make_tasks(table: Table, rows: Rows, times: Times, notes: Notes) -> Tasks:
    every = _rows_by_id(table, rows, notes)
    by_id = {task: live for task, own in every.items() if (live := [row for row in own if row in rows.tasks])}
    by_id = dict(sorted(by_id.items(), key=lambda pair: pair[1][0]))
    struck = {task: own for task, own in every.items() if task not in by_id}
    if table.columns("model"):
        models, amounts = _times_by_model(table, by_id, times, notes)
    elif table.columns("needs"):
        models, amounts = _column_models(table, notes), _marked_times(table, by_id, times, notes)
    else:
        models, amounts = _column_models(table, notes), {task: times.by_row[own[0]] for task, own in by_id.items()}

    def name(own: list[int]) -> str:
        return str(next(filter(None, (table.text(row, "name") for row in own)), ""))

    return Tasks(models, tuple(Task(task, name(own), amounts[task]) for task, own in by_id.items()), by_id, struck)


def _rows_by_id(table: Table, rows: Rows, notes: Notes) -> dict[str, list[int]]:
    """With the struck rows, which keep their numbers where tasks are numbered by their order."""
    sheet, long = table.sheet, bool(table.columns("model"))
    by_id: dict[str, list[int]] = {}
    if not table.columns("id"):
        notes.assume("The table has no column of ids, so its tasks were numbered from 1, in its order.")
        numbers: dict[str | int, str] = {}
        for row, name in sorted((rows.tasks | rows.struck).items()):
            by_id.setdefault(numbers.setdefault(name if long and name else row, str(len(numbers) + 1)), []).append(row)
        return by_id
    column = table.columns("id")[0].index
    for row, task in rows.tasks.items():
        if not task:
            notes.problem(sheet, row, column, f"the task {quoted(sheet.rows[row][sheet.filled(row)[0]])} has no id")
        elif isinstance(task, Date):
            cause = f"the id has become the date {quoted(task)}. Format the column as text, and type the id again"
            notes.problem(sheet, row, column, cause)
        elif (failure := failure_in(task)) and not table.frame.marked:
            notes.problem(sheet, row, column, f"the id {failure}")
        elif task in by_id and not long and not _is_second_worker(table, row, by_id[task]):
            cause = f"the id {quoted(task)} is used in {sheet.row_name(by_id[task][0])} too"
            notes.problem(sheet, row, column, cause, is_about_roles=True)
        else:
            by_id.setdefault(str(task), []).append(row)
    for row, task in rows.struck.items():
        if task:
            by_id.setdefault(str(task), []).append(row)
    return by_id


def _is_second_worker(table: Table, row: int, earlier: list[int]) -> bool:
    """A routing may list a task for two once for each worker, under one id."""
    are_alike = table.texts(row, *WORK) == table.texts(earlier[0], *WORK)
    return len(earlier) == 1 and are_alike and persons_in(table, row) == persons_in(table, earlier[0]) == 2


def _column_models(table: Table, notes: Notes) -> tuple[str, ...]:
    columns = table.model_columns
    is_sum = bool(table.columns("part", "machine_time")) and not table.columns("needs")
    names = model_names(columns, has_parts=is_sum) if table.columns("time", "needs") else [UNNAMED]
    for at, (column, name) in enumerate(zip(columns, names, strict=True)):
        if name in names[:at] and table.frame.header_rows:
            cause = f"{columns[names.index(name)].label} is titled {quoted(name)} too. Give each model its own name"
            notes.problem(table.sheet, table.frame.header_rows[-1], column.index, cause)
    return tuple(map(str, names))


def _marked_times(
    table: Table, by_id: dict[str, list[int]], times: Times, notes: Notes
) -> dict[str, tuple[float, ...]]:
    """The one time of each task, for the models that it is marked for, and as often as they count it."""
    sheet, amounts, unmarked = table.sheet, {}, []
    for task, (row, *_) in by_id.items():
        texts = {column.index: sheet.shown(row, column.index) for column in table.columns("needs")}
        counts = {column: float(is_mark(text)) if is_flag(text) else amount_in(text) for column, text in texts.items()}
        for column in (column for column, count in counts.items() if count is None):
            notes.problem(sheet, row, column, f"{quoted(texts[column])} is not a mark such as x, a count, nor a blank")
        amounts[task] = tuple(times.by_row[row][0] * (count or 0.0) for count in counts.values())
        if times.by_row[row][0] > 0 and not any(amounts[task]):
            unmarked.append(row)
    if unmarked:
        question = f"No model is marked in {listing(map(sheet.row_name, unmarked))}. Does no model need such a task?"
        notes.confirm("marks missing", question, "mark the models that do")
    return amounts


def _times_by_model(
    table: Table, by_id: dict[str, list[int]], times: Times, notes: Notes
) -> tuple[tuple[str, ...], dict[str, tuple[float, ...]]]:
    sheet, column = table.sheet, table.columns("model")[0].index
    texts = {row: str(sheet.shown(row, column)) for row in sorted(row for own in by_id.values() for row in own)}
    texts = {row: "" if is_not_given(text) else text for row, text in texts.items()}
    blank = [row for row, text in texts.items() if not text]
    if blank and len(blank) < len(texts):
        options = {"all": "All models", "above": "The model that is named above it"}
        is_blocked = len(blank) > len(texts) / 2 and Counter(texts.values()).most_common(2)[-1][1] == 1
        question = f"No model is named in {listing(map(sheet.row_name, blank))}. Which is such a row for?"
        options = first_then_rest(options, "above" if is_blocked else "all")
        if notes.ask("model blank", question, options, "write a model or 'all' in each row") == "above":
            for before, row in itertools.pairwise(texts):
                texts[row] = texts[row] or texts[before]
    listed = _model_lists(set(texts.values()), notes)
    spelling: dict[str, str] = {}
    for text in texts.values():
        for name in listed[text]:
            spelling.setdefault(unspelled(name), name)
    models = list(spelling) or ["a"]
    amounts = {}
    for task, own in by_id.items():
        given: dict[str, int] = {}
        common = [row for row in own if not listed[texts[row]]]
        for row in own:
            for model in [unspelled(name) for name in listed[texts[row]]] or [""]:
                if given.setdefault(model, row) != row:
                    which = f"for {quoted(spelling[model])} " if model else ""
                    cause = f"task {task} has a time {which}in {sheet.row_name(given[model])} too"
                    notes.problem(sheet, row, column, cause)
        default = times.by_row[common[0]][0] if common else 0.0
        amounts[task] = tuple(times.by_row[given[m]][0] if m in given else default for m in models[:101])
    uses = Counter(unspelled(name) for text in texts.values() for name in listed[text])
    if rare := [quoted(spelling[model]) for model, count in uses.items() if count == 1 and max(uses.values()) > 3]:
        notes.confirm("model rare", f"Only one row names {listing(rare)}. Is that a model?", "mend its spelling")
    return tuple(spelling.values()) or (UNNAMED,), amounts


def _model_lists(texts: set[str], notes: Notes) -> dict[str, list[str]]:
    """The models that each cell names; none stands for all. A name may itself hold a comma or a slash."""
    lists = {}
    items = {text: [part.strip() for part in re.split(r"[,;]", text) if part.strip()] for text in texts}
    uses = Counter(part for parts in items.values() for part in parts)
    for text in texts:
        parts = items[text] if not text or any(uses[part] > 1 for part in items[text]) else [text]
        loose = [part for part in re.split(r"\s*[,;/&+|]\s*|\s+and\s+", text) if part]
        words = text.split()
        parts = next((split for split in (loose, words) if len(split) > 1 and set(split) <= texts), parts)
        lists[text] = [] if text == "*" or is_just(text, "all", "model") else parts
    if whole := sorted(text for text, names in lists.items() if names == [text] and len(items[text]) > 1):
        options = {"one": "The name of one model", "several": "Several models"}
        if notes.ask("model lists", f"What is {quoted(whole[0])}?", options) == "several":
            lists |= {text: items[text] for text in whole}
    return lists
