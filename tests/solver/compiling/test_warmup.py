import os
import subprocess
import sys
from pathlib import Path

import pytest

from mmal_desktop.kernels import cache
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import first_calls, warmup
from mmal_desktop.solver.methods import kernels_for
from tests.lines import random_line
from tests.solver.additive.test_limits import with_limits

COUNT_LOADS = """
import sys
from dataclasses import replace
from numba.core import event
from mmal_desktop import staff
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver import search
from tests.crews import crew_line
from tests.lines import random_line
from mmal_desktop.solver.sequencing import sequences
from tests.order_lists import random_day
from tests.solver.small_lines import with_rules
from mmal_desktop.staffing.sweep import sweep

def solve(line, *arguments, **keywords):
    return search.solve(line.instance, *arguments, **keywords)

def balancing():
    solve(random_line(1, models=3), Settings(generations=8))
    solve(replace(random_line(1, models=3), goal="relief", variation=0.1), Settings(generations=4))
    ruled, moves = with_rules(random_line(2, models=3), 2, today=True)
    solve(ruled, Settings(generations=8, max_moves=moves), start=solve(ruled, Settings(generations=4)))

def filling():
    solve(replace(random_line(1, models=1), goal="relief"), Settings(generations=2))
    staff(random_line(1), generations=2)

def published():
    for algorithm in "mnsea", "msea", "nsga2":
        solve(random_line(1), Settings(algorithm, generations=8))

def crews():
    for seed in range(4):
        solve(replace(crew_line(seed), variation=seed % 2 / 10), Settings(generations=2))

def counting_crews():
    staff(crew_line(1), generations=2)

def orders():
    for seed in range(8):
        list(sequences(*random_day(seed, 30), Settings(time_limit=0.05, max_moves=(None, 3)[seed % 2])))

def sweeping():
    list(sweep(random_line(1), range(3, 5), Settings("nsga2", generations=2), 200.0))

def watch(load):
    # Only what a search's first call of the warm-up loads is not counted.
    def quiet(*arguments):
        before = len(loads.buffer)
        load(*arguments)
        del loads.buffer[before:]
        warmup.load = lambda *_: None
    return quiet

if not sys.argv[2:]:
    warmup.load = watch(warmup.load)
for name in sys.argv[2:]:
    warmup.load(warmup.Kernels[name])
with event.install_recorder("numba:compiler_lock") as loads:
    globals()[sys.argv[1]]()
print(len(loads.buffer))
"""


def count_loads(root, searches, kernels):
    """How often numba compiles a kernel, or loads one from the cache, after the warm-up for these kernels."""
    command = [sys.executable, "-c", COUNT_LOADS, searches, *kernels.split()]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


@pytest.mark.parametrize(
    ("searches", "kernels"),
    [
        ("balancing", "BALANCING"),
        ("filling", "BALANCING FILLING"),
        ("published", "PUBLISHED"),
        ("crews", "CREWS"),
        ("counting_crews", "BALANCING FILLING CREWS"),
        ("orders", "ORDERS"),
    ],
)
def test_after_its_own_warm_up_no_search_compiles_anything(pytestconfig, searches, kernels):
    assert count_loads(pytestconfig.rootpath, searches, kernels) == 0


@pytest.mark.parametrize("searches", ["filling", "published", "counting_crews", "sweeping"])
def test_a_search_asks_at_once_for_all_the_kernels_that_it_needs(pytestconfig, searches):
    assert count_loads(pytestconfig.rootpath, searches, "") == 0


def test_a_line_with_limits_asks_for_filling_which_finds_its_first_plan():
    assert warmup.Kernels.FILLING in kernels_for(with_limits(random_line(1), 1).instance, Settings())
    assert kernels_for(random_line(1).instance, Settings()) == warmup.Kernels.BALANCING


def test_the_second_compiling_process_ends_with_the_first(tmp_path):
    command = [sys.executable, "-m", first_calls.__name__, "local_search"]
    orphan = subprocess.run(command, stdin=subprocess.DEVNULL, env=os.environ | {"MMAL_CACHE_DIR": str(tmp_path)})
    assert orphan.returncode == 1 and not list(tmp_path.rglob("*.nbc"))


def test_a_plain_lines_warm_up_leaves_the_other_kernels_for_later(pytestconfig):
    assert count_loads(pytestconfig.rootpath, "filling", "BALANCING") > 0


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_private_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MMAL_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    folder = cache.cache_folder.__wrapped__()
    assert tmp_path in folder.parents
    assert os.access(folder, os.W_OK)


def test_a_corrupt_cache_is_dropped_and_made_again(tmp_path, monkeypatch):
    damaged = tmp_path / "kernels-1" / "walk.nbi"
    damaged.parent.mkdir()
    damaged.write_bytes(b"\0")
    (damaged.parent / "complete-balancing").touch()

    def run(_names):
        if damaged.exists():
            raise EOFError
        damaged.parent.mkdir(exist_ok=True)

    monkeypatch.setattr(warmup, "cache_folder", lambda: damaged.parent)
    monkeypatch.setattr(warmup, "_loaded", set())
    monkeypatch.setattr(warmup, "usable_cores", lambda: 1)
    monkeypatch.setattr(first_calls, "run", run)
    warmup.load()
    assert [path.name for path in damaged.parent.iterdir()] == ["complete-balancing"]


def test_no_library_is_left_to_import_once_the_clock_runs():
    script = """
import sys
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.search import solve
from tests.lines import random_line
warmup.load()
before = set(sys.modules)
solve(random_line(1).instance, Settings(generations=1, threads=1))
print([name for name in set(sys.modules) - before if not name.startswith("mmal_desktop")])
"""
    root = Path(__file__).resolve().parents[2]
    done = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
