"""A sequence of orders with its figures. They are worked out here, apart from the search."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.orders import counting
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.trace import Trace


@dataclass(frozen=True, eq=False)
class Sequencing:
    """`sequence`, `violations`, `colour_changes`, `overflow` and `seconds` are public, and mean what the JSON's do."""

    orders: OrderList = field(repr=False)
    loaded: LoadedLine | None = field(default=None, repr=False)
    seconds: float = 0.0

    @cached_property
    def places(self) -> Ints:
        """The index of the order at each place."""
        return self.orders.sequence

    @cached_property
    def in_turn(self) -> list[Order]:
        return [self.orders.orders[index] for index in self.places.tolist()]

    @property
    def sequence(self) -> list[str]:
        return [order.id for order in self.in_turn]

    @cached_property
    def rule_violations(self) -> list[int]:
        return counting.violations(self.orders, self.places)

    @property
    def violations(self) -> dict[str, int]:
        """By the option or model that the rules are for."""
        counts = Counter[str]()
        for rule, count in zip(self.orders.rules, self.rule_violations, strict=True):
            counts[rule.option] += count
        return dict(counts)

    @cached_property
    def offenders(self) -> Flags:
        """Rules × places: where a unit comes too soon after others with its option."""
        rows = [counting.offenders(self.orders, rule, self.places) for rule in self.orders.rules]
        return np.array(rows, dtype=bool).reshape(-1, len(self.places))

    @cached_property
    def past_the_batch(self) -> Flags:
        return counting.past_the_batch(self.orders, self.places)

    @cached_property
    def colour_changes(self) -> int:
        return counting.colour_changes(self.orders, self.places)

    @cached_property
    def trace(self) -> Trace:
        """Of the list's own units, on a line. The workers start where any earlier units leave them."""
        assert self.loaded
        timing, before = timing_of(self.loaded.instance, self.loaded.workers), len(self.orders.before)
        variants = self.loaded.variants[self.orders.run(self.places)].tolist()
        first = timing.trace(variants[:before], following=variants[before:]).onward if before else None
        return timing.trace(variants[before:], first)

    @property
    def overflow_by_place(self) -> Floats:
        return np.asarray(self.trace.overflow.sum(axis=0))

    @property
    def overflow(self) -> float | None:
        """None without a line."""
        return float(self.trace.overflow.sum()) if self.loaded else None

    @cached_property
    def as_given(self) -> "Sequencing":
        return Sequencing(self.orders.in_sequence(()), self.loaded) if self.orders.rearranged else self

    def displaced_from(self, earlier: Ints) -> int:
        """The fewest orders that must be taken out of an earlier sequence, and put in elsewhere, to give this one."""
        return int(counting.out_of_turn(earlier, self.places).sum())
