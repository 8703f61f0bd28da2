"""A routing has one column of times for all models, and names them only in its conditions, if at all."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.files.table.time_columns import UNNAMED
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import name_key


def names_no_model(line: Line) -> bool:
    return line.models == (UNNAMED,)


def has_one_time(line: Line) -> bool:
    """Whether each task takes as long on every model that needs it."""
    return all(len(set(task.times) - {0.0}) < 2 for task in line.tasks)


def for_models(line: Line, models: Sequence[str], shares: Mapping[str, float] | None = None) -> Line:
    """A line of one model as a line of these, each with its times. Conditions that name them now mean the models.

    A demand is split by `shares`, and without those is dropped.
    """
    keys = set(map(name_key, models))
    tasks = (
        replace(
            t, times=t.times * len(models), todays_times=tuple((m, time) for _, time in t.todays_times for m in models)
        )
        for t in line.tasks
    )
    options = (
        replace(option, rate=option.rate_for(line.models[0]), by_model=())
        for option in line.options
        if name_key(option.name) not in keys
    )
    demand = tuple(line.demand[0] * shares[model] for model in models) if line.demand and shares else None
    return replace(
        line,
        models=tuple(models),
        tasks=tuple(tasks),
        options=tuple(options),
        demand=demand,
        mix=(),
        current_sequence=(),
    )
