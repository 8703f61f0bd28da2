"""The columns of an exported sequence: the user's own, those that are added, and the choice among them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.export.launch_clock import clock_columns
from mmal_desktop.export.order_cells import OwnCell
from mmal_desktop.export.order_dates import DateForm, date_form
from mmal_desktop.export.order_places import own_columns, unused_place_titles
from mmal_desktop.export.worksheet import WHOLE, WRAPPED, Column, Formatted, Value, decimals, text_column
from mmal_desktop.files.orders import added_columns as added
from mmal_desktop.line.options.conditions import did_you_mean, name_key
from mmal_desktop.orders.clock import moments_after
from mmal_desktop.orders.order_list import Hold
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.wording.orders import broken_rules, relief_places

_WIDEST = 40
_MEASURED_ROWS = 200

Cell = float | str | datetime | OwnCell


class Filled(NamedTuple):
    column: Column
    values: Sequence[Cell]
    dates: DateForm = DateForm()


def texts(title: str, values: list[str], widest: int = _WIDEST) -> Filled:
    return Filled(text_column(title, values, widest), values)


def _dated(title: str, values: list[datetime], form: DateForm) -> Filled:
    """A date that does not fit is shown as ####, and the name of a month or a weekday is longer than its code."""
    code = str(form.number_format).replace("\\", "")
    width = max(len(code) + 5 * (code.count("mmmm") + code.count("dddd")), len(datetime.max.strftime(form.text))) + 2
    return Filled(Column(title, width, WHOLE), values, form)


def workbook_rows(columns: Sequence[Filled]) -> Iterator[Sequence[Value]]:
    def value(cell: Cell, dates: DateForm) -> Value:
        if isinstance(cell, datetime):
            return Formatted(cell, dates.number_format)
        return cell.for_workbook() if isinstance(cell, OwnCell) else cell

    return zip(*([value(cell, own.dates) for cell in own.values] for own in columns), strict=True)


def time_columns(found: Sequencing, takts: Ints | Floats, prefix: str = "") -> list[Filled]:
    """For so many takts after the first launch. Once the list has a date, that stands in the place of the day."""
    assert found.loaded
    clock, date = found.loaded.clock, found.orders.date
    own = clock_columns(found.loaded.instance.line, np.asarray(takts + clock.takts_gone) if clock else takts, prefix)
    columns = [Filled(column, values.tolist()) for column, values in own]
    if clock and date:
        dates = [datetime(at.year, at.month, at.day) for at in clock.moments(date, clock.seconds(takts))]
        columns[0] = _dated(f"{prefix}date".capitalize(), dates, date_form(found.orders))
    return columns


def all_columns(found: Sequencing, *, is_csv: bool = False) -> list[Filled]:
    count, orders = len(found.places), found.orders
    before, after = [Filled(Column(added.PLACE_TITLE, 9, WHOLE), range(1, count + 1))], []
    if loaded := found.loaded:
        line, overflow = loaded.instance.line, found.overflow_by_place.round(9).tolist()
        before += time_columns(found, np.arange(count), "Launch ")
        if loaded.clock and orders.date:
            done = moments_after(orders.date, loaded.finishes(count, orders.date))
            after.append(_dated(added.DONE_TITLE, done, date_form(orders).with_time))
        if found.days_late is not None:
            after.append(Filled(Column(added.LATE_TITLE, 8, WHOLE), [days or "" for days in found.days_late.tolist()]))
        work = Column(f"{added.RELIEF_TITLE} ({unit_of(line)})", 12, decimals(line.launch_interval))
        where = [relief_places(found, place) if overflow[place] else "" for place in range(count)]
        after += [Filled(work, [own or "" for own in overflow]), texts(added.WHERE_TITLE, where)]
    if any(held := _holds(found)):
        after.append(texts(added.HELD_TITLE, held))
    # A CSV has no sheet's name to show that it is an export, and a launch number alone could be the user's own.
    if orders.rules or found.past_the_batch.any() or (is_csv and not loaded):
        is_broken = (found.offenders.any(axis=0) | found.past_the_batch).tolist()
        after.append(
            texts(added.BROKEN_TITLE, [broken_rules(found, at) if is_broken[at] else "" for at in range(count)])
        )
    own = []
    for header, cells in own_columns(found):
        widest = max(*map(len, header.split() or [""]), *(cell.width for cell in cells[:_MEASURED_ROWS]))
        own.append(Filled(Column(header, min(_WIDEST, widest + 4), WRAPPED), cells))
    ending = added.free_ending(orders.headers)

    def set_apart(filled: Filled) -> Filled:
        return filled._replace(column=replace(filled.column, title=filled.column.title + ending))

    return [*map(set_apart, before), *own, *map(set_apart, after)]


def _holds(found: Sequencing) -> list[str]:
    """For each place. With these an export that is read again has its holds, and not only their earliest places."""
    holds = defaultdict[int, list[Hold]](list)
    for hold in found.orders.holds:
        for index in found.orders.waiting_for(hold).tolist():
            holds[index].append(hold)
    return [added.holds_text(holds.get(index, ())) for index in found.places.tolist()]


def chosen_columns(found: Sequencing, *, is_csv: bool = False) -> list[Filled]:
    """One that this list lacks stays in its place and is empty, since other systems count on the layout."""
    columns = all_columns(found, is_csv=is_csv)
    by_title = {name_key(own.column.title): own for own in reversed(columns)}
    empty = [""] * len(found.places)
    return [by_title.get(name_key(title)) or texts(title, empty) for title in found.orders.export_columns] or columns


def column_titles(found: Sequencing) -> tuple[list[str], list[str]]:
    """Those that an export has when none are chosen, and further ones that it may have."""
    orders = found.orders
    short = replace(orders, orders=orders.orders[:1], before=(), rearranged=(), launched=0, holds=(), rules=())
    if orders.has_due_dates:
        short = replace(short, orders=(next(order for order in orders.orders if order.due),))
    usual = [own.column.title for own in all_columns(Sequencing(short, found.loaded))]
    ending = added.free_ending(orders.headers)
    further = [added.BROKEN_TITLE + ending, added.HELD_TITLE + ending, *unused_place_titles(orders)]
    return usual, [title for title in further if title not in usual]


def as_columns(found: Sequencing, titles: Sequence[str]) -> tuple[str, ...]:
    """Typed titles, as the export spells them."""
    known = [title for own in column_titles(found) for title in own]
    by_key = {name_key(title): title for title in known}
    if odd := next((title for title in titles if name_key(title) not in by_key), None):
        hint = did_you_mean(odd, known) or f". It has {listed(known, most=30)}."
        raise InputError(f"The export has no column '{odd[:60]}'{hint}")
    return tuple(by_key[name_key(title)] for title in titles)


def missing_columns(found: Sequencing) -> list[str]:
    """A sentence on the chosen columns that this list cannot fill, if there are any."""
    if not found.orders.export_columns:
        return []
    known = {name_key(title) for own in column_titles(found) for title in own}
    missing = listed(f"'{title}'" for title in found.orders.export_columns if name_key(title) not in known)
    return [f"This list has nothing for {missing}, so that is exported empty."] if missing else []
