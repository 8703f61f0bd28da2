"""Between an instance with crews and the kernels' arrays."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.crew_forming import formed_crews
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import posts_of, team_from, with_team
from mmal_desktop.problem.between import Gaps
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Routes, columns_of, routes_by_steps
from mmal_desktop.problem.rules import allowed_places, allowed_seats, may_pair
from mmal_desktop.problem.workers import workers_of
from mmal_desktop.solver.engine.dealing import deal, row_of
from mmal_desktop.solver.engine.encoding import Encoding, adjacency
from mmal_desktop.solver.engine.rules import pack_rules, pack_scarcity
from mmal_desktop.solver.kernels.rebalancing import OVERLOADS, WALKS_MORE
from mmal_desktop.solver.scheduled.grouping import in_usual_order
from mmal_desktop.solver.scheduled.kernels.layout import BETWEEN, GOAL, OVERLOADED, PARTS, new_layout
from mmal_desktop.solver.scheduled.kernels.problem import (
    PARTNER_SHIFT,
    RANK,
    SEAT,
    STATION,
    TEAM,
    CrewProblem,
    Further,
    Lists,
    plan_rows,
    task_arrays,
    todays_rows,
)
from mmal_desktop.solver.scheduled.kernels.scoring import score_plans
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.rounds import todays_time_between
from mmal_desktop.timing.schedule import working_order

_EFFORT_A_PLAN, _EFFORT_A_TASK = 1_000_000, 30_000
"""Of a simulation, in about nanoseconds."""
_SETTLING_BEYOND = 4
"""Launches. Even where the line stops, a way back or a machine that swaps units can hold a worker up on the next."""


class CrewEncoding(Encoding):
    """`problem` and `rules` know stations alone, and `crews` has the rest. Archives hold a plan's rows in one."""

    def __init__(self, instance: Instance, max_moves: int | None = None) -> None:
        super().__init__(instance)
        self.rules, plain, crewing = pack_rules(self, max_moves), self.problem, instance.crewing
        tasks = len(instance.tasks)
        self.relief_effort = _EFFORT_A_PLAN + _EFFORT_A_TASK * tasks * max(1, instance.cycle.units // 100)
        further = _further(instance)
        self.crews = CrewProblem(
            *task_arrays(instance, self.variances, self.models),
            plain.counts,
            plain.units,
            plain.launch_weights,
            lists(tasks, ((after, before) for before, after in instance.arcs)),
            lists(tasks, instance.arcs),
            plain.takt,
            plain.spans,
            np.array(crewing.copies, dtype=np.int64),
            np.array(crewing.least, dtype=np.int64),
            np.array(crewing.most, dtype=np.int64),
            len(crewing.seats),
            int(instance.worker_count),
            plain.mean_load,
            plain.noise,
            plain.repeating,
            plain.varies,
            max(plain.settling, _SETTLING_BEYOND if further.longest_beyond else 0),
            self._allowed(),
            self.packed_task.astype(np.int64),
            self._apart(),
            todays_rows(instance),
            self.rules.max_moves,
            self.rules.counts_moves,
            pack_scarcity(instance, np.arange(tasks)),
            further,
        )
        self.width = plan_rows(self.crews) * tasks

    def _allowed(self) -> Ints:
        instance = self.instance
        allowed = np.zeros((len(instance.tasks), len(instance.stations)), dtype=np.uint8)
        for index, task in enumerate(instance.tasks):
            if task.allowed:
                for place in allowed_places(instance, task):
                    allowed[index, place] = sum(1 << seat for seat in allowed_seats(instance, task, place))
            else:
                allowed[index] = sum(1 << seat for seat in allowed_seats(instance, task.without("allowed"), 0))
        return allowed

    def _apart(self) -> Lists:
        """A group's first task stands for it, since the group is on one station."""
        groups, rules = self.packed_task, self.rules
        first = np.unique(groups, return_index=True)[1].astype(np.uint32)
        others = [first[row_of(rules.apart_start, rules.apart, group)] for group in groups.tolist()]
        return Lists(np.cumsum([0, *map(len, others)]).astype(np.uint32), np.concatenate(others))

    def totals(self, plans: Ints, sequences: Ints, problem: CrewProblem | None = None) -> Floats:
        """Plans × the layout's PARTS."""
        totals, problem = np.zeros((len(plans), PARTS)), problem or self.crews
        rows = np.array(plans, dtype=np.uint16).reshape(len(plans), plan_rows(problem), len(self.instance.tasks))
        score_plans(problem, new_layout(problem), rows, np.array(sequences, dtype=np.uint16), totals)
        return totals

    def _utility_work(self, assignments: Ints, sequences: Ints) -> Floats:
        utility = self._from_rest(assignments, sequences)[:, GOAL]
        return np.where(utility > self.crews.noise, utility, 0.0)

    def _scheduled(self, assignments: Ints, sequences: Ints) -> dict[str, Any]:
        instance = self.instance
        return {
            "crews": seats_and_steps(instance, assignments),
            "teams": teams_in(instance, assignments) if instance.people else None,
            "between": self._from_rest(assignments, sequences)[:, BETWEEN] / self.crews.units
            if instance.gaps
            else None,
        }

    def flaws(self, assignments: Ints, sequences: Ints) -> Floats:
        totals = self._from_rest(assignments, sequences)
        walks_more = totals[:, BETWEEN] > self.crews.further.todays_between
        return np.where(totals[:, OVERLOADED] > 0, OVERLOADS, 0.0) + np.where(walks_more, WALKS_MORE, 0.0)

    def _from_rest(self, assignments: Ints, sequences: Ints) -> Floats:
        return self.totals(assignments, sequences, self.crews._replace(repeating=False, varies=False))

    def unpacked(self, assignments: Ints, sequences: Ints) -> tuple[Ints, Ints]:
        return assignments[:, : len(self.instance.tasks)].astype(np.int16), self.models.astype(np.int16)[sequences]

    def relief(self, assignments: Ints, sequences: Ints) -> Floats:
        instance, cycles = self.instance, self.models[sequences].tolist()
        balances = [routes_in(instance, rows) for rows in assignments]
        teams = (team_from(instance, posts) for posts in teams_in(instance, assignments).tolist())
        worked = map(with_team, itertools.repeat(instance), balances, teams)
        timings = (timing_of(own, workers_of(own, routes)) for own, routes in zip(worked, balances, strict=True))
        return np.array([timing.running(cycle).relief.sum() for timing, cycle in zip(timings, cycles, strict=True)])

    def rows_of(self, routes: Routes, team: Mapping[str, Post] | None = None) -> Ints:
        """With people, each post that `team` leaves open gets who suits it."""
        order, tasks = (
            np.array(working_order(self.instance, workers_of(self.instance, routes))),
            len(self.instance.tasks),
        )
        columns = np.array(columns_of(routes), dtype=np.uint16)
        rows = columns[:, :tasks].copy()
        rows[RANK, order] = np.arange(len(order)) - np.searchsorted(rows[STATION, order], rows[STATION, order])
        for task, partner in zip(self.instance.pairs, columns[SEAT, tasks:].tolist(), strict=True):
            seat = int(rows[SEAT, task])
            if not self.crews.allowed[task, rows[STATION, task]] >> seat & 1:
                seat, partner = partner, seat
            rows[SEAT, task] = seat | 1 << partner + PARTNER_SHIFT
        posts = np.array(posts_of(with_team(self.instance, routes, team)), dtype=np.int64) + 1
        return np.append(rows, np.pad(posts, (0, -len(posts) % tasks))).astype(np.uint16).reshape(-1, tasks)

    def fitted(
        self, wanted: Ints, seats: Sequence[Sequence[str]], order: Iterable[int], team: Mapping[str, Post] | None = None
    ) -> Ints:
        """A plan's rows, as near to a station for each group and the seats' names for each task as the rules allow.

        It may still have breaks, or too many workers or moves, which the search mends.
        """
        instance, names = self.instance, self.instance.crewing.seats
        stations = deal(self.problem, self.rules, wanted)[self.packed_task].tolist()
        given = [[names.index(name) for name in own if name in names] for own in seats]
        allowed = self.crews.allowed[np.arange(len(stations)), stations].tolist()
        kept = [
            next((seat for seat in own if bits >> seat & 1), None) for own, bits in zip(given, allowed, strict=True)
        ]
        for task in instance.pairs:
            is_kept = may_pair(instance, instance.tasks[task], stations[task], given[task])
            kept[task], partner = given[task] if is_kept else (None, None)
            kept.append(partner)
        return self.rows_of(formed_crews(instance, stations, kept, order), team)

    def taken_over(self, plan: Plan) -> tuple[Ints, Ints]:
        """As `carried`, for a plan of this very problem. One that keeps the rules needs no fitting, which is slow."""
        stations, seats, _ = np.array(plan.columns)
        if not (self.crews.allowed[self.instance.hands, stations] >> seats & 1).all() or plan_breaks(plan):
            return self.carried(plan)
        sequence = np.searchsorted(self.models, plan.sequence).astype(np.uint16)
        return self.rows_of(plan.routes, plan.instance.team), sequence

    def carried(self, plan: Plan) -> tuple[Ints, Ints]:
        """The rows and the launch order of a plan for any version of the line."""
        (wanted,), (sequence,) = self.pack([plan])
        old, index = plan.instance, self.instance.task_index
        seats = [list[str]() for _ in index]
        order = [index[name] for task in working_order(old, plan.workers) if (name := old.tasks[task].id) in index]
        for worker in plan.workers:
            for name in (old.tasks[task].id for task in worker.tasks if old.tasks[task].id in index):
                seats[index[name]].append(old.crewing.seats[worker.seat])
        team = old.team if (old.stations, old.people) == (self.instance.stations, self.instance.people) else None
        return self.fitted(wanted, seats, dict.fromkeys([*order, *index.values()]), team), sequence


def _further(instance: Instance) -> Further:
    tasks, machines = len(instance.tasks), instance.machine_times
    swaps, none = np.array([task.swaps_units for task in instance.tasks]), np.zeros((1, 1))
    gaps = instance.gaps or Gaps(np.zeros(tasks, np.int64), none, none, np.zeros(tasks, np.int64), none)
    longest_return = float(gaps.return_changes.max() + gaps.walks.max())
    by_later_task = sorted(instance.arcs, key=lambda arc: arc[::-1])
    return Further(
        is_none=not (instance.has_further_times or instance.pairs or instance.people),
        has_gaps=instance.gaps is not None,
        has_pairs=bool(instance.pairs),
        has_own_mean=instance.gaps is not None or bool(instance.people),
        slowness=np.ascontiguousarray(instance.slowness),
        machine_times=machines,
        swaps=swaps,
        cure_times=instance.cure_times,
        is_for_two=np.isin(np.arange(tasks), instance.pairs),
        curing=np.flatnonzero(instance.cure_times).astype(np.int64),
        awaiting=lists(tasks, ((task, later) for task, own in instance.awaiting.items() for later in own)),
        is_overlapped=np.array([arc in instance.overlapped for arc in by_later_task], dtype=bool),
        gaps=gaps,
        todays_between=todays_time_between(instance) * instance.cycle.units,
        longest_return=longest_return,
        longest_beyond=float(machines[swaps].max(initial=longest_return)),
        tracks=2 if machines.any() else int(instance.has_unattended_times),
        # Where no relief is allowed, no plan with any overflow holds, and a cut is no worse than other overflow.
        forbids_cuts=instance.has_unattended_times and instance.allowance > 0,
    )


def lists(size: int, pairs: Iterable[tuple[int, int]]) -> Lists:
    return Lists(*adjacency(size, pairs))


def seats_in(instance: Instance, seatings: Ints) -> Ints:
    """Rows SEAT of plans, as the seat of each of the line's `hands`."""
    seatings = seatings.astype(np.int64)
    partners = np.frexp(seatings[:, list(instance.pairs)] >> PARTNER_SHIFT)[1] - 1
    return np.hstack([seatings & (1 << PARTNER_SHIFT) - 1, partners])


def _by_rows(instance: Instance, plans: Ints) -> Ints:
    tasks = len(instance.tasks)
    return plans.reshape(len(plans), math.prod(plans.shape[1:]) // tasks, tasks).astype(np.int64)


def teams_in(instance: Instance, plans: Ints) -> Ints:
    """A front's `teams`. Someone at a post with no task counts as having none."""
    rows, seats = _by_rows(instance, plans), len(instance.crewing.seats)
    posts = (
        rows.reshape(len(plans), math.prod(rows.shape[1:]))[:, TEAM * len(instance.tasks) :][:, : len(instance.people)]
        - 1
    )
    is_busy, each = np.zeros((len(plans), len(instance.stations) * seats), dtype=bool), np.arange(len(plans))[:, None]
    is_busy[each, rows[:, STATION, instance.hands] * seats + seats_in(instance, rows[:, SEAT])] = True
    return np.where(is_busy[each, posts], posts, -1).astype(np.int16)


def routes_in(instance: Instance, rows: Ints) -> Routes:
    """Of one plan."""
    [(seats, steps)] = seats_and_steps(instance, rows[None]).tolist()
    return routes_by_steps(rows.ravel()[: len(instance.tasks)].tolist(), seats, steps, instance.pairs)


def seats_and_steps(instance: Instance, plans: Ints) -> Ints:
    """A front's `crews`. Workers who are alike take their letters in the order of their tasks."""
    tasks, hands, each = len(instance.tasks), instance.hands, np.arange(len(plans))[:, None]
    rows, pairs = _by_rows(instance, plans), list(instance.pairs)
    stations, seats, ranks = rows[:, STATION, hands], seats_in(instance, rows[:, SEAT]), rows[:, RANK, hands]
    if not (instance.crewing.is_sided or instance.names_workers or instance.people):
        first = np.full((len(plans), len(instance.stations), len(instance.crewing.seats)), tasks, dtype=np.int16)
        np.minimum.at(first, (each, stations, seats), ranks)
        seats = first.argsort(axis=2, kind="stable").argsort(axis=2)[each, stations, seats]
    seats[:, pairs], seats[:, tasks:] = np.sort([seats[:, pairs], seats[:, tasks:]], axis=0)
    workers, places = stations * len(instance.crewing.seats) + seats, np.arange(len(hands))
    order, steps = np.argsort(workers * tasks + ranks, axis=1), np.zeros_like(ranks)
    is_first = np.diff(workers[each, order], axis=1, prepend=-1) != 0
    steps[each, order] = places - np.maximum.accumulate(is_first * places, axis=1)
    # On a line that runs, the search has paid for each change of order. With further times, it has chosen all of it.
    is_free = not (instance.has_current_line or instance.has_further_times or pairs)
    if is_free and (instance.extras.tool_users or len(instance.crewing.seats) == 1):
        for row, columns in enumerate(np.stack([stations, seats, steps], axis=1).tolist()):
            steps[row] = columns_of(in_usual_order(instance, routes_by_steps(*columns))).steps
    return np.stack([seats, steps], axis=1).astype(np.int16)
