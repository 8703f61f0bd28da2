"""What machines and cures ask of a line, and what a plan does with them."""

import math

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.timing.holding import machine_cycles


def copies_for_machines(instance: Instance) -> dict[int, int]:
    """For each task whose machine cannot keep the takt, how many such machines could."""
    if not instance.machine_times.any():
        return {}
    takts = machine_cycles(instance) / instance.launch_interval
    counts = {task: math.ceil(takts[task] - FIGURE_NOISE) for task in instance.awaiting if instance.machine_times[task]}
    return {task: count for task, count in counts.items() if count > 1}


def least_stay(instance: Instance, task: int) -> float:
    """How long a unit must stay in the task's station: for the worker's part, and for a machine that keeps it."""
    machine = 0.0 if instance.tasks[task].swaps_units else instance.machine_times[task]
    units = instance.whole_units  # A launch has only a part of a rare task's time.
    return float((units.times[task] if units else instance.times[task, instance.launched_models]).max() + machine)


def curing_stations(plan: Plan) -> dict[int, int]:
    """The places of the stations without a task that a cure needs, each with the task that cures."""
    instance, places, found = plan.instance, plan.assignment, dict[int, int]()
    for task, later in instance.awaiting.items():
        onward = range(places[task] + 1, min((places[other] for other in later), default=0))
        empty = [place for place in onward if place not in places]
        takts = math.ceil(instance.cure_times[task] / instance.launch_interval - FIGURE_NOISE)
        found |= dict.fromkeys(empty[: max(0, takts - (len(onward) - len(empty)))], task)
    return found
