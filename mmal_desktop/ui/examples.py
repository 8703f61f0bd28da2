"""The invented example lines that come with the program."""

from dataclasses import dataclass, replace
from pathlib import Path

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.line.pace import Conveyor
from mmal_desktop.orders.order_list import OrderList, RatioRule

EXAMPLE_CONVEYOR = Conveyor(station_length=1.2)
"""For the tables, which give none: a line that holds its takt, yet is tight enough to have trade-offs."""


@dataclass(frozen=True)
class Example:
    name: str
    gist: str
    path: Path
    orders: Path | None = None
    conveyor: Conveyor = EXAMPLE_CONVEYOR
    """For a table."""
    skills: Path | None = None
    invitation: str = "open your own line"
    """What to do other than optimise."""


EXAMPLES = (
    Example("Desk fan", "19 tasks, 3 models", INSTANCES / "desk-fan.csv"),
    Example("E-bike", "61 tasks, 4 models", INSTANCES / "e-bike.csv"),
    Example("Washing machine", "111 tasks, 5 models", INSTANCES / "washing-machine.csv"),
    Example("E-bike rebalance", "a running line with rules and a changed mix", INSTANCES / "e-bike-rebalance.mmal"),
    Example(
        "Utility cart", "two sides, a lift for two, and a test longer than the takt", INSTANCES / "utility-cart.mmal"
    ),
    Example(
        "Camper van",
        "12 options, and 400 orders to sequence",
        INSTANCES / "camper-van.mmal",
        INSTANCES / "camper-van-orders.csv",
        invitation="go to Orders to sequence them",
    ),
    Example("Garden pump", "a tester, a press, a cure and walking", INSTANCES / "garden-pump.mmal"),
    Example(
        "E-bike time study",
        "a running line with no precedence diagram",
        INSTANCES / "e-bike-time-study.csv",
        conveyor=Conveyor(station_length=1.5),
    ),
    Example(
        "E-bike team",
        "people who differ, and who may be absent",
        INSTANCES / "e-bike-rebalance.mmal",
        skills=INSTANCES / "e-bike-skills.csv",
        invitation="go to People and untick who is absent",
    ),
)


def with_example_rules(orders: OrderList) -> OrderList:
    """A table of orders holds none: one lift serves the roofs, and the paint guns must be flushed now and then."""
    return replace(orders, rules=(RatioRule("pop-top", 1, 2), RatioRule("air conditioner", 1, 5)), longest_batch=15)
