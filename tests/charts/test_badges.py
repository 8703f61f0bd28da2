"""The rules of a task, as the diagram words them."""

import pytest

from mmal_desktop.charts.diagram.faces import badges
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.ui.line.task_columns import task_columns


@pytest.mark.parametrize(("workers", "text"), [((), "only 1, 2"), (((1, "left"), (1, "right")), "only 1L, 1R, 2")])
def test_allowed_places_have_one_comma_between_them(workers, text):
    task = Task("a", "", (5.0,), allowed=(1, 2), allowed_workers=workers)
    assert badges(Line(tasks=(task,)).with_station_count(3), task)[0].text == text


@pytest.mark.parametrize(
    ("allowed", "text"), [((2,), "ST-020"), ((1, 3), "ST-010, ST-030"), ((1, 2, 3, 5), "ST-010-ST-030, ST-050")]
)
def test_stations_go_by_their_names_which_can_be_typed_too(allowed, text):
    task = Task("a", "", (5.0,), allowed=allowed, current=allowed[0])
    line = Line(tasks=(task,), stations=tuple(Station(key, name=f"ST-0{key}0") for key in range(1, 6)))
    assert [badge.text for badge in badges(line, task)] == [f"only {text}", f"today {text[:6]}"]
    (column,) = (column for column in task_columns(line, ["allowed"]) if column.key == "allowed")
    assert column.show(task, line) == text
    assert column.written(task.without("allowed"), text.lower(), line) == task


def test_a_name_in_words_is_too_long_for_a_badge():
    task = Task("a", "", (5.0,), allowed=(1,))
    assert badges(Line(tasks=(task,), stations=(Station(1, name="Test and pack"),)), task)[0].text == "only 1"
