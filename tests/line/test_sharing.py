"""A line's versions share what follows from the fields that they have in common, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop.common.sharing import interned
from mmal_desktop.line.options.offer import Ordered
from mmal_desktop.line.pace import Takt
from tests.options import car


def test_another_takt_keeps_the_sample_and_its_times():
    line = car()
    assert replace(line, takt=Takt("typed", 999)).instance.whole_units is line.instance.whole_units


def with_first(line, **cells):
    return {"tasks": (replace(line.tasks[0], **cells), *line.tasks[1:])}


def test_another_name_keeps_the_sample_and_its_times():
    line = car()
    assert replace(line, **with_first(line, name="Other")).instance.whole_units is line.instance.whole_units


@pytest.mark.parametrize(
    "change",
    [
        lambda line: {"demand": line.demand[::-1]},
        lambda line: {"cycle_units": 7},
        lambda line: with_first(line, times=(3.5,) * len(line.models)),
        lambda line: with_first(line, deviation=0.7),
        lambda line: with_first(line, when=f"not {line.options[0].name}"),
        lambda line: with_first(line, take_rate=0.3),
        lambda line: with_first(line, machine_time=4.0),
        lambda line: with_first(line, cure_time=4.0),
        lambda line: {"variation": 0.3},
        lambda line: {"is_sample_alone": True},
        lambda line: {"options": tuple(replace(option, rate=0.01, by_model=()) for option in line.options)},
        lambda line: {"mix": tuple(Ordered(model, (line.options[0].name,), 3) for model in line.models)},
    ],
)
def test_a_changed_line_is_worked_out_as_if_it_had_no_earlier_version(change):
    line = car()
    before, changed = line.instance.essence, replace(line, **change(line))
    after = changed.instance.essence
    interned.cache_clear()
    alone = replace(changed, tasks=tuple(iter(changed.tasks)))
    assert before != after == alone.instance.essence
    assert np.array_equal(changed.mean_times, alone.mean_times)
