"""Named demands, such as low, normal and peak. Edits return an edited copy, or raise InputError."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_CASES
from mmal_desktop.common.words import listed, unused_name
from mmal_desktop.line.demand import Case
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import demanded_units
from mmal_desktop.line.pace import SECONDS_PER_UNIT

_FIRST_NAME, _NEW_NAME = "Normal", "New case"


def cases_of(line: Line) -> tuple[Case, ...]:
    """The one that is shown has the line's demand, whatever was last stored for it. Most lines have none."""
    shown = tuple(zip(line.models, line.demand or (), strict=False))
    cases = tuple(replace(case, demand=shown) if case.key == line.case else case for case in line.cases)
    if not cases or any(case.key == line.case for case in cases):
        return cases
    return Case(line.case, unused_name(_FIRST_NAME, {case.name for case in cases}), shown), *cases


def case_name(line: Line, key: int) -> str:
    """Blank if the line has no such case."""
    return next((case.name for case in cases_of(line) if case.key == key), "")


def case_named(line: Line, name: str) -> int | None:
    return next((case.key for case in cases_of(line) if case.name.casefold() == name.strip().casefold()), None)


def showing(line: Line, key: int) -> Line:
    """With that case's demand. The line itself if it shows that case, or has none such."""
    if key == line.case or not case_name(line, key):
        return line
    cases = cases_of(line)
    amounts = next(dict(case.demand) for case in cases if case.key == key)
    demand = tuple(amounts.get(model, 0.0) for model in line.models)
    return replace(line, cases=cases, case=key, demand=demand if any(demand) else None)


def building_demand(line: Line, takt: float) -> Line:
    """At the takt that builds its demand in its shifts. Where the demand gives only the mix, at the given takt."""
    if line.takt.source == "calendar":
        return line
    if demanded_units(line) is None or line.unit not in SECONDS_PER_UNIT:
        return replace(line, takt=replace(line.takt, source="typed", typed=takt))
    return replace(line, takt=replace(line.takt, source="calendar"), calendar=line.shifts)


def with_cases(line: Line, demands: Mapping[str, Sequence[float]], shown: str) -> Line:
    """These cases, by name and in the order of the models, beside any others that the line has."""
    cases = {case.name.casefold(): case for case in cases_of(line)}
    # Of a line's first cases, the one that is shown is the demand so far, so the plans that were pinned belong to it.
    keys = {name: case.key for name, case in cases.items()} or {shown.casefold(): line.case}
    for name, demand in demands.items():
        key = keys.setdefault(name.casefold(), max(keys.values()) + 1)
        cases[name.casefold()] = Case(key, name, tuple(zip(line.models, demand, strict=False)))
    if len(cases) > MAX_CASES:
        raise InputError(f"A line can have at most {MAX_CASES} cases of demand. These are {listed(demands)}.")
    demand = tuple(demands[shown])
    return replace(line, cases=tuple(cases.values()), case=cases[shown.casefold()].key, demand=demand or None)


def add_case(line: Line) -> Line:
    """It starts as a copy of the demand on show, and is shown."""
    line = line if line.cases else with_cases(line, {_FIRST_NAME: line.demand or ()}, _FIRST_NAME)
    name = unused_name(_NEW_NAME, {case.name for case in cases_of(line)})
    return with_cases(line, {name: line.demand or ()}, name)


def rename_case(line: Line, name: str) -> Line:
    """The one that is shown."""
    if not (name := " ".join(name.split())) or case_named(line, name) not in (None, line.case):
        raise InputError(f"Another case is named {name}." if name else "A case needs a name.")
    return replace(line, cases=tuple(replace(c, name=name) if c.key == line.case else c for c in cases_of(line)))


def remove_case(line: Line) -> Line:
    """The one that is shown. A last one stays as the line's plain demand."""
    others = tuple(case for case in cases_of(line) if case.key != line.case)
    return replace(showing(line, others[0].key) if others else line, cases=others if len(others) > 1 else ())
