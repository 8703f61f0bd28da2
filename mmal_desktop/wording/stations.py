"""A plan station by station, the same in the window, on the command line and on paper."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from mmal_desktop.analysis.between import todays_between
from mmal_desktop.analysis.equipment import has_value_added, relocations, tools_of, value_added_shares
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.measures import SHIFT_RELIEF
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import number, rounded
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import floor_time, unit_of
from mmal_desktop.problem.scarcity import amount_text, tools_needed
from mmal_desktop.problem.workers import Worker, all_doers
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.wording.figures import may_wait, room_key
from mmal_desktop.wording.further_times import between_terms
from mmal_desktop.wording.goals import relief_minutes
from mmal_desktop.wording.options import extreme_load


@dataclass(frozen=True, eq=False)
class StationColumn:
    key: str
    title: str
    unit: str
    meaning: str
    texts: list[str]
    """For each worker."""


def with_copies(name: str, worker: Worker) -> str:
    """A worker's label or tag in a list of all, where one row stands for each copy's worker."""
    return name + (f" ×{worker.copies}" if worker.copies > 1 else "")


def named_tag(worker: Worker) -> str:
    """For a narrow list of all."""
    return f"{with_copies(worker.tag, worker)} {', '.join(worker.people)}".rstrip()


def station_columns(plan: Plan) -> list[StationColumn]:
    line, figures, time = plan.line, plan_figures(plan), unit_of(plan.line)

    def column(key: str, unit: str, values: Floats, text: Callable[[float], str]) -> StationColumn:
        return StationColumn(key, TERMS[key].title, unit, TERMS[key].meaning, list(map(text, values.tolist())))

    def tenths(value: float) -> str:
        return number(floor_time(value, line))

    def calls(value: float) -> str:
        return "under 0.1" if 0 < value < 0.1 else number(rounded(value))

    columns = [
        column("mean_load", f"{time} per unit", figures.mean_loads, tenths),
        column("relief", SHIFT_RELIEF.unit, figures.relief, lambda relief: relief_minutes(relief, line)),
        column("calls", "in 100 units", 100 * plan.running.calls, calls),
        column(room_key(line), time, figures.spare, tenths),
    ]
    if may_wait(line):
        columns.insert(1, column("waiting", f"{time} per unit", figures.mean_waits, tenths))
    for at, (key, bound) in enumerate((("lightest", "≥"), ("heaviest", "≤")) if line.is_sampled else ()):
        texts = [extreme_load(line, own[at], bound) for own in figures.extremes]
        columns.insert(1 + at, StationColumn(key, TERMS[key].title, time, TERMS[key].meaning, texts))
    if (utility := figures.utility_parts.get("utility_work")) is not None:
        columns.append(column("utility_work", f"{time} per cycle", utility, number))
    return columns


def further_columns(plan: Plan) -> list[StationColumn]:
    """Each worker's walking and changing beside today's, their share of the worker's time, and the slowest machine."""
    line, figures, found = plan.line, plan_figures(plan), list[StationColumn]()
    terms, unit = between_terms(line), f"{unit_of(line)} per unit"
    today = todays_between(plan) if terms else None
    for kind, term in terms.items():
        texts = [number(rounded(time, 3)) for time in plan.between[:, kind].tolist()]
        found.append(StationColumn(Gap._fields[kind], term.title, unit, term.meaning, texts))
        if today:
            texts = ["–" if gap is None else number(rounded(gap[kind], 3)) for gap in today]
            found.append(StationColumn("today", term.title, "today", "The same for today's worker here.", texts))
    if terms:
        texts = [f"{share:.0%}" for share in (plan.between.sum(axis=1) / figures.takts).tolist()]
        meaning = "How much of the worker's time passes between tasks."
        found.append(StationColumn("between", "Between tasks", "of the time", meaning, texts))
    if figures.machines:
        texts = [number(rounded(load, 3)) if load else "–" for load in figures.machine_loads.tolist()]
        term = TERMS["machine_cycle"]
        found.append(StationColumn("machine_cycle", term.title, unit, term.meaning, texts))
    return found


def equipment_columns(plan: Plan) -> list[StationColumn]:
    """What the line's own columns say about each worker: value-added share, sums against limits, and last the tools."""
    line, found, term = plan.line, list[StationColumn](), TERMS["value_added"]
    if has_value_added(line):
        texts = [f"{share:.0%}" for share in value_added_shares(plan).tolist()]
        found.append(StationColumn("value_added", term.title, "of the work", term.meaning, texts))
    for limit in line.extras.limits:
        texts = [amount_text(limit.amounts[list(worker.tasks)].sum()) for worker in plan.workers]
        meaning = f"The sum of '{limit.header}' over the worker's tasks."
        found.append(StationColumn("limit", limit.header, f"at most {amount_text(limit.most)}", meaning, texts))
    if line.extras.tool_users:
        texts = [", ".join(tools_of(line, worker.tasks)) for worker in plan.workers]
        found.append(StationColumn("tools", "Tools", "needed", "The tools that the worker's tasks need.", texts))
    return found


def worker_table(plan: Plan, columns: list[StationColumn]) -> tuple[list[str], list[list[str]]]:
    """The heads, each with its unit below it, and a row for each worker."""
    rows = [[named_tag(w), *(column.texts[at] for column in columns)] for at, w in enumerate(plan.workers)]
    return ["Station", *(f"{column.title}\n{column.unit}" for column in columns)], rows


def tool_table(plan: Plan) -> tuple[list[str], list[list[str]]]:
    """The heads, and a row for each tool: how many stations need it, with crews how many workers, and where."""
    line, rows, has_seats = plan.line, [], len(plan.line.crewing.seats) > 1
    doing = all_doers(plan.workers)
    most = {tool.name: f" of at most {tool.most}" for tool in line.extras.scarce_tools}
    for name, tasks in sorted(line.extras.tool_users.items(), key=lambda tool: tool[0].casefold()):
        users = [plan.workers[index] for index in sorted({index for task in tasks for index in doing[task]})]
        stations = f"{tools_needed(line, (worker.station for worker in users))}{most.get(name, '')}"
        workers, where = sum(worker.copies for worker in users), ", ".join(with_copies(w.tag, w) for w in users)
        rows.append([name, stations, *([str(workers)] if has_seats else []), where])
    return ["Tool", "Stations", *(["Workers"] if has_seats else []), "Where"], rows


def relocation_rows(plan: Plan) -> list[tuple[str, str, str, str]]:
    """For each tool or part that a rebalance takes from one place to another: its kind, its name, from and to."""
    return [
        (own.kind, own.name, origin or "To be provided", target or "No longer needed")
        for own in relocations(plan)
        for origin, target in itertools.zip_longest(own.origins, own.targets)
    ]
