"""The date and the time of each launch. A list's first launch starts its first shift, whatever is on the line."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.limits import MAX_ORDERS

DAY = 24 * 3600
_WEEK = 7


@dataclass(frozen=True, eq=False)
class Clock:
    """Seconds count from the midnight before the first launch, and through working days only."""

    shift_times: Callable[[Floats], tuple[Ints, Ints, Floats]]
    """For so many takts after the first launch: the working day and the shift, from 1, and the time of day."""
    start: float
    end: float
    """Of the first working day."""
    days_per_week: float

    def seconds(self, takts: Ints | Floats) -> Floats:
        days, _, time = self.shift_times(np.asarray(takts, dtype=float))
        return np.asarray((days - 1 + (time < self.start)) * DAY + time)

    def launched_before(self, seconds: float) -> int:
        return int(np.searchsorted(self.seconds(np.arange(MAX_ORDERS + 1)), seconds))

    def day_of(self, seconds: Floats) -> Ints:
        """The working day, from 0. A night shift belongs to the day on which it starts."""
        return np.maximum(0, (seconds - max(0.0, self.end - DAY)) // DAY).astype(np.int64)

    def days_after(self, date: datetime.date, days: Ints) -> Ints:
        """Calendar days from the list's date to these working days, from 0. A week's working days start on Monday."""
        worked = np.arange(_WEEK) < max(1, math.ceil(self.days_per_week))
        dates = np.busday_offset([date], days, roll="backward", weekmask=worked.tolist())
        return np.where(days > 0, (dates - np.datetime64(date)).astype(np.int64), 0)

    def on_calendar(self, date: datetime.date, seconds: Floats) -> Floats:
        """The same moments, with the days off counted too."""
        days = self.day_of(seconds)
        return np.asarray(seconds + (self.days_after(date, days) - days) * DAY)

    def moments(self, date: datetime.date, seconds: Floats) -> list[datetime.datetime]:
        return moments_after(date, self.on_calendar(date, seconds))


def moments_after(date: datetime.date, seconds: Floats) -> list[datetime.datetime]:
    """For seconds from its start, with the days off counted."""
    moments: list[datetime.datetime] = (np.datetime64(date, "s") + seconds.astype("timedelta64[s]")).tolist()
    return moments
