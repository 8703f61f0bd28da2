import csv
import shutil

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.reading import read_file
from mmal_desktop.problem.goals import OBJECTIVES

FAN = INSTANCES / "desk-fan.csv"
QUICK = ("--algorithm", "mnsea", "--generations", 3, "--threads", 1)


@pytest.mark.parametrize(("pick", "key"), list(zip(("even", "utility", "steady"), OBJECTIVES, strict=True)))
def test_pick_chooses_the_plan_that_is_handed_out(mmal, tmp_path, pick, key):
    plans = mmal("solve", FAN, *QUICK, "--pick", pick, "--output", tmp_path / "a.csv", "--json").json["solutions"]
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()))
    (chosen,) = (row for row in rows if "chosen" in row["note"])
    assert len(rows) == len(plans) and float(chosen[key]) == pytest.approx(min(plan[key] for plan in plans))


def test_a_project_keeps_the_options_and_the_front_and_solves_the_same_again(mmal, tmp_path):
    path = tmp_path / "fan.mmal"
    first = mmal("solve", FAN, *QUICK, "--stations", 4, "--seed", 5, "--output", path, "--json").json
    saved = read_file(path)
    assert saved.front.objectives.tolist() == [[plan[key] for key in OBJECTIVES] for plan in first["solutions"]]
    assert saved.project.settings.threads is None
    assert mmal("solve", path, "--output", path, "--json").json["solutions"] == first["solutions"]
    assert mmal("solve", path, "--algorithm", "mnsea", "--json").json["evaluations"] > 10 * first["evaluations"]


@pytest.mark.parametrize(
    ("name", "words"),
    [("plan.docx", "must end in"), ("nowhere/plan.xlsx", "there is no folder"), ("line.csv", "would replace a file")],
)
def test_a_hopeless_output_is_refused_before_the_search(mmal, tmp_path, monkeypatch, name, words):
    monkeypatch.setattr("mmal_desktop.cli.solve.search_for_team", None)
    line = shutil.copy(FAN, tmp_path / "line.csv")
    done = mmal("solve", line, "--output", tmp_path / name)
    assert (done.code, done.out) == (2, "") and words in done.err
    assert line.read_bytes() == FAN.read_bytes()


@pytest.mark.parametrize("outputs", [[], ["plan.xlsx"]])
def test_a_report_without_a_pdf_is_refused_before_the_search(mmal, tmp_path, monkeypatch, outputs):
    monkeypatch.setattr("mmal_desktop.cli.solve.search_for_team", None)
    done = mmal("solve", FAN, "--report", "manager", *(f"--output={tmp_path / name}" for name in outputs))
    assert (done.code, done.out) == (2, "") and "Add --output manager.pdf" in done.err


@pytest.mark.usefixtures("qapp")
def test_a_report_picks_a_part_of_the_pdf_and_leaves_other_files_alone(mmal, tmp_path):
    outputs = "--output", tmp_path / "a.PDF", "--output", tmp_path / "a.csv"
    assert mmal("solve", FAN, *QUICK, *outputs, "--report", "manager").code == 0
    assert (tmp_path / "a.PDF").read_bytes().count(b"/Type /Page\n") == 2 and (tmp_path / "a.csv").is_file()


def test_a_file_that_fails_costs_neither_the_results_nor_the_other_files(mmal, tmp_path):
    (tmp_path / "a.xlsx").mkdir()
    done = mmal("solve", FAN, *QUICK, "--output", tmp_path / "a.xlsx", "--output", tmp_path / "b.csv", "--json")
    assert done.code == 2 and "Cannot save" in done.err
    assert '"solutions"' in done.out and (tmp_path / "b.csv").is_file()


def test_without_qts_libraries_a_pdf_says_what_is_missing(mmal, tmp_path, monkeypatch):
    monkeypatch.setattr("mmal_desktop.ui.system.missing_libraries", lambda x11: ["libEGL.so.1"])
    done = mmal("solve", FAN, *QUICK, "--output", tmp_path / "plan.pdf")
    assert (done.code, done.out) == (2, "") and "libEGL.so.1" in done.err
