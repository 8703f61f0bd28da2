"""The answer to 'How many workers?'."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

from mmal_desktop.common.arguments import as_kind
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.layouts import is_rearranged
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import as_it_stands_if_it_fits
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.timing.holding import holds

Fewest = Literal["workers", "stations"]


def check_fewest(fewest: object) -> None:
    if as_kind(fewest, str, "What is to be fewest", "text") not in get_args(Fewest):
        raise InputError(f"The fewest must be of workers or of stations, not '{fewest}'.")


def staffed_as(line: Line, staffed: Line) -> Line:
    """The line with the stations and workers of another version of it, and with the copies but not the layout."""
    plant, copies = staffed.plant, {place.key: place.copies for place in staffed.stations}
    line = replace(
        line.plant,
        stations=tuple(replace(station, copies=copies.get(station.key, station.copies)) for station in plant.stations),
        closed_stations=plant.closed_stations,
        dropped_stations=plant.dropped_stations,
        workers=staffed.worker_count if staffed.plant_stations else staffed.workers,
    )
    return line if is_rearranged(staffed) else as_it_stands_if_it_fits(line)


@dataclass(frozen=True, eq=False)
class TakeOff:
    """One worker fewer than today."""

    today: int
    """Today's workers."""
    plan: Plan | None = None
    """The plan with the fewest moves found that holds the takt, for a line with that many. None if none was found."""
    station: int = 0
    """The plant's number for the first station that no longer has a worker of its own, unless a crew gets smaller."""


@dataclass(frozen=True, eq=False)
class Staffing:
    """A count of workers, and how few any plan can have.

    The count is the fewest found with no overflow at standard times. `holding` has the fewest that hold the takt.
    """

    plan: Plan
    lower_bound: int
    reason: str
    """For the bound, in words."""
    seconds: float = 0.0
    counts: tuple[Plan, ...] = ()
    """Rising: the best plan for lower counts that hold, for this count, and where times vary for the next few."""
    take_off: TakeOff | None = None
    fewest: Fewest = "workers"
    """The count that comes first, and that the bound is for."""
    copied: tuple[tuple[int, int], ...] = ()
    """The place of each station that the count has given copies, with the task that needs them."""
    holding: "Staffing | None" = None
    """None for as long as no plan has been found to hold."""

    @property
    def leading(self) -> "Staffing":
        """The count that the answer opens with."""
        return self.holding or self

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
        """Of `counts`, the first that holds the takt if so much of the work may be left to relief."""
        for plan in self.counts:
            if (
                holds(replace(plan.instance, allowance=allowance), plan.room.min(), plan.relief)
                and not plan.hurried_tasks
            ):
                return plan
        return None


def size_of(plan: Plan, fewest: Fewest) -> tuple[int, int]:
    """What is to be fewest, and then the other."""
    workers, stations = plan.headcount, len(plan.line.stations)
    return (workers, stations) if fewest == "workers" else (stations, workers)


def fewest_that_hold(plans: Iterable[Plan], fewest: Fewest) -> Plan | None:
    def size(plan: Plan) -> tuple[int, ...]:
        return size_of(plan, fewest)[: 1 if fewest == "workers" else 2]

    return next((plan for plan in sorted(plans, key=size) if plan.holds and not plan_breaks(plan)), None)
