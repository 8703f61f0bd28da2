"""The answer to 'How many workers?' in words, for the window and the terminal alike."""

from dataclasses import replace

from mmal_desktop.analysis.blame import on_unit, unit_time
from mmal_desktop.common.words import counted, listed, number
from mmal_desktop.line.contradictions import sharing_text
from mmal_desktop.line.defaults import without_further_times
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import takt_origin
from mmal_desktop.line.unit_words import mix
from mmal_desktop.line.unplaced import with_fixed_together
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.rules import task_groups
from mmal_desktop.problem.scarcity import scarcity_words
from mmal_desktop.staffing.answer import Staffing
from mmal_desktop.staffing.parallel_stations import copies_needed
from mmal_desktop.staffing.seeking import at_takt, is_holding_sought
from mmal_desktop.timing.holding import machine_cycles
from mmal_desktop.wording.answer import conveyor_text, order_text, variation_text, what_holding_is
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.further_times import curing_text, further_times_text
from mmal_desktop.wording.goals import relief_a_shift
from mmal_desktop.wording.layouts import layout_text
from mmal_desktop.wording.options import sample_text

ANOTHER_PLAN = "Another plan"


def headline(answer: Staffing) -> str:
    if (holding := answer.holding) is None:
        if answer.counts and is_holding_sought(answer.line):
            return f"No plan with up to {counted(answer.counts[-1].headcount, 'worker')} was found to hold the takt."
        return f"{_size(answer)} at standard times."
    count, noun = (holding.workers, "worker") if holding.fewest == "workers" else (holding.stations, "station")
    names_both = bool(crew_words(holding.line).stations)
    fewer = f"fewer {noun}s" if names_both else "fewer"
    if holding.proven and holding.line.order_arcs:
        return f"{_size(holding)}, and none {fewer} in today's order."
    if holding.proven:
        return f"{_size(holding)}, and no plan has {fewer}."
    order = " in today's order" if holding.line.order_arcs else ""
    least = counted(holding.lower_bound, noun) if names_both else f"{holding.lower_bound:,}"
    return f"{_size(holding)}; {'as few as ' if count - holding.lower_bound > 1 else ''}{least} may be possible{order}."


def _size(answer: Staffing) -> str:
    return " on ".join(filter(None, [counted(answer.workers, "worker"), crew_words(answer.line).stations]))


def findings(answer: Staffing) -> list[str]:
    """Why no plan has fewer, how much relief the count needs, and what it means for today's line."""
    lead, found = answer.leading, []
    line, least = lead.line, lead.lower_bound if lead.fewest == "workers" and answer.holding else 0
    if lead.reason:
        found.append(f"Why at least {lead.lower_bound:,}{'' if answer.holding else ' with no overflow'}: {lead.reason}")
    found += [_why_copied(lead.plan, *copied) for copied in lead.copied]
    found += _needless_copies(lead)
    found += curing_text(lead.plan)
    found += [f"The plan for {lead.workers:,}: {layout}"] if (layout := layout_text(line)) else []
    found += _on_relief(answer)
    order = " in today's order" if line.order_arcs else ""
    if (off := answer.take_off) and off.plan:
        found += _on_taking_off(lead.plan, off.plan, off.today)
    elif off and off.today < least:
        found.append(
            f"The present {counted(off.today, 'worker')} cannot hold this takt{order}, so none can be taken off."
        )
    elif off:
        can = "No worker can be taken" if off.today == least else "No way was found to take a worker"
        found.append(f"{can} off the present {off.today:,}{order}.")
    elif line.has_current_line and answer.holding:
        found.append(_moves_text(lead.plan))
    return found


def _moves_text(plan: Plan) -> str:
    return f"This plan moves {counted(len(plan.moved_tasks), 'task')}."


def _on_taking_off(lead: Plan, off: Plan, today: int) -> list[str]:
    """A second plan is spoken of only if it has something that the answer's lacks, and then as a second one."""
    is_same_size = off.headcount == lead.headcount
    plan = lead if is_same_size and len(lead.moved_tasks) <= len(off.moved_tasks) else off
    way = f"from {today:,} workers to {plan.headcount:,}, move {counted(len(plan.moved_tasks), 'task')}"
    if plan is lead:
        return [f"To go {way}."]
    relief = f", which leaves {relief_a_shift(off.relief, off.line)} of relief a shift" if off.relief else ""
    other = f"{ANOTHER_PLAN} has the fewest moves found: to go {way}{relief}. {layout_text(off.line)}"
    return [_moves_text(lead), other.rstrip()]


def _on_relief(answer: Staffing) -> list[str]:
    line, found = answer.line, []
    allowed = f"{number(100 * line.allowance)}% of the work"
    if answer.holding and (plan := answer.holding.plan).relief:
        amount, share = relief_a_shift(plan.relief, line), f"{plan.relief / line.work_per_unit:.2%}"
        against = f": {share} of the work, where {number(100 * line.allowance)}% is allowed"
        against = "" if share == "0.00%" else against
        found.append(f"With {counted(plan.headcount, 'worker')}, relief is {amount} a shift{against}.")
    elif answer.counts and not answer.holding:
        longest = answer.counts[-1]
        if within := answer.fewest_within(line.allowance):
            found.append(
                f"As times vary, it takes {counted(within.headcount, 'worker')} to keep relief within {allowed}."
            )
        elif longest.line.instance.allowance:
            found.append(f"Relief stays above {allowed} with up to {longest.headcount:,}.")
        else:
            found.append(f"No relief is allowed, and some is still needed with {longest.headcount:,}.")
    is_another = _size(answer) != _size(answer.holding) if answer.holding else bool(answer.counts)
    if is_holding_sought(line) and is_another:
        where = " in the sample" if line.is_sampled else ""
        found.append(f"The fewest found with no overflow{where} at standard times: {_size(answer)}.")
    return found


def _why_copied(plan: Plan, place: int, task: int) -> str:
    line, copies = with_fixed_together(plan.line), plan.line.stations[place].copies
    opening = f"{line.station_label(place)} has {copies} copies, which take units in turn"
    if line.has_further_times and copies_needed(without_further_times(line).instance)[task] < copies:
        return f"{opening}: {_further_cause(plan, place, task)} is too long for one."
    return opening + _long_tasks(line, task, copies)


def _further_cause(plan: Plan, place: int, task: int) -> str:
    """For a station whose tasks' own times would do with fewer copies."""
    line, instance = plan.line, plan.instance
    here = [own for own in instance.awaiting if plan.assignment[own] == place]
    if machines := [own for own in here if instance.machine_times[own]]:
        slowest = max(machines, key=machine_cycles(instance).__getitem__)
        takes = duration(instance.times[slowest].max() + instance.machine_times[slowest], line)
        return f"the machine of task {line.tasks[slowest].label} ({takes} with the worker's part)"
    if here:
        longest = max(here, key=instance.cure_times.__getitem__)
        return f"the cure of task {line.tasks[longest].label} ({duration(instance.cure_times[longest], line)})"
    return f"with the time between tasks, the work around task {line.tasks[task].label}"


def _long_tasks(line: Line, task: int, copies: int) -> str:
    """The task is to blame if it would need the copies alone. Otherwise it is what ties other tasks to it."""
    groups = task_groups(line)
    tasks = [other for other, group in enumerate(groups) if group == groups[task]]
    if len(tasks) > 1:
        untied = replace(line, tasks=tuple(own.without("together") for own in line.tasks), tool_limits=())
        alone = copies_needed(untied.instance)
        task = max(tasks, key=alone.__getitem__)
        tasks = [task] if alone[task] >= copies else tasks
    times = line.instance.times[tasks].sum(axis=0)
    longest = max(line.instance.launched_models, key=times.__getitem__)
    takes = duration(unit_time(line.instance, longest, tasks), line) + on_unit(line.instance, longest, tasks)
    if len(tasks) == 1:
        return f": task {line.tasks[task].label} ({takes}) is too long for one."
    return f". {sharing_text(line, tasks)}, and their {takes} is too long for one."


def _needless_copies(answer: Staffing) -> list[str]:
    """The user's own, if the long tasks have ended up on another station."""
    line, given = answer.line, dict(answer.copied)
    return [
        f"{line.station_label(place)} keeps the {station.copies} copies that you set. Clear them for a free choice."
        for place, station in enumerate(line.stations)
        if given and station.copies > 1 and place not in given
    ]


def assumptions(line: Line, asked: Line, max_moves: int | None, takt: float | None) -> list[str]:
    """What the count rests on. `asked` is the line as the user has it, whose takt may follow from its workers."""
    paced = line if line.stations else line.with_station_count(1)
    line, pace = at_takt(paced, takt) if takt else paced, f"Takt {duration(takt, line)}" if takt else ""
    if takt and asked.takt.source == "efficiency":
        pace += (
            f", which is {counted(asked.worker_count, 'worker')} at {number(100 * asked.takt.efficiency)}% efficiency"
        )
    counts = line.launched_counts
    cycle = f"A cycle of {counted(sum(counts), 'unit')} repeats: {mix(line.models, counts)}."
    if line.instance.is_single_model:
        cycle = ""
    if line.is_sampled:
        cycle = f"This is for {sample_text(line)}."
    kept = (["the rules"] if any(task.has_rules for task in line.tasks) else []) + scarcity_words(line)
    if max_moves is not None:
        kept.append(f"a limit of {counted(max_moves, 'move')}")
    crew = f"up to {most} workers" if (most := max(line.crewing.most)) > 1 else "one worker"
    count = f"The count is for {crew} a station" + (f", within {listed(kept)}." if kept else ".")
    order, variation = (
        order_text(line) if line.order_arcs else "",
        variation_text(line) if line.instance.times_vary else "",
    )
    pace = pace and f"{pace}. {takt_origin(asked)}".rstrip()
    found = pace, conveyor_text(line), cycle, count, order, further_times_text(line)
    return list(filter(None, (*found, what_holding_is(line), variation)))
