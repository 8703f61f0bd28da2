"""Times and lengths in the unit of a line."""

from mmal_desktop.common.words import decimals_of, number, rounded
from mmal_desktop.problem.floor import ShopFloor


def unit_of(floor: ShopFloor) -> str:
    return floor.unit or "time units"


def duration(value: float, floor: ShopFloor) -> str:
    return f"{number(value)} {unit_of(floor)}"


def floor_time(value: float, floor: ShopFloor) -> float:
    """As finely as a worker has a use for: 8.7 s, or 0.14 min where the takt is a few minutes. A trace stays one."""
    return round(float(value), floor_decimals(floor)) or rounded(value, 1)


def floor_decimals(floor: ShopFloor) -> int:
    return max(1, decimals_of(floor.launch_interval, 3))


def floor_duration(value: float, floor: ShopFloor) -> str:
    return duration(floor_time(value, floor), floor)


def lengths_in_takts(floor: ShopFloor) -> str:
    """'1.5 takts', or '1 to 1.5 takts' where the stations differ."""
    lengths = floor.station_spans / floor.launch_interval
    return f"{' to '.join(dict.fromkeys(map(number, (lengths.min(), lengths.max()))))} takts"
