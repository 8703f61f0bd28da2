"""Charts as pictures. Each is a fresh copy in the print theme, so it does not depend on what a window shows."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import cache, partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFrame

from mmal_desktop.charts.canvas import Draw, new_plot, settle
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import printable
from mmal_desktop.export.handout import pace
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.line.line import Line

Charts = Draw | Sequence[Sequence[Draw]]
"""One chart, or rows of them."""

DEFAULT_SIZE = (1000, 600)
_SHARPNESS = 2
_MARGIN = 8
_BAND = 250
"""Rows that are blanked at once. The first touch of a whole picture's memory would stall a window."""


def picture(
    draw: Charts, line: Line | None = None, size: tuple[int, int] = DEFAULT_SIZE, progress: Progress | None = None
) -> QImage:
    """With a line, a footer states its takt and station lengths. The image has two dots for each pixel of `size`."""
    image = QImage(QSize(*size) * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    with QPainter(image) as painter:
        for top in range(0, size[1], _BAND):
            painter.fillRect(0, top, size[0], _BAND, QColor(PRINT.background))
            if progress:
                progress.pulse()
        _paint_picture(painter, draw, line, size, progress)
    return image


def save_picture(
    path: str | Path,
    draw: Charts,
    line: Line | None = None,
    size: tuple[int, int] = DEFAULT_SIZE,
    progress: Progress | None = None,
) -> None:
    """As PNG or SVG, by the extension."""
    suffix = Path(path).suffix.lower()
    if suffix == ".png":
        image = picture(draw, line, size, progress)
        write_atomically(path, (progress or Progress()).wait_for(partial(_png_of, image)))
    elif suffix == ".svg":
        write_atomically(
            path, svg_of("Chart", size, lambda painter: _paint_picture(painter, draw, line, size, progress))
        )
    else:
        raise InputError(f"Cannot save {path}: the name of a picture must end in .png or .svg.")


def _png_of(image: QImage) -> bytes:
    """Any thread may call it: both objects are its own, and need no event loop."""
    image.save(buffer := QBuffer(), "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_of(title: str, size: tuple[int, int], paint: Callable[[QPainter], object]) -> bytes:
    svg, buffer = QSvgGenerator(), QBuffer()
    svg.setOutputDevice(buffer)
    svg.setResolution(QImage(1, 1, QImage.Format.Format_RGB32).logicalDpiY())
    svg.setSize(QSize(*size))
    svg.setViewBox(QRect(0, 0, *size))
    svg.setTitle(title)
    svg.setDescription("Made with MMAL Desktop")
    with QPainter(svg) as painter:
        paint(painter)
    # Qt writes control characters as they are, which XML forbids.
    return printable(bytes(buffer.data().data()).decode(errors="replace")).encode()


class Easel:
    """A plot that is never shown. Setting one up takes longer than drawing on it, so it may serve a series of charts.

    Those must be of one kind, which can be drawn over its last self.
    """

    def __init__(self) -> None:
        self._view, self._plot = pg.GraphicsView(background=None), new_plot(PRINT)
        self._view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._view.setFrameShape(QFrame.Shape.NoFrame)
        self._view.setUpdatesEnabled(False)
        self._view.scene().setFont(print_font(12))
        self._view.setCentralItem(self._plot)

    def paint(self, painter: QPainter, draw: Draw, area: QRect, progress: Progress | None = None) -> None:
        """As lines and text, so that it stays sharp in a PDF or an SVG."""
        scene, progress = self._view.scene(), progress or Progress()
        progress.pulse()
        self._view.resize(area.size())
        self._view.show()
        draw(self._plot, PRINT)
        settle(self._plot)
        progress.pulse()
        for item in scene.items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "resolutionScale": painter.transform().m11()})
        scene.prepareForPaint()
        painter.save()
        painter.setFont(print_font(12))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.render(painter, QRectF(area), QRectF(0, 0, area.width(), area.height()))
        painter.restore()

    def close(self) -> None:
        """Left to the garbage collector, a scene's items would be freed in any order and on any thread."""
        self._view.deleteLater()
        QCoreApplication.sendPostedEvents(self._view, QEvent.Type.DeferredDelete)


@cache
def print_font(pixels: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # Hints would space the letters for a screen.
    font.setFeature(QFont.Tag("liga"), 0)  # So that a search of the PDF finds words with "fi" or "fl".
    return font


def _paint_picture(
    painter: QPainter, draw: Charts, line: Line | None, size: tuple[int, int], progress: Progress | None
) -> None:
    painter.fillRect(0, 0, *size, QColor(PRINT.background))
    area = QRect(0, 0, *size).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    if line is not None:
        painter.setFont(print_font(11))
        painter.setPen(QColor(PRINT.muted))
        footer, flags = f"{pace(line)}.", Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
        painter.drawText(area.adjusted(_MARGIN, 0, 0, 0), flags, footer)
        area.setBottom(painter.boundingRect(area.adjusted(_MARGIN, 0, 0, 0), flags, footer).top() - 4)
    rows = draw if isinstance(draw, Sequence) else [[draw]]
    height = area.height() // len(rows)
    for down, row in enumerate(rows):
        width = area.width() // len(row)
        for across, chart in enumerate(row):
            cell = QRect(area.left() + across * width, area.top() + down * height, width, height)
            with closing(Easel()) as easel:
                easel.paint(painter, chart, cell, progress)
            if progress:
                progress.reach((down + (across + 1) / len(row)) / len(rows))
