"""All of a line's rules in words. Choosing one selects its tasks."""

from collections import defaultdict
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QListWidgetItem

from mmal_desktop.files.cells import allowed_names
from mmal_desktop.line.line import Line
from mmal_desktop.problem.rules import apart_sets, tasks_text, together_sets
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import button, wrapping_list

_TITLES = {"allowed": "Only on station", "together": "Together", "apart": "Apart"}
_NO_RULES = (
    "No task has a rule of its own. To tie tasks to stations, or keep them together "
    "or apart, select them and press Rules above the diagram."
)


class RuleList(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.state = self.note(tone="normal")
        self.list = wrapping_list("Rules of the line")
        self.list.setMinimumHeight(230)
        self.add(self.list)
        self._rules: dict[str, _Rule] = {}
        self.remove = button("Remove rule", self.lift)
        self.add(self.remove)
        self.list.itemSelectionChanged.connect(self._enable)
        self.list.itemClicked.connect(self._select)
        self.list.itemActivated.connect(self._select)

    def show_line(self, line: Line) -> None:
        rules = _in_words(line)
        if list(rules) != list(self._rules):
            self.list.clear()
            self.list.addItems(list(rules))
        self._rules = rules
        self.say(self.state, "Rules that every plan keeps. Click one to select its tasks." if rules else _NO_RULES)
        self.show_row(self.list, bool(rules))
        self.show_row(self.remove, bool(rules))
        self._enable()

    def _enable(self) -> None:
        self.remove.setEnabled(bool(self.list.selectedItems()))

    def _select(self, item: QListWidgetItem) -> None:
        self.document.select_tasks(self.document.line.tasks[task].id for task in self._rules[item.text()].tasks)

    def lift(self) -> None:
        for item in self.list.selectedItems():
            self.edit("Remove rule", self._rules[item.text()].lifted)


@dataclass(frozen=True)
class _Rule:
    field: str
    label: str
    tasks: list[int]

    def lifted(self, line: Line) -> Line:
        tasks = list(line.tasks)
        for index in self.tasks:
            task = tasks[index]
            apart = tuple(label for label in task.apart if label != self.label)
            tasks[index] = replace(task, apart=apart) if self.field == "apart" else task.without(self.field)
        return replace(line, tasks=tuple(tasks))


def _in_words(line: Line) -> dict[str, _Rule]:
    allowed = defaultdict(list)
    for index, task in enumerate(line.tasks):
        if task.allowed:
            allowed[allowed_names(task, line)].append(index)
    kinds = {"allowed": allowed, "together": together_sets(line), "apart": apart_sets(line)}
    return {
        f"{_TITLES[field]} {label}: {tasks_text(line, tasks)}": _Rule(field, label, tasks)
        for field, sets in kinds.items()
        for label, tasks in sets.items()
    }
