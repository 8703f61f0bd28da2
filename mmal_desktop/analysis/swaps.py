"""People who change places by hand."""

from mmal_desktop.common.errors import InputError
from mmal_desktop.plans.breaks import training_refusal
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.workers import team_of


def swap_people(plan: Plan, one: str, other: str) -> Plan:
    """Each takes the other's tasks. Either may have none. Raises InputError if one lacks the training."""
    swapped = {one: other, other: one}
    for worker in plan.workers:
        for name in swapped.keys() & set(worker.people):
            if reason := training_refusal(plan.instance, swapped[name], worker.tasks):
                raise InputError(reason)
    team = {swapped.get(name, name): post for name, post in team_of(plan.workers).items()}
    return score_routes(plan.instance, plan.routes, plan.sequence, team)
