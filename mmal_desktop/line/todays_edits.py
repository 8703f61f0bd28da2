"""Says where tasks are done today. This records a fact, so it works on a draft, and only links can refuse it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.line.todays_order import todays_stations
from mmal_desktop.problem.rules import task_name


def in_working_order(line: Line) -> Sequence[int]:
    """All tasks. Links that form a loop leave only the table's order."""
    return line.todays_order.as_worked if line.todays_order.tasks else range(len(line.tasks))


def placed_today(line: Line, moving: Collection[int], key: int | None, worker: str, ahead_of: int | None) -> Line:
    """With this worker at the station with this key, just before one of the worker's tasks or else after them all.

    The tasks keep their order. Without a key they have no station.
    """
    tasks = list(line.tasks)
    if key is None:
        return replace(line, tasks=tuple(t.without("current") if at in moving else t for at, t in enumerate(tasks)))
    order = in_working_order(line)
    steps = [task for task in order if tasks[task].current == key and task not in moving]
    at = len(steps) if ahead_of is None else steps.index(ahead_of)
    steps[at:at] = (task for task in order if task in moving)
    for step, task in enumerate(steps, 1):
        own = tasks[task]
        if task in moving and (own.current != key or worker not in own.current_workers):
            own = replace(own, current=key, current_worker=worker, current_partner="")
        tasks[task] = replace(own, current_step=step)
    edited = replace(line, tasks=tuple(tasks))
    _require_links_kept(line, edited, moving)
    return edited


def _require_links_kept(line: Line, edited: Line, moving: Collection[int]) -> None:
    """A link that today's line breaks already is no reason, so that it can be mended in several steps."""
    order = line.todays_order
    places: dict[object, int] = {station.key: place for place, station in enumerate(todays_stations(line))}

    def is_against(version: Line, before: int, after: int) -> bool:
        one, other = version.tasks[before], version.tasks[after]
        if one.current not in places or other.current not in places:
            return False
        if one.current != other.current:
            return places[one.current] > places[other.current]
        is_one_list = not set(one.current_workers or ("",)).isdisjoint(other.current_workers or ("",))
        return version is edited and is_one_list and one.current_step > other.current_step

    for task in sorted(moving) if order.tasks else ():
        for other in sorted(order.tasks, key=lambda other: abs(order.rank[other] - order.rank[task])):
            before, after = sorted((task, other), key=order.rank.__getitem__)
            is_linked = order.linked[order.rank[after]] >> order.rank[before] & 1
            if is_linked and is_against(edited, before, after) and not is_against(line, before, after):
                key, verb = line.tasks[other].current, "follows" if task == after else "comes before"
                assert isinstance(key, int)
                where = key_label(line, key).replace("Station", "station", 1)
                raise InputError(f"Task {task_name(line, task)} {verb} task {task_name(line, other)}, on {where}.")
