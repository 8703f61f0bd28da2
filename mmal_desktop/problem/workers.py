"""A worker is who has a load, a trace and a sheet. A station is a place, with one worker or a crew."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.problem.crewing import LETTERS, seat_tag, seat_words
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Route, Routes


@dataclass(frozen=True)
class Worker:
    station: int
    """Its place along the line, from 0."""
    tasks: tuple[int, ...]
    """Indexes of the line's tasks, in working order."""
    place: str
    """Where the worker stands, in words."""
    tag: str
    """Names the worker on an axis."""
    seat: int = 0
    copies: int = 1
    """So many people have this job, and take units in turn."""
    people: tuple[str, ...] = ()
    """Their names, on a line with a table of people."""

    @property
    def label(self) -> str:
        """Names the worker in titles and sentences."""
        if not (names := ", ".join(self.people)):
            return self.place
        return f"{self.place[:-1]}, {names})" if self.place.endswith(")") else f"{self.place} ({names})"

    @property
    def name(self) -> str:
        """The label within a sentence."""
        return f"s{self.label[1:]}"


def workers_of(instance: Instance, routes: Routes) -> tuple[Worker, ...]:
    """Along the line, with those who have no task."""
    busy = {(station, seat): tasks for station, seat, tasks in routes}
    posts = sorted(_with_idle(instance.at_standard_pace, busy))
    sizes = Counter(place for place, _ in posts)
    workers = tuple(worker_at(instance, *post, busy.get(post, ()), is_alone=sizes[post[0]] == 1) for post in posts)
    return _with_people(instance, workers) if instance.team else workers


def _with_people(instance: Instance, workers: Sequence[Worker]) -> tuple[Worker, ...]:
    """A post with no task gets the next of those who have none."""
    names, spare = defaultdict[Post, list[str]](list), (name for name in instance.people if name not in instance.team)
    for name in filter(instance.team.__contains__, instance.people):
        names[instance.team[name]].append(name)
    own = (names[w.station, w.seat] if w.tasks else itertools.islice(spare, w.copies) for w in workers)
    return tuple(replace(worker, people=tuple(people)) for worker, people in zip(workers, own, strict=True))


def team_of(workers: Iterable[Worker]) -> dict[str, Post]:
    return {name: (worker.station, worker.seat) for worker in workers for name in worker.people}


def routes_of(workers: Iterable[Worker]) -> Routes:
    return tuple(Route(worker.station, worker.seat, worker.tasks) for worker in workers if worker.tasks)


def worker_at(floor: ShopFloor, place: int, seat: int, tasks: Iterable[int] = (), *, is_alone: bool = False) -> Worker:
    """One who is alone needs no letter to be told apart."""
    name, copies = floor.crewing.seats[seat], floor.crewing.copies[place]
    name = "" if is_alone and name == LETTERS[0] else name
    label, tag = floor.station_label(place) + seat_words(name), floor.station_tag(place) + seat_tag(name)
    return Worker(place, tuple(tasks), label, tag, seat, copies)


def _with_idle(instance: Instance, busy: dict[tuple[int, int], tuple[int, ...]]) -> set[tuple[int, int]]:
    """Workers without a task stand where a station must have them, and then where the work is heaviest."""
    crewing, posts, places = instance.crewing, set(busy), range(len(instance.stations))
    sizes, work = Counter(place for place, _ in posts), np.zeros(len(places))

    def add(place: int) -> None:
        posts.add(next((place, seat) for seat in range(len(crewing.seats)) if (place, seat) not in posts))
        sizes[place] += 1

    for place in places:
        for _ in range(crewing.least[place] - sizes[place]):
            add(place)
    if (spare := instance.worker_count - crewing.heads(sizes[place] for place in places)) > 0:
        for (place, _), tasks in busy.items():
            work[place] = max(work[place], instance.task_work[list(tasks)].sum() / crewing.copies[place])
        for place in sorted(places, key=lambda place: (-crewing.copies[place], -work[place])):
            while sizes[place] < crewing.most[place] and spare >= crewing.copies[place]:
                add(place)
                spare -= crewing.copies[place]
    return posts


def doers(workers: Sequence[Worker]) -> Ints:
    """For each task, the index of its worker, or of the first of its two."""
    return _indexes(workers)[np.unique(_tasks(workers), return_index=True)[1]]


def all_doers(workers: Sequence[Worker]) -> dict[int, tuple[int, ...]]:
    """For each task, the index of its worker, or those of its two."""
    found: dict[int, tuple[int, ...]] = {}
    for index, worker in enumerate(workers):
        for task in worker.tasks:
            found[task] = (*found.get(task, ()), index)
    return found


def partners(workers: Sequence[Worker]) -> dict[tuple[int, int], int]:
    """By a worker's index and a task for two, the index of the other who does it."""
    first, pairs = doers(workers), zip(_indexes(workers).tolist(), _tasks(workers), strict=True)
    seconds = [(int(first[task]), task, worker) for worker, task in pairs if worker != first[task]]
    return {(one, task): other for a, task, b in seconds for one, other in ((a, b), (b, a))}


def worker_sums(workers: Sequence[Worker], by_task: Floats) -> Floats:
    """A row for each task becomes one for each worker. A task for two counts for both."""
    sums = np.zeros((len(workers), *by_task.shape[1:]))
    np.add.at(sums, _indexes(workers), by_task[_tasks(workers)])
    return sums


def worker_times(instance: Instance, workers: Sequence[Worker]) -> Floats:
    """Workers × models: the tasks' work on one unit."""
    return worker_sums(workers, instance.times)


def _indexes(workers: Sequence[Worker]) -> Ints:
    return np.repeat(np.arange(len(workers)), [len(worker.tasks) for worker in workers])


def _tasks(workers: Sequence[Worker]) -> list[int]:
    return [task for worker in workers for task in worker.tasks]


def copies_of(workers: Sequence[Worker]) -> Ints:
    return np.array([worker.copies for worker in workers])


def headcount(instance: Instance, workers: Sequence[Worker]) -> int:
    """The line's workers, or more if these are more, as today's may be."""
    return max(instance.worker_count, sum(worker.copies for worker in workers))
