import random
from dataclasses import replace

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.common.errors import InputError
from mmal_desktop.export.skill_matrix import write_skill_matrix
from mmal_desktop.files.csv_writing import CsvStyle
from mmal_desktop.files.people.reading import MarksDoubtError, SheetDoubtError, read_matrix, with_people_file
from mmal_desktop.files.source import open_source, pasted_source
from mmal_desktop.line.people_edits import with_presence, with_skills_by
from mmal_desktop.problem.people import Person
from tests.lines import random_line, seeds
from tests.people import lamp_line, lamp_team


def read(text, line=None, **choices):
    return read_matrix(line or lamp_line(), pasted_source(text), **choices)


def by_task(matrix, line=None):
    people = matrix.people
    paces = people.paces(people.persons, (line or lamp_line()).tasks).tolist()
    return {person.name: own for person, own in zip(people.persons, paces, strict=True)}


BY_STATION = {"Ann": [1, 1, 0.8, 0.8, 0, 0], "Bo": [0, 0, 1, 1, 1, 1]}


@pytest.mark.parametrize(
    "text",
    [
        "task,Ann,Bo\n10,100%,\n20,100%,\n30,80%,100%\n40,80%,100%\n50,,100%\n60,,100%",
        "No.,Name,Time (s),Ann,Bo\n10,Base,20,1,-\n20,Stem,20,1,-\n30,Wire,20,.8,1\n40,Solder,20,.8,1\n"
        "50,Shade,20,0,1\n60,Pack,20,n/a,1",
        "Name;base;stem;wire;solder;shade;pack\nAnn;1;1;0,8;0,8;;\nBo;;;1;1;1;1",
        "Skills,,,\nRev,2,,\n\nNo.,Staff no.,Name,OP10,Op 20,OP30 Packing\n1,4711,Ann,100,80,\n2,4712,Bo,,100,100",
        "Station,Ann,Bo\n,E100,E101\n1,x,\n2,80%,x\n3,,X",
        "Name,Shift,Station 1,Station 2,Station 3,Total\nAnn,Early,✓,80 %,,2\nBo,Early,no,yes,yes,2",
        "No.,Name,1,2,3\n1,Ann,100%,80%,\n2,Bo,,100%,100%",
    ],
)
def test_each_form_gives_the_same_paces(text):
    matrix = read(text)
    assert by_task(matrix) == BY_STATION and matrix.people.skills_by == "id"


def test_skills_by_group_or_own_column_stay_so():
    matrix = read("Name,body,ELECTRICS\nAnn,x,\nBo,x,x")
    assert matrix.people.skills_by == "group" and matrix.people.persons[0].paces == (("Body", 1.0),)
    matrix = read("Name,Hot work\nAnn,no\nBo,yes")
    assert by_task(matrix) == {"Ann": [1, 1, 1, 0, 1, 1], "Bo": [1] * 6}
    assert matrix.warnings == ("There is no Licence for tasks 10, 20, 30, 50 and 60, so everyone can do that at 100%.",)


@given(seeds, st.integers(1, 30), st.integers(1, 8), st.booleans())
def test_numbered_tasks_and_exact_percentages_read_back_either_way_round(seed, tasks, count, is_turned):
    rng, line = random.Random(seed), random_line(seed, tasks)
    texts = [
        [f"{100 / rng.uniform(1, 90):.10f}%" if rng.random() < 0.8 or not t else "" for t in range(tasks)]
        for _ in range(count)
    ]
    rows = [["task", *line.task_index], *([f"P{at}", *own] for at, own in enumerate(texts, 1))]
    matrix = read("\n".join(map(",".join, zip(*rows, strict=True) if is_turned else rows)), line)
    assert list(by_task(matrix, line)) == [row[0] for row in rows[1:]] and not matrix.warnings
    for found, own in zip(by_task(matrix, line).values(), texts, strict=True):
        assert found == pytest.approx([float(text[:-1] or 0) / 100 for text in own], rel=1e-14)


@pytest.mark.parametrize(
    "marks", [("1", "3", "4"), ("I", "U", "O"), ("◔", "◕", "●"), ("X", "△", "✓"), ("1", "2", "TRAINER")]
)
def test_levels_are_no_paces_until_the_user_says(marks):
    low, middle, top = marks
    text = f"Name,OP10,OP20,OP30\nAnn,{top},{middle},{low}\nBo,0,{top},{top}"
    with pytest.raises(MarksDoubtError) as doubt:
        read(text)
    assert doubt.value.counts == {low: 1, middle: 1, top: 3}
    matrix = read(text, trained={middle.lower(): 0.8, top: 1.0})
    assert by_task(matrix) == BY_STATION and matrix.warnings == (f"Cells that hold {low} are taken as not trained.",)


def test_dates_beside_the_skills_are_no_skill():
    matrix = read("Name,OP10,OP20,OP30,Last audit\nAnn,100%,80%,,2026-11-02\nBo,,100%,100%,2026-11-02")
    assert by_task(matrix) == BY_STATION and matrix.warnings == ("Not used: column E ('Last audit').",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,OP10,OP20,OP30\nAnn,25%,50%,75%\nBo,100%,,", "hold 25%, 50%, 75% and 100%"),
        ("Name,OP10,OP20,OP30\nAnn,2026-03-01,,\nBo,,2025-01-09,2025-01-09", "hold DATE"),
        ("Name,OP10,OP20,OP30\nAnn,x,#REF!,x", r"Cell C2 \(Ann\): '#REF!' is a spreadsheet's error"),
        ("Name,OP10,OP20,OP30\nAnn,80%,-5%,80%", r"Cell C2 \(Ann\): a pace must be from"),
        ("Name,OP10,OP20,OP30\nAnn,x,,x\nann,x,x,", "'Ann' heads row 2 and row 3"),
        ("station,Ann\nOP10,x\nOP20,x\nOP30,x\nOP10,80%", r"Cell B5 \(Ann\): cell B2 is for the same work"),
        ("task,name,Ann\n10,Base,x\n20,Wire,x\n30,Stem,x\n40,Solder,x", "Cells A3 .* and B3 .* name different tasks"),
        ("station,Ann,Bo,Load\nOP10,x,,45\nOP20,x,x,50\nOP30,,x,38", r"Only column D \('Load'\) has plain numbers"),
        ("Name,Here,OP10,OP20,OP30\nAnn,late,x,x,x", r"Cell B2 \(Ann\): 'late' does not say"),
        ("Name,Here,OP10,OP20,OP30\nAnn,yes,x,x,x\nBo,no,x,x,x\nCy,,x,x,x", r"Cell B4 \(Cy\): a blank"),
        ("Name,Welding,Painting\nAnn,x,x", "No skill matrix was found"),
        ("task,predecessors,A,B\n10,,30,40\n20,10,30,45\n30,20,50,50", "No skill matrix was found"),
    ],
)
def test_a_doubt_is_refused_with_its_place(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("title", "cells"),
    [("Here today", "x,,x"), ("Present", "yes,no,1"), ("Absent", ",x,"), ("Attendance", ",sick,"), ("Here", "✓,x,✓")],
)
def test_who_is_here(title, cells):
    matrix = read(f"station,Ann,Bo,Cy\nOP10,x,x,x\nOP20,x,x,x\nOP30,x,x,x\n{title},{cells}")
    assert [person.is_here for person in matrix.people.persons] == [True, False, True] and not matrix.warnings


def test_all_that_is_left_out_is_named_and_namesakes_get_their_numbers():
    matrix = read(
        "Staff no.,First name,Surname,OP10,OP20,OP90,Remarks\n,,Early shift\n4711,Ann,Doe,x,x,x,Part time\n"
        "4712,Ann,Doe,x,,x,\n4713,Bo,Roe,x,,,\n,,Total,3,1,2"
    )
    assert list(by_task(matrix)) == ["Ann Doe (4711)", "Ann Doe (4712)", "Bo Roe"]
    assert matrix.warnings == (
        "These skills match no task of the line, and are left out: 'OP90'.",
        "Not used: column G ('Remarks'), row 2 ('Early shift') and row 6 ('Total').",
        "The matrix does not cover tasks 50 and 60, so no one is trained for that yet.",
    )


def test_a_workbook_with_percentage_cells_a_leaver_and_a_sheet_for_each_shift(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "skills.xlsx") as book:
        percent, struck = book.add_format({"num_format": "0%"}), book.add_format({"font_strikeout": True})
        for name in ("Early", "Late"):
            sheet = book.add_worksheet(name)
            sheet.write_row(1, 1, ["Name", "OP10", "OP20", "OP30"])
            sheet.write_column(2, 1, ["Ann", "Bo"])
            sheet.write_row(2, 2, [1, 0.8], percent)
            sheet.write_row(3, 3, [1, 1 if name == "Early" else 3], percent)
            sheet.write_row(4, 1, ["Cy", 1, 1, 1], struck)
    with pytest.raises(SheetDoubtError):
        read_matrix(lamp_line(), open_source(path))
    assert by_task(read_matrix(lamp_line(), open_source(path), "early")) == BY_STATION
    late = read_matrix(lamp_line(), open_source(path), "Late")
    assert by_task(late)["Bo"][-1] == 3 and late.warnings == ("Not used: row 5 ('Cy').",)


@pytest.mark.parametrize("basis", ["group", "id"])
@pytest.mark.parametrize(
    ("name", "style"), [("a.xlsx", CsvStyle()), ("a.csv", CsvStyle()), ("a.csv", CsvStyle(";", ","))]
)
def test_an_export_imports_back(tmp_path, basis, name, style):
    line = with_skills_by(lamp_team(Person("=Doe, Jo", (("Body", 0.875),), False), Person("New")), basis)
    write_skill_matrix(tmp_path / name, line, style)
    again, warnings = with_people_file(lamp_line(), tmp_path / name, None, None, None)
    assert (again.people, warnings) == (line.people, [])


def test_importing_again_keeps_who_is_ticked(tmp_path):
    (path := tmp_path / "skills.csv").write_text("Name,Body,Electrics\nworker a,x,x\nWorker D,x,", "utf-8")
    line, _ = with_people_file(with_presence(lamp_team(), {"Worker A"}, is_here=False), path, None, None, None)
    assert [(person.name, person.is_here) for person in line.people.persons] == [
        ("worker a", False),
        ("Worker D", True),
    ]


def test_values_that_two_columns_share_need_a_heading():
    line = lamp_line()
    line = replace(line, tasks=tuple(replace(t, zone="Body" if t.id == "10" else "Electrics") for t in line.tasks))
    with pytest.raises(InputError, match="may be the line's group or its zone"):
        read("Skill,Ann\nBody,x\nElectrics,x", line)
    assert read("Zone,Ann\nBody,x\nElectrics,x", line).people.skills_by == "zone"
