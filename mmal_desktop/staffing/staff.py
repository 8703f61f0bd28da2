"""How many workers? The count at standard times, the fewest that hold the takt, and taking one off today's line."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_all_stations, with_worker_count
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import require_accepted
from mmal_desktop.staffing.answer import Fewest, Staffing, TakeOff, fewest_that_hold
from mmal_desktop.staffing.any_line import needs_crews
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget, figures_seconds
from mmal_desktop.staffing.counts import Counts
from mmal_desktop.staffing.fewest import longest_line
from mmal_desktop.staffing.fewest_crews import copied_in
from mmal_desktop.staffing.fewest_laid_out import fewest_of_any_line, without_its_places
from mmal_desktop.staffing.fewest_people import fewest_people
from mmal_desktop.staffing.holding_bound import holding_bound, least_workers_that_hold
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.parallel_stations import copies_needed, with_copies_today
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import at_takt, has_own_takt, holding_plan, is_holding_sought
from mmal_desktop.staffing.taking_off import fewest_moves, take_off, with_todays_stations
from mmal_desktop.timing.holding import may_overflow

NO_TAKT = "The number of workers depends on the takt, and the line has none."

_EVENING_SHARE, _LONGEST_EVENING = 0.04, 0.3
"""Filling leaves all idle time at one end. A search of this share of the time, up to so many seconds, spreads it."""
_TASKS_A_GENERATION = 4
"""It takes at most a generation for so many tasks, so that a small line is done at once."""
_BOUND_SHARE, _RELIEF_SHARE, _TAKE_OFF_SHARE = 0.1, 0.35, 0.25
"""Of the time, what the count at standard times leaves for each question that follows it."""
_CLOSING_FIGURES = 2
"""When the time is up, the last plan must still be put on the line, and get its relief."""
_TRIES_FOR_BOTH = 6
"""With a limit on moves, the two counts together take about as long as so many tries."""
_MOST_ADDED = 3
"""Stations, where today's cannot hold the takt within a limit on moves."""


def roomiest(line: Line) -> Line:
    """With as many workers as any plan can need. Its faults are those that no number of them can mend."""
    longest = longest_line(line.plant)
    return with_worker_count(longest, longest.worker_count) if line.stations_differ else longest


def with_fixed_takt(line: Line) -> Line:
    """A takt that follows from the number of workers is kept at what it is now. Raises InputError for any fault."""
    require_sound(roomiest(line))
    if not has_own_takt(line) and not line.stations:
        raise InputError(NO_TAKT)
    return line if has_own_takt(line) else at_takt(line, line.launch_interval)


def staffing_kernels(line: Line) -> warmup.Kernels:
    plain = warmup.Kernels.BALANCING | warmup.Kernels.FILLING
    if line.people.persons:
        return plain | warmup.Kernels.CREWS | warmup.Kernels.TEAMS
    is_scheduled = needs_crews(without_its_places(with_fixed_takt(line))) or (
        line.stations_differ and line.between.walk_time
    )
    return plain | warmup.Kernels.CREWS if is_scheduled else plain


def staff(line: Line, settings: Settings, stop: Stop | None = None, fewest: Fewest = "workers") -> Iterator[Staffing]:
    """Ever fuller answers, of which the last is the result. The time limit is for all of it."""
    if not 0 <= line.allowance <= 1:
        raise InputError(f"The allowance must be from 0% to 100% of the work, not {100 * line.allowance:g}%.")
    line = replace(with_fixed_takt(line.plant), assumed=())
    line = with_all_stations(line) if line.stations_differ else line
    settings = replace(settings, algorithm=DEFAULT_ALGORITHM).limited(len(line.tasks))
    require_accepted(line, settings)
    warmup.load(staffing_kernels(line))
    budget = Budget(settings, stop or Stop(), _CLOSING_FIGURES * figures_seconds(line.instance))
    for answer in fewest_people(line, budget) if line.people.persons else _answers(line, budget, fewest):
        holding = answer.holding and replace(answer.holding, seconds=budget.seconds)
        yield replace(answer, seconds=budget.seconds, holding=holding)


def _answers(line: Line, budget: Budget, fewest: Fewest) -> Iterator[Staffing]:
    steady, is_the_same = None, not line.instance.needs_running_figures
    try:
        for steady in () if _is_worth_skipping(line, budget) else _without_overflow(line, budget, fewest):
            yield replace(steady, holding=steady) if is_the_same else steady
    except InputError:
        if not may_overflow(line.instance):
            raise
    answer = None
    for answer in _that_hold(line, steady, budget, steady.fewest if steady else fewest):
        yield answer
    if answer is None:
        raise _none_found(budget)


def _is_worth_skipping(line: Line, budget: Budget) -> bool:
    """Whether the count at standard times would take the time that the one which leads the answer needs."""
    is_limited = budget.settings.max_moves is not None
    return is_limited and may_overflow(line.instance) and not _has_time_for_tries(line, budget, _TRIES_FOR_BOTH)


def _without_overflow(line: Line, budget: Budget, fewest: Fewest) -> Iterator[Staffing]:
    """At standard times."""
    most_moves, kept = budget.settings.max_moves, _EVENING_SHARE
    kept += _BOUND_SHARE if may_overflow(line.instance) else 0
    kept += (
        _RELIEF_SHARE
        if line.instance.work_varies or (line.instance.allowance and not line.instance.is_single_model)
        else 0
    )
    kept += _TAKE_OFF_SHARE if line.has_current_line else 0
    for answer in fewest_of_any_line(line, fewest, budget, 1 - kept):
        if most_moves is None:
            yield answer
    answer = replace(answer, plan=_evened(answer.plan, budget))
    if most_moves is not None and len(answer.plan.moved_tasks) > most_moves:
        copies = copies_needed(without_its_places(line).instance)
        today = at_standard_times(with_copies_today(with_todays_stations(line), copies))
        plan = carried(_within_moves(today, answer, budget, most_moves), line)
        answer = replace(answer, plan=plan, copied=copied_in(plan, line, copies))
    yield answer


def _that_hold(line: Line, steady: Staffing | None, budget: Budget, fewest: Fewest) -> Iterator[Staffing]:
    """Without a `steady` count, which has no overflow at standard times, the fewest that hold stand in for it."""
    bound, average = holding_bound(line, fewest, steady, budget, _BOUND_SHARE)
    known = [plan for plan in (steady and steady.plan, average) if plan]
    if not known:
        raise _none_found(budget)
    best = Staffing(fewest_that_hold(known, fewest) or known[0], *bound, fewest=fewest)
    by_work, copies = least_workers_that_hold(line), copies_needed(without_its_places(line).instance)
    least = bound.least if fewest == "workers" else by_work.least
    off = None
    if (most_moves := budget.settings.max_moves) is not None:
        known = _known_within_moves(line, known, best, budget, most_moves)
        least = min(plan.headcount for plan in known)
    elif line.has_current_line:
        off = _taken_off(with_todays_stations(line), best.plan, least, budget)
        known = [plan for plan in (*known, off.plan) if plan]
    counts, is_sought = Counts(known, least, budget), is_holding_sought(line)

    def answers() -> Iterator[Staffing]:
        plan, holding = fewest_that_hold([*(counts.plans if is_sought else ()), *known], fewest), None
        if plan:
            holding = Staffing(plan, *bound, fewest=fewest, copied=copied_in(plan, line, copies))
            if fewest == "workers" and holding.workers < bound.least:
                holding = replace(holding, lower_bound=by_work.least, reason=by_work.reason)
        if answer := steady or holding:
            yield replace(answer, counts=counts.plans, take_off=off, holding=holding)

    yield from answers()
    if line.instance.needs_running_figures:
        survey = counts.survey(min(_RELIEF_SHARE, budget.left()))
        for _ in itertools.chain(survey, counts.press_on(fewest, bound.least) if is_sought else ()):
            yield from answers()


def _known_within_moves(line: Line, known: list[Plan], best: Staffing, budget: Budget, most: int) -> list[Plan]:
    """The count takes no account of moves, so a smaller line is found by taking workers off today's."""
    within = [plan for plan in known if len(plan.moved_tasks) <= most]
    is_open = is_holding_sought(line) and line.instance.needs_running_figures
    is_open = is_open and (not within or _has_time_for_tries(line, budget, 1))
    if is_open and not (best.plan in within and best.plan.holds and best.proven):
        smallest = min(known, key=lambda plan: plan.headcount)
        copies = np.array(smallest.line.crewing.copies)[list(smallest.assignment)]
        today = with_copies_today(with_todays_stations(line), copies)
        with suppress(InputError):
            within.append(_within_moves(today, replace(best, plan=smallest), budget, most))
    if not within:
        raise _none_found(budget)
    return within


def _has_time_for_tries(line: Line, budget: Budget, tries: int) -> bool:
    """At a plan within the limit on moves. Each has two searches, and scores today's line for both."""
    return budget.has_time_for(line.instance, 2 * tries * (FIGURES_A_SEARCH + 1))


def _none_found(budget: Budget) -> InputError:
    most = budget.settings.max_moves
    within = "within the rules" if most is None else f"with at most {counted(most, 'move')}"
    advice = "Loosen a rule, or allow more relief." if most is None else "Allow more, or search for longer."
    advice = "The search was stopped." if budget.stop.is_set() else advice
    return InputError(f"No plan was found that holds the takt {within}. {advice}")


def _evened(plan: Plan, budget: Budget) -> Plan:
    if budget.stop.is_set() or not budget.has_time_for(plan.instance, FIGURES_A_SEARCH + _CLOSING_FIGURES):
        return plan
    settings = budget.next(min(_EVENING_SHARE, _LONGEST_EVENING / (budget.settings.time_limit or 1)))
    generations = min(settings.generations or len(plan.assignment), 1 + len(plan.assignment) // _TASKS_A_GENERATION)
    settings = replace(settings, generations=generations, max_moves=None)
    line = with_worker_count(plan.line, plan.headcount) if plan.line.plant_stations else plan.line
    front = solve_line(at_standard_times(line), settings, [plan], budget.stop, "moves")
    return holding_plan(front, line) or plan


def _taken_off(today: Line, known: Plan, least: int, budget: Budget) -> TakeOff:
    """One worker fewer, where no fewer than `least` can hold."""
    if today.worker_count <= least or not budget.has_time_for(known.instance, FIGURES_A_SEARCH + _CLOSING_FIGURES):
        return TakeOff(today.worker_count)
    return take_off(today, known, budget, _TAKE_OFF_SHARE)


def _within_moves(today: Line, answer: Staffing, budget: Budget, most: int) -> Plan:
    """Adds workers to today's until they hold the takt, or else takes one after another off for as long as they do."""
    share, first = _TAKE_OFF_SHARE / 2, max(today.worker_count, today.crewing.fewest_workers, answer.workers)
    for count in range(first, min(first + _MOST_ADDED, MAX_STATIONS) + 1):
        if plan := fewest_moves(today, count, [], budget, share / 2, most):
            break
        if not _has_time_for_tries(today, budget, 1):
            raise _none_found(budget)
    else:
        raise _none_found(budget)
    least = answer.lower_bound if answer.fewest == "workers" else 1
    while plan.headcount > least and not budget.is_spent() and _has_time_for_tries(today, budget, 1):
        if (fewer := fewest_moves(today, plan.headcount - 1, [plan], budget, min(share, budget.left()), most)) is None:
            break
        plan = fewer
    return plan
