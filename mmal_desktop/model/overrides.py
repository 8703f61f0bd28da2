"""Values that replace what a file says about a line, for the command line and the API alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from mmal_desktop.model.errors import InputError
from mmal_desktop.model.limits import MAX_STATIONS
from mmal_desktop.model.line import Goal, Line
from mmal_desktop.model.objectives import GOALS
from mmal_desktop.model.pace import Takt
from mmal_desktop.model.words import counted


def overridden(
    line: Line,
    *,
    stations: int | None = None,
    demand: Sequence[float] | Mapping[str, float] | None = None,
    cycle_units: int | None = None,
    launch_interval: float | None = None,
    station_length: float | Sequence[float] | None = None,
    belt_speed: float | None = None,
    current_sequence: Sequence[str] | None = None,
    goal: Goal | None = None,
    variation: float | str | None = None,
) -> Line:
    """The line with each value that is given. It may still have faults. A variation implies the goal of relief."""
    if variation is not None:
        line = replace(line, variation=_share(variation), goal="relief")
    if goal is not None:
        if goal not in GOALS:
            raise InputError(f"There is no goal '{goal}'; choose from {', '.join(GOALS)}.")
        line = replace(line, goal=goal)
    if stations is not None:
        if not 1 <= stations <= MAX_STATIONS:
            raise InputError(f"A line has 1 to {MAX_STATIONS} stations, not {stations}.")
        line = line.with_station_count(stations)
    if demand is not None:
        line = replace(line, demand=_amounts(demand, line.models))
    if cycle_units is not None:
        line = replace(line, cycle_units=cycle_units)
    if launch_interval is not None:
        line = replace(line, takt=Takt("typed", float(launch_interval)))
    if belt_speed is not None:
        line = replace(line, conveyor=replace(line.conveyor, belt_speed=float(belt_speed), spacing=None))
    if station_length is not None:
        line = _with_lengths(line, station_length if isinstance(station_length, Iterable) else [station_length])
    if current_sequence is not None:
        names = (model_named(name, line.models, "The current sequence") for name in current_sequence)
        line = replace(line, current_sequence=tuple(names))
    return line


def model_named(name: str, models: Sequence[str], place: str) -> str:
    """The model of this name, in any case where that tells the models apart."""
    matches = [name] if name in models else [model for model in models if model.casefold() == name.casefold()]
    if len(matches) != 1:
        raise InputError(f"{place}: there is no model '{name}'. The models are {', '.join(models)}.")
    return matches[0]


def _share(variation: float | str) -> float:
    """0.1, '0.1' or '10%'."""
    text = str(variation).strip()
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"The variation '{text}' is not a number. Ten percent is 0.1 or 10%.") from None


def _amounts(demand: Sequence[float] | Mapping[str, float], models: Sequence[str]) -> tuple[float, ...]:
    if isinstance(demand, Mapping):
        named = {model_named(name, models, "The demand"): amount for name, amount in demand.items()}
        demand = [named.get(model, 0) for model in models]
    if len(demand) != len(models):
        have = f"{counted(len(models), 'model')}: {', '.join(models)}"
        raise InputError(f"The demand has {counted(len(demand), 'number')}, but the line has {have}.")
    return tuple(map(float, demand))


def _with_lengths(line: Line, given: Iterable[float]) -> Line:
    lengths = tuple(map(float, given))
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
