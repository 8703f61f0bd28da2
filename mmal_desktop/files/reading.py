"""Reads a line from a file of any format, which is told by the content."""

import csv
import io
from dataclasses import dataclass, replace
from pathlib import Path

from mmal_desktop.files.benchmarks import read_benchmark
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.faults import task_faults
from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.plan import Front
from mmal_desktop.model.project import Project


@dataclass(frozen=True)
class Reading:
    project: Project
    front: Front | None = None
    warnings: tuple[str, ...] = ()


def read_file(path: str | Path) -> Reading:
    path = Path(path)
    try:
        text = path.read_text("utf-8-sig", errors="replace").rstrip("\x1a")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    line, warnings = read_benchmark(text) or (_read_table(text), [])
    return Reading(Project(replace(line, name=path.stem)), None, tuple(warnings))


def read_line(path: str | Path) -> Line:
    return read_file(path).project.line


def _number(text: str) -> float | str:
    try:
        return float(text or 0)
    except ValueError:
        return text


def _read_table(text: str) -> Line:
    rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text)) if any(row)]
    if not rows or "predecessors" not in rows[0]:
        raise InputError("Row 1 must be task,name,predecessors and then a column for each model.")
    first = rows[0].index("predecessors") + 1
    closing = {row[0].lower(): row[1:] for row in rows[1:] if row[0].lower() in ("demand", "stations", "unit")}
    tasks = tuple(
        Task(row[0], row[1] if first > 2 else "", tuple(map(_number, row[first:])), tuple(row[first - 1].split()))
        for row in rows[1:]
        if row[0].lower() not in closing
    )
    demand = tuple(float(cell or 0) for cell in closing["demand"][first - 1 :]) if "demand" in closing else None
    unit, stations = (next(filter(None, closing.get(key, ())), None) for key in ("unit", "stations"))
    line = Line("", tuple(rows[0][first:]), tasks, demand, unit=unit).with_station_count(int(stations or 0))
    if found := [fault.message for fault in task_faults(line)]:
        raise InputError(*found)
    return line
