"""Saved plans are scored again only where the file may have changed."""

import json
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import solve
from mmal_desktop.files.project import stored_plans
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.project.project import Project
from tests.crews import crew_line
from tests.lines import random_line
from tests.options import car


@pytest.fixture(params=[lambda: random_line(1), lambda: crew_line(2, tasks=14, models=3), car])
def front(request):
    return solve(request.param(), generations=1, goal="relief", variation=0.1)


def test_an_unchanged_project_opens_with_the_same_front_and_works_out_no_relief(front, monkeypatch):
    warnings = []
    monkeypatch.setattr(stored_plans, "_scored", lambda *_: pytest.fail("It scored them."))
    _, opened = decode_project(encode_project(Project(front.line), front).decode(), warnings.append)
    assert len(front) > 1 and not warnings
    assert list(opened) == list(front) and np.array_equal(opened.objectives, front.objectives)
    assert np.array_equal(opened.utility_work, front.utility_work)


def test_an_edit_of_the_last_plan_is_noticed(front):
    saved, warnings = json.loads(encode_project(Project(front.line), front)), []
    saved["front"]["plans"][-1]["workload_deviation"] += 1000
    _, opened = decode_project(json.dumps(saved), warnings.append)
    assert "worked out again" in warnings[0] and opened.objectives.max() < 1000


def test_figures_that_were_saved_wrong_are_replaced():
    front, warnings = solve(random_line(1), generations=1), []
    saved = encode_project(Project(front.line), replace(front, objectives=front.objectives + 1000))
    _, opened = decode_project(saved.decode(), warnings.append)
    assert warnings and opened.objectives == pytest.approx(front.objectives)
