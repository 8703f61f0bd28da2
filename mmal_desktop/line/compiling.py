"""Turns what the user has edited into the `Instance` that is searched and timed."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.limits import MAX_CYCLE_UNITS
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.line.demand import holds_mix, minimum_part_set
from mmal_desktop.line.layout_times import timed_tasks
from mmal_desktop.line.layouts import laid_out_like
from mmal_desktop.line.options.take_rates import fresh_needs
from mmal_desktop.line.options.whole_units import on_fewest_launches, true_times
from mmal_desktop.line.output import yearly_relief_cost
from mmal_desktop.problem.fresh_units import FRESH_UNITS, FreshUnits
from mmal_desktop.problem.goals import GOALS
from mmal_desktop.problem.instance import Cycle, Instance, Prices, WholeUnits

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line


def compile_line(line: "Line") -> Instance:
    """Its tasks and its settings must have no faults."""
    if not line.is_sampled:
        instance = instance_with(line, line.models, line.model_times, line.demand_cycle)
        return replace(instance, todays_launches=_todays_launches(line))
    units, names, times = _sampled(line)
    return replace(instance_with(line, names, times, Cycle(line.sample.counts, 0.0)), whole_units=units)


@shared_by("work_cells", "models", "options", "mix", "demand", "cycle_units", "saved_sample", "is_sample_alone")
def _sampled(line: "Line") -> tuple[WholeUnits, tuple[str, ...], Floats]:
    """With the names of the sample's launches, and the tasks' times on them."""
    units = _whole_units(line)
    times = units.times @ units.chances
    for task in np.flatnonzero(line.machine_times + line.cure_times).tolist():
        times[task] = on_fewest_launches(units.times[task], units.chances)
    return units, line.offer.variant_names(line.sample.variants), times


def instance_with(line: "Line", models: tuple[str, ...], times: Floats, cycle: Cycle) -> Instance:
    """The line's tasks, stations and goal, for these models."""
    costs, goal, prices = line.costs, GOALS[line.goal], None
    if costs.wage is not None and costs.per_move is not None:
        prices = Prices(costs.per_move, yearly_relief_cost(line, 1.0) * costs.months / 12)
    times.flags.writeable = False
    # Today's line may have more workers than are here. It is then timed at the standard pace, and never searched.
    present = line.people.present if len(line.people.present) >= line.worker_count else ()
    return Instance(
        tasks=timed_tasks(line),
        stations=line.stations,
        plant_stations=line.plant_stations,
        models=models,
        cycle=cycle,
        times=times,
        launch_interval=line.launch_interval,
        station_spans=line.station_spans,
        order_arcs=line.order_arcs,
        overlapped=line.todays_order.overlapped if line.is_partial else frozenset(),
        between=line.between,
        todays_order=line.todays_order.as_worked if line.has_current_line else (),
        goal=goal,
        variation=line.variation,
        allowance=goal.allowance(line.allowance),
        workers_per_station=line.workers_per_station,
        workers=line.workers,
        columns=line.columns,
        tool_limits=line.tool_limits,
        unit=line.unit,
        prices=prices,
        people=tuple(person.name for person in present),
        slowness=_slowness(line) if present else np.zeros((0, len(line.tasks))),
        source=line,
    )


@shared_by("people", "tasks")
def _slowness(line: "Line") -> Floats:
    paces = line.people.paces(line.people.present, line.tasks)
    with np.errstate(divide="ignore"):  # Someone who is not trained takes for ever.
        return np.reciprocal(paces, out=paces)


def instance_like(line: "Line", earlier: Instance) -> Instance:
    """The line's instance, with the earlier one's layout and its own run of launches, as far as those still fit."""
    line = laid_out_like(line, earlier.line)
    keeps_run = earlier.has_own_run and is_run_of(line, earlier.cycle.counts)
    return line.instance.launching(earlier.cycle.counts) if keeps_run else line.instance


def is_run_of(line: "Line", counts: tuple[int, ...]) -> bool:
    """Whether so many units of each model hold the line's mix. Models do not say what options a unit has."""
    if line.is_sampled or len(counts) != len(line.models):
        return False
    is_in_ratio = minimum_part_set(counts) == minimum_part_set(line.demand_cycle.counts)
    return is_in_ratio or holds_mix(counts, line.demand or (1,))


def _todays_launches(line: "Line") -> tuple[int, ...]:
    """An order that repeats within the cycle, such as ABAB where that is AB, becomes one cycle."""
    names, cycle = line.current_sequence, line.demand_cycle
    if not 0 < len(names) <= MAX_CYCLE_UNITS or not set(names) <= set(line.models):
        return ()
    launches, counts = tuple(map(line.models.index, names)), tuple(map(names.count, line.models))
    period = launches[: math.gcd(len(launches), cycle.units)]
    if minimum_part_set(counts) == minimum_part_set(cycle.counts) and launches == period * (
        len(launches) // len(period)
    ):
        return period * (cycle.units // len(period))
    return launches if is_run_of(line, counts) else ()


def _whole_units(line: "Line") -> WholeUnits:
    sample = line.sample
    times, models = line.offer.shares(sample.units), np.array([unit.model for unit in sample.units])
    for model, own in enumerate(line.model_times.T):
        np.multiply(times, own[:, None], out=times, where=models == model)
    real_models = tuple(unit.model for unit in sample.variants)
    fresh = None if line.is_sample_alone else _fresh_units(line, real_models)
    return WholeUnits(true_times(sample, times, line.mean_times), sample.chances, line.mean_times, real_models, fresh)


def _fresh_units(line: "Line", real_models: tuple[int, ...]) -> FreshUnits:
    counts, demand = line.sample.counts, tuple(zip(line.models, line.model_shares.tolist(), strict=True))
    size = FRESH_UNITS // sum(counts) * sum(counts)
    models, needing = fresh_needs(line.offer.distinct_needs, demand, line.all_options, line.mix, size)
    variances = (line.model_times**2 * line.need_rates * (1 - line.need_rates))[:, real_models]
    return FreshUnits(models, needing, line.offer.needs, line.model_times, counts, variances)
