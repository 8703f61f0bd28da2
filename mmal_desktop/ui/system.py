"""What Qt needs from a Linux system, checked first because Qt aborts without it.

The launcher reads this file before anything is installed, so it uses the standard library only.
"""

import ctypes
import os
import shlex
import shutil
import sys

NO_DISPLAY = (
    "There is no display, so the window cannot open.\n"
    "To get plans without one, run `mmal solve FILE`; `mmal solve --help` lists its options."
)

# Each library's package for apt and for pacman. dnf and zypper find a package by the library's own name.
_FOR_DRAWING = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libzstd.so.1": ("libzstd1", "zstd"),
}
_FOR_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}
_PACKAGES = {**_FOR_DRAWING, **_FOR_X11}


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def uses_x11() -> bool:
    if platform := os.environ.get("QT_QPA_PLATFORM"):
        return platform.startswith("xcb")
    return bool(os.environ.get("DISPLAY")) and not os.environ.get("WAYLAND_DISPLAY")


def missing_libraries(*, x11: bool) -> list[str]:
    wanted = (_PACKAGES if x11 else _FOR_DRAWING) if sys.platform == "linux" else {}
    return [library for library in wanted if not _loads(library)]


def install_commands(libraries: list[str]) -> list[list[str]]:
    """What root runs to install these libraries and a font; empty for an unknown package manager."""
    apt, pacman = (sorted({_PACKAGES[library][column] for library in libraries}) for column in (0, 1))
    provided = [f"{library}()(64bit)" for library in libraries]
    commands = [
        [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *apt, "fonts-dejavu-core"]],
        [["dnf", "install", "-y", *provided, "dejavu-sans-fonts"]],
        [["zypper", "--non-interactive", "install", *provided, "dejavu-fonts"]],
        [["pacman", "-S", "--needed", "--noconfirm", *pacman, "ttf-dejavu"]],
    ]
    return next((steps for steps in commands if shutil.which(steps[0][0])), [])


def library_advice(libraries: list[str]) -> str:
    steps = " && ".join(shlex.join(["sudo", *step]) for step in install_commands(libraries))
    remedy = f"Install them with:\n\n    {steps}\n" if steps else "Install them with this system's package manager."
    return f"Qt needs system libraries that are missing: {', '.join(libraries)}.\n{remedy}"


def obstacle() -> str | None:
    """Why the window cannot open here, if it cannot."""
    if not has_display():
        return NO_DISPLAY
    missing = missing_libraries(x11=uses_x11())
    return library_advice(missing) if missing else None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
