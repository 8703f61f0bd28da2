from dataclasses import replace
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.analysis.bounds import known_takt, least_stations, pace_warnings
from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.pace import Takt


def line_of(*times):
    return Line(tasks=tuple(Task(str(n), "", (float(time),)) for n, time in enumerate(times, 1)), unit="s")


@given(st.lists(st.integers(1, 12), min_size=1, max_size=6))
def test_no_fewer_stations_than_the_bound_can_hold_the_work(times):
    fewer = least_stations(line_of(*times), 12) - 1
    for places in product(range(fewer), repeat=len(times)):
        assert any(sum(t for t, p in zip(times, places, strict=True) if p == place) > 12 for place in range(fewer))


def test_long_tasks_raise_the_bound_above_total_work():
    assert [least_stations(line_of(*times), 12) for times in ((7, 7, 7), (5,) * 7, (6, 6))] == [3, 4, 1]


def test_an_unfinished_line_has_a_takt_only_if_it_is_typed():
    assert known_takt(line_of(5)) is None
    assert known_takt(replace(Line(models=("A", "B")), takt=Takt("typed", 9.0))) == 9


def test_a_task_that_cannot_keep_the_takt_is_named():
    line = replace(line_of(5, 13), takt=Takt("typed", 12.0)).with_station_count(3)
    (warning,) = pace_warnings(line)
    assert warning.tasks == (1,) and "13 s" in warning.message
    assert pace_warnings(replace(line, takt=Takt("typed", 13.0))) == []
