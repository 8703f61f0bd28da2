"""A worker's standard work: the round that he or she makes on each kind of unit."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.line.ordered_units import instance_for
from mmal_desktop.line.unit_words import variant_name
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.instance import Instance
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.timing.schedule import Crew
from mmal_desktop.timing.timetable import Slot, timetable


class Round(NamedTuple):
    """On a unit that finds the whole crew free."""

    name: str
    """Of the units that have it. It is blank if all have."""
    crew: Crew
    model: int
    """One of those, in the crew's instance."""
    slots: list[Slot]
    back: Gap
    """To the first task of another unit like it."""

    @property
    def end(self) -> float:
        return self.slots[-1].end + sum(self.back) if self.slots else 0.0


def distinct_rounds(plan: Plan, worker: int) -> list[Round]:
    """The longest first."""
    own, found = plan.workers[worker], dict[object, Round]()
    instance, names = _units(plan, worker)
    crew = timing_of(instance, plan.workers).crew_at(own.station)
    index = crew.workers.index(own)
    for model, name in names.items():
        slots, back = (
            [slot for slot in timetable(crew, model) if slot.worker == index],
            crew.returns(model, model)[index],
        )
        if known := found.get(key := (*slots, back)):
            name = known.name if instance is not plan.instance else f"{known.name}, {name}"
        found[key] = Round(name, crew, model, slots, back)
    rounds = sorted(found.values(), key=lambda own: -own.end)
    return rounds if len(rounds) > 1 else [rounds[0]._replace(name="")]


def _units(plan: Plan, worker: int) -> tuple[Instance, dict[int, str]]:
    """An instance, and the names of its models that count.

    With options, the plan's launches have mean times, which no one can work to. So real units take their place.
    """
    line, figures = plan.line, plan_figures(plan)
    if not line.is_sampled:
        return plan.instance, {model: line.models[model] for model in plan.instance.launched_models}
    loads, (lightest, heaviest) = figures.times[worker], figures.extremes[worker]
    middling = plan.sequence[np.argsort(loads[list(plan.sequence)], kind="stable")[len(plan.sequence) // 2]]
    units = {"Heaviest": heaviest.unit, "Lightest": lightest.unit, "Typical": line.sample.variants[middling]}
    tasks = [task for own in plan.workers if own.station == plan.workers[worker].station for task in own.tasks]
    names = (f"{kind} unit: {variant_name(line, unit, tasks)}" for kind, unit in units.items())
    return with_team(instance_for(line, list(units.values())), plan.routes, plan.instance.team), dict(enumerate(names))
