"""The one toolbar: files and undo at the left, the pages in the middle, the run at the right."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from mmal_desktop.charts.theme import Theme


class Toolbar(QToolBar):
    def __init__(
        self, files: Sequence[QAction], undo: Sequence[QAction], pages: Sequence[QAction], run: QWidget
    ) -> None:
        super().__init__("Toolbar")
        self.setAccessibleName("Toolbar")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self.setIconSize(QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for action in files:
            self._add(action)
        self.addSeparator()
        for action in undo:
            self._add(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._add_gap()
        for action in pages:
            self._add(action).setObjectName("page")
        self._add_gap()
        self.addWidget(run)

    def set_theme(self, theme: Theme) -> None:
        self.setStyleSheet(f"""
            QToolBar {{ background: {theme.background}; border: none; border-bottom: 1px solid {theme.grid};
                        padding: 2px 6px; spacing: 2px; }}
            QToolBar::separator {{ background: {theme.grid}; width: 1px; margin: 7px 4px; }}
            QToolButton {{ color: {theme.text}; border: 1px solid transparent; border-radius: 4px; padding: 4px; }}
            QToolButton:disabled {{ color: {theme.neutral}; }}
            QToolButton:hover {{ background: {theme.grid}; }}
            QToolButton:focus {{ border-color: {theme.accent}; }}
            QToolButton::menu-indicator {{ image: none; }}
            QToolButton#page {{ color: {theme.muted}; font-weight: bold; padding: 5px 12px; border-radius: 0;
                                border-bottom: 3px solid transparent; }}
            QToolButton#page:checked {{ color: {theme.accent}; border-bottom-color: {theme.accent}; }}
            QPushButton#run {{ background: {theme.accent}; color: {theme.background}; font-weight: bold;
                               border: 2px solid transparent; border-radius: 4px; padding: 4px 0; }}
            QPushButton#run:hover {{ background: {QColor(theme.accent).lighter(115).name()}; }}
            QPushButton#run:focus {{ border-color: {theme.text}; }}
            QProgressBar {{ background: {theme.grid}; border: none; }}
            QProgressBar::chunk {{ background: {theme.accent}; }}
        """)

    def _add(self, action: QAction) -> QToolButton:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setAccessibleName(action.iconText())
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _add_gap(self) -> None:
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
