"""The options that change a line and that steer a search, for every command that takes them."""

import argparse
import csv
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, get_args

from mmal_desktop.analysis.orders.loading import Match
from mmal_desktop.analysis.pace_warnings import idle_settings, pace_warnings
from mmal_desktop.analysis.today import sequence_misfit, todays_warnings
from mmal_desktop.cli.people import add_people_options
from mmal_desktop.cli.reading import add_order_columns, line_for, orders_from, roles_from
from mmal_desktop.cli.terminal import say, warn
from mmal_desktop.common.arguments import as_number, as_whole
from mmal_desktop.common.errors import Fault, InputError
from mmal_desktop.common.words import counted, number
from mmal_desktop.files.cells import doubtful_mark
from mmal_desktop.files.earlier_balances import with_earlier_balance
from mmal_desktop.files.kept_columns import columns_as
from mmal_desktop.files.option_file import with_options_file
from mmal_desktop.files.people.options import with_people_options
from mmal_desktop.line.cases import case_named
from mmal_desktop.line.defaults import as_searched, posed
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import ALLOWANCE, Line, Precedences
from mmal_desktop.line.ordered_units import with_orders
from mmal_desktop.line.overrides import model_named, overridden
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.goals import GOALS, USUAL_GOAL
from mmal_desktop.problem.settings import ALGORITHMS, DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT, Settings

T = TypeVar("T")


def add_line_options(parser: argparse.ArgumentParser, *, counts: bool = True, orders: bool = True) -> None:
    """`counts=False` leaves --stations and --workers to the command, and `orders=False` the orders."""
    add = parser.add_argument_group("the line", "Each option replaces what the file says.").add_argument
    if counts:
        add("--stations", type=int, metavar="J", help="number of stations")
        workers = (
            "workers on the whole line, who may be more or fewer than its stations (default: as many as those take)"
        )
        add("--workers", type=int, metavar="W", help=workers)
    else:
        parser.set_defaults(stations=None, workers=None)
    add("--workers-per-station", type=int, metavar="N", help="the most who work on one unit at a station (default: 1)")
    add(
        "--copies",
        metavar="5=3[,...]",
        help="stations that have copies, which take units in turn: 5=3 triples station 5",
    )
    limit = "the most that a worker's tasks may add up to in a number column, or none; may be repeated"
    add("--limit", action="append", metavar="COLUMN=4.5", help=limit)
    tools = "how many stations may have a tool, or none for any number; may be repeated"
    add("--tools", action="append", metavar="TOOL=2", help=tools)
    add("--walk-time", type=float, metavar="T", help="the time that a worker needs between tasks in different zones")
    role = "gives a column that a project only keeps a role, such as zone or persons; may be repeated"
    add("--role", action="append", metavar="COLUMN=zone", help=role)
    add("--tool-change", type=float, metavar="T", help="the time before a task with a tool that the last did not have")
    demand = "units of each model, or shares such as 30%%: in the file's order, or as A=5,B=3,C=2; or a case's name"
    add("--demand", metavar="5,3,2", help=demand)
    add("--options", type=Path, metavar="FILE", help="a table of options, with their groups and take rates")
    rate = "the share of units that have an option, as 0.3 or 30%%; may be repeated"
    add("--take-rate", action="append", metavar="OPTION=30%", help=rate)
    if orders:
        listed = "a list of orders, from which the mix of models and options is taken in place of the take rates"
        add("--orders", dest="mix", type=Path, metavar="FILE", help=listed)
        add_order_columns(add)
    else:
        parser.set_defaults(mix=None)
    cycle = "units in the cycle that repeats (default: the exact mix up to 60 units, else a short one close to it)"
    add("--cycle-units", type=int, metavar="N", help=cycle)
    takt = "takt: the time between launches, in the unit of the task times (default: set by the efficiency)"
    add("--launch-interval", type=float, metavar="T", help=takt)
    usual = USUAL_GOAL.usual_efficiency
    efficiency = f"sets the takt: work over the workers' time (default: {usual:.0%}%, or the paper's 100%%)"
    add("--efficiency", metavar="90%", help=efficiency)
    length = "distance along the belt, for all stations or for each (default: what the belt covers in 1.5 takts)"
    add("--station-length", metavar="L[,L...]", help=length)
    add("--belt-speed", type=float, metavar="V", help="distance per time unit (default: 1)")
    add("--current-sequence", metavar="A,B,A", help="today's launch order: any run that holds the mix")
    known = "partial keeps today's order of work (default: partial if more than a fifth of the tasks have no link)"
    add("--precedences", choices=get_args(Precedences), metavar="complete|partial", help=known)
    earlier = "a table of how the product was once built, which frees the pairs in another order; may be repeated"
    add("--earlier-balance", action="append", type=Path, metavar="FILE", help=earlier)
    goal = "relief on the running line (default), or the paper's utility work, at standard times and 100%% efficiency"
    add("--goal", choices=GOALS, metavar="|".join(GOALS), help=goal)
    varies = f"a task's standard deviation over its time (default: {USUAL_GOAL.usual_variation:.0%}%, or the paper's 0)"
    add("--variation", metavar="10%", help=varies)
    allowed = f"the most relief with which a plan holds, as a share of the work (default: {100 * ALLOWANCE:g}%%)"
    add("--allowance", metavar="1%", help=allowed)
    add_people_options(parser)


def add_search_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the search", "With both limits, the first one reached ends the run.").add_argument
    names = f"{', '.join(ALGORITHMS)} (default: {DEFAULT_ALGORITHM})"
    add("--algorithm", choices=ALGORITHMS, metavar="NAME", help=names)
    add("--seed", type=int, metavar="N", help="start of the random numbers (default: 1)")
    limit = f"seconds to search (default: {DEFAULT_TIME_LIMIT:g}, or a published algorithm's own generations)"
    add("--time-limit", type=float, metavar="S", help=limit)
    add("--generations", type=int, metavar="N", help="generations to search")
    add("--threads", type=int, metavar="N", help="processor cores to use (default: all)")
    add("--max-moves", type=int, metavar="N", help="most tasks that may get another worker or place in the order")


def settings_from(args: argparse.Namespace, saved: Settings) -> Settings:
    """A project's saved settings with the options on top. A limit or an algorithm replaces both saved limits."""
    if (args.time_limit, args.generations, args.algorithm) != (None, None, None):
        saved = replace(saved, time_limit=args.time_limit, generations=args.generations)
    if args.algorithm not in (None, DEFAULT_ALGORITHM):
        saved = replace(saved, max_moves=None)  # It would be refused, and no option lifts it.
    given = {name: getattr(args, name) for name in ("algorithm", "seed", "threads", "max_moves")}
    return replace(saved, **{name: value for name, value in given.items() if value is not None})


def with_goal_of(line: Line, settings: Settings) -> Line:
    if (searched := as_searched(line, settings)) is not line:
        cause = f"{settings.algorithm} runs as published, so its goal is utility work."
        warn(f"{cause} For relief, use {DEFAULT_ALGORITHM}.")
    return searched


def line_from(args: argparse.Namespace, line: Line) -> Line:
    """The line with the options applied. It may still have faults."""
    lengths, sequence = args.station_length, args.current_sequence
    line = columns_as(line, roles_from(args), warn)
    if args.options is not None:
        line = with_options_file(line, args.options, warn)
    for path in args.earlier_balance or ():
        line = with_earlier_balance(line, path, warn)
    line = with_people_from(args, line)
    rates = _named(args.take_rate, "--take-rate", "sunroof=30%", lambda text, _: text)
    line = overridden(
        line,
        stations=args.stations,
        demand=None if args.demand is None else _demand(args.demand, line),
        cycle_units=args.cycle_units,
        launch_interval=args.launch_interval,
        efficiency=args.efficiency,
        station_length=None if lengths is None else [as_number(item, "--station-length") for item in items(lengths)],
        belt_speed=args.belt_speed,
        current_sequence=None if sequence is None else items(sequence),
        goal=args.goal,
        variation=args.variation,
        allowance=args.allowance,
        workers=args.workers,
        workers_per_station=args.workers_per_station,
        copies=None if args.copies is None else _copies(args.copies),
        limits=_named(args.limit, "--limit", "area=4.5", as_number),
        tools=_named(args.tools, "--tools", "hoist=2", as_whole),
        take_rates={name: "0" if rate is None else rate for name, rate in rates.items()},
        precedences=args.precedences,
        walk_time=args.walk_time,
        tool_change=args.tool_change,
        warn=warn,
    )
    if args.demand is not None and line.takt.source == "calendar" and case_named(line, args.demand) is None:
        warn(f"The takt comes from the shift calendar, so --demand is read as units a {line.period}.")
    return _with_mix(line, args) if args.mix else line


def with_people_from(args: argparse.Namespace, line: Line) -> Line:
    absent = [name for text in args.absent or () for name in items(text) if name]
    trained = None if args.trained is None else items(args.trained)
    return with_people_options(line, args.people, absent, trained, args.people_sheet, args.encoding, warn)


def _with_mix(line: Line, args: argparse.Namespace) -> Line:
    orders = orders_from(args, args.mix, line).orders
    line = line_for(orders, line)
    match = Match(orders, line)
    variants = match.variants()[len(orders.before) :]
    for warning in match.warnings():
        warn(warning)
    return with_orders(line, variants, count_rates=True)


def sound_line_from(args: argparse.Namespace, line: Line) -> Line:
    """As `line_from`, but faults raise InputError, and what is likely a slip gets a warning."""
    return sound_line(args, with_algorithm_of(args, line_from(args, line)))


def with_algorithm_of(args: argparse.Namespace, line: Line) -> Line:
    """A published algorithm gets the paper's line, as far as nothing else is stated."""
    if args.algorithm in (None, DEFAULT_ALGORITHM):
        return line
    is_goal_stated = args.goal is not None or "variation" not in line.assumed
    return posed(line if is_goal_stated else replace(line, goal="utility"), args.algorithm)


def tell_of_assumed_takt(args: argparse.Namespace, line: Line) -> None:
    if line.takt.source == "efficiency" and args.efficiency is None and not args.json:
        takt = f"{duration(line.launch_interval, line)}, for {number(100 * line.takt.efficiency)}% efficiency"
        say(f"No takt was given, so it is set to {takt}. --launch-interval T gives yours.")


def sound_line(args: argparse.Namespace, line: Line, *, takt_is_sought: bool = False, is_cycled: bool = True) -> Line:
    """For a line that has the options applied. One that runs a list of orders has no cycle."""
    require_ready(args, line, is_cycled=is_cycled)
    for warning in pace_warnings(line):
        if takt_is_sought and line.takt.source == "efficiency" and warning.field != "length":
            continue
        if not is_cycled and warning.field not in ("length", "machine_time", "cure_time"):
            continue
        slip = warning.field == "length" and args.station_length is not None
        warn(warning.message + (" --station-length is a distance along the belt, not takts." if slip else ""))
    return line


def require_ready(args: argparse.Namespace, line: Line, *, is_cycled: bool = True) -> None:
    """Raises InputError for faults, and warns of what is amiss in today's line and in the cycle."""
    if found := faults(line):
        raise InputError(*(fault.message + _remedy(fault, line) for fault in found))
    if args.current_sequence is not None and (misfit := sequence_misfit(line)):
        raise InputError(f"--current-sequence: {misfit}")
    for fault in idle_settings(line):
        warn(fault.message + _remedy(fault, line))
    for message in todays_warnings(line):
        warn(message)
    if is_cycled and not line.is_sampled and (cycle := line.demand_cycle).error:
        gap = f"{number(100 * cycle.error)} percentage points"
        warn(f"A cycle of {counted(cycle.units, 'unit')} is up to {gap} off the mix of demand; see --cycle-units.")


def _remedy(fault: Fault, line: Line) -> str:
    if fault.field == "stations" and not line.stations:
        return " Use --stations J."
    if fault.field == "walk_time":
        return " Use --walk-time T."
    if fault.field == "persons" and line.pairs and line.workers_per_station == 1:
        return " Use --workers-per-station 2."
    if fault.field == "demand" and line.demand is None:
        return f" Use --demand with a number for each of {', '.join(line.models)}."
    other = " If the column '{}' means something else, give it the role 'field' with --columns."
    if fault.field == "options" and not line.options:
        return f' Use --take-rate "{fault.key[0]}=30%" or --options FILE.' + other.format("when")
    if fault.field in ("when", "take_rate") and not line.options:
        return other.format(fault.field.replace("_", " "))
    return ""


def items(text: str) -> list[str]:
    """A list with commas, in which quotes keep a name that has a comma whole."""
    return [item.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row] or [""]


def _copies(text: str) -> dict[int, int]:
    pairs = [item.partition("=") for item in items(text)]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"--copies: '{text}' is not a list of stations and their copies, such as 5=3 or 2=2,5=3.")
    copies = {as_whole(station, "--copies"): as_whole(count, "--copies") for station, _, count in pairs}
    if len(copies) < len(pairs):
        raise InputError("--copies names a station twice.")
    return copies


def _named(given: list[str] | None, option: str, example: str, read: Callable[[str, str], T]) -> dict[str, T | None]:
    """From any number of lists such as 'hoist=2,press=1'. A name may hold commas, and a number a decimal comma."""
    named: dict[str, T | None] = {}
    for text in given or ():
        for item in items(text) if text.count("=") > 1 else [text]:
            name, _, value = (part.strip() for part in item.rpartition("="))
            if not name:
                raise InputError(f"{option}: '{item}' is not a name and a number, such as {example}.")
            if name.casefold() in map(str.casefold, named):
                raise InputError(f"{option} names '{name}' twice.")
            value = value if doubtful_mark(value) else value.replace(",", ".")
            named[name] = None if value.casefold() == "none" else read(value, f"{option} {name}")
    return named


def _amounts(given: list[str]) -> list[str]:
    for item in given:
        as_number(item.removesuffix("%"), "--demand")
    return given


def _demand(text: str, line: Line) -> Sequence[str]:
    given, models = items(text), line.models
    if case_named(line, text) is not None or (line.cases and text[:1].isalpha() and "=" not in text):
        return text
    if not any("=" in item for item in given):
        return _amounts(given)
    named: dict[str, str] = {}
    for item in given:
        name, equals, amount = item.rpartition("=")
        if not equals:
            raise InputError(f"--demand: '{item}' names no model. Name all of them, as in A=5,B=3, or none.")
        model = model_named(name.strip(), models, "--demand")
        if model in named:
            raise InputError(f"--demand names the model {model} twice.")
        named[model] = amount
    if missing := [model for model in models if model not in named]:
        warn(f"--demand does not name {', '.join(missing)}: left out of the cycle.")
    return _amounts([named.get(model, "0") for model in models])
