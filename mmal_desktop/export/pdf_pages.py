"""Holds a PDF's pages back from the painter, so that one which would be all but empty can join the page before it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from PySide6.QtGui import QPainter, QPdfWriter

Stroke = Callable[[QPainter], object]

TOP = 52
"""Where a page's body starts. All lengths are in pixels at 96 to the inch."""
_LEAST_FILL = 100
"""About five rows of a table. The page before takes them at nine tenths of its size, which is still easy to read."""


@dataclass
class Page:
    bottom: float
    """Where its body must end."""
    footer: str = ""
    runs_on: bool = False
    """Whether it was begun only because the page before was full."""
    has_title: bool = False
    """Whether it runs on under a title of its own, which the page before then announces."""
    stays_single: bool = False
    """Whether it takes back all that runs on from it, however much."""
    start: float = TOP
    end: float = TOP
    flow: float = TOP
    """Where more would go, which is `end` and any gap after it."""
    lead_in: list[Stroke] = field(default_factory=list)
    """What stands above `start` only because of the break, such as a table's head again."""
    body: list[Stroke] = field(default_factory=list)
    foot: list[Stroke] = field(default_factory=list)
    """What stands below `bottom`, and keeps its place and size."""

    def takes_back(self, later: "Page") -> bool:
        return later.runs_on and (self.stays_single or later.end - later.start < _LEAST_FILL)

    def take_back(self, later: "Page") -> None:
        shift = self.flow - later.start
        self.body += [lambda p: p.translate(0, shift), *later.body, lambda p: p.translate(0, -shift)]
        self.end, self.flow = later.end + shift, later.flow + shift

    def paint(self, painter: QPainter, middle: float) -> None:
        """A body that has outgrown the page is shrunk to fit, towards the middle of its top."""
        painter.save()
        if self.end > self.bottom:
            scale = (self.bottom - TOP) / (self.end - TOP)
            painter.translate(middle * (1 - scale), TOP * (1 - scale))
            painter.scale(scale, scale)
        for stroke in self.lead_in + self.body:
            stroke(painter)
        painter.restore()
        for stroke in self.foot:
            stroke(painter)


class Binder:
    """Paints each page once it is known that the next one stands by itself."""

    def __init__(
        self, writer: QPdfWriter, painter: QPainter, middle: float, footer: Callable[[Page, int, bool], list[Stroke]]
    ) -> None:
        """`footer` takes a page, its number, and whether the next runs on from it under a title."""
        self._writer, self._painter, self._footer = writer, painter, footer
        self._middle = middle
        self._held: Page | None = None
        self._count = 0

    def add(self, page: Page) -> None:
        if self._held and self._held.takes_back(page):
            self._held.take_back(page)
        else:
            self.paint_held(is_continued=page.has_title)
            self._held = page

    def paint_held(self, *, is_continued: bool = False) -> None:
        if self._held is None:
            return
        if self._count:
            self._writer.newPage()
        self._count += 1
        self._held.foot += self._footer(self._held, self._count, is_continued)
        self._held.paint(self._painter, self._middle)
        self._held = None
