"""Reads the rows of an order list."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_OPTIONS, MAX_ORDERS
from mmal_desktop.files.cells import failure_in, parse_number
from mmal_desktop.files.orders.added_columns import DATE_TITLE, HELD_TITLE, holds_in
from mmal_desktop.files.orders.columns import Column, Known, Layout
from mmal_desktop.files.orders.dates import OrderDates
from mmal_desktop.files.sheets import SPREADSHEET_DIGITS, Boolean, Clock, Code, Date, Number, Typed, quoted
from mmal_desktop.files.table.frame import is_flag, is_mark
from mmal_desktop.files.table.ledger import row_names
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import means_none, says, unspelled
from mmal_desktop.orders.order_list import CellKind, CellType, Hold, Order, OrderList

_COMMA = re.compile(r"[,;|\n、，；]")
_SIGN = re.compile(r"\s[+/&]\s|(?<=\w)\+(?=\w)|(?<=\w\w)/(?=\w\w)")
"""Sets options apart in lists without commas. 'A/C' and 'w/o' are one word."""
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,8}")
"""In a text file, it is kept as a number, which changes nothing in how it is written."""
_MOST_WORDS = 4
"""More words in capitals are codes, and not one option's name."""
_KINDS: dict[type[Typed], CellKind] = {Number: "number", Date: "date", Clock: "time", Boolean: "boolean"}
_shared_type = lru_cache(maxsize=1024)(CellType)


class OrderTable:
    def __init__(self, layout: Layout, known: Known, given: Collection[int], notes: Notes, dates: OrderDates) -> None:
        """`given` has the columns whose role the user has chosen."""
        self._given, self._dates = given, dates
        self._layout, self._sheet, self._known, self._notes = layout, layout.sheet, known, notes
        self._spellings: dict[tuple[str, str], str] = {}
        self._lists: dict[str, tuple[str, ...]] = {}
        self._marks = [(column, self._option(column.title)) for column in layout.roles.get("marks", ())]
        texts = {text for column in layout.roles.get("options", ()) for text in column.values}
        self._has_commas = any(map(_COMMA.search, texts))
        self._splits_at_spaces = not self._has_commas and self._are_lists_spaced(texts)
        fixed = layout.column("fixed")
        self._fixes_by_mark = bool(fixed and fixed.flags == 1 and not says(fixed.title, "place"))

    def read(self, name: str) -> OrderList:
        layout, notes = self._layout, self._notes
        rows = layout.rows
        if layout.struck and not rows:
            raise InputError("Every order in the list is struck through, so there is none to build.")
        counts = [self._quantity(row) for row in rows]
        if sum(counts) > MAX_ORDERS:
            raise InputError(f"The list has {sum(counts):,} orders; the limit is {MAX_ORDERS:,}.")
        if len(self._marks) > MAX_OPTIONS:
            raise InputError(f"The list has {len(self._marks):,} options; the limit is {MAX_OPTIONS}.")
        orders: list[Order] = []
        launched: list[int] = []
        before: list[Order] = []
        marked = {row for row in rows if self._is_marked(row, layout.column("launched"))}
        date, start = self._dates.first_launch([row for row in rows if row not in marked] or rows)
        held: dict[tuple[str, int], list[str]] = {}
        for row, count in zip(rows, counts, strict=True):
            if row in marked and date and not layout.added_as(DATE_TITLE) and (self._dates.start(row) or date) < date:
                before += self._units(row, count, len(before) + len(orders) + 1)
                continue
            launched += range(len(orders), len(orders) + count) if row in marked else ()
            units = self._units(row, count, len(before) + len(orders) + 1)
            orders += (self._held(unit, row, held) for unit in units) if layout.added else units
        if before:
            told = f"launched before {date}, so they are the last units of the list before, and take none of its time"
            notes.warn(f"Marked as {told}: {listing(dict.fromkeys(unit.row for unit in before))}.")
        options = dict.fromkeys(
            [*(name for _, name in self._marks), *sorted({n for own in self._lists.values() for n in own})]
        )
        self._warn(rows, counts, orders)
        sequence = (*launched, *sorted(set(range(len(orders))) - set(launched)))
        return (
            OrderList(
                name,
                tuple(column.title or column.subject for column in layout.columns),
                tuple(orders),
                tuple(options),
                tuple(before),
                date=date,
                start=start,
                holds=tuple(Hold(what, tuple(ids), place) for (what, place), ids in held.items()),
                rearranged=sequence if launched != list(range(len(launched))) else (),
                launched=len(launched),
                tolerated=tuple(name for _, name in self._marks),
            )
            if not notes.problems
            else OrderList()
        )

    def _held(self, order: Order, row: int, held: dict[tuple[str, int], list[str]]) -> Order:
        """Enters the holds that an export states. Its earliest place rules, since that is the cell a user changes."""
        stated = holds_in(self._text(row, self._layout.added_as(HELD_TITLE)))
        holds = [(what, place) for what, place in stated if place <= (order.earliest or 0)]
        for hold in holds:
            held.setdefault(hold, []).append(order.id)
        is_all = not order.is_fixed and any(place == order.earliest for _, place in holds)
        return replace(order, earliest=None) if is_all else order

    def _warn(self, rows: list[int], counts: list[int], orders: list[Order]) -> None:
        sheet, warn, mention = self._sheet, self._notes.warn, self._notes.mention
        if remarks := self._layout.remarks:
            mention(f"Not read as orders: {listing(map(sheet.row_described, remarks))}.")
        titles = (row for row in sheet.filled_rows if row < min(self._layout.header_rows, default=0))
        if told := listing(row_names(sheet, list(titles)), 30):
            mention(f"Not used: {told}.")
        if kept := [
            column.described for column in self._layout.kept if column.values and column.index not in self._given
        ]:
            mention(f"Kept with the orders, and not read: {listing(kept, 100)}.")
        if struck := self._layout.struck:
            warn(f"Struck through, and so left out: {listing(map(sheet.row_described, struck))}.")
        read = sorted(column.index for own in self._layout.roles.values() for column in own)
        if cells := [sheet.address(row, at) for row in rows for at in read if (row, at) in sheet.struck_cells]:
            warn(f"Struck through, but read, since the rest of the row is not: {listing(cells)}.")
        ids = self._layout.column("id")
        if ids and all(isinstance(text, Code) and text.may_be_rounded for text in ids.values) and rows:
            warn(
                f"The ids are stored as numbers, as in {ids.values[0]}, of which a spreadsheet keeps only "
                f"{SPREADSHEET_DIGITS} digits. If they should not end in 0, fetch them again into a column of text."
            )
        if ids is None:
            warn("No column is headed Order, so the orders are numbered from 1.")
        if several := [sheet.row_name(row) for row, count in zip(rows, counts, strict=True) if count != 1]:
            named = " Their ids end in -1, -2 and so on." if ids else ""
            warn(f"Each unit of a quantity becomes an order of its own, in {listing(several)}.{named}")
        if 0 < len(blank := [order.row for order in orders if not order.colour]) < len(orders):
            warn(f"A blank counts as a colour of its own: {listing(dict.fromkeys(blank))}.")

    def _units(self, row: int, count: int, place: int) -> Iterator[Order]:
        layout = self._layout
        ids, quantity = layout.column("id"), layout.column("quantity")
        name = self._text(row, ids) if ids else str(place)
        if ids and (not name or _ROUNDED_ID.fullmatch(name)):
            cause = (
                f"the id {name} was rounded by a spreadsheet. Format the column as text"
                if name
                else "the order has no id"
            )
            self._notes.problem(self._sheet, row, ids.index, cause)
        model, colour = (self._text(row, layout.column(role)) for role in ("model", "colour"))
        model, colour = self._known.model(model) or self._spelled("model", model), self._spelled("colour", colour)
        texts = {column: self._sheet.shown(row, column.index) for column in layout.columns}
        places, where = self._places(row, place), self._sheet.row_name(row)
        order = Order(name, model, self._options(row), colour, *places, row=where, due=self._dates.due(row))
        if count == 1:
            yield self._with_cells(order, texts.values())
        for unit in range(count if count > 1 else 0):
            own = f"{name}-{unit + 1}" if ids else str(place + unit)
            changes = {ids: own, quantity: Number("1")}
            yield self._with_cells(
                replace(order, id=own), [changes.get(column, text) for column, text in texts.items()]
            )

    def _with_cells(self, order: Order, texts: Collection[str]) -> Order:
        if self._sheet.separator:
            return replace(order, cells=tuple(float(text) if _WHOLE.fullmatch(text) else str(text) for text in texts))
        return replace(order, cells=tuple(map(_kept, texts)), types=tuple(map(_type_of, texts)))

    def _text(self, row: int, column: Column | None) -> str:
        text = self._sheet.shown(row, column.index) if column else ""
        if column and (failure := failure_in(text)):
            self._notes.problem(self._sheet, row, column.index, failure)
            return "?"
        return text.shown if isinstance(text, Code) else str(text)

    def _spelled(self, kind: str, text: str) -> str:
        """As it was first written."""
        return self._spellings.setdefault((kind, unspelled(text)), text)

    def _option(self, text: str) -> str:
        return self._known.option(text) or self._spelled("option", text)

    def _is_marked(self, row: int, column: Column | None) -> bool:
        text = self._sheet.shown(row, column.index) if column else ""
        if text in ("", "0") or column is None:
            return False
        if not is_flag(text):
            cause = f"{quoted(text)} under {quoted(column.title)} is no mark. Write 1 or x, and 0 or nothing"
            self._notes.problem(self._sheet, row, column.index, failure_in(text) or cause)
        return is_mark(text)

    def _options(self, row: int) -> tuple[str, ...]:
        names = [name for column, name in self._marks if self._is_marked(row, column)]
        for column in self._layout.roles.get("options", ()):
            if (text := self._text(row, column)) not in self._lists:
                self._lists[text] = tuple(self._listed(text))
            names += self._lists[text]
        return tuple(dict.fromkeys(names))

    def _listed(self, text: str) -> Iterator[str]:
        parts = [text] if self._known.option(text) else _COMMA.split(text.strip("[]{}"))
        for part in (part.strip(" '\"") for part in parts):
            pieces = [piece.strip() for piece in _SIGN.split(part)]
            is_one = self._known.option(part) or (self._has_commas and not any(map(self._known.option, pieces)))
            for name in [part] if is_one else pieces:
                words = name.split()
                is_spaced = self._splits_at_spaces or all(map(self._known.option, words))
                for own in words if is_spaced and not self._known.option(name) else [name]:
                    if self._known.option(own) or not (means_none(own) or own == "0"):
                        yield self._option(own)

    def _are_lists_spaced(self, texts: set[str]) -> bool:
        """Whether spaces set options apart: no cell has another sign for it, and a word turns up in several lists."""
        spaced = [text for text in texts if " " in text and not self._known.option(text)]
        if (
            not spaced
            or any(map(_SIGN.search, texts))
            or any(" " in text and self._known.option(text) for text in texts)
        ):
            return False
        if any(word in texts for text in spaced for word in text.split()):
            return True
        words = [text.split() for text in spaced]
        if 2 * sum(bool(self._known.option(word)) for own in words for word in own) > sum(map(len, words)):
            return True
        if max(map(len, words)) > _MOST_WORDS and all(word == word.upper() for own in words for word in own):
            return True
        is_one_list = len(self._layout.roles["options"]) == 1
        if is_one_list and not any(all(map(self._known.option, text.split())) for text in spaced):
            options = {"one": "One option", "several": "Several options"}
            example = quoted(max(sorted(spaced), key=lambda text: any(map(self._known.option, text.split()))))
            text, edit = f"What is {example}?", "put commas between options"
            if any(self._known.option(word) for own in words for word in own):
                return self._notes.ask("orders spaces", text, options, edit) == "several"
            warning = f"{example} was read as one option. If it is several, put commas between them."
            return self._notes.offer("orders spaces", text, options, warning) == "several"
        return False

    def _whole(self, row: int, role: str, least: int, wanted: str) -> int | None:
        column = self._layout.column(role)
        if column is None or means_none(text := self._sheet.shown(row, column.index)):
            return None
        number = parse_number(
            text, "," if "." in text and not text.endswith(".0") and self._sheet.separator == ";" else "."
        )
        if number is None or not (least <= number < 1e9 and number.is_integer()):
            self._notes.problem(self._sheet, row, column.index, failure_in(text) or f"{quoted(text)} is not {wanted}")
            return None
        return int(number)

    def _quantity(self, row: int) -> int:
        count = self._whole(row, "quantity", 0, "a whole number of units")
        return 1 if count is None else count

    def _places(self, row: int, place: int) -> tuple[int | None, int | None]:
        """A mark under Fixed keeps the order at the place that it has in the list."""
        wanted, column = "a place in the sequence, which is a whole number from 1 up", self._layout.column("fixed")
        earliest, latest = (self._whole(row, role, 1, wanted) for role in ("earliest", "latest"))
        text = self._sheet.shown(row, column.index) if column else ""
        is_marks = self._fixes_by_mark or (is_flag(text) and parse_number(text) is None)
        fixed = (place if is_mark(text) else None) if is_marks else self._whole(row, "fixed", 1, wanted)
        if fixed is None or column is None:
            return earliest, latest
        if not (earliest or 1) <= fixed <= (latest or fixed):
            self._notes.problem(
                self._sheet, row, column.index, f"place {fixed:,} is not between the order's earliest and latest"
            )
        return fixed, fixed


def _kept(text: str) -> float | str:
    """Of a workbook's cell."""
    if isinstance(text, Code):
        return text.shown
    if isinstance(text, Date):
        return text.replace("T", " ")
    return float(text) if isinstance(text, Number) else str(text)


def _type_of(text: str) -> CellType:
    if not isinstance(text, Typed):
        return _shared_type("text")
    return _shared_type(next(kind for own, kind in _KINDS.items() if isinstance(text, own)), text.number_format)
