"""Puts the program into the system's menu of applications."""

import re
import shutil
import sys
import sysconfig
from pathlib import Path

from PySide6.QtCore import QFile, QStandardPaths

from mmal_desktop.bundled import RESOURCES
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.model.errors import InputError
from mmal_desktop.ui.help import APP_NAME

IS_POSSIBLE = sys.platform in ("linux", "win32")
ICON = RESOURCES / "mmal-desktop.svg"


def add_desktop_entry() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {folder}: {error.strerror}.") from error
    return _add_shortcut(folder) if sys.platform == "win32" else _add_entry(folder)


def _add_entry(folder: Path) -> Path:
    entry = folder / "mmal-desktop.desktop"
    # Within quotes the specification escapes these four, and then every backslash once more.
    python = re.sub(r'(["`$\\])', r"\\\1", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    text = (RESOURCES / entry.name).read_text(encoding="utf-8")
    text = text.replace("Exec=mmal", f'Exec="{python}" -m mmal_desktop').replace("Icon=mmal-desktop", f"Icon={ICON}")
    write_atomically(entry, text.encode())
    return entry


def _add_shortcut(folder: Path) -> Path:
    shortcut = folder / f"{APP_NAME}.lnk"
    program = shutil.which("mmal", path=sysconfig.get_path("scripts")) or shutil.which("mmal")
    QFile.remove(str(shortcut))
    if not program or not QFile.link(program, str(shortcut)):
        raise InputError(f"Cannot make {shortcut}.")
    return shortcut
