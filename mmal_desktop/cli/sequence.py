"""mmal sequence: put a list of orders in sequence, and print it."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from mmal_desktop.analysis.orders.loading import (
    Match,
    UnknownOptionsError,
    completed,
    loaded_on,
    plan_from,
    todays_balance,
)
from mmal_desktop.analysis.orders.proposing import implied_rules
from mmal_desktop.analysis.orders.steering import FEW_DISPLACED, steered
from mmal_desktop.cli.as_json import placement_json, print_json
from mmal_desktop.cli.evaluate import read_plan
from mmal_desktop.cli.options import add_line_options, items, line_from, sound_line, tell_of_assumed_takt
from mmal_desktop.cli.outputs import check_outputs, home_of
from mmal_desktop.cli.reading import add_order_columns, add_table_options, line_for, orders_from, read_from
from mmal_desktop.cli.terminal import compile_once, progress_bar, say, stop_on_ctrl_c, warn
from mmal_desktop.common.arguments import as_whole
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import number
from mmal_desktop.export.order_sheets import ORDER_FORMATS, export_orders
from mmal_desktop.files.orders.reading import OrderReading
from mmal_desktop.files.project.project_file import SUFFIX, save_project
from mmal_desktop.files.protection import is_same_file, releasing
from mmal_desktop.files.source import Reading
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import SEQUENCE_GOALS, OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.plans.breaks import AGAINST_TODAYS_ORDER, breaks_todays_order
from mmal_desktop.plans.front import Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import DEFAULT_TIME_LIMIT, Settings
from mmal_desktop.project.project import Project, opening_plan
from mmal_desktop.project.renewal import is_out_of_date, renewed_front, renewed_plan
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.solver.sequencing import sequences
from mmal_desktop.wording.orders import balance_used, findings, verdict

_SUFFIXES = (*ORDER_FORMATS, SUFFIX)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a table of orders, a project that has some, a folder in Renault's format or a CSPLib file"
    parser.add_argument("orders", metavar="ORDERS", type=Path, help=what)
    parser.add_argument("--orders-sheet", metavar="NAME", help="the workbook's sheet that holds the orders")
    add_order_columns(parser.add_argument)
    add = parser.add_argument_group("the rules", "Those that name an option or an order may be repeated.").add_argument
    add(
        "--rule", action="append", default=[], metavar="OPTION=1/3", help="at most 1 with this option or model in any 3"
    )
    add("--minor-rule", action="append", default=[], metavar="OPTION=1/3", help="the same, as a goal of its own")
    add("--longest-batch", type=int, metavar="N", help="the most units of one colour in a row")
    add("--rank", metavar="GOAL,...", help=f"the goals, the highest first (default: {','.join(SEQUENCE_GOALS)})")
    add("--fix", action="append", default=[], metavar="ID=PLACE", help="an order's place, from 1")
    add = parser.add_argument_group("a change of plan", "ORDERS is then the sequence that is running.").add_argument
    add("--launched", type=int, metavar="N", help="the first N orders are on the line, and stay as they are")
    add("--hold", action="append", default=[], metavar="ID[=PLACE]", help="not before this place (default: the end)")
    add("--rush", action="append", default=[], metavar="ID[=PLACE]", help="by this place (default: next)")
    most = f"the most other orders that may leave their turn (default: {FEW_DISPLACED} with --hold or --rush, else any)"
    add("--max-moves", type=int, metavar="N", help=most)
    add = parser.add_argument_group("the balance", "Today's stations, unless a plan is chosen.").add_argument
    add("--line", dest="file", type=Path, metavar="FILE", help="a task table or a project")
    add("--plan", type=Path, metavar="PLAN.json", help="a plan as `mmal evaluate` takes it; its sequence is not used")
    add("--pick", choices=get_args(Pick), help="one of the plans that are saved in the project")
    add("--ignore-unknown-options", action="store_true", help="options that the line does not know bring no work")
    add_table_options(parser)
    add_line_options(parser, orders=False)
    add = parser.add_argument_group("the search and its result").add_argument
    add("--time-limit", type=float, metavar="S", help=f"the most seconds to search (default: {DEFAULT_TIME_LIMIT:g})")
    add("--seed", type=int, default=1, metavar="N", help="start of the random numbers (default: 1)")
    add("--threads", type=int, metavar="N", help="processor cores to use (default: all)")
    add("--propose-rules", action="store_true", help="also give the ratio rules that the balance implies")
    add("--json", action="store_true", help="print the sequence and its figures as JSON")
    kinds = f"also write a file, of the kind that its extension says ({', '.join(_SUFFIXES)}); may be repeated"
    add("--output", type=Path, action="append", default=[], metavar="FILE", help=kinds)


def run(args: argparse.Namespace) -> int:
    reading = read_from(args) if args.file else None
    line = line_from(args, reading.project.line) if reading else None
    given = orders_from(args, args.orders, line)
    line = line and line_for(given.orders, line)
    if reading is None and given.project and given.project.project.line.tasks and given.orders.runs_on != "nothing":
        reading, line = given.project, line_from(args, given.project.project.line)
    if line is None:
        _refuse_line_options(args)
    orders = _steered(args, given.orders, line)
    plan, is_todays = _balance(args, reading, line, orders) if reading and line else (None, False)
    is_change = bool(args.hold or args.rush)
    most = FEW_DISPLACED if is_change and args.max_moves is None else args.max_moves
    settings = Settings(seed=args.seed, time_limit=args.time_limit, threads=args.threads, max_moves=most)
    home = _home(args, reading, given)
    check_outputs(args.output, home, _SUFFIXES)
    found = _search(orders, plan, settings, show_progress=not args.json)
    for finding in findings(found):
        warn(finding)
    saved = reading or given.project or Reading(Project())
    project = replace(saved.project, line=line or saved.project.line, orders=found.orders)
    if plan and not is_todays:
        project = replace(project, chosen_plan=plan, orders=replace(found.orders, runs_on="plan"))
    remarks = [balance_used(is_todays=is_todays)] if plan else []
    failures = _write(args.output, home, found, replace(saved, project=project), remarks)
    _print(args, found, None if most is None else found.displaced_from(orders.sequence))
    if failures:
        raise InputError(*failures)
    return 0


def _home(args: argparse.Namespace, reading: Reading | None, given: OrderReading) -> Path | None:
    """With --line, that is the project which is saved. It cannot go back to its file if it has other orders there."""
    if not (args.file and reading):
        return home_of(given.project, args.orders) if given.project else None
    if reading.project.orders and not is_same_file(args.file, args.orders):
        return None
    return home_of(reading, args.file)


def _refuse_line_options(args: argparse.Namespace) -> None:
    parser = argparse.ArgumentParser()
    add_line_options(parser, orders=False)
    names = [*vars(parser.parse_args([])), "plan", "pick", "propose_rules", "arcs", "columns", "sheet"]
    if given := next((name for name in names if getattr(args, name)), None):
        hint = " For the orders' sheet, use --orders-sheet." if given == "sheet" else ""
        raise InputError(f"--{given.replace('_', '-')} is about the line, so it needs --line FILE.{hint}")


def _steered(args: argparse.Namespace, orders: OrderList, line: Line | None) -> OrderList:
    def pairs(texts: list[str], option: str, example: str) -> list[tuple[str, str]]:
        split = [item.rpartition("=") for text in texts for item in (items(text) if text.count("=") > 1 else [text])]
        if odd := next((value for name, _, value in split if not name.strip()), None):
            raise InputError(f"{option}: '{odd}' is not of the form {example}.")
        return [(name.strip(), value.strip()) for name, _, value in split]

    def places(texts: list[str], option: str) -> dict[str, int | None]:
        named = [item for text in texts for item in ([text] if text in orders.index else items(text))]
        bare: dict[str, int | None] = {item: None for item in named if item in orders.index or "=" not in item}
        placed = pairs([item for item in named if item not in bare], option, "ID=PLACE")
        return bare | {name: as_whole(place, f"{option} {name}") for name, place in placed}

    return steered(
        replace(orders, tolerated=orders.options) if args.ignore_unknown_options else orders,
        line,
        rules=pairs(args.rule, "--rule", "sunroof=1/3"),
        minor_rules=pairs(args.minor_rule, "--minor-rule", "sunroof=1/3"),
        longest_batch=args.longest_batch,
        rank=None if args.rank is None else items(args.rank),
        launched=args.launched,
        fix={name: as_whole(place, f"--fix {name}") for name, place in pairs(args.fix, "--fix", "ID=PLACE")},
        hold=places(args.hold, "--hold"),
        rush=places(args.rush, "--rush"),
    )


def _balance(args: argparse.Namespace, reading: Reading, line: Line, orders: OrderList) -> tuple[Plan, bool]:
    """With whether it is today's. The line's options apply to a saved plan too."""
    is_restated = line != reading.project.line
    match = Match(orders, line)
    try:
        match.variants()
    except UnknownOptionsError as error:
        raise InputError(*error.messages, "If such options bring no work, add --ignore-unknown-options.") from error
    for warning in match.warnings():
        warn(warning)
    line = sound_line(args, completed(line, orders), is_cycled=False)
    if args.plan:
        given = read_plan(args.plan, needs_sequence=False)
        _require_takt(args, line)
        return plan_from(line, given.get("assignment"), given.get("workers")), False
    front = reading.front
    if front and not is_out_of_date(front.instance, line):
        front = renewed_front(front, line)
    chosen = front and front.pick(args.pick) if args.pick else opening_plan(reading.project, front)
    if not args.pick and not (orders.runs_on == "plan" and chosen) and (today := todays_balance(line, orders)):
        _require_takt(args, line)
        return today, True
    if not chosen:
        way = "Give the tasks a column 'current station', or use --plan, or a project saved by `mmal solve`"
        raise InputError(
            f"The line has no {'saved plans' if args.pick else 'stations of today'} to run the orders on. {way}."
        )
    if is_out_of_date(chosen.instance, line):
        if is_restated:
            placed = placement_json(chosen)
            return plan_from(line, placed["assignment"], placed["workers"]), False
        warn("The project's plans were found for the line as it was then, and the orders are run on that.")
    elif breaks_todays_order(renewed_plan(chosen, line)):
        warn(f"{AGAINST_TODAYS_ORDER} Solve the line again, or give --precedences complete.")
    tell_of_assumed_takt(args, chosen.line)
    return chosen, False


def _require_takt(args: argparse.Namespace, line: Line) -> None:
    """For a balance that was not made for a takt, as a saved plan was."""
    if line.takt.source == "efficiency" and args.efficiency is None:
        way = "Give yours with --launch-interval T, or let --efficiency 95% set one from the mean work"
        raise InputError(f"The line has no takt, and the relief that orders need depends on it. {way}.")


def _search(orders: OrderList, plan: Plan | None, settings: Settings, *, show_progress: bool) -> Sequencing:
    loaded = loaded_on(plan, orders) if plan else None
    compile_once(Kernels.ORDERS)
    with stop_on_ctrl_c() as stop, progress_bar("Sequencing", shown=show_progress) as show:
        for found in sequences(orders, loaded, settings, stop, is_live=show_progress):
            if show_progress:
                show(found.seconds / (settings.time_limit or DEFAULT_TIME_LIMIT), verdict(found))
    if stop.is_set():
        say(f"Stopped after {number(found.seconds)} s. This is the best sequence so far.")
    return found


def _write(paths: list[Path], home: Path | None, found: Sequencing, saved: Reading, remarks: list[str]) -> list[str]:
    """Gives why any could not be written."""
    failures: list[str] = []
    for path in paths:
        try:
            if path.suffix.lower() == SUFFIX:
                with releasing(home):
                    save_project(path, saved.project, saved.front)
            else:
                export_orders(path, found, printing=saved.project.printing, remarks=remarks)
        except InputError as error:
            failures += error.messages
        else:
            say(f"Wrote {path}")
    return failures


def _print(args: argparse.Namespace, found: Sequencing, displaced: int | None) -> None:
    proposed = implied_rules(found.orders, found.loaded) if args.propose_rules and found.loaded else None
    if not args.json:
        from mmal_desktop.cli.order_tables import print_sequence

        print_sequence(found, displaced, proposed)
        return
    told = {key: getattr(found, key) for key in ("sequence", "violations", "colour_changes", "overflow", "seconds")}
    if displaced is not None:
        told["displaced"] = displaced
    if proposed is not None:
        told["proposed_rules"] = {rule.option: rule.ratio for rule in proposed}
    print_json(told)
