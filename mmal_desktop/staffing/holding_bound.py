"""How few workers can hold a takt where some relief is allowed, or the units are only a sample.

A heavy unit may then overflow, so a proof can rest only on mean work, on the rules, and on relief that is certain.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, number, rounded
from mmal_desktop.line.defaults import at_standard_times, without_further_times
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import with_order_as_links
from mmal_desktop.line.pace import Conveyor
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.staffing.answer import Fewest, Staffing
from mmal_desktop.staffing.any_line import is_its_average_unit
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.fewest import longest_line
from mmal_desktop.staffing.fewest_laid_out import fewest_of_any_line, without_its_places
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.placing import placed
from mmal_desktop.staffing.seeking import at_takt
from mmal_desktop.timing.holding import allowed_relief, machine_cycles, may_overflow
from mmal_desktop.timing.relief import beyond

ON_AVERAGE = "Going by an average unit"
"""Stands before what is said about the line `for_proofs`, if that has fewer models."""
_FIGURES_FOR_A_BOUND = 5
"""Counting for the average unit, and then closing, takes at least as long as the figures of so many plans."""


class Bound(NamedTuple):
    least: int
    reason: str


def qualified(condition: str, reason: str) -> str:
    """One sentence of both, or nothing if there is no reason."""
    return reason and f"{condition}, {reason[0].lower()}{reason[1:]}"


def for_proofs(line: Line) -> Line:
    """A line on which every balance that holds this one's takt runs without overflow at standard times.

    Unless the line itself will do, it builds only the average unit, in stations that are long enough for all its work.
    """
    takt = line.launch_interval
    if _serves_for_proofs(line):
        return line
    # Of a machine, all that stays is that one which is slower than the takt needs copies.
    cycles, times = machine_cycles(line.instance), _least_mean_times(line)
    runs = np.where((cycles > takt) & (line.machine_times > 0), cycles - line.mean_times, 0.0)
    line = without_further_times(with_order_as_links(line))
    tasks = tuple(
        replace(task.without("when", "take_rate"), times=(time,), machine_time=run or None, swaps_units=True)
        for task, time, run in zip(line.tasks, times.tolist(), runs.tolist(), strict=True)
    )
    average = replace(
        at_takt(line.with_each_station(lambda station: replace(station, length=None)), takt),
        tasks=tasks,
        models=Line.models,
        demand=None,
        cycle_units=None,
        current_sequence=(),
        options=(),
        mix=(),
        cases=(),
        conveyor=Conveyor(station_length=1 + line.work_per_unit / takt),
    )
    return at_standard_times(average)


def _serves_for_proofs(line: Line) -> bool:
    return (line.instance.is_single_model and is_its_average_unit(line)) or not may_overflow(line.instance)


def _least_mean_times(line: Line) -> Floats:
    """A short cycle may be a little heavier than the demand that it stands for, and a proof must be true of both."""
    if line.is_sampled or not line.demand or not line.demand_cycle.error:
        return line.mean_times
    return np.minimum(line.mean_times, line.model_times @ np.divide(line.demand, sum(line.demand)))


def on_the_real_line(plan: Plan, line: Line) -> Plan | None:
    """A plan that was found for `for_proofs`, with its stations and workers, in the steadiest launch order."""
    if line.stations_differ:
        return placed(plan, line, steadiest_sequence(line.instance.cycle.counts))
    line = line.with_station_count(len(plan.line.stations))
    stations = (replace(own, copies=other.copies) for own, other in zip(line.stations, plan.line.stations, strict=True))
    line = replace(line, stations=tuple(stations), workers=plan.line.workers)
    return rescored(plan, line.instance, steadiest_sequence(line.instance.cycle.counts))


def least_workers_that_hold(line: Line) -> Bound:
    """By the mean work, and by the work that is still left when a unit has passed all workers."""
    takt, work = line.launch_interval, math.fsum(_least_mean_times(line)[line.hands])
    least = max(1, math.ceil(work / takt * (1 - FIGURE_NOISE)))
    unit, most = "A unit" if line.instance.is_single_model else "An average unit", duration((least - 1) * takt, line)
    reason = f"{unit} takes {duration(work, line)} of work, and {counted(least - 1, 'worker')} can do at most {most}."
    reason, span = reason if least > 1 else "", float(longest_line(line).station_spans.max())
    if line.is_sampled:  # Its heavy units may be rarer among real orders, so their overflow is not certain.
        return Bound(least, reason)
    times, variances = (own[line.hands].sum(axis=0) for own in (line.instance.times, line.instance.variances))
    while True:
        left, _ = beyond(times, variances, np.array([least * span]))
        if (relief := float(left[:, 0] @ line.instance.shares)) <= allowed_relief(line.instance) + FIGURE_NOISE * takt:
            return Bound(least, reason)
        share = number(rounded(100 * relief / work, 3))
        least, reason = least + 1, f"With {counted(least, 'worker')}, relief is at least {share}% of the work."


def holding_bound(
    line: Line, fewest: Fewest, steady: Staffing | None, budget: Budget, share: float
) -> tuple[Bound, Plan | None]:
    """The bound, and a plan in which no worker is overloaded, if it was sought.

    `steady` is the count with no overflow at standard times. Raises InputError if mean work alone leaves no plan.
    """
    bound = least_workers_that_hold(line) if fewest == "workers" else Bound(1, "")
    if steady and _serves_for_proofs(line):
        return max(Bound(steady.lower_bound, steady.reason), bound, key=lambda own: own.least), None
    is_late = budget.stop.is_set() or not budget.has_time_for(line.instance, _FIGURES_FOR_A_BOUND)
    if steady and (is_late or (fewest == "workers" and bound.least >= steady.workers)):
        return bound, None
    average = for_proofs(line)
    *_, found = fewest_of_any_line(average, fewest, budget, 1 - budget.left() + share)
    # Copies pool their time, so the average unit's bound is none for a line whose heavy units may get more of them.
    has_no_more_copies = (
        copies_needed(without_its_places(line).instance) <= copies_needed(without_its_places(average).instance)
    ).all()
    if found.lower_bound > bound.least and has_no_more_copies:
        is_of_any_unit = line.instance.is_single_model or (steady and steady.reason == found.reason)
        bound = Bound(found.lower_bound, found.reason if is_of_any_unit else qualified(ON_AVERAGE, found.reason))
    return bound, on_the_real_line(found.plan, line)
