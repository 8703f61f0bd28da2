"""A line: tasks, models, demand, stations and pace. It may be unfinished; `faults` says what it lacks."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal
from weakref import WeakValueDictionary

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.limits import MAX_OPTIONS
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.line.compiling import compile_line
from mmal_desktop.line.costs import Costs
from mmal_desktop.line.demand import Case, choose_cycle
from mmal_desktop.line.layouts import Layout
from mmal_desktop.line.options.offer import Offer, Option, Ordered
from mmal_desktop.line.options.sampling import Sample
from mmal_desktop.line.options.take_rates import need_rates
from mmal_desktop.line.options.whole_units import Drawing, SavedSample
from mmal_desktop.line.pace import SECONDS_PER_UNIT, Conveyor, Period, ShiftCalendar, Takt
from mmal_desktop.line.todays_order import TodaysOrder, lacks_diagram
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.floor import Arc, ShopFloor
from mmal_desktop.problem.goals import GoalName
from mmal_desktop.problem.instance import Cycle, Instance
from mmal_desktop.problem.people import People
from mmal_desktop.problem.tasks import Station, Task

Precedences = Literal["complete", "partial"]
"""Where they are partial, today's order binds as well as the links, except for the pairs that are freed."""

ALLOWANCE = 0.01
"""Relief for up to this share of the work is what a team leader can cover."""
_NO_HANDS = 1e-24
"""The time of a task that only a machine or a cure takes up. No figure shows it, but a unit needs what has a time."""


def _fresh_stations(others: tuple[Station, ...], count: int) -> tuple[Station, ...]:
    used = {station.key for station in others}
    return tuple(itertools.islice((Station(key) for key in itertools.count(1) if key not in used), max(0, count)))


@dataclass(frozen=True)
class Line(ShopFloor):
    """A draft. Its times, its takt and its `instance` can be read only once `faults` finds nothing in their way."""

    name: str = ""
    models: tuple[str, ...] = ("A",)
    tasks: tuple[Task, ...] = ()
    demand: tuple[float, ...] | None = None
    period: Period = "week"
    cycle_units: int | None = None
    unit: str | None = None
    precedences: Precedences | None = "complete"
    """None while a new line is drawn: they are then partial for as long as it lacks a diagram."""
    stations: tuple[Station, ...] = ()
    closed_stations: tuple[Station, ...] = ()
    dropped_stations: tuple[Station, ...] = ()
    """Those that a lower count took off the line's end, in their order. A higher count brings them back."""
    plant_stations: tuple[Station, ...] = ()
    cases: tuple[Case, ...] = ()
    """Read them with `cases.cases_of`, since edits of the one that is shown go to `demand` alone."""
    case: int = 0
    """The key of that one."""
    takt: Takt = field(default_factory=Takt)
    calendar: ShiftCalendar | None = None
    conveyor: Conveyor = field(default_factory=Conveyor)
    current_sequence: tuple[str, ...] = ()
    """Today's launch order for one cycle, as model names."""
    removed_tasks: tuple[Task, ...] = ()
    """Those that today's sheets still have, with just their names and places."""
    new_models: tuple[str, ...] = ()
    """Those that today's sheets lack, so that no time of theirs counts as changed."""
    goal: GoalName = "utility"
    variation: float = 0.0
    """A task's standard deviation as a share of its time, unless it has its own."""
    allowance: float = ALLOWANCE
    """Under the goal of relief: the most relief with which a plan holds its takt, as a share of the work."""
    costs: Costs = field(default_factory=Costs)
    workers_per_station: int = 1
    workers: int | None = None
    """With one worker a station, a number is given only where the search is to lay the stations out for it."""
    columns: tuple[OwnColumn, ...] = ()
    tool_limits: tuple[tuple[str, int], ...] = ()
    between: Between = field(default_factory=Between)
    people: People = field(default_factory=People)
    options: tuple[Option, ...] = ()
    mix: tuple[Ordered, ...] = ()
    """The orders that the whole units are taken from. Without any, they are drawn from the take rates."""
    saved_sample: SavedSample | None = field(default=None, compare=False, repr=False)
    is_sample_alone: bool = False
    """Whether relief is for the sample at its mean times, and not for fresh orders. It is never saved."""
    assumed: tuple[Literal["variation", "efficiency"], ...] = field(default=(), compare=False)
    """What nobody has stated, and `defaults` sets. It is not saved: a project states all its settings."""
    names_period: bool = field(default=False, compare=False)
    """Whether its table says which period the demand is for. It is not saved."""

    def with_station_count(self, count: int) -> "Line":
        """The line with stations added to its end, or dropped from it."""
        stations, count = self.stations + self.stations_beyond, max(0, count)
        stations += _fresh_stations(stations + self.closed_stations, count - len(stations))
        kept, dropped = stations[:count], stations[count:]
        is_plain = dropped == _fresh_stations(kept + self.closed_stations, len(dropped))
        return replace(self, stations=kept, dropped_stations=() if is_plain else dropped)

    def with_each_station(self, change: Callable[[Station], Station]) -> "Line":
        """Open, closed or dropped, and in a layout too."""
        return replace(
            self,
            stations=tuple(map(change, self.stations)),
            closed_stations=tuple(map(change, self.closed_stations)),
            dropped_stations=tuple(map(change, self.dropped_stations)),
            plant_stations=tuple(map(change, self.plant_stations)),
        )

    @property
    def plant(self) -> "Line":
        """Without its layout, if it has one."""
        return self._without_layout if self.plant_stations else self

    @cached_property
    def _without_layout(self) -> "Line":
        return replace(self, stations=self.plant_stations, plant_stations=(), workers=self.worker_count)

    @cached_property
    def layouts(self) -> "WeakValueDictionary[Layout, Line]":
        """Those that `laid_out` has made and that are still in use, so that each is compiled once."""
        return WeakValueDictionary()

    @cached_property
    def stations_differ(self) -> bool:
        """Whether a rule, a length, a name or today's line tells them apart. Otherwise only their number matters."""
        stations = self.plant_stations or self.stations + self.dropped_stations
        is_named = any(station.name or station.length is not None for station in stations)
        return is_named or self.has_current_line or any(task.allowed for task in self.tasks)

    @cached_property
    def needs_layout(self) -> bool:
        """Whether the search has yet to decide which stations are covered, left empty or inserted."""
        if self.workers is None or self.plant_stations or not self.stations or not self.stations_differ:
            return False
        is_covered_today = any(station.shares_worker for station in self.stations)
        return is_covered_today or not self.has_crews or not self.crewing.may_add_up_to(self.workers)

    @property
    def stations_beyond(self) -> tuple[Station, ...]:
        """The `dropped_stations` that can come back, without a name that another has taken since."""
        keys = {station.key for station in self.stations + self.closed_stations}
        names = {station.name.casefold() for station in self.stations}
        left = (station for station in self.dropped_stations if station.key not in keys)
        return tuple(replace(station, name="") if station.name.casefold() in names else station for station in left)

    @cached_property
    def instance(self) -> Instance:
        """The problem that it poses. Its rules may still contradict each other: a search asks `sound_instance`."""
        return compile_line(self)

    @cached_property
    def is_partial(self) -> bool:
        return lacks_diagram(self) if self.precedences is None else self.precedences == "partial"

    @cached_property
    def todays_order(self) -> TodaysOrder:
        return self.plant.todays_order if self.plant_stations else TodaysOrder(self)

    @cached_property
    def order_arcs(self) -> tuple[Arc, ...]:
        return self.todays_order.arcs if self.is_partial else ()

    @cached_property
    @shared_by("work_cells", "models", "options")
    def offer(self) -> Offer:
        return Offer(self.models, self.options, [(task.id, task.when, task.take_rate) for task in self.tasks])

    @property
    def all_options(self) -> tuple[Option, ...]:
        """The table's, or without one those that conditions name, and then those of the tasks' own take rates."""
        return self.offer.options

    @cached_property
    @shared_by("work_cells", "models", "options")
    def has_options(self) -> bool:
        """Whether it has any option or condition."""
        return bool(self.all_options) or any(self.offer.whens)

    @property
    def is_sampled(self) -> bool:
        """Whether plans launch a sample of whole units. Conditions that name only models need none."""
        return self.has_options and bool(self.offer.used)

    @property
    def drawing(self) -> Drawing:
        demand = tuple(zip(self.models, self.demand or (1.0,) * len(self.models), strict=True))
        return Drawing(demand, self.all_options[:MAX_OPTIONS], self.offer.distinct_needs, self.mix, self.cycle_units)

    @cached_property
    def sample(self) -> Sample:
        """For a line that `is_sampled`."""
        saved = self.saved_sample
        return saved.or_else(self.drawing, self.offer.used_in_order) if saved else self.drawing.sample

    @cached_property
    @shared_by("work_cells", "models", "options")
    def model_times(self) -> Floats:
        """Tasks × models: the time on a unit that needs the task. It is 0 if none can, or the cell cannot be read."""
        rows = [[0.0 if isinstance(time, str) else time for time in task.times] for task in self.tasks]
        times = np.array(rows, dtype=float).reshape(len(self.tasks), len(self.models))
        times[~times.any(axis=1) & (self.machine_times + self.cure_times > 0)] = _NO_HANDS
        if self.has_options:
            times *= self.offer.by_model
        times.flags.writeable = False
        return times

    @cached_property
    @shared_by("work_cells", "models", "options", "mix")
    def need_rates(self) -> Floats:
        """Tasks × models: the share of the model's units that meet the task's condition."""
        needs = self.offer.distinct_needs
        rates = dict(zip(needs, need_rates(needs, self.models, self.all_options, self.mix), strict=True))
        return np.array([rates[need] if need else np.ones(len(self.models)) for need in self.offer.needs])

    @cached_property
    def demand_cycle(self) -> Cycle:
        """The models' units in the short cycle that stands for demand."""
        work = None if self.is_sampled else self.model_times[self.hands].sum(axis=0)
        return choose_cycle(self.demand or (1,), self.cycle_units, work)

    @property
    def launched_counts(self) -> tuple[int, ...]:
        """Each model's units in the cycle that plans launch, which with options is the sample."""
        if not self.is_sampled:
            return self.demand_cycle.counts
        models = [unit.model for unit in self.sample.variants]
        return tuple(map(int, np.bincount(models, self.sample.counts, len(self.models))))

    @property
    def models_in_demand(self) -> list[int]:
        return [model for model, amount in enumerate(self.demand or (1,)) if amount]

    @property
    def model_shares(self) -> Floats:
        """Of each model in all that is launched. With options, that is its share of demand."""
        amounts = (self.demand or (1.0,) * len(self.models)) if self.is_sampled else self.demand_cycle.counts
        return np.asarray(np.divide(amounts, sum(amounts)))

    @cached_property
    def mean_times(self) -> Floats:
        """Of the cycle, or with options of all that are ordered."""
        if self.is_sampled:
            return np.asarray((self.model_times * self.need_rates) @ self.model_shares)
        return np.asarray(self.model_times @ np.array(self.demand_cycle.counts) / self.demand_cycle.units)

    @cached_property
    def work_per_unit(self) -> float:
        if self.is_sampled:
            return math.fsum(self.mean_times[self.hands])
        return math.fsum(self.model_times[self.hands] @ np.array(self.demand_cycle.counts)) / self.demand_cycle.units

    @cached_property
    def launch_interval(self) -> float:
        if self.takt.source == "typed" and self.takt.typed is not None:
            return self.takt.typed
        if self.takt.source == "calendar" and self.calendar is not None:
            seconds = self.calendar.running_seconds_per_shift * self.calendar.shifts_per(self.period)
            return seconds / SECONDS_PER_UNIT[self.unit or "s"] / sum(self.demand or (1,))
        # A line without work has no pace of its own; any positive takt serves.
        return self.work_per_unit / self.worker_count / self.takt.efficiency or 1.0

    @property
    def belt_speed(self) -> float:
        spacing = self.conveyor.spacing
        return self.conveyor.belt_speed if spacing is None else spacing / self.launch_interval

    @cached_property
    def station_spans(self) -> Floats:
        common = self.conveyor.station_length
        lengths: Floats = np.array([common if station.length is None else station.length for station in self.stations])
        return lengths * self.launch_interval if self.conveyor.measure == "takts" else lengths / self.belt_speed

    @property
    def shifts(self) -> ShiftCalendar:
        """The calendar, or without one the usual shift, so that relief can always be given for a shift."""
        return self.calendar or ShiftCalendar()

    @property
    def units_per_shift(self) -> float | None:
        """None if the times have no unit."""
        seconds = SECONDS_PER_UNIT.get(self.unit or "")
        return seconds and self.shifts.running_seconds_per_shift / (self.launch_interval * seconds)

    def relief_seconds_per_shift(self, relief: float) -> float:
        """For so much relief per unit. As a share of the takt it needs no time unit."""
        return relief / self.launch_interval * self.shifts.running_seconds_per_shift


def by_links_alone(line: Line) -> Line:
    """As if its diagram were whole. Its plans are a limit on what can be reached, and may not be possible."""
    return replace(line, precedences="complete") if line.is_partial else line
