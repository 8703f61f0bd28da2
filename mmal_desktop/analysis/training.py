"""Where a team's training is thin: work that only one can do, and the trainings that are worth trying."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import set_paces, skills_of
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.people import BY_TASK
from mmal_desktop.problem.workers import doers

_BY_SWAP = 0.5
"""Time that is saved only if people change places counts for so much, since the other may lose some."""


@dataclass(frozen=True)
class Training:
    """Someone learns some tasks, or gets quicker at them, up to the standard pace."""

    person: str
    tasks: tuple[int, ...]


def sole_tasks(line: Line) -> dict[str, list[int]]:
    """Of the people who are here: for each, the tasks that cannot be done without him or her."""
    present, needed = line.people.present, np.bincount(line.hands, minlength=len(line.tasks))
    can = line.people.paces(present, line.tasks) > 0
    sole = can & (can.sum(axis=0) == needed)
    return {person.name: np.flatnonzero(own).tolist() for person, own in zip(present, sole, strict=True) if own.any()}


def with_training(line: Line, training: Training) -> Line:
    people, row = line.people, [person.name for person in line.people.persons].index(training.person)
    return set_paces(line, {(row, people.skill_of(line.tasks[task])): 1.0 for task in training.tasks})


def _courses(line: Line) -> Iterator[tuple[int, ...]]:
    """What is learnt in one go: a skill, or where paces go by task, those of a station that everyone does alike."""
    if line.people.skills_by != BY_TASK:
        yield from map(tuple, skills_of(line, line.people).values())
        return
    paces, alike = line.people.paces(line.people.persons, line.tasks), defaultdict(list)
    for index, task in enumerate(line.tasks):
        alike[task.id if task.current is None else (task.current, paces[:, index].tobytes())].append(index)
    yield from map(tuple, alike.values())


def likely_trainings(plan: Plan, count: int) -> list[Training]:
    """Those that promise most for the heaviest loads: by time saved, or by work taken off a busier neighbour."""
    instance, workers = plan.instance, plan.workers
    loads = plan.mean_loads / [worker.copies for worker in workers]
    standard, doer = instance.at_standard_pace.mean_times, doers(workers)
    lost, urgency = np.maximum(0, instance.mean_times - standard), (loads / (loads.max() or 1.0))[doer] ** 2
    post = {name: index for index, worker in enumerate(workers) for name in worker.people}
    courses, promise = list(_courses(plan.line)), dict[Training, float]()
    for name, slowness in zip(instance.people, instance.slowness, strict=True):
        own = post.get(name)
        steps = np.ones(len(doer)) if own is None else np.abs(np.array(plan.assignment) - workers[own].station)
        near = urgency / np.maximum(1, steps)
        saved = lost * np.where(doer == own, urgency, _BY_SWAP * near)
        # Any task that a neighbour can take gives the search one more way to even the loads out.
        taken = np.minimum(standard, loads.max() - (0 if own is None else loads[own]) + standard / 4) * near / 2
        for course in (course for course in courses if slowness[course[0]] > 1):
            tasks = list(course)
            shared = np.where(doer[tasks] == own, 0, taken[tasks]).max() * (1 - 1 / slowness[course[0]])
            promise[Training(name, course)] = float(saved[tasks].sum() + shared)
    return sorted(promise, key=promise.__getitem__, reverse=True)[:count]
