"""The shortest takt that a number of workers can hold."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.faults import faults, require_sound
from mmal_desktop.line.layouts import Place, is_layout_of, laid_out, layout_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.unplaced import loses_nothing, unplaced
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored, score, score_routes
from mmal_desktop.problem.bounds import grain, least_takt
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.teams.attempts import TeamAttempts, placed_on, suits_teams
from mmal_desktop.solver.teams.tuning import TeamTuning
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget, figures_seconds
from mmal_desktop.staffing.counting import close_in
from mmal_desktop.staffing.holding_bound import for_proofs
from mmal_desktop.staffing.placing import carried, placed
from mmal_desktop.staffing.recutting import best_cut
from mmal_desktop.staffing.seeking import TAKT_TOLERANCE, at_takt, least_relief, seek, shortest_takt

_TRIAL_SHARE = 0.1
"""Of the time, what one step of the bisection gets."""
_UNPLACED_SHARE = 0.4
"""What the line without its stations gets, unless that is sure to settle it."""
_TEAM_SHARE = 0.25
"""With people, what their mean loads get where more decides the takt."""
_CLOSING_FIGURES = 3
"""After the last search, a plan is tried at about so many takts."""
_FIGURES_AFTER_A_CUT = 4 * FIGURES_A_SEARCH + _CLOSING_FIGURES
_CANDIDATES, _SCHEDULED_CANDIDATES = 8, 2
"""How many of a front's best plans are examined. A schedule may take a simulation for each."""


def fastest_plan(line: Line, settings: Settings, known: Sequence[Plan], stop: Stop) -> Plan:
    """For the line's workers, and at the shortest takt that it holds. Stations stay as many takts long as they are.

    `known` has plans for any number of workers and any takt. Raises InputError if none is found that keeps the rules.
    """
    require_sound(line)
    line = with_lengths_in_takts(line, line.launch_interval)
    budget = Budget(settings, stop, _CLOSING_FIGURES * figures_seconds(line.instance))
    known = [plan for plan in known if plan.headcount <= line.worker_count]
    is_alone = not line.has_crews and all(max(plan.line.crewing.copies) == 1 for plan in known)
    if line.needs_layout and is_alone and settings.max_moves is None:
        loose, until = unplaced(line, line.worker_count), 1.0 if loses_nothing(line) else _UNPLACED_SHARE
        found = _by_bisection(loose, [rescored(plan, loose.instance) for plan in known], budget, until)
        plan = placed(found, replace(line, takt=found.line.takt))
        if plan and plan.holds and not plan_breaks(plan):
            return plan
        known = [*filter(None, [plan]), *known]
    return _by_bisection(line, known, budget, 1.0)


def _by_bisection(line: Line, known: Sequence[Plan], budget: Budget, until: float) -> Plan:
    """Each search starts from the best plans so far."""
    if suits_teams(line.instance) and not line.needs_layout and budget.settings.max_moves is None:
        is_all = _is_sum_of_paces(line)
        plan = _by_team(line, budget, until if is_all else until * _TEAM_SHARE)
        known = [*filter(None, [plan]), *known]
        if plan and is_all:
            return carried(plan, at_takt(line, float(plan.mean_loads.max()) or 1.0))
    floor, step = least_takt_of(line), grain(line.instance) if _has_round_takts(line) else 0.0
    most = _CANDIDATES if line.instance.is_additive else _SCHEDULED_CANDIDATES
    # Without a known plan, the first is only a rough cut, whose takt need not be exact where that is slow to find.
    best, takt = _quickest(_for_this_line(known, line), None, math.inf, budget, 2 if known else _FIGURES_AFTER_A_CUT)
    latest, target, missed, is_last_gap = list(known), floor or 1.0, 0.0, False
    while best is None or (takt >= floor + (step or TAKT_TOLERANCE * takt) / 2 and takt > 0):
        if best and not budget.has_time_for(line.instance, FIGURES_A_SEARCH + _CLOSING_FIGURES):
            break
        trial, left = at_takt(line, target), budget.left(until)
        settings = (
            budget.next(left) if is_last_gap else budget.brief(min(budget.useful(_TRIAL_SHARE, line.instance), left))
        )
        front = seek(trial, settings, [*filter(None, [best]), *latest], budget.stop)
        latest = [least_relief(front), front.pick("even"), *itertools.islice(front, 4 * most)]
        best, takt = _quickest((carried(plan, trial) for plan in dict.fromkeys(latest[:most])), best, takt, budget, 2)
        if (is_last_gap and takt > target * (1 + FIGURE_NOISE)) or budget.is_spent(until) or not takt:
            break
        # A short search that misses proves nothing, so the rest of the time goes to one step below the best.
        missed, gap = missed if takt <= target * (1 + FIGURE_NOISE) else target, step or TAKT_TOLERANCE * takt
        is_last_gap = takt - missed < 1.5 * gap
        steps_down = 1 if is_last_gap else math.ceil((takt - missed) / gap / 2 - FIGURE_NOISE)
        target = max(floor, takt - steps_down * gap)
    assert best is not None
    # Without work, any takt is held.
    return carried(best, at_takt(line, (float(f"{takt:.12g}") if step else takt) or 1.0))


def _is_sum_of_paces(line: Line) -> bool:
    """Whether the longest mean load is the shortest takt, and the search for a team knows every rule."""
    instance = line.instance
    is_steady = instance.is_single_model and not (instance.work_varies or line.has_further_times or line.has_limits)
    return is_steady and bool(instance.station_spans.min() >= line.launch_interval * (1 - FIGURE_NOISE))


def _by_team(line: Line, budget: Budget, until: float) -> Plan | None:
    """The plan whose longest mean load is the shortest found, unless that breaks a limit."""
    encoding = Encoding(line.instance)
    attempts = TeamAttempts(encoding, pack_rules(encoding, None), budget.settings.seed, TeamTuning(), math.inf)
    for _ in close_in(attempts, budget, until, until * _TEAM_SHARE):
        pass
    if attempts.best is None:
        return None
    routes, team = placed_on(encoding, attempts.best)
    plan = score_routes(line.instance, routes, steadiest_sequence(line.instance.cycle.counts), team)
    return None if plan_breaks(plan) else plan


def _for_this_line(plans: Iterable[Plan], line: Line) -> list[Plan]:
    """A plan for fewer stations is one for more, so a longer line never comes out worse."""
    if line.stations_differ:
        own = [spare for plan in plans if (spare := _with_spare_workers(plan, line))]
    else:
        copies = line.crewing.copies
        own = [carried(p, line) for p in plans if p.line.crewing.copies == copies[: len(p.line.stations)]]
        if not line.has_crews:  # However short the search, a chain then has its best cut.
            cut = best_cut(line.instance, own[0].assignment if own else [0] * len(line.tasks))
            own.append(
                score(line.instance, cut, own[0].sequence if own else steadiest_sequence(line.instance.cycle.counts))
            )
    return [plan for plan in own if not plan_breaks(plan)]


def _with_spare_workers(plan: Plan, line: Line) -> Plan | None:
    """On its own layout, with any further workers on new stations at the line's end."""
    layout = layout_of(plan.line)
    for added in range(line.worker_count - plan.headcount + 1) if is_layout_of(line, layout) else ():
        if (arranged := laid_out(line, layout + (Place(),) * added)).crewing.may_add_up_to(line.worker_count):
            return None if faults(arranged) else rescored(plan, arranged.instance)
    return None


def _quickest(
    plans: Iterable[Plan], best: Plan | None, takt: float, budget: Budget, to_come: int
) -> tuple[Plan | None, float]:
    """The first is examined however late it is. Time is left for so many plans' figures `to_come`."""
    for plan in plans:
        has_time = partial(budget.has_time_for, plan.instance, to_come)
        if (own := shortest_takt(plan, takt, has_time)) < takt:
            best, takt = plan, own
        if best and not has_time():
            break
    return best, takt


def _has_round_takts(line: Line) -> bool:
    return line.instance.is_additive and not line.instance.work_varies and not line.between.walk_time


def least_takt_of(line: Line) -> float:
    """No shorter one can be held."""
    if line.has_crews or line.instance.people:
        slowness = line.instance.slowness.min(axis=0) if line.instance.people else 1.0
        return float((line.mean_times * slowness)[line.hands].sum()) / line.worker_count
    return least_takt(for_proofs(unplaced(line, line.worker_count) if line.needs_layout else line).instance)
