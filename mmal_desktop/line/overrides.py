"""Values that replace what a file says about a line, for the command line and the API alike."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from mmal_desktop.common.arguments import as_kind, as_list, as_number, as_whole, is_list
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_COPIES, MAX_CREW, MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.line.cases import case_named, cases_of, showing, with_cases
from mmal_desktop.line.column_edits import limit_column, limit_tool
from mmal_desktop.line.defaults import posed, with_efficiency, with_variation, without_pace_of_a_mix
from mmal_desktop.line.demand import from_percentages
from mmal_desktop.line.line import Line, Precedences
from mmal_desktop.line.option_edits import set_take_rate
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.people_edits import with_all_who_are_here
from mmal_desktop.line.station_edits import with_headcount, with_stations_for, with_worker_count, with_workers_that_fit
from mmal_desktop.problem.goals import GOALS, GoalName

Demand = Sequence[float | str] | Mapping[str, float | str]
"""In the order of the models, or by their names. Text may be a percentage. Or else the name of one of the cases."""
_GIVEN = "Given"
"""Beside a line's own cases, the one that has the amounts that were given."""


def overridden(
    line: Line,
    *,
    stations: int | None = None,
    demand: Demand | None = None,
    cycle_units: int | None = None,
    launch_interval: float | None = None,
    efficiency: float | str | None = None,
    station_length: float | Sequence[float] | None = None,
    belt_speed: float | None = None,
    current_sequence: Sequence[str] | None = None,
    goal: GoalName | None = None,
    variation: float | str | None = None,
    allowance: float | str | None = None,
    workers: int | None = None,
    workers_per_station: int | None = None,
    copies: Mapping[int, int] | None = None,
    limits: Mapping[str, float | None] | None = None,
    tools: Mapping[str, int | None] | None = None,
    take_rates: Mapping[str, float | str] | None = None,
    precedences: Precedences | None = None,
    walk_time: float | None = None,
    tool_change: float | None = None,
    warn: Callable[[str], object] = warnings.warn,
) -> Line:
    """The line with each value that is given. It may still have faults. A variation implies the goal of relief."""
    line = as_kind(line, Line, "The line", "a Line, which read_line returns")
    if any(given is not None for given in (stations, workers, workers_per_station, copies, station_length)):
        line = line.plant
    if variation is not None:
        line = replace(with_variation(line, as_share(variation, "The variation")), goal="relief")
    if goal is not None:
        if as_kind(goal, str, "The goal", "text") not in GOALS:
            raise InputError(f"There is no goal '{goal}'; choose from {', '.join(GOALS)}.")
        line = replace(line, goal=goal)
    if precedences is not None:
        if as_kind(precedences, str, "The precedences", "text") not in get_args(Precedences):
            raise InputError(f"The precedences are complete or partial, not '{precedences}'.")
        line = replace(line, precedences=precedences)
    if allowance is not None:
        line = replace(line, allowance=as_share(allowance, "The allowance"))
    if walk_time is not None:
        line = replace(line, between=replace(line.between, walk_time=as_number(walk_time, "The walk time"), walks=()))
    if tool_change is not None:
        line = replace(line, between=replace(line.between, tool_change=as_number(tool_change, "The tool change time")))
    if stations is not None:
        stations = as_whole(stations, "The number of stations")
        if not 1 <= stations <= MAX_STATIONS:
            raise InputError(f"A line has 1 to {MAX_STATIONS:,} stations, not {stations}.")
        line = replace(line, workers=line.workers if line.has_crews else None).with_station_count(stations)
    if any(given is not None for given in (stations, workers, workers_per_station, copies)):
        line = _with_crews(line, workers, workers_per_station, copies, may_add_stations=stations is None)
    if workers is None and len(line.people.present) < line.worker_count:
        line = with_all_who_are_here(line)
    if demand is not None:
        line = _with_demand(line, demand, warn)
        line = line if isinstance(demand, str) else without_pace_of_a_mix(line)
    if cycle_units is not None:
        line = replace(line, cycle_units=as_whole(cycle_units, "The number of units in a cycle"))
    if launch_interval is not None:
        line = replace(line, takt=Takt("typed", as_number(launch_interval, "The launch interval")))
    if efficiency is not None:
        if launch_interval is not None:
            raise InputError("The launch interval and the efficiency each set the takt. Give only one of them.")
        line = with_efficiency(line, as_share(efficiency, "The efficiency"))
    if belt_speed is not None:
        speed = as_number(belt_speed, "The belt speed")
        line = replace(line, conveyor=replace(line.conveyor, belt_speed=speed, spacing=None))
    if station_length is not None:
        line = _with_lengths(line, station_length)
    if current_sequence is not None:
        place = "The current sequence"
        # Text such as 'ABA' is a list of one-letter models.
        given = current_sequence if isinstance(current_sequence, str) else as_list(current_sequence, place)
        names = (model_named(name, line.models, place) for name in given)
        line = replace(line, current_sequence=tuple(names))
    for name, most in by_name(limits, "The limits").items():
        line = limit_column(line, name, None if most is None else as_number(most, f"The limit on '{name}'"))
    for name, most in by_name(tools, "The tools").items():
        count = None if most is None else _count(most, f"The number of stations with '{name}'", MAX_STATIONS)
        line = limit_tool(line, name, count)
    for name, rate in by_name(take_rates, "The take rates").items():
        line = set_take_rate(line, name, as_share(rate, f"The take rate of '{name}',"))
    return posed(line)


def by_name(given: Mapping[str, Any] | None, what: str) -> dict[str, Any]:
    pairs = as_kind({} if given is None else given, Mapping, what, "a mapping").items()  # type: ignore[type-abstract]
    return {as_kind(name, str, f"{what}: a name", "text"): value for name, value in pairs}


def _with_crews(
    line: Line, workers: int | None, per_station: int | None, copies: Mapping[int, int] | None, may_add_stations: bool
) -> Line:
    if per_station is not None:
        line = replace(line, workers_per_station=_count(per_station, "The number of workers per station", MAX_CREW))
    if workers is not None:
        workers = _count(workers, "The number of workers", MAX_STATIONS * MAX_CREW)
        if may_add_stations and line.stations_differ and (line.stations or not line.has_crews):
            line = with_worker_count(line, workers)
        elif may_add_stations and not copies:
            line = with_stations_for(line, workers)
    stations = list(line.stations)
    for number, count in as_kind({} if copies is None else copies, Mapping, "The copies", "a mapping").items():  # type: ignore[type-abstract]
        if not 1 <= (number := as_whole(number, "A station with copies")) <= len(stations):
            raise InputError(f"Station {number} cannot have copies: the line has {counted(len(stations), 'station')}.")
        stations[number - 1] = replace(stations[number - 1], copies=_count(count, "The number of copies", MAX_COPIES))
    line = replace(line, stations=tuple(stations))
    if workers is None:
        return with_workers_that_fit(line)
    # A number that the stations cannot take stays, for `faults` to name.
    is_one_each = workers == len(stations) and not (may_add_stations and line.stations_differ)
    return with_headcount(line, workers) if is_one_each else replace(line, workers=workers)


def _count(value: object, name: str, most: int) -> int:
    if not 1 <= (count := as_whole(value, name)) <= most:
        raise InputError(f"{name} must be from 1 to {most:,}, not {count}.")
    return count


def model_named(name: str, models: Sequence[str], place: str) -> str:
    """The model of this name, in any case where that tells the models apart."""
    name = as_kind(name, str, f"{place}: a model's name", "text")
    matches = [name] if name in models else [model for model in models if model.casefold() == name.casefold()]
    if len(matches) != 1:
        raise InputError(f"{place}: there is no model '{name}'. The models are {', '.join(models)}.")
    return matches[0]


def as_share(share: float | str, name: str) -> float:
    """0.1, '0.1' or '10%'."""
    text = str(share).strip()
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"{name} '{text}' is not a number. Ten percent is 0.1 or 10%.") from None


def _with_demand(line: Line, demand: Demand, warn: Callable[[str], object]) -> Line:
    if not line.cases:
        return replace(line, demand=_amounts(demand, line.models, warn))
    if not isinstance(demand, str):
        return with_cases(line, {_GIVEN: _amounts(demand, line.models, warn)}, _GIVEN)
    if (key := case_named(line, demand)) is None:
        names = ", ".join(case.name for case in cases_of(line))
        raise InputError(f"The demand: there is no case '{demand}'. The cases are {names}.")
    return showing(line, key)


def _amounts(demand: Demand, models: Sequence[str], warn: Callable[[str], object]) -> tuple[float, ...]:
    if isinstance(demand, Mapping):
        named = {model_named(name, models, "The demand"): amount for name, amount in demand.items()}
        if len(named) < len(demand):
            raise InputError("The demand names a model twice.")
        demand = [named.get(model, 0) for model in models]
    given = as_list(demand, "The demand")
    if len(given) != len(models):
        have = f"{counted(len(models), 'model')}: {', '.join(models)}"
        raise InputError(f"The demand has {counted(len(given), 'number')}, but the line has {have}.")
    in_percent = [isinstance(amount, str) and amount.rstrip().endswith("%") for amount in given]
    amounts = tuple(
        as_number(amount.rstrip()[:-1] if is_share else amount, f"The demand for {model}")
        for model, amount, is_share in zip(models, given, in_percent, strict=True)
    )
    if not any(in_percent):
        return amounts
    if any(amount and not is_share for amount, is_share in zip(amounts, in_percent, strict=True)):
        raise InputError("The demand mixes percentages and units. Give all of it in one way.")
    return from_percentages(amounts, warn)


def _with_lengths(line: Line, given: Any) -> Line:
    lengths = tuple(as_number(length, "A station's length") for length in (given if is_list(given) else [given]))
    if not lengths or len(lengths) not in (1, len(line.stations)):
        stations = counted(len(line.stations), "station")
        raise InputError(f"There are {len(lengths)} lengths for {stations}: give one, or one for each.")
    own = lengths if len(lengths) > 1 else (None,) * len(line.stations)
    # A line measured in takts may remember a spacing that the user no longer sees.
    spacing = line.conveyor.spacing if line.conveyor.measure == "distance" else None
    return replace(
        line,
        conveyor=replace(line.conveyor, measure="distance", station_length=lengths[0], spacing=spacing, assumed=False),
        stations=tuple(replace(station, length=length) for station, length in zip(line.stations, own, strict=True)),
    )
