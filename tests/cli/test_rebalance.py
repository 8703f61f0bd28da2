import json

import pytest

from mmal_desktop import read_line
from mmal_desktop.analysis.today import todays_warnings
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.plans.today import todays_plan

EXAMPLE = INSTANCES / "e-bike-rebalance.mmal"
QUICK = ("--generations", 3, "--threads", 1)


@pytest.fixture
def running(tmp_path):
    """All the work is on station 1 today."""
    path = tmp_path / "line.csv"
    rows = "".join(f"{task},Fit {task},,1,30,10\n" for task in range(1, 5))
    path.write_text(f"task,name,predecessors,current station,A,B\n{rows}", encoding="utf-8")
    return path, "--stations", 2, "--demand", "1,1", "--launch-interval", 40, "--goal", "utility"


def test_the_example_suffers_from_its_changed_mix_alone():
    now, before = read_line(EXAMPLE), read_line(EXAMPLE, demand=[378, 294, 126, 42])
    assert now.has_rules and not todays_warnings(now) and now.launch_interval == before.launch_interval
    minutes = [line.relief_seconds_per_shift(todays_plan(line.instance).relief) / 60 for line in (before, now)]
    assert minutes[0] < 2 and round(minutes[1]) == 38


@pytest.mark.parametrize("most", [0, 3])
def test_moves_are_counted_and_kept_to_the_limit(mmal, most):
    result = mmal("solve", EXAMPLE, *QUICK, "--max-moves", most, "--json").json
    today = {task.id: task.current for task in read_line(EXAMPLE).tasks}
    for plan in result["solutions"] + result["by_moves"]:
        assert plan["moves"] == sum(plan["assignment"][task] != today[task] for task in today) <= most
    assert result["by_moves"][0]["moves"] == 0 and (len(result["by_moves"]) > 1) == (most > 0)


def test_by_moves_says_what_each_further_move_gains(mmal, running):
    """With 4, 3 and 2 tasks on station 1, A overflows by 60, 30 and 0, and then B ends 20, 10 and 0 late."""
    gains = mmal("solve", *running, *QUICK, "--json").json["by_moves"]
    assert [(plan["moves"], plan["utility_work"]) for plan in gains] == [(0, 80), (1, 40), (2, 0)]


def test_the_tables_show_today_the_gains_and_the_move_list(mmal, running):
    out = " ".join(mmal("solve", *running, *QUICK, "--current-sequence", "b,a", "--pick", "utility").out.split())
    assert "Today 80 0 1 0 with 1 worker" in out and "0 80 0 1 40 40 2 0 80" in out
    assert out.count("Station 1 Station 2") == 2 and "with 2 tasks moved" in out


def test_evaluate_counts_moves_and_refuses_a_broken_rule(mmal, tmp_path):
    plan = mmal("solve", EXAMPLE, *QUICK, "--max-moves", 0, "--json").json["solutions"][0]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert mmal("evaluate", EXAMPLE, "--plan", tmp_path / "plan.json", "--json").json["moves"] == 0
    plan["assignment"]["29"] -= 1
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    done = mmal("evaluate", EXAMPLE, "--plan", tmp_path / "plan.json")
    assert done.code == 2 and "29" in done.err and "31" in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--current-sequence", "A,A,B"], "has 2 A, 1 B, but a cycle for this demand has 1 A, 1 B"),
        (["--current-sequence", "A,Z"], "no model 'Z'"),
        (["--max-moves", "-1"], "limit on moves"),
        (["--max-moves", "1", "--algorithm", "mnsea"], "has no move limit"),
    ],
)
def test_bad_options_exit_with_2(mmal, running, options, words):
    done = mmal("solve", *running, *options)
    assert (done.code, done.out) == (2, "") and words in done.err
