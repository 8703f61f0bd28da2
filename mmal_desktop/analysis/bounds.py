"""What a takt allows, known before any search."""

import math

import numpy as np

from mmal_desktop.model.errors import Fault
from mmal_desktop.model.faults import demand_faults, takt_faults
from mmal_desktop.model.line import Line
from mmal_desktop.model.words import counted, duration, number

_NOISE = 1e-9


def known_takt(line: Line) -> float | None:
    """The takt of a line that may be unfinished, if it has what that takes."""
    if any(takt_faults(line)):
        return None
    if line.takt.source != "typed" and any(demand_faults(line)):
        return None
    if line.takt.source == "efficiency" and not (line.stations and line.work_per_unit > 0):
        return None
    return line.launch_interval


def least_stations(line: Line, takt: float) -> int:
    """No fewer stations can keep this takt; precedences and the mix may call for more. Needs demand.

    The largest of three bin-packing bounds on the tasks' mean times: total work, halves and thirds.
    """
    shares = line.task_work / line.cycle.units / takt

    def over(share: float) -> int:
        return int(np.count_nonzero(shares > share + _NOISE))

    def at_least(share: float) -> int:
        return int(np.count_nonzero(shares >= share - _NOISE))

    halves = (over(1 / 2) + at_least(1 / 2)) / 2
    thirds = at_least(1 / 3) / 3 + (over(1 / 3) + at_least(2 / 3)) / 6 + over(2 / 3) / 3
    return max(1, math.ceil(max(math.fsum(shares), halves, thirds) - 1e-7))


def slow_tasks(line: Line, takt: float) -> list[int]:
    """Indexes of the tasks whose mean time is above the takt, so that even alone on a station they fall behind."""
    return [int(task) for task in np.flatnonzero(line.task_work / line.cycle.units > takt * (1 + _NOISE))]


def pace_warnings(line: Line) -> list[Fault]:
    """What does not stop a run but makes utility work certain. The line must be without faults."""
    takt, spans = line.launch_interval, line.station_spans
    found = []
    if len(short := np.flatnonzero(spans < takt * (1 - _NOISE))):
        which = f"{line.station_label(short[0])} is" if len(short) == 1 else f"{len(short)} stations are"
        found.append(Fault(f"{which} shorter than one takt, so a worker cannot use the whole takt.", "length"))
    slow = slow_tasks(line, takt)
    if not slow and (least := least_stations(line, takt)) > len(line.stations):
        needs = f"A takt of {duration(takt, line)} needs at least {counted(least, 'station')}"
        found.append(Fault(f"{needs}; the line has {len(line.stations)}.", "stations"))
    for task in slow:
        mean = duration(line.task_work[task] / line.cycle.units, line)
        cause = f"alone cannot keep the takt of {number(takt)}: it takes {mean} per unit on average"
        found.append(Fault(f"Task {line.tasks[task].label} {cause}.", "time", (task,)))
    built = line.times * (np.array(line.cycle.counts) > 0)
    for task in sorted(set(np.flatnonzero(built.max(axis=1) > spans.max() * (1 + _NOISE)).tolist()) - set(slow)):
        model = int(built[task].argmax())
        takes = f"takes {duration(built[task, model], line)} on {line.models[model]}"
        cause = f"but a unit passes the longest station in {number(spans.max())}"
        found.append(Fault(f"Task {line.tasks[task].label} {takes}, {cause}.", "time", (task,), model))
    return found
