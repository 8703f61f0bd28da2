"""A user who does things at random. Files are read and written in one folder only."""

import random
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QScrollArea, QTabWidget, QWidget

from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line.faults import faults
from mmal_desktop.line.order_edits import stated
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.pages import ORDERS

# These reach outside the program.
AVOIDED = ("&Quit", "Add to the &start menu", "Open it", "&Print the diagram…")
TEXTS = ("", "0", "1", "2", "3", "7.5", "-1", "2-4", "1e400", "nan", "=1+1", "<b>x</b>", "A&B")
TEXTS += ("150", "400", "1/3", "40%", "left", "1L", "Hoist", "not awning", "V4200")
KEYS = [getattr(Qt.Key, f"Key_{name}") for name in ("Up", "Down", "Left", "Right", "Tab", "Space", "Delete", "Escape")]
TABLES = {
    "one.csv": "task,predecessors,time\n1,,5\n",
    "bad.csv": "task,name,predecessors,A,B\n1,x,3,5,tbd\n2,y,1-3,4,4\n3,z,,1,1\n",
    "fan.csv": EXAMPLES[0].path.read_text(encoding="utf-8"),
    "sides.csv": "task,predecessors,time,side,tool,area\n1,,5,L,Hoist,2\n2,1,9,R,,1\n3,1,4,E,Hoist,x\n",
    "options.csv": "task,predecessors,time,when,take rate\n1,,5,,\n2,1,9,awning,\n3,1,4,,30%\n",
    "orders.csv": "order,model,colour,options\nV4101,Family,red,awning\nV4200,Compact,blue,\n3,Family,red,oven\n",
}


class Walk:
    def __init__(self, user, seed, folder):
        self.user, self.random, self.folder = user, random.Random(seed), folder
        for name, text in TABLES.items():
            (folder / name).write_text(text, encoding="utf-8")
        self.pages = pages = user.window.pages
        side, plan = pages.line.side, pages.trade_offs.plan_panel
        self.views = {
            "task table": pages.line.table,
            "stations": side.stations,
            "walking": side.between,
            "today": side.today,
            "limits": side.limits,
            "costs": side.costs,
            "options": side.options,
            "find fewest": pages.staffing,
            "crews": plan.crews,
            "relief": plan.stations,
            "tasks": plan.task_list,
            "tools": plan.tools,
            "what if": plan.what_if,
            "moves": plan.moves,
            "orders": pages.orders,
        }
        self.reached = set()
        """The views that were on screen, each with the result of its search if it has one."""
        self._view = None
        self._note_start()
        user.document.opened.connect(self._note_start)

    def _note_start(self):
        self._start = self.user.document.project

    def tour(self, names, steps):
        """Take a few steps in each of these views. What bars the way to one is undone."""
        for name in self.random.sample(sorted(names), len(names)):
            if not self.visit(name):
                self.rewind()
                self.visit(name)
            self._view = self.views[name]
            for _ in range(steps):
                if self._view.isVisible():
                    self.step()
            self._view = None
            self._close_dialogs()

    def step(self):
        """Do one thing, and print what it was."""
        dialog, popup = self.user.dialog(), QApplication.activePopupWidget()
        if isinstance(dialog, QFileDialog):
            move = self.answer_file_dialog
        elif popup:
            move = self.answer_popup
        elif dialog:
            move = self.random.choice([self.press_button, self.press_button, self.click, self.type])
        else:
            moves = {self.press_button: 4, self.click: 6, self.drag: 4, self.type: 6, self.wheel: 1}
            if not self._view:
                moves |= {self.command: 6, self.undo: 1, self.optimise: 1, self.turn_page: 1, self.visit_any: 3}
            (move,) = self.random.choices(list(moves), list(moves.values()))
        print(move.__name__, end=" ")
        print(move())
        self.user.settle()
        self._check()

    def _check(self):
        document, orders = self.user.document, self.user.document.project.orders
        assert not document.line.is_sample_alone
        assert document.faults == faults(document.line)
        assert self.pages.switches[ORDERS].isVisible() == (orders is not None)
        assert orders is None or sorted(orders.sequence) == list(range(len(orders.orders)))
        assert self.user.window.width() <= 1366, "a view has pushed the window wider"

    def check_saving(self):
        self._finish()
        document, warnings = self.user.document, []
        project, front = decode_project(encode_project(document.project, document.front).decode(), warnings.append)
        assert [warning for warning in warnings if "rule" not in warning] == []
        assert project == replace(document.project, line=stated(document.line))
        assert warnings or list(front or ()) == list(document.front or ())

    def rewind(self):
        self._finish()
        self.user.document.undo_stack.setIndex(0)
        self.user.settle()
        assert self.user.document.project == self._start

    def _finish(self):
        self._close_dialogs()
        self.user.window.files.finishing.emit()

    def _close_dialogs(self):
        while popup := QApplication.activePopupWidget():
            popup.close()
        while dialog := self.user.dialog():
            dialog.reject()

    def visit(self, name):
        """Bring a view on screen and run its search. Says whether the line allowed that."""
        view, document = self.views[name], self.user.document
        search = {"find fewest": self.find_fewest, "orders": self.sequence}.get(name)
        if self.pages.trade_offs.isAncestorOf(view) and (not document.plan or document.is_out_of_date(document.plan)):
            self.optimise(goes_on=0)
        self._reveal(view)
        is_there = (search is None or search()) and view.isVisible()
        if is_there:
            self.reached.add(name)
        print("visit", name, is_there)
        return is_there

    def visit_any(self):
        return self.visit(self.random.choice(list(self.views)))

    def _reveal(self, view):
        """By the page's switch and the tabs that are offered."""
        for page, switch in enumerate(self.pages.switches):
            if self.pages.widget(page).isAncestorOf(view) and switch.isVisible():
                switch.trigger()
        self.user.settle()
        side = self.pages.line.side
        for form, item in (
            (side.today, "Today"),
            (side.limits, "Rules"),
            (side.costs, "Costs"),
            (side.between, "Walking"),
        ):
            if view is form:
                self.user.more(item)
        for tabs in self.pages.findChildren(QTabWidget):
            for tab in range(tabs.count()):
                if tabs.widget(tab).isAncestorOf(view) and tabs.isTabVisible(tab):
                    tabs.setCurrentIndex(tab)
        self.user.settle()
        for area in self.pages.currentWidget().findChildren(QScrollArea):
            if area.isAncestorOf(view):
                area.ensureWidgetVisible(view)

    def _search(self, start, stop, is_running, has_result, goes_on=0.1):
        """Wait for a first result. Now and then the search is left running under the next steps."""
        start()
        self.user.wait(lambda: has_result() or not is_running())
        if self.random.random() >= goes_on and is_running():
            stop()
            self.user.wait(lambda: not is_running())
        self.user.settle()

    def optimise(self, goes_on=0.1):
        runner, document, before = self.user.runner, self.user.document, self.user.document.front
        self._search(runner.start, runner.stop, lambda: runner.running, lambda: document.front is not before, goes_on)

    def find_fewest(self):
        panel = self.pages.staffing
        self._search(self.pages.find_fewest, panel.bar.button.click, lambda: panel.bar.running, lambda: panel.answer)
        return panel.answer is not None

    def sequence(self):
        runner, state, shown = self.pages.orders.runner, self.pages.orders.state, []

        def note():
            shown.append(state.live)

        self.user.wait(lambda: not state.footing.is_pending)  # Until then a search only waits, and is not running.
        note()
        state.changed.connect(note)
        self._search(runner.start_action.trigger, runner.stop, lambda: runner.running, lambda: any(shown))
        state.changed.disconnect(note)
        return any(shown)

    def _scope(self):
        return self.user.dialog() or self._view or self.user.window

    def _widgets(self, kind=QWidget):
        within = self._scope().findChildren(kind)
        shown = (w for w in within if w.isEnabled() and not w.visibleRegion().isEmpty() and not _is_idle(w))
        return [w for w in shown if not _is_avoided(w)]

    def _target(self):
        widgets = [widget for widget in self._widgets() if widget.childAt(widget.rect().center()) is None]
        widgets = widgets or [self._view]
        return self.random.choices(widgets, [(w.width() * w.height()) ** 0.5 for w in widgets])[0]

    def _point(self, widget):
        return QPoint(self.random.randrange(widget.width()), self.random.randrange(widget.height()))

    def command(self):
        def leaves(menu):
            for action in menu.actions():
                if action.menu():
                    yield from leaves(action.menu())
                elif action.text() and action.isEnabled() and action.isVisible() and action.text() not in AVOIDED:
                    yield action

        action = self.random.choice(list(leaves(self.user.window.menuBar())))
        action.trigger()
        return action.text()

    def undo(self):
        self.user.keys(keys := self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))
        return keys

    def turn_page(self):
        self.random.choice([switch for switch in self.pages.switches if switch.isVisible()]).trigger()

    def press_button(self):
        buttons = [button for button in self._widgets(QAbstractButton) if not _opens_menu(button)]
        if not buttons:
            return self.click()
        button = self.random.choice(buttons)
        name = button.accessibleName() or button.text()
        self.user.click(button)
        return name

    def click(self):
        widget = self._target()
        name = _name(widget)
        if not _opens_menu(widget):
            self.random.choice([self.user.click, self.user.click, self.user.double_click])(widget, self._point(widget))
        return name

    def drag(self):
        widget = self._target()
        if not _opens_menu(widget):
            self.user.drag(widget, self._point(widget), self._point(widget))
        return _name(widget)

    def wheel(self):
        widget = self._target()
        at, turn = self._point(widget), QPoint(0, self.random.choice((-360, 120)))
        idle = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(widget, QWheelEvent(at, widget.mapToGlobal(at), QPoint(), turn, *idle))
        return _name(widget)

    def type(self):
        name, window = self.click(), self.user.dialog() or self.user.window
        keys = self.random.choice([[*self.random.choice(TEXTS), Qt.Key.Key_Return], self.random.choices(KEYS, k=3)])
        for key in keys:
            focus = window.focusWidget()
            is_on_top = window is (self.user.dialog() or self.user.window) and not isinstance(window, QFileDialog)
            is_usable = focus and focus.isVisible() and focus.isEnabled() and self._scope().isAncestorOf(focus)
            if is_on_top and is_usable and not _is_avoided(focus) and not _opens_menu(focus):
                QTest.keyClick(focus, key)
        return name, keys

    def answer_popup(self):
        popup = QApplication.activePopupWidget()
        for key in [*[Qt.Key.Key_Down] * self.random.randrange(4), Qt.Key.Key_Return]:
            QTest.keyClick(popup.focusWidget() or popup, key)
        popup.close()

    def answer_file_dialog(self):
        dialog, files = self.user.dialog(), sorted(self.folder.iterdir())
        if self.random.random() < 0.3:
            return dialog.reject()
        is_saving = dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave
        path = self.folder / f"file {len(files)}" if is_saving else self.random.choice(files)
        self.user.choose_file(path)
        return path.name


def _is_idle(widget):
    """These take no input, or only change the window's size."""
    is_spacer = type(widget) is QWidget and not widget.parentWidget().inherits("QAbstractScrollArea")
    return is_spacer or any(map(widget.inherits, ("QLabel", "QMenuBar", "QStatusBar", "QSizeGrip")))


def _is_avoided(widget):
    return isinstance(widget, QAbstractButton) and widget.text() in AVOIDED


def _opens_menu(widget):
    """Qt holds such a click until the menu closes. `command` reaches the same items."""
    action = widget.defaultAction() if hasattr(widget, "defaultAction") else None
    has_menu = isinstance(widget, QAbstractButton) and hasattr(widget, "menu") and widget.menu()
    return bool(has_menu or (action and action.menu()) or widget.inherits("QMenuBar"))


def _name(widget):
    return widget.accessibleName() or widget.parentWidget().accessibleName() or type(widget).__name__
