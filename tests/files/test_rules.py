"""The columns of rules and of today's stations."""

import pytest

from mmal_desktop.model.errors import InputError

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
