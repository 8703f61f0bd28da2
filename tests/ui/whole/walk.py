"""A user who does things at random. Files are read and written in one folder only."""

import random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QWidget

from mmal_desktop.ui.examples import EXAMPLES

# These reach outside the program.
AVOIDED = ("&Quit", "Add to the &start menu", "Open it")
TEXTS = ("", "0", "1", "2", "3", "7.5", "-1", "2-4", "1e400", "nan", "=1+1", "<b>x</b>", "A&B")
KEYS = [getattr(Qt.Key, f"Key_{name}") for name in ("Up", "Down", "Left", "Right", "Tab", "Space", "Delete", "Escape")]
TABLES = {
    "one.csv": "task,predecessors,time\n1,,5\n",
    "bad.csv": "task,name,predecessors,A,B\n1,x,3,5,tbd\n2,y,1-3,4,4\n3,z,,1,1\n",
    "fan.csv": EXAMPLES[0].path.read_text(encoding="utf-8"),
}


class Walk:
    def __init__(self, user, seed, folder):
        self.user, self.random, self.folder = user, random.Random(seed), folder
        for name, text in TABLES.items():
            (folder / name).write_text(text, encoding="utf-8")

    def step(self):
        """Do one thing, and say what it was."""
        dialog, popup = self.user.dialog(), QApplication.activePopupWidget()
        if isinstance(dialog, QFileDialog):
            move = self.answer_file_dialog
        elif popup:
            move = self.answer_popup
        elif dialog:
            move = self.random.choice([self.press_button, self.press_button, self.click, self.type])
        else:
            moves = {self.command: 6, self.press_button: 4, self.click: 6, self.drag: 4, self.type: 4, self.wheel: 1}
            moves |= {self.optimise: 1, self.turn_page: 1}
            (move,) = self.random.choices(list(moves), list(moves.values()))
        what = move()
        self.user.settle()
        return f"{move.__name__} {what}"

    def _widgets(self, kind=QWidget):
        within = (self.user.dialog() or self.user.window).findChildren(kind)
        shown = (w for w in within if w.isEnabled() and not w.visibleRegion().isEmpty() and not isinstance(w, QLabel))
        return [w for w in shown if not (isinstance(w, QAbstractButton) and w.text() in AVOIDED)]

    def _target(self):
        widgets = [widget for widget in self._widgets() if widget.childAt(widget.rect().center()) is None]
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

    def optimise(self):
        before = self.user.document.front
        self.user.runner.start()
        self.user.wait(lambda: self.user.document.front is not before or not self.user.runner.running)
        if self.random.random() < 0.9:
            self.user.runner.stop()
            self.user.wait(lambda: not self.user.runner.running)

    def turn_page(self):
        self.random.choice(self.user.window.pages.switches).trigger()

    def press_button(self):
        button = self.random.choice([button for button in self._widgets(QAbstractButton) if not _opens_menu(button)])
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
            if is_on_top and focus in self._widgets() and not _opens_menu(focus):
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


def _opens_menu(widget):
    """Qt holds such a click until the menu closes. `command` reaches the same items."""
    action = widget.defaultAction() if hasattr(widget, "defaultAction") else None
    has_menu = isinstance(widget, QAbstractButton) and hasattr(widget, "menu") and widget.menu()
    return bool(has_menu or (action and action.menu()) or widget.inherits("QMenuBar"))


def _name(widget):
    return widget.accessibleName() or widget.parentWidget().accessibleName() or type(widget).__name__
