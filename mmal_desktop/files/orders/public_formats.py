"""The two public formats for car sequencing: Renault's folder of the ROADEF 2005 challenge, and CSPLib's problem 1."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from mmal_desktop.analysis.orders.steering import parse_ratio
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_OPTIONS, MAX_ORDERS
from mmal_desktop.files.decoding import decode
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.source import read_bytes
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.text_tables import split_table
from mmal_desktop.orders.order_list import SEQUENCE_GOALS, Order, OrderList, RatioRule, SequenceGoal

RENAULT_FILES = "vehicles.txt", "ratios.txt", "paint_batch_limit.txt", "optimization_objectives.txt"
_RENAULT_GOALS: dict[str, SequenceGoal] = {"high": "rules", "low": "minor-rules", "paint": "colours"}


class _RenaultTable:
    def __init__(self, path: Path, notes: Notes) -> None:
        data = read_bytes(path)
        try:
            self.sheet = split_table(path.name, f"sep=;\n{decode(data, None)[0]}")
        except InputError as error:
            raise InputError(*(f"{path.name}: {message}" for message in error.messages)) from error
        self._name, self._notes = path.name, notes
        top, *self.rows = self.sheet.filled_rows or [0]
        self.headers = tuple(self.sheet.text(top, column) for column in self.sheet.filled(top))
        if not self.rows:
            raise InputError(f"{path.name} has no rows under its header.")

    def text(self, row: int, header: str) -> str:
        if header not in self.headers:
            raise InputError(f"{self._name} has no column {quoted(header)}.")
        return self.sheet.text(row, self.headers.index(header))

    def choice(self, row: int, header: str, pattern: str, wanted: str) -> str:
        """The part of the cell that the pattern's group matches."""
        if found := re.fullmatch(pattern, text := self.text(row, header), re.ASCII):
            return found[1]
        self.refuse(row, f"{header} is {quoted(text)}, but must be {wanted}")
        return ""

    def refuse(self, row: int, cause: str) -> None:
        self._notes.refuse(f"{self._name}, {self.sheet.row_name(row)}: {cause}.")


def read_renault(folder: Path, notes: Notes) -> OrderList:
    vehicles, ratios, batch, objectives = (_RenaultTable(folder / name, notes) for name in RENAULT_FILES)
    rules = tuple(_renault_rules(ratios))
    options = tuple(dict.fromkeys(rule.option for rule in rules))
    if len(vehicles.rows) > 2 * MAX_ORDERS or len(options) > MAX_OPTIONS:
        raise InputError(f"The folder has more than the limit of {MAX_ORDERS:,} orders or {MAX_OPTIONS} options.")
    today = vehicles.text(vehicles.rows[-1], "Date")
    days: dict[bool, list[Order]] = {False: [], True: []}
    for row in vehicles.rows:
        own = tuple(name for name in options if vehicles.choice(row, name, "([01])", "0 or 1") == "1")
        cells = tuple(vehicles.sheet.text(row, column) for column in range(len(vehicles.headers)))
        name, colour, place = (
            vehicles.text(row, "Ident"),
            vehicles.text(row, "Paint Color"),
            vehicles.sheet.row_name(row),
        )
        days[vehicles.text(row, "Date") == today].append(Order(name, "", own, colour, cells=cells, row=place))
    longest = batch.choice(batch.rows[0], "limitation", r"([1-9]\d{0,8})", "a whole number from 1 up")
    ranks = {row: objectives.choice(row, "rank", r"(\d)", "1, 2 or 3") for row in objectives.rows}
    wanted = "a name that starts with high_, low_ or paint_"
    names = [
        objectives.choice(row, "objective name", "(high|low|paint)_.*", wanted)
        for row in sorted(ranks, key=ranks.__getitem__)
    ]
    ranking = tuple(dict.fromkeys([*(_RENAULT_GOALS[name] for name in names if name), *SEQUENCE_GOALS]))
    orders, before = tuple(days[True]), tuple(days[False])
    return OrderList(
        folder.resolve().name, vehicles.headers, orders, options, before, rules, int(longest or 1), ranking
    )


def _renault_rules(table: _RenaultTable) -> Iterator[RatioRule]:
    for row in table.rows:
        is_minor, name, ratio = (
            table.choice(row, "Prio", "([01])", "0 or 1") == "0",
            table.text(row, "Ident"),
            table.text(row, "Ratio"),
        )
        try:
            yield RatioRule(name, *parse_ratio(ratio), is_minor)
        except InputError as error:
            table.refuse(row, str(error).removesuffix("."))


def read_csplib(name: str, data: bytes) -> OrderList | None:
    """None if the file does not start as one: with three counts, and then two rows of a number for each option."""
    filled = (
        (number, words)
        for number, row in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1)
        if (words := re.split("[%#]", row)[0].split())
    )
    rows = list(islice(filled, 3))
    head = [[int(word) for word in words] for _, words in rows if all(map(_is_count, words))]
    if len(head) < 3 or len(head[0]) != 3 or not len(head[1]) == len(head[2]) == head[0][1]:
        return None
    rows += filled
    if all(len(words) == 3 for _, words in rows):
        return None  # A table of three columns.
    (units, width, classes), most, windows = head
    if units > MAX_ORDERS or width > MAX_OPTIONS:
        raise InputError(f"The file has more than the limit of {MAX_ORDERS:,} orders or {MAX_OPTIONS} options.")
    options = tuple(f"option{number}" for number in range(1, width + 1))
    try:
        ratios = [parse_ratio(f"{p}/{q}") for p, q in zip(most, windows, strict=True)]
    except InputError as error:
        raise InputError(f"Rows {rows[1][0]} and {rows[2][0]}: {error}") from error
    for number, words in rows[3:]:
        if len(words) != width + 2 or not all(map(_is_count, words)) or set(words[2:]) - {"0", "1"}:
            raise InputError(
                f"Row {number}: a class has its number, its count, and a 0 or 1 for each of {width} options."
            )
    if (found := (sum(int(words[1]) for _, words in rows[3:]), len(rows) - 3)) != (units, classes):
        told = f"{units:,} units in {classes:,} classes, but the file has {found[0]:,} in {found[1]:,}"
        raise InputError(f"Row {rows[0][0]} tells of {told}.")
    orders = []
    for number, (kind, count, *marks) in rows[3:]:
        own = tuple(option for option, mark in zip(options, marks, strict=True) if mark == "1")
        ids = (f"{int(kind)}-{unit + 1}" for unit in range(int(count)))
        orders += [Order(name, options=own, cells=(name, *map(float, marks)), row=f"row {number}") for name in ids]
    rules = tuple(RatioRule(option, *ratio) for option, ratio in zip(options, ratios, strict=True))
    return OrderList(name, ("order", *options), tuple(orders), options, rules=rules, whole_windows=True)


def _is_count(word: str) -> bool:
    return re.fullmatch("[0-9]{1,9}", word) is not None
