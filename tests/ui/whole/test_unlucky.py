"""The worst moments and the oddest lines. A leaked thread or an exception in any slot fails each of these tests."""

import os
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QTabWidget

from mmal_desktop.common import limits
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.project.project import Project
from mmal_desktop.ui.pages import LINE
from tests.further_times import pump_with_a_lift
from tests.lines import assert_sound_front, random_line
from tests.ui.whole.walk import Walk


def test_a_hundred_restarts(user):
    button = user.window.controls.button
    user.window.pages.hide()  # Drawing a hundred fronts would take most of the time.
    for turn in range(100):
        button.click()
        if turn % 25 == 24:
            before = user.document.front
            user.wait(lambda before=before: user.document.front is not before)
        button.click()
        user.wait(lambda: not user.runner.running)
    assert_sound_front(user.document.front)
    assert button.text() == "Optimise"


@pytest.mark.parametrize("moment", ["run", "first compile"])
def test_editing_undoing_opening_and_closing_during(moment, start, request):
    if moment == "first compile":
        request.getfixturevalue("cold_cache")
    user = start()

    def begin():
        user.keys("F5")
        user.wait(lambda: user.document.front or user.runner.compiler.compiling)
        assert user.window.compile_note.isVisible() == ("by itself" in user.window.banner.text) == (moment != "run")

    begin()
    user.keys("Ctrl+1")
    user.set_workers(9)
    assert user.runner.running and (moment != "run" or user.document.is_out_of_date(user.document.front))
    user.keys("Ctrl+Z")
    assert moment != "run" or not user.document.is_out_of_date(user.document.front)
    user.menu("Examples", "E-bike:")
    assert (user.runner.running, user.document.front, user.window.pages.currentIndex()) == (False, None, LINE)
    begin()
    assert user.window.close()
    user.window.shut_down()
    assert not user.runner.running and not user.runner.compiler.compiling


def with_times(*times):
    line = random_line(1, tasks=6, models=len(times))
    return replace(line, tasks=tuple(replace(task, times=times) for task in line.tasks))


EXTREMES = {
    "one task, model and station": lambda: random_line(1, tasks=1, models=1, stations=1),
    "more stations than tasks": lambda: random_line(1, tasks=3, stations=8),
    "all times zero": lambda: with_times(0.0, 0.0),
    "tiny and huge times": lambda: with_times(0.001, 1e9),
    "most tasks and stations": lambda: random_line(1, limits.MAX_TASKS, 2, limits.MAX_STATIONS),
    "most models and units": lambda: replace(
        random_line(1, models=limits.MAX_MODELS), cycle_units=limits.MAX_CYCLE_UNITS
    ),
}


@pytest.mark.parametrize("goal", ["utility", "relief"])
@pytest.mark.parametrize("name", EXTREMES)
def test_an_extreme_line_runs_shows_in_every_view_and_saves(name, goal, start, tmp_path):
    path, line = tmp_path / "extreme.mmal", replace(EXTREMES[name](), goal=goal, variation=0.1 * (goal == "relief"))
    save_project(path, Project(line))
    user = start(path)
    user.optimise(1)
    assert user.document.plan.line == line
    user.press("Table, filters, pins, progress")
    for tabs in user.window.pages.trade_offs.findChildren(QTabWidget):
        for tab in range(tabs.count()):
            tabs.setCurrentIndex(tab)
            user.settle()
    assert user.window.width() <= 1366
    user.press("Save")
    assert list(read_file(path).front) == list(user.document.front)


WALKS = {
    "Desk fan": {"task table", "costs", "relief", "what if", "find fewest"},
    "E-bike rebalance": {"task table", "today", "limits", "tasks", "tools", "moves", "find fewest"},
    "Utility cart": {"stations", "crews", "what if", "find fewest"},
    "Camper van": {"options", "orders", "what if", "find fewest"},
    "Garden pump": {"task table", "walking", "crews", "relief", "tasks", "moves", "what if", "find fewest"},
}
"""An example of each kind, and the views that a walk from it must reach."""


@pytest.mark.parametrize("seed", range(int(os.environ.get("MMAL_WALKS", "1"))))
@pytest.mark.parametrize("example", WALKS)
def test_a_random_walk_breaks_nothing_saves_and_undoes_to_a_start(example, seed, user, tmp_path):
    """Set MMAL_WALKS for more seeds. All but the first walk further."""
    if example == "Garden pump":
        save_project(path := tmp_path / "pump.mmal", Project(pump_with_a_lift()))
        user.open(path)
    else:
        user.menu("Examples", f"{example}:")
    walk = Walk(user, f"{example} {seed}", tmp_path)
    for _ in range(2 if seed else 1):
        walk.tour(WALKS[example], steps=20 if seed else 4)
        walk.check_saving()
    assert walk.reached >= WALKS[example]
    for _ in range(40 if seed else 20):
        walk.step()
    walk.check_saving()
    walk.rewind()
