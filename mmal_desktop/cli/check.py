"""Read a line and say what was understood."""

import argparse
from collections import Counter
from collections.abc import Iterator

from mmal_desktop.cli.as_json import print_json
from mmal_desktop.cli.reading import add_reading_options, read_from
from mmal_desktop.cli.terminal import one_line
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.faults import demand_faults, faults, task_faults
from mmal_desktop.model.line import Line
from mmal_desktop.model.scarcity import scarcity_words
from mmal_desktop.model.words import counted, duration, listed, number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    parser.add_argument("--json", action="store_true", help="print the tasks and warnings as JSON")


def run(args: argparse.Namespace) -> int:
    reading = read_from(args)
    line = reading.project.line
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
    told = {"models": line.models, "demand": line.demand, "unit": line.unit, "tasks": tasks}
    columns = [{"header": header, "role": role} for header, role in reading.columns]
    print_json(told | {"columns": columns, "warnings": reading.warnings})
    return 0


def _summary(line: Line) -> Iterator[str]:
    sizes = counted(len(line.tasks), "task"), counted(len(line.arcs), "precedence"), counted(len(line.models), "model")
    yield ", ".join(sizes)
    for model, name in enumerate(line.models):
        demand = f", demand {number(line.demand[model])}" if line.demand else ""
        yield f"Model {name}: {duration(line.times[:, model].sum(), line)} of work per unit{demand}"
    if len(line.models) > 1 and not any(demand_faults(line)):
        mix = ", ".join(f"{count} {name}" for name, count in zip(line.models, line.cycle.counts, strict=True))
        error = f", within {number(line.cycle.error * 100)} percentage points of demand" if line.cycle.error else ""
        yield f"Cycle: {counted(line.cycle.units, 'unit')} ({mix}){error}"
    if line.stations:
        yield f"Stations: {len(line.stations)}"
    if line.has_crews and line.stations:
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
    found = faults(line)
    if not found or (line.takt.source == "typed" and line.takt.typed):
        yield f"Takt: {duration(line.launch_interval, line)} between launches"
    yield from (f"Before it can be solved: {fault.message}" for fault in found)
