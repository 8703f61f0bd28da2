"""Read a line and say what was understood."""

import argparse
from collections import Counter
from collections.abc import Iterator

from mmal_desktop.cli.as_json import print_json
from mmal_desktop.cli.options import with_people_from
from mmal_desktop.cli.people import add_people_options, people_json
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.cli.terminal import one_line
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed, number, plural
from mmal_desktop.files.task_fields import FURTHER_TIMES
from mmal_desktop.line.faults import demand_faults, faults, task_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.option_faults import option_faults
from mmal_desktop.problem.between import zone_names
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.scarcity import scarcity_words
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.answer import order_text
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.options import need_text, option_rows, sample_text
from mmal_desktop.wording.people import attendance_text, sole_texts

_FURTHER = ("deviation", "group", *(field.key for field in FURTHER_TIMES))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    add_people_options(parser)
    parser.add_argument("--json", action="store_true", help="print the tasks and warnings as JSON")


def run(args: argparse.Namespace) -> int:
    reading = read_from(args)
    line = with_people_from(args, reading.project.line)
    # Only a project file gets this far with a faulty table or demand.
    amounts = (fault for fault in demand_faults(line) if fault.model is not None)
    if found := [fault.message for fault in (*task_faults(line), *amounts)]:
        raise InputError(*found)
    if not args.json:
        print(*map(one_line, (*_summary(line), *reading.layout)), sep="\n")
        return 0
    tasks = [{key: getattr(task, key) for key in ("id", "name", "times", "predecessors")} for task in line.tasks]
    for told_task, task in zip(tasks, line.tasks, strict=True):
        entries = ((column.header, task.entry(column.header)) for column in line.columns)
        told_task["fields"] = {header: None if entry == "" else entry for header, entry in entries}
    for told_task, task in zip(tasks, line.tasks if any(task.side for task in line.tasks) else (), strict=False):
        told_task["side"] = ", ".join(task.side) or None
    for told_task, task in zip(tasks, line.tasks if line.has_options else (), strict=False):
        told_task |= {"when": task.when or None, "take_rate": task.take_rate}
    for told_task, task in zip(tasks, line.tasks if line.is_partial else (), strict=False):
        told_task["freed"] = task.freed
    for key in (key for key in _FURTHER if any(getattr(task, key) != getattr(Task, key) for task in line.tasks)):
        for told_task, task in zip(tasks, line.tasks, strict=True):
            told_task[key] = getattr(task, key)
    options = [
        {"name": own.name, "group": own.group or None, "take_rate": own.rate, "by_model": dict(own.by_model)}
        for own in line.offer.named
    ]
    told = {"models": line.models, "demand": line.demand, "unit": line.unit, "tasks": tasks}
    told |= {"precedences": line.precedences}
    told |= {"options": options} if line.has_options else {}
    told |= {key: value for key, value in vars(line.between).items() if value}
    columns = [{"header": header, "role": role} for header, role in reading.columns]
    print_json(told | people_json(line) | {"columns": columns, "warnings": reading.warnings})
    return 0


def _summary(line: Line) -> Iterator[str]:
    sizes = counted(len(line.tasks), "task"), counted(len(line.links), "precedence"), counted(len(line.models), "model")
    yield ", ".join(sizes)
    if line.order_arcs:
        yield order_text(line)
    for model, name in enumerate(line.models):
        demand = f", demand {number(line.demand[model])}" if line.demand else ""
        work = f"{duration(line.model_times[line.hands, model].sum(), line)} of work per unit"
        if line.offer.used:
            work = f"{duration(line.model_times[line.hands, model].sum(), line)} in the tasks it may need"
        yield f"Model {name}: {work}{demand}"
    yield from option_rows(line)
    if needed := sum(bool(need_text(task)) for task in line.tasks):
        yield f"Not for every unit: {counted(needed, 'task')}"
    if line.offer.used:
        if not any(demand_faults(line)) and not any(option_faults(line)):
            yield f"Cycle: {sample_text(line)}, with {duration(line.work_per_unit, line)} of work on average"
    elif len(line.models) > 1 and not any(demand_faults(line)):
        mix = ", ".join(f"{count} {name}" for name, count in zip(line.models, line.demand_cycle.counts, strict=True))
        error = (
            f", within {number(line.demand_cycle.error * 100)} percentage points of demand"
            if line.demand_cycle.error
            else ""
        )
        yield f"Cycle: {counted(line.demand_cycle.units, 'unit')} ({mix}){error}"
    if line.stations:
        names = listed((station.name for station in line.stations if station.name), most=12)
        yield f"Stations: {len(line.stations)}" + (f" ({names})" if names else "")
    if line.stations and crew_words(line).workers:
        yield f"Workers: {line.worker_count}, up to {max(line.crewing.most)} on one unit"
    if sided := Counter(side for task in line.tasks for side in task.side):
        yield f"Sides: {', '.join(f'{count} {side}' for side, count in sided.items())}"
    if ruled := sum(task.has_rules for task in line.tasks):
        yield f"Rules: on {counted(ruled, 'task')}"
    if tools := line.extras.tool_users:
        yield f"Tools named: {listed(tools, most=20)}"
    yield from (f"Rule: {words}" for words in scarcity_words(line))
    if placed := sum(task.current is not None for task in line.tasks):
        yield f"Current stations: for {counted(placed, 'task')}"
    if own := sum(task.deviation is not None for task in line.tasks):
        yield f"Standard deviations: for {counted(own, 'task')}"
    if line.people.persons:
        yield f"People: {listed((person.name for person in line.people.persons), most=30)}. {attendance_text(line)}"
        yield from sole_texts(line)
    yield from _further_times(line)
    found = faults(line)
    if not found or (line.takt.source == "typed" and line.takt.typed):
        takt = f"Takt: {duration(line.launch_interval, line)} between launches"
        if line.takt.source == "efficiency":
            takt += f". No takt was given, so it is set for {number(100 * line.takt.efficiency)}% efficiency."
        yield takt
    yield from (f"Before it can be solved: {fault.message}" for fault in found)


def _further_times(line: Line) -> Iterator[str]:
    between = line.between
    for title, tasks in (
        ("Machine times", [task.id for task in line.tasks if task.machine_time]),
        ("Machines that swap units", [task.id for task in line.tasks if task.swaps_units]),
        ("Cure times", [task.id for task in line.tasks if task.cure_time]),
        ("Two persons", [task.id for task in line.tasks if task.is_for_two]),
    ):
        if tasks:
            yield f"{title}: for {plural('task', len(tasks))} {listed(tasks, most=12)}"
    if zones := zone_names(line.tasks):
        idle = "" if between.walk_time or between.walks else ". Walking takes no time until you give --walk-time."
        yield f"Zones: {listed(zones, most=12)}{idle}"
    if between.walks:
        yield f"Walk times: for {counted(len(between.walks), 'pair')} of zones"
    if between.walk_time:
        yield f"Walk time: {duration(between.walk_time, line)}{' for other pairs' if between.walks else ''}"
    if between.tool_change:
        yield f"Tool change time: {duration(between.tool_change, line)}"
    if setups := len(between.setups) + len(between.return_setups):
        yield f"Setup times: for {counted(setups, 'pair')} of tasks"
