from dataclasses import replace

import pytest

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line import edits
from mmal_desktop.line.cases import add_case, building_demand, cases_of, remove_case, rename_case, showing, with_cases
from mmal_desktop.line.line import Line
from mmal_desktop.line.overrides import overridden
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project

PLAIN = Line(models=("A", "B"), tasks=(Task("1", times=(10.0, 20.0)),), unit="s", period="shift")
LINE = with_cases(PLAIN, {"Low": (100.0, 50.0), "Normal": (200.0, 100.0), "Peak": (250.0, 200.0)}, "Normal")


def demands(line):
    return {case.name: showing(line, case.key).demand for case in cases_of(line)}


def test_an_edit_of_the_demand_stays_with_its_case():
    peak = showing(replace(LINE, demand=(210.0, 90.0)), 2)
    assert (peak.demand, demands(peak)["Normal"]) == ((250, 200), (210, 90))
    assert demands(decode_project(encode_project(Project(peak)).decode())[0].line) == demands(peak)


def test_cases_follow_the_models():
    line = edits.remove_model(edits.rename_models(edits.add_model(LINE), ["B", "A", "C"]), 1)
    assert demands(line) == {"Low": (100, 50), "Normal": (200, 100), "Peak": (250, 200)}


def test_adding_renaming_and_removing():
    line = replace(rename_case(add_case(replace(PLAIN, demand=(2.0, 1.0))), " Peak "), demand=(3.0, 1.0))
    assert demands(line) == {"Normal": (2, 1), "Peak": (3, 1)}
    assert remove_case(line) == replace(PLAIN, demand=(2.0, 1.0))
    with pytest.raises(InputError, match="Another case is named normal"):
        rename_case(line, "normal")


def test_a_given_demand_names_a_case_or_stands_beside_them():
    assert overridden(LINE, demand="peak").demand == (250, 200)
    assert demands(overridden(LINE, demand=[1, 2])) == demands(LINE) | {"Given": (1, 2)}
    with pytest.raises(InputError, match="The cases are Low, Normal, Peak"):
        overridden(LINE, demand="Top")


def test_units_call_for_their_own_takt_and_shares_do_not():
    assert building_demand(showing(LINE, 2), 90).launch_interval == 60
    assert building_demand(replace(LINE, demand=(0.7, 0.3)), 75).launch_interval == 75
