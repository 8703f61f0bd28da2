"""Scores a plan that is given in the user's own words: task ids, station numbers and model names."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real

from mmal_desktop.analysis.given_layout import with_given_layout
from mmal_desktop.analysis.given_workers import WORKER_FORM, gives_crews, read_workers
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.layouts import laid_out_like
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_faults import require_enough_people
from mmal_desktop.line.station_edits import with_all_stations, with_worker_count
from mmal_desktop.line.unit_words import mix
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.crew_forming import routes_for
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import reordered, score_routes
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.workers import routes_of, team_of


def evaluate(
    line: Line, assignment: Mapping[str, int] | None, sequence: Sequence[str], workers: Sequence[object] | None = None
) -> Plan:
    """See `api.evaluate`."""
    require_sound(line)
    line, crew = with_given_layout(line, workers), None
    # Scripts change the assignment of a plan that they were given, and pass the rest on as it was.
    if workers is not None and (assignment is None or not line.instance.is_additive or gives_crews(workers)):
        line, crew = read_workers(line, workers)
        stations = {line.tasks[task].id: worker.station + 1 for worker in crew for task in worker.tasks}
        if isinstance(assignment, Mapping) and (
            odd := [i for i, at in stations.items() if assignment.get(i, at) != at]
        ):
            raise InputError(f"The assignment and the workers have these tasks on different stations: {listed(odd)}.")
        assignment = stations if assignment is None else assignment
    elif len(line.crewing.seats) > 1:
        raise InputError(f"With several workers at a station, the plan must give its workers, each as {WORKER_FORM}.")
    if found := [*_assignment_faults(line, assignment), *_sequence_faults(line.instance, sequence)]:
        raise InputError(*found)
    assert assignment is not None
    require_enough_people(line)
    instance, places = line.instance, [int(assignment[task.id]) - 1 for task in line.tasks]
    if broken := [*rule_breaks(line, places), *deadlocks(instance, crew or ())]:
        raise InputError(*(fault.message for fault in broken))
    routes = routes_of(crew) if crew else routes_for(instance, places)
    plan = score_routes(instance, routes, [instance.models.index(name) for name in sequence], team_of(crew or ()))
    if broken := plan_breaks(plan):
        raise InputError(*(fault.message for fault in broken))
    return plan if crew or workers is None else _in_given_order(plan, workers)


def with_crews_of_plan(line: Line, plan: Plan) -> Line:
    """A line on which to run a plan for another. `evaluate` and `staff` may have given that its copies and workers."""
    if plan.line.plant_stations:
        line = laid_out_like(with_worker_count(with_all_stations(line), plan.line.worker_count), plan.line)
    own, sizes = plan.instance, {(len(each.tasks), len(each.models)) for each in (line.instance, plan.instance)}
    if len(sizes) > 1 or len(own.stations) > len(line.stations):
        raise InputError("The plan is for a line with other tasks, models or stations.")
    if own.is_additive:
        return line
    if any(deadlocks(line.instance, plan.workers)):
        raise InputError("The plan's working order goes against the line's precedences.")
    stations = tuple(replace(s, copies=copies) for s, copies in zip(line.stations, own.crewing.copies, strict=False))
    return replace(line, stations=stations, workers=own.worker_count, workers_per_station=len(own.crewing.seats))


def _in_given_order(plan: Plan, workers: Sequence[object]) -> Plan:
    """Workers that a script has left as they were, beside an assignment that it has changed, say nothing."""
    with suppress(InputError):
        given = read_workers(plan.line, workers)[1]
        if all(plan.assignment[task] == worker.station for worker in given for task in worker.tasks):
            return reordered(plan, (task for worker in given for task in worker.tasks))
    return plan


def _assignment_faults(line: Line, assignment: object) -> Iterator[str]:
    if not isinstance(assignment, Mapping):
        yield 'The assignment must give a station for each task id, as in {"1": 1, "2": 3}.'
        return
    if unknown := [repr(name) for name in assignment if name not in line.task_index]:
        yield f"The assignment has task ids that the line does not: {listed(unknown)}."
    if missing := [task.id for task in line.tasks if task.id not in assignment]:
        yield f"The assignment gives no station for these tasks: {listed(missing)}."
    numbers = range(1, len(line.stations) + 1)
    if astray := [
        f"task {name} on {station!r}"
        for name, station in assignment.items()
        if isinstance(station, bool) or not isinstance(station, Real) or station not in numbers
    ]:
        yield f"The stations are numbered 1 to {len(numbers)}, but the assignment puts {listed(astray)}."


def _sequence_faults(instance: Instance, sequence: object) -> Iterator[str]:
    if isinstance(sequence, str) or not isinstance(sequence, Sequence):
        yield 'The sequence must be a list of model names, as in ["A", "B", "A"].'
    elif instance.is_sampled and Counter(map(str, sequence)) != dict(
        zip(instance.models, instance.cycle.counts, strict=True)
    ):
        units = f"the {instance.cycle.units} whole units that stand for its options, such as '{instance.models[0]}'"
        yield f"On this line the sequence launches {units}. Take it from a plan that was found for the line."
    elif unknown := dict.fromkeys(repr(name) for name in sequence if name not in instance.models):
        yield f"The sequence names {listed(unknown)}, but the models are {', '.join(instance.models)}."
    elif (counts := tuple(map(Counter(sequence).__getitem__, instance.models))) != instance.cycle.counts:
        given, cycle = mix(instance.models, counts), mix(instance.models, instance.cycle.counts)
        yield f"The sequence launches {given or 'nothing'}, but a cycle is {cycle}."
