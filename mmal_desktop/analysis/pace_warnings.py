"""What is likely a slip in the pace of a line, or makes relief certain."""

import math
from collections.abc import Iterator

import numpy as np

from mmal_desktop.analysis.unattended import copies_for_machines, least_stay
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, number
from mmal_desktop.line.demand import are_shares
from mmal_desktop.line.line import Line
from mmal_desktop.line.twin_rows import find_twins
from mmal_desktop.problem.between import zone_names
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.rules import ids_text, task_groups, tasks_text
from mmal_desktop.problem.scarcity import tool_words
from mmal_desktop.problem.working_order import in_order
from mmal_desktop.timing.holding import machine_cycles


def pace_warnings(line: Line) -> list[Fault]:
    """What does not stop a run but is likely a slip, or makes utility work certain. The line must be without faults."""
    takt, spans = line.launch_interval, line.station_spans
    found = []
    if line.takt.source == "calendar" and line.demand and are_shares(line.demand):
        cause = f"but the takt from shifts takes it for units a {line.period}"
        found.append(Fault(f"The demand adds up as shares do, {cause}. Give units, or type the takt.", "takt"))
    if line.demand and any(0 < amount < 1 for amount in line.demand) and not are_shares(line.demand):
        cause = f"adds up to {number(sum(line.demand))}, not to 1 or 100, so the launch list takes it for units"
        found.append(Fault(f"The demand looks like shares, but {cause}.", "demand"))
    if len(short := np.flatnonzero(spans < takt * (1 - FIGURE_NOISE))):
        which = f"{line.station_label(short[0])} is" if len(short) == 1 else f"{len(short)} stations are"
        found.append(Fault(f"{which} shorter than one takt, so a worker cannot use the whole takt.", "length"))
    spans = spans * line.crewing.copies
    slow = np.flatnonzero(line.mean_times > takt * max(line.crewing.copies) * (1 + FIGURE_NOISE)).tolist()
    if not slow and (least := least_workers(line, takt)) > line.worker_count:
        needs = f"A takt of {duration(takt, line)} needs at least {counted(least, line.counted_in)}"
        found.append(Fault(f"{needs}; the line has {line.worker_count}.", "stations"))
    if len(line.crewing.seats) > 1 and not slow and (need := stations_for_crews(line))[0] > sum(line.crewing.copies):
        cause = f"Relief is certain on {counted(len(line.stations), 'station')}, since {need[1]}"
        found.append(Fault(f"{cause}. Add stations, or use Find fewest.", "stations"))
    found += [Fault(cause, "limits") for cause in overworked_tools(line)]
    for name, _ in line.extras.idle_tool_limits:
        found.append(Fault(f"No task needs '{name}', so its limit does nothing. Has it been renamed?", "limits"))
    for task in slow:
        mean = duration(line.mean_times[task], line)
        cause = f"alone cannot keep the takt of {number(takt)}: it takes {mean} per unit on average"
        cause += f". A station with {math.ceil(line.mean_times[task] / takt - FIGURE_NOISE)} copies could take it"
        found.append(Fault(f"Task {line.tasks[task].label} {cause}.", "time", (task,)))
    built = line.model_times * (np.array(line.demand_cycle.counts) > 0)
    for task in sorted(set(np.flatnonzero(built.max(axis=1) > spans.max() * (1 + FIGURE_NOISE)).tolist()) - set(slow)):
        model = int(built[task].argmax())
        takes = f"takes {duration(built[task, model], line)}{_where_it_is_long(line, task, model)}"
        cause = f"but a unit passes the longest station in {number(spans.max())}"
        found.append(Fault(f"Task {line.tasks[task].label} {takes}, {cause}.", "time", (task,), model))
    return [*_unattended_warnings(line, slow), *found]


def _unattended_warnings(line: Line, named: list[int]) -> Iterator[Fault]:
    """Machines and cures with which no plan holds. The `named` tasks are too long even without theirs."""
    if not line.has_unattended_times:
        return
    instance, takt, copies = line.instance, line.launch_interval, line.crewing.copies
    needed, longest = copies_for_machines(instance), float((line.station_spans * copies).max())
    most_to_cure = longest + max(0, len(copies) - 2) * takt  # A layout inserts what is lacking.
    for task in (task for task in instance.awaiting if task not in named):
        label, stay, cure = line.tasks[task].label, least_stay(instance, task), instance.cure_times[task]
        passing = f"a unit passes the longest station in {number(longest)}"
        if needed.get(task, 1) > max(copies):
            takes = f"with the worker's part it takes {duration(machine_cycles(instance)[task], line)} a unit"
            cause = f"cannot keep the takt of {number(takt)}: {takes}. A station with {needed[task]} copies could"
            yield Fault(f"The machine of task {label} {cause}.", "machine_time", (task,))
        elif instance.machine_times[task] and stay > longest * (1 + FIGURE_NOISE):
            way = "Lengthen its station, or mark it under Swaps units if the worker takes the unit before out of it"
            takes = f"takes {duration(stay, line)} with its machine"
            yield Fault(f"Task {label} {takes}, but {passing}. {way}.", "machine_time", (task,))
        elif instance.awaiting[task] and not line.needs_layout and stay + cure > most_to_cure * (1 + FIGURE_NOISE):
            cause = f"must cure for {duration(cure, line)}, and the line is too short for that. Add stations"
            yield Fault(f"Task {label} {cause}.", "cure_time", (task,))


def idle_settings(line: Line) -> Iterator[Fault]:
    """Times and columns that do nothing without another, or too much. Each names the place where that is mended."""
    between, zones = line.between, len(zone_names(line.tasks))
    if zones > 1 and not (between.walk_time or between.walks):
        yield Fault("The tasks have zones, but walking is free until you give a walk time.", "walk_time")
    if zones < 2 and (between.walks or (between.walk_time and not line.stations_differ)):
        yield Fault("The walk time does nothing, as no two tasks are in different zones.", "zone", (0,))
    if between.tool_change and not line.extras.tool_users:
        yield Fault("The tool change time does nothing, as no column names the tasks' tools.", "tool_change")
    for first, second, _ in (pair for pair in find_twins(line) if pair.is_sure):
        cause = "look like the two workers' rows of one task, which would count double. Keep one"
        yield Fault(
            f"Tasks {first} and {second} {cause}.", "persons", (line.task_index[first], line.task_index[second])
        )
    followed = {before for before, _ in line.arcs} if line.cure_times.any() else set()
    if last := tuple(task for task in np.flatnonzero(line.cure_times).tolist() if task not in followed):
        yield Fault(f"No task follows {tasks_text(line, last)}, so nothing waits for the cure.", "cure_time", last)


def _where_it_is_long(line: Line, task: int, model: int) -> str:
    """The options that call for the task, and the model only if others take less."""
    of_model = np.ptp(line.model_times[task, line.models_in_demand]) > 0
    if (need := line.offer.needs[task]) is None or not need.options:
        return f" on {line.models[model]}" if of_model else ""
    unit = f"a unit of {line.models[model]}" if of_model else "a unit"
    return f" on {unit} that needs it ({line.tasks[task].when or 'an option of its own'})"


def stations_for_crews(line: Line) -> tuple[int, str]:
    """No fewer stations without copies run without overflow, however many work at each; and what calls for so many."""
    ends = line.instance.times * (line.instance.shares > 0)
    for task in in_order(range(len(ends)), line.arcs):
        ends[task] += ends[line.predecessors[task]].max(axis=0, initial=0.0)
    needs = [(ends.max() / line.station_spans.max(), f"a chain of tasks takes {duration(ends.max(), line)}")]
    for side in sorted(line.sides):
        work = line.mean_times[[task.side == (side,) for task in line.tasks]].sum()
        needs.append((work / line.launch_interval, f"the {side} side has {duration(work, line)} of work a unit"))
    need, cause = max(needs)
    return math.ceil(need - FIGURE_NOISE), cause


def overworked_tools(line: Line) -> list[str]:
    """Tools with more work than the stations that may have them can do within the takt, each with what would help."""
    room, groups, found = line.launch_interval * max(line.crewing.most), np.array(task_groups(line)), []
    for tool in line.extras.scarce_tools:
        tasks = np.flatnonzero(np.isin(groups, groups[list(tool.tasks)])).tolist()
        if (work := line.mean_times[tasks].sum()) > tool.most * room * (1 + FIGURE_NOISE):
            bound = ", with those that must share their station," if len(tasks) > len(tool.tasks) else ""
            takes = f"the tasks that need it ({ids_text(line, tool.tasks)}){bound} take {duration(work, line)} a unit"
            enough = max(tool.most + 1, math.ceil(line.mean_times[list(tool.tasks)].sum() / room - FIGURE_NOISE))
            found.append(f"The takt cannot be held within {tool_words(tool)}: {takes}. Allow at least {enough}.")
    return found
