"""The invented example lines that come with the program."""

from dataclasses import dataclass
from pathlib import Path

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.model.pace import Conveyor, Takt

EXAMPLE_TAKT, EXAMPLE_CONVEYOR = Takt(efficiency=0.95), Conveyor(station_length=1.2)
"""For the tables, which give neither: a line that holds its takt, yet is tight enough to have trade-offs."""


@dataclass(frozen=True)
class Example:
    name: str
    gist: str
    path: Path


EXAMPLES = (
    Example("Desk fan", "19 tasks, 3 models", INSTANCES / "desk-fan.csv"),
    Example("E-bike", "61 tasks, 4 models", INSTANCES / "e-bike.csv"),
    Example("Washing machine", "111 tasks, 5 models", INSTANCES / "washing-machine.csv"),
    Example("E-bike rebalance", "a running line with rules and a changed mix", INSTANCES / "e-bike-rebalance.mmal"),
    Example("Utility cart", "two sides, and a test longer than the takt", INSTANCES / "utility-cart.mmal"),
    Example("Camper van", "3 models and 12 options", INSTANCES / "camper-van.mmal"),
)
