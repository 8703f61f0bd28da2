import re
import shlex
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QLineEdit,
    QMenu,
    QSlider,
    QSpinBox,
    QWidget,
)

from mmal_desktop.charts.theme import DARK, LIGHT
from mmal_desktop.line import edits
from mmal_desktop.ui.appearance import apply_theme
from mmal_desktop.ui.crash_handler import CrashHandler
from mmal_desktop.ui.examples import EXAMPLES


def test_size_and_appearance_are_remembered(start):
    user = start()
    user.menu("View", "Appearance", "Dark")
    user.window.resize(user.window.width(), 700)
    assert user.window.close()
    again = type(user.window)()
    found = again.height(), again.document.theme
    again.shut_down()
    again.deleteLater()
    apply_theme(LIGHT)
    assert found == (700, DARK)


def test_the_side_panels_tabs_follow_a_change_of_appearance(user):
    bar = user.window.pages.line.side.tabs.tabBar()
    user.menu("View", "Appearance", "Dark")
    picture = bar.grab().toImage()
    user.menu("View", "Appearance", "Light")
    for tab in 0, 1:
        assert picture.pixelColor(bar.tabRect(tab).left() + 4, bar.tabRect(tab).center().y()).lightness() < 128


def test_every_example_opens_ready_to_run(user):
    for example in EXAMPLES:
        user.menu("Examples", f"{example.name}:")
        assert user.document.line.name == example.name and not user.document.faults


def test_no_shortcut_and_no_mnemonic_of_a_menu_has_two_meanings(user):
    actions = [a for a in user.window.findChildren(QAction) if a.shortcutContext() == Qt.ShortcutContext.WindowShortcut]
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    menus = [user.window.menuBar(), *user.window.findChildren(QMenu)]
    letters = Counter(
        (place, letter.lower())
        for place, menu in enumerate(menus)
        for action in menu.actions()
        for letter in re.findall(r"&(\w)", action.text().replace("&&", ""))
    )
    assert [key for key, count in keys.items() if count > 1] == []
    assert [(menus[place].title(), letter) for (place, letter), count in letters.items() if count > 1] == []


def test_every_page_fits_a_small_screen_and_its_controls_have_names(user):
    user.optimise()
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QSlider, QSpinBox)
    for switch in user.window.pages.switches:
        switch.trigger()
        user.settle()
        least = user.window.minimumSizeHint()
        assert least.width() <= 1366 and least.height() <= 690
        controls = [w for w in user.window.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]
        own = [w for w in controls if not isinstance(w.parent(), kinds)]
        assert own
        assert [w for w in own if not (w.accessibleName() or (isinstance(w, QAbstractButton) and w.text()))] == []


def test_a_new_name_reaches_results_that_still_hold_and_stays_as_typed_in_the_menu(user):
    user.optimise()
    document = user.document
    document.edit_line("Rename A&B", edits.rename_models(document.line, ["A&B", "<b>x</b>", "=1+1"]))
    assert document.plan.line is document.front.line is document.line
    assert "&Undo Rename A&&B" in [action.text() for action in user.window.menus.toolbar.actions()]
    document.edit_line("More stations", document.line.with_station_count(9))
    assert document.is_out_of_date(document.front) and document.plan.line.models[0] == "A&B"


def test_an_unexpected_exception_keeps_the_work_and_says_where_the_log_is(user, state_folder, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", CrashHandler(user.window.storage.recovery, user.window.banner).catch)
    user.document.project_changed.connect(lambda: 1 / 0)
    user.set_workers(7)
    user.set_workers(8)
    user.settle()
    log = state_folder / "errors.log"
    assert str(log) in user.window.banner.text
    assert log.read_text(encoding="utf-8").count("ZeroDivisionError") == 1
    assert len(user.document.line.stations) == 8 and list(state_folder.glob("recovery/*.mmal"))


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_starts_this_installation(user, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/home/김 민수/bin/python")
    user.menu("Help", "Add to the start menu")
    rows = (tmp_path / "applications" / "mmal-desktop.desktop").read_text(encoding="utf-8").splitlines()
    entry = dict(row.split("=", 1) for row in rows[1:])
    assert shlex.split(entry["Exec"]) == [sys.executable, "-m", "mmal_desktop", "%f"]
    assert Path(entry["Icon"]).is_file()


def test_undo_takes_back_the_status_message_too(user):
    user.document.edit_line("Rename", replace(user.document.line, name="Other"))
    user.document.said.emit("Renamed.")
    user.keys("Ctrl+Z")
    assert not user.window.statusBar().currentMessage()
