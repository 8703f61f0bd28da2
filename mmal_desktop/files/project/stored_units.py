"""The whole units that a project's plans launch, on a line with options."""

import math
from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.files.project.project_format import LaunchRecord, StandInRecord
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Variant
from mmal_desktop.line.options.sampling import MAX_SAMPLE_UNITS, Sample, StandIn
from mmal_desktop.line.options.whole_units import SavedSample


def unit_records(line: Line) -> tuple[LaunchRecord, ...]:
    """None if it has no options."""
    if not line.is_sampled:
        return ()
    sample, models = line.sample, line.models

    def named(unit: Variant) -> tuple[str, tuple[str, ...]]:
        return models[unit.model], tuple(name for name in line.offer.used_in_order if name in unit.options)

    stand_ins: list[list[StandInRecord]] = [[] for _ in sample.variants]
    for place, chance, unit in sample.stand_ins:
        stand_ins[place].append(StandInRecord(chance, *named(unit)))
    rows = zip(sample.counts, sample.variants, stand_ins, strict=True)
    return tuple(LaunchRecord(count, *named(unit), tuple(own)) for count, unit, own in rows)


def with_units(line: Line, records: Sequence[LaunchRecord]) -> Line:
    """A sound line with these as its whole units. Raises InputError if they are not the line's."""
    if not records or not line.is_sampled:
        return line

    def unit(record: LaunchRecord | StandInRecord) -> Variant:
        if record.model not in line.models or not line.offer.used.issuperset(record.options):
            raise InputError("a whole unit has a model or an option that the line's tasks do not")
        return Variant(line.models.index(record.model), frozenset(record.options))

    if sum(record.count for record in records) > MAX_SAMPLE_UNITS:
        raise InputError(f"there are more than {MAX_SAMPLE_UNITS} whole units")
    if any(math.fsum(own.chance for own in record.stand_ins) > 1 + FIGURE_NOISE for record in records):
        raise InputError("the chances of a unit's stand-ins add up to more than 1")
    stand_ins = (StandIn(at, own.chance, unit(own)) for at, record in enumerate(records) for own in record.stand_ins)
    saved = Sample(tuple(map(unit, records)), tuple(record.count for record in records), tuple(stand_ins))
    return replace(line, saved_sample=SavedSample(saved, line.drawing, line.offer.used_in_order))
