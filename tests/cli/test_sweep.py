import json

import pytest

from mmal_desktop.bundled import INSTANCES

FAN = INSTANCES / "desk-fan.csv"
PAPERS = "--goal", "utility"


def overflow(mmal, tmp_path, row, takt):
    (plan := tmp_path / "plan.json").write_text(json.dumps(row))
    line = FAN, "--stations", row["stations"], "--launch-interval", takt
    return mmal("evaluate", *line, "--plan", plan, "--json").json["repeating_overflow"]


def test_each_count_holds_its_shortest_takt(mmal, tmp_path):
    rows = mmal("sweep", FAN, *PAPERS, "--stations", "3-4,6", "--time-limit", 0.15, "--json").json["rows"]
    assert [row["stations"] for row in rows] == [3, 4, 6]
    for row in rows:
        assert list(row)[:6] == ["stations", "launch_interval", "holds", "assignment", "sequence", "workers"]
        assert row["holds"] and row["shortest_takt"] == row["launch_interval"]
        takt = row["launch_interval"]
        assert overflow(mmal, tmp_path, row, takt) == 0 < overflow(mmal, tmp_path, row, takt * 0.999)


def test_by_default_the_shortest_takt_is_held_within_the_allowance(mmal, tmp_path):
    for row in mmal("sweep", FAN, "--stations", "3-4", "--generations", 2, "--json").json["rows"]:
        (plan := tmp_path / "plan.json").write_text(json.dumps(row), "utf-8")
        for factor, verdict in ((1, " hold the takt"), (0.998, " cannot hold the takt")):
            line = FAN, "--stations", row["stations"], "--launch-interval", factor * row["launch_interval"]
            said = mmal("evaluate", *line, "--plan", plan).out.replace(" only just", "")
            assert said.startswith(f"{row['stations']} workers{verdict}")


def test_for_utility_work_holds_means_no_overflow_when_cycles_repeat(mmal, tmp_path):
    words = "sweep", FAN, *PAPERS, "--stations", "3-6", "--launch-interval", 80, "--generations", 2
    rows = mmal(*words, "--json").json["rows"]
    assert [row["holds"] for row in rows] == [overflow(mmal, tmp_path, row, 80) == 0 for row in rows]
    assert not rows[0]["holds"] and rows[-1]["holds"]
    fewest = next(row["stations"] for row in rows if row["holds"])
    assert f"{fewest} workers, and no plan has fewer" in mmal(*words).out


def test_the_drill_gets_sound_plans_for_3_to_9_workers(mmal, shared, tmp_path):
    drill, table = shared / "plant-files" / "drill.mmal", tmp_path / "workers.csv"
    rows = mmal("sweep", drill, "--workers", "3-9", "--time-limit", 0.4, "--output", table, "--json").json["rows"]
    assert [(len(row["workers"]), row["holds"]) for row in rows] == [(n, n >= 6) for n in range(3, 10)]
    assert all(row["shortest_takt"] * row["headcount"] < 1.2 * 390 for row in rows)
    assert table.read_text("utf-8-sig").startswith(
        "Workers,Most units a shift,Shortest takt (s),Moves for that,Holds the takt?,Relief"
    )
    for row in rows[::3]:
        (plan := tmp_path / "plan.json").write_text(json.dumps(row), "utf-8")
        assert mmal("evaluate", drill, "--plan", plan, "--json").json["moves"] == row["moves"]


def test_the_drill_at_its_peak_gets_two_stations_inserted(mmal, shared, short_generations):
    words = shared / "plant-files" / "drill.mmal", "--demand", "110,170,140,80", "--generations", 1, "--json"
    holding = mmal("staff", *words).json["holding"]
    assert (holding["workers"], holding["proven"]) == (8, True)
    names = [name for worker in holding["plan"]["workers"] for name in worker["stations"]]
    assert names == ["OP10", "OP20", "OP40", "OP50", "OP70", "OP80"]


@pytest.mark.parametrize("counts", ["0-3", "5-3", "a", "", "3-", "1-1001"])
def test_bad_counts(mmal, counts):
    done = mmal("sweep", FAN, f"--stations={counts}")
    assert done.code == 2 and "such as 10-14" in done.err
