"""How people are spoken of. A line without any has nothing to say, and views leave blanks out."""

from collections.abc import Sequence

from mmal_desktop.analysis.training import Training, sole_tasks
from mmal_desktop.common.words import counted, listed, number, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import demanded_units, whole_units
from mmal_desktop.line.people_edits import skill_bases
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.people import BY_TASK
from mmal_desktop.problem.rules import task_names, tasks_text
from mmal_desktop.problem.workers import Worker
from mmal_desktop.wording.changes import in_sentence

WHAT_A_PACE_IS = "100% is the standard time, 80% takes a quarter longer, and a blank means not trained."
_MOST_PLACED, _MOST_SOLE = 12, 6


def pace_text(pace: float) -> str:
    return f"{number(rounded(100 * pace, 3))}%"


def attendance_text(line: Line) -> str:
    persons = line.people.persons
    if not persons:
        return ""
    if absent := [person.name for person in persons if not person.is_here]:
        return f"{len(persons) - len(absent):,} of {len(persons):,} are here. Absent: {listed(absent)}."
    return f"All {len(persons):,} are here." if len(persons) > 1 else f"{persons[0].name} is here."


def manning_text(line: Line) -> str:
    """How many of those here the next plan is for."""
    workers, free = counted(line.worker_count, "worker"), len(line.people.present) - line.worker_count
    return f"The line has {workers}" + (f", so {free:,} {'is' if free == 1 else 'are'} free." if free > 0 else ".")


def basis_titles(line: Line) -> dict[str, str]:
    """What paces can go by. Those of a matrix by stations are kept task by task, so that they follow a move."""
    people, titles = line.people, skill_bases(line)
    if people.skills_by == BY_TASK and people.persons and line.has_current_line:
        paces = people.paces(people.persons, line.tasks).T.tolist()
        kinds = {(task.current, *own) for task, own in zip(line.tasks, paces, strict=True) if task.current is not None}
        if len(kinds) == len({station for station, *_ in kinds}) < len(line.tasks):
            titles[BY_TASK] = "today's station, task by task"
    return titles


def short_names(worker: Worker) -> tuple[str, ...]:
    """Ever shorter, for a place that may be narrow."""
    words = [name.split() or [""] for name in worker.people]
    first_in_full = (" ".join([own[0], *(word[0] for word in own[1:])]) for own in words)
    initials = ("".join(word[:1] for word in own) for own in words)
    return tuple(", ".join(names) for names in (worker.people, first_in_full, initials))


def places_text(plan: Plan) -> str:
    """Who stands where, and who is not needed."""
    busy = [worker for worker in plan.workers if worker.tasks and worker.people]
    places = [f"{listed(worker.people)} at {in_sentence(worker.place)}" for worker in busy]
    if len(places) > _MOST_PLACED:
        places[_MOST_PLACED - 1 :] = [f"and {len(places) - _MOST_PLACED + 1:,} more, as the loads show"]
    spare = [name for name in plan.instance.people if name not in plan.instance.team]
    return " ".join([*([f"{'; '.join(places)}."] if places else []), *([f"Free: {listed(spare)}."] if spare else [])])


def output_text(plan: Plan, takt: float) -> str:
    """For the takt that the plan holds: the line's, or else the shortest."""
    line = plan.line
    share, is_slowed = line.launch_interval / takt, takt > line.launch_interval
    slowed = f", with the line slowed to a takt of {duration(takt, line)}" if is_slowed else ""
    if line.units_per_shift is None:
        return f"Expect {share:.0%} of the takt's output{slowed}." if is_slowed else ""
    units, demanded = whole_units(share * line.units_per_shift), demanded_units(line)
    expected = f"Expect {'about ' if is_slowed else ''}{counted(units, 'unit')} a shift{slowed}"
    # Demand for a longer time is so much a shift only by the plant's own calendar.
    if demanded is not None and (line.calendar or line.period == "shift"):
        wanted, what = round(demanded / line.shifts.shifts_per(line.period)), "the demand of"
    elif is_slowed:
        wanted, what = whole_units(line.units_per_shift), "the takt's"
    else:
        return f"{expected}."
    if units >= wanted:
        return f"{expected}, which meets {what} {wanted:,}."
    return f"{expected}: {wanted - units:,} short of {what} {wanted:,}."


def load_text(plan: Plan) -> str:
    """The work as a share of the workers' time. More than all of it is no efficiency."""
    share = plan.instance.work_per_unit / plan.headcount / (takt := plan.line.launch_interval)
    if round(share, 2) > 1:
        return f"At {duration(takt, plan.line)}, there is {share - 1:.0%} more work than the workers have time for."
    return f"Efficiency is {share:.0%}."


def times_text(plan: Plan, worker: Worker) -> str:
    """Whose the times on a worker's sheet are."""
    if not (worker.people and worker.tasks):
        return ""
    paces = sorted(1 / plan.time_factors[list(worker.tasks)])
    span = " to ".join(dict.fromkeys(map(pace_text, (paces[0], paces[-1]))))
    if span == pace_text(1):
        return f"For {listed(worker.people)}. The times are the standard ones."
    whose = "the slowest one's" if len(worker.people) > 1 else "yours"
    return f"For {listed(worker.people)}. The times are {whose}, at {span} of the standard pace."


def work_text(line: Line, tasks: Sequence[int]) -> str:
    """Some tasks, by their skills or today's stations where those say it all."""
    people, own = line.people, [line.tasks[task] for task in tasks]
    if people.skills_by != BY_TASK and all(skills := [people.skill_of(task) for task in own]):
        return f"{listed(dict.fromkeys(skills))} ({tasks_text(line, tasks)})"
    keys = list(dict.fromkeys(task.current for task in own if isinstance(task.current, int)))
    if len(tasks) > 1 and [index for index, task in enumerate(line.tasks) if task.current in keys] == sorted(tasks):
        return f"today's tasks of {listed(in_sentence(key_label(line, key)) for key in keys)}"
    return task_names(line, tasks)


def sole_texts(line: Line) -> list[str]:
    """Which tasks only one person can do."""
    present, found = line.people.present, []
    if len(present) < 2:
        return []
    among = "Only" if len(present) == len(line.people.persons) else "Of those here, only"
    for name, tasks in sole_tasks(line).items():
        if alone := [task for task in tasks if not line.tasks[task].is_for_two]:
            found.append(f"{among} {name} can do {work_text(line, alone)}.")
        if paired := [task for task in tasks if task not in alone]:
            found.append(f"{among} {name} and one other can do {task_names(line, paired)}, which takes two.")
    if len(found) > _MOST_SOLE:
        found[_MOST_SOLE - 1 :] = [f"The same goes for the work of {len(found) - _MOST_SOLE + 1:,} more people."]
    return found


def training_text(line: Line, training: Training, before: float, after: float) -> str:
    """For the heaviest load without it and with it."""
    person = next(person for person in line.people.persons if person.name == training.person)
    pace = line.people.paces([person], [line.tasks[training.tasks[0]]])[0, 0]
    what = f"Bringing {person.name} from {pace_text(pace)} to 100% on" if pace else f"Training {person.name} for"
    gain = f"{number(rounded(100 * (before / after - 1)))}% more output"
    if line.units_per_shift:
        units = line.units_per_shift * line.launch_interval * (1 / after - 1 / before)
        gain += f", or {number(rounded(units))} units a shift"
    loads = " to ".join(duration(rounded(load, 3), line) for load in (before, after))
    return f"{what} {work_text(line, training.tasks)} allows about {gain}: the heaviest load falls from {loads}."
