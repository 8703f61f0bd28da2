"""The layout that the tabs of a plan share."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget


def lay_out_tab(tab: QWidget, controls: Sequence[QWidget], stretching: QWidget, *views: QWidget) -> None:
    """A row of controls, of which one takes the spare width, over the views, of which the last takes the height."""
    row = QHBoxLayout()
    row.setContentsMargins(0, 4, 0, 0)
    for control in controls:
        row.addWidget(control, control is stretching)
    column = QVBoxLayout(tab)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(4)
    column.addLayout(row)
    for view in views:
        column.addWidget(view, view is views[-1])
