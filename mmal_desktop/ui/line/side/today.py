"""Today's line: its launch order, and how many tasks a plan may move."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_CYCLE_UNITS
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.line.overrides import model_named
from mmal_desktop.line.station_edits import without_todays_line
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.typed import number_text, typed_number
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import button, named

_NO_CURRENT_LINE = (
    "To improve a line that already runs, fill in the task table's Current station column, or adopt a plan "
    "on the Trade-offs page. Each plan then shows its gain and the tasks that it moves."
)


class TodayForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.state = self.note(tone="normal")
        self.look = named(
            QPushButton("Show today's line"), "Show today's line", "Its loads and its relief, with no search"
        )
        self.add(self.look)
        tip = "Today's launches: any run that holds the mix, such as A, A, B, B. Blank for an even mix."
        self.order = self.field("Launch order", tip, _with_order)
        self.order.setPlaceholderText("evenly mixed")
        self.order.unit.hide()
        self.note("Type the models' names in order. For a batch, put its size in front, as in 50 Basic, 30 Plus.")
        tip = "The most tasks that a plan may give to another worker, or reorder. 0 changes only the launch order."
        self.limit = self.field("Move at most", tip, self._with_limit, "tasks")
        self.limit.setPlaceholderText("no limit")
        self.note("With 0, only the launch order changes. A new task, which has no current station, costs no move.")
        self.forget = button("Forget today's line", self._forget, "Clear the current stations and the launch order.")
        self.add(self.forget)

    def show_line(self, line: Line) -> None:
        placed, limit = sum(task.current is not None for task in line.tasks), self.document.project.settings.max_moves
        known = f"Today's station is known for {placed:,} of {counted(len(line.tasks), 'task')}."
        self.say(self.state, known if placed else _NO_CURRENT_LINE)
        self.order.show_value(_order_text(line.current_sequence))
        self.limit.show_value(number_text(limit))
        self.limit.setEnabled(bool(placed) or limit is not None)
        self.show_row(self.look, bool(placed))
        self.look.setEnabled(not self.document.faults)
        self.show_row(self.forget, bool(placed))

    def _with_limit(self, line: Line, text: str) -> Project:
        limit = int(typed_number(text, 0, 1e9, whole=True)) if text else None
        return replace(self.document.project, settings=replace(self.document.project.settings, max_moves=limit))

    def _forget(self) -> None:
        project = self._with_limit(self.document.line, "")
        self.document.edit("Forget today's line", replace(project, line=without_todays_line(project.line)))


def _order_text(names: Sequence[str]) -> str:
    runs = ((name, len(list(run))) for name, run in itertools.groupby(names))
    return ", ".join(f"{count} × {name}" if count > 2 else ", ".join([name] * count) for name, count in runs)


def _with_order(line: Line, text: str) -> Line:
    """Names may hold spaces or commas themselves, and single letters need nothing between them.

    A batch is a name with a count: '5 A', '5 x A' or 'A*5'. A number that is a model's name is read as that.
    """
    names = "|".join(map(re.escape, sorted(line.models, key=len, reverse=True)))
    ending = "" if all(len(name) == 1 and name.isalpha() for name in line.models) else r"(?![^\s,;>→*×-])"
    name = rf"(?:{names}){ending}"
    before = rf"(?:(\d{{1,9}})\s*[*×]\s*|(?!{name})(\d{{1,9}})\s*(?:x\s+)?(?={name}))?"
    order: list[str] = []
    for *counts, word, after in re.findall(rf"{before}({name}|[^\s,;>→-]+)(?:\s*[*×]\s*(\d{{1,9}})\b)?", text, re.I):
        count = int(next(filter(None, (*counts, after)), 1))
        if len(order) + count > MAX_CYCLE_UNITS:
            raise InputError(f"A launch order can have at most {MAX_CYCLE_UNITS:,} units.")
        order += [model_named(word, line.models, "Launch order")] * count
    return replace(line, current_sequence=tuple(order))
