"""For each number of workers: what they can build at most, and their plan for the present takt."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.cases import building_demand, cases_of, showing
from mmal_desktop.line.defaults import as_searched
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_all_stations, with_worker_count
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import require_accepted
from mmal_desktop.staffing.answer import Fewest, Staffing, size_of, staffed_as
from mmal_desktop.staffing.budget import Turns
from mmal_desktop.staffing.fastest import fastest_plan, with_spare_workers
from mmal_desktop.staffing.fewest_crews import copied_in
from mmal_desktop.staffing.fewest_laid_out import without_its_places
from mmal_desktop.staffing.holding_bound import least_workers_that_hold
from mmal_desktop.staffing.hopeless import HopelessError
from mmal_desktop.staffing.laying_out import kernels_of
from mmal_desktop.staffing.neighbours import plan_to_run
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import at_takt, has_own_takt
from mmal_desktop.staffing.staff import roomiest, staff, staffing_kernels

_AROUND, _MOST_ROWS = 2, 10
"""The usual rows are those so near the fewest, today's and each case's. Up to so many, those between are added."""
_TASKS_A_WORKER = 6
"""A guess, for a line that has neither a takt nor workers."""


@dataclass(frozen=True)
class Row:
    workers: int
    plan: Plan | None = None
    """For the table's takt: the one to run if any holds that, or else the closest."""
    fastest: Plan | None = None
    """Its line has the shortest takt that it holds."""
    refusal: str = ""
    """Why there is no plan, such as rules that need more workers."""

    @property
    def best(self) -> Plan | None:
        return self.plan or self.fastest

    @property
    def holds(self) -> bool:
        return self.best is not None and self.best.holds

    @property
    def is_done(self) -> bool:
        return bool(self.fastest or self.refusal)


@dataclass(frozen=True)
class Table:
    line: Line
    takt: float | None = None
    """Without one, the rows say only how short a takt each number can hold."""
    rows: tuple[Row, ...] = ()
    """Rising. They are filled in as the search goes."""
    answer: Staffing | None = None
    """The fewest workers for the takt."""
    refusal: str = ""
    """Why there is no such answer."""
    least: int = 1
    """No fewer can hold the takt."""
    needs: tuple[tuple[str, int | None], ...] = ()
    """Each case of demand, with the fewest workers found to build it."""
    is_counted: bool = False
    """Whether only the rows are left to do."""

    @property
    def fewest(self) -> Row | None:
        """The first that holds the takt, unless still fewer workers do."""
        row = next((row for row in self.rows if row.plan and row.holds), None)
        holding = self.answer and self.answer.holding
        return None if row and holding and holding.fewest == "workers" and holding.workers < row.workers else row


def table_of(answer: Staffing) -> Table:
    """With the plans that the count has come upon."""
    rows = tuple(Row(plan.headcount, plan) for plan in answer.counts or [answer.leading.plan])
    holding = answer.holding
    least = holding.lower_bound if holding and holding.fewest == "workers" else 1
    return Table(answer.line.plant, answer.line.launch_interval, rows, answer, least=least)


def sweep_kernels(line: Line, settings: Settings, takt: float | None) -> warmup.Kernels:
    """It counts the fewest workers, whichever algorithm searches. Raises InputError with the line's faults."""
    require_sound(longest := roomiest(line))
    require_accepted(line, settings)
    longest = with_worker_count(line, len(line.people.present)) if line.people.persons else longest
    kernels = kernels_of(longest, settings) | kernels_of(longest, Settings())
    paces = [] if takt is None else [at_takt(line, takt)]
    for paced in (*paces, *(own for _, own in _cases(line, takt))):
        with suppress(InputError):  # A case has no demand.
            kernels |= staffing_kernels(paced)
    return kernels


def sweep(
    line: Line,
    counts: Sequence[int] | None,
    settings: Settings,
    takt: float | None,
    stop: Stop | None = None,
    *,
    counting: float = 0.5,
    fewest: Fewest = "workers",
    earlier: Table | None = None,
) -> Iterator[Table]:
    """Ever fuller tables, of which the last is the result. Without `counts`, it is for those that matter most.

    The time limit is for each row, and `counting` times as much goes to the fewest workers first. Generations are for
    each search. An `earlier` table for the same question has done some of the work.
    """
    settings, stop = settings.limited(len(line.tasks)), stop or Stop()
    warmup.load(sweep_kernels(line, settings, takt))
    line = replace(as_searched(line, settings), assumed=())
    line = with_all_stations(line) if line.stations_differ else line
    if takt is None:
        own = (line if line.stations else with_worker_count(line, max(counts or [1]))).launch_interval
        line = at_takt(with_lengths_in_takts(line, own), own)
    elif not has_own_takt(line) or takt != line.launch_interval:
        line = at_takt(line, takt)
    sweeping = _Sweep(earlier if earlier and earlier.is_counted else Table(line, takt), settings, stop)
    for _ in sweeping.steps(counts, counting, fewest):
        yield sweeping.table


def _cases(line: Line, takt: float | None) -> list[tuple[str, Line]]:
    """Each at its own takt, if that is known."""
    lines = ((case.name, building_demand(showing(line, case.key), takt or 0.0)) for case in cases_of(line))
    return [(name, own) for name, own in lines if own.takt.typed or own.takt.source != "typed"]


def _takt_of(plan: Plan) -> float:
    return plan.line.launch_interval


class _Sweep:
    def __init__(self, table: Table, settings: Settings, stop: Stop) -> None:
        self.table, self._settings, self._stop = table, settings, stop
        self._line, self._turns = table.line, Turns(settings)
        self._today = as_staffed(self._line) if self._line.has_current_line else None

    def steps(self, counts: Sequence[int] | None, counting: float, fewest: Fewest) -> Iterator[None]:
        if not self.table.is_counted:
            yield from self._count(counting, fewest) if self.table.takt else ()
            for name, line in _cases(self._line, self.table.takt):
                if self._stop.is_set():
                    return
                self.table = replace(self.table, needs=(*self.table.needs, (name, self._need(line, fewest))))
            if self._stop.is_set():
                return
        known = {row.workers: row for row in self.table.rows if self._settings.algorithm == DEFAULT_ALGORITHM}
        rows = tuple(known.get(count, Row(count)) for count in sorted(counts or self._usual_counts()))
        self.table = replace(self.table, rows=rows, is_counted=True)
        yield
        first = self._today.headcount if self._today else self.table.answer.leading.workers if self.table.answer else 0
        counts, done = [row.workers for row in rows if not row.is_done], [row.workers for row in rows if row.is_done]
        for count in sorted(counts, key=lambda count: abs(count - first)) if self.table.takt else ():
            yield from self._fill(self._at_the_takt(count, done))
            done.append(count)
        for count in counts:
            yield from self._fill(self._at_its_fastest(count))

    def _count(self, share: float, fewest: Fewest) -> Iterator[None]:
        try:
            for answer in staff(self._line, self._turns.next(share), self._stop, fewest):
                self.table = replace(table_of(answer), line=self._line)
                yield
        except InputError as error:
            self.table = replace(self.table, refusal=" ".join(error.messages))
            if isinstance(error, HopelessError):
                self.table = replace(self.table, least=2**31)
        if not self._line.people.persons:  # They may be quicker than the standard.
            self.table = replace(self.table, least=max(self.table.least, least_workers_that_hold(self._line).least))

    def _is_present(self, case: Line) -> bool:
        takt = self.table.takt
        return case.case == self._line.case and math.isclose(case.launch_interval, takt or 0, rel_tol=FIGURE_NOISE)

    def _need(self, case: Line, fewest: Fewest) -> int | None:
        if not case.demand:
            return None
        answer = None
        with suppress(InputError):  # No number of workers can build it.
            require_sound(roomiest(case))
            if self._is_present(case):
                answer = self.table.answer
            else:
                *_, answer = staff(case, self._turns.next(0.5), self._stop, fewest)
        return answer.holding.workers if answer and answer.holding else None

    def _usual_counts(self) -> list[int]:
        line, answer = self._line, self.table.answer
        middle = answer.leading.workers if answer else line.worker_count or 1 + len(line.tasks) // _TASKS_A_WORKER
        wanted = {*range(max(1, middle - _AROUND), min(MAX_STATIONS, middle + _AROUND) + 1), middle}
        if here := len(line.people.present):
            return list(range(max(1, min(middle, here) - _AROUND, here - _MOST_ROWS + 1), here + 1))
        wanted |= {need for _, need in self.table.needs if need} | {self._today.headcount if self._today else middle}
        return sorted(wanted) if max(wanted) - min(wanted) >= _MOST_ROWS else list(range(min(wanted), max(wanted) + 1))

    def _row(self, count: int) -> Row:
        return next(row for row in self.table.rows if row.workers == count)

    def _known(self, count: int) -> list[Plan]:
        """The count's and the rows' plans for the takt, the nearest to this number first."""
        answer, plans = self.table.answer, [row.plan for row in self.table.rows if row.plan]
        if answer and self._settings.algorithm == DEFAULT_ALGORITHM:
            plans += filter(
                None, [answer.take_off.plan if answer.take_off else None, answer.leading.plan, *answer.counts]
            )
        return sorted(plans, key=lambda plan: (abs(plan.headcount - count), plan.headcount > count))

    def _line_for(self, count: int) -> Line:
        """Where stations are alike, it has the copies and the stations for crews that the count has found."""
        known = [] if self._line.stations_differ else self._known(count)
        return with_worker_count(staffed_as(self._line, known[0].line) if known else self._line, count)

    def _at_the_takt(self, count: int, done: Sequence[int]) -> Row:
        if self._stop.is_set():
            return self._row(count)
        neighbours = (self._row(other).plan for other in done if abs(other - count) == 1)
        known, neighbour = self._known(count), next(filter(None, neighbours), None)
        try:
            return Row(count, plan_to_run(self._line_for(count), self._turns.next(0.5), known, neighbour, self._stop))
        except InputError as error:
            return Row(count, refusal=error.messages[0])

    def _at_its_fastest(self, count: int) -> Row:
        row, takt = self._row(count), self.table.takt
        if row.refusal or self._stop.is_set():
            return row
        known = self._in_hand(count)
        line = staffed_as(self._line, row.plan.line) if row.plan and not self._line.stations_differ else None
        try:
            line = line or self._line_for(count)
            fastest = fastest_plan(line, self._turns.next(0.5 if takt else 1), known, self._stop)
        except InputError as error:
            return replace(row, refusal=error.messages[0])
        return self._with_fastest(row, fastest, known)

    def _in_hand(self, count: int) -> list[Plan]:
        """All plans that so many workers could run."""
        plans = (*self._known(count), *(row.fastest for row in self.table.rows), self._today)
        most = self._settings.max_moves
        fitting = (plan for plan in plans if plan and plan.headcount <= count and not plan_breaks(plan))
        return [plan for plan in fitting if most is None or len(plan.moved_tasks) <= most]

    def _with_fastest(self, row: Row, fastest: Plan, others: Iterable[Plan]) -> Row:
        """With that plan, unless one of the others holds a shorter takt. A short search may not have got so far."""
        line, takt = fastest.line.plant, self.table.takt
        for other in sorted(others, key=_takt_of):
            if _takt_of(other) < _takt_of(fastest) * (1 - FIGURE_NOISE) and other.holds:
                spare = with_spare_workers(other, at_takt(with_worker_count(line, row.workers), _takt_of(other)))
                fastest = spare if spare and spare.holds and not plan_breaks(spare) else other
        if takt and not (row.plan and row.plan.holds) and _takt_of(fastest) <= takt * (1 + FIGURE_NOISE):
            own = self._line if self._line.stations_differ else staffed_as(self._line, fastest.line)
            if (slower := carried(fastest, own)).holds and slower.headcount == row.workers:
                row = replace(row, plan=slower)
        return replace(row, fastest=fastest)

    def _fill(self, row: Row) -> Iterator[None]:
        """A row that a stop has cut short might be taken for one that cannot hold the takt."""
        if self._stop.is_set():
            return
        rows = tuple(row if own.workers == row.workers else own for own in self.table.rows)
        if row.fastest:  # An earlier table may have had only the larger numbers.
            rows = tuple(
                self._with_fastest(own, own.fastest, [row.fastest])
                if own.fastest and own.workers > row.workers
                else own
                for own in rows
            )
        self.table = replace(self.table, rows=rows)
        if row.plan and row.holds:
            self._lead_with(row.plan)
        yield

    def _lead_with(self, plan: Plan) -> None:
        """The answer is about the same plan as its row, and a row may have found a smaller line."""
        table, answer = self.table, self.table.answer
        if not (answer and (was := answer.holding)) or size_of(plan, was.fewest) > size_of(was.plan, was.fewest):
            return
        copied = copied_in(plan, self._line, copies_needed(without_its_places(self._line).instance))
        present = {name for name, case in _cases(self._line, table.takt) if case.demand and self._is_present(case)}
        needs = tuple((name, plan.headcount if name in present else need) for name, need in table.needs)
        self.table = replace(table, answer=replace(answer, holding=replace(was, plan=plan, copied=copied)), needs=needs)
