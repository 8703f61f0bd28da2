"""A line's versions share what follows from the fields that they have in common, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop.line.options.offer import Ordered
from mmal_desktop.line.pace import Takt
from tests.options import car


def test_another_takt_keeps_the_sample_and_its_times():
    line = car()
    assert replace(line, takt=Takt("typed", 999)).instance.whole_units is line.instance.whole_units


@pytest.mark.parametrize(
    "change",
    [
        lambda line: {"demand": line.demand[::-1]},
        lambda line: {"cycle_units": 7},
        lambda line: {"variation": 0.3},
        lambda line: {"is_sample_alone": True},
        lambda line: {"options": tuple(replace(option, rate=0.01, by_model=()) for option in line.options)},
        lambda line: {"mix": tuple(Ordered(model, (line.options[0].name,), 3) for model in line.models)},
    ],
)
def test_a_changed_line_is_worked_out_as_if_it_had_no_earlier_version(change):
    line = car()
    before, changed = line.instance.essence, replace(line, **change(line))
    alone = replace(changed, tasks=tuple(iter(line.tasks)))
    assert before != changed.instance.essence == alone.instance.essence
    assert np.array_equal(changed.mean_times, alone.mean_times)
