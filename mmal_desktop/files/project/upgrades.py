"""A step from each version of the project file to the next. Each changes the record in place."""

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.project import project_format as records
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.sampling import Sample
from mmal_desktop.line.todays_order import lacks_diagram
from mmal_desktop.problem.tasks import Task

SoundLine = Callable[[records.LineRecord], Line]
"""Raises InputError for a line on which no plan can be scored."""


def upgrade(record: records.ProjectRecord, sound_line: SoundLine) -> None:
    for step in (from_version_1, from_version_2)[record.version - 1 :]:
        step(record, sound_line)
        record.version += 1


def from_version_1(record: records.ProjectRecord, _: SoundLine) -> None:
    """It knew only the paper's line: standard times, and utility work as the goal."""
    for line in (record.line, *record.earlier_lines):
        line.goal, line.variation = "utility", 0.0


def from_version_2(record: records.ProjectRecord, sound_line: SoundLine) -> None:
    """It took every diagram as whole and saved no whole units, and its cycles could miss the mean work of demand."""
    for saved in (record.line, *record.earlier_lines):
        saved.precedences = "complete"
        _count_steps_from_one(saved)
    _pin_cycles(record, sound_line)
    if lacks_diagram(Line(tasks=tuple(Task(task.id, predecessors=task.predecessors) for task in record.line.tasks))):
        # Its results stay those of the line that they were found for.
        for results in (record.front, *record.pins, record.edited_plan):
            if results and results.earlier_line is None:
                results.earlier_line = len(record.earlier_lines)
        record.earlier_lines += (copy.copy(record.line),)
        record.line.precedences = "partial"


def _count_steps_from_one(saved: records.LineRecord) -> None:
    """Step 0 came first in its station, and now stands for no step."""
    if any(task.current_step for task in saved.tasks):
        for task in saved.tasks:
            if task.current is not None:
                task.current_step += 1


def _pin_cycles(record: records.ProjectRecord, sound_line: SoundLine) -> None:
    for index, saved in [(None, record.line), *enumerate(record.earlier_lines)]:
        if not (plans := list(_plans_for(record, index))):
            continue
        try:
            line = sound_line(saved)
        except InputError:
            continue  # Opening says why these plans are left out.
        if line.is_sampled:
            _set_apart(plans, line.sample)
        elif saved.run_counts:
            if line.takt.source == "efficiency":  # Such a takt followed the run, and now follows demand.
                work = line.instance.launching(saved.run_counts).work_per_unit
                saved.takt = records.TaktRecord("typed", work / line.worker_count / line.takt.efficiency or 1.0)
        elif saved.cycle_units is None and len(plans[0].sequence) < line.demand_cycle.units:
            for version in (record.line, *record.earlier_lines):  # Or the plans would be out of date for the others.
                if version.cycle_units is None and version.demand == saved.demand and not version.run_counts:
                    version.cycle_units = len(plans[0].sequence)


def _plans_for(record: records.ProjectRecord, earlier_line: int | None) -> Iterator[records.PlanRecord]:
    if record.front and record.front.earlier_line == earlier_line:
        yield from (*record.front.plans, *record.front.by_moves)
    yield from (kept.plan for kept in (*record.pins, record.edited_plan) if kept and kept.earlier_line == earlier_line)


def _set_apart(plans: Sequence[records.PlanRecord], sample: Sample) -> None:
    """The units are the same, but a launch with stand-ins has a place of its own. The figures are left to be found."""
    if not sample.stand_ins:
        return
    places = defaultdict[int, list[int]](list)
    for place, (unit, count) in enumerate(zip(sample.variants, sample.counts, strict=True), 1):
        places[sample.variants.index(unit) + 1] += [place] * count
    for plan in plans:
        left = {old: iter(new) for old, new in places.items()}
        plan.sequence = [next(left.get(old, iter(())), old) for old in plan.sequence]
        plan.workload_deviation = plan.utility_work = plan.part_usage = math.nan
