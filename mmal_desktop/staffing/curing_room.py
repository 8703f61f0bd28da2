"""Inserts stations at which no one works, for units to cure in."""

import math
from collections.abc import Collection, Sequence

from mmal_desktop.analysis.unattended import least_stay
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.layout_times import timed_tasks
from mmal_desktop.line.layouts import Layout, laid_out
from mmal_desktop.line.line import Line


def long_cures(line: Line) -> list[int]:
    """The tasks whose cure is waited for, and cannot pass in their own station."""
    instance, span = line.instance, line.station_spans.max()
    cures = (task for task, later in instance.awaiting.items() if later and instance.cure_times[task])
    return [task for task in cures if least_stay(instance, task) + instance.cure_times[task] > span]


def parted_after(line: Line, assignment: Sequence[int], places: int, cures: Collection[int]) -> tuple[int, ...]:
    """With what waits for these cures at a later place. A task at the last place goes back instead."""
    found = list(assignment)

    def shift(tasks: Sequence[int], place: int, step: int) -> None:
        """With all at that place that must then follow suit."""
        left = list(tasks)
        while left:
            if found[task := left.pop()] == place:
                found[task] += step
                left += line.predecessors[task] if step < 0 else (later for own, later in line.arcs if own == task)

    for task in cures:
        waiting, place = line.instance.awaiting[task], found[task]
        if place + 1 < places:
            shift(waiting, place, 1)
        elif place:
            shift([task], place, -1)
    return tuple(found)


def with_room_to_cure(plant: Line, layout: Layout, assignment: Sequence[int], cures: Collection[int]) -> Layout:
    """Each of these cures gets as many empty stations as it lacks between its task and the first that waits."""
    if not cures:
        return layout
    places, timed = list(layout), timed_tasks(laid_out(plant, layout))
    for task in cures:
        own, cure = assignment[task], timed[task].cure_time
        nearest = min((assignment[later] for later in plant.instance.awaiting[task]), default=own)
        takts = math.ceil(float(cure or 0) / plant.launch_interval - FIGURE_NOISE)
        if nearest > own and (lacking := takts - (nearest - own - 1)) > 0:
            at = next((at for at in range(own + 1, nearest) if places[at].curing), nearest)
            curing = (*places[at].curing, (plant.tasks[task].id, min(lacking, MAX_STATIONS)))
            places[at] = places[at]._replace(curing=curing)
    return tuple(places)
