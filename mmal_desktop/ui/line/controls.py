"""Controls that a screen reader can name."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

Control = TypeVar("Control", bound=QWidget)


def named(control: Control, name: str) -> Control:
    control.setAccessibleName(name)
    return control


def wrapping_list(name: str) -> QListWidget:
    listed = named(QListWidget(), name)
    listed.setWordWrap(True)
    listed.setSpacing(2)
    listed.setResizeMode(QListWidget.ResizeMode.Adjust)
    listed.setTextElideMode(Qt.TextElideMode.ElideNone)
    listed.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    listed.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return listed
