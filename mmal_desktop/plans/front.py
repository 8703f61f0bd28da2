"""Many plans for one instance, kept as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args, overload

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.noise import noise_in
from mmal_desktop.plans.plan import ForInstance, Plan
from mmal_desktop.plans.recommending import Recommendation, recommend
from mmal_desktop.plans.teams import posts_of, team_from, with_team
from mmal_desktop.problem.goals import DEVIATION, GOAL, RELIEF, USAGE, ranking
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.moves import moved, parted, priced
from mmal_desktop.problem.routes import routes_by_steps, usual_routes
from mmal_desktop.timing.holding import holds, is_relief_certain, least_possible_relief, room_to_spare
from mmal_desktop.timing.relief import relief_of
from mmal_desktop.timing.rounds import todays_time_between

Pick = Literal["recommended", "even", "utility", "steady"]


_ARRAYS = "objectives", "assignments", "sequences", "utility_work", "crews", "teams", "between"


@dataclass(frozen=True, eq=False)
class Front(ForInstance):
    """Distinct plans of which none beats another, as parallel arrays; indexing or iterating gives `Plan`s."""

    instance: Instance
    objectives: Floats
    """Plans × the values of `ranked_by`, by rising goal."""
    assignments: Ints
    sequences: Ints
    utility_work: Floats
    """Each plan's, whatever the goal."""
    crews: Ints | None = None
    """Plans × each task's seat and its step × hands. None on an additive instance, whose plans have the usual order."""
    teams: Ints | None = None
    """Plans × the instance's people: each one's station times the seats, plus the seat, or -1. None without people."""
    between: Floats | None = None
    """Each plan's time between tasks, of all workers on an average unit. None where there is no such time."""
    by_moves: tuple[Plan, ...] = ()
    """With a current line: the best in the priced goal for each number of moves that gains something."""
    holding_by_moves: tuple[Plan, ...] = ()
    """The same among the plans that hold the takt, and those that walk no more than today, where they are others.

    The least relief may overload a worker. A more even plan that is recommended in the place of one is here too.
    """
    is_still_falling: bool = False
    """Whether those were still getting better when the search ended."""
    algorithm: str = ""
    seed: int = 0
    generation: int = 0
    evaluations: int = 0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        for array in (self.objectives, self.assignments, self.sequences):
            array.flags.writeable = False
        assert (self.crews is None) == self.instance.is_additive

    @property
    def seats(self) -> Ints | None:
        return None if self.crews is None else self.crews[:, 0]

    @property
    def _columns(self) -> tuple[Ints, ...]:
        return (self.assignments,) if self.crews is None else (self.assignments, self.crews[:, 0], self.crews[:, 1])

    @cached_property
    def moves(self) -> Ints:
        """How many tasks each plan moves."""
        return np.asarray(moved(self.instance, *self._columns).sum(axis=1))

    @cached_property
    def parted(self) -> Ints:
        """How many pairs of related tasks each plan parts."""
        return np.asarray(parted(self.instance, *self._columns).sum(axis=1))

    @cached_property
    def balances(self) -> Ints:
        """A row for each plan, which is the same for plans that differ in their launch order alone."""
        return np.hstack(self._columns if self.teams is None else (*self._columns, self.teams))

    def balanced_as(self, plan: Plan) -> Flags:
        columns = [plan.assignment] if plan.instance.is_additive else [plan.assignment, *plan.columns[1:]]
        balance = np.concatenate([*columns, posts_of(plan.instance)]).astype(self.balances.dtype)
        if len(balance) != self.balances.shape[1]:
            return np.zeros(len(self), dtype=bool)
        return np.asarray((self.balances == balance).all(axis=1))

    @property
    def least_goal(self) -> float:
        return float(self.objectives[:, GOAL].min())

    @cached_property
    def known_relief(self) -> Floats | None:
        """Each plan's, where the search has ranked them by it."""
        return dict(zip(self.ranked_by, self.objectives.T, strict=True)).get(RELIEF)

    @cached_property
    def relief(self) -> Floats:
        """Each plan's, whatever the goal."""
        if self.known_relief is not None:
            return self.known_relief
        if self.crews is not None:
            return np.array([plan.relief for plan in self])
        return relief_of(self.instance, self.assignments, self.sequences)

    @cached_property
    def room(self) -> Floats:
        """The least that a worker has to spare beside the tasks, in each plan. The time between them takes some."""
        instance, seats, places = self.instance, len(self.instance.crewing.seats), len(self.instance.stations)
        posts = self.assignments[:, instance.hands].astype(int) * seats + (0 if self.seats is None else self.seats)
        times = instance.mean_times[instance.hands]
        loads = np.array([np.bincount(own, times, places * seats) for own in posts], dtype=float)
        room = room_to_spare(instance, loads.reshape(-1, places * seats), np.repeat(instance.crewing.copies, seats))
        return np.asarray(room.min(axis=1))

    @cached_property
    def holds(self) -> Flags:
        """Whether each plan holds the takt."""
        if self.known_relief is not None or self.teams is not None:
            found = holds(self.instance, self.room if self.teams is None else 0.0, self.relief)
            # Only a plan that needs some relief can have an overloaded worker or a hurried task.
            may_differ = self.instance.has_further_times or self.teams is not None
            rows = np.flatnonzero(found & (self.relief > 0) & may_differ)
            found[rows] = [plan.holds for plan in self.take(rows)]
            return found
        # Relief is not known, and slow to work out. None is allowed, so first ask what settles most plans quickly.
        instance, found = self.instance, self.room >= 0
        is_open = np.full(len(self), True) if instance.work_varies else self.objectives[:, GOAL] > 0
        if len(rows := np.flatnonzero(found & is_open)):
            if self.crews is not None:
                found[rows] = [not is_relief_certain(instance, plan.workers, plan.sequence) for plan in self.take(rows)]
            elif instance.work_varies:
                least = least_possible_relief(instance, self.assignments[rows], self.sequences[rows])
                found[rows] = holds(instance, self.room[rows], least)
        if len(rows := np.flatnonzero(found & is_open)):
            found[rows] = holds(instance, self.room[rows], self.take(rows).relief)
        return found

    @cached_property
    def walks_more(self) -> Flags:
        """Whether each plan has more time between tasks than today's line."""
        return np.full(len(self), False) if self.between is None else self.between > todays_time_between(self.instance)

    @property
    def for_few_moves(self) -> tuple[Plan, ...]:
        return self.by_moves + self.holding_by_moves

    def with_curve_of(self, plans: "Front") -> "Front":
        """These plans, with the best of those others for each number of moves."""
        curve, may_differ = best_by_moves(plans), plans.instance.has_current_line and plans.instance.allowance > 0
        holding = best_by_moves(plans.take(np.flatnonzero(plans.holds))) if may_differ and len(plans) else ()
        if plans.walks_more.any():
            is_sparing = ~plans.walks_more & (plans.holds | ~plans.holds.any())
            holding += best_by_moves(plans.take(np.flatnonzero(is_sparing)))
        others = tuple(plan for plan in dict.fromkeys(holding) if plan not in curve)
        return replace(self, by_moves=curve, holding_by_moves=others)

    @cached_property
    def with_few_moves(self) -> "Front":
        """These plans, then those that are worth having only for their few moves."""
        extra = [plan for plan in self.for_few_moves if self.find(plan) is None]
        return self.joined(Front.of(self.instance, extra)) if extra else self

    @classmethod
    def of(cls, instance: Instance, plans: Sequence[Plan], *, has_utility_work: bool = True, **run: Any) -> "Front":
        """A front of exactly these plans, ranked by this instance's goal; `run` gives the fields from `by_moves` on.

        Utility work is slow to work out, and is NaN for a caller that does without it.
        """
        keys = [objective.key for objective in ranking(instance.goal)]
        if not instance.is_additive:
            run["crews"] = np.array([plan.columns[1:] for plan in plans], dtype=np.int16).reshape(
                -1, 2, len(instance.hands)
            )
        if instance.gaps:
            run["between"] = np.array([plan.between.sum() for plan in plans], dtype=float)
        if instance.people:
            run["teams"] = np.array([posts_of(plan.instance) for plan in plans], np.int16).reshape(
                -1, len(instance.people)
            )
        return cls(
            instance.at_standard_pace,
            np.array([[getattr(plan, key) for key in keys] for plan in plans], dtype=float).reshape(-1, len(keys)),
            np.array([plan.assignment for plan in plans], dtype=np.int16).reshape(-1, len(instance.tasks)),
            np.array([plan.sequence for plan in plans], dtype=np.int16).reshape(len(plans), instance.cycle.units),
            np.array([plan.utility_work if has_utility_work else np.nan for plan in plans], dtype=float),
            **run,
        )

    def take(self, rows: Ints) -> "Front":
        """These plans alone, from the same run."""
        arrays: dict[str, Any] = {name: own[rows] for name in _ARRAYS if (own := getattr(self, name)) is not None}
        return replace(self, **arrays, by_moves=(), holding_by_moves=())

    def joined(self, other: "Front") -> "Front":
        """These plans and then the other's, whether or not one beats another."""
        names = [name for name in _ARRAYS if getattr(self, name) is not None]
        arrays: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in names}
        return Front(self.instance, **arrays)

    def __len__(self) -> int:
        return len(self.objectives)

    @overload
    def __getitem__(self, index: int) -> Plan: ...

    @overload
    def __getitem__(self, index: slice) -> list[Plan]: ...

    def __getitem__(self, index: int | slice) -> Plan | list[Plan]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        assignment, sequence = self.assignments[index].tolist(), tuple(self.sequences[index].tolist())
        if self.crews is None:
            routes = usual_routes(self.instance, assignment)
        else:
            seats, steps = self.crews[index].tolist()
            routes = routes_by_steps(assignment, seats, steps, self.instance.pairs)
        deviation, _, usage = self.objectives[index].tolist()
        relief = None if self.known_relief is None else float(self.known_relief[index])
        instance = self.instance
        if self.teams is not None:
            instance = with_team(instance, routes, team_from(instance, self.teams[index].tolist()))
        return Plan(instance, routes, sequence, deviation, float(self.utility_work[index]), usage, relief)

    def __iter__(self) -> Iterator[Plan]:
        return (self[index] for index in range(len(self)))

    def find(self, plan: Plan) -> int | None:
        """The plan's row, if it is on this front."""
        if len(plan.sequence) != self.sequences.shape[1] or (self.crews is None and not plan.follows_from_assignment):
            return None
        rows = np.flatnonzero((self.sequences == plan.sequence).all(axis=1) & self.balanced_as(plan))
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

    @cached_property
    def recommendation(self) -> Recommendation:
        """Its rows are those of `with_few_moves`."""
        plans = self.with_few_moves
        values = plans.objectives, plans.moves, plans.parted, plans.holds
        return recommend(self.instance, *values, plans.__getitem__, plans.walks_more)

    def recommended(self) -> Plan:
        """The plan that a plant would run. On a line that runs today, it may be one of `for_few_moves`."""
        return self.with_few_moves[self.recommendation.row]


def best_by_moves(plans: Front) -> tuple[Plan, ...]:
    """Of these plans, the best in the priced goal for each number of moves that gains something."""
    if not plans.instance.has_current_line or not len(plans):
        return ()
    goal, order = priced(plans.objectives[:, GOAL], plans.parted), goal_order(plans.objectives)
    order = order[np.lexsort((plans.parted[order], goal[order], plans.moves[order]))]
    least = np.minimum.accumulate(goal[order])
    return tuple(plans[row] for row in order[np.diff(least, prepend=np.inf) < -noise_in(least)].tolist())


def goal_order(objectives: Floats) -> Ints:
    """The rows by rising goal, then by deviation, then by part usage."""
    return np.lexsort(objectives[:, [USAGE, DEVIATION, GOAL]].T)
