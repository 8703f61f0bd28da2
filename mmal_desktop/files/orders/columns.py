"""Tells what each column of an order list holds."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from mmal_desktop.files.cells import looks_like_date, parse_number
from mmal_desktop.files.choices import Choices, Role
from mmal_desktop.files.orders.added_columns import added_columns
from mmal_desktop.files.orders.qualifiers import denies, without_affirming
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.frame import is_flag, is_mark, repeats_header
from mmal_desktop.files.table.header import Subject, find_header, titles_of
from mmal_desktop.files.table.ledger import row_names
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.one_time_column import names_no_model
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import name_key

_MOSTLY = 0.8
_NOTE_WORDS = 3
"""A row with nothing but so many words or more is a remark, and no order."""
_MOST_CHOICES = 8
"""A column with so few values, such as Automatic and Manual, holds options if one of them is the line's."""
_DIGITS_OF_A_DATE = re.compile(r"20\d{6}$|\d\d?([-/.])\d\d?\1\d\d")
_PLACING = "place", "customer_order", "filler"

ORDER_ROLES: dict[Role, str] = {
    "id": "Order",
    "model": "Model",
    "options": "Options",
    "marks": "Marks for an option",
    "colour": "Colour",
    "quantity": "Quantity",
    "earliest": "Earliest place",
    "latest": "Latest place",
    "fixed": "Fixed place",
    "launched": "Launched",
    "due": "Due date",
    "start": "Start date",
    "field": "For information",
}

_ROLES: dict[str, Callable[[str], bool]] = {
    "earliest": lambda title: is_just(title, "earliest", *_PLACING),
    "latest": lambda title: is_just(title, "latest", *_PLACING),
    "fixed": lambda title: is_just(title, "fixed", *_PLACING),
    "launched": lambda title: is_just(title, "launched"),
    "due": lambda title: is_just(title, "due", "date", "planned", "day"),
    "start": lambda title: is_just(title, "starting", "date", "planned", "day") and says(title, "date", "planned"),
    "quantity": lambda title: is_just(title, "quantity", "customer_order"),
    "id": lambda title: (
        is_just(title, "customer_order", "id", "trade") or (says(title, "id") and is_just(title, "trade", "id"))
    ),
    "model": lambda title: is_just(title, "model", "id", "name", "customer_order") or fold(title) in ("type", "typ"),
    "colour": lambda title: is_just(title, "colour", "id", "name", "body"),
    "options": lambda title: is_just(title.rstrip("0123456789"), "option", "id", "needed", "customer_order"),
    "item": lambda title: is_just(title, "item", "id", "name"),
    "serial": lambda title: is_just(title, "id"),
}
"""By the header. An `item` is the model, and a `serial` the id, only if nothing better is there."""


class Known:
    """A line's names, by their letters and digits alone, so that 'Tow-bar' is its 'tow bar'."""

    def __init__(self, line: Line | None) -> None:
        options = line.all_options if line else ()
        self._options = _by_key([option.name for option in options if not option.task])
        self._tasks = {option.name for option in options if option.task}
        self.has_options = bool(line and line.offer.used - self._tasks)
        """Whether tasks depend on options that an order can name."""
        self.has_models = line is not None and not names_no_model(line)
        self._groups = _by_key([option.group for option in options if option.group])
        self._models = _by_key(list(line.models) if line else [])

    def option(self, text: str) -> str | None:
        own = text.removeprefix("task ").removeprefix("Task ")
        return self._options.get(text) or self._options.get(_key(text)) or (own if own in self._tasks else None)

    def is_named_option(self, text: str) -> bool:
        return self.option(text) not in (None, *self._tasks)

    def named_in(self, text: str) -> bool:
        """Whether it is one of the line's options, or a list with one."""
        return any(self.is_named_option(part.strip()) for part in (text, *re.split(r"[,;|+/&\n]", text))) or (
            2 * sum(map(self.is_named_option, text.split())) > len(text.split())
        )

    def model(self, text: str) -> str | None:
        return self._models.get(text) or self._models.get(_key(text))

    def is_group(self, text: str) -> bool:
        return _key(text) in self._groups


def _key(text: str) -> str:
    """'Sport+' is not 'Sport'."""
    return fold(text).replace(" ", "") + "+" * text.count("+") or text


def _by_key(names: list[str]) -> dict[str, str]:
    return {_key(name): name for name in names} | {name: name for name in names}


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    title: str
    described: str
    values: list[str]
    """Its filled cells."""

    @property
    def subject(self) -> str:
        """Starts a sentence about it."""
        return self.described[:1].upper() + self.described[1:]

    @property
    def key(self) -> str:
        return name_key(self.title or self.described)

    @cached_property
    def flags(self) -> float:
        """The share of marks and of what says that there is none."""
        return sum(map(_is_flag, self.values)) / max(1, len(self.values))

    def share(self, test: Callable[[str], object]) -> float:
        said = [text for text in self.values[:200] if not means_none(text)]
        return sum(bool(test(text)) for text in said) / max(1, len(said))


def _is_flag(text: str) -> bool:
    return text in ("0", "1") or is_flag(text)


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    header_rows: tuple[int, ...]
    rows: list[int]
    columns: list[Column]
    """All that are kept with each order."""
    remarks: list[int]
    """Rows of totals and notes."""
    struck: list[int]
    """Rows of orders that are struck out."""
    roles: dict[str, list[Column]] = field(default_factory=dict)
    """By the keys of `ORDER_ROLES`."""
    starts_with_a_model: bool = False
    added: list[Column] = field(default_factory=list)
    """By an export."""

    def added_as(self, title: str) -> Column | None:
        return next((column for column in self.added if column.title.startswith(title)), None)

    def column(self, role: str) -> Column | None:
        return next(iter(self.roles.get(role, ())), None)

    @property
    def kept(self) -> list[Column]:
        """The columns that have no other role."""
        return [c for c in self.columns if not any(c in own for role, own in self.roles.items() if role != "field")]

    @property
    def names_orders(self) -> bool:
        """Whether a header says that the rows are orders, and another column says something of each."""
        return "id" in self.roles and says(self.roles["id"][0].title, "customer_order") and len(self.roles) > 1

    @property
    def lacks_header(self) -> bool:
        """Whether the row that was taken for the header is one more order."""
        return not any(header_role(column.title) for column in self.columns) and (
            self.starts_with_a_model or not self.header_rows or any(c.title in c.values for c in self.columns)
        )

    @property
    def likeness(self) -> int:
        """How much it looks like an order list."""
        return len(self.roles) + 2 * self.names_orders + 2 * says(self.sheet.name, "customer_order")


def header_role(title: str) -> str | None:
    role = next((role for role, fits in _ROLES.items() if fits(title)), None) if len(title) < 60 else None
    return None if role in ("id", "model", "item", "colour", "options") and denies(title) else role


def _meaning(title: str) -> str | None:
    return None if any(map(str.isdigit, title)) else header_role(title)


_ORDERS = Subject(_meaning, 0)


def find_layout(sheet: Sheet, known: Known, choices: Choices | None = None, notes: Notes | None = None) -> Layout:
    choices, notes = choices or Choices(), notes or Notes({})
    filled = [row for row in sheet.filled_rows if row not in choices.left_out]
    header = find_header(sheet, [row for row in filled if row not in sheet.struck_rows], _ORDERS)
    body = [row for row in filled if row > max(header, default=-1) and not repeats_header(sheet, row, header)]
    if hidden := [row for row in body if row in sheet.hidden_rows]:
        text = f"Hidden in the file: {listing(row_names(sheet, hidden), 30)}. What about them?"
        if (
            notes.ask(
                "orders hidden",
                text,
                {"read": "Read them like the rest", "omit": "Leave them out"},
                "show or delete them",
            )
            == "omit"
        ):
            body = [row for row in body if row not in sheet.hidden_rows]
    rows, remarks, struck = list[int](), list[int](), list[int]()
    for row in body:
        cells = [text for text in sheet.rows[row] if text]
        counts = f"{len(rows)} ", f"{len(rows) + len(struck)} "  # '150 orders'
        is_wordy = len(cells[0].split()) >= _NOTE_WORDS or cells[0].startswith(counts)
        is_note = len(cells) == 1 and is_wordy and any(len(sheet.filled(own)) > 1 for own in header)
        is_sum = is_just(cells[0], "total", "filler", "customer_order") or is_just(cells[0], "average")
        if any(any(map(str.isalnum, text)) for text in cells):
            (remarks if is_note or is_sum else struck if row in sheet.struck_rows else rows).append(row)
    columns = _columns(sheet, header, rows)
    added = added_columns(sheet.name, [(column.title, column.values) for column in columns])
    layout = Layout(sheet, header, rows, [c for at, c in enumerate(columns) if at not in added], remarks, struck)
    layout.added = [columns[at] for at in added]
    _find_roles(layout, known, choices.roles, notes)
    layout.starts_with_a_model = any(known.model(column.title) for column in layout.roles.get("model", ()))
    return layout


def _columns(sheet: Sheet, header: Sequence[int], rows: Sequence[int]) -> list[Column]:
    columns = []
    for index, (title, _, _) in enumerate(titles_of(sheet, header, range(sheet.width))):
        values = [text for row in rows if (text := sheet.shown(row, index))]
        if values or (title and sheet.shown(header[-1], index)):
            name = sheet.column_name(index)
            columns.append(Column(index, title, f"{name} ({quoted(title)})" if title else name, values))
    return columns


def _find_roles(layout: Layout, known: Known, given: Mapping[int, Role], notes: Notes) -> None:
    columns, titled = layout.columns, ""
    has_options = any(given.get(column.index, header_role(column.title)) == "options" for column in columns)
    last_titled = max((column.index for column in columns if column.title), default=0)
    for column in columns:
        # A list whose commas are not quoted runs on into the next columns.
        titled = column.title or titled
        runs_on = not column.title and header_role(titled) == "options"
        role = given.get(column.index) or ("options" if runs_on else _role_of(column, known, has_options, notes))
        if role:
            layout.roles.setdefault(role, []).append(column)
        elif layout.sheet.separator and column.index > last_titled:
            text = (
                f"{column.subject} has no header, as when a cell's commas are not quoted. Is each cell in its column?"
            )
            notes.confirm("orders cells", text, "put such cells in quotes")
    _settle(layout, known, given, notes)
    layout.roles.pop("field", None)


def _ask_role(column: Column, cause: str, options: Mapping[Role, str], notes: Notes) -> Role:
    text = f"{column.subject} {cause}. What does it hold?"
    return notes.ask_role(f"orders {column.key}", text, [column.index], {**options, "field": "Something else"})


def _role_of(column: Column, known: Known, has_options: bool, notes: Notes) -> Role | None:
    """`has_options` says that a column of the table is headed just so."""
    role, is_flags = header_role(column.title), column.flags == 1
    if known.option(column.title) and (column.flags > 0.5 or not column.values):
        return "marks"
    if (
        role in ("due", "start")
        and column.share(lambda text: looks_like_date(text) or _DIGITS_OF_A_DATE.match(text)) <= 0.5
    ):
        role = None
    if role and not (role == "options" and is_flags):
        return role
    if is_flags and column.title and (column.values or role):
        return "marks"
    share = column.share(known.named_in)
    is_choice = share > 0 and len(set(column.values)) <= _MOST_CHOICES and not says(column.title, "note")
    # Beside 'Options', a header that says more than that sets its own apart, in whatever words.
    is_affirmed = header_role(without_affirming(column.title)) == "options"
    is_set_apart = denies(column.title) or (has_options and says(column.title, "option") and not is_affirmed)
    if known.is_group(column.title) or (not is_set_apart and (share > 0.5 or is_choice or is_affirmed)):
        return "options"
    if known.is_named_option(column.title):
        return "marks"
    if share > 0 and (denies(column.title) or says(column.title, "note")):
        told = "names some of the line's options, but is not read. If the orders have them, head it Options"
        notes.warn(f"{column.subject} {told}.")
    elif share > 0:
        return _ask_role(column, "names some of the line's options", {"options": "Options that the orders have"}, notes)
    if is_just(column.title, "place", "id") and not _counts_up(column):
        notes.warn(f"{column.subject} is not read: the rows give the order. To fix places, head it Fixed place.")
    if column.title and column.flags >= _MOSTLY and any(map(is_mark, column.values)):
        odd = next(quoted(text) for text in column.values if not _is_flag(text))
        return _ask_role(column, f"has {odd} among its marks", {"marks": "Marks for an option"}, notes)
    return None


def _counts_up(column: Column) -> bool:
    """Whether it numbers its rows in their order, in even steps."""
    numbers = [parse_number(text) or 0 for text in column.values]
    return not numbers or (len(steps := {b - a for a, b in pairwise(numbers)}) == 1 and min(steps) > 0)


def _unfitness_as_id(column: Column) -> tuple[bool, bool]:
    """'Order' beside 'Order no.' or 'VIN' may hold several units, or count the rows."""
    return len(set(column.values)) < len(column.values), column.values[:3] == ["1", "2", "3"]


def _settle(layout: Layout, known: Known, given: Mapping[int, Role], notes: Notes) -> None:
    """Gives the id and the model a column if no header plainly does, and each single role only one."""
    roles = layout.roles
    serials, items = roles.pop("serial", []), roles.pop("item", [])

    def free() -> list[Column]:
        taken = (column for own in roles.values() for column in own)
        return [c for c in sorted({*layout.columns} - {*taken}, key=lambda c: c.index) if not denies(c.title)]

    models = [column for column in free() if column.share(known.model) > _MOSTLY]
    if "model" not in roles and (found := models or (items if not known.has_models else [])):
        roles["model"] = found[:1]
    if "id" not in roles and (serials := [column for column in serials if column in free()]):
        roles["id"] = serials
    elif (
        "id" not in roles
        and roles
        and (ids := [c for c in free() if _may_be_ids(c) and len(c.values) == len(layout.rows)])
    ):
        role = _ask_role(ids[0], "differs in every row, but is not headed Order", {"id": "Each order's id"}, notes)
        roles.setdefault(role, []).append(ids[0])
    for role, own in roles.items():
        if role in ("marks", "options", "field"):
            continue
        own[:] = [column for column in own if column.index in given] or own
        if role == "id":
            own.sort(key=lambda column: (not column.values, _unfitness_as_id(column)))
        elif len(rivals := _rivals(own, role, known)) > 1:
            options = {column.key: column.subject for column in rivals}
            by_key = {c.key: {other.index: role if other is c else "field" for other in own} for c in rivals}
            chosen = notes.ask(
                f"orders {role}", f"Which column gives the {ORDER_ROLES[role].lower()}?", options, roles=by_key
            )
            own.sort(key=lambda column: column.key != chosen)
        else:
            own[:] = rivals
        del own[1:]
    texts = [column for column in free() if column.share(_is_word) > 0.5 and not says(column.title, "note")]
    if known.has_options and not {"options", "marks"} & roles.keys() and texts:
        options = {"none": "None, the orders have no options", **{c.key: c.subject for c in texts}}
        by_key = {"none": {}, **{column.key: {column.index: "options"} for column in texts}}
        text = "Tasks of the line depend on options. Which column lists those of each order?"
        chosen = notes.ask("orders options", text, options, roles=by_key)
        if listing_options := [column for column in texts if column.key == chosen]:
            roles["options"] = listing_options


def _rivals(columns: list[Column], role: Role, known: Known) -> list[Column]:
    """Of several columns with one role, those that could have it."""
    columns = [column for column in columns if column.values] or columns[:1]
    named = [column for column in columns if role == "model" and column.share(known.model) > _MOSTLY]
    # 'Paint code' beside 'Colour' says the same again.
    return named[:1] or [column for column in columns if not says(column.title, "id")] or columns


def _is_word(text: str) -> bool:
    return not looks_like_date(text) and parse_number(text) is None


def _may_be_ids(column: Column) -> bool:
    return 1 < len(column.values) == len(set(column.values)) and not any(map(looks_like_date, column.values[:10]))
