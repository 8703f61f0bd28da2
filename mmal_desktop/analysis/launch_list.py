"""The launches that build the whole order. The cycle only approximates most mixes; this list builds them exactly."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.limits import MAX_COPIES
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.demand import are_shares
from mmal_desktop.line.faults import calendar_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.steadiness import steadiest_sequence

MOST_UNITS = 100_000
_UNITS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class LaunchList:
    """Arrays with a value for each unit."""

    models: Ints
    swapped: Flags
    """Whether the unit is of another model than the cycle has in its place."""
    overflow: Floats
    """Of all workers together, when the list is run once with every worker starting at position 0."""
    repeats: int


def ordered_quantities(line: Line) -> tuple[int, ...]:
    """Demand in whole units, with at least one of each model in demand. Shares stand for one cycle."""
    demand = line.demand or (1,)
    if are_shares(demand):
        return line.demand_cycle.counts
    return tuple(max(math.floor(amount + 0.5), int(amount > 0)) for amount in demand)


def launch_lists(plan: Plan) -> list[LaunchList]:
    """One list. An order of more than MOST_UNITS is a list that is repeated, and then one for what is left."""
    left = np.array(ordered_quantities(plan.line))
    lists = []
    while left.any():
        repeats = math.ceil(left.sum() / MOST_UNITS)
        models = _launches(plan.sequence, left // repeats)
        lists.append(
            LaunchList(models, models != np.resize(plan.sequence, len(models)), _overflow(plan, models), repeats)
        )
        left %= repeats
    return lists


def _launches(cycle: tuple[int, ...], quantities: Ints) -> Ints:
    """The cycle over and over, with units swapped at even intervals from models in excess to models that fall short."""
    models = np.resize(cycle, quantities.sum())
    excess = np.bincount(models, minlength=len(quantities)) - quantities
    if not excess.any():
        return models
    leaving, coming = (np.array(steadiest_sequence(tuple(np.maximum(0, gap).tolist()))) for gap in (excess, -excess))
    moments = (np.arange(len(leaving)) + 0.5) * len(models) / len(leaving)
    swapped = models.copy()
    for model in np.unique(leaving):
        places, own = np.flatnonzero(models == model), leaving == model
        # The next unit of the model from each moment on, and no unit twice.
        earlier = np.arange(own.sum())
        skipped = np.maximum.accumulate(np.searchsorted(places, moments[own]) - earlier)
        swapped[places[np.minimum(skipped, len(places) - len(earlier)) + earlier]] = coming[own]
    return swapped


def _overflow(plan: Plan, models: Ints) -> Floats:
    """In pieces, since the trace of a year's units on a long line would fill the memory."""
    positions, pieces = None, []
    for first in range(0, len(models), _UNITS_AT_ONCE):
        last = first + _UNITS_AT_ONCE
        moves = plan.timing.trace(models[first:last].tolist(), positions, models[last : last + MAX_COPIES].tolist())
        positions = moves.onward
        pieces.append(moves.overflow.sum(axis=0))
    return np.concatenate(pieces)


class LaunchTimes(NamedTuple):
    """Arrays with a value for each unit."""

    days: Ints
    shifts: Ints
    """Both count from 1. A shift that runs past midnight belongs to the working day on which it starts."""
    clock: Floats
    """Seconds after midnight."""


def launch_times(line: Line, units: Ints | Floats) -> LaunchTimes | None:
    """For these units of an order, from 0; None without a given takt, a time unit and a sound calendar.

    The calendar does not say when things happen, so shifts follow each other at once, each has its breaks in its
    middle, and stoppages are spread evenly.
    """
    if line.unit not in SECONDS_PER_UNIT or not line.takt.is_given or any(calendar_faults(line)):
        return None
    calendar, running = line.shifts, units * (line.launch_interval * SECONDS_PER_UNIT[line.unit])
    shifts = np.floor(running / calendar.running_seconds_per_shift + FIGURE_NOISE)
    worked = np.maximum(0, running / calendar.running_seconds_per_shift - shifts)
    days, shifts = np.divmod(shifts.astype(np.int64), calendar.shifts_per_day)
    minutes = calendar.start_minute + shifts * calendar.shift_minutes
    minutes = minutes + worked * (calendar.shift_minutes - calendar.break_minutes)
    minutes += calendar.break_minutes * (worked >= 1 / 2 - FIGURE_NOISE)
    return LaunchTimes(days + 1, shifts + 1, np.round(minutes * 60, 3) % (24 * 3600))
