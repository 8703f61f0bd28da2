from dataclasses import replace

from mmal_desktop import solve
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.plans.front import Front
from mmal_desktop.project.project import Project
from tests.people import lamp_team


def test_the_plans_for_few_moves_open_as_they_were_saved_without_timing_todays_line(tmp_path, monkeypatch):
    front = solve(line := replace(lamp_team(), variation=0.1), generations=1, threads=1)
    save_project(tmp_path / "lamp.mmal", Project(line), front)
    monkeypatch.delattr(Front, "walks_more")
    opened = read_file(tmp_path / "lamp.mmal").front
    assert front.by_moves and (opened.by_moves, opened.holding_by_moves) == (front.by_moves, front.holding_by_moves)
