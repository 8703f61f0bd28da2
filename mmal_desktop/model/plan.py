"""A plan, and a front of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, overload

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import Line

OBJECTIVES = ("workload_deviation", "utility_work", "part_usage")
DEVIATION, UTILITY, USAGE = range(3)

Pick = Literal["recommended", "even", "utility", "steady"]

UTILITY_MARGIN = 0.25
WORK_MARGIN = 0.001


@dataclass(frozen=True)
class Plan:
    """A balance and a launch order, with the line that they are for. Plans are equal when those two are."""

    assignment: tuple[int, ...]
    """For each of the line's tasks, its station's place along the line, from 0."""
    sequence: tuple[int, ...]
    """One cycle, as indexes into the line's models."""
    line: Line = field(compare=False, repr=False)
    workload_deviation: float = field(compare=False)
    utility_work: float = field(compare=False)
    part_usage: float = field(compare=False)

    @property
    def objectives(self) -> tuple[float, float, float]:
        return self.workload_deviation, self.utility_work, self.part_usage

    @property
    def moved_tasks(self) -> list[int]:
        """Indexes of the tasks that leave the station that they are on today."""
        return [
            index
            for index, (task, place) in enumerate(zip(self.line.tasks, self.assignment, strict=True))
            if task.current is not None and task.current != self.line.stations[place].key
        ]


@dataclass(frozen=True, eq=False)
class Front:
    """Distinct plans of which none beats another, as parallel arrays; indexing or iterating gives `Plan`s."""

    line: Line
    objectives: Floats
    """Plans × the three objectives, by rising utility work."""
    assignments: Ints
    sequences: Ints
    by_moves: tuple[Plan, ...] = ()
    """With a current line: the least utility work for each number of moves that gains something."""
    algorithm: str = ""
    seed: int = 0
    generation: int = 0
    evaluations: int = 0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        for array in (self.objectives, self.assignments, self.sequences):
            array.flags.writeable = False

    @classmethod
    def of(cls, line: Line, plans: Sequence[Plan], **run: Any) -> "Front":
        """A front of exactly these plans; `run` gives the fields from `by_moves` on."""
        return cls(
            line,
            np.array([plan.objectives for plan in plans], dtype=float).reshape(-1, 3),
            np.array([plan.assignment for plan in plans], dtype=np.int16).reshape(-1, len(line.tasks)),
            np.array([plan.sequence for plan in plans], dtype=np.int16).reshape(-1, line.cycle.units),
            **run,
        )

    def __len__(self) -> int:
        return len(self.objectives)

    @overload
    def __getitem__(self, index: int) -> Plan: ...

    @overload
    def __getitem__(self, index: slice) -> list[Plan]: ...

    def __getitem__(self, index: int | slice) -> Plan | list[Plan]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        assignment, sequence = tuple(self.assignments[index].tolist()), tuple(self.sequences[index].tolist())
        return Plan(assignment, sequence, self.line, *self.objectives[index].tolist())

    def __iter__(self) -> Iterator[Plan]:
        return (self[index] for index in range(len(self)))

    def find(self, plan: Plan) -> int | None:
        """The plan's row, if it is on this front."""
        if (len(plan.assignment), len(plan.sequence)) != (self.assignments.shape[1], self.sequences.shape[1]):
            return None
        rows = np.flatnonzero((self.sequences == plan.sequence).all(axis=1))
        rows = rows[(self.assignments[rows] == plan.assignment).all(axis=1)]
        return int(rows[0]) if len(rows) else None

    def pick(self, which: Pick) -> Plan:
        """The recommended plan, or the best in one objective, with ties going to less utility work."""
        if which not in get_args(Pick):
            raise InputError(f"There is no pick '{which}'; choose from {', '.join(get_args(Pick))}.")
        if which == "recommended":
            return self.recommended()
        first = {"even": DEVIATION, "utility": UTILITY, "steady": USAGE}[which]
        noise = 1e-9 * max(1.0, self.objectives[:, first].max())
        tied = np.flatnonzero(self.objectives[:, first] <= self.objectives[:, first].min() + noise)
        return self[int(tied[np.lexsort(self.objectives[tied][:, [USAGE, DEVIATION, UTILITY]].T)[0]])]

    @property
    def utility_ceiling(self) -> float:
        """The most utility work that a recommended plan may have."""
        least = float(self.objectives[:, UTILITY].min())
        return least + max(UTILITY_MARGIN * least, WORK_MARGIN * float(self.line.task_work.sum()))

    def recommended(self) -> Plan:
        """Of the plans close to the least utility work, the one nearest the ideal point."""
        span = np.ptp(self.objectives, axis=0)
        span[span <= 1e-9 * np.maximum(1.0, self.objectives.max(axis=0))] = np.inf
        distance = np.linalg.norm((self.objectives - self.objectives.min(axis=0)) / span, axis=1)
        return self[int(np.argmin(np.where(self.objectives[:, UTILITY] <= self.utility_ceiling, distance, np.inf)))]
