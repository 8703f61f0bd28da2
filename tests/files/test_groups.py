from dataclasses import replace

import pytest

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.recalling import with_group_column
from mmal_desktop.files.source import pasted_source
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.column_edits import limit_column, set_column
from mmal_desktop.project.project import Project
from tests.files.merging.test_updating import updated


def table(header, cells=("Axle", "axle", "n/a", "Cab")):
    rows = (f"{n},Fit part {n},{cell},{10 + n},{20 + n}" for n, cell in enumerate(cells, 1))
    return "\n".join([f"task,name,{header},Basic,Deluxe", *rows])


def groups(line):
    return [task.group for task in line.tasks]


@pytest.mark.parametrize("header", ["group", "Sub-assembly", "SubAssembly No.", "Assembly group", "Baugruppe"])
def test_the_column_is_found_by_its_header(header):
    seen = preview(pasted_source(table(header)))
    assert groups(seen.line) == ["Axle", "Axle", "", "Cab"] and not seen.line.columns
    assert not [warning for warning in seen.warnings if header in warning]


@pytest.mark.parametrize(
    ("header", "role"),
    [("Together group", "together"), ("Apart group", "apart"), ("Option group", "field"), ("Family", "field")],
)
def test_other_groups_keep_their_meaning(header, role):
    assert preview(pasted_source(table(header))).roles[2] == role


def test_numbers_are_groups_and_no_model_and_an_assembly_goes_before_a_bare_group():
    line = preview(pasted_source(table("Group", "1122"))).line
    assert (line.models, groups(line)) == (("Basic", "Deluxe"), list("1122"))
    assert preview(pasted_source(table("Group,Baugruppe", ["x,Axle"] * 3))).roles[2:4] == ("field", "group")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("cells", [("Axle", "Axle", "", "Cab"), ("007", "=1+1", "axle", "AXLE")])
def test_groups_are_exported_beside_those_of_options_and_an_own_column_of_that_name(tmp_path, suffix, cells):
    text = table("when", ("", "AC", "", "")) + "\n\noption,group,take rate\nAC,Climate,30%"
    line = preview(pasted_source(text)).line
    line = replace(line, tasks=tuple(replace(t, group=cell) for t, cell in zip(line.tasks, cells, strict=True)))
    for own in (line, set_column(line, None, "Assembly group", "field")):
        write_task_table(tmp_path / f"x{suffix}", own)
        again = read_file(tmp_path / f"x{suffix}").project.line
        assert (again.tasks, again.columns, again.options[0].group) == (own.tasks, own.columns, "Climate")


def test_an_update_changes_groups_only_if_it_has_their_column():
    project = Project(preview(pasted_source(table("group"))).line)
    assert groups(updated(project, table("Zone")).project.line) == groups(project.line)
    merge = updated(project, table("Baugruppe", ("Axle", "Cab", "", "Cab")))
    assert merge.changes == ("Task 2 Fit part 2: group Axle → Cab.",)


@pytest.mark.parametrize("header", ["Assembly group", "Zone"])
def test_a_kept_column_stays_so_until_it_is_given_the_role(header):
    kept = Project(preview(pasted_source(table(header)), Choices(roles={2: "field"})).line)
    newer = table(header, "wxyz")
    line = updated(kept, newer).project.line
    assert (line.extras.entries(header), any(groups(line))) == (list("wxyz"), False)
    given = with_group_column(kept, header)
    assert (groups(given.line), given.line.columns) == (["Axle", "Axle", "", "Cab"], ())
    line = updated(given, newer).project.line
    assert (groups(line), line.columns) == (list("wxyz"), ())


def test_giving_the_role_loses_no_group_and_no_limit():
    line = preview(pasted_source(table("Group,Area", ["x,1"] * 3))).line
    with pytest.raises(InputError, match="have groups already"):
        with_group_column(Project(line), "Area")
    limited = limit_column(replace(line, tasks=tuple(task.without("group") for task in line.tasks)), "Area", 2)
    with pytest.raises(InputError, match="has a limit"):
        with_group_column(Project(limited), "Area")
