from dataclasses import replace
from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.analysis.pace_warnings import pace_warnings
from mmal_desktop.line.edits import keep_together
from mmal_desktop.line.faults import known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.problem.bounds import is_hopeless, least_stations, least_takt
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.tasks import Task


def line_of(*times):
    return Line(tasks=tuple(Task(str(n), "", (float(time),)) for n, time in enumerate(times, 1)), unit="s")


@given(st.lists(st.integers(1, 12), min_size=1, max_size=6))
def test_no_fewer_stations_than_the_bound_can_hold_the_work(times):
    fewer = least_stations(line_of(*times), 12) - 1
    for places in product(range(fewer), repeat=len(times)):
        assert any(sum(t for t, p in zip(times, places, strict=True) if p == place) > 12 for place in range(fewer))


@given(st.lists(st.integers(1, 12), min_size=1, max_size=7), st.integers(1, 3), st.integers(12, 30), st.booleans())
def test_the_bounds_on_takt_and_on_stations_are_true_and_agree(times, stations, takt, tied):
    line = replace(line_of(*times), takt=Takt("typed", float(takt))).with_station_count(stations)
    line = keep_together(line, {"1", "2"}) if tied else line
    packings = (places for places in product(range(stations), repeat=len(times)) if not rule_breaks(line, places))
    assert least_takt(line.instance) <= min(np.bincount(places, times).max() for places in packings)
    fits_alone = not tied or sum(times[:2]) <= takt
    assert is_hopeless(line.instance) == (least_stations(line, takt) > stations or not fits_alone)


@given(st.integers(3, 10**6))
def test_a_takt_just_above_three_tasks_is_not_ruled_out(third):
    takt = 3 * third + 1.0
    line = replace(line_of(*[takt - third] * 2, *[third] * 4), takt=Takt("typed", takt)).with_station_count(3)
    assert least_takt(line.instance) <= takt and not is_hopeless(line.instance)


def test_the_bounds_count_tasks_that_must_share_a_station():
    assert least_stations(keep_together(line_of(4, 4, 7, 7), {"1", "2"}), 12) == 3
    assert least_stations(line_of(9, 9, 3.5, 0.5), 12) == 3
    assert least_takt(line_of(70, 70, 40, 40, 40).with_station_count(3).instance) == 110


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
