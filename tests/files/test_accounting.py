"""Everything in a file is used or named as left out, and a reading that the table contradicts is questioned."""

import json
import random
import re
import string
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.cli import main
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.reading import preview
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.files.source import Source, pasted_source
from tests.files.tables import ARCS, BASIC, BODY, CLEAN, DELUXE, HEADER, NAMES, assert_is_the_line, grid, rows

ONE = "task,name,predecessors,time\n" + rows("{id},{name},{before},{a}")
DEMAND = "demand,,,3,1\n"
GOOD = [
    CLEAN,
    CLEAN + DEMAND,
    ONE,
    "Op,Time (s),Successors\n" + rows("{id},{b},{after}", call="OP{}0".format),
    "task,predecessors,Basic\n" + rows("{id},{before},{b}"),
]


def with_column(text, title, values):
    lines = text.splitlines()
    cells = [title, *values, *[""] * len(lines)]
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, cells, strict=False))


def told(seen):
    asked = (text for question in seen.questions for text in (question.text, *question.options.values()))
    return " ".join([*seen.warnings, *asked, *(problem.message for problem in seen.problems)])


def word(rng):
    return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(5, 9))).capitalize()


CONTENTS = [
    word,
    lambda rng: f"{word(rng)} {word(rng)}",
    lambda rng: str(rng.randint(0, 1)),
    lambda rng: str(rng.randint(1, 9)),
    lambda rng: str(rng.randint(100, 999)),
    lambda rng: f"{rng.uniform(0, 90):.1f}",
    lambda rng: f"{rng.randint(1, 100)}%",
    lambda rng: f"{rng.randint(1, 60)} kg",
    lambda rng: rng.choice(["x", ""]),
    lambda rng: f"2026-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}",
    lambda rng: f"{word(rng)[:2].upper()}-{rng.randint(100, 999)}",
]


def content(rng):
    one = rng.choice(CONTENTS)
    return rng.choice([one, one, lambda rng: rng.choice([*CONTENTS, lambda _: ""])(rng)])


def add_column(table, rng):
    at, cell, title = rng.randint(0, len(table[0])), content(rng), word(rng)
    cells = [title, *(cell(rng) for _ in NAMES), ""]
    return [[*row[:at], own, *row[at:]] for row, own in zip(table, cells, strict=False)], [], f"'{title}'"


def add_row(table, rng):
    """It starts with a word. A row with an id like the others' and a time is simply another task."""
    at, cell = rng.randint(0, len(table)), content(rng)
    return [*table[:at], [word(rng), *(cell(rng) for _ in table[0][1:])], *table[at:]], [], rf"row {at + 1}\b"


def add_sheet(table, rng):
    cells = [content(rng) for _ in range(rng.randint(1, 5))]
    extra = [[word(rng) for _ in cells], *([cell(rng) for cell in cells] for _ in range(rng.randint(0, 12)))]
    return table, [Sheet("Extra", extra)], "'Extra'"


@settings(max_examples=600)
@given(st.sampled_from(GOOD), st.sampled_from([add_column, add_row, add_sheet]), st.integers(0, 2**32))
def test_whatever_is_added_to_a_good_table_is_named(text, add, seed):
    rng, table = random.Random(seed), [row.split(",") for row in text.splitlines()]
    before = preview(Source("line", (Sheet("Line", table),)))
    assert told(before) == ""
    table, extra, name = add(table, rng)
    sheets = [Sheet("Line", table), *extra]
    rng.shuffle(sheets)
    seen = preview(Source("line", tuple(sheets)))
    if seen.line != before.line:  # Then it is not enough to say that the addition was not used.
        seen = replace(seen, warnings=tuple(text for text in seen.warnings if not text.startswith("Not used")))
    assert re.search(name, told(seen)), table


def test_check_gives_each_column_its_role(saved, capsys):
    text = with_column(with_column(CLEAN, "yield", ["100%"] * 7), "Tool", ["driver"] * 7)
    assert main(["check", str(saved(text)), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    roles = "id", "name", "predecessors", "time", "time", "field", "tool"
    assert answer["columns"] == [
        {"header": header, "role": role} for header, role in zip(text.split("\n")[0].split(","), roles, strict=True)
    ]
    assert answer["warnings"] == ["Kept with the tasks, and not read as times or rules: column F ('yield')."]
    assert answer["tasks"][0]["fields"] == {"yield": "100%", "Tool": "driver"}


def test_a_remark_beside_a_closing_row_and_a_column_of_demand(read):
    assert read(CLEAN + "takt,,,90,ask sales\n").warnings == ("Not used: cell E9 ('ask sales').",)
    reading = read("task,model,time,demand\n1,A,5,3\n1,B,6,1\n2,A,7,3\n2,B,8,1\n")
    assert (reading.columns[-1], reading.project.line.demand) == (("demand", "demand"), (3, 1))


FIRST, REST = BODY.splitlines(keepends=True)[:3], BODY.splitlines(keepends=True)[3:]
SUMS = {
    "by a name": HEADER + "HEATER,,,213.5,310\n" + BODY,
    "by an id like the others": HEADER + "0,Fan heater,,213.5,310\n" + BODY,
    "without an id": HEADER + ",Fan heater,,213.5,310\n" + BODY,
    "out of date": HEADER + "0,Fan heater,,200,305\n" + BODY,
    "rounded": HEADER + "HEATER,,,214,310\n" + BODY,
    "below, by an id like the others": CLEAN + "8,Fan heater,,213.5,310\n",
    "over each section": "".join([HEADER, "Frame,,,90.5,103\n", *FIRST, "Housing,,,123,207\n", *REST]),
    "numbered, within another": "".join(
        [HEADER, "10,Heater,,213.5,310\n11,Frame,,90.5,103\n", *FIRST, "12,Housing,,123,207\n", *REST]
    ),
}


@pytest.mark.parametrize("shape", SUMS)
def test_a_row_of_sums_is_no_task(answered, shape):
    reading = answered(SUMS[shape])
    assert_is_the_line(reading.project.line)
    assert re.search(r"What is row \d+ [^?]*\? A total|^Not used: row 2", " ".join(reading.warnings))


def test_a_sum_can_be_called_a_task_and_a_task_that_happens_to_be_one_stays(answered):
    assert len(preview(pasted_source(SUMS["by a name"]), Choices(answers={"row heater": "task"})).line.tasks) == 8
    assert len(answered("task,time\n1,30\n2,12\n3,18\n4,7\n").project.line.tasks) == 4
    assert len(answered("task,time\n1,30\n2,12\n3,18\n").project.line.tasks) == 3
    assert len(answered("task,time,predecessors\n1,12,\n2,5,\n3,4,2\n4,3,3\n").project.line.tasks) == 4
    assert len(answered("task,time,predecessors\n1,10,\n1.1,10,\n2,5,1.1\n").project.line.tasks) == 3
    assert len(answered("task,time\nWhole line,22\nFit,5\nTest,6\nPack,4\nShip,7\n").project.line.tasks) == 4


SPILLS = {
    "into a text": "id;Basic;Deluxe;predecessors;tool;remark\n"
    + rows("{id};{a};{b};{before};driver", ";", call="T{}".format),
    "into the times": HEADER + rows("{id},{name},{before},{a},{b}", ","),
    "into the times, with a column to spare": "task,predecessors,Basic,Deluxe,remark\n"
    + rows("{id},{before},{a},{b}", ","),
    "into the name": "task,successors,name,Basic,Deluxe\n" + rows("{id},{after},{name},{a},{b}", ","),
    "in a workbook": {
        "Line": grid("task,Basic,Deluxe,predecessors,tool\n" + rows("{id},{a},{b},{before},driver", ","))
    },
}


@pytest.mark.parametrize("shape", SPILLS)
def test_a_list_that_spilled_into_the_next_cell(answered, shape):
    reading = answered(SPILLS[shape])
    assert_is_the_line(reading.project.line)
    assert "spilled" in reading.warnings[0]


@pytest.mark.parametrize(
    ("title", "values"),
    [("Glue sets", [0, 900, 0, 0, 600, 0, 600]), ("Strain", [12, 31, 44, 25, 9, 17, 6])],
)
@pytest.mark.parametrize("demand", ["", DEMAND])
def test_numbers_unlike_the_models_are_neither_taken_nor_left_by_default(read, title, values, demand):
    text = with_column(CLEAN + demand, title, values)
    with pytest.raises(InputError, match=f"{title}.*--columns id,name,predecessors,time,time,field"):
        read(text)
    line = read(text, columns="id,name,predecessors,time,time,field").project.line
    assert_is_the_line(line)
    assert line.columns[0].header == title


@pytest.mark.parametrize(
    ("titles", "key"),
    [
        ("Labor time (s),Cure time (s)", "cure_time"),
        ("Operator time,Machine time", "machine_time"),
        ("Operator (s),Robot (s)", "machine_time"),
        ("Handzeit,Prozesszeit", "machine_time"),
        ("Labor,Cure", "cure_time"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_only_the_workers_time_is_the_task_time(read, titles, key, order):
    unattended = [0, 0, 600, 0, 0, 900, 0]
    pairs = [titles.split(","), *zip(BASIC, unattended, strict=True)]
    text = "task,predecessors\n" + rows("{id},{before}")
    for title, *values in list(zip(*pairs, strict=True))[::order]:
        text = with_column(text, title, values)
    line = read(text).project.line
    assert_is_the_line(line, models=1)
    assert [getattr(task, key) for task in line.tasks] == unattended


def test_a_doubted_column_is_a_model_by_an_answer_or_by_its_demand():
    text = with_column(CLEAN, "Spare", [1, 3, 2, 5, 1, 1, 2])
    [question] = preview(pasted_source(text)).questions
    assert len(preview(pasted_source(text), Choices(answers={question.key: "basic, deluxe, spare"})).line.models) == 3
    seen = preview(pasted_source(text + "demand,,,3,1,1\n"))
    assert (len(seen.line.models), told(seen)) == (3, "")


@pytest.mark.parametrize("name", ["Current", "Today", "Sigma", "Weight", "Linked", "Station"])
@pytest.mark.parametrize("demand", ["", DEMAND])
def test_a_model_may_have_a_name_that_means_something_else(answered, name, demand):
    answers = {f"current {name.lower()}": "time"}
    line = answered(CLEAN.replace("Deluxe", name) + demand, **answers).project.line
    assert_is_the_line(line)
    assert (line.models, line.has_current_line, line.has_rules) == (("Basic", name), False, False)


@pytest.mark.parametrize(
    ("pattern", "sheets", "cause"),
    [
        ("{b} sg", {}, "'30 sg' under 'Deluxe' is not a number"),
        ("{n}{n} sg", {"Sales": "Model,Demand\nBasic,3\nDeluxe,1"}, "'11 sg' under 'Deluxe' is not a number"),
        ("2026-05-0{n}", {"Line": DEMAND}, "under 'Deluxe' is a date"),
    ],
)
def test_a_model_with_unreadable_times_does_not_vanish(read, pattern, sheets, cause):
    line = HEADER + rows("{id},{name},{before},{a}," + pattern) + sheets.get("Line", "")
    with pytest.raises(InputError, match=cause):
        read({name: grid(text) for name, text in (sheets | {"Line": line}).items()})


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("1", "0"), ("1", ""), ("yes", "no"), ("✓", "-")])
@pytest.mark.parametrize("demand", ["", "demand,,,,3,1\n"])
def test_one_time_with_a_mark_under_each_model(read, yes, no, demand):
    text = "task,name,predecessors,time\n" + rows("{id},{name},{before},{b}")
    text = with_column(with_column(text, "Basic", [yes if time else no for time in BASIC]), "Deluxe", [yes] * 7)
    line = read(text + demand).project.line
    assert (line.models, line.demand) == (("Basic", "Deluxe"), (3, 1) if demand else None)
    assert line.model_times.tolist() == [[time * bool(basic), time] for basic, time in zip(BASIC, DELUXE, strict=True)]


def test_marks_that_exclude_each_other_are_asked_about(read):
    with pytest.raises(InputError, match=r"marks in column E \('Left'\)"):
        read(with_column(with_column(ONE, "Left", "x x x x"), "Right", " x x x "))


@pytest.mark.parametrize("header", ["line_name,id,operation_name", "Name,id,Description", "Line name,id,Was"])
def test_a_constant_column_is_not_the_names(read, header):
    line = read(f"{header},time,predecessors\n" + rows("Heater line,{id},{name},{a},{before}")).project.line
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize("rating", [[0.9, 1, 1.1, 1, 0.9, 1, 1], [95, 100, 105, 90, 85, 110, 80]])
@pytest.mark.parametrize("title", ["Poste", "Part", "Kürzel"])
def test_the_ids_are_what_the_predecessors_name(answered, rating, title):
    text = f"Description,{title},Predecessors,Time\n" + rows("{name},{id},{before},{a}", call="#HT-{}0".format)
    line = answered(with_column(text, "Activity", rating)).project.line
    assert_is_the_line(line, models=1)
    assert line.tasks[0].id == "#HT-10"


@pytest.mark.parametrize("last", ["LOT 12 400 00,bench,4", "LOT 12 400 00,,0", "FINAL PACK BOX,bench,4"])
def test_a_task_whose_code_has_spaces(answered, last):
    reading = answered(f"Code,Machine,Time\nAS001,press,5\nAS002,press,7\nAS003,press,8\n{last}\n")
    assert [task.id for task in reading.project.line.tasks][3:] == [last.split(",")[0]]


@pytest.mark.parametrize("gap", [",", ",,"])
@pytest.mark.parametrize("height", [3, 4])
def test_a_table_in_parts_side_by_side(gap, height):
    lines = [*BODY.splitlines(), ",,,,", ",,,,"]
    parts = [[HEADER.strip(), *lines[first : first + height]] for first in range(0, 7, height)]
    text = "".join(gap.join(row) + "\n" for row in zip(*parts, strict=True))
    seen = preview(pasted_source(text))
    assert_is_the_line(seen.line)
    assert ([question.key for question in seen.questions], seen.warnings) == (["halves"], ())
    source = pasted_source(text.replace(",64", ",tbd"))
    [problem] = preview(source).problems
    assert problem.message.startswith(f"Cell {'JK'[len(gap) - 1]}{6 - height} ")
    assert_is_the_line(preview(source, Choices(fixes={Cell(*problem.cell): "64"})).line)


def test_the_same_tasks_side_by_side_are_two_models(read):
    line = read("Task,Predecessors,Basic,Task,Predecessors,Deluxe\n" + rows("{id},{before},{a},{id},{before},{b}"))
    assert_is_the_line(line.project.line)


@pytest.mark.parametrize(
    ("numbers", "times"),
    [(BASIC, BASIC), ([7, *BASIC], BASIC), ([6, *BASIC[1:]], [6, *BASIC[1:]]), ([2, *BASIC[1:]], None)],
)
def test_a_bare_list_of_times_with_a_file_of_arcs(read, saved, numbers, times):
    arcs = saved("".join(f"{a},{b}\n" for a, b in ARCS), "pairs.txt")
    reading = read("".join(f"{number}\n" for number in numbers), arcs=arcs)
    line = reading.project.line
    assert (line.model_times[:, 0].tolist(), len(line.arcs)) == (times or numbers, len(ARCS))


def test_a_matrix_under_a_row_of_times_with_places_to_spare(read):
    matrix = [[n, *(1 if (n, m) in ARCS else "" for m in range(1, 11))] for n in range(1, 11)]
    reading = read({"Sheet": [["Stations", 3], [], ["Task", *range(1, 11)], ["Time", *BASIC], *matrix]})
    assert_is_the_line(reading.project.line, models=1)
    assert ("2", "matrix") in reading.columns


def test_each_word_that_stands_for_a_time_is_named(answered):
    reading = answered(CLEAN.replace(",0,", ",n/a,").replace(",12,", ",n/a,"))
    assert "'n/a' in D5 and 'n/a' in D6" in reading.warnings[0] and reading.project.line.tasks[3].times == (0, 16)


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("Line 3 - standard times (seconds), rev C", "s"),
        ("Line 3 standard times in minutes for the 2026 models of the fan heater as measured in May", "min"),
        ("Fan heater 2026 [min]", "min"),
        ("Line 3 times (s)", "s"),
        (",Line 3 - standard times (seconds)", "s"),
        ("Times for a takt of 90 seconds", None),
        ("Model(s) of line 3", None),
        ("Time study by Min Lee", None),
        ("Times were measured on the second shift", None),
    ],
)
def test_the_unit_in_a_title(read, title, unit):
    for text in (f"{title}\n{CLEAN}", f"{title}\n\n{CLEAN}"):
        line = read(text).project.line
        assert_is_the_line(line)
        assert (line.unit, line.models) == (unit, ("Basic", "Deluxe"))


def test_a_footnote_gives_the_unit_only_if_it_says_no_more(read):
    reading = read(CLEAN + "\nAll times are in minutes\n")
    assert (reading.project.line.unit, reading.warnings) == ("min", ())
    assert read(CLEAN + "\nBreak times are in minutes\n").project.line.unit is None


def test_an_unknown_unit_in_a_header(read):
    reading = read(ONE.replace(",time", ",Time (min/100 pcs)"))
    assert (reading.project.line.unit, "'(min/100 pcs)' is unknown" in reading.warnings[0]) == (None, True)
    with pytest.raises(InputError, match=r"Cell E1 .*1/100 h"):
        read(CLEAN.replace("Basic,Deluxe", "Basic (s),Deluxe (1/100 h)"))


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("Task,Petrol,Diesel,Electric/1,30,30,34/2,25,25,40/3,35,35,31/4,28,28,33/5,32,32,30", None),
        ("Task,Petrol,Diesel,Electric/1,30,30,34/2,25,25,40/3,35,35,31/demand,10,20,", None),
        ("Task,Wet,Dry/1,20,20/2,15,10/3,50,60", None),
        ("Task,Time Manual,Time Automatic/1,20,20/2,15,10/3,50,60", None),
        ("Task,Basic,Deluxe,Model check/1,20,20,1/2,15,15,0/3,50,60,1", None),
        ("Task,A,B,X/1,20,20,1/2,15,15,0/3,50,60,1", None),
        ("ID,Task time M1,Cost M1,Task time M2,Cost M2/1,5,1,7,1/2,10,2,12,2/3,20,3,22,3", 2),
        ("Task,Time,Lift,Check/1,20,x,x/2,30,,x/3,50,x,", None),
    ],
)
def test_thin_evidence_neither_costs_a_model_nor_adds_one(text, models):
    seen = preview(pasted_source(text.replace("/", "\n")))
    assert (None if seen.doubts else len(seen.line.models)) == models


def test_halves_whose_headers_are_worded_differently(read):
    line = read("Op,Time (s),Predecessors,Op no.,Sec,Pred.\n10,5,,30,7,20\n20,6,10,40,8,30\n").project.line
    assert (line.model_times[:, 0].tolist(), line.arcs) == ([5, 6, 7, 8], ((0, 1), (1, 2), (2, 3)))


def test_a_stray_control_character_does_not_change_the_encoding(read):
    assert read("Task,Name,A,B\n1,Fit \x1b[2J frame,5,6\n2,Fit door,7,8\n").project.line.models == ("A", "B")
