"""Plans for several numbers of workers, in search of the fewest that hold the takt."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.staffing.answer import Fewest, fewest_that_hold
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget
from mmal_desktop.staffing.fewest import longest_line
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import for_relief, is_holding_sought, least_relief, plan_of, seek
from mmal_desktop.timing.holding import allowed_relief

_NEXT_COUNTS = 3
_USUAL_COUNTS = _NEXT_COUNTS + 2
"""The first, the one below it and the next few."""
_MOST_COUNTS = 12
_NEAR_MISS = 2.0
"""A count gets a longer search if a short one has left at most so many times the relief that is allowed."""


class Counts:
    """`known` are plans to go on from. It starts with the first one's count, and tries none below `least`."""

    def __init__(self, known: Sequence[Plan], least: int, budget: Budget) -> None:
        self._known, self._least, self._budget = known, least, budget
        self._first, self._line = known[0].headcount, known[0].line
        self._last = max(self._first, longest_line(self._line.plant.with_station_count(0)).crewing.most_workers)
        self._tried: dict[int, Plan | None] = {}

    @property
    def plans(self) -> tuple[Plan, ...]:
        """The best for each count, rising. Below the first count, only those that hold."""
        plans = (self._tried[count] for count in sorted(self._tried))
        return tuple(plan for plan in plans if plan and (plan.headcount >= self._first or plan.holds))

    def survey(self, share: float) -> Iterator[None]:
        """Short searches within about this share of the time. Yields after each."""
        while (count := self._next_count()) and len(self._tried) < _MOST_COUNTS:
            plan = self._best_with(count, share / _USUAL_COUNTS)
            if self._budget.stop.is_set():  # A search that was cut short would overstate the relief.
                return
            self._tried[count] = plan
            yield

    def press_on(self, fewest: Fewest, least: int) -> Iterator[None]:
        """Longer searches for a smaller line, in the time that is left. `least` is the bound on what is fewest."""
        while (best := fewest_that_hold(self.plans, fewest)) and not self._budget.is_spent():
            lines = self._smaller_lines(best, fewest, least)
            found = (self._sought(line, best, self._budget.left() / len(lines)) for line in lines)
            # A search may lay the stations out anew, and come back with a line that is no smaller.
            smaller = (plan for plan in found if plan and fewest_that_hold([best, plan], fewest) is not best)
            if (plan := next(smaller, None)) is None:
                return
            self._tried[plan.headcount] = plan
            yield

    def _next_count(self) -> int | None:
        """Halving finds the fewest below a count that holds. Above, the next few come first, then ever longer steps."""
        tried, first = self._tried, self._first
        if first not in tried:
            return first
        enough = min((count for count, plan in tried.items() if plan and plan.holds), default=None)
        # Past the time limit, only a line with no count that holds is worth a few more tries.
        is_late = not self._budget.has_time_for(self._known[0].instance, FIGURES_A_SEARCH)
        if is_late or (self._budget.is_spent() and (enough or len(tried) > _NEXT_COUNTS)):
            return None
        if enough:
            too_few = max((count for count in tried if count < enough), default=self._least - 1)
            if enough - too_few > 1:
                return (too_few + enough) // 2
        counts = [*range(first, first + _NEXT_COUNTS + 1)] if self._line.instance.work_varies or not enough else []
        if not enough:
            counts.append(first + 2 * (max(tried) - first))
        return next((count for wanted in counts if (count := min(wanted, self._last)) not in tried), None)

    def _best_with(self, count: int, share: float) -> Plan | None:
        # A plan for fewer stations is one for more, so a longer line never comes out worse.
        plans = [*filter(None, self._tried.values()), *self._known]
        start = min(plans, key=lambda plan: (plan.headcount > count, abs(plan.headcount - count), not plan.holds))
        line, found = with_worker_count(start.line, count), []
        line = line if is_holding_sought(line) else replace(line, goal="relief")
        fits = start.headcount == count or (start.headcount < count and not line.stations_differ)
        same = (start if line == start.line else carried(start, line)) if fits else None
        if same and not plan_breaks(same):
            is_best = not line.instance.times_vary and not same.relief
            is_late = not self._budget.has_time_for(same.instance, FIGURES_A_SEARCH)
            if same.headcount == count and (is_late or ((is_best or self._budget.is_spent()) and same.holds)):
                return same
            found.append(same)
        with suppress(InputError):  # No plan for so many keeps the rules, or the limit on moves.
            front = solve_line(for_relief(line), self._budget.next(share), [start], self._budget.stop)
            plan = plan_of(front) if line.has_current_line else least_relief(front)
            found.append(plan if plan.line.plant is line else carried(plan, line))
        most = self._budget.settings.max_moves
        found = [plan for plan in found if plan.headcount == count and (most is None or len(plan.moved_tasks) <= most)]
        if line.has_current_line and found and found[-1].holds:
            return found[-1]
        return min(found, key=lambda plan: (not plan.holds, plan.relief), default=None)

    def _smaller_lines(self, plan: Plan, fewest: Fewest, least: int) -> list[Line]:
        line, lines = plan.line, []
        if fewest == "stations" and len(line.stations) > least and not line.stations_differ:
            lines.append(replace(line.with_station_count(len(line.stations) - 1), workers=None))
        missed = self._tried.get(count := plan.headcount - 1)
        if count >= self._least and (missed is None or missed.relief <= _NEAR_MISS * allowed_relief(line.instance)):
            lines.append(with_worker_count(missed.line if missed and fewest == "workers" else line, count))
        return [
            fewer for fewer in lines if fewer.worker_count <= count or len(fewer.stations) < len(line.plant.stations)
        ]

    def _sought(self, line: Line, start: Plan, share: float) -> Plan | None:
        starts = [start, *filter(None, [self._tried.get(line.worker_count)])]
        with suppress(InputError):  # No such line keeps the rules, or the limit on moves.
            plan = carried(least_relief(seek(line, self._budget.next(share), starts, self._budget.stop)), line)
            return plan if plan.holds else None
        return None
