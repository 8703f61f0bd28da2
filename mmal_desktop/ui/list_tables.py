"""Tables that are read and picked from like lists."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QTableWidget, QTableWidgetItem

from mmal_desktop.ui.text import tooltip


def show_as_rows(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setShowGrid(False)
    table.verticalHeader().hide()
    table.horizontalHeader().setHighlightSections(False)


def make_list_like(table: QTableView, name: str) -> None:
    """Compact rows, of which one is selected, in columns that share the width."""
    show_as_rows(table, name)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.setWordWrap(False)
    table.setAlternatingRowColors(True)
    table.verticalHeader().setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 5)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)


class ListTable(QTableWidget):
    """Of figures, which are centred; or of texts, which may be cut short and so have tooltips."""

    def __init__(self, name: str, *, of_texts: bool = False) -> None:
        super().__init__()
        self._of_texts = of_texts
        make_list_like(self, name)

    def show_rows(self, headings: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]]) -> None:
        """Each heading comes with its meaning."""
        if self._of_texts:
            self.clearContents()
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        for column, (heading, meaning) in enumerate(headings):
            item = QTableWidgetItem(heading)
            item.setToolTip(tooltip(meaning))
            self.setHorizontalHeaderItem(column, item)
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if self._of_texts:
                    item.setToolTip(tooltip(text))
                else:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(row, column, item)

    def stress(self, row: int, column: int) -> None:
        if item := self.item(row, column):
            font = item.font()
            font.setBold(True)
            item.setFont(font)
