"""A plan's relief under other conditions, with its stations as they are and no new search."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.line.cases import building_demand, cases_of, showing
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.demand import holds_mix
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.faults import demand_faults, takt_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.timing.holding import holds

_MIX_SHIFT = 0.1


@dataclass(frozen=True)
class Scenario:
    """Whatever is not given stays as planned. Machines, cures and walks take as long at any takt, and never vary."""

    variation: float | None = None
    """Tasks' own standard deviations change in proportion, if the line has a variation."""
    mix: Mapping[str, float] | None = None
    """Shares by model name. A plan's launch order cannot build another mix, so the steadiest stands in."""
    takt_change: float = 0.0
    """As a share of the takt. The belt's speed follows, so stations stay as many takts long."""
    random_order: bool = False
    takt: float | None = None
    """In place of the plan's, and of any change."""


@dataclass(frozen=True, eq=False)
class Outcome:
    line: Line
    relief: Floats
    """Each worker's, per unit."""
    holds: bool


def shifted_mix(plan: Plan) -> dict[str, float]:
    """A mix worth trying: a tenth of the launches go over to the model with the most work."""
    line = plan.line
    heaviest = np.eye(len(line.models))[(line.model_times * line.need_rates)[line.hands].sum(axis=0).argmax()]
    return dict(zip(line.models, ((1 - _MIX_SHIFT) * line.model_shares + _MIX_SHIFT * heaviest).tolist(), strict=True))


def case_scenarios(line: Line, plan: Plan) -> dict[str, Scenario]:
    """By their titles: each of the line's cases of demand, at the takt that builds it."""
    found = {}
    for case in cases_of(line):
        own = building_demand(showing(line, case.key), plan.line.launch_interval)
        if own.demand and not any(demand_faults(own)) and not any(takt_faults(own)) and own.unit == plan.line.unit:
            title = f"Demand is {case.name}, at a takt of {duration(own.launch_interval, own)}"
            found[title] = Scenario(mix=dict(zip(own.models, own.demand, strict=True)), takt=own.launch_interval)
    return found


def outcome(plan: Plan, scenario: Scenario) -> Outcome | None:
    """None if the mix asks for a model that the plan's line lacks."""
    line, takt = plan.line, plan.line.launch_interval
    line = replace(
        with_lengths_in_takts(line, takt), takt=Takt("typed", scenario.takt or takt * (1 + scenario.takt_change))
    )
    if scenario.variation is not None:
        factor = scenario.variation / line.variation if line.variation else 1.0
        tasks = (
            t if isinstance(t.deviation, str | None) else replace(t, deviation=t.deviation * factor) for t in line.tasks
        )
        line = replace(line, variation=scenario.variation, tasks=tuple(tasks))
    if scenario.mix is not None:
        if any(share and name not in line.models for name, share in scenario.mix.items()):
            return None
        demand = tuple(scenario.mix.get(name, 0.0) for name in line.models)
        if not holds_mix(line.model_shares.tolist(), demand):
            line = replace(line, demand=demand, cycle_units=None)
            return _outcome(rescored(plan, line.instance, steadiest_sequence(line.instance.cycle.counts)), scenario)
    return _outcome(rescored(plan, instance_like(line, plan.instance)), scenario)


def _outcome(plan: Plan, scenario: Scenario) -> Outcome:
    relief = plan.timing.relief_in_random_order(plan.sequence) if scenario.random_order else plan.running.relief
    is_held = bool(holds(plan.instance, plan.room.min(), relief.sum())) and not plan.hurried_tasks
    return Outcome(plan.line, relief, is_held)
