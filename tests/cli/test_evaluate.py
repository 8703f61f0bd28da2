import json

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.problem.goals import OBJECTIVES

PLAN = {"assignment": {"1": 1, "2": 1}, "sequence": list("ACBAAC")}


@pytest.fixture
def evaluate(mmal, tmp_path):
    """On the line of the paper's Figure 1, with its work split into two tasks."""
    line, file = tmp_path / "line.csv", tmp_path / "plan.json"
    line.write_text("task,predecessors,A,B,C\n1,,50,20,25\n2,1,30,15,20\n", encoding="utf-8")

    def run(plan, *options, encoding="utf-8"):
        file.write_text(plan if isinstance(plan, str) else json.dumps(plan), encoding=encoding)
        pace = "--stations", 1, "--demand", "3,1,2", "--launch-interval", 60
        return mmal("evaluate", line, "--plan", file, *pace, *options)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_figure_1_gets_its_worked_numbers(evaluate, encoding):
    scored = evaluate(PLAN, "--goal", "utility", "--json", encoding=encoding).json
    assert scored.pop("part_usage") == pytest.approx(1 + 1 / 3 + 1 / 3 + 1 / 6 + 4 / 15)
    figures = {"workload_deviation": 0, "utility_work": 25, "overflow": 10, "end_of_cycle": 15}
    assert scored.pop("workers") == [{"station": 1, "stations": ["1"], "side": None, "copies": 1, "tasks": ["1", "2"]}]
    assert scored == figures | {"repeating_overflow": 15, "relief": 2.5} | PLAN


def test_a_variation_is_a_share_or_a_percentage_and_changes_relief_alone(evaluate):
    plain, share, percent = (
        evaluate(PLAN, "--json", *o).json for o in (("--variation", 0), ("--variation", 0.1), ("--variation", "10%"))
    )
    assert share == percent and share.pop("relief") > plain.pop("relief") and share == plain


@pytest.mark.parametrize("variation", ["10", "-0.1", "nan", "ten", ""])
def test_a_variation_that_cannot_be_meant_is_refused(evaluate, variation):
    done = evaluate(PLAN, f"--variation={variation}")
    assert done.code and "Ten percent is 0.1 or 10%" in " ".join(done.err.split())


def test_the_table_gives_the_same_numbers_and_what_they_assume(evaluate):
    out = " ".join(evaluate(PLAN, "--goal=utility").out.split())
    assert "Utility work 25 time units per cycle" in out and "Takt 60 time units; station length 90" in out


def test_a_solution_of_solve_is_a_plan(mmal, tmp_path):
    line = INSTANCES / "desk-fan.csv", "--stations", 4, "--station-length", 100, "--goal", "utility"
    found = mmal("solve", *line, "--algorithm", "mnsea", "--generations", 1, "--json").json["solutions"][-1]
    (tmp_path / "plan.json").write_text(json.dumps(found))
    scored = mmal("evaluate", *line, "--plan", tmp_path / "plan.json", "--json").json
    assert [scored[key] for key in OBJECTIVES] == pytest.approx([found[key] for key in OBJECTIVES])


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("{", "is not JSON"),
        ("[" * 100_000, "is not JSON"),
        ("[]", "is not a plan"),
        ({"assignment": {}}, "is not a plan"),
        ({"solutions": [PLAN]}, "holds a whole front"),
        ('{"assignment": {"1": 1, "1": 2}}', 'gives "1" 2 times'),
        (PLAN | {"assignment": [1, 1]}, "a station for each task id"),
        (PLAN | {"assignment": {"1": 1}}, "no station for these tasks: 2."),
        (PLAN | {"assignment": {"1": 1, "2": 1, "9": 1}}, "the line does not: '9'"),
        *((PLAN | {"assignment": {"1": 1, "2": bad}}, f"task 2 on {bad!r}") for bad in (0, 3, 1.5, "1", True, None)),
        (PLAN | {"assignment": {"1": 2, "2": 1}}, "Task 2"),
        (PLAN | {"sequence": "ACBAAC"}, "a list of model names"),
        (PLAN | {"sequence": ["A", "Z", ["A"]]}, "names 'Z' and ['A']"),
        (PLAN | {"sequence": ["A", "B"]}, "launches 1 A, 1 B, but a cycle is 3 A, 1 B, 2 C"),
        (PLAN | {"sequence": []}, "launches nothing"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_plan_exits_with_2_and_names_the_cause(evaluate, plan, words):
    done = evaluate(plan, "--stations", 2, "--json")
    assert (done.code, done.out) == (2, "") and words in done.err


def test_a_missing_plan_file_is_named(mmal):
    done = mmal("evaluate", INSTANCES / "desk-fan.csv", "--plan", "nowhere.json")
    assert done.code == 2 and "Cannot read nowhere.json" in done.err
