"""How many units a line builds, which its costs rest on."""

import math
from collections import Counter
from typing import TYPE_CHECKING

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, number, plural, rounded
from mmal_desktop.line.demand import LONGEST_EXACT_CYCLE, are_shares, minimum_part_set

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line


def demanded_units(line: "Line") -> float | None:
    """In the line's period. None if the demand gives only the mix: as shares, as one cycle, or by a list of orders."""
    if not line.demand or not any(line.demand) or are_shares(line.demand):
        return None
    # A week is what a demand gets that names no period.
    if line.period == "week" and line.takt.source != "calendar":
        ordered = Counter[str]()
        for order in line.mix:
            ordered[order.model] += order.count
        if is_one_cycle(line.demand) or tuple(ordered[model] for model in line.models) == line.demand:
            return None
    return sum(line.demand)


def is_one_cycle(demand: tuple[float, ...]) -> bool:
    """Such as 5, 3 and 2, which is how a mix is often written."""
    return 0 < sum(demand) <= LONGEST_EXACT_CYCLE and minimum_part_set(demand) == demand


def whole_units(units: float) -> int:
    """A unit that is only begun is not built."""
    return math.floor(units * (1 + FIGURE_NOISE))


def output_text(units: float) -> str:
    """With three digits or more, and never rounded up to a whole unit."""
    shown = rounded(units, 3)
    return number(whole_units(units) if shown.is_integer() else shown)


def demanded_share(line: "Line") -> float | None:
    """The demand over what the takt builds in the shifts. None if either is not known."""
    demanded, built = demanded_units(line), line.units_per_shift
    return None if demanded is None or built is None else demanded / (built * line.shifts.shifts_per(line.period))


def running_share(line: "Line") -> float:
    """Of the shifts' running time, what the line needs. It builds the demand, as far as its takt allows."""
    return min(1.0, demanded_share(line) or 1.0)


def yearly_relief_cost(line: "Line", relief: float) -> float:
    """For so much relief per unit, on the units that are built."""
    hours = line.relief_seconds_per_shift(relief) / 3600 * line.shifts.shifts_per("year") * running_share(line)
    return hours * (line.costs.wage or 0.0) * line.costs.relief_factor


def working_week(line: "Line") -> str:
    """The shifts that the demand is spread over, in words. Blank for a demand per shift."""
    if line.period == "shift":
        return ""
    day, days = f"{counted(line.shifts.shifts_per_day, 'shift')} a day", line.shifts.days_per_week
    return day if line.period == "day" else f"{day}, {number(days)} {plural('day', days)} a week"


def takt_origin(line: "Line") -> str:
    """For a takt that rests on the number of shifts, which no table gives and which can change it threefold."""
    if line.takt.source != "calendar" or not (units := demanded_units(line)) or not (week := working_week(line)):
        return ""
    return f"The takt is for {number(units)} {plural('unit', units)} a {line.period}, in {week}."
