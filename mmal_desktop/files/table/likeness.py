"""How alike two columns of numbers are.

The models of one line share most tasks, so their times are equal or rise and fall together. A score, a flag or a time
of another kind does not follow them, whatever its header says.
"""

import math
import re
import statistics
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mmal_desktop.common.limits import MAX_TIME
from mmal_desktop.files.cells import read_time
from mmal_desktop.files.table.frame import SAMPLE, Column

_ENOUGH_TASKS = 5
"""A correlation over fewer tells nothing."""
_EQUAL_SHARE = 0.3
_CLOSE = 0.85
"""A correlation that random numbers seldom reach."""
_OTHER_SCALE = 4.0
"""Models seldom differ by this factor."""
_ROUNDING = 0.02
"""By this share a typed sum or product may differ from the true one."""


class Likeness(NamedTuple):
    """Of two columns, on the tasks that have a number above 0 in both."""

    tasks: int
    equal_share: float
    equal_values: int
    correlation: float
    factor: float
    """How many times larger the one's numbers typically are than the other's."""

    @property
    def is_shared(self) -> bool:
        return self.equal_share >= _EQUAL_SHARE and self.equal_values >= (2 if self.tasks <= _ENOUGH_TASKS else 3)

    @property
    def is_close(self) -> bool:
        in_step = self.tasks >= _ENOUGH_TASKS and self.correlation >= _CLOSE and self.factor < _OTHER_SCALE
        return self.is_shared or in_step

    @property
    def is_twin(self) -> bool:
        """So alike that it outweighs a header."""
        is_mostly_equal = self.equal_share >= 0.5 or self.correlation >= _CLOSE
        return self.is_close and self.equal_share >= _EQUAL_SHARE and self.equal_values > 1 and is_mostly_equal


@lru_cache(maxsize=256)
def amounts(column: Column) -> list[float]:
    """A number counts even before a word that is no known unit."""
    times = (read_time(text) or read_time(re.sub(r"\s*[^\W\d]+\.?$", "", text)) for text in column.values[:SAMPLE])
    return [min(time.amount, MAX_TIME) if time and time.amount > 0 else 0.0 for time in times]


def likeness(one: Column, other: Column) -> Likeness:
    pairs = [pair for pair in zip(amounts(one), amounts(other), strict=True) if all(pair)]
    equal = [a for a, b in pairs if a == b]
    try:
        correlation = statistics.correlation([a for a, _ in pairs], [b for _, b in pairs])
    except statistics.StatisticsError:
        correlation = 0.0
    low, high = sorted(statistics.median([*filter(None, amounts(column))] or [0.0]) for column in (one, other))
    return Likeness(len(pairs), len(equal) / max(1, len(pairs)), len(set(equal)), correlation, high / low if low else 1)


def holds(column: Column, values: Iterable[float]) -> bool:
    """Whether the column has these numbers, such as the sums of other columns, but for rounding."""
    pairs = [pair for pair in zip(amounts(column), values, strict=True) if any(pair)]
    return len(pairs) > 1 and all(math.isclose(*pair, rel_tol=_ROUNDING) for pair in pairs)


def sums_of(columns: Iterable[Column]) -> list[float]:
    return list(map(sum, zip(*map(amounts, columns), strict=True)))
