"""Edits of a line. Each returns an edited copy, or raises InputError and changes nothing."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed, plural
from mmal_desktop.line.line import Line
from mmal_desktop.line.option_edits import with_names
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.line.todays_sheets import remembering_sheets
from mmal_desktop.problem.tasks import RULE_FIELDS, STATION_FIELDS, TIME_FIELDS, Task

if TYPE_CHECKING:
    import networkx as nx


def precedence_graph(line: Line) -> "nx.DiGraph[str]":
    import networkx as nx  # Slow to import, and the commands edit no links.

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(line.task_index)
    graph.add_edges_from((line.tasks[before].id, line.tasks[after].id) for before, after in line.links)
    return graph


def fresh_ids(line: Line) -> Iterator[str]:
    """Unused ids that carry on from the table's last: 8 after 7, T08 after T07, 0610 after 0590 and 0600."""
    last = line.tasks[-1].id if line.tasks else "0"
    prefix = last.rstrip("0123456789")
    digits = last[len(prefix) :]
    if not 0 < len(digits) < 10:
        prefix, digits = "", str(len(line.tasks))
    step = _id_step(line, prefix) if last == prefix + digits else 1
    ids = (f"{prefix}{number:0{len(digits)}}" for number in itertools.count(int(digits) + step, step))
    return (name for name in ids if name not in line.task_index)


def _id_step(line: Line, prefix: str) -> int:
    """Plants count in fives, tens or hundreds, to leave room for more. The last few ids show which."""
    ends = [task.id.removeprefix(prefix) for task in line.tasks[-5:] if task.id.startswith(prefix)]
    numbers = [int(end) for end in ends if end.isdecimal() and len(end) < 10]
    steps = (step for step in (100, 10, 5) if len(numbers) > 1 and not any(number % step for number in numbers))
    return next(steps, 1)


def add_tasks(line: Line, tasks: Sequence[Task], at: int | None = None) -> Line:
    """Tasks get a time of 0 for each model that they lack one for, and lose any time beyond the line's models."""
    if len(line.tasks) + len(tasks) > limits.MAX_TASKS:
        raise InputError(f"A line can have at most {limits.MAX_TASKS:,} tasks.")
    zeros = (0.0,) * len(line.models)
    fitted = (replace(task, times=(task.times + zeros)[: len(zeros)]) for task in tasks)
    at = len(line.tasks) if at is None else at
    return replace(line, tasks=(*line.tasks[:at], *fitted, *line.tasks[at:]))


def copy_tasks(line: Line, tasks: Sequence[Task]) -> Line:
    """Adds copies under new ids. They keep the links among themselves, and no rules or current station."""
    new = dict(zip((task.id for task in tasks), fresh_ids(line), strict=False))
    copies = (with_new_ids(task, new) for task in tasks)
    return add_tasks(line, [task.without(*RULE_FIELDS, *STATION_FIELDS) for task in copies])


def with_new_ids(task: Task, new: Mapping[str, str]) -> Task:
    """Its links and freed pairs follow. Those with a task that has no new id are dropped."""
    before, freed = (tuple(new[name] for name in names if name in new) for names in (task.predecessors, task.freed))
    return replace(task, id=new[task.id], predecessors=before, freed=freed)


def change_tasks(line: Line, ids: Collection[str], **fields: Any) -> Line:
    return replace(line, tasks=tuple(replace(task, **fields) if task.id in ids else task for task in line.tasks))


def change_ids(line: Line, new: Mapping[str, str]) -> Line:
    """Gives tasks other ids, all at once. Their links follow."""
    taken = set(line.task_index) - set(new)
    for name in new.values():
        if not name or name in taken:
            raise InputError(f"Another task has the id {name}." if name else "A task needs an id.")
        taken.add(name)
    same = {name: name for task in line.tasks for name in (task.id, *task.predecessors, *task.freed)}
    every = same | dict(new)
    tasks = tuple(with_new_ids(task, every) for task in line.tasks)
    return replace(line, tasks=tasks, between=line.between.with_ids(every), people=line.people.with_ids(every))


def delete_tasks(line: Line, ids: Collection[str]) -> Line:
    """What came before a deleted task still comes before what came after it."""
    deleted = {task.id: task for task in line.tasks if task.id in ids}

    def bridged(task: Task) -> Task:
        if any(other in deleted for other in task.freed):
            task = replace(task, freed=tuple(other for other in task.freed if other not in deleted))
        if not any(before in deleted for before in task.predecessors):
            return task
        found, seen = list(task.predecessors), {task.id, *task.predecessors}
        for before in found:
            if before in deleted:
                found += [earlier for earlier in dict.fromkeys(deleted[before].predecessors) if earlier not in seen]
                seen.update(deleted[before].predecessors)
        return replace(task, predecessors=tuple(before for before in found if before not in deleted))

    rest = tuple(bridged(task) for task in line.tasks if task.id not in deleted)
    kept = {task.id: task.id for task in rest}
    fewer = replace(line, tasks=rest, between=line.between.with_ids(kept), people=line.people.with_ids(kept))
    return remembering_sheets(fewer, line)


def loop_closed_by(graph: "nx.DiGraph[str]", before: str, after: str) -> list[str]:
    """The tasks from `after` round to `before`, if a link from `before` to `after` would close a loop."""
    import networkx as nx

    try:
        return nx.bidirectional_shortest_path(graph, after, before)
    except nx.NetworkXNoPath:
        return []


def path_text(path: Sequence[str]) -> str:
    return " → ".join(path if len(path) <= 8 else [*path[:4], "…", *path[-3:]])


def loop_refusal(loop: Sequence[str]) -> str:
    return f"That link would close a loop: {path_text(loop)} → {loop[0]}."


def link(line: Line, before: str, after: str) -> Line:
    if loop := loop_closed_by(precedence_graph(line), before, after):
        raise InputError(loop_refusal(loop))
    known = line.tasks[line.task_index[after]].predecessors
    return line if before in known else change_tasks(line, {after}, predecessors=(*known, before))


def unlink(line: Line, before: str, after: str) -> Line:
    known = line.tasks[line.task_index[after]].predecessors
    return change_tasks(line, {after}, predecessors=tuple(name for name in known if name != before))


def keep_together(line: Line, ids: Collection[str]) -> Line:
    """Groups that the tasks are in already become one group."""
    joined = sorted({task.together for task in line.tasks if task.id in ids and task.together})
    label = joined[0] if joined else _fresh_label("T", (task.together for task in line.tasks))
    return change_tasks(line, {*ids, *(task.id for task in line.tasks if task.together in joined)}, together=label)


def keep_apart(line: Line, ids: Collection[str]) -> Line:
    if set.intersection(*(set(task.apart) for task in line.tasks if task.id in ids)):
        return line
    label = _fresh_label("X", (name for task in line.tasks for name in task.apart))
    return replace(line, tasks=tuple(replace(t, apart=(*t.apart, label)) if t.id in ids else t for t in line.tasks))


def fix_where_they_are(line: Line, ids: Collection[str]) -> Line:
    """Tasks that are on an open station today may be on no other."""

    def fixed(task: Task) -> Task:
        key = task.current if task.id in ids else None
        return task.tied_to(key, *task.current_workers) if isinstance(key, int) and key in line.station_index else task

    return replace(line, tasks=tuple(map(fixed, line.tasks)))


def allow(line: Line, ids: Collection[str], keys: Sequence[int]) -> Line:
    """These tasks may be on these stations, or with none on any. A worker who is named on one of them stays so."""

    def allowed(task: Task) -> Task:
        workers = tuple(worker for worker in task.allowed_workers if worker[0] in keys)
        return replace(task, allowed=tuple(keys), allowed_workers=workers)

    return replace(line, tasks=tuple(allowed(task) if task.id in ids else task for task in line.tasks))


def clear_rules(line: Line, ids: Collection[str]) -> Line:
    return replace(line, tasks=tuple(task.without(*RULE_FIELDS) if task.id in ids else task for task in line.tasks))


def _fresh_label(prefix: str, used: Iterable[str]) -> str:
    taken = set(used)
    return next(label for number in itertools.count(1) if (label := f"{prefix}{number}") not in taken)


def add_model(line: Line) -> Line:
    """The new model starts with the last model's times, demand and take rates, since models differ in few tasks."""
    if len(line.models) >= limits.MAX_MODELS:
        raise InputError(f"A line can have at most {limits.MAX_MODELS} models.")
    letters = (chr(code) for code in range(ord("A") + len(line.models), ord("Z") + 1))
    name = next((letter for letter in letters if letter not in line.models), _fresh_label("M", line.models))
    tasks = tuple(replace(task, times=task.times + task.times[-1:]) for task in line.tasks)
    demand = line.demand and line.demand + line.demand[-1:]
    options = (
        replace(o, by_model=(*o.by_model, *((name, rate) for own, rate in o.by_model if own == line.models[-1])))
        for o in line.options
    )
    cases = (replace(c, demand=(*c.demand, (name, dict(c.demand).get(line.models[-1], 0.0)))) for c in line.cases)
    wider = replace(line, models=(*line.models, name), tasks=tasks, demand=demand, options=tuple(options))
    wider = replace(wider, cases=tuple(cases))
    return remembering_sheets(wider, line)


def rename_models(line: Line, names: Sequence[str]) -> Line:
    for index, name in enumerate(names):
        if not name or name in names[:index]:
            raise InputError(f"Another model is named {name}." if name else "A model needs a name.")
    new = dict(zip(line.models, names, strict=True))
    if clash := [o.name for o in line.offer.named if name_key(o.name) in map(name_key, set(names) - set(new))]:
        raise InputError(f"An option is named {clash[0]}.")
    sequence = tuple(new.get(model, model) for model in line.current_sequence)
    cases = (replace(c, demand=tuple((new[own], n) for own, n in c.demand if own in new)) for c in line.cases)
    renamed = replace(with_names(line, new), models=tuple(names), current_sequence=sequence, cases=tuple(cases))
    return remembering_sheets(renamed, line, models=new)


def remove_model(line: Line, model: int) -> Line:
    if len(line.models) == 1:
        raise InputError("A line needs at least one model.")

    name = line.models[model]
    if tasks := [t.id for t, when in zip(line.tasks, line.offer.whens, strict=True) if when and name in when.models]:
        raise InputError(f"'{name}' is still named under When, by {plural('task', len(tasks))} {listed(tasks)}.")

    def without(values: tuple[Any, ...]) -> tuple[Any, ...]:
        return values[:model] + values[model + 1 :]

    narrower = replace(
        line,
        models=without(line.models),
        tasks=tuple(replace(task, times=without(task.times)) for task in line.tasks),
        demand=line.demand and without(line.demand),
        cases=tuple(replace(case, demand=tuple(own for own in case.demand if own[0] != name)) for case in line.cases),
        current_sequence=tuple(own for own in line.current_sequence if own != name),
        options=tuple(replace(o, by_model=tuple(own for own in o.by_model if own[0] != name)) for o in line.options),
        mix=tuple(ordered for ordered in line.mix if ordered.model != name),
    )
    return remembering_sheets(narrower, line)


def convert_unit(line: Line, unit: str) -> Line:
    """The same line in another time unit: task times, a typed takt and the belt speed are all converted."""
    if line.unit not in SECONDS_PER_UNIT:
        raise InputError("The times have no known unit to convert from.")
    factor = SECONDS_PER_UNIT[line.unit] / SECONDS_PER_UNIT[unit]

    def converted(time: float | str) -> float | str:
        return time if isinstance(time, str) else _tidy(time * factor)

    def in_unit(task: Task) -> Task:
        for key in (key for key in TIME_FIELDS if getattr(task, key)):
            task = task.with_time(key, converted(getattr(task, key)))
        todays_times = tuple((model, _tidy(time * factor)) for model, time in task.todays_times)
        return replace(task, times=tuple(map(converted, task.times)), todays_times=todays_times)

    return replace(
        line,
        unit=unit,
        tasks=tuple(map(in_unit, line.tasks)),
        between=line.between.changed(lambda time: _tidy(time * factor)),
        takt=replace(line.takt, typed=line.takt.typed and _tidy(line.takt.typed * factor)),
        conveyor=replace(line.conveyor, belt_speed=_tidy(line.conveyor.belt_speed / factor)),
    )


def with_stops(line: Line) -> Line:
    """The line stops at each station, so every station is one takt long."""
    conveyor = replace(line.conveyor, measure="takts", station_length=1.0, assumed=False)
    return replace(line.with_each_station(lambda station: replace(station, length=None)), conveyor=conveyor)


def measure_lengths(line: Line, measure: Literal["takts", "distance"], spacing: float) -> Line:
    """The same stations, measured in takts or in metres with units `spacing` apart."""
    if measure == line.conveyor.measure:
        return line
    factor = spacing if measure == "distance" else 1 / spacing
    line = line.with_each_station(lambda own: replace(own, length=own.length and _tidy(own.length * factor)))
    common = _tidy(line.conveyor.station_length * factor)
    return replace(line, conveyor=replace(line.conveyor, measure=measure, station_length=common, spacing=spacing))


def is_measured_in_time(line: Line) -> bool:
    """Whether stations are a distance at a set belt speed, so that their length in takts depends on the takt."""
    return line.conveyor.measure == "distance" and line.conveyor.spacing is None


def with_lengths_in_takts(line: Line, takt: float) -> Line:
    """The line with each station as many takts long as it is at this takt."""
    return measure_lengths(line, "takts", line.conveyor.belt_speed * takt) if is_measured_in_time(line) else line


def _tidy(value: float) -> float:
    """Drops the rounding noise of a conversion, which would show as 41.99999999999999 in a cell."""
    return float(f"{value:.14g}")
