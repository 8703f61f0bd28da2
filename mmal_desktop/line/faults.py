"""Everything that stands in the way of a run, with its place, for the window and the command line alike."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mmal_desktop.common import limits
from mmal_desktop.common.errors import Fault, InputError
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.common.words import counted
from mmal_desktop.line.contradictions import contradictions
from mmal_desktop.line.crew_faults import crew_faults
from mmal_desktop.line.layout_times import kept_in_place
from mmal_desktop.line.line import Line, by_links_alone
from mmal_desktop.line.option_faults import option_faults
from mmal_desktop.line.pace import DAYS_A_WEEK, SECONDS_PER_UNIT
from mmal_desktop.line.people_faults import people_faults, require_enough_people
from mmal_desktop.line.scarcity_faults import scarcity_faults, unsound_limits
from mmal_desktop.line.unplaced import unplaced
from mmal_desktop.problem.between import zone_names
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.tasks import TIME_FIELDS
from mmal_desktop.problem.working_order import in_order


def faults(line: Line) -> list[Fault]:
    """All of a line's faults. A line without any can be solved."""
    found = [*task_faults(line), *setting_faults(line), *calendar_faults(line)]
    blocking, unsound = ("tasks", "id", "predecessors", "stations", "side", "persons"), list(unsound_limits(line))
    if (
        (line.has_rules or kept_in_place(line) != line.tasks)
        and not unsound
        and not any(fault.field in blocking for fault in found)
    ):
        found += _rule_faults(line)
    return found + unsound


def _rule_faults(line: Line) -> list[Fault]:
    found = _for_any_layout(line) if line.needs_layout else _on_its_stations(line)
    if found and line.order_arcs and not _rule_faults(by_links_alone(line)):
        cause = "That is because today's order binds: free the tasks that can change places, or loosen the rule."
        return [replace(fault, message=f"{fault.message} {cause}") for fault in found]
    return found


def _on_its_stations(line: Line) -> list[Fault]:
    if (tasks := kept_in_place(line)) != line.tasks:
        line = replace(line, tasks=tasks)
    return contradictions(line) or list(scarcity_faults(line) if line.has_limits else ())


def _for_any_layout(line: Line) -> list[Fault]:
    """An inserted station may make room for tasks that must be apart, and a worker fewer may leave none."""
    if not (line.has_limits or any(task.apart for task in line.tasks)):
        return contradictions(line)
    sharing = replace(line, tasks=tuple(task.without("apart") for task in line.tasks))
    places = min(line.worker_count, limits.MAX_STATIONS)
    return contradictions(sharing) or _on_its_stations(replace(unplaced(line, places), workers=line.worker_count))


def require_sound(line: Line) -> None:
    if found := faults(line):
        raise InputError(*(fault.message for fault in found))


def sound_instance(line: Line) -> Instance:
    """What a search may be given. Raises InputError with all of the line's faults."""
    require_sound(line)
    require_enough_people(line)
    if not line.crewing.may_add_up_to(line.worker_count):
        cause = f"The line has {counted(line.worker_count, 'worker')} on {counted(len(line.stations), 'station')}"
        raise InputError(f"{cause}. For this, give it a number of workers that fits its stations as they are.")
    return line.instance


def task_faults(line: Line) -> Iterator[Fault]:
    """The faults of the task table, which make a file unreadable."""
    return iter(_known_task_faults(line))


@shared_by("tasks", "models")
def _known_task_faults(line: Line) -> tuple[Fault, ...]:
    return tuple(_task_faults(line))


def _task_faults(line: Line) -> Iterator[Fault]:
    if not line.tasks:
        yield Fault("The line has no tasks.", "tasks")
    if len(line.tasks) > limits.MAX_TASKS:
        yield Fault(f"The line has {len(line.tasks):,} tasks; the limit is {limits.MAX_TASKS:,}.", "tasks")
    if not 1 <= len(line.models) <= limits.MAX_MODELS:
        yield Fault(f"The line has {len(line.models)} models; it needs 1 to {limits.MAX_MODELS}.", "models")
    for name, count in Counter(line.models).items():
        if count > 1 or not name:
            yield Fault(f"{count} models are named '{name}'." if name else "A model has no name.", "models")
    for index, task in enumerate(line.tasks):
        if not task.id:
            yield Fault("A task has no id.", "id", (index,))
        elif line.task_index[task.id] != index:
            yield Fault(f"Two tasks have the id {task.id}.", "id", (index, line.task_index[task.id]))
        if len(task.times) != len(line.models):
            yield Fault(f"Task {task.id} has {len(task.times)} times for {len(line.models)} models.", "time", (index,))
        for model, (name, time) in enumerate(zip(line.models, task.times, strict=False)):
            if cause := time_fault(time):
                yield Fault(f"Task {task.id}, model {name}: {cause}.", "time", (index,), model)
        for before in task.predecessors:
            if before == task.id:
                yield Fault(f"Task {task.id} is its own predecessor.", "predecessors", (index,))
            elif before not in line.task_index:
                yield Fault(f"Task {task.id} follows task {before}, which does not exist.", "predecessors", (index,))
        for other in (other for other in task.freed if other not in line.task_index):
            yield Fault(f"Task {task.id} may pass task {other}, which does not exist.", "freed", (index,))
        if task.allowed and isinstance(task.allowed, str):
            cause = f"the allowed stations '{task.allowed}' cannot be read. Write them as 3, 2-4 or 1 5"
            yield Fault(f"Task {task.id}: {cause}.", "allowed", (index,))
        if isinstance(task.current, str):
            cause = f"the current station '{task.current}' is not the number or name of one station"
            yield Fault(f"Task {task.id}: {cause}.", "current", (index,))
        for key, field in TIME_FIELDS.items():
            if (own := getattr(task, key)) is not None and (cause := time_fault(own, field.noun)):
                yield Fault(f"Task {task.id}: {cause}.", key, (index,))
        if task.persons not in (1, 2):
            yield Fault(f"Task {task.id}: the persons must be 1 or 2, not '{task.persons}'.", "persons", (index,))
    yield from _loops(line)


def time_fault(time: float | str, name: str = "time") -> str | None:
    """Why this cannot be a task's time, if it cannot."""
    if isinstance(time, str):
        return f"the {name} '{time}' is not a number"
    if time < 0:
        return f"the {name} {time:g} is negative"
    return None if time <= limits.MAX_TIME else f"the {name} {time:g} is not a number from 0 to {limits.MAX_TIME:g}"


def _loops(line: Line) -> Iterator[Fault]:
    if len(in_order(range(len(line.tasks)), line.links)) == len(line.tasks):
        return

    import networkx as nx  # Slow to import, and only needed to name a loop.

    graph: nx.DiGraph[int] = nx.DiGraph([arc for arc in line.links if arc[0] != arc[1]])
    for members in nx.strongly_connected_components(graph):
        if len(members) > 1:
            loop = tuple(arc[0] for arc in nx.find_cycle(graph.subgraph(members), min(members)))
            path = " → ".join(line.tasks[index].id for index in (*loop, loop[0]))
            yield Fault(f"The precedences form a loop: {path}. Remove one of these links.", "predecessors", loop)


def setting_faults(line: Line) -> Iterator[Fault]:
    """The faults of demand, options, stations and pace, which stop a run but not the reading of a file."""
    yield from demand_faults(line)
    yield from option_faults(line)
    if not line.stations:
        yield Fault("The line has no stations: give the number of stations (workers).", "stations")
    if len(line.stations) > limits.MAX_STATIONS:
        yield Fault(f"The line has {len(line.stations):,} stations; the limit is {limits.MAX_STATIONS:,}.", "stations")
    yield from crew_faults(line)
    for place in line.idle_covers:
        cause = "its first and its last station must each have a task, today or by a rule"
        yield Fault(f"{line.station_label(place)} is covered by one worker who walks, so {cause}.", "stations")
    yield from people_faults(line)
    yield from takt_faults(line)
    yield from _between_faults(line)
    if not 0 <= line.variation <= limits.MAX_VARIATION:
        span = f"from 0% to {limits.MAX_VARIATION:.0%}, not {line.variation * 100:g}%"
        yield Fault(f"The variation must be {span}. Ten percent is 0.1 or 10%.", "variation")
    for name, amount in vars(line.costs).items():
        if amount and not _positive(amount):
            yield Fault(f"Costs: the {name.replace('_', ' ')} must be a number from 0 up, not {amount:g}.", "costs")
    conveyor = line.conveyor
    sizes = {"station length": conveyor.station_length, "belt speed": conveyor.belt_speed}
    if conveyor.spacing is not None:
        sizes["spacing of units"] = conveyor.spacing
    sizes |= {f"length of station {n}": s.length for n, s in enumerate(line.stations, 1) if s.length is not None}
    for name, size in sizes.items():
        if not _positive(size):
            yield Fault(f"The {name} must be a number above 0, not {size:g}.", "length")
    for name in dict.fromkeys(line.current_sequence):
        if name not in line.models:
            cause = f"names '{name}', which is not one of the models ({', '.join(line.models)})"
            yield Fault(f"Today's launch order {cause}.", "current_sequence")


def _between_faults(line: Line) -> Iterator[Fault]:
    between = line.between
    times = [("walk time", between.walk_time), ("tool change time", between.tool_change)]
    times += [(f"walk from {one} to {other}", time) for one, other, time in between.walks]
    setups = (row for row in (*between.setups, *between.return_setups) if not 0 <= row[2] <= limits.MAX_TIME)
    times += [(f"setup from task {one} to task {other}", time) for one, other, time in setups]
    for name, time in times:
        if cause := time_fault(time, name):
            yield Fault(f"Between tasks: {cause}.", "between")
    if (between.walk_time or between.walks) and (count := len(zone_names(line.tasks))) > limits.MAX_ZONES:
        yield Fault(f"The line has {count:,} zones; the limit is {limits.MAX_ZONES}.", "zone")


def demand_faults(line: Line) -> Iterator[Fault]:
    """Without these, `line.demand_cycle` can be read."""
    demand = (1.0,) if line.demand is None and len(line.models) == 1 else line.demand
    if demand is None or not any(demand):
        yield Fault("There is no demand: give the number of units for at least one model.", "demand")
        return
    if len(demand) != len(line.models):
        yield Fault(f"Demand has {len(demand)} numbers for the models {', '.join(line.models)}.", "demand")
    for model, (name, amount) in enumerate(zip(line.models, demand, strict=False)):
        if amount != 0 and not _positive(amount):
            yield Fault(f"The demand for {name} must be a number from 0 up, not {amount:g}.", "demand", model=model)
    wanted = sum(amount > 0 for amount in demand)
    if line.cycle_units is not None and not wanted <= line.cycle_units <= limits.MAX_CYCLE_UNITS:
        span = f"{wanted} (one of each model) to {limits.MAX_CYCLE_UNITS:,}"
        yield Fault(f"A cycle of {line.cycle_units:,} units is not possible: it takes {span}.", "cycle")


def takt_faults(line: Line) -> Iterator[Fault]:
    takt, calendar = line.takt, line.calendar
    if takt.source == "typed" and not _positive(takt.typed or 0):
        yield Fault("The takt (launch interval) must be a number above 0.", "takt")
    if takt.source == "efficiency" and not 0.001 <= takt.efficiency <= 1:
        yield Fault("The target efficiency must be above 0% and at most 100%.", "takt")
    if calendar and not (_positive(calendar.running_seconds_per_shift) and _positive(calendar.shifts_per("week"))):
        yield Fault("The shift calendar leaves no working time.", "takt")
    if takt.source == "calendar":
        if calendar is None:
            yield Fault("A takt from shifts needs a shift calendar.", "takt")
        if line.demand is None:
            yield Fault(f"A takt from shifts needs the demand per {line.period}.", "takt")
        if line.unit not in SECONDS_PER_UNIT:
            yield Fault("A takt from shifts needs the unit of the task times.", "takt")


def calendar_faults(line: Line) -> Iterator[Fault]:
    """More working time than there is. Plans can be scored in spite of that, so a project keeps those that it has."""
    calendar = line.shifts
    if not calendar.fits_a_day:
        count, hours = calendar.shifts_per_day, calendar.shift_minutes / 60
        shifts = f"{count:,} shifts of {hours:g} hours make" if count > 1 else "A shift has"
        cause = f"{shifts} {count * hours:g} hours, and a day has 24"
        yield Fault(f"{cause}. Give fewer or shorter shifts.", "calendar")
    if calendar.days_per_week > DAYS_A_WEEK:
        yield Fault(f"The shift calendar has {calendar.days_per_week:g} days a week, and a week has 7.", "calendar")
    if calendar.availability > 1:
        yield Fault(f"The availability must be at most 100%, not {100 * calendar.availability:g}%.", "calendar")
    if calendar.break_minutes < 0:
        yield Fault(f"The breaks must be 0 minutes or more, not {calendar.break_minutes:g}.", "calendar")


def _positive(value: float) -> bool:
    return math.isfinite(value) and 1e-12 <= value <= 1e15


def known_takt(line: Line) -> float | None:
    """The takt of a line that may be unfinished, if it has what that takes."""
    if any(takt_faults(line)):
        return None
    if line.takt.source != "typed" and any(demand_faults(line)):
        return None
    if line.takt.source == "efficiency" and not (line.stations and line.worker_count > 0 and line.work_per_unit > 0):
        return None
    return line.launch_interval
