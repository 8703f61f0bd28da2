"""An update's conditions may name options that the line has not had."""

from collections.abc import Callable
from dataclasses import replace

from mmal_desktop.analysis.orders.loading import Match
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.merging_options import with_named_options
from mmal_desktop.line.line import Line
from mmal_desktop.line.ordered_units import with_orders
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.project.project import Project


def with_new_options(updated: Line, project: Project, warn: Callable[[str], object]) -> Line:
    """Units that came from the open orders still do, if those tell which units have the new options."""
    orders = project.orders
    line = with_named_options(updated, orders, warn)
    if not orders or not updated.mix or any(option.rate is None for option in line.options[len(updated.options) :]):
        return line
    if line is updated or _with_units_of(project.line, orders).mix != project.line.mix:
        return line
    return _with_units_of(line, orders)


def _with_units_of(line: Line, orders: OrderList) -> Line:
    try:
        return with_orders(line, Match(replace(orders, tolerated=orders.options), line).variants(), count_rates=False)
    except InputError:
        return replace(line, mix=())
