"""A mark such as 'n/a' says what a blank says, in every cell that lists or names something."""

import pytest

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.task_fields import TRAILING
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.problem.tasks import TIME_FIELDS, Task

MARKS = ["n/a", "N/A", "n.a.", "N / A", "(n/a)", "none", "not applicable", "tbd", "?", "--", "k.A.", "해당 없음"]
CELLS = {
    "side": ("L", "R"),
    "together": ("glue", "glue"),
    "apart": ("dust", "dust"),
    "allowed stations": ("1", "2"),
    "current station": ("Frame", "Paint"),
    "when": ("sunroof", "not sunroof"),
    "take rate": ("30%", "40%"),
    "standard deviation": ("2", "3"),
}


def table(header, *cells):
    rows = (f"{n};Step {n};{n - 1 or ''};{40 + n};{cell}\n" for n, cell in enumerate(cells, 1))
    return f"task;name;predecessors;time;{header}\n" + "".join(rows)


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize("header", CELLS)
def test_a_mark_is_read_as_a_blank(read, header, mark):
    marked, blank = (read(table(header, *CELLS[header], cell, cell)) for cell in (mark, ""))
    assert (marked.project.line, marked.warnings) == (blank.project.line, blank.warnings)
    assert not marked.project.line.columns


@pytest.mark.parametrize("mark", MARKS)
def test_a_mark_is_no_tool_part_model_or_group_of_options(answered, mark):
    assert answered(table("Tools", "Hoist", f"Press, {mark}", mark)).project.line.extras.tools == [
        ("Hoist",),
        ("Press",),
        (),
    ]
    assert answered(table("Parts", "Base", mark)).project.line.extras.parts == [("Base",), ()]
    line = answered(f"task;model;time\n1;Van;5\n1;Car;6\n2;{mark};7\n").project.line
    assert (line.models, line.tasks[1].times) == (("Van", "Car"), (7, 7))
    options = f"\noption;group;take rate\nroof;{mark};70%\nhook;{mark};60%\n"
    line = answered(table("when", "roof", "hook", "") + options).project.line
    assert line.options == (Option("roof", rate=0.7), Option("hook", rate=0.6))


@pytest.mark.parametrize("header", ["side", "apart", "allowed stations"])
def test_a_mark_within_a_list_is_passed_over(read, header):
    first, second = CELLS[header]
    assert read(table(header, f"{first}, n/a", second)).project.line == read(table(header, first, second)).project.line


def test_a_mark_among_predecessors_is_not_the_tasks_n_and_a(read):
    line = read("task;predecessors;time\nA;n/a;1\nB;N/A;2\nN;;3\nP;B, N/A;4\n").project.line
    assert [task.predecessors for task in line.tasks] == [(), (), (), ("B",)]


def test_predecessors_that_are_still_to_be_found_are_refused(read):
    with pytest.raises(InputError, match="'tbd' names no task"):
        read("task;predecessors;time\n1;;1\n2;1;2\n3;tbd;4\n")


def test_names_that_only_look_like_marks_stay(read):
    assert read(table("side", "L/R", "front/rear")).project.line.tasks[1].side == ("front", "rear")
    assert read("task;model;time\n1;NA;5\n1;EU;6\n2;NA;7\n").project.line.models == ("NA", "EU")
    line = read(table("when", "TBC", "", "") + "\noption;group;take rate\nTBC;;70%\n").project.line
    assert line.tasks[0].when == "TBC"


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize(
    "field", [field for field in TRAILING if field.key not in TIME_FIELDS], ids=lambda own: own.key
)
def test_a_typed_mark_leaves_the_cell_blank(field, mark):
    task = Task("1", times=(5.0,))
    assert field.written(task, mark, Line(tasks=(task,))) == task
