"""What is asked when a new list of orders may follow the open one."""

import contextlib
import datetime
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.orders.next_day import with_tail
from mmal_desktop.analysis.orders.times import clock_of
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.wording.moments import date_text, launch_time


def carrying_over(
    earlier: OrderList, orders: OrderList, tail: tuple[Order, ...], line: Line
) -> tuple[str, list[tuple[str, OrderList]]]:
    """The question, and each answer with the list that it gives."""
    carried = with_tail(orders, tail, earlier)
    question = (
        f"Does this list follow {earlier.name or 'the open one'}? Its last {counted(len(tail), 'unit')}, up to "
        f"{tail[-1].id}, would still be on the line, and count for relief work, rules and colours."
    )
    answers = [("&Carry them over", carried)]
    with contextlib.suppress(InputError):  # The Orders page says why the line has no clock.
        if overlap := _overlap(earlier, orders, line):
            told, free = overlap
            question += f"\n\n{told}"
            answers.append((f"Carry over, and &start on {date_text(free)}", replace(carried, date=free)))
    return question, [*answers, ("Start with an &empty line", orders)]


def _overlap(earlier: OrderList, orders: OrderList, line: Line) -> tuple[str, datetime.date] | None:
    """If both lists claim the same hours: a sentence on that, and the first working day that is free."""
    built = len(earlier.index.keys() - orders.index.keys())
    if not (built and earlier.date and orders.date and (clock := clock_of(line))):
        return None
    day = clock.day_of(clock.seconds(np.array([built - 1])))[0]
    last, free = (
        earlier.date + datetime.timedelta(int(own)) for own in clock.days_after(earlier.date, day + np.arange(2))
    )
    if orders.date > last:
        return None
    return (
        f"The two lists overlap. With {counted(line.shifts.shifts_per_day, 'shift')} a day, the open one launches "
        f"until {launch_time(earlier, clock, built)}, and this one starts with the first shift of "
        f"{date_text(orders.date)}. If the line works longer, set its Shifts on the Orders page.",
        free,
    )
