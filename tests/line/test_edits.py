import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.common.errors import InputError
from mmal_desktop.line import edits
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.problem.tasks import Task
from tests.lines import lines, random_line


def order(line):
    return set(nx.transitive_closure_dag(edits.precedence_graph(line)).edges)


@given(lines, st.data())
def test_deleting_keeps_exactly_the_order_among_the_rest(line, data):
    gone = data.draw(st.sets(st.sampled_from(list(line.task_index))))
    assert order(edits.delete_tasks(line, gone)) == {pair for pair in order(line) if gone.isdisjoint(pair)}


@given(lines, st.data())
def test_a_link_is_refused_exactly_when_it_closes_a_loop(line, data):
    before, after = (data.draw(st.sampled_from(list(line.task_index))) for _ in range(2))
    if before == after or (after, before) in order(line):
        with pytest.raises(InputError, match="loop"):
            edits.link(line, before, after)
    else:
        assert (before, after) in order(linked := edits.link(line, before, after)) and not faults(linked)


@given(lines, st.sampled_from(list(SECONDS_PER_UNIT)))
def test_another_unit_and_measure_describe_the_same_line(line, unit):
    other = edits.convert_unit(edits.measure_lengths(line, "distance", 2.5), unit)
    assert other.instance.times * SECONDS_PER_UNIT[unit] == pytest.approx(line.instance.times)
    assert other.station_spans / other.launch_interval == pytest.approx(line.station_spans / line.launch_interval)


@pytest.mark.parametrize(
    ("ids", "fresh"),
    [
        *(((), "1"), (("T07",), "T08"), (("3", "2"), "4"), (("fit",), "2"), (("9", "10"), "11")),
        *((("0590", "0600"), "0610"), (("OP10", "OP10B", "OP20"), "OP30"), (("10", "15"), "20")),
    ],
)
def test_fresh_ids_carry_on(ids, fresh):
    assert next(edits.fresh_ids(Line(tasks=tuple(map(Task, ids))))) == fresh


def test_groups_that_share_a_task_become_one():
    line = edits.keep_together(edits.keep_together(random_line(1, 5), {"1", "2"}), {"3", "4"})
    assert [task.together for task in edits.keep_together(line, {"2", "3"}).tasks] == ["T1"] * 4 + [""]


def test_the_limits_hold():
    with pytest.raises(InputError, match="5,000 tasks"):
        edits.add_tasks(Line(), [Task("x")] * 5001)
    with pytest.raises(InputError, match="100 models"):
        edits.add_model(Line(models=tuple(map(str, range(100)))))
