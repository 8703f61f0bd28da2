"""What is said when a list of orders would start before the one that it follows is launched."""

import datetime

from mmal_desktop.analysis.orders.next_day import Overlap, overlap_of
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.wording.moments import date_text


def moment_text(moment: datetime.datetime) -> str:
    return f"{moment:%H:%M} on {date_text(moment.date())}"


def overlap_text(overlap: Overlap, line: Line) -> str:
    shifts = counted(line.shifts.shifts_per_day, "shift") + (" a day" if line.calendar else " a day (assumed)")
    return (
        f"The two lists overlap. With {shifts}, the earlier one launches until {moment_text(overlap.last)}, and this "
        f"one is planned from {moment_text(overlap.planned)}."
    )


def in_good_time(
    earlier: OrderList, orders: OrderList, loaded: LoadedLine, *, is_start_given: bool
) -> tuple[OrderList, list[str]]:
    """For the command and the API, which cannot ask: the list with its start, and what to say of that."""
    line = loaded.instance.line
    if not (overlap := overlap_of(earlier, orders, loaded.clock, line)):
        return orders, []
    told, free = overlap_text(overlap, line), f"{overlap.free:%Y-%m-%d %H:%M:%S}"
    if overlap.is_sure and not is_start_given:
        return overlap.put_off(orders), [f"{told} So it starts after that, at {moment_text(overlap.free)}."]
    return orders, [f"{told} It starts as planned. If the line works no longer than that, give it the date '{free}'."]
