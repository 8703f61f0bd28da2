"""mmal sweep: a row for each number of workers."""

import argparse
import re
import time
from pathlib import Path
from typing import Any

from mmal_desktop.analysis.labour import labour, paid_hours
from mmal_desktop.cli.as_json import placement_json, print_json
from mmal_desktop.cli.options import (
    add_line_options,
    add_search_options,
    line_from,
    settings_from,
    sound_line,
    with_algorithm_of,
    with_goal_of,
)
from mmal_desktop.cli.outputs import check_outputs
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.cli.terminal import compile_once, console, progress_bar, say, stop_on_ctrl_c, warn
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.line.edits import is_measured_in_time, with_lengths_in_takts
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.problem.durations import duration
from mmal_desktop.staffing import sweep_table
from mmal_desktop.staffing.seeking import has_own_takt
from mmal_desktop.staffing.sentences import assumptions
from mmal_desktop.staffing.staff import roomiest
from mmal_desktop.staffing.sweep import Row, Table, sweep, sweep_kernels

_SUFFIXES = ".xlsx", ".csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    counts = "the numbers of workers: a range, or as 8,10,12 (default: around the fewest, or all people)"
    parser.add_argument("--workers", "--stations", dest="counts", metavar="10-14", help=counts)
    add_line_options(parser, counts=False)
    add_search_options(parser)
    parser.add_argument(
        "--json", action="store_true", help="print each row and its plan as JSON, in place of the table"
    )
    kinds = f"also write the table, as {' or '.join(_SUFFIXES)}; may be repeated"
    parser.add_argument("--output", type=Path, action="append", default=[], metavar="FILE", help=kinds)
    parser.epilog = (
        "Each number of workers gets the shortest takt that it holds. With a takt, from --launch-interval or the file, "
        "it also gets its plan for that. The time limit is for each number."
    )


def run(args: argparse.Namespace) -> int:
    counts = None if args.counts is None else _counts(args.counts)
    project = read_from(args).project
    settings = settings_from(args, project.settings)
    line = with_goal_of(_line(args, project.line, counts), settings)
    if counts is None and line.people.persons:
        counts = [len(line.people.present)]
    check_outputs(args.output, None, _SUFFIXES)
    takt = line.launch_interval if has_own_takt(line) else None

    compile_once(sweep_kernels(line, settings, takt))
    table, began = Table(line, takt), time.perf_counter()
    with stop_on_ctrl_c() as stop, progress_bar("Sweeping", shown=not args.json) as show:
        for table in sweep(line, counts, settings, takt, stop):
            show(*_progress(table))
    seconds = time.perf_counter() - began
    if stop.is_set():
        say(f"Stopped with {_progress(table)[1]}.")
    refusals = sweep_table.refusal_texts(table)
    if refusals and len(refusals) == len(table.rows):
        raise InputError(*refusals)
    for refusal in refusals:
        warn(refusal)
    remarks = assumptions(line, line, settings.max_moves, takt)
    if args.json:
        rows = [_row_json(table, row) for row in table.rows if table.is_counted and (row.best or row.refusal)]
        print_json({"rows": rows, "seconds": seconds} | ({"cases": dict(table.needs)} if table.needs else {}))
    elif table.rows:
        _print_table(table, " ".join(remarks))
    for path in args.output if table.rows else ():
        from mmal_desktop.export.worker_table import export_workers

        export_workers(path, table, remarks, project.printing)
        say(f"Wrote {path}")
    return 0


def _progress(table: Table) -> tuple[float, str]:
    if not table.is_counted:
        return 0.0, "no row done"
    done = sum(row.is_done for row in table.rows)
    return done / len(table.rows), f"{done} of {counted(len(table.rows), 'row')} done"


def _counts(text: str) -> list[int]:
    counts: set[int] = set()
    for item in text.split(","):
        found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", item)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= MAX_STATIONS:
            wanted = f"a rising range such as 10-14, or a list such as 8,10,12, from 1 to {MAX_STATIONS:,}"
            raise InputError(f"--workers: '{text}' is not {wanted}.")
        counts.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return sorted(counts)


def _line(args: argparse.Namespace, line: Line, counts: list[int] | None) -> Line:
    if "," in (args.station_length or ""):  # There is a length for each station of the longest line.
        line = line.with_station_count(max(len(line.stations), *counts or [0]))
    line = with_algorithm_of(args, line_from(args, line))
    sound_line(args, roomiest(line), takt_is_sought=True)
    if not has_own_takt(line) and is_measured_in_time(line):
        takt = (line if line.stations else with_worker_count(line, max(counts or [1]))).launch_interval
        warn(f"With no takt given, each station stays as many takts long as it is at a takt of {duration(takt, line)}.")
        line = with_lengths_in_takts(line, takt)
    return line


def _row_json(table: Table, row: Row) -> dict[str, Any]:
    best, plan, fastest = row.best, row.plan, row.fastest
    told: dict[str, Any] = {
        "stations": len(best.line.stations) if best else row.workers,
        "launch_interval": float(best.line.launch_interval) if best else table.takt,
        "holds": row.holds,
        **(placement_json(best) if best else dict.fromkeys(("assignment", "sequence", "workers"))),
        "headcount": row.workers,
        "shortest_takt": fastest and float(fastest.line.launch_interval),
        "units_a_shift": fastest and sweep_table.units_a_shift(fastest),
    }
    if plan:
        told["relief"], told["relief_minutes_a_shift"] = (
            plan.relief,
            plan.line.relief_seconds_per_shift(plan.relief) / 60,
        )
        told["paid_hours_a_shift"], told["cost_a_year"] = paid_hours(plan), (cost := labour(plan)) and cost.per_year
        told["moves"] = len(plan.moved_tasks) if plan.line.has_current_line else None
        told["fastest"] = fastest and placement_json(fastest)
    return told


def _print_table(table: Table, assumed: str) -> None:
    from mmal_desktop.cli.tables import print_workers

    out = console()
    out.print(sweep_table.conclusion(table), style="bold")
    print_workers(out, table)
    for remark in sweep_table.remarks(table):
        out.print(remark)
    out.print(assumed, style="dim")
