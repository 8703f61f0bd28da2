"""The fewest of the people who are here that hold the takt. The search chooses who."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import with_order_as_links
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.people import People
from mmal_desktop.staffing.answer import Staffing, staffed_as
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.fastest import starts_for
from mmal_desktop.staffing.fewest_crews import copied_in
from mmal_desktop.staffing.fewest_laid_out import without_its_places
from mmal_desktop.staffing.holding_bound import holding_bound, least_workers_that_hold, qualified
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import is_holding_sought, plan_of, seek

_BOUND_SHARE = 0.15
_FIGURES_FOR_BOTH = 8
"""A count at the quickest paces and a search with the people take at least as long as the figures of so many plans."""
_AT_THEIR_QUICKEST = "With each task at the pace of the quickest person here"


def at_quickest_paces(line: Line) -> Line:
    """Without its people, and with each task as quick as any of them makes it. No plan of theirs does better."""
    paces, line = line.people.paces(line.people.present, line.tasks).max(axis=0).tolist(), with_order_as_links(line)
    tasks = (
        replace(
            task,
            times=tuple(float(time) / pace for time in task.times),
            deviation=task.deviation and float(task.deviation) / pace,
        )
        for task, pace in zip(line.tasks, paces, strict=True)
    )
    return replace(line, tasks=tuple(tasks), people=People())


def fewest_people(line: Line, budget: Budget) -> Iterator[Staffing]:
    """Ever better answers: for all who are here, then by halving, and in the time that is left for one fewer."""
    quickest, here = at_quickest_paces(line), len(line.people.present)
    copies = copies_needed(without_its_places(quickest).instance)
    if copies.max(initial=1) > 1 or line.has_crews or budget.has_time_for(line.instance, _FIGURES_FOR_BOTH):
        (least, reason), start = holding_bound(quickest, "workers", None, budget, _BOUND_SHARE)
    else:
        (least, reason), start = least_workers_that_hold(quickest), None
    reason = qualified(_AT_THEIR_QUICKEST, reason)
    line = line if line.stations_differ or start is None else staffed_as(line, start.line)
    plans: dict[int, Plan] = {}

    def holds_with(count: int, share: float) -> bool:
        staffed = with_worker_count(line, count)
        searched = staffed if is_holding_sought(staffed) else at_standard_times(staffed)
        nearest = (plans[own] for own in sorted(plans, key=lambda own: abs(own - count)))
        require_sound(searched)
        cut = [] if searched.has_crews else starts_for([], searched)
        known = [*cut, *nearest, *filter(None, [start])]
        plan = plan_of(seek(searched, budget.next(share), known, budget.stop))
        if is_held := plan.holds:
            plans[count] = carried(plan, staffed)
        plans.setdefault(here, carried(plan, staffed))
        return is_held

    def answer(count: int | None) -> Staffing:
        plan = plans[count or here]
        found = Staffing(plan, least, reason, copied=copied_in(plan, line, copies))
        holding = found if count and plan.holds else None
        return replace(found, counts=tuple(plans[own] for own in sorted(plans)), holding=holding)

    is_hopeless = here < least
    if not holds_with(here, _BOUND_SHARE if is_hopeless else budget.left() / (1 + (here > least))):
        yield answer(None)
        return
    enough, too_few = here, least - 1
    yield answer(enough)
    while enough > least and not budget.is_spent():
        is_last_gap = enough - too_few == 1
        count = enough - 1 if is_last_gap else (enough + too_few) // 2
        with suppress(InputError):  # So few are not trained for all the work, or do not keep the rules.
            if holds_with(count, budget.left() / (1 if is_last_gap else 1 + (enough - too_few).bit_length())):
                enough, too_few = count, min(too_few, count - 1)
                yield answer(enough)
                continue
        if is_last_gap:
            return
        too_few = count
