"""What hovering over the charts of a plan says. All of it is plain text."""

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import joint_label
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import listed
from mmal_desktop.files.cells import allowed_names
from mmal_desktop.line.line import Line
from mmal_desktop.line.unit_words import entry_rows
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import floor_duration
from mmal_desktop.problem.rules import allowed_places, apart_sets, ids_text, places_text, together_sets
from mmal_desktop.problem.workers import all_doers, doers
from mmal_desktop.timing.timetable import Slot
from mmal_desktop.timing.trace import Trace
from mmal_desktop.wording.changes import in_sentence
from mmal_desktop.wording.explain import explain_worker
from mmal_desktop.wording.further_times import awaited_part, awaited_words, task_facts
from mmal_desktop.wording.options import extreme_text, need_text
from mmal_desktop.wording.people import pace_text
from mmal_desktop.wording.stations import equipment_columns, further_columns
from mmal_desktop.wording.task_reasons import origin

_MOST_ROWS = 20


def task_tip(plan: Plan, task: int) -> str:
    line, own = plan.line, plan.line.tasks[task]
    rules = [f"Must be on {places_text(line, allowed_places(line, own))}."] if own.allowed else []
    rules += [f"{label}: {text[:200]}." for label, text in task_facts(line, task)]
    if own.is_for_two:
        crew = [plan.workers[index] for index in all_doers(plan.workers)[task]]
        rules.append(f"For two: {in_sentence(joint_label(crew))}.")
    if own.side:
        rules.append(f"Side: {listed(own.side, 'or')}.")
    if len(line.crewing.seats) > 1 and own.allowed_workers:
        rules.append(f"Allowed workers: {allowed_names(own, line)}.")
    if mates := [mate for mate in together_sets(line).get(own.together, ()) if mate != task]:
        rules.append(f"Together with {ids_text(line, mates)}.")
    if others := {other for label in own.apart for other in apart_sets(line).get(label, ())} - {task}:
        rules.append(f"Apart from {ids_text(line, sorted(others))}.")
    if task in plan.moved_tasks:
        rules.append(f"{origin(plan, task)} Click it to see what that gains.")
    times = _by_model(line, plan.model_times[task])
    if (factor := plan.time_factors[task]) != 1:
        times.append(f"At {pace_text(1 / factor)} of the standard pace")
    if line.is_sampled and (need := need_text(own)):
        times += [f"When: {need[:200]}", f"On an average unit: {floor_duration(plan.instance.mean_times[task], line)}"]
    return "\n".join([own.label, *times, *entry_rows(line, own), *rules])


def output_tip(plan: Plan, launched: int) -> str:
    sequence = plan.sequence
    rows = [
        f"{plan.instance.models[model]}: {sequence[:launched].count(model)} built, "
        f"{launched * plan.instance.cycle.counts[model] / len(sequence):.2f} at an even rate"
        for model in plan.instance.launched_models
    ]
    return "\n".join([f"After unit {launched}", *_at_most(rows)])


def worker_tip(plan: Plan, worker: int) -> str:
    line, figures, own = plan.line, plan_figures(plan), plan.workers[worker]
    if line.is_sampled:
        (lightest, heaviest), mean = figures.extremes[worker], floor_duration(figures.mean_loads[worker], line)
        rows = [own.label, f"Average unit: {mean}", extreme_text(line, "Lightest", lightest)]
        rows.append(extreme_text(line, "Heaviest", heaviest))
    else:
        rows = [own.label, *_by_model(line, figures.loads[worker])]
    if own.copies > 1:
        takt = floor_duration(figures.takts[worker], line)
        rows.append(f"{own.copies} copies take units in turn, so each has {takt}.")
    if wait := figures.mean_waits[worker]:
        awaited = awaited_words(plan, worker, "others")
        rows.append(f"Waits {floor_duration(wait, line)} for {awaited} on an average unit.")
    columns = [*further_columns(plan), *equipment_columns(plan)]
    rows += [f"{c.title} ({c.unit}): {c.texts[worker][:200]}" for c in columns if c.texts[worker] not in ("", "–")]
    return "\n".join([*rows, explain_worker(plan, worker)])


def wait_tip(plan: Plan, slot: Slot) -> str:
    assert slot.awaited is not None
    line, other = plan.line, plan.workers[doers(plan.workers)[slot.awaited]]
    awaited = f"task {line.tasks[slot.awaited].label}, at {other.name}"
    if part := awaited_part(line, slot):
        awaited = "the partner" if part == "partner" else f"the {part} of {awaited}"
    return f"Task {line.tasks[slot.task].label}\nwaits {floor_duration(slot.wait, line)} for {awaited}."


def unit_tip(plan: Plan, moves: Trace, worker: int, unit: int) -> str:
    """One worker's tasks on one unit. The unit after the last is the run's end."""
    line = plan.line
    if unit == len(moves.sequence):
        offset = floor_duration(moves.end_of_cycle[worker], line)
        meaning = f"\n{TERMS['end_of_cycle'].meaning}" if unit == len(plan.sequence) else ""
        return f"{plan.workers[worker].label}: the worker ends {offset} from the start.{meaning}"
    model = int(moves.sequence[unit])
    start = moves.start[worker, unit]
    facts = [
        f"Work {floor_duration(plan_figures(plan).loads[worker, model], line)}",
        f"starts at {floor_duration(start, line)}",
    ]
    if wait := moves.waiting[worker, unit]:
        facts.append(f"waits for {awaited_words(plan, worker, 'others')} {floor_duration(wait, line)}")
    if idle := moves.idle[worker, unit]:
        facts.append(f"idle before it {floor_duration(idle, line)}")
    if overflow := moves.overflow[worker, unit]:
        facts.append(f"relief {floor_duration(overflow, line)}")
    tasks = [
        f"{line.tasks[task].label}: {floor_duration(plan.instance.times[task, model], line)}"
        for task in plan.workers[worker].tasks
        if plan.instance.times[task, model]
    ]
    head = f"Unit {unit + 1}, {plan.instance.models[model]}, at {plan.workers[worker].label}"
    return "\n".join([head, ", ".join(facts), "", *_at_most(tasks or ["No task here for this model."])])


def _by_model(line: Line, times: Floats) -> list[str]:
    if len(line.models_in_demand) == 1:
        return [f"{floor_duration(times[line.models_in_demand[0]], line)} per unit"]
    return _at_most(
        [f"{line.models[model]}: {floor_duration(times[model], line)} per unit" for model in line.models_in_demand]
    )


def _at_most(rows: list[str]) -> list[str]:
    return rows if len(rows) <= _MOST_ROWS else [*rows[: _MOST_ROWS - 1], f"and {len(rows) - _MOST_ROWS + 1} more"]
