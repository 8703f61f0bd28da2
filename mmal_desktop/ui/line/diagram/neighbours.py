"""Says in words what the selected task waits for, and what waits for it. A click on a name goes there."""

import html
import itertools
from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from mmal_desktop.charts.diagram.drawing import reached
from mmal_desktop.charts.diagram.faces import badges
from mmal_desktop.common.words import counted, listed, plural
from mmal_desktop.line.group_edits import groups_of
from mmal_desktop.ui.line.diagram.editor import Editor

_MOST_LETTERS, _MOST_LISTED = 260, 40
"""Once their names have taken so many letters, which is about two rows, tasks are given by their ids alone."""
_MOST_LINKS = 3
_LONGEST_NAME = 70


class Neighbours(QLabel):
    """Its colours are those in which the diagram lights the same tasks."""

    def __init__(self, view: Editor) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._view = view
        self.setAccessibleName("What the selected task waits for")
        self.setTextInteractionFlags(Qt.TextInteractionFlag.LinksAccessibleByMouse)
        self.linkActivated.connect(self._go_to)
        self.hide()

    def _go_to(self, task: str) -> None:
        self._view.show_task(self._view.drawing.line.tasks[int(task)].id)

    def follow(self) -> bool:
        """False if it has nothing to say about the selection."""
        view = self._view
        if view.marks.link is not None:
            text = self._of_link(view.marks.link)
        elif len(view.marks.selected) == 1:
            text = self._of_task(min(view.marks.selected))
        elif view.marks.selected and len(groups := view.groups.selected()) == 1:
            text = self._of_group(groups[0])
        else:
            text = ""
        self.setText(text)
        return bool(text)

    def _of_link(self, link: int) -> str:
        outline, theme = self._view.drawing.outline, self._view.document.theme
        before, after = (list(dict.fromkeys(tasks)) for tasks in zip(*outline.arcs[link], strict=True))
        verb, count = "waits" if len(after) == 1 else "wait", len(outline.arcs[link])
        what = "this link" if count == 1 else f"these {counted(count, 'link')}"
        return f"{self._tasks(after, theme.good)} {verb} for {self._tasks(before, theme.accent)}. Del deletes {what}."

    def _of_task(self, task: int) -> str:
        drawing, theme = self._view.drawing, self._view.document.theme
        line, linked = drawing.line, drawing.line.linked_before[task]
        waits = f"waits for: {self._tasks(linked, theme.accent)}" if linked else "waits for no task"
        if in_order := [other for other in line.predecessors[task] if other not in linked]:
            order = f"by today's order, follows: {self._tasks(in_order, theme.accent)}"
            waits = f"{waits}; and {order}" if linked else f"has no link to an earlier task, but {order}"
        later = drawing.successors[task]
        then = f"Next: {self._tasks(later, theme.good)}" if later else "No task waits for it."
        if rules := [badge.text for badge in badges(line, line.tasks[task]) if badge.is_rule]:
            then += f" &nbsp; ● {plural('Rule', len(rules))}: {_short('; '.join(rules))}"
        return _paragraph(line.tasks[task].label, waits, then)

    def _of_group(self, name: str) -> str:
        view, theme = self._view, self._view.document.theme
        own, line = view.marks.selected, view.drawing.line

        earlier = self._beside_group(line.predecessors, theme.accent, "after")
        later = self._beside_group(view.drawing.successors, theme.good, "before")
        size = html.escape(f"({counted(len(own), 'task')}, {view.faces.total(sorted(own))})")
        waits = f"{size} waits for: {earlier}" if earlier else f"{size} waits for no task"
        return _paragraph(name, waits, f"Next: {later}" if later else "No task waits for it.")

    def _beside_group(self, onward: Sequence[Sequence[int]], colour: str, word: str) -> str:
        """The groups and tasks next to the selected group. Unless all of it is bound to all of one, by which links."""
        own, line = self._view.marks.selected, self._view.drawing.line
        links: dict[str | int, list[tuple[int, int]]] = defaultdict(list)
        crossing = sorted((other, task) for task in own for other in onward[task] if other not in own)
        for other, task in crossing:
            links[line.tasks[other].group or other].append((task, other))
        outermost = [task for task in own if own.isdisjoint(onward[task])] or own
        bound, groups = set.intersection(*(reached([task], onward) for task in outermost)), groups_of(line)
        named = []
        for key, pairs in links.items():
            name, tasks = (key, groups[key]) if isinstance(key, str) else (line.tasks[key].label, [key])
            which = [f"{line.tasks[task].id} {word} {line.tasks[other].id}" for task, other in pairs]
            remark = "" if bound.issuperset(tasks) else f" (partly: {listed(which, most=_MOST_LINKS)})"
            named.append(_link(pairs[0][1], name, colour) + html.escape(remark))
        return _listed(named)

    def _tasks(self, tasks: Sequence[int], colour: str) -> str:
        own = [self._view.drawing.line.tasks[task] for task in tasks]
        taken = itertools.accumulate((min(len(task.label), _LONGEST_NAME) for task in own), initial=0)
        words = (task.label if letters < _MOST_LETTERS else task.id for task, letters in zip(own, taken, strict=False))
        return _listed([_link(task, text, colour) for task, text in zip(tasks, words, strict=True)])


def _paragraph(subject: str, waits: str, then: str) -> str:
    return f"<b>{_short(subject)}</b> {waits}<br>{then}"


def _short(text: str) -> str:
    return html.escape(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…")


def _link(task: int, text: str, colour: str) -> str:
    return f"<a href='{task}' style='color: {colour}; text-decoration: none'>{_short(text)}</a>"


def _listed(links: list[str]) -> str:
    more = [f"{len(links) - _MOST_LISTED:,} more"] if len(links) > _MOST_LISTED else []
    return " &nbsp;·&nbsp; ".join([*links[:_MOST_LISTED], *more])
