"""How many workers? The count and its proof, then what it means where times vary and on a line that runs today."""

from collections.abc import Iterator
from dataclasses import replace

from mmal_desktop.analysis.bounds import least_stations
from mmal_desktop.analysis.copying import copies_needed, with_copies_today
from mmal_desktop.analysis.figures import ALLOWANCE
from mmal_desktop.analysis.objectives import rescored
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.faults import require_sound
from mmal_desktop.model.limits import MAX_STATIONS
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.model.staffing import Fewest, Staffing, TakeOff
from mmal_desktop.model.stations import with_worker_count
from mmal_desktop.model.words import counted
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.refusals import require_accepted
from mmal_desktop.solver.search import solve
from mmal_desktop.solver.stop import Stop
from mmal_desktop.study.budget import Budget
from mmal_desktop.study.fewest import fewest_stations, longest_line
from mmal_desktop.study.fewest_crews import copied_in, fewest_with_crews, needs_crews
from mmal_desktop.study.holding import at_standard_times, at_takt, has_own_takt, holding_plan
from mmal_desktop.study.taking_off import closed_down, fewest_moves, take_off, with_todays_stations

NO_TAKT = "The number of workers depends on the takt, and the line has none."

_EVENING_SHARE, _LONGEST_EVENING = 0.04, 0.3
"""Filling leaves all idle time at one end. A search of this share of the time, up to so many seconds, spreads it."""
_TASKS_A_GENERATION = 4
"""It takes at most a generation for so many tasks, so that a small line is done at once."""
_RELIEF_SHARE, _TAKE_OFF_SHARE = 0.35, 0.25
"""Of the time, what the count leaves for each question that follows it."""
_NEXT_COUNTS = 3
_MOST_COUNTS = 12
_MOST_ADDED = 3
"""Stations, where today's cannot hold the takt within a limit on moves."""


def with_fixed_takt(line: Line) -> Line:
    """A takt that follows from the number of workers is kept at what it is now. Raises InputError for any fault."""
    require_sound(longest_line(line))
    if not has_own_takt(line) and not line.stations:
        raise InputError(NO_TAKT)
    return line if has_own_takt(line) else at_takt(line, line.launch_interval)


def staffing_kernels(line: Line) -> warmup.Kernels:
    plain = warmup.Kernels.BALANCING | warmup.Kernels.FILLING
    return plain | warmup.Kernels.CREWS if needs_crews(with_fixed_takt(line)) else plain


def staff(
    line: Line, settings: Settings, allowance: float = ALLOWANCE, stop: Stop | None = None, fewest: Fewest = "workers"
) -> Iterator[Staffing]:
    """Ever fuller answers, of which the last is the result. The time limit is for all of it."""
    line, settings = (
        with_fixed_takt(line).whole,
        replace(settings, algorithm=DEFAULT_ALGORITHM).limited(len(line.tasks)),
    )
    require_accepted(line, settings)
    if not 0 <= allowance <= 1:
        raise InputError(f"The allowance must be from 0% to 100% of the work, not {100 * allowance:g}%.")
    warmup.load(staffing_kernels(line))
    budget = Budget(settings, stop or Stop())
    for answer in _answers(line, budget, allowance, fewest):
        yield replace(answer, seconds=budget.seconds)


def _answers(line: Line, budget: Budget, allowance: float, fewest: Fewest) -> Iterator[Staffing]:
    most_moves, runs_today = budget.settings.max_moves, line.has_current_line
    kept = _EVENING_SHARE + _RELIEF_SHARE * line.times_vary + _TAKE_OFF_SHARE * runs_today
    plain = replace(line, workers=None)
    for answer in (
        fewest_with_crews(line, fewest, budget, 1 - kept)
        if needs_crews(line)
        else fewest_stations(plain, budget, 1 - kept)
    ):
        if most_moves is None:
            yield answer
    answer = replace(answer, plan=_evened(answer.plan, budget))
    today = with_todays_stations(line) if runs_today else line
    if most_moves is not None and len(answer.plan.moved_tasks) > most_moves:
        copies = copies_needed(longest_line(line))
        plan = _within_moves(with_copies_today(today, copies), answer, budget, most_moves)
        answer = replace(answer, plan=plan, copied=copied_in(plan, line, copies))
    yield answer
    if runs_today and most_moves is None:
        yield (answer := _with_take_off(today, answer, budget))
    if line.times_vary:
        for counts in _counts(answer, budget, allowance):
            yield (answer := replace(answer, counts=counts))
    yield answer


def _evened(plan: Plan, budget: Budget) -> Plan:
    if budget.stop.is_set():
        return plan
    settings = budget.next(min(_EVENING_SHARE, _LONGEST_EVENING / (budget.settings.time_limit or 1)))
    generations = min(settings.generations or len(plan.assignment), 1 + len(plan.assignment) // _TASKS_A_GENERATION)
    settings = replace(settings, generations=generations, max_moves=None)
    front = solve(at_standard_times(plan.line), settings, [plan], budget.stop)
    return holding_plan(front, plan.line) or plan


def _with_take_off(today: Line, answer: Staffing, budget: Budget) -> Staffing:
    if answer.line.has_crews:
        is_least = today.worker_count <= answer.workers
        off = TakeOff(today.worker_count) if is_least else take_off(today, answer.plan, budget, _TAKE_OFF_SHARE)
        return replace(answer, take_off=off)
    # Closing a station in the middle renumbers the others, which the count could not do to a rule or a length.
    is_numbered = any(task.allowed for task in today.tasks) or any(station.length for station in today.stations)
    least = least_stations(today, today.launch_interval) if is_numbered else answer.workers
    if len(today.stations) <= least:
        return replace(answer, take_off=TakeOff(len(today.stations)))
    share = _TAKE_OFF_SHARE / (1 + (is_numbered and len(today.stations) > least + 1))
    off = take_off(today, answer.plan, budget, share)
    fewest = closed_down(off.plan, budget, share) if off.plan and is_numbered else answer.plan
    return replace(answer, take_off=off, renumbered=fewest if len(fewest.workers) < answer.workers else None)


def _within_moves(today: Line, answer: Staffing, budget: Budget, most: int) -> Plan:
    """Adds stations to today's until they hold the takt, or else closes one after another for as long as they do."""
    share, first = _TAKE_OFF_SHARE / 2, max(today.worker_count, today.crewing.fewest_workers, answer.workers)
    for count in range(first, min(first + _MOST_ADDED, MAX_STATIONS) + 1):
        if plan := fewest_moves(with_worker_count(today, count), [], budget, share / 2, most):
            break
    else:
        advice = "The search was stopped." if budget.stop.is_set() else "Allow more."
        raise InputError(f"No plan was found that holds the takt with at most {counted(most, 'move')}. {advice}")
    while plan.headcount > (answer.lower_bound if answer.fewest == "workers" else 1):
        fewer = take_off(plan.line, answer.plan, budget, min(share, budget.left()), most).plan
        # Closing a station renumbers the others, which the bound takes no account of.
        if fewer is None or (answer.fewest == "stations" and len(fewer.line.stations) < answer.lower_bound):
            break
        plan = fewer
    return plan


def _counts(answer: Staffing, budget: Budget, allowance: float) -> Iterator[tuple[Plan, ...]]:
    """The next few counts. If none is within the allowance, ever longer steps and then halving find one that is."""
    known = {plan.headcount: plan for plan in (answer.renumbered, answer.plan) if plan}
    first, plans = min(known), dict[int, Plan]()
    last = max(
        first,
        len(longest_line(answer.line.with_station_count(0)).stations),
        (first + _NEXT_COUNTS) * answer.line.has_crews,
    )
    share = min(_RELIEF_SHARE, budget.left()) / (_NEXT_COUNTS + 1)
    count = first
    while count not in plans and len(plans) < _MOST_COUNTS and not budget.stop.is_set():
        # A plan for fewer stations is one for more, so a longer line never comes out worse.
        start = known.get(count) or plans[max(other for other in plans if other < count)]
        line = replace(with_worker_count(start.line, count), goal="relief")
        found = solve(line, budget.next(share), [start], budget.stop).pick("utility")
        plan = min(found, rescored(start, line), key=lambda plan: plan.relief)
        if budget.stop.is_set():  # A search that was cut short would overstate the relief.
            return
        plans[count] = plan
        yield (counts := tuple(plans[count] for count in sorted(plans)))
        enough = replace(answer, counts=counts).fewest_within(allowance)
        if len(plans) <= _NEXT_COUNTS:
            count = min(count + 1, last)
        elif budget.is_spent():
            return
        elif enough is None:
            count = min(first + 2 * (count - first), last)
        else:
            too_few = max((other for other in plans if other < enough.headcount), default=first)
            count = (too_few + enough.headcount) // 2
