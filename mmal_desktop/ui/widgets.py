"""Makes controls that a screen reader can name, and lays them out."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QComboBox,
    QLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSplitter,
    QTabWidget,
    QWidget,
)

from mmal_desktop.ui.text import tooltip

Control = TypeVar("Control", bound=QWidget)
Item = QWidget | QLayout | tuple[QWidget | QLayout | None, int]
"""With a number, it takes that share of the spare room. None is a gap."""
Margins = tuple[int, int, int, int]
FLUSH = 0, 0, 0, 0


def claims_undo(event: QEvent) -> bool:
    """Whether a text field is asked if it wants Undo or Redo for its own text."""
    keys = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
    return (
        event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and any(map(event.matches, keys))
    )


def finish_typing() -> bool:
    """Enters what is half typed in any cell or field. False if that raised a question, which must be answered first.

    Qt does this only when the keyboard goes elsewhere, and shortcuts, menus and the toolbar leave it where it is.
    """
    editor, dialog = QApplication.focusWidget(), QApplication.activeModalWidget()
    if isinstance(editor, QAbstractSpinBox):
        editor.interpretText()
    elif isinstance(editor, QLineEdit):
        viewport = editor.parentWidget()
        if viewport and isinstance(table := viewport.parentWidget(), QAbstractItemView):
            table.commitData(editor)
            table.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        else:
            editor.editingFinished.emit()
    return QApplication.activeModalWidget() is dialog


class FindField(QLineEdit):
    """Leaves Undo and Redo to the project."""

    def __init__(self, name: str) -> None:
        super().__init__(placeholderText=name, clearButtonEnabled=True)
        self.setAccessibleName(name)

    def event(self, event: QEvent) -> bool:
        return False if claims_undo(event) else super().event(event)


def hbox(parent: QWidget | None, *items: Item, margins: Margins | None = None, spacing: int = -1) -> QBoxLayout:
    return _fill(QBoxLayout(QBoxLayout.Direction.LeftToRight, parent), items, margins, spacing)


def vbox(parent: QWidget | None, *items: Item, margins: Margins | None = None, spacing: int = -1) -> QBoxLayout:
    return _fill(QBoxLayout(QBoxLayout.Direction.TopToBottom, parent), items, margins, spacing)


def _fill(box: QBoxLayout, items: Iterable[Item], margins: Margins | None, spacing: int) -> QBoxLayout:
    box.setSpacing(spacing)
    if margins:
        box.setContentsMargins(*margins)
    for item, share in (item if isinstance(item, tuple) else (item, 0) for item in items):
        if isinstance(item, QWidget):
            box.addWidget(item, share)
        elif item is None:
            box.addStretch(share)
        else:
            box.addLayout(item, share)
    return box


def split(orientation: Qt.Orientation, sizes: Mapping[QWidget, int]) -> QSplitter:
    """The sizes are shares, and must add up to more than any screen has pixels."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for part in sizes:
        splitter.addWidget(part)
    splitter.setSizes(list(sizes.values()))
    return splitter


def named(control: Control, name: str, tip: str = "") -> Control:
    control.setAccessibleName(name)
    control.setToolTip(tooltip(tip))
    return control


def button(text: str, slot: Callable[[], object], tip: str = "") -> QPushButton:
    made = named(QPushButton(text), text.replace("&", ""), tip)
    made.clicked.connect(lambda: finish_typing() and slot())  # On macOS a click leaves the keyboard where it is.
    return made


def choice(name: str, options: Mapping[str, object], tip: str = "") -> QComboBox:
    """`options` has each item's data by its text."""
    box = named(QComboBox(), name, tip)
    for text, value in options.items():
        box.addItem(text, value)
    return box


def tabs(name: str, pages: Iterable[tuple[QWidget, str, str]], corner: QWidget | None = None) -> QTabWidget:
    """Each page comes with its title and its tooltip."""
    made = named(QTabWidget(documentMode=True), name)
    for page, title, tip in pages:
        made.setTabToolTip(made.addTab(page, title), tooltip(tip))
    if corner:
        made.setCornerWidget(corner)
    return made


def wrapping_list(name: str) -> QListWidget:
    return _wrapping(named(QListWidget(), name))


def _wrapping(listed: QListWidget) -> QListWidget:
    listed.setWordWrap(True)
    listed.setSpacing(2)
    listed.setResizeMode(QListWidget.ResizeMode.Adjust)
    listed.setTextElideMode(Qt.TextElideMode.ElideNone)
    listed.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    listed.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return listed


class TickList(QListWidget):
    """The ticks follow the selection, so that a click anywhere on a row counts, and a drag takes several."""

    def __init__(self, name: str, texts: Iterable[str]) -> None:
        super().__init__()
        _wrapping(named(self, name))
        self.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        for text in texts:
            item = QListWidgetItem(text, self)
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
        self.itemSelectionChanged.connect(self._show_ticks)
        self._show_ticks()

    @property
    def ticked(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())

    def tick(self, rows: Iterable[int]) -> None:
        """These alone."""
        with QSignalBlocker(self):
            self.clearSelection()
            for row in rows:
                self.item(row).setSelected(True)
        self._show_ticks()

    def _show_ticks(self) -> None:
        for item in map(self.item, range(self.count())):
            item.setCheckState(Qt.CheckState.Checked if item.isSelected() else Qt.CheckState.Unchecked)
