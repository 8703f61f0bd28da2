from collections import Counter

import pytest

from mmal_desktop import evaluate, read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.goals import OBJECTIVES
from mmal_desktop.solver.compiling import warmup

FAN = INSTANCES / "desk-fan.csv"
QUICK = ("--algorithm", "mnsea", "--generations", 3, "--threads", 1)


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / "line.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("options", "goal", "variation"),
    [
        ("", "relief", 0.1),
        ("--variation 0.2", "relief", 0.2),
        ("--goal utility", "utility", 0),
        ("--goal utility --variation 10%", "utility", 0.1),
        ("--variation 0.1 --algorithm mnsea", "utility", 0.1),
    ],
)
def test_the_goal_follows_the_options_and_relief_is_true_under_either(mmal, options, goal, variation):
    done = mmal("solve", FAN, "--generations", 2, "--json", *options.split())
    result, line = done.json, read_line(FAN)
    assert result["goal"] == goal and ("runs as published" in done.err) == ("mnsea" in options)
    for plan in (result["recommended"], *result["solutions"][::7]):
        exact = evaluate(line, plan["assignment"], plan["sequence"], goal=goal, variation=variation)
        assert (plan["relief"], plan["utility_work"]) == pytest.approx((exact.relief, exact.utility_work), abs=1e-7)


def test_json_has_the_promised_keys_and_true_figures(mmal):
    result = mmal("solve", FAN, *QUICK, "--seed", 7, "--json").json
    solutions = result.pop("solutions")
    assert result.pop("recommended") in solutions
    assert result.pop("evaluations") > 0 and result.pop("seconds") > 0
    assert result == {
        "algorithm": "mnsea",
        "goal": "utility",
        "precedences": "complete",
        "seed": 7,
        "stations": 6,
        "workers": 6,
        "mps": {"Basic": 5, "Swing": 3, "Remote": 2},
        "launch_interval": pytest.approx(344 / 6),
    }
    line = read_line(FAN, goal="utility")
    assert solutions
    for plan in solutions:
        assert set(plan) == {*OBJECTIVES, "relief", "assignment", "sequence", "workers"}
        assert Counter(plan["sequence"]) == result["mps"]
        places = [plan["assignment"][task.id] - 1 for task in line.tasks]
        assert all(places[before] <= places[after] for before, after in line.arcs)
        scored = score(line.instance, places, [line.models.index(name) for name in plan["sequence"]])
        assert [plan[key] for key in OBJECTIVES] == pytest.approx(scored.objectives)


def test_the_same_seed_gives_the_same_plans(mmal):
    first, again, other = (mmal("solve", FAN, *QUICK, "--seed", seed, "--json").json for seed in (1, 1, 2))
    assert first["solutions"] == again["solutions"] != other["solutions"]


def test_a_published_algorithm_runs_the_papers_generations_by_default(mmal):
    default, hundred = (
        mmal("solve", FAN, "--algorithm", "mnsea", "--json", *limit).json for limit in ((), ("--generations", 100))
    )
    assert (default["evaluations"], default["solutions"]) == (hundred["evaluations"], hundred["solutions"])


@pytest.mark.parametrize(
    ("options", "mps"),
    [
        (["--demand", "2,4,6"], {"Basic": 1, "Swing": 2, "Remote": 3}),
        (["--demand", "Remote=6, basic=2,Swing=4"], {"Basic": 1, "Swing": 2, "Remote": 3}),
        (["--demand", "1,0,2"], {"Basic": 1, "Remote": 2}),
        (["--demand", "Swing=9"], {"Swing": 1}),
        (["--demand", "1237,811,402"], {"Basic": 3, "Swing": 2, "Remote": 1}),
        (["--cycle-units", "20"], {"Basic": 10, "Swing": 6, "Remote": 4}),
    ],
)
def test_demand_sets_the_cycle(mmal, options, mps):
    assert mmal("solve", FAN, *QUICK, *options, "--json").json["mps"] == mps


@pytest.mark.parametrize(
    ("lengths", "speed", "utility"), [("90", 1, 0), ("70", 1, 20), ("140", 2, 20), ("70,90", 1, 10), ("90,65", 1, 15)]
)
def test_lengths_are_distances_along_the_belt(mmal, table, lengths, speed, utility):
    """Each station gets one task: 80 s on A, then 10 s on B, which wins the drift back."""
    path = table("task,predecessors,A,B\n1,,80,10\n2,1,80,10\n")
    options = "--stations", 2, "--demand", "1,1", "--launch-interval", 60, "--belt-speed", speed
    plans = mmal("solve", path, *QUICK, *options, "--station-length", lengths, "--json").json["solutions"]
    assert min(plan["utility_work"] for plan in plans) == pytest.approx(utility)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--stations", "0"], "1 to 1,000 stations, not 0"),
        (["--stations", "999999999999"], "1 to 1,000 stations"),
        (["--stations", "six"], "'six'"),
        (["--demand", "5,3"], "2 numbers, but the line has 3 models: Basic, Swing, Remote"),
        (["--demand", "5,x,2"], "'x' is not a number"),
        (["--demand", ""], "'' is not a number"),
        (["--demand", "0,0,0"], "no demand"),
        (["--demand", "5,-3,2"], "demand for Swing"),
        (["--demand", "5,nan,2"], "demand for Swing"),
        (["--demand", "Turbo=1"], "no model 'Turbo'"),
        (["--demand", "Basic=1,Basic=2"], "Basic twice"),
        (["--demand", "Basic=1,2"], "'2' names no model"),
        (["--cycle-units", "2"], "cycle of 2 units"),
        (["--launch-interval", "0"], "takt"),
        (["--launch-interval", "inf"], "takt"),
        (["--station-length", "90,90"], "2 lengths for 6 stations"),
        (["--station-length", "0"], "station length"),
        (["--belt-speed", "-1"], "belt speed"),
        (["--time-limit", "0"], "time limit"),
        (["--threads", "0"], "threads"),
        (["--algorithm", "magic"], "'magic'"),
    ],
)
def test_bad_options_exit_with_2_and_name_the_cause(mmal, options, words):
    done = mmal("solve", FAN, *options)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_missing_demand_and_stations_come_at_once_with_their_options(mmal, table):
    done = mmal("solve", table("task,predecessors,A,B\n1,,5,6\n2,1,7,8\n"))
    assert done.code == 2
    assert "Use --demand with a number for each of A, B." in done.err and "Use --stations J." in done.err


def test_a_length_meant_in_takts_gets_a_warning(mmal):
    assert "shorter than one takt" in mmal("solve", FAN, *QUICK, "--station-length", 1.5, "--json").err
    assert "shorter than one takt" not in mmal("solve", FAN, *QUICK, "--station-length", 80, "--json").err


def test_the_tables_show_the_picked_plan(mmal):
    best = min(mmal("solve", FAN, *QUICK, "--json").json["solutions"], key=lambda plan: plan["utility_work"])
    out = mmal("solve", FAN, *QUICK, "--pick", "utility").out
    assert ", ".join(best["sequence"]) in " ".join(out.split())
    first = " ".join(task for task, station in best["assignment"].items() if station == 1)
    assert any(row.split()[:1] == ["1"] and row.rstrip().endswith(first) for row in out.splitlines())


def test_names_are_never_markup(mmal, table):
    path = table("task,predecessors,[bold]x[/red],:smile:\n[/a],,5,6\nb,,7,8\n")
    out = mmal("solve", path, *QUICK, "--stations", 2, "--demand", "1,1").out
    assert all(name in out for name in ("[bold]x[/red]", ":smile:", "[/a]"))


def test_only_the_first_compile_is_announced(mmal, monkeypatch):
    mmal("solve", FAN, *QUICK)
    assert "Compiling" not in mmal("solve", FAN, *QUICK).err
    monkeypatch.setattr(warmup, "is_compiled", lambda _: False)
    done = mmal("solve", FAN, *QUICK, "--json")
    assert "Compiling" in done.err and done.json["solutions"]


@pytest.mark.parametrize(("stations", "is_pointed"), [(4, True), (9, False)])
def test_too_few_workers_are_pointed_to_the_count(mmal, stations, is_pointed):
    out = mmal("solve", FAN, *QUICK, "--stations", stations, "--launch-interval", 65).out
    assert ("run mmal staff" in " ".join(out.split())) == is_pointed
