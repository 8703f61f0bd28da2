"""The date and the time of each launch. Units that are already on the line take none of a list's time."""

import bisect
import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.limits import MAX_ORDERS

DAY = 24 * 3600
_WEEK = 7
_STEPS_A_TAKT = 10_000
"""So finely is the first launch placed in its day. Finer steps would be lost in the rounding of times."""


@dataclass(frozen=True, eq=False)
class Clock:
    """Seconds count from the midnight before the first working day, and through working days only."""

    day_times: Callable[[Floats], tuple[Ints, Ints, Floats]]
    """As `shift_times`, for takts from the start of the first working day."""
    start: float
    end: float
    """Of the first working day."""
    days_per_week: float
    takts_gone: float = 0.0
    """Of that day, before the first launch."""
    starts_at_night: bool = False
    """Whether the first launch is past midnight, so that its working day began on the day before the list's date."""

    def starting_at(self, time: datetime.time | None) -> "Clock":
        """A first launch in a break, or outside the working hours, waits for their end."""
        whole = replace(self, takts_gone=0.0, starts_at_night=False)
        if time is None:
            return whole
        seconds = time.hour * 3600.0 + time.minute * 60 + time.second
        at_night = self.is_night(seconds)
        seconds, enough = seconds + at_night * DAY, 1
        while whole.second_of(enough) < seconds:
            enough *= 2
        steps = range(enough * _STEPS_A_TAKT)
        gone = bisect.bisect_left(steps, seconds, key=lambda at: whole.second_of(at / _STEPS_A_TAKT))
        return replace(self, takts_gone=gone / _STEPS_A_TAKT, starts_at_night=at_night)

    def is_night(self, time: float) -> bool:
        """Whether a time of day goes with the working day that began before midnight, as the nearer one."""
        return time < self.start and self.end >= DAY and time + DAY - self.end < self.start - time

    def shift_times(self, takts: Floats) -> tuple[Ints, Ints, Floats]:
        """For so many takts after the first launch: the working day and the shift, from 1, and the time of day."""
        return self.day_times(takts + self.takts_gone)

    def second_of(self, takts: float) -> float:
        return float(self.seconds(np.array([takts]))[0])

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
        first = date - datetime.timedelta(self.starts_at_night)
        dates = np.busday_offset([first], days, roll="backward", weekmask=worked.tolist())
        return np.where(days > 0, (dates - np.datetime64(date)).astype(np.int64), (first - date).days)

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
