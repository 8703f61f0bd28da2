"""The columns of rules and of today's stations."""

import pytest

from mmal_desktop.common.errors import InputError

HEADER = "task,predecessors,A,allowed stations,together,apart,current station\n"
BODY = '1,,5,1,,"heat, dirt",1\n2,1,6,2-4,glue,heat,2\n3,1,7,1 5,glue,-,\n4,2,8,,,dirt,4\n'


def rules(line):
    return [(task.allowed, task.together, task.apart, task.current) for task in line.tasks]


EXPECTED = [
    ((1,), "", ("heat", "dirt"), 1),
    ((2, 3, 4), "glue", ("heat",), 2),
    ((1, 5), "glue", (), None),
    ((), "", ("dirt",), 4),
]


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        "task,predecessors,A,allowed,together,apart,current\n",
        "ID,Preds,A,Allowed_Stations,Together with,Apart from,CurrentStation\n",
        "Nr,Vorgänger,A,Erlaubte Stationen,Zusammen,Getrennt,Aktuelle Station\n",
    ],
)
def test_rule_columns(read, header):
    reading = read(header + BODY + "stations,,5\n")
    assert (rules(reading.project.line), reading.project.line.models, reading.warnings) == (EXPECTED, ("A",), ())


def test_rule_columns_by_role(read):
    roles = ["id", "predecessors", "time", "allowed", "together", "apart", "current"]
    assert rules(read(BODY, columns=roles).project.line) == EXPECTED


def test_numeric_labels_and_empty_rule_columns_are_no_models(read):
    reading = read(HEADER + "1,,5,,1,,\n2,1,6,,1,,\n")
    assert (rules(reading.project.line), reading.project.line.models) == ([((), "1", (), None)] * 2, ("A",))


def test_current_stations_give_the_station_count(read):
    reading = read(HEADER + BODY)
    assert len(reading.project.line.stations) == 4
    assert "set to 4" in reading.warnings[0]


@pytest.mark.parametrize(
    ("one", "two", "names"), [("Trim", "Paint", ["Trim", "Paint"]), (10, 30, ["No. 10", "No. 30"])]
)
def test_stations_by_name_or_in_tens(read, one, two, names):
    reading = read(HEADER + f"1,,5,,,,{one}\n2,1,6,{two},,,{two}\n3,2,6,,,,{two}\n")
    line = reading.project.line
    assert [station.name for station in line.stations] == names
    assert [(task.allowed, task.current) for task in line.tasks] == [((), 1), ((2,), 2), ((), 2)]
    assert "in this order" in reading.warnings[0]


def test_rules_that_name_other_tasks(read):
    reading = read("task,time,Same station as task,Incompatible with\n1,5,2,\n2,5,,4\n3,5,,4\n4,5,,\n")
    labels = [(task.together, task.apart) for task in reading.project.line.tasks]
    assert labels == [("L1", ()), ("L1", ("I1",)), ("", ("I2",)), ("", ("I1", "I2"))]
    assert "ids of other tasks" in reading.warnings[0]


def test_labels_are_the_same_in_any_letter_case(read):
    assert rules(read(HEADER + BODY.replace("glue,-", "GLUE,-")).project.line) == EXPECTED


def test_a_label_on_one_task_gets_a_warning(read):
    assert "'2' (together)" in read(HEADER + "1,,5,,2,,\n2,1,6,,,,\n").warnings[0]


@pytest.mark.parametrize(
    ("row", "told"),
    [
        ("5,,1,4-2,,,", "D6.*'4-2'"),
        ("5,,1,0,,,", "D6.*'0'"),
        ("5,,1,1001,,,", "D6.*1,000"),
        ("5,,1,near the door,,,", "D6.*'near the door'"),
        ("5,,1,04-Feb,,,", "D6.*date"),
        ("5,,1,,,,1 2", "G6.*one station"),
        ("5,,1,,,,1.5", "G6.*one station"),
        ("5,,1,,,,soon", "G6.*'soon'"),
    ],
)
def test_bad_rule_cells(read, row, told):
    with pytest.raises(InputError, match=told):
        read(HEADER + BODY + row)


def with_fixed(title, cells, today=("ST1", "ST2", "ST2", "ST3")):
    rows = zip(("1,,30,30", "2,1,42,55", "3,1,18,18", "4,2,40,44"), today, cells, strict=True)
    return f"task,predecessors,Basic,Deluxe,current station,{title}\n" + "".join(",".join(row) + "\n" for row in rows)


def allowed(reading):
    assert reading.project.line.models == ("Basic", "Deluxe")
    return [task.allowed for task in reading.project.line.tasks]


@pytest.mark.parametrize(
    ("title", "yes", "no"),
    [
        ("Fixed?", "Yes", "No"),
        ("Fixed", "x", ""),
        ("Fixed", "1", "0"),
        ("Fixed", "1", ""),
        ("Locked", "TRUE", "FALSE"),
        ("Fixed station", "yes", "-"),
        ("Fixed?", "cannot move", "free"),
        ("Stays at current station", "Y", "N"),
        ("Allowed stations", "locked", ""),
        ("Ortsfest", "ja", "nein"),
        ("Fixo", "Sim", "Não"),
        ("固定", "○", "×"),
        ("Movable?", "No", "Yes"),
        ("Allowed to move", "no", "yes"),
    ],
)
def test_a_mark_keeps_a_task_on_its_current_station(read, title, yes, no):
    assert allowed(read(with_fixed(title, [no, yes, "", yes]))) == [(), (2,), (), (3,)]


def test_marks_in_a_column_that_is_given_the_role(read):
    roles = ["id", "predecessors", "time", "time", "current", "allowed"]
    assert allowed(read(with_fixed("Hoist", ["no", "Yes", "1-2", ""]), columns=roles)) == [(), (2,), (1, 2), ()]


@pytest.mark.parametrize("cells", [["", "1", "", "3"], ["", "ST1", "", "ST3"], ["no", "ST1", "", "yes"]])
def test_stations_under_fixed_are_no_marks_and_no_times(read, cells):
    assert allowed(read(with_fixed("Fixed", cells))) == [(), (1,), (), (3,)]


@pytest.mark.parametrize(
    ("title", "cells"), [("Fixed time", "x,,x,"), ("Fixed (s)", "1,2,2,3"), ("Fixed", "30,48,18,41")]
)
def test_other_things_are_fixed_too(answered, title, cells):
    line = answered(with_fixed(title, cells.split(","))).project.line
    assert not any(task.allowed for task in line.tasks)
    assert title != "Fixed" or line.models == ("Basic", "Deluxe", "Fixed")


def test_a_fixed_task_is_not_freed_by_its_allowed_stations(read):
    text = with_fixed("Fixed,allowed stations", [",1-2", "x,1-3", "3,2-3", ","])
    assert allowed(read(text)) == [(1, 2), (2,), (3,), ()]


@pytest.mark.parametrize(
    ("title", "cells", "told"),
    [
        ("Fixed?", ["", "Yes", "", ""], "F3.*'Yes' keeps task 2.*has none"),
        ("Fixed?", ["Yes", "", "maybe", ""], "F4.*'maybe'"),
        ("Trainee allowed", ["yes", "", "", ""], "F2.*'yes'"),
        ("Fixed?,allowed stations", ["x,2-3", ",", ",", ","], "F2.*not one of its allowed"),
    ],
)
def test_marks_that_cannot_be_followed(read, title, cells, told):
    with pytest.raises(InputError, match=told):
        read(with_fixed(title, cells, today=("1", "", "2", "3")))


def test_marks_without_any_current_stations_get_a_warning(read):
    assert "column C ('Fixed?') fix no task" in read("task,time,Fixed?\n1,5,\n2,6,Yes\n").warnings[0]


def test_marks_that_fix_tasks_are_told_of(read):
    assert any("current stations: 2 and 4" in told for told in read(with_fixed("Fixed?", ["", "x", "", "x"])).warnings)


@pytest.mark.parametrize("title", ["Festziehen", "Fijación", "Lock"])
def test_marks_for_tightening_and_locking_screws_fix_nothing(read, title):
    assert not any(task.allowed for task in read(with_fixed(title, ["", "x", "", "x"])).project.line.tasks)


def test_a_model_named_fixed_may_skip_half_the_tasks(answered):
    line = answered(
        "id,predecessors,Fixed,Sliding\n1,,2,3\n2,1,,4\n3,2,,2\n4,3,4,1\n", **{"fixed fixed": "time"}
    ).project.line
    assert line.models == ("Fixed", "Sliding")
