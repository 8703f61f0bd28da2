import json

import pytest

import mmal_desktop
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.project.project import Project
from tests.people import lamp_line

MATRIX = 'Name,OP10,OP20,OP30\nWorker A,4,1,3\nWorker B,3,4,\n"Doe, Jo",3,,4\nWorker D,3,3,3'


@pytest.fixture
def lamp(tmp_path):
    save_project(tmp_path / "lamp.mmal", Project(lamp_line()), None)
    (tmp_path / "skills.csv").write_text(MATRIX, "utf-8")
    return tmp_path / "lamp.mmal", "--people", tmp_path / "skills.csv", "--trained", "3=80%,4"


def test_solve_and_sweep_take_all_who_are_here_and_staff_the_fewest(mmal, lamp):
    def names(workers):
        return sorted(worker["person"] for worker in workers)

    everyone, quick = ["Doe, Jo", "Worker A", "Worker B", "Worker D"], ("--generations", 1, "--json")
    assert names(mmal("solve", *lamp, *quick).json["recommended"]["workers"]) == everyone
    [row] = mmal("sweep", *lamp, "--absent", "Worker D", *quick).json["rows"]
    assert names(row["workers"]) == everyone[:3]
    assert set(names(mmal("staff", *lamp, *quick).json["plan"]["workers"])) < set(everyone)
    assert "only 4 of the people are here" in mmal("solve", *lamp, "--workers", 5).err


def test_a_plan_names_its_people_and_evaluate_reads_them_back(mmal, lamp, tmp_path):
    plan = mmal("solve", *lamp, "--workers", 3, "--generations", 1, "--json").json["recommended"]
    assert [worker["person"] for worker in plan["workers"]] == ["Worker A", "Worker B", "Doe, Jo"]

    def evaluated(*names, options=lamp):
        workers = [worker | {"person": name} for worker, name in zip(plan["workers"], names, strict=True)]
        (tmp_path / "plan.json").write_text(json.dumps(plan | {"workers": workers}), "utf-8")
        return mmal("evaluate", *options, "--plan", tmp_path / "plan.json", "--json")

    slower = evaluated("Worker A", "worker d", "Doe, Jo").json
    assert slower["workers"][1]["person"] == "Worker D" and slower["relief"] == pytest.approx(5)
    untrained = "Worker A, at station OP20, is not trained for tasks 30 and 40."
    assert untrained in evaluated("Worker B", "Worker A", "Doe, Jo").err
    assert "has Worker B in 2 places" in evaluated("Worker B", "Worker B", "Doe, Jo").err
    assert "there is no 'Zed'" in evaluated("Zed", "Worker B", "Doe, Jo").err
    assert "who is absent" in evaluated("Worker A", "Worker B", None, options=(*lamp, "--absent", "Worker A")).err
    assert "--people FILE" in evaluated("Worker A", "Worker B", "Doe, Jo", options=lamp[:1]).err


def test_the_terminal_says_who_stands_where_and_what_training_would_gain(mmal, lamp):
    done = mmal("solve", *lamp, "--absent", "Doe, Jo", "--generations", 1, "--training")
    text = " ".join(done.out.split())
    assert "OP30 Worker D" in text and "Worker B at station OP20" in text and "short of the demand of 600" in text
    assert "to 100% on today's tasks of station OP30 allows about 25% more output" in text
    told = mmal("check", *lamp, "--absent", "worker d", "--json").json["people"]
    assert [(own["here"], own["sole_tasks"]) for own in told[1::2]] == [(True, ["30", "40"]), (False, [])]


def test_a_station_with_copies_names_all_its_people(mmal, lamp):
    plan = mmal("solve", *lamp, "--copies", "2=2", "--generations", 1, "--json").json["recommended"]
    assert plan["workers"][1]["people"] == ["Worker B", "Worker D"] and plan["workers"][1]["person"] == "Worker B"


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--absent", "Zed"], "Absent: there is no 'Zed'. The people are Worker A"),
        (["--absent", "Worker B,Worker D"], "Trained, but not here: Worker B and Worker D"),
        (["--trained", "7"], "skills.csv: The cells hold 1, 3 and 4, first in B2"),
        (["--trained", "3=slow"], "'slow' is no pace for '3'"),
    ],
)
def test_bad_input(mmal, lamp, more, words):
    done = mmal("solve", *lamp, *more)
    assert done.code == 2 and words in done.err


def test_the_api_takes_the_same(lamp):
    with pytest.warns(UserWarning, match="Cells that hold 1 are taken as not trained"):
        line = mmal_desktop.read_line(lamp[0], people=lamp[2], trained=["3=80%", 4], absent=["Doe, Jo"])
    plan = mmal_desktop.solve(line, generations=1).recommended()
    assert {name for worker in plan.workers for name in worker.people} == {"Worker A", "Worker B", "Worker D"}


def test_orders_run_on_a_saved_plan_as_slowly_as_its_people_must(mmal, lamp, tmp_path):
    short, orders = tmp_path / "short.mmal", tmp_path / "orders.csv"
    mmal("solve", *lamp, "--absent", "Worker A,Worker D", "--generations", 1, "--output", short)
    orders.write_text("Order,Colour\nA1,Red\nA2,Red\nA3,Red", "utf-8")
    command = "sequence", orders, "--line", short, "--pick", "recommended", "--time-limit", 0.1
    assert "so the orders run at" in " ".join(mmal(*command).err.split())
    kept = mmal(*command, "--launch-interval", 45)
    assert kept.code == 0 and "so the orders run at" not in " ".join(kept.err.split())
