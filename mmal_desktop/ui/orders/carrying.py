"""What is asked when a new list of orders may follow the open one."""

import contextlib
from dataclasses import replace

from mmal_desktop.analysis.orders.next_day import next_date, overlap_of, with_tail
from mmal_desktop.analysis.orders.times import clock_of
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.wording.moments import date_text
from mmal_desktop.wording.overlap import moment_text, overlap_text


def carrying_over(
    earlier: OrderList, orders: OrderList, tail: tuple[Order, ...], line: Line
) -> tuple[str, list[tuple[str, OrderList]]]:
    """The question, and each answer with the list that it gives."""
    clock = None
    with contextlib.suppress(InputError):  # The Orders page says why the line has no clock.
        clock = clock_of(line)
    question = (
        f"Does this list follow the open one? That list's last {counted(len(tail), 'unit')}, up to order "
        f"{tail[-1].id}, would then still be on the line, and count for relief work, rules and colours. If it replaces "
        "that list, start with an empty line."
    )
    if orders.date is None and (date := next_date(earlier, clock)):
        orders = replace(orders, date=date)
        question += f"\n\nThe list has no date, so it gets the next working day, {date_text(date)}."
    carried = with_tail(orders, tail, earlier)
    answers = [("&Carry them over", carried)]
    if overlap := overlap_of(earlier, orders, clock, line):
        question += f"\n\n{overlap_text(overlap, line)} If the line works longer, set its Shifts on the Orders page."
        if overlap.is_sure:
            question += f" Carried over, this list starts at {moment_text(overlap.free)}."
            answers = [(answers[0][0], overlap.put_off(carried)), ("Carry over, and start as &planned", carried)]
        else:
            answers.append((f"Carry over, and &start at {moment_text(overlap.free)}", overlap.put_off(carried)))
    return question, [*answers, ("Start with an &empty line", orders)]
