"""A range for each figure. Plans outside a range fade in the charts and leave the table."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLineEdit, QScrollArea, QWidget
from superqt import QRangeSlider

from mmal_desktop.analysis.measures import MEASURES
from mmal_desktop.common.errors import InputError
from mmal_desktop.ui.front.browser import NO_LIMITS, Browser, Shown
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.line.typed import DoubtError, rounded_text, typed_number
from mmal_desktop.ui.text import plain_label, tooltip

STEPS = 1000
_ENDS = ("at least", "at most")


class Range:
    """One figure's row. An empty field, or a handle at its end, is no limit, so a growing front is not cut off."""

    def __init__(self, key: str, browser: Browser) -> None:
        self._key, self._browser, self._measure = key, browser, MEASURES[key]
        self._extent = 0.0, 0.0
        self._handles = 0, STEPS
        title = self._measure.term.title
        self.title, self.unit = plain_label(title), plain_label(tone="muted")
        self.title.setToolTip(tooltip(self._measure.term.meaning))
        self.slider = QRangeSlider(Qt.Orientation.Horizontal)  # type: ignore[no-untyped-call]
        self.slider.setRange(0, STEPS)
        self.slider.setValue(self._handles)
        self.slider.setAccessibleName(f"{title}, range")
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The fields serve the keyboard.
        self.slider.setMinimumWidth(40)
        self.slider.valueChanged.connect(self._slide)
        self.fields = QLineEdit(), QLineEdit()
        for end, field in enumerate(self.fields):
            field.setAccessibleName(f"{title}, {_ENDS[end]}")
            field.setToolTip(tooltip(f"{title}, {_ENDS[end]}. Leave it empty for no limit."))
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedSize(field.fontMetrics().horizontalAdvance("888,888") + 12, field.fontMetrics().height() + 6)
            field.editingFinished.connect(partial(self._type, end))
        self.widgets = self.title, self.fields[0], self.slider, self.fields[1], self.unit

    @property
    def _limits(self) -> tuple[float, float]:
        return self._browser.limits.get(self._key, NO_LIMITS)

    def show(self, shown: Shown | None) -> None:
        applies = shown is not None and self._key in shown.choices.measures
        for widget in self.widgets:
            widget.setVisible(applies)
        if shown is None or not applies:
            return
        self._measure, values = shown.choices.measures[self._key], shown.choices[self._key]
        low, high = self._extent = (
            self._measure.as_shown(float(values.min())),
            self._measure.as_shown(float(values.max())),
        )
        self.unit.setText(self._measure.unit_on(shown.choices.line))
        for field, limit, extreme in zip(self.fields, self._limits, self._extent, strict=True):
            field.setPlaceholderText(rounded_text(extreme))
            if not field.isModified():
                field.setText(rounded_text(limit) if math.isfinite(limit) else "")
        self.slider.setEnabled(high > low)
        if not self.slider.isSliderDown():
            shares = np.clip((np.array(self._limits) - low) / (high - low), 0, 1) if high > low else (0, 1)
            self._handles = min(round(shares[0] * STEPS), STEPS - 1), max(round(shares[1] * STEPS), 1)
            with QSignalBlocker(self.slider):
                self.slider.setValue(self._handles)
            self.slider.update()

    def _slide(self, handles: tuple[int, int]) -> None:
        limits, (low, high) = list(self._limits), self._extent
        for end, (step, before) in enumerate(zip(handles, self._handles, strict=True)):
            if step != before:
                value = low + (high - low) * step / STEPS
                value = round(value) if self._measure.is_count else self._measure.as_shown(value)
                limits[end] = NO_LIMITS[end] if step == end * STEPS else value
        self._handles = handles
        self._browser.limit(self._key, *limits)

    def _type(self, end: int) -> None:
        field = self.fields[end]
        if field.isModified():
            field.setModified(False)
            self._set_limit(end, field.text().strip())

    def _set_limit(self, end: int, text: str) -> None:
        field, limits = self.fields[end], list(self._limits)
        try:
            limits[end] = self._measure.as_shown(typed_number(text, -math.inf, math.inf)) if text else NO_LIMITS[end]
        except DoubtError as doubt:
            doubt.ask(field, partial(self._set_limit, end, text))
        except InputError as error:
            self._browser.document.said.emit(f"{field.accessibleName()}: {error}")
        self._browser.limit(self._key, *limits)
        self.show(self._browser.shown)


class Filters(QScrollArea):
    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser = browser
        self.setAccessibleName("Filters")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.ranges = {key: Range(key, browser) for key in MEASURES}
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(6, 6, 6, 2)
        grid.setVerticalSpacing(3)
        for row, limits in enumerate(self.ranges.values()):
            for column, widget in enumerate(limits.widgets):
                grid.addWidget(widget, row, column)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(len(self.ranges), 1)
        self.setWidget(body)
        WhenShown(self, self._show, browser.changed)

    def _show(self) -> None:
        for limits in self.ranges.values():
            limits.show(self._browser.shown)
