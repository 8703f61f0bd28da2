"""Starts the window. Qt is imported only once the system is known to have what it needs."""

import sys
from pathlib import Path

from mmal_desktop.ui import system


def run(path: Path | None = None) -> int:
    """Open the window, with this file if one is given, and return the exit code when it closes."""
    if obstacle := system.obstacle():
        print(obstacle, file=sys.stderr)
        return 2

    from mmal_desktop.ui.start import create_application, open_window

    application = create_application()
    window = open_window(path)
    code = application.exec()
    window.shut_down()
    return code
