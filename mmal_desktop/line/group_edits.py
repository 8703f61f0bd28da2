"""Groups of tasks, such as sub-assemblies. An edit returns an edited copy, or raises InputError and changes nothing."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.common.words import unused_name
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import with_group_renamed
from mmal_desktop.problem.columns import entry_text, name_key
from mmal_desktop.problem.tasks import Task

_LEAST_FILLED, _LEAST_MEAN_SIZE = 0.5, 3
_LEAST_COHESION = 0.35
"""How much more often than by chance a column of groups has one value at both ends of a link."""


def groups_of(line: Line) -> dict[str, list[int]]:
    """Each group's tasks, in the table's order."""
    groups = defaultdict(list)
    for index, task in enumerate(line.tasks):
        if task.group:
            groups[task.group].append(index)
    return dict(groups)


def fresh_group_name(line: Line) -> str:
    taken = set(map(name_key, groups_of(line)))
    return next(name for count in itertools.count(1) if name_key(name := f"Group {count}") not in taken)


def spelt_as_known(line: Line, name: str) -> str:
    """The group that the line has by this name, if need be in another case, or else the name with tidy spaces."""
    if name in (groups := groups_of(line)):
        return name
    if not (name := " ".join(name.split())):
        raise InputError("A group needs a name.")
    return next((known for known in groups if name_key(known) == name_key(name)), name)


def with_known_spellings(line: Line, rows: Collection[int]) -> Line:
    """The groups that were just typed into these rows are spelt as the other rows have them, or as first typed."""
    others = dict.fromkeys(task.group for row, task in enumerate(line.tasks) if row not in rows)
    known, tasks = {name_key(name): name for name in reversed(others)}, list(line.tasks)
    for row in sorted(rows):
        if (name := tasks[row].group) not in others:
            tasks[row] = replace(tasks[row], group=known.setdefault(name_key(name), " ".join(name.split())))
    return replace(line, tasks=tuple(tasks))


def grouped(line: Line, ids: Collection[str], name: str) -> Line:
    """An empty name takes the tasks out of their groups."""
    return change_tasks(line, ids, group=name)


def renamed_group(line: Line, old: str, name: str) -> Line:
    if (known := spelt_as_known(line, name)) != old and known in groups_of(line):
        raise InputError(f"Another group is named {known}.")
    name = " ".join(name.split())
    return grouped(with_group_renamed(line, old, name), {task.id for task in line.tasks if task.group == old}, name)


def as_copies(line: Line, tasks: Sequence[Task]) -> list[Task]:
    """Copies of a whole group make a group of their own, such as 'Wheel (2)'. Other copies join their originals."""
    groups, counts = groups_of(line), Counter(task.group for task in tasks)
    names = {name: unused_name(name, groups) for name, own in groups.items() if counts[name] >= len(own)}
    return [replace(task, group=names.get(task.group, task.group)) for task in tasks]


def columns_like_groups(line: Line) -> list[str]:
    """The headers of the plant's own columns that sort the tasks into a few sets, the likeliest first."""
    found = _cohesions(line)
    return sorted(found, key=found.__getitem__, reverse=True)


def likely_group_column(line: Line) -> str | None:
    """One whose values keep linked tasks together, or neighbours in the table where there are few links."""
    found = _cohesions(line)
    return max((header for header in found if found[header] >= _LEAST_COHESION), key=found.__getitem__, default=None)


@shared_by("tasks", "columns")
def _cohesions(line: Line) -> dict[str, float]:
    count, found = len(line.tasks), {}
    pairs = line.links if len(line.links) >= count / 2 else tuple(itertools.pairwise(range(count)))
    for column in line.columns:
        if column.role != "field" or column.limit is not None:
            continue
        values = [name_key(entry_text(entry)) for entry in line.extras.entries(column.header)]
        sizes = Counter(filter(None, values))
        if len(sizes) > 1 and sizes.total() >= max(_LEAST_FILLED * count, _LEAST_MEAN_SIZE * len(sizes)):
            alike = sum(values[one] == values[other] != "" for one, other in pairs) / len(pairs)
            found[column.header] = alike - sum((size / count) ** 2 for size in sizes.values())
    return found
