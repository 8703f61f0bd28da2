"""The task table's columns beside the times. Import, paste, edit, update and export all read these lists."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from mmal_desktop.common.not_given import given_items, is_not_given, names_nothing
from mmal_desktop.files import cells
from mmal_desktop.files.rates import parse_rate, rate_text
from mmal_desktop.files.sides import parse_sides
from mmal_desktop.files.task_lists import list_text, parse_predecessors
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import Names
from mmal_desktop.problem.columns import ColumnRole, amount_of, column_key, entry_text
from mmal_desktop.problem.tasks import Task


@dataclass(frozen=True)
class TaskField:
    key: str
    """The attribute of `Task`. It also names the column's role in an import, and the place of a fault."""
    title: str
    """Heads the column. An imported column with this header gets the role."""
    meaning: str
    hint: str = ""
    """Takes the meaning's place in a saved workbook."""
    parse: Callable[[str, Line], Any] = lambda text, _: text
    format: Callable[[Task, Line], str] | None = None
    """A field of plain text needs neither this nor `parse`."""
    write: Callable[[Task, str, Line], Task] | None = None
    """In place of `parse`, for a cell that holds the field's details too."""

    def show(self, task: Task, line: Line) -> str:
        return self.format(task, line) if self.format else getattr(task, self.key)

    def written(self, task: Task, text: str, line: Line) -> Task:
        return self.write(task, text, line) if self.write else replace(task, **{self.key: self.parse(text, line)})


def parse_when(text: str, line: Line) -> str:
    """A mark such as 'n/a' is a blank, unless a model or an option has that name."""
    text = " ".join(text.split())
    if not is_not_given(text):
        return text
    return text if Names(line.models, tuple(option.name for option in line.options)).find(text) else ""


def given_labels(text: str) -> tuple[str, ...]:
    return () if names_nothing(text) else tuple(own for own in cells.parse_labels(text) if not names_nothing(own))


LEADING = (
    TaskField(
        "id",
        "Task",
        "The task's id. Links follow it when you change it.",
        "A short id, such as 7 or OP10. Replace the invented tasks with your own; insert rows as you need them.",
    ),
    TaskField("name", "Name", "What is done.", "What is done. Optional."),
    TaskField(
        "predecessors",
        "Predecessors",
        "The tasks that must be done first, by id or name: 3, 5, 8",
        "The ids of the tasks that must be done first, such as 2, 3. Blank for none.",
        parse_predecessors,
        lambda task, _: list_text(task.predecessors),
    ),
)
"""The columns before the times."""

SIDE = TaskField(
    "side",
    "Side",
    "Where the worker stands for this task: left, right, or any word such as underneath. "
    "Several, as in 'left, right', for any one of those. Blank for any side at all.",
    parse=lambda text, _: parse_sides(text),
    format=lambda task, _: ", ".join(task.side),
)

WHEN = TaskField(
    "when",
    "When",
    "Which units need the task: names of options and models, joined by and, or, not and brackets. Blank for all.",
    parse=parse_when,
)
TAKE_RATE = TaskField(
    "take_rate",
    "Take rate",
    "The share of units that need the task, such as 30%, if no other task depends on the same choice. Blank for all.",
    parse=lambda text, _: parse_rate(text),
    format=lambda task, _: rate_text(task.take_rate),
)

FREED = TaskField(
    "freed",
    "May pass",
    "The tasks that it can change places with, by id or name, although today's order binds.",
    parse=lambda text, line: (
        () if is_not_given(text) and text not in line.task_index else parse_predecessors(text, line)
    ),
    format=lambda task, _: list_text(task.freed),
)

GROUP = TaskField(
    "group",
    "Group",
    "What the task is a part of, such as a sub-assembly. A rebalance tries not to part neighbours in one group.",
    parse=lambda text, _: "" if names_nothing(text) else text,
)


def _time_field(key: str, title: str, meaning: str) -> TaskField:
    def time_text(task: Task, _: Line) -> str:
        return "" if (time := getattr(task, key)) is None else cells.time_text(time)

    return TaskField(key, title, meaning, format=time_text)


def parse_persons(text: str) -> int | str:
    """What is neither 1 nor 2 stays as it was typed, for the fault to name."""
    if names_nothing(text) or is_not_given(text):
        return 1
    return int(amount) if (amount := amount_of(text.strip())) in (1, 2) else text


def parse_mark(text: str) -> bool:
    return not (names_nothing(text) or is_not_given(text) or text.strip().casefold() in ("0", "no", "n", "false"))


FURTHER_TIMES = (
    _time_field(
        "machine_time",
        "Machine time",
        "How long a machine runs by itself after the worker's part. The worker is free, and successors wait.",
    ),
    TaskField(
        "swaps_units",
        "Swaps units",
        "Mark with x a machine from which the worker takes the unit before. No successor waits for such a machine.",
        parse=lambda text, _: parse_mark(text),
        format=lambda task, _: "x" if task.swaps_units else "",
    ),
    _time_field(
        "cure_time",
        "Cure time",
        "How long its successors must wait, as for glue. Each whole station before the next of them counts as a takt.",
    ),
    TaskField(
        "zone",
        "Zone",
        "Where on the unit it is done, such as front or rear. Going from zone to zone takes the walk time.",
        parse=lambda text, _: "" if names_nothing(text) else " ".join(text.split()),
    ),
    TaskField(
        "persons",
        "Persons",
        "2 for a task that two workers do at once, such as a lift. Blank for one.",
        parse=lambda text, _: parse_persons(text),
        format=lambda task, _: "" if task.persons == 1 else str(task.persons),
    ),
)

TRAILING = (
    WHEN,
    TAKE_RATE,
    SIDE,
    TaskField(
        "allowed",
        "Allowed stations",
        "The stations that the task may be on, by number or name: 3, or 2-4, or 1 5. Blank for any.",
        "Optional. The stations that the task may be on: 3, or 2-4, or 1 5.",
        format=cells.allowed_text,
        write=lambda task, text, line: cells.with_allowed(task, given_items(text), line),
    ),
    TaskField(
        "together",
        "Together",
        "Tasks with the same label share a station.",
        parse=lambda text, _: "" if names_nothing(text) else text,
    ),
    TaskField(
        "apart",
        "Apart",
        "No two tasks with the same label share a station. A task may have several labels.",
        "Optional. No two tasks with the same label share a station.",
        lambda text, _: given_labels(text),
        lambda task, _: cells.labels_text(task.apart),
    ),
    TaskField(
        "current",
        "Current station",
        "Where the task is today. With these, each plan shows its gain and how many tasks it moves.",
        "Optional. The number of the station that the task is on today.",
        format=cells.current_text,
        write=lambda task, text, line: cells.with_current(task, given_items(text), line),
    ),
    _time_field(
        "deviation",
        "Standard deviation",
        "How much this task's time varies, in the unit of the times. Blank for the line's variation.",
    ),
    FREED,
    GROUP,
    *FURTHER_TIMES,
)
"""The columns after the times, all of them optional."""


_OWN_MEANINGS: dict[ColumnRole, str] = {
    "tool": "The tools that the task needs, set off by commas. A tool can be limited to some stations, under Rules.",
    "parts": "The parts that the task uses, set off by commas. They are printed on the worker's sheet.",
    "note": "What the worker must know. It is printed on the worker's sheet.",
    "value": "Whether the task adds value: VA, necessary or waste.",
    "field": "A column of your own. If it holds numbers, their sum for a worker can be limited, under Rules.",
}


@dataclass(frozen=True)
class OwnField(TaskField):
    """One of the plant's own columns, whose header is the title."""

    def show(self, task: Task, line: Line) -> str:
        return entry_text(task.entry(self.title))


def own_fields(line: Line) -> list[OwnField]:
    """They come after the times too."""
    return [OwnField(column_key(c.header), c.header, _OWN_MEANINGS[c.role]) for c in line.columns]
