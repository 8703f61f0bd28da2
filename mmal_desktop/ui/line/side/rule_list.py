"""All of a line's rules in words. Choosing one selects its tasks."""

from collections import defaultdict

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from mmal_desktop.files.cells import allowed_text
from mmal_desktop.model.line import Line
from mmal_desktop.model.rules import apart_sets, ids_text, together_sets
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.state.document import Document

_NO_RULES = (
    "There are no rules, so any task may go on any station. To tie tasks to stations, or keep them together "
    "or apart, select them and press Rules above the diagram."
)


class RuleList(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.state = self.note(tone="normal")
        self.list = QListWidget(accessibleName="Rules of the line", wordWrap=True, spacing=1)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setMinimumHeight(230)
        self.add(self.list)
        self._rules: dict[str, list[int]] = {}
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

    def _select(self, item: QListWidgetItem) -> None:
        self.document.select_tasks(self.document.line.tasks[task].id for task in self._rules[item.text()])


def _in_words(line: Line) -> dict[str, list[int]]:
    allowed = defaultdict(list)
    for index, task in enumerate(line.tasks):
        if task.allowed:
            allowed[allowed_text(task, line)].append(index)
    kinds = {"Only on station": allowed, "Together": together_sets(line), "Apart": apart_sets(line)}
    return {
        f"{kind} {label}: task{'s' * (len(tasks) > 1)} {ids_text(line, tasks)}": tasks
        for kind, sets in kinds.items()
        for label, tasks in sets.items()
    }
