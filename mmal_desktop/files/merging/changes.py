"""Tells what an update or a join changes, before it is made."""

from collections.abc import Iterator, Mapping, Sequence

from mmal_desktop.common.words import counted, listed, number
from mmal_desktop.files import cells
from mmal_desktop.files.rates import rate_text
from mmal_desktop.files.task_fields import FURTHER_TIMES, TRAILING
from mmal_desktop.line.cases import cases_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.line.order_edits import stated
from mmal_desktop.problem.tasks import Task

Renamed = Mapping[str, str]
"""For each of the line's tasks that stay, its id afterwards."""
_Value = float | str | None
_TIMES = "Takt", "Walk time", "Tool change time", "machine time", "cure time"


def tally(line: Line, updated: Line, renamed: Renamed) -> str:
    """Such as '2 links lost, 1 task added and new times for 3 tasks'. Blank if none of these kinds changes."""
    pairs, stayed = list(_pairs(line, updated, renamed)), set(renamed.values())
    before = [(renamed.get(line.tasks[a].id), renamed.get(line.tasks[b].id)) for a, b in line.links]
    after = {(updated.tasks[a].id, updated.tasks[b].id) for a, b in updated.links}
    kept = sum(link in after for link in before)
    counts = (
        (len(before) - kept, "link", "{} lost"),
        (len(after) - kept, "link", "{} gained"),
        (len(line.tasks) - len(pairs), "task", "{} removed"),
        (len(updated.tasks) - len(stayed), "task", "{} added"),
        (sum(bool(_time_changes(old, line, new, updated)) for old, new in pairs), "task", "new times for {}"),
        (sum(old.current != new.current for old, new in pairs), "task", "another current station for {}"),
        (len(set(line.models) - set(updated.models)), "model", "{} removed"),
        (len(set(updated.models) - set(line.models)), "model", "{} added"),
        (len({o.name for o in updated.offer.named} - {o.name for o in line.offer.named}), "option", "{} added"),
        *(
            (
                sum(own.show(old, line) != own.show(new, line) for old, new in pairs),
                "task",
                f"{own.title.lower()} changed for {{}}",
            )
            for own in FURTHER_TIMES
        ),
        (len(updated.stations) - len(line.stations), "station", "{} added"),
        (len(list(_demand_changes(line, updated))), "model", "new demand for {}"),
    )
    return listed((words.format(counted(count, noun)) for count, noun, words in counts if count), most=len(counts))


def changes_made(line: Line, updated: Line, renamed: Renamed) -> Iterator[str]:
    """Those of the whole line come first."""
    yield from (f"New model: {name}." for name in updated.models if name not in line.models)
    yield from (f"Model removed: {name}." for name in line.models if name not in updated.models)
    yield from (f"New column: {column.header}." for column in updated.columns[len(line.columns) :])
    yield from _demand_changes(line, updated)
    known = {case.name.casefold(): dict(case.demand) for case in cases_of(line)}
    for case in cases_of(updated):
        if case.key != updated.case and dict(case.demand) != known.get(case.name.casefold()):
            amounts = listed((f"{number(amount)} {model}" for model, amount in case.demand), most=8)
            yield f"Demand in the case {case.name}: {amounts}."
    settings: tuple[tuple[str, _Value, _Value], ...] = (
        ("Demand is per", line.period, updated.period),
        ("Stations", len(line.stations), len(updated.stations)),
        ("Workers a station", line.workers_per_station, updated.workers_per_station),
        ("Takt", _typed_takt(line), _typed_takt(updated)),
        ("Precedences", stated(line).precedences, stated(updated).precedences),
        ("Walk time", line.between.walk_time, updated.between.walk_time),
        ("Tool change time", line.between.tool_change, updated.between.tool_change),
        ("Time unit", line.unit, updated.unit),
    )
    for what, was, now in settings:
        if was != now:
            yield f"{what}: {_from_to(was, now, *_units(what, line, updated))}."
    yield from _station_changes(line, updated)
    yield from _walk_changes(line, updated)
    yield from option_changes(line.offer.named, updated.offer.named)
    if line.mix and not updated.mix:
        yield "Units are drawn from the take rates again, and no longer from a list of orders."
    stayed = set(renamed.values())
    yield from (f"New task: {task.label}." for task in updated.tasks if task.id not in stayed)
    yield from (f"Task removed: {task.label}." for task in line.tasks if task.id not in renamed)
    for old, new in _pairs(line, updated, renamed):
        if told := list(_task_changes(old, line, new, updated, renamed)):
            yield f"Task {old.label}: {'; '.join(told)}."
    if [renamed[t.id] for t in line.tasks if t.id in renamed] != [t.id for t in updated.tasks if t.id in stayed]:
        yield "The tasks are listed in another order."


def option_changes(before: Sequence[Option], after: Sequence[Option]) -> Iterator[str]:
    old = {option.name: option for option in before}
    for option in after:
        if (was := old.pop(option.name, None)) is None:
            yield f"New option: {option.name}."
            continue
        values = [("group", was.group, option.group), ("take rate", rate_text(was.rate), rate_text(option.rate))]
        for model in dict(was.by_model + option.by_model):
            earlier, now = (rate_text(dict(own.by_model).get(model)) for own in (was, option))
            values.append((f"take rate for {model}", earlier, now))
        if told := [f"{what} {_from_to(one, other)}" for what, one, other in values if one != other]:
            yield f"Option {option.name}: {'; '.join(told)}."
    yield from (f"Option removed: {name}." for name in old)


def _typed_takt(line: Line) -> float | None:
    return line.takt.typed if line.takt.source == "typed" else None


def _pairs(line: Line, updated: Line, renamed: Renamed) -> Iterator[tuple[Task, Task]]:
    return ((task, updated.tasks[updated.task_index[renamed[task.id]]]) for task in line.tasks if task.id in renamed)


def _demand_changes(line: Line, updated: Line) -> Iterator[str]:
    before, after = (dict(zip(own.models, own.demand or (), strict=False)) for own in (line, updated))
    for model, amount in after.items():
        if amount != before.get(model):
            yield f"Demand for {model}: {_from_to(before.get(model), amount)}."


def _walk_changes(line: Line, updated: Line) -> Iterator[str]:
    before, after = ({(one, other): time for one, other, time in own.between.walks} for own in (line, updated))
    for pair in (pair for pair in before | after if before.get(pair) != after.get(pair)):
        change = _from_to(before.get(pair), after.get(pair), line.unit, updated.unit)
        yield f"Walk from {pair[0]} to {pair[1]}: {change}."


def _station_changes(line: Line, updated: Line) -> Iterator[str]:
    names = {station.key: station.name for station in line.stations}
    if named := [station.name for station in updated.stations if station.name and names.get(station.key) == ""]:
        yield f"Stations get the file's names: {listed(named)}."
    for place, station in enumerate(updated.stations):
        if station.key not in names and (station.name or place < len(names)):
            yield f"New: {updated.station_label(place)}."
        elif names.get(station.key) and station.name != names[station.key]:
            yield f"Station {place + 1}: name {_from_to(names[station.key], station.name)}."


def _time_changes(old: Task, line: Line, new: Task, updated: Line) -> list[str]:
    """Models whose times change alike are named together."""
    before, models = dict(zip(line.models, old.times, strict=False)), dict[str, list[str]]()
    for model, time in zip(updated.models, new.times, strict=True):
        if before.get(model, time) != time:
            models.setdefault(_from_to(before[model], time, line.unit, updated.unit), []).append(model)
    return [
        f"time for {'all models' if len(own) == len(updated.models) > 1 else listed(own)} {change}"
        for change, own in models.items()
    ]


def _task_changes(old: Task, line: Line, new: Task, updated: Line, renamed: Renamed) -> Iterator[str]:
    yield from _time_changes(old, line, new, updated)
    values: list[tuple[str, _Value, _Value]] = [("id", old.id, new.id), ("name", old.name, new.name)]
    # Both by the stations' new numbers, since a task does not move when a station is put in before it.
    values += [(field.title.lower(), field.show(old, updated), field.show(new, updated)) for field in TRAILING]
    values += [(f"{c.header}:", old.entry(c.header), new.entry(c.header)) for c in line.columns]
    yield from (f"{what} {_from_to(was, now, *_units(what, line, updated))}" for what, was, now in values if was != now)
    if {renamed.get(task) for task in old.predecessors} != set(new.predecessors):
        yield f"predecessors {_from_to(', '.join(old.predecessors), ', '.join(new.predecessors))}"


def _units(what: str, line: Line, updated: Line) -> tuple[str | None, str | None]:
    return (line.unit, updated.unit) if what in _TIMES else (None, None)


def _from_to(was: _Value, now: _Value, old_unit: str | None = None, unit: str | None = None) -> str:
    """Numbers are rounded, unless they would then look the same. A unit that stays is said once."""
    short = [number(value) if isinstance(value, int | float) else value or "none" for value in (was, now)]
    if short[0] == short[1] and isinstance(was, float) and isinstance(now, float):
        short = [cells.time_text(was), cells.time_text(now)]
    if was and old_unit and (old_unit != unit or not now):
        short[0] += f" {old_unit}"
    if unit and now not in (None, ""):
        short[1] += f" {unit}"
    return " → ".join(short)
