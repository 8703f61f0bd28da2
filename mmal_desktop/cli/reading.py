"""The options with which every command reads its file."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from mmal_desktop.cli.terminal import warn
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import ROLES
from mmal_desktop.files.defaults import with_defaults
from mmal_desktop.files.kept_columns import unused_roles, unused_text
from mmal_desktop.files.orders.columns import ORDER_ROLES
from mmal_desktop.files.orders.dates import FIRST_DAY, UNREAD
from mmal_desktop.files.orders.models import with_ordered_models
from mmal_desktop.files.orders.public_formats import RENAULT_FILES
from mmal_desktop.files.orders.reading import OrderReading, read_orders
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.source import Reading
from mmal_desktop.files.table.demand import DEMAND
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.problem.columns import name_key


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a task table, a benchmark file or a project")
    add_table_options(parser)


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the table", "What is not given is inferred, unless it is in doubt; see `mmal check`."
    )
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet that holds the tasks")
    group.add_argument(
        "--arcs", type=Path, metavar="FILE", help="another file, a table or a diagram, which holds the precedences"
    )
    group.add_argument("--columns", metavar="ROLE,...", help=f"a role for each column: {', '.join(ROLES)}")
    settles = "settles a doubt about a table, as its message says; may be repeated"
    group.add_argument("--answer", action="append", default=[], metavar="DOUBT=ANSWER", help=settles)
    group.add_argument("--encoding", metavar="NAME", help="of a text file and its arcs, such as utf-8 or cp1250")


def add_order_columns(add: Callable[..., object]) -> None:
    add("--orders-columns", metavar="ROLE,...", help=f"a role for each column of the orders: {', '.join(ORDER_ROLES)}")


def files_named(args: argparse.Namespace) -> Iterator[Path]:
    """All that a command may read: each path but --output's, and the tables of a folder in Renault's format."""
    given = (value if isinstance(value, list) else [value] for name, value in vars(args).items() if name != "output")
    for path in (value for values in given for value in values if isinstance(value, Path)):
        folder = path.parent if path.name in RENAULT_FILES else path
        yield path
        yield from (folder / name for name in RENAULT_FILES)


def answers_from(args: argparse.Namespace) -> dict[str, str]:
    pairs = [text.partition("=") for text in args.answer]
    if odd := [key for key, _, answer in pairs if not answer]:
        raise InputError(f"--answer: '{odd[0]}' is not of the form DOUBT=ANSWER, such as dash=range.")
    return {key.strip(): answer.strip() for key, _, answer in pairs}


def read_from(args: argparse.Namespace) -> Reading:
    columns = None if args.columns is None else args.columns.split(",")
    reading = read_file(
        args.file,
        sheet=args.sheet,
        arcs=args.arcs,
        columns=columns,
        encoding=args.encoding,
        answers=answers_from(args),
        ignored=() if getattr(args, "demand", None) is None else [DEMAND],
    )
    for warning in reading.warnings:
        warn(warning)
    if not reading.columns:
        _tell_of_kept_columns(reading, roles_from(args))
    return with_defaults(reading)


def roles_from(args: argparse.Namespace) -> dict[str, str]:
    """By header. `check` takes none."""
    pairs = [text.rpartition("=") for text in getattr(args, "role", None) or ()]
    if odd := [role for header, _, role in pairs if not header.strip()]:
        raise InputError(f"--role: '{odd[0]}' is not a column and a role, such as \"Work zone=zone\".")
    return {header.strip(): role for header, _, role in pairs}


def _tell_of_kept_columns(reading: Reading, given: dict[str, str]) -> None:
    named = set(map(name_key, given))
    if roles := {header: key for header, key in unused_roles(reading.project).items() if name_key(header) not in named}:
        options = " ".join(f'--role "{header}={key}"' for header, key in roles.items())
        warn(f"{unused_text(roles)} To change that, give {options}.")


def orders_from(args: argparse.Namespace, path: Path, line: Line | None) -> OrderReading:
    sheet, columns = getattr(args, "orders_sheet", None), args.orders_columns
    columns = None if columns is None else columns.split(",")
    answers = ({FIRST_DAY: UNREAD} if getattr(args, "date", None) else {}) | answers_from(args)
    reading = read_orders(
        path, line, sheet=sheet, columns=columns, encoding=args.encoding, answers=answers, reads_dates="date" in args
    )
    for warning in reading.warnings:
        warn(warning)
    return reading


def line_for(orders: OrderList, line: Line) -> Line:
    line, told = with_ordered_models(line, orders)
    for sentence in told:
        warn(sentence)
    return line
