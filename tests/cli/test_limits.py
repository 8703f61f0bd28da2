import json
from pathlib import Path

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.cli import main

NISSAN = Path(__file__).parents[3] / "shared" / "data" / "nissan" / "tasks.csv"
E_BIKE = str(INSTANCES / "e-bike.csv")


def answer(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.skipif(not NISSAN.exists(), reason="the benchmark data is absent")
@pytest.mark.parametrize(("area", "workers"), [("none", 17), (5, 18), (4.5, 19), (4, 21)])
def test_the_engine_line_gets_its_proven_counts(capsys, area, workers):
    tasks = {task["id"]: task for task in answer(capsys, "check", NISSAN)["tasks"]}
    told = answer(capsys, "staff", NISSAN, "--launch-interval", 180, "--limit", f"area={area}", "--generations", 3)
    assert (told["workers"], told["proven"]) == (workers, True)
    for own in ([tasks[name] for name in worker["tasks"]] for worker in told["plan"]["workers"]):
        assert sum(task["times"][0] for task in own) <= 180
        assert area == "none" or sum(task["fields"]["area"] for task in own) <= area


def test_solve_keeps_tools_and_limits_and_evaluate_names_what_breaks_them(capsys, tmp_path):
    options = "--tools", "hoist=2,air line=1", "--limit", "Ergo points=17,5"
    plans = answer(capsys, "solve", E_BIKE, "--generations", 3, *options)["solutions"]
    for tool, most in (("Hoist", 2), ("Air line", 1)):
        assert {sum(tool in worker["tools"] for worker in plan["workers"]) for plan in plans} == {most}
    (tmp_path / "plan.json").write_text(json.dumps(plans[0]), "utf-8")
    assert (
        answer(capsys, "evaluate", E_BIKE, "--plan", tmp_path / "plan.json", *options)["workers"] == plans[0]["workers"]
    )
    assert main(["evaluate", E_BIKE, "--plan", str(tmp_path / "plan.json"), "--tools", "torque wrench=2"]) == 2
    assert "'Torque wrench' is needed at " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "told"),
    [
        (["--limit", "area=4"], "There is no column 'area' to limit. The number columns are 'Ergo points'."),
        (["--limit", "4"], "--limit: '4' is not a name and a number, such as area=4.5."),
        (["--limit", "ergo points=0"], "must be a number above 0"),
        (["--limit", "ergo points=nan"], "ergo points"),
        (["--limit", "ergo points=1,250"], "1,250"),
        (["--limit", "tools=4"], "Task 1: 'Tools' has a limit, so it needs a plain number from 0 up, not 'Hoist'."),
        (["--tools", "crane=1"], "No task needs the tool 'crane'. The tools are 'Hoist', "),
        (["--tools", "hoist=0"], "stations with 'hoist' must be from 1"),
        (["--tools", "hoist=2", "--tools", "Hoist=3"], "--tools names 'Hoist' twice."),
        (["--tools", "hoist=2", "--algorithm", "mnsea"], "the paper knows no rules"),
    ],
)
def test_a_bad_limit_is_named(capsys, options, told):
    assert main(["solve", E_BIKE, *options]) == 2
    assert told.casefold() in " ".join(capsys.readouterr().err.split()).casefold()
