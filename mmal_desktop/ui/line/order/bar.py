"""Says under the diagram whether today's order binds, and has the commands that loosen it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.files.earlier_balances import with_earlier_balance
from mmal_desktop.files.project.project_file import SUFFIX
from mmal_desktop.files.source import TABLE_SUFFIXES
from mmal_desktop.line.line import Precedences
from mmal_desktop.line.order_edits import freed_pairs
from mmal_desktop.line.todays_order import lacks_diagram
from mmal_desktop.ui.actions import command, fill_menu
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import ask_to_open, busy
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.order_dialogs import BetweenDialog, GroupsDialog
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.preferences import Preferences
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import FLUSH, button, hbox, named, vbox

ASK = "Find what can be reordered"
ASK_TIP = "Answer a few questions about which tasks must wait for others, and get better plans"
_KINDS: dict[Precedences, str] = {
    "partial": "&Partial precedences: today's order binds too",
    "complete": "&Complete precedences: only the links bind",
}


class OrderBar(QWidget):
    questions_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.ask = command(self, ASK.replace("what", "&what"), self.questions_wanted.emit, "F8", tip=ASK_TIP)
        self.between = command(self, "&Free the selected task between two others…", self._free_task)
        self.groups = command(self, "Make two &groups independent…", self._free_groups)
        tip = "Every pair of tasks that it has in the other order is freed"
        self.earlier = command(self, "Learn from an &earlier balance…", self._ask_for_file, tip=tip)
        self.kinds, group = {}, QActionGroup(self)
        for kind, text in _KINDS.items():
            self.kinds[kind] = group.addAction(command(self, text, partial(self._set_precedences, kind)))
            self.kinds[kind].setCheckable(True)
        self.menu = QMenu("Order of wor&k", self, toolTipsVisible=True)
        fill_menu(self.menu, [*self.kinds.values(), None, self.between, self.groups, self.earlier])
        self.menu.setAccessibleName("Order of work")
        self.state, self.banner = plain_label(wrap=True), Banner("Earlier balance: message")
        # A splitter does not see that the text wraps, and would squeeze the diagram's small map.
        self.state.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 1)
        self.ask_button, more = (
            button(ASK, self.ask.trigger, ASK_TIP),
            named(QPushButton("Order of work"), "Order of work"),
        )
        more.setMenu(self.menu)
        vbox(self, self.banner, hbox(None, (self.state, 1), self.ask_button, more), margins=FLUSH, spacing=2)
        follow(self._show_line, document.project_changed, document.task_selection_changed, document.extras_asked)
        document.opened.connect(self.banner.hide)

    def _show_line(self) -> None:
        document, line = self._document, self._document.line
        self.kinds["partial" if line.is_partial else "complete"].setChecked(True)
        may_free = line.is_partial and len(line.todays_order.tasks) > 1
        for action in (self.ask, self.groups, self.earlier):
            action.setEnabled(may_free)
        self.between.setEnabled(may_free and len(document.selected_tasks) == 1)
        self.setVisible(is_wanted := "precedences" in document.extras)
        for action in (self.ask, self.menu.menuAction()):
            action.setVisible(is_wanted)
        self.ask_button.setVisible(may_free)
        is_doubtful = not line.is_partial and lacks_diagram(line)
        set_tone(self.state, "warning" if is_doubtful else "normal")
        if line.is_partial:
            self.state.setText(
                "Not all links are known (partial precedences), so plans keep today's order: the dashed lines."
            )
        elif is_doubtful:
            self.state.setText(
                "Complete precedences: only the links bind, so a task with none may be done at any time."
            )
        else:
            self.state.setText("Complete precedences: only the links bind.")

    def _set_precedences(self, kind: Precedences) -> None:
        self._document.edit_line(f"Make the precedences {kind}", replace(self._document.line, precedences=kind))

    def _free_task(self) -> None:
        [task] = self._document.selected_tasks
        BetweenDialog(self.window(), self._document, self._document.line.task_index[task]).open()

    def _free_groups(self) -> None:
        GroupsDialog(self.window(), self._document).open()

    def _ask_for_file(self) -> None:
        title, folder = "An earlier balance of this product", Preferences().last_folder
        ask_to_open(self.window(), title, folder, (SUFFIX, *TABLE_SUFFIXES), self.learn_from)

    def learn_from(self, path: Path) -> None:
        line, warnings = self._document.line, list[str]()
        try:
            with busy():
                learnt = with_earlier_balance(line, path, warnings.append)
        except InputError as error:
            self.banner.warn(*error.messages)
            return
        self._document.edit_line("Learn from an earlier balance", learnt)
        pairs = counted(len(freed_pairs(learnt)) - len(freed_pairs(line)), "more pair")
        self.banner.tell(f"{path.name} has freed {pairs} of tasks.", *warnings)
