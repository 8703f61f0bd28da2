"""Whether a file's diagram is whole, and what it knows of the order of work."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from mmal_desktop import InputError, read_line, solve
from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import open_source
from mmal_desktop.files.task_table import write_task_table, write_template
from mmal_desktop.line.order_edits import answered
from mmal_desktop.line.station_edits import adopt, close_station
from mmal_desktop.plans.scoring import score
from mmal_desktop.project.project import Pin, Project
from mmal_desktop.project.renewal import is_out_of_date, renewed_front
from mmal_desktop.wording.answer import answer

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STUDY = "task,name,time", "1,Load,40", "2,Screw,40", "3,Label,20", "4,Pack,20"


@pytest.fixture
def table(tmp_path):
    def write(*rows, name="table.csv"):
        (tmp_path / name).write_text("\n".join(rows), "utf-8")
        return tmp_path / name

    return write


def bound(line):
    return {(line.tasks[before].id, line.tasks[after].id) for before, after in line.arcs}


def merged(how, line, path, **answers):
    seen = preview(open_source(path))
    return how(Project(line), seen.line, answers=answers, coverage=seen.coverage)


def test_a_table_without_links_is_partial_unless_it_or_the_user_says_otherwise(table):
    assert bound(read_line(table(*STUDY))) == {("1", "2"), ("2", "3"), ("3", "4")}
    assert not bound(read_line(table(*STUDY), precedences="complete"))
    assert not bound(read_line(table(*STUDY, "Precedences,,Complete")))
    with pytest.raises(InputError, match="complete or partial, not 'some'"):
        read_line(table(*STUDY, "precedences,,some"))


def test_freed_ids_are_no_sign_that_a_list_has_spilled(table):
    rows = "10,,40,42,", "20,,40,41,", "30,10,20,0,20", "40,,20,22,20 30"
    task = read_line(table("task,predecessors,A,B,may pass", *rows)).tasks[2]
    assert (task.predecessors, task.times, task.freed) == (("10",), (20, 0), ("20",))


def test_a_benchmark_file_is_complete(table):
    assert not bound(read_line(table("3", "5", "6", "7", "-1,-1", name="loose.IN2")))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("precedences", ["complete", "partial"])
def test_an_exported_table_has_the_order_the_freed_pairs_and_which_precedences_hold(
    table, tmp_path, suffix, precedences
):
    line = answered(read_line(table(*STUDY), stations=3), 3, [0, 1, 2], [0])
    line = close_station(adopt(line, score(line.instance, [0, 1, 2, 0], [0])), 1)
    line = replace(line, precedences=precedences)
    write_task_table(path := tmp_path / f"out{suffix}", line)
    again = read_file(path).project.line
    assert again.precedences == precedences and bound(again) == bound(line)
    assert again.tasks[again.task_index["4"]].freed == ("2", "3")


def test_the_template_does_not_claim_a_whole_diagram(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    assert not preview(open_source(path)).coverage.precedences


def test_an_update_keeps_the_freed_pairs_and_asks_before_it_takes_another_order(table):
    line = answered(read_line(table(*STUDY)), 2, [1], [])
    newer = table("task,name,time", "3,Label,25", "5,Wipe,5", "1,Load,40", "4,Pack,20", "2,Screw,40", name="new.csv")
    kept = merged(update, line, newer)
    assert list(kept.project.line.task_index) == ["1", "2", "3", "5", "4"] and kept.project.line.is_partial
    assert kept.project.line.tasks[2].freed == ("2",) and [question.key for question in kept.questions] == ["order"]
    assert list(merged(update, line, newer, order="file").project.line.task_index) == ["3", "5", "1", "4", "2"]


def test_an_update_with_stations_asks_too_if_it_lists_a_stations_tasks_in_another_order(table):
    line = read_line(table("task,time,current station", "1,5,1", "2,5,1", "3,5,2"))
    merge = merged(update, line, table("task,time,current station", "3,6,2", "2,6,1", "1,6,1", name="new.csv"))
    assert bound(merge.project.line) == bound(line) and [question.key for question in merge.questions] == ["order"]


def test_an_update_that_takes_the_diagram_away_makes_the_line_partial(table):
    line = read_line(table("task,predecessors,time", "1,,5", "2,1,5", "3,2,5"))
    merge = merged(update, line, table("task,predecessors,time", "1,,5", "2,,5", "3,,5", name="new.csv"))
    assert not line.is_partial and "Precedences: complete → partial." in merge.changes


def test_a_joined_models_new_task_stands_where_its_file_has_it(table):
    other = table("task,name,time", "1,Load,40", "9,Glue,5", "4,Pack,20", name="glued.csv")
    assert list(merged(join, read_line(table(*STUDY)), other).project.line.task_index) == ["1", "9", "2", "3", "4"]


def test_an_earlier_balance_is_read_from_a_file(table):
    earlier = table("task,time,current station", "1,40,1", "2,40,2", "3,20,1", "4,20,2", name="2025.csv")
    assert read_line(table(*STUDY), earlier_balances=[earlier]).tasks[2].freed == ("2",)
    with pytest.raises(InputError, match=r"other\.csv: It has no two task ids in common"):
        read_line(table(*STUDY), earlier_balances=[table("task,time", "7,1", "8,2", name="other.csv")])


def test_a_project_keeps_what_was_learnt(table):
    line = answered(read_line(table(*STUDY), stations=2), 3, [1, 2], [1])
    project, _ = decode_project(encode_project(Project(replace(line, precedences=None))).decode())
    assert project.line == line


@pytest.mark.parametrize("crew", [1, 2])
def test_an_older_projects_plans_that_break_todays_order_stay_and_are_marked(table, crew):
    line = read_line(
        table(*STUDY), stations=2, launch_interval=61 / crew, workers_per_station=crew, precedences="complete"
    )
    front = solve(line, generations=2)
    saved = json.loads(encode_project(Project(line, pins=(Pin("Best", front[0]),)), front))
    del saved["line"]["precedences"]
    project, again = decode_project(json.dumps(saved | {"version": 2}), pytest.fail)
    assert project.line.is_partial and list(again) == list(front) and project.pins[0].plan == front[0]
    assert is_out_of_date(again.instance, project.line) == (crew > 1)
    if crew == 1:
        shown = renewed_front(again, project.line)
        assert len(shown) == len(front) and "breaks today's order" in answer(shown[0]).sentence


def test_the_drills_time_study_is_built_in_its_order():
    line = read_line(Path(__file__).parent / "plant/drill-time-study.xlsx", answers={"demand": "normal"})
    for plan in solve(line, generations=2):
        assert [task for worker in plan.workers for task in worker.tasks] == line.todays_order.tasks
