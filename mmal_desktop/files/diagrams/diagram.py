"""Boxes and arrows, whichever program drew them, and the task table that they make."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_MODELS, MAX_OWN_COLUMNS
from mmal_desktop.common.words import listed
from mmal_desktop.files.cells import is_number, read_time
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.task_lists import list_text
from mmal_desktop.files.vocabulary import says, unit_named

_BRACKETED_END = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]")
_CODE_AND_NAME = re.compile(r"([^\W\d]{0,4}-?\d+[^\W\d]?)[.:)]?(?:\s+(?:[-–]\s+)?(.+))?")
_FIGURE = re.compile(r"(?:([^\W\d]+) ?[:=] *)?[(\[]?(.*?)[)\]]?")
_TERMINAL = re.compile(r"(?i)start|begin|source|end|ende|finish|sink|stop|fin")
_TIME = "time"
_LISTED = 8


class Label(NamedTuple):
    """As in '3 Fit motor (42 s)'. Each part may be blank."""

    id: str
    name: str
    figures: list[tuple[str, str]]
    """The numbers at its end, each after its title."""


@dataclass(frozen=True)
class Box:
    key: str
    """What the file calls it, if a person may have chosen that."""
    lines: tuple[str, ...]
    """Of its label."""
    data: Mapping[str, str] = field(default_factory=dict)
    """Its attributes, but for those that only say how it is drawn."""
    is_caption: bool = False
    """Text without a shape."""

    @property
    def described(self) -> str:
        return quoted(" ".join(self.lines) or self.key)

    @cached_property
    def label(self) -> Label:
        lines, figures = list(self.lines), list[tuple[str, str]]()
        while lines and (last := _FIGURE.fullmatch(lines[-1])) and is_number(last[2]):
            if len(lines) == 1 and (figures or last[2].isdecimal()):
                break
            figures.append((_TIME if last[1] in (None, "t", "T") else last[1], last[2]))
            lines.pop()
        if lines and not figures and (end := _BRACKETED_END.fullmatch(lines[-1])) and is_number(end[2]):
            lines[-1], figures = end[1], [(_TIME, end[2])]
        coded = _CODE_AND_NAME.fullmatch(text := " ".join(lines))
        return Label(coded[1], coded[2] or "", figures[::-1]) if coded else Label("", text, figures[::-1])

    @cached_property
    def cells(self) -> dict[tuple[str, int], str]:
        """By title, and by how often that has come. A label often shows the time that an attribute holds."""
        held = {_amount(text) for title, text in self.data.items() if _is_time(title)}
        shown = [(title, text) for title, text in self.label.figures if title != _TIME or _amount(text) not in held]
        uses, cells = Counter[str](), {}
        for title, text in (*self.data.items(), *shown):
            uses[title] += 1
            cells[title, uses[title]] = text
        return cells

    @property
    def may_have_time(self) -> bool:
        return any(_is_time(title) or is_number(text) for (title, _), text in self.cells.items())


@dataclass(frozen=True)
class Diagram:
    boxes: Mapping[str, Box]
    """By the file's own keys."""
    arrows: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...] = ()

    @cached_property
    def terminals(self) -> set[str]:
        """Boxes such as 'Start' and 'End', unless a precedence runs through them."""
        inner = {first for first, _ in self.arrows} & {second for _, second in self.arrows}
        named = {key for key, box in self.boxes.items() if _TERMINAL.fullmatch(" ".join(box.lines) or box.key)}
        return named - inner

    @cached_property
    def tasks(self) -> dict[str, Box]:
        """The boxes that have an arrow or a time, but for a mere 'Start' or 'End'."""
        linked = {key for arrow in self.arrows for key in arrow}

        def is_task(key: str, box: Box) -> bool:
            if key in linked:
                return box.may_have_time or key not in self.terminals
            return box.may_have_time and not box.is_caption and bool(box.key or box.label.id or box.label.name)

        return {key: box for key, box in self.boxes.items() if is_task(key, box)}

    @property
    def warnings_as_line(self) -> tuple[str, ...]:
        others = (box for key, box in self.boxes.items() if key not in self.tasks and key not in self.terminals)
        told = listed((box.described for box in others if box.lines or box.key), most=_LISTED)
        return (*self.warnings, f"Not used, as no arrow touches them: {told}.") if told else self.warnings


def task_sheet(name: str, diagram: Diagram) -> Sheet:
    """A column for each attribute and each figure of the labels, so that the table's reader asks which is the time."""
    boxes = diagram.tasks
    coded = [box.label.id for box in boxes.values()]
    choices = (coded, [box.key for box in boxes.values()])
    own = next((ids for ids in choices if all(ids) and len(set(ids)) == len(ids)), None)
    ids = dict(zip(boxes, own or map(str, range(1, len(boxes) + 1)), strict=True))
    before: dict[str, list[str]] = {key: [] for key in boxes}
    for first, second in diagram.arrows:
        if first in boxes and second in boxes:
            before[second].append(ids[first])
    columns = list(dict.fromkeys(column for box in boxes.values() for column in box.cells))
    if len(columns) > MAX_MODELS + MAX_OWN_COLUMNS:
        raise InputError(f"The boxes have {len(columns):,} attributes; the limit is {MAX_MODELS + MAX_OWN_COLUMNS}.")
    titles = [title for title, _ in columns]
    if not any(map(_is_time, titles)):  # Programs for graphs call a node's one number its weight.
        titles = [_TIME if title.casefold() == "weight" else title for title in titles]
    rows = [["task", "name", "predecessors", *titles]]
    for key, box in boxes.items():
        named = box.label.name if box.label.id == ids[key] else f"{box.label.id} {box.label.name}".strip()
        rows.append([ids[key], named, list_text(before[key]), *(box.cells.get(column, "") for column in columns)])
    return Sheet(name, rows)


def _is_time(title: str) -> bool:
    return says(title, "time") or bool(len(title) > 2 and unit_named(title))


def _amount(text: str) -> float | str:
    return time.amount if (time := read_time(text, ".")) else text
