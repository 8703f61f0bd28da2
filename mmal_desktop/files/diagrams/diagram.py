"""Boxes and arrows, whichever program drew them, and the task table that they make."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from mmal_desktop.files.cells import is_number
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.task_lists import list_text
from mmal_desktop.files.vocabulary import is_just, unit_named

_BRACKETED_END = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]")
_CODE_AND_NAME = re.compile(r"([^\W\d]{0,4}-?\d+[^\W\d]?)[.:)]?(?:\s+(?:[-–]\s+)?(.+))?")


@dataclass(frozen=True)
class Box:
    key: str
    """What the file calls it, if a person may have chosen that."""
    lines: tuple[str, ...]
    """Of its label."""
    data: Mapping[str, str] = field(default_factory=dict)

    @property
    def described(self) -> str:
        return quoted(" ".join(self.lines) or self.key)

    @property
    def parts(self) -> tuple[str, str, str]:
        """The id, the name and the time that the label gives, as in '3 Fit motor (42 s)'. Each may be blank."""
        lines, time = list(self.lines), ""
        stated = re.sub(r"^[^\W\d]+ ?[:=] *|^[(\[]|[)\]]$", "", lines[-1]) if lines else ""
        if is_number(stated) and (len(lines) > 1 or not stated.isdecimal()):
            lines, time = lines[:-1], stated
        elif lines and (end := _BRACKETED_END.fullmatch(lines[-1])) and is_number(end[2]):
            lines[-1], time = end[1], end[2]
        coded = _CODE_AND_NAME.fullmatch(text := " ".join(lines))
        return (coded[1], coded[2] or "", time) if coded else ("", text, time)

    @property
    def is_terminal(self) -> bool:
        return (
            re.fullmatch(r"(?i)start|begin|source|end|ende|finish|sink|stop|fin", " ".join(self.lines) or self.key)
            is not None
        )


@dataclass(frozen=True)
class Diagram:
    boxes: Mapping[str, Box]
    """By the file's own keys."""
    arrows: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...] = ()


def task_sheet(name: str, diagram: Diagram) -> Sheet:
    """A row for each box that has an arrow or a time, but for a mere 'Start' or 'End'."""
    linked = {key for arrow in diagram.arrows for key in arrow}

    def time_of(box: Box) -> str:
        stated = (text for title, text in box.data.items() if _is_time(title))
        return next(stated, "") or box.parts[2]

    boxes = {key: box for key, box in diagram.boxes.items() if time_of(box) or (key in linked and not box.is_terminal)}
    choices = ([box.parts[0] for box in boxes.values()], [box.key for box in boxes.values()])
    own = next((ids for ids in choices if all(ids) and len(set(ids)) == len(ids)), None)
    ids = dict(zip(boxes, own or map(str, range(1, len(boxes) + 1)), strict=True))
    before: dict[str, list[str]] = {key: [] for key in boxes}
    for first, second in diagram.arrows:
        if first in boxes and second in boxes:
            before[second].append(ids[first])
    title = next((title for box in boxes.values() for title in box.data if _is_time(title)), "time")
    rows = [[ids[key], box.parts[1], list_text(before[key]), time_of(box)] for key, box in boxes.items()]
    header = ["task", "name", "predecessors", "time" if title.casefold() == "weight" else title]
    has_times = any(row[-1] for row in rows)
    return Sheet(name, [row if has_times else row[:-1] for row in (header, *rows)])


def _is_time(title: str) -> bool:
    return (
        is_just(title, "time", "task", "standard")
        or title.casefold() == "weight"
        or bool(len(title) > 2 and unit_named(title))
    )
