"""Brings another file's line into a project: as further models, or as a newer version of the same table."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import networkx as nx

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, plural, rounded, unused_name
from mmal_desktop.files.choices import Question
from mmal_desktop.files.coverage import Coverage, coverage_of
from mmal_desktop.files.merging.changes import changes_made, option_changes, tally
from mmal_desktop.files.merging.columns import losses, united, with_headers_of, without_columns_read
from mmal_desktop.files.merging.models import Columns, match_models, with_models_of
from mmal_desktop.files.merging.new_options import with_new_options
from mmal_desktop.files.merging.order import with_joined_order, with_updated_order
from mmal_desktop.files.merging.stations import closed_key, on_stations, with_stations_of, without_stale_stations
from mmal_desktop.files.merging_options import with_updated_options
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.task_fields import FURTHER_TIMES
from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.line import edits
from mmal_desktop.line.cases import case_name, case_named, cases_of, showing, with_cases
from mmal_desktop.line.column_edits import with_columns
from mmal_desktop.line.demand import are_shares
from mmal_desktop.line.faults import known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.option_edits import with_names
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.line.people_edits import training_changes
from mmal_desktop.line.station_edits import with_workers_that_fit
from mmal_desktop.line.todays_sheets import remembering_sheets, with_added_tasks
from mmal_desktop.line.twin_rows import join_twins
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.tasks import DETAILS, PLANNING_FIELDS, RULE_FIELDS, STATION_FIELDS, Task
from mmal_desktop.project.project import Project

_DEMAND_DIGITS = 12
"""Drops the rounding noise of a share times a total."""


@dataclass(frozen=True)
class Merge:
    project: Project
    tally: str
    """The changes, counted by kind."""
    changes: tuple[str, ...]
    conflicts: tuple[str, ...]
    """What could not be taken over as it was, and what was done instead."""
    questions: tuple[Question, ...]


def join(
    project: Project,
    other: Line,
    name: str = "",
    answers: Mapping[str, str] | None = None,
    coverage: Coverage | None = None,
) -> Merge:
    """Adds the other line's models. `name` is for its model if it has just one."""
    line, notes, coverage = project.line, Notes(answers or {}), coverage or coverage_of(other)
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
    other, ids = _matched(line, other, coverage, notes)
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
    free = (task.without("predecessors", "freed", *RULE_FIELDS, *STATION_FIELDS) for task in new)
    joined = edits.add_tasks(
        joined, [replace(t, id=ids[t.id], times=(0.0,) * len(line.models) + t.times) for t in free]
    )
    arcs = [(ids[other.tasks[before].id], ids[other.tasks[after].id]) for before, after in other.links]
    joined, conflicts = _with_links(joined, arcs, "the line", "the file")
    if "predecessors" not in coverage.fields:
        conflicts += _unlinked(line, [ids[task.id] for task in new])
    changes.append(f"New {plural('model', len(added))}: {listing(added)}.")
    changes.append(f"The file has {counted(len(matched), 'task')} of the line's {len(line.tasks):,}.")
    changes += [f"New task: {joined.tasks[joined.task_index[ids[task.id]]].label}." for task in new]
    changes += [f"New column: {column.header}." for column in joined.columns[len(line.columns) :]]
    if links := len(joined.links) - len(line.links):
        changes.append(f"{counted(links, 'new precedence')}.")
    if line.demand is not None:
        scale = line.shifts.shifts_per(line.period) / line.shifts.shifts_per(other.period) if coverage.period else 1
        amounts = (amount * scale for amount in other.demand or (0.0,) * len(added))
        joined = replace(joined, demand=(*line.demand, *amounts))
    if line.demand is None or other.demand is None:
        changes.append(f"Give the demand for {listing(models if line.demand is None else added)} before the next run.")
    for header in (column.header for column in line.columns):
        if differing := [task for task, (_, headers) in both.items() if header in headers]:
            where = f"{plural('task', len(differing))} {listing(differing)}"
            conflicts.append(f"Under '{header}' the file differs for {where}. The line's values stay.")
    if other.has_rules or other.has_current_line:
        conflicts.append("The file's rules and current stations were left out; the line keeps its own.")
    needs = [name for name in ("when", "take_rate") if name in coverage.fields]
    pairs = ((task, matched[task.id]) for task in line.tasks if task.id in matched)
    if differing := [own.id for own, theirs in pairs if any(getattr(own, n) != getattr(theirs, n) for n in needs)]:
        where = f"{plural('task', len(differing))} {listing(differing)}"
        conflicts.append(f"Under When or Take rate the file differs for {where}. The line's values stay.")
    known = {name_key(option.name) for option in line.offer.named}
    if (line.options or other.options) and (more := [o for o in other.offer.named if name_key(o.name) not in known]):
        changes += option_changes((), more)
        joined = replace(joined, options=(*line.offer.named, *more), mix=())
    joined = with_joined_order(
        replace(joined, unit=line.unit or other.unit), line, [ids[task.id] for task in other.tasks]
    )
    joined = remembering_sheets(join_twins(joined, []), line)
    if other.between not in (Between(), line.between):
        conflicts.append("The file's walk and tool change times were left out; the line keeps its own.")
    for field in (field for field in FURTHER_TIMES if field.key in coverage.fields):
        shared = (task for task in line.tasks if task.id in matched)
        if differing := [own.id for own in shared if field.show(own, line) != field.show(matched[own.id], other)]:
            where = f"{plural('task', len(differing))} {listing(differing)}"
            conflicts.append(f"Under {field.title} the file differs for {where}. The line's values stay.")
    same = {task: task for task in line.task_index}
    told, conflicts = tally(line, joined, same), [*conflicts, *training_changes(line, joined, same)]
    return Merge(replace(project, line=joined), told, tuple(changes), tuple(conflicts), tuple(notes.questions))


def update(
    project: Project, other: Line, answers: Mapping[str, str] | None = None, coverage: Coverage | None = None
) -> Merge:
    """Takes the file's tasks and times, and whatever else it has a column for. The rest of the project stays."""
    line, notes, coverage = project.line, Notes(answers or {}), coverage or coverage_of(other)
    line, promoted = without_columns_read(line, coverage)
    other, reworded = with_headers_of(other, line)
    other, changes = _in_same_unit(other, line)
    other, ids = _matched(line, other, coverage, notes)
    other = with_models_of(line, other, ids, notes)
    columns = match_models(line, other, notes)
    if len(columns) > limits.MAX_MODELS:
        raise InputError(f"A line can have at most {limits.MAX_MODELS} models.")
    models = {line.models[own]: name for name, (own, _) in columns.items() if own is not None}
    base = with_names(line, models)
    spelled = {other.models[theirs]: name for name, (_, theirs) in columns.items() if theirs is not None}
    other = with_names(other, spelled)
    coverage = replace(coverage, option_models=frozenset(spelled.get(name, name) for name in coverage.option_models))
    coverage = without_stale_stations(coverage, line, other, ids, notes)
    updated, renamed = _with_tasks(base, other, ids, columns, coverage)
    if "predecessors" in coverage.fields:
        # The file cannot speak of the links of a task that only a kept model needs.
        matched, own_arcs = set(ids.values()), ((line.tasks[a].id, line.tasks[b].id) for a, b in line.links)
        arcs = [(renamed[a], renamed[b]) for a, b in own_arcs if {a, b} <= renamed.keys() and not {a, b} <= matched]
        updated, conflicts = _with_links(updated, arcs, "the file", "the line")
    else:
        updated = _with_links_of(line, updated, renamed)
        conflicts = _unlinked(line, [task.id for task in other.tasks if task.id not in ids])
    updated = with_updated_order(updated, line, other, renamed, coverage, notes)
    if coverage.station_count and len(other.stations) < len(updated.stations):
        count = counted(len(other.stations), "station")
        conflicts.append(f"The file has {count}; the line keeps its {len(updated.stations)}.")
    updated = with_updated_options(updated, other.options, coverage)
    updated = with_new_options(updated, project, conflicts.append)
    given_times = {name: getattr(other.between, name) for name in coverage.between}
    updated = replace(updated, between=replace(line.between.with_ids(renamed), **given_times))
    updated = with_workers_that_fit(_with_settings(updated, line, other, columns, coverage, conflicts))
    updated = with_added_tasks(remembering_sheets(updated, line, renamed, models), line, renamed)
    updated = replace(updated, people=line.people.with_ids(renamed))
    conflicts += [*losses(line, updated, other, renamed), *training_changes(line, updated, renamed)]
    changes += [*promoted, *reworded, *changes_made(line, updated, renamed)]
    given = {column.header for column in other.columns}
    absent = [column.header for column in line.columns if column.header not in given]
    if line.links and "predecessors" not in coverage.fields:
        absent.insert(0, "the precedences")
    if absent and changes:
        changes.append(f"Not in the file, and kept as it was: {listing(absent)}.")
    positions = {renamed[task]: at for task, at in project.positions.items() if task in renamed}
    merged = replace(project, line=updated, positions=positions)
    return Merge(merged, tally(line, updated, renamed), tuple(changes), tuple(conflicts), tuple(notes.questions))


def _with_tasks(
    line: Line, other: Line, ids: Mapping[str, str], columns: Columns, coverage: Coverage
) -> tuple[Line, dict[str, str]]:
    """The line with the file's tasks, models and stations, and for each of its own tasks that stay, the new id."""
    old = {theirs: line.tasks[line.task_index[own]] for theirs, own in ids.items()}
    placed, keys = with_stations_of(line, other, old, is_counted=coverage.station_count)
    unsaid = [name for name in ("name", *PLANNING_FIELDS) if name not in coverage.fields]
    details = [name for own in DETAILS.values() for name in own if not any(getattr(t, name) for t in other.tasks)]
    given = [column.header for column in other.columns]

    def times(task: Task | None, before: Task | None) -> tuple[float | str, ...]:
        return tuple(
            (task.times[theirs] if task else 0.0) if theirs is not None else _time(before, own)
            for own, theirs in columns.values()
        )

    tasks = []
    for task in other.tasks:
        before = old.get(task.id)
        new = replace(on_stations(task, keys, closed_key(line, before)), times=times(task, before))
        tasks.append(_with_unsaid(new, before, unsaid, details, given) if before else new)
    # The orders that units were taken from would overrule a new take rate.
    mix = line.mix if all(task.take_rate == old[task.id].take_rate for task in tasks if task.id in old) else ()
    # A task that only a kept model needs is not expected in the file.
    renamed = {own: theirs for theirs, own in ids.items()}
    staying = [task for task in line.tasks if task.id not in renamed and any(times(None, task))]
    for task in staying:
        renamed[task.id] = unused_name(task.id, {*other.task_index, *renamed.values()})
    updated = replace(placed, models=tuple(columns), tasks=tuple(tasks), unit=line.unit or other.unit, mix=mix)
    kept = [replace(task, id=renamed[task.id], times=times(None, task), predecessors=(), freed=()) for task in staying]
    return edits.add_tasks(with_columns(updated, other.columns), kept), renamed


def _with_links_of(line: Line, updated: Line, renamed: Mapping[str, str]) -> Line:
    """What came before a removed task still comes before what came after it."""
    rest = edits.delete_tasks(line, line.task_index.keys() - renamed.keys())
    before = {renamed[task.id]: tuple(renamed.get(own, own) for own in task.predecessors) for task in rest.tasks}
    return replace(updated, tasks=tuple(replace(t, predecessors=before.get(t.id, ())) for t in updated.tasks))


def _unlinked(line: Line, new: Sequence[str]) -> list[str]:
    """For a file without precedences."""
    if line.is_partial or not (line.links and new):
        return []
    return [f"The file has no precedences, so these new tasks are not linked to any other yet: {listing(new)}."]


def _time(task: Task | None, model: int | None) -> float | str:
    return 0.0 if task is None or model is None else task.times[model]


def _with_unsaid(
    task: Task, before: Task, unsaid: Collection[str], details: Collection[str], given: Collection[str]
) -> Task:
    """The file's task with the line's values in the `unsaid` fields, and in own columns that are not `given`.

    The `details`, such as today's worker, are those that the file gives for no task. They last while their field does.
    """
    kept = {name: getattr(before, name) for name in unsaid}
    for name, own in DETAILS.items():
        if name in unsaid or getattr(task, name) == getattr(before, name):
            kept |= {detail: getattr(before, detail) for detail in own if name in unsaid or detail in details}
    entries = {header: entry for header, entry in before.fields if header not in given} | dict(task.fields)
    return replace(task, **kept).with_entries(entries)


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


def _matched(line: Line, other: Line, coverage: Coverage, notes: Notes) -> tuple[Line, dict[str, str]]:
    """The other line and its `_match`. Tasks that the file only counts, or calls by name, get this line's ids."""
    ids = _match(line, other, notes, has_ids="id" in coverage.fields)
    if "id" in coverage.fields:
        names = {task.id: task.name.casefold().split() for task in line.tasks}
        own = {
            t: found
            for t, found in ids.items()
            if t.casefold().split() == names[found] and found not in other.task_index
        }
    else:
        fresh = edits.fresh_ids(line)
        own = {task.id: ids.get(task.id) or next(fresh) for task in other.tasks}
    return edits.change_ids(other, own), {own.get(task, task): found for task, found in ids.items()}


def _in_turn(line: Line) -> dict[tuple[str, int], str]:
    """The ids by name, and by how many tasks before have the same. An id stands in for a missing name."""
    ids, counts = {}, Counter[str]()
    for task in line.tasks:
        name = " ".join((task.name or task.id).casefold().split())
        ids[name, counts[name]] = task.id
        counts[name] += 1
    return ids


def _match(line: Line, other: Line, notes: Notes, *, has_ids: bool) -> dict[str, str]:
    """For each of the other line's tasks that this line has, its id here."""
    finder, own, theirs = TaskFinder(list(line.task_index)), _by_name(line), _by_name(other)
    by_id = {t.id: found for t in other.tasks if (found := finder.find(t.id)) and not finder.counted_rows}
    by_id = {task: found for task, found in by_id.items() if task == found or found not in other.task_index}
    by_name = {task: own[name] for name, task in theirs.items() if name in own}
    by_name |= {t.id: own[t.id.casefold()] for t in other.tasks if not t.name and t.id.casefold() in own}

    if not has_ids:
        by_id = {task.id: mine.id for task, mine in zip(other.tasks, line.tasks, strict=False)}
        turns, named = _in_turn(line), {task.id for task in other.tasks if task.name}
        by_name = {task: turns[turn] for turn, task in _in_turn(other).items() if task in named and turn in turns}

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
    first = "id" if has_ids else "place in the table"
    options = {"id": f"By {first}: the task was renamed", "name": "By name: these are different tasks"}
    labels = other.tasks[other.task_index[task]].label, line.tasks[line.task_index[found]].label
    text = f"The file has '{labels[0]}' where the line has '{labels[1]}'. How should tasks be matched?"
    likelier = "name" if renumbered or unlike else "id"
    return readings[notes.ask("match", text, first_then_rest(options, likelier))]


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


def _with_cases_of(other: Line, updated: Line, columns: Columns) -> Line:
    """The file's other cases take the place of those with their names."""
    if not other.cases:
        return updated
    shown = case_name(updated, updated.case) or case_name(other, other.case)
    models = [None if theirs is None else other.models[theirs] for _, theirs in columns.values()]
    demands: dict[str, Sequence[float]] = {}
    for case in other.cases:
        key, theirs = case_named(updated, case.name), dict(case.demand)
        before = (key is not None and showing(updated, key).demand) or (0.0,) * len(models)
        name = shown if case.name.casefold() == shown.casefold() else case.name
        demands[name] = [theirs.get(model or "", old) for model, old in zip(models, before, strict=True)]
    return with_cases(updated, demands | {shown: updated.demand or ()}, shown)


def _with_settings(
    updated: Line, line: Line, other: Line, columns: Columns, coverage: Coverage, conflicts: list[str]
) -> Line:
    """A line that shows a case of demand goes on showing that, with the file's numbers if the file has it too."""
    volume, shown = 1.0, case_name(line, line.case)
    if shown and other.cases:
        key = case_named(other, shown)
        other = replace(other, demand=None) if key is None else showing(other, key)
    if line.demand and other.demand and are_shares(other.demand) and not are_shares(line.demand):
        # Shares give the mix, and say nothing of how many units are built.
        shared = (own for own, theirs in columns.values() if own is not None and theirs is not None)
        volume = sum(line.demand[own] for own in shared) / sum(other.demand) or volume

    def amount(own: int | None, theirs: int | None) -> float:
        if other.demand and theirs is not None and other.models[theirs] in coverage.demands:
            return other.demand[theirs] if volume == 1 else rounded(other.demand[theirs] * volume, _DEMAND_DIGITS)
        return line.demand[own] if line.demand and own is not None else 0.0

    demand = tuple(amount(*places) for places in columns.values()) if line.demand or other.demand else None
    names = {line.models[own]: name for name, (own, _) in columns.items() if own is not None}
    typed = other.takt.source == "typed"
    if typed and line.takt.source == "calendar" and other.takt.typed != known_takt(line):
        conflicts.append("The file gives a takt; the line keeps working its own out from the shifts.")
    # A line that had one worker a station takes the file's crews.
    is_newly_crewed = line.workers_per_station == 1 < other.workers_per_station and other.workers is not None
    cases = (replace(c, demand=tuple((names[m], n) for m, n in c.demand if m in names)) for c in cases_of(line))
    updated = replace(updated, demand=demand, cases=tuple(cases))
    return replace(
        _with_cases_of(other, updated, columns),
        workers=other.workers if is_newly_crewed and len(other.stations) == len(updated.stations) else updated.workers,
        workers_per_station=max(line.workers_per_station, other.workers_per_station),
        period=other.period if coverage.period else line.period,
        takt=replace(line.takt, source="typed", typed=other.takt.typed)
        if typed and line.takt.source != "calendar"
        else line.takt,
        current_sequence=tuple(names[model] for model in line.current_sequence if model in names),
    )
