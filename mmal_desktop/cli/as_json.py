"""Plans as JSON. Scripts rely on these keys."""

import json
from collections.abc import Sequence
from typing import Any

from mmal_desktop.analysis.between import todays_between
from mmal_desktop.analysis.equipment import tools_of
from mmal_desktop.analysis.given_layout import station_names
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.analysis.worker_changes import Change, worker_changes
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import OBJECTIVES
from mmal_desktop.timing.rounds import Gap


def print_json(value: object) -> None:
    """ASCII only, so that it reads the same in every code page."""
    print(json.dumps(value))


def placement_json(plan: Plan) -> dict[str, Any]:
    """The plan without its figures: what `mmal evaluate` reads."""
    line = plan.line
    return {
        "assignment": {task.id: place + 1 for task, place in zip(line.tasks, plan.assignment, strict=True)},
        "sequence": plan.launches,
        "workers": workers_json(plan),
    }


def workers_json(plan: Plan) -> list[dict[str, Any]]:
    """Along the line, each with the tasks in working order. A letter is given where rules name one."""
    ids, crewing = list(plan.line.task_index), plan.line.crewing
    between = _between_json(plan)
    has_letters = plan.line.names_workers and not crewing.is_sided
    return [
        {
            "station": worker.station + 1,
            "stations": station_names(plan.line, worker.station),
            **({"curing": dict(curing)} if (curing := plan.line.stations[worker.station].curing) else {}),
            "side": crewing.seats[worker.seat] if crewing.is_sided else None,
            **({"letter": crewing.seats[worker.seat]} if has_letters else {}),
            "copies": worker.copies,
            **({"person": worker.people[0]} if worker.people else {}),
            **({"people": worker.people} if len(worker.people) > 1 else {}),
            "tasks": [ids[task] for task in worker.tasks],
            **({"tools": tools_of(plan.line, worker.tasks)} if plan.line.extras.tool_users else {}),
            **between[index],
        }
        for index, worker in enumerate(plan.workers)
    ]


def _between_json(plan: Plan) -> list[dict[str, float | None]]:
    """For each worker. They are empty on a line with no time between tasks."""
    if plan.line.gaps is None:
        return [{}] * len(plan.workers)
    now, today = list(map(_gap_json, plan.between.tolist())), todays_between(plan)
    return now if today is None else [own | _gap_json(gap, "_today") for own, gap in zip(now, today, strict=True)]


def _gap_json(gap: Sequence[float] | None, ending: str = "") -> dict[str, float | None]:
    return {f"{key}{ending}": None if gap is None else gap[kind] for kind, key in enumerate(Gap._fields)}


def _further_json(plan: Plan) -> dict[str, Any]:
    line, told = plan.line, dict[str, Any]()
    if line.gaps is not None:
        told |= _gap_json(plan.between.sum(axis=0).tolist())
        if today := as_staffed(line):
            told |= _gap_json(today.between.sum(axis=0).tolist(), "_today")
    if line.has_unattended_times:
        told["cut_short"] = [line.tasks[task].id for task in plan.hurried_tasks]
    return told


def plan_json(plan: Plan, **figures: float) -> dict[str, Any]:
    figures = figures if "relief" in figures else {"relief": plan.relief, **figures}
    moves = {"moves": len(plan.moved_tasks)} if plan.line.has_current_line else {}
    return (
        {key: getattr(plan, key) for key in OBJECTIVES} | figures | moves | _further_json(plan) | placement_json(plan)
    )


def changes_json(plan: Plan) -> dict[str, Any]:
    """For the one plan that a command leads with, as they would swell a whole front. Empty without a current line."""
    if not plan.line.has_current_line:
        return {}
    ids = list(plan.line.task_index)
    return {
        "changes": [
            {"label": own.label, "worker": own.worker, "changes": list(map(_change_json, own.changes))}
            for own in worker_changes(plan)
            if own.changes
        ],
        "parted": [[ids[first], ids[second]] for first, second in plan.parted_pairs],
    }


def _change_json(change: Change) -> dict[str, Any]:
    told: dict[str, Any] = {"kind": change.kind, "task": change.task.id, "step": change.step}
    if move := change.move:
        if change.kind == "gained":
            told["from"] = move.origin
        elif change.kind == "lost":
            told["to"] = move.worker.label
        elif move.passed:
            told["before" if move.is_earlier else "after"] = move.passed.id
    if change.times:
        told["times"] = {model: {"today": today, "now": now} for model, today, now in change.times}
    return told


def front_json(front: Front) -> dict[str, Any]:
    line, recommended = front.line, front.recommended()
    result = {
        "algorithm": front.algorithm,
        "seed": front.seed,
        "stations": len(line.stations),
        "workers": line.worker_count,
        "mps": {
            model: count
            for model, count in zip(front.instance.models, front.instance.cycle.counts, strict=True)
            if count
        },
        "launch_interval": float(line.launch_interval),
        "evaluations": int(front.evaluations),
        "seconds": float(front.seconds),
        "goal": line.goal,
        "precedences": line.precedences,
        "solutions": [
            plan_json(plan, relief=relief) for plan, relief in zip(front, front.relief.tolist(), strict=True)
        ],
        "recommended": plan_json(recommended) | changes_json(recommended),
    }
    if line.has_current_line:
        result["by_moves"] = [plan_json(plan) for plan in front.by_moves]
        result["holding_by_moves"] = [plan_json(plan) for plan in front.holding_by_moves]
        result["still_falling"] = front.is_still_falling
    return result
