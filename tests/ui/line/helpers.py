"""A Line page in a window of its own, and a hand that works it."""

from contextlib import contextmanager

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QWidget

from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from mmal_desktop.ui.line.page import LinePage
from mmal_desktop.ui.state.ahead import Ahead
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.extras import EXTRAS

LEFT = Qt.MouseButton.LeftButton
NO_KEY = Qt.KeyboardModifier.NoModifier


def lamp():
    """1 → 2 → 3 → 5 and 1 → 4 → 5."""
    tasks = (
        Task("1", "Base", (10.0, 10.0)),
        Task("2", "Stem", (20.0, 25.0), ("1",)),
        Task("3", "Shade", (30.0, 0.0), ("2",)),
        Task("4", "Cable", (5.0, 15.0), ("1",)),
        Task("5", "Pack", (25.0, 25.0), ("3", "4")),
    )
    return Line("Lamp", ("A", "B"), tasks, (200.0, 100.0), unit="s").with_station_count(2)


def mower():
    """Invented: six groups of ten tasks in one pattern, a few links between them, and six tasks on each station."""
    pattern = (), (0,), (0,), (1, 2, 0), (3,), (3,), (4, 5), (6, 3), (6,), (7, 8)
    across = {16: (5,), 29: (9,), 30: (9,), 37: (17,), 40: (39,), 50: (29, 49), 54: (19, 9)}
    tasks = []
    for row in range(60):
        before = [row // 10 * 10 + own for own in pattern[row % 10]] + list(across.get(row, ()))
        group = ("Frame", "Engine", "Deck", "Electrics", "Body", "Final")[row // 10]
        ids = tuple(f"{other + 1:03}0" for other in before)
        tasks.append(Task(f"{row + 1:03}0", "Fit part", (20.0,), ids, group=group, current=row // 6 + 1))
    return Line("Invented", ("A",), tuple(tasks), (1.0,), unit="s").with_station_count(10)


class Hand:
    def __init__(self):
        self.window = QMainWindow()
        self.document = Document(self.window)
        self.stack = self.document.undo_stack
        self.page = LinePage(self.document)
        self.view, self.table, self.side = self.page.diagram.view, self.page.table, self.page.side
        undo = self.stack.createUndoAction(self.window)
        undo.setShortcut("Ctrl+Z")
        self.window.addAction(undo)
        self.window.setCentralWidget(self.page)
        self.window.resize(1366, 700)
        self.window.show()
        self.activate()

    def activate(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def close(self):
        self.window.hide()
        for ahead in self.window.findChildren(Ahead):
            ahead.shut_down()
        self.window.deleteLater()

    def open(self, line):
        self.document.open(Project(line))
        self.document.show_extras(EXTRAS)
        self.view.catch_up()
        QApplication.processEvents()

    @property
    def line(self):
        return self.document.line

    def task(self, name):
        return self.line.tasks[self.line.task_index[name]]

    def box(self, name):
        self.view.catch_up()
        return self.view.to_pixels.mapRect(
            self.view.drawing.box(self.view.drawing.outline.box_of[self.line.task_index[name]])
        )

    def at(self, name):
        return self.box(name).center().toPoint()

    def handle(self, name):
        return QPointF(self.box(name).right(), self.box(name).center().y()).toPoint()

    def click(self, point, keys=NO_KEY):
        self.view.setFocus()
        QTest.mouseClick(self.view, LEFT, keys, point)

    def select(self, *names):
        self.click(self.at(names[0]))
        for name in names[1:]:
            self.click(self.at(name), Qt.KeyboardModifier.ControlModifier)

    def drag(self, start, end, button=LEFT, release=True):
        self.view.setFocus()
        QTest.mousePress(self.view, button, pos=start)
        for step in range(1, 5):
            QTest.mouseMove(self.view, start + (end - start) * step / 4)
        if release:
            QTest.mouseRelease(self.view, button, pos=end)

    def menu(self, point, *path):
        """Right-clicks the diagram, and clicks an item of each menu in turn, by the start of its text."""
        QTest.mouseClick(self.view, Qt.MouseButton.RightButton, pos=point)
        (menu,) = (menu for menu in self.page.findChildren(QMenu) if menu.isVisible())
        for text in path:
            items = {action.text().replace("&", ""): action for action in menu.actions()}
            found = [action for title, action in items.items() if title.startswith(text)]
            assert found, list(items)
            action = found[0]
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if inner := action.menu():  # After a click Qt opens it with a delay, and only under the real pointer.
                QTest.keyClick(menu, Qt.Key.Key_Right)
            menu = inner
        self.activate()

    @contextmanager
    def one_step(self):
        """What is done within changes the project, and a single Undo takes all of it back."""
        index, before = self.stack.index(), self.document.project
        yield
        after = self.document.project
        assert self.stack.index() == index + 1 and after != before
        self.stack.undo()
        assert self.document.project == before
        self.stack.redo()
        assert self.document.project == after

    def keys(self, *shortcuts):
        for shortcut in shortcuts:
            QTest.keySequence(self.window.focusWidget(), QKeySequence(shortcut))
            QApplication.processEvents()

    def type(self, text):
        for letter in text:
            if letter in "\t\n":
                self.keys("Tab" if letter == "\t" else "Return")
            else:
                QTest.keyClicks(self.window.focusWidget(), letter)

    def cell(self, row, column, table=None, keys=NO_KEY):
        table = self.table if table is None else table
        self._show(table).setFocus()
        index = table.sheet.index(row, column)
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, keys, table.visualRect(index).center())

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.keys("Ctrl+V")

    def control(self, name):
        (found,) = (widget for widget in self.page.findChildren(QWidget) if widget.accessibleName() == name)
        return self._show(found)

    def _show(self, widget):
        tabs = self.side.tabs
        for tab in range(tabs.count()):
            if tabs.widget(tab).isAncestorOf(widget) and tab != tabs.currentIndex():
                QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tab).center())
                QApplication.processEvents()
        return widget

    def enter(self, name, text):
        field = self.control(name)
        assert field.isVisible() and field.isEnabled()
        field.setFocus()
        self.keys("Ctrl+A", "Backspace")
        self.type(f"{text}\n")

    def choose(self, name, text):
        box = self.control(name)
        row = box.findText(text, Qt.MatchFlag.MatchContains)
        assert row >= 0
        box.setFocus()
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(row, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.activate()

    def press(self, name):
        button = self.control(name)
        assert button.isVisible() and button.isEnabled()
        QTest.mouseClick(button, LEFT)

    @property
    def checks(self):
        listed = self.side.checks.list
        return [listed.item(row).text() for row in range(listed.count())]

    @property
    def notes(self):
        """All the text that the side panel shows in labels."""
        return " ".join(w.text() for w in self.side.findChildren(type(self.side.checks.heading)) if w.isVisible())
