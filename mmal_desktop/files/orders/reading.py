"""Reads a list of orders from a file or folder of any format, which is told by the content."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_ORDERS
from mmal_desktop.common.words import plural
from mmal_desktop.files.cells import parse_number
from mmal_desktop.files.choices import Choices, Preview, Problem
from mmal_desktop.files.orders.added_columns import SEQUENCE_SHEET
from mmal_desktop.files.orders.columns import ORDER_ROLES, Column, Known, Layout, find_layout
from mmal_desktop.files.orders.dates import OrderDates
from mmal_desktop.files.orders.public_formats import RENAULT_FILES, read_csplib, read_renault
from mmal_desktop.files.orders.table import OrderTable
from mmal_desktop.files.reading import roles_by_column
from mmal_desktop.files.refusing import require_settled
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.source import Reading, Source, open_source, read_bytes
from mmal_desktop.files.table.failing import condensed
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import fold, says, unit_named
from mmal_desktop.line.line import Line
from mmal_desktop.orders.faults import first_few, list_faults
from mmal_desktop.orders.order_list import OrderList

_MOST_ROWS = MAX_ORDERS + 1000
"""With room for titles, repeated headers and notes."""
ORDERS_SHEET = "orders sheet"
"""The key of the question which one holds them."""
_TASK_WORDS = "predecessors", "successors", "time"


@dataclass(frozen=True)
class OrderReading:
    orders: OrderList
    warnings: tuple[str, ...] = ()
    project: Reading | None = None
    """If the file is a project, which has a line too."""


def read_orders(
    path: Path,
    line: Line | None = None,
    *,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
    reads_dates: bool = True,
) -> OrderReading:
    """The line's names help to tell what the columns and the cells mean. Refuses a table that leaves a doubt open."""
    if public := read_public(path):
        return public
    source = open_source(path, encoding)
    if saved := saved_orders(source):
        return saved
    choices = Choices(sheet, answers=answers or {})
    layout, seen = _attempt(source, line, choices, reads_dates=reads_dates)
    if columns is not None:
        described, titled = {c.index: c.described for c in layout.columns}, [c.index for c in layout.columns if c.title]
        roles = roles_by_column(columns, ORDER_ROLES, described, titled, layout.sheet.width)
        layout, seen = _attempt(source, line, replace(choices, roles=roles), reads_dates=reads_dates)
    require_settled(seen, [column.index for column in layout.columns], "--orders-columns")
    assert seen.orders is not None
    return OrderReading(seen.orders, seen.unasked_warnings)


def read_earlier(
    path: Path, line: Line | None, *, encoding: str | None = None, answers: Mapping[str, str] | None = None
) -> OrderList:
    """The list that another follows. Its dates only tell of an overlap, so a doubt about them bars nothing."""
    try:
        return read_orders(path, line, encoding=encoding, answers=answers).orders
    except InputError:
        return read_orders(path, line, encoding=encoding, answers=answers, reads_dates=False).orders


def read_public(path: Path) -> OrderReading | None:
    """Renault's folder, by itself or by one of its files, or a CSPLib file. None for any other file."""
    is_folder = os.path.isdir(path)  # noqa: PTH112 - Path's can raise.
    folder, notes = path if is_folder else path.parent, Notes({})
    missing = [name for name in RENAULT_FILES if not os.path.isfile(folder / name)]  # noqa: PTH113
    if is_folder and missing:
        raise InputError(f"{path} is a folder, but lacks {listing(missing)}, which a folder in Renault's format has.")
    if is_folder or (path.name in RENAULT_FILES and not missing):
        return _checked(read_renault(folder, notes), notes)
    orders = read_csplib(path.stem, read_bytes(path))
    return _checked(orders, notes) if orders else None


def saved_orders(source: Source) -> OrderReading | None:
    """Those of a project. None for a table."""
    if source.whole and source.whole.project.orders:
        return OrderReading(source.whole.project.orders, source.whole.warnings, source.whole)
    if source.whole and not source.sheets:
        raise InputError(
            f"The file is {'a project with no orders' if source.whole.is_project else 'a line, and no list of orders'}."
        )
    return None


def preview_orders(source: Source, line: Line | None, choices: Choices) -> Preview:
    """What a table gives with these choices. Bad input shows as problems, and raises nothing."""
    try:
        return _attempt(source, line, choices)[1]
    except InputError as error:
        return Preview(source.sheets[0], problems=tuple(map(Problem, error.messages)))


def _attempt(
    source: Source, line: Line | None, choices: Choices, *, reads_dates: bool = True
) -> tuple[Layout, Preview]:
    source, known = source.in_full() if source.in_full else source, Known(line)
    notes = Notes(choices.answers, name_sheets=len(source.sheets) > 1)
    notes.warnings += source.warnings
    sheet = _chosen_sheet(source, known, choices.sheet, notes)
    layout, orders = find_layout(sheet.with_fixes(choices.fixes), known, choices, notes), None
    if not choices.roles and (not layout.roles or layout.lacks_header or _is_task_table(layout)):
        wanted = "a header row with Order and any of Model, Options and Colour, or a column of marks for each option"
        kind = " but one of tasks" if _is_task_table(layout) else ""
        notes.questions.clear()
        notes.refuse(f"The table is not a list of orders{kind}. Such a list has {wanted}.")
    else:
        dates = OrderDates(layout, notes, (line or Line()).shifts.start_minute, is_wanted=reads_dates)
        orders = _orders(source.name, OrderTable(layout, known, choices.roles, notes, dates), notes)
    if others := [f"'{other.name}'" for other in source.sheets if other is not sheet and other.filled_rows]:
        notes.warn(f"Not used: the {plural('sheet', len(others))} {listing(others, 100)}.")
    roles = {column.index: role for role, own in layout.roles.items() for column in own}
    read_as = {c.index: f"{c.described} as {ORDER_ROLES[roles.get(c.index, 'field')].lower()}" for c in layout.columns}
    return layout, Preview(
        layout.sheet,
        layout.header_rows,
        tuple(layout.rows),
        tuple(roles.get(column, "field") for column in range(layout.sheet.width)),
        problems=tuple(condensed(notes, sheet.name, read_as, len(layout.rows))),
        warnings=tuple(notes.warnings),
        questions=tuple(notes.questions),
        orders=None if notes.problems else orders,
        harmless=tuple(notes.harmless),
    )


def _orders(name: str, table: OrderTable, notes: Notes) -> OrderList | None:
    try:
        orders = table.read(name)
        if not notes.problems and (found := list_faults(orders)):
            raise InputError(*found)
    except InputError as error:
        for message in error.messages:
            notes.refuse(message)
        return None
    return orders


def _chosen_sheet(source: Source, known: Known, name: str | None, notes: Notes) -> Sheet:
    sheets = [sheet for sheet in source.sheets if name is None or sheet.name.casefold() == name.casefold()]
    if not sheets:
        raise InputError(f"There is no sheet '{name}'. The file has {listing(sheet.name for sheet in source.sheets)}.")
    if not (sheets := [sheet for sheet in sheets if sheet.filled_rows]):
        raise InputError("The table is empty, so it has no orders.")
    if not (short := [sheet for sheet in sheets if len(sheet.filled_rows) <= _MOST_ROWS]) or short[0] is not sheets[0]:
        raise InputError(f"The table has {len(sheets[0].filled_rows):,} rows; the limit is {MAX_ORDERS:,} orders.")
    # An export's other sheets name orders too.
    if len(short) == 1 or short[0].name == SEQUENCE_SHEET:
        return short[0]
    layouts = (find_layout(sheet, known) for sheet in short)
    best, *others = sorted(layouts, key=lambda own: (_is_task_table(own), own.sheet.hidden, -own.likeness))
    rivals = [own.sheet for own in others if own.names_orders and not (_is_task_table(own) or own.sheet.hidden)]
    by_name = {sheet.name: sheet for sheet in (best.sheet, *rivals)}
    if not rivals:
        return best.sheet
    return by_name[notes.ask(ORDERS_SHEET, "Which sheet holds the orders?", {name: name for name in by_name})]


def _is_task_table(layout: Layout) -> bool:
    titles = [column.title for column in layout.columns]
    return any(says(title, "predecessors", "successors") for title in titles) and any(
        says(title, "task", "time") for title in titles
    )


def is_order_list(source: Source, line: Line | None) -> bool:
    """Whether a table that was dropped on the window is one of orders, by its headers. Any other is one of tasks."""
    known, sheets = Known(line), [sheet for sheet in source.sheets if sheet.filled_rows and not sheet.hidden]
    layouts = [find_layout(sheet, known) for sheet in sheets] if source.is_table else []
    if any(_is_task_table(layout) for layout in layouts):
        return False

    def is_one(layout: Layout) -> bool:
        titles = [column.title for column in layout.columns]
        if any(says(title, "task") and not says(title, "customer_order") for title in titles):
            return False
        tells_of_orders = bool({"options", "colour"} & layout.roles.keys())
        if layout.names_orders:
            # In a table of tasks, Order, Job and Unit have other meanings.
            return tells_of_orders or not any(map(_holds_times, layout.columns))
        return tells_of_orders and not any(says(title, *_TASK_WORDS) for title in titles)

    return any(map(is_one, layouts))


def _holds_times(column: Column) -> bool:
    is_named = says(column.title, "time") or any(map(unit_named, fold(column.title).split()[-1:]))
    return is_named and column.flags < 1 and column.share(lambda text: parse_number(text.replace(",", "."))) > 0.5


def _checked(orders: OrderList, notes: Notes) -> OrderReading:
    if found := first_few([problem.message for problem in notes.problems]) or list_faults(orders):
        raise InputError(*found)
    return OrderReading(orders, tuple(notes.warnings))
