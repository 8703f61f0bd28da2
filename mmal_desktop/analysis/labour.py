"""What a plan's labour costs, and how soon a rebalance pays for its moves."""

import math
from dataclasses import dataclass

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.line.output import running_share, yearly_relief_cost
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.steadiness import steadiest_sequence


@dataclass(frozen=True)
class Labour:
    """Workers are paid for the whole shift, with its breaks and stoppages, and relief for the time that it takes.

    Units are built for the demand, as far as the takt allows.
    """

    wages: float
    """A year's, as is `relief`."""
    relief: float
    per_unit: float | None
    """None if the times have no unit."""

    @property
    def per_year(self) -> float:
        return self.wages + self.relief


@dataclass(frozen=True)
class Payback:
    outlay: float
    yearly_saving: float

    @property
    def months(self) -> float:
        return 12 * self.outlay / self.yearly_saving if self.yearly_saving > 0 else math.inf


def labour(plan: Plan) -> Labour | None:
    line = plan.line
    if line.costs.wage is None:
        return None
    wages, relief, units = _yearly_wages(plan), yearly_relief_cost(line, plan.relief), line.units_per_shift
    running_shifts = line.shifts.shifts_per("year") * running_share(line)
    return Labour(wages, relief, None if units is None else (wages + relief) / (units * running_shifts))


def paid_hours(plan: Plan) -> float:
    """A full shift's cost in hours of wages, for a line with no wage given."""
    return plan.headcount * plan.line.shifts.shift_minutes / 60 + paid_relief_hours(plan)


def paid_relief_hours(plan: Plan) -> float:
    return plan.line.relief_seconds_per_shift(plan.relief) / 3600 * plan.line.costs.relief_factor


def payback(plan: Plan, front: Front | None = None) -> Payback | None:
    """None without a wage, a cost per move, or a task that moves.

    A new launch order costs nothing, so the moves save only what today's stations lose in their best known order.
    """
    line = plan.line
    if line.costs.wage is None or line.costs.per_move is None or not plan.moved_tasks:
        return None
    today = as_staffed(line)
    assert today is not None  # A task has left its station of today.
    known = [plan, *(front.by_moves[:1] if front else ())]
    orders = [
        steadiest_sequence(plan.instance.cycle.counts),
        *(p.sequence for p in known if p.instance.essence == plan.instance.essence),
    ]
    reordered = today.instance.launching(plan.instance.cycle.counts)
    before = min([today, *(rescored(today, reordered, order) for order in orders)], key=lambda p: p.relief)
    return Payback(len(plan.moved_tasks) * line.costs.per_move, _yearly_cost(before) - _yearly_cost(plan))


def _yearly_cost(plan: Plan) -> float:
    return _yearly_wages(plan) + yearly_relief_cost(plan.line, plan.relief)


def _yearly_wages(plan: Plan) -> float:
    line = plan.line
    return plan.headcount * line.shifts.shift_minutes / 60 * line.shifts.shifts_per("year") * (line.costs.wage or 0.0)
