"""What the user can say about the order of work without being asked."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLayout, QRadioButton, QWidget

from mmal_desktop.analysis.today import move_list, passed_tasks
from mmal_desktop.common.errors import InputError
from mmal_desktop.line import order_edits
from mmal_desktop.line.edits import fix_where_they_are
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.columns import entry_text
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import TickList, choice, hbox, named, vbox

_LONGEST_NAME = 80


class _OrderDialog(QDialog):
    """OK makes one edit of the line, or says why it cannot."""

    def __init__(self, parent: QWidget, document: Document, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self._document, self._line = document, document.line
        self.refusal = plain_label(tone="warning", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self._store)
        self.buttons.rejected.connect(self.reject)
        document.project_changed.connect(self.reject)
        self.setMinimumWidth(440)

    def _lay_out(self, hint: str, *parts: QWidget | QLayout) -> None:
        vbox(self, plain_label(hint, wrap=True), *parts, self.refusal, self.buttons)

    def _name(self, task: int) -> str:
        return " ".join(self._line.tasks[task].label.split())[:_LONGEST_NAME]

    def _edited(self) -> Line:
        raise NotImplementedError

    def _store(self) -> None:
        try:
            line = self._edited()
        except InputError as error:
            self.refusal.setText(error.messages[0])
            return
        self._document.project_changed.disconnect(self.reject)
        self._document.edit_line(self.windowTitle(), line)
        self.accept()


class BetweenDialog(_OrderDialog):
    def __init__(self, parent: QWidget, document: Document, task: int) -> None:
        super().__init__(parent, document, "Free a task")
        order, self._task = self._line.todays_order, task
        earlier, later = order.tasks[: order.rank[task]], order.tasks[order.rank[task] + 1 :]
        self.first = self._choice("After", [None, *earlier], "The start of the line")
        self.last = self._choice("Before", [*later, None], "The end of the line")
        self.first.setCurrentIndex(len(earlier))
        form = QFormLayout()
        form.addRow("After", self.first)
        form.addRow("and before", self.last)
        self._lay_out(f"Task {self._name(task)} can be done anywhere between these two.", form)

    def _choice(self, name: str, tasks: Sequence[int | None], end: str) -> QComboBox:
        box = named(QComboBox(maxVisibleItems=20), name)
        for task in tasks:
            box.addItem(end if task is None else self._name(task), task)
        return box

    def _edited(self) -> Line:
        return order_edits.free_between(self._line, self._task, self.first.currentData(), self.last.currentData())


class GroupsDialog(_OrderDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Make two groups independent")
        self._tasks, self._groups = self._line.todays_order.tasks, _groups(self._line)
        self.lists = [TickList(name, map(self._name, self._tasks)) for name in ("One group", "The other group")]
        self.choices, columns = list[QComboBox](), []
        for own in self.lists:
            self.choices.append(
                choice(f"{own.accessibleName()}, by name", dict.fromkeys(["Tick the tasks, or choose…", *self._groups]))
            )
            self.choices[-1].textActivated.connect(partial(self._tick_group, own))
            self.choices[-1].setEnabled(bool(self._groups))
            columns.append(vbox(None, self.choices[-1], own))
        self._tick(self.lists[0], {self._line.task_index[name] for name in document.selected_tasks})
        hint = "No task on one side has to wait for any on the other, as with two sub-assemblies."
        self._lay_out(f"{hint} Within each group, today's order stays.", hbox(None, *columns))
        self.resize(680, 480)

    def _tick_group(self, own: TickList, name: str) -> None:
        self._tick(own, self._groups.get(name, ()))

    def _tick(self, own: TickList, tasks: Collection[int]) -> None:
        own.tick(row for row, task in enumerate(self._tasks) if task in tasks)

    def _edited(self) -> Line:
        one, other = ([self._tasks[row] for row in own.ticked] for own in self.lists)
        if not (one and other):
            raise InputError("Tick at least one task on each side.")
        return order_edits.make_independent(self._line, one, other)


def _groups(line: Line) -> dict[str, set[int]]:
    """The tasks that share a group, a text in one of the plant's own columns, or a station today."""
    groups = defaultdict[str, set[int]](set)
    for index, task in enumerate(line.tasks):
        if task.group:
            groups[f"Group: {task.group}"[:_LONGEST_NAME]].add(index)
    for column in line.columns:
        is_text = column.role == "field" and column.header not in line.extras.number_headers
        for index, task in enumerate(line.tasks if is_text else ()):
            if text := entry_text(task.entry(column.header)):
                groups[f"{column.header}: {text}"[:_LONGEST_NAME]].add(index)
    named_groups = {name: tasks for name, tasks in groups.items() if len(tasks) > 1}
    for index, task in enumerate(line.tasks):
        if isinstance(task.current, int):
            named_groups.setdefault(key_label(line, task.current), set()).add(index)
    return named_groups


class ObstacleDialog(_OrderDialog):
    """For one of a plan's moves that cannot be made. The plan must be for the line as it is."""

    def __init__(self, parent: QWidget, document: Document, plan: Plan, task: int) -> None:
        super().__init__(parent, document, "This cannot be done")
        self._task, self._passed = task, passed_tasks(plan, task)
        rank = self._line.todays_order.rank
        texts = (
            f"It must wait for {self._name(other)}"
            if rank[other] < rank[task]
            else f"It must come before {self._name(other)}"
            for other in self._passed
        )
        self.list = TickList("Tasks that it passes", texts)
        self.by_order, self.by_station = (
            QRadioButton("Another task is in the way:"),
            QRadioButton("It must stay on its station"),
        )
        for control in (self.by_order, self.list):
            control.setEnabled(bool(self._passed))
        own = self._line.tasks[task]
        # Tying it down would not stop a task that only gets another place in its worker's order.
        is_reordered = any(move.kind == "reordered" and move.task.id == own.id for move in move_list(plan))
        self.by_station.setEnabled(own.current in self._line.station_index and not is_reordered)
        (self.by_order if self._passed else self.by_station).setChecked(True)
        self.list.itemSelectionChanged.connect(self.by_order.click)
        hint = f"Why can task {self._name(task)} not be moved so? The search then goes on with your answer."
        self._lay_out(
            hint if self._passed else f"{hint} It passes no other task.", self.by_order, self.list, self.by_station
        )

    def _edited(self) -> Line:
        if self.by_station.isChecked() and self.by_station.isEnabled():
            return fix_where_they_are(self._line, {self._line.tasks[self._task].id})
        if not self.list.ticked:
            cause = "It has no open station to stay on. Say where it may go under Allowed stations."
            raise InputError("Tick the task that is in the way." if self._passed else cause)
        return order_edits.bind(self._line, self._task, [self._passed[row] for row in self.list.ticked])
