"""Each feature as a whole `mmal` command, from the start of its process to the end."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from benchmarks.features.api import LIMITS
from benchmarks.features.lines import Invented
from benchmarks.features.rows import Row
from mmal_desktop.cli.as_json import placement_json
from mmal_desktop.files.reading import read_file

SIZES = (1000,)
"""Each is set against the smallest line, so a size between them would tell little."""


def _solve(*options: str, line: Invented, running: bool = False) -> list[str]:
    return ["solve", *line.arguments(running=running), *options]


def _output(suffix: str, line: Invented) -> list[str]:
    return _solve("--json", "--output", str(line.folder / f"output{suffix}"), line=line)


def _evaluate(line: Invented) -> list[str]:
    path = line.folder / "plan.json"
    path.write_text(json.dumps(placement_json(read_file(line.project).project.chosen_plan)), "utf-8")
    return ["evaluate", *line.arguments(running=True), "--plan", str(path)]


def _sweep(line: Invented, counts: Sequence[int], *options: str) -> list[str]:
    return ["sweep", *line.arguments(), "--workers", ",".join(map(str, counts)), "--json", *options]


_WORDS: dict[str, Callable[..., list[str]]] = {
    "check": lambda line: ["check", *line.arguments(for_check=True)],
    "solve relief": partial(_solve, "--json"),
    "solve utility": partial(_solve, "--json", "--goal", "utility"),
    "rebalance": partial(_solve, "--json", running=True),
    "staff": lambda line: ["staff", *line.arguments(), "--json"],
    "takt for a team": lambda line: _sweep(line, [line.workers], "--efficiency", "95%"),
    "sweep": lambda line: _sweep(line, line.swept),
    "sequence": lambda line: ["sequence", str(line.orders), "--line", *line.arguments(running=True), "--json"],
    "evaluate": _evaluate,
    "export workbook": partial(_output, ".xlsx"),
    "export pdf": partial(_output, ".pdf"),
    "save project": partial(_output, ".mmal"),
    "open project": lambda line: ["check", str(line.project)],
    "print": _solve,
}
FEATURES = tuple(_WORDS)


def rows(line: Invented, features: Sequence[str], limit: float) -> Iterator[Row]:
    _load_kernels()
    for feature in features:
        words = _WORDS[feature](line=line)
        is_search = words[0] not in ("check", "evaluate")
        began = time.perf_counter()
        printed = _run([*words, "--time-limit", str(limit)] if is_search else words)
        seconds = time.perf_counter() - began
        searched = json.loads(printed)["seconds"] if "--json" in words else None
        yield Row(feature, seconds, LIMITS.get(feature, 1) * limit if is_search else None, searched)


def _run(words: Sequence[str], module: str = "mmal_desktop") -> bytes:
    done = subprocess.run([sys.executable, "-m", module, *words], capture_output=True)
    if done.returncode:
        sys.exit(f"{module} {' '.join(words)} failed:\n{done.stderr.decode('utf-8', 'replace')}")
    return done.stdout


@cache
def _load_kernels() -> None:
    """So that no command that is timed has to compile them."""
    _run(["balancing", "filling", "crews", "orders", "teams"], "mmal_desktop.solver.compiling.warmup")
