"""Works the window as a user does: with the mouse and the keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QWidget

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document, self.runner = qtbot, window, window.document, window.runner

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)

    def activate(self, window=None):
        window = window or self.window
        window.activateWindow()
        self.wait(window.isActiveWindow)

    def click(self, widget, point=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=widget.rect().center() if point is None else point)
        QApplication.processEvents()

    def drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, pos=start)
        for step in range(1, 6):
            QTest.mouseMove(widget, start + (end - start) * step / 5)
        QTest.mouseRelease(widget, LEFT, pos=end)

    def press(self, text, within=None):
        """Click the one visible button with this text."""
        buttons = (within or self.dialog() or self.window).findChildren(QAbstractButton)
        (button,) = (b for b in buttons if b.isVisible() and b.text().replace("&", "") == text)
        self.click(button)

    def control(self, name, within=None):
        """The one visible control with this accessible name."""
        widgets = (within or self.dialog() or self.window).findChildren(QWidget)
        (found,) = (widget for widget in widgets if widget.isVisible() and widget.accessibleName() == name)
        return found

    def keys(self, shortcut):
        self.activate()
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(shortcut))

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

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
            if action.menu():
                menu = action.menu()
                menu.aboutToShow.emit()
        assert action.isEnabled()
        action.trigger()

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
        QApplication.processEvents()

    def optimise(self, fronts=3):
        """Press Optimise, and Stop once a few fronts have come."""
        shown = []
        self.runner.progressed.connect(shown.append)
        self.click(self.window.controls.button)
        self.wait(lambda: len(shown) >= fronts or not self.runner.running)
        if self.runner.running:
            self.click(self.window.controls.button)
        self.wait(lambda: not self.runner.running)
        self.runner.progressed.disconnect(shown.append)
        assert shown, self.window.banner.text
