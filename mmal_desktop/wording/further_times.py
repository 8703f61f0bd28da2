"""Machines, cures, the time between tasks and tasks for two, in words. A line without them has nothing to say."""

from mmal_desktop.analysis.unattended import copies_for_machines, curing_stations
from mmal_desktop.common.terms import TERMS, Term
from mmal_desktop.common.words import counted, listed, number, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.problem.rules import station_name, task_name
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import partners
from mmal_desktop.timing.holding import machine_cycles
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.timing.timetable import Slot

WALKING, CHANGING = range(len(Gap()))


def has_standard_work(line: Line) -> bool:
    """Whether a combination table tells more than the list of tasks does."""
    return line.has_further_times or bool(line.pairs)


def between_terms(line: Line) -> dict[int, Term]:
    """The kinds of time between tasks that the line has, by their place in a `Gap`."""
    terms, gaps = {}, line.gaps
    if gaps and gaps.walks.any():
        terms[WALKING] = TERMS["walking"]
    if gaps and (gaps.changes.any() or gaps.return_changes.any()):
        terms[CHANGING] = TERMS["setups" if line.between.setups or line.between.return_setups else "changing"]
    return terms


def between_share(plan: Plan, kind: int) -> str:
    """Of all the workers' time."""
    return f"{number(rounded(100 * plan.between[:, kind].sum() / plan.headcount / plan.line.launch_interval))}%"


def between_text(plan: Plan, today: Plan | None) -> str:
    """'Walking: 12 s a unit (3% of the workers' time), today 15 s.'"""
    line, found = plan.line, list[str]()

    def amount(own: Plan, kind: int) -> str:
        return duration(rounded(own.between[:, kind].sum(), 3), line)

    for kind, term in between_terms(line).items():
        share = between_share(plan, kind) + ("" if found else " of the workers' time")
        before = f", today {amount(today, kind)}" if today else ""
        found.append(f"{term.title}: {amount(plan, kind)} a unit ({share}){before}.")
    return " ".join(found)


def further_times_text(line: Line) -> str:
    """What the figures count beside the tasks' own times."""
    between, terms, parts = line.between, between_terms(line), []
    if WALKING in terms and line.gaps:
        walks = line.gaps.walks[line.gaps.walks > 0]
        parts.append(f"walks of {' to '.join(dict.fromkeys(map(number, (walks.min(), walks.max()))))} {unit_of(line)}")
    if CHANGING in terms and between.tool_change:
        parts.append(f"tool changes of {duration(between.tool_change, line)}")
    for count, noun in (
        (len(between.setups) + len(between.return_setups), "setup time"),
        (int((line.machine_times > 0).sum()), "machine"),
        (int((line.cure_times > 0).sum()), "cure"),
    ):
        parts += [counted(count, noun)] if count else []
    parts += [f"{counted(len(line.pairs), 'task')} for two"] if line.pairs else []
    return f"The figures count {listed(parts)}." if parts else ""


def hurry_cause(plan: Plan, task: int) -> str:
    """For one of the plan's `hurried_tasks`, within a sentence."""
    line, name = plan.line, task_name(plan.line, task)
    if _copies_lacking(plan, task):
        return (
            f"the machine of task {name} takes {duration(rounded(machine_cycles(plan.instance)[task], 3), line)} a unit"
        )
    what = "machine" if not line.cure_times[task] else "machine or cure" if line.machine_times[task] else "cure"
    return f"the {what} of task {name} is cut short at the end of {station_name(line, plan.assignment[task])}"


def hurry_advice(plan: Plan, task: int) -> str:
    """The cause as a sentence, and what would mend it."""
    line, cause = plan.line, hurry_cause(plan, task)
    if copies := _copies_lacking(plan, task):
        way = f"Give its station {copies} copies, or lengthen the takt"
    elif line.cure_times[task]:
        way = "Start it sooner, or put a whole station between it and the tasks that follow it"
    else:
        way = "Start it sooner, or lengthen the station"
    return f"T{cause[1:]}, and no relief worker can hurry that. {way}."


def _copies_lacking(plan: Plan, task: int) -> int:
    """The copies that its machine needs, or 0 if its station has them."""
    copies = copies_for_machines(plan.instance).get(task, 1)
    return copies if copies > plan.instance.crewing.copies[plan.assignment[task]] else 0


def curing_text(plan: Plan) -> list[str]:
    """Why stations without a task must stay."""
    places, found = curing_stations(plan), []
    for task in dict.fromkeys(places.values()):
        own = [plan.line.station_tag(place) for place in sorted(places) if places[place] == task]
        where = f"Station {own[0]} has" if len(own) == 1 else f"Stations {listed(own)} have"
        cause = f"units cure there after task {task_name(plan.line, task)}"
        found.append(f"{where} no tasks: {cause}. Keep the space, although no one need work there.")
    return found


def awaited_words(plan: Plan, worker: int, colleagues: str) -> str:
    """What a worker may have to wait for, after 'waits for'. `colleagues` stands for the others of a crew."""
    line, place = plan.line, plan.workers[worker].station
    crew = [own for own in plan.workers if own.station == place]
    tasks = [task for own in crew for task in own.tasks]
    causes = {
        colleagues: len(crew) > 1,
        "a machine": line.machine_times[tasks].any(),
        "a cure": line.cure_times[tasks].any(),
    }
    return listed((cause for cause, applies in causes.items() if applies), "or") or colleagues


def awaited_part(line: Line, slot: Slot) -> str:
    """What of the awaited task ends a slot's wait: 'partner', 'cure' or 'machine', or nothing for the task itself."""
    assert slot.awaited is not None
    other = line.tasks[slot.awaited]
    if slot.awaited == slot.task:
        return "partner" if other.is_for_two else "machine"
    return lingering_part(other)


def lingering_part(task: Task) -> str:
    """What its successors wait for once the worker's part is done, if anything."""
    return "cure" if task.cure_time else "machine" if task.machine_time and not task.swaps_units else ""


def partner_tags(plan: Plan, worker: int) -> dict[int, str]:
    """For each of a worker's tasks for two, the other who does it."""
    others = partners(plan.workers) if plan.line.pairs else {}
    return {task: plan.workers[other].tag for (own, task), other in others.items() if own == worker}


def task_facts(line: Line, task: int, *, is_brief: bool = False) -> list[tuple[str, str]]:
    """A label and a text for its zone, its machine and its cure."""
    own, (machine, cure) = (
        line.tasks[task],
        (duration(times[task], line) for times in (line.machine_times, line.cure_times)),
    )
    swap = "; take the previous unit out, and put this one in" if own.swaps_units else ""
    facts = (
        ("Zone", own.zone, own.zone),
        ("Machine", own.machine_time, machine if is_brief else f"runs {machine} by itself{swap}"),
        ("Cure", own.cure_time, cure if is_brief else f"{cure}, before the tasks that depend on it"),
    )
    return [(label, text) for label, applies, text in facts if applies]
