"""The public API for lists of orders. Import these names from the package itself."""

import datetime
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmal_desktop.analysis.orders.areas import typed_areas
from mmal_desktop.analysis.orders.loading import Match, loaded_on, todays_balance
from mmal_desktop.analysis.orders.next_day import following
from mmal_desktop.analysis.orders.steering import FEW_DISPLACED, placed, steered, with_shortest_call
from mmal_desktop.analysis.orders.times import with_typed_start
from mmal_desktop.api import as_path
from mmal_desktop.common.arguments import as_kind, as_list, as_number
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import printable
from mmal_desktop.files.orders import reading
from mmal_desktop.files.orders.models import with_ordered_models
from mmal_desktop.files.refusing import as_answers
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.sequencing import sequences
from mmal_desktop.staffing.team_answer import as_run, slowing_texts
from mmal_desktop.wording.orders import findings
from mmal_desktop.wording.overlap import in_good_time

__all__ = ["OrderList", "Sequencing", "read_orders", "sequence"]

Places = Mapping[str, int | str | None] | Sequence[str]
"""Orders' ids, or for each a place or a clock time such as '10:30'. A hold may also name an option or a condition."""


def read_orders(
    path: str | Path,
    line: Line | None = None,
    *,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
) -> OrderList:
    """Read a table of orders, a folder in Renault's format or a CSPLib file. The line's names help to read a table.

    Raises InputError for a file that cannot be read, or that leaves a doubt which `columns` or `answers` must settle.
    """
    line = None if line is None else as_kind(line, Line, "The line", "a Line, which read_line returns")
    sheet = None if sheet is None else as_kind(sheet, str, "The sheet", "a sheet's name")
    if columns is not None:
        roles = columns.split(",") if isinstance(columns, str) else as_list(columns, "The columns")
        columns = [as_kind(role, str, "A column's role", "text") for role in roles]
    file, given = Path(as_path(path, "The path")), as_answers(answers)
    found = reading.read_orders(file, line, sheet=sheet, columns=columns, encoding=encoding, answers=given)
    _warn(found.warnings)
    return found.orders


def sequence(
    orders: OrderList | Sequencing | str | Path,
    line: Line | Plan | None = None,
    *,
    rules: Mapping[str, str] | None = None,
    minor_rules: Mapping[str, str] | None = None,
    longest_batch: int | None = None,
    rank: Sequence[str] | None = None,
    fix: Mapping[str, int] | None = None,
    launched: int | str | None = None,
    hold: Places = (),
    rush: Places = (),
    max_moves: int | None = None,
    date: datetime.date | str | None = None,
    after: OrderList | Sequencing | str | Path | None = None,
    areas: Mapping[str, str] | None = None,
    shortest_call: float | None = None,
    ignore_unknown_options: bool = False,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Sequencing:
    """Put orders in sequence, on a line's stations of today or on a plan. The keywords mean what the options of
    `mmal sequence` do. Given an earlier result, it goes on from that sequence, with its rules.

    Raises InputError for orders that the line cannot build, for places or batches that cannot be kept, and for a
    line whose takt is only assumed.
    """
    if line is not None and not isinstance(line, Plan):
        line = as_kind(line, Line, "The line", "a Line or a Plan")
    real = line.line if isinstance(line, Plan) else line
    earlier = orders.loaded if isinstance(orders, Sequencing) and line is None else None
    if not isinstance(orders, OrderList):
        orders = orders.orders if isinstance(orders, Sequencing) else read_orders(orders, real)
    if isinstance(line, Line):
        line, told = with_ordered_models(line, orders)
        real = line
        _warn(told)
    hold, rush = _places(hold, "The held orders"), _places(rush, "The rushed orders")
    if before := None if after is None else _earlier_list(after, real):
        orders = following(before, orders, real)
    if date is not None:
        orders = with_typed_start(orders, _start_text(date))
    orders = steered(
        replace(orders, tolerated=orders.options) if ignore_unknown_options else orders,
        real,
        rules=[*_mapping(rules, "The rules").items()],
        minor_rules=[*_mapping(minor_rules, "The minor rules").items()],
        longest_batch=longest_batch,
        rank=None if rank is None else as_list(rank, "The ranking"),
    )
    seconds = None if time_limit is None else as_number(time_limit, "The time limit")
    most = FEW_DISPLACED if max_moves is None and (hold or rush) else max_moves
    settings = Settings(seed=seed, time_limit=seconds, threads=threads, max_moves=most)
    plan = todays_balance(line, orders) if isinstance(line, Line) else as_run(line) if line else None
    if isinstance(line, Plan) and plan:
        _warn(slowing_texts(line, plan))
    if line and not plan:
        raise InputError("The line has no stations of today to run the orders on. Give a plan in its place.")
    if isinstance(line, Line) and line.takt.source == "efficiency" and "efficiency" in line.assumed:
        way = "Give read_line a launch_interval, or an efficiency"
        raise InputError(f"The line has no takt, and the relief that orders need depends on it. {way}.")
    if plan:
        _warn(Match(orders, plan.line).warnings())
    if earlier and after is not None:
        raise InputError("To put other units before the orders, give the line or the plan again.")
    loaded, fixed = loaded_on(plan, orders) if plan else earlier, _mapping(fix, "The fixed orders")
    if before and loaded:
        orders, told = in_good_time(before, orders, loaded, is_start_given=date is not None)
        _warn(told)
    loaded = loaded and loaded.starting_at(orders.start)
    orders = placed(orders, loaded.clock if loaded else None, launched=launched, fix=fixed, hold=hold, rush=rush)
    if areas is not None:
        if loaded is None:
            raise InputError("Areas are parts of a line, so they need one.")
        typed = ";".join(f"{name}: {stations}" for name, stations in _mapping(areas, "The areas").items())
        orders = replace(orders, areas=typed_areas(typed, loaded.instance))
    orders = orders if shortest_call is None else with_shortest_call(orders, shortest_call)
    [found] = sequences(orders, loaded, settings, is_live=False)
    _warn(findings(found))
    return found


def _earlier_list(given: OrderList | Sequencing | str | Path, line: Line | None) -> OrderList:
    if isinstance(given, OrderList | Sequencing):
        return given.orders if isinstance(given, Sequencing) else given
    return reading.read_earlier(Path(as_path(given, "The list before")), line)


def _start_text(date: datetime.date | str) -> str:
    """A datetime at midnight stands for its day, as in a spreadsheet."""
    return f"{date:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00") if isinstance(date, datetime.date) else str(date)


def _warn(messages: Sequence[str]) -> None:
    for message in messages:
        warnings.warn(printable(message), stacklevel=3)


def _mapping(given: object, name: str) -> dict[Any, Any]:
    return dict(as_kind({} if given is None else given, Mapping, name, "a mapping"))  # type: ignore[type-abstract]


def _places(given: Places, name: str) -> dict[str, int | str | None]:
    if isinstance(given, Mapping):
        return dict(given)
    return dict.fromkeys(as_kind(own, str, f"{name}: an id", "text") for own in as_list(given, name))
