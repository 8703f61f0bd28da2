"""The answer to 'How many workers?'."""

from dataclasses import dataclass
from typing import Literal, get_args

from mmal_desktop.model.arguments import as_kind
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan

Fewest = Literal["workers", "stations"]


def check_fewest(fewest: object) -> None:
    if as_kind(fewest, str, "What is to be fewest", "text") not in get_args(Fewest):
        raise InputError(f"The fewest must be of workers or of stations, not '{fewest}'.")


@dataclass(frozen=True, eq=False)
class TakeOff:
    """One worker fewer than today."""

    today: int
    """Today's workers."""
    plan: Plan | None = None
    """With the fewest moves found, for a line with that many. None if none was found."""
    closed: str = ""
    """The label of the station that closes, unless a crew only gets smaller."""
    station: int = 0
    """Its number among today's stations, from 1."""


@dataclass(frozen=True, eq=False)
class Staffing:
    """The fewest workers found that hold the takt at standard times, and how few any plan can have."""

    plan: Plan
    lower_bound: int
    reason: str
    """For the bound, in words."""
    seconds: float = 0.0
    counts: tuple[Plan, ...] = ()
    """Where times vary: the plan of least relief for this count and the next few, rising."""
    take_off: TakeOff | None = None
    renumbered: Plan | None = None
    """A plan with still fewer workers, which closing stations allows since that renumbers those after them."""
    fewest: Fewest = "workers"
    """The count that comes first, and that the bound is for."""
    copied: tuple[tuple[int, int], ...] = ()
    """The place of each station that the count has given copies, with the task that needs them."""

    @property
    def line(self) -> Line:
        """With the plan's stations and its takt."""
        return self.plan.line

    @property
    def workers(self) -> int:
        return self.plan.headcount

    @property
    def stations(self) -> int:
        return len(self.line.stations)

    @property
    def proven(self) -> bool:
        return (self.workers if self.fewest == "workers" else self.stations) <= self.lower_bound

    def fewest_within(self, allowance: float) -> Plan | None:
        """Of `counts`, the first whose relief is at most this share of the work."""
        return next((plan for plan in self.counts if plan.relief <= allowance * plan.line.work_per_unit), None)
