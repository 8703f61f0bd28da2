"""Each feature as a call in this process, once its libraries and kernels are loaded.

What the public API lacks is called as the commands and the window call it.
"""

import contextlib
import gc
import io
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import mmal_desktop as mmal
from benchmarks.features.lines import SMALLEST, SWEPT_ROWS, Invented
from benchmarks.features.rows import Row
from mmal_desktop.analysis.what_if import Scenario, outcome, shifted_mix
from mmal_desktop.cli.as_json import front_json, placement_json, print_json
from mmal_desktop.cli.tables import print_front
from mmal_desktop.export.application import ensure_application
from mmal_desktop.export.formats import export
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.faults import sound_instance
from mmal_desktop.problem.settings import Settings
from mmal_desktop.staffing.sweep import sweep

SIZES = (100, 1000)
_QUICK_SECONDS, _QUICK_REPEATS = 0.05, 3
"""What takes less is the least of so many calls."""
_WARM_UP_LIMIT = 0.02
_REMEMBERING = "mmal_desktop.line.", "mmal_desktop.timing."

Call = Callable[[], object]
"""What is timed. Each function below does all that must come before it, on a line that nothing else has used."""


def _import(suffix: str, line: Invented, _limit: float) -> Call | None:
    if suffix == ".csv":
        return line.read
    return partial(read_file, line.saved_as(suffix)) if line.kind == "plain" else None


def _check(line: Invented, _limit: float) -> Call:
    return partial(sound_instance, line.read())


def _checked(line: Invented, **keywords: object) -> mmal.Line:
    sound_instance(read := line.read(**keywords))
    return read


def _solve(line: Invented, limit: float, **keywords: object) -> Call:
    return partial(mmal.solve, _checked(line, **keywords), time_limit=limit)


def _staff(line: Invented, limit: float) -> Call:
    return partial(mmal.staff, _checked(line), time_limit=limit)


def _takt_for_a_team(line: Invented, limit: float) -> Call:
    return partial(list, sweep(_checked(line), [line.workers], Settings(time_limit=limit), None))


def _sweep(line: Invented, limit: float) -> Call:
    read = _checked(line)
    return partial(list, sweep(read, line.swept, Settings(time_limit=limit), read.launch_interval))


def _opened(line: Invented) -> tuple[mmal.Plan, mmal.Front]:
    reading = read_file(line.project)
    return reading.project.chosen_plan, reading.front


def _evaluate(line: Invented, _limit: float) -> Call:
    read, given = line.read(running=True), placement_json(_opened(line)[0])
    return lambda: mmal.evaluate(read, given["assignment"], given["sequence"], workers=given["workers"]).relief


def _what_if(line: Invented, _limit: float) -> Call:
    plan, _ = _opened(line)
    scenarios = (
        Scenario(0.15),
        Scenario(takt_change=-0.05),
        Scenario(random_order=True),
        Scenario(mix=shifted_mix(plan)),
    )
    return lambda: [outcome(plan, scenario) for scenario in scenarios]


def _sequence(line: Invented, limit: float) -> Call:
    plan, _ = _opened(line)
    return partial(mmal.sequence, mmal.read_orders(line.orders, plan.line), plan, time_limit=limit)


def _export(suffix: str, line: Invented, _limit: float) -> Call:
    ensure_application()
    return partial(export, line.folder / f"export{suffix}", *_opened(line))


def _save(line: Invented, _limit: float) -> Call:
    reading = read_file(line.project)
    return partial(save_project, line.folder / "saved.mmal", reading.project, reading.front)


def _open(line: Invented, _limit: float) -> Call:
    return partial(read_file, line.project)


def _print(line: Invented, _limit: float) -> Call:
    return partial(print_front, _opened(line)[1], "recommended")


def _print_json(line: Invented, _limit: float) -> Call:
    _, front = _opened(line)
    return lambda: print_json(front_json(front))


_PREPARE: dict[str, Callable[[Invented, float], Call | None]] = {
    "import": partial(_import, ".csv"),
    "import workbook": partial(_import, ".xlsx"),
    "import DOT": partial(_import, ".dot"),
    "import IN2": partial(_import, ".IN2"),
    "check": _check,
    "solve relief": _solve,
    "solve utility": partial(_solve, goal="utility"),
    "rebalance": partial(_solve, running=True),
    "staff": _staff,
    "takt for a team": _takt_for_a_team,
    "sweep": _sweep,
    "sequence": _sequence,
    "evaluate": _evaluate,
    "what if": _what_if,
    "export workbook": partial(_export, ".xlsx"),
    "export pdf": partial(_export, ".pdf"),
    "export csv": partial(_export, ".csv"),
    "save project": _save,
    "open project": _open,
    "print": _print,
    "print JSON": _print_json,
}
FEATURES = tuple(_PREPARE)
LIMITS = dict.fromkeys(("solve relief", "solve utility", "rebalance", "staff", "takt for a team", "sequence"), 1.0)
"""How many time limits each search has. A sweep has one for each row, and half of one for its count."""
LIMITS["sweep"] = SWEPT_ROWS + 0.5


def _afresh(feature: str, line: Invented, limit: float) -> Call:
    """Without the sample of units, or anything else that an earlier call has left behind for an equal line."""
    for module in [module for name, module in sys.modules.items() if name.startswith(_REMEMBERING)]:
        for function in (own for own in vars(module).values() if hasattr(own, "cache_clear")):
            function.cache_clear()
    gc.unfreeze()
    gc.collect()
    return _PREPARE[feature](line, limit)


def rows(line: Invented, features: Sequence[str], limit: float) -> Iterator[Row]:
    for feature in features:
        prepare = partial(_afresh, feature, line, limit)
        if (first_call := _PREPARE[feature](line.with_tasks(SMALLEST), _WARM_UP_LIMIT)) is None:
            continue
        _seconds(first_call)
        row = Row(feature, _seconds(prepare()))
        if feature in LIMITS:
            row = replace(row, limit=LIMITS[feature] * limit, searched=row.seconds)
        elif row.seconds < _QUICK_SECONDS:
            row = replace(row, seconds=min(row.seconds, *(_seconds(prepare()) for _ in range(_QUICK_REPEATS - 1))))
        yield row


def megabytes(line: Invented, feature: str, limit: float) -> float:
    """The most that Python and numpy hold for one more call. Tracing slows it, so it is not timed."""
    call = _afresh(feature, line, limit)
    tracemalloc.start()
    try:
        _seconds(call)
        return tracemalloc.get_traced_memory()[1] / 1024**2
    finally:
        tracemalloc.stop()


def _seconds(call: Call) -> float:
    gc.collect()
    gc.freeze()  # Or the collector would walk through all that the benchmark itself holds.
    with contextlib.redirect_stdout(io.StringIO()):
        began = time.perf_counter()
        call()
        return time.perf_counter() - began
