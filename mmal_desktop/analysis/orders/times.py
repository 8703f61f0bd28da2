"""Clock times and dates as a sequencer types them."""

import contextlib
import datetime
import re
from dataclasses import replace
from functools import partial

import numpy as np

from mmal_desktop.analysis.launch_list import launch_times
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.orders.clock import DAY, Clock
from mmal_desktop.orders.order_list import OrderList

_TIME = re.compile(
    r"(?:day\s*(?P<day>[1-9]\d{0,3})[,\s]+|(?P<date>[\d./-]{8,10})[,\sT]+)?"
    r"(?P<hour>[01]?\d|2[0-3])[:.h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?\s*(?P<half>[ap])?(?(half)\.?m\.?)",
    re.IGNORECASE | re.ASCII,
)
_DAY_AND_MONTH = re.compile(r"\d\d?\.(?:0[1-9]|1[0-2])")
"""Where a date is asked for, 15.02 is likelier one without its year than a time."""
YEARS = range(1990, 2200)
"""A date outside them is a slip, or a system's way to say that there is none."""


def clock_of(line: Line) -> Clock | None:
    """None without a given takt, a time unit and a sound calendar."""
    if launch_times(line, np.arange(1)) is None:
        return None
    shifts = line.shifts
    end = shifts.start_minute + shifts.shifts_per_day * shifts.shift_minutes
    times = partial(launch_times, line)
    return Clock(times, round(shifts.start_minute * 60, 3), end * 60, shifts.days_per_week)  # type: ignore[arg-type]


def typed_date(text: str, more: str = "") -> datetime.date:
    """Only in the forms that mean the same everywhere."""
    for form in ("%Y-%m-%d", "%d.%m.%Y", "%Y/%m/%d", "%d %b %Y", "%d %B %Y"):
        with contextlib.suppress(ValueError):
            if (date := datetime.datetime.strptime(text.strip(), form).date()).year in YEARS:
                return date
    raise InputError(f"'{text[:40]}' is not a date such as 2027-02-15 or 15.02.2027{more}.")


def is_time(text: str) -> bool:
    return _TIME.fullmatch(text.strip()) is not None


def _time_of_day(found: re.Match[str] | None) -> int | None:
    """In seconds."""
    if not found or (found["half"] and not 1 <= int(found["hour"]) <= 12):
        return None
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "p" else 0)
    return hour * 3600 + int(found["minute"]) * 60 + int(found["second"] or 0)


def with_typed_start(orders: OrderList, text: str) -> OrderList:
    """'2027-02-15', '2027-02-15 10:30', or '10:30' on the date that the list has."""
    found = _TIME.fullmatch(text.strip())
    if not found or found["day"] or _DAY_AND_MONTH.fullmatch(found[0]) or (time := _time_of_day(found)) is None:
        return replace(orders, date=typed_date(text, ", with any time after it"), start=None)
    start = (datetime.datetime.min + datetime.timedelta(seconds=time)).time()
    return replace(orders, date=typed_date(found["date"]) if found["date"] else orders.date, start=start)


def typed_seconds(text: str, orders: OrderList, clock: Clock | None) -> float:
    """Of '10:30', 'day 2 10:30' or '2027-02-02 10:30'. A time alone is on the working day that is running."""
    found = _TIME.fullmatch(text.strip())
    if not found or (time := _time_of_day(found)) is None:
        raise InputError(f"'{text[:40]}' is neither a place such as 120 nor a time such as 10:30 or day 2 10:30.")
    if clock is None:
        raise InputError("A clock time needs a line with its takt, its time unit and its shifts. Give a place instead.")
    is_night = clock.is_night(time)
    if found["date"]:
        return _seconds_on(typed_date(found["date"]), time, orders, clock, is_night=is_night)
    running = clock.day_of(clock.seconds(np.array([max(0, orders.launched - 1)])))[0]
    return float(((int(found["day"]) - 1 if found["day"] else running) + is_night) * DAY + time)


def _seconds_on(date: datetime.date, time: int, orders: OrderList, clock: Clock, *, is_night: bool) -> float:
    if orders.date is None:
        raise InputError("The list has no date yet. Give it one, or write the time as in day 2 10:30.")
    since = (date - orders.date).days - is_night
    worked = clock.days_after(orders.date, np.arange(max(0, since + 1) + 1))
    day = int(np.searchsorted(worked, since))
    return day * DAY + (time + is_night * DAY if worked[day] == since else clock.start)


def is_place(given: object) -> bool:
    """Whether what was typed is no time."""
    return not isinstance(given, str) or re.fullmatch(r"\s*[-+]?\d+\s*", given) is not None
