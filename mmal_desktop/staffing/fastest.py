"""The shortest takt that a number of workers can hold."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.faults import faults, require_sound
from mmal_desktop.line.layouts import Place, is_layout_of, laid_out, layout_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.unplaced import loses_nothing, unplaced
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.front import Front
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
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget, figures_seconds, useful_seconds
from mmal_desktop.staffing.counting import close_in
from mmal_desktop.staffing.holding_bound import for_proofs
from mmal_desktop.staffing.placing import carried, placed
from mmal_desktop.staffing.recutting import best_cut
from mmal_desktop.staffing.seeking import TAKT_TOLERANCE, at_takt, least_relief, longest_load, seek, shortest_takt

_TRIAL_SHARE = 0.1
"""Of the time, what one step of the bisection gets."""
_UNPLACED_SHARE = 0.4
"""What the line without its stations gets, unless that is sure to settle it."""
_TEAM_SHARE, _HURRIED_TEAM_SHARE = 0.25, 0.6
"""With people, what their mean loads get where more decides the takt. They gain most, if time is short."""
_CLOSING_FIGURES = 3
"""After the last search, a plan is tried at about so many takts."""
_CANDIDATES, _SCHEDULED_CANDIDATES = 8, 3
"""A schedule may take a simulation for each."""
_HURRIED_SHARE = 0.25
"""Time is short if a useful search takes more than this of what is left."""
_LEAST_FIRST_SECONDS = 0.04
"""The first search gets at least so long. A plan to start from is often a tenth slower than its result."""
_A_STEP_DOWN = 0.92
"""Where relief is quick to work out, a short search aims at this share of the best takt. The mean load is no guide: on
a line that stops, the heaviest model and the spread of times can need a quarter more."""
_ABOVE_THE_MEAN, _BELOW_THE_BEST = 1.06, 0.98
"""A short search for a schedule aims no lower than the lesser of these, times the mean load and the best takt.

Where most workers are overloaded, relief is the same however the work is shared, and the longest load stays long.
"""


def fastest_plan(line: Line, settings: Settings, known: Sequence[Plan], stop: Stop) -> Plan:
    """For the line's workers, and at the shortest takt that it holds. Stations stay as many takts long as they are.

    `known` has plans for any number of workers and any takt. Raises InputError if none is found that keeps the rules.
    """
    require_sound(line)
    line = with_lengths_in_takts(line, line.launch_interval)
    budget = Budget(settings, stop, _CLOSING_FIGURES * figures_seconds(line.instance))
    known = sorted((plan for plan in known if plan.headcount <= line.worker_count), key=longest_load)
    is_alone = not line.has_crews and all(max(plan.line.crewing.copies) == 1 for plan in known)
    if line.needs_layout and is_alone and settings.max_moves is None:
        loose, held = unplaced(line, line.worker_count), None
        starts = [rescored(plan, loose.instance) for plan in known[:_CANDIDATES]]
        for until in (1.0,) if loses_nothing(line) else (_UNPLACED_SHARE, 1.0):
            starts = [found := _by_bisection(loose, starts, budget, until)]
            plan = placed(found, replace(line, takt=found.line.takt))
            if not (plan and plan.holds and not plan_breaks(plan)):
                break
            held = plan
            if budget.is_spent() or not budget.is_spent(until):  # Or else it was cut short, and goes on.
                break
        if held:
            return held
        known = [*filter(None, [plan]), *known]
    return _by_bisection(line, known, budget, 1.0)


def _by_bisection(line: Line, known: Sequence[Plan], budget: Budget, until: float) -> Plan:
    """Each search starts from the best plans so far."""
    instance, own = line.instance, starts_for(known, line)
    is_hurried = budget.useful(0.0, instance) > _HURRIED_SHARE * max(0.0, budget.left(until))
    if suits_teams(instance) and not line.needs_layout and budget.settings.max_moves is None:
        is_all = _is_sum_of_paces(line)
        share = until if is_all else until * (_HURRIED_TEAM_SHARE if is_hurried else _TEAM_SHARE)
        if is_all or not own or budget.figures_in(share, instance) >= FIGURES_A_SEARCH:
            own += filter(None, [_by_team(line, budget, share, min(map(longest_load, own), default=math.inf))])
        if own and is_all:
            plan = min(own, key=longest_load)
            return carried(plan, at_takt(line, longest_load(plan) or 1.0))
    floor, step = least_takt_of(line), grain(instance) if _has_round_takts(line) else 0.0
    target, missed, is_last_gap, latest = floor or 1.0, 0.0, False, list(known)
    best, takt = None, math.inf
    is_cheap = FIGURES_A_SEARCH * figures_seconds(instance) < _LEAST_FIRST_SECONDS
    steps_down_from_start = bool(is_hurried and is_cheap and own and instance.is_additive and instance.work_varies)
    has_time = is_cheap or not known or budget.has_time_for(instance, FIGURES_A_SEARCH)
    if is_hurried and has_time and not steps_down_from_start:
        best, takt = _in_haste(line, own, known, floor, budget, until)
    if not best or budget.has_time_for(instance, _CLOSING_FIGURES):
        best, takt = _quickest(own, line, best, takt, budget, _CLOSING_FIGURES)
    while best is None or (takt >= floor + (step or TAKT_TOLERANCE * takt) / 2 and takt > 0):
        if best and not budget.has_time_for(instance, FIGURES_A_SEARCH + _CLOSING_FIGURES):
            break
        if best and is_hurried:
            if budget.is_spent(until) and not (steps_down_from_start and target == floor):
                break
            target = max(target, _A_STEP_DOWN * takt if steps_down_from_start else _within_reach(best, takt))
        trial, left = at_takt(line, target), budget.left(until)
        settings = budget.next(left) if is_last_gap else budget.brief(min(budget.useful(_TRIAL_SHARE, instance), left))
        latest = _likeliest(seek(trial, settings, [*filter(None, [best]), *latest], budget.stop))
        best, takt = _quickest(latest[: _candidates(line)], trial, best, takt, budget, 2)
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


def _in_haste(
    line: Line, own: Sequence[Plan], known: Sequence[Plan], floor: float, budget: Budget, until: float
) -> tuple[Plan | None, float]:
    """The first search where time is short. It is at standard times, so that only its result gets its true relief."""
    start = min(own, key=longest_load, default=None)
    target = max(floor, _within_reach(start, longest_load(start)) if start else 0.0)
    trial = at_takt(line, target or 1.0)
    steady = replace(at_standard_times(trial), allowance=line.instance.allowance)
    # It may be the only search, so less is set aside for closing.
    spare = min(until * budget.seconds_before(steady.instance, FIGURES_A_SEARCH), useful_seconds(line.instance))
    settings = budget.next(min(budget.useful(_TRIAL_SHARE, line.instance), budget.left(until)))
    limit = settings.time_limit and max(settings.time_limit, spare, _LEAST_FIRST_SECONDS)
    front = seek(steady, replace(settings, time_limit=limit), [start] if start else known, budget.stop)
    found = _likeliest(front)[: _candidates(line)]
    if start and not line.instance.has_unattended_times:  # With those, a plan's loads say little about its takt.
        found.append(start)
    return _quickest(found, trial, None, math.inf, budget, 1)


def _within_reach(plan: Plan, takt: float) -> float:
    """The lowest takt that a short search should aim for, from a plan that holds this one."""
    if plan.instance.is_additive:
        return 0.0
    return min(_ABOVE_THE_MEAN * float(plan.mean_loads.sum()) / plan.headcount, _BELOW_THE_BEST * takt)


def _candidates(line: Line) -> int:
    """How many of a front's best plans are examined."""
    return _CANDIDATES if line.instance.is_additive else _SCHEDULED_CANDIDATES


def _likeliest(front: Front) -> list[Plan]:
    """To hold a short takt, the best first."""
    plans = [least_relief(front), front.pick("even"), *itertools.islice(front, 4 * _candidates(front.line))]
    return list(dict.fromkeys([plans[0], min(plans, key=longest_load), *plans]))


def _is_sum_of_paces(line: Line) -> bool:
    """Whether the longest mean load is the shortest takt, and the search for a team knows every rule."""
    instance = line.instance
    is_steady = instance.is_single_model and not (instance.work_varies or line.has_further_times or line.has_limits)
    return is_steady and bool(instance.station_spans.min() >= line.launch_interval * (1 - FIGURE_NOISE))


def _by_team(line: Line, budget: Budget, until: float, to_beat: float) -> Plan | None:
    """The plan whose longest mean load is the shortest found, unless that breaks a limit or is not shorter."""
    encoding = Encoding(line.instance)
    attempts = TeamAttempts(encoding, pack_rules(encoding, None), budget.settings.seed, TeamTuning(), math.inf, to_beat)
    for _ in close_in(attempts, budget, until, until * _TEAM_SHARE):
        pass
    if attempts.best is None:
        return None
    routes, team = placed_on(encoding, attempts.best)
    plan = score_routes(line.instance, routes, steadiest_sequence(line.instance.cycle.counts), team)
    return None if plan_breaks(plan) else plan


def starts_for(plans: Iterable[Plan], line: Line) -> list[Plan]:
    """Those that keep its rules, and the best cut of the first. However short the search, a chain then has that."""
    fitted = filter(None, (with_spare_workers(plan, line) for plan in plans))
    own = list(itertools.islice(fitted, _candidates(line)))
    if not line.stations_differ and not (own and line.has_crews):
        cut = best_cut(line.instance, own[0].assignment if own else [0] * len(line.tasks))
        sequence = own[0].sequence if own else steadiest_sequence(line.instance.cycle.counts)
        own.append(score(line.instance, cut, sequence))
    return [plan for plan in own if not plan_breaks(plan)]


def with_spare_workers(plan: Plan, line: Line) -> Plan | None:
    """A plan for fewer workers is one for more. It keeps its layout, with the others on new stations at the end."""
    if not line.stations_differ:
        is_fitting = plan.line.crewing.copies == line.crewing.copies[: len(plan.line.stations)]
        return carried(plan, line) if is_fitting else None
    layout = layout_of(plan.line)
    for added in range(line.worker_count - plan.headcount + 1) if is_layout_of(line, layout) else ():
        if (arranged := laid_out(line, layout + (Place(),) * added)).crewing.may_add_up_to(line.worker_count):
            return None if faults(arranged) else rescored(plan, arranged.instance)
    return None


def _quickest(
    plans: Iterable[Plan], line: Line, best: Plan | None, takt: float, budget: Budget, to_come: int
) -> tuple[Plan | None, float]:
    """The likeliest first, and that however late it is. Time is left for so many plans' figures `to_come`."""
    has_time = partial(budget.has_time_for, line.instance, to_come)
    for found in sorted(dict.fromkeys(plans), key=longest_load):
        if longest_load(found) >= takt:
            break
        plan = found if found.line.plant is line else carried(found, line)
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
