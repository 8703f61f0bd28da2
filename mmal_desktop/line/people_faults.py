"""What a table of people asks of a line."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mmal_desktop.common.errors import Fault, InputError
from mmal_desktop.common.limits import MAX_PEOPLE, QUICKEST_PACE, SLOWEST_PACE
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import column_key
from mmal_desktop.problem.people import BY_GROUP, BY_TASK, BY_ZONE
from mmal_desktop.problem.rules import tasks_text


def people_faults(line: Line) -> Iterator[Fault]:
    if line.people.persons:
        yield from list(_table(line)) or _training(line)


def pace_fault(pace: float) -> str | None:
    """What it must be, if it is not."""
    if SLOWEST_PACE <= pace <= QUICKEST_PACE:
        return None
    return f"from {100 * SLOWEST_PACE:g}% to {100 * QUICKEST_PACE:,g}%, not {100 * pace:g}%"


def _table(line: Line) -> Iterator[Fault]:
    people = line.people
    if len(people.persons) > MAX_PEOPLE:
        yield Fault(f"The line has {len(people.persons):,} people; the limit is {MAX_PEOPLE:,}.", "people")
    for name, count in Counter(person.name for person in people.persons).items():
        if count > 1 or not name:
            yield Fault(f"{count} people are named {name}." if name else "A person has no name.", "people")
    for person in people.persons:
        for skill, span in ((skill, fault) for skill, pace in person.paces if (fault := pace_fault(pace))):
            yield Fault(f"{person.name}'s pace for {skill} must be {span}. Leave it blank for not trained.", "people")
    if people.skills_by not in (BY_TASK, BY_GROUP, BY_ZONE, *(column_key(column.header) for column in line.columns)):
        yield Fault(f"People's skills go by the task table's {people.skills_by}, which it no longer has.", "people")
    if not people.present:
        yield Fault("No one is here today. Tick at least one name.", "people")


def _training(line: Line) -> Iterator[Fault]:
    people, needed = line.people, np.bincount(line.hands, minlength=len(line.tasks))
    trained = (people.paces(people.present, line.tasks) > 0).sum(axis=0)
    absent = [person for person in people.persons if not person.is_here]
    for count, cause in ((0, "No one who is here is trained for {}."), (1, "It takes two for {}, and one is trained.")):
        if tasks := np.flatnonzero((trained == count) & (needed > count)).tolist():
            can = people.paces(absent, [line.tasks[task] for task in tasks]).sum(axis=1)
            names = [person.name for person, is_trained in zip(absent, can, strict=True) if is_trained]
            way = f"Trained, but not here: {listed(names)}." if names else "Give someone a pace for that."
            yield Fault(f"{cause.format(tasks_text(line, tasks))} {way}", "people", tuple(tasks))


def require_enough_people(line: Line) -> None:
    """It is no fault of the line, whose stations can be manned by fewer."""
    if line.people.persons and (here := len(line.people.present)) < line.worker_count:
        raise InputError(
            f"This takes {counted(line.worker_count, 'worker')}, but only {here:,} of the people are here."
        )
