"""Plants often write a task for two as twin rows, one for each worker. As two tasks for two, it would count double."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_workers_that_fit
from mmal_desktop.problem.columns import Entry, entry_text, items_of, name_key
from mmal_desktop.problem.crewing import across
from mmal_desktop.problem.people import BY_TASK, People, Person
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.working_order import in_order

_PERSON = r"(?:person\w*|worker|operator|op|man|mann|werker|mitarbeiter|ma|op[eé]rateur|operario|operador|operatore)"
_ROLE = re.compile(
    rf"[\s(\[,/:–-]+(?:(?:[12](?:st|nd|\.|e|ème|º|°)?|first|second[ae]?|erster?|zweiter?|segund[ao])\s*{_PERSON}"
    rf"|{_PERSON}\.?\s*[12ab]|helper|assist\w*|partner|helfer|aide|ayudante|보조|補助|辅助)[)\]\s]*$"
)
"""Ends a name, and says whose row it is: '(2nd person)', ' - helper'."""
_SIDE = re.compile(r"[\s(\[,/:–-]+(?:lh|rh|l|r|left|right|links|rechts|gauche|droite|izquierda|derecha)[)\]\s]*$")
_MOST_ALIKE = 50
"""Each task is compared with so many later ones that have its times and its station."""


class Twins(NamedTuple):
    first: str
    second: str
    is_sure: bool
    """Otherwise they may be two tasks, as when a left and a right wheel each take two."""


def find_twins(line: Line) -> list[Twins]:
    """Rows with the same times, units and station, that are not linked, and of which one at least is for two."""
    if not any(task.is_for_two for task in line.tasks):
        return []
    alike = defaultdict[object, list[Task]](list)
    for task in line.tasks:
        if task.is_for_two or _ROLE.search(name_key(task.name)):
            alike[task.times, name_key(task.when), task.take_rate, task.current].append(task)
    taken, twins = set[str](), []
    for pair in sorted((pair for own in alike.values() for pair in _pairs(own)), key=lambda pair: not pair.is_sure):
        if taken.isdisjoint(pair[:2]) and not _are_linked(line, pair):
            taken.update(pair[:2])
            twins.append(pair)
    return twins


def _are_linked(line: Line, twins: Twins) -> bool:
    """Directly or by way of other tasks. As one task they would then close a loop."""
    order = line.todays_order
    if not order.tasks:  # The draft has a loop already, which its faults name.
        return False
    before, after = sorted(order.rank[line.task_index[name]] for name in twins[:2])
    return bool(order.linked[after] >> before & 1)


def _pairs(tasks: Sequence[Task]) -> Iterator[Twins]:
    for at, one in enumerate(tasks):
        for other in tasks[at + 1 : at + 1 + _MOST_ALIKE]:
            is_linked = one.id in other.predecessors or other.id in one.predecessors
            has_one_worker = one.current_worker == other.current_worker != ""
            if is_linked or has_one_worker or not (one.is_for_two or other.is_for_two):
                continue
            if one.predecessors and other.predecessors and set(one.predecessors) != set(other.predecessors):
                continue
            if (is_sure := _likeness(one, other)) is not None:
                first, second = sorted((one, other), key=lambda task: bool(_ROLE.search(name_key(task.name))))
                yield Twins(first.id, second.id, is_sure)


def _likeness(one: Task, other: Task) -> bool | None:
    """True for twins, False if they may be, and None if nothing says so."""
    names = name_key(one.name), name_key(other.name)
    stems = {_ROLE.sub("", name) for name in names}
    ids = {re.sub(r"(?<=\d)(?:[-./_ ]?[^\W\d]|[-./_][12])$", "", task.id) for task in (one, other)}
    is_bound = one.together == other.together != ""
    has_both_workers = bool(one.current_worker and other.current_worker)
    if len(stems) == 1 and any(names):
        return names[0] != names[1] or len(ids) == 1 or is_bound or has_both_workers
    if len(ids) == 1 and is_bound:
        return True
    has_one_stem = any(names) and len({_SIDE.sub("", stem) for stem in stems}) == 1
    return False if has_one_stem or is_bound or (len(ids) == 1 and has_both_workers) else None


def join_twins(line: Line, twins: Sequence[Twins] | None = None) -> Line:
    """Each pair becomes one task for two, under the first one's id. Without `twins`, the sure ones do.

    The tasks' `persons` must be set. The line gets room for two workers at a station if any task needs that.
    """
    twins = [pair for pair in find_twins(line) if pair.is_sure] if twins is None else twins
    if twins:
        line = _joined(line, {pair.second: pair.first for pair in twins})
    if line.workers_per_station > 1 or not any(task.is_for_two for task in line.tasks):
        return line
    return with_workers_that_fit(replace(line, workers_per_station=2))


def _joined(line: Line, firsts: Mapping[str, str]) -> Line:
    seconds = {first: line.tasks[line.task_index[second]] for second, first in firsts.items()}
    rest = [task for task in line.tasks if task.id not in firsts]
    listing = {column.header for column in line.columns if column.role in ("tool", "parts")}
    labels: dict[str, str] = {}
    for task in (task for task in rest if task.id in seconds and task.together):
        labels[seconds[task.id].together or task.together] = task.together
    steps = _steps(line, firsts)

    def named(ids: Sequence[str], own: str) -> tuple[str, ...]:
        return tuple(name for name in dict.fromkeys(firsts.get(name, name) for name in ids) if name != own)

    def mended(task: Task) -> Task:
        task = _as_one(task, seconds[task.id], listing) if task.id in seconds else task
        return replace(
            task,
            predecessors=named(task.predecessors, task.id),
            freed=named(task.freed, task.id),
            together=labels.get(task.together, task.together),
            current_step=steps.get(task.id, task.current_step),
        )

    tasks = list(map(mended, rest))
    shared = [task.together for task in tasks]
    # A label that only held the twins together has nothing left to bind.
    tasks = [t.without("together") if t.id in seconds and shared.count(t.together) == 1 else t for t in tasks]
    between = line.between.with_ids({task.id: task.id for task in tasks})
    return replace(line, tasks=tuple(tasks), between=between, people=_trained_for_either(line.people, firsts))


def _trained_for_either(people: People, firsts: Mapping[str, str]) -> People:
    """Whoever was trained for one of the two rows is trained for the task. Of two paces, the slower counts."""

    def joined(person: Person) -> Person:
        paces: dict[str, float] = {}
        for name, pace in ((firsts.get(name, name), pace) for name, pace in person.paces):
            paces[name] = min(pace, paces.get(name, pace))
        return replace(person, paces=tuple(paces.items()))

    return replace(people, persons=tuple(map(joined, people.persons))) if people.skills_by == BY_TASK else people


def _as_one(first: Task, second: Task, listing: set[str]) -> Task:
    """`listing` has the headers of the columns whose cells are lists."""
    allowed = first.allowed or second.allowed
    if not isinstance(allowed, str) and not isinstance(second.allowed, str):
        allowed = tuple(key for key in allowed if key in second.allowed) or allowed
    tied = {key for key, _ in first.allowed_workers} & {key for key, _ in second.allowed_workers}
    sides = tuple(dict.fromkeys(first.side + second.side))
    worker = first.current_worker or (second.current_worker and across(second.current_worker))
    entries = {header: _both(first.entry(header), entry, header in listing) for header, entry in second.fields}
    return replace(
        first.with_entries(entries),
        persons=2,
        name=first.name[: found.start()] if (found := _ROLE.search(first.name.lower())) else first.name,
        predecessors=first.predecessors + second.predecessors,
        freed=first.freed + second.freed,
        side=sides if first.side and second.side and len(sides) > 1 else (),
        allowed=allowed,
        allowed_workers=tuple(
            dict.fromkeys(own for own in first.allowed_workers + second.allowed_workers if own[0] in tied)
        ),
        together=first.together or second.together,
        apart=tuple(dict.fromkeys(first.apart + second.apart)),
        current_worker=worker,
        current_partner="" if second.current_worker == across(worker) else second.current_worker,
        deviation=second.deviation if first.deviation is None else first.deviation,
        machine_time=first.machine_time or second.machine_time,
        swaps_units=first.swaps_units or second.swaps_units,
        cure_time=first.cure_time or second.cure_time,
        zone=first.zone or second.zone,
        group=first.group or second.group,
    )


def _both(own: Entry, other: Entry, is_list: bool) -> Entry:
    if own == "" or name_key(entry_text(own)) == name_key(entry_text(other)):
        return other if own == "" else own
    if is_list:
        return "; ".join(dict.fromkeys([*items_of(entry_text(own)), *items_of(entry_text(other))]))
    return f"{own}; {other}" if isinstance(own, str) and isinstance(other, str) else max(own, other, key=_amount)


def _amount(entry: Entry) -> float:
    """A column of numbers counts for each of the two workers, so the larger keeps any limit on it."""
    return float("-inf") if isinstance(entry, str) else entry


def _steps(line: Line, firsts: Mapping[str, str]) -> dict[str, int]:
    """New steps for the stations where the second worker's list would otherwise change its order."""
    steps: dict[str, int] = {}
    for key in {line.tasks[line.task_index[second]].current for second in firsts} - {None}:
        tasks = [line.tasks[row] for row in line.todays_order.listed if line.tasks[row].current == key]
        places = {task.id: at for at, task in enumerate(tasks) if task.id not in firsts}
        lists = defaultdict[str, list[int]](list)
        for task in (task for task in tasks if task.current_worker):
            lists[task.current_worker].append(places[firsts.get(task.id, task.id)])
        order = in_order(list(places.values()), [arc for own in lists.values() for arc in itertools.pairwise(own)])
        if len(order) == len(places) and order != sorted(order):
            steps |= {tasks[at].id: step for step, at in enumerate(order, 1)}
    return steps
