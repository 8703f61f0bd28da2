import json

import pytest

from mmal_desktop.bundled import INSTANCES

WORKED = "task,side,predecessors,A,B\n1,left,,30,30\n2,right,1,40,0\n3,right,,20,35\n4,left,2,15,20\ndemand,,,2,1\n"
PACE = "--stations", 1, "--workers-per-station", 2, "--launch-interval", 60, "--station-length", 75
PACE += "--precedences", "complete"


def workers(left, right, **more):
    both = ("left", left), ("right", right)
    return [
        {"station": 1, "stations": ["1"], "side": side, "copies": 1, "tasks": list(tasks), **more}
        for side, tasks in both
    ]


@pytest.fixture
def evaluate(mmal, tmp_path):
    def run(plan, *options, table=WORKED):
        (tmp_path / "line.csv").write_text(table, "utf-8")
        (tmp_path / "plan.json").write_text(json.dumps({"sequence": ["A", "A", "B"]} | plan), "utf-8")
        return mmal("evaluate", tmp_path / "line.csv", "--plan", tmp_path / "plan.json", *(options or PACE), "--json")

    return run


def test_the_worked_example(evaluate):
    told = evaluate({"workers": workers("14", "32")}, *PACE, "--goal", "utility").json
    figures = {"overflow": 35, "end_of_cycle": 5, "utility_work": 40, "repeating_overflow": 40}
    assert {key: told[key] for key in figures} == figures
    assert (told["relief"], told["workload_deviation"]) == (pytest.approx(40 / 3), 7.5)
    assert (told["workers"], told["assignment"]) == (workers("14", "32"), dict.fromkeys("1234", 1))


@pytest.mark.parametrize(
    ("plan", "told"),
    [
        ({"assignment": dict.fromkeys("1234", 1)}, "the plan must give its workers"),
        ({"workers": workers("41", "32")}, "would wait for each other for ever"),
        ({"workers": workers("134", "2")}, "Task 3 is done from the right side, but is at station 1 left"),
        ({"workers": workers("14", "3")}, "none of these tasks: 2"),
        ({"workers": workers("14", "324")}, "more than once: 4"),
        ({"workers": workers("14", "32", side="left")}, "both 'left'"),
        ({"workers": workers("14", "32", side=None)}, "has no side"),
        ({"workers": workers("14", "32", station=2)}, "the line has 1 station"),
        ({"workers": workers("14", "32", copies=0)}, "from 1 to 50"),
        ({"workers": [5]}, "Worker 1 of the plan is not of the form"),
    ],
)
def test_a_plan_that_cannot_be_worked_is_refused_with_its_cause(evaluate, plan, told):
    done = evaluate(plan)
    assert done.code == 2 and told in done.err, done.err


def test_a_script_may_change_the_assignment_of_a_plain_plan_and_leave_its_workers(evaluate):
    first = evaluate({"assignment": {"1": 1, "2": 1, "3": 1, "4": 2}}, "--stations", 2).json
    changed = evaluate(first | {"assignment": first["assignment"] | {"3": 2}}, "--stations", 2).json
    assert [worker["tasks"] for worker in changed["workers"]] == [["1", "2"], ["3", "4"]]


def test_a_task_of_150_s_at_a_takt_of_60_gets_three_copies_and_no_overflow(mmal, evaluate, tmp_path):
    table = "task,predecessors,time\n1,,50\n2,1,150\n3,2,55\n"
    (path := tmp_path / "test.csv").write_text(table, "utf-8")
    plan = mmal("staff", path, "--launch-interval", 60, "--json").json["plan"]
    assert [worker["copies"] for worker in plan["workers"] if "2" in worker["tasks"]] == [3]
    assert "has 3 copies" in mmal("staff", path, "--launch-interval", 60).out
    stations = max(plan["assignment"].values())
    assert evaluate(plan, "--stations", stations, "--launch-interval", 60, table=table).json["repeating_overflow"] == 0


def test_each_plan_of_a_front_scores_the_same_when_it_is_given_back(mmal, tmp_path):
    line = INSTANCES / "utility-cart.mmal", "--workers", 20, "--variation", 0
    front = mmal("solve", *line, "--generations", 1, "--json").json
    assert (front["workers"], front["stations"]) == (20, 10)
    for plan in front["solutions"][:3]:
        assert sum(worker["copies"] for worker in plan["workers"]) == 20
        (path := tmp_path / "plan.json").write_text(json.dumps(plan), "utf-8")
        scored = mmal("evaluate", *line, "--plan", path, "--json").json
        assert {key: scored[key] for key in plan} == {
            key: pytest.approx(value) if isinstance(value, float) else value for key, value in plan.items()
        }


def test_the_sweep_takes_crews(mmal):
    words = "sweep", INSTANCES / "utility-cart.mmal", "--workers", "17-18", "--time-limit", 0.3, "--json"
    assert [sum(worker["copies"] for worker in row["workers"]) for row in mmal(*words).json["rows"]] == [17, 18]
