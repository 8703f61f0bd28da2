"""Says where tasks are done today. This records a fact, so it works on a draft, and only links can refuse it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.line.todays_order import todays_stations
from mmal_desktop.problem.rules import task_name


def placed_today(line: Line, moving: Collection[int], key: int | None, worker: str, ahead_of: int | None) -> Line:
    """With this worker at the station with this key, just before one of the worker's tasks or else after them all.

    The tasks keep their order. Without a key they have no station.
    """
    tasks, shown = list(line.tasks), line.todays_order.as_shown
    for task in moving:
        if key is None:
            tasks[task] = tasks[task].without("current")
        elif tasks[task].current != key or worker not in tasks[task].current_workers:
            tasks[task] = replace(tasks[task], current=key, current_worker=worker, current_partner="")
    here = [task for task in shown if tasks[task].current == key and task not in moving]
    at = here.index(ahead_of) if ahead_of in here else len(here)
    here[at:at] = (task for task in shown if task in moving)
    elsewhere = [task for task in line.todays_order.listed if tasks[task].current != key]
    edited = _with_steps(replace(line, tasks=tuple(tasks)), [*here, *elsewhere], key)
    _require_links_kept(line, edited, moving)
    return edited


def _with_steps(line: Line, order: Sequence[int], key: int | None) -> Line:
    """Gives this order to the station with this key, and to all that have steps. The others follow the table."""
    tasks, stepped = list(line.tasks), {key, *(task.current for task in line.tasks if task.current_step)}
    places: dict[object, int] = {station.key: place for place, station in enumerate(todays_stations(line))}
    placed = (task for task in order if tasks[task].current in places)
    for step, task in enumerate(sorted(placed, key=lambda task: places[tasks[task].current]), 1):
        if tasks[task].current in stepped:
            tasks[task] = replace(tasks[task], current_step=step)
    return replace(line, tasks=tuple(tasks))


def within_a_sentence(label: str) -> str:
    """'station 3' for 'Station 3'. A plant's own name for a station stays as it is spelt."""
    return label[0].lower() + label[1:] if label.startswith(("Station ", "Former station ", "No station")) else label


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
                where = within_a_sentence(key_label(line, key))
                raise InputError(f"Task {task_name(line, task)} {verb} task {task_name(line, other)}, on {where}.")
