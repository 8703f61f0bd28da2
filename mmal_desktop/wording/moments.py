"""When a list's launches and calls fall, and how long its relief takes, as a sequencer reads it."""

import datetime

import numpy as np

from mmal_desktop.common.words import clock_text, number, rounded
from mmal_desktop.orders.clock import DAY, Clock
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.relief import Shift
from mmal_desktop.problem.durations import duration
from mmal_desktop.wording.goals import relief_time

_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"


def date_text(date: datetime.date) -> str:
    return f"{_WEEKDAYS[date.weekday()]} {date.isoformat()}"


def day_text(orders: OrderList, clock: Clock, day: int) -> str:
    """For a working day from 0."""
    if orders.date is None:
        return f"day {day + 1:,}"
    return date_text(orders.date + datetime.timedelta(int(clock.days_after(orders.date, np.array([day]))[0])))


def time_text(orders: OrderList, clock: Clock, seconds: float) -> str:
    """'10:30', with the day if it is not the list's first working day."""
    time, day = clock_text(seconds % DAY // 60), int(clock.day_of(np.array([seconds]))[0])
    if day and orders.date:
        return f"{time} on {date_text(clock.moments(orders.date, np.array([seconds]))[0].date())}"
    return f"{time} on day {day + 1:,}" if day else time


def launch_time(orders: OrderList, clock: Clock, place: int) -> str:
    """For a place from 1."""
    return time_text(orders, clock, clock.second_of(place - 1))


def launch_time_text(orders: OrderList, clock: Clock | None, place: int) -> str:
    """A sentence with a space in front, or nothing without a clock."""
    return f" Place {place:,} is launched at {launch_time(orders, clock, place)}." if clock else ""


def shift_name(orders: OrderList, clock: Clock | None, shift: Shift) -> str:
    if clock is None:
        return "The whole list"
    day = day_text(orders, clock, shift.day - 1)
    return f"{day[0].upper()}{day[1:]}, shift {shift.number}"


def relief_text(work: float, loaded: LoadedLine) -> str:
    """As on the other pages: a call in seconds, and more in minutes or hours."""
    if not loaded.instance.unit:
        return duration(rounded(work, 3), loaded.instance)
    return relief_time(work / loaded.second)


def work_text(work: float, loaded: LoadedLine) -> str:
    """Of a worker on one unit, to the second."""
    if not loaded.instance.unit:
        return duration(rounded(work, 3), loaded.instance)
    seconds = work / loaded.second
    return f"{number(round(seconds) if seconds >= 10 else rounded(seconds))} s"
