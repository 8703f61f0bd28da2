"""Keeps views up to date: at once, or for those that are costly to draw, once they are shown."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer, SignalInstance
from PySide6.QtWidgets import QWidget

_BETWEEN_TURNS_MS = 5


def follow(update: Callable[[], object], *signals: SignalInstance) -> None:
    """Calls `update` now, and on each signal."""
    for signal in signals:
        signal.connect(update)
    update()


class WhenShown(QObject):
    """Calls `redraw` on each signal while the widget is visible, else once when it is next shown.

    The first showing always redraws, so a view need not draw in its constructor.
    """

    def __init__(self, widget: QWidget, redraw: Callable[[], object], *signals: SignalInstance) -> None:
        super().__init__(widget)
        self._widget, self._redraw = widget, redraw
        self._stale = True
        widget.installEventFilter(self)
        for signal in signals:
            signal.connect(self.request)

    def request(self) -> None:
        self._stale = True
        if self._widget.isVisible():
            self.flush()

    def flush(self) -> None:
        """Redraw now if a redraw is owed, visible or not."""
        if self._stale:
            self._stale = False
            self._redraw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.flush()
        return False


class Turns(QObject):
    """Makes costly redraws one after the other, and lets the window paint and take input between them."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: list[Callable[[], object]] = []
        self._pause = QTimer(self, singleShot=True, interval=_BETWEEN_TURNS_MS)
        self._pause.timeout.connect(self._redraw_next)

    @property
    def running(self) -> bool:
        return bool(self._waiting)

    def ask(self, redraw: Callable[[], object]) -> None:
        """One that is asked for again while it waits is made once."""
        if redraw not in self._waiting:
            self._waiting.append(redraw)
        if not self._pause.isActive():
            self._pause.start()

    def _redraw_next(self) -> None:
        try:
            self._waiting.pop(0)()
        finally:
            if self._waiting:
                self._pause.start()
