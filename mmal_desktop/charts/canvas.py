"""What all charts share: a themed plot, axis titles, labels and legends. Every text given here is plain text."""

import html
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF, QTextOption
from PySide6.QtWidgets import QGraphicsTextItem

from mmal_desktop.charts.theme import Theme

Draw = Callable[[pg.PlotItem, Theme], object]
"""Fills a blank plot."""

BOX, DOT, RING, LINE, DASHES, DOTS, DIAMOND, CROSS = "■", "●", "○", "━", "╍╍", "┅", "◆", "✕"
HATCH, FRAME, TICK, WAVE = "▨", "□", "▮", "~~"
"""Signs for legends."""

LegendEntry = tuple[str, str | tuple[str, ...], str]
"""A sign, its colour and its text. Several colours make a colour scale."""

_SIDES = ("left", "bottom", "right", "top")
_TITLE_GAP, _NAME_GAP = 8, 6
_TITLE_LEADING = 3
_TITLE_BREAK = f'<div style="margin-top:{_TITLE_LEADING}px">'


def new_plot(theme: Theme, view_box: pg.ViewBox | None = None) -> pg.PlotItem:
    """A blank plot, which is what every chart expects to be given."""
    axes = {side: _Axis(side) for side in _SIDES}
    plot = pg.PlotItem(viewBox=view_box, axisItems=axes, enableMenu=False)
    plot.layout.setContentsMargins(6, 4, 10, 6)
    plot.layout.removeItem(plot.titleLabel)
    plot.caption = _Caption(plot)
    plot.layout.addItem(plot.caption, 0, 0, 1, 3)
    plot.hideButtons()
    plot.vb.setMouseEnabled(False, False)
    reset_plot(plot, theme)
    return plot


def reset_plot(plot: pg.PlotItem, theme: Theme) -> None:
    """Make a used plot blank again, which is much faster than making a new one."""
    plot.clear()
    plot.caption.show_parts(title="", legend="")
    plot.vb.invertY(False)
    plot.vb.setAspectLocked(False)
    plot.vb.enableAutoRange()
    for side in _SIDES:
        plot.getAxis(side).reset(theme)
        plot.showAxis(side, side in ("left", "bottom"))


def settle(plot: pg.PlotItem) -> None:
    """Lay a drawn plot out now. pyqtgraph would wait until after the first painting."""
    for _ in range(2):  # The range decides the axes' widths, and those the room for the range.
        plot.layout.activate()
        plot.vb.prepareForPaint()
    plot.layout.activate()


def styled(text: str, colour: str, bold: bool = False) -> str:
    """Plain text as the HTML that pyqtgraph's labels take."""
    weight = "600" if bold else "400"
    return f'<span style="color:{colour}; font-weight:{weight}; white-space:pre-wrap">{html.escape(text)}</span>'


def set_title(plot: pg.PlotItem, title: str, theme: Theme, gist: str = "") -> None:
    """A heading over the plot, and a quieter remark after it. They wrap when the plot is narrow."""
    plot.caption.show_parts(title=_titled(title, gist, theme))


def set_legend(plot: pg.PlotItem, entries: Iterable[LegendEntry], theme: Theme) -> None:
    """Entries in a row over the plot, where they hide no data."""
    items = []
    for sign, colour, text in entries:
        if isinstance(colour, str):
            key = f'<span style="color:{colour}">{html.escape(sign)}</span>&nbsp;' if sign else ""
        else:
            key = "".join(f'<span style="background-color:{shade}">&nbsp;</span>' for shade in colour) + "&nbsp;"
        words = html.escape(text).replace(" ", "&nbsp;") + ("&nbsp;&nbsp;" if sign else "")
        items.append(f'<span style="color:{theme.muted}">{key}{words}</span>')
    plot.caption.show_parts(legend=" ".join(items))


def set_axis_title(plot: pg.PlotItem, side: str, title: str, theme: Theme, gist: str = "") -> None:
    """On a short axis the gist takes a second line, or is left out."""
    plot.getAxis(side).set_title(title, gist, theme)


def set_tick_names(plot: pg.PlotItem, side: str, names: Mapping[float, str]) -> None:
    """Names in the place of numbers. Where they would collide they take two rows, or only every n-th is shown."""
    plot.getAxis(side).set_names(names)


def set_tick_size(plot: pg.PlotItem, side: str, pixels: int) -> None:
    """For an axis of many names. It lasts through a reset."""
    axis, font = plot.getAxis(side), plot.font()
    font.setPixelSize(pixels)
    axis.setFont(font)
    axis.setStyle(tickFont=font)


def set_whole_ticks(plot: pg.PlotItem, side: str) -> None:
    """For an axis that counts things."""
    plot.getAxis(side).counts = True


def set_tick_suffix(plot: pg.PlotItem, side: str, suffix: str) -> None:
    """A unit after each number, for a chart too small for an axis title."""
    plot.getAxis(side).suffix = suffix


def show_grid(plot: pg.PlotItem, x: bool = False, y: bool = True) -> None:
    plot.getAxis("bottom").setGrid(255 if x else False)
    plot.getAxis("left").setGrid(255 if y else False)


def add_text(
    plot: pg.PlotItem, text: str, x: float, y: float, colour: str, anchor: tuple[float, float] = (0.5, 0.5)
) -> pg.TextItem:
    """A label at a point of the data. It does not count towards the plot's range."""
    item = pg.TextItem(text, colour, anchor=anchor)
    item.setPos(x, y)
    plot.addItem(item, ignoreBounds=True)
    return item


def _titled(title: str, gist: str, theme: Theme) -> str:
    return styled(title, theme.text, bold=True) + (styled(f"  {gist}", theme.muted) if gist else "")


class _Caption(pg.GraphicsWidget):  # type: ignore[misc]
    """Title and legend. pyqtgraph's own title cannot wrap, and pushes the plot out of a narrow view."""

    def __init__(self, plot: pg.PlotItem) -> None:
        super().__init__(plot)
        self._parts = {"title": "", "legend": ""}
        self.text = QGraphicsTextItem(self)
        self.text.document().setDocumentMargin(2)
        self.text.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignLeft))
        self.setMinimumWidth(0)
        self.resizeEvent(None)

    def show_parts(self, **parts: str) -> None:
        if parts.items() <= self._parts.items():
            return
        self._parts.update(parts)
        self.text.setHtml("<br>".join(part for part in self._parts.values() if part))
        self.resizeEvent(None)

    def resizeEvent(self, _event: object) -> None:
        self.text.setTextWidth(max(self.size().width(), 120))
        self.setFixedHeight(self.text.boundingRect().height() + 2 if any(self._parts.values()) else 4)


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Measures its text before it is painted, so that the first picture of a plot is already laid out."""

    _title: tuple[str, str, Theme] | None = None
    _title_shown = ""
    _names: Mapping[float, str] | None = None
    _rows: Mapping[float, int] | None = None
    """Each name's row, where all names can be shown side by side."""
    counts = False
    suffix = ""

    def reset(self, theme: Theme) -> None:
        self._title, self._title_shown, self._names = None, "", None
        self.counts, self.suffix = False, ""
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=3, maxTickLevel=0, tickAlpha=255, showValues=True, hideOverlappingLabels=30)
        self.setTickDensity(1.6)
        self.setPen(theme.grid)
        self.setTickPen(theme.grid)
        self.setTextPen(theme.muted)
        self.setTicks(None)
        self.setGrid(False)
        self.showLabel(False)
        self.setZValue(-1000)
        self._fit()

    def set_title(self, title: str, gist: str, theme: Theme) -> None:
        if self._title != (title, gist, theme):
            self._title = title, gist, theme
            self._fit()

    def set_names(self, names: Mapping[float, str]) -> None:
        if self._names != names:
            self._names = names
            self._fit()

    def setRange(self, low: float, high: float) -> None:
        super().setRange(low, high)
        self._fit()

    def resizeEvent(self, event: object = None) -> None:
        if self.label is not None:
            self._fit()
        super().resizeEvent(event)

    def tickValues(self, low: float, high: float, size: float) -> Any:
        if self._names is None:
            levels = super().tickValues(low, high, size)[:1]
            return [self._thinned(step, values, size / abs(high - low)) for step, values in levels]
        low, high = sorted((low, high))
        places = sorted(place for place in self._names if low <= place <= high)
        if len(places) < 2 or self._rows:
            return [(1, places)]
        metrics = QFontMetricsF(self.font())
        widest = max(metrics.horizontalAdvance(self._names[place]) for place in places)
        needed = metrics.height() - 2 if self._is_upright else widest + _NAME_GAP
        named = places[:1]
        for place in places[1:]:
            if size * (place - named[-1]) / (high - low) >= needed:
                named.append(place)
        return [(1, named)]

    def _thinned(self, step: float, values: list[float], scale: float) -> tuple[float, list[float]]:
        """Only every n-th number, where they would collide or fall between the whole ones of an axis that counts."""
        least = 1.0 if self.counts else 0.0
        if not self._is_upright and scale > 0:
            widths = map(QFontMetricsF(self.font()).horizontalAdvance, self.tickStrings(values, 1, step))
            least = max(least, (max(widths, default=0) + 10) / scale)
        if least <= step:
            return step, values
        wider = step * math.ceil(least / step - 1e-9)
        wider = math.ceil(wider - 1e-9) if self.counts else wider
        return wider, [value for value in values if abs(value / wider - round(value / wider)) < 1e-3]

    def tickStrings(self, values: Iterable[float], scale: float, spacing: float) -> list[str]:
        if self._names is not None:
            rows = self._rows or {}
            return [f"\n{self._names[value]}" if rows.get(value) else self._names[value] for value in values]
        decimals = max(0, math.ceil(-math.log10(spacing) - 1e-9))
        if not math.isclose(round(spacing, decimals), spacing):
            decimals += 1
        return [f"{round(value, decimals) + 0.0:,.{decimals}f}{self.suffix}" for value in values]

    @property
    def _is_upright(self) -> bool:
        return self.orientation in ("left", "right")

    def _fit(self) -> None:
        metrics = QFontMetricsF(self.font())
        length = self.size().height() if self._is_upright else self.size().width()
        self._rows = self._rows_of_names(metrics, length)
        depth = metrics.height() * (1 + max(self._rows.values(), default=0))
        if self._is_upright and length > 0:
            ((spacing, values),) = self.tickValues(self.range[0], self.range[1], length) or [(1, [])]
            depth = max(map(metrics.horizontalAdvance, self.tickStrings(values, 1, spacing)), default=0) + 4
        depth = (depth if self.style["showValues"] else 0) + 6
        if self._title is not None:
            depth += self._fit_title(*self._title, length) * (metrics.height() + _TITLE_LEADING) - _TITLE_LEADING
            depth += _TITLE_GAP if self._is_upright else 2
        self.picture = None
        (self.setWidth if self._is_upright else self.setHeight)(math.ceil(depth))

    def _rows_of_names(self, metrics: QFontMetricsF, length: float) -> dict[float, int]:
        """Empty if two rows are too few, and for plain numbers, of which the reader can tell those left out."""
        names, (low, high) = self._names or {}, sorted(self.range)
        if self._is_upright or low == high or all(name.isdigit() for name in names.values()):
            return {}
        places, scale = sorted(place for place in names if low <= place <= high), length / (high - low)
        halves = {place: (metrics.horizontalAdvance(names[place]) + _NAME_GAP) / 2 for place in places}
        for count in (1, 2):
            neighbours = (pair for row in range(count) for pair in itertools.pairwise(places[row::count]))
            if all(scale * (right - left) >= halves[left] + halves[right] for left, right in neighbours):
                return {place: at % count for at, place in enumerate(places)}
        return {}

    def _fit_title(self, title: str, gist: str, theme: Theme, length: float) -> int:
        """Returns the number of lines."""
        font = self.font()
        gist_width = QFontMetricsF(font).horizontalAdvance(f"  {gist}")
        font.setBold(True)
        bold = QFontMetricsF(font)
        if bold.horizontalAdvance(title) + gist_width <= length:
            lines = [_titled(title, gist, theme)]
        else:
            title = bold.elidedText(title, Qt.TextElideMode.ElideRight, max(length + 30, 60))
            lines = [_titled(title, "", theme)] + (
                [styled(gist, theme.muted)] if gist and gist_width <= length + 30 else []
            )
        if (text := _TITLE_BREAK.join(lines)) != self._title_shown:
            self._title_shown = text
            self.label.setTextWidth(-1)
            self.setLabel(text)
            self.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
            self.label.setTextWidth(self.label.document().idealWidth() + 1)
            super().resizeEvent()
        return len(lines)
