"""The window's commands, in its menus and its toolbar."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mmal_desktop.ui.actions import command, describe
from mmal_desktop.ui.examples import EXAMPLES
from mmal_desktop.ui.toolbar import Toolbar

if TYPE_CHECKING:
    from mmal_desktop.ui.window import MainWindow


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        files, stack, controls, pages = window.files, window.document.undo_stack, window.controls, window.pages
        self._bar = window.menuBar()
        self.open = command(window, "&Open…", files.ask_to_open, "Ctrl+O", "folder-open-outline", "Open a line")
        self.undo = describe(stack.createUndoAction(window, "&Undo"), "Ctrl+Z", "undo")
        self.redo = describe(stack.createRedoAction(window, "&Redo"), "Ctrl+Y Ctrl+Shift+Z", "redo")
        self._menu("&File", [self.open, None, command(window, "&Quit", window.close, "Ctrl+Q")])
        self._menu("&Edit", [self.undo, self.redo, None, *pages.line.menu_actions()])
        self._menu("&View", [*pages.switches, None, *pages.line.view_actions()])
        self._menu("&Search", [window.runner.start_action, controls.stop_action, controls.keep_action])
        self._menu("E&xamples", [command(window, e.title, partial(files.open_example, e)) for e in EXAMPLES])
        self.toolbar = Toolbar([self.open], [self.undo, self.redo], pages.switches, controls)

    def _menu(self, title: str, actions: Iterable[QAction | None]) -> QMenu:
        menu = QMenu(title, self._bar)
        self._bar.addMenu(menu)
        for action in actions:
            if action is None:
                menu.addSeparator()
            else:
                menu.addAction(action)
        return menu
