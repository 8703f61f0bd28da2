import csv
import json
import os
import shutil
import statistics
import subprocess
import sys
import time

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.cli import main

RUNS, TOTAL = ("--runs", "4"), 24
TABLE = "note,problem,file,stations,mps\nx,=Fan 4,fan.csv,4,5 3 2\n,선풍기,fan.csv,,2 3 5\n"


def runs_in(folder):
    with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{key: value for key, value in row.items() if key != "seconds"} for row in csv.DictReader(file)]


def saved(folder):
    return sorted(folder.glob("runs/[0-9]*.npz"))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("problems")
    shutil.copy(INSTANCES / "desk-fan.csv", folder / "fan.csv")
    (folder / "problems.csv").write_text(TABLE, "utf-8")
    return folder / "problems.csv"


@pytest.fixture(scope="module")
def unbroken(table, qapp):
    folder = table.parent / "unbroken"
    assert main(["study", str(table), "--output", str(folder), *RUNS]) == 0
    return folder


@pytest.fixture
def start():
    """Starts a Python module as a process, which is ended with the test."""
    started = []

    def start(*words):
        started.append(subprocess.Popen([sys.executable, "-m", *map(str, words)]))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_what_a_study_writes(unbroken):
    text = (unbroken / "runs.csv").read_text("utf-8-sig")
    assert text.startswith("problem,algorithm,seed,convergence,spread,hypervolume,seconds,evaluations\n")
    runs = runs_in(unbroken)
    assert len(runs) == TOTAL and not runs[0]["problem"].startswith("=")
    with (unbroken / "table2.csv").open(encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[1]
    spreads = [float(run["spread"]) for run in runs if (run["problem"], run["algorithm"]) == ("선풍기", "msea")]
    assert float(row["spread_msea"]) == pytest.approx(statistics.mean(spreads))
    assert float(row["spread_msea_sd"]) == pytest.approx(statistics.stdev(spreads), abs=1e-9)
    figures = sorted(path.name.split("-")[0] for path in unbroken.glob("figures/*.png"))
    assert figures == ["figure10", "figure10", "figure11", "figure11", "figure9", "figure9"]


def test_a_killed_study_goes_on_where_it_stopped(mmal, table, unbroken, start, tmp_path):
    process = start("mmal_desktop", "study", table, "--output", tmp_path, *RUNS)
    wait_for(lambda: len(saved(tmp_path)) >= TOTAL // 3)
    process.kill()
    process.wait()
    damaged, *whole = saved(tmp_path)
    assert not (tmp_path / "runs.csv").exists()
    damaged.write_bytes(damaged.read_bytes()[:500])
    before = [path.stat().st_mtime_ns for path in whole]
    done = mmal("study", table, "--output", tmp_path, *RUNS)
    assert done.code == 0 and f"{len(whole)} of {TOTAL} runs are in" in done.err
    assert [path.stat().st_mtime_ns for path in whole] == before
    assert runs_in(tmp_path) == runs_in(unbroken)


def test_a_cluster_that_loses_a_worker_gives_the_same_runs(table, unbroken, start, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    start("distributed.cli.dask_scheduler", *loopback, "--port", 0, "--scheduler-file", card := tmp_path / "card.json")
    wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
    address, folder = json.loads(card.read_text())["address"], tmp_path / "study"
    alone = "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path
    workers = [start("distributed.cli.dask_worker", address, *loopback, *alone) for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        pids = client.run(os.getpid)
        study = start("mmal_desktop", "study", table, "--output", folder, *RUNS, "--scheduler", address)
        wait_for(lambda: saved(folder))
        busiest, tasks = max(client.processing().items(), key=lambda item: len(item[1]))
        victim = workers[0] if workers[0].pid == pids[busiest] else workers[1]
        victim.kill()
        assert tasks and len(saved(folder)) < TOTAL
        assert study.wait(120) == 0
    assert runs_in(folder) == runs_in(unbroken)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--runs", 5), "its --runs is 4"),
        ((*RUNS, "--algorithms", "msea"), "its algorithms are mnsea,msea,nsga2"),
        ((*RUNS, "--time-limit", 1), "its --time-limit is not set"),
    ],
)
def test_another_studys_folder_is_refused(mmal, table, unbroken, words, cause):
    done = mmal("study", table, "--output", unbroken, *words)
    assert done.code == 2 and f"holds another study: {cause}" in done.err


def test_a_changed_line_file_makes_another_study(mmal, table, unbroken, tmp_path):
    shutil.copy(table, tmp_path)
    (tmp_path / "fan.csv").write_text((table.parent / "fan.csv").read_text().replace(",9,9,9", ",9,9,10", 1))
    done = mmal("study", tmp_path / table.name, "--output", unbroken, *RUNS)
    assert done.code == 2 and "line files differ" in done.err


def test_runs_without_a_record_are_not_overwritten(mmal, table, tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    assert mmal("study", table, "--output", tmp_path).code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_all_errors_of_the_table_come_at_once(mmal, table, tmp_path):
    rows = [
        "a,fan.csv,3,1 1 1",
        "a,fan.csv,3,1 1 1",
        "b,lost.csv,3,1",
        "c,fan.csv,x,",
        "d,fan.csv,3,1 2",
        "e,fan.csv,3,.5",
    ]
    (bad := table.parent / "bad.csv").write_text("\n".join(["problem,file,stations,mps", *rows]))
    done = mmal("study", bad, "--output", tmp_path / "out")
    causes = (
        "row 3: An earlier",
        "row 4: Cannot read",
        "row 5: The number of stations",
        "row 6: The demand",
        "row 7: The mps",
    )
    assert done.code == 2 and all(cause in done.err for cause in causes)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [(("--runs", 0), "from 1 to"), (("--algorithms", "ga"), "no algorithm 'ga'"), (("--time-limit", 0), "above 0")],
)
def test_bad_options(mmal, table, tmp_path, words, cause):
    done = mmal("study", table, "--output", tmp_path, *words)
    assert done.code == 2 and cause in done.err
