"""The rules of a task, as the diagram words them."""

import pytest

from mmal_desktop.charts.diagram.faces import badges
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task


@pytest.mark.parametrize(("workers", "text"), [((), "only 1, 2"), (((1, "left"), (1, "right")), "only 1L, 1R, 2")])
def test_allowed_places_have_one_comma_between_them(workers, text):
    task = Task("a", "", (5.0,), allowed=(1, 2), allowed_workers=workers)
    assert badges(Line(tasks=(task,)).with_station_count(3), task)[0].text == text
