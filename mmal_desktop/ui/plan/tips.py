"""What hovering over the charts of a plan says. All of it is plain text."""

from mmal_desktop.analysis.explain import explain_station
from mmal_desktop.analysis.figures import is_single_model, plan_figures, station_tasks
from mmal_desktop.analysis.trace import Trace
from mmal_desktop.charts.models import launched_models
from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.rules import allowed_places, apart_sets, ids_text, places_text, together_sets
from mmal_desktop.model.stations import key_label
from mmal_desktop.model.words import TERMS, duration

_MOST_ROWS = 20


def task_tip(plan: Plan, task: int) -> str:
    line, own = plan.line, plan.line.tasks[task]
    rules = [f"Must be on {places_text(allowed_places(line, own))}."] if own.allowed else []
    if mates := [mate for mate in together_sets(line).get(own.together, ()) if mate != task]:
        rules.append(f"Together with {ids_text(line, mates)}.")
    if others := {other for label in own.apart for other in apart_sets(line).get(label, ())} - {task}:
        rules.append(f"Apart from {ids_text(line, sorted(others))}.")
    if isinstance(own.current, int) and task in plan.moved_tasks:
        rules.append(f"Moves here from {key_label(line, own.current)}.")
    return "\n".join([own.label, *_by_model(line, line.times[task]), *rules])


def output_tip(plan: Plan, launched: int) -> str:
    line, sequence = plan.line, plan.sequence
    rows = [
        f"{line.models[model]}: {sequence[:launched].count(model)} built, "
        f"{launched * line.cycle.counts[model] / len(sequence):.2f} at an even rate"
        for model in launched_models(line)
    ]
    return "\n".join([f"After unit {launched}", *_at_most(rows)])


def station_tip(plan: Plan, station: int) -> str:
    line = plan.line
    times = plan_figures(plan).times[station]
    return "\n".join([line.station_label(station), *_by_model(line, times), explain_station(plan, station)])


def unit_tip(plan: Plan, moves: Trace, station: int, unit: int) -> str:
    """One unit at one station, with the tasks that it needs there. The unit after the last is the run's end."""
    line = plan.line
    if unit == len(moves.sequence):
        offset = duration(moves.end_of_cycle[station], line)
        meaning = f"\n{TERMS['end_of_cycle'].meaning}" if unit == len(plan.sequence) else ""
        return f"{line.station_label(station)}: the worker ends {offset} from the start.{meaning}"
    model = int(moves.sequence[unit])
    start, end = moves.start[station, unit], moves.end[station, unit]
    facts = [f"Work {duration(end - start, line)}", f"starts at {duration(start, line)}"]
    if idle := moves.idle[station, unit]:
        facts.append(f"idle before it {duration(idle, line)}")
    if overflow := moves.overflow[station, unit]:
        facts.append(f"overflow {duration(overflow, line)}")
    tasks = [
        f"{line.tasks[task].label}: {duration(line.times[task, model], line)}"
        for task in station_tasks(plan)[station]
        if line.times[task, model]
    ]
    head = f"Unit {unit + 1}, {line.models[model]}, at {line.station_label(station)}"
    return "\n".join([head, ", ".join(facts), "", *_at_most(tasks or ["No task here for this model."])])


def _by_model(line: Line, times: Floats) -> list[str]:
    if is_single_model(line):
        return [f"{duration(times[launched_models(line)[0]], line)} per unit"]
    return _at_most(
        [f"{line.models[model]}: {duration(times[model], line)} per unit" for model in launched_models(line)]
    )


def _at_most(rows: list[str]) -> list[str]:
    return rows if len(rows) <= _MOST_ROWS else [*rows[: _MOST_ROWS - 1], f"and {len(rows) - _MOST_ROWS + 1} more"]
