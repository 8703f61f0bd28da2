"""What each box says and how it is coloured."""

import re
import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from mmal_desktop.charts.diagram.outline import Box, Outline
from mmal_desktop.charts.theme import model_colour
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.words import brief, counted, number
from mmal_desktop.files.cells import allowed_names, allowed_text, current_name, current_text
from mmal_desktop.line.line import Line
from mmal_desktop.line.unit_words import entry_rows
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.places import is_code
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.options import need_text

Colouring = Literal["plain", "plan", "today"] | int
"""A number is a model's index."""
_MOST_LISTED = 12


@dataclass(frozen=True)
class Face:
    note: str
    """Beside the id: a time or a station."""
    colour: QColor | None = None
    strength: float = 0.5
    absent: bool = False
    """The model that colours the diagram does not need this task."""


class Faces:
    """Works a face out when it is first painted, since most of a large diagram is never seen up close."""

    def __init__(
        self, outline: Outline, colouring: Colouring, plan: Plan | None, *, is_sound: bool, moved: Collection[str] = ()
    ) -> None:
        """Take rates can be read only from a line that `is_sound`."""
        self.moved = set(outline.indexes(moved))
        """The tasks that are marked as having another place than today."""
        self._boxes, self._line, self._colouring = outline.boxes, (line := outline.line), colouring
        self._is_sound = is_sound
        self._faces: dict[int, Face] = {}
        self._places: dict[str, int] = {}
        self._tags: dict[str, str] = {}
        self._station_tag = line.station_tag
        if colouring == "plan" and plan is not None:
            self._station_tag = plan.line.station_tag
            self._tags = {plan.line.tasks[task].id: worker.tag for worker in plan.workers for task in worker.tasks}
            self._places = {task.id: place for task, place in zip(plan.line.tasks, plan.assignment, strict=True)}
        elif colouring == "today":
            today = zip(line.tasks, line.current_places, strict=True)
            self._places = {task.id: place for task, place in today if place is not None and place >= 0}
        self._longest = float(line.model_times.max(initial=0.0))

    def __getitem__(self, box: int) -> Face:
        if box not in self._faces:
            self._faces[box] = self._face(self._boxes[box])
        return self._faces[box]

    def total(self, tasks: Sequence[int]) -> str:
        """A group's work on one unit, from the lightest model's to the heaviest's."""
        return self._span(self._sums(tasks))

    def _sums(self, tasks: Sequence[int]) -> Floats:
        """For each model. A task that only some units need counts by their share."""
        line, rows = self._line, list(tasks)
        shares = line.need_rates[rows] if self._is_sound and line.is_sampled else 1.0
        return np.asarray((line.model_times[rows] * shares).sum(axis=0))

    def _span(self, times: Floats) -> str:
        if not (needed := times[times > 0].tolist()):
            return "no time yet"
        span = "–".join(dict.fromkeys(number(brief(time)) for time in (min(needed), max(needed))))
        return f"{span} {self._line.unit}" if self._line.unit else span

    def _face(self, box: Box) -> Face:
        times = self._sums(box.tasks) if box.group else self._line.model_times[box.tasks[0]]
        if isinstance(model := self._colouring, int):
            if not times[model] > 0:
                return Face("not needed", absent=True)
            strength = 0.2 + 0.45 * min(1.0, times[model] / self._longest)
            return Face(self._span(times[model : model + 1]), QColor(model_colour(model)), strength)
        if self._colouring == "plain":
            return Face(self._span(times))
        ids = [self._line.tasks[task].id for task in box.tasks]
        if not (places := [self._places[name] for name in ids if name in self._places]):
            return Face("no station")
        first, last = min(places), max(places)
        tag = self._station_tag(first)
        if first != last:
            return Face(f"stations {tag}–{self._station_tag(last)}", _station_colour(statistics.mode(places)))
        return Face(f"station {tag if box.group else self._tags.get(ids[0], tag)}", _station_colour(first))


def _station_colour(place: int) -> QColor:
    """Steps of the golden ratio keep neighbours apart; the hues stop short of red at both ends."""
    return QColor.fromHsvF(0.1 + 0.68 * (place * 0.381966 % 1), 0.75, 0.85)


class Badge(NamedTuple):
    text: str
    is_rule: bool


def badges(line: Line, task: Task) -> list[Badge]:
    """A station goes by its code, such as WS02. A name in words would not fit, so it goes by its number."""
    is_coded = (task.allowed or task.current) and any(is_code(station.name) for station in line.stations)
    places = allowed_names(task, line) if is_coded else allowed_text(task, line)
    places = re.sub(r"(?<=\d) (?=\d)", ", ", places)
    rules = {"only": places, "with": task.together, "apart": ", ".join(task.apart)}
    found = [Badge(f"{word} {text}", True) for word, text in rules.items() if text]
    today = current_name(task, line) if is_coded else current_text(task, line)
    notes = "2 persons" if task.is_for_two else "", ", ".join(task.side), today and f"today {today}"
    return found + [Badge(text, False) for text in notes if text]


def _further_time(time: float | str | None, line: Line) -> str:
    return "" if not time else time if isinstance(time, str) else duration(time, line)


def description(line: Line, task: Task) -> str:
    """All that the box may have no room for."""
    rows = [f"Task {task.label}"]
    for model, time in list(zip(line.models, task.times, strict=True))[:_MOST_LISTED]:
        shown = time if isinstance(time, str) else f"{duration(time, line)} per unit" if time else "not needed"
        rows.append(f"{model}: {shown}")
    details = {
        "Group": task.group,
        "When": need_text(task),
        "Machine time": _further_time(task.machine_time, line),
        "Cure time": _further_time(task.cure_time, line),
        "Persons": "2" if task.is_for_two else "",
        "Zone": task.zone,
        "Follows": ", ".join(task.predecessors),
        "Side": ", ".join(task.side),
        "Allowed stations": allowed_names(task, line),
        "Shares a station with group": task.together,
        "Never shares a station with group": ", ".join(task.apart),
        "Station today": current_name(task, line),
    }
    return "\n".join(rows + [f"{title}: {text}" for title, text in details.items() if text] + entry_rows(line, task))


def group_description(line: Line, name: str, tasks: Sequence[int], total: str) -> str:
    labels = [line.tasks[task].label for task in tasks]
    more = [f"and {len(labels) - _MOST_LISTED:,} more"] if len(labels) > _MOST_LISTED else []
    return "\n".join([f"{name}: {counted(len(tasks), 'task')}, {total}", *labels[:_MOST_LISTED], *more])
