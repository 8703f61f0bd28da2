"""mmal sequence: put a list of orders in sequence, and print it."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from mmal_desktop.analysis.orders.areas import typed_areas
from mmal_desktop.analysis.orders.loading import (
    Match,
    UnknownOptionsError,
    completed,
    loaded_on,
    plan_from,
    todays_balance,
)
from mmal_desktop.analysis.orders.next_day import following, with_habits
from mmal_desktop.analysis.orders.proposing import implied_rules
from mmal_desktop.analysis.orders.steering import FEW_DISPLACED, placed, steered, with_shortest_call
from mmal_desktop.analysis.orders.times import with_typed_start
from mmal_desktop.cli.as_json import placement_json, print_json
from mmal_desktop.cli.evaluate import read_plan
from mmal_desktop.cli.options import add_line_options, items, line_from, sound_line, tell_of_assumed_takt
from mmal_desktop.cli.outputs import check_outputs, home_of
from mmal_desktop.cli.reading import (
    add_order_columns,
    add_table_options,
    answers_from,
    line_for,
    orders_from,
    read_from,
)
from mmal_desktop.cli.terminal import compile_once, progress_bar, say, stop_on_ctrl_c, warn
from mmal_desktop.common.arguments import as_whole
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import number
from mmal_desktop.export.order_columns import as_columns, missing_columns
from mmal_desktop.export.order_sheets import ORDER_FORMATS, export_orders
from mmal_desktop.files.orders.reading import OrderReading, read_earlier
from mmal_desktop.files.project.project_file import SUFFIX, save_project
from mmal_desktop.files.protection import is_same_file, releasing
from mmal_desktop.files.source import Reading
from mmal_desktop.line.line import Line
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.loaded import LoadedLine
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
from mmal_desktop.staffing.team_answer import as_run, slowing_texts
from mmal_desktop.wording.orders import balance_used, findings, verdict
from mmal_desktop.wording.overlap import in_good_time

_SUFFIXES = (*ORDER_FORMATS, ".pdf", SUFFIX)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a table of orders, a project that has some, a folder in Renault's format or a CSPLib file"
    parser.add_argument("orders", metavar="ORDERS", type=Path, help=what)
    parser.add_argument("--orders-sheet", metavar="NAME", help="the workbook's sheet that holds the orders")
    add_order_columns(parser.add_argument)
    add = parser.add_argument_group("the day").add_argument
    add("--date", metavar="DATE", help="of the first launch: 2027-02-15, or '2027-02-15 10:30' (default: the list's)")
    add("--after", type=Path, metavar="FILE", help="the sequence before this one, whose last units are on the line")
    add("--area", action="append", default=[], metavar="NAME=1-8", help="stations with relief workers of their own")
    add("--shortest-call", type=float, metavar="S", help="less relief is no call (default: 2%% of the takt)")
    add = parser.add_argument_group("the rules", "Those that name an option or an order may be repeated.").add_argument
    add(
        "--rule", action="append", default=[], metavar="OPTION=1/3", help="at most 1 with this option or model in any 3"
    )
    add("--minor-rule", action="append", default=[], metavar="OPTION=1/3", help="the same, as a goal of its own")
    add("--longest-batch", type=int, metavar="N", help="the most units of one colour in a row")
    add("--rank", metavar="GOAL,...", help=f"the goals, the highest first (default: {','.join(SEQUENCE_GOALS)})")
    add("--fix", action="append", default=[], metavar="ID=PLACE", help="an order's place, from 1")
    add = parser.add_argument_group("a change of plan", "ORDERS is then the sequence that is running.").add_argument
    add("--launched", metavar="N|TIME", help="the first N orders, or those before 10:30, are launched and stay")
    held = "an order, an option, a model or a condition waits until a place or a time: GPS=200 or GPS=10:30"
    add("--hold", action="append", default=[], metavar="WHAT[=WHEN]", help=f"{held} (default for an order: the end)")
    add("--rush", action="append", default=[], metavar="ID[=WHEN]", help="by this place or time (default: next)")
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
    add("--export-columns", metavar="TITLE,...", help="the columns of a written sequence, in their order, or 'all'")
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
    earlier = args.after and read_earlier(args.after, line, encoding=args.encoding, answers=answers_from(args))
    orders = _steered(args, _for_the_day(args, given, earlier, reading, line), line)
    plan, is_todays = _balance(args, reading, line, orders) if reading and line else (None, False)
    is_as_stated = is_todays or args.plan or args.launch_interval is not None
    loaded = loaded_on(plan if is_as_stated else _as_run(plan), orders) if plan else None
    if earlier and loaded:
        orders, told = in_good_time(earlier, orders, loaded, is_start_given=bool(args.date))
        loaded = loaded.starting_at(orders.start)
        for sentence in told:
            warn(sentence)
    orders = _placed(args, orders, loaded.clock if loaded else None)
    is_change = bool(args.hold or args.rush)
    most = FEW_DISPLACED if is_change and args.max_moves is None else args.max_moves
    settings = Settings(seed=args.seed, time_limit=args.time_limit, threads=args.threads, max_moves=most)
    home = _home(args, reading, given)
    check_outputs(args.output, home, _SUFFIXES)
    compile_once(Kernels.ORDERS)
    found = _search(_for_the_plant(args, orders, loaded), loaded, settings, show_progress=not args.json)
    for finding in (*findings(found), *missing_columns(found)):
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
    names = [
        *vars(parser.parse_args([])),
        "plan",
        "pick",
        "propose_rules",
        "area",
        "shortest_call",
        "arcs",
        "columns",
        "sheet",
    ]
    if pdf := next((path for path in args.output if path.suffix.lower() == ".pdf"), None):
        raise InputError(f"--output {pdf} gives the team leaders' pages, so it needs --line FILE.")
    if given := next((name for name in names if getattr(args, name)), None):
        hint = " For the orders' sheet, use --orders-sheet." if given == "sheet" else ""
        raise InputError(f"--{given.replace('_', '-')} is about the line, so it needs --line FILE.{hint}")


def _for_the_day(
    args: argparse.Namespace, given: OrderReading, earlier: OrderList | None, reading: Reading | None, line: Line | None
) -> OrderList:
    orders = given.orders
    if reading and reading.project.orders and not given.project:
        orders = with_habits(orders, reading.project.orders)
    if earlier:
        orders = following(earlier, orders, line)
    return with_typed_start(orders, args.date) if args.date else orders


def _for_the_plant(args: argparse.Namespace, orders: OrderList, loaded: LoadedLine | None) -> OrderList:
    if loaded and args.area:
        orders = replace(orders, areas=typed_areas(";".join(args.area), loaded.instance))
    if args.shortest_call is not None:
        orders = with_shortest_call(orders, args.shortest_call)
    if args.export_columns is not None:
        titles = [] if args.export_columns == "all" else items(args.export_columns)
        orders = replace(orders, export_columns=as_columns(Sequencing(orders, loaded), titles))
    return orders


def _pairs(texts: list[str], option: str, example: str) -> list[tuple[str, str]]:
    split = [item.rpartition("=") for text in texts for item in (items(text) if text.count("=") > 1 else [text])]
    if odd := next((value for name, _, value in split if not name.strip()), None):
        raise InputError(f"{option}: '{odd}' is not of the form {example}.")
    return [(name.strip(), value.strip()) for name, _, value in split]


def _steered(args: argparse.Namespace, orders: OrderList, line: Line | None) -> OrderList:
    return steered(
        replace(orders, tolerated=orders.options) if args.ignore_unknown_options else orders,
        line,
        rules=_pairs(args.rule, "--rule", "sunroof=1/3"),
        minor_rules=_pairs(args.minor_rule, "--minor-rule", "sunroof=1/3"),
        longest_batch=args.longest_batch,
        rank=None if args.rank is None else items(args.rank),
    )


def _placed(args: argparse.Namespace, orders: OrderList, clock: Clock | None) -> OrderList:
    def places(texts: list[str], option: str) -> dict[str, int | str | None]:
        named = [item for text in texts for item in ([text] if text in orders.index or '"' in text else items(text))]
        bare: dict[str, int | str | None] = {item: None for item in named if item in orders.index or "=" not in item}
        return bare | dict(_pairs([item for item in named if item not in bare], option, "ID=PLACE"))

    fix = {name: as_whole(place, f"--fix {name}") for name, place in _pairs(args.fix, "--fix", "ID=PLACE")}
    hold, rush = places(args.hold, "--hold"), places(args.rush, "--rush")
    return placed(orders, clock, launched=args.launched, fix=fix, hold=hold, rush=rush)


def _as_run(plan: Plan) -> Plan:
    for sentence in slowing_texts(plan, slowed := as_run(plan)):
        warn(f"{sentence} To keep the takt, give it with --launch-interval.")
    return slowed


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
            balance = placement_json(chosen)
            return plan_from(line, balance["assignment"], balance["workers"]), False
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


def _search(orders: OrderList, loaded: LoadedLine | None, settings: Settings, *, show_progress: bool) -> Sequencing:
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
            elif path.suffix.lower() == ".pdf":
                from mmal_desktop.export.order_pages import write_relief_pages

                write_relief_pages(path, found, printing=saved.project.printing, remarks=remarks)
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
    if found.late_orders is not None:
        told["late_orders"] = found.late_orders
    if found.loaded:
        told["relief_workers"] = found.relief_workers
    if displaced is not None:
        told["displaced"] = displaced
    if proposed is not None:
        told["proposed_rules"] = {rule.option: rule.ratio for rule in proposed}
    print_json(told)
