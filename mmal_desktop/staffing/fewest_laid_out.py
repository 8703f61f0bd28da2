"""The fewest workers on stations that differ: the count for the line without them, put back on the plant's own."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.line.defaults import at_standard_times, without_further_times
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import inserted_stations
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_all_stations, with_worker_count
from mmal_desktop.line.unplaced import is_true_of_layouts, links_cost_time, loses_nothing, unplaced
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.staffing.answer import Fewest, Staffing, size_of
from mmal_desktop.staffing.any_line import fewest_by_lengthening
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.every_layout import fill_every_layout
from mmal_desktop.staffing.fewest import longest_line, rules_in_words
from mmal_desktop.staffing.fewest_crews import copied_in
from mmal_desktop.staffing.hopeless import too_much_for_their_stations
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.placing import carried, placed
from mmal_desktop.staffing.seeking import holding_plan, seek

_UNPLACED_SHARE, _PROOF_SHARE = 0.5, 0.1
"""Of the time: the count without the stations, unless that is sure to settle it; and a bound, where it is none."""
_MOST_BEYOND = 3
"""Numbers of workers that are still tried once the time is up, for as long as there is no plan."""


def fewest_of_any_line(line: Line, fewest: Fewest, budget: Budget, until: float) -> Iterator[Staffing]:
    """Ever better answers with no overflow at standard times, up to the proof or to that share of the time."""
    if line.stations_differ:
        return _Count(with_all_stations(line), fewest, budget, until).answers()
    return fewest_by_lengthening(line, fewest, budget, until)


def without_its_places(line: Line) -> Line:
    """The line that is counted, with as many stations as any plan can need."""
    return longest_line(unplaced(with_all_stations(line), 0) if line.stations_differ else line)


class _Count:
    def __init__(self, line: Line, fewest: Fewest, budget: Budget, until: float) -> None:
        self._line, self._fewest, self._budget, self._until = line, fewest, budget, until
        self._loose = unplaced(line, 0)
        one_each = line.with_each_station(lambda station: replace(station, shares_worker=False))
        self._as_it_stands = replace(one_each, workers=None) if line.needs_layout else one_each
        self._best: Plan | None = None
        self._least, self._reason = 1, ""

    def answers(self) -> Iterator[Staffing]:
        line, is_bound = self._line, is_true_of_layouts(self._line) and not links_cost_time(self._line)
        if not is_bound:
            self._bound_by_tasks()
        until = self._until if loses_nothing(line) else self._after(_UNPLACED_SHARE)
        for found in fewest_by_lengthening(self._loose, self._fewest, self._budget, until):
            if is_bound:
                self._least, self._reason = found.lower_bound, found.reason
            self._take(near := placed(found.plan, line))
            yield from self._answer()
        if self._may_do_better_as_it_stands(found.plan):
            with suppress(InputError):  # A station in the middle is needed.
                *_, own = fewest_by_lengthening(self._as_it_stands, self._fewest, self._budget, self._after(0.5))
                self._take(placed(own.plan, line))
                yield from self._answer()
        may_take_fewer = line.cure_times.any() or links_cost_time(line)
        first = self._least if may_take_fewer and self._fewest == "workers" else found.workers
        if self._best is None or self._best.headcount > first:
            yield from self._layout_by_layout(first, [near] if near else [])
        if self._best is None:
            within = rules_in_words(line)
            unnamed = f"No plan was found that holds the takt within {within}. Loosen one, or search for longer."
            raise InputError(*too_much_for_their_stations(line) or [unnamed])

    def _after(self, share: float) -> float:
        """When so much of the time that is left has passed."""
        return self._until - (1 - share) * max(0.0, self._budget.left(self._until))

    def _answer(self) -> Iterator[Staffing]:
        if plan := self._best:
            has_copies = max(plan.line.crewing.copies) > 1
            copied = (
                copied_in(plan, self._line, copies_needed(longest_line(self._loose).instance)) if has_copies else ()
            )
            yield Staffing(plan, self._least, self._reason, self._budget.seconds, fewest=self._fewest, copied=copied)

    def _take(self, plan: Plan | None) -> None:
        """If it is no larger. Of equals, the one with fewer inserted stations stays."""

        def rank(own: Plan) -> tuple[object, ...]:
            return size_of(own, self._fewest), inserted_stations(own.line)

        if plan and (self._best is None or rank(plan) <= rank(self._best)) and not plan_breaks(plan):
            self._best = plan if carried(plan, at_standard_times(plan.line)).holds else self._best

    def _bound_by_tasks(self) -> None:
        if max(self._line.crewing.copies) == 1:
            with suppress(InputError):  # The count itself will say what stands in the way.
                line, is_true = self._line, is_true_of_layouts(self._line)
                alone = unplaced(line, 0, in_order=not is_true and len(line.crewing.seats) == 1)
                alone = alone if is_true else without_further_times(alone)
                *_, found = fewest_by_lengthening(alone, self._fewest, self._budget, self._after(_PROOF_SHARE))
                self._least, self._reason = found.lower_bound, found.reason
        elif self._fewest == "workers":
            self._least = least_workers(self._line, self._line.launch_interval)
            self._reason = f"The work on an average unit is too much for {counted(self._least - 1, 'worker')}."

    def _may_do_better_as_it_stands(self, found: Plan) -> bool:
        """With a smaller line, or on one that does not run yet with fewer inserted stations."""
        line, best = self._line, self._best
        if faults(longest_line(self._as_it_stands)) or (best and self._budget.is_spent(self._until)):
            return False
        if best is None or size_of(best, self._fewest) > size_of(found, self._fewest) or not is_true_of_layouts(line):
            return True
        needed = max(0, len(best.line.stations) - len(line.stations))
        return not line.has_current_line and inserted_stations(best.line) > needed

    def _layout_by_layout(self, first: int, known: list[Plan]) -> Iterator[Staffing]:
        """Upwards from a number of workers that is too few, or only just enough."""
        budget, line = self._budget, self._line
        end = self._best.headcount if self._best else min(MAX_STATIONS, first + len(line.stations) + _MOST_BEYOND)
        late = 0
        for count in range(first, end):
            late += budget.is_spent(self._until)
            if late > (0 if self._best else _MOST_BEYOND):
                return
            staffed = with_worker_count(line, count)
            plan, is_ruled_out = fill_every_layout(staffed, budget, self._after(0.5))
            if is_ruled_out and count == self._least and self._fewest == "workers":
                self._least = count + 1
                self._reason = f"Every way to put {counted(count, 'worker')} on these stations was tried or ruled out."
            elif plan is None and not is_ruled_out:
                settings = replace(budget.next(budget.left(self._after(0.4))), max_moves=None)
                with suppress(InputError):  # No plan for so many keeps the rules.
                    plan = holding_plan(seek(at_standard_times(staffed), settings, known, budget.stop), staffed)
            self._take(plan)
            yield from self._answer()
            if self._best and self._best.headcount <= count:
                return
