"""The public API. Import these names from the package itself."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from mmal_desktop.analysis import given_plan as placement
from mmal_desktop.analysis.given_plan import with_crews_of_plan
from mmal_desktop.common.arguments import as_kind, as_list, as_number, as_whole
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import printable
from mmal_desktop.files.defaults import with_defaults
from mmal_desktop.files.earlier_balances import with_earlier_balance
from mmal_desktop.files.kept_columns import columns_as, unused_roles, unused_text
from mmal_desktop.files.option_file import with_options_file
from mmal_desktop.files.people.options import with_people_options
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.refusing import as_answers
from mmal_desktop.files.table.demand import DEMAND
from mmal_desktop.line.defaults import as_searched, assuming, posed
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line, Precedences
from mmal_desktop.line.order_edits import answered
from mmal_desktop.line.overrides import Demand, by_name, overridden
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import GoalName
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Algorithm, Settings
from mmal_desktop.questions.interview import Aim, Interview
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.answer import Fewest, Staffing, check_fewest
from mmal_desktop.staffing.short_handed import search_for_team
from mmal_desktop.staffing.staff import staff as staff_with
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.trace import Trace

__all__ = [
    "Front",
    "InputError",
    "Line",
    "Plan",
    "Staffing",
    "Trace",
    "evaluate",
    "interview",
    "read_line",
    "solve",
    "staff",
    "trace",
]


def read_line(
    path: str | Path,
    *,
    sheet: str | None = None,
    arcs: str | Path | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
    stations: int | None = None,
    demand: Demand | None = None,
    cycle_units: int | None = None,
    launch_interval: float | None = None,
    efficiency: float | str | None = None,
    station_length: float | Sequence[float] | None = None,
    belt_speed: float | None = None,
    current_sequence: Sequence[str] | None = None,
    goal: GoalName | None = None,
    variation: float | str | None = None,
    workers: int | None = None,
    workers_per_station: int | None = None,
    copies: Mapping[int, int] | None = None,
    limits: Mapping[str, float | None] | None = None,
    tools: Mapping[str, int | None] | None = None,
    options: str | Path | None = None,
    take_rates: Mapping[str, float | str] | None = None,
    precedences: Precedences | None = None,
    earlier_balances: Sequence[str | Path] = (),
    walk_time: float | None = None,
    tool_change: float | None = None,
    roles: Mapping[str, str] | None = None,
    people: str | Path | None = None,
    absent: Sequence[str] = (),
    trained: Sequence[str | int] | None = None,
    people_sheet: str | None = None,
) -> Line:
    """Read a task table, a benchmark file or a project. The keywords from `stations` on replace what it says.

    A table is planned for relief, at 10% variation and 95% efficiency, unless it or a keyword says otherwise.
    Raises InputError for a file that cannot be read, or that leaves a doubt about times, models or precedences.
    Its message names the command line's option: `--answer dash=range` is `answers={"dash": "range"}` here.
    """
    path = as_path(path, "The path")
    arcs = None if arcs is None else as_path(arcs, "The path of the arcs")
    sheet = None if sheet is None else as_kind(sheet, str, "The sheet", "a sheet's name")
    if columns is not None and not isinstance(columns, str):
        columns = [as_kind(role, str, "A column's role", "text") for role in as_list(columns, "The columns")]
    reading = read_file(
        path,
        sheet=sheet,
        arcs=arcs,
        columns=columns,
        encoding=encoding,
        answers=as_answers(answers),
        ignored=() if demand is None else [DEMAND],
    )
    line, told = with_defaults(reading).project.line, list(reading.warnings)
    line = columns_as(
        line, {h: as_kind(r, str, "A role", "text") for h, r in by_name(roles, "The roles").items()}, told.append
    )
    if not reading.columns and (unused := unused_roles(replace(reading.project, line=line))):
        told.append(f"{unused_text(unused)} Give roles={unused}.")
    if options is not None:
        line = with_options_file(line, as_path(options, "The path of the options"), told.append)
    for earlier in as_list(earlier_balances, "The earlier balances"):
        line = with_earlier_balance(line, as_path(earlier, "The path of an earlier balance"), told.append)
    line = with_people_options(
        line,
        None if people is None else as_path(people, "The path of the people"),
        [as_kind(name, str, "Someone absent", "a name") for name in as_list(absent, "Those absent")],
        None if trained is None else list(map(str, as_list(trained, "The marks for trained"))),
        None if people_sheet is None else as_kind(people_sheet, str, "The people's sheet", "a sheet's name"),
        encoding,
        told.append,
    )
    for warning in told:
        warnings.warn(printable(warning), stacklevel=2)
    return overridden(
        line,
        stations=stations,
        demand=demand,
        cycle_units=cycle_units,
        launch_interval=launch_interval,
        efficiency=efficiency,
        station_length=station_length,
        belt_speed=belt_speed,
        current_sequence=current_sequence,
        goal=goal,
        variation=variation,
        workers=workers,
        workers_per_station=workers_per_station,
        copies=copies,
        limits=limits,
        tools=tools,
        take_rates=take_rates,
        precedences=precedences,
        walk_time=walk_time,
        tool_change=tool_change,
    )


def as_path(path: object, name: str) -> str:
    return as_kind(os.fspath(path) if isinstance(path, os.PathLike) else path, str, name, "text or a Path")


def solve(
    line: Line,
    *,
    algorithm: Algorithm = DEFAULT_ALGORITHM,
    seed: int = 1,
    time_limit: float | None = None,
    generations: int | None = None,
    threads: int | None = None,
    max_moves: int | None = None,
    goal: GoalName | None = None,
    variation: float | str | None = None,
    efficiency: float | str | None = None,
    precedences: Precedences | None = None,
) -> Front:
    """Search for the plans that no other beats. The keywords mean what the options of `mmal solve` do.

    Raises InputError with all that the line lacks, or if no plan keeps its rules.
    """
    seconds = None if time_limit is None else as_number(time_limit, "The time limit")
    settings = Settings(algorithm, seed, seconds, generations, threads, max_moves)
    line = overridden(line, goal=goal, variation=variation, efficiency=efficiency, precedences=precedences)
    [front] = search_for_team(as_searched(posed(line, algorithm), settings), settings, every=None)
    return front


def staff(
    line: Line,
    *,
    fewest: Fewest = "workers",
    workers_per_station: int | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    generations: int | None = None,
    threads: int | None = None,
    max_moves: int | None = None,
    goal: GoalName | None = None,
    variation: float | str | None = None,
    efficiency: float | str | None = None,
    allowance: float | str | None = None,
    precedences: Precedences | None = None,
) -> Staffing:
    """Find the fewest workers that hold the takt. The keywords mean what the options of `mmal staff` do.

    Raises InputError with all that the line lacks, or with why no number of workers can hold the takt.
    """
    check_fewest(fewest)
    seconds = None if time_limit is None else as_number(time_limit, "The time limit")
    settings = Settings(DEFAULT_ALGORITHM, seed, seconds, generations, threads, max_moves)
    line = overridden(
        line,
        goal=goal,
        variation=variation,
        efficiency=efficiency,
        allowance=allowance,
        precedences=precedences,
        workers_per_station=workers_per_station,
    )
    *_, answer = staff_with(line, settings, fewest=fewest)
    return answer


def interview(
    line: Line,
    answer: Callable[[str, list[str]], Iterable[str]],
    questions: int = 40,
    seed: int = 1,
    *,
    aim: Aim = "relief",
    threads: int | None = None,
    max_moves: int | None = None,
) -> Line:
    """Ask about today's order where a change would gain most, and return the line with what was learnt.

    `answer(task_id, other_ids)` gives those of the others that the task cannot pass. They all stand on one side of it
    today. The questions end early once none pays, and a line with complete precedences gets none.
    """
    line = as_kind(line, Line, "The line", "a Line, which read_line returns")
    if not callable(answer):
        raise InputError("The answer must be a function of a task's id and a list of others.")
    if as_kind(aim, str, "The aim", "text") not in get_args(Aim):
        raise InputError(f"The aim is less relief or fewer workers: 'relief' or 'workers', not '{aim}'.")
    if (count := as_whole(questions, "The number of questions")) < 0:
        raise InputError(f"The number of questions must be from 0 up, not {count}.")
    asking = Interview(aim, Settings(seed=seed, threads=threads, max_moves=max_moves))
    for _ in range(count if line.is_partial else 0):
        if (question := next(asking.steps(line, Stop())).question) is None:
            break
        task, others = line.tasks[question.task].id, {line.tasks[other].id: other for other in question.others}
        given = answer(task, list(others))
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"The answer for task {task} must be a list of ids, or an empty one, and not {given!r}.")
        names = list(given)
        if strangers := [name for name in names if not isinstance(name, str) or name not in others]:
            raise InputError(f"The answer for task {task} names {strangers[0]!r}, which it was not asked about.")
        line = answered(line, question.task, question.others, [others[name] for name in names])
    return line


def evaluate(
    line: Line,
    assignment: Mapping[str, int] | None,
    sequence: Sequence[str],
    *,
    workers: Sequence[Mapping[str, object]] | None = None,
    goal: GoalName | None = None,
    variation: float | str | None = None,
    efficiency: float | str | None = None,
    precedences: Precedences | None = None,
) -> Plan:
    """Score a plan: each task's station, from 1, by the task's id, and one cycle of launches as model names.

    `workers` is as in a plan's JSON. A line with several at a station needs it, and the assignment may then be None.
    On a line with one worker a station and no copies, an assignment counts in its place.
    Raises InputError with all that makes the plan incomplete, or else each precedence or rule that it breaks.
    """
    line = overridden(line, goal=goal, variation=variation, efficiency=efficiency, precedences=precedences)
    return placement.evaluate(line, assignment, sequence, workers)


def trace(line: Line, plan: Plan, cycles: int = 1) -> Trace:
    """The plan run for some cycles with no reset between them, each worker starting at position 0.

    A line that only assumes its efficiency takes the plan's.
    """
    require_sound(as_kind(line, Line, "The line", "a Line, which read_line returns"))
    plan = as_kind(plan, Plan, "The plan", "a Plan, which solve and evaluate give")
    line = assuming(line, variation=plan.line.variation, efficiency=plan.line.takt.efficiency)
    instance = with_crews_of_plan(line, plan).instance
    if (cycles := as_whole(cycles, "The number of cycles")) < 0:
        raise InputError(f"The number of cycles must be from 0 up, not {cycles}.")
    return timing_of(instance, plan.workers).trace(plan.sequence * cycles)
