"""Between an instance with crews and the kernels' arrays."""

from collections.abc import Iterable, Sequence

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.plans.crew_forming import formed_crews
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.routes import Routes, columns_of, routes_by_steps
from mmal_desktop.problem.rules import allowed_places, allowed_seats
from mmal_desktop.problem.workers import workers_of
from mmal_desktop.solver.engine.dealing import deal, row_of
from mmal_desktop.solver.engine.encoding import Encoding, adjacency
from mmal_desktop.solver.engine.rules import pack_rules, pack_scarcity
from mmal_desktop.solver.scheduled.grouping import in_usual_order
from mmal_desktop.solver.scheduled.kernels.layout import GOAL, PARTS, new_layout, score_plans
from mmal_desktop.solver.scheduled.kernels.problem import (
    RANK,
    SEAT,
    STATION,
    CrewProblem,
    Lists,
    task_arrays,
    todays_rows,
)
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.schedule import working_order

_EFFORT_A_PLAN, _EFFORT_A_TASK = 1_000_000, 30_000
"""Of a simulation, in about nanoseconds."""


class CrewEncoding(Encoding):
    """`problem` and `rules` know stations alone, and `crews` has the rest. Archives hold a plan's rows in one."""

    def __init__(self, instance: Instance, max_moves: int | None = None) -> None:
        super().__init__(instance)
        self.rules, plain, crewing = pack_rules(self, max_moves), self.problem, instance.crewing
        tasks, self.width = len(instance.tasks), 3 * len(instance.tasks)
        self.relief_effort = _EFFORT_A_PLAN + _EFFORT_A_TASK * tasks * max(1, instance.cycle.units // 100)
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
            plain.settling,
            self._allowed(),
            self.packed_task.astype(np.int64),
            self._apart(),
            todays_rows(instance),
            self.rules.max_moves,
            self.rules.counts_moves,
            pack_scarcity(instance, np.arange(tasks)),
        )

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
        rows = np.array(plans, dtype=np.uint16).reshape(len(plans), 3, len(self.instance.tasks))
        score_plans(problem, new_layout(problem), rows, np.array(sequences, dtype=np.uint16), totals)
        return totals

    def _utility_work(self, assignments: Ints, sequences: Ints) -> Floats:
        utility = self.totals(assignments, sequences, self.crews._replace(repeating=False, varies=False))[:, GOAL]
        return np.where(utility > self.crews.noise, utility, 0.0)

    def _crews(self, assignments: Ints) -> Ints:
        return seats_and_steps(self.instance, assignments)

    def overloads(self, assignments: Ints) -> Flags:
        problem, rows = self.crews, assignments.reshape(len(assignments), 3, -1).astype(int)
        work, posts = problem.work / problem.copies[rows[:, STATION]], rows[:, STATION] * problem.seats + rows[:, SEAT]
        loads = np.array([np.bincount(*own).max() for own in zip(posts, work, strict=True)])
        return np.asarray(loads > problem.takt * problem.units + problem.noise)

    def unpacked(self, assignments: Ints, sequences: Ints) -> tuple[Ints, Ints]:
        rows = assignments.reshape(len(assignments), 3, len(self.instance.tasks))
        return rows[:, STATION].astype(np.int16), self.models.astype(np.int16)[sequences]

    def relief(self, assignments: Ints, sequences: Ints) -> Floats:
        instance, cycles = self.instance, self.models[sequences].tolist()
        timings = (timing_of(instance, workers_of(instance, routes_in(instance, rows))) for rows in assignments)
        return np.array([timing.running(cycle).relief.sum() for timing, cycle in zip(timings, cycles, strict=True)])

    def rows_of(self, routes: Routes) -> Ints:
        order = np.array(working_order(self.instance, workers_of(self.instance, routes)))
        rows = np.array(columns_of(routes), dtype=np.uint16)
        rows[RANK, order] = np.arange(len(order)) - np.searchsorted(rows[STATION, order], rows[STATION, order])
        return rows

    def fitted(self, wanted: Ints, seats: Sequence[str | None], order: Iterable[int]) -> Ints:
        """A plan's rows, as near to a station for each group and a seat's name for each task as the rules allow.

        It may still have breaks, or too many workers or moves, which the search mends.
        """
        instance, names = self.instance, self.instance.crewing.seats
        stations = deal(self.problem, self.rules, wanted)[self.packed_task].tolist()
        given = [names.index(name) if name in names else None for name in seats]
        allowed = self.crews.allowed[np.arange(len(stations)), stations].tolist()
        given = [
            seat if seat is not None and bits >> seat & 1 else None for seat, bits in zip(given, allowed, strict=True)
        ]
        return self.rows_of(formed_crews(instance, stations, given, order))

    def carried(self, plan: Plan) -> tuple[Ints, Ints]:
        """The rows and the launch order of a plan for any version of the line."""
        (wanted,), (sequence,) = self.pack([plan])
        old, index = plan.instance, self.instance.task_index
        seats: list[str | None] = [None] * len(index)
        order = [index[name] for task in working_order(old, plan.workers) if (name := old.tasks[task].id) in index]
        for worker in plan.workers:
            for name in (old.tasks[task].id for task in worker.tasks if old.tasks[task].id in index):
                seats[index[name]] = old.crewing.seats[worker.seat]
        return self.fitted(wanted, seats, dict.fromkeys([*order, *index.values()])), sequence


def lists(size: int, pairs: Iterable[tuple[int, int]]) -> Lists:
    return Lists(*adjacency(size, pairs))


def routes_in(instance: Instance, rows: Ints) -> Routes:
    """Of one plan."""
    [(seats, steps)] = seats_and_steps(instance, rows[None]).tolist()
    return routes_by_steps(rows.reshape(3, -1)[STATION].tolist(), seats, steps)


def seats_and_steps(instance: Instance, plans: Ints) -> Ints:
    """A front's `crews`. Workers who are alike take their letters in the order of their tasks."""
    tasks, each = len(instance.tasks), np.arange(len(plans))[:, None]
    stations, seats, ranks = (
        plans.reshape(len(plans), 3, tasks).astype(np.int64).transpose(1, 0, 2)[[STATION, SEAT, RANK]]
    )
    if not (instance.crewing.is_sided or instance.names_workers):
        first = np.full((len(plans), len(instance.stations), len(instance.crewing.seats)), tasks, dtype=np.int16)
        np.minimum.at(first, (each, stations, seats), ranks)
        seats = first.argsort(axis=2, kind="stable").argsort(axis=2)[each, stations, seats]
    workers = stations * len(instance.crewing.seats) + seats
    order, steps = np.argsort(workers * tasks + ranks, axis=1), np.zeros_like(ranks)
    is_first = np.diff(workers[each, order], axis=1, prepend=-1) != 0
    steps[each, order] = np.arange(tasks) - np.maximum.accumulate(is_first * np.arange(tasks), axis=1)
    # On a line that runs, the search has paid for each change of order.
    if not instance.has_current_line and (instance.extras.tool_users or len(instance.crewing.seats) == 1):
        for row, columns in enumerate(np.stack([stations, seats, steps], axis=1).tolist()):
            steps[row] = columns_of(in_usual_order(instance, routes_by_steps(*columns))).steps
    return np.stack([seats, steps], axis=1).astype(np.int16)
