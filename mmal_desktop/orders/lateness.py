"""By how many days orders leave the line after they are due. Times are whole minutes from the list's date."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList

_DAY = 24 * 60
_NEVER = 10**9
"""Far beyond any list's end, and within 32 bits."""


class Deadlines(NamedTuple):
    due: Ints
    """For each order."""
    done: Ints
    """For each place, when its unit leaves the line."""

    def days_late(self, sequence: Ints) -> Ints:
        """For each place. A day that is begun counts."""
        return np.maximum(0, -((self.due[sequence] - self.done) // _DAY))

    def by_urgency(self, sequence: Ints, launched: int) -> Ints:
        waiting = sequence[launched:]
        return np.concatenate([sequence[:launched], waiting[np.argsort(self.due[waiting], kind="stable")]])

    def least(self, sequence: Ints, launched: int) -> int:
        """No sequence has fewer days. Where all are due at a midnight, the most urgent first is best."""
        eased = self._replace(due=-(-self.due // _DAY) * _DAY)
        return int(eased.days_late(self.by_urgency(sequence, launched)).sum())


def deadlines(orders: OrderList, loaded: LoadedLine | None) -> Deadlines | None:
    """None without due dates, the list's date, or a clock."""
    if not (orders.date and loaded and loaded.clock and orders.has_due_dates):
        return None
    minutes = (orders.dues - np.datetime64(orders.date, "m")).astype(np.int64)
    due = np.where(np.isnat(orders.dues), _NEVER, minutes)
    done = loaded.finishes(len(due), orders.date)
    return Deadlines(due.clip(-_NEVER, _NEVER), np.ceil(done / 60).clip(max=_NEVER).astype(np.int64))
