"""Asks about today's order only where a change would pay, and keeps the best plans as the answers come."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.layouts import laid_out_like
from mmal_desktop.line.line import Line, by_links_alone
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import require_accepted
from mmal_desktop.staffing.answer import staffed_as
from mmal_desktop.staffing.holding_bound import least_workers_that_hold
from mmal_desktop.staffing.laying_out import kernels_of, solve_line
from mmal_desktop.staffing.seeking import for_relief, least_relief
from mmal_desktop.staffing.staff import staff, staffing_kernels, with_fixed_takt

if TYPE_CHECKING:
    from mmal_desktop.solver.asking.choosing import Question

Aim = Literal["relief", "workers"]

_QUICK, _THOROUGH = (4, 0.25), (40, 1.5)
"""The most generations and seconds of the search before a question, and of each while the user thinks about it."""
_ASKING_SECONDS, _COUNTING_SECONDS = 0.35, 0.5
_SLOW_SECONDS, _SPARED_SEARCHES = 0.6, 4
_OVERLOAD = 2.0
"""A plan with an overloaded worker does not hold, however little relief that takes."""


@dataclass(frozen=True, eq=False)
class Progress:
    line: Line
    """With all that is known so far."""
    question: "Question | None"
    """None once nothing more pays."""
    front: Front
    """What the question is to improve. For fewer workers, none of its plans holds the takt yet."""
    first: Plan
    """The best before any answer."""
    best: Plan
    limit: Plan | None = None
    """The best found with the links alone, once that has been searched for."""


def interview_kernels(line: Line, aim: Aim) -> warmup.Kernels:
    """Raises InputError with the line's faults."""
    if aim != "workers":
        require_sound(line)
    searching = staffing_kernels(line) if aim == "workers" else kernels_of(line, Settings())
    return searching | warmup.Kernels.QUESTIONS


class Interview:
    """It is given each version of a line whose links and freed pairs change. An answer may also be taken back."""

    def __init__(self, aim: Aim, settings: Settings, known: tuple[Plan, ...] = ()) -> None:
        """`known` has plans to start from."""
        self.aim, self._settings = aim, replace(settings, algorithm=DEFAULT_ALGORITHM)
        self.skipped: frozenset[int] = frozenset()
        self._starts, self._searches = known, 0
        self._best: list[Plan] = []
        """The first, and then each that was better."""
        self._limit: Plan | None = None
        self._last: tuple[Front, bool] | None = None
        self._spared = 0

    def steps(self, line: Line, stop: Stop) -> Iterator[Progress]:
        """The next question at once. The same one then follows with better plans, and with the limit."""
        from mmal_desktop.solver.asking.choosing import next_question
        from mmal_desktop.solver.asking.knowledge import Known

        require_accepted(line, self._settings)
        warmup.load(interview_kernels(line, self.aim))
        self._take_back(line)
        front, is_open = self._front_to_ask_by(line, stop)
        order, question = line.todays_order, None
        if is_open and not stop.is_set():
            known = Known(order.tasks, order.linked, order.free, self.skipped)
            settings = replace(self._next(_QUICK), time_limit=_ASKING_SECONDS)
            plan, overload = front.with_few_moves.pick("utility"), _OVERLOAD if self.aim == "workers" else 0.0
            question = next_question(plan, known, settings, stop, overload)
        if stop.is_set():
            return

        def progress() -> Progress:
            return Progress(line, question, front, self._best[0], self._best[-1], self._limit)

        yield progress()
        if self._limit is None:
            self._find_limit(line, stop)
            yield progress()
        if not stop.is_set():
            front, _ = self._search(line, _THOROUGH, stop)
            yield progress()
        if not stop.is_set():
            self._find_limit(line, stop)
            yield progress()

    def _front_to_ask_by(self, line: Line, stop: Stop) -> tuple[Front, bool]:
        """Where even a quick search is slow, as with a large line's crews, an earlier one serves a few questions."""
        if self._spared and self._last and _is_possible(self._last[0][0], line):
            self._spared -= 1
            return self._last
        began = time.perf_counter()
        found = self._search(line, _QUICK, stop)
        is_slow = not found[0].instance.is_additive and time.perf_counter() - began > _SLOW_SECONDS
        self._spared = _SPARED_SEARCHES if is_slow else 0
        return found

    def _take_back(self, line: Line) -> None:
        """Forgets the plans that rest on an answer that the line no longer has."""
        while len(self._best) > 1 and not _is_possible(self._best[-1], line):
            self._best.pop()
        if self._best and not _is_possible(self._best[0], line):
            self._best = []
        if self._limit and not set(self._limit.line.links) <= set(line.links):
            self._limit = None

    def _search(self, line: Line, effort: tuple[int, float], stop: Stop) -> tuple[Front, bool]:
        """The front to improve on, and whether that may be possible."""
        self._last = self._searched(line, effort, stop)
        return self._last

    def _searched(self, line: Line, effort: tuple[int, float], stop: Stop) -> tuple[Front, bool]:
        if self.aim == "relief":
            front = self._solve(line, effort, stop)
            plan = front.with_few_moves.pick("utility")
            if not self._best or plan.goal_value < self._best[-1].goal_value:
                self._keep(plan)
            return front, True
        if not self._best:
            self._best.append(self._fewest(line, stop))
        line, least = for_relief(with_fixed_takt(line)), least_workers_that_hold(with_fixed_takt(line)).least
        while (best := self._best[-1]).headcount > max(least, self._limit.headcount if self._limit else 1):
            try:
                front = self._solve(with_worker_count(staffed_as(line, best.line), best.headcount - 1), effort, stop)
            except InputError:  # The rules leave no plan for so few.
                break
            if not (plan := least_relief(front)).holds:
                return front, True
            self._keep(plan)
        return self._solve(staffed_as(line, self._best[-1].line), effort, stop), False

    def _keep(self, plan: Plan) -> None:
        """What a longer search finds with no further answer was not won by one."""
        if self._best and _is_possible(plan, self._best[-1].line):
            self._best.pop()
        self._best.append(plan)

    def _solve(self, line: Line, effort: tuple[int, float], stop: Stop) -> Front:
        starts = [*self._starts, *self._best[-1:]]
        if starts and effort == _QUICK:  # That is too short to choose a layout afresh.
            line = laid_out_like(line, starts[0].line)
        front = solve_line(line, self._next(effort), starts, stop)
        self._starts = front.with_few_moves.pick("utility"), front.recommended()
        return front

    def _fewest(self, line: Line, stop: Stop) -> Plan:
        *_, answer = staff(line, replace(self._next(_QUICK), generations=None, time_limit=_COUNTING_SECONDS), stop)
        if answer.holding is None:
            raise InputError("No number of workers was found to hold the takt. Ask for less relief first.")
        return answer.holding.plan

    def _find_limit(self, line: Line, stop: Stop) -> None:
        if self._limit and set(self._limit.line.links) == set(line.links):
            return
        loose, starts = by_links_alone(line), [plan for plan in (self._limit, self._best[-1]) if plan]
        with suppress(InputError):  # It was stopped before it had a plan.
            if self.aim == "workers":
                limit = min(self._fewest(loose, stop), self._best[-1], key=lambda plan: plan.headcount)
            else:
                limit = solve_line(loose, self._next(_THOROUGH), starts, stop).with_few_moves.pick("utility")
            self._limit = self._limit if stop.is_set() else limit

    def _next(self, effort: tuple[int, float]) -> Settings:
        """Each search has a seed of its own, or it would make the last one's first moves again."""
        self._searches += 1
        seed = (self._settings.seed + self._searches) % 2**63
        return replace(self._settings, seed=seed, generations=effort[0], time_limit=effort[1])


def _is_possible(plan: Plan, line: Line) -> bool:
    """Whether all that was free for the plan is free on this version of its line."""
    was, now = plan.line.todays_order, line.todays_order
    return was.tasks == now.tasks and not any(then & ~free for then, free in zip(was.free, now.free, strict=True))
