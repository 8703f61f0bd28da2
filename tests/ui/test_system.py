import os
import subprocess
import sys

import pytest

from mmal_desktop.ui import system

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display and the libraries")


def start(**variables):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset} | variables
    code = "import sys; from mmal_desktop.ui.app import run; sys.exit(run(None))"
    return subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=60)


def test_without_a_display_it_points_to_solve():
    ended = start()
    assert (ended.returncode, ended.stdout) == (2, "")
    assert "no display" in ended.stderr and "mmal solve" in ended.stderr


def test_a_platform_that_qt_cannot_start_is_explained_not_aborted():
    ended = start(QT_QPA_PLATFORM="no-such-platform")
    assert ended.returncode == 2
    assert "mmal solve" in ended.stderr or "libraries that are missing" in ended.stderr


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libegl1 libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        ("pacman", "libglvnd xcb-util-cursor"),
        (None, "libEGL.so.1, libxcb-cursor.so.0"),
    ],
)
def test_missing_libraries_come_with_the_command_that_installs_them(monkeypatch, manager, command):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system, "_loads", lambda name: name not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    monkeypatch.setattr(system.shutil, "which", lambda name: name == manager)
    assert command in system.obstacle()


def test_offscreen_needs_no_x11_libraries(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr(system, "_loads", lambda name: "xcb" not in name)
    assert system.obstacle() is None
