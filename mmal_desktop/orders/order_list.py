"""A list of real orders, with the rules for its sequence. It is run once, and does not repeat."""

import datetime
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.common.arrays import Flags, Ints

SequenceGoal = Literal["lateness", "overflow", "rules", "colours", "minor-rules", "calls", "spread"]
SEQUENCE_GOALS: tuple[SequenceGoal, ...] = get_args(SequenceGoal)
"""In their usual ranking."""

Basis = Literal["today", "plan", "nothing"]
"""The balance that a project's orders run on."""

FIRST_OWN_FORMAT = 164
"""Excel's built-in number formats have the numbers below it."""


CellKind = Literal["unknown", "text", "number", "date", "time", "boolean"]


@dataclass(frozen=True)
class CellType:
    """How a workbook held a cell. A text file does not say."""

    kind: CellKind = "unknown"
    number_format: str | int = ""
    """Excel's code for it, or its number for a built-in one."""


@dataclass(frozen=True)
class Order:
    id: str
    model: str = ""
    options: tuple[str, ...] = ()
    colour: str = ""
    earliest: int | None = None
    latest: int | None = None
    """Both are places in the list, from 1. They are the same for an order that is fixed."""
    cells: tuple[float | str, ...] = ()
    """The user's own row, under the list's headers."""
    row: str = ""
    """Where it stands in its file, such as 'row 7'."""
    types: tuple[CellType, ...] = ()
    """Of each cell, if the row is a workbook's."""
    due: datetime.datetime | None = None
    """By when it must leave the line. For a date with no time, that is the midnight at its end."""

    @property
    def label(self) -> str:
        """Starts a message about it."""
        return f"Order {self.id} ({self.row})" if self.row else f"Order {self.id}"

    @property
    def is_fixed(self) -> bool:
        return self.earliest is not None and self.earliest == self.latest


@dataclass(frozen=True)
class RatioRule:
    """At most so many units with the option, or of the model, in any window of so many places."""

    option: str
    most: int
    window: int
    is_minor: bool = False

    @property
    def ratio(self) -> str:
        return f"{self.most}/{self.window}"

    @property
    def goal(self) -> SequenceGoal:
        return "minor-rules" if self.is_minor else "rules"


@dataclass(frozen=True)
class Hold:
    """Orders that must wait, as for a part that is missing."""

    what: str
    """As the user has named them, such as 'GPS and not T55'."""
    ids: tuple[str, ...]
    place: int
    """The first that they may have, from 1."""
    until: float | None = None
    """If that stands for a clock time, its seconds as the `Clock` counts them."""


@dataclass(frozen=True)
class Area:
    """Stations that share their relief workers and a team leader."""

    name: str
    stations: tuple[int, ...]
    """Their keys."""


@dataclass(frozen=True)
class OrderList:
    name: str = ""
    headers: tuple[str, ...] = ()
    orders: tuple[Order, ...] = ()
    """As they were given."""
    options: tuple[str, ...] = ()
    """All that the list speaks of, whether or not an order has them."""
    before: tuple[Order, ...] = ()
    """Units of an earlier list that are already on the line, in the order of their launch."""
    rules: tuple[RatioRule, ...] = ()
    longest_batch: int | None = None
    ranking: tuple[SequenceGoal, ...] = SEQUENCE_GOALS
    whole_windows: bool = False
    """Whether a rule leaves out the windows that the list's ends cut short, as CSPLib's do."""
    rearranged: tuple[int, ...] = ()
    """Indexes of the orders in the sequence that has been found or made by hand; empty for the order as given."""
    launched: int = 0
    """So many of the first in the sequence are on the line, and stay where they are."""
    tolerated: tuple[str, ...] = ()
    """Options that a line need not know: they then bring no work."""
    runs_on: Basis | None = None
    """None for today's stations if there are any, and else the chosen plan."""
    date: datetime.date | None = None
    start: datetime.time | None = None
    """Both are of its first launch. With no time, that starts the day's first shift."""
    holds: tuple[Hold, ...] = ()
    areas: tuple[Area, ...] = ()
    shortest_call: float | None = None
    """Less relief than so many seconds is no call. None for a share of the takt."""
    export_columns: tuple[str, ...] = ()
    """The titles of those that are exported, in their order; empty for all."""

    @property
    def sequence(self) -> Ints:
        return self._sequence.copy()

    @cached_property
    def _sequence(self) -> Ints:
        return (
            np.array(self.rearranged, dtype=np.int64)
            if self.rearranged
            else np.arange(len(self.orders), dtype=np.int64)
        )

    def in_sequence(self, sequence: Iterable[int]) -> "OrderList":
        return replace(self, rearranged=tuple(map(int, sequence)))

    @property
    def units(self) -> tuple[Order, ...]:
        """Those already on the line, and then the orders. Arrays with a value for each unit are in this order."""
        return self._facts.units

    def run(self, sequence: Ints) -> Ints:
        """Indexes of the units as they are launched, from the first that is already on the line."""
        return np.concatenate([np.arange(len(self.before)), len(self.before) + sequence])

    @cached_property
    def _facts(self) -> "_UnitFacts":
        return _UnitFacts.of(self.before, self.orders, self.options)

    @property
    def index(self) -> dict[str, int]:
        return self._facts.index

    def held_by(self, hold: Hold) -> Ints:
        """Indexes of its orders."""
        return self._facts.indexes(hold.ids)

    def waiting_for(self, hold: Hold) -> Ints:
        """Those of them that are not launched."""
        held = self.held_by(hold)
        return held[~np.isin(held, self._sequence[: self.launched], kind="table")] if self.launched else held

    @cached_property
    def earliest(self) -> Ints:
        """Each order's first place, from 1, by its own limit and by the holds. It is 0 where there is none."""
        places = self._facts.limits[0].copy()
        for hold in self.holds:
            np.maximum.at(places, self.waiting_for(hold), hold.place)
        return places

    @property
    def latest(self) -> Ints:
        """Each order's last place, from 1, or 0."""
        return self._facts.limits[1]

    @property
    def dues(self) -> NDArray[np.datetime64]:
        """For each order, to the minute. It is not a time where there is none."""
        return self._facts.dues

    @property
    def has_due_dates(self) -> bool:
        return not np.isnat(self.dues).all()

    @property
    def models(self) -> tuple[str, ...]:
        return self._facts.models

    @property
    def colours(self) -> tuple[str, ...]:
        """A blank counts as a colour of its own, unless no unit has any other."""
        return self._facts.colours

    @property
    def paint(self) -> Ints:
        """Each unit's index into the colours, or 0 if there are none."""
        return self._facts.paint

    @cached_property
    def ruled(self) -> frozenset[str]:
        """The options and models that have a rule."""
        return frozenset(rule.option for rule in self.rules)

    @property
    def makeup(self) -> object:
        """All that decides the work on a line, and its clock. Sequences and places are no part of it."""
        return self.start, self.options, self.tolerated, len(self.before), self._facts.makeup

    def having(self, names: Sequence[str]) -> Flags:
        """Options or models × units."""
        rows, marks = self._facts.marks
        return marks[[rows[name] for name in names]]


@dataclass(frozen=True, eq=False)
class _UnitFacts:
    """What follows from a list's units alone. Most edits keep them, and on a long list this takes a while."""

    before: tuple[Order, ...]
    orders: tuple[Order, ...]
    options: tuple[str, ...]
    _named: dict[tuple[str, ...], Ints] = field(default_factory=dict)
    _recent: ClassVar[deque["_UnitFacts"]] = deque(maxlen=3)

    @classmethod
    def of(cls, before: tuple[Order, ...], orders: tuple[Order, ...], options: tuple[str, ...]) -> "_UnitFacts":
        for own in cls._recent.copy():
            if own.orders is orders and own.before is before and own.options == options:
                return own
        cls._recent.append(made := cls(before, orders, options))
        return made

    @cached_property
    def units(self) -> tuple[Order, ...]:
        return self.before + self.orders

    @cached_property
    def index(self) -> dict[str, int]:
        return {order.id: index for index, order in enumerate(self.orders)}

    def indexes(self, ids: tuple[str, ...]) -> Ints:
        """Of those that the list has."""
        if (found := self._named.get(ids)) is None:
            found = self._named[ids] = np.array([self.index[own] for own in ids if own in self.index], dtype=np.int64)
        return found

    @cached_property
    def limits(self) -> tuple[Ints, Ints]:
        firsts, lasts = [own.earliest or 0 for own in self.orders], [own.latest or 0 for own in self.orders]
        return np.array(firsts, dtype=np.int64), np.array(lasts, dtype=np.int64)

    @cached_property
    def dues(self) -> NDArray[np.datetime64]:
        numbers: dict[datetime.datetime | None, int] = {}
        own = [numbers.setdefault(order.due, len(numbers)) for order in self.orders]
        return np.array(list(numbers), dtype="datetime64[m]")[own]

    @cached_property
    def models(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(unit.model for unit in self.units if unit.model))

    @cached_property
    def colours(self) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(unit.colour for unit in self.units))
        return names if any(names) else ()

    @cached_property
    def paint(self) -> Ints:
        numbers = {name: number for number, name in enumerate(self.colours)}
        return np.array([numbers.get(unit.colour, 0) for unit in self.units], dtype=np.int64)

    @cached_property
    def makeup(self) -> object:
        return tuple((unit.id, unit.model, unit.options) for unit in self.units)

    @cached_property
    def marks(self) -> tuple[dict[str, int], Flags]:
        rows, units = (
            {name: row for row, name in enumerate(dict.fromkeys((*self.options, *self.models, "")))},
            self.units,
        )
        marks, columns = np.zeros((len(rows), len(units)), dtype=bool), np.arange(len(units))
        own = [rows[name] for unit in units for name in unit.options]
        marks[own, columns.repeat([len(unit.options) for unit in units])] = True
        marks[[rows[unit.model] for unit in units], columns] = True
        return rows, marks


def whole_ranking(goals: Iterable[SequenceGoal]) -> tuple[SequenceGoal, ...]:
    """With each goal that it lacks in its usual place."""
    ranking = list(dict.fromkeys(goals))
    for place, goal in enumerate(SEQUENCE_GOALS):
        if goal not in ranking:
            ranking.insert(place, goal)
    return tuple(ranking)
