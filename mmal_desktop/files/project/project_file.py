"""Saves and loads the project file."""

import itertools
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

import msgspec

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.project import project_format as records
from mmal_desktop.files.project.import_format import last_import_record, restored_last_import
from mmal_desktop.files.project.order_format import OrderListRecord, orders_record, restored_orders
from mmal_desktop.files.project.records import Record, damaged, plain
from mmal_desktop.files.project.stored_plans import Warn, restored_front, restored_plan
from mmal_desktop.files.project.stored_units import unit_records, with_units
from mmal_desktop.files.project.upgrades import upgrade
from mmal_desktop.files.sheets import quoted
from mmal_desktop.line.faults import setting_faults, task_faults
from mmal_desktop.line.layouts import is_layout_of, layout_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import stated
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.diagram import DiagramState
from mmal_desktop.project.printing import Printing
from mmal_desktop.project.project import Pin, Project

SUFFIX = ".mmal"

T = TypeVar("T")
_RUN = ("algorithm", "seed", "generation", "evaluations", "seconds")


def save_project(path: str | Path, project: Project, front: Front | None = None, *, in_rows: bool = True) -> None:
    """A file that no one will look into is written sooner if it is not laid out `in_rows`."""
    data = encode_project(project, front, in_rows=in_rows)
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(
            f"Cannot save {path}: it would take {len(data) / 1024**2:,.0f} MB, and the limit is "
            f"{limits.MAX_FILE_BYTES // 1024**2} MB. Pin the plans that you need, and run a shorter search."
        )
    write_atomically(path, data)


def encode_project(project: Project, front: Front | None = None, *, in_rows: bool = True) -> bytes:
    earlier: list[tuple[Line, tuple[int, ...] | None]] = []
    units: dict[int | None, tuple[records.LaunchRecord, ...]] = {}

    def earlier_line(instance: Instance) -> int | None:
        line, index = instance.line, None
        run = instance.cycle.counts if instance.has_own_run else None
        if run or (line is not project.line and line != project.line):
            if (line, run) not in earlier:
                earlier.append((line, run))
            index = earlier.index((line, run))
        if index not in units:
            units[index] = unit_records(line)
        return index

    def kept(plan: Plan, name: str = "") -> records.KeptPlanRecord:
        return records.KeptPlanRecord(plan=_plan_record(plan), name=name, earlier_line=earlier_line(plan.instance))

    record = records.ProjectRecord(
        format=records.FORMAT,
        version=records.VERSION,
        line=_line_record(project.line),
        positions={task: (float(x), float(y)) for task, (x, y) in project.positions.items()},
        diagram=_diagram_record(project.diagram),
        settings=msgspec.convert(plain(project.settings), records.SettingsRecord),
        printing=msgspec.convert(plain(project.printing), records.PrintingRecord),
        pins=tuple(kept(pin.plan, pin.name) for pin in project.pins),
        edited_plan=kept(project.edited_plan) if project.edited_plan else None,
        chosen_plan=kept(project.chosen_plan) if project.chosen_plan else None,
        orders=orders_record(project.orders) if project.orders else None,
        last_import=last_import_record(project.last_import) if project.last_import else None,
    )
    if front is not None:
        record.front = records.FrontRecord(
            earlier_line=earlier_line(front.instance),
            plans=tuple(_front_records(front)),
            by_moves=tuple(map(_plan_record, front.for_few_moves)),
            **{name: plain(getattr(front, name)) for name in _RUN},
        )
    record.earlier_lines = tuple(msgspec.structs.replace(_line_record(line), run_counts=run) for line, run in earlier)
    for index, own in units.items():
        (record.line if index is None else record.earlier_lines[index]).units = own
    if record.front:
        record.front.checksum = _checksum(record, record.front)
    return (_readable(record) if in_rows else msgspec.json.encode(record)) + b"\n"


def _checksum(record: records.ProjectRecord, front: records.FrontRecord) -> int:
    """The release is a part of it, since another may work the figures out otherwise."""
    line = record.line if front.earlier_line is None else record.earlier_lines[front.earlier_line]
    return zlib.crc32(msgspec.json.encode([version("mmal-desktop"), line, front.plans, front.by_moves]))


def _line_record(line: Line) -> records.LineRecord:
    try:
        return msgspec.convert(plain(replace(stated(line), saved_sample=None)), records.LineRecord)
    except msgspec.ValidationError as error:
        raise InputError(f"The line cannot be saved: {error}.") from error


def _diagram_record(state: DiagramState) -> records.DiagramRecord:
    folded = None if state.folded is None else tuple(sorted(state.folded))
    return records.DiagramRecord(folded, dict(state.group_positions), state.routes)


def _plan_record(plan: Plan) -> records.PlanRecord:
    record = next(_front_records(Front.of(plan.instance, [plan])))
    if plan.follows_from_assignment:
        return record
    return msgspec.structs.replace(record, steps=[step + 1 for step in plan.columns.steps])


def _front_records(front: Front) -> Iterator[records.PlanRecord]:
    rows = front.objectives, front.utility_work, front.assignments + 1, front.sequences + 1
    crews = [()] * len(front) if front.crews is None else (front.crews + 1).tolist()
    if front.teams is not None:
        crews = [(*crew, posts) for crew, posts in zip(crews, (front.teams + 1).tolist(), strict=True)]
    for (deviation, goal, usage), work, *plan, crew in zip(*(array.tolist() for array in rows), crews, strict=True):
        relief = None if front.known_relief is None else goal
        yield records.PlanRecord(deviation, work, usage, plan[0], plan[1], relief, *crew)


def _readable(value: object, indent: bytes = b"") -> bytes:
    """JSON with one task, station or plan on each row, so that two versions of a file compare well."""
    inner = indent + b"  "
    if isinstance(value, records.ProjectRecord | records.LineRecord | records.FrontRecord | OrderListRecord):
        value = msgspec.structs.asdict(value)
    if isinstance(value, dict) and value:
        rows = (inner + msgspec.json.encode(key) + b": " + _readable(item, inner) for key, item in value.items())
        return b"{\n" + b",\n".join(rows) + b"\n" + indent + b"}"
    if isinstance(value, tuple) and value and isinstance(value[0], Record):
        return b"[\n" + b",\n".join(inner + _readable(item, inner) for item in value) + b"\n" + indent + b"]"
    packed = msgspec.json.encode(value)
    return packed if isinstance(value, records.PlanRecord) else msgspec.json.format(packed, indent=0)


def decode_project(text: str, warn: Warn = lambda _: None) -> tuple[Project, Front | None]:
    stamp = _decode(text, records.Stamp)
    if stamp.format != records.FORMAT or stamp.version < 1:
        raise InputError("The file is JSON, but not a project of MMAL Desktop. Import a task table instead.")
    if stamp.version > records.VERSION:
        raise InputError(
            f"The project was saved by a newer version of MMAL Desktop (file format {stamp.version}; this version "
            f"reads up to {records.VERSION}). Update the program to open it."
        )
    record = _decode(text, records.ProjectRecord)
    upgrade(record, lambda saved: _sound(_line(saved, "earlier_lines")))
    try:
        settings = msgspec.convert(msgspec.to_builtins(record.settings), Settings)
    except msgspec.ValidationError as error:
        raise damaged("settings", str(error)) from error
    printing = Printing(record.printing.paper, record.printing.revision)
    diagram = msgspec.convert(msgspec.to_builtins(record.diagram), DiagramState)
    project = Project(_line(record.line, "line").plant, record.positions, settings, printing=printing, diagram=diagram)
    project = replace(project, orders=restored_orders(record.orders) if record.orders else None)
    project = replace(project, last_import=restored_last_import(record.last_import) if record.last_import else None)
    return _with_results(project, record, warn)


def refuse_too_many_tasks(data: bytes) -> None:
    """By the start of the first list of tasks, since decoding one far past the limit takes long."""
    keys = re.finditer(rb'"(id|tasks)"\s*:', memoryview(data)[data.find(b'"tasks"') + 1 :])
    ids = itertools.takewhile(lambda key: key[1] == b"id", keys)
    if next(itertools.islice(ids, limits.MAX_TASKS, None), None):
        raise InputError(f"The project has more tasks than the limit of {limits.MAX_TASKS:,}.")


def _with_results(project: Project, record: records.ProjectRecord, warn: Warn) -> tuple[Project, Front | None]:
    """Results that cannot be scored are left out one by one, so that the rest of the project opens."""

    @cache
    def solved(index: int | None) -> Instance:
        if index is None:
            return with_units(_sound(project.line), record.line.units).instance
        if index >= len(record.earlier_lines):
            raise InputError(f"earlier line {index} does not exist")
        saved = record.earlier_lines[index]
        instance = with_units(_sound(_line(saved, f"earlier_lines[{index}]")), saved.units).instance
        return instance.launching(saved.run_counts) if saved.run_counts and not instance.is_sampled else instance

    def leave_out(name: str, error: InputError) -> None:
        warn(f"The line was opened without {name}: {str(error).removesuffix('.')}.")

    def kept(saved: records.KeptPlanRecord, name: str) -> Plan | None:
        try:
            return restored_plan(solved(saved.earlier_line), saved.plan, name, warn)
        except InputError as error:
            leave_out(name, error)
            return None

    front = None
    try:
        if record.front and record.front.plans:
            instance = solved(record.front.earlier_line)
            is_as_saved = record.front.checksum == _checksum(record, record.front)
            front = restored_front(instance, record.front, warn, is_as_saved=is_as_saved)
            front = replace(front, **{name: getattr(record.front, name) for name in _RUN})
    except InputError as error:
        leave_out("its plans", error)
    pins = (Pin(pin.name, plan) for pin in record.pins if (plan := kept(pin, f"the pinned plan {quoted(pin.name)}")))
    edited = kept(record.edited_plan, "the plan adjusted by hand") if record.edited_plan else None
    project = replace(project, pins=tuple(pins), edited_plan=edited)
    if chosen := record.chosen_plan:
        # It is most often one of the others, which need not be scored or warned of again.
        saved = [*(pin.plan for pin in project.pins), *filter(None, [edited]), *(front.with_few_moves if front else ())]
        with suppress(InputError):
            instance = solved(chosen.earlier_line)
            known = (
                plan for plan in saved if plan.instance.at_standard_pace is instance and _is_saved_as(plan, chosen.plan)
            )
            project = replace(project, chosen_plan=next(known, None))
        project = replace(project, chosen_plan=project.chosen_plan or kept(chosen, "the chosen plan"))
    if record.line.units:
        with suppress(InputError):
            project = replace(project, line=solved(None).line)
    return project, front


def _is_saved_as(plan: Plan, saved: records.PlanRecord) -> bool:
    if plan.sequence != tuple(model - 1 for model in saved.sequence):
        return False
    own = _plan_record(plan)
    return (own.assignment, own.seats, own.steps, own.posts) == (
        saved.assignment,
        saved.seats,
        saved.steps,
        saved.posts,
    )


def _sound(line: Line) -> Line:
    if found := [*task_faults(line), *setting_faults(line)]:
        raise InputError(f"the line cannot be scored. {found[0].message}")
    return line


def _decode(text: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(text, type=kind)
    except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
        raise InputError(f"The file is damaged, or not a project: {error}.") from error


def _line(record: records.LineRecord, place: str) -> Line:
    # Not strict, so that "inf" becomes a number again; a time that is text stays text.
    line = msgspec.convert(msgspec.to_builtins(record), Line, strict=False)
    for task in line.tasks:
        if len(task.times) != len(line.models):
            raise damaged(place, f"task {task.id} has {len(task.times)} times for {len(line.models)} models")
    if line.demand is not None and len(line.demand) != len(line.models):
        raise damaged(place, f"demand has {len(line.demand)} numbers for {len(line.models)} models")
    if (run := record.run_counts) is not None and (place == "line" or len(run) != len(line.models) or not any(run)):
        raise damaged(place, "run_counts belongs to an earlier line, and has the units of each model")
    if sum(ordered.count for ordered in line.mix) > limits.MAX_ORDERS:
        raise damaged(place, f"the mix has more than {limits.MAX_ORDERS:,} orders")
    for stations in (line.stations, line.plant_stations):
        keys = [key for station in stations + line.closed_stations for key in station.keys]
        if len(set(keys)) < len(keys):
            raise damaged(place, "two stations have the same key")
    is_whole = all(len(line.covered(at)) == len(own.keys) for at, own in enumerate(line.stations) if own.covers)
    is_plain = not any(own.covers or own.curing for own in line.plant.stations)
    if not (is_whole and is_plain and is_layout_of(line, layout_of(line))):
        raise damaged(place, "its stations are no layout of its plant_stations")
    if len({case.key for case in line.cases}) < len(line.cases) or not all(case.name for case in line.cases):
        raise damaged(place, "two cases of demand have the same key, or one has no name")
    headers = {column.header for column in line.columns}
    if len(headers) < len(line.columns):
        raise damaged(place, "two columns have the same header")
    for task in line.tasks:
        if len({header for header, _ in task.fields} & headers) < len(task.fields):
            raise damaged(place, f"task {task.id} has a field twice, or one that is not among the columns")
    return stated(line)
