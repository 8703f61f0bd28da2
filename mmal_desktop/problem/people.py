"""The people who work the line, and how quickly each does each task."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.problem.columns import entry_text, name_key
from mmal_desktop.problem.tasks import Task

BY_TASK, BY_GROUP, BY_ZONE = "id", "group", "zone"


@dataclass(frozen=True)
class Person:
    name: str
    paces: tuple[tuple[str, float], ...] = ()
    """Skills, each with a pace. At 1 a task takes its standard time, and at 0.8 a quarter longer. A skill that is not
    listed is one that the person is not trained for."""
    is_here: bool = True


@dataclass(frozen=True)
class People:
    """Without any, all workers are at 100% on everything."""

    persons: tuple[Person, ...] = ()
    skills_by: str = BY_TASK
    """What a task's skill is: its id, its group, its zone, or its cell in the own column with this `column_key`."""
    places: int | None = None
    """How many workers the line had when someone was last free. Those who come back fill no more places than these."""

    @property
    def present(self) -> tuple[Person, ...]:
        return tuple(person for person in self.persons if person.is_here)

    def skill_of(self, task: Task) -> str:
        """Blank where it takes none, so that everyone can do it at 100%."""
        if self.skills_by in (BY_TASK, BY_GROUP, BY_ZONE):
            return str(getattr(task, self.skills_by))
        return entry_text(task.entry(self.skills_by.removeprefix("column ")))

    def key_of(self, skill: str) -> str:
        """Ids must match exactly, and other skills in any case."""
        return skill if self.skills_by == BY_TASK else name_key(skill)

    def paces(self, persons: Sequence[Person], tasks: Sequence[Task]) -> Floats:
        """Persons × tasks, with 0 for not trained."""
        if not persons:
            return np.zeros((0, len(tasks)))
        key = cache(self.key_of)
        skills, columns = np.unique([key(self.skill_of(task)) for task in tasks], return_inverse=True)
        known = ({"": 1.0} | {key(skill): pace for skill, pace in person.paces} for person in persons)
        by_skill = np.array([[own.get(skill, 0.0) for skill in skills.tolist()] for own in known])
        return by_skill.reshape(len(persons), len(skills)).take(columns, axis=1)

    def with_ids(self, new: Mapping[str, str]) -> "People":
        """Paces by task follow their tasks. Those of a task that has no new id are dropped."""
        if self.skills_by != BY_TASK:
            return self
        paces = (tuple((new[name], pace) for name, pace in person.paces if name in new) for person in self.persons)
        return replace(self, persons=tuple(replace(p, paces=own) for p, own in zip(self.persons, paces, strict=True)))
