"""Rules on the selected tasks."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMenu, QWidget

from mmal_desktop.common.words import counted
from mmal_desktop.line import edits
from mmal_desktop.ui.actions import command, describe
from mmal_desktop.ui.line.commands import TaskCommands
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import TickList, vbox


class RulesMenu(QMenu):
    def __init__(self, page: QWidget, commands: TaskCommands, show_limits: Callable[[], object]) -> None:
        super().__init__("Rul&es", page)
        self._page, self._commands = page, commands
        describe(self.menuAction(), icon="lock-outline", tip="Say where the selected tasks may go")
        self.setToolTipsVisible(True)
        self.advice = self.addAction("Select tasks first; Ctrl+click adds one")
        self.advice.setEnabled(False)
        rule = commands.set_rule
        self.allow = self._add("&Allowed stations…", self._ask_for_stations, "Ctrl+R", "Choose where they may be")
        fix = partial(rule, "Fix tasks", edits.fix_where_they_are)
        self.fix = self._add("&Fix on today's station", fix, "", "They may not move")
        together = partial(rule, "Keep together", edits.keep_together)
        self.together = self._add("Keep &together", together, "Ctrl+G", "They share a station")
        tip = "No two of them share a station"
        self.apart = self._add("Keep a&part", partial(rule, "Keep apart", edits.keep_apart), "Ctrl+Shift+G", tip)
        self.addSeparator()
        self.lift = self._add(
            "&Clear rules", partial(rule, "Clear rules", edits.clear_rules), "", "They may go anywhere"
        )
        self.addSeparator()
        tip = "How many stations may have a tool, and how much of a number column a worker may have"
        self.limits = self._add("&Limits on tools and columns", show_limits, "", tip)

    def _add(self, text: str, slot: Callable[[], object], keys: str, tip: str) -> QAction:
        action = command(self, text, slot, keys, tip=tip)
        self.addAction(action)
        self._page.addAction(action)
        return action

    def enable(self) -> None:
        line = self._commands.document.line
        tasks = self._commands.selected if self._page.isVisible() else []
        self.menuAction().setEnabled(self._page.isVisible())
        self.advice.setVisible(len(tasks) < 2)
        self.limits.setVisible(bool(line.extras.tool_users or line.extras.number_headers))
        self.fix.setVisible(line.has_current_line)
        self.lift.setVisible(any(task.has_rules for task in line.tasks))
        self.allow.setEnabled(bool(tasks))
        self.fix.setEnabled(any(task.current in line.station_index for task in tasks))
        self.together.setEnabled(len(tasks) > 1)
        self.apart.setEnabled(len(tasks) > 1)
        self.lift.setEnabled(any(task.has_rules for task in tasks))

    def _ask_for_stations(self) -> None:
        if self._commands.document.line.stations:
            AllowedDialog(self._page, self._commands).open()
        else:
            self._commands.refused.emit("The line has no stations yet. Give the number of workers first.")


class AllowedDialog(QDialog):
    def __init__(self, parent: QWidget, commands: TaskCommands) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Allowed stations")
        self._commands, tasks = commands, commands.selected
        line = commands.document.line
        self._keys = [station.key for station in line.stations]
        allowed = {key for task in tasks if not isinstance(task.allowed, str) for key in task.allowed}
        self.list = TickList("Allowed stations", map(line.station_label, range(len(self._keys))))
        self.list.tick(place for place, key in enumerate(self._keys) if key in allowed)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        which = f"task {tasks[0].label[:80]}" if len(tasks) == 1 else f"these {counted(len(tasks), 'task')}"
        hint = plain_label(f"Tick each station that {which} may be on. With none, any will do.", wrap=True)
        vbox(self, hint, self.list, buttons)
        self.resize(340, 380)
        self.accepted.connect(self._store)
        commands.document.project_changed.connect(self.reject)

    def _store(self) -> None:
        keys = tuple(self._keys[row] for row in self.list.ticked)
        self._commands.document.project_changed.disconnect(self.reject)
        self._commands.set_rule("Set allowed stations", partial(edits.allow, keys=keys))
