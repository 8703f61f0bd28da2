"""What stands out in a diagram, and in which colours."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from mmal_desktop.charts.diagram.drawing import Drawing
from mmal_desktop.charts.theme import Theme


@dataclass
class Marks:
    """Tasks, but for `link`."""

    selected: set[int] = field(default_factory=set)
    before: set[int] = field(default_factory=set)
    after: set[int] = field(default_factory=set)
    faulty: set[int] = field(default_factory=set)
    loop: list[int] = field(default_factory=list)
    link: int | None = None


class Light(IntEnum):
    """In the order in which links are painted."""

    PLAIN = 0
    DIMMED = 1
    BEFORE = 2
    AFTER = 3
    JUST_BEFORE = 4
    JUST_AFTER = 5
    WARNED = 6
    SELECTED = 7

    def colour(self, theme: Theme) -> str:
        if self in (Light.PLAIN, Light.DIMMED):
            return theme.muted
        if self in (Light.AFTER, Light.JUST_AFTER):
            return theme.good
        return theme.warning if self == Light.WARNED else theme.accent


class Lighting:
    """A light for each box and each link. While anything is selected, all that has no part in it is dimmed."""

    def __init__(self, drawing: Drawing, marks: Marks) -> None:
        self._outline = outline = drawing.outline
        rest = Light.DIMMED if marks.selected else Light.PLAIN
        self.boxes, self.links = np.full(len(outline.boxes), rest), np.full(len(outline.links), rest)
        self.warned = set(self._boxes_with(marks.faulty | set(marks.loop)))
        """The boxes that have a warning's edge, whatever their light."""
        self.boxes[self._boxes_with(marks.after)] = Light.AFTER
        self.boxes[self._boxes_with(marks.before)] = Light.BEFORE
        loop = set(marks.loop)
        for link, arcs in enumerate(outline.arcs) if marks.selected or loop else ():
            self.links[link] = light = max(_light_of(before, after, marks, loop) or rest for before, after in arcs)
            if light in (Light.JUST_BEFORE, Light.JUST_AFTER):
                self.boxes[outline.links[link][light == Light.JUST_AFTER]] = light
        self.boxes[self._boxes_with(marks.selected)] = Light.SELECTED
        self.links[drawing.is_broken] = Light.WARNED
        if marks.link is not None:
            self.links[marks.link] = Light.SELECTED

    def _boxes_with(self, tasks: Collection[int]) -> list[int]:
        boxes = self._outline.boxes if tasks else ()
        return [index for index, box in enumerate(boxes) if any(task in tasks for task in box.tasks)]


def _light_of(before: int, after: int, marks: Marks, loop: set[int]) -> Light | None:
    if before in loop and after in loop:
        return Light.WARNED
    if before in marks.before and after in marks.before:
        return Light.JUST_BEFORE if after in marks.selected and before not in marks.selected else Light.BEFORE
    if before in marks.after and after in marks.after:
        return Light.JUST_AFTER if before in marks.selected else Light.AFTER
    return None
