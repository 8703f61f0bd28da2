from dataclasses import replace

import pytest

from mmal_desktop import read_line
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.merging.merging import update
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.line.column_edits import column_as_group, remove_column, set_column
from mmal_desktop.line.edits import add_tasks, change_ids, change_tasks, delete_tasks
from mmal_desktop.line.faults import faults
from mmal_desktop.line.group_edits import renamed_group
from mmal_desktop.line.people_edits import set_paces, with_all_who_are_here, with_presence, with_skills_by
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project
from tests.people import lamp_line, lamp_team


def paces(line):
    return line.people.paces(line.people.persons, line.tasks).tolist()


@pytest.mark.parametrize(
    "edit",
    [
        lambda line: set_column(line, "Licence", "Permit", "note"),
        lambda line: remove_column(line, "Licence"),
        lambda line: column_as_group(line, "Licence"),
        lambda line: renamed_group(column_as_group(line, "Licence"), "Hot work", "Soldering"),
    ],
)
def test_paces_outlive_the_column_that_they_go_by(edit):
    people = People((Person("A"), Person("B", (("hot work", 0.8),)), Person("C")), "column Licence")
    line = replace(change_tasks(lamp_line(), lamp_line().task_index, group=""), people=people)
    assert paces(edit(line)) == paces(line) and not faults(edit(line))


def test_skills_go_by_something_else_only_if_no_pace_changes():
    by_task = with_skills_by(lamp_team(), "id")
    assert with_skills_by(by_task, "group") == lamp_team()
    with pytest.raises(InputError, match="Worker A's pace for task 20 would change"):
        with_skills_by(set_paces(by_task, {(0, "20"): 0.5}), "group")


def test_paces_follow_their_tasks_through_an_update_and_each_loss_is_told():
    line = with_skills_by(lamp_team(), "id")
    file = change_ids(delete_tasks(lamp_line(), {"60"}), {"10": "30", "30": "10"})
    merge = update(Project(line), add_tasks(file, [Task("70", "Label", (5.0,), ("50",))]), {"match": "name"})
    assert paces(merge.project.line) == [[*own[:5], 0] for own in paces(line)]
    assert merge.conflicts[-2:] == (
        "No one is trained for task 70 now. Give the paces under People.",
        "People's paces for the removed task 60 are dropped.",
    )


def test_an_update_that_changes_a_tasks_skill_says_so():
    merge = update(Project(lamp_team()), change_tasks(lamp_line(), {"40"}, group="Body"))
    assert any("changes the skill that task 40 must have" in told for told in merge.conflicts)


def test_free_people_step_in_and_the_line_goes_back_to_its_number(tmp_path):
    line = lamp_team(Person("D", (("Body", 1.0),)), Person("E", (("Body", 1.0),)))
    counts, short = [], line
    for name in ("Worker A", "Worker C", "D"):
        counts.append((short := with_presence(short, {name}, is_here=False)).worker_count)
    assert counts == [3, 3, 2]
    save_project(tmp_path / "short.mmal", Project(short), None)
    back = with_presence(read_line(tmp_path / "short.mmal"), {"Worker A", "Worker C", "D"}, is_here=True)
    assert (back.worker_count, back.people) == (3, line.people)
    assert with_presence(with_all_who_are_here(line), {"D"}, is_here=False).worker_count == 4
