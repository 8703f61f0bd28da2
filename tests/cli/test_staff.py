import csv
import json

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.common.words import counted

FAN, RUNNING = INSTANCES / "desk-fan.csv", INSTANCES / "e-bike-rebalance.mmal"
QUICK = ("--generations", 2)


def test_the_json_has_the_counts_and_a_plan_that_evaluate_takes(mmal, tmp_path):
    told = mmal(
        "staff", FAN, "--launch-interval", 60, "--fewest", "stations", "--workers-per-station", 1, *QUICK, "--json"
    ).json
    assert [told[key] for key in ("workers", "stations", "lower_bound", "proven")] == [6, 6, 6, True] and told[
        "seconds"
    ] > 0
    workers = told["plan"]["workers"]
    assert [(w["station"], w["side"], w["copies"]) for w in workers] == [(n, None, 1) for n in range(1, 7)]
    assert {task: w["station"] for w in workers for task in w["tasks"]} == told["plan"]["assignment"]
    (tmp_path / "plan.json").write_text(json.dumps(told["plan"]), "utf-8")
    scored = mmal("evaluate", FAN, "--launch-interval", 60, "--stations", 6, "--plan", tmp_path / "plan.json", "--json")
    assert scored.json["repeating_overflow"] == 0


def test_the_words_give_the_answer_its_reason_and_what_it_assumes(mmal):
    out = " ".join(mmal("staff", FAN, "--launch-interval", 60, *QUICK).out.split())
    assert out.startswith("6 workers, and no plan has fewer. Why at least 6: An average unit takes 344 s of work")
    assert "Takt 60 s." in out and "1.5 takts" in out and "--stations 6 --launch-interval 60." in out


@pytest.mark.parametrize("variation", ["0", "10%"])
def test_solve_staff_and_sweep_agree_on_what_holds(mmal, tmp_path, variation):
    """One unit in 20 overflows by 2 s, which is 0.2% of the work."""
    rows = "task,name,predecessors,A,B", "1,a,,25,25", "2,b,1,20,67", "takt,,,60,", "demand,,,19,1", "unit,,,s,"
    (table := tmp_path / "holds.csv").write_text("\n".join(rows), "utf-8")
    for options, fewest in ((("--goal", "relief"), 1), (("--allowance", "0.1%"), 2), (("--goal", "utility"), 2)):
        words = table, *options, "--variation", "0" if "utility" in options else variation, *QUICK
        assert mmal("solve", *words, "--stations", 1).out.startswith(
            "1 worker holds" if fewest == 1 else "1 worker cannot"
        )
        assert mmal("staff", *words).out.startswith(f"{counted(fewest, 'worker')}, and no plan has fewer.")
        assert [row["holds"] for row in mmal("sweep", *words, "--stations", "1-2", "--json").json["rows"]] == [
            fewest == 1,
            True,
        ]
        told = mmal("staff", *words, "--json").json
        assert (told["workers"], told["lower_bound"], told["proven"]) == (2, 2, True)
        assert [told["holding"][key] for key in ("workers", "lower_bound", "proven")] == [fewest, fewest, True]
        assert told.get("fewest_within_allowance") == (None if "utility" in options else fewest)


def test_a_running_line_whose_times_vary(mmal, short_generations):
    options = RUNNING, "--launch-interval", 350, "--generations", 1
    told = mmal("staff", *options, "--allowance", "0.5%", "--json").json
    assert [row["workers"] for row in told["counts"]] == [8, 9, 10, 11] and told["fewest_within_allowance"] == 8
    assert told["take_off"]["moves"] == told["take_off"]["plan"]["moves"] > 0
    assert "go from 9 workers to 8, move" in " ".join(mmal("staff", *options).out.split())


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ([], "Use --launch-interval"),
        (["--launch-interval", 0.01], "more than 50 copies"),
        (["--launch-interval", 9, "--workers-per-station", 9], "from 1 to 8"),
        (["--launch-interval", 9, "--allowance", "much"], "is not a number"),
        (["--launch-interval", 9, "--allowance", "5"], "from 0% to 100%"),
        (["--launch-interval", 9, "--max-moves", 2], "needs today's line"),
    ],
)
def test_refusals(mmal, tmp_path, options, told):
    (tmp_path / "line.csv").write_text("task,predecessors,time\n1,,5\n2,1,6\n", "utf-8")
    done = mmal("staff", tmp_path / "line.csv", *options)
    assert (done.code, done.out) == (2, "") and told in done.err


def test_published_optima_that_need_more_than_the_total_work(mmal, shared):
    folder = shared / "data" / "scholl"
    with (folder / "salbp1_optima.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] in ("WARNECKE.IN2", "TONGE70.IN2", "WEE-MAG.IN2")]
    for row in (row for row in rows[::4] if row["proven"] == "1"):
        told = mmal(
            "staff", folder / row["file"], "--launch-interval", row["cycle_time"], "--generations", 12, "--json"
        ).json
        assert told["lower_bound"] <= int(row["stations_ub"]) == told["workers"]
