"""The plant's own columns: read, saved, updated and written back with every cell as it was."""

import shutil
import subprocess
from dataclasses import fields, replace

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mmal_desktop import InputError
from mmal_desktop.analysis.hand_edits import move_task
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.source import open_source
from mmal_desktop.files.task_fields import LEADING, TRAILING
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.column_edits import limit_column, limit_tool
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.columns import OwnColumn, entry_text
from mmal_desktop.problem.tasks import DETAILS, Task
from mmal_desktop.problem.value_classes import plain_class
from mmal_desktop.project.printing import Printing
from mmal_desktop.project.project import Project
from tests.files.project.test_project_file import SAVED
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
        ("Area (m2)", ("30", "40", "20", "35"), "field"),
        ("Floor area", ("30", "40", "20", "35"), "field"),
        ("Tightening (Nm)", ("30", "40", "20", "35"), "field"),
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
        ("G", "Y", "R"),
        ("Added value", "Non-value added (unavoidable)", "No added value"),
        ("Value-added work", "Muda 1", "Non-value added but not required"),
        ("Wertschöpfung", "nicht wertschöpfend aber notwendig", "keine Wertschöpfung"),
        ("付加価値", "付帯作業", "付加価値なし"),
        ("VA", "NVA", "Waste"),
        ("Value added (VA)", "Necessary (NNVA)", "NVA - non value added"),
        *(("VA", "NNVA", text) for text in ("no necesario", "pas nécessaire", "nicht erforderlich", "필요없음")),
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
        (("1.10", "1.1", "2.50", "3"), ",", ["1.10", 1.1, 2.5, 3.0]),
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
        "Task 1 Set base: Tool: Hoist → none.",
        "Task 2 Fit motor: Area: 2 → 2.5.",
        "Not in the file, and kept as it was: Notes.",
    )
    assert not merge.conflicts


def test_an_update_follows_reworded_headers_and_tells_what_it_does_to_limits_and_notes(read):
    line = read(table("Tool,Area,Ergo,Notes", "Hoist,1,1,Heavy", ",2,1,", "Hoist,3,1,", ",4,1,")).project.line
    line = limit_tool(limit_column(limit_column(line, "area", 7), "ergo", 3), "hoist", 1)
    newer = read(
        table("Equipment,Area (m2),Ergo points,Notes", "Crane,3,2,", ",3,2,", "Crane,1,2,", ",3,2,")
    ).project.line
    merge = update(Project(line), newer)
    extras = merge.project.line.extras
    assert (extras.limits[0].amounts.tolist(), list(extras.tool_users)) == ([3, 3, 1, 3], ["Crane"])
    assert "The file's 'Area (m2)' was taken for the line's 'Area'." in merge.changes
    assert [conflict.partition(".")[0] for conflict in merge.conflicts] == [
        "The file has no column 'Ergo'",
        "No task needs 'Hoist' any more, so its limit does nothing",
        "The file is blank under 'Notes', which erases the note of task 1",
    ]


def test_a_joined_model_adds_its_tools_and_tells_of_other_amounts(read):
    line = read(table("Tool,Area", "Hoist,2", "Press,2", ",3", ",4")).project.line
    merge = join(Project(line), read(table("Tool,Area", "Crane,3", "press,2", "Saw,3", ",4")).project.line)
    assert merge.project.line.extras.tools == [("Hoist", "Crane"), ("Press",), ("Saw",), ()]
    assert merge.conflicts == ("Under 'Area' the file differs for task 1. The line's values stay.",)


@pytest.mark.parametrize(
    ("header", "classes"),
    [
        ("Value added", ["value-added", "waste"]),
        ("Non-value added", ["waste", "value-added"]),
        ("Waste", ["waste", None]),
        ("Value added (Y/N)", ["value-added", "waste"]),
        *((header, ["waste", "value-added"]) for header in ("NVA (Y/N)", "Non-value added (Y/N)", "Is NVA")),
        *((header, [None, None]) for header in ("Value added / non-value added", "VA/NVA", "Value or waste")),
    ],
)
def test_yes_and_no_answer_the_header(read, header, classes):
    assert read(table(header, "yes", "no", "yes", "no")).project.line.extras.value_classes[:2] == classes


@pytest.mark.parametrize("text", ["no waste", "partly value-added", "hardly any added value", "Java"])
def test_words_that_may_turn_a_spellings_meaning_leave_it_without_a_class(text):
    assert plain_class(text) is None


@pytest.mark.parametrize(
    ("cells", "classes"),
    [
        ("NNNN", [None] * 4),
        ("YNRN", ["value-added", "waste", None, "waste"]),
        ("VRWV", ["value-added", None, "waste", "value-added"]),
    ],
)
def test_a_letter_with_two_meanings_is_asked_about(read, cells, classes):
    reading = read(table("Value added", *cells))
    assert reading.project.line.extras.value_classes == classes and reading.warnings


def test_an_update_keeps_the_classes_when_the_header_asks_the_opposite(read):
    line = read(table("Value added", "yes", "no", "yes", "yes")).project.line
    newer = read(table("Non-value added", "no", "yes", "no", "no")).project.line
    assert update(Project(line), newer).project.line.extras.value_classes == line.extras.value_classes


@pytest.mark.parametrize("model", ["Rack", "Floor", "Shelf", "Rack (s)"])
def test_a_model_may_be_named_like_furniture(answered, model):
    line = answered(table(f"{model},Rack space", "20,1", "40,2", "20,1", "35,1")).project.line
    assert (len(line.models), line.columns) == (3, (OwnColumn("Rack space"),))


def test_a_limit_may_leave_out_a_unit_but_no_other_word(read):
    line = read(table("Area (m2),Area code,Part weight", *["1,7,2"] * 4)).project.line
    assert [limit.header for limit in limit_column(line, "area", 3).extras.limits] == ["Area (m2)"]
    with pytest.raises(InputError, match="no column 'part'"):
        limit_column(line, "part", 3)


@pytest.mark.parametrize(("header", "entry"), [("Reverse weight", 2.5), ("Number of kg", 2.5), ("Revision", "2.50")])
def test_a_last_zero_counts_only_under_a_header_for_codes(read, header, entry):
    assert read(table(header, "2.50", "1.25", "1.75", "3")).project.line.extras.entries(header)[0] == entry


def test_a_join_adds_no_tool_or_note_twice(read):
    line = read(table("Tool,Notes", '"Hoist, Press",Heavy', "-,", ",", ",")).project.line
    other = read(table("Tool,Notes", "Press,Wear gloves; mind the edge", "Saw,", ",", ",")).project.line
    first, second, *_ = join(join(Project(line), other).project, other).project.line.tasks
    assert dict(first.fields) == {"Tool": "Hoist, Press", "Notes": "Heavy; Wear gloves; mind the edge"}
    assert second.entry("Tool") == "Saw"


@pytest.mark.parametrize("part", ["Screw M6x1,25", "Allen key 2,5", "Gauge 0,125 mm", "Screw 3,5x16"])
def test_a_decimal_comma_does_not_split_a_part(read, part):
    assert read(table("Parts", f'"{part}, Nut"', "", "", "")).project.line.extras.parts[0] == (part, "Nut")


def test_a_comma_sets_off_numbered_tools_but_not_decimals(read):
    line = read(table("Tool no.", '"4711,4712"', '"1,2"', '"Wrench 12,5 Nm,Saw"', "")).project.line
    assert line.extras.tools == [("4711", "4712"), ("1", "2"), ("Wrench 12,5 Nm", "Saw"), ()]


def test_a_column_of_instructions_names_the_tasks_if_nothing_else_does(read):
    line = read("task,predecessors,time,Work instruction\n1,,5,Set the base\n2,1,6,Fit the motor\n").project.line
    assert [task.name for task in line.tasks] == ["Set the base", "Fit the motor"]


def test_a_header_of_two_rows_names_the_column_with_both(read):
    line = read("task,predecessors,time,Area\n,,s,m2\n1,,5,1\n2,1,6,2\n3,1,7,1\n").project.line
    assert limit_column(line, "area", 3).columns == (OwnColumn("Area m2", limit=3),)


@pytest.mark.parametrize("amount", [2, "2"])
def test_a_merged_tool_is_for_each_task_but_a_merged_amount_counts_once(tmp_path, amount):
    with xlsxwriter.Workbook(tmp_path / "line.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["task", "time", "Tool", "Area", "Note", "Parts"], [1, 5], [2, 6], [3, 7]]):
            sheet.write_row(row, 0, cells)
        for cells, value in (("C2:C3", "Hoist"), ("D2:D4", amount), ("E2:F2", "See drawing 12")):
            sheet.merge_range(cells, value)
    extras = read_file(tmp_path / "line.xlsx").project.line.extras
    assert (extras.tool_users, extras.parts) == ({"Hoist": [0, 1]}, [()] * 3)
    assert extras.entries("Area") == [amount, "", ""]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_numbers_that_are_formatted_as_codes_keep_their_zeros(tmp_path, kind):
    if kind != "xlsx" and not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    columns = [
        ("000", "task", 1, 2, 3),
        ("00", "time", 5, 6, 17),
        ("00000", "Part no.", 417, 4711, "by hand"),
        (r"000\-0000", "Drawing", 120034, 7, 123456789),
        ("0.00", "Area", 2, 0.5, 10),
    ]
    with xlsxwriter.Workbook(tmp_path / "line.xlsx") as book:
        sheet = book.add_worksheet()
        for column, (shown, *cells) in enumerate(columns):
            sheet.write_column(0, column, cells, book.add_format({"num_format": shown}))
    if kind != "xlsx":
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", "--headless", profile, "--convert-to", kind, "line.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    line = read_file(tmp_path / f"line.{kind}").project.line
    assert [(task.id, task.times) for task in line.tasks] == [("001", (5,)), ("002", (6,)), ("003", (17,))]
    assert line.extras.parts == [("00417",), ("04711",), ("by hand",)]
    assert line.extras.entries("Drawing") == ["012-0034", "000-0007", "12345-6789"]
    assert line.extras.entries("Area") == [2, 0.5, 10]


def test_a_saved_project_opens_with_its_columns_limits_working_order_and_printing(read, tmp_path):
    line = read(table("Tool,Area", "Hoist,1", "Press,2", "Hoist,3", ",4") + "demand,,,1,1\n").project.line
    line = replace(limit_tool(limit_column(line, "area", 7), "hoist", 1), name="Lamp").with_station_count(2)
    plan = move_task(score(line.instance, [0, 0, 0, 1], [0, 1]), 1, 0, step=1)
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
