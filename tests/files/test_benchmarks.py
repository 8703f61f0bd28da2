import csv
import json
import re

import pytest

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.reading import read_file

IN2 = b"3\r\n5\r\n6\r\n7\r\n1,2\r\n1 3\r\n-1,-1\r\n2,3 deleted \xfc\r\n\x1a"
ALB = """<number of tasks>
4
<cycle time>
20
<order strength>
0,268
<task times>
1 5
2 6
3 7
4 8
<precedence relations>
1,2
1,3
<linked tasks>
1,2
2,3
<incompatible tasks>
1,4
3,4
<end>
"""


def test_in2(read):
    line = read(IN2).project.line
    assert [(task.times, task.predecessors) for task in line.tasks] == [((5,), ()), ((6,), ("1",)), ((7,), ("1",))]


def test_alb_with_linked_and_incompatible_tasks(read):
    reading = read(ALB.replace("<end>", "<setup times>\n1,2:5\n<end>"))
    line = reading.project.line
    assert (line.launch_interval, len(line.arcs)) == (20, 2)
    assert [task.together for task in line.tasks] == ["L1", "L1", "L1", ""]
    assert [task.apart for task in line.tasks] == [("I1",), (), ("I2",), ("I1", "I2")]
    assert reading.warnings == ("Row 21: the section <setup times> was skipped.",)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (IN2.replace(b"3\r\n5", b"4\r\n5"), "Row 5: '1,2' stands where the time of task 4"),
        (IN2.replace(b"3\r\n5", b"2\r\n5"), "Row 4: '7' is not a pair"),
        (IN2.replace(b"1 3", b"1 9"), "Row 6.*task 9"),
        (IN2.replace(b"1 3", b"2 1"), "loop"),
        (IN2.replace(b"6", b"-6"), "Row 3.*negative"),
        (b"5001\n1\n", "limit is 5,000"),
        (ALB.replace("4 8\n", ""), "announces 4 tasks"),
        (ALB.replace("3,4", "3,9"), "Row 20.*task 9"),
        (ALB.replace("20", "0"), "Row 4: the cycle time"),
    ],
)
def test_refusals(read, text, told):
    with pytest.raises(InputError, match=told):
        read(text)


def test_table_options_are_refused_for_a_benchmark_file(read):
    with pytest.raises(InputError, match="only for a task table"):
        read(IN2, sheet="Line")


def counts(line):
    return len(line.tasks), len(line.arcs), pytest.approx(line.model_times[:, 0].sum())


def test_scholls_graphs(shared):
    folder = shared / "data" / "scholl"
    graphs = list(csv.DictReader((folder / "graphs.csv").read_text("utf-8").splitlines()))
    assert len(graphs) == len(list(folder.glob("*.IN2"))) > 0
    for graph in graphs:
        line = read_file(folder / graph["file"]).project.line
        assert counts(line) == (int(graph["tasks"]), int(graph["arcs"]), int(graph["total_time"])), graph["file"]


def test_ottos_instances(shared):
    paths = list((shared / "data" / "otto").glob("*.alb"))
    assert paths
    for path in paths:
        text = path.read_text("utf-8")
        times = re.findall(r"(?m)^\d+ (\d+)$", text)
        arcs = re.findall(r"(?m)^[1-9]\d*,\d+$", text)
        assert counts(read_file(path).project.line) == (len(times), len(arcs), sum(map(int, times))), path.name


def test_real_task_tables(shared):
    folder = shared / "data" / "wild"
    for answer in csv.DictReader((folder / "answers.csv").read_text("utf-8").splitlines()):
        option, _, value = answer["options"].partition(" ")
        options = {"--arcs": {"arcs": folder / value}, "--columns": {"columns": value.split(",")}}.get(option, {})
        line = read_file(folder / answer["file"], **options).project.line
        assert counts(line) == (int(answer["tasks"]), int(answer["arcs"]), float(answer["total_time"])), answer["file"]


def test_import_cases(shared):
    folder = shared / "import-cases"
    for name, answer in json.loads((folder / "answers.json").read_text("utf-8")).items():
        try:
            tasks = {t.id: (list(t.times), set(t.predecessors)) for t in read_file(folder / name).project.line.tasks}
        except InputError as error:  # Some files must be refused, and some leave a doubt that may be put to the user.
            parts = answer.get("error_names") or answer.get("or_error_names")
            assert parts and all(re.search(part, str(error)) for part in parts), name
        else:
            assert tasks == {key: (t["times"], set(t["predecessors"])) for key, t in answer["tasks"].items()}, name
