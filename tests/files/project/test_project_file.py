import json
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import msgspec
import pytest
from hypothesis import given

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.project import order_format
from mmal_desktop.files.project import project_format as records
from mmal_desktop.files.project.project_file import decode_project, encode_project, save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option, Ordered
from mmal_desktop.line.pace import Conveyor, ShiftCalendar, Takt
from mmal_desktop.orders.order_list import Order, OrderList, RatioRule
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.settings import PaperParameters, Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.project.printing import Printing
from mmal_desktop.project.project import Pin, Project
from mmal_desktop.project.renewal import is_out_of_date
from tests.lines import lines, random_line, random_plan

SAVED = Path(__file__).parents[1] / "saved"
PROJECTS = sorted(SAVED.glob("version-*.mmal"))


def saved_version(version):
    return (SAVED / f"version-{version}.mmal").read_text("utf-8")


def test_version_1_still_opens_with_all_that_it_holds():
    reading = read_file(SAVED / "version-1.mmal")
    project, front = reading.project, reading.front
    line = project.line
    assert reading.is_project
    assert line.tasks[1] == Task("2", "Motor prüfen", (42.5, 55), ("1",), (1, 2), "T1", ("X1",), 2)
    assert (line.models, line.demand, line.period, line.unit) == (("Basic", "고급형"), (400, 200), "day", "s")
    assert (line.stations, line.closed_stations) == ((Station(1, "Trim", 2), Station(2)), (Station(3, "Paint"),))
    assert (line.takt, line.calendar) == (Takt("calendar"), ShiftCalendar(480, 30, 2, 5, 0.9))
    assert (line.current_sequence, project.positions) == (("Basic", "Basic", "고급형"), {"1": (10, -20.5)})
    assert project.settings == Settings(seed=7, time_limit=3, max_moves=2, paper=PaperParameters(grid=6))
    assert [plan.assignment for plan in (*front, *front.by_moves)] == [(0, 1, 1, 0), (0, 1, 1, 0)]
    assert (front[0].sequence, front.evaluations, is_out_of_date(front.instance, line)) == ((0, 1, 0), 1234, False)
    assert (project.pins[0].name, is_out_of_date(project.pins[0].plan.instance, line)) == ("Last month", True)
    assert project.edited_plan.sequence == (1, 0, 0)


def test_version_1_still_opens_with_its_pace_and_settings():
    reading = read_file(SAVED / "version-1-settings.mmal")
    project, line = reading.project, reading.project.line
    assert (line.instance.cycle.counts, line.takt) == ((2, 1), Takt(efficiency=0.9))
    assert (line.calendar, line.conveyor) == (ShiftCalendar(450, 20, 3, 6, 0.95), Conveyor("distance", 2.5, 2))
    assert project.pins[0].plan.line.conveyor.spacing == 1.75
    paper = PaperParameters(5, 2, 7, 0.9, 0.2, 0.15, 0.25, 0.35, True, True)
    assert project.settings == Settings("msea", 9, 4.5, 77, 1, 2, paper)


def test_version_2_still_opens_with_all_that_it_holds():
    reading = read_file(SAVED / "version-2.mmal")
    line, plan = reading.project.line, reading.front[0]
    assert (line.goal, line.variation, line.costs, line.conveyor.assumed) == ("relief", 0.2, Costs(30, 2, 500, 6), True)
    assert [task.deviation for task in line.tasks] == [None, 4.5, None, None]
    exact = score(line.instance, plan.assignment, plan.sequence)
    assert plan.known_relief == pytest.approx(exact.relief) and plan.utility_work == pytest.approx(exact.utility_work)
    assert reading.project.pins[0].plan.line.goal == "utility"


def test_version_2_still_opens_with_its_options_and_the_plans_for_their_samples():
    reading = read_file(SAVED / "version-2-options.mmal")
    line, plan, pinned = reading.project.line, reading.front[0], reading.project.pins[0].plan
    assert line.options[:2] == (Option("awning", "", 0.5, (("Deluxe", 0.75),)), Option("gas", "Heater", 0.25))
    assert [(task.when, task.take_rate) for task in line.tasks[2:]] == [("gas or diesel", None), ("", 0.25)]
    assert (line.mix[0], pinned.line.mix) == (Ordered("Basic", ("awning", "gas"), 2), ())
    assert (line.calendar.start_minute, line.columns[0].classes) == (420, (("VA", "value-added"),))
    assert plan.launches[3] == "Basic + task 4"
    assert pinned.launches[3] == "Deluxe + awning"
    assert plan.utility_work == 28 and not is_out_of_date(plan.instance, line)
    # The pin's sample could only round the rates. Its figures are now those for the true ones.
    assert pinned.utility_work == score(pinned.line.instance, pinned.assignment, pinned.sequence).utility_work


def test_version_2_still_opens_with_its_orders():
    project = read_file(SAVED / "version-2-orders.mmal").project
    assert project.orders == OrderList(
        name="Monday",
        headers=("Order", "Price"),
        orders=(
            Order("A1", "Basic", ("awning",), "red", None, None, ("A1", 900), "row 2"),
            Order("A2", "Deluxe", ("flag",), "blue", 1, 1, ("A2", "tbd"), "row 3"),
            Order("A3", "Basic", (), "red", 2, None, ("A3", 700), "row 4"),
        ),
        options=("awning", "flag"),
        before=(Order("Z9", "Basic", ("awning",), "blue", cells=("Z9", 800)),),
        rules=(RatioRule("awning", 1, 2), RatioRule("Deluxe", 1, 3, is_minor=True)),
        longest_batch=2,
        ranking=("lateness", "colours", "overflow", "rules", "minor-rules", "calls", "spread"),
        whole_windows=True,
        rearranged=(1, 2, 0),
        launched=1,
        tolerated=("flag",),
        runs_on="today",
    )
    assert project.pins[0].plan.instance.cycle.counts == (5, 2)


@pytest.mark.parametrize("path", PROJECTS, ids=lambda path: path.stem)
def test_a_saved_file_opens_without_a_warning_and_is_saved_again_whole_as_the_newest_version(path):
    reading = read_file(path)
    again = encode_project(reading.project, reading.front).decode()
    project, front = decode_project(again, pytest.fail)
    assert (reading.warnings, project, list(front or ())) == ((), reading.project, list(reading.front or ()))
    # An earlier release ignores keys that it does not know, so only the version keeps it from dropping them.
    assert json.loads(again)["version"] == records.VERSION


def keys_in_use(value):
    """Each record's keys that are not at their defaults."""
    if isinstance(value, tuple):
        for item in value:
            yield from keys_in_use(item)
    elif isinstance(value, records.Record):
        for field in msgspec.structs.fields(value):
            if (item := getattr(value, field.name)) != field.default:
                yield type(value), field.name
                yield from keys_in_use(item)


def test_each_key_is_used_in_a_saved_file():
    saved = tuple(msgspec.json.decode(path.read_bytes(), type=records.ProjectRecord) for path in PROJECTS)
    kinds = set(records.Record.__subclasses__()) - {records.Stamp}
    assert {(kind, key) for kind in kinds for key in kind.__struct_fields__} == set(keys_in_use(saved))


def test_each_version_has_a_saved_file():
    assert [json.loads(saved_version(v))["version"] for v in range(1, records.VERSION + 1)][-1] == records.VERSION


@pytest.mark.parametrize(
    ("kind", "record"),
    [
        (Line, records.LineRecord), (Task, records.TaskRecord), (Station, records.StationRecord),
        (Takt, records.TaktRecord), (ShiftCalendar, records.CalendarRecord), (Conveyor, records.ConveyorRecord),
        (Settings, records.SettingsRecord), (PaperParameters, records.PaperRecord), (Project, records.ProjectRecord),
        (Costs, records.CostsRecord), (Between, records.BetweenRecord), (People, records.PeopleRecord),
        (Person, records.PersonRecord),
        (OwnColumn, records.ColumnRecord), (Printing, records.PrintingRecord),
        (Ordered, records.OrderedRecord), (OrderList, order_format.OrderListRecord), (Order, order_format.OrderRecord),
        (RatioRule, order_format.RatioRuleRecord),
    ],
)  # fmt: skip
def test_the_format_has_a_key_for_each_field_of_the_model(kind, record):
    # A line is saved as its `original`, with all its settings stated and with its sample under `units`.
    unsaved = {"origin", "assumed", "names_period", "saved_sample", "is_sample_alone"}
    assert {field.name for field in fields(kind)} - unsaved <= set(record.__struct_fields__)


@given(lines)
def test_projects_come_back_as_they_were(line):
    plans = [random_plan(line, seed) for seed in range(3)]
    earlier = random_plan(random_line(1), 1)
    project = Project(line, {"1": (1.5, -2.0)}, Settings(seed=3), (Pin("Old", earlier),), plans[0])
    back, front = decode_project(encode_project(project, Front.of(line.instance, plans, seed=3)).decode())
    assert (back, back.pins[0].plan.line) == (project, earlier.line)
    assert [(plan, plan.objectives) for plan in front] == [(plan, plan.objectives) for plan in plans]


@pytest.mark.parametrize(
    "line", [Line(), Line(tasks=(Task("1", "", ("tbd",), ("9",), "far", current="x"),), demand=(float("inf"),))]
)
def test_an_unfinished_line_is_kept_as_typed(line):
    assert decode_project(encode_project(Project(line)).decode()) == (Project(line), None)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"version": 1', f'"version": {records.VERSION + 1}', "newer version"),
        ('"mmal-desktop-project"', '"other"', "not a project"),
        ('"seed": 7', '"seed": "x"', r"settings\.seed"),
        ('"gene_rate": 0.3', '"gene_rate": 3', "gene rate must be from 0 to 1"),
        ("[42.5, 55.0]", "[42.5]", "task 2 has 1 times"),
    ],
)
def test_refusals(read, old, new, told):
    assert old in saved_version(1)
    with pytest.raises(InputError, match=told):
        read(saved_version(1).replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("[1,2,2,1]", "[1,2,9,1]", "one of the 2 stations"),
        ("[1,2,2,1]", "[2,1,2,2]", "breaks a precedence"),
    ],
)
def test_damaged_plans_do_not_cost_the_line(read, old, new, told):
    reading = read(saved_version(1).replace(old, new))
    assert (reading.project.line, reading.front) == (decode_project(saved_version(1))[0].line, None)
    assert told in reading.warnings[0]


def test_a_kill_in_mid_save_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "line.mmal"
    path.write_text(saved_version(1), "utf-8")
    script = """
import sys
from mmal_desktop.files.atomic import replacing
with replacing(sys.argv[1]) as file:
    file.write_text('{"format": "mmal-')
    print("half written", flush=True)
    sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as saver:
        assert saver.stdout.readline().startswith(b"half written")
        saver.kill()
        saver.wait()
    assert path.read_text("utf-8") == saved_version(1)


def test_a_write_that_the_disk_cuts_short_leaves_the_old_file_whole(tmp_path):
    resource = pytest.importorskip("resource")
    path = tmp_path / "line.mmal"
    save_project(path, Project(random_line(1)))
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        with pytest.raises(InputError, match="Cannot save"):
            save_project(path, Project(replace(random_line(2, tasks=200), name="Larger")))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize("name", ["", "absent/line.mmal"])
def test_a_place_that_cannot_be_written_is_told(tmp_path, name):
    with pytest.raises(InputError, match="Cannot save"):
        write_atomically(tmp_path / name, b"x")


@pytest.mark.parametrize(("page", "kind", "tasks"), [("project-file.md", "json", 2), ("input-formats.md", "csv", 4)])
def test_the_manuals_examples_open(read, page, kind, tasks):
    text = (Path(__file__).parents[3] / "docs" / "reference" / page).read_text("utf-8")
    line = read(text.split(f"```{kind}\n")[1].split("```")[0]).project.line
    assert (len(line.tasks), line.demand, len(line.stations)) == (tasks, (360, 120), 2)
