"""The choice of the columns that an exported sequence has, and of their order."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from mmal_desktop.export.order_columns import column_titles
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import button, hbox, named, vbox

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, state: OrderState, found: Sequencing) -> None:
        super().__init__(parent)
        self.setWindowTitle("Columns of the exported sequence")
        self._state, (self._usual, self._further) = state, column_titles(found)
        self.titles = named(QListWidget(), "Columns")
        self.titles.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self._fill(list(found.orders.export_columns) or self._usual)
        self._refusal = plain_label(tone="warning", wrap=True)
        side = [
            button("Up", partial(self._move, -1), "Move the selected column towards the left"),
            button("Down", partial(self._move, 1), "Move the selected column towards the right"),
            button("Tick none", partial(self._fill, [])),
            button("As usual", partial(self._fill, self._usual), "All columns, so that the export can be read again"),
        ]
        for own in side:
            own.setAutoDefault(False)
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        box.accepted.connect(self._store)
        box.rejected.connect(self.reject)
        hint = "Tick the columns that your other systems need, and put them in order. The project remembers them."
        choice = hbox(None, (self.titles, 1), vbox(None, *side, (None, 1)))
        vbox(self, plain_label(hint, wrap=True), (choice, 1), self._refusal, box)
        self.resize(440, 520)

    def _fill(self, chosen: list[str]) -> None:
        self.titles.clear()
        for title in dict.fromkeys([*chosen, *self._usual, *self._further]):
            QListWidgetItem(title, self.titles).setCheckState(_TICKED if title in chosen else _CLEAR)

    def _move(self, by: int) -> None:
        if (row := self.titles.currentRow()) >= 0 and 0 <= row + by < self.titles.count():
            self.titles.insertItem(row + by, self.titles.takeItem(row))
            self.titles.setCurrentRow(row + by)

    def _store(self) -> None:
        items = map(self.titles.item, range(self.titles.count()))
        if not (chosen := [item.text() for item in items if item.checkState() == _TICKED]):
            self._refusal.setText("Tick at least one column.")
            return
        titles = () if chosen == self._usual else tuple(chosen)
        self._state.edit("Choose the export's columns", lambda orders: replace(orders, export_columns=titles))
        self.accept()
