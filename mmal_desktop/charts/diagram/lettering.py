"""What fits into a box at a zoom. Text is whole or left out, and never smaller than can be read."""

import bisect
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from mmal_desktop.charts.diagram.outline import Outline
from mmal_desktop.charts.diagram.shapes import BOX_HEIGHT, BOX_WIDTH
from mmal_desktop.charts.sketch import wrapped

SMALLEST_TEXT = 9
_FULL_TEXT, _LARGEST_TEXT = 12, 17
_LONGEST = 200
"""Letters, which no box could show."""
_ZOOMS = tuple(percent / 100 for percent in range(40, 101, 2))
_LEAST_FOR_TIMES, _TIMES_AFTER_NAMES = 0.62, 1.16
"""A long time then fits beside a short id, and names that have only just become whole are not crowded again."""
_WHOLE_SHARE, _SAMPLE = 0.97, 100
"""Names show once so many of them are whole. The few longest are then cut short at their ends."""


class Rows(NamedTuple):
    size: int
    texts: tuple[str, ...]
    is_whole: bool
    is_bold: bool = False

    @property
    def height(self) -> float:
        return len(self.texts) * leading(self.size)


class Levels(NamedTuple):
    """The zoom from which each thing is shown."""

    ids: float
    names: float
    times: float


def text_size(zoom: float) -> int:
    return max(SMALLEST_TEXT + 2, round(_FULL_TEXT * zoom))


def leading(size: int) -> int:
    return size + max(1, size // 6)


def inside(zoom: float) -> tuple[int, int]:
    """The width and the height that a box has for text."""
    return int(BOX_WIDTH * zoom - max(4.0, 16 * zoom - 6)), int(BOX_HEIGHT * zoom - max(0.0, 16 * zoom - 8))


@lru_cache(maxsize=20_000)
def rows_for(text: str, width: int, height: int, largest: int, bold: bool = False) -> Rows:
    """In the largest size at which the text is whole, or else as much as the smallest shows."""
    text, rows = " ".join(text.split())[:_LONGEST], Rows(SMALLEST_TEXT, (), False)
    for size in range(largest, max(SMALLEST_TEXT, largest * 2 // 3) - 1, -1):
        if most := max(0, height + 1) // leading(size):
            texts = tuple(wrapped(metrics(size, bold), text, width, most))
            if (rows := Rows(size, texts, " ".join(texts) == text, bold)).is_whole:
                break
    return rows


def label_rows(label: str, zoom: float, largest: int = SMALLEST_TEXT) -> Rows:
    """The id and the name as one text."""
    return rows_for(label, *inside(zoom), largest)


def label_size(zoom: float, levels: Levels) -> int:
    """Short names are only a little larger than the long ones can be, so that the boxes look alike."""
    return min(text_size(zoom), int(SMALLEST_TEXT * zoom / levels.names) + 1)


def name_rows(name: str, zoom: float, largest: int | None = None) -> Rows:
    """The name under the row of the id and the time."""
    width, height = inside(zoom)
    rows = rows_for(name, width, height - leading(head_size(zoom)), largest or text_size(zoom))
    return rows if rows.is_whole or not largest else name_rows(name, zoom)


def filling_size(names: Sequence[str]) -> int:
    """At full zoom, the largest size at which most of these names are whole. Paper cannot be zoomed into."""
    sample = names[:: max(1, len(names) // _SAMPLE)]
    sizes = sorted(name_rows(name, 1.0, _LARGEST_TEXT).size for name in sample)
    return max(_FULL_TEXT, sizes[len(sizes) // 5]) if sizes else _FULL_TEXT


def head_size(zoom: float) -> int:
    return max(SMALLEST_TEXT + 1, round((_FULL_TEXT - 1) * zoom))


def id_row(name: str, zoom: float) -> Rows:
    """In bold, or smaller, or at last without its middle, since long ids often differ only at their ends."""
    width, size = inside(zoom)[0], head_size(zoom)
    for own, bold in ((size, True), *((smaller, False) for smaller in range(size, SMALLEST_TEXT - 1, -1))):
        if text_width(name, own, bold) <= width:
            return Rows(own, (name,), True, bold)
    return Rows(SMALLEST_TEXT, (metrics(SMALLEST_TEXT).elidedText(name, Qt.TextElideMode.ElideMiddle, width),), False)


def group_rows(name: str, zoom: float) -> Rows:
    """A folded group's name, above the row of its time if both fit."""
    width, height = inside(zoom)
    above = height - leading(max(SMALLEST_TEXT, head_size(zoom) - 1))
    tried = [rows_for(name, width, room, text_size(zoom), bold) for room in (above, height) for bold in (True, False)]
    return next((rows for rows in tried if rows.is_whole), tried[-1])


def levels_of(outline: Outline) -> Levels:
    tasks = [outline.line.tasks[box.tasks[0]] for box in outline.boxes if not box.group]
    longest = max((task.id for task in tasks), key=len, default="")
    sample = tuple((task.id, task.name) for task in tasks[:: max(1, len(tasks) // _SAMPLE)])
    return _levels(longest, sample, tuple(outline.folded)[:_SAMPLE])


@lru_cache(maxsize=8)
def _levels(longest_id: str, tasks: tuple[tuple[str, str], ...], groups: tuple[str, ...]) -> Levels:
    def are_whole(rows: Sequence[Rows]) -> bool:
        return sum(own.is_whole for own in rows) >= _WHOLE_SHARE * len(rows)

    def shows_names(zoom: float) -> bool:
        labels = [label_rows(f"{name} {words}", zoom) for name, words in tasks]
        return are_whole(labels) and are_whole([group_rows(name, zoom) for name in groups])

    def shows_times(zoom: float) -> bool:
        return zoom >= max(_TIMES_AFTER_NAMES * names, _LEAST_FOR_TIMES) and are_whole(
            [name_rows(words, zoom) for _, words in tasks]
        )

    names = _ZOOMS[min(len(_ZOOMS) - 1, bisect.bisect_left(_ZOOMS, True, key=shows_names))]
    times = _ZOOMS[min(len(_ZOOMS) - 1, bisect.bisect_left(_ZOOMS, True, key=shows_times))]
    ids = max((text_width(longest_id, SMALLEST_TEXT) + 2) / BOX_WIDTH, (SMALLEST_TEXT + 1) / BOX_HEIGHT)
    return Levels(min(ids, names), names, times)


@cache
def metrics(size: int, bold: bool = False) -> QFontMetricsF:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    return QFontMetricsF(font)


@lru_cache(maxsize=20_000)
def text_width(text: str, size: int, bold: bool = False) -> float:
    return metrics(size, bold).horizontalAdvance(text)


def first_that_fits(wordings: Sequence[str], width: float, size: int, bold: bool = False) -> str:
    return next((text for text in wordings if text_width(text, size, bold) <= width), "")


class Writer:
    """Writes in the painter's own kind of font, which on paper has no hints."""

    def __init__(self, painter: QPainter) -> None:
        self._painter, self._font = painter, QFont(painter.font())
        self._style: tuple[int, bool] | None = None

    def write(self, text: str, x: float, top: float, size: int, colour: str, bold: bool = False) -> float:
        """Returns where the text ends."""
        if self._style != (size, bold):
            self._style = size, bold
            self._font.setPixelSize(size)
            self._font.setBold(bold)
            self._painter.setFont(self._font)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(QPointF(round(x), round(top + leading(size) / 2 + size * 0.35)), text)
        return x + text_width(text, size, bold)

    def centre(self, rows: Rows, area: QRectF, colour: str) -> None:
        top, middle = area.center().y() - rows.height / 2, area.center().x()
        for at, text in enumerate(rows.texts):
            x = middle - text_width(text, rows.size, rows.is_bold) / 2
            self.write(text, x, top + at * leading(rows.size), rows.size, colour, rows.is_bold)
