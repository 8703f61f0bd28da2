"""The field in which a task or a group is named, right on the diagram."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

LEAST_WIDTH = 170
_ENDING_KEYS = Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab


class NameEditor(QLineEdit):
    ended = Signal()

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._store: Callable[[str], object] | None = None
        self._on_tab: Callable[[], object] | None = None
        self.setAccessibleName("Task name")
        self.hide()
        self.editingFinished.connect(self.finish)

    def start(
        self,
        title: str,
        text: str,
        middle: QPointF,
        width: float,
        store: Callable[[str], object],
        on_tab: Callable[[], object] | None = None,
    ) -> None:
        place = QRectF(0, 0, max(LEAST_WIDTH, width), self.sizeHint().height())
        place.moveCenter(middle)
        place.moveLeft(max(0.0, min(place.left(), self._canvas.width() - place.width())))
        place.moveTop(max(0.0, min(place.top(), self._canvas.height() - place.height())))
        self._store, self._on_tab = store, on_tab
        self.setGeometry(place.toRect())
        self.setAccessibleName(title)
        self.setPlaceholderText(title)
        self.setText(text)
        self.selectAll()
        self.show()
        self.raise_()
        self.setFocus()

    def finish(self, keep: bool = True) -> None:
        store, self._store = self._store, None
        if store is not None:
            if self.hasFocus():
                self._canvas.setFocus()
            self.hide()
            self.ended.emit()
            if keep:
                store(self.text().strip())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Qt would end the editing only if the text had changed, and a proposed name is good as it is."""
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.finish()

    def event(self, event: QEvent) -> bool:
        """Keys that end the naming must not reach the diagram, where Enter would start the next."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENDING_KEYS:
            self.finish(keep=event.key() != Qt.Key.Key_Escape)
            if event.key() == Qt.Key.Key_Tab and self._on_tab:
                self._on_tab()
            return True
        return super().event(event)
