"""The field's two benchmark formats, Scholl's `.IN2` and Otto's `.alb`, told by their content."""

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.sides import parse_sides
from mmal_desktop.line.faults import task_faults, time_fault
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.problem.between import Between, PairTimes
from mmal_desktop.problem.tasks import Task

Rows = list[tuple[int, str]]
"""Lines of text that are not empty, with their row numbers."""
Pairs = list[tuple[str, str]]

_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PAIR = re.compile(r"(-?[0-9]{1,9})\s*[,;\s]\s*(-?[0-9]{1,9})")
_SETUP = re.compile(r"([0-9]{1,9})\s*[,;\s]\s*([0-9]{1,9})\s*[:\s]\s*(\S+)")
_COUNT = re.compile(r"[0-9]{1,9}")
_SECTION = re.compile(r"<\s*([^<>]*?)\s*>")
_ALB_SECTIONS = {
    "number of tasks", "cycle time", "number of stations", "order strength", "task times", "precedence relations",
    "linked tasks", "incompatible tasks", "task directions", "setup times forward", "setup times backward",
}  # fmt: skip
_NO_TIME = 10
"""A first number so many times larger than the next ones is no time."""
COUNT_OR_TIME = "The first number was read as the number of tasks, as in an .IN2 file, and not as a task's time."


def read_benchmark(text: str, is_in2: bool = False) -> tuple[Line, list[str]] | None:
    """The line and its warnings, or None if the text is in neither format. `is_in2` says so by the file's name."""
    head = _rows(text[:4000])[:12]
    if any(_section_name(row) in _ALB_SECTIONS for _, row in head):
        for (_, heading), (_, told) in itertools.pairwise(head):
            if _section_name(heading) == "number of tasks" and _COUNT.fullmatch(told):
                _check_count(int(told))
        return _read_alb(_rows(text))
    if len(head) < 2 or not _COUNT.fullmatch(head[0][1]) or not _NUMBER.fullmatch(head[1][1]):
        return None
    count, longest = int(head[0][1]), max(float(row.replace(",", ".")) for _, row in head[1:] if _NUMBER.fullmatch(row))
    if is_in2 or _has_arcs(text) or count > max(limits.MAX_TASKS, _NO_TIME * longest):
        _check_count(count)
        return _read_in2(_rows(text)), []
    # Without arcs, only a count that is right tells the format from a bare list of times.
    if count <= limits.MAX_TASKS and len(rows := _rows(text)) - 1 == count and all("," not in row for _, row in rows):
        return _read_in2(rows), [COUNT_OR_TIME]
    return None


def _has_arcs(text: str) -> bool:
    """Whether it has an end mark, or ends in pairs. A time such as 37,5 looks like one, but seldom three in a row."""
    last = _rows(text[-200:])[-3:]
    pairs = sum(_PAIR.fullmatch(row) is not None for _, row in last)
    first = _rows(text[:4000])
    is_counted = int(first[0][1]) < len(first) - 1 and _PAIR.fullmatch(first[int(first[0][1]) + 1][1])
    return pairs == len(last) or bool(is_counted and pairs) or re.search(r"-1[,;\s]+-1\b", text) is not None


def _check_count(count: int) -> None:
    if count > limits.MAX_TASKS:
        raise InputError(f"The file announces {count:,} tasks; the limit is {limits.MAX_TASKS:,}.")


def _rows(text: str) -> Rows:
    lines = re.split(r"\r\n|\r|\n", text, maxsplit=limits.MAX_TASKS * 200)
    rows = ((number, " ".join(row.strip('",; \t').split())) for number, row in enumerate(lines, 1))
    return [(number, row) for number, row in rows if row]


def _section_name(row: str) -> str | None:
    heading = _SECTION.fullmatch(row) if len(row) < 100 else None
    return heading[1].lower() if heading else None


def _read_in2(rows: Rows) -> Line:
    count = int(rows[0][1])
    if len(rows) <= count:
        raise InputError(f"Row {rows[0][0]} announces {count} tasks, but only {len(rows) - 1} rows follow.")
    errors: list[str] = []
    times = {}
    for task, (number, row) in enumerate(rows[1 : count + 1], 1):
        # A comma marks an arc in this format, so it is never a decimal mark.
        if "," in row:
            raise InputError(
                f"Row {number}: '{row}' stands where the time of task {task} of {count} should be. "
                "Correct the number of tasks, or write the time with a decimal point."
            )
        times[str(task)] = _time(number, row, errors)
    arcs = rows[count + 1 :]
    end = next((at for at, (_, row) in enumerate(arcs) if re.match(r"-1\s*[,;\s]\s*-1\b", row)), len(arcs))
    return _line(times, _pairs(arcs[:end], times, errors), errors)


def _read_alb(rows: Rows) -> tuple[Line, list[str]]:
    sections: dict[str, Rows] = defaultdict(list)
    warnings = []
    name = ""
    for number, row in rows:
        if (heading := _section_name(row)) is None:
            sections[name].append((number, row))
        elif (name := heading) == "end":
            break
        elif name not in _ALB_SECTIONS:
            warnings.append(f"Row {number}: the section <{name}> was skipped.")
    else:
        warnings.append("The file has no <end> mark, so it may be cut short.")

    errors: list[str] = []
    times: dict[str, float] = {}
    for number, row in sections["task times"]:
        task, time = [*re.split(r"\s*[\s;:,]\s*", row, maxsplit=1), ""][:2]
        if task in times:
            errors.append(f"Row {number}: task {task} has a time already.")
        times[task] = _time(number, time, errors)
    count, takt, stations = (
        _setting(sections, name, errors) for name in ("number of tasks", "cycle time", "number of stations")
    )
    if count is not None and count != len(times):
        errors.append(f"The file announces {count:g} tasks, but <task times> has {len(times)}.")
    if stations is not None and (stations % 1 or stations > limits.MAX_STATIONS):
        errors.append(f"The number of stations is {stations:g}; it must be whole and at most {limits.MAX_STATIONS:,}.")
    arcs, linked, apart = (
        _pairs(sections[name], times, errors) for name in ("precedence relations", "linked tasks", "incompatible tasks")
    )
    sides = _sides(sections["task directions"], times, errors)
    forward, backward = (_setups(sections[f"setup times {way}"], times, errors) for way in ("forward", "backward"))
    line = _line(times, arcs, errors).with_station_count(int(stations or 0))
    tasks = tuple(replace(task, side=sides.get(task.id, ())) for task in with_pair_rules(line.tasks, linked, apart))
    between = Between(setups=forward, return_setups=backward)
    return replace(line, tasks=tasks, takt=Takt("typed", takt) if takt else Takt(), between=between), warnings


def _setups(rows: Rows, tasks: dict[str, float], errors: list[str]) -> PairTimes:
    times: dict[tuple[str, str], float] = {}
    for number, row in rows:
        if not (setup := _SETUP.fullmatch(row)):
            errors.append(f"Row {number}: '{row[:60]}' is not a setup time such as 1,2:5.")
        elif unknown := [task for task in setup.groups()[:2] if task not in tasks]:
            errors.append(f"Row {number}: '{row[:60]}' names task {unknown[0]}, which does not exist.")
        elif times.setdefault((setup[1], setup[2]), time := _time(number, setup[3], errors)) != time:
            errors.append(f"Row {number}: the setup from task {setup[1]} to task {setup[2]} has another time already.")
    return tuple((*pair, time) for pair, time in times.items() if time)


def _sides(rows: Rows, tasks: dict[str, float], errors: list[str]) -> dict[str, tuple[str, ...]]:
    sides: dict[str, tuple[str, ...]] = {}
    for number, row in rows:
        task, side = [*re.split(r"\s*[\s;:,]\s*", row, maxsplit=1), ""][:2]
        if task not in tasks:
            errors.append(f"Row {number}: '{row[:60]}' names task {task[:60]}, which does not exist.")
        elif side.upper() not in ("L", "R", "E"):
            errors.append(f"Row {number}: the direction of task {task} must be L, R or E, not '{side[:60]}'.")
        elif task in sides:
            errors.append(f"Row {number}: task {task} has a direction already.")
        sides[task] = parse_sides(side)
    return sides


def _time(number: int, text: str, errors: list[str]) -> float:
    time = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else text[:60]
    if cause := time_fault(time):
        errors.append(f"Row {number}: {cause}.")
    return 0.0 if isinstance(time, str) else time


def _setting(sections: dict[str, Rows], name: str, errors: list[str]) -> float | None:
    if not sections[name]:
        return None
    number, text = sections[name][0][0], " ".join(row for _, row in sections[name])
    if _NUMBER.fullmatch(text) and 0 < (value := float(text.replace(",", "."))) <= limits.MAX_TIME:
        return value
    errors.append(f"Row {number}: the {name} must be one number above 0, not '{text[:60]}'.")
    return None


def _pairs(rows: Rows, tasks: dict[str, float], errors: list[str]) -> Pairs:
    pairs = []
    for number, row in rows:
        if not (pair := _PAIR.fullmatch(row)):
            errors.append(f"Row {number}: '{row[:60]}' is not a pair of task numbers such as 1,2.")
        elif unknown := [task for task in pair.groups() if task not in tasks]:
            errors.append(f"Row {number}: '{row}' names task {unknown[0]}, which does not exist.")
        elif pair[1] == pair[2]:
            errors.append(f"Row {number}: '{row}' links task {pair[1]} with itself.")
        else:
            pairs.append((pair[1], pair[2]))
    return pairs


def _line(times: dict[str, float], arcs: Pairs, errors: list[str]) -> Line:
    predecessors = defaultdict(list)
    for before, after in dict.fromkeys(arcs):
        predecessors[after].append(before)
    line = Line(tasks=tuple(Task(task, "", (time,), tuple(predecessors[task])) for task, time in times.items()))
    errors += [fault.message for fault in task_faults(line) if fault.field != "time"]
    if errors:
        raise InputError(*errors)
    return line


def with_pair_rules(tasks: Sequence[Task], linked: Pairs, incompatible: Pairs) -> list[Task]:
    """Where there are pairs of a kind, labels made from them replace the tasks' own."""
    together: dict[str, str] = {}
    if linked:
        import networkx as nx  # Slow to import, and few files have such pairs.

        groups = nx.connected_components(nx.Graph(linked))
        together = {task: f"L{number}" for number, group in enumerate(groups, 1) for task in group}
    apart = defaultdict(list)
    for number, pair in enumerate(dict.fromkeys(map(frozenset, incompatible)), 1):
        for task in pair:
            apart[task].append(f"I{number}")
    return [
        replace(
            task,
            together=together.get(task.id, "") if linked else task.together,
            apart=tuple(apart[task.id]) if incompatible else task.apart,
        )
        for task in tasks
    ]
