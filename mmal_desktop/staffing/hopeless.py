"""Why no number of stations can run without overflow."""

import itertools

import numpy as np

from mmal_desktop.analysis.blame import on_unit, unit_time
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.noise import NOISE
from mmal_desktop.common.words import counted, number, plural, rounded_up
from mmal_desktop.line.contradictions import sharing_text
from mmal_desktop.line.line import Line
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import allowed_places, ids_text, task_groups
from mmal_desktop.problem.working_order import in_order


class HopelessError(InputError):
    """It is proven that no number of stations, up to the limit, runs without overflow at standard times."""


_MOST_TOLD = 5


def too_long_for_any(instance: Instance) -> list[str]:
    """Why any number of stations overflows: tasks that are too long even alone, each with what would help."""
    takt, span, groups = instance.launch_interval, float(instance.station_spans.max()), np.array(task_groups(instance))
    times = np.zeros((groups.max() + 1, len(instance.models)))
    np.add.at(times, groups, instance.times * (instance.shares > 0))
    means, found = times @ instance.shares, list[str]()
    # Stations that are measured in takts grow with the takt, so a long enough one cures both causes.
    grows = instance.line.conveyor.measure == "takts"
    enough = np.maximum(means, times.max(axis=1) * takt / span * grows)
    for group in np.argsort(-enough, kind="stable").tolist():
        mean, model, own = means[group], int(times[group].argmax()), np.flatnonzero(groups == group).tolist()
        remedy = f"lengthen the takt to {rounded_up(max(takt, enough[group]))}"
        if mean > takt * (1 + NOISE / 2):
            amount = duration(mean, instance) + (" on average" if not instance.is_single_model else "")
            cause = f"{amount}, more than the takt of {number(takt)}"
        elif times[group, model] > span + takt * NOISE / 2:
            time, which = unit_time(instance, model, own), on_unit(instance, model, own)
            cause = f"{duration(time, instance)}{which}, but a unit passes a station in {number(span)}"
            longer = f"make the stations {rounded_up(time / takt)} takts long"
            remedy = f"{remedy}{f', or {longer}' if not instance.stops else ''}" if grows else longer
        else:
            continue
        if len(found) == _MOST_TOLD:
            return [*found, "More tasks are too long."]
        if len(own) == 1:
            who, split = f"Task {instance.tasks[own[0]].label} takes", "split it"
        else:
            who, split = f"{sharing_text(instance, own)}, and take", "let them part"
        found.append(f"{who} {cause}. More stations cannot help: use copies of one, {split}, or {remedy}.")
    return found


def too_much_for_their_stations(line: Line) -> list[str]:
    """For a count that has found no plan: the shortest run of stations that rules give more work than it can do."""
    spans = _spans(line)
    firsts, lasts = np.array(list(spans.values()), dtype=np.int64).reshape(-1, 2).T
    work = np.bincount(line.hands, line.mean_times[line.hands])[list(spans)]
    heads = np.cumsum([0, *np.multiply(line.crewing.most, line.crewing.copies)])
    overloaded = []
    for first in set(firsts.tolist()):
        tied = np.cumsum(np.bincount(lasts, work * (firsts >= first), len(line.stations)))[first:]
        room = (heads[first + 1 :] - heads[first]) * line.launch_interval
        overloaded += [(int(length), first) for length in np.flatnonzero(tied > room * (1 + NOISE))[:1]]
    if not overloaded:
        return []
    length, first = min(overloaded)
    is_tied, workers = (firsts >= first) & (lasts <= first + length), int(heads[first + length + 1] - heads[first])
    tasks = list(itertools.compress(spans, is_tied))
    where = f"stations {line.station_tag(first)} to {line.station_tag(first + length)}"
    return [
        f"The rules and the precedences keep {plural('task', len(tasks))} {ids_text(line, tasks)} on "
        f"{where if length else f'station {line.station_tag(first)}'}. That is {duration(work[is_tied].sum(), line)} "
        f"of work on an average unit, and {counted(workers, 'worker')} there can do "
        f"{duration(workers * line.launch_interval, line)}. Allow a task on another station, give a station copies, "
        f"or lengthen the takt to {rounded_up(work[is_tied].sum() / workers)} or more."
    ]


def _spans(line: Line) -> dict[int, tuple[int, int]]:
    """The first and the last station of each task that cannot be on an inserted one."""
    count, order = len(line.stations), in_order(range(len(line.tasks)), line.arcs)
    places = [allowed_places(line, task) if task.allowed else [] for task in line.tasks]
    firsts, lasts = [own[0] if own else -1 for own in places], [own[-1] if own else count for own in places]
    for task in order:
        firsts[task] = max([firsts[task], *(firsts[before] for before in line.predecessors[task])])
    for task in reversed(order):
        for before in line.predecessors[task]:
            lasts[before] = min(lasts[before], lasts[task])
    spans = enumerate(zip(firsts, lasts, strict=True))
    return {task: (first, last) for task, (first, last) in spans if first == last or (places[task] and first < last)}
