from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.charts.layout import BOX_HEIGHT, BOX_WIDTH, Obstacles, essential_arcs, layered, place_tasks
from tests.lines import lines


def are_clear(points):
    return all(abs(x - u) >= BOX_WIDTH or abs(y - v) >= BOX_HEIGHT for (x, y), (u, v) in combinations(points, 2))


@given(lines)
def test_links_run_to_the_right_or_into_a_later_band_and_boxes_do_not_overlap(line):
    points = place_tasks(line, {})
    ends, obstacles = [(points[before], points[after]) for before, after in line.arcs], Obstacles(points)
    assert are_clear(points) and all(x < u or obstacles.lane(y, v) is not None for (x, y), (u, v) in ends)


@pytest.mark.parametrize("abreast", [1, 2, 3, 16])
def test_48_tasks_fit_a_small_screen_at_a_size_that_shows_names(abreast):
    """As a chain, as a few, and as many short ones."""
    points = np.array(layered(48, tuple((task, task + abreast) for task in range(48 - abreast))))
    assert (np.array([940, 330]) / (np.ptp(points, axis=0) + np.array([BOX_WIDTH, BOX_HEIGHT]))).min() > 0.45


@given(lines)
def test_saved_positions_stay_and_the_rest_go_round_them(line):
    saved = dict(list(zip(line.task_index, place_tasks(line, {}), strict=True))[::2])
    points = place_tasks(line, saved)
    assert points[::2] == list(saved.values()) and are_clear(points)


@given(lines)
def test_essential_arcs_are_the_transitive_reduction(line):
    assert essential_arcs(line.arcs) == set(nx.transitive_reduction(nx.DiGraph(line.arcs)).edges)


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), unique=True))
def test_a_diagram_with_loops_is_laid_out_too(arcs):
    assert are_clear(layered(8, tuple(arcs)))


@given(st.lists(st.tuples(st.floats(0, 1500), st.floats(0, 300)), min_size=2, max_size=12))
def test_a_link_to_the_right_never_doubles_back(centres):
    start, end = min(centres), max(centres)
    across = [x for x, _ in Obstacles(centres).route(start, end)]
    assert across == sorted(across) or end[0] - start[0] < BOX_WIDTH + 1e-6
