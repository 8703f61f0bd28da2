"""Gives a line a new task, and one of its plans a place for it."""

from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.edits import add_tasks
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import routes_of


def with_new_task(plan: Plan, line: Line, task: Task, worker: int, step: int) -> Plan:
    """The plan for the longer line, with the task at this step of this worker. The plan is for `line`.

    Where today's order binds, a task's row says where it stands in that, so it goes beside its neighbour's.
    """
    own, row = plan.workers[worker].tasks, len(line.tasks)
    if line.is_partial and own:
        row = own[step - 1] + 1 if step else own[0]
    longer = add_tasks(line, [task], row)
    if found := faults(longer):
        raise InputError(found[0].message)
    lists = [[other + (other >= row) for other in one.tasks] for one in plan.workers]
    lists[worker].insert(step, row)
    workers = [replace(one, tasks=tuple(tasks)) for one, tasks in zip(plan.workers, lists, strict=True)]
    added = score_routes(instance_like(longer, plan.instance), routes_of(workers), plan.sequence)
    if broken := [fault for fault in plan_breaks(added) if row in fault.tasks]:
        raise InputError(f"A new task cannot go there in this plan. {broken[0].message}")
    return added
