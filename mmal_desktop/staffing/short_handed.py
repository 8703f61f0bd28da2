"""Plans for people who are too few for the takt.

Once every worker is overloaded, the relief is the same however the work is shared, so the least relief would leave one
worker with twice another's load. The line can only run at the slowest one's pace. So the search is for a takt that
they can hold, and its plans are then given their figures at the line's own.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import moocore
import numpy as np

from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.plans.front import Front, goal_order
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import require_accepted
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.fastest import fastest_plan, least_takt_of
from mmal_desktop.staffing.laying_out import search_line
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import at_takt, for_relief

_FIRST_SECONDS, _FASTEST_SHARE = 0.8, 0.4
"""The search for the shortest takt shows a first plan after so long, and ends with this share of the time."""
_SLACK = 1.02
"""A plan may build so much less than the best, if that saves moves."""
_MOST_CARRIED = 12
"""Of a front's plans that hold, beside those with few moves. Each may take a simulation."""


def search_for_team(
    line: Line, settings: Settings, start: Iterable[Plan] = (), stop: Stop | None = None, *, every: int | None = 1
) -> Iterator[Front]:
    """As `search_line`, which it is for any other line."""
    require_sound(line)
    if not line.instance.people or least_takt_of(line) <= line.launch_interval:
        yield from search_line(line, settings, start, stop, every=every)
        return
    require_accepted(line, settings := settings.limited(len(line.tasks)))
    budget, known = Budget(settings, stop or Stop()), list(itertools.islice(start, _MOST_CARRIED))

    def as_front(plans: Sequence[Plan], evaluations: int = 0) -> Front:
        run = {"algorithm": settings.algorithm, "seed": settings.seed, "evaluations": evaluations}
        return replace(_on(line, plans), seconds=budget.seconds, **run)  # type: ignore[arg-type]

    first = min(_FASTEST_SHARE, _FIRST_SECONDS / (settings.time_limit or _FIRST_SECONDS))
    for until in dict.fromkeys((first, _FASTEST_SHARE)):
        known = [fastest_plan(line, budget.next(budget.left(until)), known, budget.stop)]
        if every:
            yield as_front(known)
    slowed = at_takt(with_lengths_in_takts(line, line.launch_interval), _SLACK * known[0].line.launch_interval)
    rest, fastest = budget.next(budget.left()), carried(known[0], slowed)
    for front in search_line(for_relief(slowed), rest, [fastest], budget.stop, every=every):
        best = front.take(np.flatnonzero(front.holds)[:_MOST_CARRIED])
        held = [*best, *(plan for plan in front.for_few_moves if plan.holds)]
        yield as_front(held or known, front.evaluations)


def _on(line: Line, plans: Sequence[Plan]) -> Front:
    """They must share a layout."""
    own = list(dict.fromkeys(carried(plan, line) for plan in plans))
    every = Front.of(own[0].instance.at_standard_pace, own)
    rows = np.flatnonzero(moocore.is_nondominated(every.objectives))
    return every.take(rows[goal_order(every.objectives[rows])]).with_curve_of(every)
