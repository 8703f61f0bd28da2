"""The launch order as a row of units."""

import math

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QScrollArea, QToolTip, QWidget

from mmal_desktop.charts.models import model_wordings
from mmal_desktop.charts.sketch import ink_on
from mmal_desktop.charts.theme import model_colour
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import tooltip

_HEIGHT, _NARROWEST, _WIDEST = 24, 16, 96


class LaunchStrip(QWidget):
    """Goes in a scroll area, for cycles too long for one row."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sequence: tuple[int, ...] = ()
        self._wordings: list[tuple[str, str]] = []
        self.setAccessibleName("Launch order")
        self.setMinimumHeight(_HEIGHT)
        self.scroller = QScrollArea()
        self.scroller.setWidget(self)
        self.scroller.setWidgetResizable(True)
        self.scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.horizontalScrollBar().rangeChanged.connect(self._fit_scroller)
        self._fit_scroller()
        WhenShown(self, self._show_plan, document.plan_changed, document.theme_changed)

    def unit_box(self, unit: int) -> QRectF:
        return QRectF(unit * self._pitch, 0, self._pitch, _HEIGHT)

    def unit_at(self, point: QPointF) -> int | None:
        unit = math.floor(point.x() / self._pitch)
        return unit if 0 <= unit < len(self.sequence) else None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (unit := self.unit_at(QPointF(event.pos()))) is not None:
            text = f"Unit {unit + 1}: {self._wordings[self.sequence[unit]][0]}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            first, last = (int(x / self._pitch) for x in (event.rect().left(), event.rect().right()))
            for unit in range(first, min(last + 1, len(self.sequence))):
                self._paint_unit(painter, unit, self.sequence[unit])

    @property
    def _pitch(self) -> float:
        return min(_WIDEST, max(_NARROWEST, self.width() / max(1, len(self.sequence))))

    def _paint_unit(self, painter: QPainter, unit: int, model: int) -> None:
        box, colour = self.unit_box(unit).adjusted(1, 1, -1, -1), model_colour(model)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(box, 3, 3)
        name, tag = self._wordings[model]
        painter.setPen(QColor(ink_on(colour)))
        fits = self.fontMetrics().horizontalAdvance(name) <= box.width() - 4
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine, name if fits else tag)

    def _show_plan(self) -> None:
        plan = self._document.plan
        self.sequence, self._wordings = (plan.sequence, model_wordings(plan.line)) if plan else ((), [])
        widest = max((self.fontMetrics().horizontalAdvance(tag) for _, tag in self._wordings), default=0)
        self.setMinimumWidth(len(self.sequence) * max(_NARROWEST, widest + 2))
        self.setAccessibleDescription(", ".join(self._wordings[model][0] for model in self.sequence))
        self.update()

    def _fit_scroller(self) -> None:
        bar = self.scroller.horizontalScrollBar()
        self.scroller.setFixedHeight(_HEIGHT + (bar.sizeHint().height() if bar.maximum() else 0))
