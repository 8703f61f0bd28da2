"""What the diagram of a line shows: a box for each task or folded group, the links between them, and the frames."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from mmal_desktop.charts.diagram.shapes import NO_GROUP, Graph
from mmal_desktop.line.group_edits import groups_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.link_edits import implied_links
from mmal_desktop.problem.floor import Arc


class Box(NamedTuple):
    tasks: tuple[int, ...]
    group: str = ""
    """Its name, if the box is a folded group."""


class Outline:
    """Boxes and links are known by their indexes here. With nothing folded, a box has its task's index."""

    def __init__(self, line: Line, boxes: Sequence[Box], *, hides_implied: bool, has_frames: bool = True) -> None:
        self.line, self.boxes = line, boxes
        self.box_of = {task: index for index, box in reversed(list(enumerate(boxes))) for task in box.tasks}
        self.folded = {box.group: index for index, box in enumerate(boxes) if box.group}
        groups = groups_of(line).items() if has_frames else ()
        self.frames = {name: self.boxes_of(tasks) for name, tasks in groups if name not in self.folded}
        """The boxes of each group that is not folded."""
        self.hidden = implied_links(line.links) if hides_implied else frozenset()
        """The links between tasks that are left out, as others imply them."""
        arcs: dict[Arc, list[Arc]] = defaultdict(list)
        for arc in line.arcs:
            if arc not in self.hidden and (before := self.box_of[arc[0]]) != (after := self.box_of[arc[1]]):
                arcs[before, after].append(arc)
        self.links, self.arcs = tuple(arcs), list(arcs.values())
        """Between boxes; and for each, those between tasks that it stands for."""
        order = frozenset(line.order_arcs)
        self.is_order = [order.issuperset(own) for own in self.arcs]
        """For each link, whether it is only today's order."""

    @classmethod
    def folding(cls, line: Line, folded: Collection[str], *, hides_implied: bool = False) -> "Outline":
        groups, boxes = groups_of(line), []
        for index, task in enumerate(line.tasks):
            if task.group not in folded:
                boxes.append(Box((index,)))
            elif groups[task.group][0] == index:
                boxes.append(Box(tuple(groups[task.group]), task.group))
        return cls(line, boxes, hides_implied=hides_implied)

    @cached_property
    def graph(self) -> Graph:
        frame_of = {box: number for number, boxes in enumerate(self.frames.values()) for box in boxes}
        sizes = tuple(len(box.tasks) for box in self.boxes) if self.folded else ()
        return Graph(tuple(frame_of.get(box, NO_GROUP) for box in range(len(self.boxes))), self.links, sizes)

    def boxes_of(self, tasks: Iterable[int]) -> list[int]:
        return sorted({self.box_of[task] for task in tasks})

    def indexes(self, ids: Iterable[str]) -> list[int]:
        """Of the tasks that have these ids."""
        return sorted(self.line.task_index[name] for name in ids if name in self.line.task_index)

    def ids(self, boxes: Iterable[int]) -> set[str]:
        return {self.line.tasks[task].id for box in boxes for task in self.boxes[box].tasks}

    def name(self, box: int) -> str:
        """The task's id, or the folded group's name."""
        return self.boxes[box].group or self.line.tasks[self.boxes[box].tasks[0]].id

    def group_boxes(self, name: str) -> list[int]:
        return [self.folded[name]] if name in self.folded else self.frames[name]

    def links_among(self, boxes: Collection[int]) -> list[int]:
        own = set(boxes)
        return [link for link, ends in enumerate(self.links) if own.issuperset(ends)]
