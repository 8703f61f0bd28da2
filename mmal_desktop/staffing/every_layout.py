"""Fills each layout of a short line in turn. That settles what `unplaced` leaves open: ranges and lengths."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import Layout, Place, laid_out
from mmal_desktop.line.line import Line
from mmal_desktop.line.unplaced import loses_nothing
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import allowed_places
from mmal_desktop.solver.additive.filling.tuning import FillingTuning
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.counting import close_in
from mmal_desktop.staffing.hopeless import too_long_for_any
from mmal_desktop.staffing.station_count import StationCount

_MOST_LISTED, _MOST_FILLED = 20_000, 400
"""Layouts, and of those the ones that differ in what their places allow. With more, none is tried."""
_MOST_PLACES = 40


class Filled(NamedTuple):
    plan: Plan | None = None
    """With no overflow at standard times."""
    is_ruled_out: bool = False
    """Whether it is proven that no layout has one."""


def is_worth_filling(line: Line) -> bool:
    return line.instance.is_additive and not line.between.walk_time and not loses_nothing(line)


def fill_every_layout(line: Line, budget: Budget, until: float) -> Filled:
    """For a line that `needs_layout`, up to that share of the time."""
    if not is_worth_filling(line) or (layouts := _distinct_layouts(line)) is None:
        return Filled()
    steady, is_ruled_out = at_standard_times(line), True
    for layout in layouts:
        if budget.is_spent(until):
            return Filled()
        if faults(arranged := laid_out(steady, layout)) or too_long_for_any(arranged.instance):
            continue
        encoding = Encoding(arranged.instance)
        counting = StationCount(encoding, pack_rules(encoding, None), budget.settings.seed, FillingTuning())
        for _ in close_in(counting, budget, until, until):
            break
        if counting.assignment is not None:
            assignments, sequences = encoding.unpacked(counting.assignment[None], counting.sequence[None])
            return Filled(score(laid_out(line, layout).instance, assignments[0].tolist(), sequences[0].tolist()))
        is_ruled_out &= counting.is_settled
    return Filled(None, is_ruled_out)


def _distinct_layouts(line: Line) -> list[Layout] | None:
    """Those that change least come first. None if there are too many."""
    stations, rules = line.stations, {frozenset(allowed_places(line, task)) for task in line.tasks if task.allowed}
    has_lengths = any(station.length is not None for station in stations)
    # Without lengths, a station that no rule names changes nothing, and one that is covered is as good as an empty one.
    telling = range(len(stations)) if has_lengths else sorted(frozenset[int]().union(*rules))
    if line.worker_count > _MOST_PLACES:
        return None
    listed = list(itertools.islice(_cuts(telling, line.worker_count, may_skip=has_lengths), _MOST_LISTED + 1))
    found: dict[object, Layout] = {}
    for runs in sorted(listed, key=lambda runs: sum(len(run) != 1 for run in runs)):
        kept = [frozenset(rule for rule in rules if not rule.isdisjoint(run)) for run in runs]
        if frozenset().union(*kept) == rules:
            lengths = tuple(stations[run[0]].length if len(run) == 1 else None for run in runs)
            found.setdefault((*kept, lengths), tuple(Place(tuple(stations[at].key for at in run)) for run in runs))
    return None if len(listed) > _MOST_LISTED or len(found) > _MOST_FILLED else list(found.values())


def _cuts(stations: Sequence[int], places: int, *, may_skip: bool) -> Iterator[tuple[range, ...]]:
    """Every way to give these stations to so many places in their order, as each place's run."""
    if not places:
        yield from [()] if may_skip or not stations else []
        return
    yield from ((range(0), *rest) for rest in _cuts(stations, places - 1, may_skip=may_skip))
    for first in range(len(stations) if may_skip else min(1, len(stations))):
        for last in range(first, len(stations)):
            run = range(stations[first], stations[last] + 1)
            yield from ((run, *rest) for rest in _cuts(stations[last + 1 :], places - 1, may_skip=may_skip))
