"""The diagram with its tools above and a hint below."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from mmal_desktop.common.words import counted
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.faces import Colouring
from mmal_desktop.ui.line.diagram.view import DiagramView
from mmal_desktop.ui.line.order.bar import OrderBar
from mmal_desktop.ui.line.typed import exact_text
from mmal_desktop.ui.text import plain_label, set_tone, tooltip
from mmal_desktop.ui.toolbar import add_tool, gap
from mmal_desktop.ui.widgets import FLUSH, FindField, named, vbox

_HINT = "Double-click adds a task  ·  drag from a task's right edge to link it  ·  wheel zooms  ·  right-drag pans"


class DiagramPanel(QWidget):
    def __init__(self, commands: TaskCommands) -> None:
        super().__init__()
        self._document = document = commands.document
        self.view = DiagramView(commands)
        self.tools = named(QToolBar(iconSize=QSize(18, 18)), "Diagram tools")
        self.find_field = FindField("Find a task")
        self.find_field.setFixedWidth(150)
        self.colour_choice = named(QComboBox(), "Colour the tasks by")
        self.colour_choice.setFixedWidth(self.fontMetrics().horizontalAdvance("Colour: chosen plan's stations") + 36)
        self.colour_choice.setToolTip(tooltip("The marks at the foot of a box show which models need the task."))
        self.hint = plain_label(_HINT, "muted")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._colourings: list[Colouring] = []

        self.order = OrderBar(document)
        vbox(self, self.tools, (self.view, 1), self.hint, self.order, margins=FLUSH, spacing=2)

        self.view.hinted.connect(self._show_hint)
        commands.refused.connect(self._show_refusal)
        leave = QShortcut(QKeySequence("Esc"), self.find_field, context=Qt.ShortcutContext.WidgetShortcut)
        leave.activated.connect(self._stop_finding)
        self.find_field.textEdited.connect(self._find_first)
        self.find_field.returnPressed.connect(self._find_next)
        self.colour_choice.activated.connect(self._colour_by)
        WhenShown(self, self._offer_colourings, document.project_changed, document.plan_changed)

    def add_tools(self, worded: Sequence[QAction], plain: Sequence[QAction]) -> None:
        for action in (*worded, *plain):
            if action is plain[0]:
                self.tools.addSeparator()
            button = add_tool(self.tools, action)
            if action in worded:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for widget in (gap(), self.colour_choice, plain_label(" "), self.find_field):
            self.tools.addWidget(widget)

    def start_finding(self) -> None:
        self.find_field.setFocus()
        self.find_field.selectAll()

    def _stop_finding(self) -> None:
        self.find_field.clear()
        self._show_hint("", False)
        self.view.setFocus()

    def _show_hint(self, text: str, refused: bool) -> None:
        self.hint.setText(text or _HINT)
        self.hint.setToolTip(tooltip(text))
        set_tone(self.hint, "warning" if refused else "normal" if text else "muted")

    def _show_refusal(self, reason: str) -> None:
        self._show_hint(reason, True)

    def _find_first(self) -> None:
        self._find(step=False)

    def _find_next(self) -> None:
        self._find(step=True)

    def _find(self, step: bool) -> None:
        text = self.find_field.text().strip().casefold()
        tasks = self._document.line.tasks
        cells = ([task.label, task.group, *(exact_text(entry) for _, entry in task.fields)] for task in tasks)
        found = [task.id for task, own in zip(tasks, cells, strict=True) if text in "\n".join(own).casefold()]
        found.sort(key=lambda name: name.casefold() != text)
        if not text or not found:
            self._show_hint(
                text
                and f"No task has '{self.find_field.text()}' in its id, its name, its group or a column of your own.",
                bool(text),
            )
            return
        at = next((n + 1 for n, name in enumerate(found) if step and name in self._document.selected_tasks), 0)
        self.view.show_task(found[at % len(found)])
        task = tasks[self._document.line.task_index[found[at % len(found)]]]
        own = (
            f"{header}: {exact_text(entry)[:80]}. "
            for header, entry in task.fields
            if text in exact_text(entry).casefold()
        )
        where = "" if text in task.label.casefold() else " ".join(next(own, "").split()) + " "
        self._show_hint(
            f"{at % len(found) + 1} of {counted(len(found), 'task')} found. {where}Enter shows the next.", False
        )

    def _offer_colourings(self) -> None:
        line = self._document.line
        offered: dict[Colouring, str] = {"plain": "Colour: none"}
        if self._document.plan is not None:
            offered["plan"] = "Colour: chosen plan's stations"
        if line.has_current_line:
            offered["today"] = "Colour: today's stations"
        for model, name in enumerate(line.models):
            offered[model] = f"Colour: model {name}"
        self._colourings = list(offered)
        if list(offered.values()) != [self.colour_choice.itemText(row) for row in range(self.colour_choice.count())]:
            self.colour_choice.clear()
            self.colour_choice.addItems(list(offered.values()))
        self._colour_by(self._colourings.index(self.view.colouring) if self.view.colouring in offered else 0)

    def _colour_by(self, index: int) -> None:
        self.colour_choice.setCurrentIndex(index)
        if self.view.colouring != self._colourings[index]:
            self.view.colouring = self._colourings[index]
            self.view.refresh.request()
