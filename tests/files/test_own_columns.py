"""The plant's own columns: read, saved, updated and written back with every cell as it was."""

from dataclasses import fields, replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mmal_desktop import InputError
from mmal_desktop.analysis.adjusting import move_task
from mmal_desktop.analysis.objectives import score
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.merging import join, update
from mmal_desktop.files.project_file import save_project
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import open_source
from mmal_desktop.files.task_fields import LEADING, TRAILING
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.model.column_edits import limit_column, limit_tool
from mmal_desktop.model.columns import OwnColumn, entry_text
from mmal_desktop.model.line import DETAILS, Task
from mmal_desktop.model.printing import Printing
from mmal_desktop.model.project import Project
from tests.files.test_project_file import SAVED
from tests.lines import random_line

HEAD = "task,name,predecessors,Basic,Deluxe"
ROWS = "1,Set base,,30,30", "2,Fit motor,1,42,55", "3,Fit switch,1,18,18", "4,Pack it,2 3,40,44"


def table(header, *cells):
    return "\n".join(f"{row},{cell}" for row, cell in zip((HEAD, *ROWS), (header, *cells), strict=True)) + "\n"


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        *((header, ("Hoist", "", "Press", "Hoist"), "tool") for header in ("Tool", "Tools needed", "Werkzeug", "공구")),
        *((header, ("Base", "Motor", "", "Box"), "parts") for header in ("Parts", "Material", "Bauteile", "부품")),
        ("Part no.", ("4711", "0815", "", "4712"), "parts"),
        *(
            (header, ("Wear gloves", "", "", "Heavy"), "note")
            for header in ("Safety note", "Remarks", "Hinweise", "비고")
        ),
        *((header, ("VA", "NVA", "NNVA", "VA"), "value") for header in ("Value", "VA/NVA", "Class")),
        ("Value added?", ("yes", "no", "yes", "yes"), "value"),
        ("Value", ("12.5", "300", "1", "0"), "field"),
        ("Tool time", ("a", "b", "c", "d"), "field"),
        ("Tool cost", ("1000", "2000", "0", "500"), "field"),
        ("Shelf space", ("1.5", "0.5", "2", "1"), "field"),
    ],
)
def test_a_column_gets_its_role(read, header, cells, role):
    line = read(table(header, *cells)).project.line
    assert (line.models, line.columns) == (("Basic", "Deluxe"), (OwnColumn(header, role),))
    assert list(map(entry_text, line.extras.entries(header))) == list(cells)


@pytest.mark.parametrize(
    "spellings",
    [
        ("VA", "NNVA", "NVA"),
        ("Value-added", "Necessary non-value-added", "Non value added"),
        ("value adding", "required", "Unnecessary"),
        ("V", "N", "W"),
        ("VA", "NVA", "Waste"),
        ("wertschöpfend", "notwendig", "nicht wertschöpfend"),
        ("부가가치", "부수작업", "비부가가치"),
        ("正味作業", "付随作業", "ムダ"),
        ("valeur ajoutée", "nécessaire", "sans valeur ajoutée"),
        ("green", "yellow", "red"),
    ],
)
def test_value_classes_are_known_in_the_plants_spelling(read, spellings):
    reading = read(table("Value", *spellings, ""))
    assert reading.project.line.extras.value_classes == ["value-added", "necessary", "waste", None]
    assert not reading.warnings


def test_an_unknown_class_is_asked_about_and_never_guessed(read, saved):
    text = table("Value class", "VA", "Z2", "waste", "z2")
    assert read(text).project.line.extras.value_classes == ["value-added", None, "waste", None]
    assert "'Z2' under 'Value class' is no known value class" in read(text).warnings[0]
    line = preview(open_source(saved(text)), Choices(answers={"class Z2": "necessary"})).line
    assert line.extras.value_classes == ["value-added", "necessary", "waste", "necessary"]
    assert read(table("Value added", "Y", "N", "Y", "Y")).project.line.extras.value_classes[1] == "waste"


@pytest.mark.parametrize(
    ("cells", "separator", "entries"),
    [
        (("1.5", "2", "-3", ""), ",", [1.5, 2.0, -3.0, ""]),
        (("4.5E+00", "\uff14\uff0e\uff15", "3", "2²"), ";", [4.5, 4.5, 3.0, "2²"]),
        (("1,5", "2", "tbd", "0,25"), ";", [1.5, 2.0, "tbd", 0.25]),
        (("1,250", "2", "3", "4"), ";", ["1,250", 2.0, 3.0, 4.0]),
        (("007", "12", "13", "14"), ",", ["007", "12", "13", "14"]),
        (("12E3", "1234567890123456789", "+49", "4"), ",", ["12E3", "1234567890123456789", "+49", "4"]),
    ],
)
def test_in_a_text_file_only_what_is_plainly_a_number_becomes_one(read, cells, separator, entries):
    text = table("Weight", *("@" + str(n) for n in range(4))).replace(",", separator)
    for n, cell in enumerate(cells):
        text = text.replace(f"@{n}", cell)
    assert read(text).project.line.extras.entries("Weight") == entries


def test_a_task_with_a_row_for_each_model_keeps_what_each_row_says(read):
    text = "task,model,time,Tool\n1,A,5,Hoist\n1,B,6,Hoist\n2,A,7,Press\n2,B,8,Jig\n3,A,4,\n3,B,4,Saw\n"
    assert read(text).project.line.extras.tools == [("Hoist",), ("Press", "Jig"), ("Saw",)]


def test_columns_with_one_header_or_none_are_told_apart_and_a_skipped_one_is_dropped(read):
    text = table("Tool,Tool,,Secret", "a,b,x,s", "c,,y,s", ",,,s", ",d,,s")
    line = read(
        text, columns=["id", "name", "predecessors", "time", "time", "tool", "tool", "field", "skip"]
    ).project.line
    assert [column.header for column in line.columns] == ["Tool", "Tool (2)", "Column H"]
    assert line.extras.tools == [("a", "b"), ("c",), (), ("d",)]


texts = st.sampled_from(
    ["=1+1", "007", "<r>x</r>", "a, b", "two\nrows", "모터", "1.10", "#N/A", "Total", "-", "2-4", ""]
)
headers = st.sampled_from(["Tool", "Aids", "time", "Side", "=A1", "predecessors", "Demand", "Basic", "note: x", "면적"])


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.dictionaries(headers, st.sampled_from(["tool", "parts", "note", "field"]), min_size=1, max_size=4), st.data())
def test_the_task_table_and_the_project_give_every_cell_back(tmp_path, roles, data):
    line = replace(random_line(3, 5, 2), columns=tuple(OwnColumn(*column) for column in roles.items()))
    entries = texts | st.sampled_from([0.0, 4.5, -2.0, 1e-3, 1250.0])
    line = replace(line, tasks=tuple(task.with_entries({h: data.draw(entries) for h in roles}) for task in line.tasks))
    save_project(tmp_path / "line.mmal", Project(line))
    write_task_table(tmp_path / "line.xlsx", line)
    for name in ("line.mmal", "line.xlsx"):
        again = read_file(tmp_path / name).project.line
        assert (again.columns, again.tasks, again.models) == (line.columns, line.tasks, line.models)


def test_next_months_file_updates_its_columns_and_leaves_the_others_and_the_limits(read):
    line = read(table("Tool,Area,Notes", "Hoist,1,Heavy", "Press,2,", "Hoist,3,", ",4,Last")).project.line
    line = limit_tool(limit_column(line, "area", 7), "hoist", 1)
    newer = read(table("AREA,tool,Parts", "1,,Base", "2.5,Press,", "3,Hoist,", "4,,")).project.line
    merge = update(Project(line), newer)
    updated = merge.project.line
    assert updated.columns == (*line.columns, OwnColumn("Parts", "parts")) and updated.tool_limits == (("Hoist", 1),)
    assert dict(updated.tasks[0].fields) == {"Area": 1.0, "Notes": "Heavy", "Parts": "Base"}
    assert merge.changes == (
        "New column: Parts.",
        "Task 1 Set base: Tool Hoist → none.",
        "Task 2 Fit motor: Area 2 → 2.5.",
        "Not in the file, and kept as it was: Notes.",
    )
    joined = join(Project(line), newer).project.line
    assert dict(joined.tasks[0].fields) == dict(line.tasks[0].fields) | {"Parts": "Base"}


def test_a_saved_project_opens_with_its_columns_limits_working_order_and_printing(read, tmp_path):
    line = read(table("Tool,Area", "Hoist,1", "Press,2", "Hoist,3", ",4") + "demand,,,1,1\n").project.line
    line = replace(limit_tool(limit_column(line, "area", 7), "hoist", 1), name="Lamp").with_station_count(2)
    plan = move_task(score(line, [0, 0, 0, 1], [0, 1]), 1, 0, step=1)
    project = Project(line, edited_plan=plan, printing=Printing("letter", "C"))
    save_project(tmp_path / "again.mmal", project)
    for path in (tmp_path / "again.mmal", SAVED / "version-2-columns.mmal"):
        assert read_file(path).project == project
        assert read_file(path).project.edited_plan.workers[0].tasks == (0, 1, 2)
    (tmp_path / "bad.mmal").write_text(path.read_text("utf-8").replace('"header": "Area"', '"header": "X"'), "utf-8")
    with pytest.raises(InputError, match="task 1 has a field twice, or one that is not among the columns"):
        read_file(tmp_path / "bad.mmal")


def test_each_field_of_a_task_has_a_column():
    details = [detail for own in DETAILS.values() for detail in own]
    known = {"times", "fields", *details, *(column.key for column in LEADING + TRAILING)}
    assert {field.name for field in fields(Task)} == known
