"""What version 3 of the project file adds, and how earlier files come to it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.line.line import Line
from mmal_desktop.line.option_edits import set_take_rate, with_table
from mmal_desktop.line.options import whole_units
from mmal_desktop.line.options.stand_ins import true_sample
from mmal_desktop.orders.order_list import CellType
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.project import Project, opening_plan
from mmal_desktop.project.renewal import is_out_of_date
from tests.lines import random_line, random_plan
from tests.options import car


def saved_with_a_plan(line):
    stations = [task * len(line.stations) // len(line.tasks) for task in range(len(line.tasks))]
    plan = score(line.instance, stations, steadiest_sequence(line.instance.cycle.counts))
    return plan, encode_project(Project(line), Front.of(line.instance, [plan])).decode()


def test_plans_open_on_their_saved_units_though_other_ones_would_now_be_drawn(monkeypatch):
    plan, text = saved_with_a_plan(car())
    monkeypatch.setattr(whole_units, "true_sample", lambda *arguments: true_sample(*arguments[:-1], 37))
    project, front = decode_project(text, pytest.fail)
    line = project.line
    assert (front[0], front[0].objectives, front.line.models) == (plan, plan.objectives, plan.line.models)
    assert not is_out_of_date(front.instance, line)
    renamed = with_table(line, [replace(line.options[0], name="glass roof"), *line.options[1:]])
    assert not is_out_of_date(front.instance, change_tasks(renamed, ["1"], name="Lay base"))
    assert set_take_rate(line, "tow bar", 0.9).instance.cycle.units == 37


def test_units_that_are_not_the_lines_cost_the_plans_alone():
    _, text = saved_with_a_plan(car())
    saved, told = json.loads(text), []
    saved["line"]["units"][0]["options"] = ["wings"]
    assert decode_project(json.dumps(saved), told.append) == (Project(car()), None)
    assert "without its plans" in told[0]


def test_a_shorter_cycle_of_version_2_stays_with_its_plans():
    line = Line(models=("A", "B"), tasks=(Task("1", times=(59, 200)),), demand=(999, 1)).with_station_count(1)
    plan, text = saved_with_a_plan(replace(line, cycle_units=167))
    saved = json.loads(text) | {"version": 2}
    saved["line"]["cycle_units"] = None
    project, front = decode_project(json.dumps(saved), pytest.fail)
    assert (
        line.instance.cycle.units > 167 and list(front) == [plan] and not is_out_of_date(front.instance, project.line)
    )


@pytest.mark.parametrize("name", ["tractor", "drill"])
def test_the_plants_projects_of_version_2_open_with_every_plan(shared, name):
    path = shared / "plant-files" / f"{name}.mmal"
    saved, reading = json.loads(path.read_bytes()), read_file(path)
    front = reading.front
    assert reading.warnings == () and len(reading.project.pins) == len(saved["pins"])
    assert sorted((front.assignments + 1).tolist()) == sorted(plan["assignment"] for plan in saved["front"]["plans"])
    assert not is_out_of_date(front.instance, reading.project.line)


@pytest.mark.parametrize("chosen", [0, 1, 2, 3])
def test_the_chosen_plan_comes_back_whether_or_not_it_is_on_the_front(chosen):
    line = random_line(4)
    plans = [random_plan(line, seed) for seed in range(4)]
    saved = Project(line, edited_plan=plans[0], chosen_plan=plans[chosen])
    project, front = decode_project(encode_project(saved, Front.of(line.instance, plans[1:3])).decode(), pytest.fail)
    assert opening_plan(project, front) == plans[chosen]


def test_version_3_still_opens_with_all_that_it_adds():
    reading = read_file(Path(__file__).parents[1] / "saved" / "version-3.mmal")
    project, line = reading.project, reading.project.line
    assert (line.allowance, line.with_station_count(3).stations[2]) == (0.02, Station(3, "Pack"))
    assert (project.chosen_plan.assignment, reading.front[0].assignment) == ((0, 0, 1), (0, 1, 1))
    assert project.chosen_plan.mean_loads == pytest.approx([44, 25])
    assert project.orders.orders[0].types == (CellType("text"), CellType("date", 14))
    assert project.last_import == LastImport("Times", "cp1250", {"Lp.": "skip"}, {"demand": "Peak"}, ("9 | scrap",))


def test_a_short_cycle_of_version_2_stays_for_the_line_whose_plans_are_for_another_goal():
    line = replace(random_line(3, models=2), demand=(985, 15), cycle_units=50, goal="relief")
    line = change_tasks(line, {"1"}, times=(10.0, 900.0))
    plan, _ = saved_with_a_plan(replace(line, goal="utility"))
    saved = json.loads(encode_project(Project(line), Front.of(plan.instance, [plan])))
    for own in (saved["line"], *saved["earlier_lines"]):
        own["cycle_units"] = None
    project, front = decode_project(json.dumps(saved | {"version": 2}), pytest.fail)
    assert not is_out_of_date(front.instance, project.line)
