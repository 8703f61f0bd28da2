"""The fewest workers or stations where a station takes a schedule, or needs copies, with a lower bound."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.blame import unit_cause, unit_time
from mmal_desktop.analysis.pace_warnings import overworked_tools
from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_COPIES
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.contradictions import sharing_text
from mmal_desktop.line.defaults import at_standard_times, without_further_times
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_headcount
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.rules import apart_sets, ids_text, task_groups
from mmal_desktop.problem.scarcity import limit_reason
from mmal_desktop.solver.scheduled.encoding import CrewEncoding
from mmal_desktop.solver.scheduled.filling import Size
from mmal_desktop.solver.scheduled.needs import Need
from mmal_desktop.solver.scheduled.tuning import BeamTuning
from mmal_desktop.staffing.answer import Fewest, Staffing
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.counting import close_in
from mmal_desktop.staffing.crew_count import CrewCount
from mmal_desktop.staffing.fewest import fewest_stations, longest_line, rules_in_words
from mmal_desktop.staffing.hopeless import HopelessError
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.seeking import holding_plan, seek

_ALONE_SHARE = 0.15
"""Of the time, for the count with one worker a station. Crews of workers who are alike then never come out worse."""
_PROOF_SHARE = 0.05
_FIGURES_WITH_A_PROOF = 4
"""A count by the tasks alone, and then the line's own, take at least as long as the figures of so many plans."""
_OWN_LINE_SHARE = 0.25
_FILLING_SHARE = 0.6
"""Of the time, with scarce tools, machines or a mix whose launch order matters. Annealing has the rest."""


def fewest_with_crews(line: Line, fewest: Fewest, budget: Budget, until: float) -> Iterator[Staffing]:
    """As `fewest_stations`. A station gets copies only for a task that cannot keep the takt without."""
    require_sound(longest := longest_line(line))
    if causes := overworked_tools(longest):
        raise HopelessError(*causes)
    copies = copies_needed(longest.instance)
    if len(endless := np.flatnonzero(copies > MAX_COPIES)):
        cause = f"would need a station with more than {MAX_COPIES} copies. Check the times, the takt and their unit"
        groups = np.array(task_groups(line))
        if len(tied := np.flatnonzero(groups == groups[endless[0]]).tolist()) > 1:
            raise HopelessError(f"{sharing_text(line, tied)}, and {cause}.")
        raise HopelessError(f"{'Tasks' if len(endless) > 1 else 'Task'} {ids_text(line, endless.tolist())} {cause}.")
    encoding = CrewEncoding(at_standard_times(longest).instance)
    counting = CrewCount(encoding, copies, fewest, budget.settings.seed, BeamTuning(), lambda: budget.left(until) <= 0)
    bounds = _bounds(encoding, counting)
    is_alone = line.has_further_times and not longest.has_crews and copies.max() == 1
    if is_alone and budget.has_time_for(line.instance, _FIGURES_WITH_A_PROOF):
        least = max(*bounds.values(), _by_tasks_alone(line, budget, until), key=lambda bound: bound[0])
        bounds = dict.fromkeys(bounds, least)
    counting.least = Size(bounds["workers"][0], bounds["stations"][0])

    def answer(plan: Plan) -> Staffing:
        return Staffing(plan, *bounds[fewest], budget.seconds, fewest=fewest, copied=copied_in(plan, line, copies))

    best = _alone(line, budget, until) if fewest == "workers" and copies.max() == 1 else None
    counting.size = Size(best.headcount, len(best.line.stations)) if best else None
    own = _as_it_is(line, budget, until) if line.extras.scarce_tools else None
    if own and counting.is_better(size := Size(own.headcount, len(line.stations))):
        best, counting.size = own, size
    hands_over = counting.orders.matter or bool(line.extras.scarce_tools) or line.has_unattended_times
    for _ in close_in(counting, budget, until * (_FILLING_SHARE if hands_over else 1), until):
        yield answer(counting.plan_on(line))
    best = counting.plan_on(line) if counting.best else best
    if best is None:
        within = f"the sides and {rules_in_words(line)}"
        raise InputError(f"No plan was found that holds the takt within {within}. Loosen a rule, or search for longer.")
    yield answer(best)
    while hands_over and not budget.is_spent(until) and (best := _smaller(best, counting, budget, until)):
        yield answer(best)


def _by_tasks_alone(line: Line, budget: Budget, until: float) -> tuple[int, str]:
    """A bound for lone workers. The count for tasks that just add up can prove far more than this one."""
    with suppress(InputError):  # Filling will say what stands in the way.
        *_, found = fewest_stations(without_further_times(line), budget, until * _PROOF_SHARE)
        return found.lower_bound, found.reason
    return 1, ""


def _alone(line: Line, budget: Budget, until: float) -> Plan | None:
    crewing = longest_line(line).crewing
    if crewing.is_sided or line.names_workers or max(crewing.copies + crewing.least) > 1:
        return None
    if line.has_further_times or line.pairs:
        return None
    stations, dropped = (
        tuple(replace(station, most_workers=None, workers=None) for station in own)
        for own in (line.stations, line.dropped_stations)
    )
    plain = replace(line, workers_per_station=1, workers=None, stations=stations, dropped_stations=dropped)
    with suppress(InputError):  # Tasks that are together may be too much for one worker.
        *_, found = fewest_stations(plain, budget, until * _ALONE_SHARE)
        crewed = replace(line.with_station_count(found.stations), workers=found.stations)
        return score(crewed.instance, found.plan.assignment, found.plan.sequence)
    return None


def _as_it_is(line: Line, budget: Budget, until: float) -> Plan | None:
    """By annealing, with the line's own stations and workers. With scarce tools, filling often needs more."""
    with suppress(InputError):  # It has no stations yet, or no plan keeps its rules.
        settings = replace(budget.next(until * _OWN_LINE_SHARE), max_moves=None)
        return holding_plan(seek(at_standard_times(line), settings, [], budget.stop), line)
    return None


def _smaller(plan: Plan, counting: CrewCount, budget: Budget, until: float) -> Plan | None:
    """By annealing from this plan, with a worker or a station fewer."""
    line, targets = plan.line, counting.targets()
    for turn, most in enumerate(targets):
        count = min(most.stations, len(line.stations), most.workers)
        fewer = replace(line.with_station_count(count), workers=min(most.workers, plan.headcount))
        fewer = fewer.with_station_count(count - (fewer.crewing.fewest_workers > fewer.worker_count))
        fewer = with_headcount(fewer, min(fewer.worker_count, fewer.crewing.most_workers))
        settings = replace(budget.next(budget.left(until) / (len(targets) - turn)), max_moves=None)
        with suppress(InputError):  # No such line keeps the rules.
            if found := holding_plan(seek(at_standard_times(fewer), settings, [plan], budget.stop), fewer):
                counting.size = Size(found.headcount, len(fewer.stations))
                return found
    return None


def copied_in(plan: Plan, line: Line, copies: Ints) -> tuple[tuple[int, int], ...]:
    """The stations that have copies in the plan and not on the line, each with the task that needs them most."""
    set_by_user = {station.key for station in line.stations + line.stations_beyond if station.copies > 1}
    stations = (at for at, s in enumerate(plan.line.stations) if s.copies > 1 and s.key not in set_by_user)
    weight = copies + line.mean_times / (1 + line.mean_times.max())
    return tuple((at, int(np.where(np.array(plan.assignment) == at, weight, -1).argmax())) for at in stations)


def _bounds(encoding: CrewEncoding, counting: CrewCount) -> dict[Fewest, tuple[int, str]]:
    """Each with the plainest reason that reaches it."""
    line, crewing = encoding.instance.line, encoding.instance.line.crewing
    ruled = [
        (len(tasks), f"Tasks {ids_text(line, tasks)} must be apart ('{label}').")
        for label, tasks in apart_sets(line).items()
    ]
    group = int(encoding.rules.earliest.argmax())
    first, held = int(encoding.rules.earliest[group]) + 1, np.flatnonzero(encoding.packed_task == group).tolist()
    ruled.append((first, f"The rules keep task {ids_text(line, held[:1])} off every station before station {first}."))
    # Copies pool their time, so no bound from packing holds once a station may be given any.
    packed = least_workers(line, line.launch_interval) if counting.ends[0].needs.most_copies == 1 else 1
    workers = [(need.count, _reason(encoding, need)) for end in counting.ends for need in [end.needs.workers()]]
    workers.append((packed, f"With {counted(packed - 1, 'worker')}, too many of the longest tasks would share one."))
    count, reason = max([(1, ""), *workers], key=lambda bound: bound[0])
    stations = [
        (
            need.count,
            f"{reason} A station takes {max(crewing.most)}." if need.cause == "work" else _reason(encoding, need),
        )
        for end in counting.ends
        for need in [end.needs.stations(count)]
    ]
    places, cause = max([(1, ""), *stations, *ruled], key=lambda bound: bound[0])
    manned = sum(least * copies for least, copies in zip(crewing.least[:places], crewing.copies, strict=False))
    if manned > count:
        stands = f"The line has at least {counted(places, 'station')}, and each has its crew in every copy."
        count, reason = manned, f"{cause} {stands}".strip()
    return {"workers": (count, reason), "stations": (places, cause)}


def _reason(encoding: CrewEncoding, need: Need) -> str:
    line, fewer, seats = encoding.instance.line, counted(need.count - 1, "worker"), encoding.instance.line.crewing.seats
    if need.cause == "long":
        return f"The long tasks alone are too many for {fewer}."
    if need.cause == "limit":
        return limit_reason(line.extras.limits[need.subject], need.count)
    if need.cause == "sides":
        return f"The tasks that are tied to the {listed(seats, 'or')} side are too much for {fewer}."
    if need.cause == "side":
        return f"The tasks on the {seats[need.subject]} side need {need.count} workers, and a station has one there."
    if need.cause == "chain":
        chain = f"The longest chain of tasks that starts or ends with task {line.tasks[need.subject].id}"
        return f"{chain} does not fit into {counted(need.count - 1, 'station')}, however many work there."
    unit, work, room = "A unit", line.work_per_unit, float(line.station_spans.max())
    if need.cause == "model":
        model, tasks = encoding.models[need.subject], range(len(line.tasks))
        kind = unit_cause(line.instance, model, tasks) if line.is_sampled else f"of {line.instance.models[model]}"
        unit, work = f"A unit {kind}", unit_time(line.instance, model, tasks)
    else:
        unit, room = unit if line.instance.is_single_model else "An average unit", min(room, line.launch_interval)
    most = f"{fewer} can do at most {duration((need.count - 1) * room, line)}"
    return f"{unit} takes {duration(work, line)} of work, and {most}."
