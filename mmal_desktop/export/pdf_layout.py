"""Fills the pages of a PDF from the top down. All text is painted as typed, never read as markup."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter, QPen, QTextLayout, QTextOption

from mmal_desktop.charts.canvas import Draw
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.export.pdf_pages import TOP, Binder, Page, Stroke
from mmal_desktop.export.pictures import Easel, print_font
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.project.printing import PaperSize

# In pixels at 96 to the inch. The text is as wide on either paper, and stands in its middle.
LEFT, WIDTH, _FOOT = 57, 680, 73
PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
GAP = 12
HEADING = 32
"""The height of a heading."""
SHADE = "#f1f4f7"

_PADDING = 5
_LEADING = 1.32
_SMALLEST = 6
_LABEL_WIDTH = 54
_THIN = 0.7
_NUMBER = re.compile(r"[\d,.%]+")


@dataclass(frozen=True)
class Text:
    words: str
    size: int = 12
    bold: bool = False
    colour: str = PRINT.text
    right: bool = False
    most_lines: int = 8
    """What is longer ends in an ellipsis, so that no one name can outgrow a page."""

    def lines(self, width: float) -> list[str]:
        """Broken between words, and inside a word that is too long."""
        words = " ".join(self.words.split())
        if _width(words, self.size, self.bold) <= width:
            return [words]
        font = print_font(self.size, self.bold)
        layout, option = QTextLayout(words, font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        starts: list[int] = []
        while len(starts) < self.most_lines and (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            starts.append(2 * line.textStart())
        layout.endLayout()
        units = words.encode("utf-16-le", "replace")  # Qt counts in UTF-16.
        lines = [units[a:b].decode("utf-16-le").strip() for a, b in zip(starts, [*starts[1:], None], strict=True)]
        return [*lines[:-1], QFontMetricsF(font).elidedText(lines[-1], Qt.TextElideMode.ElideRight, width + 1)]

    def shrunk(self, width: float) -> "Text":
        """In the largest size, up to its own, that fits on one line."""
        if self.size == _SMALLEST or self.width <= width:
            return self
        return replace(self, size=self.size - 1).shrunk(width)

    def height(self, width: float) -> float:
        return len(self.lines(width)) * self.size * _LEADING

    @property
    def width(self) -> float:
        return _width(self.words, self.size, self.bold)

    def paint(self, x: float, y: float, width: float, painter: QPainter) -> None:
        painter.setFont(print_font(self.size, self.bold))
        painter.setPen(_ink(self.colour))
        for index, words in enumerate(self.lines(width)):
            indent = width - _width(words, self.size, self.bold) if self.right else 0
            painter.drawText(QPointF(x + indent, y + (index * _LEADING + 1) * self.size), words)


@cache
def _ink(colour: str) -> QPen:
    return QPen(QColor(colour))


@lru_cache(maxsize=20_000)  # A table measures each cell several times, and its numbers repeat.
def _width(words: str, size: int, bold: bool) -> float:
    return QFontMetricsF(print_font(size, bold)).horizontalAdvance(words)


@dataclass(frozen=True)
class Remark:
    """Goes with a table's row, from its second column on. However long it is, nothing of it is cut."""

    label: Text
    text: Text
    fill: str | None = None


@dataclass(frozen=True)
class Row:
    cells: Sequence[Text]
    fill: str | None = None
    marks: Sequence[str | None] = ()
    """Colours for a bar under the first cells."""
    above: Sequence[Remark] = ()
    below: Sequence[Remark] = ()


@dataclass(frozen=True)
class _OpenHeading:
    """A heading with nothing under it yet."""

    page_before: Page
    write: Callable[[], None]


class Paper:
    """No page that runs on holds only a few lines: they go back to the page before, which shrinks to take them."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str, progress: Progress) -> None:
        self._binder = Binder(writer, painter, LEFT + WIDTH / 2, self._footer_of)
        self.footer = footer
        """For the pages that are begun from now on."""
        self.progress = progress
        self._bottom = writer.pageLayout().fullRectPixels(96).height() - _FOOT
        self._page = Page(self._bottom, footer)
        self._carry_on: Callable[[], None] | None = None
        self.y: float = TOP
        self._shown: set[str] = set()
        self._easels = defaultdict[str, Easel](Easel)
        self._open_heading: _OpenHeading | None = None

    @property
    def room(self) -> float:
        return self._page.bottom - self.y

    def is_first(self, name: str) -> bool:
        """Whether this is the first time of asking. What several parts have is so printed once in a PDF of them all."""
        is_first = name not in self._shown
        self._shown.add(name)
        return is_first

    def new_page(self, carry_on: Callable[[], None] | None = None, *, stays_single: bool = False) -> None:
        """`carry_on` writes the head of each further page that what follows runs on to. A single page has none."""
        self._turn(Page(self._bottom, self.footer, stays_single=stays_single))
        self._carry_on = carry_on

    def finish(self) -> None:
        self.new_page()
        self._binder.paint_held()

    def close(self) -> None:
        for easel in self._easels.values():
            easel.close()

    def reserve(self, height: float) -> float:
        """Keeps the foot of this page free, and returns where it starts."""
        self._page.bottom = self._bottom - height
        return self._page.bottom

    def need(self, height: float) -> bool:
        """Turn the page unless this much fits, and say whether it was turned."""
        if height <= self.room:
            return False
        if heading := self._open_heading:  # It goes along, so that no page ends on a heading.
            self._page, self.y = heading.page_before, heading.page_before.flow
        self._turn(Page(self._bottom, self.footer, runs_on=True, has_title=self._carry_on is not None))
        if self._carry_on:
            self._carry_on()
            self._end_lead_in()
        if heading:
            heading.write()
        return True

    def _turn(self, page: Page) -> None:
        self.progress.pulse()
        self._page.flow = self.y
        if self._page.body:
            self._binder.add(self._page)
        self._page, self.y, self._open_heading = page, TOP, None

    def _end_lead_in(self) -> None:
        page = self._page
        page.lead_in, page.body, page.start = page.lead_in + page.body, [], self.y

    def _footer_of(self, page: Page, number: int, is_continued: bool) -> list[Stroke]:
        footer, y = Text(page.footer, 9, colour=PRINT.muted, most_lines=2), self._bottom + 19
        strokes: list[Stroke] = [
            partial(_paint_rule, y - 5, PRINT.grid, _THIN),
            partial(footer.paint, LEFT, y, WIDTH - 60),
            partial(Text(f"Page {number}", 9, colour=PRINT.muted, right=True).paint, LEFT, y, WIDTH),
        ]
        if is_continued:
            onward = Text("Continued on the next page", 10, True, right=True)
            strokes.append(partial(onward.paint, LEFT, min(page.flow + 2, page.bottom), WIDTH))
        return strokes

    def _add(self, stroke: Stroke, top: float, height: float) -> None:
        page, self._open_heading = self._page, None
        if page.bottom < self._bottom and top > page.bottom >= self.y:
            page.foot.append(stroke)
        else:
            page.body.append(stroke)
            page.end = max(page.end, top + height)

    def write(self, text: Text, x: float, y: float, width: float) -> float:
        """Returns the height that it took."""
        self._add(partial(text.paint, x, y, width), y, height := text.height(width))
        return height

    def box(self, area: QRectF, colour: str) -> None:
        self._add(lambda painter: painter.fillRect(area, QColor(colour)), area.top(), area.height())

    def rule(self, y: float, colour: str, width: float = _THIN) -> None:
        self._add(partial(_paint_rule, y, colour, width), y, 0)

    def title(self, words: str, remark: str, size: int = 26, over: str = "", corner: str = "") -> None:
        """`over` stands in the margin above the title, and `corner` to its right."""
        stamp = Text(corner, 11, True, right=True, most_lines=1)
        self.write(stamp, LEFT, self.y - 15, WIDTH)
        self.write(
            Text(over, 11, colour=PRINT.muted, most_lines=1), LEFT, self.y - 15, max(60, WIDTH - stamp.width - GAP)
        )
        self.y += self.write(Text(words, size, True, most_lines=2), LEFT, self.y, WIDTH) + 2
        if remark:
            self.y += self.write(Text(remark, colour=PRINT.muted, most_lines=3), LEFT, self.y, WIDTH) + 6
        self.rule(self.y, PRINT.accent, 2)
        self.y += GAP + 2

    def heading(self, words: str, keep: float = 70, remark: str = "") -> None:
        """`keep` is how much of what follows must be on the same page."""
        self.need(HEADING + keep)
        before = replace(self._page, body=list(self._page.body), flow=self.y)
        self.y += 4 if self.y > TOP else 0
        text = Text(words, 15, True, PRINT.accent)
        indent = text.width + 10
        self.write(Text(remark, 11, colour=PRINT.muted, most_lines=1), LEFT + indent, self.y + 4, WIDTH - indent)
        self.y += self.write(text, LEFT, self.y, WIDTH) + 5
        self._open_heading = _OpenHeading(before, partial(self.heading, words, 0, remark))

    def paragraph(self, text: Text) -> None:
        self.need(text.height(WIDTH))
        self.y += self.write(text, LEFT, self.y, WIDTH) + GAP / 2

    def tiles(self, tiles: Sequence[tuple[str, Text, str]]) -> None:
        """Headline figures side by side: a title, a value and a remark for each."""
        width, height = (WIDTH + 8) / len(tiles) - 8, 88
        self.need(height)
        for index, (title, value, remark) in enumerate(tiles):
            x, inner = LEFT + index * (width + 8), width - 20
            self.box(QRectF(x, self.y, width, height), SHADE)
            self.write(Text(title, 11, colour=PRINT.muted, most_lines=1), x + 10, self.y + 8, inner)
            fitted = replace(value, size=22, bold=True).shrunk(inner)
            self.write(fitted, x + 10, self.y + 48 - fitted.size, inner)
            self.write(Text(remark, 10, colour=PRINT.muted, most_lines=2), x + 10, self.y + 55, inner)
        self.y += height + GAP

    def table(self, head: Row | None, rows: Sequence[Row], widths: Sequence[float], padding: float = 3.5) -> None:
        """Columns of width 0 share what the others leave. The head is repeated on each page."""
        widths = _filled(widths)
        height = partial(_row_height, widths=widths, padding=padding)

        def with_whole_numbers(row: Row) -> Row:
            """A number broken over two lines would read as two numbers."""
            cells = zip(row.cells, widths, strict=True)
            return replace(
                row, cells=[c.shrunk(w - 2 * _PADDING) if _NUMBER.fullmatch(c.words) else c for c, w in cells]
            )

        def make_room(room: float, is_first: bool = False) -> None:
            if (self.need(room + (height(head) + 3 if head and is_first else 0)) or is_first) and head:
                self._row(head, widths, height(head) + 3, padding)
                self.rule(self.y, PRINT.muted)
                if not is_first:
                    self._end_lead_in()

        for index, row in enumerate(map(with_whole_numbers, rows)):
            own, indent = height(row), widths[0] + _PADDING
            above, below = ([*_remark_rows(remarks, WIDTH - indent - _PADDING)] for remarks in (row.above, row.below))
            # A row stays on one page with its remarks, unless they would leave half of the page before it empty.
            whole = own + sum(remark.text.size * _LEADING for remark, _ in above + below) + padding * bool(below)
            if index == len(rows) - 2:  # The last row never stands alone at the top of a page.
                whole += height(rows[-1])
            make_room(min(whole, max(own, self._bottom / 2)), index == 0)
            self._remarks(above, indent, row.fill, make_room)
            make_room(own)
            self._row(row, widths, own - padding / 2 * bool(below), padding)
            self._remarks(below, indent, row.fill, make_room)
            self.y += 1.5 * padding * bool(below)
            self.rule(self.y, PRINT.grid)
        self.y += GAP

    def _remarks(
        self, rows: Sequence[tuple[Remark, float]], indent: float, fill: str | None, make_room: Callable[[float], None]
    ) -> None:
        for remark, offset in rows:
            make_room(height := remark.text.size * _LEADING)
            if fill:
                self.box(QRectF(LEFT, self.y, WIDTH, height), fill)
            if remark.fill:
                self.box(QRectF(LEFT + indent - 3, self.y, WIDTH - indent + 3, height), remark.fill)
            self.write(remark.label, LEFT + indent, self.y + remark.text.size - remark.label.size, offset)
            self.write(remark.text, LEFT + indent + offset, self.y, WIDTH)
            self.y += height

    def _row(self, row: Row, widths: Sequence[float], height: float, padding: float) -> None:
        if row.fill:
            self.box(QRectF(LEFT, self.y + 0.4, sum(widths), height - 0.4), row.fill)
        x: float = LEFT
        baseline = self.y + padding + max(cell.size for cell in row.cells)
        for column, (cell, width) in enumerate(zip(row.cells, widths, strict=True)):
            self.write(cell, x + _PADDING, baseline - cell.size, width - 2 * _PADDING)
            if column < len(row.marks) and (mark := row.marks[column]):
                self.box(QRectF(x + _PADDING, self.y + height - 3, width - _PADDING, 3), mark)
            x += width
        self.y += height

    def chart(self, name: str, draw: Draw, least: int, most: int, *, series: str = "") -> None:
        """As high as the page has room for, within these heights. A PDF has each named chart once.

        The charts of a `series` are drawn over each other, on one `Easel`.
        """
        if not self.is_first(name):
            return
        self.need(least)
        area = QRect(LEFT - 6, int(self.y), WIDTH + 12, int(min(most, self.room)))

        def paint(painter: QPainter) -> None:
            self._easels[series or name].paint(painter, draw, area)
            self.progress.pulse()

        self._add(paint, area.top(), area.height())
        self.y += area.height() + GAP / 2


def _paint_rule(y: float, colour: str, width: float, painter: QPainter) -> None:
    painter.setPen(QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
    painter.drawLine(QPointF(LEFT, y), QPointF(LEFT + WIDTH, y))


def _filled(widths: Sequence[float]) -> list[float]:
    rest = (WIDTH - sum(widths)) / max(1, list(widths).count(0))
    return [width or rest for width in widths]


def _row_height(row: Row, widths: Sequence[float], padding: float) -> float:
    below = (c.height(w - 2 * _PADDING) - c.size for c, w in zip(row.cells, widths, strict=True))
    return max(cell.size for cell in row.cells) + max(below) + 2 * padding + 1


def table_height(head: Row | None, rows: Sequence[Row], widths: Sequence[float], padding: float) -> float:
    """Of a table without remarks, with the gap after it."""
    return sum(_row_height(row, _filled(widths), padding) for row in (head, *rows) if row) + 3 + GAP


def _remark_rows(remarks: Sequence[Remark], width: float) -> Iterator[tuple[Remark, float]]:
    """A remark for each printed row, with how far its text stands from its label."""
    for remark in remarks:
        offset, label = min(width / 3, max(_LABEL_WIDTH, remark.label.width + 8)), replace(remark.label, most_lines=1)
        for paragraph in filter(str.strip, remark.text.words.splitlines()):
            for words in replace(remark.text, words=paragraph, most_lines=len(paragraph)).lines(width - offset):
                yield Remark(label, replace(remark.text, words=words), remark.fill), offset
                label = replace(label, words="")


def head(*titles: str, left: Sequence[int] = (0,), marks: Sequence[str | None] = ()) -> Row:
    """A table's first row. Columns hold numbers, on the right, unless their index is in `left`."""
    cells = [Text(title, 10, True, PRINT.muted, column not in left, 4) for column, title in enumerate(titles)]
    return Row(cells, marks=marks)


def rows_that_fit(
    head: Row, rows: Sequence[Row], widths: Sequence[float], padding: float, ranked: Iterable[int], room: float
) -> list[Row]:
    """In their own order, the first of the `ranked` rows that a table has room for, and at least one."""
    kept, room = list[int](), room - table_height(head, [], widths, padding)
    for index in ranked:
        room -= _row_height(rows[index], _filled(widths), padding)
        if kept and room < 0:
            break
        kept.append(index)
    return [rows[index] for index in sorted(kept)]


def natural_widths(rows: Sequence[Row]) -> list[float]:
    """For each column, the width at which none of its cells wraps."""
    return [
        max(cell.width for cell in cells) + 2 * _PADDING + 1 for cells in zip(*(r.cells for r in rows), strict=True)
    ]


def pdf_writer(buffer: QBuffer, title: str, size: PaperSize) -> QPdfWriter:
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("MMAL Desktop")
    writer.setPageSize(QPageSize(PAPERS[size]))
    writer.setPageMargins(QMarginsF())
    # Charts measure their text for the screen, so the page must turn points into pixels as the screen does.
    writer.setResolution(QImage(1, 1, QImage.Format.Format_RGB32).logicalDpiY())
    return writer


@contextmanager
def pdf(path: str | Path, title: str, footer: str, progress: Progress, size: PaperSize) -> Iterator[Paper]:
    """The file is written once all its pages are complete."""
    writer = pdf_writer(buffer := QBuffer(), title, size)
    with QPainter(writer) as painter, closing(Paper(writer, painter, footer, progress)) as paper:
        painter.scale(writer.resolution() / 96, writer.resolution() / 96)
        painter.translate((writer.pageLayout().fullRectPixels(96).width() - WIDTH) // 2 - LEFT, 0)
        yield paper
        paper.finish()
        progress.reach(1)
    write_atomically(path, bytes(buffer.data().data()))
