"""The command as a process of its own."""

import json
import os
import signal
import subprocess
import sys

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.solver.compiling import warmup

FAN = str(INSTANCES / "desk-fan.csv")
QUICK = ("--algorithm", "mnsea", "--generations", "1", "--threads", "1")
MMAL = (sys.executable, "-m", "mmal_desktop")


@pytest.fixture(scope="module", autouse=True)
def compiled():
    warmup.load()


def loaded_by(*words):
    script = "import sys; from mmal_desktop.cli import main; assert main() == 0; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, check=True)
    return {name.partition(".")[0] for name in done.stderr.split()}


def test_check_loads_neither_numba_nor_qt():
    loaded = loaded_by("check", FAN)
    assert "mmal_desktop" in loaded and not loaded & {"numba", "PySide6", "pyqtgraph"}


def test_solve_loads_no_qt_even_to_write_a_workbook_a_csv_and_a_project(tmp_path):
    outputs = (f"--output={tmp_path / name}" for name in ("a.xlsx", "a.csv", "a.mmal"))
    loaded = loaded_by("solve", FAN, *QUICK, *outputs)
    assert {"numba", "xlsxwriter"} <= loaded and not loaded & {"PySide6", "shiboken6", "pyqtgraph"}


def test_a_report_needs_no_display(tmp_path):
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    command = [*MMAL, "solve", FAN, *QUICK, "--output", "plan.pdf"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, check=True)
    assert done.stderr.endswith("Wrote plan.pdf\n") and (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_a_pipe_gets_utf_8_whatever_the_code_page(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("task,predecessors,선풍기,Größe\n1,,5,6\n2,1,7,8\ndemand,,1,1\nstations,,2,\n", encoding="utf-8")
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*MMAL, "solve", path, *QUICK], capture_output=True, env=env, check=True)
    assert "선풍기" in done.stdout.decode("utf-8") and "Größe" in done.stdout.decode("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_prints_the_front_so_far():
    script = (
        "import sys, mmal_desktop.cli.solve as solve; from mmal_desktop.cli import main\n"
        "def announce(*a, search=solve.search_for_team, **k):\n"
        "    print('searching', file=sys.stderr, flush=True); yield from search(*a, **k)\n"
        "solve.search_for_team = announce; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "solve", FAN, "--algorithm", "mnsea", "--time-limit", "100", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 0 and "found so far" in err and "Traceback" not in err
    assert json.loads(out)["solutions"]


def test_a_reader_that_leaves_early_causes_no_traceback():
    with subprocess.Popen([*MMAL, "check", FAN, "--json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
