"""The diagram with its tools above and a hint below."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QToolBar, QToolButton, QWidget

from mmal_desktop.charts.diagram.faces import Colouring
from mmal_desktop.charts.diagram.lanes import LaneDrawing
from mmal_desktop.common.words import counted
from mmal_desktop.line.group_edits import likely_group_column
from mmal_desktop.project.diagram import LARGE_LINE
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.line.diagram.neighbours import Neighbours
from mmal_desktop.ui.line.diagram.scene import Arrangement
from mmal_desktop.ui.line.diagram.small_map import SmallMap
from mmal_desktop.ui.line.diagram.view import DiagramView
from mmal_desktop.ui.line.order.bar import OrderBar
from mmal_desktop.ui.line.typed import exact_text
from mmal_desktop.ui.text import no_mnemonic, plain_label, set_tone
from mmal_desktop.ui.toolbar import add_tool, gap
from mmal_desktop.ui.widgets import FLUSH, FindField, button, hbox, named, vbox

_HINT = "Click a task to see what it waits for  ·  wheel zooms  ·  right-drag pans"
_HINTS: dict[Arrangement, str] = {
    "links": "Double-click adds a task  ·  drag from a task's right edge to link it",
    "today": "Drag a task to another lane to change today's line",
    "plan": "Drag a task to another lane to adjust the plan",
}
_FOLDED_HINT = "+ opens a group  ·  drag from a group's right edge to link another after it"
_RULE, _MOVED = "  ·  ● has a rule", "  ·  amber has moved from today"
_HIDDEN_LINKS = "  ·  a selected task shows its links to other stations"


class DiagramPanel(QWidget):
    implied_wanted = Signal()

    def __init__(self, commands: TaskCommands) -> None:
        super().__init__()
        self._document = document = commands.document
        self.view = view = DiagramView(commands)
        self.tools = named(QToolBar(iconSize=QSize(18, 18)), "Diagram tools")
        self.find_field = FindField("Find a task")
        self.find_field.setFixedWidth(150)
        tip = "By its links, or in a lane for each station. The marks at the foot of a box show which models need it."
        self.view_choice = named(QComboBox(), "Show the diagram", tip)
        self.view_choice.setFixedWidth(self.fontMetrics().horizontalAdvance("Colour: chosen plan's stations") + 36)
        self._views: list[tuple[Arrangement, Colouring]] = []
        self._passing: list[QAction] = []

        self.hint, self.neighbours = plain_label("", "muted", wrap=True), Neighbours(view)
        self._said, self._has_rules = ("", False), False
        for label in (self.hint, self.neighbours):
            label.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
            label.setMinimumSize(1, 2 * self.fontMetrics().lineSpacing() + 1)
        tip = "Draw a frame around the tasks of each value in this column, and fold it into one box"
        self.grouping = button("Group by column", self._take_groups, tip)
        self.take_along = button("Take along (Enter)", view.lane_moves.adjuster.take_along)
        self.take_along.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._group_column: str | None = None
        self.show_implied = button("Show implied links", self.implied_wanted.emit, "Links that others imply are hidden")
        self.map = SmallMap(view)

        self.order = OrderBar(document)
        foot = hbox(None, (self.hint, 1), (self.neighbours, 1), self.grouping, self.take_along)
        for widget in (self.show_implied, self.map):
            foot.addWidget(widget)
        foot.setAlignment(self.map, Qt.AlignmentFlag.AlignBottom)
        vbox(self, self.tools, (view, 1), foot, self.order, margins=FLUSH, spacing=2)

        view.hinted.connect(self._show_hint)
        view.marked.connect(self._show_foot)
        document.task_selection_changed.connect(self._forget_hint)
        leave = QShortcut(QKeySequence("Esc"), self.find_field, context=Qt.ShortcutContext.WidgetShortcut)
        leave.activated.connect(self._stop_finding)
        self.find_field.textEdited.connect(self._find_first)
        self.find_field.returnPressed.connect(self._find_next)
        self.view_choice.activated.connect(self._choose_view)
        WhenShown(self, self._show_offers, view.rebuilt, document.plan_changed, document.opened)

    def add_tools(self, worded: Sequence[QAction], plain: Sequence[QAction]) -> None:
        for action in worded:
            add_tool(self.tools, action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._separator = self.tools.addSeparator()
        for action in plain:
            add_tool(self.tools, action)
        self._gap = self.tools.addWidget(gap())
        for widget in (self.view_choice, plain_label(" "), self.find_field):
            self.tools.addWidget(widget)

    def add_passing_tools(self, groups: QAction, lay_out: QAction) -> None:
        """The first is there while the line has groups, and the second while boxes are placed by hand."""
        for action, place in ((groups, self._separator), (lay_out, self._gap)):
            tool = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
            tool.setDefaultAction(action)
            tool.setAccessibleName(action.iconText())
            if action is groups:
                tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            self._passing.append(self.tools.insertWidget(place, tool))

    def start_finding(self) -> None:
        self.find_field.setFocus()
        self.find_field.selectAll()

    def _stop_finding(self) -> None:
        self.find_field.clear()
        self._show_hint("", False)
        self.view.setFocus()

    def _show_hint(self, text: str, refused: bool) -> None:
        self._said = text, refused
        self._show_foot()

    def _forget_hint(self) -> None:
        if not self.view.name_editor.isVisible():
            self._show_hint("", False)

    def _show_foot(self) -> None:
        """What has just been said, or else what the selected task waits for, or else how the diagram is used."""
        (text, refused), view = self._said, self.view
        tells_neighbours = not text and self.neighbours.follow()
        usual = _FOLDED_HINT if view.drawing.outline.folded else _HINTS[view.arrangement]
        hidden = _HIDDEN_LINKS if isinstance(view.drawing, LaneDrawing) and view.drawing.hides_links else ""
        keys = "".join(key for key, applies in ((_RULE, self._has_rules), (_MOVED, view.faces.moved)) if applies)
        self.hint.setText(text or f"{_HINT}{keys}\n{usual}{hidden}")
        set_tone(self.hint, "warning" if refused else "normal" if text else "muted")
        self.hint.setHidden(tells_neighbours)
        self.neighbours.setVisible(tells_neighbours)
        self.take_along.setVisible(view.lane_moves.has_offer)
        self.grouping.setVisible(self._group_column is not None and not text and not tells_neighbours)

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
        count = f"{at % len(found) + 1} of {counted(len(found), 'task')} found."
        self._document.said.emit(f"{count} {where}Enter shows the next.")
        self._show_hint("", False)

    def _take_groups(self) -> None:
        if self._group_column is not None:
            self.view.groups.take_from_column(self._group_column)

    def _show_offers(self) -> None:
        """The views and the tools that this line has a use for."""
        document, view, line = self._document, self.view, self._document.line
        offered: dict[tuple[Arrangement, Colouring], str] = {("links", "plain"): "By links"}
        if line.has_current_line:
            offered["today", "plain"] = "By station: today"
        if document.plan is not None:
            offered["plan", "plain"] = "By station: chosen plan"
            offered["links", "plan"] = "Colour: chosen plan's stations"
        if line.has_current_line:
            offered["links", "today"] = "Colour: today's stations"
        for model, name in enumerate(line.models):
            offered["links", model] = f"Colour: model {name}"
        self._views, choice = list(offered), self.view_choice
        if list(offered.values()) != [choice.itemText(row) for row in range(choice.count())]:
            choice.clear()
            choice.addItems(list(offered.values()))
        choice.setCurrentIndex(
            self._views.index(shown) if (shown := (view.arrangement, view.colouring)) in offered else 0
        )

        has_groups, is_by_links = any(task.group for task in line.tasks), view.arrangement == "links"
        uses = has_groups, is_by_links and not view.commands.placing.is_automatic
        for tool, is_of_use in zip(self._passing, uses, strict=True):
            tool.setVisible(is_of_use)
        lacks_groups = is_by_links and not has_groups and len(line.tasks) > LARGE_LINE
        self._group_column = likely_group_column(line) if lacks_groups else None
        self.grouping.setText(no_mnemonic(f"Group by '{(self._group_column or '')[:30]}'"))
        self._has_rules, hidden = any(task.has_rules for task in line.tasks), view.drawing.outline.hidden
        self.show_implied.setText(f"Show {counted(len(hidden), 'hidden link')}")
        self.show_implied.setVisible(bool(hidden))
        self._show_foot()

    def _choose_view(self, index: int) -> None:
        self.view.forget_message()
        self.view.show_as(*self._views[index])
