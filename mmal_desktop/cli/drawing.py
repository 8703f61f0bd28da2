"""Starts Qt for the commands that write a PDF or a picture."""

import sys

from mmal_desktop.model.errors import InputError
from mmal_desktop.ui import system


def prepare_drawing() -> None:
    """Needs no display. Raises InputError where Qt would abort, or would print no text."""
    if missing := system.missing_libraries(x11=False):
        raise InputError(f"A PDF or a picture is drawn with Qt. {system.library_advice(missing)}")

    from PySide6.QtGui import QFont, QFontDatabase
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        # On Windows the offscreen platform finds no fonts. On Linux it spares us a display that may not answer.
        application = QApplication(["mmal", *["-platform", "offscreen"] * (sys.platform == "linux")])
        font = application.font()
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        application.setFont(font)
    if not QFontDatabase.families():
        raise InputError("A PDF or a picture needs a font, and this system has none. Install one, such as DejaVu Sans.")
