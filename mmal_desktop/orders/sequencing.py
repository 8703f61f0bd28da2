"""A sequence of orders with its figures. They are worked out here, apart from the search."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.orders import counting
from mmal_desktop.orders.lateness import deadlines
from mmal_desktop.orders.loaded import LoadedLine, Timed
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.orders.relief import Relief, pairs_at_once, relief_for


@dataclass(frozen=True, eq=False)
class Sequencing:
    """What the JSON of `mmal sequence` has is public here under the same names, but for what only its options add."""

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
    def launches(self) -> Ints:
        """The line's variants as they are launched, from the first unit of an earlier list."""
        assert self.loaded
        return self.loaded.variants[self.orders.run(self.places)]

    @cached_property
    def timed(self) -> Timed:
        """Of the launches."""
        assert self.loaded
        return self.loaded.timed(self.launches)

    @cached_property
    def overflows(self) -> Floats:
        """Workers × places. The workers start where any earlier units leave them."""
        return np.asarray(self.timed.relief + self.timed.cut_off)[:, len(self.orders.before) :]

    @cached_property
    def overflow_by_place(self) -> Floats:
        return np.asarray(self.overflows.sum(axis=0))

    @property
    def overflow(self) -> float | None:
        """None without a line."""
        return float(self.overflow_by_place.sum()) if self.loaded else None

    @cached_property
    def pairs_at_once(self) -> int:
        """Of calls for relief, at standard times."""
        return pairs_at_once(self.orders, self.loaded, self.timed.relief) if self.loaded else 0

    @cached_property
    def relief(self) -> Relief:
        """On a line, with times that vary."""
        assert self.loaded
        return relief_for(self.orders, self.loaded, self.launches)

    @property
    def relief_workers(self) -> list[dict[str, object]]:
        """For each shift and area. There are none without a line."""
        return [
            {"day": need.shift.day, "shift": need.shift.number, "area": self.relief.areas.names[need.area]}
            | {"workers": need.workers, "calls": need.calls, "work": need.work, "answered": need.answered(need.workers)}
            for need in (self.relief.needs if self.loaded else ())
        ]

    @cached_property
    def days_late(self) -> Ints | None:
        """For each place, if that can be told."""
        known = deadlines(self.orders, self.loaded)
        return None if known is None else known.days_late(self.places)

    @property
    def late_orders(self) -> int | None:
        return None if self.days_late is None else int(np.count_nonzero(self.days_late))

    @cached_property
    def as_given(self) -> "Sequencing":
        return Sequencing(self.orders.in_sequence(()), self.loaded) if self.orders.rearranged else self

    def displaced_from(self, earlier: Ints) -> int:
        """The fewest orders that must be taken out of an earlier sequence, and put in elsewhere, to give this one."""
        return int(counting.out_of_turn(earlier, self.places).sum())
