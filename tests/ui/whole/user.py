"""Works the window as a user does: with the mouse and the keyboard."""

import math
import time
from dataclasses import replace

from PySide6.QtCore import QEventLoop, QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QTabBar,
    QWidget,
)

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, window):
        self.window, self.document, self.runner = window, window.document, window.runner

    def wait(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            loop = QEventLoop()
            QTimer.singleShot(3, loop.quit)
            loop.exec()

    def activate(self, window=None):
        window = window or self.window
        window.activateWindow()
        self.wait(window.isActiveWindow)

    def click(self, widget, point=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=widget.rect().center() if point is None else point)
        QApplication.processEvents()

    def double_click(self, widget, point):
        QTest.mouseDClick(widget, LEFT, pos=point)
        self.settle()

    def drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, pos=start)
        for step in range(1, 6):
            QTest.mouseMove(widget, start + (end - start) * step / 5)
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.settle()

    def press(self, text, within=None):
        """Click the one visible button with this text."""
        buttons = (within or self.dialog() or self.window).findChildren(QAbstractButton)
        (button,) = (b for b in buttons if b.isVisible() and b.text().replace("&", "") == text)
        self.click(button)
        self.settle()

    def control(self, name, within=None):
        """The one visible control with this accessible name."""
        widgets = (within or self.dialog() or self.window).findChildren(QWidget)
        (found,) = (widget for widget in widgets if widget.isVisible() and widget.accessibleName() == name)
        return found

    def keys(self, shortcut):
        self.activate()
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(shortcut))
        self.settle()

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def fill(self, table, row, column, *texts):
        """Click a cell and type down its column."""
        cell = table.model().index(row, column)
        table.scrollTo(cell)
        self.activate(table.window())
        self.click(table.viewport(), table.visualRect(cell).center())
        for text in texts:
            self.write(text, table.window())

    def write(self, text, window=None):
        """Type wherever the keyboard is, and press Enter."""
        for key in [*text, Qt.Key.Key_Return]:
            QTest.keyClick((window or self.window).focusWidget(), key)
        self.settle()

    def select(self, box, text):
        """Choose the item of a combo box that starts with this text."""
        row = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert row >= 0, [box.itemText(row) for row in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(row, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        assert box.currentIndex() == row

    def menu(self, *path):
        """Choose a menu item, each level by the start of its text."""
        menu = self.window.menuBar()
        for text in path:
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
            assert action.isVisible()
            if action.menu():
                menu = action.menu()
                menu.aboutToShow.emit()
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def more(self, item):
        """Ask for an extra, in the menu or in its dialog of details."""
        titles = [action.text().replace("&", "") for action in self.window.pages.line.side.more.actions()]
        is_listed = item != "Machines" and any(title.startswith(item) for title in titles)
        self.menu("Edit", "More", item if is_listed else "Machines")
        if not is_listed:
            self.press(next(b.text() for b in self.dialog().findChildren(QAbstractButton) if b.text().startswith(item)))
            self.activate()

    def dialog(self):
        """The topmost open dialog, if any."""
        return next((d for d in reversed(self.window.findChildren(QDialog)) if d.isVisible()), None)

    def choose_file(self, path):
        dialog = self.dialog()
        assert isinstance(dialog, QFileDialog)
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def settle(self):
        for _ in range(2):
            QApplication.processEvents()

    def open(self, path):
        """Open a file, taking a table as its preview proposes."""
        self.press("Open")
        self.choose_file(path)
        if self.dialog() and self.dialog().windowTitle().startswith("Import"):
            self.press("Import")

    def drop(self, *paths):
        """Drag files from the desktop onto the middle of the window."""
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
            event = kind(QPointF(self.window.rect().center()), Qt.DropAction.CopyAction, data, LEFT, NO_KEY)
            QApplication.sendEvent(self.window.windowHandle(), event)
            assert event.isAccepted()
        self.settle()

    def drop_orders(self, path, *, follows=False):
        """Drop a list of orders, and take it as its preview proposes."""
        self.drop(path)
        self.press("Import")
        if isinstance(box := self.dialog(), QMessageBox) and box.text().startswith("Does this list follow"):
            self.press("Carry them over" if follows else "Start with an empty line")

    def set_workers(self, count):
        self.type(self.control("Workers (stations)"), str(count))

    def tab(self, title):
        bars = (bar for bar in self.window.findChildren(QTabBar) if bar.isVisible())
        ((bar, tab),) = ((b, t) for b in bars for t in range(b.count()) if b.tabText(t).startswith(title))
        self.click(bar, bar.tabRect(tab).center())
        self.settle()

    def click_plan(self, plan):
        view = self.window.pages.trade_offs.front_view
        self.click(view.viewport(), view.pixel_of(*view.chart.point_of(plan)[0]))

    def count_effort(self, generations=1):
        """The open project's searches end by their effort, so that a busy machine gets the same plans."""
        project = self.document.project
        settings = replace(project.settings, generations=generations, time_limit=600.0, threads=1)
        self.document.show(replace(project, settings=settings))

    def optimise_to_the_end(self, generations=1):
        self.count_effort(generations)
        self.optimise(math.inf)

    def optimise(self, fronts=3):
        """Press Optimise, and Stop once a few fronts have come."""
        shown = []
        self.runner.progressed.connect(shown.append)
        self.click(self.window.controls.button)
        self.wait(lambda: len(shown) >= fronts or not self.runner.running)
        if self.runner.running:
            self.click(self.window.controls.button)
        self.wait(lambda: not self.runner.running)
        movement = self.window.pages.trade_offs.plan_panel.overview.movement
        self.wait(lambda: movement.is_drawn or not movement.isVisible())
        self.runner.progressed.disconnect(shown.append)
        assert shown, self.window.banner.text
