"""What a plan's labour costs, and how soon a rebalance pays for its moves."""

import math
from dataclasses import dataclass, replace

from mmal_desktop.analysis.objectives import score
from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.model.line import Station
from mmal_desktop.model.pace import SECONDS_PER_UNIT, Takt
from mmal_desktop.model.plan import Plan


@dataclass(frozen=True)
class Labour:
    """Workers are paid for the whole shift, with its breaks and stoppages, and relief for the time that it takes."""

    per_year: float
    per_unit: float | None
    """None if the times have no unit."""


@dataclass(frozen=True)
class Payback:
    outlay: float
    yearly_saving: float

    @property
    def months(self) -> float:
        return 12 * self.outlay / self.yearly_saving if self.yearly_saving > 0 else math.inf


def labour(plan: Plan) -> Labour | None:
    line, shifts = plan.line, plan.line.shifts
    if line.costs.wage is None:
        return None
    paid_hours = len(plan.workers) * shifts.shift_minutes / 60 * shifts.shifts_per("year")
    per_year = paid_hours * line.costs.wage + line.yearly_relief_cost(plan.relief)
    if line.unit not in SECONDS_PER_UNIT:
        return Labour(per_year, None)
    takt = line.launch_interval * SECONDS_PER_UNIT[line.unit]
    return Labour(per_year, per_year * takt / (shifts.running_seconds_per_shift * shifts.shifts_per("year")))


def payback(plan: Plan) -> Payback | None:
    """None without a wage, a cost per move, or a task that moves."""
    line = plan.line
    if line.costs.wage is None or line.costs.per_move is None or not plan.moved_tasks:
        return None
    today = todays_plan(line)
    assert today is not None
    before, after = labour(_as_staffed(today)), labour(plan)
    assert before is not None and after is not None
    return Payback(len(plan.moved_tasks) * line.costs.per_move, before.per_year - after.per_year)


def _as_staffed(today: Plan) -> Plan:
    """Today's line on the stations that have tasks today, closed ones too, so that a change of headcount counts."""
    line = today.line
    known = {station.key: station for station in line.stations + line.closed_stations}
    places = zip(line.tasks, today.assignment, strict=True)
    keys = [task.current if isinstance(task.current, int) else line.stations[place].key for task, place in places]
    order = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    stations = tuple(known.get(key, Station(key)) for key in order)
    staffed = replace(line, stations=stations, takt=Takt("typed", line.launch_interval))
    return score(staffed, [order[key] for key in keys], today.sequence)
