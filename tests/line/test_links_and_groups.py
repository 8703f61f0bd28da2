import random
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import brief
from mmal_desktop.line.edits import change_tasks, precedence_graph
from mmal_desktop.line.group_edits import columns_like_groups, likely_group_column
from mmal_desktop.line.line import Line
from mmal_desktop.line.link_edits import implied_links, link_after, without_links
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from tests.lines import lines, random_line, seeds


def waits(line):
    return set(nx.transitive_closure_dag(precedence_graph(line)).edges)


@given(lines)
def test_removing_implied_links_leaves_the_fewest_that_say_the_same(line):
    reduced = without_links(line, implied_links(line.links))
    assert set(reduced.links) == set(nx.transitive_reduction(nx.DiGraph(line.links)).edges)


def test_no_link_is_implied_by_way_of_a_loop():
    assert implied_links(((0, 1), (1, 2), (2, 1), (2, 3), (0, 3), (0, 2))) == set()


@given(seeds)
def test_linking_one_set_after_another_orders_every_pair_or_is_refused(seed):
    line = random_line(seed, 14)
    ids = random.Random(seed).sample(sorted(line.task_index), 6)
    earlier, later = ids[:3], ids[3:]
    if any((after, before) in waits(line) for before in earlier for after in later):
        with pytest.raises(InputError, match="would close a loop"):
            link_after(line, earlier, later)
        return
    linked = link_after(line, earlier, later)
    assert waits(linked) >= waits(line) | {(before, after) for before in earlier for after in later}
    assert implied_links(linked.links) <= set(line.links) and link_after(linked, earlier, later) == linked


@pytest.mark.parametrize("looped", ["2", "3"])
def test_linking_sets_in_a_draft_orders_every_pair_once_its_loop_is_mended(looped):
    line = Line(tasks=(Task("1"), Task("2", predecessors=("1",)), Task("3"), Task("4", predecessors=("3",))))
    draft = change_tasks(line, {looped}, predecessors=(*line.tasks[int(looped) - 1].predecessors, looped))
    assert "2" in link_after(draft, {"1", "2"}, {"3", "4"}).tasks[2].predecessors


def test_a_column_is_proposed_as_groups_for_its_cells_and_not_for_its_header():
    line = random_line(1, 90)
    cells = ({"Kst": f"Part {row // 30}", "Assembly": "LRM"[row % 3], "Code": f"M{row}"} for row in range(90))
    tasks = tuple(task.with_entries(own) for task, own in zip(line.tasks, cells, strict=True))
    line = replace(line, tasks=tasks, columns=tuple(map(OwnColumn, ("Assembly", "Code", "Kst"))))
    assert (likely_group_column(line), columns_like_groups(line)) == ("Kst", ["Kst", "Assembly"])
    assert likely_group_column(replace(line, columns=line.columns[:2])) is None


@pytest.mark.parametrize(
    ("value", "shown"),
    [(7.433066, 7.43), (9.604, 9.6), (12.25, 12.25), (0.0123456, 0.0123), (123.456, 123), (123456.7, 123457), (0, 0)],
)
def test_a_brief_number_keeps_what_was_typed_and_every_whole_digit(value, shown):
    assert brief(value) == shown
