"""The process-wide set-up of the application, and its first window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from mmal_desktop.ui import system
from mmal_desktop.ui.collector import Collector
from mmal_desktop.ui.crash_handler import CrashHandler
from mmal_desktop.ui.help import APP_NAME
from mmal_desktop.ui.icon import ICON
from mmal_desktop.ui.window import MainWindow


def create_application() -> QApplication:
    if sys.platform == "win32":
        from mmal_desktop.ui.windows_shell import claim_taskbar_button

        claim_taskbar_button()
    qInstallMessageHandler(_explain_failed_start if sys.platform == "linux" else None)
    application = QApplication(["mmal"])
    qInstallMessageHandler(None)
    application.setApplicationName(APP_NAME)
    application.setDesktopFileName("mmal-desktop")
    application.setWindowIcon(QIcon(str(ICON)))
    # Python would raise KeyboardInterrupt inside some later slot and carry on.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The window takes the interpreter's lock again after each call into Qt; at 5 ms a time a busy worker stalls it.
    # Windows waits in whole milliseconds, and would spin on less than one.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    application.setProperty("collector", Collector())
    return application


def open_window(path: Path | None) -> MainWindow:
    window = MainWindow()
    CrashHandler(window.storage.recovery, window.banner).install()
    window.show()
    window.begin(path)
    window.runner.compiler.finished.connect(gc.freeze)
    QTimer.singleShot(200, window, window.runner.compiler.prepare)
    # What is loaded by now lives to the end; leaving it out keeps each full collection short.
    gc.freeze()
    return window


def _explain_failed_start(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
    if kind != QtMsgType.QtFatalMsg:
        # Qt blames this library for every failure of its X11 plugin; the check below names what is really missing.
        if "xcb-cursor0" not in message:
            print(message, file=sys.stderr)
        return
    missing = system.missing_libraries(x11=True)
    print(system.library_advice(missing) if missing else system.NO_DISPLAY, file=sys.stderr, flush=True)
    # Qt aborts as soon as this returns.
    os._exit(2)
