"""Gives a balance and a launch order their figures. It does not check precedences or rules: `breaks` does."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.plans.crew_forming import routes_for
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.goals import RELIEF, UTILITY_WORK, Goal
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Routes, routes_from, within_precedences
from mmal_desktop.problem.workers import workers_of
from mmal_desktop.timing.drift import utility_work
from mmal_desktop.timing.objectives import part_usage, workload_deviation
from mmal_desktop.timing.relief import loads_in_batches, relief_of


def score_routes(
    instance: Instance, routes: Routes, sequence: Sequence[int], team: Mapping[str, Post] | None = None
) -> Plan:
    """With people, `team` says where they stand, unless that is as in the plan whose instance this is."""
    instance = with_team(instance, routes, team)
    workers = workers_of(instance, routes)
    values = workload_deviation(instance, workers, sequence), None, part_usage(instance.cycle.counts, sequence)
    return Plan(instance, routes, tuple(map(int, sequence)), *values)


def score(instance: Instance, assignment: Sequence[int], sequence: Sequence[int]) -> Plan:
    """For a balance that gives only each task's station."""
    return score_routes(instance, routes_for(instance, assignment), sequence)


def rescored(plan: Plan, instance: Instance, sequence: Sequence[int] | None = None) -> Plan:
    """The plan's balance on another version of its line, or with another launch order."""
    sequence = plan.sequence if sequence is None else sequence
    return score_routes(instance, routes_on(plan, instance), sequence, plan.instance.team)


def reordered(plan: Plan, order: Iterable[int]) -> Plan:
    """Each worker takes the same tasks as they come in this order of all, as far as the precedences allow.

    The instance must be additive, so that no figure changes.
    """
    routes = routes_from(plan.assignment, plan.columns.seats, order)
    return replace(plan, routes=within_precedences(plan.instance, routes))


def routes_on(plan: Plan, instance: Instance) -> Routes:
    """The plan's routes on another version of its line. An order that no one has chosen follows that line."""
    if instance.at_standard_pace is plan.instance.at_standard_pace:
        return plan.routes
    was_adopted = any(task.current_step for task in plan.instance.tasks)
    # Where the order changes the figures, the search has chosen it.
    is_usual = plan.follows_from_assignment and not (was_adopted or plan.instance.has_further_times)
    if is_usual or (instance.crewing.seats, instance.pairs) != (plan.instance.crewing.seats, plan.instance.pairs):
        return routes_for(instance, plan.assignment)
    return within_precedences(instance, plan.routes)


def score_all(instance: Instance, assignments: Ints, sequences: Ints) -> Front:
    """As `score`, for plans as rows and an additive instance. They stay in their order, beaten or not."""
    counts, stations = instance.cycle.counts, len(instance.stations)
    deviations, utilities = [], []
    for batch in loads_in_batches(instance, assignments, sequences, as_planned=True):
        loads = (batch.means @ np.array(counts)).reshape(-1, stations)
        mean = loads.mean(axis=1)
        deviation = np.abs(loads - mean[:, None]).mean(axis=1)
        deviations.append(deviation * (deviation > NOISE * mean))
        work = np.take_along_axis(batch.means, batch.sequences, axis=1)
        utilities.append(utility_work(work, batch.spans, instance.launch_interval).reshape(-1, stations).sum(axis=1))
    utility, usage = np.concatenate(utilities), [part_usage(counts, row) for row in sequences.tolist()]
    ways: dict[Goal, Callable[[], Floats]] = {
        UTILITY_WORK: lambda: utility,
        RELIEF: lambda: relief_of(instance, assignments, sequences),
    }
    goal = ways[instance.goal]()
    return Front(instance, np.column_stack([np.concatenate(deviations), goal, usage]), assignments, sequences, utility)


def repeating_overflow(plan: Plan) -> float:
    """Per cycle."""
    return float(plan.repeating.overflow.sum())
