"""Numbers, units, lists and closing rows, and the refusals."""

import cProfile
import pstats

import pytest

from mmal_desktop.common.errors import InputError
from tests.files.tables import BODY, CLEAN, HEADER, assert_is_the_line, rows


def times(read, cells, title="time", separator=";"):
    reading = read(f"task{separator}pred{separator}{title}\n" + "".join(
        f"{n}{separator}{n - 1}{separator}{cell}\n" for n, cell in enumerate(cells, 1)
    ))  # fmt: skip
    line = reading.project.line
    return [task.times[0] for task in line.tasks], line.unit, bool(reading.warnings)


@pytest.mark.parametrize(
    ("cells", "title", "expected"),
    [
        (["1,5", "1.234,5", "1.200"], "time", ([1.5, 1234.5, 1200], None, False)),
        (["0,5", "1,234"], "time", ([0.5, 1.234], None, False)),
        (["0.5", "1.234"], "time", ([0.5, 1.234], None, False)),
        (["950", "1.234"], "time", ([950, 1.234], None, True)),
        (["2", "1,234"], "time", ([2, 1.234], None, True)),
        (["1 234,5", "1'200"], "time", ([1234.5, 1200], None, False)),
        (["1e2", "１２"], "time", ([100, 12], None, False)),
        (["1,5", "2"], "Zeit [min]", ([1.5, 2], "min", False)),
        (["1.5", "2"], "Duration in hours", ([1.5, 2], "h", False)),
        (["1.5", "2"], "Minutes", ([1.5, 2], "min", False)),
        (["100", "250"], "Time (TMU)", ([100, 250], "TMU", False)),
        (["0:01:30", "0:00:05.5"], "Time (min)", ([90, 5.5], "s", False)),
        (["1:30", "0:45"], "time", ([90, 45], "s", True)),
        (["1:30", "0:45"], "time (mm:ss)", ([90, 45], "s", False)),
        (["1:30", "0:45"], "time (h:mm)", ([5400, 2700], "s", False)),
        (["0:01:30", "45"], "time", ([90, 45], "s", True)),
        (["0:01:30", "2"], "time (min)", ([90, 120], "s", False)),
        (["30 s", "1 min 30 s", "2 min"], "time", ([30, 90, 120], "s", False)),
        (["1", "30 s"], "time (min)", ([1, 0.5], "min", False)),
        (["1", ""], "time", ([1, 0], None, True)),
    ],
)
def test_times(answered, cells, title, expected):
    assert times(answered, cells, title) == expected


def test_a_point_in_a_comma_file_sets_off_decimals(read):
    assert times(read, ["950", "1.234"], separator=",") == ([950, 1.234], None, False)


def test_columns_in_different_units_are_converted(read):
    reading = read("task,pred,A (s),B (min)\n1,,30,0.5\n2,1,60,2\n")
    assert [task.times for task in reading.project.line.tasks] == [(30, 30), (60, 120)]
    assert "converted to s" in reading.warnings[0]


@pytest.mark.parametrize(
    ("cell", "other", "expected", "warns"),
    [
        ("2-4", "1", "234", True),
        ("2 – 4, 6", "1", "2346", True),
        ("2-4", "1-2-3", "24", False),
        ("2-4", "3-1", "24", False),
        ("2-3", "1", "23", False),
        ("2..4", "1", "234", False),
        ("2 to 4", "1", "234", False),
        ("2~4", "1", "234", False),
    ],
)
def test_ranges(answered, cell, other, expected, warns):
    reading = answered("task;pred;time\n" + "".join(f"{n};;5\n" for n in range(1, 7)) + f"7;{other};5\n8;{cell};5\n")
    assert (set(reading.project.line.tasks[-1].predecessors), bool(reading.warnings)) == (set(expected), warns)


@pytest.mark.parametrize(("number", "expected"), [(12.2, ("12", "2")), (1.2, ("1", "2")), (98105, ("98", "105"))])
def test_a_list_that_became_a_number(answered, number, expected):
    reading = answered("task,pred,time\n" + "".join(f"{n},,5\n" for n in range(1, 110)) + f"110,{number},5\n")
    assert reading.project.line.tasks[-1].predecessors == expected
    assert "B111" in reading.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN + "demand,,,1237,811\n",
        CLEAN + "demand,1237,811\n",
        CLEAN + ",Weekly demand (units),,1237,811\n",
        CLEAN + 'Demand,,,"1,237",811\n',
        CLEAN + "Stückzahl,,,1237,811\n",
        CLEAN + "Units per week,,,1237,811\n",
        HEADER + "Demand,,,1237,811\n" + BODY,
        ",,Demand,1237,811\n" + CLEAN,
        CLEAN + "\nModel,Demand\nDeluxe,811\nBasic,1237\n",
        "Model,Demand\nBasic,1237\nDeluxe,811\n\n" + CLEAN,
        "task,pred,model,time,demand\n" + rows("{id},{before},Basic,{a},1237") + rows("{id},,Deluxe,{b},811"),
        "task,pred,model,time\n"
        + rows("{id},{before},Basic,{a}")
        + rows("{id},,Deluxe,{b}")
        + "demand,,Basic,1237\ndemand,,Deluxe,811\n",
    ],
)
def test_demand(read, text):
    reading = read(text)
    assert_is_the_line(reading.project.line)
    assert (reading.project.line.demand, reading.warnings) == ((1237, 811), ())


def test_closing_rows(read):
    reading = read(CLEAN + "Demand per day,,,60%,40%\nstations,4\nunit,,,minutes,\ntakt,,,90 s\n")
    line = reading.project.line
    assert (line.demand, line.period, len(line.stations), line.unit) == ((0.6, 0.4), "day", 4, "min")
    assert (line.launch_interval, reading.warnings) == (1.5, ())


def test_settings_among_the_titles(read):
    line = read("All times in minutes\nStations: 4\nUnit,Plant 3\nCycle time,75\n\n" + CLEAN).project.line
    assert (line.unit, len(line.stations), line.launch_interval) == ("min", 4, 75)


def test_a_row_may_be_for_several_models_or_all(read):
    line = read('task,pred,models,time\n1,,All,5\n2,1,"A, B",6\n3,1,C,7\n4,1,A/C,8\n4,,b,9\n5,,A,1\n').project.line
    assert line.models == ("A", "B", "C")
    assert [task.times for task in line.tasks] == [(5, 5, 5), (6, 6, 0), (0, 0, 7), (8, 9, 8), (1, 0, 0)]


def test_a_misspelt_model_is_asked_about(answered):
    text = "task,model,time\n" + rows('{id},"Van, long",{a}') + rows("{id},Deluxe,{b}").replace("7,Deluxe", "7,Delux")
    reading = answered(text.replace("6,Deluxe", "6,DELUXE."))
    assert reading.project.line.models == ("Van, long", "Deluxe", "Delux")
    assert "'Van, long'" in reading.warnings[0] and "'Delux'" in reading.warnings[1]


def test_this_computers_code_page_settles_a_tie(read, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1254")
    assert read("task,name,time\n1,Şasi bağla,5\n".encode("cp1254")).project.line.tasks[0].name == "Şasi bağla"


def test_a_task_numbered_zero_is_a_task(read):
    assert read("task,pred,time\n0,,5\n1,0,6\n").project.line.tasks[1].predecessors == ("0",)


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        ("task,predecessors,A\n1,,5\n", 1),
        ("task,predecessors,A\nx,,5\n", 1),
        ("task,predecessors,A,B\n1,,0,0\n2,1,0,0\n", 2),
        ("task,predecessors,A\n1,,1\n2,,2\n3,,3\n", 3),
        ("task,predecessors,A,B,C\n" + "".join(f"{n},,{n},{n},{2 * n}\n" for n in range(1, 9)), 8),
        ("task,predecessors,A\nCut,,1\nDrill,,2\nPaint,,3\nPack,,6\n", 4),
        ("task,predecessors,A\n1,,0.001\n2,1,1000000000\n", 2),
    ],
)
def test_small_and_odd_lines_are_taken_as_written(answered, text, tasks):
    line = answered(text).project.line
    assert [task.times for task in line.tasks] == [
        tuple(map(float, row.split(",")[2:])) for row in text.splitlines()[1:]
    ]
    assert len(line.tasks) == tasks


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (CLEAN.replace("2 3,", "2 19,"), ["C6", "'19'"]),
        (CLEAN.replace("2 3,", "2 x,"), ["C6", "'x'"]),
        (CLEAN.replace("2 3,", "2 a,"), ["C6", "'a'"]),
        (CLEAN.replace("2 3,", "2-19,"), ["C6", "'2-19'"]),
        (CLEAN.replace("2 3,", "?,"), ["C6", "'?'"]),
        (CLEAN.replace("2 3,", "#REF!,"), ["C6", "#REF!"]),
        (CLEAN.replace("2 3,", "5,"), ["C6", "own predecessor"]),
        (CLEAN.replace("2 3,", "03-Feb,"), ["C6", "date", "as text"]),
        (CLEAN.replace("2 3,", "2/3/2026,"), ["C6", "date"]),
        (CLEAN.replace("2 3,", "46056,"), ["C6", "date"]),
        (CLEAN.replace("42.5", "42,5"), ["F3", "quotes"]),
        (CLEAN.replace("Fit motor", "Fit motor, left"), ["row 3"]),
        (CLEAN.replace("Fit motor", '"Fit motor'), ["Row 3", "quotation mark"]),
        (CLEAN.replace("Set base,", "Set base,7"), ["loop", "C2"]),
        (CLEAN.replace("42.5", "-4"), ["D3", "'-4'", "negative"]),
        (CLEAN.replace("42.5", "1e400"), ["D3", "too large"]),
        (CLEAN.replace("42.5", "40-45"), ["D3", "'40-45'"]),
        (CLEAN.replace("42.5", "#DIV/0!"), ["D3", "#DIV/0!"]),
        (CLEAN.replace("42.5", "NaN"), ["D3", "'NaN'"]),
        (CLEAN.replace("42.5", "01. Mai"), ["D3", "date"]),
        (CLEAN.replace(",30,30", ",tbd,tbd"), ["D2", "E2"]),
        (CLEAN.replace(",71,83", ",tbd,tbd"), ["D8", "E8"]),
        (
            HEADER + rows("{id},{name},{before},{a},tbd").replace("tbd", "5", 1),
            ["E3", "fails in 6 of 7 rows", "--columns"],
        ),
        (CLEAN.replace("\n4,", "\n,"), ["A5", "no id"]),
        (CLEAN.replace("\n7,", "\n,"), ["A8", "no id"]),
        (CLEAN + "3,Fit switch,1,18,18\n", ["A9", "row 4"]),
        ("Töö,Eeldused,A\n1,,30\n2,1,40\n3,9,18\n4,2,12\n5,4,12\n", ["B4", "'9'"]),
        ("Töö,Eeldused,A\n1,,30\n2,1,40\n3,2,18\n4,2 19,12\n5,4,12\n", ["B5", "'19'"]),
        (CLEAN + BODY, ["A9", "A15"]),
        (CLEAN.replace("Deluxe", "Basic"), ["E1", "'Basic'"]),
        (CLEAN + "demand,,,5,many\n", ["E9", "'many'"]),
        (CLEAN + "demand,,,5,-1\n", ["E9", "'-1'"]),
        (CLEAN + "stations,,,0\n", ["D9", "stations"]),
        (CLEAN + "stations,,,1001\n", ["D9", "1,000"]),
        (CLEAN + "takt,,,soon\n", ["D9", "'soon'"]),
        ("task,model,time\n1,A,5\n1,B,5\n2,A,5\n1,A,6\n", ["B5", "row 2"]),
        ("task,name,predecessors\n" + rows("{id},{name},{before}"), ["No column of task times"]),
        (HEADER, ["no tasks"]),
        (HEADER + "demand,,,1,2\n", ["no tasks"]),
        ("", ["no tasks"]),
        ("Dear colleague,\nthe times follow next week.\n", ["no tasks"]),
        ("<html><table></table></html>", ["web page"]),
        ("%PDF-1.7\n", ["not a table"]),
    ],
)
def test_refusals_name_place_and_cause(read, text, told):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [part for part in told if part not in str(refusal.value)] == []


def test_all_errors_come_at_once_in_the_order_of_the_rows(read):
    text = CLEAN.replace("42.5", "x").replace("2 3,", "19,").replace("Route cable,1", "Route cable,6") + "1,,,1,1\n"
    with pytest.raises(InputError) as refusal:
        read("Title\n\n" + text)
    messages = refusal.value.messages
    assert len(messages) == 4
    assert [
        cell for cell, message in zip(("D5", "C7", "C8", "A11"), messages, strict=True) if cell not in message
    ] == []


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("task,time\n" + "".join(f"{n},1\n" for n in range(5001)), "5,000"),
        ("task,time\n" + "".join(f"{n},1\n" for n in range(20000)), "5,000"),
        ("task," + ",".join(f"M{n}" for n in range(101)) + "\n1" + ",5" * 101, "100 models"),
        ("task," + ",".join(f"M{n}" for n in range(9000)) + "\n1" + ",5" * 9000, "100 models"),
        ("task,model,time\n" + "".join(f"1,M{n},5\n" for n in range(101)), "limit is 100"),
    ],
    ids=["tasks", "rows", "model columns", "columns", "model rows"],
)
def test_limits(read, text, told):
    with pytest.raises(InputError, match=told):
        read(text)


def test_the_work_to_refuse_a_wide_table_grows_no_faster_than_its_width(read):
    def calls(columns):
        with cProfile.Profile() as profile, pytest.raises(InputError, match="100 models"):
            read("task," + ",".join(f"M{n}" for n in range(columns)) + "\n1" + ",5" * columns)
        return pstats.Stats(profile).total_calls

    assert calls(5000) < 2.5 * calls(2500)


def test_a_file_over_50_mb_is_refused(read):
    with pytest.raises(InputError, match="50 MB"):
        read(bytes(50 * 1024**2 + 1))
