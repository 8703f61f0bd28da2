"""A task and a station, as the user describes them."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from mmal_desktop.problem.columns import Entries, Entry, with_entries
from mmal_desktop.problem.crewing import across


@dataclass(frozen=True)
class Task:
    """One task. A time or a station that could not be read is kept as the text that was typed."""

    id: str
    name: str = ""
    times: tuple[float | str, ...] = ()
    """One for each model; 0 where the model does not need the task."""
    predecessors: tuple[str, ...] = ()
    allowed: tuple[int, ...] | str = ()
    """Keys of the stations that it may be on; empty for any."""
    together: str = ""
    apart: tuple[str, ...] = ()
    current: int | str | None = None
    """Key of the station that it is on today."""
    deviation: float | str | None = None
    """The standard deviation of its time, on each model that needs it. None for the line's variation."""
    side: tuple[str, ...] = ()
    """The sides from which it can be done; empty for any."""
    allowed_workers: tuple[tuple[int, str], ...] = ()
    """Keys and seats' names. On an allowed station that is named here, only these workers may do it."""
    current_worker: str = ""
    """The name of today's seat, if that is known."""
    current_step: int = 0
    """Its place in today's order, from 1. With 0 it has none, and follows the station's task above it in the table."""
    fields: Entries = ()
    """Its cells in the line's own columns."""
    when: str = ""
    """Which units need it, as `line.options.conditions` reads that. Blank for all."""
    take_rate: float | str | None = None
    """The share of those units that need it, which makes it an option of its own."""
    freed: tuple[str, ...] = ()
    """Ids of the tasks that it may pass, and that may pass it, where today's order binds."""
    group: str = ""
    """What it is a part of, such as a sub-assembly. A rebalance keeps today's neighbours in a group together."""
    todays_times: tuple[tuple[str, float], ...] = ()
    """Models' names, each with the time that today's sheet has, where that has changed since."""
    is_added: bool = False
    """Whether an update brought it with a station, so that today's sheets lack it."""
    machine_time: float | str | None = None
    """A machine runs so long after the worker's part, and leaves the worker free."""
    swaps_units: bool = False
    """Whether the worker takes the unit before out of that machine, so that no successor waits for it."""
    cure_time: float | str | None = None
    """Its successors must wait so long, and no machine is taken up."""
    zone: str = ""
    """Where on the unit it is done. From one zone to another, the worker walks."""
    persons: int | str = 1
    """With 2, two workers do it at once, and each has its time."""
    current_partner: str = ""
    """For a task for two: the name of the second worker's seat today, unless that is the one across."""

    @property
    def is_for_two(self) -> bool:
        return self.persons == 2

    @property
    def current_workers(self) -> tuple[str, ...]:
        """The names of today's seats, as far as they are known."""
        if not self.current_worker:
            return ()
        if not self.is_for_two:
            return (self.current_worker,)
        is_named = self.current_partner not in ("", self.current_worker)
        return self.current_worker, self.current_partner if is_named else across(self.current_worker)

    @property
    def label(self) -> str:
        return f"{self.id} {self.name}".strip()

    @property
    def has_rules(self) -> bool:
        return any(getattr(self, name) for name in RULE_FIELDS)

    def entry(self, header: str) -> Entry:
        return next((entry for own, entry in self.fields if own == header), "")

    def with_entries(self, changes: Mapping[str, Entry]) -> "Task":
        return replace(self, fields=with_entries(self.fields, changes))

    def with_time(self, key: str, time: float | str | None) -> "Task":
        """In one of the `TIME_FIELDS`."""
        changes: dict[str, Any] = {key: time}
        return replace(self, **changes)

    def tied_to(self, key: int, *workers: str) -> "Task":
        """The task, allowed on this station alone, and if any are named with these workers alone."""
        return replace(self, allowed=(key,), allowed_workers=tuple((key, worker) for worker in workers if worker))

    def without(self, *names: str) -> "Task":
        """The task with these fields blank."""
        names += tuple(detail for name in names for detail in DETAILS.get(name, ()))
        blanks = {name: getattr(Task, name) for name in names if getattr(self, name) != getattr(Task, name)}
        return replace(self, **blanks) if blanks else self


RULE_FIELDS = ("allowed", "together", "apart")


class TimeField(NamedTuple):
    noun: str
    if_blank: str


TIME_FIELDS = {
    "deviation": TimeField("standard deviation", "the line's variation applies"),
    "machine_time": TimeField("machine time", "no machine runs"),
    "cure_time": TimeField("cure time", "nothing has to cure"),
}
"""A task's further times, each the same on all models. They are imported, typed, checked and converted alike."""


STATION_FIELDS = ("allowed", "current")
"""These hold station keys, which mean something only on their own line."""


DETAILS = {
    "allowed": ("allowed_workers",),
    "current": ("current_worker", "current_partner", "current_step", "todays_times", "is_added"),
}
"""What says more about a field, and so comes and goes with it."""


_NOT_PLANNING = "id", "name", "times", "predecessors", "freed", "fields", *itertools.chain(*DETAILS.values())


PLANNING_FIELDS = tuple(f.name for f in fields(Task) if f.name not in _NOT_PLANNING)
"""All that decides a plan beside times, precedences and the limits on the line's own columns."""


UNKNOWN_STATION = 0
"""The key of a closed station that a table names without saying where it stood. Numbered stations have keys from 1."""
LINE_START = -1


@dataclass(frozen=True)
class Station:
    """A station keeps its key when others are inserted or closed. Until then, keys are the numbers from 1."""

    key: int
    name: str = ""
    length: float | None = None
    """In the conveyor's measure; None for the conveyor's common length."""
    most_workers: int | None = None
    """None for the line's `workers_per_station`."""
    workers: int | None = None
    """In each copy, if the user has fixed that. Otherwise the search chooses."""
    copies: int = 1
    stood_after: int | None = field(default=None, compare=False)
    """For a closed one: the key of the station before it, or `LINE_START`."""
    shares_worker: bool = False
    """Whether today the worker of the station before it covers this one too."""
    covers: tuple[int, ...] = ()
    """In a layout: the keys of the following stations that are one place with it."""
    curing: tuple[tuple[str, int], ...] = ()
    """In a layout: the ids of tasks that cure in empty stations inserted before it, each with how many it takes."""

    @property
    def empty_before(self) -> int:
        """Cures pass side by side, so the longest decides."""
        return max((count for _, count in self.curing), default=0)

    @property
    def keys(self) -> tuple[int, ...]:
        return self.key, *self.covers
