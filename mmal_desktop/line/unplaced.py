"""A line without its stations: what is left of its rules when a station can be wherever it is needed.

Every plan for any layout is a plan for this line, so what is proven here is true of all of them. It has the same tasks.
"""

import itertools
from collections import defaultdict
from dataclasses import replace

from mmal_desktop.common.sharing import shared_by
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import with_links, with_order_as_links
from mmal_desktop.problem.rules import allowed_places
from mmal_desktop.problem.tasks import Task

_MOST_LINKED = 30
"""Of the tasks with one range of stations. Each is linked to all of the next range, and fewer links only ask less."""


def unplaced(line: Line, count: int, *, in_order: bool = True) -> Line:
    """On so many stations that are all alike, each as long and with as much room as the plant's best.

    `in_order` links the tasks that rules put on earlier stations to those on later ones.
    """
    line = with_fixed_together(with_order_as_links(line.plant))
    line = with_links(line, links) if in_order and (links := _along_the_line(line)) else line
    longest = max([line.conveyor.station_length, *(station.length or 0 for station in line.stations)])
    return replace(
        line,
        tasks=_loosened_tasks(line),
        stations=(),
        closed_stations=(),
        dropped_stations=(),
        conveyor=replace(line.conveyor, station_length=longest),
        current_sequence=(),
        removed_tasks=(),
        workers_per_station=max(line.workers_per_station, *line.crewing.most, 1),
        workers=None,
    ).with_station_count(count)


def is_true_of_layouts(line: Line) -> bool:
    """Whether no layout can do better than `unplaced`. Copies, empty stations under a cure, and work that is done today
    while a machine runs may all give more."""
    return max(line.crewing.copies, default=1) == 1 and not (line.cure_times.any() or line.instance.overlapped)


def links_cost_time(line: Line) -> bool:
    """Whether `in_order` asks too much. Those who cover two stations may work at both at once, or in either order."""
    return bool(len(line.crewing.seats) > 1 or line.has_further_times) and bool(_along_the_line(line.plant))


def loses_nothing(line: Line) -> bool:
    """Whether each plan for `unplaced` has a layout on which it runs just as well."""
    is_fixed = all(len(task.allowed) <= 1 for task in line.tasks)
    are_alike = all((s.length, s.most_workers, s.workers, s.copies) == (None, None, None, 1) for s in line.stations)
    return is_fixed and are_alike and not line.between.walk_time and not links_cost_time(line)


def with_fixed_together(line: Line) -> Line:
    """Tasks that are fixed to one station share a together-label, which is that station's."""
    labels = {task.together: task.together for task in line.tasks}
    own = [task.together for task in line.tasks]
    for (first, last), rows in _by_range(line).items():
        if first == last and len(rows) > 1:
            joined, label = {labels[own[row]] for row in rows} - {""}, line.station_label(first)
            labels = {old: label if new in joined else new for old, new in labels.items()} | {label: label}
            for row in rows:
                own[row] = label
    if not any(own):
        return line
    tasks = (
        replace(task, together=labels[label]) if label else task for task, label in zip(line.tasks, own, strict=True)
    )
    return replace(line, tasks=tuple(tasks))


def _by_range(line: Line) -> dict[tuple[int, int], list[int]]:
    """The tasks that have allowed stations, by the places of the first and the last."""
    ranges = defaultdict[tuple[int, int], list[int]](list)
    for row, task in enumerate(line.tasks):
        if task.allowed and (places := allowed_places(line, task)):
            ranges[places[0], places[-1]].append(row)
    return ranges


def _along_the_line(line: Line) -> list[tuple[int, int]]:
    """Links that keep the stations in their order. A task is after each whose stations all come before its own."""
    ranges = {span: rows[: 1 if span[0] == span[1] else _MOST_LINKED] for span, rows in _by_range(line).items()}
    links: list[tuple[int, int]] = []
    for (first, _), later in ranges.items():
        before = [span for span in ranges if span[1] < first]
        nearest = max((start for start, _ in before), default=0)
        earlier = [row for span in before if span[1] >= nearest for row in ranges[span]][:_MOST_LINKED]
        links += (
            (one, other) for one, other in itertools.product(earlier, later) if one not in line.predecessors[other]
        )
    return links


@shared_by("tasks", "stations", "workers_per_station")
def _loosened_tasks(line: Line) -> tuple[Task, ...]:
    return tuple(_loosened(task, line.crewing.is_sided) for task in line.tasks)


def _loosened(task: Task, is_sided: bool) -> Task:
    if is_sided and len(task.allowed) == 1 and task.allowed_workers:
        task = replace(task, side=tuple(name for _, name in task.allowed_workers))
    return task.without("allowed", "current", "freed")
