"""Makes the commands that menus and the toolbar share."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from mmal_desktop.ui.appearance import themed_icon
from mmal_desktop.ui.text import tooltip


def command(
    parent: QObject, text: str, slot: Callable[[], object], keys: str = "", icon: str = "", tip: str = ""
) -> QAction:
    action = QAction(text, parent)
    action.triggered.connect(lambda: slot())
    return describe(action, keys, icon, tip)


def describe(action: QAction, keys: str = "", icon: str = "", tip: str = "") -> QAction:
    """`keys` lists shortcuts with spaces between them; Ctrl stands for Command on macOS."""
    if keys:
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
    if icon:
        action.setIcon(themed_icon(icon))
    if tip:
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setStatusTip(tip)
        action.setToolTip(tooltip(f"{tip} ({shortcut})" if shortcut else tip))
    return action


def fill_menu(menu: QMenu, actions: Iterable[QAction | None]) -> None:
    """None stands for a separator."""
    for action in actions:
        if action is None:
            menu.addSeparator()
        else:
            menu.addAction(action)
