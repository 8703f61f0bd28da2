"""The unit that an explanation blames for a launch's work in some tasks, and the time that it takes.

On a line with options, a launch has the mean times of several whole units. The heaviest of them is to blame.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.common.words import listed
from mmal_desktop.line.options.conditions import Condition
from mmal_desktop.line.options.offer import Variant
from mmal_desktop.problem.instance import Instance


def unit_time(instance: Instance, model: int, tasks: Sequence[int]) -> float:
    times = _heaviest(instance, model, tasks)[1] if instance.is_sampled else instance.times[:, model]
    return float(times[list(tasks)].sum())


def unit_cause(instance: Instance, model: int, tasks: Sequence[int]) -> str:
    """What gives a whole unit its work in these tasks: 'of B with sunroof'. A model that plays no part is left out."""
    (unit, times), line = _heaviest(instance, model, tasks), instance.line
    needed = [task for task in tasks if times[task]]

    def is_needed_with(need: Condition, option: str) -> bool:
        names = {("model", line.models[unit.model]), *(("option", name) for name in (*unit.options, option))}
        return bool(need.given(lambda own: (own.kind, own.name) in names))

    needs = [need for task in needed if (need := line.offer.needs[task])]
    has = {name for need in needs for name in need.options} & unit.options
    lacks = {name for need in needs for name in need.options if not is_needed_with(need, name)}
    parts = [f"of {line.models[unit.model]}"] if np.ptp(line.model_times[needed], axis=1).any() else []
    for word, names in (("with", has), ("without", lacks)):
        if own := [f"task {o.task}" if o.task else o.name for o in line.all_options if o.name in names]:
            parts.append(f"{word} {listed(own, 'and' if word == 'with' else 'or')}")
    return " ".join(parts) or "with no extra work"


def a_unit(instance: Instance, model: int, tasks: Sequence[int]) -> str:
    """As an explanation names it: a model, or on a line with options 'a unit with sunroof'."""
    return f"a unit {unit_cause(instance, model, tasks)}" if instance.is_sampled else instance.models[model]


def on_unit(instance: Instance, model: int, tasks: Sequence[int]) -> str:
    """What follows these tasks' time on a unit: ' on B', or nothing if it is the same on all."""
    is_alike = not np.ptp(instance.times[list(tasks)].sum(axis=0)[instance.launched_models])
    return "" if is_alike else f" on {a_unit(instance, model, tasks)}"


def _heaviest(instance: Instance, model: int, tasks: Sequence[int]) -> tuple[Variant, Floats]:
    """Of the whole units that the launch may be, with each task's time on it."""
    line, sample = instance.line, instance.line.sample
    possible = np.flatnonzero(sample.chances[:, model] > 0)
    units = [sample.units[at] for at in possible.tolist()]
    times = line.model_times if instance.time_factors is None else line.model_times * instance.time_factors[:, None]
    own, models, needs = list(tasks), [unit.model for unit in units], _needs(instance.at_standard_pace)
    heaviest = int((times[own][:, models] * needs[own][:, possible]).sum(axis=0).argmax())
    return units[heaviest], times[:, models[heaviest]] * needs[:, possible[heaviest]]


@lru_cache(maxsize=2)
def _needs(instance: Instance) -> Flags:
    """Tasks × the sample's whole units. Kept, since one explanation may ask about every launch."""
    return np.asarray(instance.line.offer.shares(instance.line.sample.units) > 0)
