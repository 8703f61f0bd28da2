"""A plan, and a front of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, get_args, overload

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import noise_in
from mmal_desktop.model.objectives import DEVIATION, GOAL, USAGE, Measure, ranking
from mmal_desktop.model.workers import Worker, workers_of

Pick = Literal["recommended", "even", "utility", "steady"]

UTILITY_MARGIN = 0.25
WORK_MARGIN = 0.001


class _Ranked:
    line: Line

    @property
    def ranked_by(self) -> tuple[Measure, ...]:
        return ranking(self.line.goal)

    @property
    def goal(self) -> Measure:
        return self.ranked_by[GOAL]


@dataclass(frozen=True)
class Plan(_Ranked):
    """A balance and a launch order, with the line that they are for. Plans are equal when those two are."""

    assignment: tuple[int, ...]
    """For each of the line's tasks, its station's place along the line, from 0."""
    sequence: tuple[int, ...]
    """One cycle, as indexes into the line's models."""
    line: Line = field(compare=False, repr=False)
    workload_deviation: float = field(compare=False)
    utility_work: float = field(compare=False)
    part_usage: float = field(compare=False)
    other_goal: float | None = field(default=None, compare=False, repr=False)
    """The value of the line's goal, if that is not utility work."""

    @property
    def goal_value(self) -> float:
        return self.utility_work if self.other_goal is None else self.other_goal

    @property
    def objectives(self) -> tuple[float, float, float]:
        """The values of `ranked_by`."""
        return self.workload_deviation, self.goal_value, self.part_usage

    @cached_property
    def workers(self) -> tuple[Worker, ...]:
        return workers_of(self.line, self.assignment)

    @property
    def moved_tasks(self) -> list[int]:
        """Indexes of the tasks that leave the station that they are on today."""
        return list(np.flatnonzero(self.line.moved(np.array(self.assignment))).tolist())


@dataclass(frozen=True, eq=False)
class Front(_Ranked):
    """Distinct plans of which none beats another, as parallel arrays; indexing or iterating gives `Plan`s."""

    line: Line
    objectives: Floats
    """Plans × the values of `ranked_by`, by rising goal."""
    assignments: Ints
    sequences: Ints
    by_moves: tuple[Plan, ...] = ()
    """With a current line: the best in the goal for each number of moves that gains something."""
    algorithm: str = ""
    seed: int = 0
    generation: int = 0
    evaluations: int = 0
    seconds: float = 0.0
    utility_work: Floats | None = None
    """Each plan's, if the line's goal is another, so that `objectives` lacks it."""

    def __post_init__(self) -> None:
        for array in (self.objectives, self.assignments, self.sequences):
            array.flags.writeable = False
        assert (self.utility_work is None) == (self.line.goal == "utility")

    @property
    def least_goal(self) -> float:
        return float(self.objectives[:, GOAL].min())

    @classmethod
    def of(cls, line: Line, plans: Sequence[Plan], **run: Any) -> "Front":
        """A front of exactly these plans; `run` gives the fields from `by_moves` on."""
        return cls(
            line,
            np.array([plan.objectives for plan in plans], dtype=float).reshape(-1, len(ranking(line.goal))),
            np.array([plan.assignment for plan in plans], dtype=np.int16).reshape(-1, len(line.tasks)),
            np.array([plan.sequence for plan in plans], dtype=np.int16).reshape(-1, line.cycle.units),
            utility_work=None if line.goal == "utility" else np.array([plan.utility_work for plan in plans]),
            **run,
        )

    def take(self, rows: Ints) -> "Front":
        """These plans alone."""
        utility = None if self.utility_work is None else self.utility_work[rows]
        arrays = self.objectives[rows], self.assignments[rows], self.sequences[rows]
        return Front(self.line, *arrays, utility_work=utility)

    def joined(self, other: "Front") -> "Front":
        """These plans and then the other's, whether or not one beats another."""
        names = "objectives", "assignments", "sequences", *["utility_work"] * (self.utility_work is not None)
        arrays: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in names}
        return Front(self.line, **arrays)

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
        deviation, goal, usage = self.objectives[index].tolist()
        if self.utility_work is None:
            return Plan(assignment, sequence, self.line, deviation, goal, usage)
        return Plan(assignment, sequence, self.line, deviation, float(self.utility_work[index]), usage, goal)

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
        """The recommended plan, or the best in one objective, with ties going to the better in the goal."""
        if which not in get_args(Pick):
            raise InputError(f"There is no pick '{which}'; choose from {', '.join(get_args(Pick))}.")
        if which == "recommended":
            return self.recommended()
        values = self.objectives[:, {"even": DEVIATION, "utility": GOAL, "steady": USAGE}[which]]
        tied = np.flatnonzero(values <= values.min() + noise_in(values))
        return self[int(tied[goal_order(self.objectives[tied])[0]])]

    @property
    def utility_ceiling(self) -> float:
        """The most that a recommended plan may have of the goal."""
        return self.least_goal + max(UTILITY_MARGIN * self.least_goal, WORK_MARGIN * float(self.line.task_work.sum()))

    def recommended(self) -> Plan:
        """Of the plans close to the best in the goal, the one nearest the ideal point."""
        span = np.ptp(self.objectives, axis=0)
        span[span <= noise_in(self.objectives)] = np.inf
        distance = np.linalg.norm((self.objectives - self.objectives.min(axis=0)) / span, axis=1)
        return self[int(np.argmin(np.where(self.objectives[:, GOAL] <= self.utility_ceiling, distance, np.inf)))]


def goal_order(objectives: Floats) -> Ints:
    """The rows by rising goal, then by deviation, then by part usage."""
    return np.lexsort(objectives[:, [USAGE, DEVIATION, GOAL]].T)
