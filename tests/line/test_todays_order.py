import itertools
import json
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mmal_desktop.analysis.today import todays_warnings
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line import edits, order_edits
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import adopt, close_station, insert_station, without_todays_line
from mmal_desktop.line.todays_order import ranks_in
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from tests.crews import crew_plans
from tests.hidden import after_random_answers, closure_of, without_diagram
from tests.lines import lines, seeds


def line_of(*tasks, stations=3, **fields):
    timed = (replace(task, times=task.times or (10.0,)) for task in tasks)
    return Line(tasks=tuple(timed), **{"precedences": "partial"} | fields).with_station_count(stations)


def rows(names):
    return line_of(*map(Task, names))


def order_of(line):
    return "".join(line.tasks[task].id for task in line.todays_order.tasks)


def bound(line):
    graph = nx.DiGraph((line.tasks[before].id, line.tasks[after].id) for before, after in line.arcs)
    return {before + after for before, after in nx.transitive_closure_dag(graph).edges}


def freed(line):
    return {line.tasks[one].id + line.tasks[other].id for one, other in order_edits.freed_pairs(line)}


def test_it_runs_by_station_and_step_and_a_new_task_stands_where_its_row_is():
    tasks = Task("a", current=2), Task("n"), Task("b", current=1, current_step=2), Task("c", current=1, current_step=1)
    assert order_of(line_of(Task("m"), *tasks)) == "mcban"


def test_a_link_against_the_rows_brings_its_first_task_forward_with_a_warning():
    line = line_of(Task("a"), Task("b", predecessors=("e",)), Task("c"), Task("d"), Task("e"))
    assert order_of(line) == "aebcd" and "Task b must follow task e" in todays_warnings(line)[0]


def test_a_task_that_joins_a_station_after_an_adoption_stands_where_its_row_is():
    line = adopt(rows("abcd"), score(rows("abcd").instance, [0, 0, 1, 1], [0]))
    line = edits.add_tasks(edits.add_tasks(line, [Task("e", current=2)]), [Task("f", current=1)], 2)
    assert order_of(line) == "abfcde"


def test_a_plan_against_todays_order_is_not_adopted():
    with pytest.raises(InputError, match="breaks today's order"):
        adopt(rows("ab"), score(rows("ab").instance, [1, 0], [0]))


@settings(max_examples=300)
@given(st.lists(st.tuples(st.sampled_from([close_station, insert_station, None]), st.integers(0, 5)), max_size=7))
@example([(close_station, 3), (insert_station, 3), (close_station, 4), (None, 0), (insert_station, 1)])
def test_no_edit_of_the_stations_changes_the_order(steps):
    line = line_of(*(Task(name, current=key) for key, name in reversed(list(enumerate("abcde", 1)))), stations=5)
    for edit, place in steps:
        with suppress(InputError):
            line = (
                edit(line, min(place, len(line.stations) - (edit is close_station)))
                if edit
                else line.with_station_count(place + 1)
            )
        assert order_of(line) == "abcde"


@pytest.mark.parametrize(("linked", "is_partial"), [(8, False), (7, True)])
def test_a_new_line_is_partial_while_more_than_a_fifth_of_its_tasks_have_no_link(linked, is_partial):
    tasks = (Task(str(at), predecessors=("0",) if 0 < at < linked else ()) for at in range(10))
    assert line_of(*tasks, precedences=None).is_partial == is_partial


def test_answers_never_make_a_new_line_complete():
    line = line_of(*map(Task, "abc"), precedences=None)
    assert order_edits.answered(line, 2, [0, 1], [0, 1]).is_partial


@given(lines, seeds)
def test_the_arcs_bind_every_pair_that_is_not_freed_and_no_other(whole, seed):
    line = after_random_answers(without_diagram(whole), closure_of(whole), 6, seed)
    pairs = set(itertools.combinations(range(len(line.tasks)), 2)) - order_edits.freed_pairs(line)
    wanted, found = (set(nx.transitive_closure_dag(nx.DiGraph(list(own))).edges) for own in (pairs, line.arcs))
    assert found == wanted


@pytest.mark.parametrize("closings", list(itertools.permutations(range(3), 2)))
def test_closing_or_dropping_stations_keeps_the_order_even_of_one_that_was_inserted(closings):
    line = insert_station(rows("abcd"), 1)
    line = adopt(line, score(line.instance, [0, 1, 2, 3], [0]))
    line = replace(line, tasks=line.tasks[::-1])
    for place in closings:
        line = close_station(line, place)
    assert order_of(line) == order_of(line.with_station_count(1)) == "abcd"
    assert order_of(without_todays_line(line)) == "abcd"


def crew():
    """Left does a from 0 to 10 and b to 30. Right does c from 0 to 15 and d to 20. Then e follows at station 2."""
    posts = {"a": (10.0, "left"), "b": (20.0, "left"), "c": (15.0, "right"), "d": (5.0, "right")}
    tasks = (Task(name, times=(time,), current=1, current_worker=seat) for name, (time, seat) in posts.items())
    return line_of(*tasks, Task("e", current=2, current_worker="left"), stations=2, workers_per_station=2)


def test_in_a_crew_tasks_that_overlap_today_are_free():
    assert bound(crew()) == {"ab", "cd", "ad", "ae", "be", "ce", "de"}


def test_an_overlap_counts_only_on_a_model_that_needs_both():
    times = {"a": (10.0, 0.0), "b": (5.0, 5.0), "c": (10.0, 10.0), "d": (5.0, 0.0)}
    tasks = tuple(replace(task, times=times.get(task.id, (1.0, 1.0))) for task in crew().tasks)
    found = bound(replace(crew(), models=("A", "B"), demand=(1, 1), tasks=tasks))
    assert "ad" in found and not {"bc", "cb"} & found


@settings(max_examples=150)
@given(crew_plans, seeds)
def test_in_a_crew_an_answer_of_no_keeps_each_workers_list_and_frees_nothing_that_was_bound(plan, seed):
    line = without_diagram(plan.line, plan)
    line = replace(line, tasks=tuple(sorted(line.tasks, key=lambda task: (task.current_worker, task.current_step))))
    line = replace(line, tasks=tuple(replace(task, current_step=0) for task in line.tasks))
    order = line.todays_order
    rank = seed % len(order.tasks)
    others = [order.tasks[other] for other in ranks_in((1 << rank) - 1 & ~order.free[rank])][:8]
    after = order_edits.answered(line, order.tasks[rank], others, others)
    for one, other in itertools.combinations(order.tasks, 2):
        first, second = line.tasks[one], line.tasks[other]
        if (first.current, first.current_worker) == (second.current, second.current_worker):
            assert after.todays_order.rank[one] < after.todays_order.rank[other]
    if line.model_times.all():
        assert bound(after) == bound(line)


def test_adopting_a_plan_keeps_a_wait_that_only_todays_order_had_called_for():
    line = crew()
    plan = score_routes(line.instance, (Route(0, 0, (0,)), Route(0, 1, (2, 3, 1)), Route(1, 0, (4,))), [0])
    assert bound(adopt(line, plan)) == bound(line)
    swapped = score_routes(line.instance, (Route(0, 0, (2, 0, 3)), Route(0, 1, (1,)), Route(1, 0, (4,))), [0])
    assert bound(adopt(line, swapped)) == bound(line) == bound(without_todays_line(line))


def test_an_answer_links_what_is_in_the_way_and_frees_the_rest():
    line = order_edits.answered(rows("abcd"), 3, [0, 1, 2], [0])
    assert line.tasks[3].predecessors == ("a",) and freed(line) == {"bd", "cd"}
    assert bound(line) == {"ab", "ac", "bc", "ad"}
    assert freed(order_edits.bind(line, 2, [3])) == {"bd"}


def test_freed_pairs_follow_new_ids_and_go_with_a_deleted_task():
    line = order_edits.answered(rows("abc"), 2, [0, 1], [])
    assert freed(edits.change_ids(line, {"a": "x"})) == {"xc", "bc"}
    assert edits.delete_tasks(line, {"a"}).tasks[1].freed == ("b",)
    assert "task z, which does not exist" in faults(edits.change_tasks(line, {"a"}, freed=("z",)))[0].message


def test_a_task_is_freed_between_two_others():
    line = order_edits.free_between(rows("abcdef"), 2, 0, 5)
    assert {pair for pair in bound(line) if "c" in pair} == {"ac", "cf"}
    assert not any("c" in pair for pair in bound(order_edits.free_between(rows("abcdef"), 2, None, None)))
    with pytest.raises(InputError, match="not between"):
        order_edits.free_between(line, 2, 3, 5)


def test_two_groups_are_made_independent_unless_links_join_them():
    assert bound(order_edits.make_independent(rows("abcd"), [0, 2], [1, 3])) == {"ac", "bd"}
    with pytest.raises(InputError, match="Links put task a before task d"):
        order_edits.make_independent(edits.link(rows("abcd"), "a", "d"), [0, 2], [1, 3])
    with pytest.raises(InputError, match="in both groups"):
        order_edits.make_independent(rows("abcd"), [0, 1], [1, 3])


def test_an_earlier_balance_frees_the_pairs_that_it_has_in_the_other_order():
    assert freed(order_edits.learnt_from(rows("abcde"), rows("acxdb"))) == {"bc", "bd"}
    assert freed(order_edits.learnt_from(rows("acbde"), crew())) == {"ac", "cb", "bd"}
    with pytest.raises(InputError, match="Its task a is 'Glue', and this line's is 'Screw'"):
        order_edits.learnt_from(line_of(Task("a", "Screw"), Task("b")), line_of(Task("a", "Glue"), Task("b")))


def test_a_rule_that_only_todays_order_contradicts_says_so():
    [fault] = faults(line_of(Task("a", allowed=(2,)), Task("b", allowed=(1,))))
    assert "today's order binds" in fault.message


def adopted_as(order):
    """Rows a to d on one station, which works them in this order."""
    line = line_of(*map(Task, "abcd"), stations=1, precedences="complete")
    route = Route(0, 0, tuple(map("abcd".index, order)))
    return adopt(line, score_routes(line.instance, (route,), [0]))


def test_deleting_the_first_task_or_inserting_a_row_above_it_keeps_the_order_of_the_others():
    line, new = adopted_as("cadb"), Task("n", times=(1.0,), current=1)
    assert order_of(line) == "cadb"
    assert order_of(edits.add_tasks(line, [new], 0)) == "ncadb"
    assert order_of(edits.add_tasks(edits.delete_tasks(line, {"c"}), [new])) == "adnb"


def test_the_order_that_release_2_saved_from_step_0_is_kept():
    saved = json.loads(encode_project(Project(adopted_as("cadb"))))
    for task in saved["line"]["tasks"]:
        task["current_step"] -= 1
    project, _ = decode_project(json.dumps(saved | {"version": 2}))
    assert order_of(project.line) == "cadb" and min(task.current_step for task in project.line.tasks) == 1
