"""A project's saved plans. Where the file may have been edited by hand, each plan is scored and checked again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import moocore
import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.files.project import project_format as records
from mmal_desktop.plans.breaks import deadlocks, plan_breaks, without_breaks
from mmal_desktop.plans.front import Front, best_by_moves, goal_order
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import reordered, rescored, score_all, score_routes
from mmal_desktop.plans.teams import team_from, with_team
from mmal_desktop.problem.goals import OBJECTIVES, ranking
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Routes, routes_by_steps
from mmal_desktop.problem.rules import keep_arcs
from mmal_desktop.problem.workers import workers_of
from mmal_desktop.timing.relief import SIMULATION_ACCURACY

Warn = Callable[[str], object]

_AGREEMENT = 1e-4
"""Figures this close, as a share, are the same. Relief is worked out until it settles, not to the last digit."""
_CHANGED = "did not fit the line, as after an edit of the file by hand"


def restored_plan(instance: Instance, record: records.PlanRecord, name: str, warn: Warn) -> Plan:
    """The user chose this plan, so it stays even if it breaks a rule."""
    _require_whole(instance, [record])
    [plan], has_changed = _scored(instance, [record])
    if record.steps and plan.instance.is_additive:
        if len(record.steps) != len(instance.tasks):
            raise InputError("a plan does not give each task a step")
        plan = reordered(plan, sorted(range(len(instance.tasks)), key=record.steps.__getitem__))
    if has_changed:
        warn(f"The saved figures of {name} {_CHANGED}. They were worked out again.")
    for fault in plan_breaks(plan)[:1]:
        warn(f"A rule or precedence is broken in {name}. {fault.message}")
    return plan


def restored_front(instance: Instance, record: records.FrontRecord, warn: Warn, *, is_as_saved: bool) -> Front:
    """In a file that `is_as_saved`, the figures stand if the first plan's do at standard times."""
    saved = (*record.plans, *record.by_moves)
    _require_whole(instance, saved)
    if is_as_saved := is_as_saved and _has_true_figures((plans := _as_saved(instance, saved))[0]):
        has_changed = False
    else:
        plans, has_changed = _scored(instance, saved)
    is_on_front, kept = np.arange(len(plans)) < len(record.plans), without_breaks(plans)
    rows: Ints = np.flatnonzero(kept & is_on_front)
    if not kept.all():
        example = plan_breaks(plans[int(kept.argmin())])[0].message
        if len(rows):
            warn(f"Saved plans that break a rule or precedence were left out: {(~kept).sum():,}. In one: {example}")
        # As in the window, a rule that no plan keeps leaves the plans to be looked at and searched on from.
        elif len(rows := np.flatnonzero(keep_arcs(instance.links, plans.assignments) & is_on_front)):
            warn(f"No saved plan keeps the rules, so search again. In one: {example}")
        else:
            raise InputError(f"each plan breaks a precedence. In one: {example.removesuffix('.')}")
    if math.isnan(record.plans[0].part_usage):
        rows = rows[goal_order(plans.objectives[rows])]
    if has_changed:
        rows = rows[moocore.is_nondominated(plans.objectives[rows])]
        rows = rows[goal_order(plans.objectives[rows])]
        warn(
            f"The plans' saved figures {_CHANGED}. They were worked out again, and plans that another now beats were "
            "left out. A new search may find better ones."
        )
    if is_as_saved and kept.all():  # To choose the plans for few moves again, today's line would have to be timed.
        curve = best_by_moves(plans)
        others = tuple(plan for plan in plans[len(record.plans) :] if plan not in curve)
        return replace(plans.take(rows), by_moves=curve, holding_by_moves=others)
    return plans.take(rows).with_curve_of(plans.take(np.flatnonzero(kept)))


def _require_whole(instance: Instance, plans: Sequence[records.PlanRecord]) -> None:
    launches = [model for model, count in enumerate(instance.cycle.counts, 1) for _ in range(count)]
    for plan in plans:
        if len(plan.assignment) != len(instance.tasks) or max(plan.assignment) > len(instance.stations):
            raise InputError(f"a plan does not give each task one of the {len(instance.stations)} stations")
        if sorted(plan.sequence) != launches:
            raise InputError("a plan does not launch the units of one cycle")


def _has_true_figures(plan: Plan) -> bool:
    true, noise = rescored(plan, plan.instance), FIGURE_NOISE * plan.instance.launch_interval * len(plan.sequence)
    return all(np.isclose(getattr(plan, key), getattr(true, key), _AGREEMENT, noise) for key in OBJECTIVES)


def _as_saved(instance: Instance, saved: Sequence[records.PlanRecord]) -> Front:
    if instance.is_additive:
        objectives, utility = _saved_figures(instance, saved)
        return Front(instance, objectives, *_as_arrays(saved), utility)

    def plan(record: records.PlanRecord) -> Plan:
        routes, sequence, team = _crew_parts(instance, record)
        figures = record.workload_deviation, record.utility_work, record.part_usage, record.relief
        return Plan(with_team(instance, routes, team), routes, sequence, *figures)

    return Front.of(instance, list(map(plan, saved)))


def _as_arrays(plans: Sequence[records.PlanRecord]) -> tuple[Ints, Ints]:
    assignments = np.array([plan.assignment for plan in plans], dtype=np.int16) - 1
    return assignments, np.array([plan.sequence for plan in plans], dtype=np.int16) - 1


def _saved_figures(instance: Instance, plans: Sequence[records.PlanRecord]) -> tuple[Floats, Floats]:
    """The objectives, and the utility work."""
    objectives = [[getattr(plan, measure.key) for measure in ranking(instance.goal)] for plan in plans]
    return np.array(objectives, dtype=float), np.array([plan.utility_work for plan in plans])


def _scored(instance: Instance, plans: Sequence[records.PlanRecord]) -> tuple[Front, bool]:
    """The plans with their true figures, and whether these differ from the saved ones."""
    true = score_all(instance, *_as_arrays(plans)) if instance.is_additive else _with_crews(instance, plans)
    if math.isnan(plans[0].part_usage):  # An upgrade has left the figures to be found.
        return true, False
    objectives, utility = _saved_figures(instance, plans)
    noise = FIGURE_NOISE * instance.launch_interval * instance.cycle.units
    agree = np.isclose(objectives, true.objectives, _AGREEMENT, [noise, noise, FIGURE_NOISE]).all()
    agree &= np.allclose(utility, true.utility_work, _AGREEMENT, noise)
    # The saved ones keep the search's ties to the last digit, and so the same plan is recommended.
    return (replace(true, objectives=objectives, utility_work=utility), False) if agree else (true, True)


def _with_crews(instance: Instance, saved: Sequence[records.PlanRecord]) -> Front:
    """Simulating is slow, so the saved relief stands if the first plan's does, for each plan whose other figures do."""
    plans = [_crew_plan(instance, record) for record in saved]
    if (
        saved[0].relief is not None
        and instance.work_varies
        and np.isclose(saved[0].relief, plans[0].relief, SIMULATION_ACCURACY, 0)
    ):
        for row, (plan, record) in enumerate(zip(plans, saved, strict=True)):
            if all(np.isclose(getattr(plan, key), getattr(record, key), _AGREEMENT) for key in OBJECTIVES):
                plans[row] = replace(plan, known_relief=record.relief)
    return Front.of(instance, plans)


def _crew_plan(instance: Instance, record: records.PlanRecord) -> Plan:
    routes, sequence, team = _crew_parts(instance, record)
    for fault in deadlocks(instance, workers_of(instance, routes)):
        raise InputError(f"a plan's working order cannot be followed. {fault.message}")
    return score_routes(instance, routes, sequence, team)


def _crew_parts(instance: Instance, record: records.PlanRecord) -> tuple[Routes, tuple[int, ...], dict[str, Post]]:
    """The routes, the launch order and the team."""
    seats, steps = record.seats or [], record.steps or []
    if {len(seats), len(steps)} != {len(instance.hands)} or max(seats) > len(instance.crewing.seats):
        raise InputError("a plan does not give each task one of its station's workers, and a step")
    assignment, seats, sequence = ([n - 1 for n in own] for own in (record.assignment, seats, record.sequence))
    if any(seats[task] == seat for task, seat in zip(instance.pairs, seats[len(assignment) :], strict=True)):
        raise InputError("a plan gives a task for two to one worker")
    routes = routes_by_steps(assignment, seats, steps, instance.pairs)
    if len(posts := record.posts or []) != len(instance.people):
        raise InputError("a plan does not say where each of the people who are here stands")
    return routes, tuple(sequence), team_from(instance, [post - 1 for post in posts])
