"""mmal staff: the fewest workers that hold the takt."""

import argparse
from typing import Any, get_args

from mmal_desktop.analysis.labour import labour, paid_hours
from mmal_desktop.cli.as_json import plan_json, print_json
from mmal_desktop.cli.options import add_line_options, add_search_options, line_from, require_ready, settings_from
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.cli.terminal import compile_once, console, progress_bar, say, stop_on_ctrl_c, warn
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import number
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT
from mmal_desktop.staffing import sentences as wording
from mmal_desktop.staffing.answer import Fewest, Staffing
from mmal_desktop.staffing.seeking import has_own_takt
from mmal_desktop.staffing.staff import NO_TAKT, roomiest, staff, staffing_kernels
from mmal_desktop.staffing.sweep import table_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    add_line_options(parser)
    add_search_options(parser)
    add = parser.add_argument_group("the count").add_argument
    add("--fewest", choices=get_args(Fewest), default="workers", help="the count that comes first (default: workers)")
    add("--json", action="store_true", help="print the counts and the plan as JSON, in place of the words")
    parser.epilog = "It ends as soon as it has the proof. With no takt given, it keeps that of the file's stations."


def run(args: argparse.Namespace) -> int:
    project = read_from(args).project
    line, settings = line_from(args, project.line), settings_from(args, project.settings)
    if not has_own_takt(line) and not line.stations:
        raise InputError(f"{NO_TAKT} Use --launch-interval T.")
    require_ready(args, roomiest(line))
    if args.algorithm not in (None, DEFAULT_ALGORITHM):
        warn(f"{args.algorithm} knows no count of workers, so the search for it is the usual one.")

    compile_once(staffing_kernels(line))
    with stop_on_ctrl_c() as stop, progress_bar("Counting", shown=not args.json) as show:
        for answer in staff(line, settings, stop, args.fewest):
            show(answer.seconds / (settings.time_limit or DEFAULT_TIME_LIMIT), wording.headline(answer))
    if stop.is_set():
        say(f"Stopped after {number(answer.seconds)} s. This is the answer so far.")
    if args.json:
        print_json(_as_json(answer))
    else:
        assumed = wording.assumptions(answer.leading.line, line, settings.max_moves, answer.line.launch_interval)
        _print(answer, " ".join(assumed))
    return 0


def _count_json(answer: Staffing) -> dict[str, Any]:
    told = {key: getattr(answer, key) for key in ("workers", "stations", "lower_bound", "proven", "reason")}
    told["plan"] = plan_json(answer.plan)
    if answer.copied:
        tasks, stations = answer.line.tasks, answer.line.stations
        told["copies"] = [
            {"station": at + 1, "copies": stations[at].copies, "task": tasks[task].id} for at, task in answer.copied
        ]
    return told


def _as_json(answer: Staffing) -> dict[str, Any]:
    told = {"holding": answer.holding and _count_json(answer.holding)} | _count_json(answer)
    told |= {"seconds": answer.seconds, "launch_interval": float(answer.line.launch_interval)}
    told["precedences"] = answer.line.precedences
    if answer.plan.instance.needs_running_figures:
        within = answer.fewest_within(answer.line.allowance)
        told["fewest_within_allowance"] = within.headcount if within else None
        told["counts"] = [
            {
                "workers": plan.headcount,
                "relief_minutes_a_shift": plan.line.relief_seconds_per_shift(plan.relief) / 60,
                "paid_hours_a_shift": paid_hours(plan),
                "cost_a_year": cost.per_year if (cost := labour(plan)) else None,
                "plan": plan_json(plan),
            }
            for plan in answer.counts
        ]
    if off := answer.take_off:
        plan = off.plan
        told["take_off"] = plan and {
            "close": off.station or None,
            "moves": len(plan.moved_tasks),
            "plan": plan_json(plan),
        }
    return told


def _print(answer: Staffing, assumed: str) -> None:
    from mmal_desktop.cli.tables import launch_order, print_moves, print_stations, print_workers

    out, line = console(), answer.leading.line
    out.print(wording.headline(answer), style="bold")
    for finding in wording.findings(answer):
        out.print(finding)
    out.print(assumed, style="dim")
    if len(answer.counts) > 1 or any(plan.relief for plan in answer.counts):
        print_workers(out, table_of(answer))
    if answer.take_off and answer.take_off.plan:
        out.print("\nTo take a worker off", style="bold")
        print_moves(out, answer.take_off.plan)
    plan = answer.leading.plan
    out.print(f"\nA plan for {plan.headcount:,}", style="bold")
    if launches := launch_order(plan):
        out.print(f"Launch order: {launches}")
    print_stations(out, plan)
    options = f"--launch-interval {line.launch_interval:.12g}"
    if line.stations_differ:
        options = f"--workers {plan.headcount} {options}"
    else:
        options = f"--stations {len(line.stations)} {options}"
        options += f" --workers {plan.headcount}" if len(line.crewing.seats) > 1 else ""
    copied = [at for at, _ in answer.leading.copied if line.covered(at)]
    if copied:
        numbers = {at: line.plant.station_index[line.stations[at].key] + 1 for at in copied}
        options += f" --copies {','.join(f'{numbers[at]}={line.stations[at].copies}' for at in copied)}"
    if len(copied) == len(answer.leading.copied):
        out.print(f"For the trade-offs, run mmal solve with the same options and {options}.")
