"""The automatic layout, and the routes between boxes that were placed by hand."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from benchmarks.crossings import boxes_hit, crossings, overlaps
from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.charts.diagram.channels import tracks_for
from mmal_desktop.charts.diagram.drawing import Drawing
from mmal_desktop.charts.diagram.layered import layered
from mmal_desktop.charts.diagram.outline import Outline
from mmal_desktop.charts.diagram.placing import Placing
from mmal_desktop.charts.diagram.shapes import BOX_HEIGHT, BOX_WIDTH, NO_GROUP, Graph, ports
from mmal_desktop.charts.diagram.spacing import Gap, spaced
from mmal_desktop.project.diagram import DiagramState
from mmal_desktop.project.project import Project
from tests.lines import random_line, seeds

quick = settings(max_examples=25)


def grouped_line(seed, tasks):
    """Runs of rows make the groups, with a few strays, so that some groups wait for each other."""
    rng, line = random.Random(seed), random_line(seed, tasks)
    names = [rng.choice(["", f"G{row // 5}", f"G{row // 5}", f"G{row // 5}", "G0"]) for row in range(tasks)]
    return replace(line, tasks=tuple(replace(t, group=name) for t, name in zip(line.tasks, names, strict=True)))


def ungrouped(count, links):
    return Graph((NO_GROUP,) * count, tuple(links))


def assert_readable(links, layout):
    centres, routes = layout
    assert all(abs(x - u) >= BOX_WIDTH or abs(y - v) >= BOX_HEIGHT for (x, y), (u, v) in combinations(centres, 2))
    for (before, after), route in zip(links, routes, strict=True):
        assert np.allclose([route[0][0], route[-1][-1]], ports(centres[before], centres[after]))
        assert all(x == u or y == v for stroke in route for (x, y), (u, v) in pairwise(stroke))
    assert not overlaps(links, routes) and not boxes_hit(centres, routes)


def assert_framed(drawing):
    for name, frame in drawing.frames.items():
        assert drawing.boxes_in(frame).tolist() == drawing.outline.frames[name]
    assert not any(one.intersects(other) for one, other in combinations(drawing.frames.values(), 2))


def test_the_measures_tell_a_crossing_from_an_overlap_and_both_from_a_fork():
    level, upright = (((0, 0), (100, 0)),), (((50, -20), (50, 20)),)
    along = (((20, 30), (20, 1), (80, 1), (80, 30)),)
    assert (crossings([(0, 1), (2, 3)], [level, upright]), overlaps([(0, 1), (2, 3)], [level, upright])) == (1, [])
    assert (crossings([(0, 1), (2, 3)], [level, along]), len(overlaps([(0, 1), (2, 3)], [level, along]))) == (0, 1)
    assert not overlaps([(0, 1), (0, 3)], [level, along]) and boxes_hit([(50, 10), (50, 90)], [level]) == 1


@quick
@given(seeds)
def test_spacing_is_as_cheap_as_a_linear_program_finds(seed):
    rng = random.Random(seed)
    gaps = [Gap(*sorted(rng.sample(range(12), 2)), rng.randint(0, 3), rng.randint(0, 4)) for _ in range(20)]
    rows = np.array([np.eye(12)[gap.high] - np.eye(12)[gap.low] for gap in gaps])
    least, weights = np.array(gaps)[:, 2:].T
    distances = rows @ spaced(12, gaps)
    assert (distances >= least).all() and weights @ distances == pytest.approx(
        linprog(weights @ rows, -rows, -least).fun
    )


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=14))
def test_links_between_two_columns_cross_only_if_they_change_order_and_never_overlap(links):
    steps = [(20.0 * start, 20.0 * end) for start, end in links]
    turns, width = tracks_for(steps)

    def route(step):
        points = [(-15.0, step[0])]
        for x, y in turns.get(step, ()):
            points += (x, points[-1][1]), (x, y)
        return ((*points, (width + 15, step[1])),)

    routes = list(map(route, steps))
    assert not overlaps(list(links), routes)
    assert crossings(list(links), routes) == sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(links, 2))


@quick
@given(seeds, st.integers(1, 40), st.sets(st.sampled_from(["G0", "G1", "G2", "G3"])))
def test_a_layout_is_readable_and_keeps_each_group_in_a_frame_of_its_own(seed, tasks, folded):
    outline = Outline.folding(grouped_line(seed, tasks), folded)
    layout = layered(outline.graph)
    assert_readable(outline.links, layout)
    assert_framed(Drawing(outline, layout))
    assert all(x <= u for route in layout.routes for stroke in route for (x, _), (u, _) in pairwise(stroke))


@quick
@given(st.sets(st.tuples(st.integers(0, 7), st.integers(0, 7)).filter(lambda link: link[0] != link[1])))
def test_a_diagram_with_loops_is_laid_out_too(links):
    assert_readable(tuple(links), layered(ungrouped(8, links)))


@pytest.mark.parametrize(("name", "by_dot"), [("desk-fan", 0), ("e-bike", 50), ("washing-machine", 61)])
def test_the_examples_have_about_as_few_crossings_as_graphviz_gives_them(name, by_dot):
    graph = Outline.folding(read_line(INSTANCES / f"{name}.csv"), ()).graph
    assert_readable(graph.links, layout := layered(graph))
    assert crossings(graph.links, layout.routes) <= 1.1 * by_dot


@pytest.mark.parametrize("abreast", [1, 2, 3, 16])
def test_48_tasks_fit_the_page_at_a_size_that_shows_names(abreast):
    """As a chain, as a few, and as many short ones."""
    centres = layered(ungrouped(48, ((task, task + abreast) for task in range(48 - abreast)))).centres
    assert (np.array([1330, 590]) / (np.ptp(centres, axis=0) + np.array([BOX_WIDTH, BOX_HEIGHT]))).min() > 0.55


def test_a_link_that_would_wrap_is_a_pair_of_connectors_that_name_each_other():
    line = random_line(0, 30)
    chain = (replace(task, predecessors=(str(row),) if row else ()) for row, task in enumerate(line.tasks))
    outline = Outline.folding(replace(line, tasks=tuple(chain)), ())
    drawing = Drawing(outline, layered(outline.graph))
    back = [link for link, (a, b) in enumerate(outline.links) if drawing.centre(b)[0] < drawing.centre(a)[0]]
    ends = [(connector.link, connector.other, connector.is_outward) for connector in drawing.connectors]
    assert back and ends == [end for link in back for end in ((link, link + 1, True), (link, link, False))]


@quick
@given(seeds, st.integers(2, 30))
def test_placing_one_box_by_hand_changes_no_link_but_its_own_and_those_in_its_way(seed, tasks):
    project = Project(random_line(seed, tasks))
    before = Placing(project)
    assert Placing(before.kept(project)).layout == before.layout
    centres = before.centres
    centres[box := seed % tasks] = centres[:, 0].mean().round(), centres[:, 1].max() + 200
    after = Placing(before.kept(project, centres))
    assert_readable(after.outline.links, after.layout)
    routes = zip(after.outline.links, before.layout.routes, after.layout.routes, strict=True)
    assert all(old == new for link, old, new in routes if box not in link)


@quick
@given(seeds, st.integers(2, 25))
def test_saved_positions_stay_and_the_rest_go_round_them(seed, tasks):
    line = random_line(seed, tasks)
    places = random.Random(seed).sample([(220.0 * x, 110.0 * y) for x in range(8) for y in range(6)], tasks)
    saved = dict(list(zip(line.task_index, places, strict=True))[::2])
    placing = Placing(Project(line, saved))
    assert list(placing.layout.centres[::2]) == list(saved.values())
    assert not overlaps(placing.outline.links, placing.layout.routes)
    assert all(
        abs(x - u) >= BOX_WIDTH or abs(y - v) >= BOX_HEIGHT
        for (x, y), (u, v) in combinations(placing.layout.centres, 2)
    )


@quick
@given(seeds, st.booleans())
def test_folding_and_unfolding_boxes_that_were_placed_by_hand_leaves_none_on_another(seed, was_folded):
    line, names = grouped_line(seed, 25), frozenset(f"G{number}" for number in range(5))
    project = Project(line, diagram=DiagramState(names if was_folded else frozenset()))
    project = Placing(project).kept(project)
    folded = frozenset(random.Random(seed).sample(sorted(names), 2))
    placing = Placing(replace(project, diagram=replace(project.diagram, folded=folded)))
    drawing = Drawing(placing.outline, placing.layout)
    assert not any(drawing.box(a).intersects(drawing.box(b)) for a, b in combinations(range(len(drawing.centres)), 2))
    for boxes in placing.outline.frames.values():
        assert drawing.boxes_in(drawing.bounds(boxes)).tolist() == boxes
    assert not overlaps(placing.outline.links, placing.layout.routes)
