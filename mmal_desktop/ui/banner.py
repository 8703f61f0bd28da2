"""A strip across a page that says what went wrong or needs attention, without blocking the window."""

from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QPushButton, QToolButton, QWidget

from mmal_desktop.ui.appearance import themed_icon
from mmal_desktop.ui.text import WARNING_ROLE, plain_label, tooltip
from mmal_desktop.ui.widgets import hbox

Kind = Literal["news", "warning"]
MAX_LINES = 5
MAX_LINE_LENGTH = 400


class Banner(QWidget):
    def __init__(self, name: str, *, closable: bool = True) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.kind: Kind = "news"
        self._lines: Sequence[str] = ()
        self._action: QAction | None = None
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setMinimumWidth(200)
        self.button = QPushButton(autoDefault=False)
        self.button.setAccessibleName(f"{name}: action")
        self.button.clicked.connect(self._act)
        row = self.row = hbox(self, (self.label, 1), self.button, margins=(14, 4, 6, 4))
        if closable:
            close = QToolButton()
            close.setIcon(themed_icon("close"))
            close.setAutoRaise(True)
            close.setAccessibleName("Dismiss the message")
            close.clicked.connect(self.hide)
            row.addWidget(close)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self.label.text()

    def warn(self, *lines: str, action: QAction | None = None) -> None:
        self._show("warning", lines, action)

    def tell(self, *lines: str, action: QAction | None = None) -> None:
        self._show("news", lines, action)

    def drop_first_line(self) -> None:
        if rest := self._lines[1:]:
            self._show(self.kind, rest, self._action)
        else:
            self.hide()

    def _show(self, kind: Kind, lines: Sequence[str], action: QAction | None) -> None:
        shown = [line if len(line) <= MAX_LINE_LENGTH else f"{line[:MAX_LINE_LENGTH]}…" for line in lines]
        cut = len(shown) > MAX_LINES
        self.label.setToolTip(tooltip("\n".join(shown[:40])) if cut else "")
        if cut:
            shown[MAX_LINES - 1 :] = [f"… and {len(shown) - MAX_LINES + 1} more. Point here to read on."]
        self.kind, self._lines, self._action = kind, lines, action
        self.label.setText("\n".join(shown))
        self.setAccessibleDescription(self.label.text())
        self.button.setVisible(action is not None)
        self.button.setText(action.iconText() if action else "")
        self.button.setAccessibleName(self.button.text() or self.button.accessibleName())
        self.show()
        self.update()

    def _act(self) -> None:
        if self._action:
            self._action.trigger()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().color(WARNING_ROLE if self.kind == "warning" else QPalette.ColorRole.Highlight)
        with QPainter(self) as painter:
            painter.fillRect(0, 0, 4, self.height(), colour)
            colour.setAlpha(36)
            painter.fillRect(self.rect(), colour)
