"""Sorts a table's rows into tasks, closing rows such as totals and demand, and headings and notes."""

import itertools
import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmal_desktop.files.cells import is_number, read_time
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.frame import WORK, Table, is_code, repeats_header
from mmal_desktop.files.table.labels import BETWEEN, Label, is_dated_demand, label_of
from mmal_desktop.files.table.notes import Notes, first_then_rest
from mmal_desktop.files.table.outline import summaries
from mmal_desktop.files.table.roles import LINKS
from mmal_desktop.files.table.sums import ROUNDING, Section, sections
from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.files.vocabulary import means_none
from mmal_desktop.line.faults import time_fault
from mmal_desktop.problem.columns import name_key

_MAX_QUESTIONS = 3
"""Further rows that seem to be of one kind share a question."""
_FEWEST_SUMMED = 4
"""Fewer rows add up by chance too often."""
_STALE = 0.1
"""A first or last row within this share of all the others is taken for their total."""


@dataclass
class Rows:
    tasks: dict[int, str] = field(default_factory=dict)
    """For each task row, the task's id, or its name in a table without ids."""
    more_links: dict[int, int] = field(default_factory=dict)
    """For a row that only carries a list on, the task's row."""
    labels: list[Label] = field(default_factory=list)
    struck: dict[int, str] = field(default_factory=dict)
    """As `tasks`, for the rows that lists may name, but that are no tasks: those struck through, and summaries."""
    summaries: dict[int, list[int]] = field(default_factory=dict)
    """For each summary row of an outline, the rows under it."""


def sort_rows(table: Table, notes: Notes) -> Rows:
    return _Sorter(table, notes).sort()


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", text[:40]))


class _Sorter:
    def __init__(self, table: Table, notes: Notes) -> None:
        self._table, self._sheet, self._notes = table, table.sheet, notes
        self._key = next(iter(table.columns("id", "name")), None)
        self._keys = {row: self._sheet.shown(row, self._key.index) if self._key else "" for row in table.frame.body}
        self._rows, self._marked = Rows(), table.frame.marked
        self._struck = notes.struck(table.sheet)
        self._section: list[int] = []
        self._asked: set[int] = set()
        self._questions, self._further = Counter[str](), dict[str, str]()
        self._times: dict[int, list[float]] = {}
        self._compared = 0
        self._past_total = False
        likely = [key for key in self._key.values if not is_dated_demand(key)] if self._key else []
        self._coded = bool(table.columns("id")) and sum(map(is_code, likely)) > 0.6 * len(likely)
        shapes = Counter(_shape(key) for row, key in self._keys.items() if key and is_code(key) and self._timed(row))
        self._shapes = {shape for shape, count in shapes.items() if count > 1 or count == max(shapes.values())}
        regular = [row for row, key in self._keys.items() if key and self._is_regular(key)]
        self._last_regular = regular[-1] if regular else self._sheet.height

    def sort(self) -> Rows:
        frame = self._table.frame
        self._rows.labels += [label for row in frame.above if (label := label_of(self._sheet, row)) and label.sure]
        heads = summaries(self._table, frame.body)
        for row in frame.body:
            if row in heads:
                continue
            if self._marked and self._keys[row]:
                self._add_task(row)
            elif not repeats_header(self._sheet, row, frame.header_rows):
                self._sort_row(row)
        if not self._marked:
            self._leave_sums_out(is_outlined=bool(heads))
            self._doubt_odd_ids()
        # Struck rows go last, since totals still count them and lists still name them.
        rows, struck = self._rows, self._struck
        return Rows(
            {row: key for row, key in rows.tasks.items() if row not in struck},
            {row: first for row, first in rows.more_links.items() if row not in struck or first in struck},
            [label for label in rows.labels if label.row not in struck],
            {row: key for row, key in rows.tasks.items() if row in struck} | {row: self._keys[row] for row in heads},
            heads,
        )

    def _sort_row(self, row: int) -> None:
        table, key = self._table, self._keys[row]
        previous = next(reversed(self._rows.tasks), None)
        own_key = self._key is not None and bool(self._sheet.text(row, self._key.index))
        if (label := label_of(self._sheet, row)) and self._is_closing(label):
            self._rows.labels.append(label)
            if label.kind == "total":
                self._past_total, self._section = self._sums(row, list(self._rows.tasks)), []
        elif self._key is None:
            if self._timed(row) or table.texts(row, *LINKS):
                self._add_task(row)
        elif not own_key and previous is not None and table.texts(row, "model") and not self._names_another(row):
            self._add_task(row, self._rows.tasks[previous])
        elif previous is not None and self._adds_links(row, previous, own_key):
            self._rows.more_links[row] = previous
        elif key and self._is_task(row, key):
            self._add_task(row)
        else:
            self._sort_stray(row, key)

    def _sort_stray(self, row: int, key: str) -> None:
        """A row that nothing refers to, with no id or an unusual one."""
        table = self._table
        trails = row > self._last_regular or self._past_total
        if not self._timed(row):
            unfinished = any(not means_none(text) for text in table.texts(row, *WORK, *LINKS))
            if unfinished and not trails:
                self._add_task(row)
            else:
                self._section = []
        elif key and not self._coded and not trails and row not in self._ends:
            self._add_task(row)
        elif self._sums(row, self._section) or (trails and self._sums(row, list(self._rows.tasks))):
            if (key and not self._coded) or not self._rows.tasks:
                self._ask(row, "total" if len(self._section) > (2 if self._referred else 5) else "task")
            else:
                self._section = []
        elif trails and not self._linked(row):
            # A task has a code, or says more than its times. A closing row in an unknown language has neither.
            says_more = len(self._sheet.filled(row)) > 1 + len(table.texts(row, *WORK, "needs"))
            is_like_a_task = bool(key) and self._coded and (is_code(key) or bool(re.search(r"\d", key)) or says_more)
            self._ask(row, "task" if is_like_a_task and not self._past_total else "note")
        else:
            self._add_task(row)

    def _ask(self, row: int, likelier: str) -> None:
        if self._is_task_by_answer(row, likelier):
            self._add_task(row)

    def _is_task_by_answer(self, row: int, likelier: str) -> bool:
        place = self._sheet.row_described(row)
        options = {"task": "A task", "total": "A total", "demand": "The demand for each model", "note": "A note"}
        chosen = likelier
        self._asked.add(row)
        if row not in self._struck:
            options, edit = first_then_rest(options, likelier), "start a row of sums with 'Total', and delete a note"
            self._questions[likelier] += 1
            if self._questions[likelier] <= _MAX_QUESTIONS:
                key = f"row {name_key(self._keys[row] or self._sheet.rows[row][self._sheet.filled(row)[0]])}"
                chosen = self._notes.ask(key, f"What is {place}?", options, edit)
            elif (chosen := self._further.get(likelier, "")) == "":
                text = f"What are {place} and the further rows like it?"
                chosen = self._further[likelier] = self._notes.ask(f"rows like {likelier}", text, options, edit)
        if chosen == "demand":
            columns = self._table.model_columns
            values = {column.index: self._sheet.text(row, column.index) for column in columns}
            self._rows.labels.append(Label("demand", row, self._sheet.filled(row)[0], "", True, values))
        return chosen == "task"

    def _doubt_odd_ids(self) -> None:
        """A row whose id is unlike the others, and which no task names, may be a heading or a note with numbers."""
        for row, key in list(self._rows.tasks.items()):
            is_odd = key and key.casefold() not in self._referred and not self._is_regular(key)
            is_named = is_code(key) and any(map(str.isdigit, key)) and self._table.texts(row, "name")
            if is_odd and not is_named and row not in self._asked and not self._is_task_by_answer(row, "task"):
                del self._rows.tasks[row]

    def _leave_sums_out(self, *, is_outlined: bool) -> None:
        """Rows that passed for tasks, but only add up those below or above them."""
        by_model: dict[str, list[int]] = {}
        for row in self._rows.tasks:
            by_model.setdefault(self._table.text(row, "model"), []).append(row)
        for rows in by_model.values():
            for direction in (1, -1):
                for row, likelier in self._summing([row for row in rows[::direction] if row in self._rows.tasks]):
                    if is_outlined and likelier == "task":
                        continue
                    lacks_id = self._key is not None and not self._keys[row] and likelier == "total"
                    if lacks_id or (row not in self._asked and not self._is_task_by_answer(row, likelier)):
                        del self._rows.tasks[row]

    def _summing(self, rows: list[int]) -> list[tuple[int, str]]:
        """The rows that are the sum of those after them in this order, and what each likelier is."""
        loose = [self._keys[row].casefold() not in self._referred and not self._linked(row) for row in rows]
        if not any(loose[:-1]):
            return []
        times = np.array([self._amounts(row) for row in rows])
        by_chance: list[Section] = []

        parents = {key.rpartition(".")[0] for key in self._keys.values()} & set(self._keys.values()) - {""}

        def is_heading(section: Section) -> bool:
            head, first = rows[section.head], rows[section.head + 1]
            key, is_nameless = self._keys[head], self._table.text(first, "name") and not self._table.text(head, "name")
            is_outlined = self._coded and self._keys[first].startswith(f"{key}.")
            if (self._key and not key) or (is_outlined and (section.parts > 1 or len(parents) > 1)):
                return True
            return section.parts > 1 and (not self._is_regular(key) or bool(is_nameless and section.is_flush))

        def is_heading_or_noted(section: Section) -> bool:
            by_chance.append(section)
            return is_heading(section)

        # Rows that look like any task are sums only if their sections make up the whole table.
        found = sections(times, loose, lambda section: is_heading(section) or (section.is_flush and section.parts > 1))
        if not (found and found[-1].head == 0 and found[-1].is_flush and len(rows) - len(found) >= _FEWEST_SUMMED):
            found = sections(times, loose, is_heading_or_noted)
        # Among linked tasks, one row without links may be the sum of the next two by chance, but hardly several.
        fewest = 2 if self._referred and len({s.head for s in by_chance if s.parts > 1}) > 1 else _FEWEST_SUMMED - 1
        doubtful = (s for s in by_chance if s.parts >= fewest and (self._referred or s.head == 0))
        likelier = {rows[s.head]: "task" for s in doubtful} | {rows[s.head]: "total" for s in found}
        rest = [at for at in range(1, len(rows)) if likelier.get(rows[at]) != "total"]
        if loose[0] and len(rest) > _FEWEST_SUMMED and (total := times[rest].sum()) > 0:
            # A total that was typed is often out of date.
            if abs(times[0].sum() / total - 1) <= _STALE:
                likelier[rows[0]] = "total"
            elif times[0].sum() > max(total / 2, 3 * times[rest].sum(axis=1).max()):
                likelier.setdefault(rows[0], "task")
        return sorted(likelier.items())

    def _add_task(self, row: int, key: str | None = None) -> None:
        self._rows.tasks[row] = self._keys[row] if key is None else key
        self._section.append(row)

    def _is_closing(self, label: Label) -> bool:
        row, key = label.row, self._keys[label.row]
        if not key or self._key is None:
            return label.sure or not self._linked(row)
        if label.kind in BETWEEN and not (self._coded or self._table.columns("zone", "tool")):
            return False
        if label.kind == "total" and (self._sums(row, self._section) or self._sums(row, list(self._rows.tasks))):
            return not self._linked(row) and key.casefold() not in self._referred
        if label.column != self._key.index or key.casefold() in self._referred:
            return False
        if self._coded:
            regular = self._is_regular(key) and not (label.sure and key.isalpha() and not self._linked(row))
            return not regular and (label.sure or not (self._linked(row) and self._timed(row)))
        by_name = any(not is_number(text) for text in self._table.texts(row, *LINKS)) and self._linked(row)
        in_order = self._linked(row) and self._timed(row) and label.kind != "demand"
        if label.sure and not by_name and not in_order and label.kind == "demand" and "demand" not in key.lower():
            self._notes.warn(f"{self._sheet.row_name(row).capitalize()} ({quoted(key)}) was read as the demand.")
        return label.sure and not by_name and not in_order

    def _is_regular(self, key: str) -> bool:
        return not self._coded or (_shape(key) in self._shapes and is_code(key))

    def _timed(self, row: int) -> bool:
        return any(is_number(self._sheet.text(row, column.index)) for column in self._table.columns(*WORK))

    def _linked(self, row: int) -> bool:
        texts = self._table.texts(row, *LINKS)
        by_place = not self._table.columns("id")
        return any(self._finder.read(text).named or (by_place and re.match("[1-9]", text)) for text in texts)

    def _is_task(self, row: int, key: str) -> bool:
        # Where tasks have names, an id alone is a row that was left spare. So are several of them at the end.
        spare = len(self._sheet.filled(row)) == 1 and (bool(self._table.columns("name")) or row in self._bare_end)
        if self._coded and self._is_regular(key) and not spare:
            return True
        return (self._timed(row) and self._linked(row)) or key.casefold() in self._referred

    def _adds_links(self, row: int, first: int, own_key: bool) -> bool:
        """Whether the row only gives another link to the task above."""
        if not own_key:
            return self._linked(row) and not self._table.texts(row, "name", *WORK)
        if self._keys[row] != self._rows.tasks[first] or first in self._struck:
            return False
        own, before = (self._table.texts(at, "name", *WORK, "model") for at in (row, first))
        links = self._table.texts(row, *LINKS), self._table.texts(first, *LINKS)
        return own in ([], before) and all(links) and links[0] != links[1]

    def _names_another(self, row: int) -> bool:
        name = self._table.text(row, "name")
        return bool(name) and all(name != self._table.text(other, "name") for other in self._section[-100:])

    @cached_property
    def _ends(self) -> set[int]:
        """The rows before a gap or the table's end, where a total may stand."""
        return {row for row in self._keys if row + 1 not in self._keys}

    @cached_property
    def _bare_end(self) -> set[int]:
        rows = (row for row in reversed(self._keys) if self._keys[row] and self._is_regular(self._keys[row]))
        bare = set(itertools.takewhile(lambda row: len(self._sheet.filled(row)) == 1, rows))
        return bare if len(bare) > 1 else set()

    @cached_property
    def _finder(self) -> TaskFinder:
        names = {key: self._table.text(row, "name") for row, key in self._keys.items() if key}
        return TaskFinder(list(names), list(names.values()))

    @cached_property
    def _referred(self) -> set[str]:
        texts = {text for row in self._keys for text in self._table.texts(row, *LINKS)}
        lists = (self._finder.read(text[:2000]) for text in texts)
        return {task.casefold() for listed in lists for task in listed.named}

    def _sums(self, row: int, rows: list[int]) -> bool:
        """Whether the row's times are the sums of those in `rows`."""
        self._compared += len(rows)
        if len(rows) < 2 or not any(own := self._amounts(row)) or self._compared > 200_000:
            return False
        totals = map(sum, zip(*map(self._amounts, rows), strict=True))
        return all(math.isclose(*pair, rel_tol=ROUNDING) for pair in zip(totals, own, strict=True) if pair[1])

    def _amounts(self, row: int) -> list[float]:
        """The first few times of the row."""
        if row not in self._times:
            times = (read_time(self._sheet.text(row, column.index)) for column in self._table.columns(*WORK)[:4])
            self._times[row] = [time.amount if time and not time_fault(time.amount) else 0.0 for time in times]
        return self._times[row]
