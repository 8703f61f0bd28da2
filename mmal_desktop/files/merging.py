"""Brings another file's line into a project: as further models, or as a newer version of the same table."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import networkx as nx

from mmal_desktop.files import cells
from mmal_desktop.files.choices import Question
from mmal_desktop.files.merging_columns import losses, united, with_headers_of
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.task_fields import TRAILING
from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.model import edits, limits
from mmal_desktop.model.column_edits import with_columns
from mmal_desktop.model.conditions import name_key
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import DETAILS, PLANNING_FIELDS, RULE_FIELDS, STATION_FIELDS, Line, Task
from mmal_desktop.model.option_edits import with_names
from mmal_desktop.model.options import Option
from mmal_desktop.model.pace import SECONDS_PER_UNIT
from mmal_desktop.model.project import Project
from mmal_desktop.model.stations import station_number, with_workers_that_fit
from mmal_desktop.model.words import counted, number, unused_name


@dataclass(frozen=True)
class Merge:
    project: Project
    changes: tuple[str, ...]
    conflicts: tuple[str, ...]
    """What could not be taken over as it was, and what was done instead."""
    questions: tuple[Question, ...]


def join(project: Project, other: Line, name: str = "", answers: Mapping[str, str] | None = None) -> Merge:
    """Adds the other line's models. `name` is for its model if it has just one."""
    line, notes = project.line, Notes(answers or {})
    if len(line.models) + len(other.models) > limits.MAX_MODELS:
        raise InputError(f"A line can have at most {limits.MAX_MODELS} models.")
    other, reworded = with_headers_of(other, line)
    other, changes = _in_same_unit(other, line)
    changes += reworded
    models = list(line.models)
    for model in other.models:
        single = name.strip() or (other.name if model == "A" else "")
        models.append(unused_name((single if len(other.models) == 1 else "") or model, set(models)))
    added = models[len(line.models) :]
    ids = _match(line, other, notes)
    other = with_names(other, dict(zip(other.models, added, strict=True)))
    matched = {own: other.tasks[other.task_index[theirs]] for theirs, own in ids.items()}
    new = [task for task in other.tasks if task.id not in ids]
    taken = set(line.task_index) | {task.id for task in new}
    fresh = (task for task in edits.fresh_ids(line) if task not in taken)
    ids |= {task.id: next(fresh) if task.id in line.task_index else task.id for task in new}
    both = {t.id: united(t, matched[t.id], line) for t in line.tasks if t.id in matched}
    tasks = [
        replace(both[t.id][0], times=t.times + matched[t.id].times)
        if t.id in matched
        else replace(t, times=t.times + (0.0,) * len(added))
        for t in line.tasks
    ]
    joined = with_columns(replace(line, models=tuple(models), tasks=tuple(tasks)), other.columns)
    free = (task.without("predecessors", *RULE_FIELDS, *STATION_FIELDS) for task in new)
    joined = edits.add_tasks(
        joined, [replace(t, id=ids[t.id], times=(0.0,) * len(line.models) + t.times) for t in free]
    )
    arcs = [(ids[other.tasks[before].id], ids[other.tasks[after].id]) for before, after in other.arcs]
    joined, conflicts = _with_links(joined, arcs, "the line", "the file")
    changes.append(f"New model{'s' * (len(added) > 1)}: {listing(added)}.")
    changes.append(f"The file has {counted(len(matched), 'task')} of the line's {len(line.tasks):,}.")
    changes += [f"New task: {joined.tasks[joined.task_index[ids[task.id]]].label}." for task in new]
    changes += [f"New column: {column.header}." for column in joined.columns[len(line.columns) :]]
    if links := len(joined.arcs) - len(line.arcs):
        changes.append(f"{counted(links, 'new precedence')}.")
    if line.demand is not None:
        joined = replace(joined, demand=line.demand + (other.demand or (0.0,) * len(added)))
    if line.demand is None or other.demand is None:
        changes.append(f"Give the demand for {listing(models if line.demand is None else added)} before the next run.")
    for header in (column.header for column in line.columns):
        if differing := [task for task, (_, headers) in both.items() if header in headers]:
            where = f"task{'s' * (len(differing) > 1)} {listing(differing)}"
            conflicts.append(f"Under '{header}' the file differs for {where}. The line's values stay.")
    if other.has_rules or other.has_current_line:
        conflicts.append("The file's rules and current stations were left out; the line keeps its own.")
    needs = {t.id: (t.when, t.take_rate) for t in line.tasks}
    if differing := [own for own, t in matched.items() if (t.when, t.take_rate) != needs[own]]:
        where = f"task{'s' * (len(differing) > 1)} {listing(differing)}"
        conflicts.append(f"Under When or Take rate the file differs for {where}. The line's values stay.")
    known = {name_key(option.name) for option in line.offer.named}
    if (line.options or other.options) and (more := [o for o in other.offer.named if name_key(o.name) not in known]):
        changes += _option_changes((), more)
        joined = replace(joined, options=(*line.offer.named, *more), mix=())
    joined = replace(joined, unit=line.unit or other.unit)
    return Merge(replace(project, line=joined), tuple(changes), tuple(conflicts), tuple(notes.questions))


def update(project: Project, other: Line, answers: Mapping[str, str] | None = None) -> Merge:
    """Takes the file's tasks, times and precedences, and whatever else it gives. The rest of the project stays."""
    line, notes = project.line, Notes(answers or {})
    other, reworded = with_headers_of(other, line)
    other, changes = _in_same_unit(other, line)
    changes += reworded
    ids = _match(line, other, notes)
    columns = _match_models(line, other, notes)
    if len(columns) > limits.MAX_MODELS:
        raise InputError(f"A line can have at most {limits.MAX_MODELS} models.")
    count = len(other.stations) or len(line.stations)
    base = line.with_station_count(count) if not line.stations or count > len(line.stations) else line
    base = with_names(base, {line.models[own]: name for name, (own, _) in columns.items() if own is not None})
    if other.options and other.options != base.options:
        changes += _option_changes(base.offer.named, other.options)
        base = replace(base, options=other.options, mix=())
    old = {theirs: base.tasks[line.task_index[own]] for theirs, own in ids.items()}
    unsaid = [name for name in PLANNING_FIELDS if all(getattr(t, name) == getattr(Task, name) for t in other.tasks)]
    unsaid += [detail for name in unsaid for detail in DETAILS.get(name, ())]

    def times(task: Task | None, before: Task | None) -> tuple[float | str, ...]:
        return tuple(
            (task.times[theirs] if task else 0.0) if theirs is not None else _time(before, own)
            for own, theirs in columns.values()
        )

    tasks, given = [], [column.header for column in other.columns]
    is_ordered = any(task.current_step for task in other.tasks)
    for task in other.tasks:
        new = replace(_rules_on(task, other, base), times=times(task, before := old.get(task.id)))
        if before:
            new = replace(_with_texts(new, before, given), **{key: getattr(before, key) for key in unsaid})
            # A table gives no working order.
            is_unordered = new.current == before.current and not is_ordered
            new = replace(new, current_step=before.current_step) if is_unordered else new
        tasks.append(new)
    # A task that only a kept model needs is not expected in the file.
    matched = set(ids.values())
    staying = [task for task in base.tasks if task.id not in matched and any(times(None, task))]
    renamed = {own: theirs for theirs, own in ids.items()}
    for task in staying:
        renamed[task.id] = unused_name(task.id, {*other.task_index, *renamed.values()})
    updated = replace(base, models=tuple(columns), tasks=tuple(tasks), unit=line.unit or other.unit)
    updated = with_columns(updated, other.columns)
    updated = edits.add_tasks(
        updated, [replace(t, id=renamed[t.id], times=times(None, t), predecessors=()) for t in staying]
    )
    own_arcs = ((line.tasks[before].id, line.tasks[after].id) for before, after in line.arcs)
    arcs = [(renamed[a], renamed[b]) for a, b in own_arcs if {a, b} <= renamed.keys() and not {a, b} <= matched]
    updated, conflicts = _with_links(updated, arcs, "the file", "the line")
    if len(other.stations) and len(other.stations) < len(line.stations):
        conflicts.append(
            f"The file has {counted(len(other.stations), 'station')}; the line keeps its {len(line.stations)}."
        )
    updated = with_workers_that_fit(_with_settings(updated, line, other, columns, conflicts))
    conflicts += losses(line, updated, other, renamed)
    changes += _changes(line, updated, renamed)
    if absent := [column.header for column in line.columns if column.header not in given]:
        changes += [f"Not in the file, and kept as it was: {listing(absent)}."] * bool(changes)
    positions = {renamed[task]: at for task, at in project.positions.items() if task in renamed}
    merged = replace(project, line=updated, positions=positions)
    return Merge(merged, tuple(changes), tuple(conflicts), tuple(notes.questions))


def _option_changes(before: Sequence[Option], after: Sequence[Option]) -> Iterator[str]:
    old = {option.name: option for option in before}
    for option in after:
        if (was := old.pop(option.name, None)) != option:
            yield f"Option {option.name}: another group or take rate." if was else f"New option: {option.name}."
    yield from (f"Option removed: {name}." for name in old)


def _time(task: Task | None, model: int | None) -> float | str:
    return 0.0 if task is None or model is None else task.times[model]


def _with_texts(task: Task, other: Task, given: Collection[str]) -> Task:
    """The task with the other's name and cells where its own are blank. In the columns `given`, a blank is meant."""
    entries = {header: entry for header, entry in other.fields if header not in given} | dict(task.fields)
    return replace(task, name=task.name or other.name).with_entries(entries)


def _in_same_unit(other: Line, line: Line) -> tuple[Line, list[str]]:
    if line.unit is None or other.unit in (None, line.unit):
        return other, []
    if line.unit not in SECONDS_PER_UNIT or other.unit not in SECONDS_PER_UNIT:
        raise InputError(f"The file's times are in {other.unit} and the line's in {line.unit}, which do not convert.")
    return edits.convert_unit(other, line.unit), [f"The file's times were converted from {other.unit} to {line.unit}."]


def _by_name(line: Line) -> dict[str, str]:
    names = [" ".join(task.name.casefold().split()) for task in line.tasks]
    counts = Counter(names)
    return {name: task.id for name, task in zip(names, line.tasks, strict=True) if name and counts[name] == 1}


def _match(line: Line, other: Line, notes: Notes) -> dict[str, str]:
    """For each of the other line's tasks that this line has, its id here."""
    finder, own, theirs = TaskFinder(list(line.task_index)), _by_name(line), _by_name(other)
    by_id = {t.id: found for t in other.tasks if (found := finder.find(t.id)) and not finder.counted_rows}
    by_id = {task: found for task, found in by_id.items() if task == found or found not in other.task_index}
    by_name = {task: own[name] for name, task in theirs.items() if name in own}
    by_name |= {t.id: own[t.id.casefold()] for t in other.tasks if not t.name and t.id.casefold() in own}

    def completed(first: dict[str, str], second: dict[str, str]) -> dict[str, str]:
        matches, used = {}, set()
        for task, found in (*first.items(), *second.items()):
            if task not in matches and found not in used:
                matches[task] = found
                used.add(found)
        return matches

    def same_name(task: str, found: str) -> bool:
        names = other.tasks[other.task_index[task]].name, line.tasks[line.task_index[found]].name
        return not all(names) or names[0].casefold().split() == names[1].casefold().split()

    readings = {
        "id": completed(by_id, by_name),
        "name": completed(by_name, {task: found for task, found in by_id.items() if same_name(task, found)}),
    }
    if readings["id"] == readings["name"]:
        return readings["id"]
    task, found = next(iter(sorted(readings["id"].items() - readings["name"].items())))
    renumbered = any(by_id.get(theirs, mine) != mine for theirs, mine in by_name.items())
    unlike = 2 * sum(not same_name(*pair) for pair in by_id.items()) > len(by_id)
    options = {"id": "By id: the task was renamed", "name": "By name: these are different tasks"}
    labels = other.tasks[other.task_index[task]].label, line.tasks[line.task_index[found]].label
    text = f"The file has '{labels[0]}' where the line has '{labels[1]}'. How should tasks be matched?"
    likelier = "name" if renumbered or unlike else "id"
    return readings[notes.ask("match", text, first_then_rest(options, likelier), f"Tasks were matched by {likelier}.")]


Columns = dict[str, tuple[int | None, int | None]]
"""For each model of the result, its place among the line's models and among the file's."""


def _match_models(line: Line, other: Line, notes: Notes) -> Columns:
    if len(line.models) == len(other.models) == 1:
        return {line.models[0]: (0, 0)}
    folded = {name.casefold(): at for at, name in enumerate(other.models)}
    columns: Columns = {}
    for own, name in enumerate(line.models):
        theirs = other.models.index(name) if name in other.models else folded.get(name.casefold())
        clash = theirs is not None and other.models[theirs] != name and other.models[theirs] in line.models
        columns[name] = own, None if clash else theirs
    missing = [name for name, (_, theirs) in columns.items() if theirs is None]
    new = [at for at in range(len(other.models)) if all(at != theirs for _, theirs in columns.values())]
    chosen = "keep"
    if missing:
        options = {"keep": "Keep as it is", "remove": "Remove from the line"}
        if len(new) == len(missing):
            options = {"rename": f"It is now named {listing(other.models[at] for at in new)}", **options}
        text = f"The file has no model {listing(missing)}. What should happen?"
        chosen = notes.ask("models", text, options, f"The file has no model {listing(missing)}.")
    if chosen == "rename":
        renamed = dict(zip(missing, new, strict=True))
        return dict(
            (other.models[renamed[name]], (own, renamed[name])) if name in renamed else (name, (own, theirs))
            for name, (own, theirs) in columns.items()
        )
    kept = {name: places for name, places in columns.items() if chosen == "keep" or name not in missing}
    return kept | {other.models[at]: (None, at) for at in new}


def _rules_on(task: Task, other: Line, line: Line) -> Task:
    """The task with its stations' keys in `other` turned into those of the same stations in `line`."""
    named = {station.name.casefold(): station.key for station in line.stations if station.name}

    def key(theirs: int) -> int | None:
        if (place := station_number(other, theirs)) is None:
            return next((station.key for station in line.closed_stations), None)
        name = other.stations[place - 1].name.casefold() if place <= len(other.stations) else ""
        found = named.get(name) or cells.parse_allowed(str(place), line)[0]
        return found if isinstance(found, int) else None

    allowed = task.allowed if isinstance(task.allowed, str) else [key(theirs) for theirs in task.allowed]
    return replace(
        task,
        allowed=allowed if isinstance(allowed, str) else tuple(own for own in allowed if own is not None),
        allowed_workers=tuple((own, seat) for theirs, seat in task.allowed_workers if (own := key(theirs)) is not None),
        current=key(task.current) if isinstance(task.current, int) else task.current,
    )


def _with_links(line: Line, arcs: list[tuple[str, str]], kept: str, adding: str) -> tuple[Line, list[str]]:
    """Adds each link that closes no loop, and tells of the others."""
    graph = edits.precedence_graph(line)
    arcs = [arc for arc in arcs if not graph.has_edge(*arc)]
    parts = nx.strongly_connected_components(nx.DiGraph([*graph.edges, *arcs]))
    part = {task: at for at, members in enumerate(parts) for task in members}
    conflicts = []
    added: dict[str, list[str]] = {}
    for before, after in arcs:
        if part[before] == part[after] and (loop := edits.loop_closed_by(graph, before, after)):
            first, second = (line.tasks[line.task_index[task]].label for task in (before, after))
            conflicts.append(
                f"In {adding}, '{first}' comes before '{second}', but {kept} has {edits.path_text(loop)}. "
                f"{kept.capitalize()}'s order stays."
            )
        else:
            graph.add_edge(before, after)
            added.setdefault(after, []).append(before)
    tasks = (replace(t, predecessors=(*t.predecessors, *added[t.id])) if t.id in added else t for t in line.tasks)
    return replace(line, tasks=tuple(tasks)), conflicts


def _with_settings(updated: Line, line: Line, other: Line, columns: Columns, conflicts: list[str]) -> Line:
    def amount(own: int | None, theirs: int | None) -> float:
        if other.demand and theirs is not None:
            return other.demand[theirs]
        return line.demand[own] if line.demand and own is not None else 0.0

    demand = tuple(amount(*places) for places in columns.values()) if line.demand or other.demand else None
    names = {line.models[own]: name for name, (own, _) in columns.items() if own is not None}
    typed = other.takt.source == "typed"
    if typed and line.takt.source == "calendar":
        conflicts.append("The file gives a takt; the line keeps working its own out from the shifts.")
    return replace(
        updated,
        demand=demand,
        workers_per_station=max(line.workers_per_station, other.workers_per_station),
        # A week is also what a file that names no period gets.
        period=other.period if other.demand and other.period != "week" else line.period,
        takt=replace(line.takt, source="typed", typed=other.takt.typed)
        if typed and line.takt.source != "calendar"
        else line.takt,
        current_sequence=tuple(names[model] for model in line.current_sequence if model in names),
    )


def _changes(line: Line, updated: Line, renamed: Mapping[str, str]) -> Iterator[str]:
    yield from (f"New model: {name}." for name in updated.models if name not in line.models)
    yield from (f"Model removed: {name}." for name in line.models if name not in updated.models)
    yield from (f"New column: {column.header}." for column in updated.columns[len(line.columns) :])
    before, after = (dict(zip(of.models, of.demand or (), strict=False)) for of in (line, updated))
    for model, amount in after.items():
        if amount != before.get(model):
            yield f"Demand for {model}: {_shown(before.get(model))} → {number(amount)}."
    for what, was, now in (
        ("Demand is per", line.period, updated.period),
        ("Stations", len(line.stations), len(updated.stations)),
        ("Workers a station", line.workers_per_station, updated.workers_per_station),
        ("Takt", line.takt.typed if line.takt.source == "typed" else None, updated.takt.typed),
        ("Time unit", line.unit, updated.unit),
    ):
        if was != now and (what != "Takt" or updated.takt.source == "typed"):
            yield f"{what}: {_shown(was)} → {_shown(now)}."
    stayed = set(renamed.values())
    yield from (f"New task: {task.label}." for task in updated.tasks if task.id not in stayed)
    yield from (f"Task removed: {task.label}." for task in line.tasks if task.id not in renamed)
    for task in line.tasks:
        if task.id in renamed:
            new = updated.tasks[updated.task_index[renamed[task.id]]]
            if told := list(_task_changes(task, line, new, updated, renamed)):
                yield f"Task {task.label}: {'; '.join(told)}."
    if [renamed[t.id] for t in line.tasks if t.id in renamed] != [t.id for t in updated.tasks if t.id in stayed]:
        yield "The tasks are listed in another order."


def _task_changes(old: Task, line: Line, new: Task, updated: Line, renamed: Mapping[str, str]) -> Iterator[str]:
    times = dict(zip(line.models, old.times, strict=False))
    pairs: list[tuple[str, float | str | None, float | str | None]] = [
        ("id", old.id, new.id),
        ("name", old.name, new.name),
        *((f"time for {m}", times[m], time) for m, time in zip(updated.models, new.times, strict=True) if m in times),
        *((field.title.lower(), field.show(old, line), field.show(new, updated)) for field in TRAILING),
    ]
    before, after = dict(old.fields), dict(new.fields)
    pairs += [(f"{c.header}:", before.get(c.header), after.get(c.header)) for c in line.columns]
    yield from (f"{what} {_shown(was)} → {_shown(now)}" for what, was, now in pairs if was != now)
    if {renamed.get(task) for task in old.predecessors} != set(new.predecessors):
        yield f"predecessors {', '.join(old.predecessors) or 'none'} → {', '.join(new.predecessors) or 'none'}"


def _shown(value: float | str | None) -> str:
    return "none" if value is None or value == "" else cells.time_text(value)
